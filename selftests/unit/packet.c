// SPDX-License-Identifier: GPL-2.0
/* The packet parser, on frames that are split into head and fragment every way. */
#include <netinet/in.h>

#include "kmod/core/parse.h"
#include "selftests/unit/ktap.h"

#define LINK_LEN 14
#define SPORT 0x1234
#define DPORT 0xabcd

static u8 frame[200000];
static struct sk_buff skb;
static struct ler_packet pkt;
static u8 *ip, *next_header;

static u8 *put(size_t len)
{
	skb.len += len;
	return frame + skb.len - len;
}

static void put16(u8 *to, unsigned int value)
{
	to[0] = value >> 8;
	to[1] = value;
}

static void start(size_t offset, size_t len)
{
	memset(frame, 0, sizeof(frame));
	skb = (struct sk_buff){};
	put(offset);
	ip = put(len);
}

static void start4(size_t offset, size_t options)
{
	static const u8 addresses[] = { 192, 0, 2, 1, 198, 51, 100, 2 };

	start(offset, 20 + options);
	ip[0] = 0x45 + options / 4;
	ip[1] = 46 << 2 | 3;
	memcpy(ip + 12, addresses, sizeof(addresses));
	next_header = ip + 9;
}

static void start6(size_t offset)
{
	start(offset, 40);
	put16(ip, 0x6000 | (46 << 2 | 3) << 4 | 0xf);
	for (int i = 0; i < 32; i++)
		ip[8 + i] = i;
	next_header = ip + 6;
}

static u8 *add_extension(u8 type, size_t len)
{
	*next_header = type;
	next_header = put(len);
	next_header[1] = type == IPPROTO_AH ? len / 4 - 2 : len / 8 - 1;
	return next_header;
}

/* Ends the packet. A TCP header is said to be 32 bytes long. */
static void add_transport(u8 proto, size_t len)
{
	u8 *header = put(len);
	size_t total = frame + skb.len - ip;

	*next_header = proto;
	put16(header, SPORT);
	put16(header + 2, DPORT);
	header[12] = 8 << 4;
	if (ip[0] >> 4 == 4)
		put16(ip + 2, total > 65535 ? 0 : total);
	else
		put16(ip + 4, total - 40 > 65535 ? 0 : total - 40);
}

static bool parse_split(u8 family, unsigned int head, struct ler_packet *into)
{
	int offset = (int)(ip - frame);
	u8 *linear = malloc(head ?: 1);
	bool parsed;

	if (!linear)
		abort();
	skb.data = memcpy(linear, frame, head);
	skb.fragment = frame + head;
	skb.data_len = skb.len - head;
	memset(into, (int)head, sizeof(*into));
	parsed = family == AF_INET ? ler_packet_parse4(&skb, offset, into) :
				     ler_packet_parse6(&skb, offset, into);
	if (parsed)
		ler_packet_count_fragments(&skb, into);
	free(linear);
	return parsed;
}

static bool parse(u8 family)
{
	bool parsed = parse_split(family, skb.len, &pkt);

	for (unsigned int head = 0; head < min(skb.len, 300U); head++) {
		struct ler_packet split;

		EXPECT_EQ(parse_split(family, head, &split), parsed);
		EXPECT_MSG(!parsed ||
				   !memcmp(&split, &pkt,
					   offsetof(struct ler_packet, mark)),
			   "differs with a head of %u bytes", head);
	}
	return parsed;
}

#define EXPECT_FIELDS(family, want_proto, want_flags)               \
	do {                                                        \
		EXPECT(parse(family));                              \
		EXPECT_EQ(pkt.proto, want_proto);                   \
		EXPECT_EQ(pkt.flags, want_flags);                   \
		if (!(pkt.flags & LER_PACKET_ICMP))                 \
			EXPECT_EQ((u32)pkt.sport << 16 | pkt.dport, \
				  pkt.flags & LER_PACKET_PORTS ?    \
					  SPORT << 16 | DPORT :     \
					  0);                       \
	} while (0)

