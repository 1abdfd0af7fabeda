/* SPDX-License-Identifier: ((GPL-2.0 WITH Linux-syscall-note) OR BSD-3-Clause) */
/* Generated from uapi/ler.yaml by uapi/generate.py. */
/* clang-format off */
/*
 * An MPLS label edge router: rules (ftn) that are attached to
 * interfaces (map) steer packets into paths (lsp, tunnel), and a meter
 * counts flows.
 *
 * Every command that ends in -add, -set or -del is a change. Sent by
 * itself it is one transaction. Sent between txn-begin and txn-commit
 * on one socket it is only queued, and the commit runs the queue whole
 * or not at all. -add refuses a row that exists (EEXIST); -set and
 * -del refuse one that does not (ENOENT). -set replaces the whole row,
 * so what it leaves out returns to the default, and keeps the row's
 * counters.
 *
 * A row that a transaction with an origin adds has that origin, and
 * its -get reports it. So a daemon or a file can tell its rows from
 * those of SNMP, which have none. A row keeps its origin through every
 * change that does not name another, which may be the empty one.
 *
 * Counters never go back. A command that ends in -clear only notes
 * where they stand, and replies give that as cleared-NAME unless it is
 * 0, for those who want to subtract it. Clearing is no change, and
 * takes no part in a transaction.
 *
 * A dump starts at the first row whose key is not below the key
 * attributes of the request, and ends after limit rows. It carries
 * NLM_F_DUMP_INTR if the generation moved meanwhile. An index is 1 to
 * 24 octets, ordered by length and then by value, as SNMP orders them;
 * the single octet 0 means none. Times are CLOCK_MONOTONIC in
 * nanoseconds. Addresses are 4 or 16 octets in network order.
 */
#ifndef _UAPI_LINUX_LER_H
#define _UAPI_LINUX_LER_H

#define LER_FAMILY_NAME "ler"
#define LER_FAMILY_VERSION 1
#define LER_IIF_LOCAL ":local"
#define LER_MCGRP_EVENTS "events"

/* Of a path or tunnel. */
#define LER_NAME_LEN_MAX 63
#define LER_IFNAME_LEN_MAX 15
#define LER_DESCR_LEN_MAX 255
#define LER_INDEX_LEN_MAX 24
#define LER_LABEL_MAX 1048575
#define LER_STACK_DEPTH_MAX 16
/* Next hops of one path. */
#define LER_HOPS_MAX 64
#define LER_FTN_COUNT_MAX 2000000
#define LER_MAP_COUNT_MAX 4000000
#define LER_LSP_COUNT_MAX 250000
#define LER_TUNNEL_COUNT_MAX 250000
/* Of out-segments, of cross-connects and of records. */
#define LER_SEGMENT_COUNT_MAX 1000000
#define LER_LABEL_COUNT_MAX 4000000
/* Changes in one transaction. */
#define LER_TXN_COUNT_MAX 8000000
#define LER_RECORD_KEY_LEN_MAX 128
#define LER_USERDATA_LEN_MAX 1024
/* Rows that one change-ntf lists. */
#define LER_CHANGE_ROWS_MAX 32
/* Always there, and makes one flow for each peer type. */
#define LER_RULESET_BUILTIN 1
#define LER_RULESET_ID_MAX 255
#define LER_RULESET_SIZE_MAX 65535
/* Of a rule's mask and value, and of a subscriber's name. */
#define LER_OPERAND_LEN_MAX 20
/* Of a rule set's name and of an owner. */
#define LER_METER_TEXT_LEN_MAX 127
#define LER_TASK_COUNT_MAX 255
#define LER_READER_COUNT_MAX 1024
/* Of a task or a reader. */
#define LER_METER_ID_MAX 2147483647
#define LER_METER_IF_COUNT_MAX 65536
#define LER_SAMPLE_MAX 65535
#define LER_SUBSCRIBER_COUNT_MAX 1000000
#define LER_FLOW_COUNT_MAX 16000000
#define LER_FLOW_COUNT_DEFAULT 262144
#define LER_FLOOD_MARK_DEFAULT 95
#define LER_INACTIVITY_DEFAULT 600
/* Of MEGs, of MEs and of pseudowires. */
#define LER_OAM_COUNT_MAX 16384
#define LER_OAM_NAME_LEN_MAX 48
/* Of a packet to or from the OAM daemon. */
#define LER_CHANNEL_LEN_MAX 9216
#define LER_ENCAP_COUNT_MAX 250000
#define LER_ENCAP_COLORS_MAX 16
/* Encapsulations around one packet, the first included. */
#define LER_ENCAP_NESTING_MAX 4
#define LER_COOKIE_LEN_MAX 8
#define LER_VNI_MAX 16777215
#define LER_ORIGIN_LEN_MAX 15
/* In one field of a rule. */
#define LER_LIST_RANGES_MAX 64
#define LER_FLOW_LABEL_MAX 1048575
#define LER_TCP_FLAGS_MAX 4095
#define LER_PREFIX_SET_COUNT_MAX 65536
/* Of one family in one set. */
#define LER_PREFIX_COUNT_MAX 4000000
#define LER_FASTPATH_COUNT_MAX 4096
#define LER_WEIGHT_MAX 256
#define LER_PREFERENCE_DEFAULT 100
/* Paths that name one endpoint. */
#define LER_COLORED_COUNT_MAX 256

/* The fields that a rule compares. */
enum ler_field {
	LER_FIELD_SRC = 1,
	LER_FIELD_DST = 2,
	LER_FIELD_SPORT = 4,
	LER_FIELD_DPORT = 8,
	LER_FIELD_PROTO = 16,
	LER_FIELD_DSCP = 32,
};

enum ler_action {
	LER_ACTION_NONE = 0,
	LER_ACTION_LSP = 1,
	LER_ACTION_TUNNEL = 2,
	LER_ACTION_DROP = 3,
	LER_ACTION_VRF = 4,
	LER_ACTION_COLOR = 5,
};

/*
 * Kept for management agents, which do the storing. Volatile if left
 * out.
 */
enum ler_storage {
	LER_STORAGE_VOLATILE = 2,
	LER_STORAGE_NON_VOLATILE = 3,
};

/* Who made a row, numbered as in RFC 3811. Other if left out. */
enum ler_owner {
	LER_OWNER_UNKNOWN = 1,
	LER_OWNER_OTHER = 2,
	LER_OWNER_SNMP = 3,
	LER_OWNER_LDP = 4,
	LER_OWNER_CRLDP = 5,
	LER_OWNER_RSVP_TE = 6,
	LER_OWNER_POLICY_AGENT = 7,
};

/* Up if left out. A path under test carries no traffic. */
enum ler_admin {
	LER_ADMIN_UP = 1,
	LER_ADMIN_DOWN = 2,
	LER_ADMIN_TESTING = 3,
};

/* Numbered as in RFC 3813. */
enum ler_oper {
	LER_OPER_UP = 1,
	LER_OPER_DOWN = 2,
	LER_OPER_TESTING = 3,
	LER_OPER_UNKNOWN = 4,
	LER_OPER_DORMANT = 5,
	LER_OPER_NOT_PRESENT = 6,
	LER_OPER_LOWER_LAYER_DOWN = 7,
};

/* Why a path or one of its hops carries no packets. */
enum ler_reason {
	LER_REASON_ROUTE_HAS_NO_LABEL = 1,
	LER_REASON_DEVICE_TAKES_NO_LABELS = 2,
	LER_REASON_NEIGHBOUR_FAILED = 3,
};

enum ler_table_id {
	LER_TABLE_ID_FTN = 0,
	LER_TABLE_ID_MAP = 1,
	LER_TABLE_ID_LSP = 2,
	LER_TABLE_ID_OUT_SEGMENT = 3,
	LER_TABLE_ID_LABEL = 4,
	LER_TABLE_ID_XC = 5,
	LER_TABLE_ID_TUNNEL = 6,
	LER_TABLE_ID_RECORD = 7,
	LER_TABLE_ID_METER = 8,
	LER_TABLE_ID_RULESET = 9,
	LER_TABLE_ID_METER_RULE = 10,
	LER_TABLE_ID_TASK = 11,
	LER_TABLE_ID_METER_IF = 12,
	LER_TABLE_ID_READER = 13,
	LER_TABLE_ID_SUBSCRIBER = 14,
	LER_TABLE_ID_MEG = 15,
	LER_TABLE_ID_ME = 16,
	LER_TABLE_ID_PW = 17,
	LER_TABLE_ID_ENCAP = 18,
	LER_TABLE_ID_PREFIX_SET = 19,
	LER_TABLE_ID_FASTPATH = 20,
	LER_TABLE_ID_TRANSIT = 21,
};

enum ler_verb {
	LER_VERB_ADD = 0,
	LER_VERB_SET = 1,
	LER_VERB_DEL = 2,
};

/*
 * What a meter rule can select. Numbers below 200 are those of RFC
 * 2720. The rest are ler's own: clear of RFC 2724's, yet small enough
 * for the single octet that a data package's selector has for each.
 */
enum ler_rtfm {
	LER_RTFM_NULL = 0,
	LER_RTFM_SOURCE_INTERFACE = 4,
	LER_RTFM_SOURCE_ADJACENT_TYPE = 5,
	LER_RTFM_SOURCE_ADJACENT_ADDRESS = 6,
	LER_RTFM_SOURCE_PEER_TYPE = 8,
	LER_RTFM_SOURCE_PEER_ADDRESS = 9,
	LER_RTFM_SOURCE_TRANS_TYPE = 11,
	LER_RTFM_SOURCE_TRANS_ADDRESS = 12,
	LER_RTFM_DEST_INTERFACE = 14,
	LER_RTFM_DEST_ADJACENT_TYPE = 15,
	LER_RTFM_DEST_ADJACENT_ADDRESS = 16,
	LER_RTFM_DEST_PEER_TYPE = 18,
	LER_RTFM_DEST_PEER_ADDRESS = 19,
	LER_RTFM_DEST_TRANS_TYPE = 21,
	LER_RTFM_DEST_TRANS_ADDRESS = 22,
	LER_RTFM_SOURCE_SUBSCRIBER_ID = 33,
	LER_RTFM_DEST_SUBSCRIBER_ID = 34,
	LER_RTFM_SESSION_ID = 35,
	LER_RTFM_SOURCE_CLASS = 36,
	LER_RTFM_DEST_CLASS = 37,
	LER_RTFM_FLOW_CLASS = 38,
	LER_RTFM_SOURCE_KIND = 39,
	LER_RTFM_DEST_KIND = 40,
	LER_RTFM_FLOW_KIND = 41,
	LER_RTFM_MATCHING_S_TO_D = 50,
	LER_RTFM_V1 = 51,
	LER_RTFM_V2 = 52,
	LER_RTFM_V3 = 53,
	LER_RTFM_V4 = 54,
	LER_RTFM_V5 = 55,
	LER_RTFM_DSCP = 200,
	LER_RTFM_VLAN = 201,
	LER_RTFM_TOP_LABEL = 202,
	LER_RTFM_FTN = 203,
	LER_RTFM_LSP = 204,
	LER_RTFM_ICMP_TYPE = 205,
	LER_RTFM_ICMP_CODE = 206,
	LER_RTFM_SOURCE_VRF = 207,
	LER_RTFM_DEST_VRF = 208,
	LER_RTFM_SOURCE_METER_MODE = 209,
	LER_RTFM_DEST_METER_MODE = 210,
	LER_RTFM_SOURCE_PREFIX_LENGTH = 211,
	LER_RTFM_DEST_PREFIX_LENGTH = 212,
	LER_RTFM_SOURCE_NEXT_HOP = 213,
	LER_RTFM_DEST_NEXT_HOP = 214,
	LER_RTFM_SOURCE_TCP_FLAGS = 215,
	LER_RTFM_DEST_TCP_FLAGS = 216,
	LER_RTFM_LABEL_STACK = 217,
};

