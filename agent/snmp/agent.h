/* SPDX-License-Identifier: GPL-2.0 */
/* An AgentX subagent that serves modules. */
#ifndef LER_SNMP_AGENT_H
#define LER_SNMP_AGENT_H

#include "agent/runtime/daemon.h"
#include "agent/snmp/mib.h"

extern struct agent_options {
	const char *socket, *mibs;
} agent_options;

/* What ends every subagent's options, and its help. */
/* clang-format off */
#define AGENT_OPTIONS						\
	{ "agentx", 'x', .text = &agent_options.socket },	\
	{ "write-mibs", .text = &agent_options.mibs,		\
	  .is_no_setting = true },				\
	{}
/* clang-format on */
#define AGENT_USAGE                                                             \
	"  -x, --agentx SOCKET\n"                                               \
	"                    where snmpd listens; default /var/agentx/master\n" \
	"  --write-mibs DIR  write the served modules as SMIv2 files, and exit\n"

struct agent {
	struct daemon_command command;
	const struct mib_module *const *modules; /* ends with NULL */

	/* Its AGENT-CAPABILITIES statement. */
	const char *caps_module; /* "LER-SNMPD-CAPS-MIB" */
	const char *caps_name; /* "lerSnmpd" */
	uint32_t caps_id; /* under lerAgents of LER-SMI */

	int (*reload)(struct ler_error *err); /* optional: see daemon_start() */
};

/* As daemon_parse_options(). It also exits after --write-mibs. */
void agent_parse_options(const struct agent *agent, int argc, char **argv);

/*
 * Starts the modules and serves them until SIGTERM or SIGINT, connecting to the
 * master whenever it is there. Returns the exit status.
 */
int agent_run(const struct agent *agent);

/* Writes the modules and the capabilities as SMIv2. Returns the exit status. */
int agent_write_mibs(const struct agent *agent, const char *dir);

/* Queues a notification. It waits for a master that is busy or away. */
void agent_notify(const struct mib_notification *notification, const void *row);
/* With a row for each of its columns. */
void agent_notify_rows(const struct mib_notification *notification,
		       const void *const rows[]);
/* For a range of rows: the first column comes from first, the rest from last. */
void agent_notify_range(const struct mib_notification *notification,
			const void *first, const void *last);

/* The socket to the master, or -1 while there is none. */
int agent_master_fd(void);

#endif
