/* SPDX-License-Identifier: GPL-2.0 */
/* Putting labels or a wrap on a packet, and sending it. Under RCU. */
#ifndef LER_PUSH_H
#define LER_PUSH_H

#include "kmod/xmit/dst.h"

/**
 * ler_push() - send a packet that fits its route
 * @dst: the route, whose counters get the outcome
 * @skb: is consumed
 * @packets: on the wire
 * @octets: of those, without what is pushed
 *
 * Context: RCU, with BH disabled.
 * Return: whether it was sent.
 */
bool ler_push(struct ler_dst *dst, struct sk_buff *skb, u32 packets,
	      u32 octets);

/**
 * ler_push_probe() - label and send a packet for ler_output_probe()
 * @nhlfe: the next hop
 * @dev: the device
 * @skb: is consumed
 * @ttl: of the labels, or 0 for none
 *
 * Context: RCU.
 * Return: 0, or a negative errno.
 */
int ler_push_probe(const struct ler_nhlfe *nhlfe, struct net_device *dev,
		   struct sk_buff *skb, u8 ttl);

#endif
