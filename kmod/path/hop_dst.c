// SPDX-License-Identifier: GPL-2.0
/*
 * The routes that packets carry to a next hop. They are made on first use, since most
 * hops of a large table never see one family.
 *
 * A packet that keeps its service labels gets a route that has those too, as nothing
 * else would last through netfilter's queues, segmentation and fragmentation.
 */
#include <linux/mpls.h>

#include "kmod/path/output.h"

/* An egress mostly numbers its VRFs' labels in a row, and then none collide. */
#define SERVICE_SLOTS 512

struct ler_service_dsts {
	struct ler_dst __rcu *slot[SERVICE_SLOTS];
};

static void drop_slot(struct ler_dst __rcu **slot)
{
	struct ler_dst *dst = unrcu_pointer(xchg(slot, NULL));

	if (dst)
		dst_release(&dst->dst);
}

void ler_hop_drop_dsts(struct ler_hop *hop)
{
	struct ler_service_dsts *services = READ_ONCE(hop->services);

	for (int i = 0; i < ARRAY_SIZE(hop->dst); i++)
		drop_slot(&hop->dst[i]);
	for (int i = 0; services && i < SERVICE_SLOTS; i++)
		drop_slot(&services->slot[i]);
}

static __be32 stack_entry(u32 label)
{
	return htonl(label << MPLS_LS_LABEL_SHIFT);
}

static noinline struct ler_dst *make_dst(const struct ler_route *route,
					 bool ipv6, struct ler_dst __rcu **slot)
{
	struct net_device *dev = ler_hop_usable_dev(route->hop);
	const struct ler_hop *hop = route->hop;
	struct ler_dst *dst, *old;

	/* A running device is a grace period away from dropping its dsts. */
	if (!dev ||
	    (route->service_count && READ_ONCE(hop->port->refuses_labels)))
		return ERR_PTR(-ENETDOWN);
	dst = ler_dst_alloc(hop->port->ln, dev, &hop->nhlfe, hop->perf, ipv6);
	if (!dst)
		return ERR_PTR(-ENOMEM);
	dst->dst.output = ler_dst_output;
	dst->hop_perf = ler_perf_hold(hop->own_perf);
	for (int i = 0; i < route->service_count; i++) {
		dst->nhlfe.labels[dst->nhlfe.depth++] =
			stack_entry(route->service[i]);
		dst->nhlfe.null_at_bottom = false;
		dst->nhlfe.labelled = true;
	}

	/* Whoever is using the former has it until the end of a grace period. */
	old = unrcu_pointer(xchg(slot, RCU_INITIALIZER(dst)));
	if (old)
		dst_release(&old->dst);
	return dst;
}

static struct ler_service_dsts *service_dsts(struct ler_hop *hop)
{
	struct ler_service_dsts *services = READ_ONCE(hop->services), *winner;

	if (likely(services))
		return services;
	services = kzalloc(sizeof(*services), GFP_ATOMIC | __GFP_NOWARN);
	winner = cmpxchg(&hop->services, NULL, services);
	if (winner)
		kfree(services);
	return winner ?: services;
}

static bool has_service(const struct ler_dst *dst,
			const struct ler_route *route)
{
	u8 depth = route->hop->nhlfe.depth;

	if (!dst || dst->nhlfe.depth != depth + route->service_count)
		return false;
	for (int i = 0; i < route->service_count; i++)
		if (dst->nhlfe.labels[depth + i] !=
		    stack_entry(route->service[i]))
			return false;
	return true;
}

static struct ler_dst *service_dst(const struct ler_route *route, bool ipv6)
{
	struct ler_service_dsts *services = service_dsts(route->hop);
	struct ler_dst __rcu **slot;
	struct ler_dst *dst;
	u32 labels = 0;

	if (!services)
		return ERR_PTR(-ENOMEM);
	for (int i = 0; i < route->service_count; i++)
		labels = labels * 31 + route->service[i];
	slot = &services->slot[(2 * labels + ipv6) % SERVICE_SLOTS];
	dst = rcu_dereference(*slot);
	return has_service(dst, route) ? dst : make_dst(route, ipv6, slot);
}

struct ler_dst *ler_route_make_dst(const struct ler_route *route, bool ipv6)
{
	if (route->service_count)
		return service_dst(route, ipv6);
	return make_dst(route, ipv6, &route->hop->dst[ipv6]);
}

struct ler_dst *ler_hop_dst(struct ler_net *ln, struct sk_buff *skb,
			    const struct ler_route *route, u32 packets)
{
	struct ler_dst *dst =
		ler_route_dst(route, skb->protocol == htons(ETH_P_IPV6));

	if (IS_ERR(dst)) {
		atomic64_add(packets, &route->hop->perf->discards);
		ler_drop(ln, skb,
			 PTR_ERR(dst) == -ENOMEM ? LER_STAT_DROP_NO_MEMORY :
						   LER_STAT_DROP_PATH_DOWN,
			 packets);
		return NULL;
	}
	ler_route_enter(ln, skb, route, packets);
	return dst;
}
