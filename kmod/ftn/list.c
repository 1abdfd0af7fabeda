// SPDX-License-Identifier: GPL-2.0
/* The rule lists of a namespace, and publishing their classifiers. */
#include <linux/memcontrol.h>
#include <linux/sched/mm.h>

#include "kmod/ftn/ftn.h"

/* How long changes may pause before their lists are folded. */
#define FOLD_DELAY (HZ / 2)

static struct ler_list *to_list(struct rb_node *row)
{
	return rb_entry_safe(row, struct ler_list, node);
}

/* @iif is zero-padded. */
struct ler_list *ler_list_find(struct ler_ftn_net *fn, const char *iif)
{
	return to_list(ler_table_find(&fn->lists, iif));
}

void ler_list_mark(struct ler_list *list)
{
	if (list_empty(&list->dirty))
		list_add_tail(&list->dirty, &list->ln->ftn->dirty);
}

static void entry_describe(const struct ler_cls_entry *cls,
			   struct ler_match *match)
{
	const struct ler_entry *entry =
		container_of(cls, struct ler_entry, cls);

	ler_fields_compile(entry->rule, match);
	if (entry->action.has_extras)
		ler_residual_compile(ler_long_entry(entry), match);
}

static void entry_release(struct ler_cls_entry *entry)
{
	ler_entry_free(container_of(entry, struct ler_entry, cls));
}

static const struct ler_cls_ops entry_ops = {
	.describe = entry_describe,
	.release = entry_release,
	.test = ler_residual_test,
};

static void list_free(struct ler_list *list)
{
	list_del(&list->unfolded);
	ler_table_destroy(&list->maps);
	ler_cls_destroy(list->cls);
	ler_port_put(list->port);
	kfree(list);
}

/* A list lasts while it holds rules: finish() frees any that is empty. */
struct ler_list *ler_list_get(struct ler_txn *txn, const char *iif)
{
	struct ler_ftn_net *fn = txn->ln->ftn;
	struct ler_list *list = ler_list_find(fn, iif);
	struct ler_port *port = NULL;

	if (list)
		return list;
	if (iif[0] && strcmp(iif, LER_IIF_LOCAL)) {
		port = ler_port_get(txn, iif);
		if (IS_ERR(port))
			return ERR_CAST(port);
	}
	list = kzalloc(sizeof(*list), LER_GFP);
	if (list)
		list->cls = ler_cls_create(&entry_ops);
	if (!list || IS_ERR_OR_NULL(list->cls)) {
		kfree(list);
		ler_port_put(port);
		return ERR_PTR(-ENOMEM);
	}

	memcpy(list->iif, iif, sizeof(list->iif));
	list->ln = txn->ln;
	list->port = port;
	list->serial = fn->serial++;
	ler_table_init(&list->maps, &ler_map_type);
	INIT_LIST_HEAD(&list->dirty);
	INIT_LIST_HEAD(&list->unfolded);
	ler_list_mark(list);
	return ERR_PTR(ler_table_insert(txn, &fn->lists, &list->node)) ?: list;
}

static void version_release(struct ler_version *version)
{
	struct ler_list_version *lv;

	lv = container_of(version, struct ler_list_version, version);
	if (lv->view)
		ler_cls_view_put(lv->view);
	kfree(lv);
}

static struct ler_slot *slot_of(const struct ler_list *list)
{
	if (list->port)
		return &list->port->ftn;
	return ler_list_is_own(list) ? &list->ln->ftn->own :
				       &list->ln->ftn->any;
}

static int list_prepare(struct ler_txn *txn, struct ler_list *list)
{
	struct ler_list_version *lv;
	struct ler_cls_view *view;

	lv = kzalloc(sizeof(*lv), LER_GFP);
	if (!lv)
		return -ENOMEM;
	view = ler_cls_prepare(list->cls);
	if (IS_ERR(view)) {
		kfree(lv);
		return PTR_ERR(view);
	}
	if (ler_cls_next(list->cls, NULL))
		lv->view = view;
	else
		ler_cls_view_put(view);
	lv->version.release = version_release;
	return ler_txn_publish(txn, slot_of(list), &lv->version);
}

static int prepare_lists(struct ler_txn *txn)
{
	struct ler_ftn_net *fn = txn->ln->ftn;
	struct ler_list *list;
	int err = 0;

	list_for_each_entry(list, &fn->dirty, dirty)
		if (!err && !list->maps.count)
			err = ler_table_remove(txn, &fn->lists, &list->node);

	ler_txn_pause(txn);
	list_for_each_entry(list, &fn->dirty, dirty) {
		err = err ?: list_prepare(txn, list);
		cond_resched();
	}
	ler_txn_resume(txn);
	return err;
}

