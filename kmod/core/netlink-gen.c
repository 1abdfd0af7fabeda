// SPDX-License-Identifier: GPL-2.0
/* Generated from uapi/ler.yaml by uapi/generate.py. */
/* clang-format off */
#include "kmod/core/netlink-gen.h"

static const struct nla_policy txn_commit_policy[__LER_A_TXN_COUNT] = {
	[LER_A_TXN_COUNT] = { .type = NLA_U32 },
	[LER_A_TXN_GENERATION] = { .type = NLA_U64 },
	[LER_A_TXN_CHECK] = { .type = NLA_FLAG },
	[LER_A_TXN_ORIGIN] = { .type = NLA_NUL_STRING, .len = 15 },
};

static struct netlink_range_validation range_0_65535 = {
	.min = 0,
	.max = 65535,
};

static const struct nla_policy target_nest[__LER_A_TARGET_COUNT] = {
	[LER_A_TARGET_LSP] = { .type = NLA_NUL_STRING, .len = 63 },
	[LER_A_TARGET_XC] = NLA_POLICY_RANGE(NLA_BINARY, 1, 24),
	[LER_A_TARGET_IN_SEGMENT] = NLA_POLICY_RANGE(NLA_BINARY, 1, 24),
	[LER_A_TARGET_OUT_SEGMENT] = NLA_POLICY_RANGE(NLA_BINARY, 1, 24),
	[LER_A_TARGET_TUNNEL] = { .type = NLA_NUL_STRING, .len = 63 },
	[LER_A_TARGET_TUNNEL_ID] = NLA_POLICY_FULL_RANGE(NLA_U32, &range_0_65535),
	[LER_A_TARGET_INSTANCE] = { .type = NLA_U32 },
	[LER_A_TARGET_INGRESS] = { .type = NLA_U32 },
	[LER_A_TARGET_EGRESS] = { .type = NLA_U32 },
	[LER_A_TARGET_BY_NAME] = { .type = NLA_FLAG },
	[LER_A_TARGET_OPER] = NLA_POLICY_RANGE(NLA_U8, 1, 7),
	[LER_A_TARGET_ENCAP] = { .type = NLA_NUL_STRING, .len = 63 },
	[LER_A_TARGET_ENDPOINT] = NLA_POLICY_RANGE(NLA_BINARY, 4, 16),
	[LER_A_TARGET_COLOR] = { .type = NLA_U32 },
	[LER_A_TARGET_VRF] = { .type = NLA_NUL_STRING, .len = 15 },
};

static const struct nla_policy ftn_add_policy[__LER_A_FTN_COUNT] = {
	[LER_A_FTN_ID] = NLA_POLICY_MIN(NLA_U32, 1),
	[LER_A_FTN_DESCR] = NLA_POLICY_RANGE(NLA_BINARY, 0, 255),
	[LER_A_FTN_FIELDS] = NLA_POLICY_MASK(NLA_U8, 0x3f),
	[LER_A_FTN_FAMILY] = { .type = NLA_U8 },
	[LER_A_FTN_SRC_MIN] = NLA_POLICY_RANGE(NLA_BINARY, 4, 16),
	[LER_A_FTN_SRC_MAX] = NLA_POLICY_RANGE(NLA_BINARY, 4, 16),
	[LER_A_FTN_DST_MIN] = NLA_POLICY_RANGE(NLA_BINARY, 4, 16),
	[LER_A_FTN_DST_MAX] = NLA_POLICY_RANGE(NLA_BINARY, 4, 16),
	[LER_A_FTN_SPORT_MIN] = { .type = NLA_U16 },
	[LER_A_FTN_SPORT_MAX] = { .type = NLA_U16 },
	[LER_A_FTN_DPORT_MIN] = { .type = NLA_U16 },
	[LER_A_FTN_DPORT_MAX] = { .type = NLA_U16 },
	[LER_A_FTN_PROTO] = { .type = NLA_U8 },
	[LER_A_FTN_DSCP] = NLA_POLICY_RANGE(NLA_U8, 0, 63),
	[LER_A_FTN_ACTION] = NLA_POLICY_RANGE(NLA_U8, 0, 5),
	[LER_A_FTN_TARGET] = NLA_POLICY_NESTED(target_nest),
	[LER_A_FTN_DISABLED] = { .type = NLA_FLAG },
	[LER_A_FTN_STORAGE] = NLA_POLICY_RANGE(NLA_U8, 2, 3),
	[LER_A_FTN_IIF] = { .type = NLA_NUL_STRING, .len = 15 },
	[LER_A_FTN_AFTER] = { .type = NLA_U32 },
	[LER_A_FTN_DROP_ON_MISSING] = { .type = NLA_FLAG },
	[LER_A_FTN_IF_ROUTED] = { .type = NLA_FLAG },
	[LER_A_FTN_ORIGIN] = { .type = NLA_NUL_STRING, .len = 15 },
	[LER_A_FTN_MARK] = { .type = NLA_U32 },
	[LER_A_FTN_MARK_MASK] = NLA_POLICY_MIN(NLA_U32, 1),
	[LER_A_FTN_SRC_LIST] = NLA_POLICY_RANGE(NLA_BINARY, 8, 2048),
	[LER_A_FTN_SRC_SET] = { .type = NLA_NUL_STRING, .len = 63 },
	[LER_A_FTN_DST_LIST] = NLA_POLICY_RANGE(NLA_BINARY, 8, 2048),
	[LER_A_FTN_DST_SET] = { .type = NLA_NUL_STRING, .len = 63 },
	[LER_A_FTN_SPORT_LIST] = NLA_POLICY_RANGE(NLA_BINARY, 8, 512),
	[LER_A_FTN_DPORT_LIST] = NLA_POLICY_RANGE(NLA_BINARY, 8, 512),
	[LER_A_FTN_PROTO_LIST] = NLA_POLICY_RANGE(NLA_BINARY, 8, 512),
	[LER_A_FTN_DSCP_LIST] = NLA_POLICY_RANGE(NLA_BINARY, 8, 512),
	[LER_A_FTN_LENGTH] = NLA_POLICY_RANGE(NLA_BINARY, 8, 512),
	[LER_A_FTN_FLOW_LABEL] = NLA_POLICY_RANGE(NLA_BINARY, 8, 512),
	[LER_A_FTN_ICMP_TYPE] = NLA_POLICY_RANGE(NLA_BINARY, 8, 512),
	[LER_A_FTN_ICMP_CODE] = NLA_POLICY_RANGE(NLA_BINARY, 8, 512),
	[LER_A_FTN_NEGATED] = NLA_POLICY_MASK(NLA_U8, 0x3f),
	[LER_A_FTN_TCP_FLAGS] = NLA_POLICY_RANGE(NLA_U32, 0, 4095),
	[LER_A_FTN_TCP_FLAGS_MASK] = NLA_POLICY_RANGE(NLA_U32, 1, 4095),
	[LER_A_FTN_FRAGMENT] = NLA_POLICY_RANGE(NLA_U8, 1, 4),
	[LER_A_FTN_POLICE_RATE] = { .type = NLA_U64 },
	[LER_A_FTN_POLICE_PACKETS] = { .type = NLA_FLAG },
	[LER_A_FTN_POLICE_BURST] = NLA_POLICY_MIN(NLA_U32, 1),
	[LER_A_FTN_EXCEED_DSCP] = NLA_POLICY_RANGE(NLA_U8, 0, 63),
	[LER_A_FTN_SET_DSCP] = NLA_POLICY_RANGE(NLA_U8, 0, 63),
	[LER_A_FTN_DROP_ON_FALLBACK] = { .type = NLA_FLAG },
	[LER_A_FTN_NAME] = { .type = NLA_NUL_STRING, .len = 63 },
	[LER_A_FTN_BEFORE] = { .type = NLA_U32 },
	[LER_A_FTN_LOG] = { .type = NLA_FLAG },
};

static const struct nla_policy ftn_set_policy[__LER_A_FTN_COUNT] = {
	[LER_A_FTN_ID] = NLA_POLICY_MIN(NLA_U32, 1),
	[LER_A_FTN_DESCR] = NLA_POLICY_RANGE(NLA_BINARY, 0, 255),
	[LER_A_FTN_FIELDS] = NLA_POLICY_MASK(NLA_U8, 0x3f),
	[LER_A_FTN_FAMILY] = { .type = NLA_U8 },
	[LER_A_FTN_SRC_MIN] = NLA_POLICY_RANGE(NLA_BINARY, 4, 16),
	[LER_A_FTN_SRC_MAX] = NLA_POLICY_RANGE(NLA_BINARY, 4, 16),
	[LER_A_FTN_DST_MIN] = NLA_POLICY_RANGE(NLA_BINARY, 4, 16),
	[LER_A_FTN_DST_MAX] = NLA_POLICY_RANGE(NLA_BINARY, 4, 16),
	[LER_A_FTN_SPORT_MIN] = { .type = NLA_U16 },
	[LER_A_FTN_SPORT_MAX] = { .type = NLA_U16 },
	[LER_A_FTN_DPORT_MIN] = { .type = NLA_U16 },
	[LER_A_FTN_DPORT_MAX] = { .type = NLA_U16 },
	[LER_A_FTN_PROTO] = { .type = NLA_U8 },
	[LER_A_FTN_DSCP] = NLA_POLICY_RANGE(NLA_U8, 0, 63),
	[LER_A_FTN_ACTION] = NLA_POLICY_RANGE(NLA_U8, 0, 5),
	[LER_A_FTN_TARGET] = NLA_POLICY_NESTED(target_nest),
	[LER_A_FTN_DISABLED] = { .type = NLA_FLAG },
	[LER_A_FTN_STORAGE] = NLA_POLICY_RANGE(NLA_U8, 2, 3),
	[LER_A_FTN_DROP_ON_MISSING] = { .type = NLA_FLAG },
	[LER_A_FTN_IF_ROUTED] = { .type = NLA_FLAG },
	[LER_A_FTN_ORIGIN] = { .type = NLA_NUL_STRING, .len = 15 },
	[LER_A_FTN_MARK] = { .type = NLA_U32 },
	[LER_A_FTN_MARK_MASK] = NLA_POLICY_MIN(NLA_U32, 1),
	[LER_A_FTN_SRC_LIST] = NLA_POLICY_RANGE(NLA_BINARY, 8, 2048),
	[LER_A_FTN_SRC_SET] = { .type = NLA_NUL_STRING, .len = 63 },
	[LER_A_FTN_DST_LIST] = NLA_POLICY_RANGE(NLA_BINARY, 8, 2048),
	[LER_A_FTN_DST_SET] = { .type = NLA_NUL_STRING, .len = 63 },
	[LER_A_FTN_SPORT_LIST] = NLA_POLICY_RANGE(NLA_BINARY, 8, 512),
	[LER_A_FTN_DPORT_LIST] = NLA_POLICY_RANGE(NLA_BINARY, 8, 512),
	[LER_A_FTN_PROTO_LIST] = NLA_POLICY_RANGE(NLA_BINARY, 8, 512),
	[LER_A_FTN_DSCP_LIST] = NLA_POLICY_RANGE(NLA_BINARY, 8, 512),
	[LER_A_FTN_LENGTH] = NLA_POLICY_RANGE(NLA_BINARY, 8, 512),
	[LER_A_FTN_FLOW_LABEL] = NLA_POLICY_RANGE(NLA_BINARY, 8, 512),
	[LER_A_FTN_ICMP_TYPE] = NLA_POLICY_RANGE(NLA_BINARY, 8, 512),
	[LER_A_FTN_ICMP_CODE] = NLA_POLICY_RANGE(NLA_BINARY, 8, 512),
	[LER_A_FTN_NEGATED] = NLA_POLICY_MASK(NLA_U8, 0x3f),
	[LER_A_FTN_TCP_FLAGS] = NLA_POLICY_RANGE(NLA_U32, 0, 4095),
	[LER_A_FTN_TCP_FLAGS_MASK] = NLA_POLICY_RANGE(NLA_U32, 1, 4095),
	[LER_A_FTN_FRAGMENT] = NLA_POLICY_RANGE(NLA_U8, 1, 4),
	[LER_A_FTN_POLICE_RATE] = { .type = NLA_U64 },
	[LER_A_FTN_POLICE_PACKETS] = { .type = NLA_FLAG },
	[LER_A_FTN_POLICE_BURST] = NLA_POLICY_MIN(NLA_U32, 1),
	[LER_A_FTN_EXCEED_DSCP] = NLA_POLICY_RANGE(NLA_U8, 0, 63),
	[LER_A_FTN_SET_DSCP] = NLA_POLICY_RANGE(NLA_U8, 0, 63),
	[LER_A_FTN_DROP_ON_FALLBACK] = { .type = NLA_FLAG },
	[LER_A_FTN_NAME] = { .type = NLA_NUL_STRING, .len = 63 },
	[LER_A_FTN_LOG] = { .type = NLA_FLAG },
};

static const struct nla_policy ftn_del_policy[__LER_A_FTN_COUNT] = {
	[LER_A_FTN_ID] = NLA_POLICY_MIN(NLA_U32, 1),
};

