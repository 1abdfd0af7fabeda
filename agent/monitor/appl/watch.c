// SPDX-License-Identifier: GPL-2.0
/* Which processes belong to the configured services, as they come and go. */
#include <dirent.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/pidfd.h>
#include <sys/resource.h>
#include <unistd.h>

#include "agent/monitor/appl/appld.h"
#include "agent/monitor/appl/sockets.h"
#include "agent/monitor/appl/streams.h"
#include "agent/monitor/appl/tracer.h"

#define PROGRAMS_MAX 256 /* of a service */
#define HOUSEKEEPING_MS 1000

int compare_numbers(const void *a, const void *b)
{
	uint32_t first = *(const uint32_t *)a, second = *(const uint32_t *)b;

	return (first > second) - (first < second);
}

struct sorted services = { compare_numbers }, processes = { compare_numbers };
struct config watch_config;

static const char *config_path;
static uint32_t last_service, last_run, last_program;
static int exits = -1;

static struct history_limits default_limits(void)
{
	return (struct history_limits){ HISTORY_ENABLED,
					watch_config.history_rows,
					watch_config.history_seconds };
}

static uint32_t program_index(struct service *service, const char *path)
{
	struct program *program;

	for_each_from(program, &service->programs, 0)
		if (!strcmp(program->path, path))
			return program->index;
	if (service->programs.count == PROGRAMS_MAX ||
	    !sorted_reserve(&service->programs, 1))
		return 0;
	program = malloc(sizeof(*program) + strlen(path) + 1);
	if (!program)
		return 0;
	program->index = ++last_program;
	memcpy(program->path, path, strlen(path) + 1);
	sorted_append(&service->programs, program);
	return last_program;
}

static void set_exe(struct process *process, const char *path)
{
	format_text(process->exe, sizeof(process->exe), path, strlen(path));
	process->program = program_index(process->service, path);
}

static bool has_ended(int pidfd)
{
	return poll(&(struct pollfd){ pidfd, POLLIN }, 1, 0) != 0;
}

static void drop(struct process *process, bool ended)
{
	sorted_remove(&processes, process);
	channels_release(process, ended);
	streams_unmap(process->streams);
	history_free(&process->history);
	process->service->process_count--;
	close(process->pidfd);
	close(process->dir);
	free(process);
	mib_invalidate();
}

static void join(struct process *process, struct service *service)
{
	process->service = service;
	service->has_run = true;
	if (!service->process_count++) {
		service->run = ++last_run;
		service->run_started = process->started;
	} else if ((int64_t)(process->started - service->run_started) < 0) {
		service->run_started = process->started;
	}
}

static void complain(uint32_t pid, const char *why)
{
	static const char *last;

	if (why != last)
		log_warn("cannot watch process %u: %s", pid, why);
	last = why;
}

/* Returns a pidfd for the very process whose directory is @dir, or -1. */
static int pin(uint32_t pid, int dir, struct proc_stat *stat)
{
	struct epoll_event event = { EPOLLIN, { .u32 = pid } };
	int pidfd = pidfd_open((pid_t)pid, 0);

	if (pidfd < 0) {
		if (errno != ESRCH && errno != EINVAL && errno != ENOENT)
			complain(pid, strerrordesc_np(errno));
		return -1;
	}
	/* If the directory still answers, its number has not changed hands. */
	if (proc_read_stat(dir, stat) && !has_ended(pidfd) &&
	    !epoll_ctl(exits, EPOLL_CTL_ADD, pidfd, &event))
		return pidfd;
	close(pidfd);
	return -1;
}

