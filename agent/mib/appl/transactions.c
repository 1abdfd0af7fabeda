// SPDX-License-Identifier: GPL-2.0
/* Transaction streams, their flows and their kinds, open and past. */
#include <string.h>

#include "agent/mib/appl/appl.h"
#include "agent/monitor/appl/clock.h"

struct stream_row {
	struct appl_key key;
	char descr[TEXT_SIZE], unit[TEXT_SIZE];
	/* By the direction of the request. */
	uint64_t requests[2], waited_ms[2], responding_ms[2];
};

struct tally_row {
	struct appl_key key;
	uint32_t direction, type;
	char kind[LER_KIND_LEN_MAX];
	uint8_t kind_len;
	struct ler_tally tally;
};

static bool offer_stream(const struct appl_walk *walk,
			 const struct channel *channel)
{
	const struct ler_stream *stream = channel->stream;
	struct stream_row row = { walk->key };

	if (!stream)
		return true;
	format_text(row.descr, sizeof(row.descr), stream->descr,
		    strnlen(stream->descr, sizeof(stream->descr)));
	memcpy(row.unit, stream->unit, sizeof(stream->unit));
	for (int way = LER_SENT; way <= LER_RECEIVED; way++) {
		row.requests[way] = stream->flows[way][0].messages;
		row.waited_ms[way] = stream->waited[way] / LER_NS_PER_MS;
		row.responding_ms[way] =
			stream->responding[way] / LER_NS_PER_MS;
	}
	return mib_window_add(walk->window, &row);
}

static bool offer_flows(const struct appl_walk *walk,
			const struct channel *channel)
{
	for (int i = 0; channel->stream && i < 4; i++) {
		struct tally_row row = {
			.key = walk->key,
			.direction = 1 + i / 2,
			.type = 1 + i % 2,
			.tally = channel->stream->flows[i / 2][i % 2],
		};

		if (!mib_window_add(walk->window, &row))
			return false;
	}
	return true;
}

/* The kinds are in no order, so each has to be offered. */
static bool offer_kinds(const struct appl_walk *walk,
			const struct channel *channel)
{
	const struct ler_stream *stream = channel->stream;
	bool more = true;

	for (uint32_t i = 0; stream && i < stream->kind_count; i++) {
		const struct ler_kind *kind = &stream->kinds[i];
		struct tally_row row = {
			.key = walk->key,
			.direction = 1 + kind->direction,
			.type = 1 + kind->response,
			.kind_len = strnlen(kind->name, sizeof(kind->name)),
			.tally = kind->tally,
		};

		memcpy(row.kind, kind->name, sizeof(row.kind));
		more &= mib_window_add(walk->window, &row);
	}
	return more;
}

#define FETCH(name, is_past, offer_rows)                               \
	static int name(const void *from, struct mib_window *window)   \
	{                                                              \
		struct appl_walk walk = { window, is_past,             \
					  WANT_ANY_KIND | WANT_STREAM, \
					  .offer = offer_rows };       \
                                                                       \
		return appl_walk(&walk, from);                         \
	}

/* clang-format off */
FETCH(fetch_open_streams, false, offer_stream)
FETCH(fetch_past_streams, true, offer_stream)
FETCH(fetch_open_flows, false, offer_flows)
FETCH(fetch_past_flows, true, offer_flows)
FETCH(fetch_open_kinds, false, offer_kinds)
FETCH(fetch_past_kinds, true, offer_kinds)

/* What differs between an open table and its past one. */
#define OPEN_WIDE &mib_counter64, MIB_READ, .groups = MIB_BIT(APPL_FAST_TRANSACT)
#define OPEN_NARROW &mib_counter32, MIB_READ, .get = appl_get_low
#define PAST_WIDE &appl_unsigned64, MIB_READ, .groups = MIB_BIT(APPL_FAST_TRANS_HISTORY)
#define PAST_NARROW &mib_uint32, MIB_READ, .get = appl_get_low

#define TOTAL_COLUMNS(id, name, age, type, member, unit, text)			\
	{ id, name, age##_WIDE, MIB_FIELD(type, member), .units = unit,		\
	  .descr = text },							\
	{ id + 1, name "Low", age##_NARROW, MIB_FIELD(type, member),		\
	  .units = unit, .descr = "The same, modulo 2^32." }

#define ROLE_COLUMNS(id, prefix, role, brief, age, way, verb)			\
	TOTAL_COLUMNS(id, prefix role, age, struct stream_row, requests[way],	\
		      "transactions", "Requests that the program " verb "."),	\
	{ id + 2, prefix brief "CumTimes", age##_NARROW,			\
	  MIB_FIELD(struct stream_row, waited_ms[way]), .units = "milliseconds",\
	  .descr = "How long those waited for a first response, in all." },	\
	{ id + 3, prefix brief "RspTimes", age##_NARROW,			\
	  MIB_FIELD(struct stream_row, responding_ms[way]),			\
	  .units = "milliseconds",						\
	  .descr = "How long any further responses took, in all." }

#define STREAM_COLUMNS(prefix, age)						\
	{ 1, prefix "Descr", &mib_admin_string, MIB_READ,			\
	  MIB_STRING(struct stream_row, descr), .defval = APPL_EMPTY,		\
	  .descr = "What the program calls the stream." },			\
	{ 2, prefix "UnitOfWork", &mib_admin_string, MIB_READ,			\
	  MIB_STRING(struct stream_row, unit), .defval = APPL_EMPTY,		\
	  .descr = "What it calls one transaction." },				\
	ROLE_COLUMNS(3, prefix, "Invokes", "Inv", age, LER_SENT, "sent"),	\
	ROLE_COLUMNS(7, prefix, "Performs", "Prf", age, LER_RECEIVED, "received")

