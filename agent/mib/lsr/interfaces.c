// SPDX-License-Identifier: GPL-2.0
/* mplsInterfaceTable and its performance table. */
#include <linux/ethtool.h>
#include <linux/mpls.h>
#include <linux/sockios.h>
#include <net/if.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "agent/lib/dict.h"
#include "agent/mib/kernel/links.h"
#include "agent/mib/kernel/network.h"
#include "agent/mib/lsr/lsr.h"

#define PER_PLATFORM 1
/* A census is reused for this many times as long as it took. */
#define CENSUS_REUSE 20
#define CENSUS_SMALL 1000

struct interface {
	uint32_t ifindex;
	uint32_t min_in, max_in;
	uint32_t in_labels, out_labels;
	uint64_t fragmented;
	bool sends;
};

/* What the out-segments add up to, by ifindex, with 0 for all. */
static struct ler_dict totals;
/* Each segment's share at the last census, so that totals outlive segments. */
static struct ler_dict shares;

static struct interface *total_of(uint32_t ifindex)
{
	static struct interface no_memory;

	return ler_dict_obtain(&totals, &ifindex, sizeof(ifindex), sizeof(struct interface)) ?:
		       &no_memory;
}

static void count_hop(uint32_t ifindex, bool pushes, uint64_t fragmented)
{
	struct interface *const both[] = { total_of(0), total_of(ifindex) };

	for (size_t i = 0; i < (ifindex ? 2 : 1); i++) {
		both[i]->sends = true;
		both[i]->out_labels += pushes;
		both[i]->fragmented += fragmented;
	}
}

static uint64_t newly_fragmented(const struct ler_out_segment_row *out,
				 struct ler_dict *fresh)
{
	uint8_t key[sizeof(out->created) + LER_INDEX_LEN_MAX];
	size_t len = sizeof(out->created) + out->index.len;
	uint64_t *before, *now;

	memcpy(mempcpy(key, &out->created, sizeof(out->created)),
	       out->index.octets, out->index.len);
	before = ler_dict_find(&shares, key, len);
	now = ler_dict_obtain(fresh, key, len, sizeof(*now));
	if (!now)
		return 0;
	*now = out->fragmented;
	return *now - (before ? *before : 0);
}

static bool count_segment(const void *row, void *fresh)
{
	const struct ler_out_segment_row *out = row;

	count_hop(out->ifindex, !out->disabled && !out->no_push,
		  out->fragmented ? newly_fragmented(out, fresh) : 0);
	return true;
}

static bool count_followed(const void *row, void *unused)
{
	const struct ler_lsp_row *lsp = row;

	for (uint32_t i = 0; i < lsp->hop_count; i++)
		count_hop(lsp->hop[i].ifindex, lsp->hop[i].labels.count, 0);
	return true;
}

static int take_census(void)
{
	static uint64_t expires;
	uint64_t start = ler_now();
	struct interface *total = NULL;
	struct ler_dict fresh = {};
	const struct route *route;
	int ret;

	if (start < expires)
		return 0;
	while ((total = ler_dict_next(&totals, total)))
		*total = (struct interface){ .fragmented = total->fragmented };
	ret = kernel_scan(&ler_out_segment_type, NULL, 0, count_segment,
			  &fresh);
	ler_dict_free(&shares);
	shares = fresh;
	if (!ret)
		ret = kernel_scan(&ler_follower_type, NULL, 0, count_followed,
				  NULL);

	for (route = route_from(0); route; route = route_from(route->label + 1))
		for (uint32_t hop = 1;
		     route_is_foreign(route) && hop <= route->hop_count; hop++)
			if (!foreign_terminates(route, hop))
				count_hop(route->hops[hop - 1].ifindex,
					  route->hops[hop - 1].label_count, 0);

	/* A small table is read each time, and so is never out of date. */
	if (!ret && total_of(0)->out_labels > CENSUS_SMALL)
		expires = start + CENSUS_REUSE * (ler_now() - start);
	return ret;
}

static bool offer(uint32_t ifindex, bool receives, uint32_t limit,
		  struct mib_window *window)
{
	const struct interface *total =
		ler_dict_find(&totals, &ifindex, sizeof(ifindex));
	struct interface row = total ? *total : (struct interface){};

	row.ifindex = ifindex;
	row.in_labels = routes_count();
	if (limit > ROUTE_LABEL_MIN) {
		row.min_in = ROUTE_LABEL_MIN;
		row.max_in = limit - 1;
	}
	return !(receives || row.sends) || mib_window_add(window, &row);
}

static int fetch_interfaces(const void *from, struct mib_window *window)
{
	const struct link *link =
		link_from(((const struct interface *)from)->ifindex);
	uint32_t limit = route_label_limit();
	int ret = take_census();

	offer(0, true, limit, window);
	while (link && (!link->up ||
			offer(link->ifindex, link->mpls_input, limit, window)))
		link = link_from(link->ifindex + 1);
	return ret;
}

static bool get_bandwidth(const void *row, const struct mib_column *column,
			  struct mib_value *value)
{
	struct ethtool_cmd settings = { .cmd = ETHTOOL_GSET };
	struct ifreq request = { .ifr_data = (void *)&settings };
	int fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);

	if (fd < 0)
		return false;
	link_name(((const struct interface *)row)->ifindex, request.ifr_name);
	if (request.ifr_name[0] && !ioctl(fd, SIOCETHTOOL, &request) &&
	    ethtool_cmd_speed(&settings) != (uint32_t)SPEED_UNKNOWN)
		value->number = ethtool_cmd_speed(&settings) * 1000ULL;
	if (value->number > UINT32_MAX)
		value->number = UINT32_MAX;
	close(fd);
	return true;
}

