/* SPDX-License-Identifier: GPL-2.0 */
/* Shorthands for the files that describe row types. */
#ifndef LER_LIB_LAYOUT_H
#define LER_LIB_LAYOUT_H

#include "agent/lib/codec.h"

#define LAYOUT(type, table)                       \
	.size = sizeof(type), .members = (table), \
	.member_count = ARRAY_SIZE(table)
#define COMMANDS(name)                                              \
	.change_cmd = { LER_CMD_##name##_ADD, LER_CMD_##name##_SET, \
			LER_CMD_##name##_DEL },                     \
	.get_cmd = LER_CMD_##name##_GET, .limit_attr = LER_A_##name##_LIMIT

/* Defaults. */
#define PRESET(value) .enumerated = true, .preset = (value)
#define VOLATILE PRESET(LER_STORAGE_VOLATILE)
#define OTHER PRESET(LER_OWNER_OTHER)
#define UP PRESET(LER_ADMIN_UP)

#endif
