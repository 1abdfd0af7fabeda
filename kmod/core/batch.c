// SPDX-License-Identifier: GPL-2.0
/*
 * Changes from netlink, alone or queued between txn-begin and txn-commit.
 *
 * Queued changes are mere copies of their messages. No lock is held while a
 * client takes its time, and nobody sees its changes before they all have run.
 */
#include <linux/memcontrol.h>
#include <linux/sched/signal.h>

#include "kmod/core/batch.h"
#include "kmod/core/memory.h"
#include "kmod/core/netlink.h"
#include "kmod/core/txn.h"

#define SHORT_BATCH 1000

static const struct ler_reservation
	*reservations[__LER_CMD_COUNT] __ro_after_init;

struct change {
	struct list_head list;
	u32 seq;
	u8 cmd;
	int len;
	u8 attrs[] __aligned(NLA_ALIGNTO);
};

struct batch {
	struct list_head list;
	struct list_head changes;
	u32 portid;
	u32 count;
	bool check_only;
	char origin[LER_ORIGIN_LEN_MAX + 1];
	u64 generation; /* the one expected, or 0 for any; then the new one */
	struct change *failed;
	u32 chosen_ftn;
};

static void batch_init(struct batch *batch, u32 portid)
{
	*batch = (struct batch){ .portid = portid };
	INIT_LIST_HEAD(&batch->changes);
}

static void batch_empty(struct batch *batch)
{
	struct change *change, *next;

	list_for_each_entry_safe(change, next, &batch->changes, list) {
		kvfree(change);
		cond_resched();
	}
}

static void batch_free(struct batch *batch)
{
	if (batch)
		batch_empty(batch);
	kfree(batch);
}

static struct batch *batch_find(struct ler_net *ln, u32 portid)
{
	struct batch *batch;

	list_for_each_entry(batch, &ln->batches, list)
		if (batch->portid == portid)
			return batch;
	return NULL;
}

static struct batch *batch_take(struct ler_net *ln, u32 portid)
{
	struct batch *batch;

	spin_lock(&ln->batches_lock);
	batch = batch_find(ln, portid);
	if (batch)
		list_del(&batch->list);
	spin_unlock(&ln->batches_lock);
	return batch;
}

static void batch_append(struct batch *batch, struct change *change)
{
	list_add_tail(&change->list, &batch->changes);
	batch->count++;
}

/* The policy was applied when the message arrived. */
static void parse(struct change *change, struct nlattr **tb)
{
	nla_parse(tb, LER_NL_ATTR_MAX, (struct nlattr *)change->attrs,
		  change->len, NULL, NULL);
}

static int reserve(struct ler_net *ln, struct batch *batch,
		   struct netlink_ext_ack *extack)
{
	struct nlattr *tb[LER_NL_ATTR_MAX + 1];
	struct change *change;
	int err;

	list_for_each_entry(change, &batch->changes, list) {
		cond_resched();
		if (!reservations[change->cmd])
			continue;
		parse(change, tb);
		err = reservations[change->cmd]->reserve(
			ln, tb, batch->check_only, extack);
		if (err) {
			batch->failed = change;
			return err;
		}
	}
	return 0;
}

static int run_changes(struct ler_txn *txn, struct batch *batch)
{
	struct nlattr *tb[LER_NL_ATTR_MAX + 1];
	struct change *change, *next;
	int err;

	if (batch->generation && batch->generation != txn->ln->generation)
		return ler_refuse(txn, NULL, -ESTALE,
				  "the configuration has changed meanwhile");

	list_for_each_entry_safe(change, next, &batch->changes, list) {
		u32 first_row = txn->rows;

		if (fatal_signal_pending(current))
			return -EINTR;
		parse(change, tb);
		txn->attrs = (struct nlattr *)change->attrs;
		txn->attrs_len = change->len;
		txn->origin = *batch->origin ? batch->origin : NULL;
		err = ler_nl_changes[change->cmd](txn, tb);
		txn->origin = NULL;
		txn->claims = false;
		if (err) {
			batch->failed = change;
			return err;
		}
		ler_txn_note_request(txn, change->cmd, first_row);
		/* Large batches need the room. */
		list_del(&change->list);
		kvfree(change);
		ler_txn_yield(txn);
	}
	return 0;
}

