// SPDX-License-Identifier: GPL-2.0
#include "agent/lib/transit.h"

#include "agent/lib/layout.h"

#define MEMBER(...) LER_MEMBER(struct ler_transit_row, __VA_ARGS__)
static const struct ler_member transit_members[] = {
	[LER_A_TRANSIT_ORIGIN] = MEMBER(origin, STRING, STATE),
	[LER_A_TRANSIT_METER] = MEMBER(meter, FLAG, CONFIG, "meter"),
};
#undef MEMBER

const struct ler_row_type ler_transit_type = {
	LAYOUT(struct ler_transit_row, transit_members),
	COMMANDS(TRANSIT),
};

#define MEMBER(...) LER_MEMBER(struct ler_in_segment_row, __VA_ARGS__)
static const struct ler_member in_segment_members[] = {
	[LER_A_IN_SEGMENT_LABEL] = MEMBER(label, LABEL, KEY),
	[LER_A_IN_SEGMENT_PROTOCOL] = MEMBER(protocol, UINT, STATE),
	[LER_A_IN_SEGMENT_LOCAL] = MEMBER(local, FLAG, STATE),
	[LER_A_IN_SEGMENT_CREATED] = MEMBER(created, UINT, STATE),
	[LER_A_IN_SEGMENT_PACKETS] = MEMBER(packets, UINT, STATE),
	[LER_A_IN_SEGMENT_OCTETS] = MEMBER(octets, UINT, STATE),
	[LER_A_IN_SEGMENT_ERRORS] = MEMBER(errors, UINT, STATE),
	[LER_A_IN_SEGMENT_DISCARDS] = MEMBER(discards, UINT, STATE),
};

const struct ler_row_type ler_in_segment_type = {
	LAYOUT(struct ler_in_segment_row, in_segment_members),
	.get_cmd = LER_CMD_IN_SEGMENT_GET,
	.limit_attr = LER_A_IN_SEGMENT_LIMIT,
};
