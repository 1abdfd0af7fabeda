// SPDX-License-Identifier: GPL-2.0
/*
 * usage: awkward-subagent -x SOCKET
 *
 * ler's subagent with a module that tries a master's patience. Under 1.3.6.1.3.98:
 *
 *	1.1.0	takes as many milliseconds to set as its new value says
 *	1.2.0	counts those writes, undoing included
 *	1.3.0	is the number of the last notification
 *	2.1.2	is a column in which none of 4 billion rows has a value
 *
 * SIGUSR1 raises 25 notifications, and SIGUSR2 raises 5000.
 */
#include <signal.h>

#include "agent/snmp/agent.h"

static struct scalars {
	uint32_t delay, writes, serial;
} scalars;

static int fetch_scalars(const void *from, struct mib_window *window)
{
	mib_window_add(window, &scalars);
	return 0;
}

static int write_scalars(const struct mib_change *change)
{
	scalars.delay = ((const struct scalars *)change->row)->delay;
	scalars.writes++;
	if (!change->undoing)
		usleep(scalars.delay * 1000);
	return MIB_OK;
}

#define SCALAR(id, member, access)                        \
	{                                                 \
		id, #member, &mib_uint32, access,         \
			MIB_FIELD(struct scalars, member) \
	}

static const struct mib_column scalar_columns[] = {
	SCALAR(1, delay, MIB_WRITE),
	SCALAR(2, writes, MIB_READ),
	SCALAR(3, serial, MIB_READ),
	{},
};

static const struct mib_table scalar_table = {
	.parent = "scalars",
	.columns = scalar_columns,
	.row_size = sizeof(scalars),
	.fetch = fetch_scalars,
	.write = write_scalars,
};

static int fetch_hollow(const void *from, struct mib_window *window)
{
	uint32_t row = *(const uint32_t *)from;

	while (mib_window_add(window, &row) && ++row)
		continue;
	return 0;
}

static bool get_nothing(const void *row, const struct mib_column *column,
			struct mib_value *value)
{
	return false;
}

static const struct mib_column hollow_columns[] = {
	{ 1, "index", &mib_uint32, MIB_INDEX, .field.size = sizeof(uint32_t) },
	{ 2, "nothing", &mib_uint32, MIB_READ, .get = get_nothing },
	{}
};

static const struct mib_table hollow_table = {
	.name = "hollow",
	.parent = "awkward",
	.id = 2,
	.columns = hollow_columns,
	.row_size = sizeof(uint32_t),
	.fetch = fetch_hollow,
};

static void notify(int count)
{
	static const struct mib_notification event = {
		"event", "awkward", 3, &scalar_table, { 3 }
	};

	while (count--) {
		scalars.serial++;
		agent_notify(&event, &scalars);
	}
	log_info("raised %u", scalars.serial);
}

static void notify_few(void)
{
	notify(25);
}

static void notify_many(void)
{
	notify(5000);
}

static int start(void)
{
	daemon_on_signal(SIGUSR1, notify_few);
	daemon_on_signal(SIGUSR2, notify_many);
	return 0;
}

static const struct mib_module module = {
	.name = "AWKWARD-MIB",
	.identity = "awkward",
	.oid = "1.3.6.1.3.98",
	.title = "Awkward objects",
	.nodes = (const struct mib_node[]){ { "scalars", "awkward", 1 }, {} },
	.tables = (const struct mib_table *const[]){ &scalar_table,
						     &hollow_table, NULL },
	.start = start,
};

int main(int argc, char **argv)
{
	static const struct mib_module *const modules[] = { &module, NULL };
	static const struct daemon_option options[] = { AGENT_OPTIONS };
	static const struct agent agent = {
		.command = { "awkward-subagent", AGENT_USAGE, options },
		.modules = modules,
		.caps_id = 1,
	};

	agent_parse_options(&agent, argc, argv);
	return agent_run(&agent);
}
