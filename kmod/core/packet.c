// SPDX-License-Identifier: GPL-2.0
/* Reads the fields of the IP packets that are too much for parse.h. */
#include <linux/kernel.h>

#include "kmod/core/parse.h"

#include "uapi/ler.h"

#define IP4_LEN 20
#define IP6_LEN 40
#define UDP_LEN 8
#define SCTP_LEN 12
#define TCP_DATA_OFFSET 12

/* The smallest extension header; fragment and jumbo headers are this long. */
#define EXTENSION_LEN 8
/* RFC 8200 expects six at most. */
#define MAX_EXTENSIONS 16

/* Where a packet's parts lie, as offsets from skb->data. */
struct layout {
	int network;
	int transport;
	int end;
	int repeated_end; /* of the headers that each fragment would repeat */
	int jumbo_len; /* of a BIG TCP header, which never reaches the wire */
	bool later_fragment;
};

/* NULL if the bytes are not there, or are padding behind the packet. */
static const u8 *peek(const struct sk_buff *skb, const struct layout *at,
		      int offset, int len, u8 *buffer)
{
	if (offset + len > at->end)
		return NULL;
	return skb_header_pointer(skb, offset, len, buffer);
}

static void read_transport(const struct sk_buff *skb, const struct layout *at,
			   struct ler_packet *pkt)
{
	u8 icmp = pkt->family == AF_INET ? IPPROTO_ICMP : IPPROTO_ICMPV6;
	u8 buffer[LER_PORTS_LEN];
	const u8 *header;

	pkt->sport = 0;
	pkt->dport = 0;
	if (at->later_fragment)
		return;

	if (ler_proto_has_ports(pkt->proto)) {
		header = peek(skb, at, at->transport, LER_PORTS_LEN, buffer);
		if (!header)
			return;
		ler_read_ports(header, pkt);
		pkt->flags |= LER_PACKET_PORTS;
	} else if (pkt->proto == icmp) {
		header = peek(skb, at, at->transport, 2, buffer);
		if (!header)
			return;
		pkt->sport = header[0];
		pkt->dport = header[1];
		pkt->flags |= LER_PACKET_ICMP;
	}
}

/* The offset of the bytes that segmentation shares out. */
static int gso_payload(const struct sk_buff *skb, const struct layout *at)
{
	unsigned int type = skb_shinfo(skb)->gso_type;
	int transport = at->transport;
	const u8 *words;
	u8 buffer;

	if (skb->encapsulation)
		transport = max(transport, skb_inner_transport_offset(skb));

	if (type & (SKB_GSO_TCPV4 | SKB_GSO_TCPV6)) {
		words = peek(skb, at, transport + TCP_DATA_OFFSET, 1, &buffer);
		return words ? transport + (*words >> 4) * 4 : at->end;
	}
	if (type & SKB_GSO_UDP_L4)
		return transport + UDP_LEN;
	if (type & SKB_GSO_SCTP)
		return transport + SCTP_LEN;
	return transport;
}

static void count_segments(const struct sk_buff *skb, const struct layout *at,
			   struct ler_packet *pkt)
{
	const struct skb_shared_info *shinfo = skb_shinfo(skb);
	int payload = gso_payload(skb, at);
	u32 segments = shinfo->gso_segs;
	u32 headers;

	if (payload >= at->end)
		return;
	/* Guests and packet sockets leave the count to whoever segments. */
	if (!segments || shinfo->gso_type & SKB_GSO_DODGY)
		segments = DIV_ROUND_UP(at->end - payload, shinfo->gso_size);

	headers = payload - at->network - at->jumbo_len;
	/* UFO makes IP fragments, which in IPv6 have a header of their own. */
	if (shinfo->gso_type & SKB_GSO_UDP && pkt->family == AF_INET6 &&
	    !skb->encapsulation && segments > 1)
		headers += EXTENSION_LEN;

	pkt->packets = segments;
	pkt->octets = at->end - payload + segments * headers;
}

static void read_payload(const struct sk_buff *skb, const struct layout *at,
			 struct ler_packet *pkt)
{
	read_transport(skb, at, pkt);
	pkt->octets = at->end - at->network;
	if (skb_is_gso(skb))
		count_segments(skb, at, pkt);
}

bool ler_packet_parse4_carefully(const struct sk_buff *skb, int offset,
				 struct ler_packet *pkt)
{
	struct layout at = { .network = offset };
	u8 buffer[IP4_LEN];
	u16 fragment, len;
	const u8 *ip;

	ip = skb_header_pointer(skb, offset, IP4_LEN, buffer);
	if (!ip || ip[0] >> 4 != 4)
		return false;

