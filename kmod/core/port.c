// SPDX-License-Identifier: GPL-2.0
/*
 * Binding the interface names of the configuration to devices.
 *
 * A link event holds the RTNL, which all namespaces share, so it must not wait
 * for a transaction. It does what packets and the departing device need at
 * once, under ln->ports_lock. Updating the tables needs ln->lock: if that is
 * taken, a worker does it.
 */
#include <linux/module.h>
#include <linux/rtnetlink.h>

#include "kmod/core/link.h"
#include "kmod/core/port.h"
#include "kmod/core/txn.h"

static const struct ler_table_type port_type = { .key_len = IFNAMSIZ };

struct ler_port *ler_port_find(struct ler_net *ln, const char *name)
{
	char key[IFNAMSIZ];

	strscpy_pad(key, name, sizeof(key));
	return rb_entry_safe(ler_table_find(&ln->ports, key), struct ler_port,
			     node);
}

static struct ler_port *next_port(const struct ler_port *port)
{
	return rcu_dereference_protected(
		port->next, lockdep_is_held(&port->ln->ports_lock));
}

static struct net_device *bound_device(const struct ler_port *port)
{
	return rcu_dereference_protected(
		port->dev, lockdep_is_held(&port->ln->ports_lock));
}

/* The primary name comes first, and the others in their own order. */
static bool precedes(const struct ler_port *a, const struct ler_port *b)
{
	if (a->by_altname != b->by_altname)
		return b->by_altname;
	return strcmp(a->name, b->name) < 0;
}

/* Make @port follow @prev, or be the first of its device. */
static void link_behind(struct ler_net *ln, int ifindex, struct ler_port *prev,
			struct ler_port *port)
{
	if (prev) {
		rcu_assign_pointer(prev->next, port);
		return;
	}
	if (ifindex < LER_FIRST_PORTS)
		rcu_assign_pointer(ln->first_ports[ifindex], port);
	if (port)
		xa_store(&ln->ports_by_ifindex, ifindex, port, GFP_KERNEL);
	else
		xa_erase(&ln->ports_by_ifindex, ifindex);
}

/* The index has room for @ifindex, so this cannot fail. */
static void bind(struct ler_port *port, struct net_device *dev, int ifindex)
{
	struct ler_port *next = ler_port_by_ifindex(port->ln, ifindex);
	struct ler_port *prev = NULL;

	WRITE_ONCE(port->by_altname,
		   strncmp(dev->name, port->name, IFNAMSIZ) != 0);
	if (!port->by_altname)
		list_del_init(&port->loose);
	WRITE_ONCE(port->refuses_labels, !ler_link_takes_labels(dev));
	WRITE_ONCE(port->ifindex, ifindex);
	rcu_assign_pointer(port->dev, dev);

	for (; next && precedes(next, port); next = next_port(next))
		prev = next;
	rcu_assign_pointer(port->next, next);
	link_behind(port->ln, ifindex, prev, port);
	/* Whoever reads the new count finds the port. */
	smp_store_release(&port->ln->bindings, port->ln->bindings + 1);
}

/* port->next stays, for packets that are on their way along the device's ports. */
static void unbind(struct ler_port *port)
{
	struct ler_port *prev = NULL, *each;

	if (!port->ifindex)
		return;
	for (each = ler_port_by_ifindex(port->ln, port->ifindex); each != port;
	     each = next_port(each))
		prev = each;
	link_behind(port->ln, port->ifindex, prev, next_port(port));
	WRITE_ONCE(port->ifindex, 0);
	RCU_INIT_POINTER(port->dev, NULL);
	list_move(&port->loose, &port->ln->loose_ports);
}

/*
 * Without the RTNL the device may be on its way out. Its notifier then waits
 * for ln->ports_lock, which keeps it alive, and will find the port bound.
 */
static struct net_device *owner_of_name(const struct ler_port *port)
{
	struct net_device *dev;

	/* Background work can outlast the notifier that would unbind it. */
	if (!module_is_live(THIS_MODULE))
		return NULL;
	rcu_read_lock();
	dev = dev_get_by_name_rcu(port->ln->net, port->name);
	rcu_read_unlock();
	return dev;
}