#define EXPECT_COUNTS(family, want_packets, want_octets) \
	do {                                             \
		EXPECT(parse(family));                   \
		EXPECT_EQ(pkt.packets, want_packets);    \
		EXPECT_EQ(pkt.octets, want_octets);      \
	} while (0)

static void ipv4_with_any_options(void)
{
	for (int options = 0; options <= 40; options += 4) {
		start4(LINK_LEN, options);
		add_transport(IPPROTO_UDP, 30);
		EXPECT_FIELDS(AF_INET, IPPROTO_UDP, LER_PACKET_PORTS);
		EXPECT_COUNTS(AF_INET, 1, 50 + options);
		EXPECT(!pkt.src.hi && pkt.src.lo == 0xc0000201);
		EXPECT(!pkt.dst.hi && pkt.dst.lo == 0xc6336402);
		EXPECT_EQ(pkt.family, AF_INET);
		EXPECT_EQ(pkt.dscp, 46);
	}
}

static void plain_ipv6(void)
{
	start6(LINK_LEN);
	add_transport(IPPROTO_TCP, 32);
	EXPECT_FIELDS(AF_INET6, IPPROTO_TCP, LER_PACKET_PORTS);
	EXPECT_COUNTS(AF_INET6, 1, 72);
	EXPECT_EQ(pkt.src.hi, 0x0001020304050607);
	EXPECT_EQ(pkt.src.lo, 0x08090a0b0c0d0e0f);
	EXPECT_EQ(pkt.dst.hi, 0x1011121314151617);
	EXPECT_EQ(pkt.dst.lo, 0x18191a1b1c1d1e1f);
	EXPECT_EQ(pkt.family, AF_INET6);
	EXPECT_EQ(pkt.dscp, 46);
}

static void which_protocols_have_ports(void)
{
	for (int proto = 0; proto < 256; proto++) {
		bool ports = proto == 6 || proto == 17 || proto == 33 ||
			     proto == 132 || proto == 136;

		start4(0, 0);
		add_transport(proto, 20);
		EXPECT_FIELDS(AF_INET, proto,
			      proto == 1 ? LER_PACKET_ICMP : ports);
	}
	start6(0);
	add_transport(IPPROTO_ICMPV6, 8);
	EXPECT_FIELDS(AF_INET6, IPPROTO_ICMPV6, LER_PACKET_ICMP);
	EXPECT(pkt.sport == SPORT >> 8 && pkt.dport == (SPORT & 0xff));
	*next_header = IPPROTO_ICMP;
	EXPECT_FIELDS(AF_INET6, IPPROTO_ICMP, 0);
}

static void extension_chains(void)
{
	start6(LINK_LEN);
	add_extension(IPPROTO_HOPOPTS, 16);
	add_extension(IPPROTO_DSTOPTS, 8);
	add_extension(IPPROTO_ROUTING, 40);
	add_extension(IPPROTO_FRAGMENT, 8)[1] = 0xff;
	add_extension(IPPROTO_AH, 24);
	add_extension(IPPROTO_DSTOPTS, 2048);
	add_transport(IPPROTO_SCTP, 12);
	EXPECT_FIELDS(AF_INET6, IPPROTO_SCTP, LER_PACKET_PORTS);

	for (int headers = 16; headers <= 17; headers++) {
		start6(0);
		for (int i = 0; i < headers; i++)
			add_extension(IPPROTO_DSTOPTS, 8);
		add_transport(IPPROTO_UDP, 8);
		if (headers == 16)
			EXPECT_FIELDS(AF_INET6, IPPROTO_UDP, LER_PACKET_PORTS);
		else
			EXPECT_FIELDS(AF_INET6, IPPROTO_DSTOPTS, 0);
	}
}

