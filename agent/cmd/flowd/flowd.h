/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The exporter keeps no counts. It is a reader of each rule set, and the meter
 * remembers how much of each flow a reader has acknowledged:
 *
 *	readers.c   registers, and follows rule sets as they come and go
 *	export.c    reads what is unacknowledged, and decides what is due
 *	record.c    makes information elements of that, stream.c messages,
 *	journal.c   and acknowledges those that collector.c has sent
 */
#ifndef LER_FLOWD_H
#define LER_FLOWD_H

#include "agent/cmd/flowd/journal.h"
#include "agent/runtime/log.h"

#define FLOWD_OWNER_PREFIX "ler-flowd "

struct flowd_config {
	const char *ruleset[LER_RULESET_ID_MAX]; /* None for all that run. */
	unsigned int ruleset_count;
	char owner[LER_METER_TEXT_LEN_MAX + 1];
	uint32_t active_timeout, idle_timeout, reader_timeout; /* In seconds, */
	uint32_t template_interval; /* and this too. */
	uint32_t domain, enterprise;
	bool biflow, once;
};

/* A rule set that is exported. */
struct flowd_source {
	uint32_t reader; /* 0 if it is not. */
	struct stream *stream;
	uint64_t refreshed; /* When the template timer last ran out. */
	uint64_t scanned; /* When the last complete scan began. */
};

/* Since when a flow's counts beyond those acknowledged have been piling up. */
struct flowd_backlog {
	uint64_t acked_packets, since;
};

struct flowd {
	struct flowd_config config;
	struct collector collector;
	struct journal journal;
	struct ler_error err;

	struct ler_client *client;
	struct ler_client *dumper; /* The other acknowledges in mid-dump. */
	uint64_t generation; /* That the readers were last checked at, plus 1. */
	bool missed[LER_RULESET_ID_MAX]; /* Those of config.ruleset, if absent. */

	struct flowd_source source[LER_RULESET_ID_MAX + 1];
	struct flowd_source *sending;
	struct flowd_backlog *backlog; /* By flow index. */
	size_t backlog_count, backlog_room;
};

/* Connects to the module if need be, and brings the readers up to date. */
int flowd_register(struct flowd *flowd);
void flowd_disconnect(struct flowd *flowd);

/* Nanoseconds from one scan to the next. */
uint64_t flowd_period(const struct flowd_config *config);

/* Exports the counts that are due, or with @all every one. */
int flowd_export(struct flowd *flowd, bool all);

/* Ends the transport session. */
void flowd_hang_up(struct flowd *flowd);

#endif
