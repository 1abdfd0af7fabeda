// SPDX-License-Identifier: GPL-2.0
#include "kmod/trace/sample.h"

#include <linux/bpf.h>
#include <linux/tcp.h>
#include <net/dsfield.h>

#include "kmod/core/memory.h"
#include "kmod/core/parse.h"
#include "uapi/ler.h"

#define SAMPLE_TTL 64
/* Of any transport header but TCP's and SCTP's. */
#define TRANSPORT_LEN 8
/* In units of eight octets. */
#define LATER_OFFSET 1

static bool is_fragment(const struct ler_packet *pkt)
{
	return pkt->details.fragment != LER_FRAGMENT_NO;
}

static bool is_later(const struct ler_packet *pkt)
{
	return pkt->details.fragment == LER_FRAGMENT_LATER;
}

static u32 network_len(const struct ler_packet *pkt)
{
	if (pkt->family == AF_INET)
		return sizeof(struct iphdr);
	return sizeof(struct ipv6hdr) +
	       (is_fragment(pkt) ? sizeof(struct frag_hdr) : 0);
}

static void write_ipv4(struct sk_buff *skb, const struct ler_packet *pkt)
{
	struct iphdr *iph = ip_hdr(skb);

	iph->version = 4;
	iph->ihl = sizeof(*iph) / sizeof(u32);
	iph->tos = pkt->dscp << 2;
	iph->tot_len = htons(skb->len);
	if (is_fragment(pkt))
		iph->frag_off = htons(is_later(pkt) ? LATER_OFFSET : IP_MF);
	iph->ttl = SAMPLE_TTL;
	iph->protocol = pkt->proto;
	iph->saddr = htonl(pkt->src.lo);
	iph->daddr = htonl(pkt->dst.lo);
	ip_send_check(iph);
	skb->protocol = htons(ETH_P_IP);
}

static void write_ipv6(struct sk_buff *skb, const struct ler_packet *pkt)
{
	struct ipv6hdr *hdr = ipv6_hdr(skb);

	ip6_flow_hdr(hdr, pkt->dscp << 2, htonl(pkt->details.flow_label));
	hdr->payload_len = htons(skb->len - sizeof(*hdr));
	hdr->nexthdr = is_fragment(pkt) ? NEXTHDR_FRAGMENT : pkt->proto;
	hdr->hop_limit = SAMPLE_TTL;
	ler_addr_as_ipv6(hdr->saddr.s6_addr, &pkt->src, AF_INET6);
	ler_addr_as_ipv6(hdr->daddr.s6_addr, &pkt->dst, AF_INET6);
	if (is_fragment(pkt))
		*(struct frag_hdr *)(hdr + 1) = (struct frag_hdr){
			.nexthdr = pkt->proto,
			.frag_off = htons(is_later(pkt) ? LATER_OFFSET << 3 :
							  IP6_MF),
		};
	IP6CB(skb)->nhoff = offsetof(struct ipv6hdr, nexthdr);
	skb->protocol = htons(ETH_P_IPV6);
}

static void write_transport(u8 *header, const struct ler_packet *pkt)
{
	if (pkt->flags & LER_PACKET_ICMP) {
		header[0] = pkt->sport;
		header[1] = pkt->dport;
	} else if (ler_proto_has_ports(pkt->proto)) {
		put_unaligned_be32((u32)pkt->sport << 16 | pkt->dport, header);
	}
	if (pkt->flags & LER_PACKET_TCP_FLAGS)
		tcp_flag_word((struct tcphdr *)header) =
			htonl((5 << 12 | pkt->details.tcp_flags) << 16);
}

struct sk_buff *ler_sample_make(const struct ler_packet *pkt)
{
	u32 transport = network_len(pkt), len = pkt->details.length;
	struct sk_buff *skb;

	if (len >
	    U16_MAX + (pkt->family == AF_INET ? 0 : sizeof(struct ipv6hdr)))
		return ERR_PTR(-EMSGSIZE);
	len = max_t(u32, len,
		    transport + (pkt->proto == IPPROTO_TCP ||
						 pkt->proto == IPPROTO_SCTP ?
					 sizeof(struct tcphdr) :
					 TRANSPORT_LEN));
	skb = alloc_skb(XDP_PACKET_HEADROOM + len, LER_GFP);
	if (!skb)
		return ERR_PTR(-ENOMEM);
	skb_put_zero(skb, XDP_PACKET_HEADROOM + transport);
	/* A checksum of zero would pass for one that is left to the device. */
	memset(skb_put(skb, len - transport), 0xff, len - transport);
	skb_pull(skb, XDP_PACKET_HEADROOM);
	skb_set_mac_header(skb, -ETH_HLEN);
	skb_reset_network_header(skb);
	skb_set_transport_header(skb, transport);
	skb->mark = pkt->mark;

	if (pkt->family == AF_INET)
		write_ipv4(skb, pkt);
	else
		write_ipv6(skb, pkt);
	write_transport(skb_transport_header(skb), pkt);
	return skb;
}
