/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A kernel that does not preempt keeps BFD waiting for as long as a loop runs, in
 * every namespace. No work here goes on for a millisecond without yielding. Hold
 * no spinlock, and no RCU.
 */
#ifndef LER_RESCHED_H
#define LER_RESCHED_H

#include <linux/kernel.h>
#include <linux/sched/signal.h>
#include <linux/string.h>

/* For loops with short steps. Nested ones count their steps together. */
static inline void ler_resched_at(u32 step)
{
	if (unlikely((u8)step == U8_MAX))
		cond_resched();
}

static inline void ler_copy_long(void *to, const void *from, size_t size)
{
	const size_t most = 64 << 10;

	for (; size > most; to += most, from += most, size -= most) {
		memcpy(to, from, most);
		cond_resched();
	}
	memcpy(to, from, size);
}

static inline void ler_fill_long(void *to, int byte, size_t size)
{
	const size_t most = 64 << 10;

	for (; size > most; to += most, size -= most) {
		memset(to, byte, most);
		cond_resched();
	}
	memset(to, byte, size);
}

#endif
