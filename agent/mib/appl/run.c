// SPDX-License-Identifier: GPL-2.0
/* applElmtRunStatusTable and applElmtRunControlTable. */
#include <stdlib.h>

#include "agent/lib/dict.h"
#include "agent/mib/appl/appl.h"

enum {
	SUSPENDED = 1,
	HEAP,
	CONNECTIONS,
	FILES,
	ERROR_TEXT,
	ERROR_TIME,
};

enum {
	SUSPEND = 1,
	RECONFIGURE,
	TERMINATE,
};

static bool get_status(const void *row, const struct mib_column *column,
		       struct mib_value *value)
{
	const struct process *process = appl_process_of(row);
	struct channel_counts counts = {};
	struct proc_status status = {};
	bool known, suspended = false;
	char text[TEXT_SIZE];
	uint64_t time;

	if (!process)
		return false;
	switch (column->id) {
	case SUSPENDED:
		known = proc_read_suspended(process->dir, &suspended);
		value->number = suspended ? 1 : 2;
		return known;
	case HEAP:
		known = proc_read_status(process->dir, &status);
		value->number = status.data_kb * 1024;
		return known;
	case CONNECTIONS:
	case FILES:
		known = channels_count(process, &counts);
		value->number = column->id == FILES ? counts.files :
						      counts.sockets;
		return known;
	default:
		if (!process_last_error(process, text, &time))
			return false;
		return column->id == ERROR_TEXT ? appl_put_text(value, text) :
						  appl_put_time(value, time);
	}
}

static const struct mib_column status_columns[] = {
	APPL_PID_INDEX,
	{ SUSPENDED, "applElmtRunStatusSuspended", &mib_truth_value, MIB_READ,
	  .get = get_status,
	  .descr =
		  "Whether a signal, a debugger or the freezer has stopped it." },
	{ HEAP, "applElmtRunStatusHeapUsage", &mib_uint32, MIB_READ,
	  .get = get_status, .units = "bytes",
	  .descr =
		  "Its private writable memory, VmData, which includes the "
		  "stacks of threads. It stays at the largest value from 4 GiB on." },
	{ CONNECTIONS, "applElmtRunStatusOpenConnections", &mib_uint32,
	  MIB_READ, .get = get_status, .units = "connections",
	  .descr = "Its rows in applOpenConnectionTable." },
	{ FILES, "applElmtRunStatusOpenFiles", &mib_gauge32, MIB_READ,
	  .get = get_status, .units = "files",
	  .descr = "Its rows in applOpenFileTable." },
	{ ERROR_TEXT, "applElmtRunStatusLastErrorMsg", &mib_admin_string,
	  MIB_READ, .get = get_status, .defval = APPL_EMPTY,
	  .descr = "The last line that it wrote to descriptor 2, or gave "
		   "syslog with the priority of an error or worse.",
	  .variation = "Absent where nothing traces." },
	{ ERROR_TIME, "applElmtRunStatusLastErrorTime", &mib_date_and_time,
	  MIB_READ, .get = get_status, .defval = APPL_NEVER,
	  .descr = "When it did so, or zeros.",
	  .variation = "Absent where nothing traces." },
	{}
};

const struct mib_table appl_status_table = {
	.name = "applElmtRunStatus",
	.parent = "applElmtRunControlGroup",
	.id = 1,
	.columns = status_columns,
	.row_size = sizeof(struct appl_process),
	.fetch = appl_fetch_processes,
	.groups = MIB_BIT(APPL_RUN),
	.descr = "How each watched process is doing.",
};

/* A signal cannot be undone, so none is sent until the whole SET has worked. */
static struct {
	struct order {
		uint32_t pid;
		uint64_t started; /* tells it from a later one with that ID */
		enum control_action action;
	} * list;
	size_t count, room;
	bool committed;
} orders;

static int begin(void)
{
	orders.count = 0;
	return MIB_OK;
}

static int commit(bool trial)
{
	orders.committed = !trial;
	return MIB_OK;
}

static int undo(void)
{
	orders.committed = false;
	return MIB_OK;
}

static void end(void)
{
	for (size_t i = 0; orders.committed && i < orders.count; i++) {
		const struct order *order = &orders.list[i];
		struct process *process = sorted_find(&processes, &order->pid);

		if (process && process->started == order->started)
			control_act(process, order->action);
	}
	free(orders.list);
	orders = (__typeof__(orders)){};
}

static const struct mib_store store = { begin, commit, undo, end };

static int add_order(const struct mib_change *change, uint32_t column,
		     enum control_action action)
{
	const struct appl_process *row = change->row;
	struct process *process = appl_process_of(row);
	const char *objection;

	if (!(change->given & MIB_BIT(column)))
		return MIB_OK;
	if (!process || process->started != row->started)
		return mib_refuse(change, column, MIB_INCONSISTENT_VALUE,
				  "process %u has ended", row->pid);
	if (!process->service->config.control)
		return mib_refuse(
			change, column, MIB_NOT_WRITABLE,
			"the service %s is not configured with \"control\"",
			process->service->config.name);
	if (action == CONTROL_TERMINATE && !row->terminate)
		return MIB_OK;
	objection = control_objection(process, action);
	if (objection)
		return mib_refuse(change, column, MIB_INCONSISTENT_VALUE,
				  "cannot do that to process %u: %s", row->pid,
				  objection);
	if (!ler_array_reserve(&orders.list, &orders.room, orders.count + 1,
			       sizeof(*orders.list)))
		return MIB_RESOURCE_UNAVAILABLE;
	orders.list[orders.count++] =
		(struct order){ row->pid, row->started, action };
	return MIB_OK;
}

static int write_control(const struct mib_change *change)
{
	const struct appl_process *row = change->row;
	int error;

	error = add_order(change, SUSPEND,
			  row->suspend ? CONTROL_SUSPEND : CONTROL_RESUME);
	if (!error)
		error = add_order(change, RECONFIGURE, CONTROL_RECONFIGURE);
	return error ?: add_order(change, TERMINATE, CONTROL_TERMINATE);
}

#define FIELD(member) MIB_FIELD(struct appl_process, member)
#define IF_ENABLED "A SET gives notWritable unless the service has control."

static const struct mib_column control_columns[] = {
	APPL_PID_INDEX,
	{ SUSPEND, "applElmtRunControlSuspend", &mib_truth_value, MIB_WRITE,
	  FIELD(suspend), .defval = "false",
	  .descr =
		  "true sends SIGSTOP, though never to ler-appld or to its "
		  "master agent, and false sends SIGCONT. It reads as last set.",
	  .variation = IF_ENABLED },
	{ RECONFIGURE, "applElmtRunControlReconfigure", &mib_test_and_incr,
	  MIB_WRITE, FIELD(reconfigure),
	  .descr =
		  "Setting the value that it has sends SIGHUP. That is refused "
		  "for a process that would die of it.",
	  .variation = IF_ENABLED },
	{ TERMINATE, "applElmtRunControlTerminate", &mib_truth_value, MIB_WRITE,
	  FIELD(terminate), .defval = "false",
	  .descr = "true sends SIGTERM and then SIGCONT, and stays until the "
		   "process has ended. false does nothing.",
	  .variation = IF_ENABLED },
	{}
};

const struct mib_table appl_control_table = {
	.name = "applElmtRunControl",
	.parent = "applElmtRunControlGroup",
	.id = 2,
	.columns = control_columns,
	.row_size = sizeof(struct appl_process),
	.fetch = appl_fetch_processes,
	.write = write_control,
	.store = &store,
	.groups = MIB_BIT(APPL_RUN),
	.descr = "Signals for the watched processes.",
};
