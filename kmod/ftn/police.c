// SPDX-License-Identifier: GPL-2.0
/*
 * A packet passes while the bucket is not empty, and may overdraw it. The debt is paid
 * off before the next one passes. So the rate holds for an aggregate that is larger
 * than the bucket, and when several CPUs find the last token at once.
 */
#include "kmod/ftn/police.h"

#include <linux/math64.h>
#include <linux/seq_file.h>

#include "kmod/core/netlink.h"

/* A small packet lasts a few nanoseconds at the highest rates. */
#define TICKS_PER_NS 16
#define TICKS_PER_SECOND ((u64)NSEC_PER_SEC * TICKS_PER_NS)
#define COST_SHIFT 16

#define BIT_RATE_MAX 1000000000000ULL
#define PACKET_RATE_MAX 1000000000ULL
#define BURST_SECONDS_MAX 86400

/* The default burst: a twentieth of a second, and at least two large packets. */
#define BURSTS_PER_SECOND 20
#define BURST_PACKETS_MIN 2
#define BURST_OCTETS_MIN (BURST_PACKETS_MIN * ETH_DATA_LEN)

/* They outlive changes to the rule. */
struct ler_police_counts {
	struct ler_counter conformed;
	struct ler_counter exceeded;
	refcount_t refs;
	struct ler_count cleared_conformed; /* both under ln->lock */
	struct ler_count cleared_exceeded;
};

static s64 ticks_now(void)
{
	return ktime_get_ns() * TICKS_PER_NS;
}

static s64 ticks_for(const struct ler_policer *policer, u32 amount)
{
	return mul_u64_u32_shr(policer->cost, amount, COST_SHIFT);
}

bool ler_policer_is_spent(const struct ler_policer *policer)
{
	return atomic64_read(&policer->full_at) - ticks_now() >= policer->depth;
}

void ler_policer_count_excess(struct ler_policer *policer, u32 packets,
			      u32 octets)
{
	ler_counter_add(&policer->counts->exceeded, packets, octets);
}

bool ler_police(struct ler_policer *policer, u32 packets, u32 octets)
{
	s64 full_at = atomic64_read(&policer->full_at);
	s64 now = ticks_now(), cost;

	if (full_at - now >= policer->depth) {
		ler_policer_count_excess(policer, packets, octets);
		return false;
	}
	cost = ticks_for(policer, policer->per_packet ? packets : octets);
	/* Whoever wins the exchange has brought the time up to date. */
	if (full_at >= now ||
	    !atomic64_try_cmpxchg(&policer->full_at, &full_at, now + cost))
		atomic64_add(cost, &policer->full_at);
	ler_counter_add(&policer->counts->conformed, packets, octets);
	return true;
}

static int set_bucket(struct ler_txn *txn, struct nlattr **tb,
		      struct ler_policer *policer)
{
	bool per_packet = policer->per_packet;
	u64 unit = per_packet ? 1 : BITS_PER_BYTE;
	u32 least = per_packet ? BURST_PACKETS_MIN : BURST_OCTETS_MIN;

	if (!policer->rate ||
	    policer->rate > (per_packet ? PACKET_RATE_MAX : BIT_RATE_MAX))
		return ler_refuse(
			txn, tb[LER_A_FTN_POLICE_RATE], -ERANGE,
			"a rate is from 1 bit to 1 terabit, or from 1 to a billion packets, a second");
	if (policer->burst * unit > policer->rate * BURST_SECONDS_MAX)
		return ler_refuse(txn, tb[LER_A_FTN_POLICE_BURST], -ERANGE,
				  "a burst is at most what passes in a day");

	policer->cost =
		div64_u64(unit * TICKS_PER_SECOND << COST_SHIFT, policer->rate);
	if (policer->burst)
		policer->depth = ticks_for(policer, policer->burst) ?: 1;
	else
		policer->depth = max_t(s64, ticks_for(policer, least),
				       TICKS_PER_SECOND / BURSTS_PER_SECOND);
	return 0;
}

