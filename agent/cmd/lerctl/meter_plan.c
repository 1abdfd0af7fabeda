// SPDX-License-Identifier: GPL-2.0
/* From the meter's orders to changes. What is already so is left alone. */
#include <stdlib.h>
#include <string.h>

#include "agent/cmd/lerctl/meter.h"
#include "agent/cmd/lerctl/origin.h"

struct set {
	struct ler_ruleset_row row; /* Stays when unloaded, so names resolve. */
	struct meter_order *order; /* The last that loaded or unloaded it. */
	bool wanted;
	bool reserved; /* Some order gives this number. */
};

struct task {
	struct ler_task_row have, want;
	const struct meter_order *order;
	bool had, wanted, reserved;
};

struct plan {
	struct ctl *ctl;
	struct meter_rulesets *have, wanted;
	struct set set[LER_RULESET_ID_MAX + 1];
	struct ler_dict tasks; /* By number. */
};

static bool parse_id(const char *name, uint32_t *id)
{
	return ler_parse_u32(name, strlen(name), UINT32_MAX, id);
}

static unsigned long line_of(const struct meter_order *order)
{
	return order ? order->line : 0;
}

static int queue(struct plan *plan, const struct ler_row_type *type,
		 enum ler_verb verb, const void *row,
		 const struct meter_order *order)
{
	return ler_row_queue(&plan->ctl->batch, type, verb, row, line_of(order),
			     &plan->ctl->err);
}

/* Counts the rule sets of that name. Those that the orders load come first. */
static unsigned int find_set(struct plan *plan, const char *name,
			     struct set **found)
{
	unsigned int matches = 0;

	for (int pass = 0; pass < 2 && !matches; pass++) {
		for (struct set *set = plan->set;
		     set < plan->set + ARRAY_SIZE(plan->set); set++) {
			if (set->row.id && ler_ruleset_is(&set->row, name) &&
			    (pass || (set->order && set->wanted))) {
				*found = set;
				matches++;
			}
		}
	}
	return matches;
}

static int not_found(struct plan *plan, const struct meter_order *order,
		     const char *name, unsigned int matches)
{
	struct ler_error why;
	int ret = ler_ruleset_matched(name, matches, &why);

	return ctl_refuse(plan->ctl, order->line, ret, "%s", why.text);
}

/* Returns 1, or 0 if a file asks to undo what is not there. */
static int find_to_undo(struct plan *plan, const struct meter_order *order,
			struct set **set)
{
	unsigned int matches = find_set(plan, order->name, set);

	if (matches == 1 || (!matches && plan->ctl->file))
		return (int)matches;
	return not_found(plan, order, order->name, matches);
}

static int refuse_builtin(struct plan *plan, const struct meter_order *order)
{
	return ctl_refuse(
		plan->ctl, order->line, -EPERM,
		"%s is the built-in rule set, which cannot be changed",
		CTL_NAME(order->name));
}

static bool is_free(const struct plan *plan, uint32_t id)
{
	return id && !plan->set[id].row.id && !plan->set[id].reserved;
}

/* Returns the number for a new name, or 0. */
static uint32_t choose_id(const struct plan *plan,
			  const struct meter_order *order)
{
	if (is_free(plan, order->program.set))
		return order->program.set;
	for (uint32_t id = 1; id <= LER_RULESET_ID_MAX; id++)
		if (is_free(plan, id))
			return id;
	/* What --replace is about to remove. */
	for (uint32_t id = 1; id <= LER_RULESET_ID_MAX; id++)
		if (!plan->set[id].wanted && !plan->set[id].reserved)
			return id;
	return 0;
}

static int place_named(struct plan *plan, const struct meter_order *order,
		       struct set **set)
{
	unsigned int matches = find_set(plan, order->name, set);
	struct ler_meter_text *name;
	uint32_t id;

	if (matches > 1)
		return not_found(plan, order, order->name, matches);
	if (matches && (!(*set)->reserved || (*set)->order))
		return 0;
	id = choose_id(plan, order);
	if (!id)
		return ctl_refuse(plan->ctl, order->line, -ENOSPC,
				  "there can be at most %d rule sets",
				  LER_RULESET_ID_MAX);

	*set = &plan->set[id];
	(*set)->row = (struct ler_ruleset_row){ .id = id };
	name = &(*set)->row.name;
	name->len = strlen(order->name);
	memcpy(name->octets, order->name, name->len);
	if (!order->program.set || order->program.set == id)
		return 0;
	return ctl_warn(
		plan->ctl, order->line,
		"rule set %u, which SET asks for, is taken; %s is rule set %u",
		order->program.set, CTL_NAME(order->name), id);
}

