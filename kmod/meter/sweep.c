// SPDX-License-Identifier: GPL-2.0
/* The meter's background work: recovering flows, and tending their table. */
#include "kmod/meter/meter.h"

/* Unless a reader asks, sweeping takes at most one part in so many of a CPU. */
#define SWEEP_DUTY 20

/* The indexes among which flows wait to be freed. */
struct span {
	u32 first;
	u32 end;
};

bool ler_flow_is_idle(struct ler_meter_net *meter,
		      const struct ler_edition *edition, u64 last_time, u64 now)
{
	return edition->ended ||
	       last_time + (u64)meter->inactivity * NSEC_PER_SEC < now;
}

static bool can_go(struct ler_meter_net *meter, const struct ler_flow *flow,
		   const struct ler_edition *edition, u32 index, u64 now)
{
	struct ler_flow_counts counts;

	if (edition->dropped)
		return true;
	ler_flow_read(flow, &counts);
	return (flow->closed ||
		ler_flow_is_idle(meter, edition, counts.last_time, now)) &&
	       ler_readers_have(meter, edition->ruleset, flow, index, &counts);
}

/* NULL while its flows are moving to a larger one. */
static struct ler_flow_table *table_to_sweep(struct ler_meter_net *meter)
{
	struct ler_flow_table *table = ler_meter_table(meter);

	return table && !table->frozen ? table : NULL;
}

/* Each of these takes one step from @index, and is false beyond the table. */
static bool close_some(struct ler_meter_net *meter, u32 index,
		       struct span *span)
{
	struct ler_flow_table *table = table_to_sweep(meter);
	u32 end = index + LER_SCAN_STEP;
	u64 now = ktime_get_ns();
	struct ler_flow *flow;

	if (!table || index >= table->capacity || !atomic_read(&table->used))
		return false;
	for (; (flow = ler_flow_next(table, 0, &index, end)); index++) {
		const struct ler_edition *edition = ler_edition_of(meter, flow);

		if (!can_go(meter, flow, edition, index, now))
			continue;
		if (!flow->closed)
			ler_flow_close(table, flow, &edition->program->layout);
		span->first = min(span->first, index);
		span->end = index + 1;
	}
	return true;
}

/* A packet may have slipped in as a flow closed, so ask the readers again. */
static bool free_some(struct ler_meter_net *meter, u32 index,
		      const struct span *span)
{
	struct ler_flow_table *table = table_to_sweep(meter);
	u32 end = min(index + LER_SCAN_STEP, span->end);
	struct ler_flow *flow;

	if (!table || index >= span->end)
		return false;
	for (; (flow = ler_flow_next(table, 0, &index, end)); index++) {
		struct ler_edition *edition = ler_edition_of(meter, flow);

		if (!flow->closed || !can_go(meter, flow, edition, index, 0))
			continue;
		ler_flow_free(table, index);
		atomic_dec(&edition->flows);
	}
	return true;
}

static void free_editions(struct ler_meter_net *meter)
{
	struct ler_edition *edition;
	unsigned long id;

	/* A transaction has paused in its commit: packets may still run them. */
	if (meter->editions_ended)
		return;
	xa_for_each(&meter->editions, id, edition)
		if (edition->ended && !atomic_read(&edition->flows))
			ler_edition_free(meter, edition);
}

/* Others may need ln->lock. */
static void take_break(struct ler_meter_net *meter, bool grace)
{
	mutex_unlock(&meter->ln->lock);
	if (grace)
		synchronize_net();
	cond_resched();
	mutex_lock(&meter->ln->lock);
}

static void sweep(struct ler_meter_net *meter)
{
	struct span span = { .first = U32_MAX };
	u32 index;

	for (index = 0; close_some(meter, index, &span); index += LER_SCAN_STEP)
		take_break(meter, false);
	if (span.end)
		take_break(meter, true);
	for (index = span.first; free_some(meter, index, &span);
	     index += LER_SCAN_STEP)
		take_break(meter, false);
	free_editions(meter);
}

/* Whoever changed or deleted rules expects their flows to be gone on return. */
void ler_sweep_ended(struct ler_meter_net *meter)
{
	const struct ler_edition *edition;
	unsigned long id;

	synchronize_net();
	meter->editions_ended = false;
	xa_for_each(&meter->editions, id, edition) {
		if (edition->ended && atomic_read(&edition->flows)) {
			sweep(meter);
			return;
		}
	}
	free_editions(meter);
}

