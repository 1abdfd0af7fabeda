/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A packet's last step, to its next hop on skb->dev. It is inline, as every packet
 * takes it. Under RCU, with BH disabled.
 */
#ifndef LER_TRANSMIT_H
#define LER_TRANSMIT_H

#include <linux/etherdevice.h>

#include "kmod/xmit/neighbour.h"

/* The neighbour's cached header has IP's ethertype, so we write our own. */
static __always_inline void ler_write_ethernet(struct ethhdr *eth,
					       const struct neighbour *neigh,
					       __be16 type)
{
	unsigned int seq;

	do {
		seq = read_seqbegin(&neigh->ha_lock);
		memcpy(eth->h_dest, neigh->ha, ETH_ALEN);
	} while (read_seqretry(&neigh->ha_lock, seq));
	memcpy(eth->h_source, neigh->dev->dev_addr, ETH_ALEN);
	eth->h_proto = type;
}

/* Returns LER_STAT_SENT, or the reason why the packet is no more. */
static __always_inline enum ler_stat ler_transmit(const struct ler_via *via,
						  struct sk_buff *skb)
{
	struct net_device *dev = skb->dev;
	const struct header_ops *link = dev->header_ops;
	struct neighbour *neigh;

	if (unlikely(!link || !link->create || !via->family))
		return ler_transmit_to(skb, dev->broadcast);

	neigh = ler_neigh_lookup(via, dev);
	if (IS_ERR(neigh))
		return ler_discard(skb, LER_STAT_DROP_NO_NEIGHBOUR);
	if (unlikely(!(READ_ONCE(neigh->nud_state) & NUD_CONNECTED) ||
		     link->create != eth_header))
		return ler_neigh_output(neigh, via, skb);
	ler_write_ethernet(__skb_push(skb, ETH_HLEN), neigh, skb->protocol);
	return ler_queue_at_device(skb);
}

#endif
