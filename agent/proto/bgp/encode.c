// SPDX-License-Identifier: GPL-2.0
#include "agent/proto/bgp/encode.h"

#include <string.h>

#include "agent/lib/fields.h"

#define SRGB_RANGES_MAX 32
#define LABEL_RESERVED_MAX 15

enum keyword {
	ENDPOINT,
	AS,
	VNI,
	MAC,
	KEY,
	SESSION,
	COOKIE,
	DS,
	DSCP,
	PORT,
	EMBEDDED_LABEL,
	PUSH,
	LABEL_INDEX,
	/* These may be repeated. */
	SRGB,
	PROTOCOL,
	COLOR,
	SUB_TLV,
	TUNNEL,
};

static const char *const keywords[] = {
	"endpoint",	  "as",	     "vni",	    "mac",  "key",
	"session",	  "cookie",  "ds",	    "dscp", "port",
	"embedded-label", "push",    "label-index", "srgb", "protocol",
	"color",	  "sub-tlv", "tunnel",	    NULL,
};

/* Sub-TLVs that several keywords fill wait here until their tunnel ends. */
struct draft {
	struct ler_words *words;
	struct bgp_value *value;
	bool overflow;
	uint64_t seen;
	struct bgp_tunnel tunnel;
	uint8_t cookie[BGP_COOKIE_MAX];
	uint16_t cookie_len;
	uint8_t srgb[SRGB_RANGES_MAX * BGP_SRGB_RANGE_SIZE];
	size_t srgb_len;
};

static void insert(struct draft *draft, size_t at, const uint8_t *octets,
		   size_t len)
{
	struct bgp_value *value = draft->value;

	draft->overflow |= len > sizeof(value->octets) - value->len;
	if (draft->overflow)
		return;
	memmove(value->octets + at + len, value->octets + at, value->len - at);
	memcpy(value->octets + at, octets, len);
	value->len += len;
}

static void insert_sub(struct draft *draft, size_t at, uint8_t type,
		       const uint8_t *start, const uint8_t *end)
{
	uint8_t header[3] = { type, end - start };

	insert(draft, at, start, end - start);
	if (type >= BGP_SUB_LONG)
		put16(header + 1, end - start);
	insert(draft, at, header, type < BGP_SUB_LONG ? 2 : 3);
}

static void append_sub(struct draft *draft, uint8_t type, const uint8_t *start,
		       const uint8_t *end)
{
	insert_sub(draft, draft->value->len, type, start, end);
}

static void append_number(struct draft *draft, uint8_t type, size_t size,
			  uint32_t number)
{
	uint8_t buf[4], *end = put32(buf, number);

	append_sub(draft, type, end - size, end);
}

static uint8_t *put_community(uint8_t *at, uint16_t type, uint32_t number)
{
	return put32(put16(put16(at, type), 0), number);
}

/* One of @names, or a number. */
static int parse_code(struct ler_words *words, const struct ler_name *names,
		      uint32_t max, uint32_t *code)
{
	int ret;

	if (ler_words_left(words) &&
	    ler_parse_u32(words->word[words->next].text,
			  words->word[words->next].len, UINT32_MAX, code))
		return ler_words_u32(words, 0, max, code);
	ret = ler_words_choice(words, names);
	*code = ret;
	return ret < 0 ? ret : 0;
}

static bool suits(enum keyword keyword, uint16_t type)
{
	const struct bgp_tunnel_traits *traits = bgp_tunnel_traits(type);

	switch (keyword) {
	case VNI:
		return traits->known && traits->vni;
	case MAC:
		return traits->inner_ethernet;
	case KEY:
		return type == BGP_TUNNEL_GRE || type == BGP_TUNNEL_MPLS_IN_GRE;
	case SESSION:
	case COOKIE:
		return type == BGP_TUNNEL_L2TPV3;
	case DS:
	case DSCP:
		return traits->outer_ip;
	case PORT:
		return traits->outer_udp;
	case EMBEDDED_LABEL:
		return traits->vni;
	default:
		return true;
	}
}

