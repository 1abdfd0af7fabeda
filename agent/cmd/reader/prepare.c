// SPDX-License-Identifier: GPL-2.0
/*
 * Nothing here asks whether the meter has restarted. It is compared with what
 * should be there, which also mends a failed download or a timed-out row.
 */
#include <string.h>

#include "agent/cmd/reader/collect.h"

#define CELL(column) NAME(READER_ENTRY, column, source->row)

static int create_row(struct collector *c, struct source *source,
		      struct ler_error *err)
{
	netsnmp_pdu *pdu = snmp_pdu_create(SNMP_MSG_SET);

	if (source->known)
		log_warn(
			"the meter has restarted or timed this reader out, so flows may have been lost");
	source->known = false;
	source->unfinished = false;
	source->clock.lapsed = true;
	source->row = table_free_id(&c->readers);
	pdu_put_int(pdu, CELL(READER_STATUS), ROW_GO);
	pdu_put_octets(pdu, CELL(READER_OWNER), c->name, strlen(c->name));
	pdu_put_int(pdu, CELL(READER_RULESET), source->set.id);
	pdu_put_int(pdu, CELL(READER_TIMEOUT), c->timeout);
	return session_send(&c->manager->session, pdu, "register as a reader",
			    NULL, err);
}

/* An earlier run may have died in the middle of a collection. */
static int adopt_row(struct collector *c, struct source *source,
		     const struct row *row, struct ler_error *err)
{
	netsnmp_pdu *pdu = snmp_pdu_create(SNMP_MSG_SET);
	int ret;

	source->known = false;
	source->unfinished = true;
	source->row = row->id;
	pdu_put_int(pdu, CELL(READER_STATUS), ROW_ACTIVE);
	pdu_put_int(pdu, CELL(READER_TIMEOUT), c->timeout);
	ret = session_send(&c->manager->session, pdu, "register as a reader",
			   NULL, err);
	if (ret)
		source->row = 0;
	return ret;
}

static int register_reader(struct collector *c, struct source *source,
			   struct ler_error *err)
{
	int ret = table_read(&c->readers, &c->manager->session,
			     NAME(READER_ENTRY), "list the readers", err);

	if (ret)
		return ret;
	table_for_each(row, &c->readers) {
		if (!row_text_is(row, READER_OWNER, c->name) ||
		    row->number[READER_RULESET] != source->set.id)
			continue;
		if (row->id == source->row &&
		    row->number[READER_STATUS] == ROW_ACTIVE)
			return 0;
		return adopt_row(c, source, row, err);
	}
	return create_row(c, source, err);
}

void collector_withdraw(struct collector *c)
{
	struct session *session = &c->manager->session;

	if (table_read(&c->readers, session, NAME(READER_ENTRY), "", NULL))
		return;
	table_for_each(row, &c->readers)
		if (row_text_is(row, READER_OWNER, c->name))
			session_set(session,
				    NAME(READER_ENTRY, READER_STATUS, row->id),
				    ROW_DESTROY, "", NULL);
}

/* Going back at half the mark keeps a task from flapping. */
static int tend_standby(struct collector *c, struct ler_error *err)
{
	const struct row *task = manager_task(c->manager, c->sources[0].set.id);
	bool on_standby = task && task->number[TASK_ON_STANDBY] == TRUTH_TRUE;
	struct session *session = &c->manager->session;
	int64_t flows = 0, max = 0;
	int ret;

	if (on_standby && !c->on_standby)
		log_warn("task %u has gone on standby", task->id);
	c->on_standby = on_standby;
	if (!on_standby || !c->high_water)
		return 0;
	ret = session_get(session, NAME(ACTIVE_FLOWS), "count the flows", &flows, err) ?:
		      session_get(session, NAME(MAX_FLOWS), "count the flows",
				  &max, err);
	if (ret || flows < 0 || 200 * flows >= max * c->high_water)
		return ret;
	return manager_leave_standby(c->manager, task, err);
}

static bool is_saved(const struct rtfm_program rules[2],
		     const struct rtfm_attr *attr)
{
	return attr->flags & RTFM_IN_FLOW &&
	       attr->flags & (RTFM_IN_RULE | RTFM_IS_MASK) &&
	       (rules_save(&rules[0], attr) || rules_save(&rules[1], attr));
}

/* For want of a FORMAT statement, a line has all that the rules save. */
static int choose_attributes(struct collector *c, struct ler_error *err)
{
	static const uint16_t head[] = { RTFM_RULE_SET, RTFM_FLOW_INDEX,
					 RTFM_FIRST_TIME,
					 RTFM_LAST_ACTIVE_TIME };
	static const uint16_t tail[] = { RTFM_TO_PDUS, RTFM_FROM_PDUS,
					 RTFM_TO_OCTETS, RTFM_FROM_OCTETS };
	struct format *format = &c->output.format;
	struct rtfm_program rules[2] = {};
	int ret = 0;

	for (size_t i = 0; i < c->source_count && !ret; i++)
		ret = rules_read(&c->manager->session, c->sources[i].set.id,
				 &rules[i], err);
	for (size_t i = 0; i < ARRAY_SIZE(head) && !ret; i++)
		ret = format_add(format, rtfm_attr(head[i]), NULL, err);
	for (const struct rtfm_attr *attr = rtfm_attrs; attr->name && !ret;
	     attr++)
		if (is_saved(rules, attr))
			ret = format_add(format, attr, NULL, err);
	for (size_t i = 0; i < ARRAY_SIZE(tail) && !ret; i++)
		ret = format_add(format, rtfm_attr(tail[i]), NULL, err);
	rtfm_program_free(&rules[0]);
	rtfm_program_free(&rules[1]);
	return ret;
}

/* The readers are there before the task, so that no flow can go unread. */
int collector_prepare(struct collector *c, struct ler_error *err)
{
	const struct ruleset *usual = &c->sources[0].set,
			     *standby = &c->sources[1].set;
	int ret = manager_survey(c->manager, err);

	for (size_t i = 0; i < c->source_count && !ret; i++) {
		struct ruleset *set = &c->sources[i].set;

		ret = set->file ? manager_load(c->manager, set, true, err) :
				  manager_find(c->manager, set, err);
	}
	if (!ret && usual->id == standby->id)
		ret = ler_fail(err, -EINVAL,
			       "rule set %u cannot be its own standby",
			       usual->id);
	for (size_t i = 0; i < c->source_count && !ret; i++)
		ret = register_reader(c, &c->sources[i], err);
	if (!ret && usual->file)
		ret = manager_start(c->manager, usual->id, standby->id,
				    c->high_water, err);
	if (!ret && !c->output.format.item_count)
		ret = choose_attributes(c, err);
	if (ret)
		return ret;
	output_select(&c->output);
	return tend_standby(c, err);
}
