// SPDX-License-Identifier: GPL-2.0
/*
 * The label stack, from the top:
 *
 *	the labels of the route that has the tunnel
 *	the label of the Prefix-SID sub-TLV
 *	the MPLS Label Stack sub-TLV
 *	the labels of routes whose next hops led here
 *
 * A route's label that ends up on top travels in the kernel's route, so that
 * prefixes which differ in nothing else share one row.
 */
#include "agent/cmd/bgpd/header.h"

#include <string.h>

#define CARRIES_IP (BGP_CARRIES_IPV4 | BGP_CARRIES_IPV6)
#define ENTRY_BOTTOM 0x100

struct builder {
	const struct path *path;
	const struct bgp_tunnel *tunnel;
	const struct bgp_tunnel_traits *traits;
	struct header *header;
	size_t depth;
};

/* Each goes below those before it. */
static void add_entry(struct builder *b, uint32_t entry)
{
	struct ler_labels *labels = &b->header->row.labels;

	if (entry >> 12 == LER_LABEL_IMPLICIT_NULL)
		return;
	if (!(entry & UINT8_MAX))
		entry |= UINT8_MAX;
	if (b->depth++ < LER_STACK_DEPTH_MAX)
		labels->label[labels->count++] = entry & ~ENTRY_BOTTOM;
}

static void add_route_labels(struct builder *b, const uint32_t *label,
			     size_t count)
{
	for (size_t i = 0; i < count; i++) {
		if (b->depth || b->header->embedded ||
		    label[i] == LER_LABEL_IMPLICIT_NULL) {
			add_entry(b, ler_stack_entry(label[i], 0, 0));
			continue;
		}
		b->header->embedded = LER_EMBEDDED_LABEL;
		b->header->value = label[i];
		b->depth++;
	}
}

static const char *add_prefix_sid(struct builder *b)
{
	struct bgp_span srgb = b->tunnel->sid.srgb;
	uint32_t label;

	if (!b->tunnel->sid.has_index)
		return NULL;
	if (!srgb.len)
		srgb = b->path->srgb;
	if (!srgb.len)
		srgb = (struct bgp_span){ config.srgb, config.srgb_len };
	if (!srgb.len)
		return "no SRGB is signalled or configured";
	if (!bgp_srgb_label(srgb, b->tunnel->sid.index, &label))
		return "the label index lies beyond the SRGB";
	add_entry(b, ler_stack_entry(label, 0, 0));
	return NULL;
}

static void add_label_stack(struct builder *b)
{
	struct bgp_span rest = b->tunnel->labels, entry;

	while (bgp_take(&rest, 4, &entry))
		add_entry(b, get32(entry.at));
}

/* Section 9: the VNI, and what becomes of the labels in the NLRI. */
static const char *add_embedded(struct builder *b, const uint32_t *label,
				size_t count)
{
	const struct bgp_tunnel *tunnel = b->tunnel;
	bool in_payload = !b->traits->vni ||
			  tunnel->embedded_label == BGP_EMBEDDED_IN_PAYLOAD;

	if (in_payload)
		add_route_labels(b, label, count);
	if (!b->traits->vni)
		return NULL;
	if (tunnel->has_vni) {
		b->header->row.vni = tunnel->id;
	} else if (count && !in_payload) {
		if (count > 1)
			return "several labels do not fit into a VNI";
		b->header->embedded = LER_EMBEDDED_VNI;
		b->header->value = *label;
	} else if (config.has_vni) {
		b->header->row.vni = config.vni;
	} else {
		return "no VNI is signalled or configured";
	}
	return NULL;
}

static const char *add_mac(struct builder *b)
{
	struct bgp_span communities = b->path->communities;
	const uint8_t *router =
		bgp_community_next(&communities, BGP_COMMUNITY_ROUTER_MAC);
	struct ler_mac *mac = &b->header->row.mac;

	if (router)
		memcpy(mac->octets, router + 2, ETH_ALEN);
	else if (b->tunnel->has_mac)
		memcpy(mac->octets, b->tunnel->mac, ETH_ALEN);
	else if (config.has_mac)
		memcpy(mac->octets, config.mac, ETH_ALEN);
	else
		return "no MAC address is signalled or configured";
	mac->len = ETH_ALEN;
	return NULL;
}

