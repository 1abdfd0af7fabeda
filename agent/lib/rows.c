// SPDX-License-Identifier: GPL-2.0
/* Which attribute is which member, for lists, paths and tunnels. */
#include "agent/lib/rows.h"

#include <string.h>

#include "agent/lib/layout.h"

static void put_u32(struct nlmsghdr *nlh, uint16_t type, uint32_t value)
{
	ler_put_bytes(nlh, type, &value, sizeof(value));
}

/* Only for decoding, since a request names a target in only one way. */
#define MEMBER(...) LER_MEMBER(struct ler_target_ref, __VA_ARGS__)
static const struct ler_member target_members[] = {
	[LER_A_TARGET_LSP] = MEMBER(name, STRING, STATE),
	[LER_A_TARGET_TUNNEL] = MEMBER(name, STRING, STATE),
	[LER_A_TARGET_XC] = MEMBER(xc.index, INDEX, STATE),
	[LER_A_TARGET_IN_SEGMENT] = MEMBER(xc.in_segment, INDEX, STATE),
	[LER_A_TARGET_OUT_SEGMENT] = MEMBER(xc.out_segment, INDEX, STATE),
	[LER_A_TARGET_TUNNEL_ID] = MEMBER(tunnel.id, UINT, STATE),
	[LER_A_TARGET_INSTANCE] = MEMBER(tunnel.instance, UINT, STATE),
	[LER_A_TARGET_INGRESS] = MEMBER(tunnel.ingress, UINT, STATE),
	[LER_A_TARGET_EGRESS] = MEMBER(tunnel.egress, UINT, STATE),
	[LER_A_TARGET_BY_NAME] = MEMBER(by_name, FLAG, STATE),
	[LER_A_TARGET_OPER] = MEMBER(oper, UINT, STATE),
	[LER_A_TARGET_ENCAP] = MEMBER(name, STRING, STATE),
	[LER_A_TARGET_ENDPOINT] = MEMBER(endpoint, OCTETS, STATE),
	[LER_A_TARGET_COLOR] = MEMBER(color, UINT, STATE),
	[LER_A_TARGET_VRF] = MEMBER(name, STRING, STATE),
};
#undef MEMBER

static const struct ler_row_type target_type = {
	LAYOUT(struct ler_target_ref, target_members),
};

static void put_index(struct nlmsghdr *nlh, uint16_t type,
		      const struct ler_index *index)
{
	if (index->len)
		ler_put_bytes(nlh, type, index->octets, index->len);
	else
		ler_put_bytes(nlh, type, "", 1);
}

static uint16_t name_attr(const struct ler_target_ref *target)
{
	if (target->is_encap)
		return LER_A_TARGET_ENCAP;
	if (target->kind == LER_ACTION_VRF)
		return LER_A_TARGET_VRF;
	return target->kind == LER_ACTION_LSP ? LER_A_TARGET_LSP :
						LER_A_TARGET_TUNNEL;
}

void ler_target_put(struct nlmsghdr *nlh, uint16_t type,
		    const struct ler_target_ref *target)
{
	struct nlattr *nest;

	if (target->kind == LER_ACTION_NONE)
		return;
	nest = mnl_attr_nest_start(nlh, type);
	if (target->by_name) {
		ler_put_bytes(nlh, name_attr(target), target->name,
			      strlen(target->name) + 1);
	} else if (target->is_encap || target->kind == LER_ACTION_COLOR) {
		if (target->is_encap)
			ler_put_bytes(nlh, LER_A_TARGET_ENDPOINT,
				      target->endpoint.octets,
				      target->endpoint.len);
		if (target->has_color)
			put_u32(nlh, LER_A_TARGET_COLOR, target->color);
	} else if (target->kind == LER_ACTION_LSP) {
		put_index(nlh, LER_A_TARGET_XC, &target->xc.index);
		put_index(nlh, LER_A_TARGET_IN_SEGMENT, &target->xc.in_segment);
		put_index(nlh, LER_A_TARGET_OUT_SEGMENT,
			  &target->xc.out_segment);
	} else {
		put_u32(nlh, LER_A_TARGET_TUNNEL_ID, target->tunnel.id);
		put_u32(nlh, LER_A_TARGET_INSTANCE, target->tunnel.instance);
		put_u32(nlh, LER_A_TARGET_INGRESS, target->tunnel.ingress);
		put_u32(nlh, LER_A_TARGET_EGRESS, target->tunnel.egress);
	}
	mnl_attr_nest_end(nlh, nest);
}

