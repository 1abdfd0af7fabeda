/* SPDX-License-Identifier: GPL-2.0 */
/* A test has a grace period whenever no thread is inside the code under test. */
#ifndef SHIM_LINUX_RCUPDATE_H
#define SHIM_LINUX_RCUPDATE_H

#include <linux/atomic.h>

struct rcu_head {
	void *unused[2];
};

#define __rcu
#define kfree_rcu(ptr, member) kfree(ptr)
#define rcu_dereference(ptr) __atomic_load_n(&(ptr), __ATOMIC_ACQUIRE)
#define rcu_dereference_raw rcu_dereference
#define rcu_dereference_protected(ptr, condition) (ptr)
#define rcu_assign_pointer(ptr, value) smp_store_release(&(ptr), value)
#define RCU_INIT_POINTER WRITE_ONCE

#endif