/* How the interface at one end of a flow is metered. */
enum ler_end_mode {
	LER_END_MODE_NONE = 0,
	LER_END_MODE_ROUTED = 1,
	LER_END_MODE_TAP = 2,
};

/* The actions of RFC 2722. */
enum ler_opcode {
	LER_OPCODE_IGNORE = 1,
	LER_OPCODE_NO_MATCH = 2,
	LER_OPCODE_COUNT = 3,
	LER_OPCODE_COUNT_PKT = 4,
	LER_OPCODE_RETURN = 5,
	LER_OPCODE_GOSUB = 6,
	LER_OPCODE_GOSUB_ACT = 7,
	LER_OPCODE_ASSIGN = 8,
	LER_OPCODE_ASSIGN_ACT = 9,
	LER_OPCODE_GOTO = 10,
	LER_OPCODE_GOTO_ACT = 11,
	LER_OPCODE_PUSH_RULE_TO = 12,
	LER_OPCODE_PUSH_RULE_TO_ACT = 13,
	LER_OPCODE_PUSH_PKT_TO = 14,
	LER_OPCODE_PUSH_PKT_TO_ACT = 15,
	LER_OPCODE_POP_TO = 16,
	LER_OPCODE_POP_TO_ACT = 17,
};

/* Address family numbers. A tapped frame that holds no IP is ieee802. */
enum ler_peer_type {
	LER_PEER_TYPE_IPV4 = 1,
	LER_PEER_TYPE_IPV6 = 2,
	LER_PEER_TYPE_IEEE802 = 6,
};

enum ler_meter_mode {
	LER_METER_MODE_ROUTED = 0,
	LER_METER_MODE_TAP = 1,
};

/*
 * Whether interfaces without a meter-if row are metered in routed
 * mode. With auto they are until some row has a sample above 0.
 */
enum ler_unlisted {
	LER_UNLISTED_AUTO = 0,
	LER_UNLISTED_METERED = 1,
	LER_UNLISTED_IGNORED = 2,
};

/* This and the next five are numbered as in RFC 7697. */
enum ler_meg_operator {
	LER_MEG_OPERATOR_IP = 1,
	LER_MEG_OPERATOR_ICC = 2,
};

enum ler_meg_service {
	LER_MEG_SERVICE_TUNNEL = 1,
	LER_MEG_SERVICE_LSP = 2,
	LER_MEG_SERVICE_PW = 3,
	LER_MEG_SERVICE_SECTION = 4,
};

enum ler_meg_location {
	LER_MEG_LOCATION_NODE = 1,
	LER_MEG_LOCATION_INTERFACE = 2,
};

enum ler_meg_flow {
	LER_MEG_FLOW_UNIDIRECTIONAL = 1,
	LER_MEG_FLOW_CO_ROUTED = 2,
	LER_MEG_FLOW_ASSOCIATED = 3,
	LER_MEG_FLOW_MULTIPOINT = 4,
};

enum ler_me_kind {
	LER_ME_KIND_MEP = 1,
	LER_ME_KIND_MIP = 2,
};

enum ler_me_direction {
	LER_ME_DIRECTION_UP = 1,
	LER_ME_DIRECTION_DOWN = 2,
	LER_ME_DIRECTION_NONE = 3,
};

/* Why a MEG is down. */
enum ler_meg_fault {
	LER_MEG_FAULT_MEG = 1,
	LER_MEG_FAULT_ME = 2,
	LER_MEG_FAULT_APP = 4,
	LER_MEG_FAULT_PATH = 8,
};

/* The directions in which a maintenance point's session runs. */
enum ler_me_role {
	LER_ME_ROLE_NONE = 0,
	LER_ME_ROLE_BOTH = 1,
	LER_ME_ROLE_SOURCE = 2,
	LER_ME_ROLE_SINK = 3,
};

/* Numbered as in RFC 5880. */
enum ler_bfd_state {
	LER_BFD_STATE_ADMIN_DOWN = 0,
	LER_BFD_STATE_DOWN = 1,
	LER_BFD_STATE_INIT = 2,
	LER_BFD_STATE_UP = 3,
};

/*
 * What OAM makes of a path. One that is restoring carries traffic only
 * while it has no usable backup. One that has failed is down.
 */
enum ler_hold {
	LER_HOLD_NONE = 0,
	LER_HOLD_RESTORING = 1,
	LER_HOLD_FAILED = 2,
};

/* Numbered as in IANA's registry of BGP tunnel types. */
enum ler_encap_type {
	LER_ENCAP_TYPE_L2TPV3 = 1,
	LER_ENCAP_TYPE_GRE = 2,
	LER_ENCAP_TYPE_IPIP = 7,
	LER_ENCAP_TYPE_VXLAN = 8,
	LER_ENCAP_TYPE_NVGRE = 9,
	LER_ENCAP_TYPE_MPLS = 10,
	LER_ENCAP_TYPE_MPLS_GRE = 11,
	LER_ENCAP_TYPE_VXLAN_GPE = 12,
	LER_ENCAP_TYPE_MPLS_UDP = 13,
};

/* The packets that may enter an encapsulation. */
enum ler_payload {
	LER_PAYLOAD_ANY = 0,
	LER_PAYLOAD_IPV4 = 1,
	LER_PAYLOAD_IPV6 = 2,
};

/*
 * What a route adds to the encapsulation that it leads into. The
 * route's 64-bit tunnel ID has this in its top 8 bits, the label or
 * VNI in the next 24, and the id of the encapsulation in the lower 32.
 */
enum ler_embedded {
	LER_EMBEDDED_NONE = 0,
	LER_EMBEDDED_LABEL = 1,
	LER_EMBEDDED_VNI = 2,
};

enum ler_fragment {
	LER_FRAGMENT_NO = 1,
	LER_FRAGMENT_ANY = 2,
	LER_FRAGMENT_FIRST = 3,
	LER_FRAGMENT_LATER = 4,
};

/*
 * How its XDP program is attached. With other, the interface has
 * another one.
 */
enum ler_fastpath_mode {
	LER_FASTPATH_MODE_DETACHED = 0,
	LER_FASTPATH_MODE_NATIVE = 1,
	LER_FASTPATH_MODE_GENERIC = 2,
	LER_FASTPATH_MODE_OTHER = 3,
};

/* Why the fast path leaves a frame to the kernel. */
enum ler_pass {
	LER_PASS_NOT_PLAIN = 1,
	LER_PASS_NO_RULE = 2,
	LER_PASS_LOCAL = 3,
	LER_PASS_ROUTED = 4,
	LER_PASS_TTL = 5,
	LER_PASS_TOO_BIG = 6,
	LER_PASS_NEIGHBOUR = 7,
	LER_PASS_EGRESS = 8,
	LER_PASS_CLAIMED = 9,
	LER_PASS_VLAN_OFFLOAD = 10,
	LER_PASS_NETFILTER = 11,
	LER_PASS_IPSEC = 12,
	LER_PASS_TC = 13,
};

/* What becomes of a traced packet. */
enum ler_trace_verdict {
	LER_TRACE_VERDICT_STEER = 1,
	LER_TRACE_VERDICT_ROUTE = 2,
	LER_TRACE_VERDICT_LOCAL = 3,
	LER_TRACE_VERDICT_DROP = 4,
};

enum {
	LER_A_INFO_PAD = 1, /* pad */
	/* Grows with every transaction. */
	LER_A_INFO_GENERATION = 2, /* u64 */
	/* Random, and new whenever the module is loaded. */
	LER_A_INFO_INSTANCE = 3, /* u64 */
	LER_A_INFO_VERSION = 4, /* string */
	LER_A_INFO_TABLE = 5, /* nest */
	/* A free rule number. */
	LER_A_INFO_NEXT_FTN = 6, /* u32 */
	/* A free index. */
	LER_A_INFO_NEXT_OUT_SEGMENT = 7, /* binary */
	LER_A_INFO_NEXT_STACK = 8, /* binary */
	LER_A_INFO_NEXT_XC = 9, /* binary */
	/* Left out if all are taken. */
	LER_A_INFO_NEXT_TUNNEL = 10, /* u32 */
	LER_A_INFO_TUNNELS_UP = 11, /* u32 */

	__LER_A_INFO_COUNT,
	__LER_A_INFO_LAST = __LER_A_INFO_COUNT - 1
};

enum {
	LER_A_TABLE_PAD = 1, /* pad */
	LER_A_TABLE_ID = 2, /* u32 */
	LER_A_TABLE_ROWS = 3, /* u32 */
	/* Time of the last change or 0. */
	LER_A_TABLE_CHANGED = 4, /* u64 */

	__LER_A_TABLE_COUNT,
	__LER_A_TABLE_LAST = __LER_A_TABLE_COUNT - 1
};

enum {
	LER_A_STATS_COUNTER = 1, /* nest */

	__LER_A_STATS_COUNT,
	__LER_A_STATS_LAST = __LER_A_STATS_COUNT - 1
};

enum {
	LER_A_COUNTER_PAD = 1, /* pad */
	LER_A_COUNTER_NAME = 2, /* string */
	LER_A_COUNTER_VALUE = 3, /* u64 */
	LER_A_COUNTER_CLEARED_VALUE = 4, /* u64 */

	__LER_A_COUNTER_COUNT,
	__LER_A_COUNTER_LAST = __LER_A_COUNTER_COUNT - 1
};

enum {
	LER_A_TXN_PAD = 1, /* pad */
	/*
	 * Changes sent since txn-begin. One that was refused on arrival makes
	 * the numbers differ, and fails the commit.
	 */
	LER_A_TXN_COUNT = 2, /* u32 */
	/*
	 * In a request, fail with ESTALE unless this is the generation. In the
	 * reply, the generation after the commit.
	 */
	LER_A_TXN_GENERATION = 3, /* u64 */
	/* Validate everything and change nothing. */
	LER_A_TXN_CHECK = 4, /* flag */
	/*
	 * Sequence number of the change at fault, in a reply that comes before
	 * the error.
	 */
	LER_A_TXN_FAILED_SEQ = 5, /* u32 */
	/* The last rule number that the kernel chose. */
	LER_A_TXN_FTN = 6, /* u32 */
	/* The program on whose behalf the transaction adds its rows. */
	LER_A_TXN_ORIGIN = 7, /* string */

	__LER_A_TXN_COUNT,
	__LER_A_TXN_LAST = __LER_A_TXN_COUNT - 1
};