/* Put a larger table in place. Meanwhile flows count, but none come or go. */
void ler_sweep_install(struct ler_meter_net *meter,
		       struct ler_flow_table *table)
{
	struct ler_flow_table *old = ler_meter_table(meter);
	struct ler_flow *flow;

	WRITE_ONCE(old->frozen, true);
	mutex_unlock(&meter->ln->lock);
	synchronize_rcu_expedited();

	ler_flow_table_succeed(table, old);
	for (u32 i = 0; (flow = ler_flow_next(old, 0, &i, old->capacity));
	     i++) {
		const struct ler_edition *edition = ler_edition_of(meter, flow);

		ler_flow_adopt(table, flow, i, edition->ruleset,
			       &edition->program->layout);
		cond_resched();
	}
	ler_flow_table_list_free(table);

	mutex_lock(&meter->ln->lock);
	rcu_assign_pointer(meter->table, table);
	take_break(meter, true);
	atomic_add(atomic_read(&old->spread), &table->spread);
	ler_flow_table_free(old);
}

static void free_unused_table(struct ler_meter_net *meter)
{
	struct ler_flow_table *table = ler_meter_table(meter);

	if (!table || ler_meter_is_running(meter) || ler_meter_flows(meter))
		return;
	/* The last task may have stopped only just now. */
	synchronize_net();
	if (ler_meter_flows(meter))
		return;
	RCU_INIT_POINTER(meter->table, NULL);
	ler_flow_table_free(table);
}

/* Tell of @flag if it has gone up since last time. No task means the flood. */
static void announce(struct ler_meter_net *meter, bool flag, bool *announced,
		     u32 task)
{
	bool raised = flag && !*announced;
	struct sk_buff *skb;
	int err;

	*announced = flag;
	if (!raised || !ler_nl_has_listeners(meter->ln))
		return;
	skb = ler_nl_new(NULL, LER_CMD_METER_STATE_NTF, 64);
	err = !skb ||
	      nla_put_u32(skb, LER_A_METER_STATE_FLOWS,
			  ler_meter_flows(meter)) ||
	      (task ? nla_put_u32(skb, LER_A_METER_STATE_TASK, task) :
		      nla_put_flag(skb, LER_A_METER_STATE_FLOOD_MODE));
	ler_nl_notify(meter->ln, skb, err);
}

static void announce_marks(struct ler_meter_net *meter)
{
	struct ler_task *task;

	announce(meter, READ_ONCE(meter->flood_mode), &meter->flood_announced,
		 0);
	ler_meter_for_each(task, &meter->tasks)
		announce(meter, READ_ONCE(task->on_standby), &task->announced,
			 ntohl(task->key));
}

void ler_sweep_schedule(struct ler_meter_net *meter, bool at_once)
{
	lockdep_assert_held(&meter->ln->lock);
	if (meter->stopped ||
	    (!ler_meter_table(meter) && !meter->readers.count))
		return;
	if (at_once) {
		meter->sweep_wanted = true;
		mod_delayed_work(system_dfl_wq, &meter->work, 0);
	} else {
		queue_delayed_work(system_dfl_wq, &meter->work, HZ);
	}
}

void ler_sweep_work(struct work_struct *work)
{
	struct ler_meter_net *meter;
	bool overdue;
	u64 start;

	meter = container_of(to_delayed_work(work), struct ler_meter_net, work);
	mutex_lock(&meter->ln->lock);
	announce_marks(meter);
	start = ktime_get_ns();
	if (meter->sweep_wanted || start >= meter->next_sweep) {
		meter->sweep_wanted = false;
		sweep(meter);
		meter->next_sweep =
			start + (ktime_get_ns() - start) * SWEEP_DUTY;
		free_unused_table(meter);
		ler_unlisted_prune(meter);
	}
	overdue = ler_readers_overdue(meter);
	ler_sweep_schedule(meter, false);
	mutex_unlock(&meter->ln->lock);

	if (overdue)
		ler_txn_background(meter->ln, ler_readers_expire, NULL);
}

void ler_sweep_exit(struct ler_meter_net *meter)
{
	struct ler_flow_table *table = ler_meter_table(meter);
	struct ler_edition *edition;
	unsigned long id;

	for (u32 i = 0; table && ler_flow_next(table, 0, &i, table->capacity);
	     i++) {
		ler_flow_free(table, i);
		cond_resched();
	}
	ler_flow_table_free(table);
	xa_for_each(&meter->editions, id, edition)
		ler_edition_free(meter, edition);
	xa_destroy(&meter->editions);
}
