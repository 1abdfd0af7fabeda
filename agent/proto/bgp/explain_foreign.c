// SPDX-License-Identifier: GPL-2.0
/*
 * The attribute also travels with EVPN routes and SR policies. ler uses neither,
 * but explains them. What has not the expected shape is left as octets.
 */
#include <inttypes.h>

#include "agent/lib/fields.h"
#include "agent/proto/bgp/explain.h"

#define SAFI_SR_POLICY 73
#define EVPN_MAC_ROUTE 2
#define EVPN_ESI_SIZE 10
#define RD_SIZE 8

enum {
	SUB_PREFERENCE = 12,
	SUB_BINDING_SID = 13,
	SUB_SEGMENT_LIST = 128,
};

enum {
	SEGMENT_LABEL = 1,
	SEGMENT_WEIGHT = 9,
};

void bgp_print_assigned(struct ler_printer *out, const char *key,
			unsigned int form, const uint8_t *at)
{
	char text[LER_FORMAT_SIZE], address[LER_FORMAT_SIZE];

	if (form == 0)
		sprintf(text, "%u:%" PRIu32, get16(at), get32(at + 2));
	else if (form == 1)
		sprintf(text, "%.15s:%u", ler_format_lsr_id(address, get32(at)),
			get16(at + 4));
	else
		sprintf(text, "%" PRIu32 ":%u", get32(at), get16(at + 4));
	ler_print_string(out, key, text);
}

static void print_address(struct ler_printer *out, const char *key,
			  struct bgp_span octets)
{
	struct ler_ip ip = bgp_ip(octets.len, octets.at);

	ler_print_string(out, key, BGP_IP(&ip));
}

/* What follows the route distinguisher in a MAC/IP Advertisement. */
static bool print_mac_route(struct ler_printer *out, struct bgp_span rest,
			    bool vni)
{
	struct bgp_span esi, tag, mac, bits, ip, label;
	char text[LER_FORMAT_SIZE];

	if (!bgp_take(&rest, EVPN_ESI_SIZE, &esi) ||
	    !bgp_take(&rest, 4, &tag) || !bgp_take(&rest, 1 + ETH_ALEN, &mac) ||
	    !bgp_take(&rest, 1, &bits) ||
	    (*bits.at && *bits.at != 32 && *bits.at != 128) ||
	    !bgp_take(&rest, *bits.at / 8, &ip) ||
	    !bgp_take(&rest, 3, &label) || (rest.len && rest.len != 3))
		return false;
	ler_print_hex(out, "esi", esi.at, esi.len);
	ler_print_uint(out, "ethernet-tag", get32(tag.at));
	ler_print_string(out, "mac", ler_format_mac(text, mac.at + 1));
	if (ip.len)
		print_address(out, "address", ip);
	ler_print_uint(out, vni ? "vni" : "label",
		       get24(label.at) >> (vni ? 0 : 4));
	if (rest.len)
		ler_print_uint(out, vni ? "vni2" : "label2",
			       get24(rest.at) >> (vni ? 0 : 4));
	return true;
}

static bool print_evpn_route(struct ler_printer *out, struct bgp_span *rest,
			     bool vni)
{
	struct bgp_tlv route;
	struct bgp_span rd;

	if (!bgp_take_tlv(rest, 1, 1, &route))
		return false;
	ler_print_object(out, NULL);
	bgp_print_line(out, 1);
	ler_print_uint(out, "evpn-route", route.type);
	if (route.value.len >= RD_SIZE && get16(route.value.at) <= 2 &&
	    bgp_take(&route.value, RD_SIZE, &rd)) {
		bgp_print_assigned(out, "rd", get16(rd.at), rd.at + 2);
		if (route.type == EVPN_MAC_ROUTE &&
		    print_mac_route(out, route.value, vni))
			route.value.len = 0;
	}
	if (route.value.len)
		ler_print_hex(out, "value", route.value.at, route.value.len);
	ler_print_object_end(out);
	return true;
}

static bool print_policy(struct ler_printer *out, struct bgp_span *rest)
{
	struct bgp_span policy;

	if (!rest->len || (*rest->at != 96 && *rest->at != 192) ||
	    !bgp_take(rest, 1 + *rest->at / 8, &policy))
		return false;
	ler_print_object(out, NULL);
	bgp_print_line(out, 1);
	ler_print_uint(out, "distinguisher", get32(policy.at + 1));
	ler_print_uint(out, "color", get32(policy.at + 5));
	print_address(out, "endpoint",
		      (struct bgp_span){ policy.at + 9, policy.len - 9 });
	ler_print_object_end(out);
	return true;
}

/* Whether the Encapsulation community makes VNIs of EVPN's labels. */
static bool has_vnis(struct bgp_span communities)
{
	const uint8_t *at =
		bgp_community_next(&communities, BGP_COMMUNITY_ENCAPSULATION);

	return at && bgp_tunnel_traits(get16(at + 6))->known &&
	       bgp_tunnel_traits(get16(at + 6))->vni;
}

void bgp_print_foreign_routes(struct ler_printer *out,
			      struct bgp_routes *routes,
			      struct bgp_span communities)
{
	bool vni = has_vnis(communities);

	if (routes->afi == BGP_AFI_L2VPN && routes->safi == BGP_SAFI_EVPN)
		while (print_evpn_route(out, &routes->nlri, vni))
			continue;
	else if (routes->safi == SAFI_SR_POLICY)
		while (print_policy(out, &routes->nlri))
			continue;
}

static void print_segments(struct ler_printer *out, struct bgp_span rest)
{
	struct bgp_span reserved;
	struct bgp_tlv segment;

	bgp_take(&rest, 1, &reserved);
	ler_print_list(out, "segments");
	while (bgp_take_tlv(&rest, 1, 1, &segment)) {
		bool plain = segment.value.len == 6;

		ler_print_object(out, NULL);
		if (plain && segment.type == SEGMENT_LABEL)
			ler_print_uint(out, "label",
				       get32(segment.value.at + 2) >> 12);
		else if (plain && segment.type == SEGMENT_WEIGHT)
			ler_print_uint(out, "weight",
				       get32(segment.value.at + 2));
		else
			ler_print_uint(out, "segment", segment.type);
		ler_print_object_end(out);
	}
	ler_print_list_end(out);
}

void bgp_print_policy_sub(struct ler_printer *out, const struct bgp_tlv *sub)
{
	struct bgp_span value = sub->value;

	if (sub->type == SUB_SEGMENT_LIST)
		print_segments(out, value);
	else if (sub->type == SUB_PREFERENCE && value.len == 6)
		ler_print_uint(out, "preference", get32(value.at + 2));
	else if (sub->type == SUB_BINDING_SID && value.len == 6)
		ler_print_uint(out, "label", get32(value.at + 2) >> 12);
}
