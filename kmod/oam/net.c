// SPDX-License-Identifier: GPL-2.0
/* The OAM tables of a namespace, and their part in transactions and events. */
#include "kmod/core/stats.h"
#include "kmod/oam/view.h"

static const char *const stat_names[__LER_OAM_STAT_COUNT] = {
	[LER_OAM_SENT] = "oam_sent",
	[LER_OAM_RECEIVED] = "oam_received",
	[LER_OAM_DROP_MALFORMED] = "oam_drop_malformed",
	[LER_OAM_DROP_UNEXPECTED] = "oam_drop_unexpected",
	[LER_OAM_DROP_FLOOD] = "oam_drop_flood",
	[LER_OAM_DROP_NO_LISTENER] = "oam_drop_no_listener",
	[LER_OAM_DROP_BACKLOG] = "oam_drop_backlog",
	[LER_OAM_DROP_MISCONNECTED] = "oam_drop_misconnected",
	[LER_PW_DROP_DOWN] = "pw_drop_down",
	[LER_PW_DROP_TOO_BIG] = "pw_drop_too_big",
	[LER_PW_DROP_MALFORMED] = "pw_drop_malformed",
	[LER_PW_DROP_NO_MEMORY] = "pw_drop_no_memory",
	[LER_PW_DROP_TRANSMIT] = "pw_drop_transmit",
};

static int stats(struct ler_net *ln, ler_stat_fn *report, void *ctx)
{
	return ler_stats_report(ln->oam->stats->count, stat_names,
				ARRAY_SIZE(stat_names), report, ctx);
}

static int rows(struct ler_net *ln, u32 table_id)
{
	switch (table_id) {
	case LER_TABLE_ID_MEG:
		return ln->oam->megs.count;
	case LER_TABLE_ID_ME:
		return ln->oam->mes.count;
	case LER_TABLE_ID_PW:
		return ln->oam->pws.count;
	default:
		return -ENOENT;
	}
}

static int prepare(struct ler_txn *txn)
{
	return txn->ln->oam->changed ? ler_view_publish(txn) : 0;
}

static void finish(struct ler_txn *txn, bool committed)
{
	struct ler_oam_net *on = txn->ln->oam;

	if (committed && on->changed && txn->from_user) {
		ler_status_kick(on);
		ler_hooks_kick(on);
	}
	on->changed = false;
}

/* So that a pseudowire carries frames once the change is acknowledged. */
static void after_batch(struct ler_net *ln)
{
	flush_work(&ln->oam->hooks_work.work);
}

static void paths_changed(struct ler_net *ln)
{
	struct ler_oam_net *on = ln->oam;

	if (on && (on->mes.count || on->pws.count) && !on->stopped &&
	    current_work() != &on->status_work)
		ler_status_kick(on);
}

static void port_changed(struct ler_port *port)
{
	struct ler_oam_net *on = port->ln->oam;

	paths_changed(port->ln);
	/* An alternative name may have made a device a circuit, or no longer. */
	if (!on->stopped && ler_table_find(&on->pws_by_circuit, port->name))
		ler_hooks_kick(on);
}

static void socket_closed(struct ler_net *ln, u32 portid)
{
	struct ler_oam_net *on = ln->oam;

	if (cmpxchg(&on->listener[LER_LISTENER_CHANNEL], portid, 0) == portid)
		ler_status_kick(on);
	if (cmpxchg(&on->listener[LER_LISTENER_ECHO], portid, 0) == portid)
		ler_hooks_kick(on);
}

static int net_init(struct ler_net *ln)
{
	struct ler_oam_net *on = kzalloc(sizeof(*on), LER_GFP);

	if (!on)
		return -ENOMEM;
	on->stats = ler_alloc_percpu(struct ler_oam_stats);
	if (!on->stats) {
		kfree(on);
		return -ENOMEM;
	}
	on->ln = ln;
	ler_table_init(&on->megs, &ler_meg_type);
	ler_table_init(&on->megs_by_name, &ler_meg_name_type);
	ler_table_init(&on->mes, &ler_me_type);
	ler_table_init(&on->mes_by_name, &ler_me_name_type);
	ler_table_init(&on->pws, &ler_pw_type);
	ler_table_init(&on->pws_by_label, &ler_pw_label_type);
	ler_table_init(&on->pws_by_circuit, &ler_pw_circuit_type);
	ler_table_init(&on->pws_by_name, &ler_pw_name_type);
	ler_status_init(on);
	ler_hooks_init(on);
	ln->oam = on;
	return 0;
}

static void net_stop(struct ler_net *ln)
{
	struct ler_oam_net *on = ln->oam;

	mutex_lock(&ln->lock);
	WRITE_ONCE(on->stopped, true);
	mutex_unlock(&ln->lock);
	ler_status_stop(on);

	/* Only the worker touches the hooks: a run from now on removes them. */
	cancel_delayed_work_sync(&on->hooks_work);
	if (on->hooked) {
		ler_hooks_kick(on);
		flush_delayed_work(&on->hooks_work);
	}
}

static void net_exit(struct ler_net *ln)
{
	struct ler_oam_net *on = ln->oam;

	mutex_lock(&ln->lock);
	ler_slot_clear(&on->view);
	ler_status_exit(on);
	ler_table_destroy(&on->mes);
	ler_table_destroy(&on->megs);
	ler_table_destroy(&on->pws);
	ln->oam = NULL;
	mutex_unlock(&ln->lock);

	xa_destroy(&on->hooks);
	free_percpu(on->stats);
	kfree(on);
}

const struct ler_subsys ler_oam_subsys = {
	.net_init = net_init,
	.net_stop = net_stop,
	.net_exit = net_exit,
	.prepare = prepare,
	.finish = finish,
	.after_batch = after_batch,
	.paths_changed = paths_changed,
	.port_changed = port_changed,
	.socket_closed = socket_closed,
	.rows = rows,
	.stats = stats,
};