static const struct nla_policy ftn_get_policy[__LER_A_FTN_COUNT] = {
	[LER_A_FTN_LIMIT] = { .type = NLA_U32 },
	[LER_A_FTN_ID] = NLA_POLICY_MIN(NLA_U32, 1),
	[LER_A_FTN_NAME] = { .type = NLA_NUL_STRING, .len = 63 },
};

static struct netlink_range_validation range_0_1048575 = {
	.min = 0,
	.max = 1048575,
};

static const struct nla_policy ftn_match_policy[__LER_A_PROBE_COUNT] = {
	[LER_A_PROBE_IIF] = { .type = NLA_NUL_STRING, .len = 15 },
	[LER_A_PROBE_SRC] = NLA_POLICY_RANGE(NLA_BINARY, 4, 16),
	[LER_A_PROBE_DST] = NLA_POLICY_RANGE(NLA_BINARY, 4, 16),
	[LER_A_PROBE_PROTO] = { .type = NLA_U8 },
	[LER_A_PROBE_SPORT] = { .type = NLA_U16 },
	[LER_A_PROBE_DPORT] = { .type = NLA_U16 },
	[LER_A_PROBE_DSCP] = NLA_POLICY_RANGE(NLA_U8, 0, 63),
	[LER_A_PROBE_MARK] = { .type = NLA_U32 },
	[LER_A_PROBE_LENGTH] = { .type = NLA_U32 },
	[LER_A_PROBE_FLOW_LABEL] = NLA_POLICY_FULL_RANGE(NLA_U32, &range_0_1048575),
	[LER_A_PROBE_ICMP_TYPE] = NLA_POLICY_RANGE(NLA_U32, 0, 255),
	[LER_A_PROBE_ICMP_CODE] = NLA_POLICY_RANGE(NLA_U32, 0, 255),
	[LER_A_PROBE_TCP_FLAGS] = NLA_POLICY_RANGE(NLA_U32, 0, 4095),
	[LER_A_PROBE_FRAGMENT] = NLA_POLICY_RANGE(NLA_U8, 1, 4),
};

static const struct nla_policy map_add_policy[__LER_A_MAP_COUNT] = {
	[LER_A_MAP_IIF] = { .type = NLA_NUL_STRING, .len = 15 },
	[LER_A_MAP_FTN] = { .type = NLA_U32 },
	[LER_A_MAP_AFTER] = { .type = NLA_U32 },
	[LER_A_MAP_STORAGE] = NLA_POLICY_RANGE(NLA_U8, 2, 3),
	[LER_A_MAP_BEFORE] = { .type = NLA_U32 },
	[LER_A_MAP_ORIGIN] = { .type = NLA_NUL_STRING, .len = 15 },
};

static const struct nla_policy map_set_policy[__LER_A_MAP_COUNT] = {
	[LER_A_MAP_IIF] = { .type = NLA_NUL_STRING, .len = 15 },
	[LER_A_MAP_FTN] = { .type = NLA_U32 },
	[LER_A_MAP_AFTER] = { .type = NLA_U32 },
	[LER_A_MAP_STORAGE] = NLA_POLICY_RANGE(NLA_U8, 2, 3),
	[LER_A_MAP_BEFORE] = { .type = NLA_U32 },
	[LER_A_MAP_ORIGIN] = { .type = NLA_NUL_STRING, .len = 15 },
};

static const struct nla_policy map_del_policy[__LER_A_MAP_COUNT] = {
	[LER_A_MAP_IIF] = { .type = NLA_NUL_STRING, .len = 15 },
	[LER_A_MAP_FTN] = { .type = NLA_U32 },
};

static const struct nla_policy map_get_policy[__LER_A_MAP_COUNT] = {
	[LER_A_MAP_LIMIT] = { .type = NLA_U32 },
	[LER_A_MAP_IIF] = { .type = NLA_NUL_STRING, .len = 15 },
	[LER_A_MAP_FTN] = { .type = NLA_U32 },
	[LER_A_MAP_IN_ORDER] = { .type = NLA_FLAG },
};

static const struct nla_policy list_get_policy[__LER_A_LIST_COUNT] = {
	[LER_A_LIST_LIMIT] = { .type = NLA_U32 },
	[LER_A_LIST_IIF] = { .type = NLA_NUL_STRING, .len = 15 },
};

static const struct nla_policy hop_nest[__LER_A_HOP_COUNT] = {
	[LER_A_HOP_LABELS] = NLA_POLICY_RANGE(NLA_BINARY, 0, 64),
	[LER_A_HOP_VIA] = NLA_POLICY_RANGE(NLA_BINARY, 4, 16),
	[LER_A_HOP_DEV] = { .type = NLA_NUL_STRING, .len = 15 },
	[LER_A_HOP_IFINDEX] = { .type = NLA_U32 },
	[LER_A_HOP_OUT_SEGMENT] = { .type = NLA_BINARY },
	[LER_A_HOP_OPER] = NLA_POLICY_RANGE(NLA_U8, 1, 7),
	[LER_A_HOP_MTU] = { .type = NLA_U32 },
	[LER_A_HOP_PACKETS] = { .type = NLA_U64 },
	[LER_A_HOP_OCTETS] = { .type = NLA_U64 },
	[LER_A_HOP_OWNER] = NLA_POLICY_RANGE(NLA_U8, 1, 7),
	[LER_A_HOP_REASON] = NLA_POLICY_RANGE(NLA_U8, 1, 3),
	[LER_A_HOP_WEIGHT] = NLA_POLICY_RANGE(NLA_U32, 1, 256),
	[LER_A_HOP_CLEARED_PACKETS] = { .type = NLA_U64 },
	[LER_A_HOP_CLEARED_OCTETS] = { .type = NLA_U64 },
	[LER_A_HOP_CREATED] = { .type = NLA_U64 },
};

static struct netlink_range_validation range_16_1048575 = {
	.min = 16,
	.max = 1048575,
};

static const struct nla_policy lsp_add_policy[__LER_A_LSP_COUNT] = {
	[LER_A_LSP_NAME] = { .type = NLA_NUL_STRING, .len = 63 },
	[LER_A_LSP_HOP] = NLA_POLICY_NESTED(hop_nest),
	[LER_A_LSP_FOLLOW] = NLA_POLICY_RANGE(NLA_BINARY, 4, 16),
	[LER_A_LSP_INNER] = NLA_POLICY_RANGE(NLA_BINARY, 0, 64),
	[LER_A_LSP_PIPE_TTL] = NLA_POLICY_MIN(NLA_U8, 1),
	[LER_A_LSP_TC] = NLA_POLICY_RANGE(NLA_U8, 0, 7),
	[LER_A_LSP_TC_MAP] = NLA_POLICY_EXACT_LEN(64),
	[LER_A_LSP_ENTROPY] = { .type = NLA_FLAG },
	[LER_A_LSP_DROP_ON_DOWN] = { .type = NLA_FLAG },
	[LER_A_LSP_BACKUP] = { .type = NLA_NUL_STRING, .len = 63 },
	[LER_A_LSP_ADMIN] = NLA_POLICY_RANGE(NLA_U8, 1, 3),
	[LER_A_LSP_REQUIRE_LABEL] = { .type = NLA_FLAG },
	[LER_A_LSP_ORIGIN] = { .type = NLA_NUL_STRING, .len = 15 },
	[LER_A_LSP_FOLLOW_LABEL] = NLA_POLICY_FULL_RANGE(NLA_U32, &range_16_1048575),
	[LER_A_LSP_FOLLOW_VRF] = { .type = NLA_NUL_STRING, .len = 15 },
	[LER_A_LSP_ENDPOINT] = NLA_POLICY_RANGE(NLA_BINARY, 4, 16),
	[LER_A_LSP_COLOR] = { .type = NLA_U32 },
	[LER_A_LSP_PREFERENCE] = { .type = NLA_U32 },
	[LER_A_LSP_ADJACENT] = { .type = NLA_FLAG },
	[LER_A_LSP_DESCR] = NLA_POLICY_RANGE(NLA_BINARY, 0, 255),
};

static const struct nla_policy lsp_set_policy[__LER_A_LSP_COUNT] = {
	[LER_A_LSP_NAME] = { .type = NLA_NUL_STRING, .len = 63 },
	[LER_A_LSP_HOP] = NLA_POLICY_NESTED(hop_nest),
	[LER_A_LSP_FOLLOW] = NLA_POLICY_RANGE(NLA_BINARY, 4, 16),
	[LER_A_LSP_INNER] = NLA_POLICY_RANGE(NLA_BINARY, 0, 64),
	[LER_A_LSP_PIPE_TTL] = NLA_POLICY_MIN(NLA_U8, 1),
	[LER_A_LSP_TC] = NLA_POLICY_RANGE(NLA_U8, 0, 7),
	[LER_A_LSP_TC_MAP] = NLA_POLICY_EXACT_LEN(64),
	[LER_A_LSP_ENTROPY] = { .type = NLA_FLAG },
	[LER_A_LSP_DROP_ON_DOWN] = { .type = NLA_FLAG },
	[LER_A_LSP_BACKUP] = { .type = NLA_NUL_STRING, .len = 63 },
	[LER_A_LSP_ADMIN] = NLA_POLICY_RANGE(NLA_U8, 1, 3),
	[LER_A_LSP_REQUIRE_LABEL] = { .type = NLA_FLAG },
	[LER_A_LSP_ORIGIN] = { .type = NLA_NUL_STRING, .len = 15 },
	[LER_A_LSP_FOLLOW_LABEL] = NLA_POLICY_FULL_RANGE(NLA_U32, &range_16_1048575),
	[LER_A_LSP_FOLLOW_VRF] = { .type = NLA_NUL_STRING, .len = 15 },
	[LER_A_LSP_ENDPOINT] = NLA_POLICY_RANGE(NLA_BINARY, 4, 16),
	[LER_A_LSP_COLOR] = { .type = NLA_U32 },
	[LER_A_LSP_PREFERENCE] = { .type = NLA_U32 },
	[LER_A_LSP_ADJACENT] = { .type = NLA_FLAG },
	[LER_A_LSP_DESCR] = NLA_POLICY_RANGE(NLA_BINARY, 0, 255),
};

static const struct nla_policy lsp_del_policy[__LER_A_LSP_COUNT] = {
	[LER_A_LSP_NAME] = { .type = NLA_NUL_STRING, .len = 63 },
};

static const struct nla_policy lsp_get_policy[__LER_A_LSP_COUNT] = {
	[LER_A_LSP_LIMIT] = { .type = NLA_U32 },
	[LER_A_LSP_NAME] = { .type = NLA_NUL_STRING, .len = 63 },
};

static const struct nla_policy out_segment_add_policy[__LER_A_OUT_SEGMENT_COUNT] = {
	[LER_A_OUT_SEGMENT_INDEX] = NLA_POLICY_RANGE(NLA_BINARY, 1, 24),
	[LER_A_OUT_SEGMENT_DEV] = { .type = NLA_NUL_STRING, .len = 15 },
	[LER_A_OUT_SEGMENT_LABEL] = NLA_POLICY_FULL_RANGE(NLA_U32, &range_0_1048575),
	[LER_A_OUT_SEGMENT_NO_PUSH] = { .type = NLA_FLAG },
	[LER_A_OUT_SEGMENT_VIA] = NLA_POLICY_RANGE(NLA_BINARY, 4, 16),
	[LER_A_OUT_SEGMENT_DISABLED] = { .type = NLA_FLAG },
	[LER_A_OUT_SEGMENT_STORAGE] = NLA_POLICY_RANGE(NLA_U8, 2, 3),
	[LER_A_OUT_SEGMENT_OWNER] = NLA_POLICY_RANGE(NLA_U8, 1, 7),
	[LER_A_OUT_SEGMENT_ORIGIN] = { .type = NLA_NUL_STRING, .len = 15 },
};

static const struct nla_policy out_segment_set_policy[__LER_A_OUT_SEGMENT_COUNT] = {
	[LER_A_OUT_SEGMENT_INDEX] = NLA_POLICY_RANGE(NLA_BINARY, 1, 24),
	[LER_A_OUT_SEGMENT_DEV] = { .type = NLA_NUL_STRING, .len = 15 },
	[LER_A_OUT_SEGMENT_LABEL] = NLA_POLICY_FULL_RANGE(NLA_U32, &range_0_1048575),
	[LER_A_OUT_SEGMENT_NO_PUSH] = { .type = NLA_FLAG },
	[LER_A_OUT_SEGMENT_VIA] = NLA_POLICY_RANGE(NLA_BINARY, 4, 16),
	[LER_A_OUT_SEGMENT_DISABLED] = { .type = NLA_FLAG },
	[LER_A_OUT_SEGMENT_STORAGE] = NLA_POLICY_RANGE(NLA_U8, 2, 3),
	[LER_A_OUT_SEGMENT_OWNER] = NLA_POLICY_RANGE(NLA_U8, 1, 7),
	[LER_A_OUT_SEGMENT_ORIGIN] = { .type = NLA_NUL_STRING, .len = 15 },
};

static const struct nla_policy out_segment_del_policy[__LER_A_OUT_SEGMENT_COUNT] = {
	[LER_A_OUT_SEGMENT_INDEX] = NLA_POLICY_RANGE(NLA_BINARY, 1, 24),
};

