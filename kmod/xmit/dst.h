/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The route that a steered packet carries through netfilter. A hop makes it on
 * first use, and packets read it under RCU.
 */
#ifndef LER_DST_H
#define LER_DST_H

#include <linux/wait_bit.h>
#include <net/ip.h>
#include <net/ip6_fib.h>
#include <net/mpls_iptunnel.h>
#include <net/route.h>

#include "kmod/core/stats.h"
#include "kmod/xmit/perf.h"
#include "kmod/xmit/wrap.h"

/*
 * NAT, IPsec, ICMP and fragmentation take this for an ordinary route of its
 * family. It owns all that it needs, as a queued packet may outlast the hop.
 */
struct ler_dst {
	union {
		struct dst_entry dst;
		struct rtable rt4;
		struct rt6_info rt6;
	};
	struct ler_net *ln;
	struct ler_perf *perf;
	/* or NULL: counts what is sent a second time */
	struct ler_perf *hop_perf;
	struct ler_nhlfe nhlfe;
};

extern struct dst_ops ler_dst_ops[2];

/* NULL if the packet has some other route. */
static inline struct ler_dst *ler_skb_dst(const struct sk_buff *skb)
{
	struct dst_entry *dst = skb_dst(skb);

	if (dst && (dst->ops == &ler_dst_ops[0] || dst->ops == &ler_dst_ops[1]))
		return container_of(dst, struct ler_dst, dst);
	return NULL;
}

/* NULL unless the route pushes labels. */
static inline const struct mpls_iptunnel_encap *
ler_lwt_labels(struct lwtunnel_state *state)
{
	if (!state || state->type != LWTUNNEL_ENCAP_MPLS)
		return NULL;
	return mpls_lwtunnel_encap(state);
}

/* Behind IP's part of the control block, and before that of GSO. */
struct ler_skb_cb {
	union {
		struct inet_skb_parm ip4;
		struct inet6_skb_parm ip6;
	};
	u32 ftn;
};

#define LER_CB(skb) ((struct ler_skb_cb *)(skb)->cb)

/* Keeps a packet that passes the output hook, or does so again, from the rules there. */
static inline void ler_skb_mark_steered(struct sk_buff *skb)
{
	skb->skb_iif = LOOPBACK_IFINDEX;
}

static inline u32 ler_skb_packets(const struct sk_buff *skb)
{
	return skb_is_gso(skb) ? max_t(u32, skb_shinfo(skb)->gso_segs, 1) : 1;
}

static inline void ler_drop(struct ler_net *ln, struct sk_buff *skb,
			    enum ler_stat reason, u32 packets)
{
	ler_stat_add(ln, reason, packets);
	ler_discard(skb, reason);
}

static __always_inline bool
ler_account(struct ler_dst *dst, enum ler_stat outcome, u32 packets, u32 octets)
{
	ler_stat_add(dst->ln, outcome, packets);
	if (unlikely(outcome != LER_STAT_SENT)) {
		atomic64_add(packets, &dst->perf->discards);
		return false;
	}
	ler_counter_add(&dst->perf->sent, packets, octets);
	if (dst->hop_perf)
		ler_counter_add(&dst->hop_perf->sent, packets, octets);
	return true;
}

/* Pairs with an increment of ln->dsts. */
static inline void ler_dst_uncount(struct ler_net *ln)
{
	if (atomic_dec_and_test(&ln->dsts))
		wake_up_var(&ln->dsts);
}

/**
 * ler_dst_alloc() - make a route, whose output the caller sets
 * @ln: the namespace
 * @dev: the way out, which is running
 * @nhlfe: is copied, and its wrap held
 * @perf: is held, and counts what leaves
 * @ipv6: the family of the packets
 *
 * Context: RCU.
 * Return: the route with one reference, or NULL.
 */
struct ler_dst *ler_dst_alloc(struct ler_net *ln, struct net_device *dev,
			      const struct ler_nhlfe *nhlfe,
			      struct ler_perf *perf, bool ipv6);

/**
 * ler_dst_drain() - wait until a namespace's last route is gone
 * @ln: the namespace
 *
 * Context: Process context. May sleep.
 */
void ler_dst_drain(struct ler_net *ln);

/* @mtu is the path layer's, since tunnels may lie within tunnels. */
int ler_dst_init(unsigned int (*mtu)(const struct dst_entry *dst));
void ler_dst_exit(void);

#endif
