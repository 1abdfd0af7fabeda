// SPDX-License-Identifier: GPL-2.0
/* Closed channels, which a process shares with its service. */
#include <stdlib.h>
#include <string.h>

#include "agent/lib/dict.h"
#include "agent/monitor/appl/appld.h"
#include "agent/monitor/appl/clock.h"

void channel_put(struct channel *channel)
{
	if (!channel || --channel->users)
		return;
	free(channel->name);
	free(channel->stream);
	free(channel);
}

static void drop_oldest(struct history *history)
{
	channel_put(history->list[history->head++]);
	history->count--;
	history->dropped++;
	/* Moving down only now and then makes that a constant cost a row. */
	if (history->head > history->count) {
		memmove(history->list, history->list + history->head,
			history->count * sizeof(*history->list));
		history->head = 0;
	}
}

static void keep_only(struct history *history, size_t rows)
{
	for (; history->count > rows; history->displaced++)
		drop_oldest(history);
}

static bool oldest_is_due(const struct history *history, uint64_t now)
{
	const struct history_limits *limits = &history->limits;

	if (limits->mode != HISTORY_ENABLED)
		return limits->mode == HISTORY_DISABLED;
	return history->list[history->head]->closed +
		       limits->seconds * LER_NS_PER_SECOND <
	       now;
}

void history_trim(struct history *history, uint64_t now)
{
	while (history->count && oldest_is_due(history, now))
		drop_oldest(history);
	keep_only(history, history->limits.rows);
}

void history_add(struct history *history, struct channel *channel)
{
	if (history->limits.mode != HISTORY_ENABLED)
		return;
	if (history->dropped + history->count == UINT32_MAX) {
		keep_only(history, 0);
		history->dropped = 0;
	}
	if (!ler_array_reserve(&history->list, &history->room,
			       history->head + history->count + 1,
			       sizeof(*history->list)))
		return;
	channel->users++;
	history->list[history->head + history->count++] = channel;
	history_trim(history, channel->closed);
}

bool history_visit(const struct history *history, uint32_t from,
		   channel_visit *visit, void *arg)
{
	size_t at = from > history->dropped ? from - history->dropped - 1 : 0;

	for (; at < history->count; at++)
		if (!visit(history->list[history->head + at],
			   history->dropped + at + 1, arg))
			return false;
	return true;
}

void history_free(struct history *history)
{
	keep_only(history, 0);
	free(history->list);
}
