// SPDX-License-Identifier: GPL-2.0
/*
 * The node's links, ANR labels and NCEs. A packet that ends here arrives with
 * one label, its NCE. One that passes through has the label of a TG first, and
 * leaves again without it.
 */
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "agent/monitor/hpr/monitor.h"
#include "agent/snmp/mib.h"

#define CONFIGURED UINT64_MAX
#define FORWARDING_WINDOW (5 * HPR_SECOND)

static int compare_ids(const void *a, const void *b)
{
	return hpr_id_compare(&((const struct hpr_row *)a)->id,
			      &((const struct hpr_row *)b)->id);
}

static int compare_peers(const void *a, const void *b)
{
	return hpr_ip_compare(&((const struct hpr_row *)a)->peer,
			      &((const struct hpr_row *)b)->peer);
}

void hpr_node_init(struct hpr_monitor *monitor)
{
	monitor->links.compare = compare_peers;
	monitor->labels.compare = compare_ids;
	monitor->nces.compare = compare_ids;
}

/* Finds the row or adds it, zeroed. NULL at the limit. */
static void *obtain(struct hpr_monitor *monitor, struct sorted *set,
		    const struct hpr_row *key, size_t size)
{
	struct hpr_row *row = sorted_find(set, key);

	if (!row) {
		if (set->count < HPR_NODE_ROWS_MAX && sorted_reserve(set, 1))
			row = calloc(1, size);
		if (!row) {
			monitor->stats[HPR_STAT_ROWS_REFUSED]++;
			return NULL;
		}
		*row = *key;
		sorted_insert(set, row);
	}
	if (row->seen != CONFIGURED)
		row->seen = monitor->now;
	return row;
}

/* Only a full table forgets, since a quiet link may well be up. */
static void make_room(struct hpr_monitor *monitor, struct sorted *set)
{
	uint64_t idle = monitor->settings.idle_seconds * HPR_SECOND;
	size_t kept = 0;

	if (set->count < HPR_NODE_ROWS_MAX)
		return;
	for (size_t i = 0; i < set->count; i++) {
		struct hpr_row *row = set->items[i];

		if (row->seen == CONFIGURED || monitor->now - row->seen < idle)
			set->items[kept++] = row;
		else
			free(row);
	}
	set->count = kept;
}

void hpr_node_sweep(struct hpr_monitor *monitor)
{
	make_room(monitor, &monitor->links);
	make_room(monitor, &monitor->labels);
	make_room(monitor, &monitor->nces);
}

void hpr_node_link(struct hpr_monitor *monitor, enum hpr_side from,
		   const struct ler_ip *peer, const struct hpr_packet *packet)
{
	const char *name = packet->sender.name;
	struct hpr_link *link;

	if (from == HPR_LOCAL && *name && !*monitor->settings.name)
		memcpy(monitor->name, name, HPR_NAME_SIZE);
	link = obtain(monitor, &monitor->links,
		      &(struct hpr_row){ .peer = *peer }, sizeof(*link));
	if (!link)
		return;
	if (from == HPR_REMOTE && *name)
		memcpy(link->tg.name, name, HPR_NAME_SIZE);
	if (packet->tg)
		link->tg.number = packet->tg;

	if (from == HPR_REMOTE)
		link->testing = false;
	if (from == HPR_REMOTE && packet->kind == HPR_TEST_REPLY)
		link->failed = 0;
	if (packet->kind == HPR_LINK_DOWN ||
	    (packet->kind == HPR_TEST && link->testing))
		link->failed = monitor->now;
	if (packet->kind == HPR_TEST && from == HPR_LOCAL)
		link->testing = true;
}

struct hpr_tg hpr_label_tg(const struct hpr_monitor *monitor,
			   const struct hpr_label *label)
{
	struct hpr_row key = { .peer = label->next_hop };
	const struct hpr_link *link = sorted_find(&monitor->links, &key);

	return link && !*label->tg.name ? link->tg : label->tg;
}

static struct hpr_label *obtain_label(struct hpr_monitor *monitor,
				      const uint8_t *octets, size_t len)
{
	struct hpr_label *label = NULL;
	struct hpr_row key = {};

	if (hpr_id_set(&key.id, octets, len))
		label = obtain(monitor, &monitor->labels, &key, sizeof(*label));
	if (label && !label->stamp) {
		label->stamp = ler_now();
		monitor->labels_found++;
	}
	return label;
}

bool hpr_node_configure(struct hpr_monitor *monitor, const struct hpr_id *id,
			const struct hpr_tg *tg)
{
	struct hpr_label *label = obtain_label(monitor, id->octets, id->len);

	if (!label)
		return false;
	label->row.seen = CONFIGURED;
	label->tg = *tg;
	label->type = *tg->name ? HPR_LABEL_TG : HPR_LABEL_UNUSED;
	return true;
}

/* The longest known label that these begin with, or one of the usual length. */
static struct hpr_label *first_label(struct hpr_monitor *monitor,
				     const uint8_t *labels, size_t len)
{
	size_t usual = monitor->settings.label_len;
	struct hpr_row key = {};

	for (size_t n = len < HPR_ID_MAX ? len : HPR_ID_MAX; n; n--) {
		hpr_id_set(&key.id, labels, n);
		if (sorted_find(&monitor->labels, &key))
			return obtain_label(monitor, labels, n);
	}
	return obtain_label(monitor, labels, len < usual ? len : usual);
}

static void count(struct hpr_monitor *monitor, struct hpr_label *label,
		  size_t labels_len)
{
	if (!*label->tg.name)
		label->type = labels_len > label->row.id.len ? HPR_LABEL_TG :
							       HPR_LABEL_NCE;
	label->packets += monitor->anr_counting.on;
}

