// SPDX-License-Identifier: GPL-2.0
/* applOpenFileTable and applPastFileTable. */
#include "agent/mib/appl/appl.h"

struct file_row {
	struct appl_key key;
	uint32_t mode;
	uint64_t size;
	char name[LONG_TEXT_SIZE];
};

static bool offer(const struct appl_walk *walk, const struct channel *channel)
{
	struct file_row row = { walk->key, channel->mode, channel->size };

	if (channel->kind != CHANNEL_FILE || !channel->name)
		return true;
	snprintf(row.name, sizeof(row.name), "%s", channel->name);
	return mib_window_add(walk->window, &row);
}

static int fetch_open(const void *from, struct mib_window *window)
{
	struct appl_walk walk = { window, false, CHANNEL_FILE, .offer = offer };

	return appl_walk(&walk, from);
}

static int fetch_past(const void *from, struct mib_window *window)
{
	return appl_walk(&(struct appl_walk){ window, true, .offer = offer },
			 from);
}

static bool get_mode(const void *row, const struct mib_column *column,
		     struct mib_value *value)
{
	value->number = ((const struct file_row *)row)->mode;
	return value->number;
}

/* clang-format off */
#define FILE_COLUMNS(prefix)							\
	{ 1, prefix "Name", &appl_long_text, MIB_READ,				\
	  MIB_STRING(struct file_row, name),					\
	  .descr = "Its path. One that has none is stdin, stdout or stderr, "	\
		   "or else is named as in /proc." },				\
	{ 2, prefix "SizeHigh", &mib_uint32, MIB_READ,				\
	  MIB_FIELD(struct file_row, size), .get = appl_get_high,		\
	  .units = "2^32 byte blocks", .descr = "The upper half of its size." },\
	{ 3, prefix "SizeLow", &mib_uint32, MIB_READ,				\
	  MIB_FIELD(struct file_row, size), .get = appl_get_low,		\
	  .units = "bytes", .descr = "The lower half." },			\
	{ 4, prefix "Mode", MIB_ENUM("read(1), write(2), readWrite(3)"),	\
	  MIB_READ, .get = get_mode,						\
	  .descr = "How it was opened. Absent for O_PATH, which is neither." }
/* clang-format on */

static const struct mib_column open_columns[] = {
	APPL_OPEN_INDEX(0),
	FILE_COLUMNS("applOpenFile"),
	{},
};

const struct mib_table appl_open_file_table = {
	.name = "applOpenFile",
	.parent = "applChannelGroup",
	.id = 2,
	.columns = open_columns,
	.row_size = sizeof(struct file_row),
	.fetch = fetch_open,
	.groups = MIB_BIT(APPL_MONITOR),
	.descr = "The open channels that are not sockets.",
};

static const struct mib_column past_columns[] = {
	APPL_PAST_INDEX(0),
	FILE_COLUMNS("applPastFile"),
	{},
};

const struct mib_table appl_past_file_table = {
	.name = "applPastFile",
	.parent = "applPastChannelGroup",
	.id = 3,
	.columns = past_columns,
	.row_size = sizeof(struct file_row),
	.fetch = fetch_past,
	.groups = MIB_BIT(APPL_HISTORY),
	.descr =
		"Closed channels that were not sockets, as they were at the end.",
};
