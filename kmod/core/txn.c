// SPDX-License-Identifier: GPL-2.0
/* The undo log and the commit. */
#include <linux/sched/mm.h>
#include <linux/timekeeping.h>

#include "kmod/core/netlink.h"
#include "kmod/core/port.h"
#include "kmod/core/txn.h"

#define SAVES_PER_JIFFY (2000000 / HZ)

struct step {
	ler_step_fn *commit;
	ler_step_fn *abort;
	void *first;
	void *second;
};

/* Sized to fill a 2 KiB allocation. */
struct chunk {
	struct list_head list;
	unsigned int used;
	struct step steps[63];
};

struct saved {
	struct list_head list;
	u8 *where;
	size_t len;
	u8 bytes[];
};

static int log_append(struct list_head *log, struct step step)
{
	struct chunk *chunk = list_last_entry(log, struct chunk, list);

	if (list_empty(log) || chunk->used == ARRAY_SIZE(chunk->steps)) {
		chunk = kmalloc(sizeof(*chunk), LER_GFP);
		if (!chunk)
			return -ENOMEM;
		chunk->used = 0;
		list_add_tail(&chunk->list, log);
	}
	chunk->steps[chunk->used++] = step;
	return 0;
}

static void log_commit(struct ler_txn *txn, struct list_head *log)
{
	struct chunk *chunk, *next;

	list_for_each_entry_safe(chunk, next, log, list) {
		for (int i = 0; i < chunk->used; i++) {
			const struct step *step = &chunk->steps[i];

			if (step->commit)
				step->commit(step->first, step->second);
		}
		kfree(chunk);
		ler_txn_yield(txn);
	}
}

static void log_abort(struct ler_txn *txn, struct list_head *log)
{
	struct chunk *chunk, *next;

	list_for_each_entry_safe_reverse(chunk, next, log, list) {
		while (chunk->used--) {
			const struct step *step = &chunk->steps[chunk->used];

			if (step->abort)
				step->abort(step->first, step->second);
		}
		kfree(chunk);
		ler_txn_yield(txn);
	}
}

int ler_txn_defer(struct ler_txn *txn, ler_step_fn *commit, ler_step_fn *abort,
		  void *first, void *second)
{
	return log_append(&txn->log,
			  (struct step){ commit, abort, first, second });
}

int ler_txn_save(struct ler_txn *txn, void *where, size_t len)
{
	struct saved *saved;

	saved = kmalloc(struct_size(saved, bytes, len), LER_GFP);
	if (!saved)
		return -ENOMEM;
	saved->where = where;
	saved->len = len;
	memcpy(saved->bytes, where, len);
	list_add(&saved->list, &txn->saved);
	txn->saved_count++;
	return 0;
}

static void saved_swap(struct saved *saved)
{
	for (size_t i = 0; i < saved->len; i++)
		swap(saved->where[i], saved->bytes[i]);
}

static void show_committed(struct ler_txn *txn)
{
	struct ler_table *table;
	struct saved *saved;

	list_for_each_entry(table, &txn->changed_tables, changed)
		ler_table_flip(table);
	list_for_each_entry(saved, &txn->saved, list) {
		saved_swap(saved);
		cond_resched();
	}
}

static void show_changes(struct ler_txn *txn)
{
	struct ler_table *table;
	struct saved *saved;

	list_for_each_entry(table, &txn->changed_tables, changed)
		ler_table_flip(table);
	list_for_each_entry_reverse(saved, &txn->saved, list) {
		saved_swap(saved);
		cond_resched();
	}
}

static void keep_what_shows(struct ler_txn *txn)
{
	struct ler_table *table, *next_table;
	struct saved *saved, *next;

	list_for_each_entry_safe(table, next_table, &txn->changed_tables,
				 changed)
		ler_table_keep(table);
	list_for_each_entry_safe(saved, next, &txn->saved, list) {
		list_del(&saved->list);
		kfree(saved);
		cond_resched();
	}
	txn->saved_count = 0;
}

void ler_txn_pause(struct ler_txn *txn)
{
	lockdep_assert_held(&txn->ln->batch_lock);
	show_committed(txn);
	mutex_unlock(&txn->ln->lock);
	cond_resched();
}

void ler_txn_resume(struct ler_txn *txn)
{
	mutex_lock(&txn->ln->lock);
	show_changes(txn);
	/* Pauses take time in proportion to what is saved, and must not pile up. */
	txn->next_pause = jiffies + 1 + txn->saved_count / SAVES_PER_JIFFY;
}

void ler_txn_yield(struct ler_txn *txn)
{
	if (txn->may_pause && time_after_eq(jiffies, txn->next_pause)) {
		ler_txn_pause(txn);
		ler_txn_resume(txn);
	} else {
		cond_resched();
	}
}