	/* An aggregate too large for the length field has zero there. */
	len = get_unaligned_be16(LER_IP4(ip, tot_len));
	at.end = !len && skb_is_gso(skb) ? (int)skb->len : offset + len;
	at.transport = offset + (ip[0] & 0xf) * 4;
	if (at.transport < offset + IP4_LEN || at.transport > at.end)
		return false;

	ler_read_header4(ip, pkt);
	fragment = get_unaligned_be16(LER_IP4(ip, frag_off));
	pkt->flags = fragment & (IP_MF | IP_OFFSET) ? LER_PACKET_FRAGMENT : 0;
	at.later_fragment = fragment & IP_OFFSET;
	read_payload(skb, &at, pkt);
	return true;
}

static bool is_extension(u8 proto)
{
	return proto == NEXTHDR_HOP || proto == NEXTHDR_ROUTING ||
	       proto == NEXTHDR_FRAGMENT || proto == NEXTHDR_AUTH ||
	       proto == NEXTHDR_DEST;
}

/* Leaves the protocol behind the extension headers, and its offset. */
static void skip_extensions(const struct sk_buff *skb, struct layout *at,
			    struct ler_packet *pkt)
{
	u8 buffer[4];

	at->transport = at->network + IP6_LEN;
	at->repeated_end = at->transport;

	for (int i = 0; i < MAX_EXTENSIONS && is_extension(pkt->proto); i++) {
		const u8 *header = peek(skb, at, at->transport, 4, buffer);
		u16 fragment;
		int len;

		if (!header)
			return;

		len = (header[1] + 1) * 8;
		switch (pkt->proto) {
		case NEXTHDR_HOP:
			if (len == EXTENSION_LEN && header[2] == IPV6_TLV_JUMBO)
				at->jumbo_len = len;
			fallthrough;
		case NEXTHDR_ROUTING:
			at->repeated_end = at->transport + len;
			break;
		case NEXTHDR_AUTH:
			len = (header[1] + 2) * 4;
			break;
		case NEXTHDR_FRAGMENT:
			len = EXTENSION_LEN;
			fragment = get_unaligned_be16(header + 2);
			if (fragment & (IP6_MF | IP6_OFFSET))
				pkt->flags |= LER_PACKET_FRAGMENT;
			at->later_fragment = fragment & IP6_OFFSET;
			break;
		default:
			break;
		}
		pkt->proto = header[0];
		at->transport += len;
		if (at->later_fragment)
			return;
	}
}

bool ler_packet_parse6_carefully(const struct sk_buff *skb, int offset,
				 struct ler_packet *pkt)
{
	struct layout at = { .network = offset };
	u8 buffer[IP6_LEN];
	const u8 *ip;
	u16 len;

	ip = skb_header_pointer(skb, offset, IP6_LEN, buffer);
	if (!ip || ip[0] >> 4 != 6)
		return false;

	ler_read_header6(ip, pkt);
	pkt->flags = 0;

	/* Jumbograms, and aggregates as large, have no length here. */
	len = get_unaligned_be16(LER_IP6(ip, payload_len));
	if (!len && (skb_is_gso(skb) || skb->len - offset > IP6_LEN + U16_MAX))
		at.end = (int)skb->len;
	else
		at.end = offset + IP6_LEN + len;

	skip_extensions(skb, &at, pkt);
	read_payload(skb, &at, pkt);
	return true;
}

/* The length of the headers that every fragment of this datagram repeats. */
static u32 repeated_headers(const struct sk_buff *skb,
			    const struct ler_packet *pkt)
{
	struct layout at = { .network = skb_network_offset(skb),
			     .end = (int)skb->len };
	struct ler_packet scratch = {};
	u8 buffer[IP4_LEN];
	const u8 *ip;

	ip = peek(skb, &at, at.network, IP4_LEN, buffer);
	if (!ip)
		return pkt->octets;
	if (pkt->family == AF_INET)
		return (ip[0] & 0xf) * 4;

	scratch.proto = *LER_IP6(ip, nexthdr);
	skip_extensions(skb, &at, &scratch);
	return at.repeated_end - at.network;
}

static noinline void count_fragments(const struct sk_buff *skb, u32 largest,
				     struct ler_packet *pkt)
{
	u32 repeated = repeated_headers(skb, pkt);
	u32 headers = repeated + (pkt->family == AF_INET6 ? EXTENSION_LEN : 0);
	u32 payload, room;

	if (largest < headers + 8 || pkt->octets <= repeated)
		return;

