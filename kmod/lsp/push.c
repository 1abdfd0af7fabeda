// SPDX-License-Identifier: GPL-2.0
/* Putting the labels on a packet and handing it to the next hop. */
#include <linux/etherdevice.h>
#include <linux/mpls.h>
#include <net/dsfield.h>
#include <net/mpls.h>

#include "kmod/lsp/neighbour.h"
#include "kmod/lsp/output.h"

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

/* The neighbour's cached header has IP's ethertype, so we write our own. */
static void push_ethernet(struct sk_buff *skb, const struct neighbour *neigh)
{
	struct ethhdr *eth = __skb_push(skb, ETH_HLEN);
	unsigned int seq;

	do {
		seq = read_seqbegin(&neigh->ha_lock);
		memcpy(eth->h_dest, neigh->ha, ETH_ALEN);
	} while (read_seqretry(&neigh->ha_lock, seq));
	memcpy(eth->h_source, skb->dev->dev_addr, ETH_ALEN);
	eth->h_proto = skb->protocol;
}

static __always_inline enum ler_stat queue_at_device(struct sk_buff *skb)
{
	int ret;

	/* Nothing beneath us is to take it for an IP route. */
	skb_dst_drop(skb);
	ret = dev_queue_xmit(skb);
	return net_xmit_eval(ret) ? LER_STAT_DROP_TRANSMIT : LER_STAT_SENT;
}

enum ler_stat ler_transmit_to(struct sk_buff *skb, const void *link_address)
{
	if (dev_hard_header(skb, skb->dev, ntohs(skb->protocol), link_address,
			    NULL, skb->len) >= 0)
		return queue_at_device(skb);
	kfree_skb(skb);
	return LER_STAT_DROP_TRANSMIT;
}

/* Returns LER_STAT_SENT, or the reason why the packet is no more. */
static __always_inline enum ler_stat transmit(const struct ler_via *via,
					      struct sk_buff *skb)
{
	struct net_device *dev = skb->dev;
	const struct header_ops *link = dev->header_ops;
	struct neighbour *neigh;

	if (unlikely(!link || !link->create || !via->family))
		return ler_transmit_to(skb, dev->broadcast);

	neigh = ler_neigh_lookup(via, dev);
	if (IS_ERR(neigh)) {
		kfree_skb(skb);
		return LER_STAT_DROP_NO_NEIGHBOUR;
	}
	if (unlikely(!(READ_ONCE(neigh->nud_state) & NUD_CONNECTED) ||
		     link->create != eth_header))
		return ler_neigh_output(neigh, via, skb);
	push_ethernet(skb, neigh);
	return queue_at_device(skb);
}

enum ler_stat ler_transmit(const struct ler_via *via, struct sk_buff *skb)
{
	return transmit(via, skb);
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
	outcome = transmit(&nhlfe->via, skb);
	return ler_account(dst, outcome, packets, octets + packets * size);
}

/*
 * Consumes @skb, which has its hash and ample headroom. It takes the labels that
 * data takes, but with @ttl, or none if that is 0. The path does not count it.
 */
int ler_output_probe(struct ler_fwd *lsp, struct sk_buff *skb, u8 ttl)
{
	struct ler_hop *hop = lsp ? ler_fwd_choose(lsp, skb->hash) : NULL;
	struct net_device *dev = hop ? ler_hop_usable_dev(hop) : NULL;
	struct ler_nhlfe nhlfe;
	enum ler_stat outcome;
	int err = -ENETDOWN;

	if (!dev)
		goto drop;
	nhlfe = hop->nhlfe;
	nhlfe.options.pipe_ttl = ttl;
	if (!ttl)
		nhlfe.depth = 0;
	if (skb->len > ler_nhlfe_mtu(&nhlfe, dev))
		err = -EMSGSIZE;
	else
		err = skb_cow_head(skb, LL_RESERVED_SPACE(dev) +
						nhlfe.depth * MPLS_HLEN);
	if (err)
		goto drop;

	if (nhlfe.depth)
		push_labels(&nhlfe, skb);
	skb->dev = dev;
	local_bh_disable();
	outcome = ler_transmit(&nhlfe.via, skb);
	local_bh_enable();
	return outcome == LER_STAT_SENT ? 0 : -ENOBUFS;

drop:
	kfree_skb(skb);
	return err;
}
