// SPDX-License-Identifier: GPL-2.0
/*
 * Which connection is a packet part of?
 *
 * Each end picks a TCID, and a packet carries its receiver's. The caller cannot
 * know that at first, so it sends its own, flagged, and the answer has the other:
 *
 *	caller    flag + A, setup      ->
 *	          <-  A, "mine is B"      listener
 *	caller    B                    ->
 *
 * If that was missed, there are two halves with nothing in common but the peer
 * and the priority. A status segment then gives them away, as it holds the
 * sequence number that the other half has reached.
 */
#include <string.h>

#include "agent/monitor/hpr/monitor.h"

#define NAMESAKES_MAX 64 /* connections with one TCID that are looked at */
#define HALVES_MAX 1024 /* likewise, with one peer and priority */
#define FAR (1U << 20) /* more than can be on its way */

/* How a TCID fits, which is added to how the path does. */
enum {
	AS_SENDERS = 10,
	AS_RECEIVERS = 20,
};

struct search {
	const struct hpr_monitor *monitor;
	const struct hpr_event *event;
	const struct hpr_party *sender;
	struct hpr_connection *best;
	int score;
};

typedef int judge_fn(const struct search *search,
		     const struct hpr_connection *connection);

static bool has_peer(const struct hpr_connection *connection,
		     const struct hpr_event *event)
{
	return !hpr_ip_compare(&connection->peer, &event->path.peer);
}

/* Two nodes, or two NCEs of one, may well pick the same TCID. */
static bool is_other_party(const struct hpr_party *a, const struct hpr_party *b)
{
	return (*a->name && *b->name && strcmp(a->name, b->name) != 0) ||
	       (a->nce.len && b->nce.len && hpr_id_compare(&a->nce, &b->nce));
}

/* Of equals, the youngest wins. */
static void scan(struct search *search, enum hpr_side side, uint64_t tcid,
		 judge_fn *judge)
{
	const struct sorted *set = &search->monitor->by_tcid[side];
	enum hpr_side from = search->event->from;
	struct hpr_connection key;

	key.serial = 0;
	key.ends[side].tcid = tcid;
	key.peer = search->event->path.peer;
	/* Those of this peer, and then those of any. */
	for (int pass = 0; pass < 2; pass++, key.peer.len = 0) {
		size_t at = sorted_seek(set, &key), end = at + NAMESAKES_MAX;

		for (; at < end && at < set->count; at++) {
			struct hpr_connection *found = set->items[at];
			int score;

			if ((found->ends[side].tcid ^ tcid) & ~HPR_TCID_FLAG)
				break;
			if (is_other_party(&found->ends[from].party,
					   search->sender))
				continue;
			score = judge(search, found);
			if (score > search->score ||
			    (score && score == search->score &&
			     found->serial > search->best->serial)) {
				search->best = found;
				search->score = score;
			}
		}
	}
}

/* How well the way that the packet took fits: 0 for not at all, up to 5. */
static int judge_path(const struct search *search,
		      const struct hpr_connection *connection)
{
	const struct hpr_event *event = search->event;
	const struct hpr_end *end = &connection->ends[event->from];
	const struct hpr_id *nce = &connection->ends[!event->from].party.nce;
	bool to_nce = nce->len &&
		      hpr_path_ends_with(&event->path, nce->octets, nce->len);
	bool arriving = event->from == HPR_REMOTE;

	if (end->sent.heard && hpr_path_equal(&end->path, &event->path))
		return 5;
	if (arriving && to_nce)
		return 4;
	if (has_peer(connection, event) &&
	    (!end->sent.heard || hpr_is_settling(search->monitor, connection)))
		return 3;
	if (hpr_stream_expects(&end->sent, event->packet->sequence) &&
	    (to_nce || event->packet->has_switching ||
	     (event->packet->sequence && has_peer(connection, event))))
		return 2;
	return event->packet->has_switching;
}

static int judge_receiver(const struct search *search,
			  const struct hpr_connection *connection)
{
	const struct hpr_event *event = search->event;
	int score = judge_path(search, connection);

	/* With the flag as it was last time, it beats any TCID of the sender's. */
	if (score && connection->ends[!event->from].tcid == event->packet->tcid)
		score += AS_RECEIVERS;
	return score;
}

static int judge_sender(const struct search *search,
			const struct hpr_connection *connection)
{
	const struct hpr_event *event = search->event;
	bool has_no_other = connection->saw_setup &&
			    !connection->ends[!event->from].has_tcid;
	int score = judge_path(search, connection);

	if (!score || !(event->packet->tcid & HPR_TCID_FLAG || has_no_other))
		return 0;
	return score + AS_SENDERS;
}

static int judge_holder(const struct search *search,
			const struct hpr_connection *connection)
{
	return has_peer(connection, search->event) +
	       (search->event->from == HPR_LOCAL);
}

struct hpr_connection *hpr_match_holder(struct hpr_monitor *monitor,
					const struct hpr_event *event,
					const struct hpr_party *sender,
					uint64_t tcid)
{
	struct search search = { monitor, event, sender };

	scan(&search, event->from, tcid, judge_holder);
	return search.best;
}

