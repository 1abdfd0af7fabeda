// SPDX-License-Identifier: GPL-2.0
/* mplsInSegmentPerfTable: what the module has counted for each segment's label. */
#include <string.h>

#include "agent/mib/lsr/cache.h"
#include "agent/snmp/agent.h"

struct perf {
	struct in_segment segment; /* first, for the index */
	struct ler_in_segment_row counts;
};

static bool offer_foreign(const void *row, void *window)
{
	struct perf perf = { .counts =
				     *(const struct ler_in_segment_row *)row };

	perf.segment.index = foreign_index(perf.counts.label, 0);
	return perf.counts.protocol == LER_PROTOCOL_XC ||
	       mib_window_add(window, &perf);
}

/* The copy of the routes spares us reading past those of managers. */
static int fetch_foreign(const struct ler_index *from,
			 struct mib_window *window)
{
	const struct route *route = foreign_route_from(from);

	if (!route)
		return 0;
	return kernel_scan(&ler_in_segment_type,
			   &(struct ler_in_segment_row){ route->label },
			   mib_window_size(window), offer_foreign, window);
}

static int fetch_managed(const void *from, struct mib_window *window)
{
	const struct sorted *set = cache_in_segments(IN_BY_INDEX);
	int ret = cache_load_in_segments();

	for (size_t at = sorted_seek(set, from); !ret && at < set->count;
	     at++) {
		struct perf perf = { *(struct in_segment *)set->items[at] };
		const struct route *route = route_find(perf.segment.label);

		if (perf.segment.status != MIB_ACTIVE || !route ||
		    route_is_foreign(route))
			continue;
		perf.counts.label = route->label;
		ret = kernel_get(&ler_in_segment_type, &perf.counts);
		if (ret == -ENOENT)
			ret = 0;
		else if (!ret && !mib_window_add(window, &perf))
			break;
	}
	return ret;
}

static int fetch_perf(const void *from, struct mib_window *window)
{
	int ret = fetch_foreign(from, window) ?: fetch_managed(from, window);

	/* The module lacks the memory to count, or is one from before it could. */
	return ret == -ENODATA || ret == -EOPNOTSUPP ? 0 : ret;
}

static void watch(void)
{
	struct ler_client *client = kernel_client();
	struct ler_error err;

	if (client &&
	    ler_request(client, ler_msg(client, LER_CMD_IN_SEGMENT_WATCH), NULL,
			NULL, &err))
		log_warn("in-segments have no counters: %s", err.text);
}

void in_perf_start(void)
{
	static struct kernel_listener module = { .reset = watch };

	kernel_listen(&module);
}

static bool get_created(const void *row, const struct mib_column *column,
			struct mib_value *value)
{
	value->number =
		mib_time_to_ticks(((const struct perf *)row)->counts.created);
	return true;
}

#define COUNTER(member) MIB_READ, MIB_FIELD(struct perf, counts.member)

static const struct mib_column columns[] = {
	{ 1, "mplsInSegmentPerfOctets", &mib_counter32, COUNTER(octets),
	  .descr = "The low half of mplsInSegmentPerfHCOctets." },
	{ 2, "mplsInSegmentPerfPackets", &mib_counter32, COUNTER(packets),
	  .descr = "Packets that arrived with this top label, on any "
		   "interface that takes MPLS. An aggregate counts as its "
		   "segments.",
	  .variation = "Absent, as is the rest of the row, while the "
		       "segment's label has no route in AF_MPLS." },
	{ 3, "mplsInSegmentPerfErrors", &mib_counter32, COUNTER(errors),
	  .descr = "Those of the packets whose TTL ran out, or that ended "
		   "where a second label was due." },
	{ 4, "mplsInSegmentPerfDiscards", &mib_counter32, COUNTER(discards),
	  .descr = "Packets with this label on interfaces whose MPLS input "
		   "is off. No other column has them.",
	  .variation = "Leaves out what AF_MPLS drops on the way out, "
		       "which it counts only by interface." },
	{ 5, "mplsInSegmentPerfHCOctets", &mib_counter64, COUNTER(octets),
	  .groups = MIB_BIT(LSR_HC_IN_PERF_GROUP),
	  .descr = "Octets received, with the labels." },
	{ 6, "mplsInSegmentPerfDiscontinuityTime", &mib_timestamp, MIB_READ,
	  .get = get_created,
	  .descr = "When the label got its route or counting began, or 0 "
		   "if that was before snmpd started." },
	{}
};

const struct mib_table lsr_in_perf_table = {
	.name = "mplsInSegmentPerf",
	.parent = "mplsLsrObjects",
	.id = 5,
	.columns = columns,
	.augments = &lsr_in_table,
	.row_size = sizeof(struct perf),
	.fetch = fetch_perf,
	.groups = MIB_BIT(LSR_PERF_GROUP),
	.descr = "Counters of the labels that have a route in AF_MPLS.",
};
