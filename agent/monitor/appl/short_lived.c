// SPDX-License-Identifier: GPL-2.0
/*
 * Processes that were gone, or ran another program, by the time their start was
 * read. They have no rows, but their channels still reach the service's history.
 */
#include <stdlib.h>

#include "agent/monitor/appl/appld.h"
#include "agent/monitor/appl/clock.h"
#include "agent/monitor/appl/tracer.h"

/* For one whose end does not come, as when it only may not be looked at. */
#define PATIENCE_NS (10 * LER_NS_PER_SECOND)

static struct sorted short_lived = { compare_numbers };

struct process *short_lived_find(uint32_t pid)
{
	return sorted_find(&short_lived, &pid);
}

void short_lived_drop(uint32_t pid)
{
	struct process *process = short_lived_find(pid);

	if (!process)
		return;
	sorted_remove(&short_lived, process);
	channels_release(process, false);
	free(process);
}

bool short_lived_add(const struct trace_event *start)
{
	struct identity identity;
	struct service *service;
	struct process *process;

	if (!identity_from_event(&identity, start))
		return false;
	service = identity_service(&identity);
	if (!service || !sorted_reserve(&short_lived, 1))
		return false;
	process = malloc(sizeof(*process));
	if (!process)
		return false;
	*process = (struct process){
		.pid = start->pid,
		.dir = -1,
		.service = service,
		.started = ler_now(),
		.traced = true,
		.channels.compare = compare_numbers,
		.history.limits.mode = HISTORY_DISABLED,
	};
	service->has_run = true;
	return sorted_insert(&short_lived, process);
}

void short_lived_expire(const struct service *leaving)
{
	uint64_t now = ler_now();

	for (size_t i = short_lived.count; i--;) {
		const struct process *process = short_lived.items[i];

		if (process->service != leaving &&
		    now - process->started < PATIENCE_NS)
			continue;
		if (!sorted_find(&processes, process))
			tracer_unwatch(process->pid);
		short_lived_drop(process->pid);
	}
	if (!short_lived.count)
		sorted_clear(&short_lived, NULL);
}
