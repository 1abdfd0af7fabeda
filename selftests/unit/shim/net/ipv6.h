/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SHIM_NET_IPV6_H
#define SHIM_NET_IPV6_H

#include <netinet/in.h>

#include <linux/ipv6.h>
#include <linux/skbuff.h>

#define NEXTHDR_HOP 0
#define NEXTHDR_ROUTING 43
#define NEXTHDR_FRAGMENT 44
#define NEXTHDR_AUTH 51
#define NEXTHDR_DEST 60

#define IP6_MF 0x0001
#define IP6_OFFSET 0xfff8

#define IP6CB(skb) (&(skb)->cb)

#endif
