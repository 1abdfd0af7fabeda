// SPDX-License-Identifier: GPL-2.0
/* The table of paths, and bringing changed ones up to date. */
#include "kmod/path/path.h"

const struct ler_table_type ler_path_type = {
	.key_len = sizeof(struct ler_path_key),
};

static void make_key(struct ler_path_key *key, enum ler_path_kind kind,
		     const void *value)
{
	static const u8 length[] = {
		[LER_PATH_LSP] = sizeof(key->index),
		[LER_PATH_LSP_NAME] = sizeof(key->name),
		[LER_PATH_XC] = sizeof(key->xc),
		[LER_PATH_TUNNEL] = sizeof(key->tunnel),
		[LER_PATH_TUNNEL_NAME] = sizeof(key->name),
		[LER_PATH_VRF] = sizeof(key->name),
		[LER_PATH_EGRESS] = sizeof(key->address),
		[LER_PATH_ENCAP] = sizeof(key->name),
		[LER_PATH_ENCAP_ID] = sizeof(key->id),
		[LER_PATH_ENDPOINT] = sizeof(key->endpoint),
	};

	memset(key, 0, sizeof(*key));
	key->kind = kind;
	memcpy(key->bytes, value, length[kind]);
}

static struct ler_path *find(struct ler_net *ln, const struct ler_path_key *key)
{
	return rb_entry_safe(ler_table_find(&ln->paths->paths, key),
			     struct ler_path, node);
}

struct ler_path *ler_path_get(struct ler_txn *txn, enum ler_path_kind kind,
			      const void *value)
{
	struct ler_path_key key;
	struct ler_path *path;

	make_key(&key, kind, value);
	path = find(txn->ln, &key);
	if (path)
		return ler_path_hold(path);

	path = kzalloc(sizeof(*path), LER_GFP);
	if (!path)
		return ERR_PTR(-ENOMEM);
	path->key = key;
	/* Packets can find it from here on, with nothing in its slot. */
	if (kind == LER_PATH_ENCAP_ID &&
	    xa_insert(&txn->ln->paths->by_encap_id, key.id, path, LER_GFP)) {
		kfree(path);
		return ERR_PTR(-ENOMEM);
	}
	path->ln = txn->ln;
	path->users = 1;
	INIT_LIST_HEAD(&path->watchers);
	INIT_LIST_HEAD(&path->dirty);
	INIT_LIST_HEAD(&path->held);
	INIT_LIST_HEAD(&path->claims);
	INIT_LIST_HEAD(&path->unsettled);
	ler_table_link(&txn->ln->paths->paths, &path->node);
	ler_path_mark(path);
	return path;
}

struct ler_path *ler_path_get_lsp(struct ler_txn *txn, const char *name)
{
	struct ler_index index;

	if (!name[0])
		return ERR_PTR(
			ler_refuse(txn, NULL, -EINVAL,
				   "the name of a path cannot be empty"));
	if (ler_lsp_name_is_index(name, &index))
		return ler_path_get(txn, LER_PATH_LSP, &index);
	return ler_path_get(txn, LER_PATH_LSP_NAME, name);
}

static void path_free_rcu(struct rcu_head *rcu)
{
	struct ler_path *path = container_of(rcu, struct ler_path, rcu);

	ler_slot_clear(&path->slot);
	kfree(path);
}

void ler_path_put(struct ler_path *path)
{
	if (!path || --path->users)
		return;
	ler_fwd_detach(ler_path_current(path));
	if (path->key.kind == LER_PATH_ENCAP_ID)
		xa_erase(&path->ln->paths->by_encap_id, path->key.id);
	if (path->key.kind == LER_PATH_EGRESS)
		ler_egress_forget(path);
	ler_table_unlink(&path->ln->paths->paths, &path->node);
	call_rcu(&path->rcu, path_free_rcu);
}

void ler_path_mark(struct ler_path *path)
{
	if (list_empty(&path->dirty))
		list_add_tail(&ler_path_hold(path)->dirty,
			      &path->ln->paths->dirty);
}

void ler_path_touch(struct ler_net *ln, enum ler_path_kind kind,
		    const void *value)
{
	struct ler_path_key key;
	struct ler_path *path;

	make_key(&key, kind, value);
	path = find(ln, &key);
	if (path)
		ler_path_mark(path);
}

