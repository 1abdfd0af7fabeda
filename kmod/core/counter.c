// SPDX-License-Identifier: GPL-2.0
/* Giving busy counters their per-CPU half. */
#include <linux/workqueue.h>

#include "kmod/core/counter.h"

#define BUSY_PACKETS 1024
/* 1 MiB for each CPU. Further counters stay shared: slower, but as exact. */
#define BUSY_COUNTERS_MAX 65536

/* The per-CPU allocator takes a global lock, so packets find one ready. */
static DEFINE_PER_CPU(struct ler_count __percpu *, spare);
static atomic_t allocated;

static void refill(struct work_struct *work)
{
	struct ler_count __percpu *count;
	int cpu;

	for_each_online_cpu(cpu) {
		if (READ_ONCE(per_cpu(spare, cpu)))
			continue;
		count = alloc_percpu_gfp(struct ler_count,
					 GFP_KERNEL | __GFP_NORETRY |
						 __GFP_NOWARN);
		if (!count)
			return;
		atomic_inc(&allocated);
		/* Zeroed before it is seen; pairs with xchg() in promote(). */
		smp_store_release(&per_cpu(spare, cpu), count);
	}
}

static DECLARE_WORK(refill_work, refill);

static void release(struct ler_count __percpu *count)
{
	if (count) {
		free_percpu(count);
		atomic_dec(&allocated);
	}
}

static void promote(struct ler_counter *counter)
{
	struct ler_count __percpu *count;

	if (atomic_read(&allocated) >= BUSY_COUNTERS_MAX)
		return;
	count = xchg(raw_cpu_ptr(&spare), NULL);
	if (count && cmpxchg(&counter->busy, NULL, count))
		release(count);
	schedule_work(&refill_work);
}

void ler_counter_add_shared(struct ler_counter *counter, u32 packets,
			    u32 octets)
{
	u64 total = atomic64_add_return(packets, &counter->packets);

	atomic64_add(octets, &counter->octets);
	/* Try once in every BUSY_PACKETS, which also paces the worker. */
	if (unlikely((total & (BUSY_PACKETS - 1)) < packets))
		promote(counter);
}

void ler_counter_read(const struct ler_counter *counter, struct ler_count *sum)
{
	struct ler_count __percpu *busy = READ_ONCE(counter->busy);
	int cpu;

	sum->packets += atomic64_read(&counter->packets);
	sum->octets += atomic64_read(&counter->octets);
	if (!busy)
		return;
	for_each_possible_cpu(cpu) {
		sum->packets += READ_ONCE(per_cpu_ptr(busy, cpu)->packets);
		sum->octets += READ_ONCE(per_cpu_ptr(busy, cpu)->octets);
	}
}

void ler_counter_destroy(struct ler_counter *counter)
{
	release(counter->busy);
}

void ler_counter_exit(void)
{
	int cpu;

	cancel_work_sync(&refill_work);
	for_each_possible_cpu(cpu)
		release(per_cpu(spare, cpu));
}
