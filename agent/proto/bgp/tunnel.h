/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The Tunnel Encapsulation attribute and its extended communities (RFC 9012).
 * The attribute is a list of TLVs, one a tunnel, and each of those a list of
 * sub-TLVs. Functions that return a string return why something is at fault, or
 * NULL if it is not.
 */
#ifndef LER_BGP_TUNNEL_H
#define LER_BGP_TUNNEL_H

#include <linux/if_ether.h>

#include "agent/proto/bgp/prefix.h"
#include "agent/proto/bgp/span.h"

enum bgp_tunnel_type {
	BGP_TUNNEL_L2TPV3 = 1,
	BGP_TUNNEL_GRE = 2,
	BGP_TUNNEL_IP_IN_IP = 7,
	BGP_TUNNEL_VXLAN = 8,
	BGP_TUNNEL_NVGRE = 9,
	BGP_TUNNEL_MPLS = 10,
	BGP_TUNNEL_MPLS_IN_GRE = 11,
	BGP_TUNNEL_VXLAN_GPE = 12,
	BGP_TUNNEL_MPLS_IN_UDP = 13,
	BGP_TUNNEL_SR_POLICY = 15,
};

enum bgp_sub_type {
	BGP_SUB_ENCAPSULATION = 1,
	BGP_SUB_PROTOCOL = 2,
	BGP_SUB_COLOR = 4,
	BGP_SUB_ENDPOINT = 6,
	BGP_SUB_DS = 7,
	BGP_SUB_PORT = 8,
	BGP_SUB_EMBEDDED_LABEL = 9,
	BGP_SUB_LABEL_STACK = 10,
	BGP_SUB_PREFIX_SID = 11,
	BGP_SUB_LONG = 128, /* From here on, the length has two octets. */
};

enum bgp_embedded_label {
	BGP_EMBEDDED_IN_PAYLOAD = 1,
	BGP_EMBEDDED_IN_VNI = 2,
};

enum bgp_community_type {
	BGP_COMMUNITY_COLOR = 0x030b,
	BGP_COMMUNITY_ENCAPSULATION = 0x030c,
	BGP_COMMUNITY_ROUTER_MAC = 0x0603,
};

#define BGP_COMMUNITY_SIZE 8
#define BGP_AFI_IPV4 1
#define BGP_AFI_IPV6 2
#define BGP_AFI_L2VPN 25
#define BGP_VXLAN_HAS_VNI 0x80
#define BGP_VXLAN_HAS_MAC 0x40
#define BGP_GPE_HAS_VNI 0x20
#define BGP_GPE_VERSION_SHIFT 6
#define BGP_COOKIE_MAX 8
#define BGP_SID_LABEL_INDEX 1
#define BGP_SID_SRGB 3
#define BGP_SRGB_RANGE_SIZE 6

/* Kinds of payload, as a set. */
#define BGP_CARRIES_IPV4 0x01
#define BGP_CARRIES_IPV6 0x02
#define BGP_CARRIES_MPLS 0x04
#define BGP_CARRIES_ETHERNET 0x08
#define BGP_CARRIES_OTHER 0x10
#define BGP_CARRIES_ANY 0x1f

/* What the route's address family makes of the attribute, as a set. */
#define BGP_SCOPE_ENDPOINT 0x1 /* Each tunnel needs exactly one. */
#define BGP_SCOPE_LABELS 0x2 /* Routes have labels. */
#define BGP_SCOPE_PREFIX_SID 0x4
#define BGP_SCOPE_ALL 0x7

/* What follows from a tunnel's type. */
struct bgp_tunnel_traits {
	bool known, outer_ip, outer_udp, vni, inner_ethernet;
	uint8_t carries;
};

struct bgp_prefix_sid {
	bool has_index;
	uint32_t index;
	struct bgp_span srgb; /* Ranges: the first label, and how many. */
};

struct bgp_tunnel {
	uint16_t type;
	uint8_t scope;
	struct bgp_span subs;
	uint16_t seen; /* A bit for each type of sub-TLV that took effect. */
	const char *malformed; /* Why the whole TLV is ignored. */

	struct ler_ip endpoint; /* Empty for the route's next hop. */
	uint32_t endpoint_as; /* The draft's use of the reserved field. */
	bool has_vni, has_mac;
	uint8_t gpe_version, mac[ETH_ALEN];
	uint32_t id; /* The VNI, GRE key or L2TPv3 session. */
	struct bgp_span cookie;
	uint8_t ds, embedded_label, protocols;
	uint16_t port;
	struct bgp_span labels; /* Whole entries, top first. */
	struct bgp_prefix_sid sid;
};

/* The types that ler can use, and those that it can only name. */
extern const struct ler_name bgp_tunnel_names[], bgp_foreign_tunnel_names[];
extern const struct ler_name bgp_protocol_names[], bgp_embedded_label_names[];

const struct bgp_tunnel_traits *bgp_tunnel_traits(uint16_t type);

static inline bool bgp_tunnel_has(const struct bgp_tunnel *tunnel,
				  enum bgp_sub_type type)
{
	return tunnel->seen & LER_BIT(type);
}

/* Why a route with this attribute is treated as withdrawn. */
const char *bgp_attribute_check(struct bgp_span value, uint8_t scope);

/* Both are false at the end, and where the rest is cut short. */
bool bgp_tunnel_next(struct bgp_span *rest, uint8_t scope,
		     struct bgp_tunnel *tunnel);
bool bgp_sub_next(struct bgp_span *rest, struct bgp_tlv *sub);

/* One step of bgp_tunnel_next(). Returns why @sub is ignored. */
const char *bgp_tunnel_add(struct bgp_tunnel *tunnel,
			   const struct bgp_tlv *sub);

/* Why the tunnel counts as one of an unknown type. */
const char *bgp_tunnel_unsupported(const struct bgp_tunnel *tunnel);

/* Takes the next colour off a tunnel's sub-TLVs. */
bool bgp_tunnel_next_color(struct bgp_span *subs, uint32_t *color);

/* Takes the next extended community of @type off @rest. NULL at the end. */
const uint8_t *bgp_community_next(struct bgp_span *rest,
				  enum bgp_community_type type);

/* The value of a Prefix-SID sub-TLV or attribute (RFC 8669). */
const char *bgp_prefix_sid_parse(struct bgp_span value,
				 struct bgp_prefix_sid *sid);
/* False if @index lies beyond @srgb. */
bool bgp_srgb_label(struct bgp_span srgb, uint32_t index, uint32_t *label);

#endif
