// SPDX-License-Identifier: GPL-2.0
#include "agent/lib/oam.h"

#include "agent/lib/layout.h"

_Static_assert(sizeof(struct ler_pw_row) <= sizeof(union ler_any_row),
	       "rows must fit");

#define MEMBER(...) LER_MEMBER(struct ler_meg_row, __VA_ARGS__)
static const struct ler_member meg_members[] = {
	[LER_A_MEG_ID] = MEMBER(id, UINT, KEY),
	[LER_A_MEG_NAME] = MEMBER(name, STRING, CONFIG),
	[LER_A_MEG_OPERATOR] = MEMBER(operator_type, UINT, CONFIG,
				      PRESET(LER_MEG_OPERATOR_IP)),
	[LER_A_MEG_CC] = MEMBER(cc, STRING, CONFIG),
	[LER_A_MEG_ICC] = MEMBER(icc, STRING, CONFIG),
	[LER_A_MEG_UMC] = MEMBER(umc, STRING, CONFIG),
	[LER_A_MEG_SERVICE] =
		MEMBER(service, UINT, CONFIG, PRESET(LER_MEG_SERVICE_LSP)),
	[LER_A_MEG_LOCATION] =
		MEMBER(location, UINT, CONFIG, PRESET(LER_MEG_LOCATION_NODE)),
	[LER_A_MEG_FLOW] =
		MEMBER(flow, UINT, CONFIG, PRESET(LER_MEG_FLOW_CO_ROUTED)),
	[LER_A_MEG_DISABLED] = MEMBER(disabled, FLAG, CONFIG),
	[LER_A_MEG_STORAGE] = MEMBER(storage, UINT, CONFIG, VOLATILE),
	[LER_A_MEG_INTERVAL] = MEMBER(interval, UINT, CONFIG, PRESET(100)),
	[LER_A_MEG_MULTIPLIER] = MEMBER(multiplier, UINT, CONFIG, PRESET(3)),
	[LER_A_MEG_WAIT_TO_RESTORE] = MEMBER(wait_to_restore, UINT, CONFIG,
					     .preset = LER_MEG_WAIT_TO_RESTORE),
	[LER_A_MEG_GLOBAL_ID] = MEMBER(global_id, UINT, CONFIG),
	[LER_A_MEG_PEER_GLOBAL_ID] = MEMBER(peer_global_id, UINT, CONFIG),
	[LER_A_MEG_FAULTS] = MEMBER(faults, UINT, STATE),
	[LER_A_MEG_ME_NAME] = MEMBER(me_name, STRING, STATE),
	[LER_A_MEG_ME] = MEMBER(me, UINT, STATE),
	[LER_A_MEG_MP] = MEMBER(mp, UINT, STATE),
};
#undef MEMBER

const struct ler_row_type ler_meg_type = {
	LAYOUT(struct ler_meg_row, meg_members),
	COMMANDS(MEG),
};

#define MEMBER(...) LER_MEMBER(struct ler_me_row, __VA_ARGS__)
static const struct ler_member me_members[] = {
	[LER_A_ME_MEG] = MEMBER(key.meg, UINT, KEY),
	[LER_A_ME_ID] = MEMBER(key.id, UINT, KEY),
	[LER_A_ME_MP] = MEMBER(key.mp, UINT, KEY),
	[LER_A_ME_NAME] = MEMBER(name, STRING, CONFIG),
	[LER_A_ME_DEV] = MEMBER(dev, STRING, CONFIG),
	[LER_A_ME_SOURCE_MEP] = MEMBER(source_mep, UINT, CONFIG),
	[LER_A_ME_SINK_MEP] = MEMBER(sink_mep, UINT, CONFIG),
	[LER_A_ME_KIND] = MEMBER(kind, UINT, CONFIG, PRESET(LER_ME_KIND_MEP)),
	[LER_A_ME_DIRECTION] =
		MEMBER(direction, UINT, CONFIG, PRESET(LER_ME_DIRECTION_DOWN)),
	[LER_A_ME_TARGET] = MEMBER(target, TARGET, CONFIG),
	[LER_A_ME_PW] = MEMBER(pw, UINT, CONFIG),
	[LER_A_ME_DISABLED] = MEMBER(disabled, FLAG, CONFIG),
	[LER_A_ME_STORAGE] = MEMBER(storage, UINT, CONFIG, VOLATILE),
	[LER_A_ME_IN_LABEL] = MEMBER(in_label, UINT, CONFIG),
	[LER_A_ME_PEER_TUNNEL] = MEMBER(peer_tunnel, UINT, CONFIG),
	[LER_A_ME_PEER_INSTANCE] = MEMBER(peer_instance, UINT, CONFIG),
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
};
#undef MEMBER

const struct ler_row_type ler_me_type = {
	LAYOUT(struct ler_me_row, me_members),
	COMMANDS(ME),
};

#define MEMBER(...) LER_MEMBER(struct ler_pw_row, __VA_ARGS__)
static const struct ler_member pw_members[] = {
	[LER_A_PW_ID] = MEMBER(id, UINT, KEY),
	[LER_A_PW_NAME] = MEMBER(name, STRING, CONFIG),
	[LER_A_PW_DESCR] = MEMBER(descr, OCTETS, CONFIG),
	[LER_A_PW_DEV] = MEMBER(dev, STRING, CONFIG),
	[LER_A_PW_TARGET] = MEMBER(target, TARGET, CONFIG),
	[LER_A_PW_IN_LABEL] = MEMBER(in_label, UINT, CONFIG),
	[LER_A_PW_OUT_LABEL] = MEMBER(out_label, UINT, CONFIG),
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
};
#undef MEMBER

const struct ler_row_type ler_pw_type = {
	LAYOUT(struct ler_pw_row, pw_members),
	COMMANDS(PW),
};
