// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/flowd/refusal.h"

#include <string.h>
#include <sys/param.h>

#define MS ((uint64_t)LER_NS_PER_MS)

/* How long a router looks for a neighbour, and what Linux surely queues for it. */
#define NEIGHBOUR_SEARCH_TIME (3250 * MS)
#define NEIGHBOUR_QUEUE_SIZE (128UL * 1024)
#define PACKET_OVERHEAD 1024

/* An error that takes longer has waited for such a search. */
#define ROUND_TRIP_MAX (250 * MS)

/* By how much the default refusal time exceeds that search. */
#define REFUSAL_SLACK (750 * MS)

/* Finds the first message that starts with @quote. */
static bool find_quoted(const struct journal *journal, const void *quote,
			uint32_t *at, uint32_t *message)
{
	for (*at = 0; *at < journal->count; ++*at) {
		const struct journal_batch *batch = journal_at(journal, *at);

		for (*message = 0; *message < batch->count; ++*message)
			if (!memcmp(batch->message[*message].head, quote,
				    JOURNAL_HEAD_LEN))
				return true;
	}
	return false;
}

/* Whether batch @at, refused just now, may have been queued for a neighbour. */
static bool may_have_waited(const struct journal *journal, uint32_t at)
{
	size_t size = 0;

	if (ler_now() - journal_at(journal, at)->sent > ROUND_TRIP_MAX)
		return true;
	for (; at < journal->count; at++) {
		const struct journal_batch *batch = journal_at(journal, at);

		for (uint32_t i = 0; i < batch->count; i++)
			size += batch->message[i].len + PACKET_OVERHEAD;
	}
	return size > NEIGHBOUR_QUEUE_SIZE;
}

/*
 * A full queue drops its oldest packets, and only the others draw an error. And
 * before the search, a dead host swallows packets. A long refusal time is for that.
 */
static void cut_neighbour_search(struct journal *journal, uint64_t refusal_time)
{
	uint64_t reach =
		MAX(refusal_time, NEIGHBOUR_SEARCH_TIME + REFUSAL_SLACK) -
		REFUSAL_SLACK;
	uint64_t now = ler_now();
	uint32_t at = journal->count;

	while (at && now - journal_at(journal, at - 1)->sent <= reach)
		at--;
	journal_cut(journal, at, 0);
}

/* Errors are rationed, so one stands for every datagram from its own on. */
bool refusal_cut(struct journal *journal, int code, const void *quote,
		 size_t len, uint64_t refusal_time)
{
	uint32_t at = 0, message = 0;
	bool waited = false;

	if (len >= JOURNAL_HEAD_LEN) {
		if (!find_quoted(journal, quote, &at, &message))
			return false;
		waited = code == -EHOSTUNREACH && may_have_waited(journal, at);
	}
	journal_cut(journal, at, message);
	if (waited)
		cut_neighbour_search(journal, refusal_time);
	return true;
}

/*
 * An earlier process's socket took its errors with it. So what that had in flight
 * shares the fate of our first attempt, unless it outlasted a refusal of that kind.
 */
void refusal_cut_inherited(struct journal *journal, int code)
{
	uint64_t listened = code == -EHOSTUNREACH ? 0 : journal->file->listened;
	uint32_t i = 0;

	for (; i < journal->count; i++) {
		const struct journal_batch *batch = journal_at(journal, i);

		if (batch->serial > journal->inherited ||
		    (batch->sent && batch->sent + REFUSAL_PROMPT > listened))
			break;
	}
	journal_cut(journal, i, 0);
	journal->inherited = 0;
}
