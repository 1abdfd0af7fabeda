// SPDX-License-Identifier: GPL-2.0
/* Making a packet fit its next hop, and sending what is not forwarded. */
#include <linux/icmpv6.h>
#include <linux/mpls.h>
#include <net/dst_metadata.h>
#include <net/gso.h>
#include <net/icmp.h>
#include <net/mpls.h>

#include "kmod/compat/route.h"
#include "kmod/core/parse.h"
#include "kmod/path/output.h"
#include "kmod/xmit/push.h"

#define LABELS_READ_MAX 64

/* Non-zero if connection tracking put the packet together from fragments. */
static unsigned int largest_fragment(const struct sk_buff *skb)
{
	return skb->protocol == htons(ETH_P_IP) ? IPCB(skb)->frag_max_size :
						  IP6CB(skb)->frag_max_size;
}

/* Whether it is too big and must not be fragmented. Aggregates go by segment. */
bool ler_exceeds_mtu(const struct sk_buff *skb, unsigned int mtu)
{
	if (likely(skb->len <= mtu))
		return false;
	if (skb->protocol == htons(ETH_P_IP) &&
	    !(ip_hdr(skb)->frag_off & htons(IP_DF)))
		return false;
	if (largest_fragment(skb) > mtu)
		return true;
	if (skb->ignore_df)
		return false;
	return !skb_is_gso(skb) || !skb_gso_validate_network_len(skb, mtu);
}

static int push_fragment(struct net *net, struct sock *sk, struct sk_buff *skb)
{
	struct ler_dst *dst = ler_skb_dst(skb);

	if (dst) {
		ler_push(dst, skb, 1, skb->len);
	} else {
		/* It has kept IP's route, which leads to the same wrap again. */
		skb->ignore_df = false;
		ler_output_routed(ler_net(net), skb);
	}
	/* A loss has been counted, and need not cost the other fragments. */
	return 0;
}

static bool fragment(struct ler_dst *dst, struct sk_buff *skb, unsigned int mtu)
{
	struct net *net = dst->ln->net;
	int err;

	if (skb->len > mtu && largest_fragment(skb) - 1 >= mtu) {
		atomic64_inc(&dst->perf->fragmented);
		ler_stat_add(dst->ln, LER_STAT_FRAGMENTED, 1);
	}
	if (skb->protocol == htons(ETH_P_IP)) {
		/* The one way to give ip_do_fragment() a size below the device's. */
		IPCB(skb)->frag_max_size =
			min_not_zero(largest_fragment(skb), mtu);
		err = ip_do_fragment(net, NULL, skb, push_fragment);
	} else {
		if (!ler_skb_dst(skb))
			IP6CB(skb)->frag_max_size = mtu;
		err = ip6_fragment(net, NULL, skb, push_fragment);
	}
	if (!err)
		return true;

	atomic64_inc(&dst->perf->errors);
	ler_stat_add(dst->ln,
		     err == -EMSGSIZE ? LER_STAT_DROP_TOO_BIG :
					LER_STAT_DROP_NO_MEMORY,
		     1);
	return false;
}

static bool output_single(struct ler_dst *dst, struct sk_buff *skb)
{
	unsigned int mtu = ler_dst_mtu_for(dst, skb_dst(skb));

	/* What came in fragments leaves in fragments, as the sender chose. */
	if (likely(skb->len <= mtu && !largest_fragment(skb)))
		return ler_push(dst, skb, 1, skb->len);

	/* Checked before, but netfilter may have grown the packet since. */
	if (ler_exceeds_mtu(skb, mtu) || mtu < IPV4_MIN_MTU) {
		atomic64_inc(&dst->perf->errors);
		ler_drop(dst->ln, skb, LER_STAT_DROP_TOO_BIG, 1);
		return false;
	}
	return fragment(dst, skb, mtu);
}

static bool output_segments(struct ler_dst *dst, struct sk_buff *skb)
{
	struct sk_buff *segments, *next;
	bool sent = true;

	/* With no link header to copy, whatever the packet arrived with. */
	skb_reset_mac_header(skb);
	skb->mac_len = 0;
	segments = skb_gso_segment(skb, NETIF_F_SG | NETIF_F_HW_CSUM);
	if (IS_ERR_OR_NULL(segments)) {
		atomic64_inc(&dst->perf->discards);
		ler_drop(dst->ln, skb,
			 PTR_ERR(segments) == -ENOMEM ?
				 LER_STAT_DROP_NO_MEMORY :
				 LER_STAT_DROP_MALFORMED,
			 ler_skb_packets(skb));
		return false;
	}
	consume_skb(skb);

	skb_list_walk_safe(segments, skb, next) {
		skb_mark_not_on_list(skb);
		sent &= output_single(dst, skb);
	}
	return sent;
}

