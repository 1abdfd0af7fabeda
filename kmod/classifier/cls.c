// SPDX-License-Identifier: GPL-2.0
/*
 * The ordered list, its transactions and its views. lookup.c explains the
 * search.
 *
 * A view is a large base table and a small table of recent entries, so that a
 * change costs the same whatever the length of the list. Ranks order the two:
 * rule i of the base has rank 2i + 1, and an entry inserted since has the even
 * rank between its neighbours there. When too much is recent, everything is
 * folded into a new base.
 */
#include <linux/err.h>

#include "kmod/classifier/build.h"
#include "kmod/classifier/epoch.h"

/* More recent entries than this are folded at once, fewer at leisure. */
#define RECENT_MAX 512
/* So few slow a search too little to be worth rebuilding a long list. */
#define RECENT_HARMLESS 4
#define SHORT_LIST 4096
/* Tests of a hidden rule that take as long as compiling one rule. */
#define TESTS_PER_COMPILE 256

struct ler_cls {
	const struct ler_cls_ops *ops;
	struct list_head order;
	u32 count;
	struct ler_cls_entry *recent; /* the newest; staged ones come first */
	u32 recent_count;
	/* Staged removals, newest first. Each order.prev is its old place. */
	struct list_head *removed;
	bool staged;

	/* As of the last commit. */
	struct cls_table *base;
	u32 version;
	u32 base_removed;
	struct ler_cls_entry *committed_recent;
	struct cls_epoch *epoch;
	struct cls_table *folded; /* adopted since then, or NULL */

	/* What ler_cls_prepare() made for the next commit. */
	struct cls_table *next_base;
	struct cls_epoch *next_epoch;
};

struct ler_cls_fold {
	struct cls_table *table;
	/* Held, so that no other commit or list can have one at this address. */
	struct cls_epoch *epoch;
	bool compiled;
};

static struct ler_cls_entry *entry_of(const struct list_head *order)
{
	return container_of((struct list_head *)order, struct ler_cls_entry,
			    order);
}

static bool in_base(const struct ler_cls_entry *entry)
{
	return entry->rank & 1;
}

static struct cls_rule *base_rule(const struct ler_cls *cls,
				  const struct ler_cls_entry *entry)
{
	return &cls->base->rules[entry->rank / 2];
}

struct ler_cls *ler_cls_create(const struct ler_cls_ops *ops)
{
	struct ler_cls *cls = kzalloc(sizeof(*cls), LER_GFP);

	if (!cls)
		return NULL;
	cls->ops = ops;
	cls->epoch = ler_cls_epoch_create(ops);
	if (!cls->epoch) {
		kfree(cls);
		return NULL;
	}
	INIT_LIST_HEAD(&cls->order);
	return cls;
}

void ler_cls_destroy(struct ler_cls *cls)
{
	if (!cls)
		return;
	ler_cls_abort(cls);
	cls->order.prev->next = NULL;
	cls->epoch->retired = cls->order.next;
	ler_cls_epoch_put(cls->epoch);
	ler_cls_table_put(cls->base);
	kfree(cls);
}

struct ler_cls_entry *ler_cls_next(const struct ler_cls *cls,
				   const struct ler_cls_entry *entry)
{
	const struct list_head *next = entry ? entry->order.next :
					       cls->order.next;

	return next == &cls->order ? NULL : entry_of(next);
}

struct ler_cls_entry *ler_cls_prev(const struct ler_cls *cls,
				   const struct ler_cls_entry *entry)
{
	const struct list_head *prev = entry ? entry->order.prev :
					       cls->order.prev;

	return prev == &cls->order ? NULL : entry_of(prev);
}

static void add_recent(struct ler_cls *cls, struct ler_cls_entry *entry)
{
	entry->recent = true;
	entry->older = cls->recent;
	cls->recent = entry;
	cls->recent_count++;
}

int ler_cls_insert(struct ler_cls *cls, struct ler_cls_entry *entry,
		   struct ler_cls_entry *after)
{
	if (cls->count >= CLS_MAX_RULES)
		return -ENOSPC;