static int run_transaction(struct ler_net *ln, struct batch *batch,
			   struct netlink_ext_ack *extack)
{
	struct ler_txn txn;
	int err;

	ler_txn_start(&txn, ln, extack);
	txn.portid = batch->portid;
	txn.author = batch->origin;
	txn.check_only = batch->check_only;
	txn.from_user = batch->count;
	err = ler_txn_end(&txn, run_changes(&txn, batch));
	if (!err && !batch->check_only) {
		mem_cgroup_put(ln->memcg);
		ln->memcg = get_mem_cgroup_from_mm(current->mm);
	}
	batch->generation = ln->generation;
	batch->chosen_ftn = txn.chosen_ftn;
	mutex_unlock(&ln->lock);
	return err;
}

static int batch_run(struct ler_net *ln, struct batch *batch,
		     struct netlink_ext_ack *extack)
{
	int err = mutex_lock_killable(&ln->batch_lock);

	if (err)
		return err;
	err = reserve(ln, batch, extack) ?: run_transaction(ln, batch, extack);
	ler_for_each_subsys(sub)
		if (sub->after_batch)
			sub->after_batch(ln);
	mutex_unlock(&ln->batch_lock);

	if (err == -ENOMEM && !extack->_msg)
		NL_SET_ERR_MSG(extack, "not enough memory for this change");
	return err;
}

static int run_alone(struct ler_net *ln, struct change *change,
		     struct genl_info *info)
{
	struct netlink_ext_ack *extack = info->extack;
	struct batch batch;
	int err;

	batch_init(&batch, info->snd_portid);
	batch_append(&batch, change);
	err = batch_run(ln, &batch, extack);

	/* Point at the sender's attribute instead of at our copy of it. */
	if (batch.failed && extack->bad_attr)
		extack->bad_attr = genlmsg_data(info->genlhdr) +
				   ((u8 *)extack->bad_attr - change->attrs);
	else
		extack->bad_attr = NULL;
	batch_empty(&batch);
	return err;
}

/* A short batch may use the reserve, since deleting rows is the way out. */
static bool batch_may_grow(struct ler_net *ln, u32 portid)
{
	struct batch *batch;
	bool is_short;

	spin_lock(&ln->batches_lock);
	batch = batch_find(ln, portid);
	is_short = !batch || batch->count < SHORT_BATCH;
	spin_unlock(&ln->batches_lock);
	return is_short || ler_memory_can_spare(0);
}

int ler_batch_change_doit(struct sk_buff *skb, struct genl_info *info)
{
	struct ler_net *ln = ler_net(genl_info_net(info));
	int len = genlmsg_len(info->genlhdr);
	struct change *change = NULL;
	struct batch *batch;
	bool full = false;

	if (batch_may_grow(ln, info->snd_portid))
		change = ler_alloc(struct_size(change, attrs, len));
	if (!change) {
		GENL_SET_ERR_MSG(info, "not enough memory for this change");
		return -ENOMEM;
	}
	change->seq = info->snd_seq;
	change->cmd = info->genlhdr->cmd;
	change->len = len;
	memcpy(change->attrs, genlmsg_data(info->genlhdr), len);

	spin_lock(&ln->batches_lock);
	batch = batch_find(ln, info->snd_portid);
	if (batch) {
		full = batch->count == LER_TXN_COUNT_MAX;
		if (!full)
			batch_append(batch, change);
	}
	spin_unlock(&ln->batches_lock);

	if (full) {
		kvfree(change);
		GENL_SET_ERR_MSG(info,
				 "a transaction holds at most " __stringify(
					 LER_TXN_COUNT_MAX) " changes");
		return -E2BIG;
	}
	return batch ? 0 : run_alone(ln, change, info);
}

