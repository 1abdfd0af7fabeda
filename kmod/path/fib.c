// SPDX-License-Identifier: GPL-2.0
/* Next hops and labels from IP's routes. */
#include "kmod/path/fib.h"

#include <net/ip6_fib.h>
#include <net/nexthop.h>

#include "kmod/compat/route.h"
#include "kmod/path/lfib.h"

struct walk {
	ler_fib_hop_fn *visit;
	void *ctx;
	struct ler_fib_hop hop;
};

static void visit_hop(struct walk *walk, const struct fib_nh_common *nhc,
		      u32 weight)
{
	if (!nhc || !nhc->nhc_dev || nhc->nhc_flags & RTNH_F_DEAD)
		return;
	walk->hop.nhc = nhc;
	walk->hop.weight = weight ?: 1;
	walk->visit(walk->ctx, &walk->hop);
}

static void visit_object(struct walk *walk, struct nexthop *nh)
{
	const struct nh_group *group;

	if (!nh->is_group) {
		visit_hop(walk, nexthop_fib_nhc(nh, 0), 1);
		return;
	}
	group = rcu_dereference(nh->nh_grp);
	for (int i = 0; i < group->num_nh; i++)
		visit_hop(walk, nexthop_fib_nhc(group->nh_entries[i].nh, 0),
			  group->nh_entries[i].weight);
}

static void visit_own(struct walk *walk, const struct fib_nh_common *nhc)
{
	visit_hop(walk, nhc, nhc->nhc_weight);
}

/* In both families, a lookup that fails in a VRF goes on to the main table. */
static void walk4(struct net *net, __be32 to, const struct net_device *vrf,
		  struct walk *walk)
{
	struct flowi4 flow = {
		.daddr = to,
		.flowi4_iif = LOOPBACK_IFINDEX,
		.flowi4_l3mdev = vrf ? vrf->ifindex : 0,
	};
	struct fib_result result;

	if (fib_lookup(net, &flow, &result, 0) || result.type != RTN_UNICAST ||
	    (vrf && result.table->tb_id != l3mdev_fib_table_rcu(vrf)))
		return;
	walk->hop.is_host_route = result.prefixlen == 32;
	if (result.fi->nh) {
		visit_object(walk, result.fi->nh);
		return;
	}
	for (int i = 0; i < result.fi->fib_nhs; i++)
		visit_own(walk, &result.fi->fib_nh[i].nh_common);
}

static void walk6(struct net *net, const struct in6_addr *to,
		  const struct net_device *vrf, struct walk *walk)
{
	struct flowi6 flow = {
		.daddr = *to,
		.flowi6_iif = LOOPBACK_IFINDEX,
		.flowi6_l3mdev = vrf ? vrf->ifindex : 0,
	};
	struct fib6_info *route, *sibling;
	struct fib6_result result = {};

	if (fib6_lookup(net, 0, &flow, &result, 0) || !result.f6i ||
	    result.fib6_type != RTN_UNICAST || result.fib6_flags & RTF_REJECT)
		return;
	route = result.f6i;
	if (vrf && route->fib6_table->tb6_id != l3mdev_fib_table_rcu(vrf))
		return;

	walk->hop.is_host_route = route->fib6_dst.plen == 128;
	if (route->nh) {
		visit_object(walk, route->nh);
		return;
	}
	visit_own(walk, &route->fib6_nh->nh_common);
	if (!READ_ONCE(route->fib6_nsiblings))
		return;
	/* The ring has no head, and @route may leave it under our feet. */
	list_for_each_entry_rcu(sibling, &route->fib6_siblings, fib6_siblings) {
		visit_own(walk, &sibling->fib6_nh->nh_common);
		if (!READ_ONCE(route->fib6_nsiblings) ||
		    !READ_ONCE(sibling->fib6_nsiblings))
			break;
	}
}

void ler_fib_walk(struct net *net, const struct ler_via *to,
		  const struct net_device *vrf, ler_fib_hop_fn *visit,
		  void *ctx)
{
	struct walk walk = { visit, ctx };

	if (to->family == AF_INET)
		walk4(net, to->v4, vrf, &walk);
	else
		walk6(net, &to->v6, vrf, &walk);
}

struct reading {
	const struct ler_followed *followed;
	struct ler_hop_spec *hops;
	int count;
};

static void read_gateway(const struct fib_nh_common *nhc, struct ler_via *via)
{
	const struct in6_addr *ipv6 = &nhc->nhc_gw.ipv6;

	via->family = nhc->nhc_gw_family;
	if (via->family == AF_INET) {
		via->v4 = nhc->nhc_gw.ipv4;
	} else if (ipv6_addr_v4mapped(ipv6)) {
		/* How 6PE names a neighbour that has only IPv4 (RFC 4798). */
		via->family = AF_INET;
		via->v4 = ipv6->s6_addr32[3];
	} else {
		via->v6 = *ipv6;
	}
}

static void read_hop(void *ctx, const struct ler_fib_hop *found)
{
	const struct fib_nh_common *nhc = found->nhc;
	const struct mpls_iptunnel_encap *outer =
		ler_lwt_labels(nhc->nhc_lwtstate);
	struct reading *reading = ctx;
	struct ler_hop_spec *hop = &reading->hops[reading->count];

	if (reading->count == LER_HOPS_MAX || (nhc->nhc_lwtstate && !outer))
		return;
	memset(hop, 0, sizeof(*hop));
	if (outer &&
	    !ler_labels_append(&hop->labels, outer->label, outer->labels))
		return;

	/* A rename may tear the name, but it also sends us here again. */
	strscpy(hop->dev, nhc->nhc_dev->name, sizeof(hop->dev));
	if (nhc->nhc_gw_family)
		read_gateway(nhc, &hop->via);
	else
		memcpy(&hop->via, &reading->followed->to, sizeof(hop->via));
	hop->weight = found->weight;
	hop->ends_short = !ler_fib_hop_is_exact(found);
	reading->count++;
}

static int read_ip_hops(struct net *net, const struct ler_followed *followed,
			struct ler_hop_spec *hops)
{
	struct reading reading = { followed, hops };
	const struct net_device *vrf;

	rcu_read_lock();
	vrf = followed->vrf ? ler_port_dev(followed->vrf) : NULL;
	if (!followed->vrf || (vrf && netif_is_l3_master(vrf)))
		ler_fib_walk(net, &followed->to, vrf, read_hop, &reading);
	rcu_read_unlock();
	return reading.count;
}

int ler_fib_read_hops(struct ler_net *ln, const struct ler_followed *followed,
		      struct ler_hop_spec *hops)
{
	const struct ler_labels *inner = &followed->inner;
	int found, count = 0;

	if (followed->to.family == AF_MPLS)
		found = ler_lfib_read_hops(ler_follow_lfib(ln->paths),
					   ntohl(followed->to.v4), hops);
	else
		found = read_ip_hops(ln->net, followed, hops);

	for (int i = 0; i < found; i++)
		if (ler_labels_append(&hops[i].labels, inner->label,
				      inner->count))
			memmove(&hops[count++], &hops[i], sizeof(*hops));
	return found < 0 ? found : count;
}
