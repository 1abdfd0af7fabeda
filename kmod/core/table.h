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
/* Of a row in netlink. A path with all its hops comes closest. */
#define LER_ROW_SIZE_MAX 15000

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

void ler_table_init(struct ler_table *table, const struct ler_table_type *type);
void ler_table_destroy(struct ler_table *table);

struct rb_node *ler_table_find(const struct ler_table *table, const void *key);
/* The first row at or above @key. */
struct rb_node *ler_table_from(const struct ler_table *table, const void *key);
struct rb_node *ler_table_first(const struct ler_table *table);
struct rb_node *ler_table_next(const struct ler_table *table,
			       const struct rb_node *row);
/* The first and the next of the rows whose keys start with @len given bytes. */
struct rb_node *ler_table_first_of(const struct ler_table *table,
				   const void *prefix, size_t len);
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

/*
 * A free number in 1..@max for a table whose keys start with @len - 4 bytes of
 * @prefix and then that number. 0 if there is none.
 */
u32 ler_table_free_number(const struct ler_table *table, const void *prefix,
			  size_t len, u32 max);

/* For tables outside transactions, whose rows live by a count of their users. */
void ler_table_link(struct ler_table *table, struct rb_node *row);
void ler_table_unlink(struct ler_table *table, struct rb_node *row);

/*
 * The key must be free. The table owns @row from here on, so a failure frees
 * it. A removed row stays readable until the transaction ends.
 */
int ler_table_insert(struct ler_txn *txn, struct ler_table *table,
		     struct rb_node *row);
int ler_table_remove(struct ler_txn *txn, struct ler_table *table,
		     struct rb_node *row);
typedef int ler_table_change_fn(struct ler_txn *txn, struct ler_table *table,
				struct rb_node *row);
/* Insert @row in place of @old, which may be NULL. */
int ler_table_replace(struct ler_txn *txn, struct ler_table *table,
		      struct rb_node *old, struct rb_node *row);

/* Of ln->origins. */
extern const struct ler_table_type ler_origin_type;
/* The name of the program that added @row, or NULL. */
const char *ler_row_origin(const struct ler_net *ln, const struct rb_node *row);

/* For txn.c: show the other version, or keep for good the one that shows. */
void ler_table_flip(struct ler_table *table);
void ler_table_keep(struct ler_table *table);

/*
 * The row that a change is about: NULL for an addition, or an ERR_PTR with the
 * reason in extack if the row's presence does not suit @verb.
 */
struct rb_node *ler_table_subject(struct ler_txn *txn,
				  const struct ler_table *table,
				  const void *key, enum ler_verb verb);

/* reply.c: whole doit and dumpit handlers. They take ln->lock. */
int ler_table_get(struct ler_table *table, struct genl_info *info);
int ler_table_dump(struct ler_table *table, struct sk_buff *skb,
		   struct netlink_callback *cb);

/* Their parts, for dumps in another order. The last two need ln->lock. */
struct ler_cursor *ler_table_cursor(const struct ler_table *table,
				    struct netlink_callback *cb);
int ler_table_dump_row(const struct ler_table *table, struct sk_buff *skb,
		       struct netlink_callback *cb, struct rb_node *row);
int ler_table_fill(const struct ler_table_type *type, struct sk_buff *skb,
		   struct ler_net *ln, struct rb_node *row);
int ler_table_reply(const struct ler_table *table, struct genl_info *info,
		    struct rb_node *row);

#endif