enum {
	LER_A_CHANGE_PAD = 1, /* pad */
	LER_A_CHANGE_GENERATION = 2, /* u64 */
	/* A bit for each table-id that changed. */
	LER_A_CHANGE_TABLES = 3, /* u32 */
	/* The socket that asked. */
	LER_A_CHANGE_PORTID = 4, /* u32 */
	/* Rows changed, listed or not. */
	LER_A_CHANGE_COUNT = 5, /* u32 */
	LER_A_CHANGE_ROW = 6, /* nest */
	/* Of the transaction, if it has one. */
	LER_A_CHANGE_ORIGIN = 7, /* string */
	/* The name of the task that asked. */
	LER_A_CHANGE_PROGRAM = 8, /* string */
	/* Its user. */
	LER_A_CHANGE_UID = 9, /* u32 */
	/* The first changes, as far as they fit. */
	LER_A_CHANGE_REQUEST = 10, /* nest */

	__LER_A_CHANGE_COUNT,
	__LER_A_CHANGE_LAST = __LER_A_CHANGE_COUNT - 1
};

enum {
	LER_A_REQUEST_CMD = 1, /* u8 */
	/* The place of the first row that it changed, from 0. */
	LER_A_REQUEST_FIRST_ROW = 2, /* u32 */
	/* How many it changed. */
	LER_A_REQUEST_ROWS = 3, /* u32 */
	/* Those that the command was given. */
	LER_A_REQUEST_ATTRS = 4, /* binary */

	__LER_A_REQUEST_COUNT,
	__LER_A_REQUEST_LAST = __LER_A_REQUEST_COUNT - 1
};

enum {
	LER_A_ROW_TABLE = 1, /* u32 */
	LER_A_ROW_VERB = 2, /* u8 */
	/* Rule number or label position or record kind. */
	LER_A_ROW_ID = 3, /* u32 */
	/* Of the path or tunnel, or a map's interface, or an index in hex. */
	LER_A_ROW_NAME = 4, /* string */

	__LER_A_ROW_COUNT,
	__LER_A_ROW_LAST = __LER_A_ROW_COUNT - 1
};

enum {
	LER_A_FTN_PAD = 1, /* pad */
	LER_A_FTN_LIMIT = 2, /* u32 */
	/* ftn-add chooses one if it is left out. */
	LER_A_FTN_ID = 3, /* u32 */
	LER_A_FTN_DESCR = 4, /* binary */
	/* Values of other fields are stored and ignored. */
	LER_A_FTN_FIELDS = 5, /* u8 */
	/* AF_INET or AF_INET6, given with addresses. */
	LER_A_FTN_FAMILY = 6, /* u8 */
	LER_A_FTN_SRC_MIN = 7, /* binary */
	LER_A_FTN_SRC_MAX = 8, /* binary */
	LER_A_FTN_DST_MIN = 9, /* binary */
	LER_A_FTN_DST_MAX = 10, /* binary */
	LER_A_FTN_SPORT_MIN = 11, /* u16 */
	/* 65535 if left out. */
	LER_A_FTN_SPORT_MAX = 12, /* u16 */
	LER_A_FTN_DPORT_MIN = 13, /* u16 */
	/* 65535 if left out. */
	LER_A_FTN_DPORT_MAX = 14, /* u16 */
	/* 255, the default, matches all. */
	LER_A_FTN_PROTO = 15, /* u8 */
	LER_A_FTN_DSCP = 16, /* u8 */
	/* The kind of target. It follows from the target if left out. */
	LER_A_FTN_ACTION = 17, /* u8 */
	LER_A_FTN_TARGET = 18, /* nest */
	/* Keeps its places and matches nothing. */
	LER_A_FTN_DISABLED = 19, /* flag */
	LER_A_FTN_STORAGE = 20, /* u8 */
	/* Makes ftn-add attach the rule too, as map-add would. */
	LER_A_FTN_IIF = 21, /* string */
	LER_A_FTN_AFTER = 22, /* u32 */
	/* Summed over the rule's lists. */
	LER_A_FTN_PACKETS = 23, /* u64 */
	LER_A_FTN_OCTETS = 24, /* u64 */
	/* The first 64 lists that hold the rule. */
	LER_A_FTN_MAP = 25, /* nest */
	LER_A_FTN_MAP_COUNT = 26, /* u32 */
	/* While the target does not exist, drop instead of routing. */
	LER_A_FTN_DROP_ON_MISSING = 27, /* flag */
	/* Steer only what the kernel's route would forward in the clear. */
	LER_A_FTN_IF_ROUTED = 28, /* flag */
	LER_A_FTN_ORIGIN = 29, /* string */
	/*
	 * Match only packets whose mark, under mark-mask, is this. fields has
	 * no bit for it.
	 */
	LER_A_FTN_MARK = 30, /* u32 */
	/* All ones if left out. */
	LER_A_FTN_MARK_MASK = 31, /* u32 */
	/*
	 * Ranges, each as its first and its last address, of the rule's
	 * family. A field with a list or a set has no bit in fields, and no
	 * value.
	 */
	LER_A_FTN_SRC_LIST = 32, /* binary */
	/* The name of a prefix set that exists. */
	LER_A_FTN_SRC_SET = 33, /* string */
	LER_A_FTN_DST_LIST = 34, /* binary */
	LER_A_FTN_DST_SET = 35, /* string */
	/*
	 * Ranges, each as its first and its last number. So are the next
	 * seven.
	 */
	LER_A_FTN_SPORT_LIST = 36, /* binary */
	LER_A_FTN_DPORT_LIST = 37, /* binary */
	LER_A_FTN_PROTO_LIST = 38, /* binary */
	LER_A_FTN_DSCP_LIST = 39, /* binary */
	/* Of the IP packet, or of a whole segment of an aggregate. */
	LER_A_FTN_LENGTH = 40, /* binary */
	LER_A_FTN_FLOW_LABEL = 41, /* binary */
	LER_A_FTN_ICMP_TYPE = 42, /* binary */
	LER_A_FTN_ICMP_CODE = 43, /* binary */
	/* Fields that match what is not in their list or set. */
	LER_A_FTN_NEGATED = 44, /* u8 */
	LER_A_FTN_TCP_FLAGS = 45, /* u32 */
	/* All ones if left out. */
	LER_A_FTN_TCP_FLAGS_MASK = 46, /* u32 */
	LER_A_FTN_FRAGMENT = 47, /* u8 */
	/* Bits of IP packets a second, from 1 to 10 ** 12. */
	LER_A_FTN_POLICE_RATE = 48, /* u64 */
	/* The rate, at most 10 ** 9, and the burst are in packets. */
	LER_A_FTN_POLICE_PACKETS = 49, /* flag */
	/* In octets. What passes in 50 ms if left out. */
	LER_A_FTN_POLICE_BURST = 50, /* u32 */
	/* Given to what exceeds the rate. That is dropped if it is left out. */
	LER_A_FTN_EXCEED_DSCP = 51, /* u8 */
	LER_A_FTN_SET_DSCP = 52, /* u8 */
	/* Drop a packet whose labelled route has no path of the color. */
	LER_A_FTN_DROP_ON_FALLBACK = 53, /* flag */
	/* This and the next three of a policer. */
	LER_A_FTN_CONFORM_PACKETS = 54, /* u64 */
	LER_A_FTN_CONFORM_OCTETS = 55, /* u64 */
	LER_A_FTN_EXCEED_PACKETS = 56, /* u64 */
	LER_A_FTN_EXCEED_OCTETS = 57, /* u64 */
	/*
	 * Unique, and does not start with a digit. ftn-get takes it if there
	 * is no id, except in a dump.
	 */
	LER_A_FTN_NAME = 58, /* string */
	LER_A_FTN_BEFORE = 59, /* u32 */
	LER_A_FTN_CLEARED_PACKETS = 60, /* u64 */
	LER_A_FTN_CLEARED_OCTETS = 61, /* u64 */
	LER_A_FTN_CLEARED_CONFORM_PACKETS = 62, /* u64 */
	LER_A_FTN_CLEARED_CONFORM_OCTETS = 63, /* u64 */
	LER_A_FTN_CLEARED_EXCEED_PACKETS = 64, /* u64 */
	LER_A_FTN_CLEARED_EXCEED_OCTETS = 65, /* u64 */
	/* Matches go to the kernel's log. */
	LER_A_FTN_LOG = 66, /* flag */

	__LER_A_FTN_COUNT,
	__LER_A_FTN_LAST = __LER_A_FTN_COUNT - 1
};

/*
 * A path or tunnel, which need not exist. A request gives one of lsp,
 * xc, tunnel, tunnel-id, encap and endpoint, with what belongs to it.
 * A reply adds the other way to name the same thing if it exists, and
 * says which was given. Only rules take encap and endpoint; their
 * action is tunnel. They also take vrf, or color alone, each of which
 * is an action of its own.
 */
enum {
	LER_A_TARGET_LSP = 1, /* string */
	LER_A_TARGET_XC = 2, /* binary */
	LER_A_TARGET_IN_SEGMENT = 3, /* binary */
	LER_A_TARGET_OUT_SEGMENT = 4, /* binary */
	LER_A_TARGET_TUNNEL = 5, /* string */
	LER_A_TARGET_TUNNEL_ID = 6, /* u32 */
	LER_A_TARGET_INSTANCE = 7, /* u32 */
	/* An LSR ID as a number. */
	LER_A_TARGET_INGRESS = 8, /* u32 */
	LER_A_TARGET_EGRESS = 9, /* u32 */
	/* In a reply. */
	LER_A_TARGET_BY_NAME = 10, /* flag */
	/* In a reply. not-present if the target is missing. */
	LER_A_TARGET_OPER = 11, /* u8 */
	LER_A_TARGET_ENCAP = 12, /* string */
	/*
	 * The first encap by name that has this endpoint and color, and takes
	 * the packet's family. Failing that, a path that has them.
	 */
	LER_A_TARGET_ENDPOINT = 13, /* binary */
	/* If left out, an encap with no colors. */
	LER_A_TARGET_COLOR = 14, /* u32 */
	LER_A_TARGET_VRF = 15, /* string */

	__LER_A_TARGET_COUNT,
	__LER_A_TARGET_LAST = __LER_A_TARGET_COUNT - 1
};

/* The place of a rule in the list of an interface. */
enum {
	LER_A_MAP_PAD = 1, /* pad */
	LER_A_MAP_LIMIT = 2, /* u32 */
	/*
	 * Empty for the list of all interfaces, and :local for that of the
	 * router's own packets.
	 */
	LER_A_MAP_IIF = 3, /* string */
	LER_A_MAP_FTN = 4, /* u32 */
	/*
	 * The rule before it, or 0 for none. If it is left out, map-add
	 * appends and map-set leaves the rule where it is.
	 */
	LER_A_MAP_AFTER = 5, /* u32 */
	LER_A_MAP_STORAGE = 6, /* u8 */
	/* Dump in the order of matching instead of by rule number. */
	LER_A_MAP_IN_ORDER = 7, /* flag */
	/*
	 * The rule behind it, or 0 for none. A change may give it instead of
	 * after.
	 */
	LER_A_MAP_BEFORE = 8, /* u32 */
	/* Left out while the interface is absent. */
	LER_A_MAP_IFINDEX = 9, /* u32 */
	LER_A_MAP_PACKETS = 10, /* u64 */
	LER_A_MAP_OCTETS = 11, /* u64 */
	LER_A_MAP_CREATED = 12, /* u64 */
	LER_A_MAP_ORIGIN = 13, /* string */
	LER_A_MAP_CLEARED_PACKETS = 14, /* u64 */
	LER_A_MAP_CLEARED_OCTETS = 15, /* u64 */