	entry->rank = after ? after->rank + in_base(after) : 0;
	entry->removed = false;
	list_add(&entry->order, after ? &after->order : &cls->order);
	add_recent(cls, entry);
	cls->count++;
	cls->staged = true;
	return 0;
}

int ler_cls_remove(struct ler_cls *cls, struct ler_cls_entry *entry)
{
	struct list_head *place = entry->order.prev;

	list_del(&entry->order);
	entry->order.prev = place;
	entry->order.next = cls->removed;
	entry->removed = true;
	cls->removed = &entry->order;
	cls->count--;
	cls->staged = true;
	return 0;
}

static bool overlap(const struct cls_rule *a, const struct cls_rule *b)
{
	for (int f = 0; f < CLS_FIELDS; f++)
		if (a->box.range[f].lo > cls_range_hi(&b->box.range[f]) ||
		    b->box.range[f].lo > cls_range_hi(&a->box.range[f]))
			return false;
	return true;
}

/* The base's tree left out the rules that @gone hid, so make them recent. */
static void restore_hidden(struct ler_cls *cls, const struct cls_rule *gone)
{
	const struct cls_table *base = cls->base;

	for (u32 i = base->hidden_count; i--;) {
		const struct cls_rule *rule = cls_rule(base, base->hidden[i]);

		if (rule <= gone || cls->recent_count > RECENT_MAX)
			break;
		if (overlap(rule, gone) && rule->removed_in == CLS_ALIVE &&
		    !rule->entry->recent && rule->family == gone->family)
			add_recent(cls, rule->entry);
		ler_resched_at(i);
	}
}

/* Takes staged removals out of the base's next version. False if not worth it. */
static bool patch_base(struct ler_cls *cls)
{
	u32 removed = cls->base_removed, steps = 0;
	const struct list_head *pos;
	u64 tests = 0;

	if (!cls->base || cls->version + 1 == CLS_ALIVE)
		return false;

	for (pos = cls->removed; pos; pos = pos->next) {
		struct cls_rule *rule;

		ler_resched_at(steps++);
		if (!in_base(entry_of(pos)))
			continue;
		rule = base_rule(cls, entry_of(pos));
		WRITE_ONCE(rule->removed_in, cls->version + 1);
		tests += rule->hides ? cls->base->hidden_count : 0;
		removed++;
	}
	if (removed > cls->count || tests > (u64)cls->count * TESTS_PER_COMPILE)
		return false;

	for (pos = cls->removed; pos; pos = pos->next) {
		const struct ler_cls_entry *entry = entry_of(pos);

		ler_resched_at(steps++);
		if (in_base(entry) && base_rule(cls, entry)->hides) {
			restore_hidden(cls, base_rule(cls, entry));
			cond_resched();
		}
	}
	return cls->recent_count <= min_t(u32, RECENT_MAX, cls->count / 2);
}

static struct cls_table *compile(const struct ler_cls *cls,
				 struct cls_table *table)
{
	int err = ler_cls_table_describe(table, cls->ops) ?:
			  ler_cls_table_compile(table);

	if (!err)
		return table;
	ler_cls_table_put(table);
	return ERR_PTR(err);
}

static struct cls_table *table_of_all(const struct ler_cls *cls)
{
	struct cls_table *table = ler_cls_table_alloc(cls->count);
	struct ler_cls_entry *entry = NULL;

	if (!table)
		return NULL;
	for (u32 i = 0; i < cls->count; i++) {
		entry = ler_cls_next(cls, entry);
		table->rules[i].entry = entry;
		table->rules[i].rank = 2 * i + 1;
		ler_resched_at(i);
	}
	return table;
}

static struct cls_table *compile_all(const struct ler_cls *cls)
{
	struct cls_table *table = table_of_all(cls);

	return table ? compile(cls, table) : ERR_PTR(-ENOMEM);
}

