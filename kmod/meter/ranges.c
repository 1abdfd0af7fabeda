// SPDX-License-Identifier: GPL-2.0
/* Cutting nested prefixes into ranges. */
#include <linux/bitops.h>
#include <linux/sort.h>

#include "kmod/core/resched.h"
#include "kmod/meter/ranges.h"

#define NONE U32_MAX

static size_t ranges_max(u32 prefixes)
{
	return 2 * (size_t)prefixes + 1;
}

static u32 slot_bits(u32 prefixes)
{
	return fls(prefixes) + 1;
}

size_t ler_ranges_size(u32 prefixes, u32 words)
{
	return sizeof(struct ler_ranges) +
	       ranges_max(prefixes) * (words * sizeof(u64) + sizeof(u32)) +
	       (BIT(slot_bits(prefixes)) + 1) * sizeof(u32);
}

static bool below(const struct ler_operand *a, const struct ler_operand *b)
{
	return ler_words_below(a->word, b->word, LER_ATTR_WORDS);
}

static int outer_first(const void *left, const void *right)
{
	const struct ler_prefix *a = left, *b = right;

	/* sort() never yields by itself. */
	cond_resched();
	return below(&b->first, &a->first) - below(&a->first, &b->first) ?:
		       below(&a->last, &b->last) - below(&b->last, &a->last);
}

static void start_range(struct ler_ranges *ranges,
			const struct ler_operand *start, u32 answer)
{
	u64 *at = &ranges->starts[(size_t)(ranges->count - 1) * ranges->words];
	size_t size = ranges->words * sizeof(u64);

	if (memcmp(at, start->word, size) != 0) {
		memcpy(at + ranges->words, start->word, size);
		ranges->count++;
	}
	ranges->answers[ranges->count - 1] = answer;
}

/* Behind a prefix, the one around it applies again. Returns that one. */
static u32 close_prefix(struct ler_ranges *ranges,
			const struct ler_prefix *prefixes, u32 open)
{
	struct ler_operand next = prefixes[open].last;
	u32 outer = prefixes[open].outer;

	cond_resched();
	for (u32 i = ranges->words; i--;) {
		if (!++next.word[i])
			continue;
		start_range(ranges, &next,
			    outer == NONE ? 0 : prefixes[outer].answer);
		break;
	}
	return outer;
}

static void cut(struct ler_ranges *ranges, struct ler_prefix *prefixes,
		u32 count)
{
	u32 open = NONE;

	memset(ranges->starts, 0, ranges->words * sizeof(u64));
	ranges->answers[0] = 0;
	ranges->count = 1;

	for (u32 i = 0; i < count; i++) {
		struct ler_prefix *prefix = &prefixes[i];

		ler_resched_at(i);
		while (open != NONE &&
		       below(&prefixes[open].last, &prefix->first))
			open = close_prefix(ranges, prefixes, open);
		if (open != NONE && prefixes[open].rank < prefix->rank)
			continue;
		prefix->outer = open;
		open = i;
		start_range(ranges, &prefix->first, prefix->answer);
	}
	while (open != NONE)
		open = close_prefix(ranges, prefixes, open);
}

static u64 leading_word(const struct ler_ranges *ranges, size_t range)
{
	return ranges->starts[range * ranges->words];
}

static void index_ranges(struct ler_ranges *ranges, u32 bits)
{
	u32 last = ranges->count - 1, range = 0;
	u64 spread;

	ranges->base = leading_word(ranges, min(last, 1U));
	spread = leading_word(ranges, last) - ranges->base;
	ranges->shift = max_t(int, fls64(spread) - bits, 0);
	ranges->last_slot = spread >> ranges->shift;

	for (u64 slot = 0; slot <= ranges->last_slot; slot++) {
		u64 edge = ranges->base + (slot << ranges->shift);

		while (range < last && leading_word(ranges, range + 1) < edge)
			ler_resched_at(range++);
		ranges->slots[slot] = range;
		ler_resched_at(slot);
	}
	ranges->slots[ranges->last_slot + 1] = last;
}

void ler_ranges_init(struct ler_ranges *ranges, struct ler_prefix *prefixes,
		     u32 count, u32 words)
{
	ranges->words = words;
	ranges->answers = (u32 *)&ranges->starts[ranges_max(count) * words];
	ranges->slots = ranges->answers + ranges_max(count);

	sort(prefixes, count, sizeof(*prefixes), outer_first, NULL);
	cut(ranges, prefixes, count);
	index_ranges(ranges, slot_bits(count));
}
