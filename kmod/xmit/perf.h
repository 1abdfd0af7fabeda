/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The counters of an out-segment or tunnel, which outlive changes to its row.
 * They are reference counted, and need no lock.
 */
#ifndef LER_PERF_H
#define LER_PERF_H

#include <linux/refcount.h>
#include <linux/slab.h>

#include "kmod/core/counter.h"
#include "kmod/core/memory.h"

struct ler_perf {
	struct ler_counter sent;
	atomic64_t errors;
	atomic64_t discards;
	atomic64_t fragmented;
	u64 created;
	refcount_t refs;

	/* Where they stood at the last lsp-clear. Under ln->lock. */
	struct ler_count cleared_sent;
	u64 cleared_errors;
	u64 cleared_discards;
};

static inline void ler_perf_clear(struct ler_perf *perf)
{
	if (!perf)
		return;
	perf->cleared_sent = ler_counter_now(&perf->sent);
	perf->cleared_errors = atomic64_read(&perf->errors);
	perf->cleared_discards = atomic64_read(&perf->discards);
}

static inline struct ler_perf *ler_perf_hold(struct ler_perf *perf)
{
	if (perf)
		refcount_inc(&perf->refs);
	return perf;
}

/* Share the counters of the row that is being replaced, or start new ones. */
static inline struct ler_perf *ler_perf_inherit(struct ler_perf *perf, u64 now)
{
	if (perf)
		return ler_perf_hold(perf);
	perf = kzalloc(sizeof(*perf), LER_GFP);
	if (perf) {
		perf->created = now;
		refcount_set(&perf->refs, 1);
	}
	return perf;
}

/* Frees at once: holders that packets can reach must wait for a grace period. */
static inline void ler_perf_put(struct ler_perf *perf)
{
	if (perf && refcount_dec_and_test(&perf->refs)) {
		ler_counter_destroy(&perf->sent);
		kfree(perf);
	}
}

#endif
