// SPDX-License-Identifier: GPL-2.0
#include "agent/mib/meter/meter.h"

const struct mib_syntax meter_owner = {
	.type = MIB_TYPE_OCTETS,
	.range = "0..127",
	.name = "UTF8OwnerString",
	.hint = "127t",
	.descr = "Who a row belongs to, as UTF-8 text.",
};

const struct mib_syntax meter_time_filter = {
	.type = MIB_TYPE_TICKS,
	.name = "TimeFilter",
	.module = "RMON2-MIB",
};

static const struct mib_node nodes[] = { { "flowControl", "flowMIB", 1 },
					 { "flowData", "flowMIB", 2 },
					 { "flowRules", "flowMIB", 3 },
					 { "flowMIBConformance", "flowMIB", 4 },
					 { "flowMIBGroups",
					   "flowMIBConformance", 2 },
					 {} };

static const struct mib_table *const tables[] = {
	&meter_ruleset_table,  &meter_interface_table,
	&meter_reader_table,   &meter_task_table,
	&meter_scalars,	       &meter_flow_table,
	&meter_activity_table, &meter_package_table,
	&meter_rule_table,     NULL
};

static const struct mib_group groups[] = {
	{ "flowControlGroup", "flowMIBGroups", METER_OLD_CONTROL_GROUP,
	  "flowControlGroup2 and two deprecated objects.", .deprecated = true },
	{ "flowDataTableGroup", "flowMIBGroups", METER_FLOW_GROUP,
	  "The addresses, counters, times, classes and kinds of flows.",
	  .deprecated = true },
	{ "flowDataScaleGroup", "flowMIBGroups", METER_OLD_SCALE_GROUP,
	  "flowDataScaleGroup2 and a deprecated object.", .deprecated = true },
	{ "flowDataSubscriberGroup", "flowMIBGroups", METER_SUBSCRIBER_GROUP,
	  "The subscribers and sessions of flows." },
	{ "flowDataColumnTableGroup", "flowMIBGroups", METER_ACTIVITY_GROUP,
	  "One attribute of many flows in one value.", .deprecated = true },
	{ "flowDataPackageGroup", "flowMIBGroups", METER_PACKAGE_GROUP,
	  "Many attributes of one flow in one value." },
	{ "flowRuleTableGroup", "flowMIBGroups", METER_RULE_GROUP,
	  "The rules of the rule sets." },
	{ "flowDataScaleGroup2", "flowMIBGroups", METER_SCALE_GROUP,
	  "The scale factors of the counters of flows." },
	{ "flowControlGroup2", "flowMIBGroups", METER_CONTROL_GROUP,
	  "Rule sets, interfaces, readers, tasks and the meter's settings." },
	{}
};

const struct mib_module flow_meter_mib = {
	.name = "FLOW-METER-MIB",
	.identity = "flowMIB",
	.oid = "1.3.6.1.2.1.40",
	.parent = "mib-2",
	.parent_module = "SNMPv2-SMI",
	.title = "The traffic flow meter (RFC 2720)",
	.descr =
		"The objects of RFC 2720: a meter that sorts packets into two-way flows by rules that its managers load.",
	.nodes = nodes,
	.tables = tables,
	.groups = groups,
};