static int load(struct plan *plan, struct meter_order *order)
{
	struct set *set = &plan->set[0];
	uint32_t id;
	int ret;

	if (!parse_id(order->name, &id)) {
		ret = place_named(plan, order, &set);
		if (ret)
			return ret;
	} else if (id && id <= LER_RULESET_ID_MAX) {
		set = &plan->set[id];
		set->row.id = id;
	} else {
		return ctl_refuse(plan->ctl, order->line, -ERANGE,
				  "a rule set's number is from 2 to %d",
				  LER_RULESET_ID_MAX);
	}
	if (set->row.id == LER_RULESET_BUILTIN)
		return refuse_builtin(plan, order);

	set->row.disabled = false;
	if (order->ruleset.id)
		set->row = order->ruleset;
	set->row.size = order->program.count;
	set->order = order;
	set->wanted = true;
	rtfm_program_bind(&order->program, set->row.id);
	return 0;
}

static int unload(struct plan *plan, struct meter_order *order)
{
	struct set *set = &plan->set[0];
	int ret = find_to_undo(plan, order, &set);

	if (ret <= 0)
		return ret;
	if (set->row.id == LER_RULESET_BUILTIN)
		return refuse_builtin(plan, order);
	set->order = order;
	set->wanted = false;
	return 0;
}

/* As in the MIB, a task's rule set 0 is none. */
static int resolve(struct plan *plan, const struct meter_order *order,
		   const char *name, uint32_t *id)
{
	struct set *set = &plan->set[0];
	unsigned int matches;

	if (parse_id(name, id) && !*id)
		return 0;
	matches = find_set(plan, name, &set);
	if (matches != 1 || !set->wanted)
		return not_found(plan, order, name, matches > 1 ? matches : 0);
	*id = set->row.id;
	return 0;
}

static struct task *obtain_task(struct plan *plan, uint32_t id)
{
	struct task *task =
		ler_dict_obtain(&plan->tasks, &id, sizeof(id), sizeof(*task));

	if (task)
		task->want.id = id;
	else
		ler_no_memory(&plan->ctl->err);
	return task;
}

/* The task that runs @ruleset, or else a new one. */
static struct task *choose_task(struct plan *plan, uint32_t ruleset)
{
	struct task *task = NULL;
	uint32_t id = 1;

	while ((task = ler_dict_next(&plan->tasks, task)))
		if (task->want.current == ruleset &&
		    (task->order || !task->reserved))
			return task;
	while (ler_dict_find(&plan->tasks, &id, sizeof(id)))
		id++;
	return obtain_task(plan, id);
}

static int start(struct plan *plan, const struct meter_order *order)
{
	const struct ler_task_row *given = &order->task;
	struct ler_task_row *want;
	struct task *task;
	uint32_t current;
	int ret = resolve(plan, order, order->name, &current);

	if (ret)
		return ret;
	task = given->id ? obtain_task(plan, given->id) :
			   choose_task(plan, current);
	if (!task)
		return -ENOMEM;

	/* A file declares a task anew, where a command amends it. */
	want = &task->want;
	if (!task->wanted || plan->ctl->undoing ||
	    (plan->ctl->file && !task->order))
		*want = (struct ler_task_row){ .id = want->id };
	task->order = order;
	task->wanted = true;
	want->current = current;
	want->disabled = given->disabled;
	if (order->given & LER_BIT(METER_HIGH_WATER))
		want->high_water = given->high_water;
	if (order->given & LER_BIT(METER_OWNER))
		want->owner = given->owner;
	if (order->given & LER_BIT(METER_SCALE))
		want->scale = given->scale;
	return *order->standby ?
		       resolve(plan, order, order->standby, &want->standby) :
		       0;
}

static int stop(struct plan *plan, const struct meter_order *order)
{
	struct set *set = &plan->set[0];
	struct task *task = NULL;
	bool stopped = false;
	int ret = order->task.id ? 1 : find_to_undo(plan, order, &set);

	if (ret <= 0)
		return ret;
	while ((task = ler_dict_next(&plan->tasks, task))) {
		if (order->task.id ? task->want.id != order->task.id :
				     task->want.current != set->row.id)
			continue;
		stopped |= task->wanted;
		task->wanted = false;
		task->order = order;
	}
	if (stopped || plan->ctl->file)
		return 0;
	if (order->task.id)
		return ctl_refuse(plan->ctl, 0, -ENOENT, "there is no task %u",
				  order->task.id);
	return ctl_warn(
		plan->ctl, 0,
		"rule set %s was not started; \"lerctl meter show\" lists the tasks",
		CTL_NAME(order->name));
}

