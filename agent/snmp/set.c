// SPDX-License-Identifier: GPL-2.0
/*
 * One SET: its bindings are gathered into rows, RFC 2579's state table says
 * what becomes of each, and the rows go to their stores as one transaction.
 */
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "agent/runtime/log.h"
#include "agent/snmp/engine.h"

enum outcome {
	NOTHING, /* for the table, though a draft may go */
	DRAFT,
	WRITE,
};

struct edit {
	struct mib_change change;
	struct mib_view *view;
	struct mib_draft *draft; /* the index and the row being built */
	void *stored;
	int status; /* before the SET, or 0 if there was no such row */
	int wanted; /* what the SET gives the status column, or 0 */
	uint64_t written; /* by this SET, where given counts earlier ones too */
	int first, positions[MIB_COLUMN_MAX + 1];
	enum outcome outcome;
	struct edit *prev, *next;
};

/* A store, or one change to a table that has none. */
struct step {
	const struct mib_store *store;
	struct edit *edit;
};

static struct {
	struct edit *first, *last;
	size_t count;
	struct step *steps;
	size_t step_count, done;
	int error_index;
	bool quiet, committed;
} set;

static int set_error(const struct edit *edit, uint32_t column, int error)
{
	const struct mib_column *status = edit->view->status;

	set.error_index = column <= MIB_COLUMN_MAX ? edit->positions[column] :
						     0;
	if (!set.error_index && status)
		set.error_index = edit->positions[status->id];
	if (!set.error_index)
		set.error_index = edit->first;
	return error;
}

int mib_refuse(const struct mib_change *change, uint32_t column, int error,
	       const char *fmt, ...)
{
	char why[512];
	va_list args;

	if (set.quiet)
		return error;
	va_start(args, fmt);
	vsnprintf(why, sizeof(why), fmt, args);
	va_end(args);
	log_warn("SET refused: %s", why);

	for (struct edit *edit = set.first; edit; edit = edit->next)
		if (change == &edit->change)
			set_error(edit, column, error);
	return error;
}

int mib_set_error_index(void)
{
	return set.error_index ?: set.first ? set.first->first : 1;
}

static struct edit *find_edit(const struct mib_view *view,
			      const struct mib_oid *index)
{
	for (struct edit *edit = set.last; edit; edit = edit->prev)
		if (edit->view == view &&
		    !mib_oid_compare(&edit->draft->index, index))
			return edit;
	return NULL;
}

int mib_lookup(const struct mib_table *table, void *row)
{
	struct mib_view *view = mib_view_of(table);
	struct mib_oid index;
	struct edit *edit;
	uint64_t missing;

	if (!mib_index_encode(view, row, &index))
		return -ENOENT;
	edit = find_edit(view, &index);
	if (!edit)
		return mib_view_get(view, &index, row, &missing);
	if (!edit->change.row)
		return -ENOENT;
	memcpy(row, edit->change.row, table->row_size);
	return 0;
}

static void free_edit(struct edit *edit)
{
	free(edit->draft);
	free(edit->stored);
	free(edit);
}

/* Starts from the row's draft, or else the stored row, or else the defaults. */
static int load(struct edit *edit, const struct mib_oid *index)
{
	struct mib_view *view = edit->view;
	const struct mib_table *table = view->table;
	struct mib_draft *draft = edit->draft;
	const struct mib_draft *earlier;
	int err;

	if (table->defaults)
		memcpy(draft->row, table->defaults, table->row_size);
	if (!mib_index_decode(view, index, draft->row))
		return MIB_NO_CREATION;
	draft->missing = view->required;

	err = mib_view_get_stored(view, index, edit->stored);
	if (err && err != -ENOENT)
		return mib_refuse(NULL, 0, MIB_GEN_ERR,
				  "cannot read the row: %s", strerror(-err));
	if (!err) {
		edit->change.old = edit->stored;
		memcpy(draft->row, edit->stored, table->row_size);
		draft->missing = 0;
	}
	earlier = mib_view_draft(view, index, edit->change.old);
	if (earlier)
		memcpy(draft, earlier, sizeof(*draft) + table->row_size);
	draft->index = *index;

	if (!earlier && err)
		return view->status ? MIB_OK : MIB_NO_CREATION;
	edit->status = view->status ? (int)mib_column_number(view->status,
							     draft->row) :
				      MIB_ACTIVE;
	if (view->storage &&
	    mib_column_number(view->storage, draft->row) == MIB_READ_ONLY)
		return MIB_NOT_WRITABLE;
	return MIB_OK;
}