static const struct nla_policy out_segment_get_policy[__LER_A_OUT_SEGMENT_COUNT] = {
	[LER_A_OUT_SEGMENT_LIMIT] = { .type = NLA_U32 },
	[LER_A_OUT_SEGMENT_INDEX] = NLA_POLICY_RANGE(NLA_BINARY, 1, 24),
};

static const struct nla_policy label_add_policy[__LER_A_LABEL_COUNT] = {
	[LER_A_LABEL_STACK] = NLA_POLICY_RANGE(NLA_BINARY, 1, 24),
	[LER_A_LABEL_POSITION] = { .type = NLA_U32 },
	[LER_A_LABEL_LABEL] = NLA_POLICY_FULL_RANGE(NLA_U32, &range_0_1048575),
	[LER_A_LABEL_DISABLED] = { .type = NLA_FLAG },
	[LER_A_LABEL_STORAGE] = NLA_POLICY_RANGE(NLA_U8, 2, 3),
	[LER_A_LABEL_ORIGIN] = { .type = NLA_NUL_STRING, .len = 15 },
};

static const struct nla_policy label_set_policy[__LER_A_LABEL_COUNT] = {
	[LER_A_LABEL_STACK] = NLA_POLICY_RANGE(NLA_BINARY, 1, 24),
	[LER_A_LABEL_POSITION] = { .type = NLA_U32 },
	[LER_A_LABEL_LABEL] = NLA_POLICY_FULL_RANGE(NLA_U32, &range_0_1048575),
	[LER_A_LABEL_DISABLED] = { .type = NLA_FLAG },
	[LER_A_LABEL_STORAGE] = NLA_POLICY_RANGE(NLA_U8, 2, 3),
	[LER_A_LABEL_ORIGIN] = { .type = NLA_NUL_STRING, .len = 15 },
};

static const struct nla_policy label_del_policy[__LER_A_LABEL_COUNT] = {
	[LER_A_LABEL_STACK] = NLA_POLICY_RANGE(NLA_BINARY, 1, 24),
	[LER_A_LABEL_POSITION] = { .type = NLA_U32 },
};

static const struct nla_policy label_get_policy[__LER_A_LABEL_COUNT] = {
	[LER_A_LABEL_LIMIT] = { .type = NLA_U32 },
	[LER_A_LABEL_STACK] = NLA_POLICY_RANGE(NLA_BINARY, 1, 24),
	[LER_A_LABEL_POSITION] = { .type = NLA_U32 },
};

static const struct nla_policy xc_add_policy[__LER_A_XC_COUNT] = {
	[LER_A_XC_INDEX] = NLA_POLICY_RANGE(NLA_BINARY, 1, 24),
	[LER_A_XC_IN_SEGMENT] = NLA_POLICY_RANGE(NLA_BINARY, 1, 24),
	[LER_A_XC_OUT_SEGMENT] = NLA_POLICY_RANGE(NLA_BINARY, 1, 24),
	[LER_A_XC_LSP_ID] = NLA_POLICY_RANGE(NLA_BINARY, 2, 6),
	[LER_A_XC_STACK] = NLA_POLICY_RANGE(NLA_BINARY, 1, 24),
	[LER_A_XC_ADMIN] = NLA_POLICY_RANGE(NLA_U8, 1, 3),
	[LER_A_XC_DISABLED] = { .type = NLA_FLAG },
	[LER_A_XC_STORAGE] = NLA_POLICY_RANGE(NLA_U8, 2, 3),
	[LER_A_XC_OWNER] = NLA_POLICY_RANGE(NLA_U8, 1, 7),
	[LER_A_XC_ORIGIN] = { .type = NLA_NUL_STRING, .len = 15 },
	[LER_A_XC_WEIGHT] = NLA_POLICY_RANGE(NLA_U32, 1, 256),
};

static const struct nla_policy xc_set_policy[__LER_A_XC_COUNT] = {
	[LER_A_XC_INDEX] = NLA_POLICY_RANGE(NLA_BINARY, 1, 24),
	[LER_A_XC_IN_SEGMENT] = NLA_POLICY_RANGE(NLA_BINARY, 1, 24),
	[LER_A_XC_OUT_SEGMENT] = NLA_POLICY_RANGE(NLA_BINARY, 1, 24),
	[LER_A_XC_LSP_ID] = NLA_POLICY_RANGE(NLA_BINARY, 2, 6),
	[LER_A_XC_STACK] = NLA_POLICY_RANGE(NLA_BINARY, 1, 24),
	[LER_A_XC_ADMIN] = NLA_POLICY_RANGE(NLA_U8, 1, 3),
	[LER_A_XC_DISABLED] = { .type = NLA_FLAG },
	[LER_A_XC_STORAGE] = NLA_POLICY_RANGE(NLA_U8, 2, 3),
	[LER_A_XC_OWNER] = NLA_POLICY_RANGE(NLA_U8, 1, 7),
	[LER_A_XC_ORIGIN] = { .type = NLA_NUL_STRING, .len = 15 },
	[LER_A_XC_WEIGHT] = NLA_POLICY_RANGE(NLA_U32, 1, 256),
};

static const struct nla_policy xc_del_policy[__LER_A_XC_COUNT] = {
	[LER_A_XC_INDEX] = NLA_POLICY_RANGE(NLA_BINARY, 1, 24),
	[LER_A_XC_IN_SEGMENT] = NLA_POLICY_RANGE(NLA_BINARY, 1, 24),
	[LER_A_XC_OUT_SEGMENT] = NLA_POLICY_RANGE(NLA_BINARY, 1, 24),
};

static const struct nla_policy xc_get_policy[__LER_A_XC_COUNT] = {
	[LER_A_XC_LIMIT] = { .type = NLA_U32 },
	[LER_A_XC_INDEX] = NLA_POLICY_RANGE(NLA_BINARY, 1, 24),
	[LER_A_XC_IN_SEGMENT] = NLA_POLICY_RANGE(NLA_BINARY, 1, 24),
	[LER_A_XC_OUT_SEGMENT] = NLA_POLICY_RANGE(NLA_BINARY, 1, 24),
};

static const struct nla_policy tunnel_add_policy[__LER_A_TUNNEL_COUNT] = {
	[LER_A_TUNNEL_ID] = NLA_POLICY_FULL_RANGE(NLA_U32, &range_0_65535),
	[LER_A_TUNNEL_INSTANCE] = { .type = NLA_U32 },
	[LER_A_TUNNEL_INGRESS] = { .type = NLA_U32 },
	[LER_A_TUNNEL_EGRESS] = { .type = NLA_U32 },
	[LER_A_TUNNEL_NAME] = { .type = NLA_NUL_STRING, .len = 63 },
	[LER_A_TUNNEL_DESCR] = NLA_POLICY_RANGE(NLA_BINARY, 0, 255),
	[LER_A_TUNNEL_TARGET] = NLA_POLICY_NESTED(target_nest),
	[LER_A_TUNNEL_INTERFACE] = { .type = NLA_FLAG },
	[LER_A_TUNNEL_ADMIN] = NLA_POLICY_RANGE(NLA_U8, 1, 3),
	[LER_A_TUNNEL_DISABLED] = { .type = NLA_FLAG },
	[LER_A_TUNNEL_STORAGE] = NLA_POLICY_RANGE(NLA_U8, 2, 3),
	[LER_A_TUNNEL_OWNER] = NLA_POLICY_RANGE(NLA_U8, 1, 7),
	[LER_A_TUNNEL_USERDATA] = NLA_POLICY_RANGE(NLA_BINARY, 0, 1024),
	[LER_A_TUNNEL_ORIGIN] = { .type = NLA_NUL_STRING, .len = 15 },
};

static const struct nla_policy tunnel_set_policy[__LER_A_TUNNEL_COUNT] = {
	[LER_A_TUNNEL_ID] = NLA_POLICY_FULL_RANGE(NLA_U32, &range_0_65535),
	[LER_A_TUNNEL_INSTANCE] = { .type = NLA_U32 },
	[LER_A_TUNNEL_INGRESS] = { .type = NLA_U32 },
	[LER_A_TUNNEL_EGRESS] = { .type = NLA_U32 },
	[LER_A_TUNNEL_NAME] = { .type = NLA_NUL_STRING, .len = 63 },
	[LER_A_TUNNEL_DESCR] = NLA_POLICY_RANGE(NLA_BINARY, 0, 255),
	[LER_A_TUNNEL_TARGET] = NLA_POLICY_NESTED(target_nest),
	[LER_A_TUNNEL_INTERFACE] = { .type = NLA_FLAG },
	[LER_A_TUNNEL_ADMIN] = NLA_POLICY_RANGE(NLA_U8, 1, 3),
	[LER_A_TUNNEL_DISABLED] = { .type = NLA_FLAG },
	[LER_A_TUNNEL_STORAGE] = NLA_POLICY_RANGE(NLA_U8, 2, 3),
	[LER_A_TUNNEL_OWNER] = NLA_POLICY_RANGE(NLA_U8, 1, 7),
	[LER_A_TUNNEL_USERDATA] = NLA_POLICY_RANGE(NLA_BINARY, 0, 1024),
	[LER_A_TUNNEL_ORIGIN] = { .type = NLA_NUL_STRING, .len = 15 },
};

static const struct nla_policy tunnel_del_policy[__LER_A_TUNNEL_COUNT] = {
	[LER_A_TUNNEL_ID] = NLA_POLICY_FULL_RANGE(NLA_U32, &range_0_65535),
	[LER_A_TUNNEL_INSTANCE] = { .type = NLA_U32 },
	[LER_A_TUNNEL_INGRESS] = { .type = NLA_U32 },
	[LER_A_TUNNEL_EGRESS] = { .type = NLA_U32 },
	[LER_A_TUNNEL_NAME] = { .type = NLA_NUL_STRING, .len = 63 },
};

static const struct nla_policy tunnel_get_policy[__LER_A_TUNNEL_COUNT] = {
	[LER_A_TUNNEL_LIMIT] = { .type = NLA_U32 },
	[LER_A_TUNNEL_ID] = NLA_POLICY_FULL_RANGE(NLA_U32, &range_0_65535),
	[LER_A_TUNNEL_INSTANCE] = { .type = NLA_U32 },
	[LER_A_TUNNEL_INGRESS] = { .type = NLA_U32 },
	[LER_A_TUNNEL_EGRESS] = { .type = NLA_U32 },
	[LER_A_TUNNEL_NAME] = { .type = NLA_NUL_STRING, .len = 63 },
};

static const struct nla_policy record_add_policy[__LER_A_RECORD_COUNT] = {
	[LER_A_RECORD_KIND] = { .type = NLA_U32 },
	[LER_A_RECORD_KEY] = NLA_POLICY_RANGE(NLA_BINARY, 0, 128),
	[LER_A_RECORD_VALUE] = NLA_POLICY_RANGE(NLA_BINARY, 0, 1024),
	[LER_A_RECORD_ORIGIN] = { .type = NLA_NUL_STRING, .len = 15 },
};

static const struct nla_policy record_set_policy[__LER_A_RECORD_COUNT] = {
	[LER_A_RECORD_KIND] = { .type = NLA_U32 },
	[LER_A_RECORD_KEY] = NLA_POLICY_RANGE(NLA_BINARY, 0, 128),
	[LER_A_RECORD_VALUE] = NLA_POLICY_RANGE(NLA_BINARY, 0, 1024),
	[LER_A_RECORD_ORIGIN] = { .type = NLA_NUL_STRING, .len = 15 },
};

static const struct nla_policy record_del_policy[__LER_A_RECORD_COUNT] = {
	[LER_A_RECORD_KIND] = { .type = NLA_U32 },
	[LER_A_RECORD_KEY] = NLA_POLICY_RANGE(NLA_BINARY, 0, 128),
};

static const struct nla_policy record_get_policy[__LER_A_RECORD_COUNT] = {
	[LER_A_RECORD_LIMIT] = { .type = NLA_U32 },
	[LER_A_RECORD_KIND] = { .type = NLA_U32 },
	[LER_A_RECORD_KEY] = NLA_POLICY_RANGE(NLA_BINARY, 0, 128),
};

static struct netlink_range_validation range_1_16000000 = {
	.min = 1,
	.max = 16000000,
};

static const struct nla_policy meter_set_policy[__LER_A_METER_COUNT] = {
	[LER_A_METER_MAX_FLOWS] = NLA_POLICY_FULL_RANGE(NLA_U32, &range_1_16000000),
	[LER_A_METER_FLOOD_MARK] = NLA_POLICY_RANGE(NLA_U8, 0, 100),
	[LER_A_METER_INACTIVITY] = { .type = NLA_U32 },
	[LER_A_METER_UNLISTED] = NLA_POLICY_RANGE(NLA_U8, 0, 2),
	[LER_A_METER_FLOOD_MODE] = NLA_POLICY_RANGE(NLA_U8, 0, 1),
};

static const struct nla_policy meter_get_policy[__LER_A_METER_COUNT] = {
	[LER_A_METER_IFINDEX] = { .type = NLA_U32 },
};

