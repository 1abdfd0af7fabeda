// SPDX-License-Identifier: GPL-2.0
/* Putting the labels on a packet and handing it to the next hop. */
#include "kmod/xmit/push.h"
#include "kmod/xmit/stack.h"
#include "kmod/xmit/transmit.h"

static __always_inline void push_labels(const struct ler_nhlfe *nhlfe,
					struct sk_buff *skb)
{
	ler_stack_write(__skb_push(skb, nhlfe->depth * MPLS_HLEN), nhlfe, skb,
			skb->protocol);

	/* Where segmentation and checksum offload find the payload. */
	if (likely(!eth_p_mpls(skb->protocol))) {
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
		ler_discard(skb, err == -EMSGSIZE ? LER_STAT_DROP_TOO_BIG :
						    LER_STAT_DROP_NO_MEMORY);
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
