// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "agent/mib/kernel/record.h"
#include "agent/mib/lsr/cache.h"

#define ORDERS 3

_Static_assert(IN_ORDERS == ORDERS && XC_ORDERS == ORDERS,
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

static struct ler_index *part_of(const struct cached_xc *cached_xc,
				 enum xc_order part)
{
	const struct ler_index *const parts[] = {
		[XC_BY_IN] = &cached_xc->key.in_segment,
		[XC_BY_OUT] = &cached_xc->key.out_segment,
		[XC_BY_STACK] = &cached_xc->stack,
	};

	return (struct ler_index *)parts[part];
}

static int compare_cached_xcs(const struct cached_xc *a,
			      const struct cached_xc *b, enum xc_order part)
{
	return lsr_index_compare(part_of(a, part), part_of(b, part)) ?:
		       lsr_xc_key_compare(&a->key, &b->key);
}

static int xc_by_in(const void *a, const void *b)
{
	return compare_cached_xcs(a, b, XC_BY_IN);
}

static int xc_by_out(const void *a, const void *b)
{
	return compare_cached_xcs(a, b, XC_BY_OUT);
}

static int xc_by_stack(const void *a, const void *b)
{
	return compare_cached_xcs(a, b, XC_BY_STACK);
}

static struct collection in_segments = {
	{ { in_by_index }, { in_by_label }, { in_by_interface } },
	sizeof(struct in_segment),
};
static struct collection cached_xcs = {
	{ { xc_by_in }, { xc_by_out }, { xc_by_stack } },
	sizeof(struct cached_xc),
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
static bool make_cached_xc(const struct ler_xc_row *xc,
			   struct cached_xc *cached_xc)
{
	const struct cached_xc *known;

	*cached_xc = (struct cached_xc){ xc->key, xc->stack };
	for (int part = 0; part < XC_ORDERS; part++)
		lsr_index_fill(part_of(cached_xc, part));
	known = sorted_find(cached_xcs.sets, cached_xc);
	cached_xc->up = known && known->up;
	return !ler_index_is_none(&xc->key.in_segment) ||
	       xc->storage == LER_STORAGE_NON_VOLATILE;
}

static bool note_xc(const void *row, void *fresh)
{
	struct cached_xc cached_xc;

	return !make_cached_xc(row, &cached_xc) ||
	       add(fresh, &cached_xc, sorted_append);
}

int cache_load_in_segments(void)
{
	static const struct ler_record_row first = { RECORD_IN_SEGMENT };

	return load(&in_segments, &ler_record_type, &first, note_in_segment);
}

int cache_load(void)
{
	return cache_load_in_segments() ?:
		       load(&cached_xcs, &ler_xc_type, NULL, note_xc);
}

void cache_invalidate(uint32_t tables)
{
	if (tables & 1U << LER_TABLE_ID_RECORD)
		in_segments.current = false;
	if (tables & (1U << LER_TABLE_ID_XC | 1U << LER_TABLE_ID_LSP))
		cached_xcs.current = false;
}

void cache_apply(const struct kernel_op *op)
{
	struct in_segment segment;
	struct cached_xc cached_xc;
	bool keep;

	if (op->new.table == LER_TABLE_ID_XC) {
		keep = make_cached_xc(&op->new.as.xc, &cached_xc);
		drop(&cached_xcs, &cached_xc);
		if (keep && op->has_new)
			add(&cached_xcs, &cached_xc, sorted_insert);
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

const struct sorted *cache_cached_xcs(enum xc_order order)
{
	return &cached_xcs.sets[order];
}

struct cached_xc *cache_next_cached_xc(enum xc_order part,
				       const struct ler_index *index,
				       const struct cached_xc *prev)
{
	const struct sorted *set = &cached_xcs.sets[part];
	struct cached_xc first = {};
	size_t at;

	*part_of(&first, part) = *index;
	at = sorted_seek(set, prev ?: &first) + !!prev;
	if (at < set->count &&
	    !lsr_index_compare(part_of(set->items[at], part), index))
		return set->items[at];
	return NULL;
}
