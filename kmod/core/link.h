/* SPDX-License-Identifier: GPL-2.0 */
/* Properties of devices that no netdev flag gives. Under RCU or the RTNL. */
#ifndef LER_LINK_H
#define LER_LINK_H

#include <linux/netdevice.h>
#include <net/addrconf.h>

/**
 * ler_link_encrypts() - tell an encrypting tunnel for IP, such as WireGuard
 * @dev: the device
 *
 * Context: RCU or the RTNL.
 * Return: whether @dev is one.
 */
bool ler_link_encrypts(const struct net_device *dev);

/* False if it is known to discard labelled packets. */
bool ler_link_takes_labels(const struct net_device *dev);

/* The device that an IPv6 packet came in by: in a VRF, the member. Under RCU. */
static inline struct inet6_dev *ler_arrival6(struct net *net,
					     const struct sk_buff *skb)
{
	return __in6_dev_get_safely(dev_get_by_index_rcu(net, IP6CB(skb)->iif));
}

#endif