static void only_first_fragments_have_ports(void)
{
	const u8 first = LER_PACKET_FRAGMENT | LER_PACKET_PORTS;
	u8 *fragment;

	start4(0, 0);
	add_transport(IPPROTO_UDP, 24);
	put16(ip + 6, 0x4000);
	EXPECT_FIELDS(AF_INET, IPPROTO_UDP, LER_PACKET_PORTS);
	put16(ip + 6, 0x2000);
	EXPECT_FIELDS(AF_INET, IPPROTO_UDP, first);
	put16(ip + 6, 1);
	EXPECT_FIELDS(AF_INET, IPPROTO_UDP, LER_PACKET_FRAGMENT);

	start6(0);
	fragment = add_extension(IPPROTO_FRAGMENT, 8);
	add_transport(IPPROTO_UDP, 24);
	put16(fragment + 2, 1);
	EXPECT_FIELDS(AF_INET6, IPPROTO_UDP, first);
	put16(fragment + 2, 8);
	EXPECT_FIELDS(AF_INET6, IPPROTO_UDP, LER_PACKET_FRAGMENT);
	/* What follows is payload, however much it looks like a header. */
	fragment[0] = IPPROTO_DSTOPTS;
	EXPECT_FIELDS(AF_INET6, IPPROTO_DSTOPTS, LER_PACKET_FRAGMENT);
}

static void unusable_headers(void)
{
	start4(0, 4);
	add_transport(IPPROTO_UDP, 40);
	EXPECT(!parse(AF_INET6));
	put16(ip + 2, 23);
	EXPECT(!parse(AF_INET));
	put16(ip + 2, 0);
	EXPECT(!parse(AF_INET));
	put16(ip + 2, 64);
	ip[0] = 0x44;
	EXPECT(!parse(AF_INET));
	ip[0] = 0x65;
	EXPECT(!parse(AF_INET));
}

static void truncated_frames(void)
{
	start4(0, 0);
	add_transport(IPPROTO_TCP, 100);
	for (skb.len = 0; skb.len < 20; skb.len++)
		EXPECT(!parse(AF_INET));
	for (; skb.len < 30; skb.len++) {
		EXPECT_FIELDS(AF_INET, IPPROTO_TCP, skb.len >= 24);
		EXPECT_EQ(pkt.octets, 120);
	}

	start6(0);
	add_extension(IPPROTO_ROUTING, 8);
	add_transport(IPPROTO_TCP, 100);
	for (skb.len = 0; skb.len < 40; skb.len++)
		EXPECT(!parse(AF_INET6));
	for (; skb.len < 60; skb.len++)
		EXPECT_FIELDS(AF_INET6,
			      skb.len < 44 ? IPPROTO_ROUTING : IPPROTO_TCP,
			      skb.len >= 52);
}

static void padding_is_neither_counted_nor_read(void)
{
	start4(LINK_LEN, 0);
	add_transport(IPPROTO_UDP, 3);
	put(23);
	EXPECT_FIELDS(AF_INET, IPPROTO_UDP, 0);
	EXPECT_COUNTS(AF_INET, 1, 23);

	start6(LINK_LEN);
	add_transport(IPPROTO_UDP, 0);
	put(6);
	EXPECT_FIELDS(AF_INET6, IPPROTO_UDP, 0);
	EXPECT_COUNTS(AF_INET6, 1, 40);
}

static void aggregates_count_as_segments(void)
{
	start4(LINK_LEN, 0);
	add_transport(IPPROTO_TCP, 32 + 2500);
	skb.shinfo = (struct skb_shared_info){ 1000, 3, SKB_GSO_TCPV4 };
	EXPECT_COUNTS(AF_INET, 3, 3 * 52 + 2500);
	skb.shinfo.gso_segs = 0;
	EXPECT_COUNTS(AF_INET, 3, 3 * 52 + 2500);
	skb.shinfo.gso_segs = 999;
	skb.shinfo.gso_type |= SKB_GSO_DODGY;
	EXPECT_COUNTS(AF_INET, 3, 3 * 52 + 2500);

	start6(0);
	add_extension(IPPROTO_DSTOPTS, 8);
	add_transport(IPPROTO_UDP, 8 + 2000);
	skb.shinfo = (struct skb_shared_info){ 1000, 0, SKB_GSO_UDP_L4 };
	EXPECT_COUNTS(AF_INET6, 2, 2 * 56 + 2000);

	start6(0);
	add_transport(IPPROTO_UDP, 8 + 2000);
	skb.shinfo = (struct skb_shared_info){ 1000, 0, SKB_GSO_UDP };
	EXPECT_COUNTS(AF_INET6, 3, 3 * 48 + 2008);

	start4(0, 0);
	add_transport(IPPROTO_SCTP, 12 + 900);
	skb.shinfo = (struct skb_shared_info){ GSO_BY_FRAGS, 4, SKB_GSO_SCTP };
	EXPECT_COUNTS(AF_INET, 4, 4 * 32 + 900);
}

