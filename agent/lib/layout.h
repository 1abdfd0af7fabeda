/* SPDX-License-Identifier: GPL-2.0 */
/* Shorthands for the files that describe row types. */
#ifndef LER_LIB_LAYOUT_H
#define LER_LIB_LAYOUT_H

#include "agent/lib/codec.h"

#define LAYOUT(type, table)                       \
	.size = sizeof(type), .members = (table), \
	.member_count = ARRAY_SIZE(table)
#define COMMANDS(name)                                                       \
	.change_cmd = { LER_CMD_##name##_ADD, LER_CMD_##name##_SET,          \
			LER_CMD_##name##_DEL },                              \
	.get_cmd = LER_CMD_##name##_GET, .limit_attr = LER_A_##name##_LIMIT, \
	.origin_attr = LER_A_##name##_ORIGIN

#define PRESET(value) .enumerated = true, .preset = (value)

/* The names, defaults and values of members that many rows have. */
#define DESCR "descr", .max = LER_DESCR_LEN_MAX
#define VOLATILE \
	"storage", PRESET(LER_STORAGE_VOLATILE), .names = ler_storage_names
#define OTHER "owner", PRESET(LER_OWNER_OTHER), .names = ler_owner_names
#define UP "admin", PRESET(LER_ADMIN_UP), .names = ler_admin_names

#endif
