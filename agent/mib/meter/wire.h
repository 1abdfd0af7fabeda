/* SPDX-License-Identifier: GPL-2.0 */
/* The formats inside the Meter MIB's strings, for meter and manager alike. */
#ifndef LER_MIB_METER_WIRE_H
#define LER_MIB_METER_WIRE_H

#include "agent/proto/rtfm/attr.h"

#define PACKAGE_VALUES_MAX 64
#define PACKAGE_LEN_MAX (4 + PACKAGE_VALUES_MAX * (2 + LER_OPERAND_LEN_MAX))

enum ber_tag {
	BER_INTEGER = 0x02,
	BER_OCTETS = 0x04,
	BER_NULL = 0x05,
	BER_SEQUENCE = 0x30,
	BER_IP_ADDRESS = 0x40,
	BER_COUNTER32 = 0x41,
	BER_GAUGE = 0x42,
	BER_TICKS = 0x43,
	BER_COUNTER64 = 0x46,
};

/* One attribute of a flow. Only BER_OCTETS has a string. */
struct package_value {
	uint8_t tag;
	uint64_t number;
	struct ler_operand string;
};

/* Writes a data package of at most PACKAGE_VALUES_MAX. Returns its length. */
size_t package_encode(uint8_t package[PACKAGE_LEN_MAX],
		      const struct package_value *values, size_t count);

/* Fails with -EPROTO unless the package holds just @count values. */
int package_decode(const uint8_t *package, size_t len,
		   struct package_value *values, size_t count,
		   struct ler_error *err);

/* A RuleAddress has at least two octets. This pads a shorter mask or value. */
struct ler_operand rule_address(const struct ler_operand *operand, bool string);

/* Whether the operands of @rule line up at their first octet, if that is known. */
bool rule_has_strings(const struct ler_meter_rule_row *rule);

#endif
