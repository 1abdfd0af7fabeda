/* SPDX-License-Identifier: GPL-2.0 */
/* The attributes and actions of RTFM: names, sizes and how values are shown. */
#ifndef LER_RTFM_ATTR_H
#define LER_RTFM_ATTR_H

#include "agent/proto/rtfm/meter.h"

/* Attributes of flows that no rule selects. The rest are enum ler_rtfm. */
enum rtfm_flow_attr {
	RTFM_FLOW_INDEX = 1,
	RTFM_FLOW_STATUS = 2,
	RTFM_FLOW_TIME_MARK = 3,
	RTFM_SOURCE_ADJACENT_MASK = 7,
	RTFM_SOURCE_PEER_MASK = 10,
	RTFM_SOURCE_TRANS_MASK = 13,
	RTFM_DEST_ADJACENT_MASK = 17,
	RTFM_DEST_PEER_MASK = 20,
	RTFM_DEST_TRANS_MASK = 23,
	RTFM_PDU_SCALE = 24,
	RTFM_OCTET_SCALE = 25,
	RTFM_RULE_SET = 26,
	RTFM_TO_OCTETS = 27,
	RTFM_TO_PDUS = 28,
	RTFM_FROM_OCTETS = 29,
	RTFM_FROM_PDUS = 30,
	RTFM_FIRST_TIME = 31,
	RTFM_LAST_ACTIVE_TIME = 32,
};

/* Values of flowStatus. */
#define RTFM_INACTIVE 1
#define RTFM_CURRENT 2

enum rtfm_syntax {
	RTFM_NUMBER,
	RTFM_PEER_TYPE, /* This and the next four are numbers with names. */
	RTFM_ADJACENT_TYPE,
	RTFM_PROTOCOL,
	RTFM_PORT,
	RTFM_DSCP,
	RTFM_PEER_ADDRESS, /* This and the next two are strings. */
	RTFM_OCTETS,
	RTFM_TEXT,
	RTFM_UNTYPED, /* Null, and the variables that stand for another. */
};

#define RTFM_IN_RULE 0x1 /* A rule can select it. */
#define RTFM_IN_FLOW 0x2 /* A flow can have it. */
#define RTFM_COMPUTED 0x4 /* A class or a kind. */
#define RTFM_IS_MASK 0x8 /* Of the attribute that is numbered one lower. */

struct rtfm_attr {
	const char *name; /* As RFC 2720 spells it. */
	uint16_t number;
	uint8_t syntax;
	uint8_t bits; /* That a value can have, at most. */
	uint8_t flags;
};

/* In order of number. Ends with a NULL name. */
extern const struct rtfm_attr rtfm_attrs[];

/* These return NULL for what is unknown. Names match in any case. */
const struct rtfm_attr *rtfm_attr(unsigned int number);
const struct rtfm_attr *rtfm_attr_find(const char *name, size_t len);
const char *rtfm_opcode_name(unsigned int opcode);

/* 0 if there is none of that name. */
unsigned int rtfm_opcode_find(const char *name, size_t len);

/* Looks up a name such as "tcp" or "www" among the values of @attr. */
bool rtfm_constant_find(const struct rtfm_attr *attr, const char *name,
			size_t len, uint32_t *value);

/* In octets. */
unsigned int rtfm_attr_width(const struct rtfm_attr *attr);

static inline bool rtfm_attr_is_number(const struct rtfm_attr *attr)
{
	return attr->syntax < RTFM_PEER_ADDRESS;
}

static inline bool rtfm_is_variable(unsigned int number)
{
	return number >= LER_RTFM_V1 && number <= LER_RTFM_V5;
}

/* Whether the parameter is the next rule. Odd ones then skip its test. */
static inline bool rtfm_opcode_jumps(unsigned int opcode)
{
	return opcode >= LER_OPCODE_GOSUB;
}

static inline bool rtfm_opcode_assigns(unsigned int opcode)
{
	return opcode == LER_OPCODE_ASSIGN || opcode == LER_OPCODE_ASSIGN_ACT;
}

/* Big-endian. Of more than 8 octets, the last 8. */
uint64_t rtfm_number(const uint8_t *octets, size_t len);
bool rtfm_is_zero(const uint8_t *octets, size_t len);

/* The number of leading ones, or -1 if another follows a zero. */
int rtfm_prefix_len(const uint8_t *mask, size_t len);

/* The length of a subscriber ID without the zeros that pad it. */
size_t rtfm_text_len(const uint8_t *octets, size_t len);

#define RTFM_VALUE_SIZE 96

/*
 * Writes a value as rule files and flow data files have it: 80, 192.0.2.1,
 * 2001:db8::1, 02-00-5E-00-53-01, "acme". Returns @buf.
 */
char *rtfm_value_text(char buf[RTFM_VALUE_SIZE], const struct rtfm_attr *attr,
		      const uint8_t *octets, size_t len);

#endif
