// SPDX-License-Identifier: GPL-2.0
/*
 * The hook that steers packets. It runs last in prerouting, behind DNAT and
 * where the route lookup would come next.
 *
 * It takes a packet over instead of leaving a route on it, since IP would lend
 * that route to the next packet with the same destination, matched or not.
 */
#include <linux/netfilter.h>
#include <linux/netfilter_ipv4.h>
#include <linux/netfilter_ipv6.h>
#include <net/dst_metadata.h>

#include "kmod/encap/encap.h"
#include "kmod/ftn/admit.h"
#include "kmod/ftn/ftn.h"
#include "kmod/lsp/output.h"

static __always_inline const struct ler_entry *
search(const struct ler_slot *slot, u64 commit_seq,
       const struct ler_packet *pkt)
{
	const struct ler_list_version *lv;

	BUILD_BUG_ON(offsetof(struct ler_list_version, version) ||
		     offsetof(struct ler_entry, cls));
	lv = (struct ler_list_version *)ler_slot_read(slot, commit_seq);
	if (!lv || !lv->view)
		return NULL;
	return (struct ler_entry *)ler_cls_lookup(lv->view, pkt);
}

const struct ler_entry *ler_classify_by(const struct ler_slot *list,
					u64 commit_seq,
					const struct ler_packet *pkt)
{
	return search(list, commit_seq, pkt);
}

static __always_inline const struct ler_entry *
search_device(struct ler_net *ln, int ifindex, u64 commit_seq,
	      const struct ler_packet *pkt)
{
	const struct ler_entry *entry;
	const struct ler_port *port;

	ler_for_each_port_of(port, ln, ifindex) {
		entry = search(&port->ftn, commit_seq, pkt);
		if (entry)
			return entry;
	}
	return NULL;
}

static __always_inline const struct ler_entry *
classify(struct ler_net *ln, u64 commit_seq, int iif, int vrf,
	 const struct ler_packet *pkt)
{
	const struct ler_entry *entry = search_device(ln, iif, commit_seq, pkt);

	if (!entry && vrf)
		entry = search_device(ln, vrf, commit_seq, pkt);
	return entry ?: search(&ln->ftn->any, commit_seq, pkt);
}

/* The interface's list, its VRF's unless that is 0, and that of all. Under RCU. */
const struct ler_entry *ler_classify(struct ler_net *ln, u64 commit_seq,
				     int iif, int vrf,
				     const struct ler_packet *pkt)
{
	return classify(ln, commit_seq, iif, vrf, pkt);
}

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

static __always_inline enum ler_stat find_route(const struct ler_entry *entry,
						u64 commit_seq,
						const struct ler_packet *pkt,
						struct ler_route *route)
{
	if (unlikely(!entry->target))
		return entry->drop_on_missing ? LER_STAT_DROP_PATH_MISSING :
						LER_STAT_IP_NO_ACTION;
	if (unlikely(ler_path_is_encap(entry->target)))
		ler_encap_resolve(entry->target, commit_seq,
				  pkt->family == AF_INET6, route);
	else
		ler_route_resolve(entry->target, commit_seq, route);
	if (likely(route->lsp))
		return LER_STAT_STEERED;

	if (!route->drop_on_down && !route->missing)
		return LER_STAT_IP_PATH_DOWN;
	if (!route->drop_on_down && !entry->drop_on_missing)
		return LER_STAT_IP_PATH_MISSING;
	ler_route_count_loss(route, pkt->packets);
	return route->drop_on_down ? LER_STAT_DROP_PATH_DOWN :
				     LER_STAT_DROP_PATH_MISSING;
}

