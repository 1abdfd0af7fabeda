// SPDX-License-Identifier: GPL-2.0
/*
 * Finds rows. The master asks for one value at a time, so a walk is served from
 * a window of rows that doubles each time it is used up. Only a request that
 * carries a walk on is served so; all others see the table as it is now.
 */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "agent/snmp/engine.h"

#define WINDOW_MIN 4
#define WINDOW_MAX 256
#define WINDOW_LIFE_NS 1000000000ULL

static uint64_t epoch = 1;

void mib_invalidate(void)
{
	epoch++;
}

static int compare_drafts(const void *a, const void *b)
{
	/* The index comes first, so that a bare one serves as the key. */
	return mib_oid_compare(a, b);
}

void mib_view_init_rows(struct mib_view *view)
{
	view->drafts.compare = compare_drafts;
	view->single.view = view;
	for (int i = 0; i < MIB_WINDOWS; i++)
		view->windows[i].view = view;
}

static void free_window(struct mib_window *window)
{
	free(window->slots);
	free(window->memory);
	window->slots = NULL;
	window->memory = NULL;
	window->room = 0;
}

void mib_view_free_rows(struct mib_view *view)
{
	sorted_clear(&view->drafts, free);
	free_window(&view->single);
	for (int i = 0; i < MIB_WINDOWS; i++)
		free_window(&view->windows[i]);
}

static size_t aligned(size_t size)
{
	return (size + sizeof(max_align_t) - 1) / sizeof(max_align_t) *
	       sizeof(max_align_t);
}

/* One slot more than the size: the spare holds the key to fetch from. */
static bool make_room(struct mib_window *window, unsigned int size)
{
	size_t row = aligned(window->view->table->row_size);
	size_t stride =
		row + aligned(window->view->index_max * sizeof(uint32_t));

	if (size < window->room)
		return true;
	free_window(window);
	window->slots = calloc(size + 1, sizeof(*window->slots));
	window->memory = calloc(size + 1, stride);
	if (!window->slots || !window->memory)
		return false;
	window->room = size + 1;
	for (unsigned int i = 0; i < window->room; i++) {
		char *memory = (char *)window->memory + i * stride;

		window->slots[i].row = memory;
		window->slots[i].index = (void *)(memory + row);
	}
	return true;
}

static int compare_slot(const struct mib_slot *slot,
			const struct mib_oid *index)
{
	return mib_ids_compare(slot->index, slot->len, index->id, index->len);
}