/* Entries of one rank are neighbours in the list. Is this the first of them? */
static bool leads_rank(const struct ler_cls *cls,
		       const struct ler_cls_entry *entry)
{
	const struct ler_cls_entry *prev = ler_cls_prev(cls, entry);

	return !prev || prev->rank != entry->rank;
}

struct recent_order {
	struct ler_cls_entry *leaders[RECENT_MAX];
	u64 items[RECENT_MAX];
	u64 spare[RECENT_MAX];
};

/* NULL if nothing is recent. */
static struct cls_table *compile_recent(const struct ler_cls *cls)
{
	struct ler_cls_entry *entry;
	struct recent_order *order;
	u32 count = 0, ranks = 0;
	struct cls_table *table;
	struct cls_rule *rule;
	const u64 *sorted;

	for (entry = cls->recent; entry; entry = entry->older)
		count += !entry->removed;
	if (!count)
		return NULL;

	order = ler_alloc(sizeof(*order));
	table = ler_cls_table_alloc(count);
	if (!order || !table) {
		ler_cls_table_put(table);
		kvfree(order);
		return ERR_PTR(-ENOMEM);
	}

	for (entry = cls->recent; entry; entry = entry->older) {
		if (entry->removed || !leads_rank(cls, entry))
			continue;
		order->leaders[ranks] = entry;
		order->items[ranks] = (u64)entry->rank << 32 | ranks;
		ranks++;
	}
	sorted = ler_cls_sort(order->items, order->spare, ranks);

	rule = table->rules;
	for (u32 i = 0; i < ranks; i++) {
		for (entry = order->leaders[(u32)sorted[i]];
		     entry && entry->rank == sorted[i] >> 32;
		     entry = ler_cls_next(cls, entry), rule++) {
			rule->entry = entry;
			rule->rank = entry->rank;
		}
	}
	kvfree(order);
	return compile(cls, table);
}

static void drop_prepared(struct ler_cls *cls)
{
	ler_cls_table_put(cls->next_base);
	ler_cls_epoch_put(cls->next_epoch);
	cls->next_base = NULL;
	cls->next_epoch = NULL;
}

static void drop_folded(struct ler_cls *cls)
{
	ler_cls_table_put(cls->folded);
	cls->folded = NULL;
}

static int fill_view(struct ler_cls *cls, struct ler_cls_view *view)
{
	struct cls_table *table;

	if (cls->folded && !cls->staged) {
		refcount_inc(&cls->folded->refs);
		cls->next_base = cls->folded;
		view->base = cls->folded;
	} else if (!patch_base(cls)) {
		table = compile_all(cls);
		if (IS_ERR(table))
			return PTR_ERR(table);
		cls->next_base = table;
		view->base = table;
	} else {
		table = compile_recent(cls);
		if (IS_ERR(table))
			return PTR_ERR(table);
		view->recent = table;
		view->base = cls->base;
		view->version = cls->version + 1;
	}
	refcount_inc(&view->base->refs);
	return 0;
}

struct ler_cls_view *ler_cls_prepare(struct ler_cls *cls)
{
	struct ler_cls_view *view = kzalloc(sizeof(*view), LER_GFP);
	int err = -ENOMEM;

	drop_prepared(cls);
	if (!view)
		return ERR_PTR(-ENOMEM);
	view->epoch = ler_cls_epoch_create(cls->ops);
	if (view->epoch)
		err = fill_view(cls, view);
	if (err) {
		ler_cls_view_put(view);
		return ERR_PTR(err);
	}
	refcount_inc(&view->epoch->refs);
	cls->next_epoch = view->epoch;
	return view;
}

static void commit_base(struct ler_cls *cls)
{
	ler_cls_table_put(cls->base);
	cls->base = cls->next_base;
	cls->next_base = NULL;
	cls->version = 0;
	cls->base_removed = 0;
	cls->recent = NULL;
	cls->recent_count = 0;

	for (u32 i = 0; i < cls->base->count; i++) {
		const struct cls_rule *rule = &cls->base->rules[i];

		rule->entry->rank = rule->rank;
		rule->entry->recent = false;
		ler_resched_at(i);
	}
}

