/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Sorted rows with transactional changes and dumps by cursor.
 *
 * A row embeds one rb_node for each table that it is in, with that table's key
 * right behind. Keys compare as bytes: keep them big-endian and zero-padded.
 *
 * While a transaction runs, a table has two versions, which share the rows that
 * it has not touched. Those that it adds and those that it removes are each in a
 * tree of their own, and a search covers the shared tree and one of the two. So
 * the table turns from one version to the other in a step (see txn.h).
 *
 * The tables of rows are under ln->lock.
 */
#ifndef LER_TABLE_H
#define LER_TABLE_H

#include <linux/rbtree.h>
#include <net/genetlink.h>
#include <net/sock.h>

#include "uapi/ler.h"

#define LER_KEY_MAX 136
/* Of a row in netlink. A rule with all its lists and places comes closest. */
#define LER_ROW_SIZE_MAX 20000

struct ler_net;
struct ler_txn;

struct ler_table_type {
	u32 key_len;
	u32 max_rows; /* 0 for no limit of its own */
	const char *full; /* the refusal at max_rows */
	/* Called with ln->lock. NULL for a second index on another's rows. */
	void (*free)(struct rb_node *row);

	/* The rest serves ler_table_get() and ler_table_dump(). */
	u8 cmd;
	u16 limit_attr;
	u16 origin_attr; /* 0 if its rows have no origin */
	s16 origin_tag; /* optional: see origin.h */
	const char *missing;
	const char *exists;
	/* Fill a zeroed key from whichever key attributes are there. */
	void (*parse_key)(struct nlattr **tb, void *key);
	int (*fill)(struct sk_buff *skb, struct ler_net *ln,
		    struct rb_node *row);
};

struct ler_table {
	struct rb_root shared;
	struct rb_root own; /* the rows that only this version has */
	const struct ler_table_type *type;
	u32 count;

	/* The version that does not show at the moment. */
	u32 other_count;
	struct rb_root other;
	struct list_head changed; /* in its transaction's list */
};

/* Where a dump goes on. */
struct ler_cursor {
	u32 left;
	bool done;
	u8 key[LER_KEY_MAX] __aligned(8);
};

static inline void *ler_row_key(const struct rb_node *row)
{
	return (void *)(row + 1);
}

/**
 * ler_table_init() - make a table empty
 * @table: the table
 * @type: what its rows are
 *
 * Context: Before anyone else can reach it.
 */
void ler_table_init(struct ler_table *table, const struct ler_table_type *type);

/**
 * ler_table_destroy() - free all rows
 * @table: the table
 *
 * Context: Once nobody else can reach it. May sleep.
 */
void ler_table_destroy(struct ler_table *table);

/**
 * ler_table_find() - find the row with a key
 * @table: the table
 * @key: the key
 *
 * Context: Under ln->lock, for a table of rows.
 * Return: the row, or NULL.
 */
struct rb_node *ler_table_find(const struct ler_table *table, const void *key);

/**
 * ler_table_from() - find the first row at or above a key
 * @table: the table
 * @key: the key
 *
 * Context: Under ln->lock, for a table of rows.
 * Return: the row, or NULL.
 */
struct rb_node *ler_table_from(const struct ler_table *table, const void *key);

/**
 * ler_table_first() - find the first row
 * @table: the table
 *
 * Context: Under ln->lock, for a table of rows.
 * Return: the row, or NULL.
 */
struct rb_node *ler_table_first(const struct ler_table *table);

/**
 * ler_table_next() - find the row after one
 * @table: the table
 * @row: the row
 *
 * Context: Under ln->lock, for a table of rows.
 * Return: the row, or NULL.
 */
struct rb_node *ler_table_next(const struct ler_table *table,
			       const struct rb_node *row);

/**
 * ler_table_first_of() - find the first row whose key has a prefix
 * @table: the table
 * @prefix: the prefix
 * @len: its length in bytes
 *
 * Context: Under ln->lock, for a table of rows.
 * Return: the row, or NULL.
 */
struct rb_node *ler_table_first_of(const struct ler_table *table,
				   const void *prefix, size_t len);

/**
 * ler_table_next_of() - find the next row with the same prefix
 * @table: the table
 * @row: the row
 * @len: the length of the prefix
 *
 * Context: Under ln->lock, for a table of rows.
 * Return: the row, or NULL.
 */
struct rb_node *ler_table_next_of(const struct ler_table *table,
				  const struct rb_node *row, size_t len);

#define ler_table_for_each_of(row, table, prefix, len)          \
	for (row = ler_table_first_of(table, prefix, len); row; \
	     row = ler_table_next_of(table, row, len))

#define ler_table_for_each(pos, table, member)                             \
	for (pos = rb_entry_safe(ler_table_first(table), typeof(*pos),     \
				 member);                                  \
	     pos; pos = rb_entry_safe(ler_table_next(table, &pos->member), \
				      typeof(*pos), member))