struct hpr_connection *hpr_match(struct hpr_monitor *monitor,
				 const struct hpr_event *event)
{
	const struct hpr_packet *packet = event->packet;
	struct search search = { monitor, event, &packet->sender };

	if (hpr_is_setup(packet))
		return hpr_match_holder(monitor, event, &packet->sender,
					packet->tcid);
	scan(&search, !event->from, packet->tcid, judge_receiver);
	if (search.score < AS_RECEIVERS)
		scan(&search, event->from, packet->tcid, judge_sender);
	return search.best;
}

static void join_ends(struct hpr_end *end, const struct hpr_end *later)
{
	if (!*end->party.name)
		memcpy(end->party.name, later->party.name, HPR_NAME_SIZE);
	if (!end->party.nce.len)
		end->party.nce = later->party.nce;
	if (later->has_tcid) {
		end->has_tcid = true;
		end->tcid = later->tcid;
	}
	if (later->has_received) {
		end->has_received = true;
		end->received = later->received;
	}
	if (later->has_switching) {
		end->has_switching = true;
		end->switching = later->switching;
	}
	if (later->sent.heard)
		end->path = later->path;
	hpr_stream_join(&end->sent, &later->sent);
}

static void add_outcomes(struct hpr_outcomes *sum,
			 const struct hpr_outcomes *more)
{
	sum->successful += more->successful;
	sum->failed += more->failed;
}

struct hpr_connection *hpr_join(struct hpr_monitor *monitor,
				struct hpr_connection *a,
				struct hpr_connection *b)
{
	struct hpr_connection *kept = a->serial < b->serial ? a : b;
	struct hpr_connection *later = kept == a ? b : a;

	hpr_table_unfile(monitor, kept);
	for (int side = 0; side < HPR_SIDES; side++)
		join_ends(&kept->ends[side], &later->ends[side]);
	if (later->state > kept->state) {
		kept->state = later->state;
		kept->change = later->change;
	}
	add_outcomes(&kept->switches, &later->switches);
	add_outcomes(&kept->after_errors, &later->after_errors);
	add_outcomes(&kept->on_demand, &later->on_demand);
	if (later->route.count)
		kept->route = later->route;
	if (later->has_fault) {
		kept->has_fault = true;
		kept->sense = later->sense;
	}
	if (later->last_seen > kept->last_seen)
		kept->last_seen = later->last_seen;
	hpr_table_remove(monitor, later);
	hpr_table_file(monitor, kept);
	return kept;
}

/* How well one end's status fits what the other has sent. Negative if not. */
static int judge_status(const struct hpr_end *receiver,
			const struct hpr_end *sender)
{
	const struct hpr_stream *stream = &sender->sent;
	uint32_t behind = stream->next - receiver->received;

	if (!receiver->has_received || !stream->heard)
		return 0;
	if (hpr_stream_expects(stream, receiver->received))
		return 2;
	if (behind < FAR && behind <= stream->span)
		return 1;
	return behind + FAR < 2 * FAR ? 0 : -10;
}

static int judge_pair(const struct hpr_connection *a,
		      const struct hpr_connection *b)
{
	int score = 0;

	if (a->ends[HPR_LOCAL].has_tcid == b->ends[HPR_LOCAL].has_tcid ||
	    (a->saw_setup && b->saw_setup))
		return -1;
	for (int side = 0; side < HPR_SIDES; side++) {
		if (is_other_party(&a->ends[side].party, &b->ends[side].party))
			return -1;
		score += judge_status(&a->ends[side], &b->ends[!side]) +
			 judge_status(&b->ends[side], &a->ends[!side]);
	}
	return score;
}

static bool are_neighbours(const struct hpr_connection *a,
			   const struct hpr_connection *b)
{
	return !hpr_ip_compare(&a->peer, &b->peer) &&
	       a->priority == b->priority;
}

/* The half that fits better than all others, if there is one. */
static struct hpr_connection *best_mate(const struct sorted *halves,
					const struct hpr_connection *half)
{
	struct hpr_connection key, *best = NULL;
	int best_score = 0;
	size_t at;

	key.serial = 0;
	key.peer = half->peer;
	key.priority = half->priority;
	at = sorted_seek(halves, &key);
	for (size_t end = at + HALVES_MAX;
	     at < end && at < halves->count &&
	     are_neighbours(half, halves->items[at]);
	     at++) {
		int score = judge_pair(half, halves->items[at]);

		if (score < best_score)
			continue;
		best = score > best_score ? halves->items[at] : NULL;
		best_score = score;
	}
	return best;
}

struct hpr_connection *hpr_pair(struct hpr_monitor *monitor,
				struct hpr_connection *half)
{
	struct hpr_connection *mate = best_mate(&monitor->halves, half);

	if (!mate || best_mate(&monitor->halves, mate) != half)
		return half;
	return hpr_join(monitor, half, mate);
}

void hpr_pair_lone(struct hpr_monitor *monitor, uint64_t age)
{
	struct sorted *halves = &monitor->halves;

	for (size_t at = 0, count; at < halves->count; at += count) {
		struct hpr_connection **group = (void *)(halves->items + at);

		for (count = 1; at + count < halves->count &&
				are_neighbours(group[0], group[count]);)
			count++;
		if (count != 2 || monitor->now - group[1]->first_seen < age ||
		    judge_pair(group[0], group[1]) < 0)
			continue;
		hpr_join(monitor, group[0], group[1])->guessed = true;
		count = 0;
	}
}
