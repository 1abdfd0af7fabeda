// SPDX-License-Identifier: GPL-2.0
#include "agent/proto/bgp/tunnel.h"

#include <string.h>

#define ENDPOINT_HEADER 6
#define REPEATABLE (LER_BIT(BGP_SUB_PROTOCOL) | LER_BIT(BGP_SUB_COLOR))

const struct ler_name bgp_tunnel_names[] = {
	{ "mpls", BGP_TUNNEL_MPLS },
	{ "mpls-in-gre", BGP_TUNNEL_MPLS_IN_GRE },
	{ "mpls-in-udp", BGP_TUNNEL_MPLS_IN_UDP },
	{ "gre", BGP_TUNNEL_GRE },
	{ "ip-in-ip", BGP_TUNNEL_IP_IN_IP },
	{ "vxlan", BGP_TUNNEL_VXLAN },
	{ "vxlan-gpe", BGP_TUNNEL_VXLAN_GPE },
	{ "nvgre", BGP_TUNNEL_NVGRE },
	{ "l2tpv3", BGP_TUNNEL_L2TPV3 },
	/* As "lerctl encap" spells them. */
	{ "mpls-gre", BGP_TUNNEL_MPLS_IN_GRE },
	{ "mpls-udp", BGP_TUNNEL_MPLS_IN_UDP },
	{ "ipip", BGP_TUNNEL_IP_IN_IP },
	{},
};

const struct ler_name bgp_foreign_tunnel_names[] = {
	{ "transmit-endpoint", 3 },
	{ "ipsec", 4 },
	{ "ip-in-ip-ipsec", 5 },
	{ "mpls-in-ip-ipsec", 6 },
	{ "sr-policy", BGP_TUNNEL_SR_POLICY },
	{},
};

const struct ler_name bgp_protocol_names[] = {
	{ "ipv4", ETH_P_IP },
	{ "ipv6", ETH_P_IPV6 },
	{ "mpls", ETH_P_MPLS_UC },
	{ "ethernet", ETH_P_TEB },
	{},
};

const struct ler_name bgp_embedded_label_names[] = {
	{ "payload", BGP_EMBEDDED_IN_PAYLOAD },
	{ "vni", BGP_EMBEDDED_IN_VNI },
	{},
};

const struct bgp_tunnel_traits *bgp_tunnel_traits(uint16_t type)
{
#define OVER_IP(what) .known = true, .outer_ip = true, .carries = (what)
	static const struct bgp_tunnel_traits traits[] = {
		/* Nothing can be called meaningless for an unknown type. */
		[0] = { .outer_ip = true,
			.outer_udp = true,
			.vni = true,
			.carries = BGP_CARRIES_ANY },
		[BGP_TUNNEL_L2TPV3] = { OVER_IP(BGP_CARRIES_ANY) },
		[BGP_TUNNEL_GRE] = { OVER_IP(BGP_CARRIES_ANY) },
		[BGP_TUNNEL_IP_IN_IP] = { OVER_IP(BGP_CARRIES_IPV4 |
						  BGP_CARRIES_IPV6) },
		[BGP_TUNNEL_VXLAN] = { OVER_IP(BGP_CARRIES_ANY),
				       .outer_udp = true, .vni = true,
				       .inner_ethernet = true },
		[BGP_TUNNEL_NVGRE] = { OVER_IP(BGP_CARRIES_ANY), .vni = true,
				       .inner_ethernet = true },
		[BGP_TUNNEL_MPLS] = { .known = true,
				      .carries = BGP_CARRIES_ANY },
		[BGP_TUNNEL_MPLS_IN_GRE] = { OVER_IP(BGP_CARRIES_MPLS) },
		[BGP_TUNNEL_VXLAN_GPE] = { OVER_IP(BGP_CARRIES_ANY),
					   .outer_udp = true, .vni = true },
		[BGP_TUNNEL_MPLS_IN_UDP] = { OVER_IP(BGP_CARRIES_MPLS),
					     .outer_udp = true },
	};
#undef OVER_IP

	if (type >= ARRAY_SIZE(traits) || !traits[type].known)
		type = 0;
	return &traits[type];
}

