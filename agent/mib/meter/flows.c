// SPDX-License-Identifier: GPL-2.0
/*
 * flowDataTable, indexed by rule set, time mark and flow.
 *
 * A flow is there under every mark up to its last activity. As RFC 4502
 * suggests, GETNEXT never raises the mark: it finishes the rule set under the
 * mark that it was given, and takes later rule sets under 0.
 */
#include <string.h>

#include "agent/mib/meter/meter.h"

#define STATUS_COLUMN 3

enum flow_status {
	FLOW_INACTIVE = 1,
	FLOW_CURRENT
};

static bool number(struct package_value *value, uint8_t tag, uint64_t n)
{
	value->tag = tag;
	value->number = n;
	return true;
}

/* The attribute that rules must save for a flow to have @attr, or 0. */
static unsigned int key_of(const struct rtfm_attr *attr)
{
	if (attr->flags & RTFM_IS_MASK)
		return attr->number - 1;
	return attr->flags & RTFM_IN_RULE ? attr->number : 0;
}

static bool key_value(const struct ler_flow_row *flow,
		      const struct rtfm_attr *attr, struct package_value *value)
{
	const struct rtfm_attr *saved = rtfm_attr(key_of(attr));
	const struct ler_flow_key *key = ler_flow_key(flow, saved->number);
	const uint8_t *octets;

	if (!rtfm_attr_is_number(saved) || saved->syntax == RTFM_PORT)
		value->tag = BER_OCTETS;
	else if (saved->number == LER_RTFM_FTN || saved->number == LER_RTFM_LSP)
		value->tag = BER_GAUGE;
	else
		value->tag = BER_INTEGER;
	if (!key)
		return false;

	octets = attr == saved ? key->value : key->mask;
	if (value->tag != BER_OCTETS)
		return number(value, value->tag, rtfm_number(octets, key->len));
	memcpy(value->string.octets, octets, key->len);
	value->string.len = key->len;
	if (saved->syntax == RTFM_TEXT ||
	    saved->number == LER_RTFM_SESSION_ID) {
		size_t len = rtfm_text_len(octets, key->len);

		/* The MIB's identifiers have at least four octets. */
		value->string.len = len && len < 4 ? 4 : len;
	}
	return true;
}

bool meter_flow_value(const struct meter_flow *row,
		      const struct rtfm_attr *attr, struct package_value *value)
{
	const struct ler_flow_counts *total = &row->flow.total;

	*value = (struct package_value){};
	switch (attr->number) {
	case RTFM_FLOW_INDEX:
		return number(value, BER_INTEGER, row->flow.index);
	case RTFM_FLOW_STATUS:
		return number(value, BER_INTEGER,
			      row->flow.idle ? FLOW_INACTIVE : FLOW_CURRENT);
	case RTFM_FLOW_TIME_MARK:
		return number(value, BER_TICKS, row->mark);
	case RTFM_PDU_SCALE:
	case RTFM_OCTET_SCALE:
		return number(value, BER_INTEGER, 0);
	case RTFM_RULE_SET:
		return number(value, BER_INTEGER, row->flow.ruleset);
	case RTFM_TO_OCTETS:
		return number(value, BER_COUNTER64, total->to_octets);
	case RTFM_TO_PDUS:
		return number(value, BER_COUNTER64, total->to_packets);
	case RTFM_FROM_OCTETS:
		return number(value, BER_COUNTER64, total->from_octets);
	case RTFM_FROM_PDUS:
		return number(value, BER_COUNTER64, total->from_packets);
	case RTFM_FIRST_TIME:
		return number(value, BER_TICKS,
			      mib_time_to_ticks(total->first_time));
	case RTFM_LAST_ACTIVE_TIME:
		return number(value, BER_TICKS,
			      mib_time_to_ticks(total->last_time));
	default:
		return key_value(&row->flow, attr, value);
	}
}

int meter_flow_get(void *data)
{
	struct meter_flow *row = data;
	int ret = kernel_get(&ler_flow_type, &row->flow);

	if (!ret && row->flow.total.last_time < mib_ticks_to_time(row->mark))
		return -ENOENT;
	return ret;
}

int meter_flow_dump(const struct ler_flow_dump *dump)
{
	struct ler_client *client = kernel_client();

	return client ? ler_flow_dump(client, dump, NULL) : -ENODEV;
}

struct listing {
	uint8_t *ids;
	int count;
};

static bool list_ruleset(const void *row, void *data)
{
	const struct ler_ruleset_row *set = row;
	struct listing *listing = data;

	if (set->flows)
		listing->ids[listing->count++] = set->id;
	return true;
}

int meter_rulesets_with_flows(uint32_t first, uint8_t ids[LER_RULESET_ID_MAX])
{
	struct ler_ruleset_row from = { .id = first };
	struct listing listing = { ids };

	if (first > LER_RULESET_ID_MAX)
		return 0;
	return kernel_scan(&ler_ruleset_type, &from, LER_RULESET_ID_MAX, list_ruleset, &listing) ?:
		       listing.count;
}

