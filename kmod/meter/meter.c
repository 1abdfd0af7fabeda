// SPDX-License-Identifier: GPL-2.0
/* The meter's settings, and its part in transactions and namespaces. */
#include <linux/memcontrol.h>
#include <linux/sizes.h>

#include "kmod/meter/meter.h"
#include "kmod/meter/routing.h"

#define TABLE(name) BIT(LER_TABLE_ID_##name)
#define RULE_TABLES (TABLE(RULESET) | TABLE(METER_RULE))
#define TAP_TABLES (TABLE(TASK) | TABLE(METER_IF))
#define VIEW_TABLES (TABLE(METER) | RULE_TABLES | TAP_TABLES)

/* The text is read after ln->lock has gone, so its last byte always stays 0. */
int ler_meter_refuse(struct ler_txn *txn, int err, const char *format, ...)
{
	char *text = txn->ln->meter->refusal;
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(txn->ln->meter->refusal), format, args);
	va_end(args);
	if (txn->extack)
		txn->extack->_msg = text;
	return err;
}

/* No packet that comes after this call is stamped with an earlier time. */
u64 ler_meter_now(struct ler_meter_net *meter)
{
	u64 now = ktime_get_ns();

	lockdep_assert_held(&meter->ln->lock);
	WRITE_ONCE(meter->clock_epoch, meter->clock_epoch + 1);
	return now;
}

bool ler_meter_is_running(struct ler_meter_net *meter)
{
	const struct ler_task *task;

	ler_meter_for_each(task, &meter->tasks)
		if (!task->disabled && (task->usual || task->standby))
			return !meter->stopped;
	return false;
}

u32 ler_meter_flows(struct ler_meter_net *meter)
{
	const struct ler_flow_table *table = ler_meter_table(meter);

	return table ? atomic_read(&table->used) : 0;
}

bool ler_meter_takes_unlisted(struct ler_meter_net *meter)
{
	if (meter->unlisted == LER_UNLISTED_AUTO)
		return !ler_meter_ifs_any(meter, false);
	return meter->unlisted == LER_UNLISTED_METERED;
}

/* In flows, or beyond reach if the mark is turned off. */
u32 ler_meter_mark(const struct ler_meter_net *meter, u8 percent)
{
	if (!percent || percent == 100)
		return U32_MAX;
	return DIV_ROUND_UP(meter->max_flows * percent, 100);
}

static void parse_settings(struct ler_meter_net *meter, struct nlattr **tb)
{
	meter->max_flows =
		ler_get_u32(tb[LER_A_METER_MAX_FLOWS], LER_FLOW_COUNT_DEFAULT);
	meter->inactivity =
		ler_get_u32(tb[LER_A_METER_INACTIVITY], LER_INACTIVITY_DEFAULT);
	meter->flood_mark =
		ler_get_u8(tb[LER_A_METER_FLOOD_MARK], LER_FLOOD_MARK_DEFAULT);
	meter->unlisted =
		ler_get_u8(tb[LER_A_METER_UNLISTED], LER_UNLISTED_AUTO);
}

int ler_nl_meter_set(struct ler_txn *txn, struct nlattr **tb)
{
	struct ler_meter_net *meter = txn->ln->meter;
	int err = ler_txn_save(txn, &meter->conf, sizeof(meter->conf));

	if (err)
		return err;
	parse_settings(meter, tb);
	ler_txn_note(txn, LER_TABLE_ID_METER, LER_VERB_SET, 0, NULL);
	return ler_meter_set_at_commit(txn, &meter->flood_mode,
				       tb[LER_A_METER_FLOOD_MODE]);
}

static int fill(struct sk_buff *skb, struct ler_meter_net *meter)
{
	return nla_put_u32(skb, LER_A_METER_MAX_FLOWS, meter->max_flows) ||
	       nla_put_u8(skb, LER_A_METER_FLOOD_MARK, meter->flood_mark) ||
	       nla_put_u32(skb, LER_A_METER_INACTIVITY, meter->inactivity) ||
	       nla_put_u8(skb, LER_A_METER_UNLISTED, meter->unlisted) ||
	       nla_put_u8(skb, LER_A_METER_FLOOD_MODE,
			  READ_ONCE(meter->flood_mode)) ||
	       ler_put_flag(skb, LER_A_METER_UNLISTED_METERED,
			    ler_meter_takes_unlisted(meter)) ||
	       nla_put_u32(skb, LER_A_METER_FLOWS, ler_meter_flows(meter)) ||
	       ler_put_u64(skb, LER_A_METER_NOW, ler_meter_now(meter)) ||
	       ler_fates_put(skb, LER_A_METER_SEEN, ler_meter_fates(meter));
}

