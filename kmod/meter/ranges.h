/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Maps numbers of up to three words to the best of the prefixes that hold them.
 *
 * Prefixes nest or lie apart, so they cut the numbers into ranges with one answer
 * each. An index on the leading bits picks the few ranges that can hold a number,
 * and a binary search decides among those. Once built it never changes, and needs
 * no lock.
 */
#ifndef LER_METER_RANGES_H
#define LER_METER_RANGES_H

#include "kmod/meter/attr.h"

/* Words beyond those of the table must be 0. */
struct ler_prefix {
	struct ler_operand first;
	struct ler_operand last;
	u32 rank; /* the lowest wins */
	u32 answer; /* not 0 */
	u32 outer; /* private */
};

struct ler_ranges {
	u64 base;
	u32 last_slot;
	u32 shift;
	u32 words;
	u32 count;
	u32 *slots; /* the last range that starts before each slot */
	u32 *answers;
	u64 starts[];
};

size_t ler_ranges_size(u32 prefixes, u32 words);
/* Fill ler_ranges_size() bytes at @ranges. Uses @prefixes as scratch space. */
void ler_ranges_init(struct ler_ranges *ranges, struct ler_prefix *prefixes,
		     u32 count, u32 words);

static __always_inline bool ler_words_below(const u64 *a, const u64 *b,
					    u32 words)
{
	for (u32 i = 0; i < words - 1; i++)
		if (a[i] != b[i])
			return a[i] < b[i];
	return a[words - 1] < b[words - 1];
}

/* The answer for @number, or 0. Pass ranges->words, as a constant if known. */
static __always_inline u32 ler_ranges_find(const struct ler_ranges *ranges,
					   const u64 *number, u32 words)
{
	u64 offset = max(number[0], ranges->base) - ranges->base;
	u64 slot = min_t(u64, offset >> ranges->shift, ranges->last_slot);
	size_t low = ranges->slots[slot], high = ranges->slots[slot + 1];

	while (low < high) {
		size_t middle = (low + high + 1) / 2;

		if (ler_words_below(number, &ranges->starts[middle * words],
				    words))
			high = middle - 1;
		else
			low = middle;
	}
	return ranges->answers[low];
}

#endif
