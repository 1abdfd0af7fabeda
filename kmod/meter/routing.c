// SPDX-License-Identifier: GPL-2.0
/* The routes to a packet's two ends, and the labels that it is about to get. */
#include "kmod/meter/routing.h"

#include <linux/unaligned.h>
#include <net/ip_fib.h>
#include <net/nexthop.h>

#include "kmod/compat/route.h"
#include "kmod/xmit/dst.h"
#include "kmod/xmit/stack.h"

/* A lookup of the way to one end, as for a packet from the other. */
struct query {
	const struct sk_buff *skb;
	struct net *net;
	int iif, vrf;
	bool to_source;
};

static void set_hop(u64 *end, u8 family, const void *address)
{
	u64 *hop = end + LER_WORD_HOP;

	hop[0] = 0;
	hop[1] = 0;
	if (family == AF_INET) {
		hop[0] = (u64)get_unaligned_be32(address) << 32;
	} else if (family == AF_INET6) {
		hop[0] = get_unaligned_be64(address);
		hop[1] = get_unaligned_be64(address + sizeof(u64));
	}
}

static void add_route(u64 *end, u8 prefix_len, const struct fib_nh_common *hop)
{
	end[LER_WORD_ROUTE] |= (u32)prefix_len << LER_PREFIX_LEN_SHIFT;
	set_hop(end, hop->nhc_gw_family, &hop->nhc_gw);
}

static void look_up4(u64 *end, const struct query *query)
{
	const struct iphdr *ip = ip_hdr(query->skb);
	struct flowi4 flow = {
		.daddr = query->to_source ? ip->saddr : ip->daddr,
		.saddr = query->to_source ? ip->daddr : ip->saddr,
		.flowi4_iif = query->iif,
		.flowi4_l3mdev = query->vrf,
		.flowi4_mark = query->skb->mark,
	};
	struct fib_result result;

	if (!fib_lookup(query->net, &flow, &result, 0))
		add_route(end, result.prefixlen, FIB_RES_NHC(result));
}

static void look_up6(u64 *end, const struct query *query)
{
	const struct ipv6hdr *ip = ipv6_hdr(query->skb);
	struct flowi6 flow = {
		.daddr = query->to_source ? ip->saddr : ip->daddr,
		.saddr = query->to_source ? ip->daddr : ip->saddr,
		.flowi6_iif = query->iif,
		.flowi6_l3mdev = query->vrf,
		.flowi6_mark = query->skb->mark,
	};
	struct fib6_result result = {};

	if (!fib6_lookup(query->net, 0, &flow, &result, 0) && result.f6i &&
	    result.nh && !(result.fib6_flags & RTF_REJECT))
		add_route(end, result.f6i->fib6_dst.plen,
			  &result.nh->nh_common);
}

/* Steering, or the choice among several next hops, may have overruled the lookup. */
static void set_hop_taken(u64 *dest, const struct sk_buff *skb, bool ipv4)
{
	const struct ler_dst *steered = ler_skb_dst(skb);
	const struct dst_entry *dst = skb_dst(skb);

	if (steered) {
		set_hop(dest, steered->nhlfe.via.family,
			&steered->nhlfe.via.v6);
	} else if (dst->ops->family == AF_INET && ipv4) {
		set_hop(dest, skb_rtable(skb)->rt_gw_family,
			&skb_rtable(skb)->rt_gw6);
	} else if (dst->ops->family == AF_INET6 && !ipv4) {
		const struct rt6_info *route =
			container_of(dst, struct rt6_info, dst);

		set_hop(dest, route->rt6i_flags & RTF_GATEWAY ? AF_INET6 : 0,
			&route->rt6i_gateway);
	}
}

void ler_words_add_routes(u64 *words, const struct sk_buff *skb,
			  struct ler_ends ends)
{
	bool ipv4 = ler_words_peer_type(words) == LER_PEER_TYPE_IPV4;
	const struct net_device *dev = ends.in ?: ends.out;
	struct query query = { .skb = skb,
			       .net = dev_net(dev),
			       .vrf = l3mdev_master_ifindex_rcu(dev) };

	for (int i = 0; i < 2; i++) {
		const struct net_device *other = i ? ends.in : ends.out;
		u64 *end = words + i * LER_WORD_DEST;

		query.to_source = !i;
		query.iif = other ? other->ifindex : LOOPBACK_IFINDEX;
		set_hop(end, AF_UNSPEC, NULL);
		if (ipv4)
			look_up4(end, &query);
		else
			look_up6(end, &query);
	}
	if (ends.out && skb_dst(skb))
		set_hop_taken(words + LER_WORD_DEST, skb, ipv4);
}

/* The kernel gives them traffic class 0. */
static int stack_of_route(__be32 *stack, const struct dst_entry *dst)
{
	const struct mpls_iptunnel_encap *encap = ler_lwt_labels(dst->lwtstate);
	int depth = encap ? min_t(int, encap->labels, LER_STACK_SAVED) : 0;

	for (int i = 0; i < depth; i++)
		stack[i] = htonl(encap->label[i] << MPLS_LS_LABEL_SHIFT |
				 (i == encap->labels - 1) << MPLS_LS_S_SHIFT);
	return depth;
}

static int stack_of_path(__be32 *stack, const struct ler_nhlfe *nhlfe,
			 const struct sk_buff *skb, bool ipv4)
{
	if (nhlfe->depth && nhlfe->wrap) {
		memcpy(stack, nhlfe->labels, nhlfe->depth * sizeof(*stack));
		stack[nhlfe->depth - 1] |= htonl(MPLS_LS_S_MASK);
	} else if (nhlfe->depth) {
		ler_stack_write(stack, nhlfe, skb,
				htons(ipv4 ? ETH_P_IP : ETH_P_IPV6));
	}
	return nhlfe->depth;
}

void ler_words_set_pushed(u64 *words, const struct sk_buff *skb)
{
	bool ipv4 = ler_words_peer_type(words) == LER_PEER_TYPE_IPV4;
	const struct ler_dst *steered = ler_skb_dst(skb);
	__be32 stack[LER_NHLFE_LABELS_MAX];
	int depth = 0;

	BUILD_BUG_ON(ARRAY_SIZE(stack) < LER_STACK_SAVED);
	if (steered)
		depth = stack_of_path(stack, &steered->nhlfe, skb, ipv4);
	else if (skb_dst(skb))
		depth = stack_of_route(stack, skb_dst(skb));
	ler_words_set_stack(words, stack, depth);
}
