// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "agent/mib/kernel/record.h"
#include "agent/mib/kernel/txn.h"
#include "agent/snmp/engine.h"

#define VERSION 1
#define HEAD 2
#define COLUMN_HEAD 3

bool record_is_stored(const struct ler_record_row *record)
{
	const struct ler_userdata *value = &record->value;

	return record->kind <= RECORD_KIND_MAX && value->len >= HEAD &&
	       value->octets[1] == MIB_NON_VOLATILE;
}

void record_begin(struct ler_userdata *value, uint8_t storage)
{
	*value = (struct ler_userdata){ HEAD, { VERSION, storage } };
}

static void put_be32(uint8_t *at, uint32_t number)
{
	for (int i = 0; i < 4; i++)
		at[i] = number >> (24 - 8 * i);
}

static uint32_t get_be32(const uint8_t *at)
{
	return (uint32_t)at[0] << 24 | at[1] << 16 | at[2] << 8 | at[3];
}

static size_t encode(const struct mib_column *column,
		     const struct mib_value *value, uint8_t *octets)
{
	switch (column->syntax->type) {
	case MIB_TYPE_OCTETS:
		memcpy(octets, value->octets, value->len);
		return value->len;
	case MIB_TYPE_OID:
		for (size_t i = 0; i < value->oid.len; i++)
			put_be32(octets + 4 * i, value->oid.id[i]);
		return 4 * (size_t)value->oid.len;
	default:
		put_be32(octets, value->number);
		return 4;
	}
}

static bool decode(const struct mib_column *column, const uint8_t *octets,
		   size_t len, struct mib_value *value)
{
	switch (column->syntax->type) {
	case MIB_TYPE_OCTETS:
		mib_value_set_octets(value, octets, len);
		return true;
	case MIB_TYPE_OID:
		if (len / 4 > MIB_OID_MAX)
			return false;
		value->oid.len = len / 4;
		for (size_t i = 0; i < value->oid.len; i++)
			value->oid.id[i] = get_be32(octets + 4 * i);
		return true;
	default:
		value->number = len == 4 ? get_be32(octets) : 0;
		return len == 4;
	}
}

void record_pack(struct ler_userdata *value, const struct mib_column *columns,
		 uint64_t mask, const void *row)
{
	for (const struct mib_column *column = columns; column->name;
	     column++) {
		uint8_t octets[MIB_OCTETS_MAX],
			*at = value->octets + value->len;
		struct mib_value read;
		size_t len;

		if (!(mask & MIB_BIT(column->id)) ||
		    !mib_column_read(column, row, &read))
			continue;
		len = encode(column, &read, octets);
		/* No table's columns are as big as that together. */
		if (value->len + COLUMN_HEAD + len > sizeof(value->octets))
			abort();
		at[0] = column->id;
		at[1] = len >> 8;
		at[2] = len;
		memcpy(at + COLUMN_HEAD, octets, len);
		value->len += COLUMN_HEAD + len;
	}
}

/* Any program may write a record, so the value is not trusted. */
uint64_t record_unpack(const struct ler_userdata *value,
		       const struct mib_column *columns, uint64_t mask,
		       void *row)
{
	uint64_t found = 0;
	size_t len;

	if (value->len < HEAD || value->octets[0] != VERSION)
		return 0;
	for (size_t at = HEAD; at + COLUMN_HEAD <= value->len;
	     at += COLUMN_HEAD + len) {
		const uint8_t *head = value->octets + at;
		const struct mib_column *column = columns;
		struct mib_value decoded;

		len = head[1] << 8 | head[2];
		if (at + COLUMN_HEAD + len > value->len)
			break;
		while (column->name && column->id != head[0])
			column++;
		if (column->flags & MIB_WRITABLE &&
		    mask & MIB_BIT(column->id) &&
		    decode(column, head + COLUMN_HEAD, len, &decoded) &&
		    !mib_column_write(column, row, &decoded))
			found |= MIB_BIT(column->id);
	}
	return found;
}

static void make_key(const struct mib_view *view, enum record_kind kind,
		     const void *row, struct ler_record_row *record)
{
	struct mib_oid index;

	mib_index_encode(view, row, &index);
	*record = (struct ler_record_row){ .kind = kind,
					   .key.len = 4 * index.len };
	for (size_t i = 0; i < index.len; i++)
		put_be32(record->key.octets + 4 * i, index.id[i]);
}

struct fetch {
	const struct mib_view *view;
	enum record_kind kind;
	struct mib_window *window;
	void *row;
};

static bool offer(const void *row, void *data)
{
	const struct ler_record_row *record = row;
	const struct fetch *fetch = data;
	const struct mib_table *table = fetch->view->table;
	struct mib_oid index;

	if (record->kind != fetch->kind)
		return false;
	index.len = record->key.len / 4;
	for (size_t i = 0; i < index.len; i++)
		index.id[i] = get_be32(record->key.octets + 4 * i);
	memcpy(fetch->row, table->defaults, table->row_size);
	if (!mib_index_decode(fetch->view, &index, fetch->row) ||
	    !record_unpack(&record->value, table->columns, UINT64_MAX,
			   fetch->row))
		return true;
	return mib_window_add(fetch->window, fetch->row);
}

int record_fetch(const struct mib_table *table, enum record_kind kind,
		 const void *from, struct mib_window *window)
{
	struct fetch fetch = { mib_view_of(table), kind, window,
			       malloc(table->row_size) };
	struct ler_record_row key;
	int ret;

	if (!fetch.row)
		return -ENOMEM;
	make_key(fetch.view, kind, from, &key);
	ret = kernel_scan(&ler_record_type, &key, mib_window_size(window),
			  offer, &fetch);
	free(fetch.row);
	return ret;
}

int record_get_scalars(const struct mib_table *table, enum record_kind kind,
		       void *row)
{
	struct ler_record_row record;
	int ret;

	make_key(mib_view_of(table), kind, row, &record);
	ret = kernel_get(&ler_record_type, &record);
	if (!ret)
		record_unpack(&record.value, table->columns, UINT64_MAX, row);
	return ret == -ENOENT ? 0 : ret;
}

int record_fetch_scalars(const struct mib_table *table, enum record_kind kind,
			 struct mib_window *window)
{
	void *row = calloc(1, table->row_size);
	int ret = row ? record_get_scalars(table, kind, row) : -ENOMEM;

	if (!ret)
		mib_window_add(window, row);
	free(row);
	return ret;
}

int record_change(const struct mib_change *change,
		  const struct ler_record_row *record)
{
	struct ler_record_row old = *record;
	int ret = kernel_get(&ler_record_type, &old);

	if (ret && ret != -ENOENT)
		return MIB_GEN_ERR;
	if (ret && !record->value.len)
		return MIB_OK;
	return kernel_change(change, LER_TABLE_ID_RECORD, ret ? NULL : &old,
			     record->value.len ? record : NULL);
}

int record_write(const struct mib_change *change, enum record_kind kind)
{
	const struct mib_view *view = mib_view_of(change->table);
	const struct mib_column *column;
	struct ler_record_row record;
	uint64_t writable = 0;

	make_key(view, kind, change->row ?: change->old, &record);
	if (!change->row)
		return record_change(change, &record);

	mib_for_each_column(column, change->table)
		if (column->flags & MIB_WRITABLE)
			writable |= MIB_BIT(column->id);
	record_begin(&record.value,
		     view->storage ?
			     mib_column_number(view->storage, change->row) :
			     MIB_NON_VOLATILE);
	record_pack(&record.value, change->table->columns, writable,
		    change->row);
	return record_change(change, &record);
}
