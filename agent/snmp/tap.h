/* SPDX-License-Identifier: GPL-2.0 */
/* Counts the PDUs of an AgentX session as transactions, from its bytes. */
#ifndef LER_SNMP_TAP_H
#define LER_SNMP_TAP_H

#include "agent/transact/ler-transact.h"

#define TAP_HEADER_LEN 20
#define TAP_PENDING 16

struct tap {
	struct ler_stream *stream;
	struct tap_side {
		uint8_t header[TAP_HEADER_LEN];
		size_t have; /* of the header */
		uint32_t skip; /* what remains of the payload */
		/* The latest requests, by the low bits of their packet IDs. */
		struct tap_request {
			uint32_t id;
			const char *kind;
			struct ler_transaction transaction;
		} pending[TAP_PENDING];
	} sides[2];
};

/* The bytes may be cut anywhere. */
void tap_feed(struct tap *tap, enum ler_direction direction, const void *bytes,
	      size_t len);

#endif