/* Of an LSP or LSP_NAME. @buffer is LER_NAME_SIZE long. */
const char *ler_path_lsp_name(const struct ler_path_key *key, char *buffer)
{
	if (key->kind == LER_PATH_LSP_NAME)
		return key->name;
	return ler_index_format(&key->index, LER_INDEX_NAME_PREFIX, buffer);
}

static void unsettle_on(struct list_head *list, struct ler_path *path)
{
	if (list_empty(&path->unsettled))
		list_add_tail(&ler_path_hold(path)->unsettled, list);
}

void ler_path_unsettle(struct ler_path *path)
{
	unsettle_on(&path->ln->paths->unsettled, path);
}

void ler_path_status(const struct ler_path *path, struct ler_route *route)
{
	rcu_read_lock();
	ler_route_resolve(path, path->ln->commit_seq, route);
	if (path->key.kind == LER_PATH_ENDPOINT && route->missing)
		ler_route_resolve_encap(path, path->ln->commit_seq, false,
					route);
	rcu_read_unlock();
}

int ler_paths_compile(struct ler_txn *txn)
{
	struct list_head *dirty = &txn->ln->paths->dirty;
	struct ler_hop_spec *hops;
	struct ler_path *path;
	int err = 0;

	if (list_empty(dirty))
		return 0;

	/* This changes rows, so it comes before anything is built from them. */
	list_for_each_entry(path, dirty, dirty) {
		const struct ler_path_ops *ops = ler_path_ops(path);

		err = ops->prune ? ops->prune(txn, path) : 0;
		if (err)
			return err;
		ler_txn_yield(txn);
	}

	hops = ler_alloc(LER_HOPS_MAX * sizeof(*hops));
	if (!hops)
		return -ENOMEM;
	list_for_each_entry(path, dirty, dirty) {
		err = ler_fwd_compile(txn, path, hops);
		if (err)
			break;
		ler_txn_yield(txn);
	}
	kvfree(hops);
	return err;
}

/* Report the state of @paths and of all that lead to them. @txn may be NULL. */
static void settle(struct ler_net *ln, struct list_head *paths,
		   struct ler_txn *txn)
{
	struct ler_path_net *pn = ln->paths;
	struct ler_fwd *watcher;
	struct ler_path *path;
	u32 round;

	if (list_empty(paths))
		return;
	round = ++pn->round;
	while (!list_empty(paths)) {
		path = list_first_entry(paths, struct ler_path, unsettled);
		list_del_init(&path->unsettled);

		/* Once a round, as paths may back each other up. */
		path->settled = round;
		list_for_each_entry(watcher, &path->watchers, watch)
			if (watcher->path->settled != round)
				unsettle_on(paths, watcher->path);
		if (ler_path_ops(path)->settle)
			ler_path_ops(path)->settle(path);

		ler_path_put(path);
		if (txn)
			ler_txn_yield(txn);
		else
			cond_resched();
	}
	ler_for_each_subsys(sub)
		if (sub->paths_changed)
			sub->paths_changed(ln);
}

void ler_paths_settle(struct ler_net *ln)
{
	settle(ln, &ln->paths->unsettled, NULL);
}

static void clean(struct ler_path *path)
{
	list_del_init(&path->dirty);
	path->lost_xc = false;
	ler_path_put(path);
}

void ler_paths_finish(struct ler_txn *txn, bool committed)
{
	struct ler_path *path, *next;
	/* Our own list, or whoever settles during a pause would do all of it. */
	LIST_HEAD(changed);

	list_for_each_entry_safe(path, next, &txn->ln->paths->dirty, dirty) {
		if (committed)
			unsettle_on(&changed, path);
		clean(path);
		ler_txn_yield(txn);
	}
	settle(txn->ln, &changed, txn);
}

void ler_paths_shut_down(struct ler_net *ln)
{
	struct ler_path_net *pn = ln->paths;
	struct ler_path *path, *next;

	if (pn->shut_down)
		return;
	pn->shut_down = true;
	cancel_delayed_work_sync(&pn->follow.work);

	mutex_lock(&ln->lock);
	ler_table_for_each(path, &pn->paths, node)
		ler_path_mark(path);
	list_for_each_entry(path, &pn->dirty, dirty) {
		ler_fwd_detach(ler_path_current(path));
		cond_resched();
	}
	list_for_each_entry_safe(path, next, &pn->dirty, dirty) {
		clean(path);
		cond_resched();
	}
	mutex_unlock(&ln->lock);
}
