/* SPDX-License-Identifier: GPL-2.0 */
/* The UPDATE message, with the error handling of RFC 7606. */
#ifndef LER_BGP_UPDATE_H
#define LER_BGP_UPDATE_H

#include "agent/proto/bgp/message.h"
#include "agent/proto/bgp/tunnel.h"

#define BGP_FLAG_OPTIONAL 0x80
#define BGP_FLAG_TRANSITIVE 0x40
#define BGP_FLAG_LONG 0x10

enum bgp_attribute_type {
	BGP_ATTR_ORIGIN = 1,
	BGP_ATTR_AS_PATH = 2,
	BGP_ATTR_NEXT_HOP = 3,
	BGP_ATTR_MED = 4,
	BGP_ATTR_LOCAL_PREF = 5,
	BGP_ATTR_ATOMIC_AGGREGATE = 6,
	BGP_ATTR_AGGREGATOR = 7,
	BGP_ATTR_COMMUNITIES = 8,
	BGP_ATTR_ORIGINATOR_ID = 9,
	BGP_ATTR_CLUSTER_LIST = 10,
	BGP_ATTR_MP_REACH = 14,
	BGP_ATTR_MP_UNREACH = 15,
	BGP_ATTR_EXTENDED_COMMUNITIES = 16,
	BGP_ATTR_AS4_PATH = 17,
	BGP_ATTR_TUNNEL = 23,
	BGP_ATTR_IPV6_COMMUNITIES = 25,
	BGP_ATTR_LARGE_COMMUNITIES = 32,
	BGP_ATTR_PREFIX_SID = 40,
};

enum bgp_segment_type {
	BGP_AS_SET = 1,
	BGP_AS_SEQUENCE,
	BGP_AS_CONFED_SEQUENCE,
	BGP_AS_CONFED_SET,
};

/* From the mildest to the harshest. */
enum bgp_verdict {
	BGP_ACCEPT,
	BGP_WITHDRAW,
	BGP_RESET,
};

/* What a session has agreed on. */
struct bgp_dialect {
	bool as4, external;
	bool no_tunnels; /* The attribute is filtered out. */
	uint8_t multiple_labels; /* A bit for each enum bgp_family. */
	bool guess; /* There is no session: take the reading that parses. */
};

/* One of the four places where a message lists routes. */
struct bgp_routes {
	struct bgp_span nlri; /* Absent if the message has no such list. */
	uint16_t afi;
	uint8_t safi;
	enum bgp_family family;
	bool withdrawn, multiple_labels;
	struct ler_ip next_hop;
};

enum {
	BGP_LIST_WITHDRAWN,
	BGP_LIST_MP_UNREACH,
	BGP_LIST_PLAIN,
	BGP_LIST_MP_REACH,
	BGP_LISTS,
};

struct bgp_nlri {
	struct bgp_prefix prefix;
	uint8_t label_count;
	uint32_t label[BGP_LABELS_MAX]; /* Top first. */
};

struct bgp_update {
	enum bgp_verdict verdict;
	char why[128];
	enum bgp_error error; /* For BGP_RESET, */
	struct bgp_span error_data; /* with this. */

	struct bgp_routes lists[BGP_LISTS];
	bool end_of_rib; /* Of the family of the one list. */

	struct bgp_span attributes;
	struct bgp_span as_path, communities, tunnels, srgb;
	uint8_t as_size;
	bool has_origin_as; /* Not if the path ends in a set. */
	uint32_t origin_as; /* 0 for the local AS. */
};

extern const struct ler_name bgp_verdict_names[];

/* What was parsed before an error can be shown, but not used. */
void bgp_update_parse(struct bgp_span body, const struct bgp_dialect *dialect,
		      struct bgp_update *update);

/* False at the end, and at an entry that is malformed: then some is left. */
bool bgp_nlri_next(struct bgp_routes *routes, struct bgp_nlri *nlri);
bool bgp_attribute_next(struct bgp_span *rest, uint8_t *flags,
			struct bgp_tlv *attribute);
bool bgp_segment_next(struct bgp_span *rest, size_t as_size,
		      struct bgp_tlv *segment);

/* NULL for a type that is not recognised. */
const char *bgp_attribute_name(uint8_t type);

/* BGP_SCOPE_* for the routes that the message announces. */
uint8_t bgp_update_scope(const struct bgp_update *update);

#endif
