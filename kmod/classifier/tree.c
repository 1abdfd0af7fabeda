// SPDX-License-Identifier: GPL-2.0
/*
 * Lays a table's tree out in one block of memory, depth first and without
 * recursion. A branch's rest is built before its cells, which link to it.
 *
 * Whatever the rules, memory and time stay linear in their number. Each subtree
 * gets a share of the room that is left and is not cut beyond it; cutting also
 * ends at a fixed depth, and once a fixed effort for each rule is spent.
 */
#include <linux/bitops.h>
#include <linux/log2.h>
#include <linux/math64.h>

#include "kmod/classifier/build.h"

/* No cut pays for so few rules, and no guard for so few. */
#define UNCUT_MAX 5
#define UNGUARDED_MAX 12
/* Bytes of guards and leaves, which are built whether there is room or not. */
#define GUARDED_RULE_SIZE 12

/* The rules that may get a sieve ahead of the tree, and the packets that decide it. */
#define HEAD_RULES 1024
#define HEAD_PROBES 32

#define MAX_CUT_DEPTH 16
/* Each guard halves its rules. */
#define MAX_DEPTH (MAX_CUT_DEPTH + 24)
/* How often the mean rule may be offered to the planner. */
#define EFFORT_PER_RULE 48
#define EFFORT_PER_TABLE 8192

/* A subtree to be built. Offsets stand for pointers, since the tree moves. */
struct job {
	struct cls_set set;
	u32 slot; /* the offset of the link to it */
	u32 next; /* the link that its searches end with */
	u32 beyond; /* the same, if none of its rules can win any more */
	u32 limit; /* the size that the tree should not pass by it */
	bool may_cut;
};

/* A branch whose parts are being built: part 0 is its rest. */
struct level {
	struct job job;
	u32 link;
	u32 part;
	u32 parts;
	u32 *bounds; /* of a cut's parts within @ids */
	u32 *ids;
	size_t capacity; /* of the block at @bounds, which holds both */
};

struct builder {
	struct cls_table *table;
	struct cls_planner *planner;
	void *tree;
	u32 size;
	u32 capacity;
	u32 effort;
	u32 depth;
	struct level levels[MAX_DEPTH];
	u64 ends[4 * CLS_SIEVE_SAMPLE];
};

static int move_tree(struct builder *b, void *tree, u32 capacity)
{
	if (!tree)
		return -ENOMEM;
	if (b->tree)
		ler_copy_long(tree, b->tree, b->size);
	kvfree(b->tree);
	b->tree = tree;
	b->capacity = capacity;
	return 0;
}

static int resize_tree(struct builder *b, u32 capacity)
{
	return move_tree(b, ler_alloc(capacity), capacity);
}

/* Appends a node and links it in. Earlier pointers into the tree go stale. */
static void *add_node(struct builder *b, const struct job *job,
		      enum cls_kind kind, size_t size)
{
	u32 offset = b->size;

	if (size > INT_MAX / 2 - offset)
		return NULL;
	if (offset + size > b->capacity && resize_tree(b, (offset + size) * 2))
		return NULL;
	b->size += size;
	*(u32 *)(b->tree + job->slot) = offset + kind;
	return b->tree + offset;
}

static struct level *push_level(struct builder *b, const struct job *job,
				u32 parts)
{
	struct level *level = &b->levels[b->depth++];

	level->job = *job;
	level->link = *(u32 *)(b->tree + job->slot);
	level->part = 0;
	level->parts = parts;
	return level;
}

/* Shrinks the region to what the rules reach of it. */
static void fit_region(const struct cls_table *table, struct cls_set *set)
{
	u32 lo[CLS_FIELDS], hi[CLS_FIELDS] = {};

	memset(lo, 0xff, sizeof(lo));
	for (u32 i = 0; i < set->count; i++) {
		const struct cls_box *box = &cls_rule(table, set->ids[i])->box;

		for (int f = 0; f < CLS_FIELDS; f++) {
			lo[f] = min(lo[f], box->range[f].lo);
			hi[f] = max(hi[f], cls_range_hi(&box->range[f]));
		}
		ler_resched_at(i);
	}
	for (int f = 0; f < CLS_FIELDS; f++) {
		struct cls_range *range = &set->region.range[f];

		*range = cls_range_between(max(lo[f], range->lo),
					   min(hi[f], cls_range_hi(range)));
	}
}

