/* SPDX-License-Identifier: GPL-2.0 */
/* An AgentX subagent that serves modules, and the event loop of its daemon. */
#ifndef LER_SNMP_AGENT_H
#define LER_SNMP_AGENT_H

#include "agent/snmp/mib.h"

struct agent {
	const char *name; /* of the program */
	const struct mib_module *const *modules; /* ends with NULL */

	/* Its AGENT-CAPABILITIES statement. */
	const char *caps_module; /* "LER-SNMPD-CAPS-MIB" */
	const char *caps_name; /* "lerSnmpd" */
	uint32_t caps_id; /* under lerAgents of LER-SMI */
};

/*
 * Starts the modules and serves them until SIGTERM or SIGINT, connecting to the
 * master whenever it is there. socket may be NULL. Returns the exit status.
 */
int agent_run(const struct agent *agent, const char *socket);

/* Writes the modules and the capabilities as SMIv2. Returns the exit status. */
int agent_write_mibs(const struct agent *agent, const char *dir);

/* Queues a notification. Those that find no master are dropped. */
void agent_notify(const struct mib_notification *notification, const void *row);
/* With a row for each of its columns. */
void agent_notify_rows(const struct mib_notification *notification,
		       const void *const rows[]);
/* For a range of rows: the first column comes from first, the rest from last. */
void agent_notify_range(const struct mib_notification *notification,
			const void *first, const void *last);

/* Calls ready while fd is readable, ahead of any request that is waiting. */
int agent_watch(int fd, void (*ready)(void *arg), void *arg);
void agent_unwatch(int fd);

struct agent_timer {
	void (*fire)(struct agent_timer *timer);

	uint64_t due; /* 0 while it is not running */
	struct agent_timer *next;
};

/* Fires once. Starting a timer that is running moves it. */
void agent_timer_start(struct agent_timer *timer, unsigned int ms);
void agent_timer_stop(struct agent_timer *timer);

/* One line on stderr. */
void agent_log(const char *fmt, ...) __attribute__((format(printf, 1, 2)));

#endif