static bool has_own_list(struct ler_ftn_net *fn)
{
	static const char iif[IFNAMSIZ] = LER_IIF_LOCAL;

	return ler_list_find(fn, iif);
}

static bool has_other_lists(struct ler_ftn_net *fn)
{
	return fn->lists.count > has_own_list(fn);
}

static int hook(struct ler_ftn_net *fn)
{
	struct net *net = fn->ln->net;
	int err = 0;

	if (has_other_lists(fn)) {
		err = ler_ingress_attach(&fn->ingress, &ler_steer_ops, net,
					 NULL);
		ler_locals_want(&fn->locals, !err);
	}
	if (!err && has_own_list(fn))
		err = ler_ingress_attach(&fn->output, &ler_own_ops, net, NULL);
	return err;
}

/* Takes away the hooks that no list needs, or else all. */
static void unhook(struct ler_ftn_net *fn, bool all)
{
	if (all || !has_other_lists(fn)) {
		ler_ingress_detach(&fn->ingress);
		ler_locals_want(&fn->locals, false);
	}
	if (all || !has_own_list(fn))
		ler_ingress_detach(&fn->output);
}

static int prepare(struct ler_txn *txn)
{
	struct ler_ftn_net *fn = txn->ln->ftn;
	int err = list_empty(&fn->dirty) ? 0 : prepare_lists(txn);

	/* Background work adds no rules, and may run while the namespace stops. */
	if (err || !txn->from_user || txn->check_only)
		return err;
	return hook(fn);
}

static void finish_lists(struct ler_txn *txn, bool committed)
{
	struct ler_ftn_net *fn = txn->ln->ftn;
	struct ler_list *list, *next;

	/* Neither touches an order that readers still go by. */
	ler_txn_pause(txn);
	list_for_each_entry(list, &fn->dirty, dirty) {
		if (committed)
			ler_cls_commit(list->cls);
		else
			ler_cls_abort(list->cls);
		cond_resched();
	}
	ler_txn_resume(txn);

	list_for_each_entry_safe(list, next, &fn->dirty, dirty) {
		list_del_init(&list->dirty);
		if (!list->maps.count) {
			list_free(list);
		} else if (txn->from_user && ler_cls_wants_folding(list->cls)) {
			list_move_tail(&list->unfolded, &fn->unfolded);
			mod_delayed_work(system_dfl_wq, &fn->fold_work,
					 FOLD_DELAY);
		}
		ler_txn_yield(txn);
	}
}

static void finish(struct ler_txn *txn, bool committed)
{
	struct ler_ftn_net *fn = txn->ln->ftn;

	if (!list_empty(&fn->dirty))
		finish_lists(txn, committed);
	fn->reordering = false;
	unhook(fn, false);
}

struct fold {
	char iif[IFNAMSIZ];
	struct ler_cls_fold *cls;
	struct mem_cgroup *memcg;
};

/* False if no list is waiting. */
static bool fold_begin(struct ler_ftn_net *fn, struct fold *fold)
{
	struct mem_cgroup *memcg;
	struct ler_list *list;

	mutex_lock(&fn->ln->batch_lock);
	list = list_first_entry_or_null(&fn->unfolded, struct ler_list,
					unfolded);
	if (list)
		list_del_init(&list->unfolded);
	if (list && ler_cls_wants_folding(list->cls)) {
		memcg = set_active_memcg(fn->ln->memcg);
		memcpy(fold->iif, list->iif, sizeof(fold->iif));
		fold->memcg = get_mem_cgroup_from_mm(NULL);
		fold->cls = ler_cls_fold_begin(list->cls);
		set_active_memcg(memcg);
	}
	mutex_unlock(&fn->ln->batch_lock);
	return list;
}

/* If the list has changed meanwhile, that change has asked for another fold. */
static int fold_adopt(struct ler_txn *txn, void *data)
{
	struct fold *fold = data;
	struct ler_list *list = ler_list_find(txn->ln->ftn, fold->iif);

	if (list && ler_cls_fold_adopt(list->cls, fold->cls))
		ler_list_mark(list);
	return 0;
}

