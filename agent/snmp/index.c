// SPDX-License-Identifier: GPL-2.0
/*
 * Indexes, as RFC 2578 section 7.7 turns them into the end of an OID.
 *
 * A GETNEXT may name anything: half an index, too long a one, an octet of 300.
 * mib_index_next() rounds that up to the first well-formed index behind it, so
 * that tables only ever have to find "the first row from this key on". With an
 * index of a string of one or two octets and a number from 1:
 *
 *	(nothing)	-> 1.0.1
 *	1.7		-> 1.7.1
 *	1.7.4.9		-> 1.7.5
 *	1.300		-> 2.0.0.1
 *	3		-> none
 */
#include <string.h>

#include "agent/snmp/engine.h"

static enum mib_type type_of(const struct mib_index_part *part)
{
	return part->column->syntax->type;
}

static bool is_sequence(const struct mib_index_part *part)
{
	return type_of(part) == MIB_TYPE_OCTETS ||
	       type_of(part) == MIB_TYPE_OID;
}

/* Strings of a fixed size go without their length. */
static bool has_length(const struct mib_index_part *part)
{
	return is_sequence(part) && part->min != part->max;
}

static void init_part(struct mib_index_part *part,
		      const struct mib_column *column)
{
	int64_t min, max;

	mib_syntax_bounds(column->syntax, &min, &max);
	if (column->syntax->type == MIB_TYPE_OCTETS &&
	    max > (int64_t)mib_column_capacity(column))
		max = (int64_t)mib_column_capacity(column);
	part->column = column;
	part->min = min < 0 ? 0 : min;
	part->max = max;
}

bool mib_index_init(struct mib_view *view)
{
	const struct mib_table *table = view->table->augments ?: view->table;
	unsigned int room = MIB_OID_MAX - view->entry.len - 1, longest = 0;
	const struct mib_column *column;

	mib_for_each_column(column, table) {
		struct mib_index_part *part;

		if (!(column->flags & MIB_INDEX))
			continue;
		if (view->part_count == MIB_INDEX_PARTS_MAX)
			return false;
		part = &view->parts[view->part_count++];
		init_part(part, column);
		longest += is_sequence(part) ? has_length(part) + part->max : 1;
	}
	if (!view->part_count)
		longest = 1;
	view->index_max = longest < room ? longest : room;
	return !table->name == !view->part_count;
}

static bool push(const struct mib_view *view, struct mib_oid *index,
		 uint32_t id)
{
	if (index->len == view->index_max)
		return false;
	index->id[index->len++] = id;
	return true;
}

static bool encode_part(const struct mib_view *view,
			const struct mib_index_part *part, const void *row,
			struct mib_oid *index)
{
	bool octets = type_of(part) == MIB_TYPE_OCTETS;
	struct mib_value value;
	size_t len;

	if (!mib_column_read(part->column, row, &value))
		return false;
	if (!is_sequence(part))
		return push(view, index, value.number);

	len = octets ? value.len : value.oid.len;
	if (has_length(part) && !push(view, index, len))
		return false;
	for (size_t i = 0; i < len; i++)
		if (!push(view, index,
			  octets ? value.octets[i] : value.oid.id[i]))
			return false;
	return true;
}

/* Fails for a row whose name would be too long for SNMP. */
bool mib_index_encode(const struct mib_view *view, const void *row,
		      struct mib_oid *index)
{
	index->len = 0;
	for (unsigned int i = 0; i < view->part_count; i++)
		if (!encode_part(view, &view->parts[i], row, index))
			return false;
	return view->part_count || push(view, index, 0);
}

/* Knows what may come next in an index, given what came before. */
struct cursor {
	const struct mib_index_part *part, *end;
	uint32_t left; /* elements of a sequence, or 0 at the start of a part */
};

static struct cursor cursor_start(const struct mib_view *view)
{
	static const struct mib_column zero = { .syntax = &mib_uint32 };
	static const struct mib_index_part scalar = { .column = &zero };

	if (!view->part_count)
		return (struct cursor){ &scalar, &scalar + 1 };
	return (struct cursor){ view->parts, view->parts + view->part_count };
}

static bool at_element(const struct cursor *cursor)
{
	return cursor->left ||
	       (is_sequence(cursor->part) && !has_length(cursor->part));
}

static uint32_t lowest(const struct cursor *cursor)
{
	return at_element(cursor) ? 0 : cursor->part->min;
}

static uint32_t highest(const struct cursor *cursor)
{
	if (!at_element(cursor))
		return cursor->part->max;
	return type_of(cursor->part) == MIB_TYPE_OID ? UINT32_MAX : UINT8_MAX;
}

static void advance(struct cursor *cursor, uint32_t id)
{
	if (at_element(cursor))
		cursor->left = (cursor->left ?: cursor->part->max) - 1;
	else if (is_sequence(cursor->part))
		cursor->left = id;
	if (!cursor->left)
		cursor->part++;
}

static bool well_formed(const struct mib_view *view,
			const struct mib_oid *index)
{
	struct cursor cursor = cursor_start(view);

	for (uint32_t i = 0; i < index->len; i++) {
		if (cursor.part == cursor.end ||
		    index->id[i] < lowest(&cursor) ||
		    index->id[i] > highest(&cursor))
			return false;
		advance(&cursor, index->id[i]);
	}
	return cursor.part == cursor.end;
}

/* Sets the index members of row. Fails if no row could have this index. */
bool mib_index_decode(const struct mib_view *view, const struct mib_oid *index,
		      void *row)
{
	const uint32_t *id = index->id;

	if (!well_formed(view, index))
		return false;
	for (unsigned int i = 0; i < view->part_count; i++) {
		const struct mib_index_part *part = &view->parts[i];
		struct mib_value value;

		value.number = is_sequence(part) && !has_length(part) ?
				       part->max :
				       *id++;
		value.len = is_sequence(part) ? value.number : 0;
		if (type_of(part) == MIB_TYPE_OID)
			mib_oid_set(&value.oid, id, value.len);
		else
			for (size_t n = 0; n < value.len; n++)
				value.octets[n] = id[n];
		id += value.len;
		if (mib_column_write(part->column, row, &value))
			return false;
	}
	return true;
}

/* Completes next with the lowest numbers. Fails if that gets too long. */
static bool fill(const struct mib_view *view, struct cursor cursor,
		 struct mib_oid *next)
{
	while (cursor.part != cursor.end) {
		uint32_t id = lowest(&cursor);

		if (!push(view, next, id))
			return false;
		advance(&cursor, id);
	}
	return true;
}

/* The first well-formed index that is greater than after, if there is one. */
bool mib_index_next(const struct mib_view *view, const struct mib_oid *after,
		    struct mib_oid *next)
{
	struct cursor cursors[MIB_OID_MAX + 1];
	uint32_t n;

	/* Keep as much of after as could begin an index. */
	cursors[0] = cursor_start(view);
	for (n = 0; cursors[n].part != cursors[n].end; n++) {
		if (n == after->len || after->id[n] < lowest(&cursors[n])) {
			mib_oid_set(next, after->id, n);
			if (fill(view, cursors[n], next))
				return true;
			break;
		}
		if (n == view->index_max || after->id[n] > highest(&cursors[n]))
			break;
		cursors[n + 1] = cursors[n];
		advance(&cursors[n + 1], after->id[n]);
	}

	/* Then count up, carrying to the left. */
	while (n--) {
		if (after->id[n] == highest(&cursors[n]))
			continue;
		mib_oid_set(next, after->id, n + 1);
		advance(&cursors[n], ++next->id[n]);
		if (fill(view, cursors[n], next))
			return true;
	}
	return false;
}
