// SPDX-License-Identifier: GPL-2.0
/* applPastChannelControlTable. */
#include "agent/mib/appl/appl.h"

#define TEXT_OF(number) #number
#define DIGITS(number) TEXT_OF(number)

struct history_row {
	struct appl_key key;
	struct history_limits limits;
	uint64_t displaced;
};

static bool offer(struct mib_window *window, enum appl_level level,
		  uint32_t owner, const struct history *history)
{
	struct history_row row = { { level, owner },
				   history->limits,
				   history->displaced };

	return mib_window_add(window, &row);
}

static int fetch(const void *from, struct mib_window *window)
{
	const struct service *service;
	const struct process *process;

	watch_refresh();
	for_each_from(service, &services, 0)
		if (service->has_run)
			offer(window, APPL_SERVICE, service->index,
			      &service->history);
	for_each_from(process, &processes, 0)
		if (!offer(window, APPL_ELEMENT, process->pid,
			   &process->history))
			break;
	return 0;
}

/* Rows go when the history is next trimmed, so this can still be undone. */
static int write_limits(const struct mib_change *change)
{
	const struct history_row *row = change->row;
	struct service *service = sorted_find(&services, &row->key.owner);
	struct process *process = sorted_find(&processes, &row->key.owner);

	if (row->key.level == APPL_SERVICE && service)
		service->history.limits = row->limits;
	else if (row->key.level == APPL_ELEMENT && process)
		process->history.limits = row->limits;
	return MIB_OK;
}

#define FIELD(member) MIB_FIELD(struct history_row, member)

static const struct mib_column columns[] = {
	APPL_OWNER_INDEX(0),
	{ 1, "applPastChannelControlCollect",
	  MIB_ENUM("enabled(1), frozen(2), disabled(3)"), MIB_WRITE,
	  FIELD(limits.mode), .defval = "enabled",
	  .descr = "While frozen, no row comes and none grows too old. "
		   "Disabling removes them all.",
	  .variation = "It starts as disabled for ler-appld's own process." },
	{ 2, "applPastChannelControlMaxRows", &mib_uint32, MIB_WRITE,
	  FIELD(limits.rows), .accepts = "0.." DIGITS(HISTORY_ROWS_MAX),
	  .units = "channel history entries", .defval = "500",
	  .descr = "Beyond so many, the oldest go.",
	  .variation = "At most " DIGITS(HISTORY_ROWS_MAX) " can be set." },
	{ 3, "applPastChannelControlTimeLimit", &mib_uint32, MIB_WRITE,
	  FIELD(limits.seconds), .units = "seconds", .defval = "7200",
	  .descr = "A row goes so long after its channel closed." },
	{ 4, "applPastChannelControlRemItems", &mib_counter32, MIB_READ,
	  FIELD(displaced), .units = "channel history entries",
	  .descr = "Rows that went because there were too many." },
	{}
};

const struct mib_table appl_history_table = {
	.name = "applPastChannelControl",
	.parent = "applPastChannelGroup",
	.id = 1,
	.columns = columns,
	.row_size = sizeof(struct history_row),
	.fetch = fetch,
	.write = write_limits,
	.groups = MIB_BIT(APPL_HISTORY),
	.descr = "How much history each service and each process keeps. What "
		 "is set here lasts while ler-appld runs.",
};
