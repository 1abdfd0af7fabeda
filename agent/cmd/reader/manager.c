// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/reader/manager.h"

#include <stdlib.h>
#include <string.h>

#include "agent/lib/words.h"

#define SET_CELL(column, id) NAME(RULESET_ENTRY, column, id)
#define TASK_CELL(column, id) NAME(TASK_ENTRY, column, id)
#define QUOTE(text) LER_QUOTE(text, strlen(text))

void manager_free(struct manager *manager)
{
	session_close(&manager->session);
	free(manager->rulesets.rows);
	free(manager->tasks.rows);
}

int manager_survey(struct manager *manager, struct ler_error *err)
{
	int ret = table_read(&manager->rulesets, &manager->session,
			     NAME(RULESET_ENTRY), "list the rule sets", err);

	if (ret)
		return ret;
	if (!manager->rulesets.count)
		return ler_fail(
			err, -ENODEV,
			"the agent shows no meter; ler.ko and ler-snmpd must run there, and the view must have 1.3.6.1.2.1.40");
	return table_read(&manager->tasks, &manager->session, NAME(TASK_ENTRY),
			  "list the tasks", err);
}

static unsigned int count_matches(const struct manager *manager,
				  struct ruleset *set)
{
	unsigned int matches = 0;

	table_for_each(row, &manager->rulesets) {
		struct ler_ruleset_row known = { row->id, row->text[SET_NAME] };

		if (ler_ruleset_is(&known, set->name)) {
			set->id = row->id;
			matches++;
		}
	}
	return matches;
}

int manager_find(struct manager *manager, struct ruleset *set,
		 struct ler_error *err)
{
	return ler_ruleset_matched(set->name, count_matches(manager, set), err);
}

static bool task_names(const struct row *task, uint32_t id)
{
	return task->number[TASK_CURRENT] == id ||
	       task->number[TASK_STANDBY] == id;
}

static int refuse_in_use(const struct row *task, uint32_t id,
			 struct ler_error *err)
{
	const struct ler_meter_text *owner = &task->text[TASK_OWNER];

	return ler_fail(
		err, -EBUSY,
		"rule set %u is in use by task %u, whose owner is %s; stop that first",
		id, task->id, LER_QUOTE(owner->octets, owner->len));
}

static int destroy_task(struct manager *manager, const struct row *task,
			struct ler_error *err)
{
	return session_set(&manager->session, TASK_CELL(TASK_STATUS, task->id),
			   ROW_DESTROY, "stop the task", err);
}

static int make_unused(struct manager *manager, uint32_t id, bool preempt,
		       struct ler_error *err)
{
	int ret = 0;

	table_for_each(task, &manager->tasks)
		if (task_names(task, id) &&
		    !(preempt && row_text_is(task, TASK_OWNER, manager->owner)))
			return refuse_in_use(task, id, err);
	table_for_each(task, &manager->tasks)
		if (!ret && task_names(task, id))
			ret = destroy_task(manager, task, err);
	return ret;
}

/* Leaves the row out of service, with room for the rules. */
static int open_ruleset(struct manager *manager, const struct ruleset *set,
			bool create, struct ler_error *err)
{
	const char *what = create ? "create the rule set" :
				    "change the rule set";
	struct session *session = &manager->session;
	uint32_t number;
	netsnmp_pdu *pdu;

	if (!create) {
		int ret = session_set(session, SET_CELL(SET_STATUS, set->id),
				      ROW_NOT_IN_SERVICE, what, err);

		if (ret)
			return ret;
	}
	pdu = snmp_pdu_create(SNMP_MSG_SET);
	if (create)
		pdu_put_int(pdu, SET_CELL(SET_STATUS, set->id), ROW_WAIT);
	if (!ler_parse_u32(set->name, strlen(set->name), UINT32_MAX, &number))
		pdu_put_octets(pdu, SET_CELL(SET_NAME, set->id), set->name,
			       strlen(set->name));
	pdu_put_octets(pdu, SET_CELL(SET_OWNER, set->id), manager->owner,
		       strlen(manager->owner));
	pdu_put_int(pdu, SET_CELL(SET_SIZE, set->id), (long)set->program.count);
	return session_send(session, pdu, what, NULL, err);
}

static int download(struct manager *manager, const struct ruleset *set,
		    const struct rtfm_program *rules, bool create,
		    struct ler_error *err)
{
	struct session *session = &manager->session;
	int ret = open_ruleset(manager, set, create, err);

	if (ret)
		return ret;
	ret = rules_write(session, rules, err) ?:
		      session_set(session, SET_CELL(SET_STATUS, set->id),
				  ROW_ACTIVE, "activate the rule set", err);
	if (ret == -EREMOTEIO && create) {
		int64_t status;

		/* Another manager may have finished the same download first. */
		if (!session_get(session, SET_CELL(SET_STATUS, set->id), "",
				 &status, NULL) &&
		    status != ROW_ACTIVE)
			session_set(session, SET_CELL(SET_STATUS, set->id),
				    ROW_DESTROY, "", NULL);
	}
	if (ret)
		return ret;
	log_info("loaded %s as rule set %u, of %zu rules", QUOTE(set->name),
		 set->id, rules->count);
	return manager_survey(manager, err);
}

static int choose_id(const struct manager *manager, struct ruleset *set,
		     struct ler_error *err)
{
	uint32_t wish = set->program.set;

