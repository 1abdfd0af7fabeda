// SPDX-License-Identifier: GPL-2.0
/* Which attribute is which member, for rules and probes. */
#include "agent/lib/rule.h"

#include <netinet/in.h>
#include <string.h>

#include "agent/lib/layout.h"

const struct ler_name ler_family_names[] = {
	{ "any", AF_UNSPEC },
	{ "ipv4", AF_INET },
	{ "ipv6", AF_INET6 },
	{ NULL },
};

#define MEMBER(...) LER_MEMBER(struct ler_ftn_row, __VA_ARGS__)
static const struct ler_member ftn_members[] = {
	[LER_A_FTN_ID] = MEMBER(id, UINT, KEY, "id", .enumerated = true),
	[LER_A_FTN_DESCR] = MEMBER(descr, TEXT, CONFIG, DESCR),
	[LER_A_FTN_FIELDS] = MEMBER(fields, UINT, CONFIG, "fields"),
	[LER_A_FTN_FAMILY] = MEMBER(family, UINT, CONFIG, "family",
				    .names = ler_family_names),
	[LER_A_FTN_SRC_MIN] = MEMBER(src_min, IP, CONFIG, "src-min"),
	[LER_A_FTN_SRC_MAX] = MEMBER(src_max, IP, CONFIG, "src-max"),
	[LER_A_FTN_DST_MIN] = MEMBER(dst_min, IP, CONFIG, "dst-min"),
	[LER_A_FTN_DST_MAX] = MEMBER(dst_max, IP, CONFIG, "dst-max"),
	[LER_A_FTN_SPORT_MIN] = MEMBER(sport_min, UINT, CONFIG, "sport-min"),
	[LER_A_FTN_SPORT_MAX] = MEMBER(sport_max, UINT, CONFIG, "sport-max",
				       .preset = UINT16_MAX),
	[LER_A_FTN_DPORT_MIN] = MEMBER(dport_min, UINT, CONFIG, "dport-min"),
	[LER_A_FTN_DPORT_MAX] = MEMBER(dport_max, UINT, CONFIG, "dport-max",
				       .preset = UINT16_MAX),
	[LER_A_FTN_PROTO] =
		MEMBER(proto, UINT, CONFIG, "proto", .preset = LER_PROTO_ANY),
	[LER_A_FTN_DSCP] = MEMBER(dscp, UINT, CONFIG, "dscp"),
	[LER_A_FTN_ACTION] = MEMBER(action, UINT, STATE, "action",
				    .names = ler_action_names),
	[LER_A_FTN_TARGET] = MEMBER(target, TARGET, CONFIG, "target"),
	[LER_A_FTN_DISABLED] = MEMBER(disabled, FLAG, CONFIG, "disabled"),
	[LER_A_FTN_STORAGE] = MEMBER(storage, UINT, CONFIG, VOLATILE),
	[LER_A_FTN_PACKETS] = MEMBER(packets, UINT, STATE),
	[LER_A_FTN_OCTETS] = MEMBER(octets, UINT, STATE),
	[LER_A_FTN_MAP_COUNT] = MEMBER(map_count, UINT, STATE),
	[LER_A_FTN_DROP_ON_MISSING] =
		MEMBER(drop_on_missing, FLAG, CONFIG, "drop-on-missing"),
	[LER_A_FTN_IF_ROUTED] = MEMBER(if_routed, FLAG, CONFIG, "if-routed"),
	[LER_A_FTN_ORIGIN] = MEMBER(origin, STRING, STATE),
	[LER_A_FTN_MARK] = MEMBER(mark, UINT, CONFIG, "mark"),
	[LER_A_FTN_MARK_MASK] = MEMBER(mark_mask, UINT, CONFIG, "mark-mask"),
	[LER_A_FTN_SRC_LIST] = MEMBER(lists.src, OCTETS, CONFIG, "src-list"),
	[LER_A_FTN_SRC_SET] = MEMBER(lists.src_set, NAME, CONFIG, "src-set"),
	[LER_A_FTN_DST_LIST] = MEMBER(lists.dst, OCTETS, CONFIG, "dst-list"),
	[LER_A_FTN_DST_SET] = MEMBER(lists.dst_set, NAME, CONFIG, "dst-set"),
	[LER_A_FTN_SPORT_LIST] =
		MEMBER(lists.sport, OCTETS, CONFIG, "sport-list"),
	[LER_A_FTN_DPORT_LIST] =
		MEMBER(lists.dport, OCTETS, CONFIG, "dport-list"),
	[LER_A_FTN_PROTO_LIST] =
		MEMBER(lists.proto, OCTETS, CONFIG, "proto-list"),
	[LER_A_FTN_DSCP_LIST] = MEMBER(lists.dscp, OCTETS, CONFIG, "dscp-list"),
	[LER_A_FTN_LENGTH] = MEMBER(lists.length, OCTETS, CONFIG, "length"),
	[LER_A_FTN_FLOW_LABEL] =
		MEMBER(lists.flow_label, OCTETS, CONFIG, "flow-label"),
	[LER_A_FTN_ICMP_TYPE] =
		MEMBER(lists.icmp_type, OCTETS, CONFIG, "icmp-type"),
	[LER_A_FTN_ICMP_CODE] =
		MEMBER(lists.icmp_code, OCTETS, CONFIG, "icmp-code"),
	[LER_A_FTN_NEGATED] = MEMBER(negated, UINT, CONFIG, "negated"),
	[LER_A_FTN_TCP_FLAGS] = MEMBER(tcp_flags, UINT, CONFIG, "tcp-flags"),
	[LER_A_FTN_TCP_FLAGS_MASK] =
		MEMBER(tcp_flags_mask, UINT, CONFIG, "tcp-flags-mask"),
	[LER_A_FTN_FRAGMENT] = MEMBER(fragment, UINT, CONFIG, "fragment"),
	[LER_A_FTN_POLICE_RATE] = MEMBER(police.rate, UINT, CONFIG, "police"),
	[LER_A_FTN_POLICE_PACKETS] =
		MEMBER(police.per_packet, FLAG, CONFIG, "police-packets"),
	[LER_A_FTN_POLICE_BURST] = MEMBER(police.burst, UINT, CONFIG, "burst"),
	[LER_A_FTN_EXCEED_DSCP] = MEMBER(police.exceed_dscp, UINT, CONFIG,
					 "exceed-dscp",
					 .preset = LER_DSCP_UNSET),
	[LER_A_FTN_SET_DSCP] = MEMBER(set_dscp, UINT, CONFIG, "set-dscp",
				      .preset = LER_DSCP_UNSET),
	[LER_A_FTN_DROP_ON_FALLBACK] =
		MEMBER(drop_on_fallback, FLAG, CONFIG, "drop-on-fallback"),
	[LER_A_FTN_CONFORM_PACKETS] = MEMBER(conform_packets, UINT, STATE),
	[LER_A_FTN_CONFORM_OCTETS] = MEMBER(conform_octets, UINT, STATE),
	[LER_A_FTN_EXCEED_PACKETS] = MEMBER(exceed_packets, UINT, STATE),
	[LER_A_FTN_EXCEED_OCTETS] = MEMBER(exceed_octets, UINT, STATE),
	[LER_A_FTN_LOG] = MEMBER(logs, FLAG, CONFIG, "log"),
	[LER_A_FTN_NAME] = MEMBER(name, NAME, CONFIG, "name"),
	[LER_A_FTN_CLEARED_PACKETS] = MEMBER(cleared.packets, UINT, STATE),
	[LER_A_FTN_CLEARED_OCTETS] = MEMBER(cleared.octets, UINT, STATE),
	[LER_A_FTN_CLEARED_CONFORM_PACKETS] =
		MEMBER(cleared.conform_packets, UINT, STATE),
	[LER_A_FTN_CLEARED_CONFORM_OCTETS] =
		MEMBER(cleared.conform_octets, UINT, STATE),
	[LER_A_FTN_CLEARED_EXCEED_PACKETS] =
		MEMBER(cleared.exceed_packets, UINT, STATE),
	[LER_A_FTN_CLEARED_EXCEED_OCTETS] =
		MEMBER(cleared.exceed_octets, UINT, STATE),
};
#undef MEMBER