	__LER_A_MAP_COUNT,
	__LER_A_MAP_LAST = __LER_A_MAP_COUNT - 1
};

enum {
	LER_A_LIST_LIMIT = 1, /* u32 */
	LER_A_LIST_IIF = 2, /* string */
	LER_A_LIST_IFINDEX = 3, /* u32 */
	LER_A_LIST_RULES = 4, /* u32 */
	LER_A_LIST_FIRST = 5, /* u32 */
	LER_A_LIST_LAST = 6, /* u32 */

	__LER_A_LIST_COUNT,
	__LER_A_LIST_LAST = __LER_A_LIST_COUNT - 1
};

enum {
	LER_A_PROBE_IIF = 1, /* string */
	LER_A_PROBE_SRC = 2, /* binary */
	LER_A_PROBE_DST = 3, /* binary */
	LER_A_PROBE_PROTO = 4, /* u8 */
	/* With neither port the packet has none, like a later fragment. */
	LER_A_PROBE_SPORT = 5, /* u16 */
	LER_A_PROBE_DPORT = 6, /* u16 */
	LER_A_PROBE_DSCP = 7, /* u8 */
	/* Left out if no rule matches. */
	LER_A_PROBE_RULE = 8, /* nest */
	LER_A_PROBE_MARK = 9, /* u32 */
	LER_A_PROBE_LENGTH = 10, /* u32 */
	LER_A_PROBE_FLOW_LABEL = 11, /* u32 */
	LER_A_PROBE_ICMP_TYPE = 12, /* u32 */
	LER_A_PROBE_ICMP_CODE = 13, /* u32 */
	LER_A_PROBE_TCP_FLAGS = 14, /* u32 */
	/* any stands for first. */
	LER_A_PROBE_FRAGMENT = 15, /* u8 */
	/* This and the rest are in the reply to trace. */
	LER_A_PROBE_VERDICT = 16, /* u8 */
	/* A name of stats-get, or no_rule or no_route. */
	LER_A_PROBE_REASON = 17, /* string */
	/* Of the interface. */
	LER_A_PROBE_VRF = 18, /* string */
	/* That has the rule; empty for any. */
	LER_A_PROBE_LIST = 19, /* string */
	/* It is for the router or its link. */
	LER_A_PROBE_NEVER_STEERED = 20, /* flag */
	/* IP's, if it is looked up and leads on. */
	LER_A_PROBE_ROUTE = 21, /* nest */
	/* The rule's policer is spent. */
	LER_A_PROBE_EXCEEDS = 22, /* flag */
	/* The lsp, encap or vrf that it would enter. */
	LER_A_PROBE_PATH = 23, /* nest */
	LER_A_PROBE_ON_BACKUP = 24, /* flag */
	LER_A_PROBE_HOP = 25, /* nest */
	/* The fast path would see it. */
	LER_A_PROBE_FASTPATH = 26, /* flag */
	/* And leave it to the kernel. */
	LER_A_PROBE_PASSED = 27, /* u8 */

	__LER_A_PROBE_COUNT,
	__LER_A_PROBE_LAST = __LER_A_PROBE_COUNT - 1
};

/*
 * The cross-connects that share an index, with how packets enter them.
 * One made row by row is named xc-HEX after its index, and that name
 * always means that index. Any other gets a four-octet index from a
 * hash of its name, with the top bit set, so that it is the same after
 * a reboot.
 */
enum {
	LER_A_LSP_PAD = 1, /* pad */
	LER_A_LSP_LIMIT = 2, /* u32 */
	/* The key of lsp-get. */
	LER_A_LSP_NAME = 3, /* string */
	LER_A_LSP_INDEX = 4, /* binary */
	/*
	 * Makes an out-segment, a label stack and a cross-connect. lsp-set
	 * with neither hop nor follow leaves those rows as they are.
	 */
	LER_A_LSP_HOP = 5, /* nest */
	/* Take the hops from the route to this address. */
	LER_A_LSP_FOLLOW = 6, /* binary */
	/* Labels beneath those of the followed route, top first. */
	LER_A_LSP_INNER = 7, /* binary */
	/* TTL of the labels. They inherit the packet's if it is left out. */
	LER_A_LSP_PIPE_TTL = 8, /* u8 */
	/* A fixed traffic class. */
	LER_A_LSP_TC = 9, /* u8 */
	/* The traffic class for each DSCP. */
	LER_A_LSP_TC_MAP = 10, /* binary */
	/* Add an entropy label under the top one. */
	LER_A_LSP_ENTROPY = 11, /* flag */
	LER_A_LSP_DROP_ON_DOWN = 12, /* flag */
	/* The path to use while this one is down. Its own backup is not used. */
	LER_A_LSP_BACKUP = 13, /* string */
	LER_A_LSP_ADMIN = 14, /* u8 */
	/* Of this path, backup aside. */
	LER_A_LSP_OPER = 15, /* u8 */
	LER_A_LSP_ON_BACKUP = 16, /* flag */
	LER_A_LSP_PACKETS = 17, /* u64 */
	/* Labels included. */
	LER_A_LSP_OCTETS = 18, /* u64 */
	LER_A_LSP_ERRORS = 19, /* u64 */
	LER_A_LSP_DISCARDS = 20, /* u64 */
	/* Use only those hops of the followed route that push a label. */
	LER_A_LSP_REQUIRE_LABEL = 21, /* flag */
	/* Left out if oper says it all. */
	LER_A_LSP_REASON = 22, /* u8 */
	LER_A_LSP_ORIGIN = 23, /* string */
	/* Take the hops from the MPLS route of this label. */
	LER_A_LSP_FOLLOW_LABEL = 24, /* u32 */
	/* Where the route to follow is. */
	LER_A_LSP_FOLLOW_VRF = 25, /* string */
	/* The router that the path ends at, for rules that name a color. */
	LER_A_LSP_ENDPOINT = 26, /* binary */
	LER_A_LSP_COLOR = 27, /* u32 */
	/*
	 * The highest wins. No other path has this with that endpoint and
	 * color.
	 */
	LER_A_LSP_PREFERENCE = 28, /* u32 */
	/* An unlabelled route to the endpoint leads straight there. */
	LER_A_LSP_ADJACENT = 29, /* flag */
	/* No route can be told to lead to the endpoint. */
	LER_A_LSP_UNRECOGNISED = 30, /* flag */
	LER_A_LSP_DESCR = 31, /* binary */
	LER_A_LSP_CLEARED_PACKETS = 32, /* u64 */
	LER_A_LSP_CLEARED_OCTETS = 33, /* u64 */
	LER_A_LSP_CLEARED_ERRORS = 34, /* u64 */
	LER_A_LSP_CLEARED_DISCARDS = 35, /* u64 */

	__LER_A_LSP_COUNT,
	__LER_A_LSP_LAST = __LER_A_LSP_COUNT - 1
};

enum {
	LER_A_HOP_PAD = 1, /* pad */
	/* Top first. */
	LER_A_HOP_LABELS = 2, /* binary */
	/* May be left out on a point-to-point device. */
	LER_A_HOP_VIA = 3, /* binary */
	LER_A_HOP_DEV = 4, /* string */
	LER_A_HOP_IFINDEX = 5, /* u32 */
	LER_A_HOP_OUT_SEGMENT = 6, /* binary */
	LER_A_HOP_OPER = 7, /* u8 */
	/* The largest IP packet that fits. */
	LER_A_HOP_MTU = 8, /* u32 */
	LER_A_HOP_PACKETS = 9, /* u64 */
	LER_A_HOP_OCTETS = 10, /* u64 */
	LER_A_HOP_OWNER = 11, /* u8 */
	/* Left out if oper says it all. */
	LER_A_HOP_REASON = 12, /* u8 */
	/* Its share of the flows, 1 if left out. A route's may be larger. */
	LER_A_HOP_WEIGHT = 13, /* u32 */
	LER_A_HOP_CLEARED_PACKETS = 14, /* u64 */
	LER_A_HOP_CLEARED_OCTETS = 15, /* u64 */
	/* When a followed hop's counters began. */
	LER_A_HOP_CREATED = 16, /* u64 */

	__LER_A_HOP_COUNT,
	__LER_A_HOP_LAST = __LER_A_HOP_COUNT - 1
};

enum {
	LER_A_OUT_SEGMENT_PAD = 1, /* pad */
	LER_A_OUT_SEGMENT_LIMIT = 2, /* u32 */
	LER_A_OUT_SEGMENT_INDEX = 3, /* binary */
	/* Needed unless the row is disabled. */
	LER_A_OUT_SEGMENT_DEV = 4, /* string */
	LER_A_OUT_SEGMENT_LABEL = 5, /* u32 */
	/* Push no top label. */
	LER_A_OUT_SEGMENT_NO_PUSH = 6, /* flag */
	LER_A_OUT_SEGMENT_VIA = 7, /* binary */
	LER_A_OUT_SEGMENT_DISABLED = 8, /* flag */
	LER_A_OUT_SEGMENT_STORAGE = 9, /* u8 */
	LER_A_OUT_SEGMENT_OWNER = 10, /* u8 */
	LER_A_OUT_SEGMENT_IFINDEX = 11, /* u32 */
	/* The cross-connect index that uses it. */
	LER_A_OUT_SEGMENT_XC = 12, /* binary */
	LER_A_OUT_SEGMENT_PACKETS = 13, /* u64 */
	/* Labels included. */
	LER_A_OUT_SEGMENT_OCTETS = 14, /* u64 */
	/* Packets too big, or with no next hop. */
	LER_A_OUT_SEGMENT_ERRORS = 15, /* u64 */
	/* Packets lost for want of resources. */
	LER_A_OUT_SEGMENT_DISCARDS = 16, /* u64 */
	LER_A_OUT_SEGMENT_FRAGMENTED = 17, /* u64 */
	LER_A_OUT_SEGMENT_CREATED = 18, /* u64 */
	LER_A_OUT_SEGMENT_ORIGIN = 19, /* string */

	__LER_A_OUT_SEGMENT_COUNT,
	__LER_A_OUT_SEGMENT_LAST = __LER_A_OUT_SEGMENT_COUNT - 1
};

/* One label of a stack that goes beneath an out-segment's. */
enum {
	LER_A_LABEL_LIMIT = 1, /* u32 */
	LER_A_LABEL_STACK = 2, /* binary */
	/* Lower numbers are nearer the top. */
	LER_A_LABEL_POSITION = 3, /* u32 */
	LER_A_LABEL_LABEL = 4, /* u32 */
	LER_A_LABEL_DISABLED = 5, /* flag */
	LER_A_LABEL_STORAGE = 6, /* u8 */
	LER_A_LABEL_ORIGIN = 7, /* string */

	__LER_A_LABEL_COUNT,
	__LER_A_LABEL_LAST = __LER_A_LABEL_COUNT - 1
};

