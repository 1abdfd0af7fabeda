// SPDX-License-Identifier: GPL-2.0
/* The module, and its scalars. */
#include "agent/mib/te/te.h"

enum {
	NEXT_TUNNEL = 1,
	NEXT_HOP_LIST = 3,
	NEXT_RESOURCE = 5,
};

static bool count_active(const void *row, void *data)
{
	*(uint32_t *)data += !((const struct ler_tunnel_row *)row)->disabled;
	return true;
}

static bool get_configured(const void *row, const struct mib_column *column,
			   struct mib_value *value)
{
	uint64_t changed = ((const struct ler_info *)row)
				   ->table[LER_TABLE_ID_TUNNEL]
				   .changed;
	static uint64_t counted;
	static uint32_t count;

	if (counted != changed) {
		counted = 0;
		count = 0;
		if (kernel_scan(&ler_tunnel_type, NULL, 0, count_active,
				&count))
			return false;
		counted = changed;
	}
	value->number = changed ? count : 0;
	return true;
}

static const struct mib_column scalar_columns[] = {
	{ 1, "mplsTunnelConfigured", &mib_uint32, MIB_READ,
	  .get = get_configured,
	  .groups = MIB_BIT(TE_TUNNEL_GROUP) | MIB_BIT(TE_SCALAR_GROUP),
	  .descr = "How many rows of mplsTunnelTable are active." },
	{ 2, "mplsTunnelActive", &mib_uint32, MIB_READ,
	  MIB_FIELD(struct ler_info, tunnels_up),
	  .groups = MIB_BIT(TE_TUNNEL_GROUP) | MIB_BIT(TE_SCALAR_GROUP),
	  .descr = "How many tunnels are up." },
	{ 3, "mplsTunnelTEDistProto", MIB_BITS("other(0), ospf(1), isis(2)"),
	  MIB_READ, .descr = "Always empty: ler floods no link attributes." },
	{ 4, "mplsTunnelMaxHops", &mib_uint32, MIB_READ,
	  .constant = LER_SEGMENT_COUNT_MAX,
	  .descr = "The most rows that mplsTunnelHopTable can hold. A "
		   "single list has no lower limit." },
	{}
};

static const struct mib_table scalars = {
	.parent = "mplsTeScalars",
	.columns = scalar_columns,
	.row_size = sizeof(struct ler_info),
	.fetch = mpls_fetch_info,
	.groups = MIB_BIT(TE_SCALAR_GROUP),
};

static bool get_next_index(const void *row, const struct mib_column *column,
			   struct mib_value *value)
{
	const struct ler_info *info = row;

	if (column->id == NEXT_TUNNEL)
		value->number = info->next_tunnel;
	else if (column->id == NEXT_HOP_LIST)
		value->number = mib_free_number(&te_hop_table, 1, UINT32_MAX);
	else
		value->number =
			mib_free_number(&te_resource_table, 1, INT32_MAX);
	return true;
}

static const struct mib_syntax next_tunnel = {
	.type = MIB_TYPE_UNSIGNED,
	.range = "0..65535",
	.name = "IndexIntegerNextFree",
	.module = "DIFFSERV-MIB",
	.refined = true,
};

static const struct mib_column next_columns[] = {
	{ NEXT_TUNNEL, "mplsTunnelIndexNext", &next_tunnel, MIB_READ,
	  .get = get_next_index,
	  .descr = "A tunnel number that is free, or 0 if none is." },
	{ NEXT_HOP_LIST, "mplsTunnelHopListIndexNext", &te_path_index_or_zero,
	  MIB_READ, .get = get_next_index, .groups = MIB_BIT(TE_SIGNALED_GROUP),
	  .descr = "A free number for a list of hops." },
	{ NEXT_RESOURCE, "mplsTunnelResourceIndexNext",
	  MIB_UINT32("0..2147483647"), MIB_READ, .get = get_next_index,
	  .descr = "A free number for a row of resources." },
	{}
};

static const struct mib_table next_scalars = {
	.parent = "mplsTeObjects",
	.columns = next_columns,
	.row_size = sizeof(struct ler_info),
	.fetch = mpls_fetch_info,
	.groups = MIB_BIT(TE_TUNNEL_GROUP),
};

static const struct mib_node nodes[] = {
	{ "mplsTeNotifications", "mplsTeStdMIB", 0 },
	{ "mplsTeScalars", "mplsTeStdMIB", 1 },
	{ "mplsTeObjects", "mplsTeStdMIB", 2 },
	{ "mplsTeConformance", "mplsTeStdMIB", 3 },
	{ "mplsTeGroups", "mplsTeConformance", 1 },
	{ "mplsTeCompliances", "mplsTeConformance", 2 },
	{}
};

static const struct mib_table *const tables[] = {
	&scalars,	    &te_rate_scalars,	    &next_scalars,
	&te_enable_scalars, &te_tunnel_table,	    &te_hop_table,
	&te_resource_table, &te_recorded_hop_table, &te_computed_hop_table,
	&te_perf_table,	    &te_crldp_table,	    NULL,
};

static const struct mib_group groups[] = {
	{ "mplsTunnelGroup", "mplsTeGroups", TE_TUNNEL_GROUP,
	  .descr = "What every tunnel has." },
	{ "mplsTunnelManualGroup", "mplsTeGroups", TE_MANUAL_GROUP,
	  .descr = "Tunnels that are configured on each router." },
	{ "mplsTunnelSignaledGroup", "mplsTeGroups", TE_SIGNALED_GROUP,
	  .unclaimed = true,
	  .descr = "What signalling would use. It can be written and read "
		   "back." },
	{ "mplsTunnelScalarGroup", "mplsTeGroups", TE_SCALAR_GROUP,
	  .descr = "Totals and limits." },
	{ "mplsTunnelIsIntfcGroup", "mplsTeGroups", TE_INTERFACE_GROUP,
	  .descr = "Tunnels with an interface." },
	{ "mplsTunnelIsNotIntfcGroup", "mplsTeGroups", TE_NOT_INTERFACE_GROUP,
	  .descr = "Tunnels without one." },
	{ "mplsTunnelCRLDPResOptionalGroup", "mplsTeGroups", TE_CRLDP_GROUP,
	  .unclaimed = true, .descr = "Not implemented." },
	{ "mplsTeNotificationGroup", "mplsTeGroups", TE_NOTIFICATION_GROUP,
	  .descr = "Tunnels going up and down." },
	{}
};

const struct mib_module mpls_te_mib = {
	.name = "MPLS-TE-STD-MIB",
	.identity = "mplsTeStdMIB",
	MPLS_MODULE(3),
	.title = "MPLS-TE-STD-MIB: configured tunnels",
	.descr = "The objects of RFC 3812, described as ler implements "
		 "them: configured tunnels that start on this router, "
		 "each over a cross-connect.",
	.nodes = nodes,
	.tables = tables,
	.notifications = te_notifications,
	.groups = groups,
	.start = te_notify_start,
};
