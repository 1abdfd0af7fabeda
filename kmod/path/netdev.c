// SPDX-License-Identifier: GPL-2.0
#include "kmod/path/netdev.h"

#include <linux/if_arp.h>
#include <linux/if_vlan.h>
#include <linux/mpls.h>
#include <net/netdev_lock.h>

#include "kmod/compat/netdev.h"
#include "kmod/xmit/nhlfe.h"

int ler_netdev_init(struct net_device *dev)
{
	netdev_lockdep_set_classes(dev);
	dev->tstats = netdev_alloc_pcpu_stats(struct pcpu_sw_netstats);
	return dev->tstats ? 0 : -ENOMEM;
}

static void destruct(struct net_device *dev)
{
	free_percpu(dev->tstats);
}

static const struct device_type devtype = { .name = LER_FAMILY_NAME };

void ler_netdev_setup(struct net_device *dev)
{
	SET_NETDEV_DEVTYPE(dev, &devtype);
	dev->priv_destructor = destruct;
	dev->needs_free_netdev = true;

	dev->type = ARPHRD_NONE;
	dev->flags = IFF_POINTOPOINT | IFF_NOARP;
	dev->priv_flags |= IFF_NO_QUEUE;
	dev->mtu = ETH_DATA_LEN - sizeof(struct mpls_label);
	dev->min_mtu = ETH_MIN_MTU;
	dev->max_mtu = ETH_MAX_MTU;
	dev->needed_headroom = ETH_HLEN + VLAN_HLEN +
			       LER_NHLFE_LABELS_MAX * sizeof(struct mpls_label);
	dev->hw_features = NETIF_F_SG | NETIF_F_FRAGLIST | NETIF_F_HW_CSUM |
			   NETIF_F_ALL_TSO | NETIF_F_GSO_UDP_L4;
	dev->features = dev->hw_features | NETIF_F_HIGHDMA;
	ler_netdev_set_lockless_and_local(dev);
	netif_keep_dst(dev); /* for path MTU discovery */
}

int ler_netdev_register(struct net_device *dev, struct net_device **owner,
			struct netlink_ext_ack *extack)
{
	int err;

	rtnl_lock();
	err = register_netdevice(dev);
	if (!err) {
		WRITE_ONCE(*owner, dev);
		err = dev_change_flags(dev, dev->flags | IFF_UP, extack);
	} else {
		free_netdev(dev);
		/* The name is valid, so sysfs had no memory to copy it. */
		if (err == -EINVAL)
			err = -ENOMEM;
	}
	rtnl_unlock();
	return err;
}

bool ler_ifname_in_use(struct net *net, const char *name)
{
	bool used;

	rcu_read_lock();
	used = dev_get_by_name_rcu(net, name);
	rcu_read_unlock();
	return used;
}
