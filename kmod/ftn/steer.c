// SPDX-License-Identifier: GPL-2.0
/*
 * The hook that steers packets. It runs last in prerouting, behind DNAT and
 * where the route lookup would come next.
 *
 * It takes a packet over instead of leaving a route on it, since IP would lend
 * that route to the next packet with the same destination, matched or not.
 */
#include <net/dst_metadata.h>

#include "kmod/compat/compiler.h"
#include "kmod/core/parse.h"
#include "kmod/ftn/judge.h"
#include "kmod/ftn/miss.h"
#include "kmod/path/output.h"

DEFINE_PER_CPU(local_lock_t, ler_miss_lock) = INIT_LOCAL_LOCK(ler_miss_lock);

/* Whether this pass of the hook comes just before the packet would be routed. */
static __always_inline bool awaits_route(const struct sk_buff *skb)
{
#if IS_ENABLED(CONFIG_BRIDGE_NETFILTER)
	const struct nf_bridge_info *bridge =
		skb_ext_find(skb, SKB_EXT_BRIDGE_NF);

	if (unlikely(bridge) && bridge->in_prerouting)
		return false;
#endif
#ifdef CONFIG_NET_SWITCHDEV
	/* A switch chip has routed it already, and this is a copy. */
	if (unlikely(skb->offload_l3_fwd_mark))
		return false;
#endif
	/* A socket means TPROXY. A VRF's member is followed by the VRF's pass. */
	return skb->pkt_type == PACKET_HOST && !skb->sk &&
	       !skb_valid_dst(skb) && !netif_is_l3_slave(skb->dev);
}

/* With BH disabled. Returns the netfilter verdict. */
static __always_inline unsigned int act(struct ler_net *ln, struct sk_buff *skb,
					struct ler_packet *pkt,
					struct ler_decision *decision,
					const bool ipv6)
{
	enum ler_stat outcome;

	if (unlikely(ipv6 ? IP6CB(skb)->frag_max_size :
			    IPCB(skb)->frag_max_size))
		ler_packet_count_fragments(skb, pkt);
	outcome = ler_judge(ln, skb, pkt, decision, ipv6, false);
	if (likely(outcome == LER_STAT_STEERED)) {
		LER_CB(skb)->ftn = ntohl(decision->entry->map->id);
		return ler_forward(ln, skb, pkt, &decision->route) ? NF_STOLEN :
								     NF_ACCEPT;
	}
	if (outcome < LER_STAT_FIRST_DROP) {
		ler_stat_add(ln, outcome, pkt->packets);
		return NF_ACCEPT;
	}
	ler_admit_count_drop(ln->net, outcome, ipv6);
	ler_drop(ln, skb, outcome, pkt->packets);
	return NF_STOLEN;
}

static __always_inline unsigned int steer(struct ler_net *ln,
					  struct sk_buff *skb, const bool ipv6)
{
	int iif = skb->dev->ifindex, vrf = 0;
	struct ler_decision decision __uninitialized;
	struct ler_packet pkt __uninitialized;
	unsigned int verdict;

	if (!awaits_route(skb) || !(ipv6 ? ler_packet_parse6(skb, 0, &pkt) :
					   ler_packet_parse4(skb, 0, &pkt)))
		return NF_ACCEPT;

	if (unlikely(netif_is_l3_master(skb->dev))) {
		/* What IPsec or MPLS hands to a VRF's device passes twice. */
		if (!(ipv6 ? ipv6_l3mdev_skb(IP6CB(skb)->flags) :
			     ipv4_l3mdev_skb(IPCB(skb)->flags)))
			return NF_ACCEPT;
		vrf = iif;
		iif = ipv6 ? IP6CB(skb)->iif : IPCB(skb)->iif;
	}
	pkt.mark = skb->mark;
	pkt.skb = skb;
	if (ler_miss_is_known(ln, iif, vrf, &pkt) ||
	    !ler_decide(ln, iif, vrf, &pkt, &decision))
		return NF_ACCEPT;

	/* A netfilter queue may hand a packet back in process context. */
	local_bh_disable();
	verdict = act(ln, skb, &pkt, &decision, ipv6);
	local_bh_enable();
	return verdict;
}

static unsigned int steer4(void *priv, struct sk_buff *skb,
			   const struct nf_hook_state *state)
{
	return steer(ler_net_rcu(state->net), skb, false);
}

static unsigned int steer6(void *priv, struct sk_buff *skb,
			   const struct nf_hook_state *state)
{
	return steer(ler_net_rcu(state->net), skb, true);
}

const struct ler_ingress_ops ler_steer_ops = {
	.stage = LER_INGRESS_ROUTING,
	.take = { steer4, steer6 },
};
