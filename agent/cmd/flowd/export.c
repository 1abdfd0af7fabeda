// SPDX-License-Identifier: GPL-2.0
/* One scan of the flows: from what is unacknowledged to what has been sent. */
#include <string.h>

#include "agent/cmd/flowd/flowd.h"
#include "agent/lib/dict.h"

/* Scans in the shortest timeout. */
#define SCANS_PER_TIMEOUT 3

struct scan {
	struct flowd *flowd;
	struct flowd_source *source;
	uint64_t now;
	int64_t epoch;
	bool all, ready, refresh;
};

static uint64_t max_u64(uint64_t a, uint64_t b)
{
	return a > b ? a : b;
}

uint64_t flowd_period(const struct flowd_config *config)
{
	uint32_t seconds = config->active_timeout;

	if (config->idle_timeout < seconds)
		seconds = config->idle_timeout;
	if (config->template_interval < seconds)
		seconds = config->template_interval;
	if (config->reader_timeout && config->reader_timeout < seconds)
		seconds = config->reader_timeout;
	return seconds * LER_NS_PER_SECOND / SCANS_PER_TIMEOUT;
}

static int take_message(const void *message, size_t len, void *data)
{
	struct flowd *flowd = data;

	return delivery_add_message(&flowd->delivery,
				    flowd->sending - flowd->source,
				    flowd->sending->reader, message, len);
}

static int flush(struct flowd *flowd)
{
	return stream_flush(flowd->sending->stream) ?:
		       delivery_flush(&flowd->delivery);
}

static bool refresh_is_due(const struct scan *scan)
{
	const struct flowd_config *config = &scan->flowd->config;
	uint64_t last = scan->source->refreshed;

	return !last || last + config->template_interval * LER_NS_PER_SECOND <
				scan->now + flowd_period(config);
}

/*
 * A UDP collector that has restarted has no templates, and one that is down
 * says so only after a datagram has gone. So templates lead each scan's records.
 */
static int get_ready(struct scan *scan)
{
	struct flowd_source *source = scan->source;
	struct flowd *flowd = scan->flowd;
	int ret;

	scan->ready = true;
	if (scan->refresh) {
		source->refreshed = scan->now;
		stream_forget_names(source->stream);
	}
	if (flowd->delivery.collector.tcp)
		return 0;
	ret = stream_announce(source->stream, scan->refresh);
	/* A session's first scan has had the probes before it. */
	if (ret || !source->scanned)
		return ret;
	return flush(flowd) ?: delivery_pause(&flowd->delivery);
}

static struct flowd_backlog *backlog_of(struct flowd *flowd, uint32_t index)
{
	size_t known = flowd->backlog_count;

	if (index >= known) {
		if (!ler_array_reserve(&flowd->backlog, &flowd->backlog_room,
				       index + 1, sizeof(*flowd->backlog)))
			return NULL;
		flowd->backlog_count = index + 1;
		memset(flowd->backlog + known, 0,
		       (index + 1 - known) * sizeof(*flowd->backlog));
	}
	return &flowd->backlog[index];
}

/*
 * The meter keeps no time for the first packet after an export. It came after
 * the last scan that found nothing new, which is the nearest that is known.
 */
static void date_backlog(const struct scan *scan, struct flowd_backlog *backlog,
			 const struct ler_flow_row *flow)
{
	uint64_t sent = backlog->sent.to_packets + backlog->sent.from_packets;

	if (!sent)
		backlog->since = flow->total.first_time;
	else if (backlog->sent_packets != sent ||
		 backlog->since < flow->total.first_time)
		backlog->since =
			max_u64(backlog->sent.last_time, scan->source->scanned);
	backlog->sent_packets = sent;
}

/* 0 if the flow can wait for the next scan. */
static enum record_reason reason_to_export(const struct scan *scan,
					   const struct ler_flow_row *flow,
					   uint64_t since)
{
	const struct flowd_config *config = &scan->flowd->config;

	if (flow->idle ||
	    flow->total.last_time + config->idle_timeout * LER_NS_PER_SECOND <=
		    scan->now)
		return RECORD_IDLE;
	if (since + config->active_timeout * LER_NS_PER_SECOND <
	    scan->now + flowd_period(config))
		return RECORD_ACTIVE;
	return scan->all ? RECORD_FORCED : 0;
}

