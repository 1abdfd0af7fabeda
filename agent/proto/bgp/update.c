// SPDX-License-Identifier: GPL-2.0
#include "agent/proto/bgp/update.h"

#include <netinet/in.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#define WELL_KNOWN BGP_FLAG_TRANSITIVE
#define OPTIONAL BGP_FLAG_OPTIONAL
#define PASSED_ON (BGP_FLAG_OPTIONAL | BGP_FLAG_TRANSITIVE)

#define SAFI_VPN 128
#define LABEL_SIZE 3
#define ORIGIN_MAX 2

/* What can be checked of an attribute without looking inside. */
static const struct attribute_rule {
	const char *name;
	uint8_t flags;
	uint8_t size, unit; /* Exactly so long, or a multiple other than 0. */
	bool internal; /* Discarded if it comes from another AS. */
} rules[] = {
	[BGP_ATTR_ORIGIN] = { "origin", WELL_KNOWN, .size = 1 },
	[BGP_ATTR_AS_PATH] = { "as-path", WELL_KNOWN },
	[BGP_ATTR_NEXT_HOP] = { "next-hop", WELL_KNOWN, .size = 4 },
	[BGP_ATTR_MED] = { "med", OPTIONAL, .size = 4 },
	[BGP_ATTR_LOCAL_PREF] = { "local-pref", WELL_KNOWN, .size = 4,
				  .internal = true },
	[BGP_ATTR_ATOMIC_AGGREGATE] = { "atomic-aggregate", WELL_KNOWN },
	[BGP_ATTR_AGGREGATOR] = { "aggregator", PASSED_ON },
	[BGP_ATTR_COMMUNITIES] = { "communities", PASSED_ON, .unit = 4 },
	[BGP_ATTR_ORIGINATOR_ID] = { "originator-id", OPTIONAL, .size = 4,
				     .internal = true },
	[BGP_ATTR_CLUSTER_LIST] = { "cluster-list", OPTIONAL, .unit = 4,
				    .internal = true },
	[BGP_ATTR_MP_REACH] = { "mp-reach-nlri", OPTIONAL },
	[BGP_ATTR_MP_UNREACH] = { "mp-unreach-nlri", OPTIONAL },
	[BGP_ATTR_EXTENDED_COMMUNITIES] = { "extended-communities", PASSED_ON,
					    .unit = BGP_COMMUNITY_SIZE },
	[BGP_ATTR_AS4_PATH] = { "as4-path", PASSED_ON },
	[BGP_ATTR_TUNNEL] = { "tunnel-encapsulation", PASSED_ON },
	[BGP_ATTR_IPV6_COMMUNITIES] = { "ipv6-extended-communities", PASSED_ON,
					.unit = 20 },
	[BGP_ATTR_LARGE_COMMUNITIES] = { "large-communities", PASSED_ON,
					 .unit = 12 },
	[BGP_ATTR_PREFIX_SID] = { "prefix-sid", PASSED_ON },
};

const struct ler_name bgp_verdict_names[] = {
	{ "accept", BGP_ACCEPT },
	{ "treat-as-withdraw", BGP_WITHDRAW },
	{ "session-reset", BGP_RESET },
	{},
};

struct parser {
	struct bgp_update *update;
	const struct bgp_dialect *dialect;
	bool seen[UINT8_MAX + 1];
	struct bgp_span as4_path;
};

/* An @error resets the session, and 0 withdraws. The first harshest stands. */
LER_PRINTF(3, 4)
static void fault(struct bgp_update *update, enum bgp_error error,
		  const char *fmt, ...)
{
	enum bgp_verdict verdict = error ? BGP_RESET : BGP_WITHDRAW;
	va_list args;

	if (verdict <= update->verdict)
		return;
	update->verdict = verdict;
	update->error = error;
	va_start(args, fmt);
	vsnprintf(update->why, sizeof(update->why), fmt, args);
	va_end(args);
}

const char *bgp_attribute_name(uint8_t type)
{
	return type < ARRAY_SIZE(rules) ? rules[type].name : NULL;
}

bool bgp_attribute_next(struct bgp_span *rest, uint8_t *flags,
			struct bgp_tlv *attribute)
{
	if (!rest->len ||
	    !bgp_take_tlv(rest, 2, *rest->at & BGP_FLAG_LONG ? 2 : 1,
			  attribute))
		return false;
	*flags = attribute->type >> 8;
	attribute->type &= UINT8_MAX;
	return true;
}