static int bind_by_name(struct ler_port *port)
{
	struct net_device *dev = owner_of_name(port);
	int ifindex = dev ? READ_ONCE(dev->ifindex) : 0;
	struct ler_net *ln = port->ln;

	if (dev && xa_reserve(&ln->ports_by_ifindex, ifindex, LER_GFP))
		return -ENOMEM;
	list_add(&port->loose, &ln->loose_ports);
	if (dev)
		bind(port, dev, ifindex);
	return 0;
}

struct ler_port *ler_port_get(struct ler_txn *txn, const char *name)
{
	struct ler_port *port = ler_port_find(txn->ln, name);
	int err;

	if (port)
		return ler_port_hold(port);
	if (!dev_valid_name(name))
		return ERR_PTR(ler_refuse(txn, NULL, -EINVAL,
					  "no interface can have this name"));

	port = kzalloc(sizeof(*port), LER_GFP);
	if (!port)
		return ERR_PTR(-ENOMEM);
	strscpy(port->name, name, sizeof(port->name));
	port->ln = txn->ln;
	port->users = 1;
	INIT_LIST_HEAD(&port->hops);
	INIT_LIST_HEAD(&port->idle);
	INIT_LIST_HEAD(&port->changed);

	mutex_lock(&txn->ln->ports_lock);
	err = bind_by_name(port);
	if (!err)
		ler_table_link(&txn->ln->ports, &port->node);
	mutex_unlock(&txn->ln->ports_lock);
	if (err) {
		kfree(port);
		return ERR_PTR(err);
	}
	return port;
}

/*
 * Packets that read the previous commit must still find the port and what it
 * held then, or they would see half a transaction. So it is freed later.
 */
void ler_port_put(struct ler_port *port)
{
	if (!port || --port->users)
		return;
	port->idle_since = start_poll_synchronize_rcu();
	list_move_tail(&port->idle, &port->ln->idle_ports);
}

static void port_free_rcu(struct rcu_head *rcu)
{
	struct ler_port *port = container_of(rcu, struct ler_port, rcu);

	ler_slot_clear(&port->ftn);
	ler_slot_clear(&port->meter);
	kfree(port);
}

static void port_free(struct ler_port *port)
{
	mutex_lock(&port->ln->ports_lock);
	unbind(port);
	list_del(&port->loose);
	list_del(&port->changed);
	ler_table_unlink(&port->ln->ports, &port->node);
	mutex_unlock(&port->ln->ports_lock);
	list_del(&port->idle);
	call_rcu(&port->rcu, port_free_rcu);
}

void ler_port_reap(struct ler_net *ln)
{
	struct ler_port *port, *next;

	list_for_each_entry_safe(port, next, &ln->idle_ports, idle) {
		if (port->users)
			list_del_init(&port->idle);
		else if (poll_state_synchronize_rcu(port->idle_since))
			port_free(port);
		else
			break;
		cond_resched();
	}
}

int ler_port_put_ifindex(struct sk_buff *skb, int type,
			 const struct ler_port *port)
{
	int ifindex = port ? READ_ONCE(port->ifindex) : 0;

	return ifindex ? nla_put_u32(skb, type, ifindex) : 0;
}

/* With ln->lock and the RTNL, one of which all users of the list hold. */
static void report_changes(struct ler_net *ln)
{
	struct ler_port *port;

	while (!list_empty(&ln->changed_ports)) {
		port = list_first_entry(&ln->changed_ports, struct ler_port,
					changed);
		list_del_init(&port->changed);
		ler_for_each_subsys(sub)
			if (sub->port_changed)
				sub->port_changed(port);
		cond_resched();
	}
}

static void report_late(struct work_struct *work)
{
	struct ler_net *ln = container_of(work, struct ler_net, ports_work);
	struct ler_port *port;

	mutex_lock(&ln->lock);
	rtnl_lock();
	ler_table_for_each(port, &ln->ports, node)
		if (xchg(&port->touched, false))
			list_move_tail(&port->changed, &ln->changed_ports);
	report_changes(ln);
	rtnl_unlock();
	mutex_unlock(&ln->lock);
}

