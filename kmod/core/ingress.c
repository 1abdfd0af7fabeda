// SPDX-License-Identifier: GPL-2.0
#include "kmod/core/ingress.h"

static int capture(struct sk_buff *skb, struct net_device *dev,
		   struct packet_type *type, struct net_device *orig_dev)
{
	struct ler_ingress *ingress =
		container_of(type, struct ler_ingress, capture);

	if (skb->pkt_type != PACKET_LOOPBACK)
		ingress->ops->observe(ingress, skb);
	consume_skb(skb);
	return NET_RX_SUCCESS;
}

static void add_capture(struct ler_ingress *ingress)
{
	/* A packet may still be following the link that this overwrites. */
	if (ingress->capture.func)
		cond_synchronize_rcu(ingress->detached);
	ingress->capture.type = htons(ETH_P_ALL);
	ingress->capture.ignore_outgoing = true;
	ingress->capture.func = capture;
	ingress->capture.dev = ingress->dev;
	dev_add_pack(&ingress->capture);
}

static unsigned int hook_count(const struct ler_ingress *ingress)
{
	return ingress->ops->stage >= LER_INGRESS_ROUTING ? 2 : 1;
}

static int add_hooks(struct ler_ingress *ingress, struct net *net)
{
	static const u8 families[] = { NFPROTO_IPV4, NFPROTO_IPV6 };
	static const u8 hooknums[] = {
		[LER_INGRESS_DEVICE] = NF_NETDEV_INGRESS,
		[LER_INGRESS_ROUTING] = NF_INET_PRE_ROUTING,
		[LER_INGRESS_OUTPUT] = NF_INET_LOCAL_OUT,
	};
	enum ler_ingress_stage stage = ingress->ops->stage;
	struct net_device *dev = ingress->dev;

	for (int i = 0; i < hook_count(ingress); i++)
		ingress->hooks[i] = (struct nf_hook_ops){
			.hook = ingress->ops->take[i],
			.priv = ingress,
			.dev = dev,
			.pf = dev ? NFPROTO_NETDEV : families[i],
			.hooknum = hooknums[stage],
			/* Last, but for the meter, which is to see the path. */
			.priority = INT_MAX - (stage == LER_INGRESS_OUTPUT),
		};
	return nf_register_net_hooks(net, ingress->hooks, hook_count(ingress));
}

int ler_ingress_attach(struct ler_ingress *ingress,
		       const struct ler_ingress_ops *ops, struct net *net,
		       struct net_device *dev)
{
	int err = 0;

	if (ingress->net)
		return 0;
	ingress->ops = ops;
	ingress->dev = dev;
	if (ops->stage == LER_INGRESS_CAPTURE)
		add_capture(ingress);
	else
		err = add_hooks(ingress, net);
	if (!err)
		ingress->net = net;
	return err;
}

void ler_ingress_detach(struct ler_ingress *ingress)
{
	if (!ingress->net)
		return;
	if (ingress->ops->stage == LER_INGRESS_CAPTURE)
		__dev_remove_pack(&ingress->capture);
	else
		nf_unregister_net_hooks(ingress->net, ingress->hooks,
					hook_count(ingress));
	ler_ingress_set_promiscuous(ingress, false);
	ingress->detached = get_state_synchronize_rcu();
	ingress->net = NULL;
	ingress->dev = NULL;
}

int ler_ingress_set_promiscuous(struct ler_ingress *ingress, bool promiscuous)
{
	int err = 0;

	if (promiscuous != ingress->promiscuous)
		err = dev_set_promiscuity(ingress->dev, promiscuous ? 1 : -1);
	WRITE_ONCE(ingress->promiscuous, promiscuous && !err);
	return err;
}
