// SPDX-License-Identifier: GPL-2.0
/*
 * Wrapping a packet, from the inside out: labels, Ethernet, the header of the
 * type, UDP and IP. The result leaves as a packet of this router's own.
 */
#include <linux/etherdevice.h>
#include <linux/if_arp.h>
#include <linux/mpls.h>
#include <linux/unaligned.h>
#include <net/gre.h>
#include <net/inet_ecn.h>
#include <net/ip6_checksum.h>
#include <net/ip_tunnels.h>
#include <net/mpls.h>
#include <net/udp.h>

#include "kmod/xmit/dst.h"
#include "kmod/xmit/transmit.h"

#define GRE_HLEN 4
#define KEY_LEN 4
#define VNI_HLEN 8
#define VNI_SHIFT 8
#define VXLAN_VNI_VALID BIT(27)
#define GPE_HAS_PROTOCOL BIT(26)

static const struct {
	u16 ethertype;
	u8 gpe;
} inner_codes[] = {
	[LER_INNER_IPV4] = { ETH_P_IP, 1 },
	[LER_INNER_IPV6] = { ETH_P_IPV6, 2 },
	[LER_INNER_ETHERNET] = { ETH_P_TEB, 3 },
	[LER_INNER_MPLS] = { ETH_P_MPLS_UC, 5 },
};

/* What the outer IP header takes from the packet inside. */
struct outer {
	struct ler_via source;
	u8 protocol;
	u8 ds;
	bool may_fragment;
};

static unsigned int own_header_len(const struct ler_wrap *wrap)
{
	switch (wrap->type) {
	case LER_ENCAP_TYPE_GRE:
	case LER_ENCAP_TYPE_MPLS_GRE:
		return GRE_HLEN + wrap->has_key * KEY_LEN;
	case LER_ENCAP_TYPE_L2TPV3:
		return KEY_LEN + wrap->cookie_len;
	default:
		return ler_wrap_has_vni(wrap) ? VNI_HLEN : 0;
	}
}

unsigned int ler_wrap_overhead(const struct ler_wrap *wrap)
{
	if (!ler_wrap_has_ip(wrap))
		return 0;
	return wrap->has_mac * ETH_HLEN + own_header_len(wrap) +
	       (wrap->port ? sizeof(struct udphdr) : 0) +
	       (wrap->endpoint.family == AF_INET ? sizeof(struct iphdr) :
						   sizeof(struct ipv6hdr));
}

static bool embeds_label(struct ler_route_id id)
{
	return id.kind == LER_EMBEDDED_LABEL && id.value != MPLS_LABEL_IMPLNULL;
}

/* A type that carries only MPLS has an explicit null if it has no other label. */
unsigned int ler_wrap_depth(const struct ler_nhlfe *nhlfe,
			    struct ler_route_id id)
{
	return nhlfe->depth + embeds_label(id) ?:
		       nhlfe->wrap->type == LER_ENCAP_TYPE_MPLS_GRE ||
			       nhlfe->wrap->type == LER_ENCAP_TYPE_MPLS_UDP;
}

/*
 * For a wrap with an IP header. The kernel segments one tunnel, or labels, but
 * not both; and not L2TPv3. The route to the endpoint counts too: its labels
 * would take over the offsets of the inner headers.
 */
bool ler_wrap_takes_aggregate(const struct ler_nhlfe *nhlfe,
			      const struct sk_buff *skb)
{
	bool ipv6 = skb->protocol == htons(ETH_P_IPV6);
	struct ler_wrap *wrap = nhlfe->wrap;
	struct dst_entry *route;
	struct ler_via source;
	bool plain;

	if (wrap->type == LER_ENCAP_TYPE_L2TPV3 ||
	    ler_wrap_depth(nhlfe, ler_route_id(skb_dst(skb))) ||
	    skb_is_gso_sctp(skb) || skb->len + wrap->overhead > U16_MAX)
		return false;

	route = ler_wrap_route(wrap, ler_wrap_inner_type(wrap, 0, ipv6),
			       &source);
	if (IS_ERR(route))
		return false;
	plain = !route->lwtstate;
	dst_release(route);
	return plain;
}

static void push_labels(const struct ler_nhlfe *nhlfe, struct sk_buff *skb,
			struct ler_route_id id, unsigned int depth)
{
	__be32 *stack = __skb_push(skb, depth * MPLS_HLEN);
	bool embeds = embeds_label(id);
	u32 bottom, label;

	stack[0] = htonl(LER_LABEL_TTL);
	for (int i = 0; i < nhlfe->depth; i++)
		stack[i + (embeds && i >= nhlfe->embed_at)] = nhlfe->labels[i];
	if (embeds)
		stack[nhlfe->embed_at] = htonl(
			(u32)id.value << MPLS_LS_LABEL_SHIFT | LER_LABEL_TTL);

