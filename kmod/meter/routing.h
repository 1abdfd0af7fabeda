/* SPDX-License-Identifier: GPL-2.0 */
/* What routing knows of a packet that passes the IP hooks. Under RCU. */
#ifndef LER_METER_ROUTING_H
#define LER_METER_ROUTING_H

#include <linux/netdevice.h>
#include <linux/netfilter.h>

#include "kmod/meter/attr.h"

/* The devices that a packet comes from and goes to. NULL is the box itself. */
struct ler_ends {
	const struct net_device *in;
	const struct net_device *out;
};

/* Adds the prefix lengths to both ROUTE words, and fills in the next hops. */
void ler_words_add_routes(u64 *words, const struct sk_buff *skb,
			  struct ler_ends ends);
/* The labels that the packet's route will push. */
void ler_words_set_pushed(u64 *words, const struct sk_buff *skb);

/* loopback.c. The interface by which a frame on the loopback device came, or 0. */
u32 ler_loopback_arrival(const struct sk_buff *skb);
/* Only while hooked. These two need ln->lock, and do nothing a second time. */
int ler_loopback_hook(struct nf_hook_ops *hook, struct net *net);
void ler_loopback_unhook(struct nf_hook_ops *hook, struct net *net);

#endif