/* How many rows of the window are not behind index. */
static unsigned int rank(const struct mib_window *window,
			 const struct mib_oid *index)
{
	unsigned int low = 0, high = window->count;

	if (high && compare_slot(&window->slots[high - 1], index) <= 0)
		return high;
	while (low < high) {
		unsigned int middle = (low + high) / 2;

		if (compare_slot(&window->slots[middle], index) <= 0)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

static bool is_active(const struct mib_view *view, const void *row)
{
	return !view->status ||
	       mib_column_number(view->status, row) == MIB_ACTIVE;
}

static bool add_row(struct mib_window *window, const struct mib_oid *index,
		    const void *row, uint64_t missing)
{
	unsigned int at = rank(window, index);
	struct mib_slot *slots = window->slots, spare;

	if (at && !compare_slot(&slots[at - 1], index)) {
		if (is_active(window->view, slots[--at].row))
			return true;
	} else {
		if (at == window->size)
			return false;
		if (window->count < window->size)
			window->count++;
		spare = slots[window->count - 1];
		memmove(&slots[at + 1], &slots[at],
			(window->count - 1 - at) * sizeof(*slots));
		slots[at] = spare;
	}
	memcpy(slots[at].row, row, window->view->table->row_size);
	memcpy(slots[at].index, index->id, index->len * sizeof(*index->id));
	slots[at].len = index->len;
	slots[at].missing = missing;
	return at + 1 < window->size;
}

bool mib_window_add(struct mib_window *window, const void *row)
{
	struct mib_oid index;

	if (!mib_index_encode(window->view, row, &index) ||
	    mib_oid_compare(&index, &window->from) < 0)
		return true;
	return add_row(window, &index, row, 0);
}

unsigned int mib_window_size(const struct mib_window *window)
{
	return window->size;
}

uint32_t mib_window_column(struct mib_window *window)
{
	window->one_column = true;
	return window->column;
}

static void expire_drafts(struct mib_view *view)
{
	uint64_t now = view->drafts.count ? ler_now() : 0;

	for (size_t i = view->drafts.count; i--;) {
		struct mib_draft *draft = view->drafts.items[i];

		if (now - draft->touched <= MIB_DRAFT_SECONDS * 1000000000ULL)
			continue;
		free(sorted_remove(&view->drafts, draft));
		view->drafts_changed = now;
	}
}

uint64_t mib_drafts_changed(const struct mib_table *table)
{
	struct mib_view *view = mib_view_of(table);

	expire_drafts(view);
	return view->drafts_changed;
}

static void add_drafts(struct mib_window *window)
{
	struct sorted *drafts = &window->view->drafts;

	expire_drafts(window->view);
	for (size_t i = sorted_seek(drafts, &window->from); i < drafts->count;
	     i++) {
		struct mib_draft *draft = drafts->items[i];

		if (!add_row(window, &draft->index, draft->row, draft->missing))
			break;
	}
}

/* Asks the table for size rows, starting at window->from. */
static int fetch(struct mib_window *window, unsigned int size, uint32_t column)
{
	const struct mib_table *table = window->view->table;
	size_t row_size = table->row_size;
	void *key;
	int err;

	window->epoch = 0;
	window->count = 0;
	window->size = size;
	window->column = column;
	window->one_column = false;
	if (!table->fetch && table->augments)
		table = table->augments;
	if (!make_room(window, size))
		return -ENOMEM;
	if (!table->fetch)
		return 0;

	/* Decoding stops at a string with a NUL, which leaves a lower key. */
	key = memset(window->slots[size].row, 0, row_size);
	mib_index_decode(window->view, &window->from, key);
	err = table->fetch(key, window);
	if (err)
		window->count = 0;
	return err == -ENODEV ? 0 : err;
}

/* Does the request carry on where a row of this window left off? */
static bool continues(const struct mib_window *window,
		      const struct mib_oid *after, unsigned int *at)
{
	if (!window->count || !after->len)
		return false;
	*at = rank(window, after);
	if (*at)
		return !compare_slot(&window->slots[*at - 1], after);
	return !mib_oid_compare(&window->after, after);
}

static bool can_serve(const struct mib_window *window, uint32_t column,
		      unsigned int at, uint64_t now)
{
	return window->epoch == epoch && at < window->count &&
	       at >= window->served[column] &&
	       now - window->fetched < WINDOW_LIFE_NS &&
	       (!window->one_column || window->column == column);
}

static int refill(struct mib_window *window, uint32_t column,
		  const struct mib_oid *after, unsigned int size)
{
	int err;

	window->count = 0;
	if (!mib_index_next(window->view, after, &window->from))
		return -ENOENT;
	mib_oid_set(&window->after, after->id, after->len);
	err = fetch(window, size, column);
	if (err)
		return err;
	add_drafts(window);
	memset(window->served, 0, sizeof(window->served));
	window->epoch = epoch;
	window->fetched = ler_now();
	return window->count ? 0 : -ENOENT;
}

/* Finds the first row behind after, or returns -ENOENT. */
int mib_view_next(struct mib_view *view, uint32_t column,
		  const struct mib_oid *after, const struct mib_slot **slot)
{
	struct mib_window *window, *oldest = view->windows, *spent = NULL;
	unsigned int at, size = WINDOW_MIN;
	uint64_t now = ler_now();
	int err;

	for (window = view->windows; window < view->windows + MIB_WINDOWS;
	     window++) {
		if (window->used < oldest->used)
			oldest = window;
		if (!continues(window, after, &at))
			continue;
		if (can_serve(window, column, at, now))
			goto found;
		if (2 * at > size) {
			size = 2 * at < WINDOW_MAX ? 2 * at : WINDOW_MAX;
			spent = window;
		}
	}

	window = spent ?: oldest;
	err = refill(window, column, after, size);
	if (err)
		return err;
	at = 0;
found:
	window->used = now;
	window->served[column] = at + 1;
	*slot = &window->slots[at];
	return 0;
}

/* The same outside any walk. The slot lasts until the table is next read. */
int mib_view_first_after(struct mib_view *view, const struct mib_oid *after,
			 const struct mib_slot **slot)
{
	int err = refill(&view->single, 0, after, 1);

	*slot = view->single.slots;
	return err;
}

/* Reads a row from its table. With -ENOENT, row is left in no certain state. */
int mib_view_get_stored(struct mib_view *view, const struct mib_oid *index,
			void *row)
{
	const struct mib_table *table = view->table;
	struct mib_window *window = &view->single;
	int err;

	memset(row, 0, table->row_size);
	if (!mib_index_decode(view, index, row))
		return -ENOENT;
	if (!table->fetch && table->augments)
		table = table->augments;
	if (table->get) {
		err = table->get(row);
		return err == -ENODEV ? -ENOENT : err;
	}

	mib_oid_set(&window->from, index->id, index->len);
	err = fetch(window, 1, 0);
	if (err)
		return err;
	if (!window->count || compare_slot(window->slots, index))
		return -ENOENT;
	memcpy(row, window->slots->row, view->table->row_size);
	return 0;
}

/* The draft with this index, unless someone else has activated such a row. */
struct mib_draft *mib_view_draft(struct mib_view *view,
				 const struct mib_oid *index,
				 const void *stored)
{
	if (stored && is_active(view, stored))
		return NULL;
	return sorted_find(&view->drafts, index);
}

int mib_view_get(struct mib_view *view, const struct mib_oid *index, void *row,
		 uint64_t *missing)
{
	int err = mib_view_get_stored(view, index, row);
	struct mib_draft *draft;

	*missing = 0;
	if (err && err != -ENOENT)
		return err;
	expire_drafts(view);
	draft = mib_view_draft(view, index, err ? NULL : row);
	if (!draft)
		return err;
	memcpy(row, draft->row, view->table->row_size);
	*missing = draft->missing;
	return 0;
}
