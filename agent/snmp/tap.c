// SPDX-License-Identifier: GPL-2.0
#include <endian.h>
#include <string.h>

#include "agent/snmp/tap.h"

/* RFC 2741 section 6.1. */
#define TYPE_AT 1
#define FLAGS_AT 2
#define PACKET_ID_AT 12
#define LENGTH_AT 16
#define NETWORK_BYTE_ORDER 0x10
#define RESPONSE 18

static const char *const kinds[RESPONSE] = {
	"unknown",	   "Open",	   "Close",
	"Register",	   "Unregister",   "Get",
	"GetNext",	   "GetBulk",	   "TestSet",
	"CommitSet",	   "UndoSet",	   "CleanupSet",
	"Notify",	   "Ping",	   "IndexAllocate",
	"IndexDeallocate", "AddAgentCaps", "RemoveAgentCaps",
};

static uint32_t word_at(const uint8_t *header, size_t offset)
{
	uint32_t word;

	memcpy(&word, header + offset, sizeof(word));
	return header[FLAGS_AT] & NETWORK_BYTE_ORDER ? be32toh(word) :
						       le32toh(word);
}

/* A response counts under the kind of its request. */
static void count_pdu(struct tap *tap, enum ler_direction direction)
{
	struct tap_side *side = &tap->sides[direction];
	uint32_t id = word_at(side->header, PACKET_ID_AT);
	size_t len = TAP_HEADER_LEN + (size_t)side->skip;
	uint8_t type = side->header[TYPE_AT];
	struct tap_request *request;

	if (type != RESPONSE) {
		request = &side->pending[id % TAP_PENDING];
		request->id = id;
		request->kind = kinds[type < RESPONSE ? type : 0];
		ler_stream_request(tap->stream, direction, request->kind, len,
				   &request->transaction);
		return;
	}
	request = &tap->sides[!direction].pending[id % TAP_PENDING];
	if (request->kind && request->id == id)
		ler_stream_response(tap->stream, direction, request->kind, len,
				    &request->transaction);
	else
		ler_stream_response(tap->stream, direction, kinds[0], len,
				    NULL);
}

void tap_feed(struct tap *tap, enum ler_direction direction, const void *bytes,
	      size_t len)
{
	struct tap_side *side = &tap->sides[direction];
	const uint8_t *next = bytes;

	for (size_t step; len; next += step, len -= step) {
		step = side->skip ?: TAP_HEADER_LEN - side->have;
		if (step > len)
			step = len;
		if (side->skip) {
			side->skip -= step;
			continue;
		}
		memcpy(side->header + side->have, next, step);
		side->have += step;
		if (side->have == TAP_HEADER_LEN) {
			side->have = 0;
			side->skip = word_at(side->header, LENGTH_AT);
			count_pdu(tap, direction);
		}
	}
}
