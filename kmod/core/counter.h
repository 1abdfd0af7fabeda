/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Packet and octet counts that cost little memory and still scale.
 *
 * A million per-CPU counters would take a gigabyte on 64 CPUs, yet few rules
 * ever see much traffic. So a counter starts as two shared words, and gets a
 * per-CPU half once it has proved busy.
 *
 * Adding and reading take no lock, and work in any context.
 */
#ifndef LER_COUNTER_H
#define LER_COUNTER_H

#include <linux/atomic.h>
#include <linux/percpu.h>

struct ler_count {
	u64 packets;
	u64 octets;
};

/* All zeroes is a fresh counter. */
struct ler_counter {
	struct ler_count __percpu *busy;
	atomic64_t packets;
	atomic64_t octets;
};

void ler_counter_add_shared(struct ler_counter *counter, u32 packets,
			    u32 octets);

/* Adds nothing, and returns false, if that would take a call. */
static __always_inline bool ler_counter_add_if_busy(struct ler_counter *counter,
						    u32 packets, u32 octets)
{
	struct ler_count __percpu *busy = READ_ONCE(counter->busy);

	if (unlikely(!busy))
		return false;
	this_cpu_add(busy->packets, packets);
	this_cpu_add(busy->octets, octets);
	return true;
}

static __always_inline void ler_counter_add(struct ler_counter *counter,
					    u32 packets, u32 octets)
{
	if (unlikely(!ler_counter_add_if_busy(counter, packets, octets)))
		ler_counter_add_shared(counter, packets, octets);
}

/**
 * ler_counter_read() - read a counter
 * @counter: the counter
 * @sum: is added to
 *
 * Context: Any.
 */
void ler_counter_read(const struct ler_counter *counter, struct ler_count *sum);

static inline struct ler_count
ler_counter_now(const struct ler_counter *counter)
{
	struct ler_count count = {};

	ler_counter_read(counter, &count);
	return count;
}

static inline void ler_count_add(struct ler_count *sum, struct ler_count count)
{
	sum->packets += count.packets;
	sum->octets += count.octets;
}

/**
 * ler_counter_destroy() - free a counter's per-CPU half
 * @counter: the counter
 *
 * Context: Any, once no packet can reach it.
 */
void ler_counter_destroy(struct ler_counter *counter);

void ler_counter_exit(void);

#endif
