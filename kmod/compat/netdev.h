/* SPDX-License-Identifier: GPL-2.0 */
/* Device properties that were feature bits before they became members. */
#ifndef LER_COMPAT_NETDEV_H
#define LER_COMPAT_NETDEV_H

#include <linux/netdevice.h>

static inline void ler_netdev_set_lockless_and_local(struct net_device *dev)
{
#ifdef LER_HAVE_NETDEV_LLTX
	dev->lltx = true;
	dev->netns_local = true;
#else
	dev->features |= NETIF_F_LLTX | NETIF_F_NETNS_LOCAL;
#endif
}

#endif