static bool is_another_node(const struct hpr_monitor *monitor, const char *name)
{
	return *monitor->name && *name && strcmp(name, monitor->name) != 0;
}

static bool is_only(const struct hpr_path *path, const struct hpr_id *id)
{
	return id->len && path->len == id->len &&
	       hpr_path_ends_with(path, id->octets, id->len);
}

/* Once the node has spoken on a connection, it is certain to end here. */
static void note_nce(struct hpr_monitor *monitor,
		     const struct hpr_connection *connection)
{
	const struct hpr_party *party = &connection->ends[HPR_LOCAL].party;
	struct hpr_nce *nce;

	if (!party->nce.len)
		return;
	nce = obtain(monitor, &monitor->nces,
		     &(struct hpr_row){ .id = party->nce }, sizeof(*nce));
	if (!nce)
		return;
	if (!strcmp(connection->topic, "CPSVCMG"))
		nce->types |= HPR_NCE_CONTROL_POINT;
	else if (!strcmp(connection->topic, "RSETUP"))
		nce->types |= HPR_NCE_ROUTE_SETUP;
	/* A connection from before the NCE's restart has the old instance. */
	if (party->has_instance && connection->serial >= nce->told_by) {
		nce->told_by = connection->serial;
		memcpy(nce->instance, party->instance, sizeof(nce->instance));
	}
}

static struct hpr_arrival *arrival_of(struct hpr_monitor *monitor,
				      const struct hpr_packet *packet)
{
	return &monitor->arrivals[crc32(0, packet->thdr, HPR_THDR_LEN) %
				  HPR_RECENT];
}

/* Follows the connection of a packet that arrived, unless it is to go on. */
static struct hpr_connection *take_in(struct hpr_monitor *monitor,
				      const struct hpr_event *event,
				      const struct hpr_label *label)
{
	const struct hpr_packet *packet = event->packet;
	size_t last_max = label ? label->row.id.len : HPR_ID_MAX;
	bool goes_on = packet->labels_len > last_max;
	bool transit;

	if (goes_on && label && (label->next_hop.len || *label->tg.name))
		transit = true;
	else if (*packet->target.name && *monitor->name)
		transit = is_another_node(monitor, packet->target.name) &&
			  !is_only(&event->path, &packet->target.nce);
	else
		transit = goes_on && !hpr_match(monitor, event);
	if (!transit)
		return hpr_rtp_follow(monitor, event);
	monitor->stats[HPR_STAT_TRANSIT]++;
	return NULL;
}

void hpr_node_receive(struct hpr_monitor *monitor,
		      const struct hpr_event *event)
{
	const struct hpr_packet *packet = event->packet;
	struct hpr_arrival *arrival = arrival_of(monitor, packet);
	size_t len = packet->labels_len;
	struct hpr_label *label = first_label(monitor, packet->labels, len);
	struct hpr_connection *connection = take_in(monitor, event, label);
	const struct hpr_end *local = connection ? connection->ends : NULL;

	if (local &&
	    (local->sent.heard || is_only(&event->path, &packet->target.nce))) {
		note_nce(monitor, connection);
		if (!label && is_only(&event->path, &local->party.nce))
			label = obtain_label(monitor, packet->labels, len);
	}
	if (label)
		count(monitor, label, len);
	else if (len)
		monitor->stats[HPR_STAT_UNKNOWN_LABEL]++;

	*arrival = (struct hpr_arrival){
		.path = event->path,
		.time = len <= HPR_PATH_MAX ? monitor->now : 0,
		.connection = connection ? connection->serial : 0,
		.counted = label,
	};
	memcpy(arrival->thdr, packet->thdr, HPR_THDR_LEN);
}

/* The packet was taken for the node's own, but has left again. */
static void disown(struct hpr_monitor *monitor, uint64_t serial)
{
	struct hpr_connection key = { .serial = serial };
	struct hpr_connection *connection =
		sorted_find(&monitor->connections, &key);

	monitor->stats[HPR_STAT_TRANSIT]++;
	if (!connection || connection->ends[HPR_LOCAL].sent.heard)
		return;
	monitor->setups -= connection->saw_setup;
	hpr_table_remove(monitor, connection);
}

/* If it is a packet that arrived, the label that it lost leads to this peer. */
static bool is_forwarded(struct hpr_monitor *monitor,
			 const struct hpr_event *event)
{
	struct hpr_arrival *arrival = arrival_of(monitor, event->packet);
	const struct hpr_path *in = &arrival->path, *out = &event->path;
	struct hpr_label *label;

	if (!arrival->time ||
	    monitor->now - arrival->time > FORWARDING_WINDOW ||
	    memcmp(arrival->thdr, event->packet->thdr, HPR_THDR_LEN) != 0 ||
	    in->len <= out->len ||
	    !hpr_path_ends_with(in, out->labels, out->len))
		return false;

	label = arrival->counted ?
			first_label(monitor, in->labels, in->len) :
			obtain_label(monitor, in->labels, in->len - out->len);
	if (label) {
		label->next_hop = out->peer;
		if (!arrival->counted) {
			count(monitor, label, in->len);
			monitor->stats[HPR_STAT_UNKNOWN_LABEL]--;
			arrival->counted = true;
		}
	}
	if (arrival->connection)
		disown(monitor, arrival->connection);
	arrival->connection = 0;
	return true;
}

void hpr_node_send(struct hpr_monitor *monitor, const struct hpr_event *event)
{
	struct hpr_connection *connection;

	if (is_forwarded(monitor, event) ||
	    is_another_node(monitor, event->packet->sender.name)) {
		monitor->stats[HPR_STAT_TRANSIT]++;
		return;
	}
	connection = hpr_rtp_follow(monitor, event);
	if (connection)
		note_nce(monitor, connection);
}