static int put(struct scan *scan, struct record_delta *delta,
	       enum record_way way, const struct ler_flow_counts *known)
{
	int ret;

	delta->way = way;
	ret = stream_put(scan->source->stream, delta);
	if (ret)
		return ret;
	delivery_add_ack(&scan->flowd->delivery, delta->flow->index, known);
	scan->flowd->backlog[delta->flow->index].sent = *known;
	return 0;
}

/* RFC 5103, section 4: without a key of one end, there is no reverse direction. */
static bool has_directional_key(const struct ler_flow_row *flow)
{
	for (unsigned int i = 0; i < flow->key_count; i++)
		switch (flow->keys[i].attribute) {
		case LER_RTFM_SOURCE_PEER_ADDRESS:
		case LER_RTFM_DEST_PEER_ADDRESS:
			/* These are not exported. */
			if (flow->peer_type == LER_PEER_TYPE_IEEE802)
				break;
			return true;
		case LER_RTFM_SOURCE_TRANS_ADDRESS:
		case LER_RTFM_DEST_TRANS_ADDRESS:
		case LER_RTFM_SOURCE_ADJACENT_ADDRESS:
		case LER_RTFM_DEST_ADJACENT_ADDRESS:
			return true;
		default:
			break;
		}
	return false;
}

/* Each direction is acknowledged by itself, as a message may end between them. */
static int put_flow(struct scan *scan, struct record_delta *delta,
		    const struct ler_flow_counts *sent)
{
	const struct ler_flow_row *flow = delta->flow;
	struct ler_flow_counts half = flow->total;
	int ret = 0;

	if (scan->flowd->config.biflow && has_directional_key(flow))
		return put(scan, delta, RECORD_BIFLOW, &flow->total);
	if (!delta->packets[1] && !delta->octets[1])
		return put(scan, delta, RECORD_FORWARD, &flow->total);
	half.from_packets = sent->from_packets;
	half.from_octets = sent->from_octets;
	half.last_time = max_u64(sent->last_time, flow->total.first_time);
	if (delta->packets[0] || delta->octets[0])
		ret = put(scan, delta, RECORD_FORWARD, &half);
	return ret ?: put(scan, delta, RECORD_REVERSE, &flow->total);
}

static uint64_t ms_of(const struct scan *scan, uint64_t time)
{
	return (time + scan->epoch) / LER_NS_PER_MS;
}

/* How much of it an earlier reader exported, nothing remembers. */
static int pass_over(struct scan *scan, const struct ler_flow_row *flow)
{
	struct flowd *flowd = scan->flowd;
	struct report_losses *unsent = &flowd->delivery.journal.file->unsent;
	const struct ler_flow_counts *total = &flow->total;
	struct journal_ack ack = { flow->index, *total };
	int ret = flowd_acknowledge(scan->source->reader, &ack, 1, flowd);

	if (ret)
		return ret;
	flowd->backlog[flow->index].sent = *total;
	unsent->last_ms = ms_of(scan, scan->now);
	if (!unsent->flows++)
		unsent->first_ms = unsent->last_ms;
	unsent->packets += total->to_packets + total->from_packets;
	unsent->octets += total->to_octets + total->from_octets;
	return 0;
}

static struct record_delta delta_of(const struct ler_flow_row *flow,
				    const struct ler_flow_counts *sent)
{
	const struct ler_flow_counts *total = &flow->total;

	return (struct record_delta){
		.flow = flow,
		.packets = { total->to_packets - sent->to_packets,
			     total->from_packets - sent->from_packets },
		.octets = { total->to_octets - sent->to_octets,
			    total->from_octets - sent->from_octets },
	};
}

