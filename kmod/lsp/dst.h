/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The route that a steered packet carries through netfilter. A hop makes it on
 * first use, and packets read it under RCU.
 */
#ifndef LER_DST_H
#define LER_DST_H

#include <net/ip6_fib.h>
#include <net/route.h>

#include "kmod/encap/wrap.h"
#include "kmod/lsp/lsp.h"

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

/* IPv6 has its own idea of a link's MTU, from a sysctl or from advertisements. */
static inline unsigned int ler_dst_link_mtu(const struct ler_dst *dst)
{
	unsigned int mtu = READ_ONCE(dst->dst.dev->mtu);
	const struct inet6_dev *idev;

	if (dst->dst.ops->family != AF_INET6)
		return mtu;
	idev = dst->rt6.rt6i_idev;
	if (!idev || READ_ONCE(idev->dead))
		return mtu;
	return min_t(unsigned int, mtu, READ_ONCE(idev->cnf.mtu6));
}

/* For packets with @route, which may add a label on its way into a wrap. */
static inline unsigned int ler_dst_mtu_for(const struct ler_dst *dst,
					   const struct dst_entry *route)
{
	if (unlikely(dst->nhlfe.wrap))
		return ler_wrap_mtu(&dst->nhlfe, dst->dst.dev,
				    dst->dst.ops->family == AF_INET6,
				    ler_route_id(route));
	return ler_nhlfe_room(&dst->nhlfe, ler_dst_link_mtu(dst));
}

static inline unsigned int ler_dst_mtu(const struct ler_dst *dst)
{
	return ler_dst_mtu_for(dst, &dst->dst);
}

struct ler_dst *ler_hop_make_dst(struct ler_hop *hop, bool ipv6);

/* Under RCU, which is also how long the result lasts. May be an ERR_PTR. */
static inline struct ler_dst *ler_hop_dst(struct ler_hop *hop, bool ipv6)
{
	return rcu_dereference(hop->dst[ipv6]) ?: ler_hop_make_dst(hop, ipv6);
}

void ler_hop_drop_dsts(struct ler_hop *hop);
void ler_dst_uncount(struct ler_lsp_net *pn);
void ler_dst_drain(struct ler_lsp_net *pn);
int ler_dst_init(void);
void ler_dst_exit(void);

#endif
