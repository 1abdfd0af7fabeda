// SPDX-License-Identifier: GPL-2.0
/*
 * AF_MPLS knows nothing of channels and pseudowires, so we look at frames before
 * it does: on every device, for as long as there are rows or a responder.
 */
#include <linux/if_vlan.h>
#include <linux/rtnetlink.h>

#include "kmod/core/ingress.h"
#include "kmod/oam/view.h"

#define RETRY HZ

struct hook {
	struct ler_ingress ingress; /* promiscuous on an attachment circuit */
	struct ler_oam_net *on;
	struct rcu_head rcu;
};

/* Otherwise the frame will come round again on an upper device, or is not ours. */
static bool ends_at_device(const struct sk_buff *skb)
{
	return skb->pkt_type == PACKET_HOST &&
	       !(skb_vlan_tag_present(skb) && skb_vlan_tag_get_id(skb)) &&
	       !netif_is_any_bridge_port(skb->dev) &&
	       !netif_is_lag_port(skb->dev);
}

static const struct ler_pw_entry *
wire_of(struct ler_oam_net *on, u64 commit_seq, const struct net_device *dev)
{
	const struct ler_oam_view *view = ler_oam_view(on, commit_seq);
	const struct ler_pw_entry *wire = ler_view_pw(view, dev->name);
	const struct ler_port *port;

	if (likely(wire))
		return wire;
	ler_for_each_port_of(port, on->ln, dev->ifindex)
		wire = wire ?: ler_view_pw(view, port->name);
	return wire;
}

static unsigned int take_frame(void *priv, struct sk_buff *skb,
			       const struct nf_hook_state *state)
{
	const struct hook *hook = container_of(priv, struct hook, ingress);
	struct ler_oam_net *on = hook->on;

	if (READ_ONCE(hook->ingress.promiscuous)) {
		u64 commit_seq = ler_commit_seq(on->ln);
		const struct ler_pw_entry *wire =
			wire_of(on, commit_seq, skb->dev);

		if (wire) {
			ler_pw_enter(on, wire, skb, commit_seq);
			return NF_STOLEN;
		}
	}
	return ends_at_device(skb) ? ler_oam_receive(on, skb) : NF_ACCEPT;
}

static const struct ler_ingress_ops ingress_ops = {
	.stage = LER_INGRESS_DEVICE,
	.take = { take_frame },
};

static struct hook *hook_add(struct ler_oam_net *on, struct net_device *dev)
{
	struct hook *hook = kzalloc(sizeof(*hook), LER_GFP);

	if (!hook)
		return NULL;
	hook->on = on;
	if (!xa_insert(&on->hooks, dev->ifindex, hook, GFP_KERNEL)) {
		if (!ler_ingress_attach(&hook->ingress, &ingress_ops,
					on->ln->net, dev))
			return hook;
		xa_erase(&on->hooks, dev->ifindex);
	}
	kfree(hook);
	return NULL;
}

static void hook_remove(struct ler_oam_net *on, struct net_device *dev)
{
	struct hook *hook = xa_load(&on->hooks, dev->ifindex);

	if (!hook || hook->ingress.dev != dev)
		return;
	ler_ingress_detach(&hook->ingress);
	xa_erase(&on->hooks, dev->ifindex);
	kfree_rcu(hook, rcu);
}

static void hook_update(struct ler_oam_net *on, struct net_device *dev)
{
	struct hook *hook = xa_load(&on->hooks, dev->ifindex) ?:
								hook_add(on, dev);
	bool circuit;

	rcu_read_lock();
	circuit = dev->type == ARPHRD_ETHER &&
		  wire_of(on, ler_commit_seq(on->ln), dev);
	rcu_read_unlock();
	if (!hook || ler_ingress_set_promiscuous(&hook->ingress, circuit))
		queue_delayed_work(system_dfl_wq, &on->hooks_work, RETRY);
}

/* Registering and unregistering it replay the coming and going of each device. */
static int device_event(struct notifier_block *nb, unsigned long event,
			void *data)
{
	struct ler_oam_net *on = container_of(nb, struct ler_oam_net, notifier);
	struct net_device *dev = netdev_notifier_info_to_dev(data);

	if (event == NETDEV_REGISTER || event == NETDEV_CHANGENAME)
		hook_update(on, dev);
	else if (event == NETDEV_UNREGISTER)
		hook_remove(on, dev);
	return NOTIFY_DONE;
}

static bool hooks_wanted(struct ler_oam_net *on)
{
	bool rows;

	rcu_read_lock();
	rows = ler_oam_view(on, ler_commit_seq(on->ln));
	rcu_read_unlock();
	return !READ_ONCE(on->stopped) &&
	       (rows || READ_ONCE(on->listener[LER_LISTENER_ECHO]));
}

static void hooks_update(struct work_struct *work)
{
	struct ler_oam_net *on =
		container_of(work, struct ler_oam_net, hooks_work.work);
	struct net *net = on->ln->net;
	bool wanted = hooks_wanted(on);
	struct net_device *dev;

	if (wanted && on->hooked) {
		rtnl_lock();
		for_each_netdev(net, dev)
			hook_update(on, dev);
		rtnl_unlock();
	} else if (wanted) {
		on->hooked =
			!register_netdevice_notifier_net(net, &on->notifier);
	} else if (on->hooked) {
		unregister_netdevice_notifier_net(net, &on->notifier);
		on->hooked = false;
	}
}

void ler_hooks_kick(struct ler_oam_net *on)
{
	mod_delayed_work(system_dfl_wq, &on->hooks_work, 0);
}

void ler_hooks_init(struct ler_oam_net *on)
{
	INIT_DELAYED_WORK(&on->hooks_work, hooks_update);
	on->notifier.notifier_call = device_event;
	xa_init_flags(&on->hooks, XA_FLAGS_ACCOUNT);
}
