/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the parts of the classifier's compiler share. It works on a table that
 * nobody else can see yet, so it holds no lock and may sleep.
 */
#ifndef LER_CLS_BUILD_H
#define LER_CLS_BUILD_H

#include "kmod/classifier/table.h"
#include "kmod/core/memory.h"
#include "kmod/core/resched.h"

/* Up to this many rules, a scan is faster than a sieve. */
#define CLS_UNSIFTED_MAX 24
/* The rules whose ends decide where its bands start. */
#define CLS_SIEVE_SAMPLE 64

/* Some rules, in order, and a box outside which they do not matter. */
struct cls_set {
	const u32 *ids;
	u32 count;
	struct cls_box region;
};

/* A cut that has been chosen, and the rules that each part of it gets. */
struct cls_plan {
	enum cls_field field;
	struct cls_range range;
	u32 cells;
	u32 copies; /* of rules, in the cells and the rest together */
	const u32 *starts; /* of the cells; valid until the next plan */
};

struct cls_planner;

struct cls_planner *ler_cls_planner_create(struct cls_table *table);
void ler_cls_planner_destroy(struct cls_planner *planner);

/* False if no cut that fits in about @room bytes is worth making. */
bool ler_cls_plan_cut(struct cls_planner *planner, const struct cls_set *set,
		      u32 room, struct cls_plan *plan);

/*
 * Share out the rules of the latest plan. Part 0 is the rest and the cells
 * follow; part i gets ids[bounds[i]] up to ids[bounds[i + 1]].
 */
void ler_cls_partition(struct cls_planner *planner, const struct cls_set *set,
		       u32 *ids, u32 *bounds);

size_t ler_cls_sieve_size(u32 rules);
/* Fills in all but the link to the rest. @ends is room to work in. */
void ler_cls_sieve_fill(struct cls_sieve *sieve, const struct cls_table *table,
			const struct cls_set *set,
			u64 ends[4 * CLS_SIEVE_SAMPLE]);

/* Sets the table's tree and roots, aiming at no more than @room bytes. */
int ler_cls_tree_build(struct cls_table *table, u32 room);

/* A stable sort by the upper 32 bits. Returns @items or @spare. */
u64 *ler_cls_sort(u64 *items, u64 *spare, u32 count);

static inline struct cls_range cls_range_between(u32 lo, u32 hi)
{
	return (struct cls_range){ .lo = lo, .span = hi - lo };
}

#endif