static bool covers(const struct cls_box *outer, const struct cls_box *inner)
{
	for (int f = 0; f < CLS_FIELDS; f++)
		if (outer->range[f].lo > inner->range[f].lo ||
		    cls_range_hi(&outer->range[f]) <
			    cls_range_hi(&inner->range[f]))
			return false;
	return true;
}

/* No search gets past a rule that covers the region. */
static void drop_hidden(const struct cls_table *table, struct cls_set *set)
{
	for (u32 i = 0; i + 1 < set->count; i++) {
		struct cls_rule *rule = cls_rule(table, set->ids[i]);

		ler_resched_at(i);
		if (rule->has_residual || !covers(&rule->box, &set->region))
			continue;
		rule->hides = true;
		while (set->count > i + 1) {
			cls_rule(table, set->ids[--set->count])->hidden = true;
			ler_resched_at(set->count);
		}
	}
}

static int add_leaf(struct builder *b, const struct job *job)
{
	u32 count = job->set.count;
	struct cls_leaf *leaf;

	leaf = add_node(b, job, CLS_LEAF, struct_size(leaf, ids, count + 1));
	if (!leaf)
		return -ENOMEM;
	leaf->next = job->next;
	memcpy(leaf->ids, job->set.ids, count * sizeof(*leaf->ids));
	leaf->ids[count] = CLS_NO_RULE;
	return 0;
}

static u32 room_until(const struct builder *b, u32 limit)
{
	return limit > b->size ? limit - b->size : 0;
}

static int add_sieve(struct builder *b, const struct job *job)
{
	struct cls_sieve *sieve;

	/* This stays within the capacity, which is a multiple of eight. */
	b->size = ALIGN(b->size, __alignof__(*sieve));
	sieve = add_node(b, job, CLS_GUARD, ler_cls_sieve_size(job->set.count));
	if (!sieve)
		return -ENOMEM;
	ler_cls_sieve_fill(sieve, b->table, &job->set, b->ends);
	sieve->guard.branch.rest = job->next;
	sieve->guard.beyond = job->beyond;
	return 0;
}

/* Whether most rules behind @inside reach out of its region. */
static bool rest_reaches_further(const struct cls_table *table,
				 const struct cls_set *set,
				 const struct cls_set *inside)
{
	u32 reaching = 0;

	for (u32 i = inside->count; i < set->count; i++) {
		struct cls_set one = { &set->ids[i], 1, set->region };

		fit_region(table, &one);
		reaching += !covers(&inside->region, &one.region);
		ler_resched_at(i);
	}
	return reaching > inside->count / 2;
}

static int add_guard_or_sieve(struct builder *b, const struct job *job)
{
	u32 count = job->set.count;
	struct cls_set inside = job->set;
	struct cls_guard *guard;

	inside.count /= 2;
	fit_region(b->table, &inside);
	if (count > CLS_UNSIFTED_MAX &&
	    ler_cls_sieve_size(count) <=
		    room_until(b, job->limit) + count * GUARDED_RULE_SIZE &&
	    !rest_reaches_further(b->table, &job->set, &inside))
		return add_sieve(b, job);

	guard = add_node(b, job, CLS_GUARD, sizeof(*guard));
	if (!guard)
		return -ENOMEM;
	guard->branch.best = inside.ids[0];
	guard->beyond = job->beyond;
	guard->box = inside.region;
	push_level(b, job, 2);
	return 0;
}

static void fill_index(const void *tree, struct cls_cut *cut, u32 slots,
		       const struct cls_cell *cell)
{
	u32 steps = 0;

	for (u32 i = 0; i < slots; i++) {
		u32 value = min_t(u64, (u64)i << cut->shift, cut->range.span);

		for (; cell->last < value; cell++)
			ler_resched_at(steps++);
		cut->index[i] = (const void *)cell - tree;
		ler_resched_at(steps++);
	}
}

static int partition_rules(struct builder *b, struct level *level,
			   const struct cls_plan *plan)
{
	size_t words = (size_t)level->parts + 1 + plan->copies;

	if (words > level->capacity) {
		kvfree(level->bounds);
		level->capacity = words + words / 4;
		level->bounds = ler_alloc(level->capacity * sizeof(u32));
		if (!level->bounds)
			return -ENOMEM;
	}
	level->ids = level->bounds + level->parts + 1;
	ler_cls_partition(b->planner, &level->job.set, level->ids,
			  level->bounds);
	return 0;
}

