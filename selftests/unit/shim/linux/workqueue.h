/* SPDX-License-Identifier: GPL-2.0 */
/* Work is done at once, by the thread that asks, unless another is at it. */
#ifndef SHIM_LINUX_WORKQUEUE_H
#define SHIM_LINUX_WORKQUEUE_H

#include <linux/atomic.h>

struct work_struct {
	void (*func)(struct work_struct *work);
	bool running;
};

#define DECLARE_WORK(name, function) struct work_struct name = { function }

static inline void schedule_work(struct work_struct *work)
{
	if (xchg(&work->running, true))
		return;
	work->func(work);
	smp_store_release(&work->running, false);
}

#define queue_work(queue, work) schedule_work(work)
#define flush_work(work) ((void)(work))
#define cancel_work_sync(work) ((void)(work))

#endif