	if (!ler_parse_u32(set->name, strlen(set->name), UINT32_MAX, &set->id))
		set->id = wish && !table_find(&manager->rulesets, wish) ?
				  wish :
				  table_free_id(&manager->rulesets);
	if (!set->id || set->id > LER_RULESET_ID_MAX)
		return ler_fail(
			err, -ENOSPC,
			"there can be no rule set %u: their numbers are 1 to %d",
			set->id, LER_RULESET_ID_MAX);
	return 0;
}

/* Returns 1 if the meter has these very rules, ready to run. */
static int has_rules(struct manager *manager, const struct row *row,
		     const struct rtfm_program *rules, struct ler_error *err)
{
	struct rtfm_program present;
	int ret;

	if (row->number[SET_STATUS] != ROW_ACTIVE ||
	    row->number[SET_SIZE] != (int64_t)rules->count)
		return 0;
	ret = rules_read(&manager->session, row->id, &present, err) ?:
		      rules_equal(&present, rules);
	rtfm_program_free(&present);
	return ret;
}

static int replace(struct manager *manager, struct ruleset *set,
		   const struct rtfm_program *rules, bool preempt,
		   struct ler_error *err)
{
	int ret = has_rules(manager, table_find(&manager->rulesets, set->id),
			    rules, err);

	if (ret)
		return ret < 0 ? ret : 0;
	if (set->id == LER_RULESET_BUILTIN)
		return ler_fail(err, -EPERM, "rule set 1 is built in");
	return make_unused(manager, set->id, preempt, err) ?:
		       download(manager, set, rules, false, err);
}

static int64_t version_of(const struct manager *manager, uint32_t id)
{
	const struct row *row = table_find(&manager->rulesets, id);

	return row ? row->number[SET_TIME] + 1 : -1;
}

int manager_load(struct manager *manager, struct ruleset *set, bool preempt,
		 struct ler_error *err)
{
	bool create = !count_matches(manager, set);
	struct rtfm_program rules = {};
	int ret;

	ret = create ? choose_id(manager, set, err) :
		       manager_find(manager, set, err);
	if (ret || (set->verified > 0 &&
		    set->verified == version_of(manager, set->id)))
		return ret;

	ret = rules_for_mib(&set->program, set->id, &rules, err);
	if (!ret)
		ret = create ? download(manager, set, &rules, true, err) :
			       replace(manager, set, &rules, preempt, err);
	set->verified = ret ? 0 : version_of(manager, set->id);
	rtfm_program_free(&rules);
	return ret;
}

int manager_unload(struct manager *manager, uint32_t id, struct ler_error *err)
{
	if (id == LER_RULESET_BUILTIN)
		return ler_fail(err, -EPERM, "rule set 1 is built in");
	return make_unused(manager, id, false, err) ?:
		       session_set(&manager->session, SET_CELL(SET_STATUS, id),
				   ROW_DESTROY, "destroy the rule set", err);
}

const struct row *manager_task(const struct manager *manager, uint32_t id)
{
	table_for_each(task, &manager->tasks)
		if (task->number[TASK_CURRENT] == id)
			return task;
	return NULL;
}

int manager_start(struct manager *manager, uint32_t id, uint32_t standby,
		  uint32_t high_water, struct ler_error *err)
{
	const struct row *task = manager_task(manager, id);
	uint32_t number = task ? task->id : table_free_id(&manager->tasks);
	bool marks = standby || high_water;
	netsnmp_pdu *pdu;
	int ret;

	if (task && task->number[TASK_STATUS] == ROW_ACTIVE &&
	    (!marks || (task->number[TASK_STANDBY] == standby &&
			task->number[TASK_HIGH_WATER] == high_water)))
		return 0;

	pdu = snmp_pdu_create(SNMP_MSG_SET);
	pdu_put_int(pdu, TASK_CELL(TASK_STATUS, number),
		    task ? ROW_ACTIVE : ROW_GO);
	if (!task) {
		pdu_put_octets(pdu, TASK_CELL(TASK_OWNER, number),
			       manager->owner, strlen(manager->owner));
		pdu_put_int(pdu, TASK_CELL(TASK_CURRENT, number), id);
	}
	if (marks || !task) {
		pdu_put_int(pdu, TASK_CELL(TASK_STANDBY, number), standby);
		pdu_put_int(pdu, TASK_CELL(TASK_HIGH_WATER, number),
			    high_water);
	}
	ret = session_send(&manager->session, pdu, "start the task", NULL, err);
	if (!ret)
		log_info("task %u runs rule set %u", number, id);
	return ret;
}

int manager_stop(struct manager *manager, uint32_t id, struct ler_error *err)
{
	int ret = 0;

	if (!manager_task(manager, id))
		return ler_fail(err, -ENOENT, "no task runs rule set %u", id);
	table_for_each(task, &manager->tasks)
		if (!ret && task->number[TASK_CURRENT] == id)
			ret = destroy_task(manager, task, err);
	return ret;
}

int manager_leave_standby(struct manager *manager, const struct row *task,
			  struct ler_error *err)
{
	int ret;

	if (!task || task->number[TASK_ON_STANDBY] != TRUTH_TRUE)
		return 0;
	ret = session_set(&manager->session,
			  TASK_CELL(TASK_ON_STANDBY, task->id), TRUTH_FALSE,
			  "take the task off standby", err);
	if (!ret)
		log_info("task %u is back from standby", task->id);
	return ret;
}
