// SPDX-License-Identifier: GPL-2.0
/*
 * Taking labels and next hops from a kernel route, which is how rules reach the
 * LSPs that LDP or segment routing has signalled.
 */
#include <net/ip6_fib.h>
#include <net/ip_fib.h>
#include <net/lwtunnel.h>
#include <net/mpls_iptunnel.h>
#include <net/nexthop.h>

#include "kmod/compat/route.h"
#include "kmod/path/path.h"

struct reading {
	const struct ler_via *to;
	const struct ler_labels *inner;
	struct ler_hop_spec *hops;
	int count;
};

static bool read_labels(const struct fib_nh_common *nhc,
			const struct ler_labels *inner,
			struct ler_labels *labels)
{
	const struct mpls_iptunnel_encap *outer;

	if (nhc->nhc_lwtstate) {
		if (nhc->nhc_lwtstate->type != LWTUNNEL_ENCAP_MPLS)
			return false;
		outer = mpls_lwtunnel_encap(nhc->nhc_lwtstate);
		if (outer->labels + inner->count > LER_STACK_DEPTH_MAX)
			return false;
		for (int i = 0; i < outer->labels; i++)
			labels->label[labels->count++] = outer->label[i];
	}
	for (int i = 0; i < inner->count; i++)
		labels->label[labels->count++] = inner->label[i];
	return true;
}

static void read_nexthop(struct reading *reading,
			 const struct fib_nh_common *nhc)
{
	struct ler_hop_spec *hop = &reading->hops[reading->count];

	if (reading->count == LER_HOPS_MAX || !nhc || !nhc->nhc_dev ||
	    nhc->nhc_flags & RTNH_F_DEAD)
		return;
	memset(hop, 0, sizeof(*hop));
	if (!read_labels(nhc, reading->inner, &hop->labels))
		return;

	/* A rename may tear the name, but it also sends us here again. */
	strscpy(hop->dev, nhc->nhc_dev->name, sizeof(hop->dev));
	hop->via.family = nhc->nhc_gw_family;
	if (nhc->nhc_gw_family == AF_INET)
		hop->via.v4 = nhc->nhc_gw.ipv4;
	else if (nhc->nhc_gw_family == AF_INET6)
		hop->via.v6 = nhc->nhc_gw.ipv6;
	else
		memcpy(&hop->via, reading->to, sizeof(hop->via));
	reading->count++;
}

static void read_route4(struct net *net, struct reading *reading)
{
	struct flowi4 flow = {
		.daddr = reading->to->v4,
		.flowi4_iif = LOOPBACK_IFINDEX,
	};
	struct fib_result result;

	if (fib_lookup(net, &flow, &result, 0) || result.type != RTN_UNICAST)
		return;
	for (int i = 0; i < fib_info_num_path(result.fi); i++)
		read_nexthop(reading, fib_info_nhc(result.fi, i));
}

static void read_route6(struct net *net, struct reading *reading)
{
	struct flowi6 flow = {
		.daddr = reading->to->v6,
		.flowi6_iif = LOOPBACK_IFINDEX,
	};
	struct fib6_info *route, *sibling;
	struct fib6_result result = {};

	if (fib6_lookup(net, 0, &flow, &result, 0) || !result.f6i ||
	    result.fib6_type != RTN_UNICAST || result.fib6_flags & RTF_REJECT)
		return;

	route = result.f6i;
	if (route->nh) {
		for (int i = 0; i < nexthop_num_path(route->nh); i++)
			read_nexthop(reading, nexthop_fib_nhc(route->nh, i));
		return;
	}
	read_nexthop(reading, &route->fib6_nh->nh_common);
	if (!READ_ONCE(route->fib6_nsiblings))
		return;
	/* The ring has no head, and @route may leave it under our feet. */
	list_for_each_entry_rcu(sibling, &route->fib6_siblings, fib6_siblings) {
		read_nexthop(reading, &sibling->fib6_nh->nh_common);
		if (!READ_ONCE(route->fib6_nsiblings))
			break;
	}
}

int ler_fib_read_hops(struct net *net, const struct ler_via *to,
		      const struct ler_labels *inner, struct ler_hop_spec *hops)
{
	struct reading reading = { .to = to, .inner = inner, .hops = hops };

	rcu_read_lock();
	if (to->family == AF_INET)
		read_route4(net, &reading);
	else
		read_route6(net, &reading);
	rcu_read_unlock();
	return reading.count;
}
