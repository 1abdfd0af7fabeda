/* SPDX-License-Identifier: GPL-2.0 */
/* A packet's way into a resolved path. All under RCU, with BH disabled. */
#ifndef LER_OUTPUT_H
#define LER_OUTPUT_H

#include <linux/xfrm.h>

#include "kmod/core/packet.h"
#include "kmod/path/path.h"
#include "kmod/xmit/dst.h"

/* Devices that a packet may pass in a row. IP tunnels complain from the sixth. */
#define LER_NESTING_MAX 4

/**
 * ler_wrap_mtu() - find the largest IP packet that fits an encapsulation
 * @nhlfe: the next hop
 * @dev: where the outer packet leaves
 * @ipv6: whether the inner one is IPv6
 * @id: what the IP route says of the tunnel
 *
 * Context: Any.
 * Return: its size.
 */
unsigned int ler_wrap_mtu(const struct ler_nhlfe *nhlfe,
			  const struct net_device *dev, bool ipv6,
			  struct ler_route_id id);

unsigned int ler_dst_report_mtu(const struct dst_entry *dst);

/* Whether IPsec has a say on packets in that direction. */
static inline bool ler_has_policies(const struct net *net, int direction)
{
#ifdef CONFIG_XFRM
	return READ_ONCE(net->xfrm.policy_count[direction]) ||
	       READ_ONCE(net->xfrm.policy_default[direction]) !=
		       XFRM_USERPOLICY_ACCEPT;
#else
	return false;
#endif
}

/* IPv6 has its own idea of a link's MTU, from a sysctl or from advertisements. */
static inline unsigned int ler_dst_link_mtu(const struct ler_dst *dst)
{
	unsigned int mtu = READ_ONCE(dst->dst.dev->mtu);
	const struct inet6_dev *idev;

	if (dst->dst.ops->family != AF_INET6)
		return mtu;
	idev = dst->rt6.rt6i_idev;
	if (!idev || READ_ONCE(idev->dead))
		return mtu;
	return min_t(unsigned int, mtu, READ_ONCE(idev->cnf.mtu6));
}

/* For packets with @route, which may add a label on its way into a wrap. */
static inline unsigned int ler_dst_mtu_for(const struct ler_dst *dst,
					   const struct dst_entry *route)
{
	if (unlikely(dst->nhlfe.wrap))
		return ler_wrap_mtu(&dst->nhlfe, dst->dst.dev,
				    dst->dst.ops->family == AF_INET6,
				    ler_route_id(route));
	return ler_nhlfe_room(&dst->nhlfe, ler_dst_link_mtu(dst));
}

static inline unsigned int ler_dst_mtu(const struct ler_dst *dst)
{
	return ler_dst_mtu_for(dst, &dst->dst);
}

struct ler_dst *ler_route_make_dst(const struct ler_route *route, bool ipv6);

/* The route of the chosen hop, or an ERR_PTR. It counts nothing. */
static __always_inline struct ler_dst *
ler_route_dst(const struct ler_route *route, bool ipv6)
{
	struct ler_dst *dst = rcu_dereference(route->hop->dst[ipv6]);

	return likely(dst && !route->service_count) ?
		       dst :
		       ler_route_make_dst(route, ipv6);
}

/* For a packet that does go there. */
static __always_inline void ler_route_enter(struct ler_net *ln,
					    struct sk_buff *skb,
					    const struct ler_route *route,
					    u32 packets)
{
	/* Fragments and segments inherit it, for their entropy label. */
	if (route->lsp->needs_hash)
		__skb_set_sw_hash(skb, route->hash, true);
	if (unlikely(route->on_backup))
		ler_stat_add(ln, LER_STAT_ON_BACKUP, packets);
}

/* Both. If there is no route, @skb is dropped and NULL returned. */
struct ler_dst *ler_hop_dst(struct ler_net *ln, struct sk_buff *skb,
			    const struct ler_route *route, u32 packets);

bool ler_exceeds_mtu(const struct sk_buff *skb, unsigned int mtu);
/* For a packet with one of our routes. It is consumed; true if it was sent. */
bool ler_output(struct ler_dst *dst, struct sk_buff *skb);

/**
 * ler_output_local() - send a packet that no rule has steered
 * @ln: the namespace
 * @skb: IP or MPLS, as from a tunnel's interface; it is consumed
 * @route: is up; its hop is chosen here
 *
 * Context: RCU, with BH disabled.
 * Return: whether it was sent. It is counted either way.
 */
bool ler_output_local(struct ler_net *ln, struct sk_buff *skb,
		      struct ler_route *route);

/**
 * ler_reroute_own() - give a packet of the router's own the route of a path
 * @ln: the namespace
 * @skb: has IP's route
 * @pkt: what was parsed from it
 * @route: is up, and has its hop
 *
 * Context: the output hook, with BH disabled.
 * Return: true if IP is to send @skb by its new route, and false if it is consumed.
 */
bool ler_reroute_own(struct ler_net *ln, struct sk_buff *skb,
		     const struct ler_packet *pkt,
		     const struct ler_route *route);

/**
 * ler_output_routed() - send a packet into the encapsulation of its IP route
 * @ln: the namespace
 * @skb: is consumed
 *
 * Context: RCU, with BH disabled.
 * Return: whether it was sent. It is counted either way.
 */
bool ler_output_routed(struct ler_net *ln, struct sk_buff *skb);

/**
 * ler_output_probe() - send a packet of OAM's own, which the path does not count
 * @lsp: may be NULL
 * @skb: has its hash and ample headroom; it is consumed
 * @ttl: of the labels that data takes too, or 0 for no labels
 *
 * Context: RCU.
 * Return: 0, or a negative errno.
 */
int ler_output_probe(struct ler_fwd *lsp, struct sk_buff *skb, u8 ttl);

/**
 * ler_forward() - take a steered packet through netfilter and out
 * @ln: the namespace
 * @skb: an IP packet that routing would forward
 * @pkt: what was parsed from it
 * @route: is up, and has its hop
 *
 * Context: the prerouting hook, with BH disabled.
 * Return: true if @skb is consumed, and false if IP should have it after all.
 */
bool ler_forward(struct ler_net *ln, struct sk_buff *skb,
		 const struct ler_packet *pkt, const struct ler_route *route);
/* Only asks IPsec, as that would. The packet loses its route. */
enum ler_stat ler_forward_check(struct ler_net *ln, struct sk_buff *skb,
				const struct ler_packet *pkt,
				struct ler_dst *dst);
/* In any context that IP sends from. */
int ler_dst_output(struct net *net, struct sock *sk, struct sk_buff *skb);

#endif
