// SPDX-License-Identifier: GPL-2.0
/* The module, and its scalars. */
#include "agent/mib/lsr/lsr.h"

static const struct mib_syntax index_next = {
	.type = MIB_TYPE_OCTETS,
	.range = "1..24",
	.name = "MplsIndexNextType",
	.descr = "An index that no row has, or the single octet 0 if "
		 "there is none.",
};

/* Indexes with the top bit set are left to the paths that lerctl names. */
static bool put_free_index(const struct mib_table *table,
			   const struct ler_index *hint,
			   struct mib_value *value)
{
	uint32_t number = 0;

	for (size_t i = 0; i < hint->len; i++)
		number = number << 8 | hint->octets[i];
	number = mib_free_number(table, number ?: 1, INT32_MAX);
	mib_value_set_octets(value,
			     (uint8_t[]){ number >> 24, number >> 16,
					  number >> 8, number },
			     number ? 4 : 1);
	return true;
}

static bool get_next_index(const void *row, const struct mib_column *column,
			   struct mib_value *value)
{
	const struct ler_info *info = row;

	switch (column->constant) {
	case LER_TABLE_ID_OUT_SEGMENT:
		return put_free_index(&lsr_out_table, &info->next_out_segment,
				      value);
	case LER_TABLE_ID_XC:
		return put_free_index(&lsr_xc_table, &info->next_xc, value);
	case LER_TABLE_ID_LABEL:
		return put_free_index(&lsr_label_table, &info->next_stack,
				      value);
	default:
		return put_free_index(&lsr_in_table, &(struct ler_index){},
				      value);
	}
}

#define INDEX_NEXT(table, group)                                 \
	&index_next, MIB_READ, .get = get_next_index,            \
			       .constant = LER_TABLE_ID_##table, \
			       .groups = MIB_BIT(LSR_##group##_GROUP)

static const struct mib_column scalar_columns[] = {
	{ 3, "mplsInSegmentIndexNext", INDEX_NEXT(RECORD, IN_SEGMENT),
	  .descr = "A free index for an in-segment." },
	{ 6, "mplsOutSegmentIndexNext", INDEX_NEXT(OUT_SEGMENT, OUT_SEGMENT),
	  .descr = "A free index for an out-segment." },
	{ 9, "mplsXCIndexNext", INDEX_NEXT(XC, XC),
	  .descr = "A free index for a cross-connect." },
	{ 11, "mplsMaxLabelStackDepth", MIB_UINT32("1..2147483647"), MIB_READ,
	  .constant = LER_STACK_DEPTH_MAX,
	  .groups = MIB_BIT(LSR_LABEL_STACK_GROUP),
	  .descr = "How many labels a path can push, the out-segment's "
		   "among them." },
	{ 12, "mplsLabelStackIndexNext", INDEX_NEXT(LABEL, LABEL_STACK),
	  .descr = "A free index for a label stack." },
	{}
};

static const struct mib_table scalars = {
	.parent = "mplsLsrObjects",
	.columns = scalar_columns,
	.row_size = sizeof(struct ler_info),
	.fetch = mpls_fetch_info,
};

static int start(void)
{
	int ret = switching_start();

	in_perf_start();
	/* What is found at the start is no news. */
	lsr_notify_start();
	return ret;
}

static const struct mib_node nodes[] = {
	{ "mplsLsrNotifications", "mplsLsrStdMIB", 0 },
	{ "mplsLsrObjects", "mplsLsrStdMIB", 1 },
	{ "mplsLsrConformance", "mplsLsrStdMIB", 2 },
	{ "mplsLsrGroups", "mplsLsrConformance", 1 },
	{ "mplsLsrCompliances", "mplsLsrConformance", 2 },
	{}
};

static const struct mib_table *const tables[] = {
	&scalars,
	&lsr_notify_scalars,
	&lsr_interface_table,
	&lsr_interface_perf_table,
	&lsr_in_table,
	&lsr_in_perf_table,
	&lsr_out_table,
	&lsr_out_perf_table,
	&lsr_xc_table,
	&lsr_label_table,
	&lsr_in_map_table,
	NULL,
};

static const struct mib_notification *const notifications[] = {
	&lsr_xc_up,
	&lsr_xc_down,
	NULL,
};

static const struct mib_group groups[] = {
	{ "mplsInterfaceGroup", "mplsLsrGroups", LSR_INTERFACE_GROUP,
	  .descr = "Interfaces." },
	{ "mplsInSegmentGroup", "mplsLsrGroups", LSR_IN_SEGMENT_GROUP,
	  .descr = "Incoming labels." },
	{ "mplsOutSegmentGroup", "mplsLsrGroups", LSR_OUT_SEGMENT_GROUP,
	  .descr = "Next hops." },
	{ "mplsXCGroup", "mplsLsrGroups", LSR_XC_GROUP,
	  .descr = "Cross-connects." },
	{ "mplsPerfGroup", "mplsLsrGroups", LSR_PERF_GROUP,
	  .descr = "Counters." },
	{ "mplsHCInSegmentPerfGroup", "mplsLsrGroups", LSR_HC_IN_PERF_GROUP,
	  .descr = "Octets received, in 64 bits." },
	{ "mplsHCOutSegmentPerfGroup", "mplsLsrGroups", LSR_HC_OUT_PERF_GROUP,
	  .descr = "Octets sent, in 64 bits." },
	{ "mplsLabelStackGroup", "mplsLsrGroups", LSR_LABEL_STACK_GROUP,
	  .descr = "Label stacks." },
	{ "mplsLsrNotificationGroup", "mplsLsrGroups", LSR_NOTIFICATION_GROUP,
	  .descr = "Cross-connects going up and down." },
	{}
};

const struct mib_module mpls_lsr_mib = {
	.name = "MPLS-LSR-STD-MIB",
	.identity = "mplsLsrStdMIB",
	MPLS_MODULE(2),
	.title = "MPLS-LSR-STD-MIB: segments, label stacks and cross-connects",
	.descr = "The objects of RFC 3813, described as ler implements "
		 "them: the paths that start on this router, and the "
		 "labels that Linux's AF_MPLS swaps and pops.",
	.nodes = nodes,
	.tables = tables,
	.notifications = notifications,
	.groups = groups,
	.start = start,
};