static const struct nla_policy ruleset_add_policy[__LER_A_RULESET_COUNT] = {
	[LER_A_RULESET_ID] = NLA_POLICY_RANGE(NLA_U32, 0, 255),
	[LER_A_RULESET_NAME] = NLA_POLICY_RANGE(NLA_BINARY, 0, 127),
	[LER_A_RULESET_OWNER] = NLA_POLICY_RANGE(NLA_BINARY, 0, 127),
	[LER_A_RULESET_SIZE] = NLA_POLICY_FULL_RANGE(NLA_U32, &range_0_65535),
	[LER_A_RULESET_DISABLED] = { .type = NLA_FLAG },
	[LER_A_RULESET_USERDATA] = NLA_POLICY_RANGE(NLA_BINARY, 0, 1024),
	[LER_A_RULESET_ORIGIN] = { .type = NLA_NUL_STRING, .len = 15 },
};

static const struct nla_policy ruleset_set_policy[__LER_A_RULESET_COUNT] = {
	[LER_A_RULESET_ID] = NLA_POLICY_RANGE(NLA_U32, 0, 255),
	[LER_A_RULESET_NAME] = NLA_POLICY_RANGE(NLA_BINARY, 0, 127),
	[LER_A_RULESET_OWNER] = NLA_POLICY_RANGE(NLA_BINARY, 0, 127),
	[LER_A_RULESET_SIZE] = NLA_POLICY_FULL_RANGE(NLA_U32, &range_0_65535),
	[LER_A_RULESET_DISABLED] = { .type = NLA_FLAG },
	[LER_A_RULESET_USERDATA] = NLA_POLICY_RANGE(NLA_BINARY, 0, 1024),
	[LER_A_RULESET_ORIGIN] = { .type = NLA_NUL_STRING, .len = 15 },
};

static const struct nla_policy ruleset_del_policy[__LER_A_RULESET_COUNT] = {
	[LER_A_RULESET_ID] = NLA_POLICY_RANGE(NLA_U32, 0, 255),
};

static const struct nla_policy ruleset_get_policy[__LER_A_RULESET_COUNT] = {
	[LER_A_RULESET_LIMIT] = { .type = NLA_U32 },
	[LER_A_RULESET_ID] = NLA_POLICY_RANGE(NLA_U32, 0, 255),
};

static const struct nla_policy meter_rule_set_policy[__LER_A_METER_RULE_COUNT] = {
	[LER_A_METER_RULE_RULESET] = NLA_POLICY_RANGE(NLA_U32, 0, 255),
	[LER_A_METER_RULE_INDEX] = { .type = NLA_U32 },
	[LER_A_METER_RULE_SELECTOR] = NLA_POLICY_RANGE(NLA_U16, 0, 217),
	[LER_A_METER_RULE_MASK] = NLA_POLICY_RANGE(NLA_BINARY, 0, 20),
	[LER_A_METER_RULE_VALUE] = NLA_POLICY_RANGE(NLA_BINARY, 0, 20),
	[LER_A_METER_RULE_ACTION] = NLA_POLICY_RANGE(NLA_U8, 1, 17),
	[LER_A_METER_RULE_PARAMETER] = { .type = NLA_U16 },
};

static const struct nla_policy meter_rule_get_policy[__LER_A_METER_RULE_COUNT] = {
	[LER_A_METER_RULE_LIMIT] = { .type = NLA_U32 },
	[LER_A_METER_RULE_RULESET] = NLA_POLICY_RANGE(NLA_U32, 0, 255),
	[LER_A_METER_RULE_INDEX] = { .type = NLA_U32 },
};

static struct netlink_range_validation range_0_2147483647 = {
	.min = 0,
	.max = 2147483647,
};

static const struct nla_policy task_add_policy[__LER_A_TASK_COUNT] = {
	[LER_A_TASK_ID] = NLA_POLICY_FULL_RANGE(NLA_U32, &range_0_2147483647),
	[LER_A_TASK_CURRENT] = NLA_POLICY_RANGE(NLA_U32, 0, 255),
	[LER_A_TASK_STANDBY] = NLA_POLICY_RANGE(NLA_U32, 0, 255),
	[LER_A_TASK_HIGH_WATER] = NLA_POLICY_RANGE(NLA_U8, 0, 100),
	[LER_A_TASK_OWNER] = NLA_POLICY_RANGE(NLA_BINARY, 0, 127),
	[LER_A_TASK_DISABLED] = { .type = NLA_FLAG },
	[LER_A_TASK_SCALE] = { .type = NLA_FLAG },
	[LER_A_TASK_ON_STANDBY] = NLA_POLICY_RANGE(NLA_U8, 0, 1),
	[LER_A_TASK_ORIGIN] = { .type = NLA_NUL_STRING, .len = 15 },
};

static const struct nla_policy task_set_policy[__LER_A_TASK_COUNT] = {
	[LER_A_TASK_ID] = NLA_POLICY_FULL_RANGE(NLA_U32, &range_0_2147483647),
	[LER_A_TASK_CURRENT] = NLA_POLICY_RANGE(NLA_U32, 0, 255),
	[LER_A_TASK_STANDBY] = NLA_POLICY_RANGE(NLA_U32, 0, 255),
	[LER_A_TASK_HIGH_WATER] = NLA_POLICY_RANGE(NLA_U8, 0, 100),
	[LER_A_TASK_OWNER] = NLA_POLICY_RANGE(NLA_BINARY, 0, 127),
	[LER_A_TASK_DISABLED] = { .type = NLA_FLAG },
	[LER_A_TASK_SCALE] = { .type = NLA_FLAG },
	[LER_A_TASK_ON_STANDBY] = NLA_POLICY_RANGE(NLA_U8, 0, 1),
	[LER_A_TASK_ORIGIN] = { .type = NLA_NUL_STRING, .len = 15 },
};

static const struct nla_policy task_del_policy[__LER_A_TASK_COUNT] = {
	[LER_A_TASK_ID] = NLA_POLICY_FULL_RANGE(NLA_U32, &range_0_2147483647),
};

static const struct nla_policy task_get_policy[__LER_A_TASK_COUNT] = {
	[LER_A_TASK_LIMIT] = { .type = NLA_U32 },
	[LER_A_TASK_ID] = NLA_POLICY_FULL_RANGE(NLA_U32, &range_0_2147483647),
};

static const struct nla_policy meter_if_add_policy[__LER_A_METER_IF_COUNT] = {
	[LER_A_METER_IF_NAME] = { .type = NLA_NUL_STRING, .len = 15 },
	[LER_A_METER_IF_MODE] = NLA_POLICY_RANGE(NLA_U8, 0, 1),
	[LER_A_METER_IF_SAMPLE] = NLA_POLICY_FULL_RANGE(NLA_U32, &range_0_65535),
	[LER_A_METER_IF_ORIGIN] = { .type = NLA_NUL_STRING, .len = 15 },
};

static const struct nla_policy meter_if_set_policy[__LER_A_METER_IF_COUNT] = {
	[LER_A_METER_IF_NAME] = { .type = NLA_NUL_STRING, .len = 15 },
	[LER_A_METER_IF_MODE] = NLA_POLICY_RANGE(NLA_U8, 0, 1),
	[LER_A_METER_IF_SAMPLE] = NLA_POLICY_FULL_RANGE(NLA_U32, &range_0_65535),
	[LER_A_METER_IF_ORIGIN] = { .type = NLA_NUL_STRING, .len = 15 },
};

static const struct nla_policy meter_if_del_policy[__LER_A_METER_IF_COUNT] = {
	[LER_A_METER_IF_NAME] = { .type = NLA_NUL_STRING, .len = 15 },
};

static const struct nla_policy meter_if_get_policy[__LER_A_METER_IF_COUNT] = {
	[LER_A_METER_IF_LIMIT] = { .type = NLA_U32 },
	[LER_A_METER_IF_NAME] = { .type = NLA_NUL_STRING, .len = 15 },
};

static const struct nla_policy reader_add_policy[__LER_A_READER_COUNT] = {
	[LER_A_READER_ID] = NLA_POLICY_FULL_RANGE(NLA_U32, &range_0_2147483647),
	[LER_A_READER_RULESET] = NLA_POLICY_RANGE(NLA_U32, 0, 255),
	[LER_A_READER_OWNER] = NLA_POLICY_RANGE(NLA_BINARY, 0, 127),
	[LER_A_READER_TIMEOUT] = { .type = NLA_U32 },
	[LER_A_READER_DISABLED] = { .type = NLA_FLAG },
	[LER_A_READER_ACKS] = { .type = NLA_FLAG },
	[LER_A_READER_USERDATA] = NLA_POLICY_RANGE(NLA_BINARY, 0, 1024),
	[LER_A_READER_ORIGIN] = { .type = NLA_NUL_STRING, .len = 15 },
};

static const struct nla_policy reader_set_policy[__LER_A_READER_COUNT] = {
	[LER_A_READER_ID] = NLA_POLICY_FULL_RANGE(NLA_U32, &range_0_2147483647),
	[LER_A_READER_RULESET] = NLA_POLICY_RANGE(NLA_U32, 0, 255),
	[LER_A_READER_OWNER] = NLA_POLICY_RANGE(NLA_BINARY, 0, 127),
	[LER_A_READER_TIMEOUT] = { .type = NLA_U32 },
	[LER_A_READER_DISABLED] = { .type = NLA_FLAG },
	[LER_A_READER_ACKS] = { .type = NLA_FLAG },
	[LER_A_READER_USERDATA] = NLA_POLICY_RANGE(NLA_BINARY, 0, 1024),
	[LER_A_READER_ORIGIN] = { .type = NLA_NUL_STRING, .len = 15 },
};

static const struct nla_policy reader_del_policy[__LER_A_READER_COUNT] = {
	[LER_A_READER_ID] = NLA_POLICY_FULL_RANGE(NLA_U32, &range_0_2147483647),
};

static const struct nla_policy reader_get_policy[__LER_A_READER_COUNT] = {
	[LER_A_READER_LIMIT] = { .type = NLA_U32 },
	[LER_A_READER_ID] = NLA_POLICY_FULL_RANGE(NLA_U32, &range_0_2147483647),
};

static const struct nla_policy reader_collect_policy[__LER_A_READER_COUNT] = {
	[LER_A_READER_ID] = NLA_POLICY_FULL_RANGE(NLA_U32, &range_0_2147483647),
	[LER_A_READER_DONE] = { .type = NLA_FLAG },
};

static const struct nla_policy subscriber_add_policy[__LER_A_SUBSCRIBER_COUNT] = {
	[LER_A_SUBSCRIBER_ADDRESS] = NLA_POLICY_RANGE(NLA_BINARY, 0, 16),
	[LER_A_SUBSCRIBER_PREFIX_LEN] = NLA_POLICY_RANGE(NLA_U8, 0, 128),
	[LER_A_SUBSCRIBER_NAME] = NLA_POLICY_RANGE(NLA_BINARY, 1, 20),
	[LER_A_SUBSCRIBER_ORIGIN] = { .type = NLA_NUL_STRING, .len = 15 },
};

static const struct nla_policy subscriber_set_policy[__LER_A_SUBSCRIBER_COUNT] = {
	[LER_A_SUBSCRIBER_ADDRESS] = NLA_POLICY_RANGE(NLA_BINARY, 0, 16),
	[LER_A_SUBSCRIBER_PREFIX_LEN] = NLA_POLICY_RANGE(NLA_U8, 0, 128),
	[LER_A_SUBSCRIBER_NAME] = NLA_POLICY_RANGE(NLA_BINARY, 1, 20),
	[LER_A_SUBSCRIBER_ORIGIN] = { .type = NLA_NUL_STRING, .len = 15 },
};

static const struct nla_policy subscriber_del_policy[__LER_A_SUBSCRIBER_COUNT] = {
	[LER_A_SUBSCRIBER_ADDRESS] = NLA_POLICY_RANGE(NLA_BINARY, 0, 16),
	[LER_A_SUBSCRIBER_PREFIX_LEN] = NLA_POLICY_RANGE(NLA_U8, 0, 128),
};

static const struct nla_policy subscriber_get_policy[__LER_A_SUBSCRIBER_COUNT] = {
	[LER_A_SUBSCRIBER_LIMIT] = { .type = NLA_U32 },
	[LER_A_SUBSCRIBER_ADDRESS] = NLA_POLICY_RANGE(NLA_BINARY, 0, 16),
	[LER_A_SUBSCRIBER_PREFIX_LEN] = NLA_POLICY_RANGE(NLA_U8, 0, 128),
};

static const struct nla_policy flow_get_policy[__LER_A_FLOW_COUNT] = {
	[LER_A_FLOW_LIMIT] = { .type = NLA_U32 },
	[LER_A_FLOW_RULESET] = NLA_POLICY_RANGE(NLA_U32, 0, 255),
	[LER_A_FLOW_INDEX] = { .type = NLA_U32 },
	[LER_A_FLOW_SINCE] = { .type = NLA_U64 },
	[LER_A_FLOW_READER] = { .type = NLA_U32 },
	[LER_A_FLOW_ATTRIBUTE] = NLA_POLICY_RANGE(NLA_U16, 0, 217),
	[LER_A_FLOW_NONZERO] = { .type = NLA_FLAG },
};

