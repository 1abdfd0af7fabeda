// SPDX-License-Identifier: GPL-2.0
/* Sorting edits, and merging them into spans. */
#include "kmod/set/spans.h"

#include "kmod/core/memory.h"
#include "kmod/core/resched.h"

static u32 *span_at(const struct ler_spans *spans, u32 i)
{
	return spans->words + i * LER_SPAN_WORDS(spans->width);
}

static int compare(const struct ler_spans *a, u32 i, const struct ler_spans *b,
		   u32 k)
{
	return ler_words_compare(span_at(a, i), span_at(b, k), 2 * a->width);
}

static void copy_words(u32 *to, const u32 *from, size_t count)
{
	while (count--)
		*to++ = *from++;
}

/* Where the sorted run that begins at @start ends. */
static u32 run_end(const struct ler_spans *edits, u32 start)
{
	u32 end = min(start + 1, edits->count);

	while (end < edits->count && compare(edits, end - 1, edits, end) <= 0)
		ler_resched_at(end++);
	return end;
}

/* Merges each two runs of @from into one of @to. */
static void merge_runs(const struct ler_spans *from, struct ler_spans *to)
{
	for (u32 out = 0; out < from->count;) {
		u32 left = out, middle = run_end(from, left);
		u32 right = middle, end = run_end(from, middle);

		for (; out < end; ler_resched_at(out++)) {
			bool takes_left =
				right == end ||
				(left < middle &&
				 compare(from, left, from, right) <= 0);

			copy_words(span_at(to, out),
				   span_at(from, takes_left ? left++ : right++),
				   LER_SPAN_WORDS(from->width));
		}
	}
}

/* A natural merge sort: clients mostly send their ranges in order. */
int ler_spans_sort(struct ler_spans *edits)
{
	struct ler_spans spare = { NULL, edits->count, edits->width };

	while (run_end(edits, 0) < edits->count) {
		if (!spare.words)
			spare.words = ler_alloc(edits->count * sizeof(u32) *
						LER_SPAN_WORDS(edits->width));
		if (!spare.words)
			return -ENOMEM;
		merge_runs(edits, &spare);
		swap(edits->words, spare.words);
	}
	kvfree(spare.words);
	return 0;
}

static void append(struct ler_spans *spans, const u32 *span)
{
	size_t width = spans->width;
	const u32 *reach = span + width;
	u32 *to;

	if (spans->words) {
		to = span_at(spans, spans->count);
		if (spans->count &&
		    ler_words_compare(to - width, reach, width) > 0)
			reach = to - width;
		copy_words(to, span, 2 * width);
		copy_words(to + 2 * width, reach, width);
	}
	spans->count++;
}

u32 ler_spans_merge(const struct ler_spans *old, const struct ler_spans *edits,
		    u32 *out)
{
	struct ler_spans result = { out, 0, edits->width };
	u32 kept = 0;

	for (u32 i = 0; i < edits->count; ler_resched_at(i++)) {
		const u32 *edit = span_at(edits, i);

		if (i + 1 < edits->count && !compare(edits, i, edits, i + 1))
			continue;
		for (; kept < old->count && compare(old, kept, edits, i) < 0;
		     ler_resched_at(kept++))
			append(&result, span_at(old, kept));
		if (kept < old->count && !compare(old, kept, edits, i))
			kept++;
		if (edit[2 * (size_t)edits->width] == LER_SPAN_INSERT)
			append(&result, edit);
	}
	for (; kept < old->count; ler_resched_at(kept++))
		append(&result, span_at(old, kept));
	return result.count;
}