int ler_target_parse(const struct nlattr *nest, struct ler_target_ref *target)
{
	const struct nlattr *tb[__LER_A_TARGET_COUNT];
	int ret = ler_row_parse(&target_type, ler_nest_attrs(nest), target);

	ler_attrs_index(ler_nest_attrs(nest), tb, __LER_A_TARGET_LAST);
	target->is_encap = tb[LER_A_TARGET_ENCAP] || tb[LER_A_TARGET_ENDPOINT];
	target->has_color = tb[LER_A_TARGET_COLOR];
	if (tb[LER_A_TARGET_LSP] || tb[LER_A_TARGET_XC])
		target->kind = LER_ACTION_LSP;
	else if (tb[LER_A_TARGET_TUNNEL] || tb[LER_A_TARGET_TUNNEL_ID] ||
		 target->is_encap)
		target->kind = LER_ACTION_TUNNEL;
	else if (tb[LER_A_TARGET_VRF])
		target->kind = LER_ACTION_VRF;
	else if (target->has_color)
		target->kind = LER_ACTION_COLOR;
	target->has_key = tb[LER_A_TARGET_XC] || tb[LER_A_TARGET_TUNNEL_ID];
	/* A request has no flag to say so. */
	if (*target->name && !target->has_key && !target->endpoint.len)
		target->by_name = true;
	return ret;
}

#define MEMBER(...) LER_MEMBER(struct ler_map_row, __VA_ARGS__)
static const struct ler_member map_members[] = {
	[LER_A_MAP_IIF] = MEMBER(iif, STRING, KEY, "iif"),
	[LER_A_MAP_FTN] = MEMBER(ftn, UINT, KEY, "ftn", .enumerated = true),
	[LER_A_MAP_AFTER] = MEMBER(after, UINT, STATE, "after"),
	[LER_A_MAP_STORAGE] = MEMBER(storage, UINT, CONFIG, VOLATILE),
	[LER_A_MAP_BEFORE] = MEMBER(before, UINT, STATE, "before"),
	[LER_A_MAP_IFINDEX] = MEMBER(ifindex, UINT, STATE),
	[LER_A_MAP_PACKETS] = MEMBER(packets, UINT, STATE),
	[LER_A_MAP_OCTETS] = MEMBER(octets, UINT, STATE),
	[LER_A_MAP_CREATED] = MEMBER(created, UINT, STATE),
	[LER_A_MAP_CLEARED_PACKETS] = MEMBER(cleared.packets, UINT, STATE),
	[LER_A_MAP_CLEARED_OCTETS] = MEMBER(cleared.octets, UINT, STATE),
	[LER_A_MAP_ORIGIN] = MEMBER(origin, STRING, STATE),
};
#undef MEMBER

static void map_put_config(struct nlmsghdr *nlh, const void *row)
{
	const struct ler_map_row *map = row;

	if (map->has_after)
		put_u32(nlh, LER_A_MAP_AFTER, map->after);
	if (map->has_before)
		put_u32(nlh, LER_A_MAP_BEFORE, map->before);
}

static int map_parse(struct ler_attrs attrs, void *row)
{
	const struct nlattr *tb[LER_A_MAP_AFTER + 1];
	struct ler_map_row *map = row;

	ler_attrs_index(attrs, tb, LER_A_MAP_AFTER);
	map->has_after = tb[LER_A_MAP_AFTER];
	return 0;
}

const struct ler_row_type ler_map_type = {
	LAYOUT(struct ler_map_row, map_members),
	COMMANDS(MAP),
	.put_config = map_put_config,
	.parse = map_parse,
};

