// SPDX-License-Identifier: GPL-2.0
/* mplsTunnelResourceTable, which managers use to note what tunnels are for. */
#include "agent/mib/kernel/record.h"
#include "agent/mib/te/te.h"

#define UNSPECIFIED 1

struct resource {
	uint32_t index, max_rate, mean_rate, max_burst, mean_burst,
		excess_burst;
	uint8_t frequency, weight, status, storage;
};

static int fetch_resources(const void *from, struct mib_window *window)
{
	return record_fetch(&te_resource_table, RECORD_TUNNEL_RESOURCE, from,
			    window);
}

static int write_resource(const struct mib_change *change)
{
	return record_write(change, RECORD_TUNNEL_RESOURCE);
}

static const struct mib_syntax burst_size =
	MPLS_CONVENTION("MplsBurstSize", MIB_TYPE_UNSIGNED);

#define FIELD(member) MIB_FIELD(struct resource, member)
#define NOTED(member) MIB_WRITE, FIELD(member), .variation = TE_NO_EFFECT
#define RATE(member) \
	&mpls_bit_rate, NOTED(member), .units = "kilobits per second"
#define BURST(member) &burst_size, NOTED(member), .units = "bytes"
#define FREQUENCY MIB_ENUM("unspecified(1), frequent(2), veryFrequent(3)")

static const struct mib_column columns[] = {
	{ 1, "mplsTunnelResourceIndex", MIB_UINT32("1..2147483647"), MIB_INDEX,
	  FIELD(index), .descr = "The number of the row." },
	{ 2, "mplsTunnelResourceMaxRate", RATE(max_rate),
	  .descr = "The peak rate." },
	{ 3, "mplsTunnelResourceMeanRate", RATE(mean_rate),
	  .descr = "The average rate." },
	{ 4, "mplsTunnelResourceMaxBurstSize", BURST(max_burst),
	  .descr = "The largest burst." },
	{ 5, "mplsTunnelResourceMeanBurstSize", BURST(mean_burst),
	  .descr = "The average burst." },
	{ 6, "mplsTunnelResourceExBurstSize", BURST(excess_burst),
	  .descr = "How far a burst may overshoot." },
	{ 7, "mplsTunnelResourceFrequency", FREQUENCY, NOTED(frequency),
	  .descr = "Over how short a time the rate is to hold." },
	{ 8, "mplsTunnelResourceWeight", MIB_UINT32("0..255"), NOTED(weight),
	  .descr = "The share of spare bandwidth." },
	{ 9, "mplsTunnelResourceRowStatus", &mib_row_status, MIB_WRITE,
	  FIELD(status),
	  .descr = "No column is required. While the row is active, only "
		   "its storage type can change." },
	{ 10, "mplsTunnelResourceStorageType", &mib_storage_type, MIB_WRITE,
	  FIELD(storage), .defval = "volatile", .descr = MPLS_STORAGE_DESCR },
	{}
};

const struct mib_table te_resource_table = {
	.name = "mplsTunnelResource",
	.parent = "mplsTeObjects",
	.id = 6,
	.columns = columns,
	.row_size = sizeof(struct resource),
	.fetch = fetch_resources,
	.defaults = &(const struct resource){ .frequency = UNSPECIFIED,
					      .storage = MIB_VOLATILE },
	.write = write_resource,
	.store = &kernel_store,
	.groups = MIB_BIT(TE_TUNNEL_GROUP),
	.descr = "What tunnels are planned to carry. The rows are kept "
		 "for managers: nothing is reserved or policed.",
};

#define UNSIGNALLED \
	MIB_WRITE | MIB_ABSENT, .descr = "Absent: there is no CR-LDP."

static const struct mib_column crldp_columns[] = {
	{ 0, "mplsTunnelResourceIndex", &mib_uint32, MIB_INDEX },
	{ 1, "mplsTunnelCRLDPResMeanBurstSize", &burst_size, UNSIGNALLED,
	  .units = "bytes" },
	{ 2, "mplsTunnelCRLDPResExBurstSize", &burst_size, UNSIGNALLED,
	  .units = "bytes" },
	{ 3, "mplsTunnelCRLDPResFrequency", FREQUENCY, UNSIGNALLED },
	{ 4, "mplsTunnelCRLDPResWeight", MIB_UINT32("0..255"), UNSIGNALLED,
	  .defval = "0" },
	{ 5, "mplsTunnelCRLDPResFlags", MIB_UINT32("0..63"), UNSIGNALLED,
	  .defval = "0" },
	{ 6, "mplsTunnelCRLDPResRowStatus", &mib_row_status, UNSIGNALLED },
	{ 7, "mplsTunnelCRLDPResStorageType", &mib_storage_type, UNSIGNALLED,
	  .defval = "volatile" },
	{}
};

const struct mib_table te_crldp_table = {
	.name = "mplsTunnelCRLDPRes",
	.parent = "mplsTeObjects",
	.id = 10,
	.columns = crldp_columns,
	.groups = MIB_BIT(TE_CRLDP_GROUP),
	.descr = "Not implemented.",
};