	/* At the bottom, an explicit null says what the payload is. */
	bottom = ntohl(stack[depth - 1]);
	label = bottom >> MPLS_LS_LABEL_SHIFT;
	if (label == MPLS_LABEL_IPV4NULL || label == MPLS_LABEL_IPV6NULL)
		label = skb->protocol == htons(ETH_P_IP) ? MPLS_LABEL_IPV4NULL :
							   MPLS_LABEL_IPV6NULL;
	stack[depth - 1] = htonl(label << MPLS_LS_LABEL_SHIFT | MPLS_LS_S_MASK |
				 (bottom & ~MPLS_LS_LABEL_MASK));

	skb_set_inner_protocol(skb, skb->protocol);
	skb_set_inner_network_header(skb, depth * MPLS_HLEN);
	skb_reset_network_header(skb);
	skb->protocol = htons(ETH_P_MPLS_UC);
}

static void push_ethernet(const struct ler_wrap *wrap, struct sk_buff *skb,
			  const struct net_device *dev)
{
	static const u8 local_address[ETH_ALEN] = { 0x02, 0, 0, 0, 0, 1 };
	struct ethhdr *eth = __skb_push(skb, ETH_HLEN);
	const u8 *source = local_address;

	if (wrap->has_source_mac)
		source = wrap->source_mac;
	else if (dev->type == ARPHRD_ETHER)
		source = dev->dev_addr;
	memcpy(eth->h_dest, wrap->mac, ETH_ALEN);
	memcpy(eth->h_source, source, ETH_ALEN);
	eth->h_proto = skb->protocol;
}

static void push_own_header(const struct ler_wrap *wrap, struct sk_buff *skb,
			    enum ler_inner_type inner_type, u32 vni)
{
	u8 *header = __skb_push(skb, own_header_len(wrap));
	u32 ethertype = inner_codes[inner_type].ethertype;
	u32 keyed = (u32)ntohs(GRE_KEY) << 16;

	switch (wrap->type) {
	case LER_ENCAP_TYPE_GRE:
	case LER_ENCAP_TYPE_MPLS_GRE:
		put_unaligned_be32(wrap->has_key * keyed | ethertype, header);
		if (wrap->has_key)
			memcpy(header + GRE_HLEN, &wrap->key, KEY_LEN);
		return;
	case LER_ENCAP_TYPE_L2TPV3:
		memcpy(header, &wrap->key, KEY_LEN);
		memcpy(header + KEY_LEN, wrap->cookie, wrap->cookie_len);
		return;
	case LER_ENCAP_TYPE_NVGRE:
		/* No FlowID follows the VSID: Linux matches the key as a whole. */
		put_unaligned_be32(keyed | ethertype, header);
		break;
	case LER_ENCAP_TYPE_VXLAN:
		put_unaligned_be32(VXLAN_VNI_VALID, header);
		break;
	case LER_ENCAP_TYPE_VXLAN_GPE:
		put_unaligned_be32(VXLAN_VNI_VALID | GPE_HAS_PROTOCOL |
					   inner_codes[inner_type].gpe,
				   header);
		break;
	default:
		return;
	}
	put_unaligned_be32(vni << VNI_SHIFT, header + VNI_HLEN / 2);
}

static void push_udp(const struct ler_wrap *wrap, struct sk_buff *skb,
		     const struct outer *outer)
{
	struct udphdr *udp = __skb_push(skb, sizeof(*udp));

	skb_reset_transport_header(skb);
	udp->source = htons(LER_SOURCE_PORT_MIN | (u16)skb->hash);
	udp->dest = wrap->port;
	udp->len = htons(skb->len);
	udp->check = 0;
	if (wrap->endpoint.family == AF_INET6)
		udp6_set_csum(false, skb, &outer->source.v6, &wrap->endpoint.v6,
			      skb->len);
}

static int send_ipv4(const struct ler_wrap *wrap, struct sk_buff *skb,
		     const struct outer *outer)
{
	bool may_fragment = outer->may_fragment || ip_mtu_locked(skb_dst(skb));
	struct iphdr *ip = __skb_push(skb, sizeof(*ip));

	skb_reset_network_header(skb);
	*ip = (struct iphdr){
		.version = 4,
		.ihl = sizeof(*ip) / sizeof(u32),
		.tos = outer->ds,
		.frag_off = may_fragment ? 0 : htons(IP_DF),
		.ttl = wrap->ttl,
		.protocol = outer->protocol,
	};
	ip->saddr = outer->source.v4;
	ip->daddr = wrap->endpoint.v4;
	__ip_select_ident(wrap->ln->net, ip, ler_skb_packets(skb));
	return ip_local_out(wrap->ln->net, NULL, skb);
}

static int send_ipv6(const struct ler_wrap *wrap, struct sk_buff *skb,
		     const struct outer *outer)
{
	struct ipv6hdr *ip = __skb_push(skb, sizeof(*ip));

	skb_reset_network_header(skb);
	ip6_flow_hdr(ip, outer->ds, htonl(skb->hash >> 12));
	ip->nexthdr = outer->protocol;
	ip->hop_limit = wrap->ttl;
	ip->saddr = outer->source.v6;
	ip->daddr = wrap->endpoint.v6;
	return ip6_local_out(wrap->ln->net, NULL, skb);
}

