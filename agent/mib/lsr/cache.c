// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "agent/mib/kernel/record.h"
#include "agent/mib/lsr/cache.h"

#define ORDERS 3

_Static_assert(IN_ORDERS == ORDERS && JOINT_ORDERS == ORDERS,
	       "one struct serves both");

/* The same items in several orders. */
struct collection {
	struct sorted sets[ORDERS];
	size_t item_size;
	bool current;
};

static int in_by_index(const void *a, const void *b)
{
	const struct in_segment *x = a, *y = b;

	return lsr_index_compare(&x->index, &y->index);
}

static int in_by_label(const void *a, const void *b)
{
	const struct in_segment *x = a, *y = b;

	return (x->label > y->label) - (x->label < y->label) ?:
							       in_by_index(a, b);
}

static int in_by_interface(const void *a, const void *b)
{
	const struct in_segment *x = a, *y = b;

	return strcmp(x->dev, y->dev) ?: in_by_label(a, b);
}

static struct ler_index *part_of(const struct joint *joint,
				 enum joint_order part)
{
	const struct ler_index *const parts[] = {
		[JOINT_BY_IN] = &joint->key.in_segment,
		[JOINT_BY_OUT] = &joint->key.out_segment,
		[JOINT_BY_STACK] = &joint->stack,
	};

	return (struct ler_index *)parts[part];
}

static int compare_joints(const struct joint *a, const struct joint *b,
			  enum joint_order part)
{
	return lsr_index_compare(part_of(a, part), part_of(b, part)) ?:
		       lsr_xc_key_compare(&a->key, &b->key);
}

static int joint_by_in(const void *a, const void *b)
{
	return compare_joints(a, b, JOINT_BY_IN);
}

static int joint_by_out(const void *a, const void *b)
{
	return compare_joints(a, b, JOINT_BY_OUT);
}

static int joint_by_stack(const void *a, const void *b)
{
	return compare_joints(a, b, JOINT_BY_STACK);
}

static struct collection in_segments = {
	{ { in_by_index }, { in_by_label }, { in_by_interface } },
	sizeof(struct in_segment),
};
static struct collection joints = {
	{ { joint_by_in }, { joint_by_out }, { joint_by_stack } },
	sizeof(struct joint),
};

/* A collection that lacks an item is no longer current. */
static bool add(struct collection *all, const void *item,
		bool (*put)(struct sorted *set, void *item))
{
	void *copy = malloc(all->item_size);

	for (int i = 0; i < ORDERS; i++) {
		if (!copy || !sorted_reserve(&all->sets[i], 1)) {
			free(copy);
			all->current = false;
			return false;
		}
	}
	memcpy(copy, item, all->item_size);
	for (int i = 0; i < ORDERS; i++)
		put(&all->sets[i], copy);
	return true;
}

static void drop(struct collection *all, const void *key)
{
	void *item = sorted_find(all->sets, key);

	for (int i = 0; item && i < ORDERS; i++)
		sorted_remove(&all->sets[i], item);
	free(item);
}

static int load(struct collection *all, const struct ler_row_type *type,
		const void *from, bool (*note)(const void *row, void *fresh))
{
	struct collection fresh = { .item_size = all->item_size,
				    .current = true };
	int ret;

	if (all->current)
		return 0;
	ret = kernel_scan(type, from, 0, note, &fresh);
	for (int i = ORDERS; i--;) {
		fresh.sets[i].compare = all->sets[i].compare;
		sorted_sort(&fresh.sets[i]);
		sorted_clear(&all->sets[i], i ? NULL : free);
	}
	*all = fresh;
	all->current &= !ret;
	return ret ?: all->current ? 0 : -ENOMEM;
}

static bool note_in_segment(const void *row, void *fresh)
{
	const struct ler_record_row *record = row;
	struct in_segment segment;

	return record->kind == RECORD_IN_SEGMENT &&
	       (!in_segment_parse(record, &segment) ||
		add(fresh, &segment, sorted_append));
}

/* Returns whether it is one to keep. */
static bool make_joint(const struct ler_xc_row *xc, struct joint *joint)
{
	const struct joint *known;

	*joint = (struct joint){ xc->key, xc->stack };
	for (int part = 0; part < JOINT_ORDERS; part++)
		lsr_index_fill(part_of(joint, part));
	known = sorted_find(joints.sets, joint);
	joint->up = known && known->up;
	return !ler_index_is_none(&xc->key.in_segment) ||
	       xc->storage == LER_STORAGE_NON_VOLATILE;
}

static bool note_xc(const void *row, void *fresh)
{
	struct joint joint;

	return !make_joint(row, &joint) || add(fresh, &joint, sorted_append);
}

int cache_load_in_segments(void)
{
	static const struct ler_record_row first = { RECORD_IN_SEGMENT };

	return load(&in_segments, &ler_record_type, &first, note_in_segment);
}

int cache_load(void)
{
	return cache_load_in_segments() ?:
		       load(&joints, &ler_xc_type, NULL, note_xc);
}

void cache_invalidate(uint32_t tables)
{
	if (tables & 1U << LER_TABLE_ID_RECORD)
		in_segments.current = false;
	if (tables & (1U << LER_TABLE_ID_XC | 1U << LER_TABLE_ID_LSP))
		joints.current = false;
}

void cache_apply(const struct kernel_op *op)
{
	struct in_segment segment;
	struct joint joint;
	bool keep;

	if (op->new.table == LER_TABLE_ID_XC) {
		keep = make_joint(&op->new.as.xc, &joint);
		drop(&joints, &joint);
		if (keep && op->has_new)
			add(&joints, &joint, sorted_insert);
	} else if (op->new.table == LER_TABLE_ID_RECORD &&
		   in_segment_parse(&op->new.as.record, &segment)) {
		drop(&in_segments, &segment);
		if (op->has_new)
			add(&in_segments, &segment, sorted_insert);
	}
}

const struct sorted *cache_in_segments(enum in_order order)
{
	return &in_segments.sets[order];
}

const struct in_segment *cache_in_segment(const struct ler_index *index)
{
	return sorted_find(&in_segments.sets[IN_BY_INDEX],
			   &(struct in_segment){ *index });
}

const struct in_segment *cache_label_owner(uint32_t label)
{
	const struct sorted *set = &in_segments.sets[IN_BY_LABEL];

	for (size_t at =
		     sorted_seek(set, &(struct in_segment){ .label = label });
	     at < set->count; at++) {
		const struct in_segment *segment = set->items[at];

		if (segment->label != label)
			break;
		if (segment->status == MIB_ACTIVE)
			return segment;
	}
	return NULL;
}

const struct sorted *cache_joints(enum joint_order order)
{
	return &joints.sets[order];
}

struct joint *cache_next_joint(enum joint_order part,
			       const struct ler_index *index,
			       const struct joint *prev)
{
	const struct sorted *set = &joints.sets[part];
	struct joint first = {};
	size_t at;

	*part_of(&first, part) = *index;
	at = sorted_seek(set, prev ?: &first) + !!prev;
	if (at < set->count &&
	    !lsr_index_compare(part_of(set->items[at], part), index))
		return set->items[at];
	return NULL;
}