int ler_nl_meter_get_doit(struct sk_buff *skb, struct genl_info *info)
{
	u32 ifindex = ler_get_u32(info->attrs[LER_A_METER_IFINDEX], 0);
	struct ler_net *ln = ler_net(genl_info_net(info));
	struct sk_buff *reply;
	int err;

	reply = ler_nl_new(info, LER_CMD_METER_GET, GENLMSG_DEFAULT_SIZE);
	if (!reply)
		return -ENOMEM;
	mutex_lock(&ln->lock);
	err = fill(reply, ln->meter);
	if (!err && ifindex)
		err = ler_put_u64(reply, LER_A_METER_UNLISTED_LOST,
				  ler_unlisted_lost(ln->meter, ifindex));
	mutex_unlock(&ln->lock);
	return ler_nl_reply(reply, info, err);
}

static void view_release(struct ler_version *version)
{
	kfree(container_of(version, struct ler_meter_view, version));
}

/* An egress hook costs every packet of the machine a little. */
static bool needs_loopback(const struct ler_meter_view *view)
{
	return view && view->needs & LER_NEED_ARRIVAL;
}

static int publish_view(struct ler_txn *txn)
{
	struct ler_meter_net *meter = txn->ln->meter;
	struct ler_meter_view *view;

	view = kzalloc(struct_size(view, jobs, meter->tasks.count), LER_GFP);
	if (!view)
		return -ENOMEM;
	view->version.release = view_release;
	view->flood_mark = ler_meter_mark(meter, meter->flood_mark);
	view->lowest_mark = view->flood_mark;
	view->limits[false] = min(view->flood_mark, meter->max_flows);
	view->limits[true] = meter->max_flows;
	view->listed = meter->interfaces.count;
	view->unlisted = ler_meter_takes_unlisted(meter);
	ler_tasks_describe(meter, view);
	if (meter->hooked && needs_loopback(view) &&
	    ler_loopback_hook(&meter->loopback_hook, txn->ln->net)) {
		kfree(view);
		return -ENOMEM;
	}
	return ler_txn_publish(txn, &meter->view, &view->version);
}

static bool needs_hooks(struct ler_meter_net *meter)
{
	return ler_meter_is_running(meter) &&
	       (ler_meter_takes_unlisted(meter) ||
		ler_meter_ifs_any(meter, true));
}

static int allocate_cpus(struct ler_meter_net *meter)
{
	int cpu;

	meter->cpus = ler_alloc_percpu(struct ler_meter_cpu);
	if (!meter->cpus)
		return -ENOMEM;
	for_each_possible_cpu(cpu) {
		struct ler_meter_cpu *own = per_cpu_ptr(meter->cpus, cpu);

		prandom_seed_state(&own->random, get_random_u64());
		own->hit.key = own->engine.key;
	}
	return 0;
}

/* Packets of the present view use none of this, and the sweeper frees a table. */
static int prepare_to_run(struct ler_txn *txn)
{
	struct ler_meter_net *meter = txn->ln->meter;
	struct ler_flow_table *old = ler_meter_table(meter), *table;

	if (!meter->cpus && allocate_cpus(meter))
		return -ENOMEM;
	if (!old || old->capacity < meter->max_flows) {
		u32 capacity = meter->max_flows;

		ler_txn_pause(txn);
		table = ler_flow_table_new(capacity);
		ler_txn_resume(txn);
		if (!table)
			return ler_meter_refuse(
				txn, -ENOMEM,
				"not enough memory: a table for %u flows needs %zu MiB",
				meter->max_flows,
				DIV_ROUND_UP(
					ler_flow_table_size(meter->max_flows),
					SZ_1M));
		/* The sweeper may have freed the old one meanwhile. */
		if (ler_meter_table(meter))
			meter->next_table = table;
		else
			rcu_assign_pointer(meter->table, table);
	}
	return needs_hooks(meter) ? ler_routed_hook(meter) : 0;
}

static int prepare(struct ler_txn *txn)
{
	int err = 0;

	if (txn->tables & TABLE(SUBSCRIBER))
		err = ler_subscribers_publish(txn);
	if (!err && txn->tables & TABLE(METER_IF))
		err = ler_meter_ifs_publish(txn);
	if (err || !(txn->tables & VIEW_TABLES))
		return err;

	err = ler_tasks_check(txn) ?: ler_rulesets_prepare(txn);
	if (!err && ler_meter_is_running(txn->ln->meter))
		err = prepare_to_run(txn);
	return err ?: publish_view(txn);
}

static void update_taps(struct ler_meter_net *meter)
{
	bool running = ler_meter_is_running(meter);
	struct ler_meter_if *row;

	ler_meter_for_each(row, &meter->interfaces)
		ler_tap_update(row, running);
}

/* A cgroup's memory outlasts its last reference by a grace period. */
static void charge_flows_to(struct ler_meter_net *meter,
			    struct mem_cgroup *memcg)
{
	mem_cgroup_put(rcu_replace_pointer(meter->memcg, memcg, true));
}