static const struct nla_policy flow_ack_nest[__LER_A_FLOW_ACK_COUNT] = {
	[LER_A_FLOW_ACK_INDEX] = { .type = NLA_U32 },
	[LER_A_FLOW_ACK_FIRST_TIME] = { .type = NLA_U64 },
	[LER_A_FLOW_ACK_LAST_TIME] = { .type = NLA_U64 },
	[LER_A_FLOW_ACK_TO_PACKETS] = { .type = NLA_U64 },
	[LER_A_FLOW_ACK_TO_OCTETS] = { .type = NLA_U64 },
	[LER_A_FLOW_ACK_FROM_PACKETS] = { .type = NLA_U64 },
	[LER_A_FLOW_ACK_FROM_OCTETS] = { .type = NLA_U64 },
};

static const struct nla_policy flow_ack_policy[__LER_A_FLOW_COUNT] = {
	[LER_A_FLOW_READER] = { .type = NLA_U32 },
	[LER_A_FLOW_ACKED] = NLA_POLICY_NESTED(flow_ack_nest),
};

static const struct nla_policy meg_add_policy[__LER_A_MEG_COUNT] = {
	[LER_A_MEG_ID] = { .type = NLA_U32 },
	[LER_A_MEG_NAME] = { .type = NLA_NUL_STRING, .len = 48 },
	[LER_A_MEG_OPERATOR] = NLA_POLICY_RANGE(NLA_U8, 1, 2),
	[LER_A_MEG_CC] = { .type = NLA_NUL_STRING, .len = 2 },
	[LER_A_MEG_ICC] = { .type = NLA_NUL_STRING, .len = 6 },
	[LER_A_MEG_UMC] = { .type = NLA_NUL_STRING, .len = 7 },
	[LER_A_MEG_SERVICE] = NLA_POLICY_RANGE(NLA_U8, 1, 4),
	[LER_A_MEG_LOCATION] = NLA_POLICY_RANGE(NLA_U8, 1, 2),
	[LER_A_MEG_FLOW] = NLA_POLICY_RANGE(NLA_U8, 1, 4),
	[LER_A_MEG_DISABLED] = { .type = NLA_FLAG },
	[LER_A_MEG_STORAGE] = NLA_POLICY_RANGE(NLA_U8, 2, 3),
	[LER_A_MEG_INTERVAL] = NLA_POLICY_RANGE(NLA_U16, 3, 30000),
	[LER_A_MEG_MULTIPLIER] = NLA_POLICY_MIN(NLA_U8, 1),
	[LER_A_MEG_WAIT_TO_RESTORE] = { .type = NLA_U16 },
	[LER_A_MEG_GLOBAL_ID] = { .type = NLA_U32 },
	[LER_A_MEG_PEER_GLOBAL_ID] = { .type = NLA_U32 },
	[LER_A_MEG_ORIGIN] = { .type = NLA_NUL_STRING, .len = 15 },
};

static const struct nla_policy meg_set_policy[__LER_A_MEG_COUNT] = {
	[LER_A_MEG_ID] = { .type = NLA_U32 },
	[LER_A_MEG_NAME] = { .type = NLA_NUL_STRING, .len = 48 },
	[LER_A_MEG_OPERATOR] = NLA_POLICY_RANGE(NLA_U8, 1, 2),
	[LER_A_MEG_CC] = { .type = NLA_NUL_STRING, .len = 2 },
	[LER_A_MEG_ICC] = { .type = NLA_NUL_STRING, .len = 6 },
	[LER_A_MEG_UMC] = { .type = NLA_NUL_STRING, .len = 7 },
	[LER_A_MEG_SERVICE] = NLA_POLICY_RANGE(NLA_U8, 1, 4),
	[LER_A_MEG_LOCATION] = NLA_POLICY_RANGE(NLA_U8, 1, 2),
	[LER_A_MEG_FLOW] = NLA_POLICY_RANGE(NLA_U8, 1, 4),
	[LER_A_MEG_DISABLED] = { .type = NLA_FLAG },
	[LER_A_MEG_STORAGE] = NLA_POLICY_RANGE(NLA_U8, 2, 3),
	[LER_A_MEG_INTERVAL] = NLA_POLICY_RANGE(NLA_U16, 3, 30000),
	[LER_A_MEG_MULTIPLIER] = NLA_POLICY_MIN(NLA_U8, 1),
	[LER_A_MEG_WAIT_TO_RESTORE] = { .type = NLA_U16 },
	[LER_A_MEG_GLOBAL_ID] = { .type = NLA_U32 },
	[LER_A_MEG_PEER_GLOBAL_ID] = { .type = NLA_U32 },
	[LER_A_MEG_ORIGIN] = { .type = NLA_NUL_STRING, .len = 15 },
};

static const struct nla_policy meg_del_policy[__LER_A_MEG_COUNT] = {
	[LER_A_MEG_ID] = { .type = NLA_U32 },
};

static const struct nla_policy meg_get_policy[__LER_A_MEG_COUNT] = {
	[LER_A_MEG_LIMIT] = { .type = NLA_U32 },
	[LER_A_MEG_ID] = { .type = NLA_U32 },
};

static const struct nla_policy me_add_policy[__LER_A_ME_COUNT] = {
	[LER_A_ME_MEG] = { .type = NLA_U32 },
	[LER_A_ME_ID] = { .type = NLA_U32 },
	[LER_A_ME_MP] = { .type = NLA_U32 },
	[LER_A_ME_NAME] = { .type = NLA_NUL_STRING, .len = 48 },
	[LER_A_ME_DEV] = { .type = NLA_NUL_STRING, .len = 15 },
	[LER_A_ME_SOURCE_MEP] = { .type = NLA_U32 },
	[LER_A_ME_SINK_MEP] = { .type = NLA_U32 },
	[LER_A_ME_KIND] = NLA_POLICY_RANGE(NLA_U8, 1, 2),
	[LER_A_ME_DIRECTION] = NLA_POLICY_RANGE(NLA_U8, 1, 3),
	[LER_A_ME_TARGET] = NLA_POLICY_NESTED(target_nest),
	[LER_A_ME_PW] = { .type = NLA_U32 },
	[LER_A_ME_DISABLED] = { .type = NLA_FLAG },
	[LER_A_ME_STORAGE] = NLA_POLICY_RANGE(NLA_U8, 2, 3),
	[LER_A_ME_IN_LABEL] = NLA_POLICY_FULL_RANGE(NLA_U32, &range_16_1048575),
	[LER_A_ME_PEER_TUNNEL] = { .type = NLA_U16 },
	[LER_A_ME_PEER_INSTANCE] = { .type = NLA_U16 },
	[LER_A_ME_ORIGIN] = { .type = NLA_NUL_STRING, .len = 15 },
};

static const struct nla_policy me_set_policy[__LER_A_ME_COUNT] = {
	[LER_A_ME_MEG] = { .type = NLA_U32 },
	[LER_A_ME_ID] = { .type = NLA_U32 },
	[LER_A_ME_MP] = { .type = NLA_U32 },
	[LER_A_ME_NAME] = { .type = NLA_NUL_STRING, .len = 48 },
	[LER_A_ME_DEV] = { .type = NLA_NUL_STRING, .len = 15 },
	[LER_A_ME_SOURCE_MEP] = { .type = NLA_U32 },
	[LER_A_ME_SINK_MEP] = { .type = NLA_U32 },
	[LER_A_ME_KIND] = NLA_POLICY_RANGE(NLA_U8, 1, 2),
	[LER_A_ME_DIRECTION] = NLA_POLICY_RANGE(NLA_U8, 1, 3),
	[LER_A_ME_TARGET] = NLA_POLICY_NESTED(target_nest),
	[LER_A_ME_PW] = { .type = NLA_U32 },
	[LER_A_ME_DISABLED] = { .type = NLA_FLAG },
	[LER_A_ME_STORAGE] = NLA_POLICY_RANGE(NLA_U8, 2, 3),
	[LER_A_ME_IN_LABEL] = NLA_POLICY_FULL_RANGE(NLA_U32, &range_16_1048575),
	[LER_A_ME_PEER_TUNNEL] = { .type = NLA_U16 },
	[LER_A_ME_PEER_INSTANCE] = { .type = NLA_U16 },
	[LER_A_ME_ORIGIN] = { .type = NLA_NUL_STRING, .len = 15 },
};

static const struct nla_policy me_del_policy[__LER_A_ME_COUNT] = {
	[LER_A_ME_MEG] = { .type = NLA_U32 },
	[LER_A_ME_ID] = { .type = NLA_U32 },
	[LER_A_ME_MP] = { .type = NLA_U32 },
};

static const struct nla_policy me_get_policy[__LER_A_ME_COUNT] = {
	[LER_A_ME_LIMIT] = { .type = NLA_U32 },
	[LER_A_ME_MEG] = { .type = NLA_U32 },
	[LER_A_ME_ID] = { .type = NLA_U32 },
	[LER_A_ME_MP] = { .type = NLA_U32 },
};

static const struct nla_policy me_send_policy[__LER_A_ME_COUNT] = {
	[LER_A_ME_MEG] = { .type = NLA_U32 },
	[LER_A_ME_ID] = { .type = NLA_U32 },
	[LER_A_ME_MP] = { .type = NLA_U32 },
	[LER_A_ME_DATA] = NLA_POLICY_RANGE(NLA_BINARY, 4, 9216),
};

static const struct nla_policy me_report_policy[__LER_A_ME_COUNT] = {
	[LER_A_ME_MEG] = { .type = NLA_U32 },
	[LER_A_ME_ID] = { .type = NLA_U32 },
	[LER_A_ME_MP] = { .type = NLA_U32 },
	[LER_A_ME_STATE] = NLA_POLICY_RANGE(NLA_U8, 0, 3),
	[LER_A_ME_DIAG] = NLA_POLICY_RANGE(NLA_U8, 0, 31),
	[LER_A_ME_REMOTE_STATE] = NLA_POLICY_RANGE(NLA_U8, 0, 3),
	[LER_A_ME_REMOTE_DIAG] = NLA_POLICY_RANGE(NLA_U8, 0, 31),
	[LER_A_ME_HOLD] = NLA_POLICY_RANGE(NLA_U8, 0, 2),
	[LER_A_ME_MISCONNECTED] = { .type = NLA_FLAG },
	[LER_A_ME_LEARNED_LABEL] = NLA_POLICY_FULL_RANGE(NLA_U32, &range_0_1048575),
	[LER_A_ME_TX_INTERVAL] = { .type = NLA_U32 },
	[LER_A_ME_DETECT_TIME] = { .type = NLA_U32 },
};

static const struct nla_policy pw_add_policy[__LER_A_PW_COUNT] = {
	[LER_A_PW_ID] = { .type = NLA_U32 },
	[LER_A_PW_NAME] = { .type = NLA_NUL_STRING, .len = 63 },
	[LER_A_PW_DESCR] = NLA_POLICY_RANGE(NLA_BINARY, 0, 255),
	[LER_A_PW_DEV] = { .type = NLA_NUL_STRING, .len = 15 },
	[LER_A_PW_TARGET] = NLA_POLICY_NESTED(target_nest),
	[LER_A_PW_IN_LABEL] = NLA_POLICY_FULL_RANGE(NLA_U32, &range_16_1048575),
	[LER_A_PW_OUT_LABEL] = NLA_POLICY_FULL_RANGE(NLA_U32, &range_16_1048575),
	[LER_A_PW_ADMIN] = NLA_POLICY_RANGE(NLA_U8, 1, 3),
	[LER_A_PW_ORIGIN] = { .type = NLA_NUL_STRING, .len = 15 },
};

static const struct nla_policy pw_set_policy[__LER_A_PW_COUNT] = {
	[LER_A_PW_ID] = { .type = NLA_U32 },
	[LER_A_PW_NAME] = { .type = NLA_NUL_STRING, .len = 63 },
	[LER_A_PW_DESCR] = NLA_POLICY_RANGE(NLA_BINARY, 0, 255),
	[LER_A_PW_DEV] = { .type = NLA_NUL_STRING, .len = 15 },
	[LER_A_PW_TARGET] = NLA_POLICY_NESTED(target_nest),
	[LER_A_PW_IN_LABEL] = NLA_POLICY_FULL_RANGE(NLA_U32, &range_16_1048575),
	[LER_A_PW_OUT_LABEL] = NLA_POLICY_FULL_RANGE(NLA_U32, &range_16_1048575),
	[LER_A_PW_ADMIN] = NLA_POLICY_RANGE(NLA_U8, 1, 3),
	[LER_A_PW_ORIGIN] = { .type = NLA_NUL_STRING, .len = 15 },
};

static const struct nla_policy pw_del_policy[__LER_A_PW_COUNT] = {
	[LER_A_PW_ID] = { .type = NLA_U32 },
};

static const struct nla_policy pw_get_policy[__LER_A_PW_COUNT] = {
	[LER_A_PW_LIMIT] = { .type = NLA_U32 },
	[LER_A_PW_ID] = { .type = NLA_U32 },
};

