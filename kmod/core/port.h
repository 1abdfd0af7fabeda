/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An interface name that the configuration uses, and the device that has it. A
 * device with alternative names can have several ports. Packets read ports
 * under RCU; ln->ports_lock guards the binding to a device.
 */
#ifndef LER_PORT_H
#define LER_PORT_H

#include <linux/netdevice.h>
#include <linux/rtnetlink.h>

#include "kmod/core/version.h"

struct ler_fastpath;
struct ler_meter_if;

struct ler_port {
	struct rb_node node;
	char name[IFNAMSIZ];
	/* NULL while absent. No reference is held: a notifier clears it. */
	struct net_device __rcu *dev;
	struct ler_port __rcu *next; /* of the same device */
	struct ler_slot ftn;
	struct ler_slot meter;
	struct ler_fastpath __rcu *fastpath;
	bool refuses_labels; /* the device does */
	bool by_altname;
	bool has_followers; /* a path has followed a route in this VRF */

	struct ler_net *ln;
	struct list_head hops; /* changes under ln->lock and ln->ports_lock */
	struct ler_meter_if *tap; /* under the RTNL */
	struct list_head loose;
	struct list_head changed;
	int touched;
	int ifindex;
	unsigned int users;
	struct list_head idle;
	unsigned long idle_since;
	struct rcu_head rcu;
};

/**
 * ler_port_get() - find or make the port of a name, and hold it
 * @txn: the transaction
 * @name: of an interface
 *
 * Context: A transaction, under ln->lock. May sleep.
 * Return: the port, or an ERR_PTR.
 */
struct ler_port *ler_port_get(struct ler_txn *txn, const char *name);

/**
 * ler_port_find() - find the port of a name
 * @ln: the namespace
 * @name: of an interface
 *
 * Context: Under ln->lock.
 * Return: the port, or NULL.
 */
struct ler_port *ler_port_find(struct ler_net *ln, const char *name);

/**
 * ler_port_put() - let go of a port
 * @port: the port
 *
 * It outlives its last user by at least a grace period, and then releases what its
 * slots hold.
 *
 * Context: Under ln->lock.
 */
void ler_port_put(struct ler_port *port);

void ler_port_reap(struct ler_net *ln);

/**
 * ler_port_put_ifindex() - report a port's device, if it has one
 * @skb: the message
 * @type: the attribute's type
 * @port: may be NULL
 *
 * Context: Any.
 * Return: 0, or -EMSGSIZE.
 */
int ler_port_put_ifindex(struct sk_buff *skb, int type,
			 const struct ler_port *port);

static inline struct ler_port *ler_port_hold(struct ler_port *port)
{
	if (port)
		port->users++;
	return port;
}

/* Under RCU, or under both ln->lock and the RTNL. */
static inline struct net_device *ler_port_dev(const struct ler_port *port)
{
	return rcu_dereference_rtnl(port->dev);
}

static inline bool ler_port_is_present(const struct ler_port *port)
{
	return rcu_access_pointer(port->dev);
}

/* The first of a device's ports: that of its primary name, if any. Under RCU. */
static inline struct ler_port *ler_port_by_ifindex(struct ler_net *ln,
						   int ifindex)
{
	/* Like xa_load(), this also serves who changes ports. */
	if (likely((unsigned int)ifindex < LER_FIRST_PORTS))
		return rcu_dereference_raw(ln->first_ports[ifindex]);
	return xa_load(&ln->ports_by_ifindex, ifindex);
}

#define ler_for_each_port_of(port, ln, ifindex)             \
	for (port = ler_port_by_ifindex(ln, ifindex); port; \
	     port = rcu_dereference(port->next))

/**
 * ler_port_touch() - have a port's hops looked at again, as after a link event
 * @port: the port
 *
 * Context: Any.
 */
void ler_port_touch(struct ler_port *port);

void ler_port_net_init(struct ler_net *ln);
void ler_port_net_exit(struct ler_net *ln);
int ler_port_init(void);
void ler_port_exit(void);

#endif
