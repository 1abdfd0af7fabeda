/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SHIM_LINUX_REFCOUNT_H
#define SHIM_LINUX_REFCOUNT_H

#include <linux/kernel.h>

typedef struct {
	int refs;
} refcount_t;

static inline void refcount_set(refcount_t *count, int refs)
{
	count->refs = refs;
}

static inline void refcount_inc(refcount_t *count)
{
	WARN_ON_ONCE(count->refs++ <= 0);
}

static inline bool refcount_dec_and_test(refcount_t *count)
{
	WARN_ON_ONCE(count->refs <= 0);
	return !--count->refs;
}

#endif
