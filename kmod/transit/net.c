// SPDX-License-Identifier: GPL-2.0
/* Who asks for counting, and starting and stopping it. */
#include "kmod/core/netlink.h"
#include "kmod/core/txn.h"
#include "kmod/transit/transit.h"

#define RETRY HZ

struct ler_transit_net {
	struct ler_net *ln;
	struct ler_table rows; /* at most one, with an empty key */
	bool has_row, meters; /* as committed */
	bool changed; /* by the running batch */
	struct xarray watchers; /* by port ID */
	struct delayed_work work;

	/* For the rest, and for both pointers in ln. Inside ln->batch_lock. */
	struct mutex lock;
	bool holds_receiver;
	bool stopped;
};

static int update_locked(struct ler_transit_net *tn)
{
	struct ler_in_segments *all = rcu_dereference_protected(
		tn->ln->in_segments, lockdep_is_held(&tn->lock));
	bool wanted = !tn->stopped &&
		      (READ_ONCE(tn->has_row) || !xa_empty(&tn->watchers));
	bool receives;
	int err = 0;

	if (wanted) {
		all = all ?: ler_in_segments_new(&tn->work);
		err = all ? ler_in_segments_refresh(all, tn->ln->net) : -ENOMEM;
		rcu_assign_pointer(tn->ln->unmetered_segments,
				   READ_ONCE(tn->meters) ? NULL : all);
		rcu_assign_pointer(tn->ln->in_segments, all);
		if (!all || READ_ONCE(all->stale))
			queue_delayed_work(system_dfl_wq, &tn->work, RETRY);
	} else if (all) {
		RCU_INIT_POINTER(tn->ln->in_segments, NULL);
		RCU_INIT_POINTER(tn->ln->unmetered_segments, NULL);
		synchronize_net();
		ler_in_segments_free(all);
		all = NULL;
	}

	receives = all && READ_ONCE(all->count);
	if (receives && !tn->holds_receiver)
		ler_transit_hold_receiver();
	else if (!receives && tn->holds_receiver)
		ler_transit_put_receiver();
	tn->holds_receiver = receives;
	return err;
}

/* What fails is tried again by the worker. */
static int update(struct ler_transit_net *tn)
{
	int err;

	mutex_lock(&tn->lock);
	err = update_locked(tn);
	mutex_unlock(&tn->lock);
	return err;
}

static void update_later(struct work_struct *work)
{
	update(container_of(work, struct ler_transit_net, work.work));
}

bool ler_transit_meters(const struct ler_net *ln)
{
	return READ_ONCE(ln->transit->meters);
}

int ler_nl_in_segment_watch_doit(struct sk_buff *skb, struct genl_info *info)
{
	struct ler_transit_net *tn = ler_net(genl_info_net(info))->transit;

	return xa_err(xa_store(&tn->watchers, info->snd_portid, tn, GFP_KERNEL)) ?:
		       update(tn);
}

static void socket_closed(struct ler_net *ln, u32 portid)
{
	struct ler_transit_net *tn = ln->transit;

	if (xa_erase(&tn->watchers, portid))
		queue_delayed_work(system_dfl_wq, &tn->work, 0);
}

struct row {
	struct rb_node node;
	bool meter;
};

static void row_free(struct rb_node *node)
{
	kfree(rb_entry(node, struct row, node));
}

static void parse_key(struct nlattr **tb, void *key)
{
}

static int fill(struct sk_buff *skb, struct ler_net *ln, struct rb_node *node)
{
	return ler_put_flag(skb, LER_A_TRANSIT_METER,
			    rb_entry(node, struct row, node)->meter);
}

static const struct ler_table_type row_type = {
	.free = row_free,
	.cmd = LER_CMD_TRANSIT_GET,
	.limit_attr = LER_A_TRANSIT_LIMIT,
	.origin_attr = LER_A_TRANSIT_ORIGIN,
	.missing = "transit has not been added",
	.exists = "transit has been added already",
	.parse_key = parse_key,
	.fill = fill,
};

static int change(struct ler_txn *txn, struct nlattr **tb, enum ler_verb verb)
{
	struct ler_table *rows = &txn->ln->transit->rows;
	struct rb_node *old = ler_table_subject(txn, rows, "", verb);
	struct row *row;

	if (IS_ERR(old))
		return PTR_ERR(old);
	ler_txn_note(txn, LER_TABLE_ID_TRANSIT, verb, 0, NULL);
	if (verb == LER_VERB_DEL)
		return ler_table_remove(txn, rows, old);
	row = kzalloc(sizeof(*row), LER_GFP);
	if (!row)
		return -ENOMEM;
	row->meter = tb[LER_A_TRANSIT_METER];
	return ler_table_replace(txn, rows, old, &row->node);
}

LER_NL_CHANGE_HANDLERS(transit)
LER_NL_GET_HANDLERS(transit, transit->rows)

static void finish(struct ler_txn *txn, bool committed)
{
	struct ler_transit_net *tn = txn->ln->transit;
	const struct row *row;

	if (!committed || !(txn->tables & BIT(LER_TABLE_ID_TRANSIT)))
		return;
	row = rb_entry_safe(ler_table_first(&tn->rows), struct row, node);
	WRITE_ONCE(tn->has_row, row);
	WRITE_ONCE(tn->meters, row && row->meter);
	tn->changed = true;
}

/* So that packets are counted once the change is acknowledged. */
static void after_batch(struct ler_net *ln)
{
	if (ln->transit->changed)
		update(ln->transit);
	ln->transit->changed = false;
}

static int rows(struct ler_net *ln, u32 table_id)
{
	return table_id == LER_TABLE_ID_TRANSIT ? ln->transit->rows.count :
						  -ENOENT;
}

static int net_init(struct ler_net *ln)
{
	struct ler_transit_net *tn = kzalloc(sizeof(*tn), LER_GFP);

	if (!tn)
		return -ENOMEM;
	tn->ln = ln;
	ler_table_init(&tn->rows, &row_type);
	xa_init_flags(&tn->watchers, XA_FLAGS_ACCOUNT);
	INIT_DELAYED_WORK(&tn->work, update_later);
	mutex_init(&tn->lock);
	ln->transit = tn;
	return 0;
}

static void net_stop(struct ler_net *ln)
{
	struct ler_transit_net *tn = ln->transit;

	mutex_lock(&tn->lock);
	tn->stopped = true;
	update_locked(tn);
	mutex_unlock(&tn->lock);
}

static void net_exit(struct ler_net *ln)
{
	struct ler_transit_net *tn = ln->transit;

	cancel_delayed_work_sync(&tn->work);
	mutex_lock(&ln->lock);
	ler_table_destroy(&tn->rows);
	mutex_unlock(&ln->lock);
	xa_destroy(&tn->watchers);
	kfree(tn);
}

const struct ler_subsys ler_transit_subsys = {
	.net_init = net_init,
	.net_stop = net_stop,
	.net_exit = net_exit,
	.finish = finish,
	.after_batch = after_batch,
	.socket_closed = socket_closed,
	.rows = rows,
};
