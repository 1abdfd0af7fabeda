// SPDX-License-Identifier: GPL-2.0
/* Tasks, which say what rule sets run. */
#include "kmod/meter/meter.h"

/* The rule set that the task runs at this moment, or 0. */
u8 ler_task_running(const struct ler_task *task)
{
	if (task->disabled)
		return 0;
	return READ_ONCE(task->on_standby) ? task->standby : task->usual;
}

static int check_reference(struct ler_txn *txn, const struct ler_task *task,
			   u32 id)
{
	const struct ler_ruleset *set = ler_ruleset_find(txn->ln->meter, id);

	if (!id || (set && !set->disabled))
		return 0;
	return ler_meter_refuse(txn, set ? -EBUSY : -ENOENT,
				"task %u needs rule set %u to %s",
				ntohl(task->key), id,
				set ? "be enabled" : "exist");
}

int ler_tasks_check(struct ler_txn *txn)
{
	const struct ler_task *task;
	int err;

	ler_meter_for_each(task, &txn->ln->meter->tasks) {
		err = check_reference(txn, task, task->usual) ?:
			      check_reference(txn, task, task->standby);
		if (err)
			return err;
	}
	return 0;
}

static struct ler_edition *use(struct ler_meter_net *meter,
			       struct ler_meter_view *view, u32 id)
{
	const struct ler_ruleset *set = ler_ruleset_find(meter, id);

	if (!set)
		return NULL;
	view->needs |= set->edition->program->needs;
	return set->edition;
}

void ler_tasks_describe(struct ler_meter_net *meter,
			struct ler_meter_view *view)
{
	struct ler_task *task;

	ler_meter_for_each(task, &meter->tasks) {
		struct ler_meter_job *job = &view->jobs[view->count];

		if (task->disabled || (!task->usual && !task->standby))
			continue;
		job->task = task;
		job->editions[false] = use(meter, view, task->usual);
		job->editions[true] = use(meter, view, task->standby);
		job->high_water = ler_meter_mark(meter, task->high_water);
		/* The usual rule set could never fill the table beyond that. */
		if (job->high_water != U32_MAX)
			job->high_water =
				min(job->high_water, view->flood_mark);
		view->lowest_mark = min(view->lowest_mark, job->high_water);
		view->count++;
	}
}

static void task_free(struct rb_node *row)
{
	struct ler_task *task = rb_entry(row, struct ler_task, node);

	kfree_rcu(task, rcu);
}

static void parse_key(struct nlattr **tb, void *key)
{
	*(__be32 *)key = htonl(ler_get_u32(tb[LER_A_TASK_ID], 0));
}

static int fill(struct sk_buff *skb, struct ler_net *ln, struct rb_node *row)
{
	const struct ler_task *task = rb_entry(row, struct ler_task, node);

	return nla_put_u32(skb, LER_A_TASK_ID, ntohl(task->key)) ||
	       nla_put_u32(skb, LER_A_TASK_CURRENT, task->usual) ||
	       nla_put_u32(skb, LER_A_TASK_STANDBY, task->standby) ||
	       nla_put_u8(skb, LER_A_TASK_HIGH_WATER, task->high_water) ||
	       ler_meter_put_bytes(skb, LER_A_TASK_OWNER, task->owner) ||
	       ler_put_flag(skb, LER_A_TASK_DISABLED, task->disabled) ||
	       ler_put_flag(skb, LER_A_TASK_SCALE, task->scale) ||
	       nla_put_u8(skb, LER_A_TASK_ON_STANDBY,
			  READ_ONCE(task->on_standby)) ||
	       ler_put_u64(skb, LER_A_TASK_CHANGED, task->changed);
}

const struct ler_table_type ler_task_type = {
	.key_len = sizeof(__be32),
	.max_rows = LER_TASK_COUNT_MAX,
	.full = "there can be at most " __stringify(
		LER_TASK_COUNT_MAX) " tasks",
	.free = task_free,
	.cmd = LER_CMD_TASK_GET,
	.limit_attr = LER_A_TASK_LIMIT,
	.origin_attr = LER_A_TASK_ORIGIN,
	.missing = "no such task",
	.exists = "a task with this number exists",
	.parse_key = parse_key,
	.fill = fill,
};

static int change(struct ler_txn *txn, struct nlattr **tb, enum ler_verb verb)
{
	struct ler_table *table = &txn->ln->meter->tasks;
	u32 id = ler_get_u32(tb[LER_A_TASK_ID], 0);
	struct ler_task *task;
	int err;

	if (!id)
		return ler_refuse(txn, tb[LER_A_TASK_ID], -EINVAL,
				  "a task needs a number from 1 up");
	task = ler_meter_row(txn, table, tb, verb, sizeof(*task));
	if (IS_ERR(task))
		return PTR_ERR(task);
	ler_txn_note(txn, LER_TABLE_ID_TASK, verb, id, NULL);
	if (verb == LER_VERB_DEL)
		return ler_table_remove(txn, table, &task->node);

	err = ler_txn_save(txn, &task->conf, sizeof(task->conf));
	if (err)
		return err;
	ler_meter_get_bytes(task->owner, tb[LER_A_TASK_OWNER]);
	task->usual = ler_get_u32(tb[LER_A_TASK_CURRENT], 0);
	task->standby = ler_get_u32(tb[LER_A_TASK_STANDBY], 0);
	task->high_water = ler_get_u8(tb[LER_A_TASK_HIGH_WATER], 0);
	task->disabled = tb[LER_A_TASK_DISABLED];
	task->scale = tb[LER_A_TASK_SCALE];
	task->changed = txn->now;
	return ler_meter_set_at_commit(txn, &task->on_standby,
				       tb[LER_A_TASK_ON_STANDBY]);
}

LER_NL_CHANGE_HANDLERS(task)
LER_NL_GET_HANDLERS(task, meter->tasks)
