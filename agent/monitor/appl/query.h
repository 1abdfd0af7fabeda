/* SPDX-License-Identifier: GPL-2.0 */
/* The words of "lerctl app show", which lerctl checks and the daemon obeys. */
#ifndef LER_APPLD_QUERY_H
#define LER_APPLD_QUERY_H

#include "agent/lib/words.h"

struct app_query {
	const char *service; /* or NULL for all */
	uint32_t pid; /* or 0 for all */
	bool history;
};

int app_query_parse(struct app_query *query, struct ler_words *words);
bool app_query_is_keyword(const char *word);

#endif
