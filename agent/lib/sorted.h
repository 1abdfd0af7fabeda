/* SPDX-License-Identifier: GPL-2.0 */
/* An ordered array of pointers: what tsearch() lacks is a lower bound. */
#ifndef LER_LIB_SORTED_H
#define LER_LIB_SORTED_H

#include <stdbool.h>
#include <stddef.h>

struct sorted {
	int (*compare)(const void *a, const void *b);
	void **items;
	size_t count, room;
};

/* The position of the first item that is not below key. */
size_t sorted_seek(const struct sorted *set, const void *key);
void *sorted_find(const struct sorted *set, const void *key);
/* Makes the next extra insertions unable to fail. */
bool sorted_reserve(struct sorted *set, size_t extra);
bool sorted_insert(struct sorted *set, void *item);
/* For many items at once: append them in any order, and then sort. */
bool sorted_append(struct sorted *set, void *item);
void sorted_sort(struct sorted *set);
/* Returns the item that it took out, or NULL. */
void *sorted_remove(struct sorted *set, const void *key);
/* Empties the set, passing each item to release unless that is NULL. */
void sorted_clear(struct sorted *set, void (*release)(void *item));

#endif
