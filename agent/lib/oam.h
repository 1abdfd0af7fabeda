/* SPDX-License-Identifier: GPL-2.0 */
/* The rows of MEGs, MEs and pseudowires, in the manner of rows.h. */
#ifndef LER_LIB_OAM_H
#define LER_LIB_OAM_H

#include "agent/lib/rows.h"

#define LER_MEG_WAIT_TO_RESTORE 300

struct ler_meg_row {
	uint32_t id;

	char name[LER_OAM_NAME_LEN_MAX + 1];
	char cc[3], icc[7], umc[8];
	uint8_t operator_type, service, location, flow;
	bool disabled;
	uint8_t storage, multiplier;
	uint16_t interval, wait_to_restore;
	uint32_t global_id, peer_global_id;

	uint8_t faults;
	char me_name[LER_OAM_NAME_LEN_MAX + 1];
	uint32_t me, mp;
	char origin[LER_ORIGIN_LEN_MAX + 1];
};

struct ler_me_key {
	uint32_t meg, id, mp;
};

struct ler_me_report {
	uint8_t state, diag, remote_state, remote_diag, hold;
	bool misconnected;
	uint32_t learned_label, tx_interval, detect_time;
};

struct ler_me_row {
	struct ler_me_key key;

	char name[LER_OAM_NAME_LEN_MAX + 1];
	char dev[LER_IFNAME_LEN_MAX + 1];
	uint32_t source_mep, sink_mep;
	uint8_t kind, direction;
	struct ler_target_ref target;
	uint32_t pw;
	bool disabled;
	uint8_t storage;
	uint32_t in_label;
	uint16_t peer_tunnel, peer_instance;

	uint32_t ifindex, link;
	uint8_t faults, role;
	struct ler_me_report report;
	uint64_t changed;
	char origin[LER_ORIGIN_LEN_MAX + 1];
};

struct ler_pw_row {
	uint32_t id;

	char name[LER_NAME_LEN_MAX + 1];
	struct ler_descr descr;
	char dev[LER_IFNAME_LEN_MAX + 1];
	struct ler_target_ref target;
	uint32_t in_label, out_label;
	uint8_t admin;

	uint8_t oper;
	bool circuit_down, tunnel_down, failed;
	uint32_t ifindex, mtu;
	uint64_t out_packets, out_octets, in_packets, in_octets, errors;
	uint64_t created, changed;
	char origin[LER_ORIGIN_LEN_MAX + 1];
};

extern const struct ler_row_type ler_meg_type, ler_me_type, ler_pw_type;

#endif