static int new_edit(struct mib_view *view, const struct mib_oid *index,
		    int position, struct edit **result)
{
	size_t row_size = view->table->row_size;
	struct edit *edit = calloc(1, sizeof(*edit));
	int error = MIB_RESOURCE_UNAVAILABLE;

	if (!edit)
		return error;
	edit->view = view;
	edit->first = position;
	edit->draft = calloc(1, sizeof(*edit->draft) + row_size);
	edit->stored = malloc(row_size ?: 1);
	if (edit->draft && edit->stored)
		error = load(edit, index);
	if (error) {
		free_edit(edit);
		return error;
	}

	edit->change.table = view->table;
	edit->change.row = edit->draft->row;
	edit->prev = set.last;
	*(set.last ? &set.last->next : &set.first) = edit;
	set.last = edit;
	set.count++;
	*result = edit;
	return MIB_OK;
}

static int assign(struct edit *edit, const struct mib_column *column,
		  struct mib_value *value)
{
	void *row = edit->draft->row;

	if (column == edit->view->status) {
		edit->wanted = (int)value->number;
		return MIB_OK;
	}
	if (column == edit->view->storage &&
	    mib_column_number(column, row) == MIB_PERMANENT)
		return MIB_WRONG_VALUE;
	if (column->syntax == &mib_test_and_incr) {
		if (value->number != mib_column_number(column, row))
			return MIB_INCONSISTENT_VALUE;
		value->number = (value->number + 1) & INT32_MAX;
	}
	return mib_column_write(column, row, value);
}

static int add(int position, const struct mib_binding *binding)
{
	const struct mib_column *column;
	const struct mib_object *object;
	struct mib_value value;
	struct mib_oid index;
	struct edit *edit;
	int error;

	object = mib_object_of(&binding->name, &index);
	if (!object || !(object->column->flags & MIB_WRITABLE) ||
	    !object->view->table->write)
		return MIB_NOT_WRITABLE;
	column = object->column;
	error = mib_column_import(column, binding, &value);
	if (error)
		return error;

	edit = find_edit(object->view, &index);
	if (!edit) {
		error = new_edit(object->view, &index, position, &edit);
		if (error)
			return error;
	}
	edit->positions[column->id] = position;
	edit->written |= MIB_BIT(column->id);
	return assign(edit, column, &value);
}

int mib_set_add(int position, const struct mib_binding *binding)
{
	int error = add(position, binding);

	if (error)
		set.error_index = position;
	return error;
}

static const char *first_column(const struct edit *edit, uint64_t columns)
{
	return mib_column_find(edit->view->table, __builtin_ctzll(columns))
		->name;
}

/* Columns that the SET writes, though they are fixed while the row is active. */
static uint64_t frozen(const struct edit *edit)
{
	const struct mib_view *view = edit->view;
	const struct mib_column *column;
	uint64_t columns = 0;

	mib_for_each_column(column, view->table)
		if (!(column->flags & MIB_LIVE) && column != view->status &&
		    column != view->storage)
			columns |= MIB_BIT(column->id);
	return columns & edit->written;
}