/* Keeps @dir if it succeeds. */
static bool adopt(uint32_t pid, int dir, struct service *service,
		  const char *exe)
{
	struct process *process;
	struct proc_stat stat;

	if (processes.count == TRACE_PROCESSES_MAX) {
		complain(pid, "the limit of processes is reached");
		return false;
	}
	process = calloc(1, sizeof(*process));
	if (!process)
		return false;
	process->pidfd = sorted_reserve(&processes, 1) ? pin(pid, dir, &stat) :
							 -1;
	if (process->pidfd < 0) {
		free(process);
		return false;
	}
	process->pid = pid;
	process->dir = dir;
	process->started = proc_start_time(stat.started);
	process->channels.compare = compare_numbers;
	process->history.limits = default_limits();
	if (pid == getpid())
		process->history.limits.mode = HISTORY_DISABLED;
	/* RFC 2579: a lock that may have had a value starts at a random one. */
	process->reconfigured = arc4random() & INT32_MAX;
	join(process, service);
	set_exe(process, exe);
	sorted_insert(&processes, process);

	if (tracer_running() && proc_is_32_bit(dir))
		tracer_unwatch(pid);
	else
		process->traced = tracer_watch(pid);
	if (tracer_running() && !process->traced)
		log_warn("process %u cannot be traced, and has no counters",
			 pid);
	channels_scan(process);
	mib_invalidate();
	return true;
}

/* Makes the process watched or not, as it should be now. Returns which. */
static bool consider(uint32_t pid)
{
	struct process *process = sorted_find(&processes, &pid);
	struct service *service = NULL;
	struct identity identity;
	char path[32];
	int dir;

	if (process) {
		if (!identity_read(&identity, process->dir))
			return true;
		service = identity_service(&identity);
		if (service == process->service) {
			set_exe(process, identity.exe);
			return true;
		}
		drop(process, false);
		if (!service)
			tracer_unwatch(pid);
	}

	snprintf(path, sizeof(path), "/proc/%u", pid);
	dir = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (dir < 0)
		return false;
	service = identity_read(&identity, dir) ? identity_service(&identity) :
						  NULL;
	if (service && adopt(pid, dir, service, identity.exe))
		return true;
	close(dir);
	return false;
}

static void on_start(struct process *process, const struct trace_event *event)
{
	/* An exec leaves the streams behind. */
	if (process) {
		streams_unmap(process->streams);
		process->streams = NULL;
		channels_scan(process);
	}
	short_lived_drop(event->pid);
	if (!consider(event->pid) && !short_lived_add(event))
		tracer_unwatch(event->pid);
}

static void on_trace(const struct trace_event *event)
{
	struct process *process = sorted_find(&processes, &event->pid);

	if (event->type == TRACE_STARTED) {
		on_start(process, event);
	} else if (event->type == TRACE_ENDED) {
		short_lived_drop(event->pid);
		if (process)
			drop(process, true);
	} else {
		if (!process)
			process = short_lived_find(event->pid);
		if (process && process->traced)
			channels_handle(process, event);
	}
}

static void on_exits(void *arg)
{
	struct epoll_event events[64];
	int count = epoll_wait(exits, events, ARRAY_SIZE(events), 0);

	/* First, since the last channels of those processes are in there. */
	tracer_drain();
	for (int i = 0; i < count; i++) {
		uint32_t pid = events[i].data.u32;
		struct process *process = sorted_find(&processes, &pid);

		if (process && has_ended(process->pidfd)) {
			drop(process, true);
			tracer_unwatch(pid);
		}
	}
}

static void find_processes(void)
{
	DIR *proc = opendir("/proc");
	const struct dirent *entry;

	on_exits(NULL);
	if (!proc)
		return;
	while ((entry = readdir(proc))) {
		uint32_t pid = strtoul(entry->d_name, NULL, 10);

		if (pid)
			consider(pid);
	}
	closedir(proc);
}

static void on_poll(struct loop_timer *timer)
{
	struct process *process;

	find_processes();
	for_each_from(process, &processes, 0)
		if (!process->traced && ler_now() >= process->next_scan)
			channels_scan(process);
	loop_timer_start(timer, watch_config.poll_seconds * 1000);
}

static struct loop_timer poll_timer = { .fire = on_poll };

void watch_refresh(void)
{
	struct service *service;
	struct process *process;
	uint64_t now = ler_now();

	on_exits(NULL);
	for_each_from(service, &services, 0)
		history_trim(&service->history, now);
	for_each_from(process, &processes, 0)
		history_trim(&process->history, now);
}

/* Each time that their number has doubled, since they may never stop. */
static void report_skips(void)
{
	static uint64_t reported;
	uint64_t skips = tracer_skips();

	if (skips <= 2 * reported)
		return;
	log_warn(
		"the kernel hid %llu events from the tracer, so counts may be too low",
		(unsigned long long)skips);
	reported = skips;
}