bool bgp_sub_next(struct bgp_span *rest, struct bgp_tlv *sub)
{
	return rest->len &&
	       bgp_take_tlv(rest, 1, *rest->at < BGP_SUB_LONG ? 1 : 2, sub);
}

/* Unlike any other sub-TLV, a malformed endpoint spoils its tunnel. */
static const char *mark_malformed(struct bgp_tunnel *tunnel, const char *why)
{
	if (!tunnel->malformed)
		tunnel->malformed = why;
	return why;
}

static const char *add_endpoint(struct bgp_tunnel *tunnel,
				struct bgp_span value)
{
	static const size_t sizes[] = {
		[BGP_AFI_IPV4] = 4, [BGP_AFI_IPV6] = 16
	};
	struct bgp_prefix host;
	uint16_t afi;

	if (value.len < ENDPOINT_HEADER)
		return mark_malformed(tunnel, "malformed endpoint: too short");
	afi = get16(value.at + 4);
	if (afi >= ARRAY_SIZE(sizes))
		return "unknown address family";
	if (value.len != ENDPOINT_HEADER + sizes[afi])
		return mark_malformed(
			tunnel,
			"malformed endpoint: its length does not suit its address family");
	if (bgp_tunnel_has(tunnel, BGP_SUB_ENDPOINT))
		return tunnel->scope & BGP_SCOPE_ENDPOINT ?
			       mark_malformed(
				       tunnel,
				       "malformed: more than one endpoint") :
			       "repeated";

	tunnel->endpoint_as = get32(value.at);
	tunnel->endpoint = bgp_ip(sizes[afi], value.at + ENDPOINT_HEADER);
	host = bgp_host(&tunnel->endpoint);
	if (bgp_prefix_kind(&host) == BGP_ADDRESS_MARTIAN)
		mark_malformed(tunnel, "malformed endpoint: a martian address");
	return NULL;
}

static const char *add_encapsulation(struct bgp_tunnel *tunnel,
				     struct bgp_span value)
{
	const uint8_t *at = value.at;

	switch (tunnel->type) {
	case BGP_TUNNEL_VXLAN:
	case BGP_TUNNEL_NVGRE:
		if (value.len != 12)
			return "malformed: its length is not 12";
		tunnel->has_vni = *at & BGP_VXLAN_HAS_VNI;
		tunnel->has_mac = *at & BGP_VXLAN_HAS_MAC;
		tunnel->id = tunnel->has_vni ? get24(at + 1) : 0;
		if (tunnel->has_mac)
			memcpy(tunnel->mac, at + 4, ETH_ALEN);
		return NULL;
	case BGP_TUNNEL_VXLAN_GPE:
		if (value.len != 8)
			return "malformed: its length is not 8";
		tunnel->gpe_version = *at >> BGP_GPE_VERSION_SHIFT;
		tunnel->has_vni = *at & BGP_GPE_HAS_VNI;
		tunnel->id = tunnel->has_vni ? get24(at + 4) : 0;
		return NULL;
	case BGP_TUNNEL_GRE:
	case BGP_TUNNEL_MPLS_IN_GRE:
		if (value.len != 4)
			return "malformed: its length is not 4";
		tunnel->id = get32(at);
		return NULL;
	case BGP_TUNNEL_L2TPV3:
		if (value.len < 4 || value.len > 4 + BGP_COOKIE_MAX)
			return "malformed: its length is not from 4 to 12";
		if (!get32(at))
			return "malformed: session 0 is reserved";
		tunnel->id = get32(at);
		tunnel->cookie = (struct bgp_span){ at + 4, value.len - 4 };
		return NULL;
	default:
		return "not defined for this tunnel type";
	}
}

static uint8_t payload_of(uint16_t ethertype)
{
	switch (ethertype) {
	case ETH_P_IP:
		return BGP_CARRIES_IPV4;
	case ETH_P_IPV6:
		return BGP_CARRIES_IPV6;
	case ETH_P_MPLS_UC:
		return BGP_CARRIES_MPLS;
	case ETH_P_TEB:
		return BGP_CARRIES_ETHERNET;
	default:
		return BGP_CARRIES_OTHER;
	}
}

