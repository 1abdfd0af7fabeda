/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What only some rules have: a residual, a policer, a new DSCP or a colour. A rule
 * shares them with its entries in the classifier, which may outlive it. They are
 * reference counted, and but for the policer's state they never change.
 */
#ifndef LER_EXTRAS_H
#define LER_EXTRAS_H

#include <linux/refcount.h>

#include "kmod/core/packet.h"
#include "kmod/core/stats.h"
#include "kmod/ftn/police.h"

struct ler_range {
	struct ler_addr min, max; /* a number is in the lower half */
};

/* One comparison of a residual. */
struct ler_test {
	u8 field; /* its place in the table of residual.c */
	u8 range_count;
	bool negated;
	union {
		struct {
			u32 value;
			u32 mask;
		};
		struct ler_range *ranges;
		struct ler_set *set; /* which cannot go before the rule has */
	};
};

struct ler_extras {
	struct ler_policer policer;
	refcount_t refs;
	u32 color;
	u8 dscp; /* or LER_DSCP_KEPT */
	u8 family; /* of its lists of addresses */
	bool needs_details;
	u8 test_count;
	/*
	 * A box around all of a list would overlap many other rules. So for one list,
	 * the classifier gets a box for each range, and that test need not run.
	 */
	const struct ler_test *split;
	struct ler_test tests[];
};

static inline unsigned int ler_extras_pieces(const struct ler_extras *extras)
{
	return extras && extras->split ? extras->split->range_count : 1;
}

struct ler_extras *ler_extras_alloc(unsigned int tests);
/* In any context. @extras may be NULL. */
void ler_extras_put(struct ler_extras *extras);

/*
 * Polices and remarks a packet, and brings @pkt into line. Returns LER_STAT_STEERED,
 * or why the caller is to drop it. If @dry, the policer is only looked at. Under RCU,
 * with BH disabled.
 */
enum ler_stat ler_extras_apply(struct ler_extras *extras, struct sk_buff *skb,
			       struct ler_packet *pkt, bool dry);

#endif