static void read_inner(const struct ler_wrap *wrap, const struct sk_buff *skb,
		       bool labelled, struct outer *outer)
{
	bool ipv6 = skb->protocol == htons(ETH_P_IPV6);
	u8 inner = ipv6 ? ipv6_get_dsfield(ipv6_hdr(skb)) : ip_hdr(skb)->tos;

	/* ECN is offered only where the far end can pass a mark on: RFC 6040. */
	outer->ds = wrap->has_ds ? wrap->ds : inner & ~INET_ECN_MASK;
	if (!(outer->ds & INET_ECN_MASK) && !labelled &&
	    wrap->type != LER_ENCAP_TYPE_L2TPV3)
		outer->ds = INET_ECN_encapsulate(outer->ds, inner);
	/* RFC 2003 copies the DF bit, and RFC 4023 sets it. */
	outer->may_fragment = !ipv6 && !labelled &&
			      !(ip_hdr(skb)->frag_off & htons(IP_DF));
}

static int gso_type(const struct ler_wrap *wrap)
{
	bool ipv6 = wrap->endpoint.family == AF_INET6;

	if (wrap->port)
		return ipv6 ? SKB_GSO_UDP_TUNNEL_CSUM : SKB_GSO_UDP_TUNNEL;
	if (wrap->type == LER_ENCAP_TYPE_IPIP)
		return ipv6 ? SKB_GSO_IPXIP6 : SKB_GSO_IPXIP4;
	return SKB_GSO_GRE;
}

/* Returns LER_STAT_SENT, or the reason why the packet is no more. */
static enum ler_stat send_in_ip(const struct ler_dst *dst, struct sk_buff *skb,
				struct ler_route_id id, unsigned int depth)
{
	const struct ler_nhlfe *nhlfe = &dst->nhlfe;
	struct ler_wrap *wrap = nhlfe->wrap;
	enum ler_inner_type inner_type = ler_wrap_inner_type(
		wrap, depth, skb->protocol == htons(ETH_P_IPV6));
	struct outer outer = { .protocol =
				       ler_wrap_protocol(wrap, inner_type) };
	struct dst_entry *route =
		ler_wrap_route(wrap, inner_type, &outer.source);
	int ret;

	if (IS_ERR(route))
		return ler_discard(skb, LER_STAT_DROP_PATH_DOWN);
	skb_scrub_packet(skb, false);
	ler_skb_mark_steered(skb);
	skb_dst_set(skb, route);
	memset(skb->cb, 0, sizeof(struct ler_skb_cb));
	/* It is too big now only if the packet inside could not be smaller. */
	skb->ignore_df = true;

	/* Few devices could find a checksum that lies behind these headers. */
	if (!skb_is_gso(skb) && skb->ip_summed == CHECKSUM_PARTIAL &&
	    skb_csum_hwoffload_help(skb, 0))
		goto no_memory;
	read_inner(wrap, skb, depth, &outer);
	if (depth)
		push_labels(nhlfe, skb, id, depth);
	if (wrap->has_mac)
		push_ethernet(wrap, skb, dst->dst.dev);
	skb_reset_mac_header(skb);
	if (iptunnel_handle_offloads(skb, gso_type(wrap)))
		goto no_memory;
	skb_set_inner_protocol(skb, htons(inner_codes[inner_type].ethertype));

	push_own_header(wrap, skb, inner_type,
			id.kind == LER_EMBEDDED_VNI ? id.value : nhlfe->vni);
	skb_reset_transport_header(skb);
	if (wrap->port)
		push_udp(wrap, skb, &outer);
	ret = wrap->endpoint.family == AF_INET ? send_ipv4(wrap, skb, &outer) :
						 send_ipv6(wrap, skb, &outer);
	if (unlikely(ret == -EPERM))
		return LER_STAT_DROP_FIREWALL;
	return net_xmit_eval(ret) ? LER_STAT_DROP_TRANSMIT : LER_STAT_SENT;

no_memory:
	return ler_discard(skb, LER_STAT_DROP_NO_MEMORY);
}

/* As ler_push(). A packet that came by a route of IP's still has that route. */
bool ler_wrap_push(struct ler_dst *dst, struct sk_buff *skb, u32 packets,
		   u32 octets)
{
	struct ler_route_id id = ler_route_id(skb_dst(skb));
	const struct ler_nhlfe *nhlfe = &dst->nhlfe;
	unsigned int depth = ler_wrap_depth(nhlfe, id);
	unsigned int size = depth * MPLS_HLEN + nhlfe->wrap->overhead;
	enum ler_stat outcome;

	if (unlikely(skb_cow_head(skb,
				  LL_RESERVED_SPACE(dst->dst.dev) + size))) {
		outcome = ler_discard(skb, LER_STAT_DROP_NO_MEMORY);
	} else if (ler_wrap_has_ip(nhlfe->wrap)) {
		outcome = send_in_ip(dst, skb, id, depth);
	} else {
		if (depth)
			push_labels(nhlfe, skb, id, depth);
		skb_dst_drop(skb);
		skb_dst_set_noref(skb, &dst->dst);
		skb->dev = dst->dst.dev;
		outcome = ler_transmit(&nhlfe->via, skb);
	}
	return ler_account(dst, outcome, packets, octets + packets * size);
}