static int add_cut(struct builder *b, const struct job *job,
		   const struct cls_plan *plan)
{
	/* One or two slots of index for each cell. */
	int shift = max(fls(plan->range.span) - fls(plan->cells), 0);
	u32 slots = (plan->range.span >> shift) + 2;
	u32 count = plan->cells + CLS_CELLS_COMPARED - 1;
	struct cls_cell *cells;
	struct level *level;
	struct cls_cut *cut;
	int err;

	cut = add_node(b, job, CLS_CUT,
		       struct_size(cut, index, slots) + count * sizeof(*cells));
	if (!cut)
		return -ENOMEM;
	cells = (struct cls_cell *)&cut->index[slots];
	cut->range = plan->range;
	cut->field = plan->field;
	cut->shift = shift;
	for (u32 i = 0; i < count; i++) {
		cells[i].last = i + 1 < plan->cells ? plan->starts[i + 1] - 1 -
							      plan->range.lo :
						      plan->range.span;
		ler_resched_at(i);
	}
	fill_index(b->tree, cut, slots, cells);

	level = push_level(b, job, plan->cells + 1);
	err = partition_rules(b, level, plan);
	if (err)
		return err;

	cut->branch.best = CLS_NO_RULE;
	for (u32 i = 1; i < level->parts; i++) {
		if (level->bounds[i] < level->bounds[i + 1])
			cut->branch.best = min(cut->branch.best,
					       level->ids[level->bounds[i]]);
		ler_resched_at(i);
	}
	return 0;
}

/* Adds the subtree's top node; a branch leaves a level for its parts. */
static int start_job(struct builder *b, struct job *job)
{
	struct cls_set *set = &job->set;
	struct cls_plan plan;

	if (!set->count) {
		*(u32 *)(b->tree + job->slot) = job->next;
		return 0;
	}
	if (set->count <= UNCUT_MAX)
		return add_leaf(b, job);

	cond_resched();
	if (fatal_signal_pending(current))
		return -EINTR;

	fit_region(b->table, set);
	drop_hidden(b->table, set);
	if (set->count > UNCUT_MAX && job->may_cut &&
	    b->depth < MAX_CUT_DEPTH && set->count <= b->effort) {
		b->effort -= set->count;
		if (ler_cls_plan_cut(b->planner, set, room_until(b, job->limit),
				     &plan))
			return add_cut(b, job, &plan);
	}
	if (set->count > UNGUARDED_MAX)
		return add_guard_or_sieve(b, job);
	return add_leaf(b, job);
}

static void describe_guard_part(const struct level *level, u32 offset,
				struct job *job)
{
	u32 inside = job->set.count / 2;

	job->may_cut = false;
	if (level->part) {
		job->set.count = inside;
		job->slot = offset + offsetof(struct cls_guard, inside);
	} else {
		job->set.ids += inside;
		job->set.count -= inside;
	}
}

static void describe_cut_part(const struct builder *b,
			      const struct level *level, u32 offset,
			      struct job *job)
{
	const struct cls_cut *cut = b->tree + offset;
	const u32 *bound = &level->bounds[level->part];
	u32 waiting = level->bounds[level->parts] - bound[0];
	u32 room = room_until(b, job->limit);
	const struct cls_cell *cell;
	u32 share, first;

	job->set.ids = level->ids + bound[0];
	job->set.count = bound[1] - bound[0];
	share = div_u64((u64)room * job->set.count, waiting ?: 1);

	if (!level->part) {
		/* Most searches go through the rest, so it gets more. */
		job->limit = b->size + share + (room - share) / 8;
		return;
	}

	job->limit = b->size + share;
	job->beyond = job->next;
	cell = (struct cls_cell *)(b->tree + cut->index[0]) + level->part - 1;
	job->slot = (const void *)&cell->link - b->tree;
	first = level->part > 1 ? cell[-1].last + 1 : 0;
	job->set.region.range[cut->field] = cls_range_between(
		cut->range.lo + first, cut->range.lo + cell->last);
}

static int start_next_part(struct builder *b, struct level *level)
{
	u32 offset = level->link & ~CLS_KIND_MASK;
	const struct cls_branch *branch = b->tree + offset;
	struct job job = level->job;

	if (level->part)
		job.next = branch->rest;
	else
		job.slot = offset + offsetof(struct cls_branch, rest);

	if (level->link & CLS_GUARD)
		describe_guard_part(level, offset, &job);
	else
		describe_cut_part(b, level, offset, &job);
	ler_resched_at(level->part++);
	return start_job(b, &job);
}