static void finish(struct ler_txn *txn, bool committed)
{
	struct ler_meter_net *meter = txn->ln->meter;

	if (txn->tables & TABLE(SUBSCRIBER))
		ler_subscribers_finish(meter, committed);
	if (!(txn->tables & (VIEW_TABLES | TABLE(READER))))
		return;

	if (committed && txn->tables & TABLE(TASK))
		charge_flows_to(meter, get_mem_cgroup_from_mm(current->mm));
	if (!needs_hooks(meter))
		ler_routed_unhook(meter);
	else if (!needs_loopback((void *)ler_slot_current(&meter->view)))
		ler_loopback_unhook(&meter->loopback_hook, txn->ln->net);
	if (committed && txn->tables & TAP_TABLES)
		update_taps(meter);
	if (meter->editions_ended)
		ler_sweep_ended(meter);

	if (committed && meter->next_table)
		ler_sweep_install(meter, meter->next_table);
	else
		ler_flow_table_free(meter->next_table);
	meter->next_table = NULL;
	ler_sweep_schedule(meter, false);
}

static void port_lost(struct ler_port *port, struct net_device *old)
{
	if (port->tap)
		ler_tap_remove(port->tap);
}

static void port_changed(struct ler_port *port)
{
	struct ler_meter_net *meter = port->ln->meter;
	struct rb_node *node = ler_table_find(&meter->interfaces, port->name);

	if (node)
		ler_tap_update_rtnl(rb_entry(node, struct ler_meter_if, node),
				    ler_meter_is_running(meter));
}

static int rows(struct ler_net *ln, u32 table_id)
{
	struct ler_meter_net *meter = ln->meter;
	const struct ler_ruleset *set;
	int rules = 0;

	switch (table_id) {
	case LER_TABLE_ID_METER:
		return 1;
	case LER_TABLE_ID_RULESET:
		return meter->rulesets.count;
	case LER_TABLE_ID_METER_RULE:
		ler_meter_for_each(set, &meter->rulesets)
			rules += set->size;
		return rules;
	case LER_TABLE_ID_TASK:
		return meter->tasks.count;
	case LER_TABLE_ID_METER_IF:
		return meter->interfaces.count;
	case LER_TABLE_ID_READER:
		return meter->readers.count;
	case LER_TABLE_ID_SUBSCRIBER:
		return meter->subscribers.count;
	default:
		return -ENOENT;
	}
}

static void net_exit(struct ler_net *ln)
{
	struct ler_meter_net *meter = ln->meter;

	mutex_lock(&ln->lock);
	ler_table_destroy(&meter->tasks);
	ler_table_destroy(&meter->interfaces);
	ler_table_destroy(&meter->readers);
	ler_subscribers_exit(meter);
	ler_table_destroy(&meter->rulesets);
	ler_sweep_exit(meter);
	ler_unlisted_prune(meter);
	mutex_unlock(&ln->lock);

	ler_slot_clear(&meter->view);
	ler_slot_clear(&meter->subscriber_view);
	charge_flows_to(meter, NULL);
	free_percpu(meter->cpus);
	kfree(meter);
}

static int net_init(struct ler_net *ln)
{
	struct nlattr *defaults[__LER_A_METER_COUNT] = {};
	struct ler_meter_net *meter;
	int err;

	meter = kzalloc(sizeof(*meter), LER_GFP);
	if (!meter)
		return -ENOMEM;
	ln->meter = meter;
	meter->ln = ln;
	parse_settings(meter, defaults);
	ler_table_init(&meter->rulesets, &ler_ruleset_type);
	ler_table_init(&meter->tasks, &ler_task_type);
	ler_table_init(&meter->interfaces, &ler_meter_if_type);
	ler_table_init(&meter->readers, &ler_reader_type);
	ler_table_init(&meter->subscribers, &ler_subscriber_type);
	xa_init_flags(&meter->editions, XA_FLAGS_ALLOC | XA_FLAGS_ACCOUNT);
	ler_unlisted_init(meter);
	INIT_DELAYED_WORK(&meter->work, ler_sweep_work);

	err = ler_ruleset_add_builtin(meter) ?: ler_meter_proc_add(ln);
	if (err)
		net_exit(ln);
	return err;
}

static void net_stop(struct ler_net *ln)
{
	struct ler_meter_net *meter = ln->meter;

	mutex_lock(&ln->lock);
	meter->stopped = true;
	ler_routed_unhook(meter);
	update_taps(meter);
	mutex_unlock(&ln->lock);
	cancel_delayed_work_sync(&meter->work);
}

const struct ler_subsys ler_meter_subsys = {
	.net_init = net_init,
	.net_stop = net_stop,
	.net_exit = net_exit,
	.prepare = prepare,
	.finish = finish,
	.port_lost = port_lost,
	.port_changed = port_changed,
	.rows = rows,
	.stats = ler_meter_stats,
};
