// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/lerctl/progress.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

#define TICKS_PER_SECOND 4
#define NS_PER_SECOND 1000000000
#define ERASE_LINE "\r\033[K"

static struct {
	pthread_t thread;
	bool is_running;
	atomic_size_t count; /* Changes for each line, so under no lock. */

	pthread_mutex_t lock;
	pthread_cond_t stopped;
	const char *doing, *things;
	bool must_stop;
} progress = { .lock = PTHREAD_MUTEX_INITIALIZER,
	       .stopped = PTHREAD_COND_INITIALIZER,
	       .doing = "starting" };

static void show(unsigned int seconds)
{
	if (progress.things)
		dprintf(STDERR_FILENO, ERASE_LINE "lerctl: %s %zu %s, %u s",
			progress.doing, atomic_load(&progress.count),
			progress.things, seconds);
	else
		dprintf(STDERR_FILENO, ERASE_LINE "lerctl: %s, %u s",
			progress.doing, seconds);
}

/* Returns false if it is time to stop. */
static bool await_tick(struct timespec *due)
{
	due->tv_nsec += NS_PER_SECOND / TICKS_PER_SECOND;
	due->tv_sec += due->tv_nsec / NS_PER_SECOND;
	due->tv_nsec %= NS_PER_SECOND;
	while (!progress.must_stop)
		if (pthread_cond_clockwait(&progress.stopped, &progress.lock,
					   CLOCK_MONOTONIC, due))
			return true;
	return false;
}

static void *run(void *unused)
{
	unsigned int ticks = 0;
	struct timespec due;

	clock_gettime(CLOCK_MONOTONIC, &due);
	pthread_mutex_lock(&progress.lock);
	while (await_tick(&due))
		if (++ticks >= TICKS_PER_SECOND)
			show(ticks / TICKS_PER_SECOND);
	pthread_mutex_unlock(&progress.lock);
	if (ticks >= TICKS_PER_SECOND)
		dprintf(STDERR_FILENO, ERASE_LINE);
	return NULL;
}

void ctl_progress_start(void)
{
	if (progress.is_running || !isatty(STDERR_FILENO))
		return;
	progress.must_stop = false;
	progress.is_running =
		!pthread_create(&progress.thread, NULL, run, NULL);
}

void ctl_progress_stop(void)
{
	if (!progress.is_running)
		return;
	pthread_mutex_lock(&progress.lock);
	progress.must_stop = true;
	pthread_cond_signal(&progress.stopped);
	pthread_mutex_unlock(&progress.lock);
	pthread_join(progress.thread, NULL);
	progress.is_running = false;
}

void ctl_progress(const char *doing, size_t count, const char *things)
{
	pthread_mutex_lock(&progress.lock);
	progress.doing = doing;
	progress.things = things;
	atomic_store(&progress.count, count);
	pthread_mutex_unlock(&progress.lock);
}

void ctl_progress_step(void)
{
	atomic_fetch_add_explicit(&progress.count, 1, memory_order_relaxed);
}
