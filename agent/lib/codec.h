/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The one description of a row: for each member of its struct the netlink
 * attribute, the name, the kind of value and the default. The ler_row_*()
 * functions of rows.h, lerctl's grammar and the SNMP state file all walk it.
 */
#ifndef LER_LIB_CODEC_H
#define LER_LIB_CODEC_H

#include "agent/lib/values.h"

/* Those of one group differ only in how they are spelled. */
enum ler_member_kind {
	/* An integer as wide as the member. */
	LER_AS_UINT,
	LER_AS_LABEL,
	LER_AS_LSR_ID,

	/* char[] */
	LER_AS_STRING,
	LER_AS_NAME, /* of a path, a tunnel or the like */
	LER_AS_IFNAME,

	/* LER_OCTETS() */
	LER_AS_OCTETS,
	LER_AS_TEXT,
	LER_AS_IP,
	LER_AS_INDEX, /* Left out and the single octet 0 both mean none. */

	LER_AS_FLAG, /* bool */
	LER_AS_LABELS, /* struct ler_labels */
	LER_AS_TARGET, /* struct ler_target_ref */
};

#define LER_AS_ANY_UINT LER_AS_UINT... LER_AS_LSR_ID
#define LER_AS_ANY_STRING LER_AS_STRING... LER_AS_IFNAME
#define LER_AS_ANY_OCTETS LER_AS_OCTETS... LER_AS_INDEX

enum ler_member_role {
	LER_ROLE_KEY, /* Sent even if zero or empty, octets excepted. */
	LER_ROLE_CONFIG, /* Sent unless it has the default value. */
	LER_ROLE_STATE, /* Never sent. */
};

struct ler_member {
	uint16_t offset, size; /* A size of 0 marks an unused attribute. */
	uint8_t kind, role;
	/* If it is ever spelled. Released names never change. */
	const char *name;
	bool enumerated; /* 0 is no value, and stands for the default. */
	uint16_t preset; /* The default of an integer. */
	uint32_t min,
		max; /* Of a number or a length. No @max means what fits. */
	const struct ler_name *names; /* If the values are spelled as words. */
};

/* LER_MEMBER(struct ler_ftn_row, proto, UINT, CONFIG, "proto", .preset = 255) */
#define LER_MEMBER(type, member, as, in_role, ...)                        \
	{                                                                 \
		.offset = offsetof(type, member),                         \
		.size = sizeof(((type *)0)->member), .kind = LER_AS_##as, \
		.role = LER_ROLE_##in_role, __VA_ARGS__                   \
	}

struct ler_row_type {
	size_t size;
	size_t clear_size; /* If only the start of the struct needs clearing. */
	const struct ler_member *members; /* By attribute type. */
	unsigned int member_count;
	uint8_t change_cmd[3]; /* By enum ler_verb. */
	uint8_t get_cmd;
	uint16_t limit_attr, origin_attr;

	/* For what members cannot say. Each is optional. */
	void (*clear_rest)(void *row); /* What lies beyond @clear_size. */
	void (*put_key)(struct nlmsghdr *nlh, const void *row);
	void (*put_config)(struct nlmsghdr *nlh, const void *row);
	int (*parse)(struct ler_attrs attrs, void *row);
};

/* What every LER_OCTETS() starts with. */
struct ler_octets {
	uint16_t len;
	uint8_t octets[];
};

static inline void *ler_member_at(const struct ler_member *member,
				  const void *row)
{
	return (char *)row + member->offset;
}

/* How many octets it can hold. One whose struct is padded must give @max. */
static inline size_t ler_member_room(const struct ler_member *member)
{
	return member->max ?: member->size - sizeof(struct ler_octets);
}

/* For integers and flags. */
uint64_t ler_member_load(const struct ler_member *member, const void *row);
void ler_member_store(const struct ler_member *member, void *row,
		      uint64_t value);

bool ler_member_is_preset(const struct ler_member *member, const void *row);
void ler_member_reset(const struct ler_member *member, void *row);

/* mnl_attr_put() with zeroed padding, so that encodings can be compared. */
void ler_put_bytes(struct nlmsghdr *nlh, uint16_t type, const void *bytes,
		   size_t len);

/* ler_row_parse() with a message. */
int ler_row_parse_reply(const struct ler_row_type *type, struct ler_attrs attrs,
			void *row, struct ler_error *err);

void ler_target_put(struct nlmsghdr *nlh, uint16_t type,
		    const struct ler_target_ref *target);
int ler_target_parse(const struct nlattr *nest, struct ler_target_ref *target);

#endif
