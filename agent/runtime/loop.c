// SPDX-License-Identifier: GPL-2.0
#include "agent/runtime/loop.h"

#include <event2/event.h>
#include <sys/param.h>

#include "agent/runtime/log.h"

struct watch {
	struct event event;
	loop_ready_fn *ready;
	void *arg;
	struct watch *next;
};

static struct watch *watches;
static bool is_precise;

static void need(bool success)
{
	if (!success)
		log_fatal("cannot wait for events: %m");
}

static struct event_base *base(void)
{
	static struct event_base *the_base;
	struct event_config *config;

	if (the_base)
		return the_base;
	config = event_config_new();
	need(config);
	/* A callback may take seconds. */
	event_config_set_flag(config, EVENT_BASE_FLAG_NO_CACHE_TIME);
	if (is_precise)
		event_config_set_flag(config, EVENT_BASE_FLAG_PRECISE_TIMER);
	the_base = event_base_new_with_config(config);
	need(the_base);
	event_config_free(config);
	return the_base;
}

void loop_be_precise(void)
{
	is_precise = true;
}

static void on_ready(int fd, short what, void *arg)
{
	const struct watch *watch = arg;

	if (watch->ready)
		watch->ready(watch->arg);
}

static void add_watch(int fd, short what, loop_ready_fn *ready, void *arg)
{
	struct watch *watch = malloc(sizeof(*watch));

	need(watch);
	loop_unwatch(fd);
	*watch = (struct watch){ .ready = ready, .arg = arg, .next = watches };
	watches = watch;
	event_assign(&watch->event, base(), fd, what, on_ready, watch);
	need(!event_add(&watch->event, NULL));
}

void loop_watch(int fd, loop_ready_fn *ready, void *arg)
{
	add_watch(fd, EV_READ | EV_PERSIST, ready, arg);
}

void loop_watch_output(int fd, loop_ready_fn *ready, void *arg)
{
	add_watch(fd, EV_WRITE | EV_PERSIST, ready, arg);
}

void loop_unwatch(int fd)
{
	struct watch **link = &watches, *watch;

	while (*link && event_get_fd(&(*link)->event) != fd)
		link = &(*link)->next;
	watch = *link;
	if (!watch)
		return;
	*link = watch->next;
	event_del(&watch->event);
	free(watch);
}

static void start_at(struct loop_timer *timer, uint64_t due);

static void on_due(int fd, short what, void *arg)
{
	struct loop_timer *timer = arg;

	/* libevent's coarse clock lags by up to a tick. */
	if (ler_now() < timer->due) {
		start_at(timer, timer->due);
		return;
	}
	timer->due = 0;
	if (timer->fire)
		timer->fire(timer);
}

static void start_at(struct loop_timer *timer, uint64_t due)
{
	uint64_t now = ler_now();
	uint64_t us = due > now ? howmany(due - now, LER_NS_PER_US) : 0;
	struct timeval delay = { (time_t)(us / 1000000), (long)(us % 1000000) };

	loop_timer_stop(timer);
	timer->due = MAX(due, now);
	evtimer_assign(&timer->event, base(), on_due, timer);
	need(!evtimer_add(&timer->event, &delay));
}

void loop_timer_start(struct loop_timer *timer, unsigned int ms)
{
	start_at(timer, ler_now() + ms * LER_NS_PER_MS);
}

void loop_timer_stop(struct loop_timer *timer)
{
	if (timer->due)
		evtimer_del(&timer->event);
	timer->due = 0;
}

void loop_turn(uint64_t until)
{
	struct loop_timer limit = {};

	if (until != LOOP_NEVER)
		start_at(&limit, until);
	need(event_base_loop(base(), EVLOOP_ONCE) >= 0);
	loop_timer_stop(&limit);
}