#define MEMBER(...) LER_MEMBER(struct ler_list_row, __VA_ARGS__)
static const struct ler_member list_members[] = {
	[LER_A_LIST_IIF] = MEMBER(iif, STRING, KEY),
	[LER_A_LIST_IFINDEX] = MEMBER(ifindex, UINT, STATE),
	[LER_A_LIST_RULES] = MEMBER(rules, UINT, STATE),
	[LER_A_LIST_FIRST] = MEMBER(first, UINT, STATE),
	[LER_A_LIST_LAST] = MEMBER(last, UINT, STATE),
};
#undef MEMBER

const struct ler_row_type ler_list_type = {
	LAYOUT(struct ler_list_row, list_members),
	.get_cmd = LER_CMD_LIST_GET,
	.limit_attr = LER_A_LIST_LIMIT,
};

#define MEMBER(...) LER_MEMBER(struct ler_hop_row, __VA_ARGS__)
static const struct ler_member hop_members[] = {
	[LER_A_HOP_LABELS] = MEMBER(labels, LABELS, CONFIG),
	[LER_A_HOP_VIA] = MEMBER(via, OCTETS, CONFIG),
	[LER_A_HOP_DEV] = MEMBER(dev, STRING, CONFIG),
	[LER_A_HOP_WEIGHT] = MEMBER(weight, UINT, CONFIG),
	[LER_A_HOP_OUT_SEGMENT] = MEMBER(out_segment, INDEX, STATE),
	[LER_A_HOP_OPER] = MEMBER(oper, UINT, STATE),
	[LER_A_HOP_REASON] = MEMBER(reason, UINT, STATE),
	[LER_A_HOP_OWNER] = MEMBER(owner, UINT, STATE),
	[LER_A_HOP_IFINDEX] = MEMBER(ifindex, UINT, STATE),
	[LER_A_HOP_MTU] = MEMBER(mtu, UINT, STATE),
	[LER_A_HOP_CLEARED_PACKETS] = MEMBER(cleared.packets, UINT, STATE),
	[LER_A_HOP_CLEARED_OCTETS] = MEMBER(cleared.octets, UINT, STATE),
	[LER_A_HOP_PACKETS] = MEMBER(packets, UINT, STATE),
	[LER_A_HOP_OCTETS] = MEMBER(octets, UINT, STATE),
	[LER_A_HOP_CREATED] = MEMBER(created, UINT, STATE),
};
#undef MEMBER

const struct ler_row_type ler_hop_type = {
	LAYOUT(struct ler_hop_row, hop_members),
};

