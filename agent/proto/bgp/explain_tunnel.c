// SPDX-License-Identifier: GPL-2.0
/* The attribute in text has the words that "lerctl bgp encode" takes. */
#include "agent/lib/encap.h"
#include "agent/lib/fields.h"
#include "agent/proto/bgp/explain.h"

static const struct ler_name sub_names[] = {
	{ "encapsulation", BGP_SUB_ENCAPSULATION },
	{ "protocol-type", BGP_SUB_PROTOCOL },
	{ "color", BGP_SUB_COLOR },
	{ "load-balancing-block", 5 },
	{ "endpoint", BGP_SUB_ENDPOINT },
	{ "ds-field", BGP_SUB_DS },
	{ "udp-port", BGP_SUB_PORT },
	{ "embedded-label-handling", BGP_SUB_EMBEDDED_LABEL },
	{ "mpls-label-stack", BGP_SUB_LABEL_STACK },
	{ "prefix-sid", BGP_SUB_PREFIX_SID },
	{ "preference", 12 },
	{ "binding-sid", 13 },
	{ "segment-list", 128 },
	{},
};

void bgp_print_line(struct ler_printer *out, int level)
{
	if (out->json)
		return;
	if (out->separate)
		fputc('\n', out->file);
	out->separate = false;
	fprintf(out->file, "%*s", 4 * level, "");
}

void bgp_print_tunnel_type(struct ler_printer *out, const char *key,
			   uint16_t type)
{
	const char *name = ler_name_of(bgp_tunnel_names, type) ?:
				   ler_name_of(bgp_foreign_tunnel_names, type);

	ler_print_named(out, out->json ? "type" : key, type, name);
	if (out->json && name)
		ler_print_string(out, "name", name);
}

static void print_mac(struct ler_printer *out, const char *key,
		      const uint8_t *mac)
{
	char text[LER_FORMAT_SIZE];

	ler_print_string(out, key, ler_format_mac(text, mac));
}

static void print_encapsulation(struct ler_printer *out,
				const struct bgp_tunnel *tunnel)
{
	if (tunnel->type == BGP_TUNNEL_L2TPV3)
		ler_print_uint(out, "session", tunnel->id);
	else if (!bgp_tunnel_traits(tunnel->type)->vni)
		ler_print_uint(out, "key", tunnel->id);
	else if (tunnel->has_vni)
		ler_print_uint(out, "vni", tunnel->id);
	else
		ler_print_words(out, "vni none");
	if (tunnel->cookie.len)
		ler_print_hex(out, "cookie", tunnel->cookie.at,
			      tunnel->cookie.len);
	if (tunnel->has_mac)
		print_mac(out, "mac", tunnel->mac);
	if (tunnel->gpe_version)
		ler_print_uint(out, "version", tunnel->gpe_version);
}

static void print_endpoint(struct ler_printer *out,
			   const struct bgp_tunnel *tunnel)
{
	struct bgp_prefix host = bgp_host(&tunnel->endpoint);

	ler_print_string(out, "endpoint",
			 host.size ? BGP_IP(&tunnel->endpoint) : "next-hop");
	if (tunnel->endpoint_as)
		ler_print_uint(out, "as", tunnel->endpoint_as);
	if (bgp_prefix_kind(&host) == BGP_ADDRESS_DOCUMENTATION)
		ler_print_string(
			out, "note",
			"a documentation address: ler-bgpd takes it for a martian unless an endpoint line allows it");
}

static void print_label_stack(struct ler_printer *out, struct bgp_span value)
{
	uint32_t entries[LER_PRINTED_ENTRIES_MAX];
	size_t count = value.len / 4; /* The length had one octet. */

	for (size_t i = 0; i < count; i++)
		entries[i] = get32(value.at + 4 * i);
	ler_print_entries(out, entries, count);
}

static void print_prefix_sid(struct ler_printer *out, struct bgp_prefix_sid sid)
{
	struct bgp_span range;

	if (sid.has_index)
		ler_print_uint(out, "label-index", sid.index);
	else if (!sid.srgb.len)
		ler_print_words(out, "prefix-sid");
	ler_print_list(out, "srgb");
	while (bgp_take(&sid.srgb, BGP_SRGB_RANGE_SIZE, &range)) {
		ler_print_object(out, NULL);
		ler_print_uint(out, out->json ? "first" : "srgb",
			       get24(range.at));
		ler_print_uint(out, "size", get24(range.at + 3));
		ler_print_object_end(out);
	}
	ler_print_list_end(out);
}

/* @tunnel has just taken @sub in. */
static void print_meaning(struct ler_printer *out,
			  const struct bgp_tunnel *tunnel,
			  const struct bgp_tlv *sub)
{
	const uint8_t *at = sub->value.at;
	char hex[sizeof("0xffff")];

	switch (sub->type) {
	case BGP_SUB_ENCAPSULATION:
		print_encapsulation(out, tunnel);
		break;
	case BGP_SUB_PROTOCOL:
		sprintf(hex, "0x%04x", get16(at));
		ler_print_named(out, "protocol", get16(at),
				ler_name_of(bgp_protocol_names, get16(at)) ?:
									     hex);
		break;
	case BGP_SUB_COLOR:
		ler_print_uint(out, "color", get32(at + 4));
		break;
	case BGP_SUB_ENDPOINT:
		print_endpoint(out, tunnel);
		break;
	case BGP_SUB_DS:
		ler_print_uint(out, "ds", tunnel->ds);
		ler_print_uint(out, "dscp", tunnel->ds >> 2);
		break;
	case BGP_SUB_PORT:
		ler_print_uint(out, "port", tunnel->port);
		break;
	case BGP_SUB_EMBEDDED_LABEL:
		ler_print_named(out, "embedded-label", *at,
				ler_name_of(bgp_embedded_label_names, *at));
		break;
	case BGP_SUB_LABEL_STACK:
		print_label_stack(out, sub->value);
		break;
	case BGP_SUB_PREFIX_SID:
		print_prefix_sid(out, tunnel->sid);
		break;
	}
}

