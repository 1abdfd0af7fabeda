// SPDX-License-Identifier: GPL-2.0
/* The module, and its scalars. */
#include <string.h>

#include "agent/mib/ftn/ftn.h"
#include "agent/mib/kernel/links.h"

const struct mib_syntax ftn_index = {
	.type = MIB_TYPE_UNSIGNED,
	.range = "1..4294967295",
	.name = "MplsFTNEntryIndex",
	.descr = "The number of a rule, which lerctl calls its id.",
};

const struct mib_syntax ftn_index_or_zero = {
	.type = MIB_TYPE_UNSIGNED,
	.range = "0..4294967295",
	.name = "MplsFTNEntryIndexOrZero",
	.descr = "The number of a rule, or 0 for none.",
};

/* Rows also come and go with the module, and places with their interfaces. */
static uint64_t module_changed, interfaces_changed;

static uint64_t later(uint64_t a, uint64_t b)
{
	return a > b ? a : b;
}

static bool get_next_index(const void *row, const struct mib_column *column,
			   struct mib_value *value)
{
	const struct ler_info *info = row;

	if (info->table[LER_TABLE_ID_FTN].rows < LER_FTN_COUNT_MAX)
		value->number = mib_free_number(&ftn_rule_table, info->next_ftn,
						UINT32_MAX);
	return true;
}

static bool get_last_changed(const void *row, const struct mib_column *column,
			     struct mib_value *value)
{
	const struct ler_info *info = row;
	uint64_t time =
		later(info->table[column->constant].changed, module_changed);

	if (column->constant == LER_TABLE_ID_FTN)
		time = later(time, mib_drafts_changed(&ftn_rule_table));
	else
		time = later(time, interfaces_changed);
	value->number = mib_time_to_ticks(time);
	return true;
}

static const struct mib_column scalar_columns[] = {
	{ 1, "mplsFTNIndexNext", &ftn_index_or_zero, MIB_READ,
	  .get = get_next_index,
	  .descr = "A rule number that is free, or 0 if no more rules "
		   "fit." },
	{ 2, "mplsFTNTableLastChanged", &mib_timestamp, MIB_READ,
	  .get = get_last_changed, .constant = LER_TABLE_ID_FTN,
	  .descr = "When any program last added, changed or removed a "
		   "rule. 0 if that was before snmpd started." },
	{ 4, "mplsFTNMapTableLastChanged", &mib_timestamp, MIB_READ,
	  .get = get_last_changed, .constant = LER_TABLE_ID_MAP,
	  .groups = MIB_BIT(FTN_MAP_GROUP),
	  .descr = "When the list of any interface last changed, or an "
		   "interface with a list came or went." },
	{}
};

static const struct mib_table scalars = {
	.parent = "mplsFTNObjects",
	.columns = scalar_columns,
	.row_size = sizeof(struct ler_info),
	.fetch = mpls_fetch_info,
	.groups = MIB_BIT(FTN_RULE_GROUP),
};

static bool has_list(const struct link *link)
{
	return link->name[0] &&
	       ftn_has_list(link_name_in_use(link, ftn_has_list));
}

static void on_link(const struct link *before, const struct link *now)
{
	if (!link_same_names(before, now) &&
	    (has_list(before) || has_list(now)))
		interfaces_changed = ler_now();
}

static void on_reset(void)
{
	module_changed = ler_now();
}

static int start(void)
{
	static struct kernel_listener module = { .reset = on_reset };
	static struct link_listener links = { on_link };

	kernel_listen(&module);
	/* That this program has started changes no row. */
	module_changed = 0;
	links_listen(&links);
	return 0;
}

static const struct mib_node nodes[] = {
	{ "mplsFTNNotifications", "mplsFTNStdMIB", 0 },
	{ "mplsFTNObjects", "mplsFTNStdMIB", 1 },
	{ "mplsFTNConformance", "mplsFTNStdMIB", 2 },
	{ "mplsFTNGroups", "mplsFTNConformance", 1 },
	{ "mplsFTNCompliances", "mplsFTNConformance", 2 },
	{}
};

static const struct mib_table *const tables[] = {
	&scalars, &ftn_rule_table, &ftn_map_table, &ftn_perf_table, NULL,
};

static const struct mib_group groups[] = {
	{ "mplsFTNRuleGroup", "mplsFTNGroups", FTN_RULE_GROUP,
	  .descr = "Rules." },
	{ "mplsFTNMapGroup", "mplsFTNGroups", FTN_MAP_GROUP,
	  .descr = "The places of rules on interfaces." },
	{ "mplsFTNPerfGroup", "mplsFTNGroups", FTN_PERF_GROUP,
	  .descr = "What each rule has matched." },
	{}
};

const struct mib_module mpls_ftn_mib = {
	.name = "MPLS-FTN-STD-MIB",
	.identity = "mplsFTNStdMIB",
	MPLS_MODULE(8),
	.title =
		"MPLS-FTN-STD-MIB: rules that steer packets into label switched paths",
	.descr = "The objects of RFC 3814, described as ler implements "
		 "them: ordered rules that steer IP packets into label "
		 "switched paths and tunnels.",
	.nodes = nodes,
	.tables = tables,
	.groups = groups,
	.start = start,
};