/* Compiles one list, with no lock held. One that fails just stays slower. */
static void fold_next(struct work_struct *work)
{
	struct ler_ftn_net *fn =
		container_of(work, struct ler_ftn_net, fold_work.work);
	struct mem_cgroup *memcg;
	struct fold fold = {};

	if (!fold_begin(fn, &fold))
		return;
	memcg = set_active_memcg(fold.memcg);
	if (fold.cls && !ler_cls_fold_compile(fold.cls))
		ler_txn_background(fn->ln, fold_adopt, &fold);
	set_active_memcg(memcg);

	mem_cgroup_put(fold.memcg);
	ler_cls_fold_free(fold.cls);
	queue_delayed_work(system_dfl_wq, &fn->fold_work, 0);
}

static void parse_key(struct nlattr **tb, void *iif)
{
	ler_get_string(tb[LER_A_LIST_IIF], iif, IFNAMSIZ);
}

static int fill(struct sk_buff *skb, struct ler_net *ln, struct rb_node *row)
{
	const struct ler_list *list = to_list(row);

	return nla_put_string(skb, LER_A_LIST_IIF, list->iif) ||
	       ler_port_put_ifindex(skb, LER_A_LIST_IFINDEX, list->port) ||
	       nla_put_u32(skb, LER_A_LIST_RULES, list->maps.count) ||
	       nla_put_u32(skb, LER_A_LIST_FIRST,
			   ler_map_neighbour(list, NULL, true)) ||
	       nla_put_u32(skb, LER_A_LIST_LAST,
			   ler_map_neighbour(list, NULL, false));
}

static const struct ler_table_type list_type = {
	.key_len = IFNAMSIZ,
	.cmd = LER_CMD_LIST_GET,
	.limit_attr = LER_A_LIST_LIMIT,
	.missing = "this interface has no rules",
	.parse_key = parse_key,
	.fill = fill,
};

LER_NL_GET_HANDLERS(list, ftn->lists)

static int rows(struct ler_net *ln, u32 table_id)
{
	if (table_id == LER_TABLE_ID_FTN)
		return ln->ftn->rules.count;
	return table_id == LER_TABLE_ID_MAP ? ln->ftn->maps_by_rule.count :
					      -ENOENT;
}

static int put_info(struct sk_buff *skb, struct ler_net *ln)
{
	return nla_put_u32(skb, LER_A_INFO_NEXT_FTN, ler_rule_free_id(ln));
}

static int net_init(struct ler_net *ln)
{
	struct ler_ftn_net *fn = kzalloc(sizeof(*fn), LER_GFP);
	int err;

	if (!fn)
		return -ENOMEM;
	fn->ln = ln;
	fn->order = 1;
	ler_table_init(&fn->rules, &ler_rule_type);
	ler_table_init(&fn->names, &ler_rule_name_type);
	ler_table_init(&fn->cleared, &ler_cleared_type);
	ler_table_init(&fn->lists, &list_type);
	ler_table_init(&fn->maps_by_rule, &ler_map_by_rule_type);
	INIT_LIST_HEAD(&fn->dirty);
	INIT_LIST_HEAD(&fn->unfolded);
	INIT_DELAYED_WORK(&fn->fold_work, fold_next);
	ler_locals_init(&fn->locals, ln->net);

	ln->ftn = fn;
	err = ler_ftn_proc_init(ln);
	if (err)
		kfree(fn);
	return err;
}

static void net_stop(struct ler_net *ln)
{
	cancel_delayed_work_sync(&ln->ftn->fold_work);
	mutex_lock(&ln->lock);
	unhook(ln->ftn, true);
	mutex_unlock(&ln->lock);
	ler_locals_stop(&ln->ftn->locals);
}

static void net_exit(struct ler_net *ln)
{
	struct ler_ftn_net *fn = ln->ftn;
	struct ler_list *list;

	mutex_lock(&ln->lock);
	ler_slot_clear(&fn->any);
	ler_slot_clear(&fn->own);
	while ((list = to_list(ler_table_first(&fn->lists)))) {
		ler_table_unlink(&fn->lists, &list->node);
		list_free(list);
	}
	ler_table_destroy(&fn->names);
	ler_table_destroy(&fn->rules);
	mutex_unlock(&ln->lock);
	kfree(fn);
}

const struct ler_subsys ler_ftn_subsys = {
	.net_init = net_init,
	.net_stop = net_stop,
	.net_exit = net_exit,
	.prepare = prepare,
	.finish = finish,
	.rows = rows,
	.info = put_info,
};
