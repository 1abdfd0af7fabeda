// SPDX-License-Identifier: GPL-2.0
/*
 * flowColumnActivityTable, for readers of RFC 2064's day. Each flow has a row,
 * whose value lists one attribute of that flow and of those behind it.
 */
#include <stdlib.h>
#include <string.h>

#include "agent/lib/dict.h"
#include "agent/mib/meter/meter.h"

#define DATA_MAX 1000
#define INDEX_LEN 2
#define PAIRS_MAX (DATA_MAX / (INDEX_LEN + 1))

struct activity {
	uint32_t attribute, mark, index;
	uint16_t len;
	uint8_t data[DATA_MAX];
};

/* A flow's index and its value, as they are sent. */
struct pair {
	uint8_t octets[INDEX_LEN + 1 + LER_OPERAND_LEN_MAX];
	uint8_t len;
};

struct column {
	const struct rtfm_attr *attr;
	struct meter_flow row;
	struct pair *pairs;
	size_t count, room;
};

static void put_number(struct pair *pair, uint64_t number, size_t len)
{
	while (len--)
		pair->octets[pair->len++] = number >> 8 * len;
}

static int add_pair(const struct ler_flow_row *flow, void *data)
{
	struct column *column = data;
	struct package_value value;
	struct pair pair = {};

	if (flow->index > UINT16_MAX)
		return 0;
	memcpy(&column->row.flow, flow, ler_flow_size(flow));
	meter_flow_value(&column->row, column->attr, &value);

	put_number(&pair, flow->index, INDEX_LEN);
	if (value.tag == BER_OCTETS) {
		size_t len =
			rtfm_text_len(value.string.octets, value.string.len);

		put_number(&pair, len, 1);
		memcpy(pair.octets + pair.len, value.string.octets, len);
		pair.len += len;
	} else {
		put_number(&pair, value.number, column->attr->bits > 8 ? 4 : 1);
	}

	if (!ler_array_reserve(&column->pairs, &column->room, column->count + 1,
			       sizeof(pair)))
		return -ENOMEM;
	column->pairs[column->count++] = pair;
	return 0;
}

static int compare_pairs(const void *a, const void *b)
{
	return memcmp(a, b, INDEX_LEN);
}

/* This table has no rule set in its index, so their flows are merged. */
static int read_column(struct column *column, const struct activity *from,
		       unsigned int wanted)
{
	struct ler_flow_dump dump = {
		.index = from->index,
		.since = mib_ticks_to_time(from->mark),
		.limit = wanted,
		.flow = add_pair,
		.data = column,
	};
	uint8_t ids[LER_RULESET_ID_MAX];
	int count = meter_rulesets_with_flows(1, ids);
	int ret = count < 0 ? count : 0;

	for (int i = 0; i < count && !ret; i++) {
		dump.ruleset = ids[i];
		ret = meter_flow_dump(&dump);
	}
	if (column->count)
		qsort(column->pairs, column->count, sizeof(*column->pairs),
		      compare_pairs);
	return ret;
}

/* An index of 0 follows the last flow of all. */
static void fill(struct activity *row, const struct pair *pair,
		 const struct pair *end)
{
	row->index = rtfm_number(pair->octets, INDEX_LEN);
	for (row->len = 0; pair < end; pair++) {
		if (row->len + pair->len + INDEX_LEN > DATA_MAX)
			return;
		memcpy(row->data + row->len, pair->octets, pair->len);
		row->len += pair->len;
	}
	memset(row->data + row->len, 0, INDEX_LEN);
	row->len += INDEX_LEN;
}

static int fetch_activity(const void *from, struct mib_window *window)
{
	struct activity row = *(const struct activity *)from;
	struct column column = { rtfm_attr(row.attribute),
				 .row.mark = row.mark };
	int ret =
		read_column(&column, &row, mib_window_size(window) + PAIRS_MAX);

	for (size_t i = 0; !ret && i < column.count; i++) {
		fill(&row, column.pairs + i, column.pairs + column.count);
		if (!mib_window_add(window, &row))
			break;
	}
	free(column.pairs);
	return ret;
}

static const struct mib_syntax attribute_number = {
	.type = MIB_TYPE_INTEGER,
	.names =
		"flowIndex(1), flowStatus(2), flowTimeMark(3), "
		"sourceInterface(4), sourceAdjacentType(5), "
		"sourceAdjacentAddress(6), sourceAdjacentMask(7), "
		"sourcePeerType(8), sourcePeerAddress(9), sourcePeerMask(10), "
		"sourceTransType(11), sourceTransAddress(12), "
		"sourceTransMask(13), destInterface(14), destAdjacentType(15), "
		"destAdjacentAddress(16), destAdjacentMask(17), "
		"destPeerType(18), destPeerAddress(19), destPeerMask(20), "
		"destTransType(21), destTransAddress(22), destTransMask(23), "
		"pduScale(24), octetScale(25), ruleSet(26), toOctets(27), "
		"toPDUs(28), fromOctets(29), fromPDUs(30), firstTime(31), "
		"lastActiveTime(32), sourceSubscriberID(33), "
		"destSubscriberID(34), sessionID(35), sourceClass(36), "
		"destClass(37), flowClass(38), sourceKind(39), destKind(40), "
		"flowKind(41)",
	.name = "FlowAttributeNumber",
	.descr = "An attribute of a flow.",
};

#define KEY(member)                            \
	MIB_INDEX | MIB_READ | MIB_DEPRECATED, \
		MIB_FIELD(struct activity, member)

static const struct mib_column columns[] = {
	{ 1, "flowColumnActivityAttribute", &attribute_number, KEY(attribute),
	  .descr =
		  "The attribute to list. GETNEXT stays with the one that it names." },
	{ 2, "flowColumnActivityTime", &meter_time_filter, KEY(mark),
	  .descr = "As flowDataTimeMark." },
	{ 3, "flowColumnActivityIndex", METER_INDEX, KEY(index),
	  .descr = "The first flow of the list." },
	{ 4, "flowColumnActivityData", MIB_OCTETS("3..1000"),
	  MIB_READ | MIB_DEPRECATED, MIB_BYTES(struct activity, data, len),
	  .descr =
		  "For as many flows as fit, two octets of index and then the value: one octet for a small number, four for any other, or a length and a string without its trailing zeros. An index of 0 follows the last flow of the table.",
	  .variation =
		  "The format has no room for flows with an index above 65535, or for the upper half of a counter." },
	{}
};

const struct mib_table meter_activity_table = {
	.name = "flowColumnActivity",
	.parent = "flowData",
	.id = 2,
	.columns = columns,
	.row_size = sizeof(struct activity),
	.fetch = fetch_activity,
	.descr = "One attribute of many flows, of all rule sets, in one value.",
	.groups = MIB_BIT(METER_ACTIVITY_GROUP),
};