bool bgp_segment_next(struct bgp_span *rest, size_t as_size,
		      struct bgp_tlv *segment)
{
	struct bgp_span from = *rest, header;

	if (!bgp_take(&from, 2, &header) || header.at[0] < BGP_AS_SET ||
	    header.at[0] > BGP_AS_CONFED_SET || !header.at[1] ||
	    !bgp_take(&from, header.at[1] * as_size, &segment->value))
		return false;
	segment->type = header.at[0];
	*rest = from;
	return true;
}

bool bgp_nlri_next(struct bgp_routes *routes, struct bgp_nlri *nlri)
{
	size_t size = bgp_family_is_ipv6(routes->family) ? 16 : 4;
	bool label_follows = bgp_family_is_labelled(routes->family);
	struct bgp_span rest = routes->nlri, part;
	unsigned int bits;

	if (routes->family == BGP_FAMILY_OTHER || !bgp_take(&rest, 1, &part))
		return false;
	bits = *part.at;
	nlri->label_count = 0;
	while (label_follows) {
		if (bits < 8 * LABEL_SIZE ||
		    !bgp_take(&rest, LABEL_SIZE, &part))
			return false;
		bits -= 8 * LABEL_SIZE;
		/* A withdrawal has one field in place of all its labels. */
		if (routes->withdrawn)
			break;
		nlri->label[nlri->label_count++] = get24(part.at) >> 4;
		label_follows = routes->multiple_labels && !(part.at[2] & 1);
	}
	if (bits > 8 * size || !bgp_take(&rest, (bits + 7) / 8, &part))
		return false;
	nlri->prefix = bgp_prefix(size, part.at, bits);
	routes->nlri = rest;
	return true;
}

static bool list_parses(struct bgp_routes routes)
{
	struct bgp_nlri nlri;

	while (bgp_nlri_next(&routes, &nlri))
		continue;
	return !routes.nlri.len || routes.family == BGP_FAMILY_OTHER;
}

static void set_list(struct parser *parser, int which, uint16_t afi,
		     uint8_t safi, struct bgp_span nlri)
{
	struct bgp_routes *routes = &parser->update->lists[which];
	const struct bgp_dialect *dialect = parser->dialect;
	bool plain = which == BGP_LIST_WITHDRAWN || which == BGP_LIST_PLAIN;

	*routes = (struct bgp_routes){
		.nlri = nlri,
		.afi = afi,
		.safi = safi,
		.family = bgp_family_of(afi, safi),
		.withdrawn = which < BGP_LIST_PLAIN,
		.multiple_labels = true,
	};
	routes->multiple_labels = dialect->guess ?
					  list_parses(*routes) :
					  dialect->multiple_labels &
						  LER_BIT(routes->family);
	if (!list_parses(*routes))
		fault(parser->update,
		      plain ? BGP_ERR_NETWORK : BGP_ERR_OPTIONAL,
		      "malformed prefix: too long, or cut short");
}

/* Of two IPv6 addresses the first is the global one. */
static struct ler_ip parse_next_hop(struct bgp_span hop)
{
	struct in6_addr address;

	if (hop.len == 4)
		return bgp_ip(4, hop.at);
	if (hop.len != 16 && hop.len != 32)
		return (struct ler_ip){ 0 };
	memcpy(&address, hop.at, sizeof(address));
	return IN6_IS_ADDR_V4MAPPED(&address) ? bgp_ip(4, hop.at + 12) :
						bgp_ip(16, hop.at);
}

static void parse_multiprotocol(struct parser *parser, int which,
				struct bgp_span value)
{
	struct bgp_routes *routes = &parser->update->lists[which];
	struct bgp_span family, hop = { 0 }, reserved;
	bool reach = which == BGP_LIST_MP_REACH;

	if (!bgp_take(&value, 3, &family) ||
	    (reach && (!bgp_take_counted(&value, 1, &hop) ||
		       !bgp_take(&value, 1, &reserved)))) {
		fault(parser->update, BGP_ERR_OPTIONAL,
		      "malformed multiprotocol attribute: cut short");
		return;
	}
	set_list(parser, which, get16(family.at), family.at[2], value);
	routes->next_hop = parse_next_hop(hop);
	if (reach && routes->family != BGP_FAMILY_OTHER &&
	    (!routes->next_hop.len ||
	     (hop.len == 4 && bgp_family_is_ipv6(routes->family))))
		fault(parser->update, BGP_ERR_OPTIONAL,
		      "malformed next hop: it has %zu octets", hop.len);
}

