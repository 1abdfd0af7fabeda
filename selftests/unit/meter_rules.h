/* SPDX-License-Identifier: GPL-2.0 */
/* Rules written in C, for the tests and the benchmark of the meter's core. */
#ifndef LER_METER_RULES_H
#define LER_METER_RULES_H

#include "kmod/meter/program.h"

/* The mask and the value have four octets, as an IPv4 address has. */
#define OCTETS_OF(n)                                                      \
	{                                                                 \
		(u8)((n) >> 24), (u8)((n) >> 16), (u8)((n) >> 8), (u8)(n) \
	}
#define RULE(attribute, and, equals, opcode, next)                   \
	((struct ler_meter_rule){ .selector = LER_RTFM_##attribute,  \
				  .mask = OCTETS_OF((u32)(and)),     \
				  .mask_len = 4,                     \
				  .value = OCTETS_OF((u32)(equals)), \
				  .value_len = 4,                    \
				  .action = LER_OPCODE_##opcode,     \
				  .parameter = (next) })

#endif
