/* SPDX-License-Identifier: GPL-2.0 */
/* One direction of an RTP connection: its sequence numbers, rate and delay. */
#ifndef LER_HPR_STREAM_H
#define LER_HPR_STREAM_H

#include "agent/monitor/hpr/wire.h"

#define HPR_SECOND 1000000000ULL
#define HPR_MS 1000000ULL
#define HPR_HOLES_MAX 16

struct hpr_counts {
	uint64_t packets, bytes; /* with the duplicates */
	uint64_t duplicates, duplicate_bytes; /* data that had passed before */
	uint64_t retransmissions; /* those, and data that came late */
	uint64_t discards; /* duplicates that the receiver did not lack */
	uint64_t gaps, rate_requests;
	uint64_t request_timeouts, liveness_timeouts;
};

/* Bytes in each second, counted from the first packet. */
struct hpr_rate {
	uint64_t start, bytes; /* of the second that is running */
	bool known; /* one has ended */
	uint64_t current, min, max;
};

/* Zero it to start. Times are in ns. */
struct hpr_stream {
	bool heard;
	uint64_t last_heard;
	uint32_t next; /* behind the highest byte seen */
	uint32_t span; /* how far that has moved, up to a limit */
	bool may_skip; /* what came last may have used up a number more */
	struct hpr_hole {
		uint32_t begin, end;
	} holes[HPR_HOLES_MAX]; /* the oldest first */
	unsigned int hole_count;
	bool had_gap;
	uint32_t gap_mark; /* gaps up to here have been counted */

	struct hpr_hole lacking; /* what the last status did not cover */

	/* The requests for status since the last status. */
	struct {
		bool open, timed_out;
		uint32_t end; /* of the latest */
		uint64_t first, latest;
	} asking;
	uint64_t answered; /* when one last was, or 0 */
	uint64_t patience; /* the last wait before asking again, or 0 */

	/* The request for status whose answer is being timed. */
	struct {
		bool pending, overlapped, ambiguous;
		uint32_t end;
		uint64_t sent;
	} probe;
	bool has_delay;
	uint64_t delay;

	struct hpr_rate rate;
	struct hpr_counts counts;
};

/* counting says whether stream->counts may move. */
void hpr_stream_send(struct hpr_stream *stream, const struct hpr_packet *packet,
		     uint64_t now, bool counting);
/* For a packet with a status segment that went the other way. */
void hpr_stream_acknowledge(struct hpr_stream *stream,
			    const struct hpr_packet *packet, uint64_t now,
			    bool counting);
/* Carries on with later, which is more of the same stream. */
void hpr_stream_join(struct hpr_stream *stream, const struct hpr_stream *later);

/* Whether the stream would go on with this number. */
bool hpr_stream_expects(const struct hpr_stream *stream, uint32_t sequence);

/* Ends the seconds that have passed. */
void hpr_rate_advance(struct hpr_rate *rate, uint64_t now);

#endif
