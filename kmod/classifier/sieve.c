// SPDX-License-Identifier: GPL-2.0
/* Building the sieves that lookup.c explains. */
#include "kmod/classifier/build.h"

size_t ler_cls_sieve_size(u32 rules)
{
	size_t words = DIV_ROUND_UP(rules, CLS_SIEVE_WORD);

	return sizeof(struct cls_sieve) + rules * sizeof(u32) +
	       CLS_SIEVE_FIELDS * CLS_BANDS * words * sizeof(u64);
}

/* So that about as many rules start or stop in each band. */
static void choose_bands(const struct cls_table *table,
			 const struct cls_set *set, enum cls_field field,
			 u64 *ends, u32 *starts)
{
	const struct cls_range *region = &set->region.range[field];
	u32 step = DIV_ROUND_UP(set->count, CLS_SIEVE_SAMPLE);
	const u64 *sorted;
	u32 count = 0;

	for (u32 i = 0; i < set->count; i += step) {
		const struct cls_range *range =
			&cls_rule(table, set->ids[i])->box.range[field];

		if (range->lo > region->lo)
			ends[count++] = (u64)range->lo << 32;
		if (cls_range_hi(range) < cls_range_hi(region))
			ends[count++] = (cls_range_hi(range) + 1ULL) << 32;
	}
	sorted = ler_cls_sort(ends, ends + count, count);
	for (u32 band = 1; count && band < CLS_BANDS; band++)
		starts[band] = sorted[band * count / CLS_BANDS] >> 32;
}

static void fill_rows(const struct cls_table *table, const struct cls_set *set,
		      enum cls_field field, struct cls_sieve *sieve)
{
	const u32 *starts = sieve->starts[field];

	for (u32 i = 0; i < set->count; i++) {
		const struct cls_range *range =
			&cls_rule(table, set->ids[i])->box.range[field];
		u32 last = cls_band(starts, cls_range_hi(range));

		for (u32 band = cls_band(starts, range->lo); band <= last;
		     band++)
			cls_sieve_row(sieve, field, band)[i / CLS_SIEVE_WORD] |=
				BIT_ULL(i % CLS_SIEVE_WORD);
		ler_resched_at(i);
	}
}

void ler_cls_sieve_fill(struct cls_sieve *sieve, const struct cls_table *table,
			const struct cls_set *set,
			u64 ends[4 * CLS_SIEVE_SAMPLE])
{
	ler_fill_long(sieve, 0, ler_cls_sieve_size(set->count));
	sieve->guard.branch.best = set->ids[0];
	sieve->guard.inside = CLS_SIEVE;
	sieve->guard.box = set->region;
	sieve->words = DIV_ROUND_UP(set->count, CLS_SIEVE_WORD);
	ler_copy_long(cls_sieve_ids(sieve), set->ids, set->count * sizeof(u32));

	for (int field = 0; field < CLS_SIEVE_FIELDS; field++) {
		choose_bands(table, set, field, ends, sieve->starts[field]);
		fill_rows(table, set, field, sieve);
	}
}
