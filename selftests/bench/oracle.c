// SPDX-License-Identifier: GPL-2.0
/* The plainest possible classifier, and packets to put to it. */
#include <netinet/in.h>

#include "selftests/bench/ruleset.h"

#define TRIES 200

static bool addr_within(const struct ler_addr *addr, const struct ler_addr *lo,
			const struct ler_addr *hi)
{
	return addr_value(addr) >= addr_value(lo) &&
	       addr_value(addr) <= addr_value(hi);
}

/* Any test will do that splits the packets of a box, and differs between rules. */
static bool residual_holds(const struct ler_match *rule,
			   const struct ler_packet *pkt)
{
	return (pkt->sport + pkt->dscp + rule->dport_min + rule->proto) % 5 ==
	       0;
}

bool listed_test(const struct ler_cls_entry *entry, struct ler_packet *pkt)
{
	return residual_holds(&listed(entry)->match, pkt);
}

bool oracle_matches(const struct ler_match *rule, const struct ler_packet *pkt)
{
	if (rule->disabled ||
	    (rule->has_residual && !residual_holds(rule, pkt)))
		return false;
	if (rule->family != AF_UNSPEC && rule->family != pkt->family)
		return false;
	if (rule->fields & LER_MATCH_DST &&
	    !addr_within(&pkt->dst, &rule->dst_min, &rule->dst_max))
		return false;
	if (rule->fields & LER_MATCH_SRC &&
	    !addr_within(&pkt->src, &rule->src_min, &rule->src_max))
		return false;
	if (rule->fields & (LER_MATCH_SPORT | LER_MATCH_DPORT) &&
	    !(pkt->flags & LER_PACKET_PORTS))
		return false;
	if (rule->fields & LER_MATCH_SPORT &&
	    (pkt->sport < rule->sport_min || pkt->sport > rule->sport_max))
		return false;
	if (rule->fields & LER_MATCH_DPORT &&
	    (pkt->dport < rule->dport_min || pkt->dport > rule->dport_max))
		return false;
	if (rule->fields & LER_MATCH_PROTO && pkt->proto != rule->proto)
		return false;
	return !(rule->fields & LER_MATCH_DSCP) || pkt->dscp == rule->dscp;
}

long oracle_lookup(const struct ruleset *set, const struct ler_packet *pkt)
{
	for (u32 i = 0; i < set->count; i++)
		if (oracle_matches(&set->rules[i], pkt))
			return i;
	return -1;
}

/* May step outside the range, and wrap, if @edges. */
static u128 pick(u128 lo, u128 hi, bool edges)
{
	u128 any = (u128)random_u64() << 64;

	any |= random_u64();
	switch (edges ? random_below(16) : 16) {
	case 0:
		return lo - 1;
	case 1:
		return hi + 1;
	case 2 ... 6:
		return lo;
	case 7 ... 11:
		return hi;
	default:
		return hi - lo + 1 ? lo + any % (hi - lo + 1) : any;
	}
}

static struct ler_addr pick_addr(const struct ler_addr *lo,
				 const struct ler_addr *hi, u8 family,
				 bool edges)
{
	const u128 documentation = (u128)0x20010db8 << 96;
	u128 value;

	if (lo)
		value = pick(addr_value(lo), addr_value(hi), edges);
	else if (edges)
		value = pick(0, ~(u128)0, true);
	else
		value = documentation | pick(0, ((u128)1 << 88) - 1, false);
	return addr_from(family == AF_INET ? (u32)value : value);
}

static void make_packet(const struct ler_match *rule, u8 family, bool edges,
			struct ler_packet *pkt)
{
	u8 fields = rule->fields;

	*pkt = (struct ler_packet){ .family = family, .packets = 1 };
	pkt->src = pick_addr(fields & LER_MATCH_SRC ? &rule->src_min : NULL,
			     &rule->src_max, family, edges);
	pkt->dst = pick_addr(fields & LER_MATCH_DST ? &rule->dst_min : NULL,
			     &rule->dst_max, family, edges);
	pkt->sport = fields & LER_MATCH_SPORT ?
			     pick(rule->sport_min, rule->sport_max, edges) :
			     pick(0, 65535, edges);
	pkt->dport = fields & LER_MATCH_DPORT ?
			     pick(rule->dport_min, rule->dport_max, edges) :
			     pick(0, 65535, edges);
	if (fields & LER_MATCH_PROTO)
		pkt->proto = pick(rule->proto, rule->proto, edges);
	else
		pkt->proto = random_below(2) ? IPPROTO_TCP : IPPROTO_UDP;
	if (fields & LER_MATCH_DSCP)
		pkt->dscp = pick(rule->dscp, rule->dscp, edges) & 63;
	else
		pkt->dscp = random_below(64);

	switch (pkt->proto) {
	case IPPROTO_TCP:
	case IPPROTO_UDP:
	case IPPROTO_DCCP:
	case IPPROTO_SCTP:
	case IPPROTO_UDPLITE:
		pkt->flags = LER_PACKET_PORTS;
		break;
	default:
		break;
	}
}

void packet_near(const struct ler_match *rule, u8 family,
		 struct ler_packet *pkt)
{
	make_packet(rule, family, true, pkt);
	if (!random_below(16))
		pkt->flags = LER_PACKET_FRAGMENT;
}

/* Outside what is special, and outside the benchmark's own 198.18.0.0/15. */
static bool is_unicast4(u32 addr)
{
	u32 first = addr >> 24;

	return first && first != 127 && first < 224 && addr >> 16 != 0xa9fe &&
	       addr >> 17 != 0xc612 >> 1;
}

static bool is_forwarded(const struct ler_packet *pkt)
{
	if (pkt->family == AF_INET)
		return is_unicast4(pkt->src.lo) && is_unicast4(pkt->dst.lo);
	/* These protocols would be read as extension headers. */
	return pkt->proto != IPPROTO_HOPOPTS && pkt->proto != IPPROTO_AH &&
	       pkt->proto != IPPROTO_ROUTING && pkt->proto != IPPROTO_DSTOPTS &&
	       pkt->proto != IPPROTO_FRAGMENT;
}

bool ruleset_packet(const struct ruleset *set, enum traffic traffic,
		    struct ler_packet *pkt)
{
	for (int try = 0; set->count && try < TRIES; try++) {
		struct ler_match rule = set->rules[random_below(set->count)];

		if (traffic == TRAFFIC_EDGE) {
			packet_near(&rule, set->family, pkt);
			return true;
		}
		/* Let go of one field, and of more as that keeps failing. */
		for (int i = 0; traffic == TRAFFIC_MISS && i <= try / 4; i++)
			rule.fields &= ~BIT(random_below(6));
		make_packet(&rule, set->family, false, pkt);
		if (is_forwarded(pkt) &&
		    (traffic == TRAFFIC_HIT || oracle_lookup(set, pkt) < 0))
			return true;
	}
	return false;
}
