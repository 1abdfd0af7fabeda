// SPDX-License-Identifier: GPL-2.0
/* Path switches: when they happen, why, and along which route. */
#include <string.h>

#include "agent/monitor/hpr/monitor.h"

#define SETTLING_TIME (30 * HPR_SECOND)
#define ANSWER_TIME HPR_SECOND /* for which an answer vouches, or may be late */

bool hpr_is_settling(const struct hpr_monitor *monitor,
		     const struct hpr_connection *connection)
{
	return connection->state == HPR_SWITCHING ||
	       (connection->change.ended &&
		monitor->now - connection->change.ended < SETTLING_TIME);
}

static bool goes_unanswered(const struct hpr_monitor *monitor,
			    const struct hpr_stream *stream)
{
	return stream->asking.open &&
	       (stream->asking.timed_out ||
		monitor->now - stream->asking.first > ANSWER_TIME);
}

/* No packet states the cause, so it is read from the last of the old path. */
static enum hpr_cause cause_of(const struct hpr_monitor *monitor,
			       const struct hpr_connection *connection)
{
	const struct hpr_stream *sent = &connection->ends[HPR_LOCAL].sent;
	const struct hpr_stream *heard = &connection->ends[HPR_REMOTE].sent;
	const struct hpr_link *link = sorted_find(
		&monitor->links, &(struct hpr_row){ .peer = connection->peer });

	if (link && link->failed > connection->first_seen &&
	    link->failed > heard->last_heard)
		return HPR_CAUSE_LINK;
	if (goes_unanswered(monitor, sent) || goes_unanswered(monitor, heard))
		return HPR_CAUSE_CONNECTION;
	/* Only an answer to the node has gone the whole way and back. */
	if (sent->answered && monitor->now - sent->answered <= ANSWER_TIME)
		return HPR_CAUSE_ON_DEMAND;
	return HPR_CAUSE_UNKNOWN;
}

/*
 * The far end announces the very route that the node takes. The node announces
 * the way back, which has the same TGs, each named by its other end:
 *
 *	back     FAR --1--> VIA --22--> NODE      VIA:1/NODE:22
 *	route    NODE --22--> VIA --1--> FAR      VIA:22/FAR:1
 */
static void learn_route(struct hpr_connection *connection,
			const struct hpr_event *event)
{
	const struct hpr_route *back = &event->packet->switching.back;
	const char *far = connection->ends[HPR_REMOTE].party.name;
	struct hpr_route *route = &connection->route;

	if (event->from == HPR_REMOTE) {
		*route = *back;
		return;
	}
	route->count = *far ? back->count : 0;
	for (int i = 0, from = route->count - 1; from >= 0; i++, from--) {
		route->hops[i].number = back->hops[from].number;
		memcpy(route->hops[i].name,
		       from ? back->hops[from - 1].name : far, HPR_NAME_SIZE);
	}
}

static void tally(struct hpr_outcomes *outcomes, bool successful)
{
	outcomes->successful += successful;
	outcomes->failed += !successful;
}

static void begin_switch(struct hpr_monitor *monitor,
			 struct hpr_connection *connection,
			 const struct hpr_event *event)
{
	if (connection->state == HPR_CONNECTED) {
		connection->state = HPR_SWITCHING;
		connection->change.by = event->from;
		connection->change.cause = cause_of(monitor, connection);
		connection->change.began = monitor->now;
		connection->change.heard = 0;
		connection->change.old = connection->ends[HPR_LOCAL].path;
		connection->change.old_route = connection->route;
	}
	/* Each attempt may go another way, and waits for an answer anew. */
	connection->route.count = 0;
	connection->ends[event->from].sent.asking.open = false;
	hpr_table_unfile(monitor, connection);
	connection->peer = event->path.peer;
	hpr_table_file(monitor, connection);
}

static void end_switch(struct hpr_monitor *monitor,
		       struct hpr_connection *connection, bool successful,
		       uint64_t time)
{
	const struct hpr_end *local = &connection->ends[HPR_LOCAL];
	const struct hpr_end *remote = &connection->ends[HPR_REMOTE];
	struct hpr_switch record = {
		.nce = local->party.nce,
		.tcid = local->tcid,
		.remote = remote->party,
		.has_remote_tcid = remote->has_tcid,
		.remote_tcid = remote->tcid,
		.successful = successful,
		.by = connection->change.by,
		.cause = connection->change.cause,
		.began = connection->change.began + monitor->to_epoch,
		.ended = time + monitor->to_epoch,
		.old = connection->change.old,
		.new = local->path,
		.old_route = connection->change.old_route,
		.new_route = connection->route,
	};

	connection->state = HPR_CONNECTED;
	connection->change.ended = time;
	tally(&connection->switches, successful);
	if (record.cause && monitor->rtp_counting.on)
		tally(record.cause == HPR_CAUSE_ON_DEMAND ?
			      &connection->on_demand :
			      &connection->after_errors,
		      successful);
	if (!successful)
		connection->route.count = 0;
	if (local->has_tcid && record.nce.len)
		hpr_table_record(monitor, &record);
}

void hpr_switch_give_up(struct hpr_monitor *monitor,
			struct hpr_connection *connection, uint64_t time)
{
	end_switch(monitor, connection, connection->change.heard,
		   connection->change.heard ?: time);
}

/*
 * An end that has found a new path sends switching information along it, again
 * and again until the other answers there. If all of those were missed, the
 * node's labels still change.
 */
void hpr_switch_follow(struct hpr_monitor *monitor,
		       struct hpr_connection *connection,
		       const struct hpr_event *event)
{
	const struct hpr_packet *packet = event->packet;
	struct hpr_end *end = &connection->ends[event->from];
	bool moved = end->sent.heard &&
		     !hpr_path_equal(&end->path, &event->path);
	bool settling = hpr_is_settling(monitor, connection);
	bool repeated = !moved && end->has_switching &&
			end->switching.digest == packet->switching.digest;
	bool opening = packet->setup || packet->has_own_tcid ||
		       (connection->saw_setup && !end->sent.heard);
	bool asks = packet->has_switching ?
			    !opening && !(repeated && settling) :
			    moved && event->from == HPR_LOCAL && !settling;
	bool switching = connection->state == HPR_SWITCHING;
	bool answers = switching && event->from != connection->change.by;

	if (asks && !answers &&
	    (switching || connection->state == HPR_CONNECTED))
		begin_switch(monitor, connection, event);
	end->path = event->path;
	if (packet->has_switching) {
		end->has_switching = true;
		end->switching = packet->switching;
	}
	if (packet->switching.back.count)
		learn_route(connection, event);

	if (!answers || hpr_ip_compare(&event->path.peer, &connection->peer))
		return;
	/* Plain data may have been on its way already. */
	if (moved || packet->has_status || packet->has_switching)
		end_switch(monitor, connection, true, monitor->now);
	else if (!connection->change.heard)
		connection->change.heard = monitor->now;
}
