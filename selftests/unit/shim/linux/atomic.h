/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SHIM_LINUX_ATOMIC_H
#define SHIM_LINUX_ATOMIC_H

#include <linux/compiler.h>

typedef struct {
	int counter;
} atomic_t;

typedef struct {
	int64_t counter;
} atomic64_t;

#define atomic_read(v) __atomic_load_n(&(v)->counter, __ATOMIC_RELAXED)
#define atomic_add_return(n, v) \
	__atomic_add_fetch(&(v)->counter, n, __ATOMIC_SEQ_CST)
#define atomic_add(n, v) ((void)atomic_add_return(n, v))
#define atomic_inc(v) atomic_add(1, v)
#define atomic_fetch_or(n, v) \
	__atomic_fetch_or(&(v)->counter, n, __ATOMIC_SEQ_CST)
#define atomic_dec(v) atomic_add(-1, v)
#define atomic_try_cmpxchg(v, old, value)                             \
	__atomic_compare_exchange_n(&(v)->counter, old, value, false, \
				    __ATOMIC_SEQ_CST, __ATOMIC_RELAXED)
#define atomic_set(v, n) __atomic_store_n(&(v)->counter, n, __ATOMIC_RELAXED)
#define atomic64_set atomic_set
#define atomic64_fetch_inc(v) (atomic_add_return(1, v) - 1)
#define atomic64_read atomic_read
#define atomic64_add_return atomic_add_return
#define atomic64_add atomic_add

static inline bool atomic_add_unless(atomic_t *v, int n, int unless)
{
	int old = atomic_read(v);

	while (old != unless && !atomic_try_cmpxchg(v, &old, old + n))
		continue;
	return old != unless;
}

#define smp_mb__before_atomic() ((void)0)
#define xchg(ptr, value) __atomic_exchange_n(ptr, value, __ATOMIC_SEQ_CST)
#define cmpxchg(ptr, old, value) __sync_val_compare_and_swap(ptr, old, value)
#define smp_store_release(ptr, value) \
	__atomic_store_n(ptr, value, __ATOMIC_RELEASE)

#endif
