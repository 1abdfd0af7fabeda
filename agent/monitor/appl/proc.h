/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What /proc says of a process. @dir is its open directory, which never comes to
 * stand for another process. All return false once it has gone.
 */
#ifndef LER_APPLD_PROC_H
#define LER_APPLD_PROC_H

#include <limits.h>
#include <stdbool.h>

#include "agent/monitor/appl/format.h"

struct proc_stat {
	char state;
	uint64_t cpu; /* in clock ticks, */
	uint64_t started; /* and in those since boot */
};

struct proc_status {
	uint32_t uid;
	uint64_t resident_kb, data_kb;
	uint64_t handled; /* signals blocked, ignored or caught; 1 is bit 0 */
};

bool proc_parse_stat(const char *text, struct proc_stat *stat);
bool proc_parse_status(const char *text, struct proc_status *status);
/* From the text of "cgroup": the path in the hierarchy that systemd keeps. */
bool proc_parse_cgroup(const char *text, char path[PATH_MAX]);
/* Is the cgroup that of a unit of the system's, or inside it? */
bool proc_cgroup_in_unit(const char *path, const char *unit);

bool proc_read_stat(int dir, struct proc_stat *stat);
bool proc_read_status(int dir, struct proc_status *status);
bool proc_read_cgroup(int dir, char path[PATH_MAX]);
/* The target of a link, without the " (deleted)" of a file that has no name. */
bool proc_read_link(int dir, const char *name, char path[PATH_MAX]);
bool proc_read_parameters(int dir, char text[TEXT_SIZE]);
bool proc_read_user(int dir, char name[TEXT_SIZE]);
/* By a signal, a debugger or the freezer. */
bool proc_read_suspended(int dir, bool *suspended);
/* A time of proc_stat.started on the monotonic clock. */
uint64_t proc_start_time(uint64_t ticks);

bool proc_is_32_bit(int dir);
bool proc_in_our_pid_namespace(int dir);

#endif
