// SPDX-License-Identifier: GPL-2.0
/* Sorted rows with transactional changes. */
#include "kmod/core/memory.h"
#include "kmod/core/origin.h"
#include "kmod/core/txn.h"

void ler_table_init(struct ler_table *table, const struct ler_table_type *type)
{
	*table = (struct ler_table){ .type = type };
	INIT_LIST_HEAD(&table->changed);
}

void ler_table_destroy(struct ler_table *table)
{
	struct rb_node *row = rb_first_postorder(&table->shared), *next;

	for (; row; row = next) {
		next = rb_next_postorder(row);
		table->type->free(row);
		cond_resched();
	}
	ler_table_init(table, table->type);
}

/* The first row whose key starts with more than @prefix, or with just as much. */
static struct rb_node *search(const struct rb_root *tree, const void *prefix,
			      size_t len, bool or_equal)
{
	struct rb_node *node = tree->rb_node, *best = NULL;

	while (node) {
		if (memcmp(ler_row_key(node), prefix, len) < !or_equal) {
			node = node->rb_right;
		} else {
			best = node;
			node = node->rb_left;
		}
	}
	return best;
}

static bool precedes(const struct ler_table *table, const struct rb_node *a,
		     const struct rb_node *b)
{
	return memcmp(ler_row_key(a), ler_row_key(b), table->type->key_len) < 0;
}

static struct rb_node *lower_of(const struct ler_table *table,
				struct rb_node *a, struct rb_node *b)
{
	return !b || (a && precedes(table, a, b)) ? a : b;
}

static struct rb_node *lower_bound(const struct ler_table *table,
				   const void *prefix, size_t len)
{
	return lower_of(table, search(&table->shared, prefix, len, true),
			search(&table->own, prefix, len, true));
}

struct rb_node *ler_table_from(const struct ler_table *table, const void *key)
{
	return lower_bound(table, key, table->type->key_len);
}

struct rb_node *ler_table_first(const struct ler_table *table)
{
	return lower_of(table, rb_first(&table->shared), rb_first(&table->own));
}

struct rb_node *ler_table_next(const struct ler_table *table,
			       const struct rb_node *row)
{
	size_t len = table->type->key_len;

	if (RB_EMPTY_ROOT(&table->own))
		return rb_next(row);
	return lower_of(table,
			search(&table->shared, ler_row_key(row), len, false),
			search(&table->own, ler_row_key(row), len, false));
}

static struct rb_node *last_up_to(const struct rb_root *tree, const void *key,
				  size_t len)
{
	struct rb_node *above = search(tree, key, len, false);

	return above ? rb_prev(above) : rb_last(tree);
}

/* The last row at or below @key. */
static struct rb_node *up_to(const struct ler_table *table, const void *key)
{
	size_t len = table->type->key_len;
	struct rb_node *a = last_up_to(&table->shared, key, len);
	struct rb_node *b = last_up_to(&table->own, key, len);

	return !a || (b && precedes(table, a, b)) ? b : a;
}

struct rb_node *ler_table_first_of(const struct ler_table *table,
				   const void *prefix, size_t len)
{
	struct rb_node *row = lower_bound(table, prefix, len);

	return row && !memcmp(ler_row_key(row), prefix, len) ? row : NULL;
}

struct rb_node *ler_table_next_of(const struct ler_table *table,
				  const struct rb_node *row, size_t len)
{
	struct rb_node *next = ler_table_next(table, row);

	if (next && memcmp(ler_row_key(next), ler_row_key(row), len))
		return NULL;
	return next;
}

struct rb_node *ler_table_find(const struct ler_table *table, const void *key)
{
	return ler_table_first_of(table, key, table->type->key_len);
}

u32 ler_table_free_number(const struct ler_table *table, const void *prefix,
			  size_t len, u32 max)
{
	size_t at = len - sizeof(__be32);
	u8 key[LER_KEY_MAX];
	struct rb_node *row;
	u32 candidate;
	__be32 number;

	/* One above the highest, so that numbers are not soon used again. */
	memset(key, 0xff, sizeof(key));
	memcpy(key, prefix, at);
	number = htonl(max);
	memcpy(key + at, &number, sizeof(number));
	row = up_to(table, key);
	if (!row || memcmp(ler_row_key(row), prefix, at))
		return 1;
	memcpy(&number, ler_row_key(row) + at, sizeof(number));
	if (ntohl(number) < max)
		return ntohl(number) + 1;

	/*
	 * The top is taken, so any gap will do. Starting anywhere finds one in a
	 * few steps, where starting at 1 would pass every row every time.
	 */
	candidate = get_random_u32() % max;
	for (u32 tries = min(max, table->count + 1); tries; tries--) {
		candidate = candidate % max + 1;
		number = htonl(candidate);
		memcpy(key + at, &number, sizeof(number));
		if (!ler_table_first_of(table, key, len))
			return candidate;
	}
	return 0;
}