/* The state table of RFC 2579. Leaves the next status in *status. */
static int transit(struct edit *edit, int *status)
{
	bool creating = edit->wanted == MIB_CREATE_AND_GO ||
			edit->wanted == MIB_CREATE_AND_WAIT;
	const struct mib_change *change = &edit->change;
	uint64_t missing = edit->draft->missing;

	if (!edit->status && !edit->wanted)
		return mib_refuse(
			change, 0, MIB_INCONSISTENT_NAME,
			"there is no such row, and the SET creates none");
	if (creating == !!edit->status)
		return mib_refuse(change, 0, MIB_INCONSISTENT_VALUE,
				  creating ? "the row exists already" :
					     "there is no such row");

	if (edit->wanted == MIB_CREATE_AND_GO)
		*status = MIB_ACTIVE;
	else if (edit->wanted && !creating)
		*status = edit->wanted;
	else if (edit->status == MIB_ACTIVE)
		*status = MIB_ACTIVE;
	else
		*status = missing ? MIB_NOT_READY : MIB_NOT_IN_SERVICE;

	if (missing && *status != MIB_NOT_READY)
		return mib_refuse(change, 0, MIB_INCONSISTENT_VALUE,
				  "the row lacks %s",
				  first_column(edit, missing));
	if (edit->status == MIB_ACTIVE && *status == MIB_ACTIVE && frozen(edit))
		return mib_refuse(change, __builtin_ctzll(frozen(edit)),
				  MIB_INCONSISTENT_VALUE,
				  "%s cannot change while the row is active",
				  first_column(edit, frozen(edit)));
	return MIB_OK;
}

static int resolve(struct edit *edit)
{
	const struct mib_view *view = edit->view;
	struct mib_draft *draft = edit->draft;
	struct mib_value value = {};
	int error, status = 0;

	draft->given |= edit->written;
	draft->missing &= ~edit->written;
	edit->change.given = draft->given;
	edit->outcome = WRITE;
	if (!view->status)
		return MIB_OK;

	if (edit->wanted == MIB_DESTROY) {
		if (edit->status && view->storage &&
		    mib_column_number(view->storage, draft->row) ==
			    MIB_PERMANENT)
			return mib_refuse(&edit->change, 0,
					  MIB_INCONSISTENT_VALUE,
					  "the row is permanent");
		edit->change.row = NULL;
		edit->outcome = edit->change.old ? WRITE : NOTHING;
		return MIB_OK;
	}

	error = transit(edit, &status);
	if (error)
		return error;
	if (status == MIB_NOT_READY)
		edit->outcome = DRAFT;
	value.number = status;
	return mib_column_write(view->status, draft->row, &value);
}

/*
 * Until it is activated, a row may contradict itself; but one that leaves
 * service has to reach its table to do so.
 */
static int ask_table(struct edit *edit)
{
	static const struct mib_value not_ready = { MIB_NOT_READY };
	const struct mib_view *view = edit->view;
	void *row = edit->draft->row;
	bool may_wait = view->status && edit->status != MIB_ACTIVE &&
			mib_column_number(view->status, row) != MIB_ACTIVE;
	int error;

	set.quiet = may_wait;
	error = view->table->check(&edit->change);
	set.quiet = false;

	if (may_wait && error == MIB_INCONSISTENT_VALUE) {
		edit->outcome = DRAFT;
		return MIB_OK;
	}
	if (error != MIB_INCOMPLETE)
		return error;
	if (!may_wait || edit->wanted == MIB_NOT_IN_SERVICE)
		return MIB_INCONSISTENT_VALUE;
	edit->outcome = DRAFT;
	return mib_column_write(view->status, row, &not_ready);
}

static int check(struct edit *edit)
{
	struct mib_view *view = edit->view;
	int error = MIB_OK;

	if (edit->outcome == WRITE && edit->change.row && view->table->check)
		error = ask_table(edit);
	if (error || edit->outcome != DRAFT)
		return error;

	if ((view->drafts.count >= MIB_DRAFTS_MAX &&
	     !sorted_find(&view->drafts, edit->draft)) ||
	    !sorted_reserve(&view->drafts, set.count))
		return mib_refuse(&edit->change, 0, MIB_RESOURCE_UNAVAILABLE,
				  "a table can have %d unfinished rows",
				  MIB_DRAFTS_MAX);
	return MIB_OK;
}

