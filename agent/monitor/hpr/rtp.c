// SPDX-License-Identifier: GPL-2.0
/* The life of a connection: setup, liveness and teardown. */
#include <string.h>

#include "agent/monitor/hpr/monitor.h"

#define CALL_TIME (60 * HPR_SECOND) /* for which a setup is a retry, or waits */
#define SWITCH_TIME (120 * HPR_SECOND) /* if no end has announced its timer */

bool hpr_is_setup(const struct hpr_packet *packet)
{
	return packet->setup && !packet->has_own_tcid;
}

const struct hpr_switching *hpr_timers(const struct hpr_connection *connection)
{
	for (int side = 0; side < HPR_SIDES; side++)
		if (connection->ends[side].has_switching)
			return &connection->ends[side].switching;
	return NULL;
}

struct hpr_rate hpr_send_rate(const struct hpr_monitor *monitor,
			      const struct hpr_connection *connection)
{
	struct hpr_rate rate = connection->ends[HPR_LOCAL].sent.rate;

	hpr_rate_advance(&rate, hpr_monitor_now(monitor));
	return rate;
}

static void learn_party(struct hpr_party *party, const struct hpr_party *told)
{
	if (*told->name)
		memcpy(party->name, told->name, sizeof(party->name));
	if (told->nce.len)
		party->nce = told->nce;
	if (told->has_instance) {
		party->has_instance = true;
		memcpy(party->instance, told->instance, HPR_INSTANCE_LEN);
	}
}

static bool is_retry(const struct hpr_monitor *monitor,
		     const struct hpr_connection *connection,
		     const struct hpr_event *event)
{
	const struct hpr_party *known = &connection->ends[event->from].party;

	return connection->saw_setup && connection->caller == event->from &&
	       !memcmp(known->instance, event->packet->sender.instance,
		       HPR_INSTANCE_LEN) &&
	       (connection->state < HPR_CONNECTED ||
		(connection->state == HPR_CONNECTED &&
		 monitor->now - connection->first_seen < CALL_TIME));
}

static struct hpr_connection *open_connection(struct hpr_monitor *monitor,
					      const struct hpr_event *event)
{
	struct hpr_connection *connection = hpr_table_add(monitor, event);
	const struct hpr_packet *packet = event->packet;
	enum hpr_side from = event->from;

	if (!connection)
		return NULL;
	if (hpr_is_setup(packet)) {
		monitor->setups++;
		connection->saw_setup = true;
		connection->caller = from;
		connection->state = from == HPR_LOCAL ? HPR_CALLING :
							HPR_LISTENING;
		connection->ends[from].has_tcid = true;
		connection->ends[from].tcid = packet->tcid & ~HPR_TCID_FLAG;
		connection->ends[!from].party = packet->target;
		memcpy(connection->topic, packet->topic, sizeof(packet->topic));
	} else {
		connection->state = HPR_CONNECTED;
		connection->ends[!from].has_tcid = true;
		connection->ends[!from].tcid = packet->tcid;
	}
	hpr_table_file(monitor, connection);
	return connection;
}

/* Whatever had this TCID is the connection's other half, or is over. */
static struct hpr_connection *learn_tcid(struct hpr_monitor *monitor,
					 struct hpr_connection *connection,
					 const struct hpr_event *event)
{
	struct hpr_end *end = &connection->ends[event->from];
	uint64_t tcid = event->packet->own_tcid;
	struct hpr_connection *holder =
		hpr_match_holder(monitor, event, &end->party, tcid);

	if (holder && hpr_is_half(holder) && !holder->saw_setup &&
	    holder->serial > connection->serial)
		return hpr_join(monitor, connection, holder);
	/* Another node behind the same peer may use it too. */
	if (holder &&
	    (event->from == HPR_LOCAL ||
	     (*end->party.name && *holder->ends[HPR_REMOTE].party.name)))
		hpr_table_remove(monitor, holder);
	hpr_table_unfile(monitor, connection);
	end->has_tcid = true;
	end->tcid = tcid & ~HPR_TCID_FLAG;
	hpr_table_file(monitor, connection);
	return connection;
}

