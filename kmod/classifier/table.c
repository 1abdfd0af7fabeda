// SPDX-License-Identifier: GPL-2.0
/* Turns an array of entries into a table of boxes, and has its tree built. */
#include "kmod/classifier/build.h"

/* The bytes that a tree and its scales may take to make searches shorter. */
#define ROOM_PER_RULE 96
#define ROOM_PER_TABLE 8192

#define INSERTION_SORT_MAX 40
#define DIGIT_BITS 7
#define DIGITS (1 << DIGIT_BITS)

static void insertion_sort(u64 *items, u32 count)
{
	for (u32 i = 1; i < count; i++) {
		u64 item = items[i];
		u64 limit = item | U32_MAX;
		u64 *hole = items + i;

		for (; hole > items && hole[-1] > limit; hole--)
			hole[0] = hole[-1];
		*hole = item;
	}
}

static void sort_by_digit(const u64 *from, u64 *to, u32 count, int shift)
{
	u32 place[DIGITS] = {};
	u32 total = 0;

	for (u32 i = 0; i < count; i++) {
		place[from[i] >> shift & (DIGITS - 1)]++;
		ler_resched_at(i);
	}
	for (u32 digit = 0; digit < DIGITS; digit++) {
		u32 items = place[digit];

		place[digit] = total;
		total += items;
	}
	for (u32 i = 0; i < count; i++) {
		to[place[from[i] >> shift & (DIGITS - 1)]++] = from[i];
		ler_resched_at(i);
	}
}

/* The kernel's heapsort would take most of a build's time, and never yield. */
u64 *ler_cls_sort(u64 *items, u64 *spare, u32 count)
{
	u64 differing = 0;

	if (count <= INSERTION_SORT_MAX) {
		insertion_sort(items, count);
		return items;
	}

	for (u32 i = 1; i < count; i++) {
		differing |= items[i] ^ items[0];
		ler_resched_at(i);
	}
	for (int shift = 32; shift < 64; shift += DIGIT_BITS) {
		if (!(differing >> shift & (DIGITS - 1)))
			continue;
		sort_by_digit(items, spare, count, shift);
		swap(items, spare);
	}
	return items;
}

static const struct ler_addr *addr_min(const struct ler_match *match, u8 field)
{
	return field == LER_MATCH_SRC ? &match->src_min : &match->dst_min;
}

static const struct ler_addr *addr_max(const struct ler_match *match, u8 field)
{
	return field == LER_MATCH_SRC ? &match->src_max : &match->dst_max;
}

static bool has_marks(const struct ler_match *match, u8 field)
{
	return match->family == AF_INET6 && match->fields & field;
}

static int build_scale(struct cls_scale *scale, const struct ler_match *matches,
		       u32 rules, u8 field)
{
	struct ler_addr *marks, *mark;
	u32 count = 0;
	int err;

	for (u32 i = 0; i < rules; i++) {
		count += 2 * has_marks(&matches[i], field);
		ler_resched_at(i);
	}
	if (!count)
		return 0;
	marks = ler_alloc(count * sizeof(*marks));
	if (!marks)
		return -ENOMEM;

	mark = marks;
	for (u32 i = 0; i < rules; i++) {
		ler_resched_at(i);
		if (!has_marks(&matches[i], field))
			continue;
		mark[0] = *addr_min(&matches[i], field);
		mark[1] = *addr_max(&matches[i], field);
		/* Wrapping to :: adds a mark that does no harm. */
		mark[1].hi += !++mark[1].lo;
		mark += 2;
	}
	err = ler_cls_scale_build(scale, marks, count);
	kvfree(marks);
	return err;
}

static struct cls_range addr_range(const struct ler_match *match, u8 field,
				   const struct cls_scale *scale)
{
	const struct ler_addr *lo = addr_min(match, field);
	const struct ler_addr *hi = addr_max(match, field);

	if (has_marks(match, field))
		return cls_range_between(cls_scale_read(scale, lo),
					 cls_scale_read(scale, hi));
	if (match->family == AF_INET6)
		return cls_range_between(0, scale->count);
	if (match->fields & field)
		return cls_range_between(lo->lo, hi->lo);
	return cls_range_between(0, U32_MAX);
}

