/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The event loop of a daemon's main thread, on libevent. Nothing here returns an
 * error: a process that cannot wait has nothing left to do, and ends.
 */
#ifndef LER_RUNTIME_LOOP_H
#define LER_RUNTIME_LOOP_H

#include <event2/event_struct.h>

#include "agent/lib/clock.h"

#define LOOP_NEVER UINT64_MAX

/*
 * Timers may be a tick of the kernel's late, unless this is called before all else.
 * It makes each turn dearer.
 */
void loop_be_precise(void);

typedef void loop_ready_fn(void *arg);

/*
 * Calls @ready, if there is one, while @fd is readable, or writable. It replaces
 * an earlier watch of @fd. Call loop_unwatch() before closing that.
 */
void loop_watch(int fd, loop_ready_fn *ready, void *arg);
void loop_watch_output(int fd, loop_ready_fn *ready, void *arg);
void loop_unwatch(int fd);

struct loop_timer {
	void (*fire)(struct loop_timer *timer);

	uint64_t due; /* 0 while it is not running */
	struct event event;
};

/* Fires once. Starting a timer that is running moves it. */
void loop_timer_start(struct loop_timer *timer, unsigned int ms);
void loop_timer_stop(struct loop_timer *timer);

/* Waits for a watch, a timer or the time @until, and serves all that is ready. */
void loop_turn(uint64_t until);

#endif
