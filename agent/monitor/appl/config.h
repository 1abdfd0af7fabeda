/* SPDX-License-Identifier: GPL-2.0 */
/* appld.conf, as ler-appld(8) describes it. */
#ifndef LER_APPLD_CONFIG_H
#define LER_APPLD_CONFIG_H

#include <stdint.h>

#include "agent/lib/text.h"
#include "agent/monitor/appl/format.h"

#define SERVICES_MAX 256
#define SERVICE_NAME_MAX 64
#define HISTORY_ROWS_MAX 1000000

struct service_config {
	char name[SERVICE_NAME_MAX + 1];
	bool by_unit;
	char match[LONG_TEXT_SIZE]; /* the unit, or the executable's real path */
	bool control;
};

struct config {
	struct service_config *services;
	size_t count, room;
	char agentx[LONG_TEXT_SIZE]; /* or empty */
	bool trace;
	uint32_t poll_seconds;
	uint32_t history_rows, history_seconds;
};

/* ler's daemons are in @own_dir. Free @config even if this fails. */
int config_parse(struct config *config, const struct ler_text *text,
		 const char *own_dir, struct ler_error *err);
/* With no @path, reads the usual file if there is one. */
int config_read(struct config *config, const char *path, struct ler_error *err);
void config_free(struct config *config);

bool config_same_match(const struct service_config *a,
		       const struct service_config *b);

#define CONFIG_PATH "/etc/ler/appld.conf"

#endif