static void print_sub(struct ler_printer *out, struct bgp_tunnel *tunnel,
		      const struct bgp_tlv *sub)
{
	const char *name = ler_name_of(sub_names, sub->type);
	const char *ignored = bgp_tunnel_add(tunnel, sub);

	ler_print_object(out, NULL);
	bgp_print_line(out, 1);
	if (out->json || ignored) {
		ler_print_uint(out, out->json ? "type" : "sub-tlv", sub->type);
		ler_print_hex(out, ler_json_key(out, "value"), sub->value.at,
			      sub->value.len);
		if (name)
			ler_print_string(out, "name", name);
		ler_print_uint(out, "length", sub->value.len);
	}
	if (!ignored)
		print_meaning(out, tunnel, sub);
	else if (name && sub->type > BGP_SUB_PREFIX_SID &&
		 tunnel->type == BGP_TUNNEL_SR_POLICY)
		bgp_print_policy_sub(out, sub);
	else
		ler_print_string(out, "ignored", ignored);
	ler_print_object_end(out);
}

/* What is left where a length runs past the end. */
static void print_rest(struct ler_printer *out, int level, struct bgp_span rest)
{
	if (!rest.len)
		return;
	bgp_print_line(out, level);
	ler_print_hex(out, "truncated", rest.at, rest.len);
}

static void print_tunnel(struct ler_printer *out,
			 const struct bgp_tunnel *tunnel)
{
	const char *ignored = bgp_tunnel_unsupported(tunnel) ?:
							       tunnel->malformed;
	struct bgp_tunnel replay = { tunnel->type, tunnel->scope };
	struct bgp_span rest = tunnel->subs;
	struct bgp_tlv sub;

	ler_print_object(out, NULL);
	bgp_print_line(out, 0);
	bgp_print_tunnel_type(out, "tunnel", tunnel->type);
	if (out->json)
		ler_print_uint(out, "length", rest.len);
	if (ignored)
		ler_print_string(out, "ignored", ignored);
	ler_print_list(out, "sub-tlvs");
	while (bgp_sub_next(&rest, &sub))
		print_sub(out, &replay, &sub);
	ler_print_list_end(out);
	print_rest(out, 1, rest);
	ler_print_object_end(out);
}

void bgp_print_tunnels(struct ler_printer *out, struct bgp_span value,
		       uint8_t scope)
{
	struct bgp_tunnel tunnel;

	ler_print_list(out, "tunnels");
	while (bgp_tunnel_next(&value, scope, &tunnel))
		print_tunnel(out, &tunnel);
	ler_print_list_end(out);
	print_rest(out, 0, value);
}

static void print_community(struct ler_printer *out, const uint8_t *at)
{
	switch (get16(at)) {
	case BGP_COMMUNITY_COLOR:
		ler_print_uint(out, "color", get32(at + 4));
		return;
	case BGP_COMMUNITY_ENCAPSULATION:
		if (out->json)
			ler_print_uint(out, "encapsulation", get16(at + 6));
		bgp_print_tunnel_type(out, "encapsulation", get16(at + 6));
		return;
	case BGP_COMMUNITY_ROUTER_MAC:
		print_mac(out, "router-mac", at + 2);
		return;
	case 0x0002:
	case 0x0102:
	case 0x0202:
		bgp_print_assigned(out, "route-target", *at, at + 2);
		return;
	default:
		if (!out->json)
			ler_print_hex(out, NULL, at, BGP_COMMUNITY_SIZE);
	}
}

void bgp_print_communities(struct ler_printer *out, struct bgp_span value)
{
	struct bgp_span community;

	ler_print_list(out, "extended-communities");
	while (bgp_take(&value, BGP_COMMUNITY_SIZE, &community)) {
		ler_print_object(out, NULL);
		bgp_print_line(out, 0);
		ler_print_words(out, "community");
		if (out->json)
			ler_print_hex(out, "value", community.at,
				      community.len);
		print_community(out, community.at);
		ler_print_object_end(out);
	}
	ler_print_list_end(out);
}

void bgp_print_verdict(struct ler_printer *out, enum bgp_verdict verdict,
		       const char *why)
{
	bgp_print_line(out, 0);
	ler_print_string(out, "verdict",
			 ler_name_of(bgp_verdict_names, verdict));
	if (verdict != BGP_ACCEPT)
		ler_print_string(out, "reason", why);
}

static enum bgp_verdict conclude(struct ler_printer *out, const char *why)
{
	enum bgp_verdict verdict = why ? BGP_WITHDRAW : BGP_ACCEPT;

	bgp_print_verdict(out, verdict, why);
	ler_print_object_end(out);
	return verdict;
}

enum bgp_verdict bgp_explain_attribute(struct ler_printer *out,
				       struct bgp_span value, uint8_t flags,
				       uint8_t scope)
{
	ler_print_object(out, NULL);
	bgp_print_tunnels(out, value, scope);
	if (!(flags & BGP_FLAG_TRANSITIVE))
		return conclude(out,
				"malformed tunnel attribute: not transitive");
	return conclude(out, bgp_attribute_check(value, scope));
}

enum bgp_verdict bgp_explain_communities(struct ler_printer *out,
					 struct bgp_span value)
{
	bool whole = value.len && !(value.len % BGP_COMMUNITY_SIZE);

	ler_print_object(out, NULL);
	bgp_print_communities(out, value);
	return conclude(out, whole ? NULL :
				     "malformed: each community has 8 octets");
}