static const struct nla_policy channel_listen_policy[__LER_A_CHANNEL_COUNT] = {
	[LER_A_CHANNEL_ECHO] = { .type = NLA_FLAG },
};

static const struct nla_policy channel_count_policy[__LER_A_CHANNEL_COUNT] = {
	[LER_A_CHANNEL_MALFORMED] = { .type = NLA_U32 },
	[LER_A_CHANNEL_UNEXPECTED] = { .type = NLA_U32 },
};

static const struct nla_policy lsp_send_policy[__LER_A_CHANNEL_COUNT] = {
	[LER_A_CHANNEL_LSP] = { .type = NLA_NUL_STRING, .len = 63 },
	[LER_A_CHANNEL_TTL] = NLA_POLICY_MIN(NLA_U8, 1),
	[LER_A_CHANNEL_DATA] = NLA_POLICY_RANGE(NLA_BINARY, 1, 9216),
};

static struct netlink_range_validation range_0_16777215 = {
	.min = 0,
	.max = 16777215,
};

static const struct nla_policy encap_add_policy[__LER_A_ENCAP_COUNT] = {
	[LER_A_ENCAP_NAME] = { .type = NLA_NUL_STRING, .len = 63 },
	[LER_A_ENCAP_ID] = NLA_POLICY_MIN(NLA_U32, 1),
	[LER_A_ENCAP_TYPE] = NLA_POLICY_RANGE(NLA_U8, 1, 13),
	[LER_A_ENCAP_ENDPOINT] = NLA_POLICY_RANGE(NLA_BINARY, 4, 16),
	[LER_A_ENCAP_SOURCE] = NLA_POLICY_RANGE(NLA_BINARY, 4, 16),
	[LER_A_ENCAP_LABELS] = NLA_POLICY_RANGE(NLA_BINARY, 0, 64),
	[LER_A_ENCAP_KEY] = NLA_POLICY_EXACT_LEN(4),
	[LER_A_ENCAP_VNI] = NLA_POLICY_FULL_RANGE(NLA_U32, &range_0_16777215),
	[LER_A_ENCAP_MAC] = NLA_POLICY_EXACT_LEN(6),
	[LER_A_ENCAP_SOURCE_MAC] = NLA_POLICY_EXACT_LEN(6),
	[LER_A_ENCAP_SESSION] = NLA_POLICY_MIN(NLA_U32, 1),
	[LER_A_ENCAP_COOKIE] = NLA_POLICY_RANGE(NLA_BINARY, 0, 8),
	[LER_A_ENCAP_PORT] = NLA_POLICY_MIN(NLA_U16, 1),
	[LER_A_ENCAP_DS] = NLA_POLICY_RANGE(NLA_U16, 0, 255),
	[LER_A_ENCAP_TTL] = NLA_POLICY_MIN(NLA_U8, 1),
	[LER_A_ENCAP_PAYLOAD] = NLA_POLICY_RANGE(NLA_U8, 0, 2),
	[LER_A_ENCAP_COLORS] = NLA_POLICY_RANGE(NLA_BINARY, 0, 64),
	[LER_A_ENCAP_ROUTES_ONLY] = { .type = NLA_FLAG },
	[LER_A_ENCAP_DROP_ON_DOWN] = { .type = NLA_FLAG },
	[LER_A_ENCAP_LEARNED] = { .type = NLA_FLAG },
	[LER_A_ENCAP_ORIGIN] = { .type = NLA_NUL_STRING, .len = 15 },
};

static const struct nla_policy encap_set_policy[__LER_A_ENCAP_COUNT] = {
	[LER_A_ENCAP_NAME] = { .type = NLA_NUL_STRING, .len = 63 },
	[LER_A_ENCAP_ID] = NLA_POLICY_MIN(NLA_U32, 1),
	[LER_A_ENCAP_TYPE] = NLA_POLICY_RANGE(NLA_U8, 1, 13),
	[LER_A_ENCAP_ENDPOINT] = NLA_POLICY_RANGE(NLA_BINARY, 4, 16),
	[LER_A_ENCAP_SOURCE] = NLA_POLICY_RANGE(NLA_BINARY, 4, 16),
	[LER_A_ENCAP_LABELS] = NLA_POLICY_RANGE(NLA_BINARY, 0, 64),
	[LER_A_ENCAP_KEY] = NLA_POLICY_EXACT_LEN(4),
	[LER_A_ENCAP_VNI] = NLA_POLICY_FULL_RANGE(NLA_U32, &range_0_16777215),
	[LER_A_ENCAP_MAC] = NLA_POLICY_EXACT_LEN(6),
	[LER_A_ENCAP_SOURCE_MAC] = NLA_POLICY_EXACT_LEN(6),
	[LER_A_ENCAP_SESSION] = NLA_POLICY_MIN(NLA_U32, 1),
	[LER_A_ENCAP_COOKIE] = NLA_POLICY_RANGE(NLA_BINARY, 0, 8),
	[LER_A_ENCAP_PORT] = NLA_POLICY_MIN(NLA_U16, 1),
	[LER_A_ENCAP_DS] = NLA_POLICY_RANGE(NLA_U16, 0, 255),
	[LER_A_ENCAP_TTL] = NLA_POLICY_MIN(NLA_U8, 1),
	[LER_A_ENCAP_PAYLOAD] = NLA_POLICY_RANGE(NLA_U8, 0, 2),
	[LER_A_ENCAP_COLORS] = NLA_POLICY_RANGE(NLA_BINARY, 0, 64),
	[LER_A_ENCAP_ROUTES_ONLY] = { .type = NLA_FLAG },
	[LER_A_ENCAP_DROP_ON_DOWN] = { .type = NLA_FLAG },
	[LER_A_ENCAP_LEARNED] = { .type = NLA_FLAG },
	[LER_A_ENCAP_ORIGIN] = { .type = NLA_NUL_STRING, .len = 15 },
};

static const struct nla_policy encap_del_policy[__LER_A_ENCAP_COUNT] = {
	[LER_A_ENCAP_NAME] = { .type = NLA_NUL_STRING, .len = 63 },
};

static const struct nla_policy encap_get_policy[__LER_A_ENCAP_COUNT] = {
	[LER_A_ENCAP_LIMIT] = { .type = NLA_U32 },
	[LER_A_ENCAP_NAME] = { .type = NLA_NUL_STRING, .len = 63 },
};

static const struct nla_policy prefix_set_add_policy[__LER_A_PREFIX_SET_COUNT] = {
	[LER_A_PREFIX_SET_NAME] = { .type = NLA_NUL_STRING, .len = 63 },
	[LER_A_PREFIX_SET_IPV4] = { .type = NLA_BINARY },
	[LER_A_PREFIX_SET_IPV6] = { .type = NLA_BINARY },
	[LER_A_PREFIX_SET_ORIGIN] = { .type = NLA_NUL_STRING, .len = 15 },
};

static const struct nla_policy prefix_set_set_policy[__LER_A_PREFIX_SET_COUNT] = {
	[LER_A_PREFIX_SET_NAME] = { .type = NLA_NUL_STRING, .len = 63 },
	[LER_A_PREFIX_SET_IPV4] = { .type = NLA_BINARY },
	[LER_A_PREFIX_SET_IPV6] = { .type = NLA_BINARY },
	[LER_A_PREFIX_SET_ORIGIN] = { .type = NLA_NUL_STRING, .len = 15 },
};

static const struct nla_policy prefix_set_del_policy[__LER_A_PREFIX_SET_COUNT] = {
	[LER_A_PREFIX_SET_NAME] = { .type = NLA_NUL_STRING, .len = 63 },
};

static const struct nla_policy prefix_set_get_policy[__LER_A_PREFIX_SET_COUNT] = {
	[LER_A_PREFIX_SET_LIMIT] = { .type = NLA_U32 },
	[LER_A_PREFIX_SET_NAME] = { .type = NLA_NUL_STRING, .len = 63 },
};

static const struct nla_policy prefix_add_policy[__LER_A_PREFIX_SET_COUNT] = {
	[LER_A_PREFIX_SET_NAME] = { .type = NLA_NUL_STRING, .len = 63 },
	[LER_A_PREFIX_SET_IPV4] = { .type = NLA_BINARY },
	[LER_A_PREFIX_SET_IPV6] = { .type = NLA_BINARY },
	[LER_A_PREFIX_SET_ORIGIN] = { .type = NLA_NUL_STRING, .len = 15 },
};

static const struct nla_policy prefix_del_policy[__LER_A_PREFIX_SET_COUNT] = {
	[LER_A_PREFIX_SET_NAME] = { .type = NLA_NUL_STRING, .len = 63 },
	[LER_A_PREFIX_SET_IPV4] = { .type = NLA_BINARY },
	[LER_A_PREFIX_SET_IPV6] = { .type = NLA_BINARY },
	[LER_A_PREFIX_SET_ORIGIN] = { .type = NLA_NUL_STRING, .len = 15 },
};

static const struct nla_policy prefix_get_policy[__LER_A_PREFIX_SET_COUNT] = {
	[LER_A_PREFIX_SET_NAME] = { .type = NLA_NUL_STRING, .len = 63 },
};

static const struct nla_policy fastpath_add_policy[__LER_A_FASTPATH_COUNT] = {
	[LER_A_FASTPATH_NAME] = { .type = NLA_NUL_STRING, .len = 15 },
	[LER_A_FASTPATH_BYPASS_FIREWALL] = { .type = NLA_FLAG },
	[LER_A_FASTPATH_ORIGIN] = { .type = NLA_NUL_STRING, .len = 15 },
};

static const struct nla_policy fastpath_set_policy[__LER_A_FASTPATH_COUNT] = {
	[LER_A_FASTPATH_NAME] = { .type = NLA_NUL_STRING, .len = 15 },
	[LER_A_FASTPATH_BYPASS_FIREWALL] = { .type = NLA_FLAG },
	[LER_A_FASTPATH_ORIGIN] = { .type = NLA_NUL_STRING, .len = 15 },
};

static const struct nla_policy fastpath_del_policy[__LER_A_FASTPATH_COUNT] = {
	[LER_A_FASTPATH_NAME] = { .type = NLA_NUL_STRING, .len = 15 },
};

static const struct nla_policy fastpath_get_policy[__LER_A_FASTPATH_COUNT] = {
	[LER_A_FASTPATH_LIMIT] = { .type = NLA_U32 },
	[LER_A_FASTPATH_NAME] = { .type = NLA_NUL_STRING, .len = 15 },
};

static const struct nla_policy ftn_clear_policy[__LER_A_FTN_COUNT] = {
	[LER_A_FTN_ID] = NLA_POLICY_MIN(NLA_U32, 1),
};

static const struct nla_policy lsp_clear_policy[__LER_A_LSP_COUNT] = {
	[LER_A_LSP_NAME] = { .type = NLA_NUL_STRING, .len = 63 },
};

static const struct nla_policy trace_policy[__LER_A_PROBE_COUNT] = {
	[LER_A_PROBE_IIF] = { .type = NLA_NUL_STRING, .len = 15 },
	[LER_A_PROBE_SRC] = NLA_POLICY_RANGE(NLA_BINARY, 4, 16),
	[LER_A_PROBE_DST] = NLA_POLICY_RANGE(NLA_BINARY, 4, 16),
	[LER_A_PROBE_PROTO] = { .type = NLA_U8 },
	[LER_A_PROBE_SPORT] = { .type = NLA_U16 },
	[LER_A_PROBE_DPORT] = { .type = NLA_U16 },
	[LER_A_PROBE_DSCP] = NLA_POLICY_RANGE(NLA_U8, 0, 63),
	[LER_A_PROBE_MARK] = { .type = NLA_U32 },
	[LER_A_PROBE_LENGTH] = { .type = NLA_U32 },
	[LER_A_PROBE_FLOW_LABEL] = NLA_POLICY_FULL_RANGE(NLA_U32, &range_0_1048575),
	[LER_A_PROBE_ICMP_TYPE] = NLA_POLICY_RANGE(NLA_U32, 0, 255),
	[LER_A_PROBE_ICMP_CODE] = NLA_POLICY_RANGE(NLA_U32, 0, 255),
	[LER_A_PROBE_TCP_FLAGS] = NLA_POLICY_RANGE(NLA_U32, 0, 4095),
	[LER_A_PROBE_FRAGMENT] = NLA_POLICY_RANGE(NLA_U8, 1, 4),
};

static const struct nla_policy transit_add_policy[__LER_A_TRANSIT_COUNT] = {
	[LER_A_TRANSIT_ORIGIN] = { .type = NLA_NUL_STRING, .len = 15 },
	[LER_A_TRANSIT_METER] = { .type = NLA_FLAG },
};

static const struct nla_policy transit_set_policy[__LER_A_TRANSIT_COUNT] = {
	[LER_A_TRANSIT_ORIGIN] = { .type = NLA_NUL_STRING, .len = 15 },
	[LER_A_TRANSIT_METER] = { .type = NLA_FLAG },
};

static const struct nla_policy transit_del_policy[__LER_A_TRANSIT_COUNT] = {
	[LER_A_TRANSIT_ORIGIN] = { .type = NLA_NUL_STRING, .len = 15 },
};

