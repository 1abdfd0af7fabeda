// SPDX-License-Identifier: GPL-2.0
/* bench-rules: writes a rule set in some language, or frames to test it with. */
#include <net/ethernet.h>
#include <netinet/in.h>
#include <stdio.h>
#include <stdlib.h>

#include "selftests/bench/export.h"
#include "selftests/bench/frames.h"

/* Frames of 64 bytes in IPv4, and no longer than TCP needs in IPv6. */
#define PAYLOAD4 26
#define PAYLOAD6 20

static u8 *put(u8 *to, u128 value, int len)
{
	for (int i = 0; i < len; i++)
		to[i] = value >> 8 * (len - 1 - i);
	return to + len;
}

static u8 *put_header4(u8 *ip, const struct ler_packet *pkt)
{
	u32 sum = 0;

	put(ip, 0x4500 | pkt->dscp << 2, 2);
	put(ip + 2, 20 + PAYLOAD4, 2);
	put(ip + 8, 64 << 8 | pkt->proto, 2);
	put(ip + 12, pkt->src.lo << 32 | pkt->dst.lo, 8);
	for (int i = 0; i < 20; i += 2)
		sum += ip[i] << 8 | ip[i + 1];
	put(ip + 10, ~((sum - 1) % 0xffff + 1), 2);
	return ip + 20;
}

static u8 *put_header6(u8 *ip, const struct ler_packet *pkt)
{
	ip = put(ip, 6 << 28 | pkt->dscp << 22, 4);
	ip = put(ip, PAYLOAD6 << 16 | pkt->proto << 8 | 64, 4);
	ip = put(ip, addr_value(&pkt->src), 16);
	return put(ip, addr_value(&pkt->dst), 16);
}

static void write_frame(const struct ler_packet *pkt, u32 label)
{
	struct frame frame = { .label = label, .bytes = ROUTER_MAC };
	bool ipv4 = pkt->family == AF_INET;
	int payload = ipv4 ? PAYLOAD4 : PAYLOAD6;
	u8 *at = put(frame.bytes + ETH_ALEN, 0x020000000003, ETH_ALEN);

	at = put(at, ipv4 ? ETHERTYPE_IP : ETHERTYPE_IPV6, 2);
	at = ipv4 ? put_header4(at, pkt) : put_header6(at, pkt);
	put(at, (u32)pkt->sport << 16 | pkt->dport, 4);
	if (pkt->proto == IPPROTO_TCP)
		put(at + 12, 0x5010ffff, 4);
	else if (pkt->proto == IPPROTO_UDP)
		put(at + 4, payload, 2);
	frame.len = at + payload - frame.bytes;
	fwrite(&frame, sizeof(frame), 1, stdout);
}

static bool write_frames(const struct ruleset *set, enum traffic traffic,
			 u32 paths, u32 count)
{
	random_seed(count);
	while (count--) {
		struct ler_packet pkt;
		long rule;

		if (!ruleset_packet(set, traffic, &pkt)) {
			fputs("bench-rules: found no such packet\n", stderr);
			return false;
		}
		rule = oracle_lookup(set, &pkt);
		write_frame(&pkt,
			    rule < 0 ? NO_LABEL : FIRST_LABEL + rule % paths);
	}
	return true;
}

/* Distinct UDP flows, between the hosts of 10,000 networks in 32.0.0.0/8. */
static void write_flows(u32 count)
{
	for (u32 i = 0; i < count; i++) {
		struct ler_packet pkt = { .family = AF_INET,
					  .proto = IPPROTO_UDP };

		pkt.src.lo = 0x20000001 + (random_below(10000) << 8);
		pkt.dst.lo = 0x21000001 + (i << 1);
		pkt.sport = 1024 + random_below(60000);
		pkt.dport = 1024 + random_below(1000);
		write_frame(&pkt, NO_LABEL);
	}
}

static bool export(const struct ruleset *set, const char *language, u32 paths)
{
	static const struct {
		const char *name;
		void (*export)(const struct ruleset *set, u32 paths);
	} languages[] = {
		{ "ler", export_ler },		 { "nft", export_nft },
		{ "nft-maps", export_nft_maps }, { "flower", export_flower },
		{ "ovs", export_ovs },
	};

	for (size_t i = 0; i < ARRAY_SIZE(languages); i++) {
		if (strcmp(language, languages[i].name) != 0)
			continue;
		languages[i].export(set, paths);
		return true;
	}
	return false;
}

static int usage(void)
{
	fputs("usage: bench-rules {ler|nft|nft-maps|flower|ovs} SET PATHS\n"
	      "       bench-rules {hits|misses} SET PATHS FRAMES\n"
	      "       bench-rules flows FRAMES\n"
	      "SET is [6:]FILE, in ClassBench's format, or [6:]KIND:COUNT. Kinds:\n",
	      stderr);
	for (unsigned int i = 0; ruleset_kind(i); i++)
		fprintf(stderr, " %s", ruleset_kind(i));
	fputc('\n', stderr);
	return 2;
}

static u32 number(const char *text)
{
	char *end;
	unsigned long value = strtoul(text, &end, 10);

	if (*end || !value || value > U32_MAX)
		exit(usage());
	return value;
}

int main(int argc, char **argv)
{
	struct ruleset set;
	int status;

	if (argc == 3 && !strcmp(argv[1], "flows")) {
		write_flows(number(argv[2]));
		return !!fflush(stdout);
	}
	if (argc != 4 && argc != 5)
		return usage();
	if (!ruleset_load(&set, argv[2]))
		return 1;

	if (argc == 4)
		status = export(&set, argv[1], number(argv[3])) ? 0 : usage();
	else if (!strcmp(argv[1], "hits") || !strcmp(argv[1], "misses"))
		status = !write_frames(
			&set, argv[1][0] == 'h' ? TRAFFIC_HIT : TRAFFIC_MISS,
			number(argv[3]), number(argv[4]));
	else
		status = usage();
	ruleset_free(&set);
	return fflush(stdout) ? 1 : status;
}
