// SPDX-License-Identifier: GPL-2.0
/* The part of obstacle.h that few frames need. */
#include "kmod/xdp/fastpath.h"

#ifdef LER_XDP

#include <linux/kallsyms.h>

#include "kmod/xdp/obstacle.h"

nf_hookfn *ler_apparmor_hook __read_mostly;

void ler_find_apparmor(struct net *net)
{
	const struct nf_hook_entries *entries;
	char name[KSYM_SYMBOL_LEN];

	rcu_read_lock();
	entries = rcu_dereference(net->nf.hooks_ipv4[NF_INET_POST_ROUTING]);
	for (int i = 0; entries && i < entries->num_hook_entries; i++) {
		nf_hookfn *hook = READ_ONCE(entries->hooks[i].hook);

		sprint_symbol_no_offset(name, (unsigned long)hook);
		if (!strcmp(name, "apparmor_ip_postroute"))
			WRITE_ONCE(ler_apparmor_hook, hook);
	}
	rcu_read_unlock();
}

bool ler_any_hook_is_foreign(const struct nf_hook_entries *entries)
{
	for (int i = 0; i < entries->num_hook_entries; i++)
		if (READ_ONCE(entries->hooks[i].hook) !=
			    READ_ONCE(ler_apparmor_hook) &&
		    !ler_is_own_hook(&entries->hooks[i]))
			return true;
	return false;
}

bool ler_has_vlans(struct net_device *dev)
{
	struct net_device *upper;
	struct list_head *iter;

	netdev_for_each_upper_dev_rcu(dev, upper, iter)
		if (is_vlan_dev(upper))
			return true;
	return false;
}

enum ler_pass ler_xdp_obstacle(struct ler_net *ln, struct net_device *dev,
			       bool bypasses)
{
	enum ler_pass reason;

	/* A bond hands the program on, and frames reach it as those of its ports. */
	if (netif_is_bond_master(dev) && !rcu_access_pointer(dev->xdp_prog))
		return LER_PASS_CLAIMED;
	if (ler_hides_vlans(dev))
		return LER_PASS_VLAN_OFFLOAD;
	reason = ler_ingress_obstacle(ln, dev, bypasses);
	if (reason || bypasses)
		return reason;
	return ler_net_obstacle(ln->net, false) ?:
						  ler_net_obstacle(ln->net, true);
}

#endif
