/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The fields of an IP packet that steering and metering look at. The parser, in
 * parse.h, has no state and needs no lock.
 */
#ifndef LER_PACKET_H
#define LER_PACKET_H

#include <linux/skbuff.h>
#include <linux/types.h>

/* Host byte order, so that ranges compare as numbers. IPv4 is the low end. */
struct ler_addr {
	u64 hi;
	u64 lo;
};

enum ler_packet_flags {
	LER_PACKET_PORTS = 1 << 0, /* sport and dport are the transport's */
	LER_PACKET_ICMP = 1 << 1, /* they hold the ICMP type and code */
	LER_PACKET_FRAGMENT = 1 << 2, /* any part of a fragmented datagram */
	/* These two come with the details. */
	LER_PACKET_TCP_FLAGS = 1 << 3,
	LER_PACKET_FLOW_LABEL = 1 << 4,
};

/* What few rules ask about, and so is read only for them. */
struct ler_packet_details {
	u32 length; /* of the IP packet, or of a whole segment of an aggregate */
	u32 flow_label;
	u32 tcp_flags;
	u32 fragment; /* LER_FRAGMENT_NO, _FIRST or _LATER */
};

struct ler_packet {
	struct ler_addr src;
	struct ler_addr dst;
	u16 sport;
	u16 dport;
	u8 family; /* AF_INET or AF_INET6 */
	u8 proto; /* the one behind any extension headers */
	u8 dscp;
	u8 flags;
	u32 packets; /* on the wire: an aggregate counts as its segments */
	u32 octets; /* IP octets of all those packets */

	/* Not parsed: steering sets these. */
	u32 mark;
	u64 commit_seq; /* the configuration that it goes by */
	/* Has the details; NULL if they are filled in. */
	const struct sk_buff *skb;
	struct ler_packet_details details;
};

/* Writes its 16 octets. One of IPv4 is mapped, and so takes the last four. */
void ler_addr_as_ipv6(u8 *octets, const struct ler_addr *addr, u8 family);

/**
 * ler_packet_parse_details() - read the rest of a packet's fields
 * @skb: starts with its IP header
 * @pkt: has been parsed, and gets its details
 *
 * A datagram that has been reassembled passes for a first fragment.
 *
 * Context: Netfilter's IP hooks, where the control block belongs to IP.
 */
void ler_packet_parse_details(const struct sk_buff *skb,
			      struct ler_packet *pkt);

/* Of the IP packet at @offset, which has been parsed. 0 if it shows no TCP header. */
u16 ler_packet_tcp_flags(const struct sk_buff *skb, int offset);

/**
 * ler_packet_count_fragments() - count a datagram as the fragments it came in
 * @skb: the packet
 * @pkt: has been parsed, and is corrected
 *
 * Connection tracking reassembles before the hooks run. All fragments but one are
 * taken to be as large as the largest.
 *
 * Context: Netfilter's IP hooks, where the control block belongs to IP.
 */
void ler_packet_count_fragments(const struct sk_buff *skb,
				struct ler_packet *pkt);

#endif
