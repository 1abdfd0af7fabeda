// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "agent/lib/sorted.h"

size_t sorted_seek(const struct sorted *set, const void *key)
{
	size_t low = 0, high = set->count;

	while (low < high) {
		size_t middle = low + (high - low) / 2;

		if (set->compare(set->items[middle], key) < 0)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

static bool is_at(const struct sorted *set, size_t at, const void *key)
{
	return at < set->count && !set->compare(set->items[at], key);
}

void *sorted_find(const struct sorted *set, const void *key)
{
	size_t at = sorted_seek(set, key);

	return is_at(set, at, key) ? set->items[at] : NULL;
}

bool sorted_reserve(struct sorted *set, size_t extra)
{
	size_t room = 2 * (set->count + extra);
	void **items;

	if (set->count + extra <= set->room)
		return true;
	items = reallocarray(set->items, room, sizeof(*items));
	if (!items)
		return false;
	set->items = items;
	set->room = room;
	return true;
}

bool sorted_insert(struct sorted *set, void *item)
{
	size_t at = sorted_seek(set, item);

	if (!sorted_reserve(set, 1))
		return false;
	memmove(&set->items[at + 1], &set->items[at],
		(set->count - at) * sizeof(*set->items));
	set->items[at] = item;
	set->count++;
	return true;
}

bool sorted_append(struct sorted *set, void *item)
{
	if (!sorted_reserve(set, 1))
		return false;
	set->items[set->count++] = item;
	return true;
}

static int compare_items(const void *a, const void *b, void *set)
{
	return ((struct sorted *)set)
		->compare(*(void *const *)a, *(void *const *)b);
}

void sorted_sort(struct sorted *set)
{
	if (set->count)
		qsort_r(set->items, set->count, sizeof(*set->items),
			compare_items, set);
}

void *sorted_remove(struct sorted *set, const void *key)
{
	size_t at = sorted_seek(set, key);
	void *item;

	if (!is_at(set, at, key))
		return NULL;
	item = set->items[at];
	set->count--;
	memmove(&set->items[at], &set->items[at + 1],
		(set->count - at) * sizeof(*set->items));
	return item;
}

void sorted_clear(struct sorted *set, void (*release)(void *item))
{
	for (size_t i = 0; release && i < set->count; i++)
		release(set->items[i]);
	free(set->items);
	set->items = NULL;
	set->count = 0;
	set->room = 0;
}
