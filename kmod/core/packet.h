/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The fields of an IP packet that steering and metering look at. The parser has
 * no state, and needs no lock.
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
	u32 mark; /* not parsed: steering sets it */
};

/*
 * Read the packet whose IP header lies @offset bytes behind skb->data. The skb
 * may be non-linear and is never changed. False if the IP header is unusable.
 *
 * Octets are what the IP header claims, so link-layer padding is left out and a
 * frame that a mirror port cut short counts in full. Where IPv6 extension
 * headers are cut short or too many, the protocol is the first one not read.
 */
bool ler_packet_parse4(const struct sk_buff *skb, int offset,
		       struct ler_packet *pkt);
bool ler_packet_parse6(const struct sk_buff *skb, int offset,
		       struct ler_packet *pkt);

/*
 * Connection tracking reassembles a datagram before the hooks see it. Called
 * after parsing, this counts it as the fragments it came in, taking all but one
 * to be as large as the largest. Only for netfilter's IP hooks, where the skb's
 * control block belongs to IP.
 */
void ler_packet_count_fragments(const struct sk_buff *skb,
				struct ler_packet *pkt);

#endif
