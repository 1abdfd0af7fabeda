// SPDX-License-Identifier: GPL-2.0
#include "agent/mib/appl/appl.h"

static const struct mib_node nodes[] = {
	{ "applicationMibObjects", "applicationMib", 1 },
	{ "applicationMibConformance", "applicationMib", 2 },
	{ "applServiceGroup", "applicationMibObjects", 1 },
	{ "applChannelGroup", "applicationMibObjects", 2 },
	{ "applPastChannelGroup", "applicationMibObjects", 3 },
	{ "applElmtRunControlGroup", "applicationMibObjects", 4 },
	{ "applicationMibGroups", "applicationMibConformance", 1 },
	{}
};

/* clang-format off */
static const struct mib_table *const tables[] = {
	&appl_name_table, &appl_instance_table,
	&appl_member_table, &appl_membership_table,
	&appl_open_channel_table, &appl_open_file_table, &appl_open_connection_table,
	&appl_open_stream_table, &appl_open_flow_table, &appl_open_kind_table,
	&appl_history_table,
	&appl_past_channel_table, &appl_past_file_table, &appl_past_connection_table,
	&appl_past_stream_table, &appl_past_flow_table, &appl_past_kind_table,
	&appl_status_table, &appl_control_table,
	NULL,
};

#define GROUP(name, id, descr) \
	{ "application" name "Group", "applicationMibGroups", id, descr }
/* clang-format on */

static const struct mib_group groups[] = {
	GROUP("Monitor", APPL_MONITOR, "Services, and their open channels."),
	GROUP("FastMonitor", APPL_FAST_MONITOR, "Their counts in 64 bits."),
	GROUP("Transact", APPL_TRANSACT, "Transactions on open channels."),
	GROUP("FastTransact", APPL_FAST_TRANSACT, "Their counts in 64 bits."),
	GROUP("History", APPL_HISTORY, "Closed channels."),
	GROUP("FastHistory", APPL_FAST_HISTORY, "Their totals in 64 bits."),
	GROUP("TransHistory", APPL_TRANS_HISTORY,
	      "Transactions on closed channels."),
	GROUP("FastTransHistory", APPL_FAST_TRANS_HISTORY,
	      "Their totals in 64 bits."),
	GROUP("Run", APPL_RUN, "The status and control of processes."),
	{}
};

const struct mib_module application_mib = {
	.name = "APPLICATION-MIB",
	.identity = "applicationMib",
	.oid = "1.3.6.1.2.1.62",
	.parent = "mib-2",
	.parent_module = "SNMPv2-SMI",
	.title =
		"APPLICATION-MIB: the channels, transactions and control of daemons",
	.descr =
		"The objects of RFC 2564, described as ler implements them: "
		"what the router's daemons read and write, and signals for them.",
	.nodes = nodes,
	.tables = tables,
	.groups = groups,
	.start = watch_start,
	.stop = watch_stop,
};