static bool parse(const struct sk_buff *skb, struct ler_packet *pkt)
{
	if (skb->protocol == htons(ETH_P_IP))
		return ler_packet_parse4(skb, 0, pkt);
	return skb->protocol == htons(ETH_P_IPV6) &&
	       ler_packet_parse6(skb, 0, pkt);
}

/*
 * MPLS segmentation uses the skb's inner headers, which a tunnel's aggregate
 * needs for itself. It also cannot label the members of a fragment list.
 */
static bool segments_after_push(const struct sk_buff *skb)
{
	return IS_ENABLED(CONFIG_NET_MPLS_GSO) && !skb->encapsulation &&
	       skb->len <= GSO_LEGACY_MAX_SIZE &&
	       !(skb_shinfo(skb)->gso_type & SKB_GSO_FRAGLIST);
}

static bool takes_aggregate(const struct ler_nhlfe *nhlfe,
			    const struct sk_buff *skb)
{
	if (nhlfe->wrap && ler_wrap_has_ip(nhlfe->wrap))
		return ler_wrap_takes_aggregate(nhlfe, skb);
	/*
	 * A device verifies an aggregate from a virtual machine or a packet
	 * socket. With labels on it, mpls_gso_segment() then leaves a wrong
	 * transport header, for which Linux 7.3 drops the packet or crashes.
	 */
	return !(skb_shinfo(skb)->gso_type & SKB_GSO_DODGY);
}

bool ler_output(struct ler_dst *dst, struct sk_buff *skb)
{
	struct ler_packet pkt;

	if (likely(!skb_is_gso(skb)))
		return output_single(dst, skb);
	if (segments_after_push(skb) && takes_aggregate(&dst->nhlfe, skb) &&
	    skb_gso_validate_network_len(skb,
					 ler_dst_mtu_for(dst, skb_dst(skb))) &&
	    parse(skb, &pkt))
		return ler_push(dst, skb, pkt.packets, pkt.octets);
	return output_segments(dst, skb);
}

/* The sender may be a socket here or a host elsewhere; both get an ICMP error. */
static void report_mtu(struct sk_buff *skb, int family, unsigned int mtu)
{
	if (!skb_valid_dst(skb) || skb_dst(skb)->ops->family != family)
		return;
	if (family == AF_INET)
		icmp_ndo_send(skb, ICMP_DEST_UNREACH, ICMP_FRAG_NEEDED,
			      htonl(mtu));
	else
		icmpv6_ndo_send(skb, ICMPV6_PKT_TOOBIG, 0, mtu);
}

/* The flow of a labelled packet: the IP packet beneath, or the last label. */
static void parse_labelled(const struct sk_buff *skb, struct ler_packet *pkt)
{
	__be32 entry = 0;
	int offset = 0;

	while (!(entry & htonl(MPLS_LS_S_MASK)) &&
	       offset < LABELS_READ_MAX * MPLS_HLEN &&
	       !skb_copy_bits(skb, offset, &entry, MPLS_HLEN))
		offset += MPLS_HLEN;

	if (!(entry & htonl(MPLS_LS_S_MASK)) ||
	    !(ler_packet_parse4(skb, offset, pkt) ||
	      ler_packet_parse6(skb, offset, pkt)))
		*pkt = (struct ler_packet){
			.src.lo = ntohl(entry) >> MPLS_LS_LABEL_SHIFT,
		};
	pkt->packets = 1;
	pkt->octets = skb->len;
}

bool ler_output_local(struct ler_net *ln, struct sk_buff *skb,
		      struct ler_route *route)
{
	bool labelled = skb->protocol == htons(ETH_P_MPLS_UC);
	unsigned int header, mtu;
	struct ler_packet pkt;
	struct ler_dst *dst;
	bool sent;

	/* Packet sockets and tc can send anything. */
	skb_reset_network_header(skb);
	if (labelled)
		header = MPLS_HLEN;
	else if (skb->protocol == htons(ETH_P_IPV6))
		header = sizeof(struct ipv6hdr);
	else
		header = min_t(unsigned int, skb->len,
			       MAX_IPOPTLEN + sizeof(struct iphdr));
	if (!(labelled || parse(skb, &pkt)) || !pskb_may_pull(skb, header) ||
	    (labelled && skb_is_gso(skb))) {
		ler_drop(ln, skb, LER_STAT_DROP_MALFORMED, 1);
		return false;
	}
	/* What is left there belongs to layers that are done with the packet. */
	memset(skb->cb, 0, sizeof(struct ler_skb_cb));

