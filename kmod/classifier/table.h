/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The compiled form of a rule list, which lookup.c explains. Packets read
 * it under RCU, and the list's one writer marks removed rules in it.
 */
#ifndef LER_CLS_TABLE_H
#define LER_CLS_TABLE_H

#include <linux/kernel.h>
#include <linux/refcount.h>

#include "kmod/classifier/cls.h"
#include "kmod/classifier/scale.h"

/* Keeps every offset below within 32 bits. */
#define CLS_MAX_RULES (1U << 23)

/* In the order that a box is tested: likeliest to differ first. */
enum cls_field {
	CLS_DST,
	CLS_SRC,
	CLS_DPORT,
	CLS_SPORT,
	CLS_PROTO,
	CLS_DSCP,
	CLS_FIELDS
};

/* The port of a packet that has none: only an ignored field reaches it. */
#define CLS_NO_PORT 0x10000

/* From @lo to @lo + @span, so that one comparison tests both ends. */
struct cls_range {
	u32 lo;
	u32 span;
};

struct cls_box {
	struct cls_range range[CLS_FIELDS];
};

#define CLS_ALIVE U32_MAX

/* The tree that a rule is in. */
enum cls_family {
	CLS_BOTH,
	CLS_IPV4,
	CLS_IPV6,
	CLS_NEITHER
};

/* A rule's id is its byte offset in the table: the lower id wins. */
struct cls_rule {
	struct cls_box box;
	struct ler_cls_entry *entry;
	u32 removed_in; /* the first version without it, or CLS_ALIVE */
	u32 rank : 27; /* orders rules across tables; see cls.c */
	u32 family : 2;
	u32 has_residual : 1; /* so it may fail anywhere, and hides nothing */
	u32 hidden : 1; /* left out somewhere, as it could not win there */
	u32 hides : 1; /* may be the reason for that */
};

#define CLS_NO_RULE U32_MAX

/* A link is a node's byte offset in the tree plus its kind, or CLS_END. */
enum cls_kind {
	CLS_LEAF,
	CLS_CUT,
	CLS_GUARD,
	CLS_KIND_MASK
};

#define CLS_END 0

struct cls_leaf {
	u32 next;
	u32 ids[]; /* rising, closed by CLS_NO_RULE */
};

/* How cuts and guards begin. */
struct cls_branch {
	u32 best; /* the lowest id before @rest */
	u32 rest;
};

/* A search compares with so many cells at once, so the last has spare ones behind it. */
#define CLS_CELLS_COMPARED 3

struct cls_cell {
	u32 last; /* its highest value, relative to the cut's range */
	u32 link;
};

struct cls_cut {
	struct cls_branch branch;
	struct cls_range range;
	u16 field;
	u16 shift;
	u32 index[]; /* [i] is the offset of the cell that holds i << shift */
};

struct cls_guard {
	struct cls_branch branch;
	u32 inside; /* a link, or CLS_SIEVE if this begins a sieve */
	u32 beyond; /* a link past all that follows with only higher ids */
	struct cls_box box;
};

#define CLS_SIEVE CLS_END
/* The addresses and the ports. */
#define CLS_SIEVE_FIELDS CLS_PROTO
#define CLS_SIEVE_WORD 64
#define CLS_BANDS 16

struct cls_sieve {
	struct cls_guard guard;
	u32 words; /* in a row */
	u32 starts[CLS_SIEVE_FIELDS][CLS_BANDS];
	u64 rows[]; /* for each band, a bit for each rule; then the rules' ids */
};

struct cls_table {
	struct cls_rule *rules;
	void *tree;
	u32 root4;
	u32 root6;
	struct cls_scale src6;
	struct cls_scale dst6;
	const struct ler_cls_ops *ops;

	struct ler_match *matches; /* one for each rule, until it has its box */
	u32 *hidden; /* the ids of the hidden rules, rising */
	u32 hidden_count;
	u32 count;
	refcount_t refs;
};

struct ler_cls_view {
	struct cls_table *base;
	struct cls_table *recent; /* or NULL */
	u32 version; /* of @base */
	struct cls_epoch *epoch;
};

static inline struct cls_rule *cls_rule(const struct cls_table *table, u32 id)
{
	return (struct cls_rule *)((char *)table->rules + id);
}

static inline u32 cls_range_hi(const struct cls_range *range)
{
	return range->lo + range->span;
}

static __always_inline u32 cls_band(const u32 *starts, u32 value)
{
	size_t band = value < starts[8] ? 0 : 8;

	BUILD_BUG_ON(CLS_BANDS != 16);
	band = value < starts[band + 4] ? band : band + 4;
	band = value < starts[band + 2] ? band : band + 2;
	return band + (value >= starts[band + 1]);
}

static inline u64 *cls_sieve_row(const struct cls_sieve *sieve,
				 enum cls_field field, u32 band)
{
	return (u64 *)sieve->rows + (field * CLS_BANDS + band) * sieve->words;
}

static inline u32 *cls_sieve_ids(const struct cls_sieve *sieve)
{
	return (u32 *)cls_sieve_row(sieve, CLS_SIEVE_FIELDS, 0);
}

/*
 * The caller sets each rule's entry and rank, has the entries described, and
 * then compiles the table, which needs the entries no more.
 */
struct cls_table *ler_cls_table_alloc(u32 count);
int ler_cls_table_describe(struct cls_table *table,
			   const struct ler_cls_ops *ops);
int ler_cls_table_compile(struct cls_table *table);
void ler_cls_table_put(struct cls_table *table);

#endif
