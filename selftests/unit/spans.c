// SPDX-License-Identifier: GPL-2.0
/* Prefix sets' arrays against a table of all ranges, in a small world. */
#include "kmod/set/spans.h"

#include "kmod/core/memory.h"
#include "selftests/unit/ktap.h"

#define ADDRESSES 48
#define ROUNDS 300
#define EDITS_MAX 40

static bool held[ADDRESSES][ADDRESSES];

/* In order, and spread over all words, from the lowest address to the highest. */
static void put_address(u32 *to, u32 width, u32 number)
{
	for (u32 i = 0; i < width; i++)
		to[i] = number == ADDRESSES - 1 ? U32_MAX :
						  number >> (width - 1 - i);
}

static void invent_edits(struct ler_spans *edits)
{
	size_t width = edits->width;

	edits->count = random() % EDITS_MAX;
	edits->words =
		ler_alloc(EDITS_MAX * LER_SPAN_WORDS(width) * sizeof(u32));
	for (u32 i = 0; i < edits->count; i++) {
		u32 *edit = edits->words + i * LER_SPAN_WORDS(width);
		u32 first = random() % ADDRESSES, length = random() % 3;
		u32 last = min(first + length * length, ADDRESSES - 1U);

		held[first][last] = random() % 6 == 0;
		put_address(edit, width, first);
		put_address(edit + width, width, last);
		edit[2 * width] = held[first][last] ? LER_SPAN_INSERT :
						      LER_SPAN_REMOVE;
	}
}

static void compare(const struct ler_spans *spans)
{
	bool covered[ADDRESSES] = {};
	u32 count = 0, address[4];

	for (u32 first = 0; first < ADDRESSES; first++) {
		for (u32 last = first; last < ADDRESSES; last++) {
			count += held[first][last];
			if (held[first][last])
				memset(covered + first, true, last - first + 1);
		}
		put_address(address, spans->width, first);
		EXPECT_EQ(ler_spans_hold(spans, address, spans->width),
			  covered[first]);
	}
	EXPECT_EQ(spans->count, count);
}

static void random_edits(u32 width)
{
	struct ler_spans spans = { .width = width }, edits = spans;

	memset(held, 0, sizeof(held));
	for (int round = 0; round < ROUNDS; round++) {
		u32 count, *words;

		invent_edits(&edits);
		EXPECT_EQ(ler_spans_sort(&edits), 0);
		count = ler_spans_merge(&spans, &edits, NULL);
		words = malloc(count * LER_SPAN_WORDS(width) * sizeof(u32) + 1);
		EXPECT_EQ(ler_spans_merge(&spans, &edits, words), count);
		kvfree(edits.words);
		free(spans.words);
		spans = (struct ler_spans){ words, count, width };
		compare(&spans);
	}
	free(spans.words);
	ktap_case("addresses of %u bits", 32 * width);
}

int main(void)
{
	srandom(1);
	random_edits(1);
	random_edits(4);
	return ktap_done();
}