void ler_port_touch(struct ler_port *port)
{
	WRITE_ONCE(port->touched, true);
	queue_work(system_dfl_wq, &port->ln->ports_work);
}

/* Let the port follow its name. Returns whether that has changed hands. */
static bool rebind(struct ler_port *port)
{
	struct net_device *old = bound_device(port), *dev = owner_of_name(port);
	struct ler_net *ln = port->ln;

	if (dev == old)
		return false;
	if (old) {
		unbind(port);
		ler_for_each_subsys(sub)
			if (sub->port_lost)
				sub->port_lost(port, old);
	}
	if (dev) {
		/* A rename cannot be refused, and the rules must follow it. */
		while (xa_reserve(&ln->ports_by_ifindex, dev->ifindex,
				  GFP_KERNEL | __GFP_NOFAIL))
			cond_resched();
		bind(port, dev, dev->ifindex);
	}
	list_move_tail(&port->changed, &ln->changed_ports);
	return true;
}

/* Returns whether any port is affected. */
static bool rebind_all(struct ler_net *ln, struct net_device *dev)
{
	struct ler_port *port = ler_port_by_ifindex(ln, dev->ifindex), *next;
	bool changed = port;

	for (; port; port = next) {
		next = next_port(port);
		WRITE_ONCE(port->refuses_labels, !ler_link_takes_labels(dev));
		list_move_tail(&port->changed, &ln->changed_ports);
		rebind(port);
	}
	/* A module cannot list a device's alternative names, only ask for each. */
	list_for_each_entry_safe(port, next, &ln->loose_ports, loose)
		changed |= rebind(port);
	return changed;
}

static int device_event(struct notifier_block *nb, unsigned long event,
			void *data)
{
	struct net_device *dev = netdev_notifier_info_to_dev(data);
	struct ler_net *ln = ler_net(dev_net(dev));
	bool changed;

	switch (event) {
	case NETDEV_UNREGISTER:
		/* Repeated while references remain, when the index may be reused. */
		if (dev->reg_state == NETREG_UNREGISTERED)
			return NOTIFY_DONE;
		break;
	case NETDEV_REGISTER:
	case NETDEV_CHANGENAME:
	case NETDEV_UP:
	case NETDEV_DOWN:
	case NETDEV_CHANGE:
	case NETDEV_CHANGEMTU:
		/* A late event for a device that has left must not bind it again. */
		if (__dev_get_by_index(dev_net(dev), dev->ifindex) != dev)
			return NOTIFY_DONE;
		break;
	default:
		return NOTIFY_DONE;
	}

	mutex_lock(&ln->ports_lock);
	changed = rebind_all(ln, dev);
	mutex_unlock(&ln->ports_lock);
	if (!changed)
		return NOTIFY_DONE;

	if (mutex_trylock(&ln->lock)) {
		report_changes(ln);
		mutex_unlock(&ln->lock);
	} else {
		queue_work(system_dfl_wq, &ln->ports_work);
	}
	return NOTIFY_DONE;
}

static struct notifier_block device_notifier = {
	.notifier_call = device_event,
};

void ler_port_net_init(struct ler_net *ln)
{
	ler_table_init(&ln->ports, &port_type);
	xa_init_flags(&ln->ports_by_ifindex, XA_FLAGS_ACCOUNT);
	INIT_LIST_HEAD(&ln->idle_ports);
	mutex_init(&ln->ports_lock);
	INIT_LIST_HEAD(&ln->loose_ports);
	INIT_LIST_HEAD(&ln->changed_ports);
	INIT_WORK(&ln->ports_work, report_late);
}

void ler_port_net_exit(struct ler_net *ln)
{
	struct ler_port *port, *next;

	list_for_each_entry_safe(port, next, &ln->idle_ports, idle) {
		port_free(port);
		cond_resched();
	}
	WARN_ON_ONCE(ln->ports.count);
	xa_destroy(&ln->ports_by_ifindex);
}

int __init ler_port_init(void)
{
	return register_netdevice_notifier(&device_notifier);
}

/* This replays the removal of every device, and so unbinds every port. */
void ler_port_exit(void)
{
	unregister_netdevice_notifier(&device_notifier);
}
