// SPDX-License-Identifier: GPL-2.0
/* Moves values between the members of a row and variable bindings. */
#include <string.h>
#include <time.h>

#include "agent/snmp/engine.h"

const struct mib_column *mib_column_find(const struct mib_table *table,
					 uint32_t id)
{
	const struct mib_column *column;

	mib_for_each_column(column, table)
		if (column->id == id)
			return column;
	return NULL;
}

void mib_value_set_octets(struct mib_value *value, const void *data, size_t len)
{
	value->len = len < MIB_OCTETS_MAX ? len : MIB_OCTETS_MAX;
	memcpy(value->octets, data, value->len);
}

static uint64_t load(const void *member, size_t size)
{
	switch (size) {
	case 1:
		return *(const uint8_t *)member;
	case 2:
		return *(const uint16_t *)member;
	case 4:
		return *(const uint32_t *)member;
	default:
		return *(const uint64_t *)member;
	}
}

static void store(void *member, size_t size, uint64_t number)
{
	switch (size) {
	case 1:
		*(uint8_t *)member = number;
		break;
	case 2:
		*(uint16_t *)member = number;
		break;
	case 4:
		*(uint32_t *)member = number;
		break;
	default:
		*(uint64_t *)member = number;
	}
}

/* The longest string that the column can hold. */
size_t mib_column_capacity(const struct mib_column *column)
{
	if (!column->field.size || column->set)
		return MIB_OCTETS_MAX;
	return column->field.size - column->field.is_string;
}

static void read_octets(const struct mib_field *field, const char *row,
			struct mib_value *value)
{
	size_t len = field->size;

	if (field->is_string)
		len = strnlen(row + field->offset, len);
	else if (field->len_size)
		len = load(row + field->len_offset, field->len_size);
	mib_value_set_octets(value, row + field->offset,
			     len < field->size ? len : field->size);
}

/* In UTC, so that it does not depend on the daemon's zone. */
static void read_date(uint64_t ns, struct mib_value *value)
{
	time_t seconds = (time_t)(ns / 1000000000);
	struct tm tm;
	int year = gmtime_r(&seconds, &tm)->tm_year + 1900;
	const uint8_t date[11] = {
		year >> 8,  year,      tm.tm_mon + 1, tm.tm_mday,
		tm.tm_hour, tm.tm_min, tm.tm_sec,     ns / 100000000 % 10,
		'+',
	};

	mib_value_set_octets(value, date, sizeof(date));
}

bool mib_column_read(const struct mib_column *column, const void *row,
		     struct mib_value *value)
{
	const struct mib_field *field = &column->field;
	const void *member = (const char *)row + field->offset;
	const struct mib_oid *oid = member;

	value->number = 0;
	value->len = 0;
	value->oid.len = 0;
	if (column->get)
		return column->get(row, column, value);
	if (!field->size) {
		value->number = column->constant;
		return true;
	}

	if (column->syntax == &mib_date_and_time) {
		read_date(load(member, field->size), value);
		return true;
	}
	if (column->syntax->type == MIB_TYPE_OCTETS) {
		read_octets(field, row, value);
		return true;
	}
	if (column->syntax->type == MIB_TYPE_OID) {
		mib_oid_set(&value->oid, oid->id, oid->len);
		return true;
	}

	value->number = load(member, field->size);
	if (field->is_bool)
		value->number = value->number ? 1 : 2;
	else if (column->syntax == &mib_timestamp)
		value->number = mib_time_to_ticks(value->number);
	else if (column->syntax->type == MIB_TYPE_INTEGER)
		value->number = (int32_t)value->number;
	return true;
}

uint64_t mib_column_number(const struct mib_column *column, const void *row)
{
	struct mib_value value;

	return mib_column_read(column, row, &value) ? value.number : 0;
}

static int write_octets(const struct mib_column *column, char *row,
			const struct mib_value *value)
{
	const struct mib_field *field = &column->field;

	if (value->len > mib_column_capacity(column))
		return MIB_WRONG_LENGTH;
	memset(row + field->offset, 0, field->size);
	memcpy(row + field->offset, value->octets, value->len);
	if (field->len_size)
		store(row + field->len_offset, field->len_size, value->len);
	if (field->is_string && memchr(value->octets, 0, value->len))
		return MIB_WRONG_VALUE;
	return MIB_OK;
}

static bool is_constant(const struct mib_column *column,
			const struct mib_value *value)
{
	switch (column->syntax->type) {
	case MIB_TYPE_OCTETS:
		return !value->len;
	case MIB_TYPE_OID:
		return !value->oid.len;
	default:
		return value->number == (uint64_t)column->constant;
	}
}

