/* SPDX-License-Identifier: GPL-2.0 */
/* Writing a packet's label stack. It is inline, as every packet needs it. No lock. */
#ifndef LER_STACK_H
#define LER_STACK_H

#include <linux/mpls.h>
#include <net/dsfield.h>
#include <net/mpls.h>

#include "kmod/xmit/nhlfe.h"

/* The traffic class and TTL of the new labels, as bits of a stack entry. */
static __always_inline u32 ler_tc_and_ttl(const struct ler_push_options *options,
					  const struct sk_buff *skb,
					  __be16 type)
{
	u32 tc, ttl;

	if (type == htons(ETH_P_IP)) {
		ttl = ip_hdr(skb)->ttl;
		tc = options->tc_map[ip_hdr(skb)->tos >> 2];
	} else if (type == htons(ETH_P_IPV6)) {
		ttl = ipv6_hdr(skb)->hop_limit;
		tc = options->tc_map[ipv6_get_dsfield(ipv6_hdr(skb)) >> 2];
	} else {
		u32 top = ntohl(mpls_hdr(skb)->label_stack_entry);

		/* A nested path's class was mapped where it began. */
		ttl = top & MPLS_LS_TTL_MASK;
		tc = (top & MPLS_LS_TC_MASK) >> MPLS_LS_TC_SHIFT;
	}
	if (!options->has_tc_map)
		tc = options->tc;
	return tc << MPLS_LS_TC_SHIFT | (options->pipe_ttl ?: ttl);
}

/* RFC 6790: not a reserved label, and with TTL 0 so that nobody forwards by it. */
static inline __be32 ler_entropy_label(const struct sk_buff *skb)
{
	u32 count = LER_LABEL_MAX + 1 - MPLS_LABEL_FIRST_UNRESERVED;
	u32 label = MPLS_LABEL_FIRST_UNRESERVED + skb->hash % count;

	return htonl(label << MPLS_LS_LABEL_SHIFT);
}

/* For the packet of @type at @skb's network header. The next hop has labels. */
static __always_inline void ler_stack_write(__be32 *stack,
					    const struct ler_nhlfe *nhlfe,
					    const struct sk_buff *skb,
					    __be16 type)
{
	__be32 bits = htonl(ler_tc_and_ttl(&nhlfe->options, skb, type));
	__be32 *bottom = &stack[nhlfe->depth - 1];

	for (int i = 0; i < nhlfe->depth; i++)
		stack[i] = nhlfe->labels[i] | bits;
	if (unlikely(nhlfe->entropy_at))
		stack[nhlfe->entropy_at] = ler_entropy_label(skb) |
					   (bits & htonl(MPLS_LS_TC_MASK));
	if (unlikely(eth_p_mpls(type)))
		return;

	/* At the bottom, an explicit null says what the payload is. */
	if (unlikely(nhlfe->null_at_bottom))
		*bottom = bits |
			  htonl((type == htons(ETH_P_IP) ? MPLS_LABEL_IPV4NULL :
							   MPLS_LABEL_IPV6NULL)
				<< MPLS_LS_LABEL_SHIFT);
	*bottom |= htonl(MPLS_LS_S_MASK);
}

#endif
