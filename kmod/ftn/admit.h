/* SPDX-License-Identifier: GPL-2.0 */
/* What routing has to say about a packet that a rule matched. Under RCU. */
#ifndef LER_ADMIT_H
#define LER_ADMIT_H

#include <net/ip.h>

#include "kmod/core/packet.h"
#include "kmod/core/stats.h"
#include "kmod/ftn/local.h"

/*
 * Both return LER_STAT_STEERED if the packet may be forwarded, LER_STAT_IP_LOCAL
 * if it is meant for this router or its link, or another reason why not. They
 * may leave IP's route on the packet, which IP uses if it gets the packet back.
 */
enum ler_stat ler_admit4(const struct ler_locals *locals, struct sk_buff *skb,
			 bool if_routed);
enum ler_stat ler_admit6(const struct ler_locals *locals, struct sk_buff *skb,
			 const struct ler_packet *pkt, bool if_routed);

/* The same for a packet of the router's own, which has its route. */
enum ler_stat ler_admit_own(const struct sk_buff *skb,
			    const struct ler_packet *pkt, bool if_routed);

/* What IP does with a packet that has no route yet. LER_STAT_STEERED is to use one. */
enum ler_stat ler_ask_ip(struct net *net, struct sk_buff *skb, bool ipv6);

/* IPv4 validates a source only on its way to a route, so not if there is none. */
static inline bool ler_source_unchecked(const struct sk_buff *skb)
{
	return skb_dst(skb) && skb_dst(skb)->error;
}

/* For such a packet, which will leave by the device @oif. */
enum ler_stat ler_admit_source4(const struct ler_locals *locals,
				struct sk_buff *skb, int oif);

/* Counts in IP's statistics what IP itself would have. */
static inline void ler_admit_count_drop(struct net *net, enum ler_stat reason,
					bool ipv6)
{
	if (reason == LER_STAT_DROP_RP_FILTER)
		__NET_INC_STATS(net, LINUX_MIB_IPRPFILTER);
	else if (reason == LER_STAT_DROP_FORWARDING_OFF && !ipv6)
		__IP_INC_STATS(net, IPSTATS_MIB_INADDRERRORS);
}

#endif
