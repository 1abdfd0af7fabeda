// SPDX-License-Identifier: GPL-2.0
/*
 * The input is a series of datagrams, each behind two octets: its direction, peer
 * and delay, and its length. Whatever they say, the tables stay in order.
 */
#include <assert.h>
#include <netinet/in.h>
#include <pcap/dlt.h>
#include <string.h>

#include "agent/monitor/hpr/monitor.h"
#include "agent/lib/octets.h"

#define HEADERS 28 /* IPv4 and UDP */
#define NODE 0xc0000201
#define PEERS 0xc6336400

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check_order(const struct sorted *set, size_t count)
{
	assert(set->count == count);
	for (size_t i = 1; i < count; i++)
		assert(set->compare(set->items[i - 1], set->items[i]) < 0);
}

static void check_tables(const struct hpr_monitor *monitor)
{
	size_t tcids[HPR_SIDES] = {}, rows = 0, halves = 0;
	const struct sorted *all = &monitor->connections;
	uint64_t kept = monitor->settings.history_max;

	assert(all->count <= monitor->settings.connections_max);
	for (size_t i = 0; i < all->count; i++) {
		const struct hpr_connection *connection = all->items[i];
		const struct hpr_end *ends = connection->ends;

		for (int side = 0; side < HPR_SIDES; side++)
			tcids[side] += ends[side].has_tcid;
		rows += ends->has_tcid && ends->party.nce.len;
		halves += hpr_is_half(connection);
	}
	for (int side = 0; side < HPR_SIDES; side++)
		check_order(&monitor->by_tcid[side], tcids[side]);
	check_order(&monitor->by_index, rows);
	check_order(&monitor->halves, halves);
	check_order(&monitor->history, monitor->switch_count < kept ?
					       monitor->switch_count :
					       kept);
	assert(monitor->setups <= monitor->stats[HPR_STAT_PACKETS]);
	assert(monitor->stats[HPR_STAT_UNKNOWN_LABEL] <=
	       monitor->stats[HPR_STAT_PACKETS]);
}

static void feed(struct hpr_monitor *monitor, uint8_t how, const uint8_t *data,
		 size_t len)
{
	uint8_t packet[HEADERS + UINT8_MAX] = { 0x45, [9] = IPPROTO_UDP };
	bool sent = how & 1;

	put16(packet + 2, HEADERS + len);
	put32(packet + (sent ? 12 : 16), NODE);
	put32(packet + (sent ? 16 : 12), PEERS + (how >> 1 & 3));
	put16(packet + 22, HPR_PORT_FIRST);
	put16(packet + 24, 8 + len);
	memcpy(packet + HEADERS, data, len);
	hpr_monitor_frame(monitor, DLT_RAW, packet, HEADERS + len,
			  monitor->now + (HPR_MS << (how >> 3) * 2 / 3));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct hpr_settings settings = HPR_SETTINGS_DEFAULT;
	struct ler_printer out = { .json = size & 1 };
	struct hpr_monitor *monitor;
	static FILE *sink;

	settings.node.len = 4;
	put32(settings.node.octets, NODE);
	settings.connections_max = 6;
	settings.history_max = 2;
	settings.label_len = size % 3;
	monitor = hpr_monitor_new(&settings);
	assert(monitor);
	for (size_t at = 0; at + 2 <= size && data[at + 1] <= size - at - 2;
	     at += 2 + data[at + 1]) {
		feed(monitor, data[at], data + at + 2, data[at + 1]);
		check_tables(monitor);
	}
	hpr_monitor_finish(monitor);
	check_tables(monitor);

	out.file = sink = sink ?: fopen("/dev/null", "we");
	hpr_show(monitor, &out, &(struct ler_words){});
	assert(!out.depth);
	hpr_monitor_free(monitor);
	return 0;
}