static enum cls_family family_of(const struct ler_match *match)
{
	if (match->disabled)
		return CLS_NEITHER;
	if (match->family == AF_UNSPEC)
		return CLS_BOTH;
	return match->family == AF_INET ? CLS_IPV4 : CLS_IPV6;
}

static void set_box(const struct cls_table *table, struct cls_rule *rule,
		    const struct ler_match *match)
{
	struct cls_range *range = rule->box.range;

	range[CLS_DST] = addr_range(match, LER_MATCH_DST, &table->dst6);
	range[CLS_SRC] = addr_range(match, LER_MATCH_SRC, &table->src6);
	range[CLS_DPORT] =
		match->fields & LER_MATCH_DPORT ?
			cls_range_between(match->dport_min, match->dport_max) :
			cls_range_between(0, CLS_NO_PORT);
	range[CLS_SPORT] =
		match->fields & LER_MATCH_SPORT ?
			cls_range_between(match->sport_min, match->sport_max) :
			cls_range_between(0, CLS_NO_PORT);
	range[CLS_PROTO] =
		match->fields & LER_MATCH_PROTO ?
			cls_range_between(match->proto, match->proto) :
			cls_range_between(0, U8_MAX);
	range[CLS_DSCP] = match->fields & LER_MATCH_DSCP ?
				  cls_range_between(match->dscp, match->dscp) :
				  cls_range_between(0, U8_MAX);
}

static int set_rules(struct cls_table *table)
{
	const struct ler_match *matches = table->matches;
	u32 count = table->count;
	int err;

	err = build_scale(&table->src6, matches, count, LER_MATCH_SRC);
	if (!err)
		err = build_scale(&table->dst6, matches, count, LER_MATCH_DST);
	for (u32 i = 0; !err && i < count; i++) {
		set_box(table, &table->rules[i], &matches[i]);
		table->rules[i].family = family_of(&matches[i]);
		table->rules[i].has_residual = matches[i].has_residual;
		table->rules[i].removed_in = CLS_ALIVE;
		ler_resched_at(i);
	}
	kvfree(table->matches);
	table->matches = NULL;
	return err;
}

static int list_hidden(struct cls_table *table)
{
	u32 count = 0;

	for (u32 i = 0; i < table->count; i++) {
		count += table->rules[i].hidden;
		ler_resched_at(i);
	}
	if (!count)
		return 0;

	table->hidden = ler_alloc_lasting(count * sizeof(u32));
	if (!table->hidden)
		return -ENOMEM;
	for (u32 i = 0; i < table->count; i++) {
		if (table->rules[i].hidden)
			table->hidden[table->hidden_count++] =
				i * sizeof(struct cls_rule);
		ler_resched_at(i);
	}
	return 0;
}

struct cls_table *ler_cls_table_alloc(u32 count)
{
	struct cls_table *table = kzalloc(sizeof(*table), LER_GFP);

	if (!table)
		return NULL;
	table->rules = ler_alloc_lasting(count * sizeof(*table->rules));
	if (!table->rules) {
		kfree(table);
		return NULL;
	}
	table->count = count;
	refcount_set(&table->refs, 1);
	return table;
}

int ler_cls_table_describe(struct cls_table *table,
			   const struct ler_cls_ops *ops)
{
	table->ops = ops;
	table->matches = ler_alloc(table->count * sizeof(*table->matches));
	if (!table->matches)
		return -ENOMEM;
	for (u32 i = 0; i < table->count; i++) {
		ops->describe(table->rules[i].entry, &table->matches[i]);
		ler_resched_at(i);
	}
	return 0;
}

int ler_cls_table_compile(struct cls_table *table)
{
	u32 room = table->count * ROOM_PER_RULE + ROOM_PER_TABLE;
	int err;

	err = set_rules(table);
	if (err)
		return err;
	room -= table->src6.size + table->dst6.size;
	err = ler_cls_tree_build(table, room);
	if (err)
		return err;
	return list_hidden(table);
}

void ler_cls_table_put(struct cls_table *table)
{
	if (!table || !refcount_dec_and_test(&table->refs))
		return;
	kvfree(table->matches);
	kvfree(table->hidden);
	kvfree(table->dst6.marks);
	kvfree(table->src6.marks);
	kvfree(table->tree);
	kvfree(table->rules);
	kfree(table);
}
