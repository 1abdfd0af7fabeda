/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What ler-appld knows: services, their processes, and the channels of those.
 * The MIB modules and "lerctl app show" are two views of it. Whatever can be read
 * from the kernel is read when it is asked for. Times are monotonic, in ns.
 */
#ifndef LER_APPLD_H
#define LER_APPLD_H

#include "agent/lib/sorted.h"
#include "agent/monitor/appl/config.h"
#include "agent/monitor/appl/proc.h"
#include "agent/snmp/agent.h"
#include "agent/transact/ler-transact.h"

enum channel_kind {
	CHANNEL_FILE = 1 << 0, /* anything but a socket */
	CHANNEL_SOCKET = 1 << 1,
};

/* One descriptor, from its opening to its closing. */
struct channel {
	uint32_t fd;
	unsigned int kind; /* 0 if it closed unseen */
	uint64_t opened, closed;
	bool exact; /* the opening was seen */
	bool counted; /* io is measured */
	struct trace_io io[2];

	char *name; /* of a file, or NULL if that is unknown */
	uint64_t size;
	uint32_t mode; /* 1 to read, 2 to write */
	struct trace_socket socket;
	struct ler_stream *stream; /* or NULL */

	uint64_t device, inode;
	uint64_t seen; /* in /proc */
	unsigned int users;
};

/* Returns false to end the visit. @index is the descriptor while it is open. */
typedef bool channel_visit(const struct channel *channel, uint32_t index,
			   void *arg);

/* The values of applPastChannelControlCollect. */
enum history_mode {
	HISTORY_ENABLED = 1,
	HISTORY_FROZEN,
	HISTORY_DISABLED,
};

struct history_limits {
	uint32_t mode, rows, seconds;
};

/* Closed channels, the oldest first, under consecutive indexes. */
struct history {
	struct history_limits limits;
	uint64_t displaced;
	uint32_t dropped; /* the index before the oldest's */
	struct channel **list;
	size_t head, count, room;
};

/* An executable that a service has been seen to run. */
struct program {
	uint32_t index;
	char path[];
};

struct service {
	uint32_t index;
	struct service_config config;
	uint32_t rank; /* in the configuration */
	bool has_run;
	/* A run lasts while it has a process. */
	uint32_t process_count, run;
	uint64_t run_started;
	struct sorted programs;
	struct history history;
};

struct process {
	uint32_t pid;
	int pidfd, dir; /* neither can come to mean another process */
	struct service *service;
	char exe[LONG_TEXT_SIZE];
	uint32_t program; /* its index, or 0 */
	uint64_t started;
	bool traced;

	struct sorted channels; /* as they were last seen, by descriptor */
	uint64_t next_scan;
	const struct ler_streams *streams;
	struct history history;

	bool suspend, terminating; /* as managers have asked */
	uint32_t reconfigured;
};

/* watch.c. Both sets are in the order of their first member. */
extern struct sorted services, processes;
extern struct config watch_config;

/* @path is as for config_read(), and is read again on SIGHUP. */
int watch_configure(const char *path, struct ler_error *err);
int watch_reload(struct ler_error *err);
int watch_start(void);
void watch_stop(void);
/* Catches up with the processes that have come and gone. */
void watch_refresh(void);
/* For sets of structs that start with a uint32_t. */
int compare_numbers(const void *a, const void *b);
/* False where there is no tracing. Before any error, "" and 0. */
bool process_last_error(const struct process *process, char text[TEXT_SIZE],
			uint64_t *time);

/* Over the items of such a set, from this number on. */
#define for_each_from(item, set, number)                           \
	for (size_t at_ = sorted_seek(set, &(uint32_t){ number }); \
	     at_ < (set)->count && ((item) = (set)->items[at_], 1); at_++)

/* identity.c */
struct identity {
	char exe[PATH_MAX], cgroup[PATH_MAX];
	int dir; /* in /proc, or -1 */
	bool contained; /* in a PID namespace, if there is no dir to ask */
};

/* False for a kernel thread, and for a process that is ending or hidden. */
bool identity_read(struct identity *identity, int dir);
bool identity_from_event(struct identity *identity,
			 const struct trace_event *event);
/* The first of the configuration that it matches, or NULL. */
struct service *identity_service(const struct identity *identity);

/* short_lived.c. Adding fails unless the process was of a service. */
bool short_lived_add(const struct trace_event *start);
struct process *short_lived_find(uint32_t pid);
void short_lived_drop(uint32_t pid);
/* Drops those that have waited too long, and those of @leaving if not NULL. */
void short_lived_expire(const struct service *leaving);

/* channels.c */
enum channel_wants {
	WANT_ADDRESSES = 1 << 2,
	WANT_STREAM = 1 << 3,
	WANT_ANY_KIND = CHANNEL_FILE | CHANNEL_SOCKET,
	WANT_ALL = WANT_ANY_KIND | WANT_ADDRESSES | WANT_STREAM,
};

struct channel_counts {
	uint32_t files, regular_files, sockets;
};

/* Visits the open channels of the kinds in @wants. False if @visit ended it. */
bool channels_visit(struct process *process, uint32_t from, unsigned int wants,
		    channel_visit *visit, void *arg);
bool channels_count(const struct process *process,
		    struct channel_counts *counts);
/* Looks at all of them, and so finds what has closed where nothing traces. */
void channels_scan(struct process *process);
void channels_handle(struct process *process, const struct trace_event *event);
/* Lets go of them, as closed ones if the process has @ended. */
void channels_release(struct process *process, bool ended);
const char *channel_application(const struct channel *channel,
				char buf[TEXT_SIZE]);

/* history.c */
void channel_put(struct channel *channel);
void history_add(struct history *history, struct channel *channel);
/* Drops what the limits do not allow at this time. */
void history_trim(struct history *history, uint64_t now);
bool history_visit(const struct history *history, uint32_t from,
		   channel_visit *visit, void *arg);
void history_free(struct history *history);

/* control.c */
enum control_action {
	CONTROL_SUSPEND,
	CONTROL_RESUME,
	CONTROL_RECONFIGURE,
	CONTROL_TERMINATE,
};

/* Why that must not be done to a process of a controlled service, or NULL. */
const char *control_objection(struct process *process,
			      enum control_action action);
void control_act(struct process *process, enum control_action action);

/* show.c */
ler_view_show show_services;

#endif
