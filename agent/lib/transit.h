/* SPDX-License-Identifier: GPL-2.0 */
/* The counts of the labels that AF_MPLS switches, and the row that asks for them. */
#ifndef LER_LIB_TRANSIT_H
#define LER_LIB_TRANSIT_H

#include "agent/lib/rows.h"

/* Of routes in AF_MPLS. */
#define LER_PROTOCOL_XC 166 /* those that ler-snmpd keeps for cross-connects */
#define LER_PROTOCOL_LDP 193 /* those of FRR's ldpd */

struct ler_transit_row {
	bool meter;

	char origin[LER_ORIGIN_LEN_MAX + 1];
};

/* Read-only. Reading fails with -ENODATA while nothing is counted. */
struct ler_in_segment_row {
	uint32_t label;

	uint8_t protocol;
	bool local;
	uint64_t created, packets, octets, errors, discards;
};

extern const struct ler_row_type ler_transit_type, ler_in_segment_type;

#endif