#define MEMBER(...) LER_MEMBER(struct ler_lsp_row, __VA_ARGS__)
static const struct ler_member lsp_members[] = {
	[LER_A_LSP_NAME] = MEMBER(name, STRING, KEY),
	[LER_A_LSP_FOLLOW] = MEMBER(follow, OCTETS, CONFIG),
	[LER_A_LSP_FOLLOW_VRF] = MEMBER(follow_vrf, STRING, CONFIG),
	[LER_A_LSP_FOLLOW_LABEL] = MEMBER(follow_label, UINT, CONFIG),
	[LER_A_LSP_INNER] = MEMBER(inner, LABELS, CONFIG),
	[LER_A_LSP_REQUIRE_LABEL] = MEMBER(require_label, FLAG, CONFIG),
	[LER_A_LSP_PIPE_TTL] = MEMBER(pipe_ttl, UINT, CONFIG),
	[LER_A_LSP_TC] = MEMBER(tc, UINT, CONFIG, .preset = LER_TC_UNSET),
	[LER_A_LSP_TC_MAP] = MEMBER(tc_map, OCTETS, CONFIG),
	[LER_A_LSP_ENTROPY] = MEMBER(entropy, FLAG, CONFIG),
	[LER_A_LSP_DROP_ON_DOWN] = MEMBER(drop_on_down, FLAG, CONFIG),
	[LER_A_LSP_BACKUP] = MEMBER(backup, STRING, CONFIG),
	[LER_A_LSP_ADMIN] = MEMBER(admin, UINT, CONFIG),
	[LER_A_LSP_ENDPOINT] = MEMBER(endpoint, OCTETS, CONFIG),
	[LER_A_LSP_COLOR] = MEMBER(color, UINT, CONFIG),
	[LER_A_LSP_PREFERENCE] = MEMBER(preference, UINT, CONFIG,
					.preset = LER_PREFERENCE_DEFAULT),
	[LER_A_LSP_ADJACENT] = MEMBER(adjacent, FLAG, CONFIG),
	[LER_A_LSP_DESCR] = MEMBER(descr, TEXT, CONFIG, DESCR),
	[LER_A_LSP_UNRECOGNISED] = MEMBER(unrecognised, FLAG, STATE),
	[LER_A_LSP_INDEX] = MEMBER(index, INDEX, STATE),
	[LER_A_LSP_ON_BACKUP] = MEMBER(on_backup, FLAG, STATE),
	[LER_A_LSP_OPER] = MEMBER(oper, UINT, STATE),
	[LER_A_LSP_REASON] = MEMBER(reason, UINT, STATE),
	[LER_A_LSP_PACKETS] = MEMBER(packets, UINT, STATE),
	[LER_A_LSP_OCTETS] = MEMBER(octets, UINT, STATE),
	[LER_A_LSP_ERRORS] = MEMBER(errors, UINT, STATE),
	[LER_A_LSP_DISCARDS] = MEMBER(discards, UINT, STATE),
	[LER_A_LSP_CLEARED_PACKETS] = MEMBER(cleared.packets, UINT, STATE),
	[LER_A_LSP_CLEARED_OCTETS] = MEMBER(cleared.octets, UINT, STATE),
	[LER_A_LSP_CLEARED_ERRORS] = MEMBER(cleared.errors, UINT, STATE),
	[LER_A_LSP_CLEARED_DISCARDS] = MEMBER(cleared.discards, UINT, STATE),
	[LER_A_LSP_ORIGIN] = MEMBER(origin, STRING, STATE),
};
#undef MEMBER

static void lsp_put_config(struct nlmsghdr *nlh, const void *row)
{
	const struct ler_lsp_row *lsp = row;

	if (ler_lsp_follows(lsp))
		return;
	for (uint32_t i = 0; i < lsp->hop_count; i++) {
		struct nlattr *nest = mnl_attr_nest_start(nlh, LER_A_LSP_HOP);

		ler_row_put_config(nlh, &ler_hop_type, &lsp->hop[i]);
		mnl_attr_nest_end(nlh, nest);
	}
}

static int lsp_parse(struct ler_attrs attrs, void *row)
{
	struct ler_lsp_row *lsp = row;
	const struct nlattr *attr;

	while ((attr = ler_attrs_next(&attrs))) {
		if (mnl_attr_get_type(attr) != LER_A_LSP_HOP)
			continue;
		if (lsp->hop_count == LER_HOPS_MAX ||
		    ler_row_parse(&ler_hop_type, ler_nest_attrs(attr),
				  &lsp->hop[lsp->hop_count++]))
			return -EPROTO;
	}
	return 0;
}

const struct ler_row_type ler_lsp_type = {
	LAYOUT(struct ler_lsp_row, lsp_members),
	COMMANDS(LSP),
	.clear_size = offsetof(struct ler_lsp_row, hop[1]),
	.put_config = lsp_put_config,
	.parse = lsp_parse,
};

static const struct ler_member follower_members[] = {
	[LER_A_LSP_INDEX] = LER_MEMBER(struct ler_lsp_row, index, INDEX, KEY),
};

static int follower_parse(struct ler_attrs attrs, void *row)
{
	return ler_row_parse(&ler_lsp_type, attrs, row);
}

const struct ler_row_type ler_follower_type = {
	LAYOUT(struct ler_lsp_row, follower_members),
	.clear_size = offsetof(struct ler_lsp_row, hop[1]),
	.get_cmd = LER_CMD_FOLLOWER_GET,
	.limit_attr = LER_A_LSP_LIMIT,
	.parse = follower_parse,
};

