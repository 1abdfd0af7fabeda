// SPDX-License-Identifier: GPL-2.0
/*
 * "ip -M route add LABEL dev lo" pops a label and hands the packet to IP through
 * the loopback device, which forgets where it came from. Nobody reads the source
 * address of a frame there, so that carries the interface across.
 */
#include <linux/etherdevice.h>
#include <linux/unaligned.h>

#include "kmod/meter/routing.h"

/* A local unicast address: these two octets, then the ifindex. */
#define MARKER 0x024c

static unsigned int note_arrival(void *unused, struct sk_buff *skb,
				 const struct nf_hook_state *state)
{
	struct ethhdr *eth = (struct ethhdr *)skb->data;

	/* What IP itself sends has a route. */
	if (!skb_dst(skb) && skb->skb_iif > LOOPBACK_IFINDEX &&
	    !skb_cloned(skb) && skb_headlen(skb) >= ETH_HLEN &&
	    is_zero_ether_addr(eth->h_source)) {
		put_unaligned_be16(MARKER, eth->h_source);
		put_unaligned_be32(skb->skb_iif, eth->h_source + 2);
	}
	return NF_ACCEPT;
}

u32 ler_loopback_arrival(const struct sk_buff *skb)
{
	if (!skb_mac_header_was_set(skb) ||
	    skb_network_header(skb) - skb_mac_header(skb) < ETH_HLEN ||
	    get_unaligned_be16(eth_hdr(skb)->h_source) != MARKER)
		return 0;
	return get_unaligned_be32(eth_hdr(skb)->h_source + 2);
}

int ler_loopback_hook(struct nf_hook_ops *hook, struct net *net)
{
	int err;

	if (hook->dev || !IS_ENABLED(CONFIG_NETFILTER_EGRESS))
		return 0;
	*hook = (struct nf_hook_ops){ .hook = note_arrival,
				      .dev = net->loopback_dev,
				      .pf = NFPROTO_NETDEV,
				      .hooknum = NF_NETDEV_EGRESS,
				      .priority = INT_MAX };
	err = nf_register_net_hook(net, hook);
	if (err)
		hook->dev = NULL;
	return err;
}

void ler_loopback_unhook(struct nf_hook_ops *hook, struct net *net)
{
	if (hook->dev)
		nf_unregister_net_hook(net, hook);
	hook->dev = NULL;
}
