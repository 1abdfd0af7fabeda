/* SPDX-License-Identifier: GPL-2.0 */
/* What has been written of each flow, so that only the rest is written next. */
#ifndef LER_READER_LEDGER_H
#define LER_READER_LEDGER_H

#include <stdio.h>

#include "agent/lib/dict.h"
#include "agent/lib/error.h"

#define LEDGER_COUNTERS 4

struct ledger_flow {
	uint64_t index, ruleset, first_time;
	uint64_t key; /* a hash of the attributes that tell flows apart */
	uint64_t counts[LEDGER_COUNTERS];
	uint64_t seen; /* the time of day when it was read */
};

/* Relates the meter's times to the time of day. All count centiseconds. */
struct ledger_clock {
	uint64_t day; /* 0 if it is not known, or else no later than @uptime */
	uint32_t uptime;
	bool lapsed; /* the meter had forgotten this reader */
};

/* Where the output ends once it holds all that a ledger says. */
struct ledger_mark {
	uint64_t inode, size;
};

/* Zero it to start. A meter reuses its indexes, which bounds the size. */
struct ledger {
	struct ler_dict flows;
	bool changed;
	struct ledger_clock clock; /* of the collection under way */
};

uint64_t ledger_time_of_day(void);

/* Books @flow's totals and turns them into increases. 0 if there are none. */
int ledger_book(struct ledger *ledger, struct ledger_flow *flow,
		struct ler_error *err);
void ledger_free(struct ledger *ledger);

/* Fails with -EBADMSG, and an empty ledger, if the file is not a whole one. */
int ledger_read(struct ledger *ledger, struct ledger_mark *mark, FILE *file);
void ledger_write(const struct ledger *ledger, const struct ledger_mark *mark,
		  FILE *file);

/*
 * The ledger and the output must move together. So the new ledger is staged
 * beside @path, the output is appended to, and then the ledger is put in place.
 * After a crash, the size of @output, which may be NULL, says which one holds.
 */
int ledger_load(struct ledger *ledger, const char *path, const char *output,
		struct ler_error *err);
int ledger_stage(const struct ledger *ledger, const char *path,
		 const struct ledger_mark *mark, struct ler_error *err);
int ledger_commit(struct ledger *ledger, const char *path,
		  struct ler_error *err);

#endif