int mib_column_write(const struct mib_column *column, void *row,
		     const struct mib_value *value)
{
	const struct mib_field *field = &column->field;
	void *member = (char *)row + field->offset;
	uint64_t number;

	if (column->set)
		return column->set(row, column, value);
	if (!field->size)
		return is_constant(column, value) ? MIB_OK : MIB_WRONG_VALUE;

	if (column->syntax->type == MIB_TYPE_OCTETS)
		return write_octets(column, row, value);
	if (column->syntax->type == MIB_TYPE_OID) {
		memset(member, 0, sizeof(struct mib_oid));
		mib_oid_set(member, value->oid.id, value->oid.len);
		return MIB_OK;
	}

	number = value->number;
	if (field->is_bool)
		number = number == 1;
	else if (column->syntax == &mib_timestamp)
		number = mib_ticks_to_time(number);
	else if (field->size < 4 && number >> (8 * field->size))
		return MIB_WRONG_VALUE;
	store(member, field->size, number);
	return MIB_OK;
}

static enum mib_type wire_type(const struct mib_syntax *syntax)
{
	if (syntax->type == MIB_TYPE_BITS)
		return MIB_TYPE_OCTETS;
	return syntax->type == MIB_TYPE_UNSIGNED ? MIB_TYPE_GAUGE :
						   syntax->type;
}

static size_t bits_len(const struct mib_syntax *syntax)
{
	int64_t first, last;

	mib_syntax_bounds(syntax, &first, &last);
	return last / 8 + 1;
}

/* Fills in the type and value. Returns false if the row lacks the column. */
bool mib_column_export(const struct mib_column *column, const void *row,
		       struct mib_binding *binding)
{
	static const uint32_t zero_dot_zero[] = { 0, 0 };
	struct mib_value *value = &binding->value;

	if (!mib_column_read(column, row, value))
		return false;
	binding->type = wire_type(column->syntax);

	switch (column->syntax->type) {
	case MIB_TYPE_BITS:
		value->len = bits_len(column->syntax);
		memset(value->octets, 0, value->len);
		for (size_t bit = 0; bit < 8 * value->len; bit++)
			if (value->number & MIB_BIT(bit))
				value->octets[bit / 8] |= 0x80 >> (bit % 8);
		break;
	case MIB_TYPE_OID:
		if (!value->oid.len)
			mib_oid_set(&value->oid, zero_dot_zero, 2);
		break;
	case MIB_TYPE_INTEGER:
	case MIB_TYPE_COUNTER64:
	case MIB_TYPE_OCTETS:
		break;
	case MIB_TYPE_GAUGE:
		if (value->number > UINT32_MAX)
			value->number = UINT32_MAX;
		break;
	default:
		value->number = (uint32_t)value->number;
	}
	return true;
}

static int import_bits(const struct mib_syntax *syntax,
		       const struct mib_value *wire, struct mib_value *value)
{
	if (wire->len > bits_len(syntax))
		return MIB_WRONG_LENGTH;
	/* RFC 3417 section 8: the bits that fill the last octet are ignored. */
	for (size_t bit = 0; bit < 8 * wire->len; bit++)
		if (wire->octets[bit / 8] & 0x80 >> (bit % 8) &&
		    mib_syntax_allows(syntax, (int64_t)bit))
			value->number |= MIB_BIT(bit);
	return MIB_OK;
}

static bool accepts(const struct mib_column *column, int64_t number)
{
	if (column->accepts)
		return mib_range_has(column->accepts, number);
	if (!mib_syntax_allows(column->syntax, number))
		return false;
	if (column->syntax == &mib_storage_type)
		return number == MIB_VOLATILE || number == MIB_NON_VOLATILE;
	return column->syntax != &mib_row_status || number != MIB_NOT_READY;
}

/* Steps 3 to 6 of RFC 3416 section 4.2.5. */
int mib_column_import(const struct mib_column *column,
		      const struct mib_binding *binding,
		      struct mib_value *value)
{
	const struct mib_value *wire = &binding->value;

	if (binding->type != wire_type(column->syntax))
		return MIB_WRONG_TYPE;
	value->number = 0;
	value->len = 0;

	switch (column->syntax->type) {
	case MIB_TYPE_BITS:
		return import_bits(column->syntax, wire, value);
	case MIB_TYPE_OCTETS:
		if (wire->len > mib_column_capacity(column) ||
		    !accepts(column, (int64_t)wire->len))
			return MIB_WRONG_LENGTH;
		mib_value_set_octets(value, wire->octets, wire->len);
		return MIB_OK;
	case MIB_TYPE_OID:
		mib_oid_set(&value->oid, wire->oid.id, wire->oid.len);
		if (wire->oid.len == 2 && !wire->oid.id[0] && !wire->oid.id[1])
			value->oid.len = 0;
		return MIB_OK;
	default:
		value->number = wire->number;
		return accepts(column, (int64_t)wire->number) ? MIB_OK :
								MIB_WRONG_VALUE;
	}
}