#define MEMBER(...) LER_MEMBER(struct ler_out_segment_row, __VA_ARGS__)
static const struct ler_member out_segment_members[] = {
	[LER_A_OUT_SEGMENT_INDEX] = MEMBER(index, INDEX, KEY, "index"),
	[LER_A_OUT_SEGMENT_DEV] = MEMBER(dev, IFNAME, CONFIG, "dev"),
	[LER_A_OUT_SEGMENT_LABEL] = MEMBER(label, LABEL, CONFIG, "label"),
	[LER_A_OUT_SEGMENT_NO_PUSH] = MEMBER(no_push, FLAG, CONFIG, "no-push"),
	[LER_A_OUT_SEGMENT_VIA] = MEMBER(via, IP, CONFIG, "via"),
	[LER_A_OUT_SEGMENT_DISABLED] =
		MEMBER(disabled, FLAG, CONFIG, "disabled"),
	[LER_A_OUT_SEGMENT_STORAGE] = MEMBER(storage, UINT, CONFIG, VOLATILE),
	[LER_A_OUT_SEGMENT_OWNER] = MEMBER(owner, UINT, CONFIG, OTHER),
	[LER_A_OUT_SEGMENT_XC] = MEMBER(xc, INDEX, STATE),
	[LER_A_OUT_SEGMENT_IFINDEX] = MEMBER(ifindex, UINT, STATE),
	[LER_A_OUT_SEGMENT_PACKETS] = MEMBER(packets, UINT, STATE),
	[LER_A_OUT_SEGMENT_OCTETS] = MEMBER(octets, UINT, STATE),
	[LER_A_OUT_SEGMENT_ERRORS] = MEMBER(errors, UINT, STATE),
	[LER_A_OUT_SEGMENT_DISCARDS] = MEMBER(discards, UINT, STATE),
	[LER_A_OUT_SEGMENT_FRAGMENTED] = MEMBER(fragmented, UINT, STATE),
	[LER_A_OUT_SEGMENT_CREATED] = MEMBER(created, UINT, STATE),
	[LER_A_OUT_SEGMENT_ORIGIN] = MEMBER(origin, STRING, STATE),
};
#undef MEMBER

const struct ler_row_type ler_out_segment_type = {
	LAYOUT(struct ler_out_segment_row, out_segment_members),
	COMMANDS(OUT_SEGMENT),
};

#define MEMBER(...) LER_MEMBER(struct ler_label_row, __VA_ARGS__)
static const struct ler_member label_members[] = {
	[LER_A_LABEL_STACK] = MEMBER(stack, INDEX, KEY, "stack"),
	[LER_A_LABEL_POSITION] = MEMBER(position, UINT, KEY, "position"),
	[LER_A_LABEL_LABEL] = MEMBER(label, LABEL, CONFIG, "label"),
	[LER_A_LABEL_DISABLED] = MEMBER(disabled, FLAG, CONFIG, "disabled"),
	[LER_A_LABEL_STORAGE] = MEMBER(storage, UINT, CONFIG, VOLATILE),
	[LER_A_LABEL_ORIGIN] = MEMBER(origin, STRING, STATE),
};
#undef MEMBER

const struct ler_row_type ler_label_type = {
	LAYOUT(struct ler_label_row, label_members),
	COMMANDS(LABEL),
};

