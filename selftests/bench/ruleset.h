/* SPDX-License-Identifier: GPL-2.0 */
/* Rule sets, traffic for them, and the linear search that says what is right. */
#ifndef LER_RULESET_H
#define LER_RULESET_H

#include "kmod/classifier/cls.h"

typedef unsigned __int128 u128;

struct ruleset {
	struct ler_match *rules;
	u32 count;
	u8 family;
};

/* A rule as a classifier's entry. */
struct listed_rule {
	struct ler_cls_entry entry;
	struct ler_match match;
};

static inline struct listed_rule *listed(const struct ler_cls_entry *entry)
{
	return (struct listed_rule *)entry;
}

void listed_describe(const struct ler_cls_entry *entry,
		     struct ler_match *match);
bool listed_test(const struct ler_cls_entry *entry, struct ler_packet *pkt);
/* For rules that their owner frees. */
extern const struct ler_cls_ops listed_ops;

enum traffic {
	TRAFFIC_HIT, /* a random point of a random rule */
	TRAFFIC_MISS, /* as near to that as will match no rule */
	TRAFFIC_EDGE, /* on the ends of a rule's ranges, or one step outside */
};

static inline u128 addr_value(const struct ler_addr *addr)
{
	return (u128)addr->hi << 64 | addr->lo;
}

static inline struct ler_addr addr_from(u128 value)
{
	return (struct ler_addr){ .hi = value >> 64, .lo = (u64)value };
}

void random_seed(u64 seed);
u64 random_u64(void);
u32 random_below(u32 limit);

/* The kinds that can be generated, to NULL. */
const char *ruleset_kind(unsigned int index);

/*
 * @name is KIND:COUNT or the path of a ClassBench file, which may end in .xz.
 * After "6:", the same rules are mapped to IPv6. Reports failure on stderr.
 */
bool ruleset_load(struct ruleset *set, const char *name);
void ruleset_free(struct ruleset *set);

/*
 * Hits and misses are packets that a router would forward. False if none was
 * found, as for misses of a set that matches everything.
 */
bool ruleset_packet(const struct ruleset *set, enum traffic traffic,
		    struct ler_packet *pkt);
void packet_near(const struct ler_match *rule, u8 family,
		 struct ler_packet *pkt);

bool oracle_matches(const struct ler_match *rule, const struct ler_packet *pkt);
/* The index of the first rule that matches, or -1. */
long oracle_lookup(const struct ruleset *set, const struct ler_packet *pkt);

#endif
