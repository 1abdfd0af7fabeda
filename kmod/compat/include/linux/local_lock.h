/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LER_COMPAT_LINUX_LOCAL_LOCK_H
#define LER_COMPAT_LINUX_LOCAL_LOCK_H

#include_next <linux/local_lock.h>

/* Before these, disabling bottom halves was a lock on PREEMPT_RT too. */
#ifndef local_lock_nested_bh
#define local_lock_nested_bh(lock) lockdep_assert_in_softirq()
#define local_unlock_nested_bh(lock) ((void)0)
#endif

#endif