static bool holds_point(const struct cls_table *table, const u32 *ids,
			const struct cls_box *point)
{
	for (u32 i = 0; i < HEAD_RULES; i++)
		if (!cls_rule(table, ids[i])->has_residual &&
		    covers(&cls_rule(table, ids[i])->box, point))
			return true;
	return false;
}

/* Whether the first rules take most of the packets that later ones match. */
static bool has_head(const struct cls_table *table, const struct cls_set *set)
{
	u32 taken = 0, random = 1;

	if (set->count < 4 * HEAD_RULES)
		return false;
	for (u32 i = 1; i <= HEAD_PROBES; i++) {
		u32 id = set->ids[set->count / HEAD_PROBES * i - 1];
		struct cls_box point = cls_rule(table, id)->box;

		for (int f = 0; f < CLS_FIELDS; f++) {
			random *= 0x9e3779b1U;
			point.range[f].lo +=
				(u64)point.range[f].span * random >> 32;
			point.range[f].span = 0;
		}
		taken += holds_point(table, set->ids, &point);
		cond_resched();
	}
	return taken > HEAD_PROBES / 2;
}

static int build_tree(struct builder *b, struct job *job)
{
	int err = start_job(b, job);

	while (!err && b->depth) {
		struct level *level = &b->levels[b->depth - 1];

		if (level->part < level->parts)
			err = start_next_part(b, level);
		else
			b->depth--;
	}
	return err;
}

/* Cuts would scatter the head over many cells and rests, and search them all. */
static int build_behind_head(struct builder *b, struct job *head)
{
	struct job rest = *head;
	int err;

	rest.set.ids += HEAD_RULES;
	rest.set.count -= HEAD_RULES;
	err = build_tree(b, &rest);
	if (err)
		return err;
	head->set.count = HEAD_RULES;
	head->next = *(u32 *)b->tree;
	return add_sieve(b, head);
}

/* Builds the tree of @family's rules, leading on to @next, and sets @root. */
static int build_family(struct builder *b, enum cls_family family, u32 *ids,
			u32 room, u32 next, u32 *root)
{
	const struct cls_table *table = b->table;
	struct job job = {
		.set.ids = ids, .next = next, .beyond = next, .may_cut = true
	};
	int err;

	for (u32 i = 0; i < table->count; i++) {
		if (table->rules[i].family == family)
			ids[job.set.count++] = i * sizeof(struct cls_rule);
		ler_resched_at(i);
	}
	for (int f = 0; f < CLS_FIELDS; f++)
		job.set.region.range[f].span = U32_MAX;
	job.limit =
		b->size + div_u64((u64)room * job.set.count, table->count ?: 1);
	/* Every search ends in this tree, which tends to be small. */
	if (family == CLS_BOTH)
		job.limit = max(job.limit, room / 8);
	b->effort = job.set.count * EFFORT_PER_RULE + EFFORT_PER_TABLE;

	err = has_head(table, &job.set) ? build_behind_head(b, &job) :
					  build_tree(b, &job);
	if (!err)
		*root = *(u32 *)b->tree;
	return err;
}

static int build_families(struct builder *b, u32 *ids, u32 room)
{
	struct cls_table *table = b->table;
	u32 common;
	int err;

	/* No node can lie at CLS_END, so that word is the slot for each root. */
	err = resize_tree(b, table->count * 16 + 64);
	if (err)
		return err;
	b->size = sizeof(u32);

	err = build_family(b, CLS_BOTH, ids, room, CLS_END, &common);
	if (err)
		return err;
	room = room_until(b, room);
	err = build_family(b, CLS_IPV4, ids, room, common, &table->root4);
	if (err)
		return err;
	err = build_family(b, CLS_IPV6, ids, room, common, &table->root6);
	if (err)
		return err;
	return move_tree(b, ler_alloc_lasting(b->size), b->size);
}

int ler_cls_tree_build(struct cls_table *table, u32 room)
{
	struct builder *b = ler_alloc(sizeof(*b));
	int err = -ENOMEM;
	u32 *ids;

	if (!b)
		return -ENOMEM;
	b->table = table;
	b->planner = ler_cls_planner_create(table);
	ids = ler_alloc(table->count * sizeof(*ids));
	if (b->planner && ids)
		err = build_families(b, ids, room);
	table->tree = b->tree;

	for (int i = 0; i < MAX_DEPTH; i++)
		kvfree(b->levels[i].bounds);
	kvfree(ids);
	ler_cls_planner_destroy(b->planner);
	kvfree(b);
	return err;
}
