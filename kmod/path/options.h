/* SPDX-License-Identifier: GPL-2.0 */
/* IP options in steered packets. Under RCU, with BH disabled. */
#ifndef LER_OPTIONS_H
#define LER_OPTIONS_H

#include <linux/skbuff.h>

/* Whether the packet has a Router Alert, and a socket may be waiting for it. */
bool ler_alert_awaited4(struct net *net, const struct sk_buff *skb);
bool ler_alert_awaited6(struct net *net, const struct sk_buff *skb);

/**
 * ler_options_forward() - check and update IPv4 options
 * @net: the namespace
 * @skb: has our route
 *
 * Context: RCU, with BH disabled.
 * Return: false if the packet must be dropped; any ICMP error has been sent.
 */
bool ler_options_forward(struct net *net, struct sk_buff *skb);

#endif
