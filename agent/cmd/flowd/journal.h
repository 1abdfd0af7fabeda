/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Sending counts and acknowledging them to the meter are two steps. A process
 * that dies between them would send them twice or, in the other order, never.
 *
 * So each batch of messages is first described in a shared mapping of a file,
 * along with the array that sendmmsg() is given. The kernel stores each
 * message's length there as part of sending it, which no signal can come
 * between. Whoever has the file next acknowledges exactly the messages that
 * left. Flows do not outlive a boot, so the file need not either.
 */
#ifndef LER_FLOWD_JOURNAL_H
#define LER_FLOWD_JOURNAL_H

#include "agent/cmd/flowd/collector.h"
#include "agent/cmd/flowd/stream.h"

#define JOURNAL_MESSAGES 64
#define JOURNAL_ACKS 8192

struct journal_ack {
	uint32_t index;
	struct ler_flow_counts counts;
};

struct journal_file {
	uint64_t format, instance;

	/* By rule set: when it was last sent from; the same, of a lost reader. */
	uint64_t exported[LER_RULESET_ID_MAX + 1];
	uint64_t forgotten[LER_RULESET_ID_MAX + 1];

	uint32_t reader, count;
	struct mmsghdr header[JOURNAL_MESSAGES];
	struct {
		uint32_t len, acks_end;
	} message[JOURNAL_MESSAGES];
	struct journal_ack ack[JOURNAL_ACKS];
};

struct journal {
	struct journal_file *file;
	int fd;
	uint32_t acks;
	struct iovec part[JOURNAL_MESSAGES];
	uint8_t text[JOURNAL_MESSAGES][STREAM_MESSAGE_MAX];
};

/* One process at a time can have the journal of @name in a namespace. */
int journal_open(struct journal *journal, const char *directory,
		 const char *name, struct ler_error *err);
void journal_close(struct journal *journal);

/* Starts afresh unless the file was written under this load of the module. */
void journal_claim(struct journal *journal, uint64_t instance);

/* Notes what the message that is added next makes known of a flow. */
void journal_add_ack(struct journal *journal, uint32_t index,
		     const struct ler_flow_counts *counts);

/* Returns whether there is room for another. */
bool journal_add_message(struct journal *journal, uint32_t reader,
			 const void *message, size_t len);

/* Acknowledges the messages that have left. If it can, it forgets them all. */
int journal_settle(struct journal *journal, struct ler_client *client,
		   struct ler_error *err);

#endif
