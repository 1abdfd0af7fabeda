// SPDX-License-Identifier: GPL-2.0
/* Putting the labels on a packet and handing it to the next hop. */
#include <linux/mpls.h>
#include <net/dsfield.h>
#include <net/mpls.h>

#include "kmod/xmit/push.h"
#include "kmod/xmit/transmit.h"

/* The traffic class and TTL of the new labels, as bits of a stack entry. */
static u32 tc_and_ttl(const struct ler_push_options *options,
		      const struct sk_buff *skb)
{
	u32 tc, ttl;

	if (skb->protocol == htons(ETH_P_IP)) {
		ttl = ip_hdr(skb)->ttl;
		tc = options->tc_map[ip_hdr(skb)->tos >> 2];
	} else if (skb->protocol == htons(ETH_P_IPV6)) {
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
static __be32 entropy_label(const struct sk_buff *skb)
{
	u32 count = LER_LABEL_MAX + 1 - MPLS_LABEL_FIRST_UNRESERVED;
	u32 label = MPLS_LABEL_FIRST_UNRESERVED + skb->hash % count;

	return htonl(label << MPLS_LS_LABEL_SHIFT);
}

static __always_inline void push_labels(const struct ler_nhlfe *nhlfe,
					struct sk_buff *skb)
{
	__be32 bits = htonl(tc_and_ttl(&nhlfe->options, skb));
	__be32 *stack = __skb_push(skb, nhlfe->depth * MPLS_HLEN);
	__be32 *bottom = &stack[nhlfe->depth - 1];

	for (int i = 0; i < nhlfe->depth; i++)
		stack[i] = nhlfe->labels[i] | bits;
	if (unlikely(nhlfe->entropy_at))
		stack[nhlfe->entropy_at] = entropy_label(skb) |
					   (bits & htonl(MPLS_LS_TC_MASK));

	if (likely(!eth_p_mpls(skb->protocol))) {
		/* At the bottom, an explicit null says what the payload is. */
		if (unlikely(nhlfe->null_at_bottom))
			*bottom = bits |
				  htonl((skb->protocol == htons(ETH_P_IP) ?
						 MPLS_LABEL_IPV4NULL :
						 MPLS_LABEL_IPV6NULL)
					<< MPLS_LS_LABEL_SHIFT);
		*bottom |= htonl(MPLS_LS_S_MASK);

		/* Where segmentation and checksum offload find the payload. */
		skb_set_inner_protocol(skb, skb->protocol);
		skb_set_inner_network_header(skb, nhlfe->depth * MPLS_HLEN);
	}
	skb_reset_network_header(skb);
	skb->protocol = htons(ETH_P_MPLS_UC);
}

bool ler_push(struct ler_dst *dst, struct sk_buff *skb, u32 packets, u32 octets)
{
	const struct ler_nhlfe *nhlfe = &dst->nhlfe;
	unsigned int size = nhlfe->depth * MPLS_HLEN;
	struct net_device *dev = dst->dst.dev;
	enum ler_stat outcome;

	if (unlikely(nhlfe->wrap))
		return ler_wrap_push(dst, skb, packets, octets);
	if (unlikely(skb_cow_head(skb, LL_RESERVED_SPACE(dev) + size))) {
		atomic64_add(packets, &dst->perf->discards);
		ler_drop(dst->ln, skb, LER_STAT_DROP_NO_MEMORY, packets);
		return false;
	}
	if (likely(size))
		push_labels(nhlfe, skb);
	skb->dev = dev;

	/* The packet may drop its hold on @dst, but RCU keeps that for us. */
	outcome = ler_transmit(&nhlfe->via, skb);
	return ler_account(dst, outcome, packets, octets + packets * size);
}

int ler_push_probe(const struct ler_nhlfe *of_hop, struct net_device *dev,
		   struct sk_buff *skb, u8 ttl)
{
	struct ler_nhlfe nhlfe = *of_hop;
	enum ler_stat outcome;
	int err = -EMSGSIZE;

	nhlfe.options.pipe_ttl = ttl;
	if (!ttl)
		nhlfe.depth = 0;
	if (skb->len <= ler_nhlfe_mtu(&nhlfe, dev))
		err = skb_cow_head(skb, LL_RESERVED_SPACE(dev) +
						nhlfe.depth * MPLS_HLEN);
	if (err) {
		kfree_skb(skb);
		return err;
	}

	if (nhlfe.depth)
		push_labels(&nhlfe, skb);
	skb->dev = dev;
	local_bh_disable();
	outcome = ler_transmit(&nhlfe.via, skb);
	local_bh_enable();
	return outcome == LER_STAT_SENT ? 0 : -ENOBUFS;
}
