// SPDX-License-Identifier: GPL-2.0
/* Stores connections and path switches. All orders have their room in advance. */
#include <stdlib.h>
#include <string.h>

#include "agent/monitor/hpr/monitor.h"
#include "agent/snmp/mib.h"

#define ORDERS 4
#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

int hpr_ip_compare(const struct ler_ip *a, const struct ler_ip *b)
{
	return COMPARE(a->len, b->len) ?: memcmp(a->octets, b->octets, a->len);
}

bool hpr_path_ends_with(const struct hpr_path *path, const uint8_t *labels,
			size_t len)
{
	return len <= path->len &&
	       !memcmp(path->labels + path->len - len, labels, len);
}

bool hpr_path_equal(const struct hpr_path *a, const struct hpr_path *b)
{
	return !hpr_ip_compare(&a->peer, &b->peer) && a->len == b->len &&
	       hpr_path_ends_with(a, b->labels, b->len);
}

static int compare_ages(const void *left, const void *right)
{
	const struct hpr_connection *a = left, *b = right;

	return COMPARE(a->serial, b->serial);
}

static int compare_tcids(const struct hpr_connection *a,
			 const struct hpr_connection *b, enum hpr_side side)
{
	int order = COMPARE(a->ends[side].tcid & ~HPR_TCID_FLAG,
			    b->ends[side].tcid & ~HPR_TCID_FLAG);

	order = order ?: hpr_ip_compare(&a->peer, &b->peer);
	return order ?: compare_ages(a, b);
}

static int compare_local_tcids(const void *a, const void *b)
{
	return compare_tcids(a, b, HPR_LOCAL);
}

static int compare_remote_tcids(const void *a, const void *b)
{
	return compare_tcids(a, b, HPR_REMOTE);
}

static int compare_indexes(const void *left, const void *right)
{
	const struct hpr_end *a = ((const struct hpr_connection *)left)->ends;
	const struct hpr_end *b = ((const struct hpr_connection *)right)->ends;
	int order = hpr_id_compare(&a->party.nce, &b->party.nce);

	order = order ?: COMPARE(a->tcid, b->tcid);
	return order ?: compare_ages(left, right);
}

static int compare_halves(const void *left, const void *right)
{
	const struct hpr_connection *a = left, *b = right;
	int order = hpr_ip_compare(&a->peer, &b->peer);

	order = order ?: COMPARE(a->priority, b->priority);
	return order ?: compare_ages(a, b);
}

static int compare_switches(const void *left, const void *right)
{
	const struct hpr_switch *a = left, *b = right;
	int order = hpr_id_compare(&a->nce, &b->nce);

	order = order ?: COMPARE(a->tcid, b->tcid);
	return order ?: COMPARE(a->index, b->index);
}

static struct sorted *order_of(struct hpr_monitor *monitor, int i)
{
	struct sorted *orders[ORDERS] = { &monitor->by_tcid[HPR_LOCAL],
					  &monitor->by_tcid[HPR_REMOTE],
					  &monitor->by_index,
					  &monitor->halves };

	return orders[i];
}

/* A call that has had no answer will learn the other TCID from that. */
bool hpr_is_half(const struct hpr_connection *connection)
{
	return connection->state >= HPR_CONNECTED &&
	       connection->ends[HPR_LOCAL].has_tcid !=
		       connection->ends[HPR_REMOTE].has_tcid;
}

static bool belongs(const struct hpr_connection *connection, int i)
{
	const struct hpr_end *local = &connection->ends[HPR_LOCAL];
	const bool in_order[ORDERS] = {
		local->has_tcid,
		connection->ends[HPR_REMOTE].has_tcid,
		local->has_tcid && local->party.nce.len,
		hpr_is_half(connection),
	};

	return in_order[i];
}

bool hpr_table_init(struct hpr_monitor *monitor)
{
	const struct hpr_settings *settings = &monitor->settings;

	monitor->connections.compare = compare_ages;
	monitor->by_tcid[HPR_LOCAL].compare = compare_local_tcids;
	monitor->by_tcid[HPR_REMOTE].compare = compare_remote_tcids;
	monitor->by_index.compare = compare_indexes;
	monitor->halves.compare = compare_halves;
	monitor->history.compare = compare_switches;
	for (int i = 0; i < ORDERS; i++)
		if (!sorted_reserve(order_of(monitor, i),
				    settings->connections_max))
			return false;
	monitor->switches =
		calloc(settings->history_max, sizeof(*monitor->switches));
	return monitor->switches &&
	       sorted_reserve(&monitor->history, settings->history_max) &&
	       sorted_reserve(&monitor->connections, settings->connections_max);
}

void hpr_table_free(struct hpr_monitor *monitor)
{
	for (int i = 0; i < ORDERS; i++)
		sorted_clear(order_of(monitor, i), NULL);
	sorted_clear(&monitor->connections, free);
	sorted_clear(&monitor->history, NULL);
	free(monitor->switches);
}

/* It is not filed yet. */
struct hpr_connection *hpr_table_add(struct hpr_monitor *monitor,
				     const struct hpr_event *event)
{
	struct hpr_connection *connection = NULL;

	if (monitor->connections.count < monitor->settings.connections_max)
		connection = calloc(1, sizeof(*connection));
	if (!connection) {
		monitor->stats[HPR_STAT_OVER_LIMIT]++;
		return NULL;
	}
	connection->serial = ++monitor->serial;
	connection->peer = event->path.peer;
	connection->priority = event->packet->priority;
	connection->first_seen = monitor->now;
	connection->stamp = ler_now();
	sorted_insert(&monitor->connections, connection);
	return connection;
}

void hpr_table_file(struct hpr_monitor *monitor,
		    struct hpr_connection *connection)
{
	for (int i = 0; i < ORDERS; i++)
		if (belongs(connection, i))
			sorted_insert(order_of(monitor, i), connection);
}

void hpr_table_unfile(struct hpr_monitor *monitor,
		      struct hpr_connection *connection)
{
	for (int i = 0; i < ORDERS; i++)
		sorted_remove(order_of(monitor, i), connection);
}

void hpr_table_remove(struct hpr_monitor *monitor,
		      struct hpr_connection *connection)
{
	hpr_table_unfile(monitor, connection);
	sorted_remove(&monitor->connections, connection);
	free(connection);
}

static void drop_dead(struct sorted *set, bool release)
{
	size_t kept = 0;

	for (size_t i = 0; i < set->count; i++) {
		struct hpr_connection *connection = set->items[i];

		if (!connection->dead)
			set->items[kept++] = connection;
		else if (release)
			free(connection);
	}
	set->count = kept;
}

/* In one pass, since a whole flood expires at once. */
void hpr_table_remove_dead(struct hpr_monitor *monitor)
{
	for (int i = 0; i < ORDERS; i++)
		drop_dead(order_of(monitor, i), false);
	drop_dead(&monitor->connections, true);
}

void hpr_table_record(struct hpr_monitor *monitor,
		      const struct hpr_switch *record)
{
	struct hpr_switch *slot =
		&monitor->switches[monitor->switch_count %
				   monitor->settings.history_max];

	if (slot->index)
		sorted_remove(&monitor->history, slot);
	*slot = *record;
	slot->index = monitor->switch_count++ % UINT32_MAX + 1;
	sorted_insert(&monitor->history, slot);
}