/**
 * ler_table_free_number() - find a number that no key has
 * @table: the table
 * @prefix: what keys have before the number
 * @len: that of the prefix, and 4 for the number
 * @max: the highest to consider
 *
 * Context: Under ln->lock, for a table of rows.
 * Return: one in 1..@max, or 0 if there is none.
 */
u32 ler_table_free_number(const struct ler_table *table, const void *prefix,
			  size_t len, u32 max);

/**
 * ler_table_link() - add a row outside any transaction
 * @table: the table
 * @row: the row
 *
 * This is for tables whose rows live by a count of their users.
 *
 * Context: Under ln->lock, for a table of rows.
 */
void ler_table_link(struct ler_table *table, struct rb_node *row);

/**
 * ler_table_unlink() - take such a row out
 * @table: the table
 * @row: the row
 *
 * Context: Under ln->lock, for a table of rows.
 */
void ler_table_unlink(struct ler_table *table, struct rb_node *row);

/**
 * ler_table_insert() - add a row
 * @txn: the transaction
 * @table: the table
 * @row: has a free key; the table owns it now, so a failure frees it
 *
 * Context: A transaction, under ln->lock. May sleep.
 * Return: 0, or -ENOMEM.
 */
int ler_table_insert(struct ler_txn *txn, struct ler_table *table,
		     struct rb_node *row);

/**
 * ler_table_remove() - remove a row
 * @txn: the transaction
 * @table: the table
 * @row: stays readable until the transaction ends
 *
 * Context: A transaction, under ln->lock. May sleep.
 * Return: 0, or -ENOMEM.
 */
int ler_table_remove(struct ler_txn *txn, struct ler_table *table,
		     struct rb_node *row);

typedef int ler_table_change_fn(struct ler_txn *txn, struct ler_table *table,
				struct rb_node *row);

/**
 * ler_table_replace() - put a row in another's place
 * @txn: the transaction
 * @table: the table
 * @old: may be NULL
 * @row: as for ler_table_insert()
 *
 * Context: A transaction, under ln->lock. May sleep.
 * Return: 0, or -ENOMEM.
 */
int ler_table_replace(struct ler_txn *txn, struct ler_table *table,
		      struct rb_node *old, struct rb_node *row);

/* For txn.c: show the other version, or keep for good the one that shows. */
void ler_table_flip(struct ler_table *table);
void ler_table_keep(struct ler_table *table);

/**
 * ler_table_subject() - find the row that a change is about
 * @txn: the transaction
 * @table: the table
 * @key: the key
 * @verb: the kind of change
 *
 * Context: A transaction, under ln->lock. May sleep.
 * Return: the row, NULL for an addition, or an ERR_PTR with the reason in extack if
 * the row's presence does not suit @verb.
 */
struct rb_node *ler_table_subject(struct ler_txn *txn,
				  const struct ler_table *table,
				  const void *key, enum ler_verb verb);

/* reply.c: whole doit and dumpit handlers. They take ln->lock. */
int ler_table_get(struct ler_table *table, struct genl_info *info);
int ler_table_dump(struct ler_table *table, struct sk_buff *skb,
		   struct netlink_callback *cb);

/**
 * ler_table_visit() - call a function for each row, outside any transaction
 * @ln: the namespace
 * @table: the table
 * @visit: runs under ln->lock, which others get between two rows
 *
 * Context: Process context. Takes ln->batch_lock and ln->lock.
 * Return: 0, or a negative errno, such as the first of @visit.
 */
int ler_table_visit(struct ler_net *ln, const struct ler_table *table,
		    int (*visit)(struct ler_net *ln, struct rb_node *row));

/**
 * ler_table_cursor() - find where a dump in another order stands
 * @table: the table
 * @cb: the dump
 *
 * Context: Process context. May sleep.
 * Return: the cursor, or NULL for lack of memory.
 */
struct ler_cursor *ler_table_cursor(const struct ler_table *table,
				    struct netlink_callback *cb);

/**
 * ler_table_dump_row() - add a row to such a dump
 * @table: the table
 * @skb: the message
 * @cb: the dump
 * @row: the row
 *
 * Context: Under ln->lock.
 * Return: 0, or -EMSGSIZE.
 */
int ler_table_dump_row(const struct ler_table *table, struct sk_buff *skb,
		       struct netlink_callback *cb, struct rb_node *row);

/**
 * ler_table_fill() - put the attributes of a row, with its origin
 * @type: that of the row's table
 * @skb: the message
 * @ln: the namespace
 * @row: the row
 *
 * Context: Under ln->lock.
 * Return: 0, or else there was no room.
 */
int ler_table_fill(const struct ler_table_type *type, struct sk_buff *skb,
		   struct ler_net *ln, struct rb_node *row);

/**
 * ler_table_reply() - answer a request with a row
 * @table: the table
 * @info: the request
 * @row: the row
 *
 * Context: Under ln->lock. May sleep.
 * Return: 0, or a negative errno.
 */
int ler_table_reply(const struct ler_table *table, struct genl_info *info,
		    struct rb_node *row);

#endif
