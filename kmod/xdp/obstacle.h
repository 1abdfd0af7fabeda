/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Who else would see a frame on the ordinary path. Nothing tells us when that
 * changes, so each frame looks, under RCU.
 */
#ifndef LER_OBSTACLE_H
#define LER_OBSTACLE_H

#include <linux/if_vlan.h>
#include <linux/module.h>

#include "kmod/ftn/ftn.h"
#include "kmod/meter/count.h"
#include "kmod/path/output.h"
#include "kmod/xdp/fastpath.h"

/* AppArmor has one in every namespace, which ignores what is forwarded. */
extern nf_hookfn *ler_apparmor_hook;
void ler_find_apparmor(struct net *net);

static __always_inline bool ler_is_own_hook(const struct nf_hook_entry *entry)
{
	return within_module_mem_type((unsigned long)READ_ONCE(entry->hook),
				      THIS_MODULE, MOD_TEXT);
}

bool ler_any_hook_is_foreign(const struct nf_hook_entries *entries);

/* Mostly there is no hook, or just the @usual one. */
static __always_inline bool
ler_has_foreign_hook(struct nf_hook_entries __rcu *const *head,
		     nf_hookfn *usual)
{
	const struct nf_hook_entries *entries = rcu_dereference(*head);

	return entries &&
	       unlikely(entries->num_hook_entries != 1 ||
			READ_ONCE(entries->hooks[0].hook) != usual) &&
	       ler_any_hook_is_foreign(entries);
}

static __always_inline enum ler_pass ler_net_obstacle(const struct net *net,
						      bool ipv6)
{
	struct nf_hook_entries __rcu *const *hooks = ipv6 ? net->nf.hooks_ipv6 :
							    net->nf.hooks_ipv4;

	if (ler_has_foreign_hook(&hooks[NF_INET_PRE_ROUTING],
				 ler_steer_ops.take[ipv6]) ||
	    ler_has_foreign_hook(&hooks[NF_INET_FORWARD], NULL) ||
	    ler_has_foreign_hook(&hooks[NF_INET_POST_ROUTING],
				 READ_ONCE(ler_apparmor_hook)))
		return LER_PASS_NETFILTER;
	if (ler_has_policies(net, XFRM_POLICY_FWD) ||
	    ler_has_policies(net, XFRM_POLICY_OUT))
		return LER_PASS_IPSEC;
	return LER_PROCEED;
}

bool ler_has_vlans(struct net_device *dev);

/* The tag that a card has taken off is lost to XDP, and with it whose frame this is. */
static __always_inline bool ler_hides_vlans(struct net_device *dev)
{
	return unlikely(!list_empty(&dev->adj_list.upper)) &&
	       dev->features &
		       (NETIF_F_HW_VLAN_CTAG_RX | NETIF_F_HW_VLAN_STAG_RX) &&
	       ler_has_vlans(dev);
}

static __always_inline bool ler_is_tapped(struct ler_net *ln,
					  const struct net_device *dev)
{
	const struct ler_meter_point *point;
	u64 commit_seq;

	/* A tap listens as tcpdump does. */
	if (likely(list_empty(&dev->ptype_all)))
		return false;
	commit_seq = ler_commit_seq(ln);
	point = ler_meter_point(ler_metered_port(ln, dev->ifindex, commit_seq),
				commit_seq);
	return point && point->tap;
}

static __always_inline enum ler_pass
ler_ingress_obstacle(struct ler_net *ln, const struct net_device *dev,
		     bool bypasses)
{
#ifdef CONFIG_NETFILTER_INGRESS
	const struct nf_hook_entries *entries =
		rcu_dereference(dev->nf_hooks_ingress);

	/* Ours is that of OAM, or of a pseudowire. */
	for (int i = 0; unlikely(entries) && i < entries->num_hook_entries; i++)
		if (ler_is_own_hook(&entries->hooks[i]))
			return LER_PASS_CLAIMED;
	if (unlikely(entries) && !bypasses)
		return LER_PASS_NETFILTER;
#endif
	if (unlikely(rcu_access_pointer(dev->rx_handler) ||
		     ler_is_tapped(ln, dev)))
		return LER_PASS_CLAIMED;
#ifdef CONFIG_NET_XGRESS
	if (unlikely(rcu_access_pointer(dev->tcx_ingress)) && !bypasses)
		return LER_PASS_TC;
#endif
	return LER_PROCEED;
}

static __always_inline enum ler_pass
ler_egress_obstacle(const struct net_device *dev)
{
#ifdef CONFIG_NETFILTER_EGRESS
	if (unlikely(rcu_access_pointer(dev->nf_hooks_egress)))
		return LER_PASS_NETFILTER;
#endif
#ifdef CONFIG_NET_XGRESS
	if (unlikely(rcu_access_pointer(dev->tcx_egress)))
		return LER_PASS_TC;
#endif
	return LER_PROCEED;
}

#endif
