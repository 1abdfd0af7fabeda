// SPDX-License-Identifier: GPL-2.0
#include <assert.h>
#include <arpa/inet.h>
#include <linux/bitops.h>
#include <stdio.h>
#include <stdlib.h>

#include "selftests/bench/export.h"
#include "selftests/bench/frames.h"

#define NEXT_HOP "198.18.1.2"
#define NEXT_HOP_MAC "02:00:00:00:00:02"

enum field {
	SRC,
	DST,
	SPORT,
	DPORT,
	PROTO,
	FIELDS
};

/* A rule with its ignored fields filled in. */
struct ranges {
	u128 lo[FIELDS];
	u128 hi[FIELDS];
	u8 used;
};

static struct ranges ranges_of(const struct ler_match *rule)
{
	struct ranges r = {
		.lo = { addr_value(&rule->src_min), addr_value(&rule->dst_min),
			rule->sport_min, rule->dport_min, rule->proto },
		.hi = { addr_value(&rule->src_max), addr_value(&rule->dst_max),
			rule->sport_max, rule->dport_max, rule->proto },
		.used = rule->fields,
	};
	static const u32 top[] = { U32_MAX, U32_MAX, U16_MAX, U16_MAX, U8_MAX };

	BUILD_BUG_ON(BIT(PROTO) != LER_MATCH_PROTO);
	for (int f = 0; f < FIELDS; f++) {
		if (r.used & BIT(f))
			continue;
		r.lo[f] = 0;
		r.hi[f] = top[f];
	}
	return r;
}

static void print_value(enum field field, u8 family, u128 value)
{
	char text[INET6_ADDRSTRLEN];
	u8 bytes[16];

	if (field > DST) {
		printf("%u", (u32)value);
		return;
	}
	for (int i = 0; i < 16; i++)
		bytes[15 - i] = value >> 8 * i;
	fputs(inet_ntop(family, family == AF_INET ? bytes + 12 : bytes, text,
			sizeof(text)),
	      stdout);
}

/* As a single value or a prefix where it is one. */
static void print_range(const struct ranges *r, enum field field, u8 family)
{
	u128 span = r->hi[field] - r->lo[field];

	print_value(field, family, r->lo[field]);
	if (!span)
		return;
	if (field <= DST && !(span & (span + 1)) && !(r->lo[field] & span)) {
		printf("/%d", (family == AF_INET ? 32 : 128) -
				      hweight64(span >> 64) - hweight64(span));
		return;
	}
	putchar('-');
	print_value(field, family, r->hi[field]);
}

static void print_fields(const struct ruleset *set, u32 index,
			 const char *const names[FIELDS])
{
	/* A chain of rules does best to test the likeliest mismatch first. */
	static const u8 order[] = { DST, SRC, PROTO, DPORT, SPORT };
	struct ranges r = ranges_of(&set->rules[index]);

	for (int i = 0; i < FIELDS; i++) {
		if (!(r.used & BIT(order[i])))
			continue;
		printf(" %s ", names[order[i]]);
		print_range(&r, order[i], set->family);
	}
}

void export_ler(const struct ruleset *set, u32 paths)
{
	static const char *const names[] = { "from", "to", "sport", "dport",
					     "proto" };

	assert(paths);
	for (u32 i = 0; i < min(paths, set->count); i++)
		printf("lsp add p%u push %u via " NEXT_HOP " dev out0\n", i,
		       FIRST_LABEL + i);
	for (u32 i = 0; i < set->count; i++) {
		printf("ftn add id %u", i + 1);
		print_fields(set, i, names);
		printf(" lsp p%u iif in0\n", i % paths);
	}
}

#define NFT_CHAIN "chain steer {\ntype filter hook prerouting priority mangle\n"

void export_nft(const struct ruleset *set, u32 paths)
{
	static const char *const names[] = { "ip saddr", "ip daddr", "th sport",
					     "th dport", "ip protocol" };

	fputs("table ip bench {\n" NFT_CHAIN, stdout);
	for (u32 i = 0; i < set->count; i++) {
		print_fields(set, i, names);
		printf(" meta mark set %u accept\n", FIRST_LABEL + i % paths);
	}
	puts("}\n}");
}

static bool overlap(const struct ranges *a, const struct ranges *b)
{
	for (int f = 0; f < FIELDS; f++)
		if (a->lo[f] > b->hi[f] || b->lo[f] > a->hi[f])
			return false;
	return true;
}

/*
 * The fast structures of nftables and flower know no order. So, as an expert
 * might, put each rule in the layer behind all earlier rules that it overlaps:
 * order then matters only between layers, and there are as few as can be.
 */