/* With BH disabled. Returns the netfilter verdict. */
static __always_inline unsigned int act(struct ler_net *ln, struct sk_buff *skb,
					struct ler_packet *pkt,
					const struct ler_entry *entry,
					u64 commit_seq, const bool ipv6)
{
	const struct ler_locals *locals = &ln->ftn->locals;
	struct ler_route route;
	enum ler_stat outcome;

	if (unlikely(ipv6 ? IP6CB(skb)->frag_max_size :
			    IPCB(skb)->frag_max_size))
		ler_packet_count_fragments(skb, pkt);
	outcome = ipv6 ? ler_admit6(locals, skb, pkt, entry->if_routed) :
			 ler_admit4(locals, skb, entry->if_routed);
	if (likely(outcome != LER_STAT_IP_LOCAL))
		ler_counter_add(&entry->map->matched, pkt->packets,
				pkt->octets);
	if (likely(outcome == LER_STAT_STEERED))
		outcome = find_route(entry, commit_seq, pkt, &route);
	if (!ipv6 && outcome == LER_STAT_STEERED && ler_source_unchecked(skb))
		outcome = ler_admit_source4(
			locals, skb, READ_ONCE(route.lsp->hops->port->ifindex));

	if (likely(outcome == LER_STAT_STEERED)) {
		LER_CB(skb)->ftn = ntohl(entry->map->id);
		return ler_forward(ln, skb, pkt, &route) ? NF_STOLEN :
							   NF_ACCEPT;
	}
	ler_stat_add(ln, outcome, pkt->packets);
	return outcome >= LER_STAT_FIRST_DROP ? NF_DROP : NF_ACCEPT;
}

static __always_inline unsigned int steer(struct ler_net *ln,
					  struct sk_buff *skb, const bool ipv6)
{
	int iif = skb->dev->ifindex, vrf = 0;
	const struct ler_entry *entry;
	struct ler_packet pkt;
	unsigned int verdict;
	u64 commit_seq;

	if (!awaits_route(skb) || !(ipv6 ? ler_packet_parse6(skb, 0, &pkt) :
					   ler_packet_parse4(skb, 0, &pkt)))
		return NF_ACCEPT;

	commit_seq = ler_commit_seq(ln);
	if (unlikely(netif_is_l3_master(skb->dev))) {
		/* What IPsec or MPLS hands to a VRF's device passes twice. */
		if (!(ipv6 ? ipv6_l3mdev_skb(IP6CB(skb)->flags) :
			     ipv4_l3mdev_skb(IPCB(skb)->flags)))
			return NF_ACCEPT;
		vrf = iif;
		iif = ipv6 ? IP6CB(skb)->iif : IPCB(skb)->iif;
	}
	entry = classify(ln, commit_seq, iif, vrf, &pkt);
	if (!entry)
		return NF_ACCEPT;

	/* A netfilter queue may hand a packet back in process context. */
	local_bh_disable();
	verdict = act(ln, skb, &pkt, entry, commit_seq, ipv6);
	local_bh_enable();
	return verdict;
}

static unsigned int steer4(void *priv, struct sk_buff *skb,
			   const struct nf_hook_state *state)
{
	return steer(ler_net(state->net), skb, false);
}

static unsigned int steer6(void *priv, struct sk_buff *skb,
			   const struct nf_hook_state *state)
{
	return steer(ler_net(state->net), skb, true);
}

static const struct nf_hook_ops hooks[] = {
	{
		.hook = steer4,
		.pf = NFPROTO_IPV4,
		.hooknum = NF_INET_PRE_ROUTING,
		.priority = NF_IP_PRI_LAST,
	},
	{
		.hook = steer6,
		.pf = NFPROTO_IPV6,
		.hooknum = NF_INET_PRE_ROUTING,
		.priority = NF_IP6_PRI_LAST,
	},
};

int ler_steer_hook(struct ler_ftn_net *fn)
{
	int err;

	if (fn->hooked)
		return 0;
	err = nf_register_net_hooks(fn->ln->net, hooks, ARRAY_SIZE(hooks));
	fn->hooked = !err;
	ler_locals_want(&fn->locals, fn->hooked);
	return err;
}

void ler_steer_unhook(struct ler_ftn_net *fn)
{
	if (fn->hooked)
		nf_unregister_net_hooks(fn->ln->net, hooks, ARRAY_SIZE(hooks));
	fn->hooked = false;
	ler_locals_want(&fn->locals, false);
}