static int note_task(const void *data, void *arg)
{
	const struct ler_task_row *row = data;
	struct plan *plan = arg;
	struct task *task = obtain_task(plan, row->id);

	if (!task)
		return -ENOMEM;
	task->have = task->want = *row;
	task->had = true;
	task->wanted = !ctl_removes(plan->ctl, row->origin);
	return 0;
}

static int read_current_state(struct plan *plan,
			      const struct meter_order *order)
{
	struct task *task;
	uint32_t id;
	int ret;

	plan->have = meter_read_rulesets(plan->ctl, &ret);
	if (!plan->have)
		return ret;
	for (id = 1; id <= LER_RULESET_ID_MAX; id++) {
		plan->set[id].row = plan->have->row[id];
		plan->set[id].wanted =
			plan->set[id].row.id &&
			(id == LER_RULESET_BUILTIN ||
			 !ctl_removes(plan->ctl, plan->set[id].row.origin));
	}
	for (; order; order = order->next) {
		if (order->verb == METER_LOAD && parse_id(order->name, &id) &&
		    id <= LER_RULESET_ID_MAX)
			plan->set[id].reserved = true;
		if (order->verb != METER_START || !order->task.id)
			continue;
		task = obtain_task(plan, order->task.id);
		if (!task)
			return -ENOMEM;
		task->reserved = true;
	}
	return ctl_each_row(plan->ctl, &ler_task_type, note_task, plan);
}

/* Rule sets first, so that a task can be named above its rule set. */
static int follow_orders(struct plan *plan, struct meter_order *first)
{
	struct meter_order *order;
	int ret = 0;

	for (order = first; order && !ret; order = order->next)
		if (order->verb == METER_LOAD)
			ret = load(plan, order);
		else if (order->verb == METER_UNLOAD)
			ret = unload(plan, order);
	for (order = first; order && !ret; order = order->next)
		if (order->verb == METER_START)
			ret = start(plan, order);
		else if (order->verb == METER_STOP)
			ret = stop(plan, order);
	return ret;
}

struct comparison {
	const struct rtfm_program *program;
	size_t same;
};

static int compare_rule(const void *row, void *data)
{
	const struct ler_meter_rule_row *rule = row;
	struct comparison *cmp = data;

	if (rule->index - 1 < cmp->program->count)
		cmp->same += rtfm_rule_equal(
			rule, &cmp->program->rules[rule->index - 1]);
	return 0;
}

/* @have has no id if the rule set is new. */
static int say_set(struct ctl *ctl, const struct set *set,
		   const struct ler_ruleset_row *have, bool differs)
{
	int ret = 0;

	if (have->id)
		ctl_say(ctl, ctl_old_voices(differs), have->origin)
			ret = ret ?: meter_print_ruleset(ctl, have, NULL);
	else
		ctl_say(ctl, CTL_SAY_DROP, "")
			fprintf(ctl->out.file, "meter unload %u\n",
				set->row.id);
	if (set->wanted)
		ctl_say(ctl, ctl_new_voices(differs), "")
			meter_print_ruleset(ctl, &set->row,
					    &set->order->program);
	ctl_count_change(ctl, have->id, set->wanted);
	return ret;
}

static int queue_set(struct plan *plan, const struct set *set,
		     const struct ler_ruleset_row *have)
{
	const struct meter_order *order = set->order;
	struct comparison cmp = { 0 };
	struct ctl *ctl = plan->ctl;
	bool row_differs, rules_differ;
	const char *origin;
	int ret = 0;

	if (!set->wanted && have->id)
		return ctl_check_origin(ctl, have->origin, "rule set", line_of(order)) ?:
			       say_set(ctl, set, have, true) ?:
			       queue(plan, &ler_ruleset_type, LER_VERB_DEL,
				     have, order);
	if (!set->wanted || !order)
		return 0;

	cmp.program = &order->program;
	if (have->size == cmp.program->count)
		ret = meter_each_rule(ctl, have, compare_rule, &cmp);
	row_differs = !have->id ||
		      !ctl_same_config(&ler_ruleset_type, have, &set->row);
	rules_differ = cmp.same != cmp.program->count;
	origin = ctl_claim(ctl, order->origin, have->id ? have->origin : NULL);
	if (ret || (!row_differs && !rules_differ && !origin))
		return ret;

	ret = ctl_check_origin(ctl, have->origin, "rule set", order->line) ?:
		      say_set(ctl, set, have, row_differs || rules_differ);
	if (!ret && (row_differs || origin))
		ret = queue(plan, &ler_ruleset_type,
			    have->id ? LER_VERB_SET : LER_VERB_ADD, &set->row,
			    order);
	if (!ret)
		ctl_put_origin(ctl, &ler_ruleset_type, origin);
	for (size_t i = 0; !ret && rules_differ && i < cmp.program->count; i++)
		ret = queue(plan, &ler_meter_rule_type, LER_VERB_SET,
			    &cmp.program->rules[i], order);
	return ret;
}

