/* SPDX-License-Identifier: GPL-2.0 */
/* Containers for millions of small things that are all freed together. */
#ifndef LER_LIB_DICT_H
#define LER_LIB_DICT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Zero any of these to start. Freeing leaves them empty and usable. */
struct ler_arena {
	struct ler_arena_block *block;
	size_t used, size;
};

/* Maps strings of bytes to values, which never move. */
struct ler_dict {
	size_t count;
	struct ler_dict_entry *first, *last;
	struct ler_dict_slot *slots;
	size_t slot_count;
	struct ler_arena arena;
};

/* Zeroed, and aligned to 8. NULL if out of memory. */
void *ler_arena_alloc(struct ler_arena *arena, size_t size);
void ler_arena_free(struct ler_arena *arena);

void *ler_dict_find(const struct ler_dict *dict, const void *key, size_t len);

/* Finds the value, or adds a zeroed one of @size. NULL if out of memory. */
void *ler_dict_obtain(struct ler_dict *dict, const void *key, size_t len,
		      size_t size);

/* The value added after @value, or the first if that is NULL. */
void *ler_dict_next(const struct ler_dict *dict, const void *value);
const void *ler_dict_key(const void *value, size_t *len);
void ler_dict_free(struct ler_dict *dict);

/*
 * Makes the malloc()ed array at @array_ptr, which has room for *@room items,
 * hold at least @count. False if out of memory, with the array as it was.
 */
bool ler_array_reserve(void *array_ptr, size_t *room, size_t count,
		       size_t item_size);

#endif
