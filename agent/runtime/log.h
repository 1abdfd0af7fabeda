/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A daemon's log: one line on standard error for each call, from any thread.
 * If that leads to journald, the line starts with its priority.
 */
#ifndef LER_RUNTIME_LOG_H
#define LER_RUNTIME_LOG_H

#include <stdlib.h>
#include <sys/syslog.h>
#include <unistd.h>

#include "agent/lib/error.h"

LER_PRINTF(2, 3) void log_line(int priority, const char *fmt, ...);

#define log_error(...) log_line(LOG_ERR, __VA_ARGS__)
#define log_warn(...) log_line(LOG_WARNING, __VA_ARGS__)
#define log_info(...) log_line(LOG_INFO, __VA_ARGS__)

/* Ends the process. Its rows stay in the kernel, for the next one to take over. */
#define log_fatal(...) (log_error(__VA_ARGS__), _exit(EXIT_FAILURE))

#endif
