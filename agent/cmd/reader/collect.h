/* SPDX-License-Identifier: GPL-2.0 */
/* The meter reader of RFC 2722. */
#ifndef LER_READER_COLLECT_H
#define LER_READER_COLLECT_H

#include "agent/cmd/reader/manager.h"
#include "agent/cmd/reader/output.h"

/* A rule set that is collected, and our row for it in flowReaderInfoTable. */
struct source {
	struct ruleset set;
	uint32_t row;
	bool unfinished; /* the meter may have seen a collection begin that did not end */
	bool known; /* this run has read all of its flows once */
	uint32_t since, began;
	struct ledger_clock clock;
};

struct collector {
	struct manager *manager;
	struct output output;
	struct source sources[2]; /* the usual rule set, and perhaps a standby */
	size_t source_count;
	char name[LER_METER_TEXT_LEN_MAX + 1]; /* the owner of the rows */
	bool temporary; /* no later run will have that name */
	uint32_t high_water, interval, keepalive, timeout, count;

	struct table readers;
	bool on_standby;
};

/* Collects until a signal, or @count times if that is not 0. */
int collector_run(struct collector *c, struct ler_error *err);

/* prepare.c: puts on the meter whatever it lacks for a collection. */
int collector_prepare(struct collector *c, struct ler_error *err);
/* Takes our rows off the meter, if it can. */
void collector_withdraw(struct collector *c);

#endif
