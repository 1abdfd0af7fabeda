/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Sending counts and acknowledging them to the meter are two steps, which can be
 * seconds apart. A process that dies between them would send them twice or, in
 * the other order, never.
 *
 * So each batch of messages is in a shared mapping of a file while it is in
 * flight. A message has gone once its msg_len there is its length. For a datagram
 * the kernel stores that as part of sendmmsg(), which no signal can come between.
 * Over TCP we do, when the peer has acknowledged it. Whoever has the file next
 * inherits the messages that had gone. Flows do not outlive a boot, so the file
 * need not either.
 */
#ifndef LER_FLOWD_JOURNAL_H
#define LER_FLOWD_JOURNAL_H

#include <sys/socket.h>

#include "agent/cmd/flowd/reports.h"

/* Datagrams sent back to back. A socket's default buffer holds about 90. */
#define JOURNAL_MESSAGES 16
#define JOURNAL_ACKS 512
#define JOURNAL_BATCHES 8192

/* Enough of a message to tell it from the others in flight. */
#define JOURNAL_HEAD_LEN 20

/* What a record makes known of a flow. */
struct journal_ack {
	uint32_t index;
	struct ler_flow_counts counts;
};

struct journal_message {
	uint32_t len, acks_end;
	uint64_t stream_end; /* Over TCP, the octets written up to its end. */
	uint8_t head[JOURNAL_HEAD_LEN];
};

struct journal_batch {
	uint64_t serial; /* 0 if this place is free. */
	uint64_t sent; /* When. 0 over TCP, where gone is final. */
	uint32_t reader, ruleset, count;
	struct mmsghdr header[JOURNAL_MESSAGES];
	struct journal_message message[JOURNAL_MESSAGES];
	struct journal_ack ack[JOURNAL_ACKS];
};

/* Every version begins with this. */
struct journal_head {
	uint64_t format, instance;

	/* By rule set: when it was last sent from; the same, of a lost reader. */
	uint64_t exported[LER_RULESET_ID_MAX + 1];
	uint64_t forgotten[LER_RULESET_ID_MAX + 1];
};

struct journal_file {
	struct journal_head head;
	uint64_t listened; /* Refusals that came before then have been heeded. */
	struct report_losses unmetered, unsent;
	struct journal_batch batch[]; /* As many as were ever in flight. */
};

struct journal {
	/* Tells the meter. There are at most JOURNAL_ACKS. */
	int (*acknowledge)(uint32_t reader, const struct journal_ack *acks,
			   uint32_t count, void *data);
	void *data;
	bool tcp;

	struct journal_file *file;
	int fd;
	bool claimed;
	uint64_t serial; /* The last that was given out. */
	uint64_t inherited; /* The last of an earlier process, while in doubt. */

	/* Places in the file: those in flight as a ring, and the others. */
	uint16_t queue[JOURNAL_BATCHES], spare[JOURNAL_BATCHES];
	uint32_t first, count, spares;
};

/* One process at a time can have the journal of @name in a namespace. */
int journal_open(struct journal *journal, const char *directory,
		 const char *name, struct ler_error *err);
void journal_close(struct journal *journal);

/* Takes over what was written under this load of the module, or starts afresh. */
int journal_claim(struct journal *journal, uint64_t instance,
		  struct ler_error *err);

/* Of the journal->count batches in flight, the oldest is 0. */
static inline struct journal_batch *journal_at(const struct journal *journal,
					       uint32_t i)
{
	uint16_t place = journal->queue[(journal->first + i) % JOURNAL_BATCHES];

	return &journal->file->batch[place];
}

/* Messages go in order, so those that have are the first ones. */
uint32_t journal_gone(const struct journal_batch *batch);

/* Puts a copy of @draft in flight. NULL if there is no room for now. */
struct journal_batch *journal_push(struct journal *journal,
				   const struct journal_batch *draft);

/* Forgets @message of batch @i and all later ones, so their counts stay due. */
void journal_cut(struct journal *journal, uint32_t i, uint32_t message);

/* Acknowledges the oldest batch to the meter, and forgets it. */
int journal_settle(struct journal *journal);

/* Keeps acknowledgements from readers that are not in @reader, by rule set. */
void journal_keep_readers(struct journal *journal, const uint32_t *reader);

#endif
