// SPDX-License-Identifier: GPL-2.0
#include "agent/lib/oam.h"

#include <linux/mpls.h>

#include "agent/lib/layout.h"

_Static_assert(sizeof(struct ler_pw_row) <= sizeof(union ler_any_row),
	       "rows must fit");

#define UNRESERVED .min = MPLS_LABEL_FIRST_UNRESERVED, .max = LER_LABEL_MAX

static const struct ler_name services[] = {
	{ "tunnel", LER_MEG_SERVICE_TUNNEL },
	{ "lsp", LER_MEG_SERVICE_LSP },
	{ "pw", LER_MEG_SERVICE_PW },
	{ "section", LER_MEG_SERVICE_SECTION },
	{ 0 },
};

static const struct ler_name flows[] = {
	{ "co-routed", LER_MEG_FLOW_CO_ROUTED },
	{ "associated", LER_MEG_FLOW_ASSOCIATED },
	{ "unidirectional", LER_MEG_FLOW_UNIDIRECTIONAL },
	{ "multipoint", LER_MEG_FLOW_MULTIPOINT },
	{ 0 },
};

static const struct ler_name locations[] = {
	{ "node", LER_MEG_LOCATION_NODE },
	{ "interface", LER_MEG_LOCATION_INTERFACE },
	{ 0 },
};

static const struct ler_name operators[] = {
	{ "ip", LER_MEG_OPERATOR_IP },
	{ "icc", LER_MEG_OPERATOR_ICC },
	{ 0 },
};

#define MEMBER(...) LER_MEMBER(struct ler_meg_row, __VA_ARGS__)
static const struct ler_member meg_members[] = {
	[LER_A_MEG_ID] = MEMBER(id, UINT, KEY, "id"),
	[LER_A_MEG_NAME] = MEMBER(name, STRING, CONFIG, "name"),
	[LER_A_MEG_OPERATOR] = MEMBER(operator_type, UINT, CONFIG, "operator",
				      PRESET(LER_MEG_OPERATOR_IP),
				      .names = operators),
	[LER_A_MEG_CC] = MEMBER(cc, STRING, CONFIG, "cc"),
	[LER_A_MEG_ICC] = MEMBER(icc, STRING, CONFIG, "icc"),
	[LER_A_MEG_UMC] = MEMBER(umc, STRING, CONFIG, "umc"),
	[LER_A_MEG_SERVICE] = MEMBER(service, UINT, CONFIG, "service",
				     PRESET(LER_MEG_SERVICE_LSP),
				     .names = services),
	[LER_A_MEG_LOCATION] = MEMBER(location, UINT, CONFIG, "location",
				      PRESET(LER_MEG_LOCATION_NODE),
				      .names = locations),
	[LER_A_MEG_FLOW] = MEMBER(flow, UINT, CONFIG, "flow",
				  PRESET(LER_MEG_FLOW_CO_ROUTED),
				  .names = flows),
	[LER_A_MEG_DISABLED] = MEMBER(disabled, FLAG, CONFIG, "disabled"),
	[LER_A_MEG_STORAGE] = MEMBER(storage, UINT, CONFIG, VOLATILE),
	[LER_A_MEG_INTERVAL] = MEMBER(interval, UINT, CONFIG, "interval",
				      PRESET(100), .min = 3, .max = 30000),
	[LER_A_MEG_MULTIPLIER] = MEMBER(multiplier, UINT, CONFIG, "multiplier",
					PRESET(3), .min = 1),
	[LER_A_MEG_WAIT_TO_RESTORE] = MEMBER(wait_to_restore, UINT, CONFIG,
					     "wait-to-restore",
					     .preset = LER_MEG_WAIT_TO_RESTORE),
	[LER_A_MEG_GLOBAL_ID] = MEMBER(global_id, UINT, CONFIG, "global-id"),
	[LER_A_MEG_PEER_GLOBAL_ID] =
		MEMBER(peer_global_id, UINT, CONFIG, "peer-global-id"),
	[LER_A_MEG_FAULTS] = MEMBER(faults, UINT, STATE),
	[LER_A_MEG_ME_NAME] = MEMBER(me_name, STRING, STATE),
	[LER_A_MEG_ME] = MEMBER(me, UINT, STATE),
	[LER_A_MEG_MP] = MEMBER(mp, UINT, STATE),
	[LER_A_MEG_ORIGIN] = MEMBER(origin, STRING, STATE),
};
#undef MEMBER

const struct ler_row_type ler_meg_type = {
	LAYOUT(struct ler_meg_row, meg_members),
	COMMANDS(MEG),
};

static const struct ler_name kinds[] = {
	{ "mep", LER_ME_KIND_MEP },
	{ "mip", LER_ME_KIND_MIP },
	{ 0 },
};

static const struct ler_name directions[] = {
	{ "down", LER_ME_DIRECTION_DOWN },
	{ "up", LER_ME_DIRECTION_UP },
	{ "none", LER_ME_DIRECTION_NONE },
	{ 0 },
};

