/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A token bucket in one word: the time at which it will be full again. Packets push
 * that forward with atomic operations, and take no lock.
 */
#ifndef LER_POLICE_H
#define LER_POLICE_H

#include "kmod/core/counter.h"
#include "kmod/core/txn.h"

#define LER_DSCP_KEPT U8_MAX

/* All zeroes is no policer. */
struct ler_policer {
	atomic64_t full_at; /* in ticks, as is the depth */
	s64 depth;
	u64 cost; /* of an octet or a packet, in fractions of a tick */
	struct ler_police_counts *counts;

	u64 rate;
	u32 burst; /* 0 for the default */
	bool per_packet;
	u8 exceed_dscp; /* LER_DSCP_KEPT drops what exceeds */
};

/* From a rule's attributes. It goes on where @old, which may be NULL, has got to. */
int ler_policer_get(struct ler_txn *txn, struct nlattr **tb,
		    struct ler_policer *policer, const struct ler_policer *old);
void ler_policer_destroy(struct ler_policer *policer);
int ler_policer_put(struct sk_buff *skb, const struct ler_policer *policer);
void ler_policer_clear(struct ler_policer *policer);
void ler_policer_print(struct seq_file *seq, const struct ler_policer *policer);

/* Counts the packets, and returns whether they conform. In any context. */
bool ler_police(struct ler_policer *policer, u32 packets, u32 octets);
/* The first half of that, for who must not count a packet that conforms. */
bool ler_policer_is_spent(const struct ler_policer *policer);
void ler_policer_count_excess(struct ler_policer *policer, u32 packets,
			      u32 octets);

#endif