/*
 * A cross-connect. Its segments and stack need not exist. Only one
 * without an in-segment carries steered packets; label switching is
 * AF_MPLS's job.
 */
enum {
	LER_A_XC_LIMIT = 1, /* u32 */
	LER_A_XC_INDEX = 2, /* binary */
	LER_A_XC_IN_SEGMENT = 3, /* binary */
	LER_A_XC_OUT_SEGMENT = 4, /* binary */
	LER_A_XC_LSP_ID = 5, /* binary */
	LER_A_XC_STACK = 6, /* binary */
	LER_A_XC_ADMIN = 7, /* u8 */
	LER_A_XC_DISABLED = 8, /* flag */
	LER_A_XC_STORAGE = 9, /* u8 */
	LER_A_XC_OWNER = 10, /* u8 */
	/* Of the outgoing side alone. */
	LER_A_XC_OPER = 11, /* u8 */
	/* The name of the path that it is part of. */
	LER_A_XC_LSP = 12, /* string */
	LER_A_XC_ORIGIN = 13, /* string */
	LER_A_XC_WEIGHT = 14, /* u32 */

	__LER_A_XC_COUNT,
	__LER_A_XC_LAST = __LER_A_XC_COUNT - 1
};

/*
 * The key is id, instance, ingress and egress. tunnel-get and tunnel-
 * del take the name instead if there is no id.
 */
enum {
	LER_A_TUNNEL_PAD = 1, /* pad */
	LER_A_TUNNEL_LIMIT = 2, /* u32 */
	LER_A_TUNNEL_ID = 3, /* u32 */
	LER_A_TUNNEL_INSTANCE = 4, /* u32 */
	/* An LSR ID as a number. */
	LER_A_TUNNEL_INGRESS = 5, /* u32 */
	LER_A_TUNNEL_EGRESS = 6, /* u32 */
	/* Unique. te-ID-INSTANCE-INGRESS-EGRESS if left out. */
	LER_A_TUNNEL_NAME = 7, /* string */
	LER_A_TUNNEL_DESCR = 8, /* binary */
	/* Its path. */
	LER_A_TUNNEL_TARGET = 9, /* nest */
	/* Have a network interface of the tunnel's name that leads into it. */
	LER_A_TUNNEL_INTERFACE = 10, /* flag */
	LER_A_TUNNEL_ADMIN = 11, /* u8 */
	LER_A_TUNNEL_DISABLED = 12, /* flag */
	LER_A_TUNNEL_STORAGE = 13, /* u8 */
	LER_A_TUNNEL_OWNER = 14, /* u8 */
	/* Kept for management agents and never read. */
	LER_A_TUNNEL_USERDATA = 15, /* binary */
	LER_A_TUNNEL_OPER = 16, /* u8 */
	LER_A_TUNNEL_ON_BACKUP = 17, /* flag */
	LER_A_TUNNEL_IFINDEX = 18, /* u32 */
	LER_A_TUNNEL_PACKETS = 19, /* u64 */
	/* IP octets. */
	LER_A_TUNNEL_OCTETS = 20, /* u64 */
	/* Packets dropped at the tunnel's head. */
	LER_A_TUNNEL_ERRORS = 21, /* u64 */
	LER_A_TUNNEL_CREATED = 22, /* u64 */
	/* Left out if it has never been up. */
	LER_A_TUNNEL_FIRST_UP = 23, /* u64 */
	/* All the time that it has been up. */
	LER_A_TUNNEL_UP_TIME = 24, /* u64 */
	LER_A_TUNNEL_TRANSITIONS = 25, /* u32 */
	LER_A_TUNNEL_PATH_CHANGES = 26, /* u32 */
	/* Time of the last one. */
	LER_A_TUNNEL_PATH_CHANGED = 27, /* u64 */
	LER_A_TUNNEL_ORIGIN = 28, /* string */

	__LER_A_TUNNEL_COUNT,
	__LER_A_TUNNEL_LAST = __LER_A_TUNNEL_COUNT - 1
};

/*
 * A row that only a management agent reads, such as a tunnel's
 * resources. It lives here so that it shares the life and the
 * transactions of the rest.
 */
enum {
	LER_A_RECORD_LIMIT = 1, /* u32 */
	LER_A_RECORD_KIND = 2, /* u32 */
	/* Ordered by length and then by value. */
	LER_A_RECORD_KEY = 3, /* binary */
	LER_A_RECORD_VALUE = 4, /* binary */
	LER_A_RECORD_ORIGIN = 5, /* string */

	__LER_A_RECORD_COUNT,
	__LER_A_RECORD_LAST = __LER_A_RECORD_COUNT - 1
};

enum {
	LER_A_METER_PAD = 1, /* pad */
	/* Lowering it removes no flow. */
	LER_A_METER_MAX_FLOWS = 2, /* u32 */
	/*
	 * Percent of max-flows from which only standby rule sets make flows. 0
	 * and 100 turn it off.
	 */
	LER_A_METER_FLOOD_MARK = 3, /* u8 */
	/* Seconds until a silent flow is idle. */
	LER_A_METER_INACTIVITY = 4, /* u32 */
	LER_A_METER_UNLISTED = 5, /* u8 */
	/* Raised at the flood mark. Stays as it is if left out. */
	LER_A_METER_FLOOD_MODE = 6, /* u8 */
	/* What unlisted now comes to. */
	LER_A_METER_UNLISTED_METERED = 7, /* flag */
	LER_A_METER_FLOWS = 8, /* u32 */
	/* No later packet gets an earlier time. */
	LER_A_METER_NOW = 9, /* u64 */
	/* Packets, and the sum of the next four. */
	LER_A_METER_SEEN = 10, /* u64 */
	LER_A_METER_COUNTED = 11, /* u64 */
	LER_A_METER_IGNORED = 12, /* u64 */
	/* By sampling. */
	LER_A_METER_SKIPPED = 13, /* u64 */
	/* stats-get gives the reasons. */
	LER_A_METER_LOST = 14, /* u64 */
	/* Asks for unlisted-lost. */
	LER_A_METER_IFINDEX = 15, /* u32 */
	/* Packets lost on that interface while it had no meter-if row. */
	LER_A_METER_UNLISTED_LOST = 16, /* u64 */

	__LER_A_METER_COUNT,
	__LER_A_METER_LAST = __LER_A_METER_COUNT - 1
};

enum {
	LER_A_METER_STATE_FLOWS = 1, /* u32 */
	LER_A_METER_STATE_FLOOD_MODE = 2, /* flag */
	/* The one that went on standby. */
	LER_A_METER_STATE_TASK = 3, /* u32 */

	__LER_A_METER_STATE_COUNT,
	__LER_A_METER_STATE_LAST = __LER_A_METER_STATE_COUNT - 1
};

/*
 * Rules are checked as a whole and compiled when a transaction leaves
 * their set enabled. If they differ from those compiled before, the
 * set's flows turn idle. Deleting a set deletes its flows, collected
 * or not.
 */
enum {
	LER_A_RULESET_PAD = 1, /* pad */
	LER_A_RULESET_LIMIT = 2, /* u32 */
	LER_A_RULESET_ID = 3, /* u32 */
	LER_A_RULESET_NAME = 4, /* binary */
	LER_A_RULESET_OWNER = 5, /* binary */
	/* Rules below it are kept, and new ones ignore every packet. */
	LER_A_RULESET_SIZE = 6, /* u32 */
	/* No task may name such a set. */
	LER_A_RULESET_DISABLED = 7, /* flag */
	/* Kept for clients and never read. */
	LER_A_RULESET_USERDATA = 8, /* binary */
	/* Of the row or of any of its rules. */
	LER_A_RULESET_CHANGED = 9, /* u64 */
	LER_A_RULESET_FLOWS = 10, /* u32 */
	/* How many name it. */
	LER_A_RULESET_TASKS = 11, /* u32 */
	LER_A_RULESET_RUNNING = 12, /* flag */
	LER_A_RULESET_ORIGIN = 13, /* string */

	__LER_A_RULESET_COUNT,
	__LER_A_RULESET_LAST = __LER_A_RULESET_COUNT - 1
};

/*
 * The mask and value of an address or a subscriber ID start at its
 * first octet. Those of a number are big-endian and end at its last.
 * Missing octets are 0.
 */
enum {
	LER_A_METER_RULE_LIMIT = 1, /* u32 */
	LER_A_METER_RULE_RULESET = 2, /* u32 */
	/* From 1 to the size of the rule set. */
	LER_A_METER_RULE_INDEX = 3, /* u32 */
	LER_A_METER_RULE_SELECTOR = 4, /* u16 */
	LER_A_METER_RULE_MASK = 5, /* binary */
	/*
	 * What Assign gives to a variable, which is an attribute's number, or
	 * to a class or kind.
	 */
	LER_A_METER_RULE_VALUE = 6, /* binary */
	/* Ignore if left out. */
	LER_A_METER_RULE_ACTION = 7, /* u8 */
	/* 1 if left out. */
	LER_A_METER_RULE_PARAMETER = 8, /* u16 */

	__LER_A_METER_RULE_COUNT,
	__LER_A_METER_RULE_LAST = __LER_A_METER_RULE_COUNT - 1
};

/* Runs one of two rule sets. A set that several tasks run counts once. */
enum {
	LER_A_TASK_PAD = 1, /* pad */
	LER_A_TASK_LIMIT = 2, /* u32 */
	LER_A_TASK_ID = 3, /* u32 */
	/* A rule set, or 0 for none. */
	LER_A_TASK_CURRENT = 4, /* u32 */
	LER_A_TASK_STANDBY = 5, /* u32 */
	/*
	 * Percent of max-flows at which the task goes on standby, or the flood
	 * mark if that is lower. 0 and 100 turn it off.
	 */
	LER_A_TASK_HIGH_WATER = 6, /* u8 */
	LER_A_TASK_OWNER = 7, /* binary */
	LER_A_TASK_DISABLED = 8, /* flag */
	/* Kept for management agents. Counters have 64 bits either way. */
	LER_A_TASK_SCALE = 9, /* flag */
	/* Raised at the high-water mark. Stays as it is if left out. */
	LER_A_TASK_ON_STANDBY = 10, /* u8 */
	LER_A_TASK_CHANGED = 11, /* u64 */
	LER_A_TASK_ORIGIN = 12, /* string */

	__LER_A_TASK_COUNT,
	__LER_A_TASK_LAST = __LER_A_TASK_COUNT - 1
};

enum {
	LER_A_METER_IF_PAD = 1, /* pad */
	LER_A_METER_IF_LIMIT = 2, /* u32 */
	LER_A_METER_IF_NAME = 3, /* string */
	LER_A_METER_IF_MODE = 4, /* u8 */
	/* Meter one packet in so many at random, or none if 0. 1 if left out. */
	LER_A_METER_IF_SAMPLE = 5, /* u32 */
	/* Left out while the interface is absent. */
	LER_A_METER_IF_IFINDEX = 6, /* u32 */
	LER_A_METER_IF_SEEN = 7, /* u64 */
	LER_A_METER_IF_COUNTED = 8, /* u64 */
	LER_A_METER_IF_IGNORED = 9, /* u64 */
	LER_A_METER_IF_SKIPPED = 10, /* u64 */
	LER_A_METER_IF_LOST = 11, /* u64 */
	LER_A_METER_IF_ORIGIN = 12, /* string */

