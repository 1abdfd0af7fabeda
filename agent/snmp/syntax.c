// SPDX-License-Identifier: GPL-2.0
/* The common syntaxes, and the reading of ranges and named numbers. */
#include <stdlib.h>
#include <string.h>

#include "agent/snmp/engine.h"

const struct mib_syntax mib_int32 = { MIB_TYPE_INTEGER };
const struct mib_syntax mib_uint32 = { MIB_TYPE_UNSIGNED };
const struct mib_syntax mib_gauge32 = { MIB_TYPE_GAUGE };
const struct mib_syntax mib_counter32 = { MIB_TYPE_COUNTER32 };
const struct mib_syntax mib_counter64 = { MIB_TYPE_COUNTER64 };
const struct mib_syntax mib_ticks = { MIB_TYPE_TICKS };
const struct mib_syntax mib_octets = { MIB_TYPE_OCTETS };
const struct mib_syntax mib_object_id = { MIB_TYPE_OID };

const struct mib_syntax mib_row_pointer = {
	.type = MIB_TYPE_OID,
	.name = "RowPointer",
	.module = "SNMPv2-TC",
};

const struct mib_syntax mib_display_string = {
	.type = MIB_TYPE_OCTETS,
	.range = "0..255",
	.name = "DisplayString",
	.module = "SNMPv2-TC",
};

const struct mib_syntax mib_date_and_time = {
	.type = MIB_TYPE_OCTETS,
	.range = "8 | 11",
	.name = "DateAndTime",
	.module = "SNMPv2-TC",
};

const struct mib_syntax mib_truth_value = {
	.type = MIB_TYPE_INTEGER,
	.names = "true(1), false(2)",
	.name = "TruthValue",
	.module = "SNMPv2-TC",
};

const struct mib_syntax mib_timestamp = {
	.type = MIB_TYPE_TICKS,
	.name = "TimeStamp",
	.module = "SNMPv2-TC",
};

const struct mib_syntax mib_row_status = {
	.type = MIB_TYPE_INTEGER,
	.names = "active(1), notInService(2), notReady(3), createAndGo(4), "
		 "createAndWait(5), destroy(6)",
	.name = "RowStatus",
	.module = "SNMPv2-TC",
};

const struct mib_syntax mib_storage_type = {
	.type = MIB_TYPE_INTEGER,
	.names =
		"other(1), volatile(2), nonVolatile(3), permanent(4), readOnly(5)",
	.name = "StorageType",
	.module = "SNMPv2-TC",
};

const struct mib_syntax mib_test_and_incr = {
	.type = MIB_TYPE_INTEGER,
	.range = "0..2147483647",
	.name = "TestAndIncr",
	.module = "SNMPv2-TC",
};

const struct mib_syntax mib_admin_string = {
	.type = MIB_TYPE_OCTETS,
	.range = "0..255",
	.name = "SnmpAdminString",
	.module = "SNMP-FRAMEWORK-MIB",
};

const struct mib_syntax mib_ifindex = {
	.type = MIB_TYPE_INTEGER,
	.range = "1..2147483647",
	.name = "InterfaceIndex",
	.module = "IF-MIB",
};

const struct mib_syntax mib_ifindex_or_zero = {
	.type = MIB_TYPE_INTEGER,
	.range = "0..2147483647",
	.name = "InterfaceIndexOrZero",
	.module = "IF-MIB",
};

const struct mib_syntax mib_inet_type = {
	.type = MIB_TYPE_INTEGER,
	.names = "unknown(0), ipv4(1), ipv6(2), ipv4z(3), ipv6z(4), dns(16)",
	.name = "InetAddressType",
	.module = "INET-ADDRESS-MIB",
};

const struct mib_syntax mib_inet_address = {
	.type = MIB_TYPE_OCTETS,
	.range = "0..255",
	.name = "InetAddress",
	.module = "INET-ADDRESS-MIB",
};

const struct mib_syntax mib_inet_port = {
	.type = MIB_TYPE_UNSIGNED,
	.range = "0..65535",
	.name = "InetPortNumber",
	.module = "INET-ADDRESS-MIB",
};

/* Is it this textual convention, refined or not? */
bool mib_syntax_is(const struct mib_syntax *syntax,
		   const struct mib_syntax *convention)
{
	return syntax->name && !strcmp(syntax->name, convention->name);
}

/* Takes "3" or "3..5" off the front of a range. */
static bool next_span(const char **range, int64_t *low, int64_t *high)
{
	char *end;

	*range += strspn(*range, " |");
	*low = strtoll(*range, &end, 10);
	if (end == *range)
		return false;
	*high = *end == '.' ? strtoll(end + 2, &end, 10) : *low;
	*range = end;
	return true;
}

/* Takes "up(1)" off the front of a list of names. */
static bool next_name(const char **names, int64_t *low, int64_t *high)
{
	const char *number = strchr(*names, '(');

	if (!number)
		return false;
	*names = number + 1;
	return next_span(names, low, high);
}

bool mib_range_has(const char *range, int64_t value)
{
	int64_t low, high;

	while (next_span(&range, &low, &high))
		if (value >= low && value <= high)
			return true;
	return false;
}

static const char *range_of(const struct mib_syntax *syntax)
{
	if (syntax->range)
		return syntax->range;
	switch (syntax->type) {
	case MIB_TYPE_INTEGER:
		return "-2147483648..2147483647";
	case MIB_TYPE_OCTETS:
		return "0..65535";
	case MIB_TYPE_OID:
		return "0..128";
	default:
		return "0..4294967295";
	}
}

/* The value is a length for strings, and the number of a bit for BITS. */
bool mib_syntax_allows(const struct mib_syntax *syntax, int64_t value)
{
	const char *names = syntax->names;
	int64_t low, high;

	if (!names)
		return mib_range_has(range_of(syntax), value);
	while (next_name(&names, &low, &high))
		if (value == low)
			return true;
	return false;
}

void mib_syntax_bounds(const struct mib_syntax *syntax, int64_t *min,
		       int64_t *max)
{
	const char *text = syntax->names ?: range_of(syntax);
	int64_t low, high;

	*min = INT64_MAX;
	*max = INT64_MIN;
	while ((syntax->names ? next_name : next_span)(&text, &low, &high)) {
		if (low < *min)
			*min = low;
		if (high > *max)
			*max = high;
	}
}