static void tunnel_aggregates_repeat_all_headers(void)
{
	/* UDP, VXLAN, Ethernet and IPv4 lie before the inner TCP header. */
	const int inner = 20 + 8 + 8 + 14 + 20;

	start4(0, 0);
	add_transport(IPPROTO_UDP, inner + 4000);
	frame[inner + 12] = 5 << 4;
	skb.encapsulation = true;
	skb.inner_transport_offset = inner;
	skb.shinfo = (struct skb_shared_info){ 1000, 0, SKB_GSO_TCPV4 };
	EXPECT_COUNTS(AF_INET, 4, 4 * (inner + 20) + 4000);
}

static void big_tcp(void)
{
	start4(0, 0);
	add_transport(IPPROTO_TCP, 32 + 150000);
	skb.shinfo = (struct skb_shared_info){ 1000, 150, SKB_GSO_TCPV4 };
	EXPECT_COUNTS(AF_INET, 150, 150 * 52 + 150000);

	for (int jumbo = 0; jumbo <= 1; jumbo++) {
		start6(0);
		if (jumbo)
			add_extension(IPPROTO_HOPOPTS, 8)[2] = 0xc2;
		add_transport(IPPROTO_TCP, 32 + 150000);
		skb.shinfo = (struct skb_shared_info){ 1000, 0, SKB_GSO_TCPV6 };
		EXPECT_FIELDS(AF_INET6, IPPROTO_TCP, LER_PACKET_PORTS);
		EXPECT_COUNTS(AF_INET6, 150, 150 * 72 + 150000);
	}
}

static void reassembled_datagrams_count_as_fragments(void)
{
	start4(0, 0);
	add_transport(IPPROTO_UDP, 3008);
	skb.cb.frag_max_size = 1500;
	EXPECT_COUNTS(AF_INET, 3, 3 * 20 + 3008);

	/* The last fragment is the largest, by less than eight bytes. */
	start4(0, 0);
	add_transport(IPPROTO_UDP, 1000 + 1003);
	skb.cb.frag_max_size = 1023;
	EXPECT_COUNTS(AF_INET, 2, 2 * 20 + 2003);

	start6(0);
	add_extension(IPPROTO_HOPOPTS, 8);
	add_extension(IPPROTO_DSTOPTS, 8);
	add_transport(IPPROTO_UDP, 2440);
	skb.cb.frag_max_size = 1280;
	EXPECT_COUNTS(AF_INET6, 2, 2 * 1280);
}

int main(void)
{
	KTAP_RUN(ipv4_with_any_options);
	KTAP_RUN(plain_ipv6);
	KTAP_RUN(which_protocols_have_ports);
	KTAP_RUN(extension_chains);
	KTAP_RUN(only_first_fragments_have_ports);
	KTAP_RUN(unusable_headers);
	KTAP_RUN(truncated_frames);
	KTAP_RUN(padding_is_neither_counted_nor_read);
	KTAP_RUN(aggregates_count_as_segments);
	KTAP_RUN(tunnel_aggregates_repeat_all_headers);
	KTAP_RUN(big_tcp);
	KTAP_RUN(reassembled_datagrams_count_as_fragments);
	return ktap_done();
}