static int parse_endpoint(struct ler_words *words, struct ler_ip *endpoint)
{
	struct bgp_prefix host;

	if (ler_words_accept(words, "next-hop"))
		return 0;
	if (ler_words_ip(words, endpoint))
		return -EINVAL;
	host = bgp_host(endpoint);
	if (bgp_prefix_kind(&host) == BGP_ADDRESS_MARTIAN)
		return ler_words_reject(
			words, "a martian address, which no tunnel can end at");
	return 0;
}

int bgp_words_srgb_range(struct ler_words *words,
			 uint8_t range[BGP_SRGB_RANGE_SIZE])
{
	uint32_t first, size;

	if (ler_words_u32(words, LABEL_RESERVED_MAX + 1, LER_LABEL_MAX,
			  &first) ||
	    ler_words_expect(words, "size") ||
	    ler_words_u32(words, 1, LER_LABEL_MAX - first + 1, &size))
		return -EINVAL;
	put24(put24(range, first), size);
	return 0;
}

static int parse_srgb(struct draft *draft)
{
	if (draft->srgb_len == sizeof(draft->srgb))
		return ler_words_reject(draft->words,
					"expected at most %d ranges",
					SRGB_RANGES_MAX);
	draft->srgb_len += BGP_SRGB_RANGE_SIZE;
	return bgp_words_srgb_range(draft->words, draft->srgb +
							  draft->srgb_len -
							  BGP_SRGB_RANGE_SIZE);
}

static int parse_push(struct draft *draft)
{
	uint8_t buf[4 * LER_STACK_DEPTH_MAX], *end = buf;
	struct ler_labels entries;

	if (ler_words_entries(draft->words, &entries))
		return -EINVAL;
	for (size_t i = 0; i < entries.count; i++)
		end = put32(end, entries.label[i]);
	append_sub(draft, BGP_SUB_LABEL_STACK, buf, end);
	return 0;
}

static int parse_protocol(struct draft *draft)
{
	uint8_t buf[2];
	struct bgp_tlv sub = { BGP_SUB_PROTOCOL, { buf, sizeof(buf) } };
	uint32_t ethertype;
	const char *why;

	if (parse_code(draft->words, bgp_protocol_names, UINT16_MAX - 1,
		       &ethertype))
		return -EINVAL;
	append_sub(draft, sub.type, buf, put16(buf, ethertype));
	why = bgp_tunnel_add(&draft->tunnel, &sub);
	return why ? ler_words_reject(draft->words, "%s", why) : 0;
}

static int parse_raw(struct draft *draft)
{
	static uint8_t buf[UINT16_MAX];
	uint32_t type;
	uint16_t len;

	if (ler_words_u32(draft->words, 0, UINT8_MAX, &type) ||
	    ler_words_hex(draft->words, buf, &len, 0,
			  type < BGP_SUB_LONG ? UINT8_MAX : sizeof(buf)))
		return -EINVAL;
	append_sub(draft, type, buf, buf + len);
	return 0;
}

