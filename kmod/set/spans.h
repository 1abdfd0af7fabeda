/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A sorted array of address ranges that may overlap. A span is three addresses:
 * its first, its last, and its reach, which is the highest last address up to there.
 * So one bisection finds whether any span holds an address. An address is one word or
 * four, in host order with the most significant first. Arrays need no lock.
 */
#ifndef LER_SPANS_H
#define LER_SPANS_H

#include <linux/kernel.h>
#include <linux/types.h>

#define LER_SPAN_WORDS(width) ((size_t)3 * (width))

/* An edit is a span with one of these in place of its reach. */
enum ler_span_edit {
	LER_SPAN_REMOVE,
	LER_SPAN_INSERT,
};

struct ler_spans {
	u32 *words;
	u32 count;
	u32 width; /* of an address, in words */
};

static __always_inline int ler_words_compare(const u32 *a, const u32 *b,
					     u32 count)
{
	for (u32 i = 0; i < count; i++)
		if (a[i] != b[i])
			return a[i] < b[i] ? -1 : 1;
	return 0;
}

/* Inline, so that @width is a constant. */
static __always_inline bool ler_spans_hold(const struct ler_spans *spans,
					   const u32 *address, const u32 width)
{
	const u32 *span = spans->words;
	size_t count = spans->count;

	if (!count)
		return false;
	while (count > 1) {
		size_t half = count / 2;
		const u32 *middle = span + half * LER_SPAN_WORDS(width);

		if (ler_words_compare(middle, address, width) <= 0)
			span = middle;
		count -= half;
	}
	return ler_words_compare(span, address, width) <= 0 &&
	       ler_words_compare(address, span + 2 * (size_t)width, width) <= 0;
}

/**
 * ler_spans_sort() - sort edits, keeping those of one range in their order
 * @edits: their words, from ler_alloc(), may be replaced
 *
 * Context: Process context. May sleep.
 * Return: 0, or -ENOMEM.
 */
int ler_spans_sort(struct ler_spans *edits);

/**
 * ler_spans_merge() - apply edits, of which the last for each range counts
 * @old: the spans so far
 * @edits: sorted
 * @out: gets the resulting spans; NULL only counts them
 *
 * Context: Process context. May sleep.
 * Return: how many spans result.
 */
u32 ler_spans_merge(const struct ler_spans *old, const struct ler_spans *edits,
		    u32 *out);

#endif
