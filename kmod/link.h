/* SPDX-License-Identifier: GPL-2.0 */
/* What kinds of devices can do, which no flag of theirs tells. */
#ifndef LER_LINK_H
#define LER_LINK_H

#include <linux/netdevice.h>

/* Whether it is an encrypting tunnel for IP, such as WireGuard. */
bool ler_link_encrypts(const struct net_device *dev);
/* False if it is known to discard labelled packets. */
bool ler_link_takes_labels(const struct net_device *dev);

#endif
