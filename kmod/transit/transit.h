/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Counting the packets that AF_MPLS swaps and pops, which it does only by device.
 *
 * While the transit row or a socket asks for it, a namespace has an in-segment for
 * each route of AF_MPLS (segment.c), and a packet is counted in that of its top
 * label (count.c). Otherwise nothing listens to routes or sees packets (net.c).
 */
#ifndef LER_TRANSIT_H
#define LER_TRANSIT_H

#include "kmod/core/counter.h"
#include "kmod/core/net.h"

#define LER_LABELS_PER_LEAF 256
#define LER_LEAVES ((LER_LABEL_MAX + 1) / LER_LABELS_PER_LEAF)

struct ler_in_segment {
	struct ler_counter received;
	bool local;
	u8 protocol;
	u32 survey; /* the last one that it is known to have outlived */
	atomic64_t errors;
	atomic64_t discards;
	u64 created;
	struct rcu_head rcu;
};

struct ler_in_leaf {
	struct ler_in_segment __rcu *segments[LER_LABELS_PER_LEAF];
};

struct ler_in_segments {
	/* An array in two steps: xa_load() alone would cost a tenth of a swap. */
	struct ler_in_leaf *leaves[LER_LEAVES]; /* each stays until the end */

	spinlock_t lock; /* for changes to the leaves, and for the next two */
	u32 count;
	u32 survey;
	bool stale; /* the routes must be read again */
	bool surveying;
	struct ler_lfib *lfib;
	struct delayed_work
		*work; /* is run when stale, or when empty or no longer */
};

/* Under RCU. @label is at most LER_LABEL_MAX. */
static __always_inline struct ler_in_segment *
ler_in_segment_find(const struct ler_in_segments *all, u32 label)
{
	const struct ler_in_leaf *leaf =
		READ_ONCE(all->leaves[label / LER_LABELS_PER_LEAF]);

	if (unlikely(!leaf))
		return NULL;
	return rcu_dereference(leaf->segments[label % LER_LABELS_PER_LEAF]);
}

/* Under RCU: the first from *@label on, which is moved there. Or NULL. */
struct ler_in_segment *ler_in_segment_from(const struct ler_in_segments *all,
					   u32 *label);

/* These three may sleep, not under ln->lock. Their owner serialises them. */
struct ler_in_segments *ler_in_segments_new(struct delayed_work *work);
/* Reads the routes if that is due. Returns 0 or a negative errno. */
int ler_in_segments_refresh(struct ler_in_segments *all, struct net *net);
/* A grace period after packets and readers could last find them. */
void ler_in_segments_free(struct ler_in_segments *all);

/* Whether the row asks for the meter. In any context. */
bool ler_transit_meters(const struct ler_net *ln);

/* Packets are looked at while any namespace holds the receiver. Both may sleep. */
void ler_transit_hold_receiver(void);
void ler_transit_put_receiver(void);

extern const struct ler_subsys ler_transit_subsys;

#endif
