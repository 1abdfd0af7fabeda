/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LER_COMPAT_NET_NETDEV_LOCK_H
#define LER_COMPAT_NET_NETDEV_LOCK_H

#ifdef LER_HAVE_NET_NETDEV_LOCK_H
#include_next <net/netdev_lock.h>
#else
#include <linux/netdevice.h>
#endif

#endif
