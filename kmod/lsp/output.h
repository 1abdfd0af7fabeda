/* SPDX-License-Identifier: GPL-2.0 */
/* A packet's way from a resolved path to the wire. All with BH disabled. */
#ifndef LER_OUTPUT_H
#define LER_OUTPUT_H

#include <net/ip.h>

#include "kmod/lsp/dst.h"
#include "kmod/packet.h"
#include "kmod/stats.h"

/* Behind IP's part of the control block, and before that of GSO. */
struct ler_skb_cb {
	union {
		struct inet_skb_parm ip4;
		struct inet6_skb_parm ip6;
	};
	u32 ftn;
};

#define LER_CB(skb) ((struct ler_skb_cb *)(skb)->cb)

static inline u32 ler_skb_packets(const struct sk_buff *skb)
{
	return skb_is_gso(skb) ? max_t(u32, skb_shinfo(skb)->gso_segs, 1) : 1;
}

/* output.c */
void ler_drop(struct ler_net *ln, struct sk_buff *skb, enum ler_stat reason,
	      u32 packets);
struct ler_dst *ler_choose_dst(struct ler_net *ln, struct sk_buff *skb,
			       const struct ler_packet *pkt,
			       const struct ler_route *route);
bool ler_exceeds_mtu(const struct sk_buff *skb, unsigned int mtu);
/* For a packet with one of our routes. It is consumed; true if it was sent. */
bool ler_output(struct ler_dst *dst, struct sk_buff *skb);
/* Likewise for a packet that was sent to a tunnel's interface. */
bool ler_output_local(struct ler_net *ln, struct sk_buff *skb,
		      const struct ler_route *route);

/* push.c. Consumes a packet that fits the path; true if it was sent. */
bool ler_push(struct ler_dst *dst, struct sk_buff *skb, u32 packets,
	      u32 octets);
/* Its last step. Returns LER_STAT_SENT, or why the packet was dropped. */
enum ler_stat ler_transmit(const struct ler_via *via, struct sk_buff *skb);
enum ler_stat ler_transmit_to(struct sk_buff *skb, const void *link_address);

static inline bool ler_account(struct ler_dst *dst, enum ler_stat outcome,
			       u32 packets, u32 octets)
{
	ler_stat_add(dst->ln, outcome, packets);
	if (unlikely(outcome != LER_STAT_SENT)) {
		atomic64_add(packets, &dst->perf->discards);
		return false;
	}
	ler_counter_add(&dst->perf->sent, packets, octets);
	return true;
}

/* For OAM's own packets, under RCU alone. @lsp may be NULL. */
int ler_output_probe(struct ler_fwd *lsp, struct sk_buff *skb, u8 ttl);

/* forward.c. Returns false, leaving the packet, if IP should have it after all. */
bool ler_forward(struct ler_net *ln, struct sk_buff *skb,
		 const struct ler_packet *pkt, const struct ler_route *route);
/* In any context that IP sends from. */
int ler_dst_output(struct net *net, struct sock *sk, struct sk_buff *skb);

#endif
