/* SPDX-License-Identifier: GPL-2.0 */
/* All OAM rows of one moment, and the identifiers that follow from them. */
#ifndef LER_OAM_CONFIG_H
#define LER_OAM_CONFIG_H

#include "agent/lib/oam.h"
#include "agent/proto/oam/bfd.h"

#define OAM_ID_SIZE 160

/* Rows of one type, in the order of their keys. */
struct oam_rows {
	void *rows;
	size_t count, room, size;
};

/* Zero it to start. */
struct oam_config {
	struct oam_rows megs, mes, pws;
};

int oam_config_load(struct oam_config *config, struct ler_client *client,
		    struct ler_error *err);
void oam_config_free(struct oam_config *config);

/* These return NULL if there is none. */
const struct ler_meg_row *oam_meg(const struct oam_config *config, uint32_t id);
const struct ler_pw_row *oam_pw(const struct oam_config *config, uint32_t id);
const struct ler_me_row *oam_first_me(const struct oam_config *config,
				      uint32_t meg);

/* The two ends as RFC 6370 names them. False if a row for that is missing. */
bool oam_identify(const struct oam_config *config, const struct ler_me_row *me,
		  struct mep_id *local, struct mep_id *peer);

/* As text, by RFC 6370 or, for an ICC-based MEG, RFC 6923. Empty if unknown. */
struct oam_names {
	char meg[OAM_ID_SIZE], local[OAM_ID_SIZE], peer[OAM_ID_SIZE];
};

/* @me may be NULL. */
void oam_name(const struct oam_config *config, const struct ler_meg_row *meg,
	      const struct ler_me_row *me, struct oam_names *names);

#endif
