/* SPDX-License-Identifier: GPL-2.0 */
/* APPLICATION-MIB (RFC 2564), and what it needs of SYSAPPL-MIB (RFC 2287). */
#ifndef LER_MIB_APPL_H
#define LER_MIB_APPL_H

#include "agent/monitor/appl/appld.h"

extern const struct mib_module application_mib, sysappl_mib;

enum appl_group {
	APPL_MONITOR = 1,
	APPL_FAST_MONITOR,
	APPL_TRANSACT,
	APPL_FAST_TRANSACT,
	APPL_HISTORY,
	APPL_FAST_HISTORY,
	APPL_TRANS_HISTORY,
	APPL_FAST_TRANS_HISTORY,
	APPL_RUN,
};

enum appl_level {
	APPL_SERVICE = 1,
	APPL_ELEMENT,
};

/* What the row of every table about channels starts with. */
struct appl_key {
	uint32_t level, owner, index;
};

/* A walk over channels, open or past, in the order of their keys. */
struct appl_walk {
	struct mib_window *window;
	bool past;
	unsigned int wants; /* enum channel_wants */
	bool needs_tracing;
	/* Adds the channel's rows. Returns false once no more are wanted. */
	bool (*offer)(const struct appl_walk *walk,
		      const struct channel *channel);

	struct appl_key key; /* of that channel */
};

/* A fetch callback's work. */
int appl_walk(struct appl_walk *walk, const struct appl_key *from);

/* A DateAndTime for nanoseconds since the epoch. */
bool appl_put_date(struct mib_value *value, uint64_t date);
/* One for a monotonic time, and eight zeros for 0. */
bool appl_put_time(struct mib_value *value, uint64_t time);
bool appl_put_text(struct mib_value *value, const char *text);
/* For a column whose field is a uint64_t: as such a time, or one of its halves. */
bool appl_get_time(const void *row, const struct mib_column *column,
		   struct mib_value *value);
bool appl_get_low(const void *row, const struct mib_column *column,
		  struct mib_value *value);
bool appl_get_high(const void *row, const struct mib_column *column,
		   struct mib_value *value);

/* The row of a table that has one for each process. Values are read late. */
struct appl_process {
	uint32_t pid;
	uint32_t service, run, program;
	uint64_t started;
	bool suspend, terminate;
	uint32_t reconfigure;
};

/* For indexes that start with the process, or with its service. */
int appl_fetch_processes(const void *from, struct mib_window *window);
int appl_fetch_by_service(const void *from, struct mib_window *window);
/* NULL if it has gone since the row was fetched. */
struct process *appl_process_of(const void *row);

extern const struct mib_syntax appl_long_text, appl_unsigned64;

#define APPL_ID MIB_UINT32("1..4294967295")
#define APPL_ID_OR_ZERO MIB_UINT32("0..4294967295")
#define APPL_NEVER "'0000000000000000'H"
#define APPL_EMPTY "\"\""

/* clang-format off */
#define APPL_PID_INDEX								\
	{ 0, "sysApplElmtRunIndex", APPL_ID_OR_ZERO, MIB_INDEX,			\
	  MIB_FIELD(struct appl_process, pid), .module = "SYSAPPL-MIB" }

/* @defines is 1 in the table that defines these columns, and 0 in the others. */
#define APPL_OWNER_INDEX(defines)						\
	{ 1 * (defines), "applElmtOrSvc", MIB_ENUM("service(1), element(2)"),	\
	  MIB_INDEX, MIB_FIELD(struct appl_key, level),				\
	  .descr = "Whose row it is. Open channels are listed by process "	\
		   "alone, and closed ones by service too." },			\
	{ 2 * (defines), "applElmtOrSvcId", APPL_ID, MIB_INDEX,			\
	  MIB_FIELD(struct appl_key, owner),					\
	  .descr = "The index of that service, or the ID of that process." }
#define APPL_OPEN_INDEX(defines)						\
	APPL_OWNER_INDEX(defines),						\
	{ 3 * (defines), "applOpenChannelIndex", &mib_uint32, MIB_INDEX,	\
	  MIB_FIELD(struct appl_key, index), .descr = "The file descriptor." }
#define APPL_PAST_INDEX(defines)						\
	APPL_OWNER_INDEX(0),							\
	{ 1 * (defines), "applPastChannelIndex", APPL_ID, MIB_INDEX,		\
	  MIB_FIELD(struct appl_key, index),					\
	  .descr = "Counts from 1, in the order of closing." }
/* clang-format on */

extern const struct mib_table appl_name_table, appl_instance_table,
	appl_member_table, appl_membership_table;
extern const struct mib_table appl_open_channel_table, appl_past_channel_table;
extern const struct mib_table appl_open_file_table, appl_past_file_table;
extern const struct mib_table appl_open_connection_table,
	appl_past_connection_table;
extern const struct mib_table appl_open_stream_table, appl_past_stream_table;
extern const struct mib_table appl_open_flow_table, appl_past_flow_table;
extern const struct mib_table appl_open_kind_table, appl_past_kind_table;
extern const struct mib_table appl_history_table;
extern const struct mib_table appl_status_table, appl_control_table;

#endif