	__LER_A_METER_IF_COUNT,
	__LER_A_METER_IF_LAST = __LER_A_METER_IF_COUNT - 1
};

/*
 * An idle flow stays until every enabled reader of its rule set has
 * it. A reader has the flows that were last active before its last
 * finished collection began or, with acks, those whose counts it has
 * acknowledged.
 */
enum {
	LER_A_READER_PAD = 1, /* pad */
	LER_A_READER_LIMIT = 2, /* u32 */
	LER_A_READER_ID = 3, /* u32 */
	/* It need not exist. */
	LER_A_READER_RULESET = 4, /* u32 */
	LER_A_READER_OWNER = 5, /* binary */
	/*
	 * Seconds without reader-set or reader-collect after which the row is
	 * deleted, or 0 for never.
	 */
	LER_A_READER_TIMEOUT = 6, /* u32 */
	LER_A_READER_DISABLED = 7, /* flag */
	LER_A_READER_ACKS = 8, /* flag */
	/* Kept for clients and never read. */
	LER_A_READER_USERDATA = 9, /* binary */
	/* When a collection last began, or 0. */
	LER_A_READER_LAST_TIME = 10, /* u64 */
	LER_A_READER_PREVIOUS_TIME = 11, /* u64 */
	/* Makes reader-collect finish a collection without beginning one. */
	LER_A_READER_DONE = 12, /* flag */
	LER_A_READER_ORIGIN = 13, /* string */

	__LER_A_READER_COUNT,
	__LER_A_READER_LAST = __LER_A_READER_COUNT - 1
};

/* The longest prefix that holds an address gives its subscriber ID. */
enum {
	LER_A_SUBSCRIBER_LIMIT = 1, /* u32 */
	LER_A_SUBSCRIBER_ADDRESS = 2, /* binary */
	LER_A_SUBSCRIBER_PREFIX_LEN = 3, /* u8 */
	LER_A_SUBSCRIBER_NAME = 4, /* binary */
	LER_A_SUBSCRIBER_ORIGIN = 5, /* string */

	__LER_A_SUBSCRIBER_COUNT,
	__LER_A_SUBSCRIBER_LAST = __LER_A_SUBSCRIBER_COUNT - 1
};

enum {
	LER_A_FLOW_PAD = 1, /* pad */
	LER_A_FLOW_LIMIT = 2, /* u32 */
	LER_A_FLOW_RULESET = 3, /* u32 */
	/* From 1. With first-time it names one flow for good. */
	LER_A_FLOW_INDEX = 4, /* u32 */
	/* Dump only flows active at or after this. */
	LER_A_FLOW_SINCE = 5, /* u64 */
	/*
	 * Dump only the flows of this reader's rule set that have counted more
	 * than it has acknowledged.
	 */
	LER_A_FLOW_READER = 6, /* u32 */
	LER_A_FLOW_FIRST_TIME = 7, /* u64 */
	LER_A_FLOW_LAST_TIME = 8, /* u64 */
	/* From source to destination. */
	LER_A_FLOW_TO_PACKETS = 9, /* u64 */
	LER_A_FLOW_TO_OCTETS = 10, /* u64 */
	LER_A_FLOW_FROM_PACKETS = 11, /* u64 */
	LER_A_FLOW_FROM_OCTETS = 12, /* u64 */
	/* The counts are not multiplied by it. */
	LER_A_FLOW_SAMPLE = 13, /* u32 */
	/* Of the first packet, whether the rules saved it or not. */
	LER_A_FLOW_PEER_TYPE = 14, /* u8 */
	LER_A_FLOW_IDLE = 15, /* flag */
	/* One for each attribute that the rules saved with some mask. */
	LER_A_FLOW_KEY = 16, /* nest */
	/* In a dump for a reader, what it last acknowledged of the flow. */
	LER_A_FLOW_ACKED = 17, /* nest */
	/* Dump only flows that have a key for this. */
	LER_A_FLOW_ATTRIBUTE = 18, /* u16 */
	/* With attribute, only flows in which its value is not all zeros. */
	LER_A_FLOW_NONZERO = 19, /* flag */

	__LER_A_FLOW_COUNT,
	__LER_A_FLOW_LAST = __LER_A_FLOW_COUNT - 1
};

enum {
	LER_A_FLOW_KEY_ATTRIBUTE = 1, /* u16 */
	/* As wide as the attribute. IPv4 addresses have 4 octets. */
	LER_A_FLOW_KEY_VALUE = 2, /* binary */
	LER_A_FLOW_KEY_MASK = 3, /* binary */

	__LER_A_FLOW_KEY_COUNT,
	__LER_A_FLOW_KEY_LAST = __LER_A_FLOW_KEY_COUNT - 1
};

/* A flow as some dump showed it. */
enum {
	LER_A_FLOW_ACK_PAD = 1, /* pad */
	LER_A_FLOW_ACK_INDEX = 2, /* u32 */
	LER_A_FLOW_ACK_FIRST_TIME = 3, /* u64 */
	LER_A_FLOW_ACK_LAST_TIME = 4, /* u64 */
	LER_A_FLOW_ACK_TO_PACKETS = 5, /* u64 */
	LER_A_FLOW_ACK_TO_OCTETS = 6, /* u64 */
	LER_A_FLOW_ACK_FROM_PACKETS = 7, /* u64 */
	LER_A_FLOW_ACK_FROM_OCTETS = 8, /* u64 */

	__LER_A_FLOW_ACK_COUNT,
	__LER_A_FLOW_ACK_LAST = __LER_A_FLOW_ACK_COUNT - 1
};

/* A maintenance entity group. */
enum {
	LER_A_MEG_LIMIT = 1, /* u32 */
	LER_A_MEG_ID = 2, /* u32 */
	/* Unique unless it is empty. */
	LER_A_MEG_NAME = 3, /* string */
	/* ip if left out. */
	LER_A_MEG_OPERATOR = 4, /* u8 */
	LER_A_MEG_CC = 5, /* string */
	LER_A_MEG_ICC = 6, /* string */
	LER_A_MEG_UMC = 7, /* string */
	/* lsp if left out. */
	LER_A_MEG_SERVICE = 8, /* u8 */
	/* node if left out. */
	LER_A_MEG_LOCATION = 9, /* u8 */
	/* co-routed if left out. */
	LER_A_MEG_FLOW = 10, /* u8 */
	LER_A_MEG_DISABLED = 11, /* flag */
	LER_A_MEG_STORAGE = 12, /* u8 */
	/* Milliseconds between continuity checks. 100 if left out. */
	LER_A_MEG_INTERVAL = 13, /* u16 */
	/* 3 if left out. */
	LER_A_MEG_MULTIPLIER = 14, /* u8 */
	/* Seconds. 300 if left out. */
	LER_A_MEG_WAIT_TO_RESTORE = 15, /* u16 */
	LER_A_MEG_GLOBAL_ID = 16, /* u32 */
	/* The same as ours if 0. */
	LER_A_MEG_PEER_GLOBAL_ID = 17, /* u32 */
	/* None while it is up. */
	LER_A_MEG_FAULTS = 18, /* u8 */
	/* In an event: the first ME that is at fault, or else the first. */
	LER_A_MEG_ME_NAME = 19, /* string */
	/* Its key. */
	LER_A_MEG_ME = 20, /* u32 */
	LER_A_MEG_MP = 21, /* u32 */
	LER_A_MEG_ORIGIN = 22, /* string */

	__LER_A_MEG_COUNT,
	__LER_A_MEG_LAST = __LER_A_MEG_COUNT - 1
};

/*
 * A maintenance point. The key is meg, id and mp. What follows role is
 * what the OAM daemon last gave in me-report.
 */
enum {
	LER_A_ME_PAD = 1, /* pad */
	LER_A_ME_LIMIT = 2, /* u32 */
	LER_A_ME_MEG = 3, /* u32 */
	LER_A_ME_ID = 4, /* u32 */
	LER_A_ME_MP = 5, /* u32 */
	/* Unique among the ids of a MEG. */
	LER_A_ME_NAME = 6, /* string */
	LER_A_ME_DEV = 7, /* string */
	LER_A_ME_SOURCE_MEP = 8, /* u32 */
	LER_A_ME_SINK_MEP = 9, /* u32 */
	/* mep if left out. */
	LER_A_ME_KIND = 10, /* u8 */
	/* down if left out. */
	LER_A_ME_DIRECTION = 11, /* u8 */
	/* A tunnel. */
	LER_A_ME_TARGET = 12, /* nest */
	/* Or else a pseudowire. */
	LER_A_ME_PW = 13, /* u32 */
	LER_A_ME_DISABLED = 14, /* flag */
	LER_A_ME_STORAGE = 15, /* u8 */
	/* That the peer's packets arrive with. Learned if left out. */
	LER_A_ME_IN_LABEL = 16, /* u32 */
	/* The same as ours if 0. */
	LER_A_ME_PEER_TUNNEL = 17, /* u16 */
	/* The same as ours if 0. */
	LER_A_ME_PEER_INSTANCE = 18, /* u16 */
	/* Of dev. */
	LER_A_ME_IFINDEX = 19, /* u32 */
	/* The ifindex of the path's first hop. */
	LER_A_ME_LINK = 20, /* u32 */
	/* That it adds to its MEG. */
	LER_A_ME_FAULTS = 21, /* u8 */
	LER_A_ME_ROLE = 22, /* u8 */
	LER_A_ME_STATE = 23, /* u8 */
	LER_A_ME_DIAG = 24, /* u8 */
	LER_A_ME_REMOTE_STATE = 25, /* u8 */
	LER_A_ME_REMOTE_DIAG = 26, /* u8 */
	LER_A_ME_HOLD = 27, /* u8 */
	/* Other packets that arrive with in-label are then dropped. */
	LER_A_ME_MISCONNECTED = 28, /* flag */
	LER_A_ME_LEARNED_LABEL = 29, /* u32 */
	/* Microseconds. */
	LER_A_ME_TX_INTERVAL = 30, /* u32 */
	/* Microseconds. */
	LER_A_ME_DETECT_TIME = 31, /* u32 */
	/* Time of the last change of state. */
	LER_A_ME_CHANGED = 32, /* u64 */
	/* For me-send: an associated channel header and what follows it. */
	LER_A_ME_DATA = 33, /* binary */
	LER_A_ME_ORIGIN = 34, /* string */

	__LER_A_ME_COUNT,
	__LER_A_ME_LAST = __LER_A_ME_COUNT - 1
};

