// SPDX-License-Identifier: GPL-2.0
/* Questions about a table's rows that only their order can answer. */
#include <errno.h>
#include <string.h>

#include "agent/snmp/engine.h"

int mib_successor(const struct mib_table *table, void *row)
{
	struct mib_view *view = mib_view_of(table);
	const struct mib_slot *slot;
	struct mib_oid index;
	int err;

	if (!mib_index_encode(view, row, &index))
		return -ENOENT;
	err = mib_view_first_after(view, &index, &slot);
	if (!err)
		memcpy(row, slot->row, table->row_size);
	return err;
}

static bool is_taken(struct mib_view *view, uint32_t number)
{
	struct mib_oid prefix = { 1, { number } }, before;
	const struct mib_slot *slot;

	if (view->parts->column->syntax->type == MIB_TYPE_OCTETS)
		prefix = (struct mib_oid){
			5,
			{ 4, number >> 24, number >> 16 & 0xff,
			  number >> 8 & 0xff, number & 0xff },
		};

	/* The prefix may be a whole index, so start just short of it. */
	before = prefix;
	if (view->part_count == 1 && !before.id[before.len - 1]--)
		before.len--;
	return !mib_view_first_after(view, &before, &slot) &&
	       slot->len >= prefix.len &&
	       !mib_ids_compare(slot->index, prefix.len, prefix.id, prefix.len);
}

/* Gallops to a free number, then halves the way back to a taken one. */
static uint32_t gallop(struct mib_view *view, uint32_t from, uint32_t max)
{
	uint64_t taken = from - 1, vacant = from;

	for (uint64_t step = 1; vacant <= max && is_taken(view, vacant);
	     step *= 2) {
		taken = vacant;
		vacant += step;
	}
	if (vacant > max)
		vacant = max + 1ULL;
	while (vacant - taken > 1) {
		uint64_t middle = (taken + vacant) / 2;

		if (is_taken(view, middle))
			taken = middle;
		else
			vacant = middle;
	}
	return vacant <= max ? vacant : 0;
}

uint32_t mib_free_number(const struct mib_table *table, uint32_t hint,
			 uint32_t max)
{
	struct mib_view *view = mib_view_of(table);
	uint32_t vacant;

	if (!hint)
		return 0;
	vacant = gallop(view, hint, max) ?: gallop(view, 1, max);
	/* Both may have leapt over every gap. */
	for (uint32_t n = 1; !vacant && n < max && !mib_is_late(); n++)
		if (!is_taken(view, n))
			vacant = n;
	return vacant;
}
