// SPDX-License-Identifier: GPL-2.0
/* The daemon's own descriptors, timers, signals and log. */
#include <errno.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "agent/snmp/agent.h"
#include "agent/snmp/loop.h"

#define NS_PER_MS 1000000ULL

static struct watch {
	int fd;
	void (*ready)(void *arg);
	void *arg;
} watches[LOOP_WATCHES_MAX];
static size_t watch_count;

static struct agent_timer *timers; /* the earliest first */
static volatile sig_atomic_t stopping;
static sigset_t waiting_mask;

void agent_log(const char *fmt, ...)
{
	char line[1024];
	va_list args;

	va_start(args, fmt);
	vsnprintf(line, sizeof(line), fmt, args);
	va_end(args);
	/* Names that users chose end up here. */
	for (char *c = line; *c; c++)
		if ((unsigned char)*c < ' ' || *c == 0x7f)
			*c = '?';
	fprintf(stderr, "%s: %s\n", program_invocation_short_name, line);
}

int agent_watch(int fd, void (*ready)(void *arg), void *arg)
{
	if (watch_count == LOOP_WATCHES_MAX)
		return -EMFILE;
	watches[watch_count++] = (struct watch){ fd, ready, arg };
	return 0;
}

static struct watch *find_watch(int fd)
{
	for (size_t i = 0; i < watch_count; i++)
		if (watches[i].fd == fd)
			return &watches[i];
	return NULL;
}

void agent_unwatch(int fd)
{
	struct watch *watch = find_watch(fd);

	if (watch)
		*watch = watches[--watch_count];
}

void agent_timer_stop(struct agent_timer *timer)
{
	struct agent_timer **link = &timers;

	while (*link && *link != timer)
		link = &(*link)->next;
	if (*link)
		*link = timer->next;
	timer->due = 0;
}

void agent_timer_start(struct agent_timer *timer, unsigned int ms)
{
	struct agent_timer **link = &timers;

	agent_timer_stop(timer);
	timer->due = mib_now() + ms * NS_PER_MS;
	while (*link && (*link)->due <= timer->due)
		link = &(*link)->next;
	timer->next = *link;
	*link = timer;
}

static void run_timers(void)
{
	uint64_t now = timers ? mib_now() : 0;

	while (timers && timers->due < now) {
		struct agent_timer *timer = timers;

		agent_timer_stop(timer);
		timer->fire(timer);
	}
}

static void on_signal(int signal)
{
	stopping = 1;
}

/* The signals arrive only while waiting, so that none cuts a SET short. */
void loop_init(void)
{
	struct sigaction action = { .sa_handler = on_signal };
	sigset_t blocked;

	sigemptyset(&blocked);
	sigaddset(&blocked, SIGTERM);
	sigaddset(&blocked, SIGINT);
	sigprocmask(SIG_BLOCK, &blocked, &waiting_mask);
	sigaction(SIGTERM, &action, NULL);
	sigaction(SIGINT, &action, NULL);

	action.sa_handler = SIG_IGN;
	sigaction(SIGPIPE, &action, NULL);
	sigaction(SIGXFSZ, &action, NULL);
}

static struct timespec time_to_wait(int timeout_ms)
{
	uint64_t ns = timeout_ms * NS_PER_MS;

	if (timers) {
		uint64_t now = mib_now();

		if (timers->due < now + ns)
			ns = timers->due > now ? timers->due - now : 0;
	}
	return (struct timespec){ (time_t)(ns / 1000000000),
				  (long)(ns % 1000000000) };
}

/* ppoll() delivers no signal while a descriptor is ready, as in a flood. */
static void take_signals(void)
{
	sigset_t blocked;

	sigprocmask(SIG_SETMASK, &waiting_mask, &blocked);
	sigprocmask(SIG_SETMASK, &blocked, NULL);
}

bool loop_wait(struct pollfd *fds, size_t count, int timeout_ms)
{
	struct timespec timeout = time_to_wait(timeout_ms);
	size_t total = count;

	for (size_t i = 0; i < watch_count; i++)
		fds[total++] = (struct pollfd){ watches[i].fd, POLLIN };
	if (ppoll(fds, total, &timeout, &waiting_mask) < 0 && errno != EINTR) {
		agent_log("cannot wait for input: %s", strerror(errno));
		return false;
	}

	for (size_t i = count; i < total; i++) {
		struct watch *watch = fds[i].revents ? find_watch(fds[i].fd) :
						       NULL;

		if (!watch)
			continue;
		watch->ready(watch->arg);
		take_signals();
	}
	run_timers();
	return !stopping;
}
