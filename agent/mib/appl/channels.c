// SPDX-License-Identifier: GPL-2.0
/* applOpenChannelTable and applPastChannelTable: requests and bytes. */
#include <string.h>

#include "agent/mib/appl/appl.h"

#define OPEN_TIME 4

struct channel_row {
	struct appl_key key;
	bool counted;
	uint64_t opened, closed;
	struct trace_io io[2];
};

static bool offer(const struct appl_walk *walk, const struct channel *channel)
{
	struct channel_row row = { walk->key, channel->counted, channel->opened,
				   channel->closed };

	memcpy(row.io, channel->io, sizeof(row.io));
	return mib_window_add(walk->window, &row);
}

static int fetch_open(const void *from, struct mib_window *window)
{
	struct appl_walk walk = {
		.window = window,
		.wants = WANT_ANY_KIND,
		.needs_tracing = mib_window_column(window) > OPEN_TIME,
		.offer = offer,
	};

	return appl_walk(&walk, from);
}

static int fetch_past(const void *from, struct mib_window *window)
{
	return appl_walk(&(struct appl_walk){ window, true, .offer = offer },
			 from);
}

static bool get_counted(const void *row, const struct mib_column *column,
			struct mib_value *value)
{
	if (!((const struct channel_row *)row)->counted)
		return false;
	if (column->syntax == &mib_date_and_time)
		return appl_get_time(row, column, value);
	if (column->syntax->type != MIB_TYPE_COUNTER64)
		return appl_get_low(row, column, value);
	memcpy(&value->number, (const char *)row + column->field.offset,
	       sizeof(value->number));
	return true;
}

#define FIELD(member) MIB_FIELD(struct channel_row, member)
#define COUNTED(member)                              \
	MIB_READ, FIELD(member), .get = get_counted, \
				 .variation = "Absent where nothing traces."

/* Six columns for one way. In the past table, two have shorter names. */
/* clang-format off */
#define IO_COLUMNS(id, way, prefix, verb, requests_low, bytes_name, bytes_low,	\
		   wide, narrow, fast_group, word)				\
	{ id, prefix verb "Requests", wide, COUNTED(io[way].requests),		\
	  .units = word " requests", .groups = MIB_BIT(fast_group),		\
	  .descr = "System calls that " word " and have returned, whether "	\
		   "they worked or not." },					\
	{ id + 1, prefix requests_low, narrow, COUNTED(io[way].requests),	\
	  .units = word " requests", .descr = "The same, modulo 2^32." },	\
	{ id + 2, prefix verb "Failures", narrow, COUNTED(io[way].failures),	\
	  .units = "failed " word " requests",					\
	  .descr = "Those that gave an error, be it only EAGAIN." },		\
	{ id + 3, prefix bytes_name, wide, COUNTED(io[way].bytes),		\
	  .units = "bytes", .groups = MIB_BIT(fast_group),			\
	  .descr = "What the others moved." },					\
	{ id + 4, prefix bytes_low, narrow, COUNTED(io[way].bytes),		\
	  .units = "bytes", .descr = "The same, modulo 2^32." },		\
	{ id + 5, prefix "Last" verb "Time", &mib_date_and_time,		\
	  COUNTED(io[way].last), .defval = APPL_NEVER,				\
	  .descr = "When the last such call returned, or zeros." }
/* clang-format on */

static const struct mib_column open_columns[] = {
	APPL_OPEN_INDEX(1),
	{ OPEN_TIME, "applOpenChannelOpenTime", &mib_timestamp, MIB_READ,
	  FIELD(opened),
	  .descr = "When it was opened, or if that went unseen, when it was "
		   "found. Its counters start then." },
	IO_COLUMNS(5, TRACE_READ, "applOpenChannel", "Read", "ReadRequestsLow",
		   "BytesRead", "BytesReadLow", &mib_counter64, &mib_counter32,
		   APPL_FAST_MONITOR, "read"),
	IO_COLUMNS(11, TRACE_WRITE, "applOpenChannel", "Write",
		   "WriteRequestsLow", "BytesWritten", "BytesWrittenLow",
		   &mib_counter64, &mib_counter32, APPL_FAST_MONITOR, "write"),
	{}
};

const struct mib_table appl_open_channel_table = {
	.name = "applOpenChannel",
	.parent = "applChannelGroup",
	.id = 1,
	.columns = open_columns,
	.row_size = sizeof(struct channel_row),
	.fetch = fetch_open,
	.groups = MIB_BIT(APPL_MONITOR),
	.descr = "Each descriptor of each watched process. A duplicate is a "
		 "channel of its own.",
};

static const struct mib_column past_columns[] = {
	APPL_PAST_INDEX(1),
	{ 2, "applPastChannelOpenTime", &mib_date_and_time, MIB_READ,
	  FIELD(opened), .get = appl_get_time,
	  .descr = "When it was opened, or first found open." },
	{ 3, "applPastChannelCloseTime", &mib_date_and_time, MIB_READ,
	  FIELD(closed), .get = appl_get_time,
	  .descr = "When it was closed, or without tracing, found closed." },
	IO_COLUMNS(4, TRACE_READ, "applPastChannel", "Read", "ReadReqsLow",
		   "BytesRead", "BytesReadLow", &appl_unsigned64, &mib_uint32,
		   APPL_FAST_HISTORY, "read"),
	IO_COLUMNS(10, TRACE_WRITE, "applPastChannel", "Write", "WriteReqsLow",
		   "BytesWritten", "BytesWritLow", &appl_unsigned64,
		   &mib_uint32, APPL_FAST_HISTORY, "write"),
	{}
};

const struct mib_table appl_past_channel_table = {
	.name = "applPastChannel",
	.parent = "applPastChannelGroup",
	.id = 2,
	.columns = past_columns,
	.row_size = sizeof(struct channel_row),
	.fetch = fetch_past,
	.groups = MIB_BIT(APPL_HISTORY),
	.descr = "Closed channels, once under their process, with which they "
		 "go, and once under its service, where they outlast it.",
};
