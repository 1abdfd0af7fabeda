/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SHIM_LINUX_SCHED_SIGNAL_H
#define SHIM_LINUX_SCHED_SIGNAL_H

#include <linux/types.h>

/* N makes the Nth check from now find the task killed, once. */
unsigned long shim_signal_in __attribute__((weak));
/* If set, is called wherever the kernel could run another task. */
void (*shim_resched)(void) __attribute__((weak));

#define fatal_signal_pending(task) (shim_signal_in && !--shim_signal_in)
#define cond_resched() (shim_resched ? shim_resched() : (void)0)

#endif
