// SPDX-License-Identifier: GPL-2.0
/*
 * Reads whole tables into the journal, a slice at a time, so that requests are
 * served in between. Rows are read by key, which no change in the meantime can
 * upset. The lines that were not met are then removed.
 *
 * A list with several stored places is read once more, for their order.
 */
#include <string.h>

#include "agent/mib/kernel/mirror.h"

#define SLICE 256

static uint32_t wanted, wanted_if_stored;
/* Restoring marks lines too, with the numbers of their tables. */
static uint64_t mark = LER_TABLE_COUNT + 1;

static struct {
	uint32_t tables; /* that remain, with the present one */
	enum {
		BETWEEN_TABLES,
		BY_KEY,
		IN_ORDER
	} stage;
	struct kernel_row cursor; /* where the next slice starts */
	bool has_cursor;
	size_t stored; /* places of the present list */
	struct kernel_row
		prev; /* the last of those that is in order, or rule 0 */
} sweep;

struct slice {
	unsigned int rows;
	int error;
	bool lost; /* the cursor has moved within its list */
};

void sweep_want(uint32_t tables)
{
	for (int i = 0; i < KERNEL_TABLES; i++)
		wanted |= tables & 1U << kernel_tables[i];
}

void sweep_want_stored(uint32_t tables)
{
	wanted_if_stored |= tables;
}

bool sweep_is_wanted(void)
{
	return wanted || wanted_if_stored;
}

void sweep_spare(struct journal_line *line)
{
	line->mark = mark;
}

void sweep_abandon(void)
{
	sweep.tables = 0;
	sweep.stage = BETWEEN_TABLES;
}

static void rewind_list(void)
{
	sweep.cursor.as.map.ftn = 0;
	sweep.prev.as.map.ftn = 0;
}

void sweep_disturb(const char *iif)
{
	if (sweep.stage == IN_ORDER && !strcmp(iif, sweep.cursor.as.map.iif))
		rewind_list();
}

/* Returns whether the slice goes on. Its last row is the first of the next. */
static bool advance(struct slice *slice, const struct kernel_row *row)
{
	if (slice->error)
		return false;
	if (++slice->rows < SLICE)
		return true;
	sweep.cursor = *row;
	sweep.has_cursor = true;
	return false;
}

static bool copy_row(const void *kernel_row, void *data)
{
	struct slice *slice = data;
	struct kernel_row row;

	kernel_row_set(&row, sweep.cursor.table, kernel_row);
	if (kernel_row_is_stored(&row)) {
		sweep.stored++;
		slice->error = mirror_put(&row) ? 0 : -ENOMEM;
	}
	return advance(slice, &row);
}

static bool order_place(const void *place, void *data)
{
	const struct ler_map_row *cursor = &sweep.cursor.as.map, *map = place;
	struct journal_line *line, *prev;
	struct slice *slice = data;
	struct kernel_row row;

	if (slice->lost &&
	    (map->ftn != cursor->ftn || map->after != cursor->after))
		return false;
	slice->lost = false;

	kernel_row_set(&row, LER_TABLE_ID_MAP, place);
	line = kernel_row_is_stored(&row) ? mirror_find(&row) : NULL;
	if (line) {
		prev = sweep.prev.as.map.ftn ? mirror_find(&sweep.prev) : NULL;
		if (prev && prev != line)
			journal_move(&state_journal, line, prev->next);
		kernel_row_set(&sweep.prev, LER_TABLE_ID_MAP, place);
	}
	return advance(slice, &row);
}

/* These return 1 if there is more to read. */
static int read_by_key(void)
{
	struct slice slice = {};
	int ret = kernel_scan(kernel_row_type(sweep.cursor.table),
			      sweep.has_cursor ? &sweep.cursor.as : NULL, SLICE,
			      copy_row, &slice);

	return ret ?: slice.error ?: slice.rows == SLICE;
}

static int read_in_order(void)
{
	struct slice slice = { .lost = sweep.cursor.as.map.ftn };
	int ret = kernel_scan_list(&sweep.cursor.as.map, SLICE, order_place,
				   &slice);

	if (ret && ret != -ENOENT)
		return ret;
	if (slice.lost)
		rewind_list();
	return slice.lost || slice.rows == SLICE;
}

static bool enter_list(const void *row, void *entered)
{
	const struct ler_list_row *list = row;
	struct ler_map_row *cursor = &sweep.cursor.as.map;

	if (sweep.has_cursor && !strcmp(list->iif, cursor->iif))
		return true;
	memcpy(cursor->iif, list->iif, sizeof(cursor->iif));
	cursor->ftn = 0;
	sweep.has_cursor = true;
	sweep.stage = BY_KEY;
	sweep.stored = 0;
	*(bool *)entered = true;
	return false;
}

static int next_list(void)
{
	struct ler_list_row from = {};
	bool entered = false;

	memcpy(from.iif, sweep.cursor.as.map.iif, sizeof(from.iif));
	return kernel_scan(&ler_list_type, sweep.has_cursor ? &from : NULL, 2, enter_list, &entered) ?:
		       entered;
}

static int read_places(void)
{
	int ret = 0;

	if (sweep.has_cursor)
		ret = sweep.stage == BY_KEY ? read_by_key() : read_in_order();
	if (ret)
		return ret;
	if (sweep.stage == IN_ORDER || sweep.stored < 2)
		return next_list();
	sweep.stage = IN_ORDER;
	rewind_list();
	return 1;
}

static void begin_table(void)
{
	int i = 0;

	while (!(sweep.tables & 1U << kernel_tables[i]))
		i++;
	kernel_row_set(&sweep.cursor, kernel_tables[i], NULL);
	sweep.has_cursor = false;
	sweep.stored = 0;
	sweep.stage = BY_KEY;
	mark++;
	if (kernel_tables[i] == LER_TABLE_ID_MAP)
		mirror_forget_neighbours();
}

static void end_table(void)
{
	struct journal_line *line, *next;

	for (line = state_journal.first; line; line = next) {
		next = line->next;
		if (line->mark != mark &&
		    row_text_is_of(line->text, sweep.cursor.table))
			journal_del(&state_journal, line);
	}
	sweep.tables &= ~(1U << sweep.cursor.table);
	sweep.stage = BETWEEN_TABLES;
}

static bool has_lines(enum ler_table_id table)
{
	const struct journal_line *line = state_journal.first;

	while (line && !row_text_is_of(line->text, table))
		line = line->next;
	return line;
}

static void begin_round(void)
{
	for (int i = 0; i < KERNEL_TABLES; i++)
		if (wanted_if_stored & 1U << kernel_tables[i] &&
		    has_lines(kernel_tables[i]))
			wanted |= 1U << kernel_tables[i];
	sweep.tables = wanted;
	wanted = 0;
	wanted_if_stored = 0;
}

int sweep_step(void)
{
	int ret;

	if (!sweep.tables)
		begin_round();
	if (!sweep.tables)
		return 0;
	if (sweep.stage == BETWEEN_TABLES)
		begin_table();
	ret = sweep.cursor.table == LER_TABLE_ID_MAP ? read_places() :
						       read_by_key();
	if (!ret)
		end_table();
	return ret ?: sweep.tables != 0;
}