static void ftn_clear_lists(void *row)
{
	struct ler_ftn_lists *lists = &((struct ler_ftn_row *)row)->lists;

	lists->src.len = lists->dst.len = 0;
	lists->sport.len = lists->dport.len = 0;
	lists->proto.len = lists->dscp.len = 0;
	lists->length.len = lists->flow_label.len = 0;
	lists->icmp_type.len = lists->icmp_code.len = 0;
	*lists->src_set = *lists->dst_set = '\0';
}

static void ftn_put_config(struct nlmsghdr *nlh, const void *row)
{
	const struct ler_ftn_row *ftn = row;

	if (ftn->action && ftn->action != ftn->target.kind)
		ler_put_bytes(nlh, LER_A_FTN_ACTION, &ftn->action, 1);
}

static int ftn_parse(struct ler_attrs attrs, void *row)
{
	struct ler_ftn_row *ftn = row;

	if (!ftn->action)
		ftn->action = ftn->target.kind;
	ftn->lists.family[0] = ftn->lists.family[1] = ftn->family;
	ftn->reply = attrs;
	return 0;
}

const struct ler_row_type ler_ftn_type = {
	LAYOUT(struct ler_ftn_row, ftn_members),
	COMMANDS(FTN),
	.clear_size = offsetof(struct ler_ftn_row, lists),
	.clear_rest = ftn_clear_lists,
	.put_config = ftn_put_config,
	.parse = ftn_parse,
};

