/* SPDX-License-Identifier: GPL-2.0 */
/* The daemon's side of bpf/trace.c. Until it is started, nothing is traced. */
#ifndef LER_APPLD_TRACER_H
#define LER_APPLD_TRACER_H

#include <stdbool.h>
#include <stdint.h>

#include "agent/lib/error.h"
#include "agent/monitor/appl/bpf/trace.h"

int tracer_start(void (*handle)(const struct trace_event *event),
		 struct ler_error *err);
void tracer_stop(void);
bool tracer_running(void);

/* Hands over the events that are waiting. Not from within the handler. */
void tracer_drain(void);
/* Events and channels that have found no room. */
uint64_t tracer_losses(void);
/*
 * Calls, of any process, that the kernel did not show. Linux 7 may preempt a
 * program, and does not run it again on that CPU until it has gone on.
 */
uint64_t tracer_skips(void);

/* Executables and cgroups whose processes are watched from their exec on. */
void tracer_forget_names(void);
void tracer_add_name(const char *name);

/* Returns whether the process is traced now. */
bool tracer_watch(uint32_t pid);
void tracer_unwatch(uint32_t pid);

bool tracer_read_process(uint32_t pid, struct trace_process *process);
/* False, and all zeros, for a channel that has not been used. */
bool tracer_read_channel(uint32_t pid, uint32_t fd,
			 struct trace_channel *channel);

#endif