/* Finds the origin as RFC 6811 does. False, with nothing set, if malformed. */
static bool parse_as_path(struct bgp_update *update, struct bgp_span path,
			  size_t as_size)
{
	struct bgp_tlv last = { .type = BGP_AS_CONFED_SEQUENCE };

	while (bgp_segment_next(&path, as_size, &last))
		continue;
	if (path.len)
		return false;
	update->has_origin_as = last.type != BGP_AS_SET;
	update->origin_as = 0;
	if (last.type == BGP_AS_SEQUENCE) {
		const uint8_t *as = last.value.at + last.value.len - as_size;

		update->origin_as = as_size == 4 ? get32(as) : get16(as);
	}
	return true;
}

static void parse_value(struct parser *parser, const struct bgp_tlv *attribute)
{
	struct bgp_update *update = parser->update;
	struct bgp_span value = attribute->value;
	struct bgp_prefix_sid sid;

	switch (attribute->type) {
	case BGP_ATTR_ORIGIN:
		if (*value.at > ORIGIN_MAX)
			fault(update, 0, "malformed origin: %u is undefined",
			      *value.at);
		break;
	case BGP_ATTR_AS_PATH:
		if (parser->dialect->guess && !parse_as_path(update, value, 4))
			update->as_size = 2;
		if (parse_as_path(update, value, update->as_size))
			update->as_path = value;
		else
			fault(update, 0, "malformed as-path: a bad segment");
		break;
	case BGP_ATTR_NEXT_HOP:
		update->lists[BGP_LIST_PLAIN].next_hop = bgp_ip(4, value.at);
		break;
	case BGP_ATTR_MP_REACH:
		parse_multiprotocol(parser, BGP_LIST_MP_REACH, value);
		break;
	case BGP_ATTR_MP_UNREACH:
		parse_multiprotocol(parser, BGP_LIST_MP_UNREACH, value);
		break;
	case BGP_ATTR_EXTENDED_COMMUNITIES:
		update->communities = value;
		break;
	case BGP_ATTR_AS4_PATH:
		parser->as4_path = value;
		break;
	case BGP_ATTR_TUNNEL:
		update->tunnels = value;
		break;
	case BGP_ATTR_PREFIX_SID:
		if (!bgp_prefix_sid_parse(value, &sid) && sid.has_index)
			update->srgb = sid.srgb;
		break;
	}
}

static void parse_attribute(struct parser *parser, uint8_t flags,
			    const struct bgp_tlv *attribute)
{
	uint8_t type = attribute->type;
	bool has_routes = type == BGP_ATTR_MP_REACH ||
			  type == BGP_ATTR_MP_UNREACH;
	struct bgp_update *update = parser->update;
	size_t len = attribute->value.len;
	const struct attribute_rule *rule;

	if (!bgp_attribute_name(type)) {
		if (!(flags & BGP_FLAG_OPTIONAL))
			fault(update, BGP_ERR_WELL_KNOWN,
			      "attribute %u is unknown and not optional", type);
		return;
	}
	rule = &rules[type];
	if (parser->seen[type]) {
		if (has_routes)
			fault(update, BGP_ERR_ATTRIBUTE_LIST, "%s is repeated",
			      rule->name);
		return;
	}
	parser->seen[type] = true;
	if ((rule->internal && parser->dialect->external) ||
	    (type == BGP_ATTR_TUNNEL && parser->dialect->no_tunnels))
		return;

	if ((flags & PASSED_ON) != rule->flags)
		fault(update, has_routes ? BGP_ERR_OPTIONAL : 0,
		      "malformed %s: a wrong optional or transitive flag",
		      rule->name);
	if ((rule->size && len != rule->size) ||
	    (rule->unit && (!len || len % rule->unit)))
		fault(update, 0, "malformed %s: it has %zu octets", rule->name,
		      len);
	else
		parse_value(parser, attribute);
}

