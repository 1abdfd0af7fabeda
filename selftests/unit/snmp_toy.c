// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "selftests/unit/snmp_toy.h"

struct toy toy;

static struct mib_change queue[TOY_ROWS_MAX];
static size_t queued;

static int fetch_rows(const void *from, struct mib_window *window)
{
	toy.fetches++;
	for (uint32_t i = 0; i < toy.count; i++)
		mib_window_add(window, &toy.rows[i]);
	return 0;
}

static bool get_text(const void *row, const struct mib_column *column,
		     struct mib_value *value)
{
	const struct toy_row *toy_row = row;

	mib_value_set_octets(value, toy_row->text, strlen(toy_row->text));
	return value->len;
}

static int check_row(const struct mib_change *change)
{
	const struct toy_row *row = change->row;

	if (row->low > row->high)
		return mib_refuse(change, TOY_LOW, MIB_INCONSISTENT_VALUE,
				  "low is above high");
	return MIB_OK;
}

static int begin(void)
{
	queued = 0;
	return MIB_OK;
}

static int write_row(const struct mib_change *change)
{
	if (!change->old && toy.count + queued >= TOY_ROWS_MAX)
		return MIB_RESOURCE_UNAVAILABLE;
	queue[queued++] = *change;
	return MIB_OK;
}

static struct toy_row *find(const struct toy_row *key)
{
	for (uint32_t i = 0; i < toy.count; i++) {
		struct toy_row *row = &toy.rows[i];

		if (row->name_len == key->name_len &&
		    row->number == key->number &&
		    !memcmp(row->name, key->name, key->name_len) &&
		    !memcmp(row->tag, key->tag, sizeof(key->tag)) &&
		    !mib_oid_compare(&row->path, &key->path))
			return row;
	}
	abort();
}

static int commit(bool trial)
{
	if (trial)
		return MIB_OK;
	if (toy.fail_commit)
		return MIB_GEN_ERR;
	for (size_t i = 0; i < queued; i++) {
		const struct toy_row *old = queue[i].old, *row = queue[i].row;
		struct toy_row *place = old ? find(old) :
					      &toy.rows[toy.count++];

		*place = row ? *row : toy.rows[--toy.count];
	}
	return MIB_OK;
}

static const struct mib_store store = { .begin = begin, .commit = commit };

static const struct mib_column columns[] = {
	{ 1, "toyName", MIB_OCTETS("0..3"), MIB_INDEX,
	  MIB_BYTES(struct toy_row, name, name_len) },
	{ 2, "toyNumber", MIB_UINT32("1..4294967295"), MIB_INDEX,
	  MIB_FIELD(struct toy_row, number) },
	{ 3, "toyTag", MIB_OCTETS("2"), MIB_INDEX,
	  MIB_FIELD(struct toy_row, tag) },
	{ 4, "toyPath", &mib_object_id, MIB_INDEX,
	  MIB_FIELD(struct toy_row, path) },
	{ TOY_LOW, "toyLow", MIB_INT32("-5..100"), MIB_WRITE | MIB_REQUIRED,
	  MIB_FIELD(struct toy_row, low) },
	{ TOY_HIGH, "toyHigh", &mib_int32, MIB_WRITE | MIB_LIVE,
	  MIB_FIELD(struct toy_row, high) },
	{ TOY_TEXT, "toyText", &mib_admin_string, MIB_WRITE,
	  MIB_STRING(struct toy_row, text), .get = get_text },
	{ TOY_FLAGS, "toyFlags", MIB_BITS("first(0), tenth(9)"), MIB_WRITE,
	  MIB_FIELD(struct toy_row, flags) },
	{ TOY_STATUS, "toyStatus", &mib_row_status, MIB_WRITE,
	  MIB_FIELD(struct toy_row, status) },
	{ TOY_STORAGE, "toyStorage", &mib_storage_type, MIB_WRITE,
	  MIB_FIELD(struct toy_row, storage) },
	{}
};

const struct mib_table toy_table = {
	.name = "toy",
	.parent = "toyMIB",
	.id = 2,
	.columns = columns,
	.row_size = sizeof(struct toy_row),
	.fetch = fetch_rows,
	.defaults =
		&(const struct toy_row){ .high = 10, .storage = MIB_VOLATILE },
	.check = check_row,
	.write = write_row,
	.store = &store,
};

struct scalars {
	int32_t lock;
	uint32_t count;
};

static int fetch_scalars(const void *from, struct mib_window *window)
{
	mib_window_add(window, &(struct scalars){ toy.lock, toy.count });
	return 0;
}

static int write_scalars(const struct mib_change *change)
{
	toy.lock = ((const struct scalars *)change->row)->lock;
	return MIB_OK;
}

static const struct mib_column scalar_columns[] = {
	{ 1, "toyLock", &mib_test_and_incr, MIB_WRITE,
	  MIB_FIELD(struct scalars, lock) },
	{ 3, "toyCount", &mib_gauge32, MIB_READ,
	  MIB_FIELD(struct scalars, count) },
	{}
};

static const struct mib_table scalars = {
	.parent = "toyMIB",
	.columns = scalar_columns,
	.row_size = sizeof(struct scalars),
	.fetch = fetch_scalars,
	.write = write_scalars,
};

const struct mib_module toy_module = {
	.name = "TOY-MIB",
	.identity = "toyMIB",
	.oid = TOY_ROOT,
	.tables =
		(const struct mib_table *const[]){ &scalars, &toy_table, NULL },
};

void toy_reset(void)
{
	mib_unregister_all();
	toy.count = 0;
	toy.lock = 0;
	toy.fail_commit = false;
	if (!mib_register(&toy_module))
		abort();
}
