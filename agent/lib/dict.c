// SPDX-License-Identifier: GPL-2.0
#include "agent/lib/dict.h"

#include <stdlib.h>
#include <string.h>

#define BLOCK_SIZE_MIN 4096
#define BLOCK_SIZE_MAX (1 << 20)

struct ler_arena_block {
	struct ler_arena_block *older;
	uint64_t data[];
};

/* In memory the key comes first, then this, then the value. */
struct ler_dict_entry {
	struct ler_dict_entry *next;
	uint64_t len;
};

struct ler_dict_slot {
	struct ler_dict_entry *entry;
	uint64_t hash;
};

static size_t aligned(size_t size)
{
	return (size + 7) & ~(size_t)7;
}

void *ler_arena_alloc(struct ler_arena *arena, size_t size)
{
	size = aligned(size);
	if (!arena->block || size > arena->size - arena->used) {
		size_t room = arena->size ? 2 * arena->size : BLOCK_SIZE_MIN;
		struct ler_arena_block *block;

		if (room > BLOCK_SIZE_MAX)
			room = BLOCK_SIZE_MAX;
		if (room < size)
			room = size;
		block = calloc(1, sizeof(*block) + room);
		if (!block)
			return NULL;
		block->older = arena->block;
		*arena = (struct ler_arena){ .block = block, .size = room };
	}
	arena->used += size;
	return (char *)arena->block->data + arena->used - size;
}

void ler_arena_free(struct ler_arena *arena)
{
	while (arena->block) {
		struct ler_arena_block *block = arena->block;

		arena->block = block->older;
		free(block);
	}
	*arena = (struct ler_arena){ 0 };
}

static uint64_t mix(uint64_t hash, uint64_t word)
{
	hash = (hash ^ word) * 0x9e3779b97f4a7c15;
	return hash ^ (hash >> 32);
}

static uint64_t hash_key(const unsigned char *key, size_t len)
{
	uint64_t hash = mix(0, len), word;

	for (; len >= sizeof(word); len -= sizeof(word), key += sizeof(word)) {
		memcpy(&word, key, sizeof(word));
		hash = mix(hash, word);
	}
	for (word = 0; len; len--)
		word = word << 8 | *key++;
	return mix(mix(hash, word), 0);
}

static char *key_of(const struct ler_dict_entry *entry)
{
	return (char *)entry - aligned(entry->len);
}

/* The slot that holds the key, or the free one where it belongs. */
static struct ler_dict_slot *probe(const struct ler_dict *dict, const void *key,
				   size_t len, uint64_t hash)
{
	for (size_t i = hash;; i++) {
		struct ler_dict_slot *slot =
			&dict->slots[i & (dict->slot_count - 1)];

		if (!slot->entry ||
		    (slot->hash == hash && slot->entry->len == len &&
		     !memcmp(key_of(slot->entry), key, len)))
			return slot;
	}
}

static bool grow(struct ler_dict *dict)
{
	size_t count = dict->slot_count ? 2 * dict->slot_count : 16;
	struct ler_dict_slot *slots = calloc(count, sizeof(*slots));

	if (!slots)
		return false;
	for (size_t i = 0; i < dict->slot_count; i++) {
		size_t at = dict->slots[i].hash;

		if (!dict->slots[i].entry)
			continue;
		while (slots[at & (count - 1)].entry)
			at++;
		slots[at & (count - 1)] = dict->slots[i];
	}
	free(dict->slots);
	dict->slots = slots;
	dict->slot_count = count;
	return true;
}

void *ler_dict_find(const struct ler_dict *dict, const void *key, size_t len)
{
	struct ler_dict_entry *entry;

	if (!dict->count)
		return NULL;
	entry = probe(dict, key, len, hash_key(key, len))->entry;
	return entry ? entry + 1 : NULL;
}

void *ler_dict_obtain(struct ler_dict *dict, const void *key, size_t len,
		      size_t size)
{
	uint64_t hash = hash_key(key, len);
	struct ler_dict_entry *entry;
	struct ler_dict_slot *slot;
	char *memory;

	if (dict->count >= dict->slot_count / 4 * 3 && !grow(dict))
		return NULL;
	slot = probe(dict, key, len, hash);
	if (slot->entry)
		return slot->entry + 1;

	memory = ler_arena_alloc(&dict->arena,
				 aligned(len) + sizeof(*entry) + size);
	if (!memory)
		return NULL;
	memcpy(memory, key, len);
	entry = (struct ler_dict_entry *)(memory + aligned(len));
	entry->len = len;

	*slot = (struct ler_dict_slot){ entry, hash };
	if (dict->last)
		dict->last->next = entry;
	else
		dict->first = entry;
	dict->last = entry;
	dict->count++;
	return entry + 1;
}

void *ler_dict_next(const struct ler_dict *dict, const void *value)
{
	const struct ler_dict_entry *after = value;
	struct ler_dict_entry *entry = after ? after[-1].next : dict->first;

	return entry ? entry + 1 : NULL;
}

const void *ler_dict_key(const void *value, size_t *len)
{
	const struct ler_dict_entry *entry = value;

	entry--;
	if (len)
		*len = entry->len;
	return key_of(entry);
}

void ler_dict_free(struct ler_dict *dict)
{
	ler_arena_free(&dict->arena);
	free(dict->slots);
	*dict = (struct ler_dict){ 0 };
}

bool ler_array_reserve(void *array_ptr, size_t *room, size_t count,
		       size_t item_size)
{
	void *array;

	if (count <= *room)
		return true;
	if (count < 2 * *room)
		count = 2 * *room;
	memcpy(&array, array_ptr, sizeof(array));
	array = reallocarray(array, count, item_size);
	if (!array)
		return false;
	memcpy(array_ptr, &array, sizeof(array));
	*room = count;
	return true;
}
