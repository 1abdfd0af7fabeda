/* SPDX-License-Identifier: GPL-2.0 */
/* Device properties that were feature bits before they became members. */
#ifndef LER_COMPAT_NETDEV_H
#define LER_COMPAT_NETDEV_H

#include <linux/netdevice.h>

static inline void ler_netdev_set_lockless_and_local(struct net_device *dev)
{
#if defined(LER_HAVE_NETDEV_NETNS_IMMUTABLE)
	dev->lltx = true;
	dev->netns_immutable = true;
#elif defined(LER_HAVE_NETDEV_LLTX)
	dev->lltx = true;
	dev->netns_local = true;
#else
	dev->features |= NETIF_F_LLTX | NETIF_F_NETNS_LOCAL;
#endif
}

#endif