/* All that the table's orders depend on, but for the peer. */
static void learn_identity(struct hpr_monitor *monitor,
			   struct hpr_connection *connection,
			   const struct hpr_event *event)
{
	const struct hpr_packet *packet = event->packet;
	struct hpr_end *sender = &connection->ends[event->from];
	struct hpr_end *receiver = &connection->ends[!event->from];
	bool answers = connection->state < HPR_CONNECTED &&
		       event->from != connection->caller;
	bool to_nce = event->from == HPR_REMOTE && !receiver->party.nce.len &&
		      event->path.len && event->path.len <= HPR_ID_MAX;
	/* In case the top bit is no flag to this node. */
	bool flag_differs = receiver->has_tcid && !hpr_is_setup(packet) &&
			    (receiver->tcid | HPR_TCID_FLAG) == packet->tcid &&
			    receiver->tcid != packet->tcid &&
			    (sender->tcid ^ packet->tcid) & ~HPR_TCID_FLAG;

	if (!answers && !to_nce && !flag_differs && !*packet->sender.name &&
	    !packet->sender.nce.len)
		return;
	hpr_table_unfile(monitor, connection);
	learn_party(&sender->party, &packet->sender);
	if (answers)
		connection->state = HPR_CONNECTED;
	if (to_nce)
		hpr_id_set(&receiver->party.nce, event->path.labels,
			   event->path.len);
	if (flag_differs)
		receiver->tcid = packet->tcid;
	hpr_table_file(monitor, connection);
}

static void disconnect(struct hpr_monitor *monitor,
		       struct hpr_connection *connection, uint64_t time)
{
	if (connection->state == HPR_DISCONNECTING)
		return;
	if (connection->state == HPR_SWITCHING)
		hpr_switch_give_up(monitor, connection, time);
	hpr_table_unfile(monitor, connection);
	connection->state = HPR_DISCONNECTING;
	hpr_table_file(monitor, connection);
}

static void follow_teardown(struct hpr_monitor *monitor,
			    struct hpr_connection *connection,
			    const struct hpr_packet *packet)
{
	if (packet->has_fault) {
		connection->has_fault = true;
		connection->sense = packet->sense;
	}
	if (packet->has_fault || packet->last_message ||
	    packet->client_bits == HPR_DEACTIVATE ||
	    packet->client_bits == HPR_DEACTIVATE_OK)
		disconnect(monitor, connection, monitor->now);
	else if (packet->client_bits == HPR_DEACTIVATE_REJECTED &&
		 connection->state == HPR_DISCONNECTING)
		connection->state = HPR_CONNECTED;
}

/* A bare first request, when the partner has been silent for the timer's span. */
static bool is_liveness_probe(const struct hpr_monitor *monitor,
			      const struct hpr_connection *connection,
			      const struct hpr_packet *packet)
{
	const struct hpr_stream *heard = &connection->ends[HPR_REMOTE].sent;
	const struct hpr_switching *timers = hpr_timers(connection);
	uint64_t span = timers ? timers->alive_seconds * HPR_SECOND : 0;

	/* Less a little, since the node's clock is not ours. */
	return span && packet->wants_status && !packet->data_len &&
	       !packet->has_switching && heard->heard &&
	       !connection->ends[HPR_LOCAL].sent.asking.open &&
	       monitor->now - heard->last_heard >= span - span / 8;
}