#define MEMBER(...) LER_MEMBER(struct ler_me_row, __VA_ARGS__)
static const struct ler_member me_members[] = {
	[LER_A_ME_MEG] = MEMBER(key.meg, UINT, KEY, "meg"),
	[LER_A_ME_ID] = MEMBER(key.id, UINT, KEY, "id"),
	[LER_A_ME_MP] = MEMBER(key.mp, UINT, KEY, "mp"),
	[LER_A_ME_NAME] = MEMBER(name, STRING, CONFIG, "name"),
	[LER_A_ME_DEV] = MEMBER(dev, IFNAME, CONFIG, "dev"),
	[LER_A_ME_SOURCE_MEP] = MEMBER(source_mep, UINT, CONFIG, "source-mep"),
	[LER_A_ME_SINK_MEP] = MEMBER(sink_mep, UINT, CONFIG, "sink-mep"),
	[LER_A_ME_KIND] = MEMBER(kind, UINT, CONFIG, "kind",
				 PRESET(LER_ME_KIND_MEP), .names = kinds),
	[LER_A_ME_DIRECTION] = MEMBER(direction, UINT, CONFIG, "direction",
				      PRESET(LER_ME_DIRECTION_DOWN),
				      .names = directions),
	[LER_A_ME_TARGET] = MEMBER(target, TARGET, CONFIG, "target"),
	[LER_A_ME_PW] = MEMBER(pw, UINT, CONFIG, "pw", .min = 1),
	[LER_A_ME_DISABLED] = MEMBER(disabled, FLAG, CONFIG, "disabled"),
	[LER_A_ME_STORAGE] = MEMBER(storage, UINT, CONFIG, VOLATILE),
	[LER_A_ME_IN_LABEL] =
		MEMBER(in_label, UINT, CONFIG, "in-label", UNRESERVED),
	[LER_A_ME_PEER_TUNNEL] =
		MEMBER(peer_tunnel, UINT, CONFIG, "peer-tunnel"),
	[LER_A_ME_PEER_INSTANCE] =
		MEMBER(peer_instance, UINT, CONFIG, "peer-instance"),
	[LER_A_ME_IFINDEX] = MEMBER(ifindex, UINT, STATE),
	[LER_A_ME_LINK] = MEMBER(link, UINT, STATE),
	[LER_A_ME_FAULTS] = MEMBER(faults, UINT, STATE),
	[LER_A_ME_ROLE] = MEMBER(role, UINT, STATE),
	[LER_A_ME_STATE] = MEMBER(report.state, UINT, STATE),
	[LER_A_ME_DIAG] = MEMBER(report.diag, UINT, STATE),
	[LER_A_ME_REMOTE_STATE] = MEMBER(report.remote_state, UINT, STATE),
	[LER_A_ME_REMOTE_DIAG] = MEMBER(report.remote_diag, UINT, STATE),
	[LER_A_ME_HOLD] = MEMBER(report.hold, UINT, STATE),
	[LER_A_ME_MISCONNECTED] = MEMBER(report.misconnected, FLAG, STATE),
	[LER_A_ME_LEARNED_LABEL] = MEMBER(report.learned_label, UINT, STATE),
	[LER_A_ME_TX_INTERVAL] = MEMBER(report.tx_interval, UINT, STATE),
	[LER_A_ME_DETECT_TIME] = MEMBER(report.detect_time, UINT, STATE),
	[LER_A_ME_CHANGED] = MEMBER(changed, UINT, STATE),
	[LER_A_ME_ORIGIN] = MEMBER(origin, STRING, STATE),
};
#undef MEMBER

const struct ler_row_type ler_me_type = {
	LAYOUT(struct ler_me_row, me_members),
	COMMANDS(ME),
};

#define MEMBER(...) LER_MEMBER(struct ler_pw_row, __VA_ARGS__)
static const struct ler_member pw_members[] = {
	[LER_A_PW_ID] = MEMBER(id, UINT, KEY, "id"),
	[LER_A_PW_NAME] = MEMBER(name, NAME, CONFIG, "name"),
	[LER_A_PW_DESCR] = MEMBER(descr, TEXT, CONFIG, DESCR),
	[LER_A_PW_DEV] = MEMBER(dev, IFNAME, CONFIG, "dev"),
	[LER_A_PW_TARGET] = MEMBER(target, TARGET, CONFIG, "target"),
	[LER_A_PW_IN_LABEL] =
		MEMBER(in_label, UINT, CONFIG, "in-label", UNRESERVED),
	[LER_A_PW_OUT_LABEL] =
		MEMBER(out_label, UINT, CONFIG, "out-label", UNRESERVED),
	[LER_A_PW_ADMIN] = MEMBER(admin, UINT, CONFIG, UP),
	[LER_A_PW_OPER] = MEMBER(oper, UINT, STATE),
	[LER_A_PW_CIRCUIT_DOWN] = MEMBER(circuit_down, FLAG, STATE),
	[LER_A_PW_TUNNEL_DOWN] = MEMBER(tunnel_down, FLAG, STATE),
	[LER_A_PW_FAILED] = MEMBER(failed, FLAG, STATE),
	[LER_A_PW_IFINDEX] = MEMBER(ifindex, UINT, STATE),
	[LER_A_PW_MTU] = MEMBER(mtu, UINT, STATE),
	[LER_A_PW_OUT_PACKETS] = MEMBER(out_packets, UINT, STATE),
	[LER_A_PW_OUT_OCTETS] = MEMBER(out_octets, UINT, STATE),
	[LER_A_PW_IN_PACKETS] = MEMBER(in_packets, UINT, STATE),
	[LER_A_PW_IN_OCTETS] = MEMBER(in_octets, UINT, STATE),
	[LER_A_PW_ERRORS] = MEMBER(errors, UINT, STATE),
	[LER_A_PW_CREATED] = MEMBER(created, UINT, STATE),
	[LER_A_PW_CHANGED] = MEMBER(changed, UINT, STATE),
	[LER_A_PW_ORIGIN] = MEMBER(origin, STRING, STATE),
};
#undef MEMBER

const struct ler_row_type ler_pw_type = {
	LAYOUT(struct ler_pw_row, pw_members),
	COMMANDS(PW),
};