static const char *add_protocol(struct bgp_tunnel *tunnel,
				struct bgp_span value)
{
	uint8_t payload;

	if (value.len != 2)
		return "malformed: its length is not 2";
	if (get16(value.at) == 0xffff)
		return "malformed: 0xffff is reserved";
	payload = payload_of(get16(value.at));
	if (!(payload & bgp_tunnel_traits(tunnel->type)->carries))
		return "the tunnel type names another payload";
	tunnel->protocols |= payload;
	return NULL;
}

static bool is_color(struct bgp_span value)
{
	return value.len == BGP_COMMUNITY_SIZE &&
	       get16(value.at) == BGP_COMMUNITY_COLOR;
}

static const char *add_color(struct bgp_tunnel *tunnel, struct bgp_span value)
{
	return is_color(value) ? NULL : "malformed: not a Color community";
}

static const char *add_ds(struct bgp_tunnel *tunnel, struct bgp_span value)
{
	if (!bgp_tunnel_traits(tunnel->type)->outer_ip)
		return "the tunnel type has no outer IP header";
	if (value.len != 1)
		return "malformed: its length is not 1";
	tunnel->ds = *value.at;
	return NULL;
}

static const char *add_port(struct bgp_tunnel *tunnel, struct bgp_span value)
{
	if (!bgp_tunnel_traits(tunnel->type)->outer_udp)
		return "the tunnel type has no outer UDP header";
	if (value.len != 2)
		return "malformed: its length is not 2";
	tunnel->port = get16(value.at);
	return tunnel->port ? NULL : "malformed: port 0 is reserved";
}

static const char *add_embedded_label(struct bgp_tunnel *tunnel,
				      struct bgp_span value)
{
	if (value.len != 1)
		return "malformed: its length is not 1";
	if (!ler_name_of(bgp_embedded_label_names, *value.at))
		return "malformed: its value is neither 1 nor 2";
	if (!bgp_tunnel_traits(tunnel->type)->vni)
		return "the tunnel type has no VNI";
	if (!(tunnel->scope & BGP_SCOPE_LABELS))
		return "the address family has no labels";
	tunnel->embedded_label = *value.at;
	return NULL;
}

static const char *add_label_stack(struct bgp_tunnel *tunnel,
				   struct bgp_span value)
{
	if (value.len % 4)
		return "malformed: its length is no multiple of 4";
	tunnel->labels = value;
	return NULL;
}

const char *bgp_prefix_sid_parse(struct bgp_span value,
				 struct bgp_prefix_sid *sid)
{
	struct bgp_prefix_sid found = { 0 };
	struct bgp_tlv tlv;

	if (!value.len)
		return "malformed: it is empty";
	while (bgp_take_tlv(&value, 1, 2, &tlv)) {
		const uint8_t *at = tlv.value.at;
		size_t len = tlv.value.len;

		if (tlv.type == BGP_SID_LABEL_INDEX) {
			if (len != 7)
				return "malformed: the length of the label index is not 7";
			if (!found.has_index)
				found.index = get32(at + 3);
			found.has_index = true;
		} else if (tlv.type == BGP_SID_SRGB) {
			if (len <= 2 || (len - 2) % BGP_SRGB_RANGE_SIZE)
				return "malformed: the SRGB is not of whole ranges";
			if (!found.srgb.at)
				found.srgb =
					(struct bgp_span){ at + 2, len - 2 };
		}
	}
	if (value.len)
		return "malformed: a TLV runs past its end";
	*sid = found;
	return NULL;
}

bool bgp_srgb_label(struct bgp_span srgb, uint32_t index, uint32_t *label)
{
	struct bgp_span range;

	while (bgp_take(&srgb, BGP_SRGB_RANGE_SIZE, &range)) {
		if (index < get24(range.at + 3)) {
			*label = get24(range.at) + index;
			return *label <= LER_LABEL_MAX;
		}
		index -= get24(range.at + 3);
	}
	return false;
}

