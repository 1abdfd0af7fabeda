/* SPDX-License-Identifier: GPL-2.0 */
/* Which information elements describe a flow, an interface and a sampler. */
#ifndef LER_FLOWD_RECORD_H
#define LER_FLOWD_RECORD_H

#include "agent/proto/rtfm/attr.h"

#define RECORD_ELEMENTS_MAX 64
#define RECORD_LEN_MAX 320

/* The values of flowEndReason. */
enum record_reason {
	RECORD_IDLE = 1,
	RECORD_ACTIVE = 2,
	RECORD_FORCED = 4,
};

enum record_way {
	RECORD_FORWARD,
	RECORD_REVERSE, /* One way, with the ends exchanged. */
	RECORD_BIFLOW,
};

/* What a flow has counted since it was last exported. */
struct record_delta {
	const struct ler_flow_row *flow;
	enum record_way way;
	enum record_reason reason;
	uint64_t start_ms, end_ms; /* Since 1970. */
	uint64_t packets[2], octets[2]; /* To, and from. */
};

struct record_element {
	uint32_t enterprise;
	uint16_t id, len;
};

/* The values lie end to end as libfixbuf takes them: numbers in host order. */
struct record {
	unsigned int count, scopes, len;
	struct record_element element[RECORD_ELEMENTS_MAX];
	uint8_t data[RECORD_LEN_MAX];
};

/* What IANA has no element for is left out if @enterprise is 0. */
void record_flow(struct record *record, const struct record_delta *delta,
		 uint8_t sampler, uint32_t enterprise);
void record_interface(struct record *record, uint32_t index, const char *name);
void record_vrf(struct record *record, uint32_t domain, uint32_t table,
		const char *name);
void record_sampler(struct record *record, uint32_t domain, uint8_t sampler,
		    uint32_t rate);

/* Append one of IANA's elements. */
void record_add_number(struct record *record, uint16_t id, uint16_t len,
		       uint64_t number);
void record_add_octets(struct record *record, uint16_t id, uint16_t len,
		       const void *octets);

#endif
