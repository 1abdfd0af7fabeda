/* SPDX-License-Identifier: GPL-2.0 */
/* HPR-MIB (RFC 2238), as far as a monitor can fill it in. */
#ifndef LER_MIB_HPR_H
#define LER_MIB_HPR_H

#include "agent/monitor/hpr/monitor.h"
#include "agent/snmp/mib.h"

extern const struct mib_module hpr_mib;
/* What it serves. Set it before agent_run(). */
extern struct hpr_monitor *hpr_served;

/* The rest is for the module's own files. */
enum hpr_group {
	HPR_GLOBAL_GROUP = 1,
	HPR_ANR_GROUP,
	HPR_USER_GROUP,
	HPR_RTP_GROUP,
};

extern const struct mib_table hpr_anr_scalars, hpr_anr_table;
extern const struct mib_table hpr_rtp_scalars, hpr_rtp_table, hpr_status_table;
extern const struct mib_syntax hpr_cp_name;

#define HPR_ID_SYNTAX MIB_OCTETS("1..8")
#define HPR_ID(type, member) MIB_BYTES(type, member.octets, member.len)
#define HPR_COUNTER_STATE MIB_ENUM("notActive(1), active(2)")

/*
 * For a column that has an instance only once the wire has told its value. The
 * row begins with a uint64_t that has MIB_BIT() of each such column that has.
 */
bool hpr_get_known(const void *row, const struct mib_column *column,
		   struct mib_value *value);
#define HPR_ONCE_KNOWN(when) \
	.get = hpr_get_known, .variation = "It has an instance once " when "."

static inline uint64_t hpr_known_if(bool known, uint64_t columns)
{
	return known ? columns : 0;
}

/* The scalars of either switch of counters. */
struct hpr_switch_row {
	uint32_t state;
	uint64_t changed, stamp, setups, labels;
};

void hpr_counting_fetch(const struct hpr_counting *counting,
			struct mib_window *window);
int hpr_counting_write(struct hpr_counting *counting,
		       const struct mib_change *change);
/* The later of a row's own stamp and the switch's. */
uint64_t hpr_discontinuity(const struct hpr_counting *counting, uint64_t stamp);

#endif