static const struct nla_policy transit_get_policy[__LER_A_TRANSIT_COUNT] = {
	[LER_A_TRANSIT_LIMIT] = { .type = NLA_U32 },
};

static const struct nla_policy in_segment_get_policy[__LER_A_IN_SEGMENT_COUNT] = {
	[LER_A_IN_SEGMENT_LIMIT] = { .type = NLA_U32 },
	[LER_A_IN_SEGMENT_LABEL] = NLA_POLICY_FULL_RANGE(NLA_U32, &range_0_1048575),
};

static const struct nla_policy follower_get_policy[__LER_A_LSP_COUNT] = {
	[LER_A_LSP_LIMIT] = { .type = NLA_U32 },
	[LER_A_LSP_INDEX] = NLA_POLICY_RANGE(NLA_BINARY, 1, 24),
};

const struct genl_ops ler_nl_ops[LER_NL_OP_COUNT] = {
	{
		.cmd = LER_CMD_INFO_GET,
		.doit = ler_nl_info_get_doit,
	},
	{
		.cmd = LER_CMD_STATS_GET,
		.doit = ler_nl_stats_get_doit,
	},
	{
		.cmd = LER_CMD_TXN_BEGIN,
		.doit = ler_nl_txn_begin_doit,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_TXN_COMMIT,
		.doit = ler_nl_txn_commit_doit,
		.policy = txn_commit_policy,
		.maxattr = __LER_A_TXN_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_TXN_ABORT,
		.doit = ler_nl_txn_abort_doit,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_FTN_ADD,
		.doit = ler_batch_change_doit,
		.policy = ftn_add_policy,
		.maxattr = __LER_A_FTN_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_FTN_SET,
		.doit = ler_batch_change_doit,
		.policy = ftn_set_policy,
		.maxattr = __LER_A_FTN_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_FTN_DEL,
		.doit = ler_batch_change_doit,
		.policy = ftn_del_policy,
		.maxattr = __LER_A_FTN_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_FTN_GET,
		.doit = ler_nl_ftn_get_doit,
		.dumpit = ler_nl_ftn_get_dumpit,
		.done = ler_table_dump_done,
		.policy = ftn_get_policy,
		.maxattr = __LER_A_FTN_LAST,
	},
	{
		.cmd = LER_CMD_FTN_MATCH,
		.doit = ler_nl_ftn_match_doit,
		.policy = ftn_match_policy,
		.maxattr = __LER_A_PROBE_LAST,
	},
	{
		.cmd = LER_CMD_MAP_ADD,
		.doit = ler_batch_change_doit,
		.policy = map_add_policy,
		.maxattr = __LER_A_MAP_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_MAP_SET,
		.doit = ler_batch_change_doit,
		.policy = map_set_policy,
		.maxattr = __LER_A_MAP_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_MAP_DEL,
		.doit = ler_batch_change_doit,
		.policy = map_del_policy,
		.maxattr = __LER_A_MAP_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_MAP_GET,
		.doit = ler_nl_map_get_doit,
		.dumpit = ler_nl_map_get_dumpit,
		.done = ler_table_dump_done,
		.policy = map_get_policy,
		.maxattr = __LER_A_MAP_LAST,
	},
	{
		.cmd = LER_CMD_LIST_GET,
		.doit = ler_nl_list_get_doit,
		.dumpit = ler_nl_list_get_dumpit,
		.done = ler_table_dump_done,
		.policy = list_get_policy,
		.maxattr = __LER_A_LIST_LAST,
	},
	{
		.cmd = LER_CMD_LSP_ADD,
		.doit = ler_batch_change_doit,
		.policy = lsp_add_policy,
		.maxattr = __LER_A_LSP_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_LSP_SET,
		.doit = ler_batch_change_doit,
		.policy = lsp_set_policy,
		.maxattr = __LER_A_LSP_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_LSP_DEL,
		.doit = ler_batch_change_doit,
		.policy = lsp_del_policy,
		.maxattr = __LER_A_LSP_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_LSP_GET,
		.doit = ler_nl_lsp_get_doit,
		.dumpit = ler_nl_lsp_get_dumpit,
		.done = ler_table_dump_done,
		.policy = lsp_get_policy,
		.maxattr = __LER_A_LSP_LAST,
	},
	{
		.cmd = LER_CMD_OUT_SEGMENT_ADD,
		.doit = ler_batch_change_doit,
		.policy = out_segment_add_policy,
		.maxattr = __LER_A_OUT_SEGMENT_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_OUT_SEGMENT_SET,
		.doit = ler_batch_change_doit,
		.policy = out_segment_set_policy,
		.maxattr = __LER_A_OUT_SEGMENT_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_OUT_SEGMENT_DEL,
		.doit = ler_batch_change_doit,
		.policy = out_segment_del_policy,
		.maxattr = __LER_A_OUT_SEGMENT_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_OUT_SEGMENT_GET,
		.doit = ler_nl_out_segment_get_doit,
		.dumpit = ler_nl_out_segment_get_dumpit,
		.done = ler_table_dump_done,
		.policy = out_segment_get_policy,
		.maxattr = __LER_A_OUT_SEGMENT_LAST,
	},
	{
		.cmd = LER_CMD_LABEL_ADD,
		.doit = ler_batch_change_doit,
		.policy = label_add_policy,
		.maxattr = __LER_A_LABEL_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_LABEL_SET,
		.doit = ler_batch_change_doit,
		.policy = label_set_policy,
		.maxattr = __LER_A_LABEL_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_LABEL_DEL,
		.doit = ler_batch_change_doit,
		.policy = label_del_policy,
		.maxattr = __LER_A_LABEL_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_LABEL_GET,
		.doit = ler_nl_label_get_doit,
		.dumpit = ler_nl_label_get_dumpit,
		.done = ler_table_dump_done,
		.policy = label_get_policy,
		.maxattr = __LER_A_LABEL_LAST,
	},
	{
		.cmd = LER_CMD_XC_ADD,
		.doit = ler_batch_change_doit,
		.policy = xc_add_policy,
		.maxattr = __LER_A_XC_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_XC_SET,
		.doit = ler_batch_change_doit,
		.policy = xc_set_policy,
		.maxattr = __LER_A_XC_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_XC_DEL,
		.doit = ler_batch_change_doit,
		.policy = xc_del_policy,
		.maxattr = __LER_A_XC_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_XC_GET,
		.doit = ler_nl_xc_get_doit,
		.dumpit = ler_nl_xc_get_dumpit,
		.done = ler_table_dump_done,
		.policy = xc_get_policy,
		.maxattr = __LER_A_XC_LAST,
	},
	{
		.cmd = LER_CMD_TUNNEL_ADD,
		.doit = ler_batch_change_doit,
		.policy = tunnel_add_policy,
		.maxattr = __LER_A_TUNNEL_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_TUNNEL_SET,
		.doit = ler_batch_change_doit,
		.policy = tunnel_set_policy,
		.maxattr = __LER_A_TUNNEL_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_TUNNEL_DEL,
		.doit = ler_batch_change_doit,
		.policy = tunnel_del_policy,
		.maxattr = __LER_A_TUNNEL_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_TUNNEL_GET,
		.doit = ler_nl_tunnel_get_doit,
		.dumpit = ler_nl_tunnel_get_dumpit,
		.done = ler_table_dump_done,
		.policy = tunnel_get_policy,
		.maxattr = __LER_A_TUNNEL_LAST,
	},
	{
		.cmd = LER_CMD_RECORD_ADD,
		.doit = ler_batch_change_doit,
		.policy = record_add_policy,
		.maxattr = __LER_A_RECORD_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_RECORD_SET,
		.doit = ler_batch_change_doit,
		.policy = record_set_policy,
		.maxattr = __LER_A_RECORD_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_RECORD_DEL,
		.doit = ler_batch_change_doit,
		.policy = record_del_policy,
		.maxattr = __LER_A_RECORD_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_RECORD_GET,
		.doit = ler_nl_record_get_doit,
		.dumpit = ler_nl_record_get_dumpit,
		.done = ler_table_dump_done,
		.policy = record_get_policy,
		.maxattr = __LER_A_RECORD_LAST,
	},
	{
		.cmd = LER_CMD_METER_SET,
		.doit = ler_batch_change_doit,
		.policy = meter_set_policy,
		.maxattr = __LER_A_METER_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_METER_GET,
		.doit = ler_nl_meter_get_doit,
		.policy = meter_get_policy,
		.maxattr = __LER_A_METER_LAST,
	},
	{
		.cmd = LER_CMD_RULESET_ADD,
		.doit = ler_batch_change_doit,
		.policy = ruleset_add_policy,
		.maxattr = __LER_A_RULESET_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_RULESET_SET,
		.doit = ler_batch_change_doit,
		.policy = ruleset_set_policy,
		.maxattr = __LER_A_RULESET_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_RULESET_DEL,
		.doit = ler_batch_change_doit,
		.policy = ruleset_del_policy,
		.maxattr = __LER_A_RULESET_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_RULESET_GET,
		.doit = ler_nl_ruleset_get_doit,
		.dumpit = ler_nl_ruleset_get_dumpit,
		.done = ler_table_dump_done,
		.policy = ruleset_get_policy,
		.maxattr = __LER_A_RULESET_LAST,
	},
	{
		.cmd = LER_CMD_METER_RULE_SET,
		.doit = ler_batch_change_doit,
		.policy = meter_rule_set_policy,
		.maxattr = __LER_A_METER_RULE_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_METER_RULE_GET,
		.doit = ler_nl_meter_rule_get_doit,
		.dumpit = ler_nl_meter_rule_get_dumpit,
		.policy = meter_rule_get_policy,
		.maxattr = __LER_A_METER_RULE_LAST,
	},
	{
		.cmd = LER_CMD_TASK_ADD,
		.doit = ler_batch_change_doit,
		.policy = task_add_policy,
		.maxattr = __LER_A_TASK_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_TASK_SET,
		.doit = ler_batch_change_doit,
		.policy = task_set_policy,
		.maxattr = __LER_A_TASK_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_TASK_DEL,
		.doit = ler_batch_change_doit,
		.policy = task_del_policy,
		.maxattr = __LER_A_TASK_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_TASK_GET,
		.doit = ler_nl_task_get_doit,
		.dumpit = ler_nl_task_get_dumpit,
		.done = ler_table_dump_done,
		.policy = task_get_policy,
		.maxattr = __LER_A_TASK_LAST,
	},
	{
		.cmd = LER_CMD_METER_IF_ADD,
		.doit = ler_batch_change_doit,
		.policy = meter_if_add_policy,
		.maxattr = __LER_A_METER_IF_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_METER_IF_SET,
		.doit = ler_batch_change_doit,
		.policy = meter_if_set_policy,
		.maxattr = __LER_A_METER_IF_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_METER_IF_DEL,
		.doit = ler_batch_change_doit,
		.policy = meter_if_del_policy,
		.maxattr = __LER_A_METER_IF_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_METER_IF_GET,
		.doit = ler_nl_meter_if_get_doit,
		.dumpit = ler_nl_meter_if_get_dumpit,
		.done = ler_table_dump_done,
		.policy = meter_if_get_policy,
		.maxattr = __LER_A_METER_IF_LAST,
	},
	{
		.cmd = LER_CMD_READER_ADD,
		.doit = ler_batch_change_doit,
		.policy = reader_add_policy,
		.maxattr = __LER_A_READER_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_READER_SET,
		.doit = ler_batch_change_doit,
		.policy = reader_set_policy,
		.maxattr = __LER_A_READER_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_READER_DEL,
		.doit = ler_batch_change_doit,
		.policy = reader_del_policy,
		.maxattr = __LER_A_READER_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_READER_GET,
		.doit = ler_nl_reader_get_doit,
		.dumpit = ler_nl_reader_get_dumpit,
		.done = ler_table_dump_done,
		.policy = reader_get_policy,
		.maxattr = __LER_A_READER_LAST,
	},
	{
		.cmd = LER_CMD_READER_COLLECT,
		.doit = ler_nl_reader_collect_doit,
		.policy = reader_collect_policy,
		.maxattr = __LER_A_READER_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_SUBSCRIBER_ADD,
		.doit = ler_batch_change_doit,
		.policy = subscriber_add_policy,
		.maxattr = __LER_A_SUBSCRIBER_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_SUBSCRIBER_SET,
		.doit = ler_batch_change_doit,
		.policy = subscriber_set_policy,
		.maxattr = __LER_A_SUBSCRIBER_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_SUBSCRIBER_DEL,
		.doit = ler_batch_change_doit,
		.policy = subscriber_del_policy,
		.maxattr = __LER_A_SUBSCRIBER_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_SUBSCRIBER_GET,
		.doit = ler_nl_subscriber_get_doit,
		.dumpit = ler_nl_subscriber_get_dumpit,
		.done = ler_table_dump_done,
		.policy = subscriber_get_policy,
		.maxattr = __LER_A_SUBSCRIBER_LAST,
	},
	{
		.cmd = LER_CMD_FLOW_GET,
		.doit = ler_nl_flow_get_doit,
		.dumpit = ler_nl_flow_get_dumpit,
		.policy = flow_get_policy,
		.maxattr = __LER_A_FLOW_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_FLOW_ACK,
		.doit = ler_nl_flow_ack_doit,
		.policy = flow_ack_policy,
		.maxattr = __LER_A_FLOW_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_MEG_ADD,
		.doit = ler_batch_change_doit,
		.policy = meg_add_policy,
		.maxattr = __LER_A_MEG_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_MEG_SET,
		.doit = ler_batch_change_doit,
		.policy = meg_set_policy,
		.maxattr = __LER_A_MEG_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_MEG_DEL,
		.doit = ler_batch_change_doit,
		.policy = meg_del_policy,
		.maxattr = __LER_A_MEG_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_MEG_GET,
		.doit = ler_nl_meg_get_doit,
		.dumpit = ler_nl_meg_get_dumpit,
		.done = ler_table_dump_done,
		.policy = meg_get_policy,
		.maxattr = __LER_A_MEG_LAST,
	},
	{
		.cmd = LER_CMD_ME_ADD,
		.doit = ler_batch_change_doit,
		.policy = me_add_policy,
		.maxattr = __LER_A_ME_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_ME_SET,
		.doit = ler_batch_change_doit,
		.policy = me_set_policy,
		.maxattr = __LER_A_ME_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_ME_DEL,
		.doit = ler_batch_change_doit,
		.policy = me_del_policy,
		.maxattr = __LER_A_ME_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_ME_GET,
		.doit = ler_nl_me_get_doit,
		.dumpit = ler_nl_me_get_dumpit,
		.done = ler_table_dump_done,
		.policy = me_get_policy,
		.maxattr = __LER_A_ME_LAST,
	},
	{
		.cmd = LER_CMD_ME_SEND,
		.doit = ler_nl_me_send_doit,
		.policy = me_send_policy,
		.maxattr = __LER_A_ME_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_ME_REPORT,
		.doit = ler_nl_me_report_doit,
		.policy = me_report_policy,
		.maxattr = __LER_A_ME_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_PW_ADD,
		.doit = ler_batch_change_doit,
		.policy = pw_add_policy,
		.maxattr = __LER_A_PW_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_PW_SET,
		.doit = ler_batch_change_doit,
		.policy = pw_set_policy,
		.maxattr = __LER_A_PW_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_PW_DEL,
		.doit = ler_batch_change_doit,
		.policy = pw_del_policy,
		.maxattr = __LER_A_PW_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_PW_GET,
		.doit = ler_nl_pw_get_doit,
		.dumpit = ler_nl_pw_get_dumpit,
		.done = ler_table_dump_done,
		.policy = pw_get_policy,
		.maxattr = __LER_A_PW_LAST,
	},
	{
		.cmd = LER_CMD_CHANNEL_LISTEN,
		.doit = ler_nl_channel_listen_doit,
		.policy = channel_listen_policy,
		.maxattr = __LER_A_CHANNEL_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_CHANNEL_COUNT,
		.doit = ler_nl_channel_count_doit,
		.policy = channel_count_policy,
		.maxattr = __LER_A_CHANNEL_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_LSP_SEND,
		.doit = ler_nl_lsp_send_doit,
		.policy = lsp_send_policy,
		.maxattr = __LER_A_CHANNEL_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_ENCAP_ADD,
		.doit = ler_batch_change_doit,
		.policy = encap_add_policy,
		.maxattr = __LER_A_ENCAP_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_ENCAP_SET,
		.doit = ler_batch_change_doit,
		.policy = encap_set_policy,
		.maxattr = __LER_A_ENCAP_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_ENCAP_DEL,
		.doit = ler_batch_change_doit,
		.policy = encap_del_policy,
		.maxattr = __LER_A_ENCAP_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_ENCAP_GET,
		.doit = ler_nl_encap_get_doit,
		.dumpit = ler_nl_encap_get_dumpit,
		.done = ler_table_dump_done,
		.policy = encap_get_policy,
		.maxattr = __LER_A_ENCAP_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_PREFIX_SET_ADD,
		.doit = ler_batch_change_doit,
		.policy = prefix_set_add_policy,
		.maxattr = __LER_A_PREFIX_SET_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_PREFIX_SET_SET,
		.doit = ler_batch_change_doit,
		.policy = prefix_set_set_policy,
		.maxattr = __LER_A_PREFIX_SET_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_PREFIX_SET_DEL,
		.doit = ler_batch_change_doit,
		.policy = prefix_set_del_policy,
		.maxattr = __LER_A_PREFIX_SET_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_PREFIX_SET_GET,
		.doit = ler_nl_prefix_set_get_doit,
		.dumpit = ler_nl_prefix_set_get_dumpit,
		.done = ler_table_dump_done,
		.policy = prefix_set_get_policy,
		.maxattr = __LER_A_PREFIX_SET_LAST,
	},
	{
		.cmd = LER_CMD_PREFIX_ADD,
		.doit = ler_batch_change_doit,
		.policy = prefix_add_policy,
		.maxattr = __LER_A_PREFIX_SET_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_PREFIX_DEL,
		.doit = ler_batch_change_doit,
		.policy = prefix_del_policy,
		.maxattr = __LER_A_PREFIX_SET_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_PREFIX_GET,
		.dumpit = ler_nl_prefix_get_dumpit,
		.policy = prefix_get_policy,
		.maxattr = __LER_A_PREFIX_SET_LAST,
	},
	{
		.cmd = LER_CMD_FASTPATH_ADD,
		.doit = ler_batch_change_doit,
		.policy = fastpath_add_policy,
		.maxattr = __LER_A_FASTPATH_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_FASTPATH_SET,
		.doit = ler_batch_change_doit,
		.policy = fastpath_set_policy,
		.maxattr = __LER_A_FASTPATH_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_FASTPATH_DEL,
		.doit = ler_batch_change_doit,
		.policy = fastpath_del_policy,
		.maxattr = __LER_A_FASTPATH_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_FASTPATH_GET,
		.doit = ler_nl_fastpath_get_doit,
		.dumpit = ler_nl_fastpath_get_dumpit,
		.done = ler_table_dump_done,
		.policy = fastpath_get_policy,
		.maxattr = __LER_A_FASTPATH_LAST,
	},
	{
		.cmd = LER_CMD_FTN_CLEAR,
		.doit = ler_nl_ftn_clear_doit,
		.policy = ftn_clear_policy,
		.maxattr = __LER_A_FTN_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_LSP_CLEAR,
		.doit = ler_nl_lsp_clear_doit,
		.policy = lsp_clear_policy,
		.maxattr = __LER_A_LSP_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_STATS_CLEAR,
		.doit = ler_nl_stats_clear_doit,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_TRACE,
		.doit = ler_nl_trace_doit,
		.policy = trace_policy,
		.maxattr = __LER_A_PROBE_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_TRANSIT_ADD,
		.doit = ler_batch_change_doit,
		.policy = transit_add_policy,
		.maxattr = __LER_A_TRANSIT_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_TRANSIT_SET,
		.doit = ler_batch_change_doit,
		.policy = transit_set_policy,
		.maxattr = __LER_A_TRANSIT_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_TRANSIT_DEL,
		.doit = ler_batch_change_doit,
		.policy = transit_del_policy,
		.maxattr = __LER_A_TRANSIT_LAST,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_TRANSIT_GET,
		.doit = ler_nl_transit_get_doit,
		.dumpit = ler_nl_transit_get_dumpit,
		.done = ler_table_dump_done,
		.policy = transit_get_policy,
		.maxattr = __LER_A_TRANSIT_LAST,
	},
	{
		.cmd = LER_CMD_IN_SEGMENT_WATCH,
		.doit = ler_nl_in_segment_watch_doit,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = LER_CMD_IN_SEGMENT_GET,
		.doit = ler_nl_in_segment_get_doit,
		.dumpit = ler_nl_in_segment_get_dumpit,
		.policy = in_segment_get_policy,
		.maxattr = __LER_A_IN_SEGMENT_LAST,
	},
	{
		.cmd = LER_CMD_FOLLOWER_GET,
		.dumpit = ler_nl_follower_get_dumpit,
		.done = ler_table_dump_done,
		.policy = follower_get_policy,
		.maxattr = __LER_A_LSP_LAST,
	},
};

