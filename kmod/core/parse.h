/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Reads the fields of an IP packet. Most packets have a plain header and their
 * ports in the linear part of the skb, and take a path with no call and no
 * copy; all the rest goes through the careful functions. No lock is needed.
 *
 * Headers are read as bytes, since behind a tap they may have any alignment.
 */
#ifndef LER_PARSE_H
#define LER_PARSE_H

#include <linux/unaligned.h>
#include <net/ip.h>
#include <net/ipv6.h>

#include "kmod/core/packet.h"

#define LER_PORTS_LEN 4

#define LER_IP4(header, field) ((header) + offsetof(struct iphdr, field))
#define LER_IP6(header, field) ((header) + offsetof(struct ipv6hdr, field))

static inline bool ler_proto_has_ports(u8 proto)
{
	return proto == IPPROTO_TCP || proto == IPPROTO_UDP ||
	       proto == IPPROTO_UDPLITE || proto == IPPROTO_SCTP ||
	       proto == IPPROTO_DCCP;
}

static __always_inline void ler_read_header4(const u8 *ip,
					     struct ler_packet *pkt)
{
	pkt->src.hi = 0;
	pkt->src.lo = get_unaligned_be32(LER_IP4(ip, saddr));
	pkt->dst.hi = 0;
	pkt->dst.lo = get_unaligned_be32(LER_IP4(ip, daddr));
	pkt->family = AF_INET;
	pkt->proto = *LER_IP4(ip, protocol);
	pkt->dscp = *LER_IP4(ip, tos) >> 2;
	pkt->packets = 1;
}

static __always_inline void ler_read_header6(const u8 *ip,
					     struct ler_packet *pkt)
{
	pkt->src.hi = get_unaligned_be64(LER_IP6(ip, saddr));
	pkt->src.lo = get_unaligned_be64(LER_IP6(ip, saddr) + 8);
	pkt->dst.hi = get_unaligned_be64(LER_IP6(ip, daddr));
	pkt->dst.lo = get_unaligned_be64(LER_IP6(ip, daddr) + 8);
	pkt->family = AF_INET6;
	pkt->proto = *LER_IP6(ip, nexthdr);
	pkt->dscp = get_unaligned_be16(ip) >> 6 & 0x3f;
	pkt->packets = 1;
}

static __always_inline void ler_read_ports(const u8 *ports,
					   struct ler_packet *pkt)
{
	u32 both = get_unaligned_be32(ports);

	pkt->sport = both >> 16;
	pkt->dport = both;
}

static __always_inline bool ler_read_plain4(const u8 *ip,
					    struct ler_packet *pkt)
{
	u32 len = get_unaligned_be16(LER_IP4(ip, tot_len));

	if (unlikely(ip[0] != 0x45 ||
		     len < sizeof(struct iphdr) + LER_PORTS_LEN ||
		     get_unaligned_be16(LER_IP4(ip, frag_off)) &
			     (IP_MF | IP_OFFSET) ||
		     !ler_proto_has_ports(*LER_IP4(ip, protocol))))
		return false;
	ler_read_header4(ip, pkt);
	ler_read_ports(ip + sizeof(struct iphdr), pkt);
	pkt->flags = LER_PACKET_PORTS;
	pkt->octets = len;
	return true;
}

static __always_inline bool ler_read_plain6(const u8 *ip,
					    struct ler_packet *pkt)
{
	u32 len = get_unaligned_be16(LER_IP6(ip, payload_len));

	if (unlikely(ip[0] >> 4 != 6 || len < LER_PORTS_LEN ||
		     !ler_proto_has_ports(*LER_IP6(ip, nexthdr))))
		return false;
	ler_read_header6(ip, pkt);
	ler_read_ports(ip + sizeof(struct ipv6hdr), pkt);
	pkt->flags = LER_PACKET_PORTS;
	pkt->octets = sizeof(struct ipv6hdr) + len;
	return true;
}

/* Whether it is one packet, with its ports at hand if they begin at @offset. */
static __always_inline bool ler_is_within_reach(const struct sk_buff *skb,
						int offset)
{
	return likely(offset + LER_PORTS_LEN <= (int)skb_headlen(skb) &&
		      !skb_is_gso(skb));
}

bool ler_packet_parse4_carefully(const struct sk_buff *skb, int offset,
				 struct ler_packet *pkt);
bool ler_packet_parse6_carefully(const struct sk_buff *skb, int offset,
				 struct ler_packet *pkt);

/**
 * ler_packet_parse4() - read the fields of an IPv4 packet
 * @skb: may be non-linear, and is never changed
 * @offset: of the IP header behind skb->data
 * @pkt: is filled in
 *
 * Octets are what the IP header claims, so link-layer padding is left out and a
 * frame that a mirror port cut short counts in full.
 *
 * Context: Any.
 * Return: false if the IP header is unusable.
 */
static __always_inline bool
ler_packet_parse4(const struct sk_buff *skb, int offset, struct ler_packet *pkt)
{
	return (ler_is_within_reach(skb, offset + (int)sizeof(struct iphdr)) &&
		ler_read_plain4(skb->data + offset, pkt)) ||
	       ler_packet_parse4_carefully(skb, offset, pkt);
}

/**
 * ler_packet_parse6() - the same for IPv6
 * @skb: the packet
 * @offset: of the IP header
 * @pkt: is filled in
 *
 * Where extension headers are cut short or too many, the protocol is the first one
 * not read.
 *
 * Context: Any.
 * Return: false if the IP header is unusable.
 */
static __always_inline bool
ler_packet_parse6(const struct sk_buff *skb, int offset, struct ler_packet *pkt)
{
	return (ler_is_within_reach(skb,
				    offset + (int)sizeof(struct ipv6hdr)) &&
		ler_read_plain6(skb->data + offset, pkt)) ||
	       ler_packet_parse6_carefully(skb, offset, pkt);
}

#endif
