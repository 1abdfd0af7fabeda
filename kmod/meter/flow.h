/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The flow table: a hash table for packets, and an array for readers.
 *
 * Packets find flows under RCU and count with atomic additions, so a flow goes
 * in two steps. Closing hides it from packets; a grace period later its counts
 * are final, and it can be freed if the readers have those. A packet that finds
 * no flow meanwhile makes a new one, so none is ever lost to recovery.
 *
 * Packets call with bottom halves off. All else needs one lock of the caller's.
 */
#ifndef LER_METER_FLOW_H
#define LER_METER_FLOW_H

#include <linux/atomic.h>
#include <linux/percpu.h>
#include <linux/rcupdate.h>
#include <linux/spinlock.h>

#include "kmod/meter/program.h"

#define LER_FLOW_LOCKS 256
#define LER_FLOW_CHAIN_MAX 64
#define LER_FLOW_SPREAD_MAX 4096 /* flows with counters for each CPU */

/* GFP_ATOMIC would pass a cgroup's limit, and take what drivers need more. */
#define LER_GFP_PACKET (GFP_NOWAIT | __GFP_ACCOUNT | __GFP_NOWARN)

/* What became of a packet, from best to worst. */
enum ler_fate {
	LER_FATE_SKIPPED,
	LER_FATE_IGNORED,
	LER_FATE_COUNTED,
	LER_FATE_LOST,
	LER_FATE_FLOOD = LER_FATE_LOST,
	LER_FATE_FULL,
	LER_FATE_RESIZE,
	LER_FATE_COLLISION,
	LER_FATE_NO_MEMORY,
	LER_FATE_RUNAWAY,
	LER_FATE_MALFORMED,
	LER_FATES,
};

/* Source to destination first. */
struct ler_flow_counts {
	u64 packets[2];
	u64 octets[2];
	u64 last_time;
};

/* With the seven cells of an IPv4 or IPv6 five-tuple, exactly 192 bytes. */
struct ler_flow {
	/* A table uses one link, and the table that replaces it the other. */
	struct ler_flow __rcu *next[2];
	struct ler_flow_counts __percpu *spread;
	u32 key_space; /* see ler_flow_key_space() */
	u8 peer_type;
	bool closed;
	u8 cpu; /* that counted last */
	u8 moves; /* between CPUs, since last_time changed */
	atomic64_t packets[2];
	atomic64_t octets[2];
	u64 last_time;
	u64 first_time;
	struct ler_cell key[];
};

struct ler_flow_table {
	u64 seeds[3];
	struct ler_flow __rcu **buckets;
	u32 shift;
	u32 link;
	u32 capacity;
	bool frozen; /* makes no flows, as it is being replaced */
	/* By index: the flow, and its rule set for finding those of one. */
	struct ler_flow __rcu **flows;
	u8 *rulesets;
	u32 *free; /* a ring of indexes */

	atomic_t used ____cacheline_aligned;
	atomic64_t taken; /* from the ring */
	atomic_t spread;
	u32 free_tail;
	spinlock_t locks[LER_FLOW_LOCKS] ____cacheline_aligned; /* of chains */
};

/* A packet that a rule set has matched. */
struct ler_flow_hit {
	const struct ler_layout *layout;
	const struct ler_cell *key;
	u32 key_space;
	u32 packets;
	u32 octets;
	u16 tcp_flags; /* if the layout has them */
	bool reverse;
	u8 peer_type;
	u64 now;
};

/* Packets share a flow only under the same rules and the same sampling rate. */
static inline u32 ler_flow_key_space(u16 edition, u16 sample)
{
	return (u32)sample << 16 | edition;
}

static inline u16 ler_flow_edition(const struct ler_flow *flow)
{
	return flow->key_space;
}

static inline u16 ler_flow_sample(const struct ler_flow *flow)
{
	return flow->key_space >> 16;
}

/* All that the source, or the destination, has sent. The layout must have them. */
u16 ler_flow_tcp_flags(const struct ler_flow *flow,
		       const struct ler_layout *layout, bool of_dest);

/* False if there is no such flow yet. */
bool ler_flow_count(struct ler_flow_table *table,
		    const struct ler_flow_hit *hit);
/* The same for the key that @patches make of @words, in place of hit->key. */
bool ler_flow_count_tuple(struct ler_flow_table *table,
			  const struct ler_flow_hit *hit, const u64 *words,
			  const struct ler_patch *patches);
/* Count in a new flow, which adds to @flows, unless @limit flows exist. */
enum ler_fate ler_flow_create(struct ler_flow_table *table,
			      const struct ler_flow_hit *hit, u8 ruleset,
			      u32 limit, atomic_t *flows);

void ler_flow_read(const struct ler_flow *flow, struct ler_flow_counts *counts);
void ler_flow_close(struct ler_flow_table *table, struct ler_flow *flow,
		    const struct ler_layout *layout);
/* A grace period after closing, or once no packet can use the table. */
void ler_flow_free(struct ler_flow_table *table, u32 index);

/* The first flow from *@index and below @end, of @ruleset unless that is 0. May sleep. */
struct ler_flow *ler_flow_next(const struct ler_flow_table *table, u8 ruleset,
			       u32 *index, u32 end);

/* In bytes, without any flows. */
size_t ler_flow_table_size(u32 capacity);
struct ler_flow_table *ler_flow_table_new(u32 capacity);
void ler_flow_table_free(struct ler_flow_table *table);

/*
 * To grow, freeze the old table and wait for a grace period. Let the new one
 * succeed it, adopt each flow, and list the free indexes. Packets go on counting
 * through the old table until they are given the new.
 */
void ler_flow_table_succeed(struct ler_flow_table *table,
			    const struct ler_flow_table *old);
void ler_flow_adopt(struct ler_flow_table *table, struct ler_flow *flow,
		    u32 index, u8 ruleset, const struct ler_layout *layout);
void ler_flow_table_list_free(struct ler_flow_table *table);

#endif