static void version_release_rcu(struct rcu_head *rcu)
{
	struct ler_version *version;

	version = container_of(rcu, struct ler_version, rcu);
	version->release(version);
}

static void version_retire(void *slot, void *data)
{
	struct ler_version *version = data;

	if (version)
		call_rcu(&version->rcu, version_release_rcu);
}

static void version_discard(void *slot, void *data)
{
	struct ler_version *version = data;

	version->release(version);
}

void ler_slot_clear(struct ler_slot *slot)
{
	version_retire(slot, rcu_replace_pointer(slot->newest, NULL, true));
}

int ler_txn_publish(struct ler_txn *txn, struct ler_slot *slot,
		    struct ler_version *version)
{
	struct step step = { version_retire, version_discard, slot, version };
	int err = log_append(&txn->publications, step);

	if (err)
		version->release(version);
	return err;
}

/* Leaves each step holding the version that it displaced, to be retired. */
static void publish(struct ler_txn *txn)
{
	u64 commit_seq = txn->ln->commit_seq + 1;
	struct chunk *chunk;

	list_for_each_entry(chunk, &txn->publications, list) {
		for (int i = 0; i < chunk->used; i++) {
			struct ler_version *version = chunk->steps[i].second;
			struct ler_slot *slot = chunk->steps[i].first;

			version->commit_seq = commit_seq;
			version->older = ler_slot_current(slot);
			rcu_assign_pointer(slot->newest, version);
			chunk->steps[i].second = version->older;
		}
		cond_resched();
	}
	/* Pairs with ler_commit_seq(). */
	smp_store_release(&txn->ln->commit_seq, commit_seq);
}

static void advance_generation(struct ler_txn *txn)
{
	unsigned long tables = txn->tables;
	int id;

	txn->ln->generation++;
	for_each_set_bit(id, &tables, LER_TABLE_IDS)
		txn->ln->changed[id] = txn->now;
}

static void txn_init(struct ler_txn *txn, struct ler_net *ln)
{
	lockdep_assert_held(&ln->lock);
	*txn = (struct ler_txn){ .ln = ln, .now = ktime_get_ns() };
	INIT_LIST_HEAD(&txn->changed_tables);
	INIT_LIST_HEAD(&txn->saved);
	INIT_LIST_HEAD(&txn->log);
	INIT_LIST_HEAD(&txn->publications);
}

static void commit(struct ler_txn *txn)
{
	bool visible = txn->from_user || txn->rows;

	keep_what_shows(txn);
	publish(txn);
	if (visible)
		advance_generation(txn);
	/* Steps may look at displaced versions, so retire those last. */
	log_commit(txn, &txn->log);
	log_commit(txn, &txn->publications);
	if (visible)
		ler_txn_announce(txn);
}

static void roll_back(struct ler_txn *txn)
{
	show_committed(txn);
	keep_what_shows(txn);
	log_abort(txn, &txn->log);
	log_abort(txn, &txn->publications);
}

void ler_txn_start(struct ler_txn *txn, struct ler_net *ln,
		   struct netlink_ext_ack *extack)
{
	lockdep_assert_held(&ln->batch_lock);
	mutex_lock(&ln->lock);
	txn_init(txn, ln);
	txn->extack = extack;
	txn->may_pause = true;
	txn->next_pause = jiffies + 1;
}

int ler_txn_end(struct ler_txn *txn, int err)
{
	bool committed;

	ler_for_each_subsys(sub)
		if (!err && sub->prepare)
			err = sub->prepare(txn);

	committed = !err && !txn->check_only;
	if (committed)
		commit(txn);
	else
		roll_back(txn);
	nlmsg_free(txn->event);
	consume_skb(txn->requests);

	ler_for_each_subsys(sub)
		if (sub->finish)
			sub->finish(txn, committed);
	ler_port_reap(txn->ln);
	return err;
}

int ler_txn_background(struct ler_net *ln,
		       int (*change)(struct ler_txn *txn, void *data),
		       void *data)
{
	struct mem_cgroup *memcg;
	struct ler_txn txn;
	int err;

	mutex_lock(&ln->batch_lock);
	memcg = set_active_memcg(ln->memcg);
	ler_txn_start(&txn, ln, NULL);
	err = ler_txn_end(&txn, change(&txn, data));
	mutex_unlock(&ln->lock);
	set_active_memcg(memcg);
	mutex_unlock(&ln->batch_lock);
	return err;
}

int ler_txn_republish(struct ler_net *ln,
		      int (*build)(struct ler_txn *txn, void *data), void *data)
{
	struct mem_cgroup *memcg = set_active_memcg(ln->memcg);
	struct ler_txn txn;
	int err;

	txn_init(&txn, ln);
	err = build(&txn, data);
	if (err)
		roll_back(&txn);
	else
		commit(&txn);
	ler_port_reap(ln);
	set_active_memcg(memcg);
	return err;
}