static void parse_attributes(struct parser *parser)
{
	struct bgp_update *update = parser->update;
	struct bgp_span rest = update->attributes;
	const uint8_t *start = rest.at;
	struct bgp_tlv attribute;
	uint8_t flags;

	for (; bgp_attribute_next(&rest, &flags, &attribute); start = rest.at) {
		bool was_reset = update->verdict == BGP_RESET;

		parse_attribute(parser, flags, &attribute);
		if (!was_reset && update->verdict == BGP_RESET)
			update->error_data =
				(struct bgp_span){ start, rest.at - start };
	}
	if (rest.len) {
		/* Routes that cannot be read cannot be withdrawn either. */
		bool has_routes = rest.len > 1 &&
				  (rest.at[1] == BGP_ATTR_MP_REACH ||
				   rest.at[1] == BGP_ATTR_MP_UNREACH);

		fault(update, has_routes ? BGP_ERR_ATTRIBUTE_LIST : 0,
		      "malformed attribute: it runs past the end of the list");
	}
	if (update->as_size == 2 && parser->as4_path.len)
		parse_as_path(update, parser->as4_path, 4);
}

uint8_t bgp_update_scope(const struct bgp_update *update)
{
	const struct bgp_routes *routes = &update->lists[BGP_LIST_MP_REACH];
	bool ip = routes->afi == BGP_AFI_IPV4 || routes->afi == BGP_AFI_IPV6;

	if (!routes->nlri.at || (ip && routes->safi == BGP_SAFI_UNICAST))
		return BGP_SCOPE_ENDPOINT;
	if (ip && routes->safi == BGP_SAFI_LABELLED)
		return BGP_SCOPE_ALL;
	if ((ip && routes->safi == SAFI_VPN) ||
	    (routes->afi == BGP_AFI_L2VPN && routes->safi == BGP_SAFI_EVPN))
		return BGP_SCOPE_ENDPOINT | BGP_SCOPE_LABELS;
	return update->lists[BGP_LIST_PLAIN].nlri.len ? BGP_SCOPE_ENDPOINT : 0;
}

/* What takes the whole message to judge. */
static void check_announcement(const struct parser *parser)
{
	struct bgp_update *update = parser->update;
	bool plain = update->lists[BGP_LIST_PLAIN].nlri.len;
	const char *why = NULL;

	if (update->tunnels.at)
		why = bgp_attribute_check(update->tunnels,
					  bgp_update_scope(update));
	if (why)
		fault(update, 0, "%s", why);

	if (plain || update->lists[BGP_LIST_MP_REACH].nlri.len) {
		int last = plain ? BGP_ATTR_NEXT_HOP : BGP_ATTR_AS_PATH;

		for (int type = BGP_ATTR_ORIGIN; type <= last; type++)
			if (!parser->seen[type])
				fault(update, 0, "%s is missing",
				      rules[type].name);
	} else if (update->verdict == BGP_WITHDRAW) {
		/* The routes may be hidden by the fault: RFC 7606, 5.2. */
		update->verdict = BGP_RESET;
		update->error = BGP_ERR_ATTRIBUTE_LIST;
	}
}

static bool is_end_of_rib(const struct bgp_update *update)
{
	for (int i = 0; i < BGP_LISTS; i++)
		if (update->lists[i].nlri.len)
			return false;
	return !update->verdict && !update->lists[BGP_LIST_MP_REACH].nlri.at &&
	       (!update->attributes.len ||
		update->lists[BGP_LIST_MP_UNREACH].nlri.at);
}

void bgp_update_parse(struct bgp_span body, const struct bgp_dialect *dialect,
		      struct bgp_update *update)
{
	struct parser parser = { update, dialect };
	struct bgp_span withdrawn;

	*update = (struct bgp_update){
		.as_size = dialect->as4 || dialect->guess ? 4 : 2,
	};
	if (!bgp_take_counted(&body, 2, &withdrawn) ||
	    !bgp_take_counted(&body, 2, &update->attributes)) {
		fault(update, BGP_ERR_ATTRIBUTE_LIST,
		      "malformed message: its parts are longer than it is");
		return;
	}
	if (withdrawn.len || (!update->attributes.len && !body.len))
		set_list(&parser, BGP_LIST_WITHDRAWN, BGP_AFI_IPV4,
			 BGP_SAFI_UNICAST, withdrawn);
	if (body.len)
		set_list(&parser, BGP_LIST_PLAIN, BGP_AFI_IPV4,
			 BGP_SAFI_UNICAST, body);
	parse_attributes(&parser);
	check_announcement(&parser);
	update->end_of_rib = is_end_of_rib(update);
}
