/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The exporter is a reader of each rule set, and the meter remembers how much of
 * each flow a reader has acknowledged. Each collector has its own thread, readers
 * and journal, so none waits for another:
 *
 *	serve.c     the thread
 *	readers.c   registers, and follows rule sets as they come and go
 *	export.c    reads what is unacknowledged, and decides what is due
 *	record.c    makes information elements of that, stream.c messages,
 *	delivery.c  sends them, and has journal.c acknowledge those that arrive
 *	refusal.c   tells which datagrams did not
 */
#ifndef LER_FLOWD_H
#define LER_FLOWD_H

#include "agent/cmd/flowd/delivery.h"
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
	uint64_t reported; /* The lost packets that it has told of. */
};

/* What this session knows of a flow, and the meter does not. */
struct flowd_backlog {
	struct ler_flow_counts sent; /* Some of it may be in flight. */
	uint64_t sent_packets,
		since; /* Those beyond have piled up since then. */
};

struct flowd {
	struct flowd_config config;
	struct delivery delivery;
	struct ler_error err;
	struct ler_error logged; /* The fault that lasts, if any. */

	struct ler_client *client;
	struct ler_client *dumper; /* The other acknowledges in mid-dump. */
	uint64_t generation; /* That the readers were last checked at, plus 1. */
	bool missed[LER_RULESET_ID_MAX]; /* Those of config.ruleset, if absent. */

	uint64_t session; /* That all below belongs to, but for the readers. */
	struct flowd_source source[LER_RULESET_ID_MAX + 1];
	struct flowd_source *sending;
	struct flowd_backlog *backlog; /* By flow index. */
	size_t backlog_count, backlog_room;
};

/* Of serve.c. Takes the journal, and registers. */
int flowd_open(struct flowd *flowd, const char *directory);
void flowd_close(struct flowd *flowd);
/* Exports, come what may, until @stop_fd is readable. */
void flowd_serve(struct flowd *flowd, int stop_fd);
/* Exports every count, and waits to learn whether it has arrived. */
int flowd_finish(struct flowd *flowd);

/* Of readers.c. Connects to the module if need be, and updates the readers. */
int flowd_register(struct flowd *flowd);
void flowd_disconnect(struct flowd *flowd);
/* The first rule set that has a reader, or 0. */
uint32_t flowd_first_ruleset(const struct flowd *flowd);
/* Keeps the readers from timing out, and notes what the meter has lost. */
int flowd_visit_meter(struct flowd *flowd);
/* For the journal, with a struct flowd as @data. */
int flowd_acknowledge(uint32_t reader, const struct journal_ack *acks,
		      uint32_t count, void *data);

/* Of export.c. Nanoseconds from one scan to the next. */
uint64_t flowd_period(const struct flowd_config *config);
/* Sends the counts that are due, or with @all every one. Delivery must be up. */
int flowd_export(struct flowd *flowd, bool all);
/* For the delivery, with a struct flowd as @data. */
int flowd_probe(void *data);
void flowd_forget_session(struct flowd *flowd);

#endif
