// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/reader/session.h"

#include <stdlib.h>
#include <string.h>

#include "agent/lib/dict.h"

#define FIRST_BULK 10
#define TABLE_ROWS_MAX 4096

void session_close(struct session *session)
{
	netsnmp_session *open = session->open;

	if (!open)
		return;
	/* An agent that has lost count of its boots would be taken for a replay. */
	if (open->securityEngineIDLen)
		free_enginetime(open->securityEngineID,
				open->securityEngineIDLen);
	snmp_close(open);
	session->open = NULL;
}

static int fail_library(netsnmp_session *source, const char *what,
			struct ler_error *err)
{
	char *why = NULL;

	snmp_error(source, NULL, NULL, &why);
	ler_fail(err, -EIO, "cannot %s: %s", what, why ?: "out of memory");
	free(why);
	return -EIO;
}

static int open_session(struct session *session, const char *what,
			struct ler_error *err)
{
	if (!session->open)
		session->open = snmp_open(&session->settings);
	return session->open ? 0 : fail_library(&session->settings, what, err);
}

/* Half a SET must not be sent, so a PDU that lacks a binding loses its command. */
static void put(netsnmp_pdu *pdu, const struct name *name, u_char type,
		const void *value, size_t len)
{
	if (pdu &&
	    !snmp_pdu_add_variable(pdu, name->id, name->len, type, value, len))
		pdu->command = 0;
}

void pdu_ask(netsnmp_pdu *pdu, const struct name *name)
{
	put(pdu, name, ASN_NULL, NULL, 0);
}

void pdu_put_int(netsnmp_pdu *pdu, const struct name *name, long value)
{
	put(pdu, name, ASN_INTEGER, &value, sizeof(value));
}

void pdu_put_octets(netsnmp_pdu *pdu, const struct name *name,
		    const void *octets, size_t len)
{
	put(pdu, name, ASN_OCTET_STR, octets, len);
}

static int fail_status(long status, const char *what, struct ler_error *err)
{
	const char *why = snmp_errstring((int)status);
	const char *hint = "";

	if (status == SNMP_ERR_NOACCESS ||
	    status == SNMP_ERR_AUTHORIZATIONERROR)
		hint = "; ler-reader needs to read and write 1.3.6.1.2.1.40";
	return ler_fail(err, -EREMOTEIO, "cannot %s: the meter answers %.*s%s",
			what, (int)strcspn(why, "\n"), why, hint);
}

int session_send(struct session *session, netsnmp_pdu *pdu, const char *what,
		 netsnmp_pdu **reply, struct ler_error *err)
{
	netsnmp_pdu *response = NULL;
	int ret, status;

	ret = pdu && pdu->command ? open_session(session, what, err) :
				    ler_no_memory(err);
	if (ret) {
		snmp_free_pdu(pdu);
		return ret;
	}

	status = snmp_synch_response(session->open, pdu, &response);
	if (status == STAT_TIMEOUT)
		ret = ler_fail(
			err, -ETIMEDOUT,
			"cannot %s: no answer; check the address and the credentials",
			what);
	else if (status != STAT_SUCCESS || !response)
		ret = fail_library(session->open, what, err);
	else if (response->errstat)
		ret = fail_status(response->errstat, what, err);
	else if (!response->variables)
		ret = ler_fail(err, -EPROTO, "cannot %s: the answer is empty",
			       what);

	if (status != STAT_SUCCESS)
		session_close(session);
	if (reply && !ret)
		*reply = response;
	else
		snmp_free_pdu(response);
	return ret;
}

int64_t var_number(const netsnmp_variable_list *var)
{
	if (!var || (var->type != ASN_INTEGER && var->type != ASN_TIMETICKS))
		return -1;
	return (uint32_t)*var->val.integer;
}

bool var_is_under(const netsnmp_variable_list *var, const struct name *prefix)
{
	return var && var->type != SNMP_ENDOFMIBVIEW &&
	       !netsnmp_oid_is_subtree(prefix->id, prefix->len, var->name,
				       var->name_length);
}

int session_get(struct session *session, const struct name *name,
		const char *what, int64_t *value, struct ler_error *err)
{
	netsnmp_pdu *pdu = snmp_pdu_create(SNMP_MSG_GET), *reply = NULL;
	int ret;

	pdu_ask(pdu, name);
	ret = session_send(session, pdu, what, &reply, err);
	*value = reply ? var_number(reply->variables) : -1;
	snmp_free_pdu(reply);
	return ret;
}

