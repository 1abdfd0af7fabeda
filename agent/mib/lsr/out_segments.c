// SPDX-License-Identifier: GPL-2.0
/* mplsOutSegmentTable and its performance table. */
#include <string.h>

#include "agent/mib/kernel/links.h"
#include "agent/mib/lsr/cache.h"

enum {
	INTERFACE = 2,
	ADDRESS = 7,
};

static bool complete(struct out_segment out, struct mib_window *window)
{
	out.push = !out.row.no_push;
	out.status = mpls_row_status(out.row.disabled);
	if (out.row.via.len)
		out.address_type = out.row.via.len == inet_type_len(INET_IPV4) ?
					   INET_IPV4 :
					   INET_IPV6;
	lsr_index_fill(&out.row.xc);
	return mib_window_add(window, &out);
}

static bool offer(const void *row, void *window)
{
	return complete((struct out_segment){ *(
				const struct ler_out_segment_row *)row },
			window);
}

static bool offer_followed(const struct ler_lsp_row *lsp, uint32_t number,
			   struct mib_window *window)
{
	const struct ler_hop_row *hop = &lsp->hop[number - 1];
	struct ler_out_segment_row row = {
		.index = followed_index(lsp, number),
		.label = hop->labels.count ? hop->labels.label[0] : 0,
		.no_push = !hop->labels.count,
		.via = hop->via,
		.storage = LER_STORAGE_VOLATILE,
		.owner = LER_OWNER_OTHER,
		.ifindex = hop->ifindex,
		.xc = lsp->index,
		.packets = hop->packets,
		.octets = hop->octets,
		.created = hop->created,
	};

	return !lsp->hop_count ||
	       complete((struct out_segment){ row, .followed = true }, window);
}

static bool offer_route(const struct route *route, uint32_t number,
			struct mib_window *window)
{
	const struct route_hop *hop = &route->hops[number - 1];
	struct ler_out_segment_row row = {
		.index = foreign_index(route->label, number),
		.label = hop->labels[0],
		.no_push = !hop->label_count,
		.via = hop->via,
		.storage = LER_STORAGE_VOLATILE,
		.owner = foreign_owner(route),
		.ifindex = hop->ifindex,
		.xc = foreign_index(route->label, 0),
	};

	return foreign_terminates(route, number) || offer(&row, window);
}

static int fetch_segments(const void *from, struct mib_window *window)
{
	foreign_fetch(from, window, offer_route);
	return followed_fetch_hops(from, window, offer_followed) ?:
		       kernel_scan(&ler_out_segment_type, from,
				   mib_window_size(window), offer, window);
}

static int set_interface(void *row, const struct mib_column *column,
			 const struct mib_value *value)
{
	struct ler_out_segment_row *out = row;

	out->ifindex = value->number;
	link_name(out->ifindex, out->dev);
	return MIB_OK;
}

/* RFC 3813 asks for this error where wrongValue would be usual. */
static int set_address_type(void *row, const struct mib_column *column,
			    const struct mib_value *value)
{
	if (value->number > INET_IPV6)
		return MIB_INCONSISTENT_VALUE;
	((struct out_segment *)row)->address_type = value->number;
	return MIB_OK;
}

static int check_segment(const struct mib_change *change)
{
	const struct out_segment *out = change->row;
	int error = foreign_guard(change, &out->row.index);

	if (error)
		return error;
	if (!out->row.dev[0] && out->row.ifindex)
		return mib_refuse(change, INTERFACE, MIB_INCONSISTENT_VALUE,
				  "there is no interface %u", out->row.ifindex);
	if (!out->row.dev[0])
		return mib_refuse(change, INTERFACE, MIB_INCOMPLETE,
				  "an out-segment needs an interface");
	if (out->row.via.len != inet_type_len(out->address_type))
		return mib_refuse(change, ADDRESS,
				  out->row.via.len ? MIB_INCONSISTENT_VALUE :
						     MIB_INCOMPLETE,
				  "the next hop is not an address of its type");
	return MIB_OK;
}