/* A static Ethernet pseudowire with the control word. */
enum {
	LER_A_PW_PAD = 1, /* pad */
	LER_A_PW_LIMIT = 2, /* u32 */
	LER_A_PW_ID = 3, /* u32 */
	LER_A_PW_NAME = 4, /* string */
	LER_A_PW_DESCR = 5, /* binary */
	/* The attachment circuit. All that arrives there enters the wire. */
	LER_A_PW_DEV = 6, /* string */
	/* A tunnel. */
	LER_A_PW_TARGET = 7, /* nest */
	LER_A_PW_IN_LABEL = 8, /* u32 */
	LER_A_PW_OUT_LABEL = 9, /* u32 */
	LER_A_PW_ADMIN = 10, /* u8 */
	LER_A_PW_OPER = 11, /* u8 */
	LER_A_PW_CIRCUIT_DOWN = 12, /* flag */
	LER_A_PW_TUNNEL_DOWN = 13, /* flag */
	/* OAM has found a defect. */
	LER_A_PW_FAILED = 14, /* flag */
	LER_A_PW_IFINDEX = 15, /* u32 */
	/* The circuit's. */
	LER_A_PW_MTU = 16, /* u32 */
	/* Frames sent into the tunnel. */
	LER_A_PW_OUT_PACKETS = 17, /* u64 */
	LER_A_PW_OUT_OCTETS = 18, /* u64 */
	/* Frames handed to the circuit. */
	LER_A_PW_IN_PACKETS = 19, /* u64 */
	LER_A_PW_IN_OCTETS = 20, /* u64 */
	/* Frames dropped in either direction. */
	LER_A_PW_ERRORS = 21, /* u64 */
	LER_A_PW_CREATED = 22, /* u64 */
	/* Time of the last change of oper. */
	LER_A_PW_CHANGED = 23, /* u64 */
	LER_A_PW_ORIGIN = 24, /* string */

	__LER_A_PW_COUNT,
	__LER_A_PW_LAST = __LER_A_PW_COUNT - 1
};

enum {
	/* Listen for MPLS echo requests instead of for channel packets. */
	LER_A_CHANNEL_ECHO = 1, /* flag */
	LER_A_CHANNEL_LSP = 2, /* string */
	/* 255 if left out. */
	LER_A_CHANNEL_TTL = 3, /* u8 */
	LER_A_CHANNEL_IFINDEX = 4, /* u32 */
	/* Labels at the start of data. */
	LER_A_CHANNEL_DEPTH = 5, /* u8 */
	LER_A_CHANNEL_DATA = 6, /* binary */
	LER_A_CHANNEL_MALFORMED = 7, /* u32 */
	LER_A_CHANNEL_UNEXPECTED = 8, /* u32 */

	__LER_A_CHANNEL_COUNT,
	__LER_A_CHANNEL_LAST = __LER_A_CHANNEL_COUNT - 1
};

/*
 * A one-way tunnel to an endpoint, reached by the kernel's routes. A
 * packet gets labels, then the label of its route, then an Ethernet
 * header if there is a mac, and then the headers of the type.
 */
enum {
	LER_A_ENCAP_PAD = 1, /* pad */
	LER_A_ENCAP_LIMIT = 2, /* u32 */
	LER_A_ENCAP_NAME = 3, /* string */
	/*
	 * Unique. Routes name it, and lead to the interface ler0, which exists
	 * while some encap has an id.
	 */
	LER_A_ENCAP_ID = 4, /* u32 */
	LER_A_ENCAP_TYPE = 5, /* u8 */
	LER_A_ENCAP_ENDPOINT = 6, /* binary */
	/* Chosen by the route to the endpoint if left out. */
	LER_A_ENCAP_SOURCE = 7, /* binary */
	/*
	 * Whole stack entries in host order, top first. The S bits are
	 * ignored, and a TTL of 0 stands for 255.
	 */
	LER_A_ENCAP_LABELS = 8, /* binary */
	/* Of GRE, in network order. */
	LER_A_ENCAP_KEY = 9, /* binary */
	LER_A_ENCAP_VNI = 10, /* u32 */
	/* The inner destination. VXLAN and NVGRE need one. */
	LER_A_ENCAP_MAC = 11, /* binary */
	/* That of the outgoing interface if left out. */
	LER_A_ENCAP_SOURCE_MAC = 12, /* binary */
	/* Of L2TPv3. */
	LER_A_ENCAP_SESSION = 13, /* u32 */
	LER_A_ENCAP_COOKIE = 14, /* binary */
	/* The UDP destination. The type's own if left out. */
	LER_A_ENCAP_PORT = 15, /* u16 */
	/* The outer DS field. The packet's DSCP if left out. */
	LER_A_ENCAP_DS = 16, /* u16 */
	/* Outer, and 64 if left out. */
	LER_A_ENCAP_TTL = 17, /* u8 */
	LER_A_ENCAP_PAYLOAD = 18, /* u8 */
	LER_A_ENCAP_COLORS = 19, /* binary */
	/* No rule finds it by its endpoint. */
	LER_A_ENCAP_ROUTES_ONLY = 20, /* flag */
	LER_A_ENCAP_DROP_ON_DOWN = 21, /* flag */
	/* A daemon's, and so no part of the saved configuration. */
	LER_A_ENCAP_LEARNED = 22, /* flag */
	LER_A_ENCAP_OPER = 23, /* u8 */
	/* Down, as the way to the endpoint nests too deep or for ever. */
	LER_A_ENCAP_LOOPED = 24, /* flag */
	/* The first interface that it leaves by. */
	LER_A_ENCAP_DEV = 25, /* string */
	/* The largest IP packet that fits. */
	LER_A_ENCAP_MTU = 26, /* u32 */
	LER_A_ENCAP_PACKETS = 27, /* u64 */
	/* Labels and outer headers included. */
	LER_A_ENCAP_OCTETS = 28, /* u64 */
	LER_A_ENCAP_ERRORS = 29, /* u64 */
	LER_A_ENCAP_DISCARDS = 30, /* u64 */
	LER_A_ENCAP_ORIGIN = 31, /* string */

	__LER_A_ENCAP_COUNT,
	__LER_A_ENCAP_LAST = __LER_A_ENCAP_COUNT - 1
};

/*
 * Ranges of addresses that rules can name. They may overlap, and are
 * kept as they were given, but only once each. A large set takes a
 * prefix-set-add and then many prefix-add in one transaction.
 */
enum {
	LER_A_PREFIX_SET_LIMIT = 1, /* u32 */
	LER_A_PREFIX_SET_NAME = 2, /* string */
	/* Ranges, each as its first and its last address. */
	LER_A_PREFIX_SET_IPV4 = 3, /* binary */
	LER_A_PREFIX_SET_IPV6 = 4, /* binary */
	LER_A_PREFIX_SET_IPV4_COUNT = 5, /* u32 */
	LER_A_PREFIX_SET_IPV6_COUNT = 6, /* u32 */
	/* How many fields of rules name it. */
	LER_A_PREFIX_SET_USES = 7, /* u32 */
	LER_A_PREFIX_SET_ORIGIN = 8, /* string */

	__LER_A_PREFIX_SET_COUNT,
	__LER_A_PREFIX_SET_LAST = __LER_A_PREFIX_SET_COUNT - 1
};

/*
 * An interface whose frames may be steered in XDP. The row only allows
 * that: ler-fastpath attaches the program.
 */
enum {
	LER_A_FASTPATH_PAD = 1, /* pad */
	LER_A_FASTPATH_LIMIT = 2, /* u32 */
	LER_A_FASTPATH_NAME = 3, /* string */
	LER_A_FASTPATH_BYPASS_FIREWALL = 4, /* flag */
	LER_A_FASTPATH_ORIGIN = 5, /* string */
	/* Left out while the interface is absent. */
	LER_A_FASTPATH_IFINDEX = 6, /* u32 */
	LER_A_FASTPATH_MODE = 7, /* u8 */
	/* What makes every frame pass at the moment. */
	LER_A_FASTPATH_OBSTACLE = 8, /* u8 */
	LER_A_FASTPATH_SENT = 9, /* u64 */
	LER_A_FASTPATH_DROPPED = 10, /* u64 */
	/* Of those sent; the egress did not take them. */
	LER_A_FASTPATH_ERRORS = 11, /* u64 */
	LER_A_FASTPATH_PASSED_NOT_PLAIN = 12, /* u64 */
	LER_A_FASTPATH_PASSED_NO_RULE = 13, /* u64 */
	LER_A_FASTPATH_PASSED_LOCAL = 14, /* u64 */
	LER_A_FASTPATH_PASSED_ROUTED = 15, /* u64 */
	LER_A_FASTPATH_PASSED_TTL = 16, /* u64 */
	LER_A_FASTPATH_PASSED_TOO_BIG = 17, /* u64 */
	LER_A_FASTPATH_PASSED_NEIGHBOUR = 18, /* u64 */
	LER_A_FASTPATH_PASSED_EGRESS = 19, /* u64 */
	LER_A_FASTPATH_PASSED_CLAIMED = 20, /* u64 */
	LER_A_FASTPATH_PASSED_VLAN_OFFLOAD = 21, /* u64 */
	LER_A_FASTPATH_PASSED_NETFILTER = 22, /* u64 */
	LER_A_FASTPATH_PASSED_IPSEC = 23, /* u64 */
	LER_A_FASTPATH_PASSED_TC = 24, /* u64 */

	__LER_A_FASTPATH_COUNT,
	__LER_A_FASTPATH_LAST = __LER_A_FASTPATH_COUNT - 1
};

/*
 * A row without a key. While it is there, labelled packets are counted
 * in in-segments.
 */
enum {
	LER_A_TRANSIT_LIMIT = 1, /* u32 */
	LER_A_TRANSIT_ORIGIN = 2, /* string */
	/* Also meter those that leave again without passing through IP. */
	LER_A_TRANSIT_METER = 3, /* flag */

	__LER_A_TRANSIT_COUNT,
	__LER_A_TRANSIT_LAST = __LER_A_TRANSIT_COUNT - 1
};

/*
 * A label that has a route in AF_MPLS, whoever made that. The rows
 * come and go with the routes and are in no transaction. The key is
 * label.
 */
enum {
	LER_A_IN_SEGMENT_PAD = 1, /* pad */
	LER_A_IN_SEGMENT_LIMIT = 2, /* u32 */
	LER_A_IN_SEGMENT_LABEL = 3, /* u32 */
	/* Of the route, as in rtnetlink. */
	LER_A_IN_SEGMENT_PROTOCOL = 4, /* u8 */
	/* The route hands its packets to the loopback interface. */
	LER_A_IN_SEGMENT_LOCAL = 5, /* flag */
	/* When the counters began. */
	LER_A_IN_SEGMENT_CREATED = 6, /* u64 */
	LER_A_IN_SEGMENT_PACKETS = 7, /* u64 */
	/* Labels included. */
	LER_A_IN_SEGMENT_OCTETS = 8, /* u64 */
	/* Those of the packets whose TTL ran out or that were cut short. */
	LER_A_IN_SEGMENT_ERRORS = 9, /* u64 */
	/* Further packets on interfaces whose MPLS input is off. */
	LER_A_IN_SEGMENT_DISCARDS = 10, /* u64 */

	__LER_A_IN_SEGMENT_COUNT,
	__LER_A_IN_SEGMENT_LAST = __LER_A_IN_SEGMENT_COUNT - 1
};