struct fetch {
	struct mib_window *window;
	unsigned int wanted;
	struct meter_flow row;
};

static int offer(const struct ler_flow_row *flow, void *data)
{
	struct fetch *fetch = data;

	memcpy(&fetch->row.flow, flow, ler_flow_size(flow));
	mib_window_add(fetch->window, &fetch->row);
	fetch->wanted--;
	return 0;
}

int meter_flow_fetch(const struct meter_flow *from, unsigned int attribute,
		     bool nonzero, struct mib_window *window)
{
	struct fetch fetch = { window, mib_window_size(window), *from };
	struct ler_flow_dump dump = {
		.ruleset = from->flow.ruleset,
		.index = from->flow.index,
		.since = mib_ticks_to_time(from->mark),
		.attribute = attribute,
		.nonzero = nonzero,
		.limit = fetch.wanted,
		.flow = offer,
		.data = &fetch,
	};
	uint8_t later[LER_RULESET_ID_MAX];
	int count, ret = meter_flow_dump(&dump);

	if (ret || !fetch.wanted)
		return ret;
	count = meter_rulesets_with_flows(dump.ruleset + 1, later);
	if (count < 0)
		return count;

	fetch.row.mark = 0;
	dump.since = 0;
	dump.index = 0;
	for (int i = 0; i < count && fetch.wanted && !ret; i++) {
		dump.ruleset = later[i];
		dump.limit = fetch.wanted;
		ret = meter_flow_dump(&dump);
	}
	return ret;
}

/* Attributes are numbered as their columns, but for two that changed places. */
static const struct rtfm_attr *attr_of(uint32_t column)
{
	return rtfm_attr(column == STATUS_COLUMN ? RTFM_FLOW_STATUS : column);
}

static bool get_attribute(const void *row, const struct mib_column *column,
			  struct mib_value *value)
{
	struct package_value found;

	if (!meter_flow_value(row, attr_of(column->id), &found))
		return false;
	value->number = found.number;
	mib_value_set_octets(value, found.string.octets, found.string.len);
	return true;
}

/* For a syntax that has no place for 0 or an empty string. */
static bool get_if_set(const void *row, const struct mib_column *column,
		       struct mib_value *value)
{
	return get_attribute(row, column, value) &&
	       (value->number || value->len);
}

static const struct mib_syntax peer_type = {
	.type = MIB_TYPE_INTEGER,
	.names =
		"ipv4(1), ipv6(2), nsap(3), ipx(11), appletalk(12), decnet(13)",
	.name = "PeerType",
	.descr = "An address family number. A frame that is not IP has 6.",
};

static const struct mib_syntax peer_address = {
	.type = MIB_TYPE_OCTETS,
	.range = "3..20",
	.name = "PeerAddress",
	.descr = "A network address: 4 octets for IPv4 and 16 for IPv6.",
};

static const struct mib_syntax adjacent_type = {
	.type = MIB_TYPE_INTEGER,
	.names = "ip(1), nsap(3), ethernet(7), tokenring(9), ipx(11), "
		 "appletalk(12), decnet(13), fddi(15)",
	.name = "AdjacentType",
	.descr = "The kind of link that an AdjacentAddress is on.",
};

static const struct mib_syntax adjacent_address = {
	.type = MIB_TYPE_OCTETS,
	.range = "3..20",
	.name = "AdjacentAddress",
	.descr = "A link address: 6 octets on Ethernet.",
};

static const struct mib_syntax transport_type = {
	.type = MIB_TYPE_INTEGER,
	.range = "1..255",
	.name = "TransportType",
	.descr = "An IP protocol number.",
};

static const struct mib_syntax transport_address = {
	.type = MIB_TYPE_OCTETS,
	.range = "2",
	.name = "TransportAddress",
	.descr = "A port in network order.",
};

/* clang-format off */
#define FLOW(member) MIB_FIELD(struct meter_flow, member)
#define COLUMN(getter, id, name, syntax, text, ...) \
	{ id, "flowData" name, syntax, MIB_READ, .get = (getter), .descr = text, __VA_ARGS__ }
