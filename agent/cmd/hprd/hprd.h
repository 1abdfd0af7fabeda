/* SPDX-License-Identifier: GPL-2.0 */
/* Functions that can fail log why, and return false. */
#ifndef LER_HPRD_H
#define LER_HPRD_H

#include "agent/monitor/hpr/monitor.h"

#define INTERFACES_MAX 16

struct source {
	const char *file;
	const char *interfaces[INTERFACES_MAX];
	size_t interface_count;
	bool all_interfaces; /* and none is named */
	uint32_t buffer_kib;
	bool promiscuous;
};

/* capture.c. Only opening needs privileges, and it reads no packet. */
bool capture_open(const struct source *source, struct hpr_monitor *monitor);
/* Reads a file to its end, or has the agent's loop read the interfaces. */
void capture_start(void);
/* Brings the count of drops up to date. */
void capture_count_drops(void);
/* Returns false if the capture had broken down. */
bool capture_close(void);

/* privileges.c. Gives up all capabilities, and becomes user unless that is NULL. */
bool drop_privileges(const char *user);

#endif
