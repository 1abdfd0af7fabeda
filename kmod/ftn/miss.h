/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The packets for which the fast path has lately found no rule. Each meets the hook
 * soon after, mostly on the same CPU, and need not be classified again there.
 *
 * An entry holds all that the answer depended on. So it does no harm if the packet
 * is changed or lost on its way, or if another like it comes first.
 *
 * Each CPU has its own, and uses them in bottom halves under RCU.
 */
#ifndef LER_MISS_H
#define LER_MISS_H

#include <linux/hash.h>
#include <linux/local_lock.h>

#include "kmod/core/packet.h"
#include "kmod/core/version.h"

/* GRO may keep a whole poll of 64 packets back. */
#define LER_MISS_BITS 8

struct ler_miss {
	struct ler_addr src, dst;
	u64 rest; /* of the packet's fields */
	u64 epoch;
	int iif, vrf;
};

struct ler_misses {
	struct ler_miss of[1 << LER_MISS_BITS];
};

/* On PREEMPT_RT one bottom half can preempt another. Elsewhere it is free. */
DECLARE_PER_CPU(local_lock_t, ler_miss_lock);

/* Rises with every change to a list, or to the interface that has it. */
static __always_inline u64 ler_miss_epoch(const struct ler_net *ln)
{
	/* Pairs with the release in port.c. */
	return ler_commit_seq(ln) + smp_load_acquire(&ln->bindings);
}

static __always_inline u64 ler_miss_rest(const struct ler_packet *pkt)
{
	u64 rest;

	BUILD_BUG_ON(offsetof(struct ler_packet, sport) + sizeof(rest) !=
		     offsetofend(struct ler_packet, flags));
	memcpy(&rest, (const u8 *)pkt + offsetof(struct ler_packet, sport),
	       sizeof(rest));
	return rest;
}

static __always_inline struct ler_miss *
ler_miss_of(struct ler_misses __percpu *misses, const struct ler_packet *pkt)
{
	u64 sum = pkt->src.lo + pkt->dst.lo + ler_miss_rest(pkt);

	return &this_cpu_ptr(misses)->of[hash_64(sum, LER_MISS_BITS)];
}

/* For a packet without a mark. @epoch is from before it was classified. */
static __always_inline void ler_miss_note(struct ler_net *ln, u64 epoch,
					  int iif, int vrf,
					  const struct ler_packet *pkt)
{
	/* A rule has asked for its details, which are not kept. */
	if (unlikely(!pkt->skb))
		return;
	local_lock_nested_bh(&ler_miss_lock);
	*ler_miss_of(ln->misses, pkt) =
		(struct ler_miss){ pkt->src, pkt->dst, ler_miss_rest(pkt),
				   epoch,    iif,      vrf };
	local_unlock_nested_bh(&ler_miss_lock);
}

static __always_inline bool ler_miss_is_known(struct ler_net *ln, int iif,
					      int vrf,
					      const struct ler_packet *pkt)
{
	struct ler_misses __percpu *misses = READ_ONCE(ln->misses);
	const struct ler_miss *miss;
	bool known;

	if (!misses || pkt->mark || !softirq_count())
		return false;
	local_lock_nested_bh(&ler_miss_lock);
	miss = ler_miss_of(misses, pkt);
	known = miss->rest == ler_miss_rest(pkt) &&
		miss->src.lo == pkt->src.lo && miss->dst.lo == pkt->dst.lo &&
		miss->src.hi == pkt->src.hi && miss->dst.hi == pkt->dst.hi &&
		miss->iif == iif && miss->vrf == vrf &&
		miss->epoch == ler_miss_epoch(ln);
	local_unlock_nested_bh(&ler_miss_lock);
	return known;
}

#endif
