/* SPDX-License-Identifier: GPL-2.0 */
/* BGP's framing, and all of its messages but UPDATE (RFC 4271). */
#ifndef LER_BGP_MESSAGE_H
#define LER_BGP_MESSAGE_H

#include "agent/lib/words.h"
#include "agent/proto/bgp/span.h"

#define BGP_PORT 179
#define BGP_MARKER_SIZE 16
#define BGP_HEADER_SIZE 19
#define BGP_MESSAGE_MAX 65535 /* With the Extended Message capability. */
#define BGP_OWN_MESSAGE_MAX 128 /* Of those built here. */
#define BGP_LABELS_MAX 10 /* As many as the length of an NLRI can count. */

enum bgp_message_type {
	BGP_OPEN = 1,
	BGP_UPDATE,
	BGP_NOTIFICATION,
	BGP_KEEPALIVE,
	BGP_ROUTE_REFRESH,
};

/* The code and the subcode of a NOTIFICATION. */
enum bgp_error {
	BGP_ERR_NOT_SYNCHRONIZED = 0x0101,
	BGP_ERR_LENGTH = 0x0102,
	BGP_ERR_TYPE = 0x0103,
	BGP_ERR_OPEN = 0x0200,
	BGP_ERR_VERSION = 0x0201,
	BGP_ERR_PEER_AS = 0x0202,
	BGP_ERR_IDENTIFIER = 0x0203,
	BGP_ERR_PARAMETER = 0x0204,
	BGP_ERR_HOLD_TIME = 0x0206,
	BGP_ERR_CAPABILITY = 0x0207,
	BGP_ERR_ATTRIBUTE_LIST = 0x0301,
	BGP_ERR_WELL_KNOWN = 0x0302,
	BGP_ERR_OPTIONAL = 0x0309,
	BGP_ERR_NETWORK = 0x030a,
	BGP_ERR_HOLD_EXPIRED = 0x0400,
	BGP_ERR_STATE = 0x0500,
	BGP_ERR_PREFIX_LIMIT = 0x0601,
	BGP_ERR_SHUTDOWN = 0x0602,
	BGP_ERR_RECONFIGURED = 0x0606,
};

/* In the order in which a peer's routes to one prefix are tried. */
enum bgp_family {
	BGP_IPV4_LABELLED,
	BGP_IPV6_LABELLED,
	BGP_IPV4,
	BGP_IPV6,
	BGP_FAMILIES,
	BGP_FAMILY_OTHER = BGP_FAMILIES,
};

#define BGP_ALL_FAMILIES (LER_BIT(BGP_FAMILIES) - 1)
#define BGP_SAFI_UNICAST 1
#define BGP_SAFI_LABELLED 4
#define BGP_SAFI_EVPN 70

struct bgp_open {
	uint8_t version;
	uint16_t hold_time;
	uint32_t as, id;
	bool as4;
	uint8_t families, multiple_labels; /* A bit for each enum bgp_family. */
	struct bgp_span parameters;
	uint8_t len_size; /* Of each of those. */
};

extern const struct ler_name bgp_message_names[], bgp_family_names[];

enum bgp_family bgp_family_of(uint16_t afi, uint8_t safi);

static inline bool bgp_family_is_labelled(enum bgp_family family)
{
	return family <= BGP_IPV6_LABELLED;
}

static inline bool bgp_family_is_ipv6(enum bgp_family family)
{
	return family == BGP_IPV6 || family == BGP_IPV6_LABELLED;
}

const char *bgp_error_name(uint16_t error);

/*
 * Takes a message off a stream. Returns 1, or 0 if more has to arrive first, or
 * a negated enum bgp_error.
 */
int bgp_message_next(struct bgp_span *stream, struct bgp_tlv *message);

/* Returns 0 or an enum bgp_error. */
int bgp_open_parse(struct bgp_span body, struct bgp_open *open);

/* Each fills BGP_OWN_MESSAGE_MAX octets at most, and returns how many. */
size_t bgp_build_open(uint8_t *buf, const struct bgp_open *open);
size_t bgp_build_keepalive(uint8_t *buf);
size_t bgp_build_end_of_rib(uint8_t *buf, enum bgp_family family);
size_t bgp_build_notification(uint8_t *buf, enum bgp_error error,
			      struct bgp_span data);

#endif
