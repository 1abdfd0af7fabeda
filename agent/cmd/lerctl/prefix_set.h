/* SPDX-License-Identifier: GPL-2.0 */
/* What the files of the "prefix-set" object share. */
#ifndef LER_LERCTL_PREFIX_SET_H
#define LER_LERCTL_PREFIX_SET_H

#include "agent/cmd/lerctl/lerctl.h"
#include "agent/lib/prefixes.h"

/* prefix_set_syntax.c: adds "ADDRS[,ADDRS...]", "file FILE" or "none" to @prefixes. */
int prefix_set_parse(struct ctl *ctl, struct ler_words *words,
		     struct ler_prefixes *prefixes);
int prefix_set_parse_text(const struct ler_text *text,
			  struct ler_prefixes *prefixes, struct ler_error *err);

/* prefix_set.c */

/* As many commands as @entries take. */
void prefix_set_print(struct ler_printer *out, const char *verb,
		      const char *name, const struct ler_prefixes *entries);
/* Copies the kernel's rows, so that the client is free to read their entries. */
int prefix_set_read_rows(struct ctl *ctl, struct ler_dict *rows);

/* prefix_set_declare.c */
struct prefix_set_state {
	struct ler_dict sets; /* By name. */
};

int prefix_set_declare_add(struct ctl *ctl, struct ler_words *words);
int prefix_set_declare_set(struct ctl *ctl, struct ler_words *words);
int prefix_set_declare_insert(struct ctl *ctl, struct ler_words *words);
int prefix_set_declare_remove(struct ctl *ctl, struct ler_words *words);
int prefix_set_declare_del(struct ctl *ctl, struct ler_words *words);
int prefix_set_plan(struct ctl *ctl);
int prefix_set_plan_deletions(struct ctl *ctl);
void prefix_set_release(void *state);

#endif