static void plant(const struct ler_table *table, struct rb_root *tree,
		  struct rb_node *row)
{
	struct rb_node **link = &tree->rb_node, *parent = NULL;

	while (*link) {
		parent = *link;
		link = precedes(table, row, parent) ? &parent->rb_left :
						      &parent->rb_right;
	}
	rb_link_node(row, parent, link);
	rb_insert_color(row, tree);
}

void ler_table_link(struct ler_table *table, struct rb_node *row)
{
	plant(table, &table->shared, row);
	table->count++;
}

void ler_table_unlink(struct ler_table *table, struct rb_node *row)
{
	rb_erase(row, &table->shared);
	table->count--;
}

static void start_changing(struct ler_txn *txn, struct ler_table *table)
{
	if (!list_empty(&table->changed))
		return;
	list_add(&table->changed, &txn->changed_tables);
	table->other_count = table->count;
}

void ler_table_flip(struct ler_table *table)
{
	swap(table->own, table->other);
	swap(table->count, table->other_count);
}

void ler_table_keep(struct ler_table *table)
{
	list_del_init(&table->changed);
	table->other = RB_ROOT;
	if (RB_EMPTY_ROOT(&table->shared))
		swap(table->shared, table->own);
}

/* Once its version is the only one, a row moves to the shared tree. */
static void row_share(void *data, void *node)
{
	struct ler_table *table = data;
	struct rb_node *row = node;

	if (RB_EMPTY_ROOT(&table->own) || RB_EMPTY_NODE(row))
		return;
	rb_erase(row, &table->own);
	plant(table, &table->shared, row);
}

static void row_free(void *data, void *row)
{
	const struct ler_table *table = data;

	if (table->type->free)
		table->type->free(row);
}

static int refuse(struct netlink_ext_ack *extack, int err, const char *why)
{
	if (extack)
		extack->_msg = why;
	return err;
}

int ler_table_insert(struct ler_txn *txn, struct ler_table *table,
		     struct rb_node *row)
{
	const struct ler_table_type *type = table->type;
	int err;

	if (type->max_rows && table->count >= type->max_rows)
		err = refuse(txn->extack, -ENOSPC, type->full);
	else if (txn->from_user && !ler_memory_can_spare(0))
		err = -ENOMEM;
	else
		err = ler_txn_defer(txn, row_share, row_free, table, row);
	if (err) {
		row_free(table, row);
		return err;
	}
	start_changing(txn, table);
	plant(table, &table->own, row);
	table->count++;
	return type->origin_attr && txn->origin ?
		       ler_origin_add(txn, type, row) :
		       0;
}

int ler_table_remove(struct ler_txn *txn, struct ler_table *table,
		     struct rb_node *row)
{
	bool is_new = row == search(&table->own, ler_row_key(row),
				    table->type->key_len, true);
	int err = ler_txn_defer(txn, row_free, is_new ? NULL : row_share, table,
				row);

	if (err)
		return err;
	start_changing(txn, table);
	if (is_new) {
		rb_erase(row, &table->own);
		RB_CLEAR_NODE(row);
	} else {
		rb_erase(row, &table->shared);
		plant(table, &table->other, row);
	}
	table->count--;
	return table->type->origin_attr ?
		       ler_origin_remove(txn, table->type, row) :
		       0;
}

int ler_table_replace(struct ler_txn *txn, struct ler_table *table,
		      struct rb_node *old, struct rb_node *row)
{
	const char *origin = txn->origin;
	int err = 0;

	if (old && !txn->claims)
		txn->origin = ler_row_origin(txn->ln, table->type, old);
	if (old)
		err = ler_table_remove(txn, table, old);
	if (err)
		row_free(table, row);
	else
		err = ler_table_insert(txn, table, row);
	txn->origin = origin;
	return err;
}

struct rb_node *ler_table_subject(struct ler_txn *txn,
				  const struct ler_table *table,
				  const void *key, enum ler_verb verb)
{
	const struct ler_table_type *type = table->type;
	struct rb_node *row = ler_table_find(table, key);

	if (verb == LER_VERB_ADD && row)
		return ERR_PTR(refuse(txn->extack, -EEXIST, type->exists));
	if (verb != LER_VERB_ADD && !row)
		return ERR_PTR(refuse(txn->extack, -ENOENT, type->missing));
	return ERR_PTR(ler_origin_settle(txn, type, row)) ?: row;
}
