/* SPDX-License-Identifier: GPL-2.0 */
/* What the objects meg, me and pw share. */
#ifndef LER_LERCTL_OAM_H
#define LER_LERCTL_OAM_H

#include "agent/cmd/lerctl/table.h"
#include "agent/proto/oam/config.h"

#define OAM_TABLE_VERBS(key, add_usage, set_usage)                          \
	{ "add", key " " add_usage, ctl_table_add, ctl_table_declare_add }, \
		{ "set", key " " set_usage, ctl_table_set,                  \
		  ctl_table_declare_set },                                  \
		{ "del", key, ctl_table_del, ctl_table_declare_del },       \
	{                                                                   \
		"show", "[" key "]", oam_show                               \
	}

/* As ctl_table_show(), having read the rows that oam_rows() then gives. */
int oam_show(struct ctl *ctl, struct ler_words *words);
const struct oam_config *oam_rows(struct ctl *ctl);

/* These leave out of text what is empty, 0 or the default. */
void oam_print_string(struct ler_printer *out, const char *key,
		      const char *text);
void oam_print_uint(struct ler_printer *out, const char *key, uint32_t value);
void oam_print_choice(struct ler_printer *out, const char *key,
		      const struct ler_name *names, uint32_t value,
		      uint32_t preset);
void oam_print_faults(struct ler_printer *out, uint8_t faults);

struct oam_state {
	struct ctl_declared declared;
	struct oam_config config;
};

void oam_release(void *state);

/* ping.c */
int lsp_ping(struct ctl *ctl, struct ler_words *words);
int lsp_trace(struct ctl *ctl, struct ler_words *words);

#endif
