/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LER_SNMP_LOOP_H
#define LER_SNMP_LOOP_H

#include <poll.h>
#include <stdbool.h>
#include <stddef.h>

#define LOOP_WATCHES_MAX 64

/* Makes SIGTERM and SIGINT end the loop. */
void loop_init(void);

/*
 * Waits for the watched descriptors, the timers and the count descriptors in
 * fds, which has room for LOOP_WATCHES_MAX more, and serves the first two.
 * Returns false when the daemon is to stop.
 */
bool loop_wait(struct pollfd *fds, size_t count, int timeout_ms);

#endif
