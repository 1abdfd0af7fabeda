// SPDX-License-Identifier: GPL-2.0
/*
 * Sequence numbers count bytes and wrap. Whether the end of a message or a setup
 * uses up one more is not established, so after either both are taken as right.
 */
#include "agent/monitor/hpr/stream.h"

#include <string.h>

#define SPAN_MAX (1U << 30)
#define PATIENCE_MIN (10 * HPR_MS) /* anything sooner is a burst */
#define SMOOTHING 8 /* a new delay weighs an eighth */

static bool before(uint32_t a, uint32_t b)
{
	return (int32_t)(a - b) < 0;
}

bool hpr_stream_expects(const struct hpr_stream *stream, uint32_t sequence)
{
	return stream->heard && sequence - stream->next <= stream->may_skip;
}

void hpr_rate_advance(struct hpr_rate *rate, uint64_t now)
{
	uint64_t seconds =
		now > rate->start ? (now - rate->start) / HPR_SECOND : 0;

	if (!seconds)
		return;
	if (rate->bytes) {
		if (!rate->known || rate->bytes < rate->min)
			rate->min = rate->bytes;
		if (rate->bytes > rate->max)
			rate->max = rate->bytes;
		rate->known = true;
	}
	rate->current = seconds == 1 ? rate->bytes : 0;
	rate->start += seconds * HPR_SECOND;
	rate->bytes = 0;
}

static void remove_hole(struct hpr_stream *stream, unsigned int at)
{
	stream->hole_count--;
	memmove(stream->holes + at, stream->holes + at + 1,
		(stream->hole_count - at) * sizeof(*stream->holes));
}

static void add_hole(struct hpr_stream *stream, uint32_t begin, uint32_t end)
{
	if (!before(begin, end))
		return;
	if (stream->hole_count == HPR_HOLES_MAX)
		remove_hole(stream, 0);
	stream->holes[stream->hole_count++] = (struct hpr_hole){ begin, end };
}

/* Returns whether any of these bytes was missing. */
static bool fill_holes(struct hpr_stream *stream, uint32_t begin, uint32_t end,
		       bool may_skip)
{
	struct hpr_hole holes[HPR_HOLES_MAX];
	unsigned int count = stream->hole_count;
	bool filled = false;

	memcpy(holes, stream->holes, sizeof(holes));
	stream->hole_count = 0;
	for (struct hpr_hole *hole = holes; hole < holes + count; hole++) {
		if (before(begin, hole->end) && before(hole->begin, end)) {
			filled = true;
			add_hole(stream, hole->begin, begin);
			add_hole(stream, end + may_skip, hole->end);
		} else if (stream->next - hole->end < SPAN_MAX) {
			add_hole(stream, hole->begin, hole->end);
		}
	}
	return filled;
}

static void count_gap(struct hpr_stream *stream, uint32_t mark, bool counting)
{
	stream->had_gap = true;
	stream->gap_mark = mark;
	stream->counts.gaps += counting;
}

static void advance(struct hpr_stream *stream, uint32_t end, bool may_skip)
{
	if (end == stream->next) {
		stream->may_skip |= may_skip;
	} else if (before(stream->next, end)) {
		stream->span += end - stream->next;
		if (stream->span > SPAN_MAX)
			stream->span = SPAN_MAX;
		stream->next = end;
		stream->may_skip = may_skip;
	}
	/* Or after a wrap it would lie ahead, and hide new gaps. */
	if (stream->next - stream->gap_mark > SPAN_MAX)
		stream->had_gap = false;
}

/* An answer is timed only if it is clear which request it answers. */
static void probe(struct hpr_stream *stream, uint32_t end, uint64_t now)
{
	if (!stream->probe.pending) {
		memset(&stream->probe, 0, sizeof(stream->probe));
		stream->probe.pending = true;
		stream->probe.end = end;
		stream->probe.sent = now;
	} else if (before(stream->probe.end + 1, end)) {
		stream->probe.overlapped = true;
	} else {
		stream->probe.ambiguous = true;
	}
}