/* @ip is the families that are to be carried, of which one must do. */
static const char *add_payload(struct builder *b, uint8_t ip, bool labelled)
{
	uint8_t allowed = b->tunnel->protocols ?: b->traits->carries;
	uint8_t payload = b->depth ? BGP_CARRIES_MPLS : ip;
	uint8_t allowed_ip = allowed & CARRIES_IP;

	/* Where there are no labels left, explicit null makes it MPLS. */
	if (labelled && b->traits->carries == BGP_CARRIES_MPLS)
		payload = BGP_CARRIES_MPLS;
	/* An MPLS tunnel's own labels are its header, and no payload. */
	if (b->tunnel->type == BGP_TUNNEL_MPLS)
		payload = BGP_CARRIES_MPLS | (b->header->embedded ? 0 : ip);

	if (!(allowed & payload) && !(allowed & BGP_CARRIES_ETHERNET &&
				      b->tunnel->type != BGP_TUNNEL_MPLS)) {
		if (payload & b->traits->carries)
			return "its protocol types leave this payload out";
		return b->depth ? "it cannot carry labels" :
				  "it carries only MPLS, and there is no label";
	}
	if (!(allowed & payload & BGP_CARRIES_MPLS) && allowed & payload &&
	    !(allowed & BGP_CARRIES_ETHERNET && b->traits->inner_ethernet) &&
	    allowed_ip != CARRIES_IP)
		b->header->row.payload = allowed_ip == BGP_CARRIES_IPV4 ?
						 LER_PAYLOAD_IPV4 :
						 LER_PAYLOAD_IPV6;
	return b->traits->inner_ethernet || !(allowed & payload) ? add_mac(b) :
								   NULL;
}

/* All that is the same for each packet in the tunnel. */
static const char *start(struct builder *b)
{
	const struct bgp_tunnel *tunnel = b->tunnel;
	const struct ler_ip *endpoint = path_endpoint(b->path, tunnel);
	bool has_id = bgp_tunnel_has(tunnel, BGP_SUB_ENCAPSULATION);
	struct ler_encap_row *row = &b->header->row;
	struct bgp_span subs = tunnel->subs;
	const char *why = bgp_tunnel_unsupported(tunnel) ?: tunnel->malformed;

	if (!why && config.types.count &&
	    config_find(&config.types, tunnel->type) < 0)
		why = "tunnel-types leaves its type out";
	if (why || (why = config_refuses_endpoint(endpoint)))
		return why;

	b->traits = bgp_tunnel_traits(tunnel->type);
	b->header->embedded = LER_EMBEDDED_NONE;
	b->header->value = 0;
	ler_row_init(&ler_encap_type, row);
	row->learned = true;
	row->type = tunnel->type;
	row->endpoint = *endpoint;
	row->port = tunnel->port;
	if (b->traits->outer_ip)
		row->source = config.source[endpoint->len == 16];
	if (bgp_tunnel_has(tunnel, BGP_SUB_DS))
		row->ds = tunnel->ds;
	while (row->colors.count < LER_ENCAP_COLORS_MAX &&
	       bgp_tunnel_next_color(&subs,
				     &row->colors.label[row->colors.count]))
		row->colors.count++;

	if (tunnel->type == BGP_TUNNEL_L2TPV3) {
		if (!has_id)
			return "no session is signalled";
		row->session = tunnel->id;
		row->cookie.len = tunnel->cookie.len;
		memcpy(row->cookie.octets, tunnel->cookie.at, row->cookie.len);
	} else if (has_id && !b->traits->vni) {
		row->key.len =
			put32(row->key.octets, tunnel->id) - row->key.octets;
	}
	return NULL;
}

static const char *check_depth(const struct builder *b)
{
	return b->depth > LER_STACK_DEPTH_MAX ? "it needs more than 16 labels" :
						NULL;
}

bool header_offer(const struct path *path, const struct bgp_tunnel *tunnel,
		  struct ler_encap_row *row)
{
	struct header header;
	struct builder b = { path, tunnel, .header = &header };

	if (start(&b) || add_embedded(&b, NULL, 0))
		return false;
	add_label_stack(&b);
	if (check_depth(&b) || add_payload(&b, CARRIES_IP, true))
		return false;
	memcpy(row, &header.row, sizeof(*row));
	return true;
}

const char *header_build(const struct route *route,
			 const struct bgp_tunnel *tunnel,
			 const struct traffic *traffic, struct header *header)
{
	struct builder b = { route->path, tunnel, .header = header };
	const char *why = start(&b);
	struct ler_encap_row offer;

	if (!why)
		why = add_embedded(&b, route->label, route->label_count);
	if (!why)
		why = add_prefix_sid(&b);
	if (why)
		return why;
	add_label_stack(&b);
	add_route_labels(&b, traffic->labels.label, traffic->labels.count);
	why = check_depth(&b) ?:
				add_payload(&b,
				    traffic->ipv6 ? BGP_CARRIES_IPV6 :
							    BGP_CARRIES_IPV4,
					    route->label_count || traffic->labels.count);
	if (why)
		return why;

	/* Rules must not find a row that has one route's labels in it. */
	header->row.routes_only = !header_offer(route->path, tunnel, &offer) ||
				  !encap_same_config(&offer, &header->row);
	return NULL;
}
