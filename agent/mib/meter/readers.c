// SPDX-License-Identifier: GPL-2.0
/* flowReaderInfoTable. */
#include "agent/mib/meter/meter.h"

enum reader_column {
	READER_LAST_TIME = 4,
	READER_RULESET = 7,
};

struct reader {
	struct ler_reader_row reader;
	uint8_t status;
};

static bool offer(const void *row, void *window)
{
	const struct ler_reader_row *reader = row;
	struct reader entry = { *reader, meter_status(reader->disabled) };

	return mib_window_add(window, &entry);
}

static int fetch(const void *from, struct mib_window *window)
{
	const struct reader *row = from;

	return kernel_scan(&ler_reader_type, &row->reader,
			   mib_window_size(window), offer, window);
}

static int write_reader(const struct mib_change *change)
{
	const struct reader *row = change->row ?: change->old;
	struct ler_reader_row reader = row->reader;
	int error = MIB_OK;

	if (change->row && !change->undoing &&
	    change->given & MIB_BIT(READER_LAST_TIME))
		error = meter_collect(reader.id);
	/* A collection is no change of the configuration. */
	if (error || change->given == MIB_BIT(READER_LAST_TIME))
		return error;
	reader.disabled = row->status != MIB_ACTIVE;
	return meter_write(change, &ler_reader_type, &reader);
}

#define READER(member) MIB_FIELD(struct reader, member)

static const struct mib_column columns[] = {
	{ 1, "flowReaderIndex", METER_INDEX, MIB_INDEX, READER(reader.id),
	  .descr = "The number of the reader." },
	{ 2, "flowReaderTimeout", &mib_int32, MIB_WRITE | MIB_LIVE,
	  READER(reader.timeout), .accepts = METER_NOT_NEGATIVE,
	  .descr =
		  "After so many seconds without a collection the row is deleted. 0 means never." },
	{ 3, "flowReaderOwner", &meter_owner, MIB_WRITE,
	  MIB_BYTES(struct reader, reader.owner.octets, reader.owner.len),
	  .descr = "Who the reader is." },
	{ READER_LAST_TIME, "flowReaderLastTime", &mib_timestamp,
	  MIB_WRITE | MIB_LIVE, READER(reader.last_time),
	  .descr =
		  "When the latest collection began. Writing any value begins the next, and tells the meter that the one before is complete." },
	{ 5, "flowReaderPreviousTime", &mib_timestamp, MIB_READ,
	  READER(reader.previous_time),
	  .descr =
		  "When the collection before that began. The reader no longer holds flows that have been quiet since." },
	{ 6, "flowReaderStatus", &mib_row_status, MIB_WRITE, READER(status),
	  .descr =
		  "Only an active row holds flows. Its timeout and flowReaderLastTime can be written meanwhile." },
	{ READER_RULESET, "flowReaderRuleSet", METER_INDEX,
	  MIB_WRITE | MIB_REQUIRED, READER(reader.ruleset), .accepts = "1..255",
	  .descr =
		  "The rule set whose flows it collects, which need not exist yet.",
	  .variation = "At most 255." },
	{}
};

const struct mib_table meter_reader_table = {
	.name = "flowReaderInfo",
	.parent = "flowControl",
	.id = 3,
	.columns = columns,
	.row_size = sizeof(struct reader),
	.fetch = fetch,
	.write = write_reader,
	.store = &meter_store,
	.descr =
		"The readers. An idle flow stays until every reader of its rule set has collected it.",
	.groups = METER_CONTROL_GROUPS,
};
