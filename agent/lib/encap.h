/* SPDX-License-Identifier: GPL-2.0 */
/* The rows of encapsulations, in the manner of rows.h, and routes into them. */
#ifndef LER_LIB_ENCAP_H
#define LER_LIB_ENCAP_H

#include "agent/lib/print.h"
#include "agent/lib/words.h"

/* The interface that routes lead to. It exists while some row has an id. */
#define LER_ENCAP_IFNAME "ler0"
/* Daemons number their rows from here, and leave the rest to the operator. */
#define LER_ENCAP_ID_LEARNED 0x80000000U
#define LER_DS_INHERIT 0x100
#define LER_ENCAP_TTL 64

struct ler_gre_key LER_OCTETS(4);
struct ler_mac LER_OCTETS(6);
struct ler_cookie LER_OCTETS(LER_COOKIE_LEN_MAX);

/* The kernel refuses a member that the type has no use for. */
struct ler_encap_row {
	char name[LER_NAME_LEN_MAX + 1];

	uint32_t id; /* 0 if no route leads here. */
	uint8_t type;
	struct ler_ip endpoint, source;
	struct ler_labels labels; /* Whole entries: see ler_stack_entry(). */
	struct ler_gre_key key;
	uint32_t vni;
	struct ler_mac mac, source_mac;
	uint32_t session;
	struct ler_cookie cookie;
	uint16_t port; /* 0 for the type's own. */
	uint16_t ds; /* The whole octet, or LER_DS_INHERIT. */
	uint8_t ttl, payload;
	struct ler_labels colors;
	bool routes_only, drop_on_down, learned;

	uint8_t oper;
	bool looped;
	char dev[LER_IFNAME_LEN_MAX + 1];
	uint32_t mtu;
	uint64_t packets, octets, errors, discards;
	char origin[LER_ORIGIN_LEN_MAX + 1];
};

extern const struct ler_row_type ler_encap_type;
extern const struct ler_name ler_encap_type_names[], ler_payload_names[];

/* The words from "type" to "payload", as "lerctl encap" has them. */
void ler_encap_print(struct ler_printer *out,
		     const struct ler_encap_row *encap);
/* Those of them that lie between the addresses and the colours. */
void ler_encap_print_headers(struct ler_printer *out,
			     const struct ler_encap_row *encap);

#define LER_PRINTED_ENTRIES_MAX 63
void ler_print_entries(struct ler_printer *out, const uint32_t *entries,
		       size_t count);

static inline uint32_t ler_stack_entry(uint32_t label, uint8_t tc, uint8_t ttl)
{
	return label << 12 | tc << 9 | ttl;
}

/* What a route gives as LWTUNNEL_IP_ID, once it is in network order. */
static inline uint64_t ler_encap_route_id(uint32_t id, enum ler_embedded kind,
					  uint32_t value)
{
	return (uint64_t)kind << 56 | (uint64_t)value << 32 | id;
}

#endif
