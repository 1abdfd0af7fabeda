/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Counts a program's requests and responses for ler-appld(8). This header and
 * ler-transact.c need only the C library, and can be copied into any program:
 *
 *	stream = ler_stream_open(fd, "HTTP", "a client", "request");
 *	...
 *	ler_stream_request(stream, LER_RECEIVED, "GET", len, &transaction);
 *	ler_stream_response(stream, LER_SENT, "200", len, &transaction);
 *	...
 *	ler_stream_close(stream);
 *	close(fd);
 *
 * The counts go to shared memory: counting makes no system call, never waits,
 * and is the same whether or not ler-appld runs. One thread at a time may use a
 * stream. After fork(), the child's inherited streams count nothing.
 */
#ifndef LER_TRANSACT_H
#define LER_TRANSACT_H

#include <stddef.h>
#include <stdint.h>

struct ler_stream;

enum ler_direction {
	LER_SENT,
	LER_RECEIVED,
};

/* Ties responses to their request, to time them. */
struct ler_transaction {
	uint64_t last;
	int answered;
};

/*
 * Declares that @fd carries transactions of @protocol, each being one @unit of
 * work. Returns NULL if there is no room, which the other functions accept.
 */
struct ler_stream *ler_stream_open(int fd, const char *protocol,
				   const char *descr, const char *unit);
void ler_stream_close(struct ler_stream *stream);

/*
 * Count one message of @bytes, headers included. @kind is cut to 32 bytes, and
 * may be NULL. So may @transaction, as for a request that has no response.
 */
void ler_stream_request(struct ler_stream *stream, enum ler_direction direction,
			const char *kind, size_t bytes,
			struct ler_transaction *transaction);
void ler_stream_response(struct ler_stream *stream,
			 enum ler_direction direction, const char *kind,
			 size_t bytes, struct ler_transaction *transaction);

/*
 * The rest is for those who read the memory, or write it in another language.
 *
 * It is a struct ler_streams in a memfd of this name, which is sealed against
 * shrinking once the magic number is there, and is kept open. Numbers are in
 * the host's order, times are CLOCK_MONOTONIC in nanoseconds, and text is UTF-8
 * that ends at a NUL or with its array.
 */
#define LER_STREAMS_NAME "ler-transact"
#define LER_STREAMS_MAGIC 0x3172656c
#define LER_STREAMS_MAX 2048
#define LER_STREAM_KINDS_MAX 112
#define LER_KIND_LEN_MAX 32

struct ler_tally {
	uint64_t messages, bytes, last;
};

struct ler_kind {
	char name[LER_KIND_LEN_MAX];
	uint32_t direction;
	uint32_t response; /* 0 or 1 */
	struct ler_tally tally;
};

struct ler_stream {
	/* Stored last, and 0 while the slot is being filled. */
	uint64_t opened;
	uint64_t closed; /* or 0 */
	uint64_t inode; /* of fd, as fstat() has it */
	uint32_t fd;
	uint32_t kind_count; /* Raised once the new kind has its name. */
	char protocol[32], unit[64], descr[256];
	/* By the direction of the request: time to the first response, */
	uint64_t waited[2];
	/* and from the first response to the last. */
	uint64_t responding[2];
	struct ler_tally flows[2][2]; /* [direction][response] */
	uint8_t reserved[512];
	struct ler_kind kinds[LER_STREAM_KINDS_MAX];
};

struct ler_streams {
	uint32_t magic;
	uint32_t count; /* of slots that have ever been used */
	uint8_t reserved[4088];
	struct ler_stream slots[LER_STREAMS_MAX];
};

#endif
