/* SPDX-License-Identifier: GPL-2.0 */
/* A small MIB with every kind of index, for testing the table engine. */
#ifndef LER_SNMP_TOY_H
#define LER_SNMP_TOY_H

#include "agent/snmp/engine.h"

#define TOY_ROOT "1.3.6.1.3.99"
#define TOY_ROWS_MAX 2048

/* TOY_ROOT.2.1.COLUMN, indexed by name, number, tag and path. */
enum toy_column {
	TOY_LOW = 5, /* required; at most TOY_HIGH */
	TOY_HIGH, /* may change while active */
	TOY_TEXT, /* absent while empty */
	TOY_FLAGS,
	TOY_STATUS,
	TOY_STORAGE,
};

struct toy_row {
	uint8_t name[3], name_len;
	uint32_t number;
	uint8_t tag[2];
	struct mib_oid path;

	int32_t low, high;
	char text[9];
	uint16_t flags;
	uint8_t status, storage;
};

/* TOY_ROOT.1.0 is a TestAndIncr, and TOY_ROOT.3.0 counts the rows. */
struct toy {
	struct toy_row rows[TOY_ROWS_MAX]; /* in no order */
	uint32_t count;
	int32_t lock;
	unsigned int fetches;
	bool fail_commit;
};

extern struct toy toy;
extern const struct mib_table toy_table;
extern const struct mib_module toy_module;

/* Registers the module afresh, with no rows. */
void toy_reset(void);

#endif
