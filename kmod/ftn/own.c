// SPDX-License-Identifier: GPL-2.0
/*
 * The hook that steers the router's own packets. It runs behind the output chain, and
 * gives a packet the route of its path in place of IP's. IP then sends it by that.
 */
#include "kmod/core/parse.h"
#include "kmod/ftn/judge.h"
#include "kmod/path/output.h"

/*
 * What a VRF or IPsec sends on for others still names its ingress, and so do our own
 * tunnels' packets. A VRF shows a packet here twice, first with its own device.
 */
static bool is_own(const struct sk_buff *skb)
{
	return !skb->skb_iif && !netif_is_l3_master(skb_dst(skb)->dev) &&
	       !ler_skb_dst(skb);
}

static unsigned int steer(void *priv, struct sk_buff *skb,
			  const struct nf_hook_state *state)
{
	struct ler_net *ln = ler_net_rcu(state->net);
	unsigned int verdict = NF_ACCEPT;
	struct ler_decision decision;
	struct ler_packet pkt;
	enum ler_stat outcome;

	if (!is_own(skb) ||
	    !(state->pf == NFPROTO_IPV6 ? ler_packet_parse6(skb, 0, &pkt) :
					  ler_packet_parse4(skb, 0, &pkt)) ||
	    ler_is_lsp_ping(&pkt))
		return NF_ACCEPT;
	pkt.mark = skb->mark;
	pkt.skb = skb;
	if (!ler_decide_own(ln, &pkt, &decision))
		return NF_ACCEPT;

	local_bh_disable();
	outcome = ler_judge_own(ln, skb, &pkt, &decision, false);
	if (outcome == LER_STAT_STEERED) {
		LER_CB(skb)->ftn = ntohl(decision.entry->map->id);
		if (!ler_reroute_own(ln, skb, &pkt, &decision.route))
			verdict = NF_STOLEN;
	} else {
		ler_stat_add(ln, outcome, pkt.packets);
		if (outcome >= LER_STAT_FIRST_DROP)
			verdict = NF_DROP;
	}
	local_bh_enable();
	return verdict;
}

const struct ler_ingress_ops ler_own_ops = {
	.stage = LER_INGRESS_OUTPUT,
	.take = { steer, steer },
};
