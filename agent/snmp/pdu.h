/* SPDX-License-Identifier: GPL-2.0 */
/* The encoding of AgentX, RFC 2741 sections 5 and 6. It does no I/O. */
#ifndef LER_SNMP_PDU_H
#define LER_SNMP_PDU_H

#include "agent/snmp/engine.h"

#define PDU_HEADER_LEN 20
#define PDU_PAYLOAD_MAX (1 << 22)

enum pdu_type {
	PDU_OPEN = 1,
	PDU_CLOSE,
	PDU_REGISTER,
	PDU_GET = 5,
	PDU_GET_NEXT,
	PDU_GET_BULK,
	PDU_TEST_SET,
	PDU_COMMIT_SET,
	PDU_UNDO_SET,
	PDU_CLEANUP_SET,
	PDU_NOTIFY,
	PDU_PING,
	PDU_ADD_AGENT_CAPS = 16,
	PDU_RESPONSE = 18,
};

enum pdu_flags {
	PDU_HAS_CONTEXT = 1 << 3,
	PDU_BIG_ENDIAN = 1 << 4,
};

/* These go beside enum mib_error. */
enum pdu_error {
	PDU_NOT_OPEN = 257,
	PDU_UNSUPPORTED_CONTEXT = 262,
	PDU_DUPLICATE_REGISTRATION,
	PDU_PARSE_ERROR = 266,
};

struct pdu_header {
	uint8_t type, flags;
	uint32_t session, transaction, packet;
};

/* A PDU being read. Past a fault all that is taken is 0 or empty. */
struct pdu {
	struct pdu_header header;
	const uint8_t *next;
	size_t left;
	bool malformed;
};

/* The length of the PDU that data starts with, 0 if more must come, or -1. */
long pdu_open(struct pdu *pdu, const uint8_t *data, size_t len);
uint64_t pdu_take_number(struct pdu *pdu, size_t size);
/* Returns its "include" field. */
bool pdu_take_oid(struct pdu *pdu, struct mib_oid *oid);
/* Octets that do not fit keep their length, and are refused by it. */
void pdu_take_binding(struct pdu *pdu, struct mib_binding *binding);

/* Bytes being written, in network order. */
struct pdu_buffer {
	uint8_t *data;
	size_t len, room;
	bool failed; /* for want of memory */
};

void pdu_put(struct pdu_buffer *out, const void *data, size_t len);
void pdu_put_number(struct pdu_buffer *out, uint64_t number, size_t size);
void pdu_put_octets(struct pdu_buffer *out, const void *data, size_t len);
void pdu_put_oid(struct pdu_buffer *out, const struct mib_oid *oid);
void pdu_put_binding(struct pdu_buffer *out, const struct mib_binding *binding);
/* With MIB_NO_SUCH_OBJECT, MIB_NO_SUCH_INSTANCE or MIB_END_OF_VIEW. */
void pdu_put_exception(struct pdu_buffer *out, const struct mib_oid *name,
		       int exception);
void pdu_put_header(struct pdu_buffer *out, const struct pdu_header *header,
		    size_t payload_len);

/* Removes the first len bytes. */
void pdu_buffer_consume(struct pdu_buffer *buffer, size_t len);
void pdu_buffer_free(struct pdu_buffer *buffer);

#endif