int ler_nl_txn_begin_doit(struct sk_buff *skb, struct genl_info *info)
{
	struct ler_net *ln = ler_net(genl_info_net(info));
	struct batch *batch;
	bool open;

	batch = kmalloc(sizeof(*batch), LER_GFP);
	if (!batch)
		return -ENOMEM;
	batch_init(batch, info->snd_portid);

	spin_lock(&ln->batches_lock);
	open = batch_find(ln, info->snd_portid);
	if (!open)
		list_add(&batch->list, &ln->batches);
	spin_unlock(&ln->batches_lock);

	if (open) {
		kfree(batch);
		GENL_SET_ERR_MSG(info, "this socket has a transaction open");
		return -EALREADY;
	}
	return 0;
}

static int commit(struct ler_net *ln, struct batch *batch,
		  struct genl_info *info)
{
	struct nlattr **tb = info->attrs;
	struct sk_buff *reply;
	int err;

	if (!tb[LER_A_TXN_COUNT] ||
	    nla_get_u32(tb[LER_A_TXN_COUNT]) != batch->count) {
		GENL_SET_ERR_MSG(
			info,
			"the count is not that of the changes that were accepted");
		return -ECANCELED;
	}
	if (tb[LER_A_TXN_GENERATION])
		batch->generation = nla_get_u64(tb[LER_A_TXN_GENERATION]);
	batch->check_only = tb[LER_A_TXN_CHECK];
	ler_get_string(tb[LER_A_TXN_ORIGIN], batch->origin,
		       sizeof(batch->origin));

	/* Allocated first: a commit that took effect must not report failure. */
	reply = ler_nl_new(info, LER_CMD_TXN_COMMIT, 64);
	if (!reply)
		return -ENOMEM;

	err = batch_run(ln, batch, info->extack);
	info->extack->bad_attr = NULL; /* it lay in an earlier message */
	if (batch->failed)
		nla_put_u32(reply, LER_A_TXN_FAILED_SEQ, batch->failed->seq);
	if (!err)
		ler_put_u64(reply, LER_A_TXN_GENERATION, batch->generation);
	if (!err && batch->chosen_ftn)
		nla_put_u32(reply, LER_A_TXN_FTN, batch->chosen_ftn);
	ler_nl_reply(reply, info, batch->failed ? 0 : err);
	return err;
}

int ler_nl_txn_commit_doit(struct sk_buff *skb, struct genl_info *info)
{
	struct ler_net *ln = ler_net(genl_info_net(info));
	struct batch *batch = batch_take(ln, info->snd_portid);
	int err;

	if (!batch) {
		GENL_SET_ERR_MSG(info, "this socket has no transaction open");
		return -EINVAL;
	}
	err = commit(ln, batch, info);
	batch_free(batch);
	return err;
}

int ler_nl_txn_abort_doit(struct sk_buff *skb, struct genl_info *info)
{
	batch_free(batch_take(ler_net(genl_info_net(info)), info->snd_portid));
	return 0;
}

static int socket_event(struct notifier_block *nb, unsigned long event,
			void *data)
{
	const struct netlink_notify *closed = data;
	struct ler_net *ln;

	if (event != NETLINK_URELEASE || closed->protocol != NETLINK_GENERIC ||
	    !check_net(closed->net))
		return NOTIFY_DONE;
	ln = ler_net(closed->net);
	batch_free(batch_take(ln, closed->portid));
	ler_for_each_subsys(sub)
		if (sub->socket_closed)
			sub->socket_closed(ln, closed->portid);
	return NOTIFY_DONE;
}

static struct notifier_block socket_notifier = {
	.notifier_call = socket_event,
};

void ler_batch_net_init(struct ler_net *ln)
{
	mutex_init(&ln->batch_lock);
	spin_lock_init(&ln->batches_lock);
	INIT_LIST_HEAD(&ln->batches);
}

void ler_batch_net_exit(struct ler_net *ln)
{
	struct batch *batch, *next;

	list_for_each_entry_safe(batch, next, &ln->batches, list)
		batch_free(batch);
}

int __init ler_batch_init(void)
{
	const struct ler_reservation *each;

	ler_for_each_subsys(sub)
		for (each = sub->reservations; each && each->cmd; each++)
			reservations[each->cmd] = each;
	return netlink_register_notifier(&socket_notifier);
}

void ler_batch_exit(void)
{
	netlink_unregister_notifier(&socket_notifier);
}