enum {
	/* Read the generation, the sizes of the tables and free indexes. */
	LER_CMD_INFO_GET = 1,
	/* Read the named counters of the namespace. */
	LER_CMD_STATS_GET = 2,
	/* Queue this socket's changes from now on. Await the acknowledgement. */
	LER_CMD_TXN_BEGIN = 3,
	/* Run the queued changes, and end the transaction even on failure. */
	LER_CMD_TXN_COMMIT = 4,
	/* Forget the queued changes, as closing the socket does. */
	LER_CMD_TXN_ABORT = 5,
	/* A transaction took effect. */
	LER_CMD_CHANGE_NTF = 6,
	/* Add a rule. */
	LER_CMD_FTN_ADD = 7,
	/* Replace a rule, in all the lists that hold it. */
	LER_CMD_FTN_SET = 8,
	/* Delete a rule, and take it off all lists. */
	LER_CMD_FTN_DEL = 9,
	/* Read rules. */
	LER_CMD_FTN_GET = 10,
	/*
	 * Ask the classifier which rule a packet would meet. Nothing is
	 * counted.
	 */
	LER_CMD_FTN_MATCH = 11,
	/* Attach a rule to a list. */
	LER_CMD_MAP_ADD = 12,
	/* Move a rule within a list, or change the storage type of its place. */
	LER_CMD_MAP_SET = 13,
	/* Take a rule off a list. */
	LER_CMD_MAP_DEL = 14,
	/*
	 * Read places. A dump covers the list iif alone, or all if it is left
	 * out.
	 */
	LER_CMD_MAP_GET = 15,
	/* Read the lists that hold rules. */
	LER_CMD_LIST_GET = 16,
	/* Add a path, with the rows that its hops stand for. */
	LER_CMD_LSP_ADD = 17,
	/* Replace a path. */
	LER_CMD_LSP_SET = 18,
	/*
	 * Delete a path with its cross-connects and the rows that only they
	 * use.
	 */
	LER_CMD_LSP_DEL = 19,
	/* Read paths. */
	LER_CMD_LSP_GET = 20,
	/* A path went up or down, or onto its backup or off it. */
	LER_CMD_LSP_STATE_NTF = 21,
	/* Add an out-segment. */
	LER_CMD_OUT_SEGMENT_ADD = 22,
	/* Replace an out-segment. */
	LER_CMD_OUT_SEGMENT_SET = 23,
	/* Delete an out-segment. */
	LER_CMD_OUT_SEGMENT_DEL = 24,
	/* Read out-segments. */
	LER_CMD_OUT_SEGMENT_GET = 25,
	/* Add a label to a stack. */
	LER_CMD_LABEL_ADD = 26,
	/* Replace a label of a stack. */
	LER_CMD_LABEL_SET = 27,
	/* Delete a label of a stack. */
	LER_CMD_LABEL_DEL = 28,
	/* Read the labels of stacks. */
	LER_CMD_LABEL_GET = 29,
	/* Add a cross-connect. The first of its index makes a path. */
	LER_CMD_XC_ADD = 30,
	/* Replace a cross-connect. */
	LER_CMD_XC_SET = 31,
	/* Delete a cross-connect. The last of its index takes the path along. */
	LER_CMD_XC_DEL = 32,
	/* Read cross-connects. */
	LER_CMD_XC_GET = 33,
	/* A cross-connect without an in-segment went up or down. */
	LER_CMD_XC_STATE_NTF = 34,
	/* Add a tunnel. */
	LER_CMD_TUNNEL_ADD = 35,
	/* Replace a tunnel. */
	LER_CMD_TUNNEL_SET = 36,
	/* Delete a tunnel. */
	LER_CMD_TUNNEL_DEL = 37,
	/* Read tunnels. */
	LER_CMD_TUNNEL_GET = 38,
	/* A tunnel went up or down, or onto a backup or off it. */
	LER_CMD_TUNNEL_STATE_NTF = 39,
	/* Add a record. */
	LER_CMD_RECORD_ADD = 40,
	/* Replace a record. */
	LER_CMD_RECORD_SET = 41,
	/* Delete a record. */
	LER_CMD_RECORD_DEL = 42,
	/* Read records. */
	LER_CMD_RECORD_GET = 43,
	/* Replace the meter's settings. */
	LER_CMD_METER_SET = 44,
	/* Read the meter's settings and totals. */
	LER_CMD_METER_GET = 45,
	/* The flood mark or a high-water mark was reached. */
	LER_CMD_METER_STATE_NTF = 46,
	/* Add a rule set. */
	LER_CMD_RULESET_ADD = 47,
	/* Replace a rule set's row. */
	LER_CMD_RULESET_SET = 48,
	/* Delete a rule set that no task names. */
	LER_CMD_RULESET_DEL = 49,
	/* Read rule sets. */
	LER_CMD_RULESET_GET = 50,
	/* Replace one rule of a rule set. */
	LER_CMD_METER_RULE_SET = 51,
	/* Read rules. A dump runs on into the next rule set. */
	LER_CMD_METER_RULE_GET = 52,
	/* Add a task. */
	LER_CMD_TASK_ADD = 53,
	/* Replace a task. */
	LER_CMD_TASK_SET = 54,
	/* Delete a task. Its flows stay. */
	LER_CMD_TASK_DEL = 55,
	/* Read tasks. */
	LER_CMD_TASK_GET = 56,
	/* List an interface. */
	LER_CMD_METER_IF_ADD = 57,
	/* Change how an interface is metered. */
	LER_CMD_METER_IF_SET = 58,
	/* Take an interface off the list. */
	LER_CMD_METER_IF_DEL = 59,
	/* Read the listed interfaces. */
	LER_CMD_METER_IF_GET = 60,
	/* Register a reader. */
	LER_CMD_READER_ADD = 61,
	/* Replace a reader. */
	LER_CMD_READER_SET = 62,
	/* Delete a reader. */
	LER_CMD_READER_DEL = 63,
	/* Read readers. */
	LER_CMD_READER_GET = 64,
	/* Finish any collection and begin the next. This is no change. */
	LER_CMD_READER_COLLECT = 65,
	/* Give a prefix a name. */
	LER_CMD_SUBSCRIBER_ADD = 66,
	/* Rename a prefix. */
	LER_CMD_SUBSCRIBER_SET = 67,
	/* Delete a prefix. */
	LER_CMD_SUBSCRIBER_DEL = 68,
	/* Read prefixes. */
	LER_CMD_SUBSCRIBER_GET = 69,
	/*
	 * Read flows. A dump covers one rule set from index on, or all if
	 * ruleset is left out. It is never interrupted, and shows no flow
	 * twice.
	 */
	LER_CMD_FLOW_GET = 70,
	/*
	 * Note what a reader has of some flows, passing over any that are
	 * gone.
	 */
	LER_CMD_FLOW_ACK = 71,
	/* Add a maintenance entity group. */
	LER_CMD_MEG_ADD = 72,
	/* Replace a maintenance entity group. */
	LER_CMD_MEG_SET = 73,
	/* Delete a maintenance entity group. */
	LER_CMD_MEG_DEL = 74,
	/* Read maintenance entity groups. */
	LER_CMD_MEG_GET = 75,
	/* The faults of a MEG changed. */
	LER_CMD_MEG_STATE_NTF = 76,
	/* Add a maintenance point. */
	LER_CMD_ME_ADD = 77,
	/* Replace a maintenance point. */
	LER_CMD_ME_SET = 78,
	/* Delete a maintenance point. */
	LER_CMD_ME_DEL = 79,
	/* Read maintenance points. */
	LER_CMD_ME_GET = 80,
	/*
	 * Send a packet in the associated channel, along the path itself
	 * whatever its hold. This and me-report never wait for a transaction.
	 */
	LER_CMD_ME_SEND = 81,
	/* Give the state of a session. Only the channel's listener may. */
	LER_CMD_ME_REPORT = 82,
	/* Add a pseudowire. */
	LER_CMD_PW_ADD = 83,
	/* Replace a pseudowire. */
	LER_CMD_PW_SET = 84,
	/* Delete a pseudowire. */
	LER_CMD_PW_DEL = 85,
	/* Read pseudowires. */
	LER_CMD_PW_GET = 86,
	/* Have channel-ntf sent to this socket, and no other, until it closes. */
	LER_CMD_CHANNEL_LISTEN = 87,
	/* A packet for the listener. */
	LER_CMD_CHANNEL_NTF = 88,
	/* Add the packets that a listener has dropped to the counters. */
	LER_CMD_CHANNEL_COUNT = 89,
	/* Send an IP packet along a path itself, whatever its hold. */
	LER_CMD_LSP_SEND = 90,
	/* Add an encapsulation. */
	LER_CMD_ENCAP_ADD = 91,
	/* Replace an encapsulation. */
	LER_CMD_ENCAP_SET = 92,
	/* Delete an encapsulation. */
	LER_CMD_ENCAP_DEL = 93,
	/* Read encapsulations. Keys and cookies are not for everyone's eyes. */
	LER_CMD_ENCAP_GET = 94,
	/* Add a prefix set. */
	LER_CMD_PREFIX_SET_ADD = 95,
	/* Replace all that a set holds. */
	LER_CMD_PREFIX_SET_SET = 96,
	/* Delete a set. Fails with EBUSY while a rule names it. */
	LER_CMD_PREFIX_SET_DEL = 97,
	/* Read sets, without what they hold. */
	LER_CMD_PREFIX_SET_GET = 98,
	/* Put ranges into a set. Those that it has already are no error. */
	LER_CMD_PREFIX_ADD = 99,
	/*
	 * Take exactly these ranges out of a set. Those that it lacks are no
	 * error.
	 */
	LER_CMD_PREFIX_DEL = 100,
	/* Read the ranges of one set in order, many to a message. */
	LER_CMD_PREFIX_GET = 101,
	/* Allow the fast path on an interface. */
	LER_CMD_FASTPATH_ADD = 102,
	/* Replace its settings. The counters stay. */
	LER_CMD_FASTPATH_SET = 103,
	/* Leave an interface's frames to the kernel again. */
	LER_CMD_FASTPATH_DEL = 104,
	/* Read interfaces of the fast path. */
	LER_CMD_FASTPATH_GET = 105,
	/* Note where the counters of a rule stand, or with no id those of all. */
	LER_CMD_FTN_CLEAR = 106,
	/*
	 * Note where the counters of a path stand, or with no name those of
	 * all.
	 */
	LER_CMD_LSP_CLEAR = 107,
	/* Note where the named counters stand. */
	LER_CMD_STATS_CLEAR = 108,
	/*
	 * Ask what would become of a packet. Nothing is sent, and ler counts
	 * nothing.
	 */
	LER_CMD_TRACE = 109,
	/* Start counting labelled packets. */
	LER_CMD_TRANSIT_ADD = 110,
	/* Replace the row. The counters stay. */
	LER_CMD_TRANSIT_SET = 111,
	/* Stop counting and forget the counts, unless a socket watches them. */
	LER_CMD_TRANSIT_DEL = 112,
	/* Read the row. */
	LER_CMD_TRANSIT_GET = 113,
	/*
	 * Count labelled packets until this socket closes, with no transit
	 * row.
	 */
	LER_CMD_IN_SEGMENT_WATCH = 114,
	/* Read in-segments. Fails with ENODATA while nothing is counted. */
	LER_CMD_IN_SEGMENT_GET = 115,
	/* Read the paths that follow a route, in the order of their indexes. */
	LER_CMD_FOLLOWER_GET = 116,

	__LER_CMD_COUNT,
	__LER_CMD_LAST = __LER_CMD_COUNT - 1
};

#endif
