/* SPDX-License-Identifier: GPL-2.0 */
/* SNMP requests to one meter, and the names of RFC 2720's objects. */
#ifndef LER_READER_SESSION_H
#define LER_READER_SESSION_H

/* clang-format off */
#include <net-snmp/net-snmp-config.h>
#include <net-snmp/net-snmp-includes.h>
/* clang-format on */

#include "agent/proto/rtfm/meter.h"

struct name {
	oid id[MAX_OID_LEN];
	size_t len;
};

#define NAME(...)                         \
	(&(struct name){ { __VA_ARGS__ }, \
			 sizeof((oid[]){ __VA_ARGS__ }) / sizeof(oid) })

#define SYS_UP_TIME 1, 3, 6, 1, 2, 1, 1, 3, 0
#define FLOW_MIB 1, 3, 6, 1, 2, 1, 40
#define RULESET_ENTRY FLOW_MIB, 1, 1, 1
#define READER_ENTRY FLOW_MIB, 1, 3, 1
#define TASK_ENTRY FLOW_MIB, 1, 4, 1
#define ACTIVE_FLOWS FLOW_MIB, 1, 7, 0
#define MAX_FLOWS FLOW_MIB, 1, 8, 0
#define PACKAGE_DATA FLOW_MIB, 2, 3, 1, 5
#define RULE_ENTRY FLOW_MIB, 3, 1, 1

enum {
	SET_SIZE = 2,
	SET_OWNER,
	SET_TIME,
	SET_STATUS,
	SET_NAME
};
enum {
	RULE_SELECTOR = 3,
	RULE_MASK,
	RULE_VALUE,
	RULE_ACTION,
	RULE_PARAMETER
};
enum {
	READER_TIMEOUT = 2,
	READER_OWNER,
	READER_LAST_TIME,
	READER_PREVIOUS_TIME,
	READER_STATUS,
	READER_RULESET,
};
enum {
	TASK_CURRENT = 2,
	TASK_STANDBY,
	TASK_HIGH_WATER,
	TASK_OWNER = 6,
	TASK_STATUS = 8,
	TASK_ON_STANDBY,
	COLUMNS,
};

enum {
	ROW_ACTIVE = 1,
	ROW_NOT_IN_SERVICE,
	ROW_GO = 4,
	ROW_WAIT,
	ROW_DESTROY
};
enum {
	TRUTH_TRUE = 1,
	TRUTH_FALSE
};

/* It opens when needed, and anew after a failure: the agent may be a new one. */
struct session {
	netsnmp_session settings;
	netsnmp_session *open;
	uint32_t bulk; /* values to ask for at a time */
};

void session_close(struct session *session);

/* These take a NULL @pdu, which sending then reports. */
void pdu_ask(netsnmp_pdu *pdu, const struct name *name);
void pdu_put_int(netsnmp_pdu *pdu, const struct name *name, long value);
void pdu_put_octets(netsnmp_pdu *pdu, const struct name *name,
		    const void *octets, size_t len);

/*
 * Sends and frees @pdu. @what completes "cannot ...". The caller frees the
 * reply, if it wants one.
 */
int session_send(struct session *session, netsnmp_pdu *pdu, const char *what,
		 netsnmp_pdu **reply, struct ler_error *err);
/* Reads one number, which is -1 if the meter has no such object. */
int session_get(struct session *session, const struct name *name,
		const char *what, int64_t *value, struct ler_error *err);
int session_set(struct session *session, const struct name *name, long value,
		const char *what, struct ler_error *err);
/* Writes a TimeStamp, and never sends that twice. */
int session_stamp(struct session *session, const struct name *name,
		  const char *what, struct ler_error *err);

/* -1 unless @var is a number. */
int64_t var_number(const netsnmp_variable_list *var);
bool var_is_under(const netsnmp_variable_list *var, const struct name *prefix);

struct walk {
	const struct name *prefix;
	const char *what;
	int (*value)(const netsnmp_variable_list *var, void *data,
		     struct ler_error *err);
	void *data;

	struct name last; /* to go on from, or empty */
};

int session_walk(struct session *session, struct walk *walk,
		 struct ler_error *err);

/* One of the small tables that have a number for an index. */
struct table {
	struct row {
		uint32_t id;
		int64_t number[COLUMNS];
		struct ler_meter_text text[COLUMNS];
	} * rows;
	size_t count, room;
};

#define table_for_each(at, table)                  \
	for (const struct row *at = (table)->rows; \
	     (at) && (at) < (table)->rows + (table)->count; (at)++)

/* Replaces what @table holds. */
int table_read(struct table *table, struct session *session,
	       const struct name *entry, const char *what,
	       struct ler_error *err);
const struct row *table_find(const struct table *table, uint32_t id);
uint32_t table_free_id(const struct table *table);
bool row_text_is(const struct row *row, int column, const char *text);

#endif
