/* SPDX-License-Identifier: GPL-2.0 */
/*
 * RFC 2722's matching engine, taken word for word. It shares only the form of a
 * rule and the limits with the module's, and is meant to be plainly right.
 */
#ifndef LER_METER_NAIVE_H
#define LER_METER_NAIVE_H

#include "kmod/meter/program.h"

#define NAIVE_ATTRIBUTES (LER_RTFM_LABEL_STACK + 1)

struct naive_octets {
	u8 at[LER_OPERAND_LEN_MAX];
};

/* By attribute number. Each value has naive_width() octets, and then zeros. */
struct naive_packet {
	struct naive_octets value[NAIVE_ATTRIBUTES];
};

struct naive_key {
	struct naive_packet values;
	struct naive_packet masks;
};

/* -1 for a number that no rule can select. */
int naive_width(u32 attribute);
bool naive_is_string(u32 attribute);
bool naive_is_variable(u32 attribute);
/* Both ends' peer types are one attribute, and so are their transport types. */
u32 naive_alias(u32 attribute);
/* The destination's attribute for the source's, and else the same one. */
u32 naive_dest_of(u32 attribute);
void naive_exchange_ends(struct naive_packet *packet);

bool naive_is_valid(const struct ler_meter_rule *rules, u32 size);
enum ler_verdict naive_match(const struct ler_meter_rule *rules, u32 size,
			     const struct naive_packet *packet,
			     struct naive_key *key);

#endif