int ler_policer_get(struct ler_txn *txn, struct nlattr **tb,
		    struct ler_policer *policer, const struct ler_policer *old)
{
	int err;

	if (!tb[LER_A_FTN_POLICE_RATE])
		return 0;
	policer->rate = nla_get_u64(tb[LER_A_FTN_POLICE_RATE]);
	policer->per_packet = tb[LER_A_FTN_POLICE_PACKETS];
	policer->burst = ler_get_u32(tb[LER_A_FTN_POLICE_BURST], 0);
	policer->exceed_dscp =
		ler_get_u8(tb[LER_A_FTN_EXCEED_DSCP], LER_DSCP_KEPT);
	err = set_bucket(txn, tb, policer);
	if (err)
		return err;

	if (old && old->counts) {
		policer->counts = old->counts;
		refcount_inc(&policer->counts->refs);
		if (policer->cost == old->cost && policer->depth == old->depth)
			atomic64_set(&policer->full_at,
				     atomic64_read(&old->full_at));
		return 0;
	}
	policer->counts = kzalloc(sizeof(*policer->counts), LER_GFP);
	if (!policer->counts)
		return -ENOMEM;
	refcount_set(&policer->counts->refs, 1);
	return 0;
}

void ler_policer_destroy(struct ler_policer *policer)
{
	struct ler_police_counts *counts = policer->counts;

	if (counts && refcount_dec_and_test(&counts->refs)) {
		ler_counter_destroy(&counts->conformed);
		ler_counter_destroy(&counts->exceeded);
		kfree(counts);
	}
}

/* The attribute for its octets follows that for its packets. */
static int put_counter(struct sk_buff *skb, int type,
		       const struct ler_counter *counter)
{
	struct ler_count count = {};

	ler_counter_read(counter, &count);
	return ler_put_u64(skb, type, count.packets) ||
	       ler_put_u64(skb, type + 1, count.octets);
}

int ler_policer_put(struct sk_buff *skb, const struct ler_policer *policer)
{
	if (!policer->rate)
		return 0;
	return ler_put_u64(skb, LER_A_FTN_POLICE_RATE, policer->rate) ||
	       ler_put_flag(skb, LER_A_FTN_POLICE_PACKETS,
			    policer->per_packet) ||
	       (policer->burst &&
		nla_put_u32(skb, LER_A_FTN_POLICE_BURST, policer->burst)) ||
	       (policer->exceed_dscp != LER_DSCP_KEPT &&
		nla_put_u8(skb, LER_A_FTN_EXCEED_DSCP, policer->exceed_dscp)) ||
	       put_counter(skb, LER_A_FTN_CONFORM_PACKETS,
			   &policer->counts->conformed) ||
	       put_counter(skb, LER_A_FTN_EXCEED_PACKETS,
			   &policer->counts->exceeded) ||
	       ler_put_cleared_count(skb, LER_A_FTN_CLEARED_CONFORM_PACKETS,
				     &policer->counts->cleared_conformed) ||
	       ler_put_cleared_count(skb, LER_A_FTN_CLEARED_EXCEED_PACKETS,
				     &policer->counts->cleared_exceeded);
}

void ler_policer_clear(struct ler_policer *policer)
{
	struct ler_police_counts *counts = policer->counts;

	if (!counts)
		return;
	counts->cleared_conformed = ler_counter_now(&counts->conformed);
	counts->cleared_exceeded = ler_counter_now(&counts->exceeded);
}

void ler_policer_print(struct seq_file *seq, const struct ler_policer *policer)
{
	if (!policer->rate)
		return;
	seq_printf(seq, " police %llu%s", policer->rate,
		   policer->per_packet ? "pps" : "bit");
	if (policer->burst)
		seq_printf(seq, " burst %u", policer->burst);
	if (policer->exceed_dscp != LER_DSCP_KEPT)
		seq_printf(seq, " exceed set-dscp %u", policer->exceed_dscp);
}