static int parse_value(struct draft *draft, enum keyword keyword)
{
	struct bgp_tunnel *tunnel = &draft->tunnel;
	struct ler_words *words = draft->words;
	uint8_t buf[BGP_COMMUNITY_SIZE] = { 0 };
	uint32_t number;
	int ret;

	switch (keyword) {
	case ENDPOINT:
		return parse_endpoint(words, &tunnel->endpoint);
	case AS:
		return ler_words_u32(words, 0, UINT32_MAX,
				     &tunnel->endpoint_as);
	case VNI:
		tunnel->has_vni = !ler_words_accept(words, "none");
		return tunnel->has_vni ? ler_words_u32(words, 0, LER_VNI_MAX,
						       &tunnel->id) :
					 0;
	case MAC:
		tunnel->has_mac = true;
		return ler_words_mac(words, tunnel->mac);
	case KEY:
	case SESSION:
		return ler_words_u32(words, keyword == SESSION, UINT32_MAX,
				     &tunnel->id);
	case COOKIE:
		return ler_words_hex(words, draft->cookie, &draft->cookie_len,
				     1, BGP_COOKIE_MAX);
	case DS:
		ret = ler_words_u32(words, 0, UINT8_MAX, &number);
		tunnel->ds |= number & (draft->seen & LER_BIT(DSCP) ? 3 : 0xff);
		if (!ret && tunnel->ds != number)
			return ler_words_reject(words, "contradicts the dscp");
		return ret;
	case DSCP:
		ret = ler_words_dscp(words, buf);
		if (!(draft->seen & LER_BIT(DS)))
			tunnel->ds = *buf << 2;
		if (!ret && tunnel->ds >> 2 != *buf)
			return ler_words_reject(words, "contradicts the ds");
		return ret;
	case PORT:
		ret = ler_words_u32(words, 1, UINT16_MAX, &number);
		append_number(draft, BGP_SUB_PORT, 2, number);
		return ret;
	case EMBEDDED_LABEL:
		ret = ler_words_choice(words, bgp_embedded_label_names);
		append_number(draft, BGP_SUB_EMBEDDED_LABEL, 1, ret);
		return ret < 0 ? ret : 0;
	case PUSH:
		return parse_push(draft);
	case LABEL_INDEX:
		return ler_words_u32(words, 0, UINT32_MAX, &tunnel->sid.index);
	case SRGB:
		return parse_srgb(draft);
	case PROTOCOL:
		return parse_protocol(draft);
	case COLOR:
		ret = ler_words_u32(words, 0, UINT32_MAX, &number);
		append_sub(draft, BGP_SUB_COLOR, buf,
			   put_community(buf, BGP_COMMUNITY_COLOR, number));
		return ret;
	default:
		return parse_raw(draft);
	}
}

static uint8_t *put_octets(uint8_t *at, const uint8_t *octets, size_t len)
{
	return mempcpy(at, octets, len);
}

static uint8_t *put_encapsulation(uint8_t *at, const struct draft *draft)
{
	const struct bgp_tunnel *tunnel = &draft->tunnel;

	if (tunnel->type == BGP_TUNNEL_VXLAN_GPE) {
		*at = tunnel->has_vni ? BGP_GPE_HAS_VNI : 0;
		return put32(put24(at + 1, 0), tunnel->id << 8);
	}
	if (!bgp_tunnel_traits(tunnel->type)->inner_ethernet)
		return put_octets(put32(at, tunnel->id), draft->cookie,
				  draft->cookie_len);
	*at = (tunnel->has_vni ? BGP_VXLAN_HAS_VNI : 0) |
	      (tunnel->has_mac ? BGP_VXLAN_HAS_MAC : 0);
	at = put_octets(put24(at + 1, tunnel->id), tunnel->mac, ETH_ALEN);
	return put16(at, 0);
}

static uint8_t *put_prefix_sid(uint8_t *at, const struct draft *draft)
{
	*at = BGP_SID_LABEL_INDEX;
	at = put32(put24(put16(at + 1, 7), 0), draft->tunnel.sid.index);
	if (!draft->srgb_len)
		return at;
	*at = BGP_SID_SRGB;
	at = put16(put16(at + 1, 2 + draft->srgb_len), 0);
	return put_octets(at, draft->srgb, draft->srgb_len);
}

static uint8_t *put_endpoint(uint8_t *at, const struct bgp_tunnel *tunnel)
{
	size_t len = tunnel->endpoint.len;
	uint16_t afi = len == 4 ? BGP_AFI_IPV4 : BGP_AFI_IPV6;

	at = put16(put32(at, tunnel->endpoint_as), len ? afi : 0);
	return put_octets(at, tunnel->endpoint.octets, len);
}