	if (labelled)
		parse_labelled(skb, &pkt);
	ler_route_choose(ln, &pkt, route);
	dst = ler_hop_dst(ln, skb, route, pkt.packets);
	if (!dst)
		return false;
	mtu = ler_dst_mtu_for(dst, skb_dst(skb));
	if (labelled ? skb->len > mtu : ler_exceeds_mtu(skb, mtu)) {
		if (!labelled)
			report_mtu(skb, pkt.family, mtu);
		atomic64_add(pkt.packets, &dst->perf->errors);
		ler_drop(ln, skb, LER_STAT_DROP_TOO_BIG, pkt.packets);
		return false;
	}

	/* A wrap needs IP's route, for the label or VNI that it gives. */
	if (!dst->nhlfe.wrap) {
		skb_dst_drop(skb);
		skb_dst_set_noref(skb, &dst->dst);
	}
	sent = labelled ? ler_push(dst, skb, 1, skb->len) :
			  ler_output(dst, skb);
	if (sent && route->tunnel)
		ler_counter_add(&route->tunnel->sent, pkt.packets, pkt.octets);
	return sent;
}

/* The error reaches the socket, and leaves the smaller MTU on IP's route. */
static void report_mtu_to_self(struct sk_buff *skb, int family,
			       unsigned int mtu)
{
	skb->dev = skb_dst(skb)->dev;
	if (family == AF_INET)
		icmp_send(skb, ICMP_DEST_UNREACH, ICMP_FRAG_NEEDED, htonl(mtu));
	else
		icmpv6_send(skb, ICMPV6_PKT_TOOBIG, 0, mtu);
}

bool ler_reroute_own(struct ler_net *ln, struct sk_buff *skb,
		     const struct ler_packet *pkt,
		     const struct ler_route *route)
{
	struct ler_dst *dst = ler_hop_dst(ln, skb, route, pkt->packets);
	enum ler_stat loss = LER_STAT_DROP_PATH_DOWN;

	if (!dst)
		return false;
	/* A path over one of the kernel's tunnels makes more packets of our own. */
	if (dev_recursion_level() > LER_NESTING_MAX) {
		loss = LER_STAT_DROP_LOOP;
	} else if (ler_exceeds_mtu(skb, ler_dst_mtu(dst))) {
		report_mtu_to_self(skb, pkt->family, ler_dst_mtu(dst));
		loss = LER_STAT_DROP_TOO_BIG;
	} else if (dst_hold_safe(&dst->dst)) {
		skb_dst_drop(skb);
		skb_dst_set(skb, &dst->dst);
		ler_skb_mark_steered(skb);
		ler_stat_add(ln, LER_STAT_STEERED, pkt->packets);
		if (route->tunnel)
			ler_counter_add(&route->tunnel->sent, pkt->packets,
					pkt->octets);
		return true;
	}
	atomic64_add(pkt->packets, &dst->perf->errors);
	if (route->tunnel)
		atomic64_add(pkt->packets, &route->tunnel->errors);
	ler_drop(ln, skb, loss, pkt->packets);
	return false;
}

bool ler_output_routed(struct ler_net *ln, struct sk_buff *skb)
{
	struct ler_route route;

	ler_route_resolve_id(ln, ler_route_id(skb_dst(skb)),
			     skb->protocol == htons(ETH_P_IPV6), &route);
	if (route.lsp)
		return ler_output_local(ln, skb, &route);
	ler_route_count_loss(&route, ler_skb_packets(skb));
	ler_drop(ln, skb, LER_STAT_DROP_PATH_DOWN, ler_skb_packets(skb));
	return false;
}

int ler_output_probe(struct ler_fwd *lsp, struct sk_buff *skb, u8 ttl)
{
	struct ler_hop *hop = lsp ? ler_fwd_choose(lsp, skb->hash) : NULL;
	struct net_device *dev = hop ? ler_hop_usable_dev(hop) : NULL;

	if (dev)
		return ler_push_probe(&hop->nhlfe, dev, skb, ttl);
	ler_discard(skb, LER_STAT_DROP_PATH_DOWN);
	return -ENETDOWN;
}
