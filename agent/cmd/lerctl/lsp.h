/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the files about paths share. A path is either written as shorthand, with
 * its next hops on the lsp line, or as "rows": the out-segment, label and xc
 * lines that the shorthand stands for.
 */
#ifndef LER_LERCTL_LSP_H
#define LER_LERCTL_LSP_H

#include <string.h>

#include "agent/cmd/lerctl/table.h"

#define LSP_TC_MAX 7
#define LSP_PIPE_TTL_DEFAULT 255

/* lsp_syntax.c and lsp_print.c */
extern const struct ler_name lsp_ttl_names[];
int lsp_parse(struct ler_words *words, void *row, bool adding);
void lsp_print(struct ctl *ctl, const void *row);

/* lsp.c */
bool lsp_is_nameless(const struct ler_lsp_row *lsp);
bool lsp_has_options(const struct ler_lsp_row *lsp);

/* lsp_plan.c and lsp_save.c, for the paths and all their rows */
int lsp_plan(struct ctl *ctl);
int lsp_save(struct ctl *ctl);
/* Adds to the undo the rows of the paths that the batch writes or deletes. */
int lsp_say_rows(struct ctl *ctl);

static inline uint8_t lsp_precedence(unsigned int dscp)
{
	return dscp >> 3;
}

static inline bool lsp_is_rows(const struct ler_lsp_row *lsp)
{
	return !lsp->hop_count && !ler_lsp_follows(lsp);
}

/* Leaves only the name and the options. Each cross-connect has its own admin. */
static inline void lsp_make_rows(struct ler_lsp_row *lsp)
{
	lsp->hop_count = 0;
	lsp->admin = 0;
}

static inline bool index_equal(const struct ler_index *a,
			       const struct ler_index *b)
{
	return a->len == b->len && !memcmp(a->octets, b->octets, a->len);
}

static inline void *index_find(const struct ler_dict *dict,
			       const struct ler_index *index)
{
	return ler_dict_find(dict, index->octets, index->len);
}

static inline void *index_obtain(struct ler_dict *dict,
				 const struct ler_index *index, size_t size)
{
	return ler_dict_obtain(dict, index->octets, index->len, size);
}

#endif
