/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Decides when a collector is sent records, and which of them it has got.
 *
 *	        retry is due             connected, or probes unrefused
 *	DOWN ----------------> TRYING ----------------------------------> UP
 *	 ^                       | fault                            fault |
 *	 |  nothing in flight    v                                        |
 *	 +------------------- DRAINING <----------------------------------+
 *
 * A message is in flight, in the journal, until it is known or taken to have
 * arrived: over TCP when the peer acknowledges it, and over UDP when no ICMP
 * error has come in the refusal time. Only then does the meter hear of it. A
 * fault cuts the refused message and all later ones from the journal, so their
 * counts are still due in the next session. The earlier ones await their verdict.
 */
#ifndef LER_FLOWD_DELIVERY_H
#define LER_FLOWD_DELIVERY_H

#include "agent/cmd/flowd/collector.h"
#include "agent/cmd/flowd/journal.h"
#include "agent/cmd/flowd/stream.h"

/* Ends a scan whose session has failed. The cause is in delivery->fault. */
#define DELIVERY_FAILED (-ESHUTDOWN)

enum delivery_state {
	DELIVERY_DOWN,
	DELIVERY_TRYING,
	DELIVERY_UP,
	DELIVERY_DRAINING,
};

/* In seconds. */
struct delivery_config {
	uint32_t retry, refusal_time, tcp_timeout;
};

struct delivery {
	struct delivery_config config;
	struct collector collector;
	struct journal journal;

	/* Adds and flushes a datagram that can be lost. */
	int (*probe)(void *data);
	void *data;

	enum delivery_state state;
	uint64_t session; /* Counts the attempts. */
	struct ler_error fault; /* The last. */
	unsigned int failures; /* Since records last arrived. */
	uint64_t tried; /* When the session began. */
	uint64_t due; /* The end of DOWN or TRYING. */
	uint64_t next_probe;
	uint64_t written, acknowledged, progressed; /* Over TCP. */

	/* The batch that is being filled. */
	struct journal_batch draft;
	uint32_t acks;
	struct iovec part[JOURNAL_MESSAGES];
	uint8_t text[JOURNAL_MESSAGES][STREAM_MESSAGE_MAX];
};

/* Does all that is due. It fails only for the meter, not for the collector. */
int delivery_advance(struct delivery *delivery);

/* Waits until there is cause for that, @until has come or @fd is readable. */
void delivery_wait(struct delivery *delivery, uint64_t until, int fd);

/* Has the next attempt made without delay. */
void delivery_hurry(struct delivery *delivery);

/* Ends a session whose messages cannot be completed. */
void delivery_abandon(struct delivery *delivery, const struct ler_error *why);

/* Notes what the message that is added next makes known of a flow. */
void delivery_add_ack(struct delivery *delivery, uint32_t index,
		      const struct ler_flow_counts *counts);

/* These wait while the collector is slow. Flush before another rule set's turn. */
int delivery_add_message(struct delivery *delivery, uint32_t ruleset,
			 uint32_t reader, const void *message, size_t len);
int delivery_flush(struct delivery *delivery);

/* Gives a host that is near the time to refuse what has been flushed. */
int delivery_pause(struct delivery *delivery);

#endif
