// SPDX-License-Identifier: GPL-2.0
#include "agent/monitor/hpr/monitor.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <zlib.h>

#include "agent/snmp/mib.h"

#define COPY_WINDOW HPR_SECOND
#define DIGESTED_MAX 128 /* octets: the headers, even in a first fragment */
#define LONE_AGE (2 * HPR_SECOND)

uint64_t hpr_epoch_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_REALTIME, &now);
	return now.tv_sec * HPR_SECOND + now.tv_nsec;
}

uint64_t hpr_monitor_now(const struct hpr_monitor *monitor)
{
	uint64_t now = monitor->live ? ler_now() : 0;

	return now > monitor->now ? now : monitor->now;
}

struct hpr_monitor *hpr_monitor_new(const struct hpr_settings *settings)
{
	struct hpr_monitor *monitor = calloc(1, sizeof(*monitor));

	if (!monitor)
		return NULL;
	monitor->settings = *settings;
	memcpy(monitor->name, settings->name, sizeof(monitor->name));
	monitor->now = 1; /* so that 0 can mean never */
	monitor->anr_counting.on = true;
	monitor->anr_counting.changed = hpr_epoch_now();
	monitor->rtp_counting = monitor->anr_counting;
	hpr_node_init(monitor);
	if (hpr_table_init(monitor))
		return monitor;
	hpr_monitor_free(monitor);
	return NULL;
}

void hpr_monitor_free(struct hpr_monitor *monitor)
{
	if (!monitor)
		return;
	sorted_clear(&monitor->links, free);
	sorted_clear(&monitor->labels, free);
	sorted_clear(&monitor->nces, free);
	hpr_table_free(monitor);
	free(monitor);
}

static void sweep(struct hpr_monitor *monitor, uint64_t lone_age)
{
	monitor->swept = monitor->now;
	hpr_pair_lone(monitor, lone_age);
	hpr_rtp_sweep(monitor);
	hpr_node_sweep(monitor);
}

void hpr_monitor_advance(struct hpr_monitor *monitor, uint64_t time)
{
	if (time > monitor->now)
		monitor->now = time;
	if (monitor->now - monitor->swept >= HPR_SECOND)
		sweep(monitor, LONE_AGE);
}

void hpr_monitor_finish(struct hpr_monitor *monitor)
{
	sweep(monitor, 0);
	/* A connection that was seen for less than a second has a rate too. */
	for (size_t i = 0; i < monitor->connections.count; i++) {
		struct hpr_connection *connection =
			monitor->connections.items[i];
		struct hpr_rate *rate = &connection->ends[HPR_LOCAL].sent.rate;

		hpr_rate_advance(rate, monitor->now);
		if (!rate->known)
			hpr_rate_advance(rate, rate->start + HPR_SECOND);
	}
}

/*
 * A router shows each packet twice, arriving and leaving. A retransmission may
 * be just as alike, but passes the same place again.
 */
static bool is_copy(struct hpr_monitor *monitor,
		    const struct hpr_datagram *datagram)
{
	uint32_t digest =
		crc32(datagram->ip_id, datagram->src.octets, datagram->src.len);
	struct hpr_sighting *last;

	digest = crc32(digest, datagram->dst.octets, datagram->dst.len);
	digest = crc32(digest, datagram->payload,
		       datagram->len < DIGESTED_MAX ? datagram->len :
						      DIGESTED_MAX);
	last = &monitor->sightings[digest % HPR_RECENT];
	if (last->time && last->digest == digest &&
	    last->point != datagram->point &&
	    monitor->now - last->time < COPY_WINDOW)
		return true;
	*last = (struct hpr_sighting){ digest, datagram->point, monitor->now };
	return false;
}

static void deliver(struct hpr_monitor *monitor, enum hpr_side from,
		    const struct ler_ip *peer, const struct hpr_packet *packet)
{
	struct hpr_event event = { packet, from, { .peer = *peer } };
	size_t len = packet->labels_len;

	if (packet->kind == HPR_LINK_CONTROL)
		return;
	if (packet->kind != HPR_RTP) {
		hpr_node_link(monitor, from, peer, packet);
		return;
	}
	event.path.len = len < HPR_PATH_MAX ? len : HPR_PATH_MAX;
	memcpy(event.path.labels, packet->labels + len - event.path.len,
	       event.path.len);
	if (from == HPR_LOCAL)
		hpr_node_send(monitor, &event);
	else
		hpr_node_receive(monitor, &event);
}

void hpr_monitor_frame(struct hpr_monitor *monitor, int link_type,
		       const uint8_t *frame, size_t len, uint64_t time)
{
	const struct ler_ip *node = &monitor->settings.node;
	struct hpr_datagram datagram;
	struct hpr_packet packet;
	enum hpr_verdict verdict;
	bool sent;

	hpr_monitor_advance(monitor, time);
	verdict = hpr_parse_frame(link_type, frame, len, &datagram);
	sent = !hpr_ip_compare(&datagram.src, node);
	/* One that ends before its addresses may have been the node's. */
	if (verdict == HPR_FOREIGN ||
	    (datagram.src.len && !sent && hpr_ip_compare(&datagram.dst, node)))
		return;
	if (!verdict && is_copy(monitor, &datagram)) {
		monitor->stats[HPR_STAT_COPIES]++;
		return;
	}
	verdict = verdict ?: hpr_parse(&datagram, &packet);
	if (verdict) {
		monitor->stats[verdict == HPR_TRUNCATED ? HPR_STAT_TRUNCATED :
							  HPR_STAT_MALFORMED]++;
		return;
	}
	monitor->stats[HPR_STAT_PACKETS]++;
	deliver(monitor, sent ? HPR_LOCAL : HPR_REMOTE,
		sent ? &datagram.dst : &datagram.src, &packet);
}
