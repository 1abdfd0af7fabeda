// SPDX-License-Identifier: GPL-2.0
#include "agent/lib/encap.h"

#include "agent/lib/layout.h"

_Static_assert(sizeof(struct ler_encap_row) <= sizeof(union ler_any_row),
	       "rows must fit");
_Static_assert(LER_ENCAP_COLORS_MAX == LER_STACK_DEPTH_MAX,
	       "colours are kept as labels are");

const struct ler_name ler_encap_type_names[] = {
	{ "mpls", LER_ENCAP_TYPE_MPLS },
	{ "mpls-gre", LER_ENCAP_TYPE_MPLS_GRE },
	{ "mpls-udp", LER_ENCAP_TYPE_MPLS_UDP },
	{ "gre", LER_ENCAP_TYPE_GRE },
	{ "ipip", LER_ENCAP_TYPE_IPIP },
	{ "vxlan", LER_ENCAP_TYPE_VXLAN },
	{ "vxlan-gpe", LER_ENCAP_TYPE_VXLAN_GPE },
	{ "nvgre", LER_ENCAP_TYPE_NVGRE },
	{ "l2tpv3", LER_ENCAP_TYPE_L2TPV3 },
	{ NULL },
};

const struct ler_name ler_payload_names[] = {
	{ "any", LER_PAYLOAD_ANY },
	{ "ipv4", LER_PAYLOAD_IPV4 },
	{ "ipv6", LER_PAYLOAD_IPV6 },
	{ NULL },
};

#define MEMBER(...) LER_MEMBER(struct ler_encap_row, __VA_ARGS__)
static const struct ler_member members[] = {
	[LER_A_ENCAP_NAME] = MEMBER(name, NAME, KEY, "name"),
	[LER_A_ENCAP_ID] = MEMBER(id, UINT, CONFIG, "id", .min = 1),
	[LER_A_ENCAP_TYPE] = MEMBER(type, UINT, CONFIG, "type",
				    .names = ler_encap_type_names),
	[LER_A_ENCAP_ENDPOINT] = MEMBER(endpoint, IP, CONFIG, "endpoint"),
	[LER_A_ENCAP_SOURCE] = MEMBER(source, IP, CONFIG, "source"),
	[LER_A_ENCAP_LABELS] = MEMBER(labels, LABELS, CONFIG, "labels"),
	[LER_A_ENCAP_KEY] = MEMBER(key, OCTETS, CONFIG, "key"),
	[LER_A_ENCAP_VNI] =
		MEMBER(vni, UINT, CONFIG, "vni", .max = LER_VNI_MAX),
	[LER_A_ENCAP_MAC] = MEMBER(mac, OCTETS, CONFIG, "mac"),
	[LER_A_ENCAP_SOURCE_MAC] =
		MEMBER(source_mac, OCTETS, CONFIG, "source-mac"),
	[LER_A_ENCAP_SESSION] =
		MEMBER(session, UINT, CONFIG, "session", .min = 1),
	[LER_A_ENCAP_COOKIE] =
		MEMBER(cookie, OCTETS, CONFIG, "cookie", .min = 1),
	[LER_A_ENCAP_PORT] = MEMBER(port, UINT, CONFIG, "port", .min = 1),
	[LER_A_ENCAP_DS] = MEMBER(ds, UINT, CONFIG, "ds",
				  .preset = LER_DS_INHERIT, .max = UINT8_MAX),
	[LER_A_ENCAP_TTL] = MEMBER(ttl, UINT, CONFIG, "ttl",
				   PRESET(LER_ENCAP_TTL), .min = 1),
	[LER_A_ENCAP_PAYLOAD] = MEMBER(payload, UINT, CONFIG, "payload",
				       .names = ler_payload_names),
	[LER_A_ENCAP_COLORS] = MEMBER(colors, LABELS, CONFIG, "colors"),
	[LER_A_ENCAP_ROUTES_ONLY] =
		MEMBER(routes_only, FLAG, CONFIG, "routes-only"),
	[LER_A_ENCAP_DROP_ON_DOWN] =
		MEMBER(drop_on_down, FLAG, CONFIG, "drop-on-down"),
	[LER_A_ENCAP_LEARNED] = MEMBER(learned, FLAG, CONFIG, "learned"),
	[LER_A_ENCAP_OPER] = MEMBER(oper, UINT, STATE),
	[LER_A_ENCAP_LOOPED] = MEMBER(looped, FLAG, STATE),
	[LER_A_ENCAP_DEV] = MEMBER(dev, STRING, STATE),
	[LER_A_ENCAP_MTU] = MEMBER(mtu, UINT, STATE),
	[LER_A_ENCAP_PACKETS] = MEMBER(packets, UINT, STATE),
	[LER_A_ENCAP_OCTETS] = MEMBER(octets, UINT, STATE),
	[LER_A_ENCAP_ERRORS] = MEMBER(errors, UINT, STATE),
	[LER_A_ENCAP_DISCARDS] = MEMBER(discards, UINT, STATE),
	[LER_A_ENCAP_ORIGIN] = MEMBER(origin, STRING, STATE),
};
#undef MEMBER

const struct ler_row_type ler_encap_type = {
	LAYOUT(struct ler_encap_row, members),
	COMMANDS(ENCAP),
};