#define MEMBER(...) LER_MEMBER(struct ler_xc_row, __VA_ARGS__)
static const struct ler_member xc_members[] = {
	[LER_A_XC_INDEX] = MEMBER(key.index, INDEX, KEY, "index"),
	[LER_A_XC_IN_SEGMENT] =
		MEMBER(key.in_segment, INDEX, KEY, "in-segment"),
	[LER_A_XC_OUT_SEGMENT] =
		MEMBER(key.out_segment, INDEX, KEY, "out-segment"),
	[LER_A_XC_LSP_ID] = MEMBER(lsp_id, OCTETS, CONFIG, "lsp-id", .min = 2),
	[LER_A_XC_STACK] = MEMBER(stack, INDEX, CONFIG, "stack"),
	[LER_A_XC_ADMIN] = MEMBER(admin, UINT, CONFIG, UP),
	[LER_A_XC_DISABLED] = MEMBER(disabled, FLAG, CONFIG, "disabled"),
	[LER_A_XC_STORAGE] = MEMBER(storage, UINT, CONFIG, VOLATILE),
	[LER_A_XC_OWNER] = MEMBER(owner, UINT, CONFIG, OTHER),
	[LER_A_XC_WEIGHT] = MEMBER(weight, UINT, CONFIG, "weight", .min = 1,
				   .max = LER_WEIGHT_MAX),
	[LER_A_XC_OPER] = MEMBER(oper, UINT, STATE),
	[LER_A_XC_LSP] = MEMBER(lsp, STRING, STATE),
	[LER_A_XC_ORIGIN] = MEMBER(origin, STRING, STATE),
};
#undef MEMBER

const struct ler_row_type ler_xc_type = {
	LAYOUT(struct ler_xc_row, xc_members),
	COMMANDS(XC),
};

#define MEMBER(...) LER_MEMBER(struct ler_tunnel_row, __VA_ARGS__)
static const struct ler_member tunnel_members[] = {
	[LER_A_TUNNEL_ID] = MEMBER(key.id, UINT, KEY, "id", .max = UINT16_MAX),
	[LER_A_TUNNEL_INSTANCE] = MEMBER(key.instance, UINT, KEY, "instance"),
	[LER_A_TUNNEL_INGRESS] = MEMBER(key.ingress, LSR_ID, KEY, "ingress"),
	[LER_A_TUNNEL_EGRESS] = MEMBER(key.egress, LSR_ID, KEY, "egress"),
	[LER_A_TUNNEL_NAME] = MEMBER(name, NAME, CONFIG, "name"),
	[LER_A_TUNNEL_DESCR] = MEMBER(descr, TEXT, CONFIG, DESCR),
	[LER_A_TUNNEL_TARGET] = MEMBER(target, TARGET, CONFIG, "target"),
	[LER_A_TUNNEL_INTERFACE] = MEMBER(interface, FLAG, CONFIG, "interface"),
	[LER_A_TUNNEL_ADMIN] = MEMBER(admin, UINT, CONFIG, UP),
	[LER_A_TUNNEL_DISABLED] = MEMBER(disabled, FLAG, CONFIG, "disabled"),
	[LER_A_TUNNEL_STORAGE] = MEMBER(storage, UINT, CONFIG, VOLATILE),
	[LER_A_TUNNEL_OWNER] = MEMBER(owner, UINT, CONFIG, OTHER),
	[LER_A_TUNNEL_USERDATA] = MEMBER(userdata, OCTETS, CONFIG, "userdata"),
	[LER_A_TUNNEL_ON_BACKUP] = MEMBER(on_backup, FLAG, STATE),
	[LER_A_TUNNEL_OPER] = MEMBER(oper, UINT, STATE),
	[LER_A_TUNNEL_IFINDEX] = MEMBER(ifindex, UINT, STATE),
	[LER_A_TUNNEL_PACKETS] = MEMBER(packets, UINT, STATE),
	[LER_A_TUNNEL_OCTETS] = MEMBER(octets, UINT, STATE),
	[LER_A_TUNNEL_ERRORS] = MEMBER(errors, UINT, STATE),
	[LER_A_TUNNEL_CREATED] = MEMBER(created, UINT, STATE),
	[LER_A_TUNNEL_FIRST_UP] = MEMBER(first_up, UINT, STATE),
	[LER_A_TUNNEL_UP_TIME] = MEMBER(up_time, UINT, STATE),
	[LER_A_TUNNEL_TRANSITIONS] = MEMBER(transitions, UINT, STATE),
	[LER_A_TUNNEL_PATH_CHANGES] = MEMBER(path_changes, UINT, STATE),
	[LER_A_TUNNEL_PATH_CHANGED] = MEMBER(path_changed, UINT, STATE),
	[LER_A_TUNNEL_ORIGIN] = MEMBER(origin, STRING, STATE),
};
#undef MEMBER