/* To ask again with nothing new, and no answer between, is to have timed out. */
static void ask(struct hpr_stream *stream, const struct hpr_packet *packet,
		uint64_t now, bool counting)
{
	uint32_t end = packet->sequence + packet->data_len;
	uint64_t waited = now - stream->asking.latest;

	if (!stream->asking.open) {
		stream->asking.open = true;
		stream->asking.timed_out = false;
		stream->asking.first = now;
	} else if (waited >= PATIENCE_MIN &&
		   (!packet->data_len || end == stream->asking.end)) {
		stream->asking.timed_out = true;
		stream->patience = waited;
		stream->counts.request_timeouts += counting;
	}
	stream->asking.end = end;
	stream->asking.latest = now;
}

static bool is_lacking(const struct hpr_stream *stream, uint32_t begin,
		       uint32_t end)
{
	const struct hpr_hole *lacking = &stream->lacking;

	return before(lacking->begin, lacking->end) &&
	       before(begin, lacking->end) && before(lacking->begin, end);
}

void hpr_stream_send(struct hpr_stream *stream, const struct hpr_packet *packet,
		     uint64_t now, bool counting)
{
	uint32_t begin = packet->sequence, end = begin + packet->data_len;
	bool may_skip = packet->end_of_message || packet->setup;
	struct hpr_counts *counts = &stream->counts;
	bool again, duplicate;

	if (!stream->heard) {
		stream->heard = true;
		stream->next = begin;
		stream->rate.start = now;
	}
	again = packet->data_len && before(begin, stream->next);
	/* What lies before the first byte seen has not passed here either. */
	duplicate = again && !fill_holes(stream, begin, end, may_skip) &&
		    !before(stream->next, end) &&
		    stream->next - begin <= stream->span;
	if (before(stream->next + stream->may_skip, begin)) {
		add_hole(stream, stream->next + stream->may_skip, begin);
		count_gap(stream, begin - 1, counting);
	}
	advance(stream, end, may_skip);
	if (packet->wants_status) {
		probe(stream, end, now);
		ask(stream, packet, now, counting);
	}
	stream->last_heard = now;
	hpr_rate_advance(&stream->rate, now);
	stream->rate.bytes += packet->size;

	if (!counting)
		return;
	counts->packets++;
	counts->bytes += packet->size;
	counts->retransmissions += again;
	counts->duplicates += duplicate;
	counts->duplicate_bytes += duplicate ? packet->size : 0;
	counts->discards += duplicate && !is_lacking(stream, begin, end);
	counts->rate_requests += packet->rate_request;
}

static void time_answer(struct hpr_stream *stream,
			const struct hpr_packet *packet, uint64_t now)
{
	uint64_t delay = now - stream->probe.sent;

	/* Without a gap, a status that falls short answers an earlier request. */
	if (!packet->gap && before(packet->received, stream->probe.end))
		return;
	stream->probe.pending = false;
	if (stream->probe.ambiguous ||
	    (stream->probe.overlapped &&
	     packet->received - stream->probe.end > 1))
		return;
	if (stream->has_delay)
		delay = (stream->delay * (SMOOTHING - 1) + delay) / SMOOTHING;
	stream->delay = delay;
	stream->has_delay = true;
}

void hpr_stream_acknowledge(struct hpr_stream *stream,
			    const struct hpr_packet *packet, uint64_t now,
			    bool counting)
{
	/* A loss beyond the monitor shows only in the receiver's report. */
	if (packet->gap &&
	    (!stream->had_gap || before(stream->gap_mark, packet->received)))
		count_gap(stream, packet->received, counting);
	if (stream->probe.pending)
		time_answer(stream, packet, now);
	if (stream->asking.open)
		stream->answered = now;
	stream->asking.open = false;
	stream->lacking = (struct hpr_hole){ packet->received, stream->next };
}

void hpr_stream_join(struct hpr_stream *stream, const struct hpr_stream *later)
{
	struct hpr_counts sum = stream->counts;

	sum.packets += later->counts.packets;
	sum.bytes += later->counts.bytes;
	sum.duplicates += later->counts.duplicates;
	sum.duplicate_bytes += later->counts.duplicate_bytes;
	sum.retransmissions += later->counts.retransmissions;
	sum.discards += later->counts.discards;
	sum.request_timeouts += later->counts.request_timeouts;
	sum.liveness_timeouts += later->counts.liveness_timeouts;
	sum.rate_requests += later->counts.rate_requests;
	/* One may have seen a gap, and the other the report of it. */
	if (later->counts.gaps > sum.gaps)
		sum.gaps = later->counts.gaps;
	if (later->heard)
		*stream = *later;
	stream->counts = sum;
}
