/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SHIM_LINUX_SPINLOCK_H
#define SHIM_LINUX_SPINLOCK_H

#include <linux/atomic.h>

typedef struct {
	int locked;
} spinlock_t;

static inline void spin_lock(spinlock_t *lock)
{
	while (xchg(&lock->locked, 1))
		continue;
}

#define spin_unlock(lock) smp_store_release(&(lock)->locked, 0)
#define spin_lock_init spin_unlock
#define spin_lock_bh spin_lock
#define spin_unlock_bh spin_unlock

#endif