static int check_needed(struct plan *plan, const struct task *task, uint32_t id)
{
	const struct set *set = &plan->set[id % ARRAY_SIZE(plan->set)];

	if (set->wanted || !set->order)
		return 0;
	return ctl_refuse(
		plan->ctl, set->order->line, -EBUSY,
		"task %u uses rule set %s; first \"lerctl meter stop task %u\"",
		task->want.id, CTL_NAME(set->order->name), task->want.id);
}

static int change_task(struct plan *plan, const struct task *task, bool differs)
{
	enum ler_verb verb = task->had ? LER_VERB_SET : LER_VERB_ADD;
	struct ctl *ctl = plan->ctl;

	if (ctl_check_origin(ctl, task->have.origin, "task",
			     line_of(task->order)))
		return -EBUSY;
	if (task->had)
		ctl_say(ctl, ctl_old_voices(differs), task->have.origin)
			meter_print_task(ctl, plan->have, &task->have);
	else
		ctl_say(ctl, CTL_SAY_DROP, "")
			fprintf(ctl->out.file, "meter stop task %u\n",
				task->want.id);
	if (task->wanted)
		ctl_say(ctl, ctl_new_voices(differs), "")
			meter_print_task(ctl, &plan->wanted, &task->want);
	ctl_count_change(ctl, task->had, task->wanted);
	return queue(plan, &ler_task_type, task->wanted ? verb : LER_VERB_DEL,
		     &task->want, task->order);
}

static int queue_task(struct plan *plan, struct task *task)
{
	struct ler_task_row *want = &task->want;
	const char *origin;
	bool differs;
	int ret;

	if (!task->wanted)
		return task->had ? change_task(plan, task, true) : 0;
	ret = check_needed(plan, task, want->current) ?:
		      check_needed(plan, task, want->standby);
	if (ret || !task->order)
		return ret;

	/* Only a command, or a change, takes a task off its standby rule set. */
	want->on_standby = plan->ctl->file ? task->have.on_standby : false;
	differs = !task->had ||
		  !ctl_same_config(&ler_task_type, &task->have, want);
	origin = ctl_claim(plan->ctl, task->order->origin,
			   task->had ? task->have.origin : NULL);
	if (!differs && !origin)
		return 0;
	if (differs)
		want->on_standby = false;
	ret = change_task(plan, task, differs);
	if (!ret)
		ctl_put_origin(plan->ctl, &ler_task_type, origin);
	return ret;
}

static int plan_rulesets(struct plan *plan, const struct meter_state *state)
{
	int ret = read_current_state(plan, state->first) ?:
			  follow_orders(plan, state->first);
	struct task *task = NULL;

	for (uint32_t id = 1; !ret && id <= LER_RULESET_ID_MAX; id++) {
		if (plan->set[id].wanted)
			plan->wanted.row[id] = plan->set[id].row;
		ret = queue_set(plan, &plan->set[id], &plan->have->row[id]);
	}
	/* Deletions first, to stay within the limit. */
	for (int wanted = 0; wanted < 2; wanted++)
		while (!ret && (task = ler_dict_next(&plan->tasks, task)))
			if (task->wanted == wanted)
				ret = queue_task(plan, task);
	return ret;
}

int meter_plan(struct ctl *ctl, const struct meter_state *state)
{
	struct plan *plan;
	int ret = 0;

	if (state->given || ctl->replace)
		ret = meter_plan_settings(ctl, state);
	if (ret || (!state->first && !ctl->replace))
		return ret;

	plan = calloc(1, sizeof(*plan));
	if (!plan)
		return ler_no_memory(&ctl->err);
	plan->ctl = ctl;
	ret = plan_rulesets(plan, state);
	ler_dict_free(&plan->tasks);
	free(plan->have);
	free(plan);
	return ret;
}
