/* SPDX-License-Identifier: GPL-2.0 */
/* An AgentX subagent that serves modules, and the event loop of its daemon. */
#ifndef LER_SNMP_AGENT_H
#define LER_SNMP_AGENT_H

#include <getopt.h>

#include "agent/lib/view.h"
#include "agent/snmp/mib.h"

#define AGENT_GO_ON (-1)
#define AGENT_EXIT_USAGE 2
#define AGENT_OPTION_WRITE_MIBS 0x1000

/* What ends every daemon's list of long options, and its help. */
/* clang-format off */
#define AGENT_OPTIONS							    \
	{ "write-mibs", required_argument, NULL, AGENT_OPTION_WRITE_MIBS }, \
	{ "help", no_argument, NULL, 'h' },				    \
	{ "version", no_argument, NULL, 'V' },				    \
	{}
/* clang-format on */
#define AGENT_USAGE                                                               \
	"  -x SOCKET         where snmpd listens; default /var/agentx/master\n"   \
	"  --write-mibs DIR  write the served modules as SMIv2 files, and exit\n" \
	"  -h, --help\n"                                                          \
	"  -V, --version\n"

struct agent {
	const char *name; /* of the program */
	const struct mib_module *const *modules; /* ends with NULL */

	/* Its AGENT-CAPABILITIES statement. */
	const char *caps_module; /* "LER-SNMPD-CAPS-MIB" */
	const char *caps_name; /* "lerSnmpd" */
	uint32_t caps_id; /* under lerAgents of LER-SMI */

	/* For agent_main(). */
	const char *usage;
	const char *letters; /* its own short options for getopt, or NULL */
	const struct option *options; /* ends with AGENT_OPTIONS */
	/* Gets its own options. Non-zero, having logged why, is bad usage. */
	int (*take_option)(int option, const char *value);
	/* Optional, before anything is opened. Returns AGENT_GO_ON, or a status. */
	int (*prepare)(void);
	/* agent_run(), or what goes around that. Returns the exit status. */
	int (*serve)(const struct agent *agent, const char *socket);
	ler_view_show *show; /* optional: answers lerctl */
};

/* All of a daemon's main(). */
int agent_main(const struct agent *agent, int argc, char **argv);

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

/* The socket to the master, or -1 while there is none. */
int agent_master_fd(void);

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
