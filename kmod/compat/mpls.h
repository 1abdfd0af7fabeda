/* SPDX-License-Identifier: GPL-2.0 */
/* What we read of AF_MPLS, which exports no way to ask. */
#ifndef LER_COMPAT_MPLS_H
#define LER_COMPAT_MPLS_H

#include <linux/netdevice.h>

static inline bool ler_mpls_has_labels(const struct net *net)
{
#if IS_ENABLED(CONFIG_MPLS)
	return READ_ONCE(net->mpls.platform_labels);
#else
	return false;
#endif
}

/*
 * The sysctl net.mpls.conf.DEV.input, under RCU. struct mpls_dev is private, and
 * has begun with that int since Linux 4.1. The suite "transit" holds each kernel
 * to it.
 */
static inline bool ler_mpls_takes_input(const struct net_device *dev)
{
#if IS_ENABLED(CONFIG_MPLS_ROUTING)
	const int *input = rcu_dereference(*(int __rcu *const *)&dev->mpls_ptr);

	return input && data_race(*input);
#else
	return false;
#endif
}

#endif