const struct ler_row_type ler_tunnel_type = {
	LAYOUT(struct ler_tunnel_row, tunnel_members),
	COMMANDS(TUNNEL),
};

#define MEMBER(...) LER_MEMBER(struct ler_record_row, __VA_ARGS__)
static const struct ler_member record_members[] = {
	[LER_A_RECORD_KIND] = MEMBER(kind, UINT, KEY, "kind"),
	[LER_A_RECORD_KEY] = MEMBER(key, OCTETS, KEY, "key"),
	[LER_A_RECORD_VALUE] = MEMBER(value, OCTETS, CONFIG, "value"),
	[LER_A_RECORD_ORIGIN] = MEMBER(origin, STRING, STATE),
};
#undef MEMBER

const struct ler_row_type ler_record_type = {
	LAYOUT(struct ler_record_row, record_members),
	COMMANDS(RECORD),
};

#define MEMBER(...) LER_MEMBER(struct ler_info, __VA_ARGS__)
static const struct ler_member info_members[] = {
	[LER_A_INFO_VERSION] = MEMBER(version, STRING, STATE),
	[LER_A_INFO_NEXT_OUT_SEGMENT] = MEMBER(next_out_segment, INDEX, STATE),
	[LER_A_INFO_NEXT_STACK] = MEMBER(next_stack, INDEX, STATE),
	[LER_A_INFO_NEXT_XC] = MEMBER(next_xc, INDEX, STATE),
	[LER_A_INFO_GENERATION] = MEMBER(generation, UINT, STATE),
	[LER_A_INFO_INSTANCE] = MEMBER(instance, UINT, STATE),
	[LER_A_INFO_NEXT_FTN] = MEMBER(next_ftn, UINT, STATE),
	[LER_A_INFO_NEXT_TUNNEL] = MEMBER(next_tunnel, UINT, STATE),
	[LER_A_INFO_TUNNELS_UP] = MEMBER(tunnels_up, UINT, STATE),
};
#undef MEMBER

static int info_parse(struct ler_attrs attrs, void *row)
{
	struct ler_info *info = row;
	const struct nlattr *attr;

	while ((attr = ler_attrs_next(&attrs))) {
		const struct nlattr *tb[__LER_A_TABLE_COUNT];
		uint64_t id;

		if (mnl_attr_get_type(attr) == LER_A_INFO_NEXT_TUNNEL)
			info->has_next_tunnel = true;
		if (mnl_attr_get_type(attr) != LER_A_INFO_TABLE)
			continue;
		ler_attrs_index(ler_nest_attrs(attr), tb, __LER_A_TABLE_LAST);
		id = ler_attr_uint(tb[LER_A_TABLE_ID]);
		if (id >= LER_TABLE_COUNT)
			continue;
		info->table[id].rows = ler_attr_uint(tb[LER_A_TABLE_ROWS]);
		info->table[id].changed =
			ler_attr_uint(tb[LER_A_TABLE_CHANGED]);
	}
	return 0;
}

static const struct ler_row_type info_type = {
	LAYOUT(struct ler_info, info_members),
	.get_cmd = LER_CMD_INFO_GET,
	.parse = info_parse,
};

int ler_info_get(struct ler_client *client, struct ler_info *info,
		 struct ler_error *err)
{
	return ler_row_get(client, &info_type, info, err);
}

int ler_tunnel_get_by_name(struct ler_client *client,
			   struct ler_tunnel_row *row, struct ler_error *err)
{
	struct nlmsghdr *nlh = ler_msg(client, LER_CMD_TUNNEL_GET);
	struct ler_attrs reply;
	int ret;

	mnl_attr_put_strz(nlh, LER_A_TUNNEL_NAME, row->name);
	ret = ler_query(client, nlh, &reply, err);
	return ret ? ret :
		     ler_row_parse_reply(&ler_tunnel_type, reply, row, err);
}
