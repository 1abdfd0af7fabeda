// SPDX-License-Identifier: GPL-2.0
/* flowManagerInfoTable, whose rows are the kernel's tasks. */
#include "agent/mib/meter/meter.h"

enum task_column {
	TASK_CURRENT = 2,
	TASK_STANDBY,
	TASK_ON_STANDBY = 9,
};

enum counter_wrap {
	WRAP = 1,
	SCALE
};

struct task {
	struct ler_task_row task;
	uint8_t status, wrap;
	bool on_standby;
};

static bool offer(const void *row, void *window)
{
	const struct ler_task_row *task = row;
	struct task entry = { *task, meter_status(task->disabled),
			      task->scale ? SCALE : WRAP,
			      task->on_standby == 1 };

	return mib_window_add(window, &entry);
}

static int fetch(const void *from, struct mib_window *window)
{
	const struct task *row = from;

	return kernel_scan(&ler_task_type, &row->task, mib_window_size(window),
			   offer, window);
}

/* The kernel checks this too, but cannot say which binding is at fault. */
static int check_ruleset(const struct mib_change *change, uint32_t column,
			 uint32_t id)
{
	if (!id || meter_ruleset_is_ready(id))
		return MIB_OK;
	return mib_refuse(change, column, MIB_INCONSISTENT_VALUE,
			  "there is no active rule set %u", id);
}

static int check(const struct mib_change *change)
{
	const struct task *row = change->row;

	return check_ruleset(change, TASK_CURRENT, row->task.current) ?:
		       check_ruleset(change, TASK_STANDBY, row->task.standby);
}

static int write_task(const struct mib_change *change)
{
	const struct task *row = change->row ?: change->old;
	struct ler_task_row task = row->task;

	task.disabled = row->status != MIB_ACTIVE;
	task.scale = row->wrap == SCALE;
	/* Packets may have switched the task since it was read. */
	if (change->old && !(change->given & MIB_BIT(TASK_ON_STANDBY)))
		task.on_standby = LER_UNCHANGED;
	else
		task.on_standby = row->on_standby;
	return meter_write(change, &ler_task_type, &task);
}

#define TASK(member) MIB_FIELD(struct task, member)

static const struct mib_column columns[] = {
	{ 1, "flowManagerIndex", METER_INDEX, MIB_INDEX, TASK(task.id),
	  .descr = "The number of the task." },
	{ TASK_CURRENT, "flowManagerCurrentRuleSet", &mib_int32,
	  MIB_WRITE | MIB_LIVE, TASK(task.current),
	  .accepts = METER_NOT_NEGATIVE,
	  .descr =
		  "The active rule set that the task normally runs, or 0 for none." },
	{ TASK_STANDBY, "flowManagerStandbyRuleSet", &mib_int32,
	  MIB_WRITE | MIB_LIVE, TASK(task.standby),
	  .accepts = METER_NOT_NEGATIVE, .defval = "0",
	  .descr =
		  "The active rule set that it runs on standby, or 0 for none." },
	{ 4, "flowManagerHighWaterMark", METER_PERCENT, MIB_WRITE | MIB_LIVE,
	  TASK(task.high_water),
	  .descr =
		  "The percentage of flowMaxFlows at which it goes on standby. 0 and 100 mean never." },
	{ 5, "flowManagerCounterWrap", MIB_ENUM("wrap(1), scale(2)"),
	  MIB_WRITE | MIB_DEPRECATED, TASK(wrap), .defval = "wrap",
	  .descr = "What is to happen to a counter that overflows.",
	  .variation = "Either value is kept, and counters wrap at 64 bits.",
	  .groups = MIB_BIT(METER_OLD_CONTROL_GROUP) |
		    MIB_BIT(METER_OLD_SCALE_GROUP) },
	{ 6, "flowManagerOwner", &meter_owner, MIB_WRITE,
	  MIB_BYTES(struct task, task.owner.octets, task.owner.len),
	  .descr = "The manager that made the task." },
	{ 7, "flowManagerTimeStamp", &mib_timestamp, MIB_READ,
	  TASK(task.changed), .descr = "When a manager last changed it." },
	{ 8, "flowManagerStatus", &mib_row_status, MIB_WRITE, TASK(status),
	  .descr =
		  "Only an active task runs. Its rule sets, its mark and flowManagerRunningStandby can change meanwhile." },
	{ TASK_ON_STANDBY, "flowManagerRunningStandby", &mib_truth_value,
	  MIB_WRITE | MIB_LIVE, TASK(on_standby), .defval = "false",
	  .descr =
		  "Becomes true at the high-water mark, and stays so until a manager writes false." },
	{}
};

const struct mib_table meter_task_table = {
	.name = "flowManagerInfo",
	.parent = "flowControl",
	.id = 4,
	.columns = columns,
	.row_size = sizeof(struct task),
	.fetch = fetch,
	.defaults = &(const struct task){ .wrap = WRAP },
	.check = check,
	.write = write_task,
	.store = &meter_store,
	.descr =
		"The tasks, each of which runs one rule set over every metered packet.",
	.groups = METER_CONTROL_GROUPS,
};