#define FLOW_INDEX(prefix, defines)						\
	{ 1 * (defines), prefix "Direction", MIB_ENUM("transmit(1), receive(2)"),\
	  MIB_INDEX, MIB_FIELD(struct tally_row, direction),			\
	  .descr = "Which way the messages go, seen from the program." },	\
	{ 2 * (defines), prefix "ReqRsp", MIB_ENUM("request(1), response(2)"),	\
	  MIB_INDEX, MIB_FIELD(struct tally_row, type),				\
	  .descr = "Whether they ask or answer." }

#define KIND_INDEX(name)							\
	{ 1, name, &kind_syntax, MIB_INDEX,					\
	  MIB_BYTES(struct tally_row, kind, kind_len),				\
	  .descr = "What the program calls such messages." }

#define TALLY_COLUMNS(id, prefix, age)						\
	TOTAL_COLUMNS(id, prefix "Trans", age, struct tally_row,		\
		      tally.messages, "transactions", "How many messages."),	\
	TOTAL_COLUMNS(id + 2, prefix "Bytes", age, struct tally_row,		\
		      tally.bytes, "bytes", "Their length, with headers."),	\
	{ id + 4, prefix "Time", &mib_date_and_time, MIB_READ,			\
	  MIB_FIELD(struct tally_row, tally.last), .get = appl_get_time,	\
	  .defval = APPL_NEVER, .descr = "When the last one was, or zeros." }
/* clang-format on */

static const struct mib_syntax kind_syntax = {
	.type = MIB_TYPE_OCTETS,
	.range = "1..32",
	.name = "SnmpAdminString",
	.module = "SNMP-FRAMEWORK-MIB",
	.refined = true,
};

static const struct mib_column open_stream_columns[] = {
	APPL_OPEN_INDEX(0),
	STREAM_COLUMNS("applTransactStream", OPEN),
	{},
};

const struct mib_table appl_open_stream_table = {
	.name = "applTransactionStream",
	.parent = "applChannelGroup",
	.id = 4,
	.columns = open_stream_columns,
	.row_size = sizeof(struct stream_row),
	.fetch = fetch_open_streams,
	.groups = MIB_BIT(APPL_TRANSACT),
	.descr = "The open channels on which a program counts transactions.",
};

static const struct mib_column open_flow_columns[] = {
	APPL_OPEN_INDEX(0),
	FLOW_INDEX("applTransactFlow", 1),
	TALLY_COLUMNS(3, "applTransactFlow", OPEN),
	{},
};

const struct mib_table appl_open_flow_table = {
	.name = "applTransactFlow",
	.parent = "applChannelGroup",
	.id = 5,
	.columns = open_flow_columns,
	.row_size = sizeof(struct tally_row),
	.fetch = fetch_open_flows,
	.groups = MIB_BIT(APPL_TRANSACT),
	.descr = "Four rows a stream: requests and responses, each way.",
};

static const struct mib_column open_kind_columns[] = {
	APPL_OPEN_INDEX(0),
	FLOW_INDEX("applTransactFlow", 0),
	KIND_INDEX("applTransactKind"),
	TALLY_COLUMNS(2, "applTransactKind", OPEN),
	{},
};

const struct mib_table appl_open_kind_table = {
	.name = "applTransactKind",
	.parent = "applChannelGroup",
	.id = 6,
	.columns = open_kind_columns,
	.row_size = sizeof(struct tally_row),
	.fetch = fetch_open_kinds,
	.groups = MIB_BIT(APPL_TRANSACT),
	.descr =
		"The messages of a flow, by kind. A stream has up to 112 rows.",
};

static const struct mib_column past_stream_columns[] = {
	APPL_PAST_INDEX(0),
	STREAM_COLUMNS("applPastTransStream", PAST),
	{},
};

const struct mib_table appl_past_stream_table = {
	.name = "applPastTransStream",
	.parent = "applPastChannelGroup",
	.id = 5,
	.columns = past_stream_columns,
	.row_size = sizeof(struct stream_row),
	.fetch = fetch_past_streams,
	.groups = MIB_BIT(APPL_TRANS_HISTORY),
	.descr = "Closed channels on which a program counted transactions.",
};

static const struct mib_column past_flow_columns[] = {
	APPL_PAST_INDEX(0),
	FLOW_INDEX("applPastTransFlow", 1),
	TALLY_COLUMNS(3, "applPastTransFlow", PAST),
	{},
};

const struct mib_table appl_past_flow_table = {
	.name = "applPastTransFlow",
	.parent = "applPastChannelGroup",
	.id = 6,
	.columns = past_flow_columns,
	.row_size = sizeof(struct tally_row),
	.fetch = fetch_past_flows,
	.groups = MIB_BIT(APPL_TRANS_HISTORY),
	.descr = "The four flows of each closed stream.",
};

static const struct mib_column past_kind_columns[] = {
	APPL_PAST_INDEX(0),
	FLOW_INDEX("applPastTransFlow", 0),
	KIND_INDEX("applPastTransKind"),
	TALLY_COLUMNS(2, "applPastTransKind", PAST),
	{},
};

const struct mib_table appl_past_kind_table = {
	.name = "applPastTransKind",
	.parent = "applPastChannelGroup",
	.id = 7,
	.columns = past_kind_columns,
	.row_size = sizeof(struct tally_row),
	.fetch = fetch_past_kinds,
	.groups = MIB_BIT(APPL_TRANS_HISTORY),
	.descr = "The messages of those flows, by kind.",
};