static void commit_patch(struct ler_cls *cls)
{
	struct ler_cls_entry **link = &cls->recent;
	u32 steps = 0;

	cls->version++;
	for (const struct list_head *pos = cls->removed; pos; pos = pos->next) {
		cls->base_removed += in_base(entry_of(pos));
		ler_resched_at(steps++);
	}

	while (*link) {
		if ((*link)->removed) {
			*link = (*link)->older;
			cls->recent_count--;
		} else {
			link = &(*link)->older;
		}
	}
}

void ler_cls_commit(struct ler_cls *cls)
{
	struct cls_epoch *ended = cls->epoch;

	drop_folded(cls);
	if (!cls->next_epoch) {
		WARN_ON_ONCE(cls->staged);
		return;
	}
	if (cls->next_base)
		commit_base(cls);
	else
		commit_patch(cls);
	cls->committed_recent = cls->recent;

	cls->epoch = cls->next_epoch;
	cls->next_epoch = NULL;
	refcount_inc(&cls->epoch->refs);
	ended->next = cls->epoch;
	ended->retired = cls->removed;
	cls->removed = NULL;
	cls->staged = false;
	ler_cls_epoch_put(ended);
}

void ler_cls_abort(struct ler_cls *cls)
{
	struct ler_cls_entry *entry;

	drop_prepared(cls);
	drop_folded(cls);

	/* Newest first, so that each finds its old neighbour back in place. */
	while (cls->removed) {
		entry = entry_of(cls->removed);
		cls->removed = entry->order.next;
		list_add(&entry->order, entry->order.prev);
		entry->removed = false;
		if (in_base(entry))
			WRITE_ONCE(base_rule(cls, entry)->removed_in,
				   CLS_ALIVE);
		ler_resched_at(++cls->count);
	}

	while (cls->recent != cls->committed_recent) {
		entry = cls->recent;
		cls->recent = entry->older;
		entry->recent = false;
		ler_resched_at(--cls->recent_count);
		if (in_base(entry))
			continue;
		list_del(&entry->order);
		cls->count--;
		cls->ops->release(entry);
	}
	cls->staged = false;
}

bool ler_cls_wants_folding(const struct ler_cls *cls)
{
	if (cls->count <= SHORT_LIST)
		return cls->recent_count || cls->base_removed;
	return cls->recent_count > RECENT_HARMLESS ||
	       cls->base_removed > cls->count / 16;
}

struct ler_cls_fold *ler_cls_fold_begin(struct ler_cls *cls)
{
	struct ler_cls_fold *fold = kzalloc(sizeof(*fold), LER_GFP);

	WARN_ON_ONCE(cls->staged);
	if (!fold)
		return NULL;
	fold->table = table_of_all(cls);
	if (!fold->table || ler_cls_table_describe(fold->table, cls->ops)) {
		ler_cls_fold_free(fold);
		return NULL;
	}
	fold->epoch = cls->epoch;
	refcount_inc(&fold->epoch->refs);
	return fold;
}

int ler_cls_fold_compile(struct ler_cls_fold *fold)
{
	int err = ler_cls_table_compile(fold->table);

	fold->compiled = !err;
	return err;
}

bool ler_cls_fold_adopt(struct ler_cls *cls, struct ler_cls_fold *fold)
{
	if (!fold->compiled || fold->epoch != cls->epoch)
		return false;
	drop_folded(cls);
	cls->folded = fold->table;
	refcount_inc(&cls->folded->refs);
	return true;
}

void ler_cls_fold_free(struct ler_cls_fold *fold)
{
	if (!fold)
		return;
	ler_cls_table_put(fold->table);
	ler_cls_epoch_put(fold->epoch);
	kfree(fold);
}

void ler_cls_view_put(struct ler_cls_view *view)
{
	if (!view)
		return;
	ler_cls_table_put(view->recent);
	ler_cls_table_put(view->base);
	ler_cls_epoch_put(view->epoch);
	kfree(view);
}
