// SPDX-License-Identifier: GPL-2.0
/* One scan of the flows: from what is unacknowledged to what has been sent. */
#include <string.h>

#include "agent/cmd/flowd/flowd.h"
#include "agent/lib/dict.h"

/* Scans in the shortest timeout. */
#define SCANS_PER_TIMEOUT 3

/* Datagrams sent back to back. A socket's default buffer holds about 90. */
#define BURST 16

/* How long an ICMP error is given to say that no collector is listening. */
#define REFUSAL_MS 50

struct scan {
	struct flowd *flowd;
	struct flowd_source *source;
	uint64_t now;
	int64_t epoch;
	bool all, ready;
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

static int send_batch(struct flowd *flowd)
{
	struct journal_file *file = flowd->journal.file;
	struct ler_error unsettled;
	int sent, settled;

	if (!file->count)
		return 0;
	if (flowd->journal.acks)
		file->exported[flowd->sending - flowd->source] = ler_now();
	sent = collector_send(&flowd->collector, file->header, file->count,
			      &flowd->err);
	if (sent)
		collector_close(&flowd->collector);
	settled = journal_settle(&flowd->journal, flowd->client,
				 sent ? &unsettled : &flowd->err);
	return sent ?: settled;
}

static int take_message(const void *message, size_t len, void *data)
{
	struct flowd *flowd = data;

	if (journal_add_message(&flowd->journal, flowd->sending->reader,
				message, len) &&
	    (flowd->collector.tcp || flowd->journal.file->count < BURST))
		return 0;
	return send_batch(flowd);
}

static int flush(struct flowd *flowd)
{
	return stream_flush(flowd->sending->stream) ?: send_batch(flowd);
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
	bool refresh = refresh_is_due(scan);

	scan->ready = true;
	if (refresh) {
		source->refreshed = scan->now;
		stream_forget_names(source->stream);
	}
	if (flowd->collector.tcp)
		return 0;
	return stream_announce(source->stream, refresh) ?:
		       flush(flowd)			?:
		       collector_check(&flowd->collector, REFUSAL_MS,
				       &flowd->err);
}

/*
 * The meter keeps no time for the first packet after an export. It came after
 * the last scan that found nothing new, which is the nearest that is known.
 */
static struct flowd_backlog *backlog_of(struct scan *scan,
					const struct ler_flow_row *flow)
{
	uint64_t acked = flow->acked.to_packets + flow->acked.from_packets;
	struct flowd *flowd = scan->flowd;
	size_t known = flowd->backlog_count;
	struct flowd_backlog *backlog;

	if (flow->index >= known) {
		if (!ler_array_reserve(&flowd->backlog, &flowd->backlog_room,
				       flow->index + 1, sizeof(*backlog)))
			return NULL;
		flowd->backlog_count = flow->index + 1;
		memset(flowd->backlog + known, 0,
		       (flowd->backlog_count - known) * sizeof(*backlog));
	}
	backlog = &flowd->backlog[flow->index];
	if (!acked)
		backlog->since = flow->total.first_time;
	else if (backlog->acked_packets != acked ||
		 backlog->since < flow->total.first_time)
		backlog->since =
			max_u64(flow->acked.last_time, scan->source->scanned);
	backlog->acked_packets = acked;
	return backlog;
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
	journal_add_ack(&scan->flowd->journal, delta->flow->index, known);
	return 0;
}

/* Each direction is acknowledged by itself, as a message may end between them. */
static int put_flow(struct scan *scan, struct record_delta *delta)
{
	const struct ler_flow_row *flow = delta->flow;
	struct ler_flow_counts half = flow->total;
	int ret = 0;

	if (scan->flowd->config.biflow)
		return put(scan, delta, RECORD_BIFLOW, &flow->total);
	if (!delta->packets[1] && !delta->octets[1])
		return put(scan, delta, RECORD_FORWARD, &flow->total);
	half.from_packets = flow->acked.from_packets;
	half.from_octets = flow->acked.from_octets;
	half.last_time = max_u64(flow->acked.last_time, flow->total.first_time);
	if (delta->packets[0] || delta->octets[0])
		ret = put(scan, delta, RECORD_FORWARD, &half);
	return ret ?: put(scan, delta, RECORD_REVERSE, &flow->total);
}

/* How much of it an earlier reader exported, nothing remembers. */
static int pass_over(struct scan *scan, const struct ler_flow_row *flow)
{
	struct flowd *flowd = scan->flowd;
	struct nlmsghdr *nlh =
		ler_flow_ack_msg(flowd->client, scan->source->reader);

	ler_flow_ack_put(nlh, flow->index, &flow->total);
	return ler_request(flowd->client, nlh, NULL, NULL, &flowd->err);
}

static int consider(const struct ler_flow_row *flow, void *data)
{
	const struct ler_flow_counts *total = &flow->total,
				     *acked = &flow->acked;
	struct record_delta delta = {
		.flow = flow,
		.packets = { total->to_packets - acked->to_packets,
			     total->from_packets - acked->from_packets },
		.octets = { total->to_octets - acked->to_octets,
			    total->from_octets - acked->from_octets },
	};
	struct scan *scan = data;
	const struct flowd_backlog *backlog = backlog_of(scan, flow);
	const uint64_t *forgotten = scan->flowd->journal.file->forgotten;
	int ret;

	if (!backlog)
		return ler_no_memory(&scan->flowd->err);
	if (!acked->first_time &&
	    total->first_time < forgotten[(uint8_t)flow->ruleset])
		return pass_over(scan, flow);
	delta.reason = reason_to_export(scan, flow, backlog->since);
	if (!delta.reason)
		return 0;

	delta.start_ms = (backlog->since + scan->epoch) / LER_NS_PER_MS;
	delta.end_ms = (total->last_time + scan->epoch) / LER_NS_PER_MS;
	if (delta.start_ms > delta.end_ms)
		delta.start_ms = delta.end_ms;
	ret = scan->ready ? 0 : get_ready(scan);
	return ret ?: put_flow(scan, &delta);
}

static int open_stream(struct flowd *flowd, uint32_t id)
{
	struct stream_config config = {
		.domain = flowd->config.domain + id,
		.enterprise = flowd->config.enterprise,
		.message_size = flowd->collector.message_size,
		.send = take_message,
		.data = flowd,
		.err = &flowd->err,
	};

	if (!flowd->source[id].stream)
		flowd->source[id].stream = stream_new(&config);
	return flowd->source[id].stream ? 0 : -ENOMEM;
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

	flowd->sending = source;
	ret = open_stream(flowd, id)				       ?:
		      ler_flow_dump(flowd->dumper, &dump, &flowd->err) ?:
		      flush(flowd);
	if (ret)
		return ret;
	source->scanned = now;
	if (scan.ready)
		return ler_reader_collect(flowd->client, &reader, true,
					  &flowd->err);
	return refresh_is_due(&scan) ? get_ready(&scan) : 0;
}

void flowd_hang_up(struct flowd *flowd)
{
	collector_close(&flowd->collector);
	for (uint32_t id = 1; id <= LER_RULESET_ID_MAX; id++) {
		stream_free(flowd->source[id].stream);
		flowd->source[id].stream = NULL;
		flowd->source[id].refreshed = 0;
	}
}

static int export_rulesets(struct flowd *flowd, uint64_t now, bool all)
{
	int ret = 0;

	if (flowd->collector.fd < 0)
		ret = collector_open(&flowd->collector, &flowd->err);
	for (uint32_t id = 1; !ret && id <= LER_RULESET_ID_MAX; id++)
		if (flowd->source[id].reader)
			ret = export_ruleset(flowd, id, now, all);
	if (ret)
		flowd_hang_up(flowd);
	return ret;
}

int flowd_export(struct flowd *flowd, bool all)
{
	bool was_open = flowd->collector.fd >= 0;
	uint64_t now = ler_now();
	int ret = 0;

	/* Even with no collector, so that the meter holds the flows for it. */
	for (uint32_t id = 1; !ret && id <= LER_RULESET_ID_MAX; id++) {
		struct ler_reader_row reader = { flowd->source[id].reader };

		if (reader.id)
			ret = ler_reader_collect(flowd->client, &reader, false,
						 &flowd->err);
	}
	if (ret)
		return ret;
	ret = export_rulesets(flowd, now, all);
	if (!ret || !was_open)
		return ret;

	/* A collector that went away between scans may be back already. */
	return flowd_register(flowd) ?: export_rulesets(flowd, now, all);
}
