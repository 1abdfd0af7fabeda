/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How a transaction reaches packets all at once.
 *
 * Whatever packets read hangs in a slot as an immutable version. A commit puts
 * its new versions in front of the old ones, stamped with the next commit_seq,
 * and only then advances the namespace's commit_seq. A packet reads that number
 * once and passes over any version that is newer, so it sees every slot before
 * the commit or every slot after it.
 *
 * An old version is released a grace period after commit_seq advanced. @older
 * then dangles, but only readers from before the commit would follow it.
 *
 * Slots are read under RCU and changed under ln->lock.
 */
#ifndef LER_VERSION_H
#define LER_VERSION_H

#include <linux/rcupdate.h>

#include "kmod/core/net.h"

struct ler_version {
	u64 commit_seq;
	struct ler_version *older;
	void (*release)(struct ler_version *version); /* in softirq context */
	struct rcu_head rcu;
};

struct ler_slot {
	struct ler_version __rcu *newest;
};

/* Read once for a packet, inside the RCU section that uses it. */
static inline u64 ler_commit_seq(const struct ler_net *ln)
{
	/* Pairs with the release in a commit, made once all slots are filled. */
	return smp_load_acquire(&ln->commit_seq);
}

/* NULL if nothing had been put into the slot by @commit_seq. */
static inline struct ler_version *ler_slot_read(const struct ler_slot *slot,
						u64 commit_seq)
{
	struct ler_version *version = rcu_dereference(slot->newest);

	while (version && unlikely(version->commit_seq > commit_seq))
		version = version->older;
	return version;
}

/* For holders of ln->lock. */
static inline struct ler_version *ler_slot_current(const struct ler_slot *slot)
{
	return rcu_dereference_protected(slot->newest, true);
}

/**
 * ler_slot_clear() - empty a slot
 * @slot: the slot
 *
 * Context: Any, once packets can no longer reach it.
 */
void ler_slot_clear(struct ler_slot *slot);

#endif