static struct hpr_connection *follow(struct hpr_monitor *monitor,
				     const struct hpr_event *event)
{
	struct hpr_connection *connection = hpr_match(monitor, event);
	const struct hpr_packet *packet = event->packet;
	bool counting = monitor->rtp_counting.on, first;
	enum hpr_side from = event->from;
	struct hpr_end *ends;

	if (connection && hpr_is_setup(packet) &&
	    !is_retry(monitor, connection, event)) {
		hpr_table_remove(monitor, connection);
		connection = NULL;
	}
	connection = connection ?: open_connection(monitor, event);
	if (!connection)
		return NULL;
	learn_identity(monitor, connection, event);
	if (packet->has_own_tcid && !connection->ends[from].has_tcid)
		connection = learn_tcid(monitor, connection, event);
	hpr_switch_follow(monitor, connection, event);

	ends = connection->ends;
	first = !ends[from].sent.heard;
	connection->last_seen = monitor->now;
	if (counting && from == HPR_LOCAL &&
	    is_liveness_probe(monitor, connection, packet))
		ends[from].sent.counts.liveness_timeouts++;
	hpr_stream_send(&ends[from].sent, packet, monitor->now, counting);
	if (packet->has_status) {
		ends[from].has_received = true;
		ends[from].received = packet->received;
	}
	/* Before the status is applied, as that concerns the other half. */
	if ((first || packet->has_status) && hpr_is_half(connection))
		connection = hpr_pair(monitor, connection);
	if (packet->has_status)
		hpr_stream_acknowledge(&connection->ends[!from].sent, packet,
				       monitor->now, counting);
	follow_teardown(monitor, connection, packet);
	return connection;
}

static bool answers_call(struct hpr_monitor *monitor,
			 const struct hpr_event *event)
{
	const struct hpr_connection *connection = hpr_match(monitor, event);

	return connection && connection->saw_setup &&
	       connection->caller != event->from;
}

/* Both a setup and its sender's TCID: that may be an answer, or else a call. */
struct hpr_connection *hpr_rtp_follow(struct hpr_monitor *monitor,
				      const struct hpr_event *event)
{
	const struct hpr_packet *packet = event->packet;
	struct hpr_packet call;

	if (!packet->setup || !packet->has_own_tcid ||
	    answers_call(monitor, event))
		return follow(monitor, event);
	call = *packet;
	call.tcid = packet->own_tcid;
	call.has_own_tcid = false;
	return follow(monitor,
		      &(struct hpr_event){ &call, event->from, event->path });
}

static void time_switch(struct hpr_monitor *monitor,
			struct hpr_connection *connection)
{
	const struct hpr_switching *timers = hpr_timers(connection);
	uint64_t allowed = timers && timers->switch_ms ?
				   timers->switch_ms * HPR_MS :
				   SWITCH_TIME;

	if (monitor->now - connection->change.began <= allowed)
		return;
	if (connection->change.heard)
		hpr_switch_give_up(monitor, connection, monitor->now);
	else
		disconnect(monitor, connection,
			   connection->change.began + allowed);
}

static bool has_expired(const struct hpr_monitor *monitor,
			const struct hpr_connection *connection, bool full)
{
	const struct hpr_settings *settings = &monitor->settings;
	uint64_t quiet = monitor->now - connection->last_seen;

	if (connection->state == HPR_DISCONNECTING)
		return full || quiet >= settings->linger_seconds * HPR_SECOND;
	if (quiet >= settings->idle_seconds * HPR_SECOND)
		return true;
	/* What a flood leaves behind has only ever gone one way. */
	return (full || connection->state < HPR_CONNECTED) &&
	       quiet >= CALL_TIME &&
	       !(connection->ends[HPR_LOCAL].sent.heard &&
		 connection->ends[HPR_REMOTE].sent.heard);
}

void hpr_rtp_sweep(struct hpr_monitor *monitor)
{
	struct sorted *all = &monitor->connections;
	bool full = all->count == monitor->settings.connections_max;
	bool any = false;

	for (size_t i = 0; i < all->count; i++) {
		struct hpr_connection *connection = all->items[i];

		if (connection->state == HPR_SWITCHING)
			time_switch(monitor, connection);
		connection->dead = has_expired(monitor, connection, full);
		any |= connection->dead;
	}
	if (any)
		hpr_table_remove_dead(monitor);
}