static u32 *make_layers(const struct ruleset *set, u32 *count)
{
	struct ranges *ranges = calloc(set->count + 1, sizeof(*ranges));
	u32 *layers = calloc(set->count + 1, sizeof(*layers));

	if (!ranges || !layers)
		abort();
	*count = 0;
	for (u32 i = 0; i < set->count; i++) {
		ranges[i] = ranges_of(&set->rules[i]);
		for (u32 j = 0; j < i; j++)
			if (layers[j] >= layers[i] &&
			    overlap(&ranges[i], &ranges[j]))
				layers[i] = layers[j] + 1;
		*count = max(*count, layers[i] + 1);
	}
	free(ranges);
	return layers;
}

void export_nft_maps(const struct ruleset *set, u32 paths)
{
	u32 count, *layers = make_layers(set, &count);

	puts("table ip bench {");
	for (u32 layer = 0; layer < count; layer++) {
		printf("map layer%u {\ntype ipv4_addr . ipv4_addr . inet_service . inet_service . inet_proto : mark\n",
		       layer);
		puts("flags interval\nelements = {");
		for (u32 i = 0; i < set->count; i++) {
			struct ranges r = ranges_of(&set->rules[i]);

			if (layers[i] != layer)
				continue;
			for (int f = 0; f < FIELDS; f++) {
				print_range(&r, f, AF_INET);
				fputs(f < FIELDS - 1 ? " . " : " : ", stdout);
			}
			printf("%u,\n", FIRST_LABEL + i % paths);
		}
		puts("}\n}");
	}
	fputs(NFT_CHAIN, stdout);
	for (u32 layer = 0; layer < count; layer++)
		printf("meta mark set ip saddr . ip daddr . th sport . th dport . ip protocol map @layer%u accept\n",
		       layer);
	puts("}\n}");
	free(layers);
}

void export_flower(const struct ruleset *set, u32 paths)
{
	static const char *const names[] = { "src_ip", "dst_ip", "src_port",
					     "dst_port" };
	u32 count, *layers = make_layers(set, &count);

	puts("qdisc add dev in0 clsact");
	for (u32 i = 0; i < set->count; i++) {
		struct ranges r = ranges_of(&set->rules[i]);

		printf("filter add dev in0 ingress protocol ip prio %u flower skip_hw",
		       layers[i] + 1);
		if (r.used & BIT(PROTO))
			printf(" ip_proto %#x", (u32)r.lo[PROTO]);
		for (int f = 0; f < PROTO; f++) {
			if (!(r.used & BIT(f)))
				continue;
			printf(" %s ", names[f]);
			print_range(&r, f, AF_INET);
		}
		printf(" action mpls push label %u action skbmod set dmac " NEXT_HOP_MAC
		       " action mirred egress redirect dev out0\n",
		       FIRST_LABEL + i % paths);
	}
	free(layers);
}

/* The largest aligned block that starts at @lo and ends by @hi. */
static u32 block_at(u32 lo, u32 hi)
{
	u32 size = lo ? lo & -lo : 65536;

	while (size - 1 > hi - lo)
		size /= 2;
	return size;
}

static void print_ovs_flow(const struct ranges *r, u32 priority, u32 label)
{
	static const char *const names[] = { "nw_src", "nw_dst", "tp_src",
					     "tp_dst", "nw_proto" };
	static const u8 order[] = { PROTO, SRC, DST, SPORT, DPORT };

	printf("priority=%u,ip", priority);
	for (int i = 0; i < FIELDS; i++) {
		enum field f = order[i];

		if (!(r->used & BIT(f)))
			continue;
		printf(",%s=", names[f]);
		if (f == SPORT || f == DPORT)
			printf("%#x/%#x", (u32)r->lo[f],
			       (u16) ~(r->hi[f] - r->lo[f]));
		else
			print_range(r, f, AF_INET);
	}
	printf(",actions=dec_ttl,push_mpls:0x8847,set_field:%u->mpls_label,mod_dl_dst:" NEXT_HOP_MAC
	       ",output:2\n",
	       label);
}

/* OpenFlow has masks but no ranges, so a rule may become many flows. */
void export_ovs(const struct ruleset *set, u32 paths)
{
	for (u32 i = 0; i < set->count; i++) {
		const struct ranges whole = ranges_of(&set->rules[i]);
		struct ranges part = whole;

		for (u32 s = whole.lo[SPORT]; s <= whole.hi[SPORT];
		     s = part.hi[SPORT] + 1) {
			part.lo[SPORT] = s;
			part.hi[SPORT] = s + block_at(s, whole.hi[SPORT]) - 1;
			for (u32 d = whole.lo[DPORT]; d <= whole.hi[DPORT];
			     d = part.hi[DPORT] + 1) {
				part.lo[DPORT] = d;
				part.hi[DPORT] =
					d + block_at(d, whole.hi[DPORT]) - 1;
				print_ovs_flow(&part, U16_MAX - i,
					       FIRST_LABEL + i % paths);
			}
		}
	}
}