static const char *add_prefix_sid(struct bgp_tunnel *tunnel,
				  struct bgp_span value)
{
	if (!(tunnel->scope & BGP_SCOPE_PREFIX_SID))
		return "the address family is not labelled unicast";
	return bgp_prefix_sid_parse(value, &tunnel->sid);
}

const char *bgp_tunnel_add(struct bgp_tunnel *tunnel, const struct bgp_tlv *sub)
{
	static const char *(*const add[])(struct bgp_tunnel *,
					  struct bgp_span) = {
		[BGP_SUB_ENCAPSULATION] = add_encapsulation,
		[BGP_SUB_PROTOCOL] = add_protocol,
		[BGP_SUB_COLOR] = add_color,
		[BGP_SUB_ENDPOINT] = add_endpoint,
		[BGP_SUB_DS] = add_ds,
		[BGP_SUB_PORT] = add_port,
		[BGP_SUB_EMBEDDED_LABEL] = add_embedded_label,
		[BGP_SUB_LABEL_STACK] = add_label_stack,
		[BGP_SUB_PREFIX_SID] = add_prefix_sid,
	};
	const char *why;

	if (sub->type >= ARRAY_SIZE(add) || !add[sub->type])
		return "unknown type";
	if (sub->type != BGP_SUB_ENDPOINT &&
	    tunnel->seen & LER_BIT(sub->type) & ~REPEATABLE)
		return "repeated";
	why = add[sub->type](tunnel, sub->value);
	if (!why)
		tunnel->seen |= LER_BIT(sub->type);
	return why;
}

bool bgp_tunnel_next(struct bgp_span *rest, uint8_t scope,
		     struct bgp_tunnel *tunnel)
{
	struct bgp_tlv tlv, sub;

	if (!bgp_take_tlv(rest, 2, 2, &tlv))
		return false;
	*tunnel = (struct bgp_tunnel){ tlv.type, scope, tlv.value };
	while (bgp_sub_next(&tlv.value, &sub))
		bgp_tunnel_add(tunnel, &sub);

	if (scope & BGP_SCOPE_ENDPOINT &&
	    !bgp_tunnel_has(tunnel, BGP_SUB_ENDPOINT))
		mark_malformed(tunnel, "malformed: no endpoint");
	/* One of an unknown type is passed over, whatever it holds. */
	if (bgp_tunnel_unsupported(tunnel))
		tunnel->malformed = NULL;
	return true;
}

const char *bgp_tunnel_unsupported(const struct bgp_tunnel *tunnel)
{
	if (!bgp_tunnel_traits(tunnel->type)->known)
		return "unsupported tunnel type";
	return tunnel->gpe_version ? "unsupported version of VXLAN-GPE" : NULL;
}

const char *bgp_attribute_check(struct bgp_span value, uint8_t scope)
{
	struct bgp_tunnel tunnel;
	bool any_valid = false;
	struct bgp_tlv sub;

	while (bgp_tunnel_next(&value, scope, &tunnel)) {
		while (bgp_sub_next(&tunnel.subs, &sub))
			continue;
		if (tunnel.subs.len)
			return "malformed tunnel attribute: a sub-TLV runs past the end of its TLV";
		any_valid |= !tunnel.malformed;
	}
	if (value.len)
		return "malformed tunnel attribute: a TLV runs past its end";
	return any_valid ? NULL : "malformed tunnel attribute: no valid TLV";
}

bool bgp_tunnel_next_color(struct bgp_span *subs, uint32_t *color)
{
	struct bgp_tlv sub;

	while (bgp_sub_next(subs, &sub)) {
		if (sub.type == BGP_SUB_COLOR && is_color(sub.value)) {
			*color = get32(sub.value.at + 4);
			return true;
		}
	}
	return false;
}

const uint8_t *bgp_community_next(struct bgp_span *rest,
				  enum bgp_community_type type)
{
	struct bgp_span community;

	while (bgp_take(rest, BGP_COMMUNITY_SIZE, &community))
		if (get16(community.at) == type)
			return community.at;
	return NULL;
}
