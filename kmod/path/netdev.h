/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the devices that lead into paths have in common. They only send. They are
 * made under the RTNL, and send under RCU.
 */
#ifndef LER_PATH_NETDEV_H
#define LER_PATH_NETDEV_H

#include <linux/netdevice.h>

/**
 * ler_netdev_setup() - the common part of the setup for alloc_netdev()
 * @dev: the caller adds its own operations
 *
 * Context: Process context. May sleep.
 */
void ler_netdev_setup(struct net_device *dev);

/**
 * ler_netdev_init() - the common ndo_init
 * @dev: the device
 *
 * Context: The RTNL.
 * Return: 0, or a negative errno.
 */
int ler_netdev_init(struct net_device *dev);

/**
 * ler_netdev_register() - register a device and bring it up
 * @dev: is freed if it cannot be registered
 * @owner: gets @dev if it could, whatever is returned
 * @extack: gets the reason for a failure
 *
 * Context: may sleep, and takes the RTNL.
 * Return: 0, or a negative errno.
 */
int ler_netdev_register(struct net_device *dev, struct net_device **owner,
			struct netlink_ext_ack *extack);

/**
 * ler_ifname_in_use() - look for a device by name
 * @net: the namespace
 * @name: the name
 *
 * Context: Any.
 * Return: whether there is one.
 */
bool ler_ifname_in_use(struct net *net, const char *name);

#endif
