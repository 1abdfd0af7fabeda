/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The payload of an Enterprise Extender datagram: LLC, then an XID or a network
 * layer packet. Documentation/hpr.rst says which layouts are inferred. Where one
 * of those does not fit, the value stays unknown and the packet stays good.
 */
#ifndef LER_HPR_WIRE_H
#define LER_HPR_WIRE_H

#include "agent/monitor/hpr/frame.h"

#define HPR_ID_MAX 8
#define HPR_SYMBOL_MAX 8
#define HPR_NAME_SIZE (2 * HPR_SYMBOL_MAX + 2) /* NETID.NAME */
#define HPR_INSTANCE_LEN 4
#define HPR_THDR_LEN 20
#define HPR_HOPS_MAX 12
#define HPR_RSCV_MAX 255
#define HPR_TCID_FLAG (1ULL << 63) /* the sender assigned it */

enum hpr_kind {
	HPR_LINK_CONTROL, /* XID done, or an XID without names */
	HPR_TEST,
	HPR_TEST_REPLY,
	HPR_LINK_DOWN, /* DISC or DM */
	HPR_XID,
	HPR_RTP,
};

enum hpr_client_bits {
	HPR_DEACTIVATE = 0x0001,
	HPR_DEACTIVATE_OK = 0x8000,
	HPR_DEACTIVATE_REJECTED = 0x8004,
};

/* An ANR label, or an NCE identifier. Unused octets are 0. */
struct hpr_id {
	uint8_t len;
	uint8_t octets[HPR_ID_MAX];
};

/* What is unknown is empty. */
struct hpr_party {
	char name[HPR_NAME_SIZE];
	struct hpr_id nce;
	bool has_instance;
	uint8_t instance[HPR_INSTANCE_LEN];
};

/* A transmission group, by its far end. What is unknown is empty or 0. */
struct hpr_tg {
	char name[HPR_NAME_SIZE];
	uint8_t number;
};

/* It has no hops while it is unknown. */
struct hpr_route {
	uint8_t count;
	struct hpr_tg hops[HPR_HOPS_MAX];
};

struct hpr_switching {
	uint32_t digest; /* of the whole segment */
	uint32_t switch_ms, alive_seconds;
	struct hpr_route back; /* from the receiver to the sender */
};

/* Its pointers are into the datagram. */
struct hpr_packet {
	enum hpr_kind kind;
	struct hpr_party sender; /* from an XID or a connection qualifier */
	uint8_t tg; /* from an XID */

	uint8_t priority;
	const uint8_t *labels; /* none in a function-routed packet */
	size_t labels_len;

	const uint8_t *thdr;
	uint64_t tcid;
	uint32_t sequence, data_len;
	uint32_t size; /* of the transport header and the data */
	bool end_of_message, last_message, wants_status;

	/* From the optional segments. */
	bool setup, has_status, gap, has_own_tcid, has_fault, has_switching;
	bool rate_request;
	struct hpr_party target;
	char topic[HPR_SYMBOL_MAX + 1];
	uint32_t received; /* the sequence number that the sender expects */
	uint64_t own_tcid;
	uint32_t sense;
	uint16_t client_bits;
	struct hpr_switching switching;
};

enum hpr_verdict hpr_parse(const struct hpr_datagram *datagram,
			   struct hpr_packet *packet);

/* Returns the length, which is 0 if the route is unknown or does not fit. */
size_t hpr_encode_rscv(const struct hpr_route *route,
		       uint8_t rscv[HPR_RSCV_MAX]);

/* Whether this ASCII text is a whole control point name. */
bool hpr_name_valid(const char *name);

/* Leaves id empty, and returns false, unless len is from 1 to HPR_ID_MAX. */
bool hpr_id_set(struct hpr_id *id, const uint8_t *octets, size_t len);
/* In the order of an SNMP index: the shorter first. */
int hpr_id_compare(const void *a, const void *b);

#endif
