// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "agent/cmd/lerctl/top.h"
#include "agent/lib/clock.h"

struct counts {
	uint64_t packets, octets;
};

struct path_counts {
	struct counts counts;
	struct status_path path;
};

/*
 * A row has no rate until it has been read twice. Nor has one whose counters
 * fell: it was made anew, or it is a rule that left one of its lists.
 */
static int compare(struct top_table *table, const struct counts *now,
		   struct top_item item)
{
	size_t len;
	const void *key = ler_dict_key(now, &len);
	const struct counts *then = ler_dict_find(&table->last, key, len);

	if (!then || now->packets <= then->packets ||
	    now->octets < then->octets)
		return 0;
	if (!ler_array_reserve(&table->items, &table->room, table->count + 1,
			       sizeof(item)))
		return -ENOMEM;
	item.packets = now->packets - then->packets;
	item.octets = now->octets - then->octets;
	item.order = table->count;
	table->items[table->count++] = item;
	return 0;
}

static int note_rule(const void *row, void *data)
{
	const struct ler_ftn_row *rule = row;
	struct top_table *table = data;
	struct counts *now = ler_dict_obtain(&table->next, &rule->id,
					     sizeof(rule->id), sizeof(*now));

	if (!now)
		return -ENOMEM;
	*now = (struct counts){ rule->packets, rule->octets };
	return compare(table, now, (struct top_item){ .rule = rule->id });
}

static int note_path(const struct status_path *path, void *data)
{
	size_t key_len =
		offsetof(struct status_path, name) + strlen(path->name);
	struct top_table *table = data;
	struct path_counts *now =
		ler_dict_obtain(&table->next, path, key_len, sizeof(*now));

	if (!now)
		return -ENOMEM;
	*now = (struct path_counts){ { path->packets, path->octets }, *path };
	return compare(table, &now->counts,
		       (struct top_item){ .path = &now->path });
}

static int busiest_first(const void *left, const void *right, void *order)
{
	bool by_packets = *(enum top_order *)order == TOP_BY_PACKETS;
	const struct top_item *a = left, *b = right;
	uint64_t of_a = by_packets ? a->packets : a->octets;
	uint64_t of_b = by_packets ? b->packets : b->octets;

	if (of_a != of_b)
		return of_a < of_b ? 1 : -1;
	return a->order < b->order ? -1 : a->order > b->order;
}

static void begin_reading(struct top_table *table)
{
	uint64_t now = ler_now();

	table->count = 0;
	table->elapsed = now - table->last_time;
	table->last_time = now;
}

static int end_reading(struct ctl *ctl, struct top_table *table,
		       enum top_order order, int ret)
{
	ler_dict_free(&table->last);
	table->last = table->next;
	table->next = (struct ler_dict){ 0 };
	if (table->count)
		qsort_r(table->items, table->count, sizeof(*table->items),
			busiest_first, &order);
	return ret == -ENOMEM ? ler_no_memory(&ctl->err) : ret;
}

int top_read_rules(struct ctl *ctl, struct top_table *table,
		   enum top_order order)
{
	int ret;

	begin_reading(table);
	ret = status_each_row(ctl, &ler_ftn_type, note_rule, table);
	return end_reading(ctl, table, order, ret);
}

int top_read_paths(struct ctl *ctl, struct top_table *table,
		   enum top_order order)
{
	int ret;

	begin_reading(table);
	ret = status_each_path(ctl, note_path, table);
	return end_reading(ctl, table, order, ret);
}

void top_table_free(struct top_table *table)
{
	ler_dict_free(&table->last);
	free(table->items);
}