#define VALUE(...) COLUMN(get_attribute, __VA_ARGS__)
#define IF_SET(...) COLUMN(get_if_set, __VA_ARGS__)
#define END(id, End, end) \
	VALUE(id, End "Interface", &mib_int32, \
	      "The ifIndex towards the " end ", or 0 if there is none."), \
	IF_SET((id) + 1, End "AdjacentType", &adjacent_type, \
	       "The kind of link towards the " end "."), \
	VALUE((id) + 2, End "AdjacentAddress", &adjacent_address, \
	      "The link address towards the " end "."), \
	VALUE((id) + 3, End "AdjacentMask", &adjacent_address, \
	      "The bits of that link address that the rules saved."), \
	IF_SET((id) + 4, End "PeerType", &peer_type, \
	       "The address family of the " end ".", \
	       .variation = "A frame that is not IP has 6, the address family " \
			    "of IEEE 802, which the enumeration does not name."), \
	VALUE((id) + 5, End "PeerAddress", &peer_address, \
	      "The network address of the " end "."), \
	VALUE((id) + 6, End "PeerMask", &peer_address, \
	      "The bits of that network address that the rules saved."), \
	IF_SET((id) + 7, End "TransType", &transport_type, \
	       "The protocol at the " end "."), \
	VALUE((id) + 8, End "TransAddress", &transport_address, \
	      "The port at the " end "."), \
	VALUE((id) + 9, End "TransMask", &transport_address, \
	      "The bits of that port that the rules saved.")
#define SCALE(id, name) \
	VALUE(id, name, MIB_INT32("0..255"), "Always 0: the counters are not shifted.", \
	      .groups = MIB_BIT(METER_OLD_SCALE_GROUP) | MIB_BIT(METER_SCALE_GROUP))
#define IDENTIFIER(id, name, size, text) \
	IF_SET(id, name, MIB_OCTETS(size), text, .groups = MIB_BIT(METER_SUBSCRIBER_GROUP))
#define COMPUTED(id, name, what) \
	IF_SET(id, name, MIB_INT32("1..255"), "The " what " that the rules chose.")
/* clang-format on */

static const struct mib_column columns[] = {
	{ 26, "flowDataRuleSet", MIB_INT32("1..255"), MIB_INDEX,
	  FLOW(flow.ruleset), .descr = "The rule set that made the flow." },
	{ 2, "flowDataTimeMark", &meter_time_filter, MIB_INDEX, FLOW(mark),
	  .descr =
		  "Leaves out flows that were last active before this sysUpTime. A walk keeps to one mark in each rule set." },
	{ 1, "flowDataIndex", METER_INDEX, MIB_INDEX, FLOW(flow.index),
	  .descr =
		  "The flow's place in the table. Once the flow is recovered, another may take it." },
	{ STATUS_COLUMN, "flowDataStatus", MIB_ENUM("inactive(1), current(2)"),
	  MIB_READ | MIB_DEPRECATED, .get = get_attribute,
	  .descr =
		  "inactive if the flow is idle and only waits for its readers." },
	END(4, "Source", "source"),
	END(14, "Dest", "destination"),
	SCALE(24, "PDUScale"),
	SCALE(25, "OctetScale"),
	VALUE(27, "ToOctets", &mib_counter64,
	      "IP octets that the source sent."),
	VALUE(28, "ToPDUs", &mib_counter64, "Packets that the source sent."),
	VALUE(29, "FromOctets", &mib_counter64,
	      "IP octets that the destination sent."),
	VALUE(30, "FromPDUs", &mib_counter64,
	      "Packets that the destination sent."),
	VALUE(31, "FirstTime", &mib_timestamp, "When the first packet came."),
	VALUE(32, "LastActiveTime", &mib_timestamp,
	      "When the latest packet came."),
	IDENTIFIER(
		33, "SourceSubscriberID", "4..20",
		"The source's name in the meter's table of subscribers, padded with zeros to four octets."),
	IDENTIFIER(
		34, "DestSubscriberID", "4..20",
		"The destination's name in the meter's table of subscribers, padded with zeros to four octets."),
	IDENTIFIER(35, "SessionID", "4..10",
		   "The session that the rules chose."),
	COMPUTED(36, "SourceClass", "source's class"),
	COMPUTED(37, "DestClass", "destination's class"),
	COMPUTED(38, "Class", "flow's class"),
	COMPUTED(39, "SourceKind", "source's kind"),
	COMPUTED(40, "DestKind", "destination's kind"),
	COMPUTED(41, "Kind", "flow's kind"),
	{}
};

/* The kernel passes over flows that lack the column far faster than we could. */
static int fetch_flows(const void *from, struct mib_window *window)
{
	const struct mib_column *column = columns;
	uint32_t id = mib_window_column(window);
	unsigned int key = key_of(attr_of(id));
	int ret;

	while (column->name && column->id != id)
		column++;
	ret = meter_flow_fetch(from, key, column->get == get_if_set, window);
	/* After an upgrade the old module runs on, and cannot be asked that. */
	return ret == -EINVAL ? meter_flow_fetch(from, key, false, window) :
				ret;
}

const struct mib_table meter_flow_table = {
	.name = "flowData",
	.parent = "flowData",
	.id = 1,
	.columns = columns,
	.row_size = sizeof(struct meter_flow),
	.fetch = fetch_flows,
	.get = meter_flow_get,
	.descr =
		"The flows. Of the attributes that tell flows apart, a row has only those that its rules saved.",
	.groups = MIB_BIT(METER_FLOW_GROUP),
};