static int write_segment(const struct mib_change *change)
{
	const struct out_segment *out = change->row ?: change->old;
	struct ler_out_segment_row row = out->row;

	row.no_push = !out->push;
	row.disabled = out->status != MIB_ACTIVE;
	return foreign_guard(change, &row.index) ?:
		       kernel_change(change, LER_TABLE_ID_OUT_SEGMENT,
				     change->old, change->row ? &row : NULL);
}

#define FIELD(member) MIB_FIELD(struct out_segment, member)
#define OCTETS(member) MIB_LER_OCTETS(struct out_segment, member)

static const struct mib_column columns[] = {
	{ 1, "mplsOutSegmentIndex", LSR_KEY(struct out_segment, row.index),
	  .descr = "The name of the segment." },
	{ INTERFACE, "mplsOutSegmentInterface", &mib_ifindex_or_zero,
	  MIB_WRITE | MIB_REQUIRED, FIELD(row.ifindex), .set = set_interface,
	  .descr = "Where packets leave. The segment is bound to the "
		   "interface's name, and this is 0 while no interface "
		   "has it." },
	{ 3, "mplsOutSegmentPushTopLabel", &mib_truth_value, MIB_WRITE,
	  FIELD(push), .defval = "true",
	  .descr = "Whether a label is pushed. After an in-segment, false "
		   "pops one hop early." },
	{ 4, "mplsOutSegmentTopLabel", &mpls_label, MIB_WRITE, FIELD(row.label),
	  .accepts = LSR_LABELS, .defval = "0",
	  .descr = "The label to push. 3, implicit null, is never sent.",
	  .variation = "At most 1048575." },
	{ 5, "mplsOutSegmentTopLabelPtr", LSR_LABEL_POINTER },
	{ 6, "mplsOutSegmentNextHopAddrType", &mib_inet_type, MIB_WRITE,
	  FIELD(address_type), .set = set_address_type,
	  .descr = "The family of the next hop, which need not be that of "
		   "the packets. unknown will do on a point-to-point "
		   "interface.",
	  .variation = "Takes unknown, ipv4 and ipv6." },
	{ ADDRESS, "mplsOutSegmentNextHopAddr", &mib_inet_address, MIB_WRITE,
	  OCTETS(row.via), .accepts = "0 | 4 | 16",
	  .descr = "The neighbour that gets the packets." },
	{ 8, "mplsOutSegmentXCIndex", &lsr_index, MIB_READ, OCTETS(row.xc),
	  .descr = "The cross-connect that uses the segment, or the octet "
		   "0." },
	{ 9, "mplsOutSegmentOwner", &mpls_owner, MIB_READ, FIELD(row.owner),
	  .descr = "Who made the segment." },
	{ 10, "mplsOutSegmentTrafficParamPtr", LSR_TRAFFIC_POINTER },
	{ 11, "mplsOutSegmentRowStatus", &mib_row_status, MIB_WRITE,
	  FIELD(status),
	  .descr = "A segment needs an interface, and on Ethernet a next "
		   "hop. While it is active, only its storage type can "
		   "change.",
	  .variation = "Rows that show another program's route cannot "
		       "be written." },
	{ 12, "mplsOutSegmentStorageType", &mib_storage_type, MIB_WRITE,
	  FIELD(row.storage), .defval = "volatile",
	  .descr = MPLS_STORAGE_DESCR },
	{}
};

static const struct out_segment defaults = {
	.row.storage = LER_STORAGE_VOLATILE,
	.row.owner = LER_OWNER_SNMP,
	.row.xc = LSR_NO_INDEX,
	.push = true,
};