ler_change_fn *const ler_nl_changes[__LER_CMD_COUNT] = {
	[LER_CMD_FTN_ADD] = ler_nl_ftn_add,
	[LER_CMD_FTN_SET] = ler_nl_ftn_set,
	[LER_CMD_FTN_DEL] = ler_nl_ftn_del,
	[LER_CMD_MAP_ADD] = ler_nl_map_add,
	[LER_CMD_MAP_SET] = ler_nl_map_set,
	[LER_CMD_MAP_DEL] = ler_nl_map_del,
	[LER_CMD_LSP_ADD] = ler_nl_lsp_add,
	[LER_CMD_LSP_SET] = ler_nl_lsp_set,
	[LER_CMD_LSP_DEL] = ler_nl_lsp_del,
	[LER_CMD_OUT_SEGMENT_ADD] = ler_nl_out_segment_add,
	[LER_CMD_OUT_SEGMENT_SET] = ler_nl_out_segment_set,
	[LER_CMD_OUT_SEGMENT_DEL] = ler_nl_out_segment_del,
	[LER_CMD_LABEL_ADD] = ler_nl_label_add,
	[LER_CMD_LABEL_SET] = ler_nl_label_set,
	[LER_CMD_LABEL_DEL] = ler_nl_label_del,
	[LER_CMD_XC_ADD] = ler_nl_xc_add,
	[LER_CMD_XC_SET] = ler_nl_xc_set,
	[LER_CMD_XC_DEL] = ler_nl_xc_del,
	[LER_CMD_TUNNEL_ADD] = ler_nl_tunnel_add,
	[LER_CMD_TUNNEL_SET] = ler_nl_tunnel_set,
	[LER_CMD_TUNNEL_DEL] = ler_nl_tunnel_del,
	[LER_CMD_RECORD_ADD] = ler_nl_record_add,
	[LER_CMD_RECORD_SET] = ler_nl_record_set,
	[LER_CMD_RECORD_DEL] = ler_nl_record_del,
	[LER_CMD_METER_SET] = ler_nl_meter_set,
	[LER_CMD_RULESET_ADD] = ler_nl_ruleset_add,
	[LER_CMD_RULESET_SET] = ler_nl_ruleset_set,
	[LER_CMD_RULESET_DEL] = ler_nl_ruleset_del,
	[LER_CMD_METER_RULE_SET] = ler_nl_meter_rule_set,
	[LER_CMD_TASK_ADD] = ler_nl_task_add,
	[LER_CMD_TASK_SET] = ler_nl_task_set,
	[LER_CMD_TASK_DEL] = ler_nl_task_del,
	[LER_CMD_METER_IF_ADD] = ler_nl_meter_if_add,
	[LER_CMD_METER_IF_SET] = ler_nl_meter_if_set,
	[LER_CMD_METER_IF_DEL] = ler_nl_meter_if_del,
	[LER_CMD_READER_ADD] = ler_nl_reader_add,
	[LER_CMD_READER_SET] = ler_nl_reader_set,
	[LER_CMD_READER_DEL] = ler_nl_reader_del,
	[LER_CMD_SUBSCRIBER_ADD] = ler_nl_subscriber_add,
	[LER_CMD_SUBSCRIBER_SET] = ler_nl_subscriber_set,
	[LER_CMD_SUBSCRIBER_DEL] = ler_nl_subscriber_del,
	[LER_CMD_MEG_ADD] = ler_nl_meg_add,
	[LER_CMD_MEG_SET] = ler_nl_meg_set,
	[LER_CMD_MEG_DEL] = ler_nl_meg_del,
	[LER_CMD_ME_ADD] = ler_nl_me_add,
	[LER_CMD_ME_SET] = ler_nl_me_set,
	[LER_CMD_ME_DEL] = ler_nl_me_del,
	[LER_CMD_PW_ADD] = ler_nl_pw_add,
	[LER_CMD_PW_SET] = ler_nl_pw_set,
	[LER_CMD_PW_DEL] = ler_nl_pw_del,
	[LER_CMD_ENCAP_ADD] = ler_nl_encap_add,
	[LER_CMD_ENCAP_SET] = ler_nl_encap_set,
	[LER_CMD_ENCAP_DEL] = ler_nl_encap_del,
	[LER_CMD_PREFIX_SET_ADD] = ler_nl_prefix_set_add,
	[LER_CMD_PREFIX_SET_SET] = ler_nl_prefix_set_set,
	[LER_CMD_PREFIX_SET_DEL] = ler_nl_prefix_set_del,
	[LER_CMD_PREFIX_ADD] = ler_nl_prefix_add,
	[LER_CMD_PREFIX_DEL] = ler_nl_prefix_del,
	[LER_CMD_FASTPATH_ADD] = ler_nl_fastpath_add,
	[LER_CMD_FASTPATH_SET] = ler_nl_fastpath_set,
	[LER_CMD_FASTPATH_DEL] = ler_nl_fastpath_del,
	[LER_CMD_TRANSIT_ADD] = ler_nl_transit_add,
	[LER_CMD_TRANSIT_SET] = ler_nl_transit_set,
	[LER_CMD_TRANSIT_DEL] = ler_nl_transit_del,
};
