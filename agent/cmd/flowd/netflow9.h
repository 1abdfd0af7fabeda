/* SPDX-License-Identifier: GPL-2.0 */
/*
 * NetFlow version 9 (RFC 3954) has the sets and the element numbers of IPFIX.
 * So a packet is made by rewriting the headers in a message of our own.
 */
#ifndef LER_FLOWD_NETFLOW9_H
#define LER_FLOWD_NETFLOW9_H

#include "agent/cmd/flowd/record.h"

/* How much longer the header is, and a set at most. */
#define NETFLOW9_HEADER_EXTRA 4
#define NETFLOW9_SET_EXTRA 3

struct netflow9 {
	uint64_t boot_ms; /* Since 1970. */
	uint32_t sequence;
};

void netflow9_start(struct netflow9 *stream);

/* Adds the flow's times as uptimes, which is all that some collectors read. */
void netflow9_add_times(const struct netflow9 *stream, struct record *record,
			const struct record_delta *delta);

/*
 * @message has @count records and templates, and no enterprise's elements.
 * Returns the length of @packet.
 */
size_t netflow9_rewrite(struct netflow9 *stream, uint8_t *packet,
			const uint8_t *message, size_t len, uint16_t count);

#endif