const struct mib_table lsr_out_table = {
	.name = "mplsOutSegment",
	.parent = "mplsLsrObjects",
	.id = 7,
	.columns = columns,
	.row_size = sizeof(struct out_segment),
	.fetch = fetch_segments,
	.defaults = &defaults,
	.check = check_segment,
	.write = write_segment,
	.store = &kernel_store,
	.groups = MIB_BIT(LSR_OUT_SEGMENT_GROUP),
	.descr = "Next hops with their top labels: those made here, "
		 "those of lerctl's paths, followed ones too, and "
		 "those of the routes in "
		 "AF_MPLS.",
};

/* Does AF_MPLS, which counts nothing, send on this segment? */
static bool is_switched_to(const struct ler_index *index)
{
	const struct cached_xc *cached_xc;

	if (foreign_is_index(index) || cache_load_in_segments())
		return true;
	if (!cache_in_segments(IN_BY_INDEX)->count)
		return false;
	if (cache_load())
		return true;
	for_each_cached_xc(cached_xc, XC_BY_OUT, index)
		if (!ler_index_is_none(&cached_xc->key.in_segment))
			return true;
	return false;
}

static bool get_counter(const void *row, const struct mib_column *column,
			struct mib_value *value)
{
	memcpy(&value->number, (const char *)row + column->field.offset,
	       sizeof(value->number));
	if (column->syntax == &mib_timestamp)
		value->number = mib_time_to_ticks(value->number);
	return !is_switched_to(row);
}

/* A followed path counts its losses as a whole. */
static bool get_losses(const void *row, const struct mib_column *column,
		       struct mib_value *value)
{
	return !((const struct out_segment *)row)->followed &&
	       get_counter(row, column, value);
}

#define UNLESS_SWITCHED                                                   \
	"Absent for a segment that follows an in-segment, since AF_MPLS " \
	"does not tell what it sends by label."
#define COUNTER(member)                                  \
	MIB_READ, FIELD(row.member), .get = get_counter, \
				     .variation = UNLESS_SWITCHED
#define LOSSES(member)                       \
	MIB_READ, FIELD(row.member),         \
		.get = get_losses,           \
		.variation = UNLESS_SWITCHED \
		" Also for one of a path that follows a route."
#define BASIC MIB_BIT(LSR_OUT_SEGMENT_GROUP)
#define PERF MIB_BIT(LSR_PERF_GROUP)

static const struct mib_column perf_columns[] = {
	{ 1, "mplsOutSegmentPerfOctets", &mib_counter32, COUNTER(octets),
	  .groups = BASIC | PERF,
	  .descr = "The low half of mplsOutSegmentPerfHCOctets." },
	{ 2, "mplsOutSegmentPerfPackets", &mib_counter32, COUNTER(packets),
	  .descr = "Packets sent. An aggregate counts as its segments." },
	{ 3, "mplsOutSegmentPerfErrors", &mib_counter32, LOSSES(errors),
	  .groups = BASIC,
	  .descr = "Packets that were too big or had no next hop." },
	{ 4, "mplsOutSegmentPerfDiscards", &mib_counter32, LOSSES(discards),
	  .groups = BASIC | PERF,
	  .descr = "Packets lost for want of resources." },
	{ 5, "mplsOutSegmentPerfHCOctets", &mib_counter64, COUNTER(octets),
	  .groups = MIB_BIT(LSR_HC_OUT_PERF_GROUP),
	  .descr = "Octets sent, with the labels." },
	{ 6, "mplsOutSegmentPerfDiscontinuityTime", &mib_timestamp,
	  COUNTER(created),
	  .descr = "When the segment was made, or 0 if that was before "
		   "snmpd started." },
	{}
};

const struct mib_table lsr_out_perf_table = {
	.name = "mplsOutSegmentPerf",
	.parent = "mplsLsrObjects",
	.id = 8,
	.columns = perf_columns,
	.augments = &lsr_out_table,
	.row_size = sizeof(struct out_segment),
	.groups = PERF,
	.descr = "Counters of the segments that paths start on.",
};