static int consider(const struct ler_flow_row *flow, void *data)
{
	const struct ler_flow_counts *total = &flow->total;
	struct scan *scan = data;
	struct flowd *flowd = scan->flowd;
	struct flowd_backlog *backlog = backlog_of(flowd, flow->index);
	const uint64_t *forgotten =
		flowd->delivery.journal.file->head.forgotten;
	struct record_delta delta;
	int ret;

	if (!backlog)
		return ler_no_memory(&flowd->err);
	if (!flow->acked.first_time &&
	    total->first_time < forgotten[(uint8_t)flow->ruleset])
		return pass_over(scan, flow);

	if (backlog->sent.first_time != total->first_time)
		backlog->sent = flow->acked;
	else if (!memcmp(&backlog->sent, total, sizeof(*total)))
		return 0;
	date_backlog(scan, backlog, flow);
	delta = delta_of(flow, &backlog->sent);
	delta.reason = reason_to_export(scan, flow, backlog->since);
	if (!delta.reason)
		return 0;

	delta.start_ms = ms_of(scan, backlog->since);
	delta.end_ms = ms_of(scan, total->last_time);
	if (delta.start_ms > delta.end_ms)
		delta.start_ms = delta.end_ms;
	ret = scan->ready ? 0 : get_ready(scan);
	return ret ?: put_flow(scan, &delta, &backlog->sent);
}

void flowd_forget_session(struct flowd *flowd)
{
	for (uint32_t id = 1; id <= LER_RULESET_ID_MAX; id++) {
		struct flowd_source *source = &flowd->source[id];

		stream_free(source->stream);
		*source = (struct flowd_source){ source->reader };
	}
	free(flowd->backlog);
	flowd->backlog = NULL;
	flowd->backlog_count = flowd->backlog_room = 0;
}

/* Makes the stream of rule set @id the one that is being sent. */
static int turn_to(struct flowd *flowd, uint32_t id)
{
	struct stream_config config = {
		.domain = flowd->config.domain + id,
		.enterprise = flowd->config.enterprise,
		.netflow9 = flowd->delivery.collector.netflow9,
		.message_size = flowd->delivery.collector.message_size,
		.send = take_message,
		.data = flowd,
		.err = &flowd->err,
	};

	if (flowd->session != flowd->delivery.session)
		flowd_forget_session(flowd);
	flowd->session = flowd->delivery.session;
	flowd->sending = &flowd->source[id];
	if (!flowd->sending->stream)
		flowd->sending->stream = stream_new(&config);
	return flowd->sending->stream ? 0 : -ENOMEM;
}

/* Losses are told when they grow, with the templates, and in a last scan. */
static int report(struct scan *scan)
{
	const struct journal_file *file = scan->flowd->delivery.journal.file;
	uint64_t lost = file->unmetered.packets + file->unsent.packets;
	struct flowd_source *source = scan->source;

	if (lost == source->reported && !scan->refresh && !scan->all)
		return 0;
	source->reported = lost;
	return (scan->ready ? 0 : get_ready(scan)) ?:
		       stream_report(source->stream, &file->unmetered,
				     &file->unsent);
}

static int export_ruleset(struct flowd *flowd, uint32_t id, uint64_t now,
			  bool all)
{
	struct flowd_source *source = &flowd->source[id];
	struct scan scan = { flowd, source, now, ler_epoch_offset(), all };
	struct ler_flow_dump dump = { id, .reader = source->reader,
				      .flow = consider, .data = &scan };
	struct ler_reader_row reader = { source->reader };
	int ret;

	ret = turn_to(flowd, id);
	if (ret)
		return ret;
	scan.refresh = refresh_is_due(&scan);
	ret = ler_flow_dump(flowd->dumper, &dump, &flowd->err);
	ret = ret ?: report(&scan);
	ret = ret ?: flush(flowd);
	if (ret)
		return ret;
	source->scanned = now;
	if (!scan.ready)
		return 0;
	return ler_reader_collect(flowd->client, &reader, true, &flowd->err);
}

/* A stream that has failed cannot go on, and neither can its session. */
static int conclude(struct flowd *flowd, int ret)
{
	if (ret && ret != DELIVERY_FAILED)
		delivery_abandon(&flowd->delivery, &flowd->err);
	return ret;
}

int flowd_export(struct flowd *flowd, bool all)
{
	uint64_t now = ler_now();
	int ret = 0;

	for (uint32_t id = 1; !ret && id <= LER_RULESET_ID_MAX; id++)
		if (flowd->source[id].reader)
			ret = export_ruleset(flowd, id, now, all);
	return conclude(flowd, ret) == DELIVERY_FAILED ? 0 : ret;
}

int flowd_probe(void *data)
{
	struct flowd *flowd = data;

	return conclude(flowd,
			turn_to(flowd, flowd_first_ruleset(flowd) ?: 1)	      ?:
				stream_send_templates(flowd->sending->stream) ?:
				flush(flowd));
}