static bool plan(void)
{
	set.steps = calloc(set.count + 1, sizeof(*set.steps));
	if (!set.steps)
		return false;
	for (struct edit *edit = set.first; edit; edit = edit->next) {
		const struct mib_store *store = edit->view->table->store;
		bool planned = edit->outcome != WRITE;

		for (size_t i = 0; store && !planned && i < set.step_count; i++)
			planned = set.steps[i].store == store;
		if (!planned)
			set.steps[set.step_count++] =
				(struct step){ store, edit };
	}
	return true;
}

static int write_edit(struct edit *edit, bool undoing)
{
	const struct mib_change *change = &edit->change;
	struct mib_change reverse = {
		change->table, change->row, change->old, change->given, true,
	};
	int error = change->table->write(undoing ? &reverse : change);

	return error && !set.error_index ? set_error(edit, 0, error) : error;
}

static int run(const struct step *step, bool trial, bool undoing)
{
	struct edit *edit = undoing ? set.last : set.first;
	const struct mib_store *store = step->store;
	int error;

	if (!store)
		return trial ? MIB_OK : write_edit(step->edit, undoing);
	if (undoing && store->undo)
		return store->undo();

	error = store->begin();
	for (; edit && !error; edit = undoing ? edit->prev : edit->next)
		if (edit->outcome == WRITE && edit->view->table->store == store)
			error = write_edit(edit, undoing);
	return error ?: store->commit(trial);
}

static int for_each_edit(int (*fn)(struct edit *edit))
{
	for (struct edit *edit = set.first; edit; edit = edit->next) {
		int error = fn(edit);

		if (error)
			return set.error_index ? error :
						 set_error(edit, 0, error);
	}
	return MIB_OK;
}

int mib_set_test(void)
{
	int error = for_each_edit(resolve) ?: for_each_edit(check);

	if (!error && !plan())
		error = MIB_RESOURCE_UNAVAILABLE;
	for (size_t i = 0; !error && i < set.step_count; i++)
		error = run(&set.steps[i], true, false);
	return error;
}

/* Whatever the cause, RFC 3416 has one error for a failure this late. */
int mib_set_commit(void)
{
	int error = MIB_OK;

	while (!error && set.done < set.step_count) {
		error = run(&set.steps[set.done], false, false);
		set.done += !error;
	}
	mib_invalidate();
	set.committed = !error;
	if (!error)
		return MIB_OK;
	if (mib_set_undo() || error == MIB_UNDO_FAILED)
		return MIB_UNDO_FAILED;
	return MIB_COMMIT_FAILED;
}

int mib_set_undo(void)
{
	int error = MIB_OK;

	set.committed = false;
	while (set.done)
		if (run(&set.steps[--set.done], false, true))
			error = MIB_UNDO_FAILED;
	mib_invalidate();
	return error;
}

static void publish_draft(struct edit *edit)
{
	struct mib_draft *earlier =
		sorted_remove(&edit->view->drafts, edit->draft);

	if (earlier || edit->outcome == DRAFT)
		edit->view->drafts_changed = ler_now();
	free(earlier);
	if (edit->outcome != DRAFT)
		return;
	edit->draft->touched = ler_now();
	if (sorted_insert(&edit->view->drafts, edit->draft))
		edit->draft = NULL;
}

void mib_set_end(void)
{
	for (size_t i = 0; i < set.step_count; i++)
		if (set.steps[i].store && set.steps[i].store->end)
			set.steps[i].store->end();
	while (set.first) {
		struct edit *edit = set.first;

		set.first = edit->next;
		if (set.committed)
			publish_draft(edit);
		free_edit(edit);
	}
	if (set.committed)
		mib_invalidate();
	free(set.steps);
	memset(&set, 0, sizeof(set));
}

/* A master that died in the middle of a SET has left it open. */
void mib_set_begin(void)
{
	mib_set_end();
}