int session_set(struct session *session, const struct name *name, long value,
		const char *what, struct ler_error *err)
{
	netsnmp_pdu *pdu = snmp_pdu_create(SNMP_MSG_SET);

	pdu_put_int(pdu, name, value);
	return session_send(session, pdu, what, NULL, err);
}

int session_stamp(struct session *session, const struct name *name,
		  const char *what, struct ler_error *err)
{
	int ret = open_session(session, what, err), retries;
	const long ticks = 0;
	netsnmp_pdu *pdu;

	if (ret)
		return ret;
	pdu = snmp_pdu_create(SNMP_MSG_SET);
	put(pdu, name, ASN_TIMETICKS, &ticks, sizeof(ticks));

	/* Wait for the one answer as long as all the tries would have. */
	retries = session->open->retries;
	session->open->retries = 0;
	session->open->timeout *= retries + 1;
	ret = session_send(session, pdu, what, NULL, err);
	if (session->open) {
		session->open->retries = retries;
		session->open->timeout /= retries + 1;
	}
	return ret;
}

/* Returns 1 if the walk goes on behind these values. */
static int walk_values(struct walk *walk, const netsnmp_variable_list *var,
		       struct ler_error *err)
{
	struct name *last = &walk->last;

	for (; var_is_under(var, walk->prefix); var = var->next_variable) {
		int ret;

		if (snmp_oid_compare(var->name, var->name_length, last->id,
				     last->len) <= 0)
			return ler_fail(
				err, -EPROTO,
				"cannot %s: the meter's names do not increase",
				walk->what);
		last->len = var->name_length;
		memcpy(last->id, var->name, last->len * sizeof(oid));
		ret = walk->value(var, walk->data, err);
		if (ret)
			return ret;
	}
	return !var;
}

int session_walk(struct session *session, struct walk *walk,
		 struct ler_error *err)
{
	/* Most tables are short, and the meter works for each value asked for. */
	uint32_t count = FIRST_BULK;
	int ret;

	if (!walk->last.len)
		walk->last = *walk->prefix;
	do {
		netsnmp_pdu *pdu = snmp_pdu_create(SNMP_MSG_GETBULK);
		netsnmp_pdu *reply = NULL;

		if (!pdu)
			return ler_no_memory(err);
		pdu->non_repeaters = 0;
		count = count < session->bulk ? count : session->bulk;
		pdu->max_repetitions = count;
		count *= 2;
		pdu_ask(pdu, &walk->last);
		ret = session_send(session, pdu, walk->what, &reply, err);
		if (reply)
			ret = walk_values(walk, reply->variables, err);
		snmp_free_pdu(reply);
	} while (ret > 0);
	return ret;
}

const struct row *table_find(const struct table *table, uint32_t id)
{
	table_for_each(row, table)
		if (row->id == id)
			return row;
	return NULL;
}

uint32_t table_free_id(const struct table *table)
{
	uint32_t id = 1;

	while (table_find(table, id))
		id++;
	return id;
}

bool row_text_is(const struct row *row, int column, const char *text)
{
	const struct ler_meter_text *has = &row->text[column];

	return has->len == strlen(text) && !memcmp(has->octets, text, has->len);
}

static int store_cell(const netsnmp_variable_list *var, void *data,
		      struct ler_error *err)
{
	oid column = var->name[var->name_length - 2];
	uint32_t id = var->name[var->name_length - 1];
	struct table *table = data;
	struct row *row = (struct row *)table_find(table, id);

	if (column >= COLUMNS)
		return 0;
	if (!row) {
		if (table->count == TABLE_ROWS_MAX)
			return ler_fail(
				err, -E2BIG,
				"a table of the meter has more than %d rows",
				TABLE_ROWS_MAX);
		if (!ler_array_reserve(&table->rows, &table->room,
				       table->count + 1, sizeof(*row)))
			return ler_no_memory(err);
		row = memset(&table->rows[table->count++], 0, sizeof(*row));
		row->id = id;
	}
	row->number[column] = var_number(var);
	if (var->type == ASN_OCTET_STR && var->val_len &&
	    var->val_len <= LER_METER_TEXT_LEN_MAX) {
		row->text[column].len = var->val_len;
		memcpy(row->text[column].octets, var->val.string, var->val_len);
	}
	return 0;
}

int table_read(struct table *table, struct session *session,
	       const struct name *entry, const char *what,
	       struct ler_error *err)
{
	struct walk walk = { entry, what, store_cell, table };

	table->count = 0;
	return session_walk(session, &walk, err);
}