/* Adds what has waited to the sub-TLVs from @start on, and the TLV's header. */
static int finish_tunnel(struct draft *draft, size_t start)
{
	const struct bgp_tunnel *tunnel = &draft->tunnel;
	uint64_t seen = draft->seen;
	uint8_t buf[UINT8_MAX];

	if (tunnel->type == BGP_TUNNEL_L2TPV3 && seen & LER_BIT(COOKIE) &&
	    !(seen & LER_BIT(SESSION)))
		return ler_words_fail(draft->words, "a cookie needs a session");
	if (draft->srgb_len && !(seen & LER_BIT(LABEL_INDEX)))
		return ler_words_fail(draft->words,
				      "an srgb needs a label-index");
	if (tunnel->endpoint_as && !tunnel->endpoint.len)
		return ler_words_fail(draft->words,
				      "an as needs an endpoint's address");

	if (seen & LER_BIT(LABEL_INDEX))
		append_sub(draft, BGP_SUB_PREFIX_SID, buf,
			   put_prefix_sid(buf, draft));
	if (seen & (LER_BIT(DS) | LER_BIT(DSCP)))
		insert_sub(draft, start, BGP_SUB_DS, &tunnel->ds,
			   &tunnel->ds + 1);
	if (seen &
	    (LER_BIT(VNI) | LER_BIT(MAC) | LER_BIT(KEY) | LER_BIT(SESSION)))
		insert_sub(draft, start, BGP_SUB_ENCAPSULATION, buf,
			   put_encapsulation(buf, draft));
	insert_sub(draft, start, BGP_SUB_ENDPOINT, buf,
		   put_endpoint(buf, tunnel));
	put16(put16(buf, tunnel->type), draft->value->len - start);
	insert(draft, start, buf, 4);
	if (draft->overflow)
		return ler_words_fail(draft->words,
				      "an attribute has at most %d octets",
				      UINT16_MAX);
	return 0;
}

/* Returns 1 if it has taken the keyword that starts another tunnel. */
static int parse_tunnel(struct ler_words *words, struct bgp_value *value)
{
	struct draft draft = { words, value };
	size_t start = value->len;
	int keyword = ENDPOINT;
	uint32_t type;

	if (parse_code(words, bgp_tunnel_names, UINT16_MAX, &type))
		return -EINVAL;
	draft.tunnel.type = type;
	while (ler_words_left(words)) {
		keyword = ler_words_keyword(words, keywords, &draft.seen);
		draft.seen &= LER_BIT(SRGB) - 1;
		if (keyword < 0)
			return keyword;
		if (keyword == TUNNEL)
			break;
		if (!suits(keyword, type))
			return ler_words_reject(
				words, "this type of tunnel has no such field");
		if (parse_value(&draft, keyword))
			return -EINVAL;
	}
	return finish_tunnel(&draft, start) ?: keyword == TUNNEL;
}

int bgp_encode_tunnels(struct ler_words *words, struct bgp_value *value)
{
	int ret;

	value->len = 0;
	ler_words_accept(words, "tunnel");
	do
		ret = parse_tunnel(words, value);
	while (ret > 0);
	return ret;
}

static int parse_community(struct ler_words *words, uint8_t *at)
{
	static const struct ler_name kinds[] = {
		{ "encapsulation", BGP_COMMUNITY_ENCAPSULATION },
		{ "color", BGP_COMMUNITY_COLOR },
		{ "router-mac", BGP_COMMUNITY_ROUTER_MAC },
		{},
	};
	int kind = ler_words_choice(words, kinds), ret;
	uint32_t number;

	if (kind < 0)
		return kind;
	if (kind == BGP_COMMUNITY_ROUTER_MAC)
		return ler_words_mac(words, put16(at, kind));
	ret = kind == BGP_COMMUNITY_COLOR ?
		      ler_words_u32(words, 0, UINT32_MAX, &number) :
		      parse_code(words, bgp_tunnel_names, UINT16_MAX, &number);
	put_community(at, kind, number);
	return ret;
}

int bgp_encode_communities(struct ler_words *words, struct bgp_value *value)
{
	value->len = 0;
	do {
		if (sizeof(value->octets) - value->len < BGP_COMMUNITY_SIZE)
			return ler_words_fail(words, "too many communities");
		ler_words_accept(words, "community");
		if (parse_community(words, value->octets + value->len))
			return -EINVAL;
		value->len += BGP_COMMUNITY_SIZE;
	} while (ler_words_left(words));
	return 0;
}
