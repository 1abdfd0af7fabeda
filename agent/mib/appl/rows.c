// SPDX-License-Identifier: GPL-2.0
/* What the tables share: finding their rows, and some kinds of value. */
#include <string.h>

#include "agent/mib/appl/appl.h"
#include "agent/monitor/appl/clock.h"
#include "agent/snmp/engine.h"

const struct mib_syntax appl_long_text = {
	.type = MIB_TYPE_OCTETS,
	.range = "0..1024",
	.name = "LongUtf8String",
	.module = "SYSAPPL-MIB",
	.hint = "1024a",
	.descr = "Longer text in UTF-8, such as a path.",
};

const struct mib_syntax appl_unsigned64 = {
	.type = MIB_TYPE_COUNTER64,
	.name = "Unsigned64TC",
	.descr = "A total that has stopped counting.",
};

static bool offer_channel(const struct channel *channel, uint32_t index,
			  void *arg)
{
	struct appl_walk *walk = arg;

	walk->key.index = index;
	return walk->offer(walk, channel);
}

/* Notes whose channels come next, and returns the first index that is wanted. */
static uint32_t enter(struct appl_walk *walk, const struct appl_key *from,
		      enum appl_level level, uint32_t owner)
{
	walk->key = (struct appl_key){ level, owner };
	return level == from->level && owner == from->owner ? from->index : 0;
}

static bool walk_process(struct appl_walk *walk, const struct appl_key *from,
			 struct process *process)
{
	uint32_t first = enter(walk, from, APPL_ELEMENT, process->pid);

	if (walk->past)
		return history_visit(&process->history, first, offer_channel,
				     walk);
	if ((walk->needs_tracing && !process->traced) ||
	    (walk->wants & WANT_STREAM && !(walk->wants & WANT_ADDRESSES) &&
	     !process->streams))
		return true;
	return channels_visit(process, first, walk->wants, offer_channel, walk);
}

int appl_walk(struct appl_walk *walk, const struct appl_key *from)
{
	bool from_service = from->level == APPL_SERVICE;
	struct service *service;
	struct process *process;

	watch_refresh();
	if (walk->past && from_service)
		for_each_from(service, &services, from->owner)
			if (!history_visit(&service->history,
					   enter(walk, from, APPL_SERVICE,
						 service->index),
					   offer_channel, walk))
				return 0;
	for_each_from(process, &processes, from_service ? 0 : from->owner)
		if (!walk_process(walk, from, process))
			break;
	return 0;
}

static bool offer_process(struct mib_window *window,
			  const struct process *process)
{
	struct appl_process row = {
		.pid = process->pid,
		.service = process->service->index,
		.run = process->service->run,
		.program = process->program,
		.started = process->started,
		.suspend = process->suspend,
		.terminate = process->terminating,
		.reconfigure = process->reconfigured,
	};

	return mib_window_add(window, &row);
}

int appl_fetch_processes(const void *from, struct mib_window *window)
{
	const struct appl_process *first = from;
	const struct process *process;

	watch_refresh();
	for_each_from(process, &processes, first->pid)
		if (!offer_process(window, process))
			break;
	return 0;
}

int appl_fetch_by_service(const void *from, struct mib_window *window)
{
	const struct process *process;

	watch_refresh();
	for_each_from(process, &processes, 0)
		offer_process(window, process);
	return 0;
}

struct process *appl_process_of(const void *row)
{
	return sorted_find(&processes,
			   &((const struct appl_process *)row)->pid);
}

bool appl_put_date(struct mib_value *value, uint64_t date)
{
	static const struct mib_column column = {
		.syntax = &mib_date_and_time,
		.field.size = sizeof(date),
	};

	return mib_column_read(&column, &date, value);
}

bool appl_put_time(struct mib_value *value, uint64_t time)
{
	if (time)
		return appl_put_date(value, clock_to_real(time));
	mib_value_set_octets(value, &time, sizeof(time));
	return true;
}

bool appl_put_text(struct mib_value *value, const char *text)
{
	mib_value_set_octets(value, text, strlen(text));
	return true;
}

static uint64_t field_of(const void *row, const struct mib_column *column)
{
	return *(const uint64_t *)((const char *)row + column->field.offset);
}

bool appl_get_time(const void *row, const struct mib_column *column,
		   struct mib_value *value)
{
	return appl_put_time(value, field_of(row, column));
}

bool appl_get_low(const void *row, const struct mib_column *column,
		  struct mib_value *value)
{
	value->number = (uint32_t)field_of(row, column);
	return true;
}

bool appl_get_high(const void *row, const struct mib_column *column,
		   struct mib_value *value)
{
	value->number = field_of(row, column) >> 32;
	return true;
}