static void keep_house(struct loop_timer *timer)
{
	static uint64_t reported;
	uint64_t losses = tracer_losses();

	watch_refresh();
	short_lived_expire(NULL);
	sockets_forget();
	if (losses > reported)
		log_warn("the tracer had no room for %llu channels or events",
			 (unsigned long long)(losses - reported));
	reported = losses;
	report_skips();
	loop_timer_start(timer, HOUSEKEEPING_MS);
}

static struct loop_timer house_timer = { .fire = keep_house };

bool process_last_error(const struct process *process, char text[TEXT_SIZE],
			uint64_t *time)
{
	struct trace_process traced;

	if (!process->traced || !tracer_read_process(process->pid, &traced) ||
	    traced.error_len > sizeof(traced.error))
		return false;
	format_last_line(text, traced.error, traced.error_len);
	*time = traced.error_time;
	return true;
}

static void remove_service(struct service *service)
{
	for (size_t i = processes.count; i--;) {
		struct process *process = processes.items[i];

		if (process->service != service)
			continue;
		tracer_unwatch(process->pid);
		drop(process, false);
	}
	short_lived_expire(service);
	sorted_remove(&services, service);
	sorted_clear(&service->programs, free);
	history_free(&service->history);
	free(service);
}

/* A service that stays as it was keeps its index and its history. */
static struct service *obtain_service(const struct service_config *config)
{
	struct service *service;

	for_each_from(service, &services, 0)
		if (config_same_match(&service->config, config) &&
		    !strcmp(service->config.name, config->name))
			return service;
	service = calloc(1, sizeof(*service));
	if (!service || !sorted_append(&services, service)) {
		free(service);
		return NULL;
	}
	service->index = ++last_service;
	service->programs.compare = compare_numbers;
	service->history.limits = default_limits();
	return service;
}

static void apply_config(void)
{
	struct service *service;

	for_each_from(service, &services, 0)
		service->rank = 0;
	tracer_forget_names();
	for (size_t i = 0; i < watch_config.count; i++) {
		const struct service_config *config = &watch_config.services[i];

		service = obtain_service(config);
		if (!service) {
			log_error("no memory for the service %s", config->name);
			continue;
		}
		service->config = *config;
		service->rank = i + 1;
		tracer_add_name(basename(config->match));
	}
	for (size_t i = services.count; i--;) {
		service = services.items[i];
		if (!service->rank)
			remove_service(service);
	}
	on_poll(&poll_timer);
}

int watch_configure(const char *path, struct ler_error *err)
{
	struct config config;
	int ret = config_read(&config, path, err);

	if (ret) {
		config_free(&config);
		return ret;
	}
	config_free(&watch_config);
	watch_config = config;
	config_path = path;
	return 0;
}

int watch_reload(struct ler_error *err)
{
	bool traced = watch_config.trace;
	int ret = watch_configure(config_path, err);

	if (ret)
		return ret;
	if (watch_config.trace != traced)
		log_warn("a change of \"trace\" needs a restart");
	watch_config.trace = traced;
	apply_config();
	return 0;
}

/* Each process takes two descriptors. */
static void allow_more_descriptors(void)
{
	struct rlimit limit;

	if (getrlimit(RLIMIT_NOFILE, &limit))
		return;
	limit.rlim_cur = limit.rlim_max;
	setrlimit(RLIMIT_NOFILE, &limit);
}

int watch_start(void)
{
	struct ler_error err = { .text = "it is turned off" };

	exits = epoll_create1(EPOLL_CLOEXEC);
	if (exits < 0) {
		log_error("cannot start: %m");
		return -1;
	}
	loop_watch(exits, on_exits, NULL);
	allow_more_descriptors();
	if (!watch_config.trace || tracer_start(on_trace, &err))
		log_warn(
			"no tracing, since %s. Requests, bytes and error messages will be absent.",
			err.text);
	apply_config();
	keep_house(&house_timer);
	return 0;
}

void watch_stop(void)
{
	loop_timer_stop(&poll_timer);
	loop_timer_stop(&house_timer);
	tracer_stop();
	while (services.count)
		remove_service(services.items[0]);
	sorted_clear(&services, NULL);
	sorted_clear(&processes, NULL);
	config_free(&watch_config);
}