static const struct nlattr *nested(const struct nlattr *nest, unsigned int type)
{
	struct ler_attrs attrs = nest ? ler_nest_attrs(nest) :
					(struct ler_attrs){};
	const struct nlattr *attr;

	while ((attr = ler_attrs_next(&attrs)) &&
	       mnl_attr_get_type(attr) != type)
		continue;
	return attr;
}

static int note_stats(const struct nlmsghdr *nlh, void *data)
{
	const struct nlattr *tb[IFLA_STATS_AF_SPEC + 1], *attr;

	ler_attrs_index(ler_rtnl_attrs(nlh, sizeof(struct if_stats_msg)), tb,
			IFLA_STATS_AF_SPEC);
	attr = nested(nested(tb[IFLA_STATS_AF_SPEC], AF_MPLS), MPLS_STATS_LINK);
	if (!attr ||
	    mnl_attr_get_payload_len(attr) < sizeof(struct mpls_link_stats))
		return -ENODATA;
	memcpy(data, mnl_attr_get_payload(attr),
	       sizeof(struct mpls_link_stats));
	return 0;
}

static bool get_lookup_failures(const void *row,
				const struct mib_column *column,
				struct mib_value *value)
{
	struct ler_rtnl_msg request;
	struct if_stats_msg *header =
		ler_rtnl_start(&request, RTM_GETSTATS, 0, sizeof(*header));
	struct mpls_link_stats stats = {};

	header->ifindex = ((const struct interface *)row)->ifindex;
	header->filter_mask = IFLA_STATS_FILTER_BIT(IFLA_STATS_AF_SPEC);
	if (!header->ifindex || ler_rtnl_ask(&network_requests, &request.nlh,
					     note_stats, &stats, NULL))
		return false;
	value->number = stats.rx_noroute;
	return true;
}

#define FIELD(member) MIB_FIELD(struct interface, member)

static const struct mib_column columns[] = {
	{ 1, "mplsInterfaceIndex", &mib_ifindex_or_zero, MIB_INDEX,
	  FIELD(ifindex),
	  .descr = "The interface, or 0 for the label space that all "
		   "share." },
	{ 2, "mplsInterfaceLabelMinIn", &mpls_label, MIB_READ, FIELD(min_in),
	  .descr = "16, or 0 while AF_MPLS has no label table.",
	  .variation = "Rows are indexed by the interface itself, as "
		       "Linux has no separate MPLS layer in ifTable." },
	{ 3, "mplsInterfaceLabelMaxIn", &mpls_label, MIB_READ, FIELD(max_in),
	  .descr = "One less than the sysctl net.mpls.platform_labels, or "
		   "0 while AF_MPLS has no label table." },
	{ 4, "mplsInterfaceLabelMinOut", &mpls_label, MIB_READ,
	  .descr = "0: reserved labels can be sent." },
	{ 5, "mplsInterfaceLabelMaxOut", &mpls_label, MIB_READ,
	  .constant = LER_LABEL_MAX, .descr = "1048575." },
	{ 6, "mplsInterfaceTotalBandwidth", &mpls_bit_rate, MIB_READ,
	  .get = get_bandwidth, .units = "kilobits per second",
	  .descr = "The speed of the link, or 0 if its driver gives none." },
	{ 7, "mplsInterfaceAvailableBandwidth", &mpls_bit_rate, MIB_READ,
	  .get = get_bandwidth,
	  .descr = "The same as the total, since nothing is reserved." },
	{ 8, "mplsInterfaceLabelParticipationType",
	  MIB_BITS("perPlatform(0), perInterface(1)"), MIB_READ,
	  .constant = PER_PLATFORM, .descr = "Always perPlatform." },
	{}
};

const struct mib_table lsr_interface_table = {
	.name = "mplsInterface",
	.parent = "mplsLsrObjects",
	.id = 1,
	.columns = columns,
	.row_size = sizeof(struct interface),
	.fetch = fetch_interfaces,
	.groups = MIB_BIT(LSR_INTERFACE_GROUP),
	.descr = "The interfaces that are up and have MPLS input "
		 "enabled or an out-segment.",
};

static const struct mib_column perf_columns[] = {
	{ 1, "mplsInterfacePerfInLabelsInUse", &mib_gauge32, MIB_READ,
	  FIELD(in_labels), .descr = "The routes of AF_MPLS." },
	{ 2, "mplsInterfacePerfInLabelLookupFailures", &mib_counter32, MIB_READ,
	  .get = get_lookup_failures,
	  .descr = "Packets that arrived with a label that has no route.",
	  .variation = "Absent for index 0, and while mpls_router is "
		       "not loaded." },
	{ 3, "mplsInterfacePerfOutLabelsInUse", &mib_gauge32, MIB_READ,
	  FIELD(out_labels),
	  .descr = "The active out-segments that push a label." },
	{ 4, "mplsInterfacePerfOutFragmentedPkts", &mib_counter32, MIB_READ,
	  FIELD(fragmented),
	  .descr = "IPv4 packets that were fragmented on their way into a "
		   "path.",
	  .variation = "Of a deleted out-segment it keeps what was "
		       "last read, and that only until ler-snmpd "
		       "restarts." },
	{}
};

const struct mib_table lsr_interface_perf_table = {
	.name = "mplsInterfacePerf",
	.parent = "mplsLsrObjects",
	.id = 2,
	.columns = perf_columns,
	.augments = &lsr_interface_table,
	.row_size = sizeof(struct interface),
	.groups = MIB_BIT(LSR_PERF_GROUP),
	.descr = "Labels and packets by interface.",
};