#define MEMBER(...) LER_MEMBER(struct ler_probe, __VA_ARGS__)
static const struct ler_member probe_members[] = {
	[LER_A_PROBE_IIF] = MEMBER(iif, STRING, KEY),
	[LER_A_PROBE_SRC] = MEMBER(src, IP, CONFIG),
	[LER_A_PROBE_DST] = MEMBER(dst, IP, CONFIG),
	[LER_A_PROBE_PROTO] = MEMBER(proto, UINT, CONFIG),
	[LER_A_PROBE_SPORT] = MEMBER(sport, UINT, STATE),
	[LER_A_PROBE_DPORT] = MEMBER(dport, UINT, STATE),
	[LER_A_PROBE_DSCP] = MEMBER(dscp, UINT, CONFIG),
	[LER_A_PROBE_MARK] = MEMBER(mark, UINT, CONFIG),
	[LER_A_PROBE_LENGTH] = MEMBER(length, UINT, CONFIG),
	[LER_A_PROBE_FLOW_LABEL] = MEMBER(flow_label, UINT, CONFIG),
	[LER_A_PROBE_ICMP_TYPE] = MEMBER(icmp_type, UINT, CONFIG),
	[LER_A_PROBE_ICMP_CODE] = MEMBER(icmp_code, UINT, CONFIG),
	[LER_A_PROBE_TCP_FLAGS] = MEMBER(tcp_flags, UINT, CONFIG),
	[LER_A_PROBE_FRAGMENT] = MEMBER(fragment, UINT, CONFIG),
};
#undef MEMBER

const struct ler_row_type ler_probe_type = {
	LAYOUT(struct ler_probe, probe_members),
};

int ler_ftn_get_by_name(struct ler_client *client, struct ler_ftn_row *row,
			struct ler_error *err)
{
	struct nlmsghdr *nlh = ler_msg(client, LER_CMD_FTN_GET);
	struct ler_attrs reply;

	mnl_attr_put_strz(nlh, LER_A_FTN_NAME, row->name);
	return ler_query(client, nlh, &reply, err) ?:
		       ler_row_parse_reply(&ler_ftn_type, reply, row, err);
}

int ler_probe_ask(struct ler_client *client, uint8_t cmd,
		  const struct ler_probe *probe, struct ler_attrs *reply,
		  struct ler_error *err)
{
	struct nlmsghdr *nlh = ler_msg(client, cmd);

	ler_row_put_key(nlh, &ler_probe_type, probe);
	ler_row_put_config(nlh, &ler_probe_type, probe);
	if (probe->has_ports) {
		mnl_attr_put_u16(nlh, LER_A_PROBE_SPORT, probe->sport);
		mnl_attr_put_u16(nlh, LER_A_PROBE_DPORT, probe->dport);
	}
	return ler_query(client, nlh, reply, err);
}

int ler_ftn_match(struct ler_client *client, const struct ler_probe *probe,
		  struct ler_ftn_row *rule, struct ler_error *err)
{
	const struct nlattr *tb[__LER_A_PROBE_COUNT];
	struct ler_attrs reply;
	int ret = ler_probe_ask(client, LER_CMD_FTN_MATCH, probe, &reply, err);

	if (ret)
		return ret;
	ler_attrs_index(reply, tb, __LER_A_PROBE_LAST);
	if (!tb[LER_A_PROBE_RULE])
		return 0;
	reply = ler_nest_attrs(tb[LER_A_PROBE_RULE]);
	ret = ler_row_parse_reply(&ler_ftn_type, reply, rule, err);
	return ret ? ret : 1;
}

int ler_ftn_places(const struct ler_ftn_row *rule,
		   struct ler_map_row places[LER_FTN_PLACES_MAX])
{
	struct ler_attrs attrs = rule->reply;
	const struct nlattr *attr;
	int count = 0;

	while (count < LER_FTN_PLACES_MAX && (attr = ler_attrs_next(&attrs))) {
		if (mnl_attr_get_type(attr) == LER_A_FTN_MAP &&
		    !ler_row_parse(&ler_map_type, ler_nest_attrs(attr),
				   &places[count]))
			places[count++].ftn = rule->id;
	}
	return count;
}
