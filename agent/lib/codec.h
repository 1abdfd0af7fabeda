/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Describes a struct in terms of netlink attributes, so that the ler_row_*()
 * functions of rows.h can encode, decode, fetch and dump it.
 */
#ifndef LER_LIB_CODEC_H
#define LER_LIB_CODEC_H

#include "agent/lib/rows.h"

enum ler_member_kind {
	LER_AS_UINT, /* As wide as the member. */
	LER_AS_FLAG, /* bool */
	LER_AS_STRING, /* char[] */
	LER_AS_OCTETS, /* LER_OCTETS() */
	LER_AS_INDEX, /* struct ler_index, where left out and none are one. */
	LER_AS_LABELS, /* struct ler_labels */
	LER_AS_TARGET, /* struct ler_target_ref */
};

enum ler_member_role {
	LER_ROLE_KEY, /* Sent even if zero or empty, octets excepted. */
	LER_ROLE_CONFIG, /* Sent unless it has the default value. */
	LER_ROLE_STATE, /* Never sent. */
};

struct ler_member {
	uint16_t offset, size; /* A size of 0 marks an unused attribute. */
	uint8_t kind, role;
	bool enumerated; /* 0 is no value, and stands for the default. */
	uint16_t preset; /* The default of an integer. */
};

/* LER_MEMBER(struct ler_ftn_row, proto, UINT, CONFIG, .preset = 255) */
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
	uint16_t limit_attr;

	/* For what members cannot say. Each is optional. */
	void (*put_key)(struct nlmsghdr *nlh, const void *row);
	void (*put_config)(struct nlmsghdr *nlh, const void *row);
	int (*parse)(struct ler_attrs attrs, void *row);
};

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
