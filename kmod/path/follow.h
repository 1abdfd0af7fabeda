/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Keeping paths and encapsulations up to date with the routes that they follow.
 * All under ln->lock.
 */
#ifndef LER_FOLLOW_H
#define LER_FOLLOW_H

#include <linux/notifier.h>
#include <linux/workqueue.h>

#include "kmod/core/table.h"
#include "kmod/core/via.h"

#define LER_FOLLOW_PREFIXES 32

struct ler_fwd;
struct ler_path_net;

struct ler_route_prefix {
	struct ler_via address;
	u8 len;
};

/* Route changes that concern some follower, and that the worker has yet to see. */
struct ler_route_changes {
	bool everything;
	u8 count;
	struct ler_route_prefix prefixes[LER_FOLLOW_PREFIXES];
};

struct ler_follow {
	spinlock_t lock; /* guards @changes; changing @index needs both locks */
	struct ler_route_changes changes;
	struct ler_table index; /* of followers, by address */
	struct list_head stale;
	struct list_head nested;
	bool encaps_changed; /* in the running transaction */
	bool wanted;
	bool stopped;

	struct delayed_work work;
	unsigned long rest_until; /* a long round delays the next one */
	struct notifier_block fib;
	struct notifier_block nexthop;
	bool fib_registered;
	bool nexthop_registered;
	struct ler_lfib *lfib; /* while a label is followed */
};

/**
 * ler_follow_attach() - have a path rebuilt when a route changes
 * @txn: the transaction
 * @fwd: the compiled path
 * @to: @fwd was built from the route to this
 * @nested: and from encapsulations too
 *
 * Context: A transaction, under ln->lock. May sleep.
 * Return: 0, or -ENOMEM.
 */
int ler_follow_attach(struct ler_txn *txn, struct ler_fwd *fwd,
		      const struct ler_via *to, bool nested);

void ler_follow_detach(struct ler_fwd *fwd);
bool ler_follow_alike(const struct ler_fwd *a, const struct ler_fwd *b);

/* Starts listening to MPLS routes, unless that has been done. NULL if it cannot. */
struct ler_lfib *ler_follow_lfib(struct ler_path_net *pn);

/* Have every follower look at its route again. In any context. */
void ler_follow_anew(struct ler_path_net *pn);
/* After a transaction. */
void ler_follow_update(struct ler_path_net *pn);
void ler_follow_init(struct ler_path_net *pn);
void ler_follow_stop(struct ler_path_net *pn);

#endif