	/* Only the last fragment may hold other than a multiple of eight. */
	payload = pkt->octets - repeated;
	room = largest - headers;
	pkt->packets = 1;
	if (payload > room)
		pkt->packets +=
			DIV_ROUND_UP(payload - room, round_down(room, 8));
	pkt->octets = payload + pkt->packets * headers;
}

void ler_packet_count_fragments(const struct sk_buff *skb,
				struct ler_packet *pkt)
{
	u32 largest = pkt->family == AF_INET ? IPCB(skb)->frag_max_size :
					       IP6CB(skb)->frag_max_size;

	if (unlikely(largest) && !(pkt->flags & LER_PACKET_FRAGMENT))
		count_fragments(skb, largest, pkt);
}

/* Returns the size of the largest fragment, if it was put together from such. */
static u32 read_network_details(const struct sk_buff *skb, const u8 *ip,
				struct layout *at, struct ler_packet *pkt)
{
	struct ler_packet scratch = {};

	if (pkt->family == AF_INET) {
		at->end = get_unaligned_be16(LER_IP4(ip, tot_len)) ?: skb->len;
		at->transport = (ip[0] & 0xf) * 4;
		at->later_fragment = get_unaligned_be16(LER_IP4(ip, frag_off)) &
				     IP_OFFSET;
		return IPCB(skb)->frag_max_size;
	}
	at->end = IP6_LEN + get_unaligned_be16(LER_IP6(ip, payload_len));
	if (at->end == IP6_LEN)
		at->end = (int)skb->len;
	scratch.proto = *LER_IP6(ip, nexthdr);
	skip_extensions(skb, at, &scratch);
	pkt->details.flow_label = get_unaligned_be32(ip) & LER_FLOW_LABEL_MAX;
	pkt->flags |= LER_PACKET_FLOW_LABEL;
	return IP6CB(skb)->frag_max_size;
}

/* Negative if the packet shows no TCP header that far. */
static int read_tcp_flags(const struct sk_buff *skb, const struct layout *at,
			  u8 proto)
{
	u8 buffer[2];
	const u8 *flags;

	if (proto != IPPROTO_TCP || at->later_fragment)
		return -ENOENT;
	flags = peek(skb, at, at->transport + TCP_DATA_OFFSET, 2, buffer);
	return flags ? get_unaligned_be16(flags) & LER_TCP_FLAGS_MAX : -ENOENT;
}

void ler_packet_parse_details(const struct sk_buff *skb, struct ler_packet *pkt)
{
	struct ler_packet_details *details = &pkt->details;
	struct layout at = {};
	u8 buffer[IP4_LEN];
	const u8 *header = skb_header_pointer(skb, 0, IP4_LEN, buffer);
	int tcp_flags;

	*details = (struct ler_packet_details){ .fragment = LER_FRAGMENT_NO };
	if (!header)
		return;
	if (read_network_details(skb, header, &at, pkt) ||
	    pkt->flags & LER_PACKET_FRAGMENT)
		details->fragment = at.later_fragment ? LER_FRAGMENT_LATER :
							LER_FRAGMENT_FIRST;

	details->length = at.end;
	if (skb_is_gso(skb))
		details->length = min_t(u32, at.end,
					gso_payload(skb, &at) +
						skb_shinfo(skb)->gso_size) -
				  at.jumbo_len;

	tcp_flags = read_tcp_flags(skb, &at, pkt->proto);
	if (tcp_flags >= 0) {
		details->tcp_flags = tcp_flags;
		pkt->flags |= LER_PACKET_TCP_FLAGS;
	}
}

u16 ler_packet_tcp_flags(const struct sk_buff *skb, int offset)
{
	struct layout at = { .network = offset, .end = (int)skb->len };
	struct ler_packet scratch = {};
	u8 buffer[IP4_LEN];
	const u8 *header = peek(skb, &at, offset, IP4_LEN, buffer);
	int flags;

	if (!header)
		return 0;
	if (header[0] >> 4 == 4) {
		scratch.proto = *LER_IP4(header, protocol);
		at.transport = offset + (header[0] & 0xf) * 4;
		at.later_fragment =
			get_unaligned_be16(LER_IP4(header, frag_off)) &
			IP_OFFSET;
	} else {
		scratch.proto = *LER_IP6(header, nexthdr);
		skip_extensions(skb, &at, &scratch);
	}
	flags = read_tcp_flags(skb, &at, scratch.proto);
	return max(flags, 0);
}

void ler_addr_as_ipv6(u8 *octets, const struct ler_addr *addr, u8 family)
{
	u64 mapped = family == AF_INET ? 0xffffULL << 32 : 0;

	put_unaligned_be64(addr->hi, octets);
	put_unaligned_be64(addr->lo | mapped, octets + sizeof(u64));
}
