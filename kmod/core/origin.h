/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Whose a row is. That is kept in a table beside the rows, so that those with no
 * origin pay nothing.
 *
 * A file may own millions of rules, though. So a row can have a spare u8, at its
 * type's origin_tag bytes from its node, which stands for one of the first origins
 * that the namespace has seen. Only later ones then take the table.
 *
 * All under ln->lock.
 */
#ifndef LER_ORIGIN_H
#define LER_ORIGIN_H

#include "kmod/core/net.h"

#define LER_ORIGIN_TAG(type, node, tag) \
	((int)offsetof(type, tag) - (int)offsetof(type, node))

void ler_origin_net_init(struct ler_net *ln);
void ler_origin_net_exit(struct ler_net *ln);

/* NULL if it has none. */
const char *ler_row_origin(const struct ler_net *ln,
			   const struct ler_table_type *type,
			   struct rb_node *row);

/* For table.c: a row comes, with txn->origin, or it goes. */
int ler_origin_add(struct ler_txn *txn, const struct ler_table_type *type,
		   struct rb_node *row);
int ler_origin_remove(struct ler_txn *txn, const struct ler_table_type *type,
		      struct rb_node *row);

/**
 * ler_origin_settle() - settle whose the rows are that a change makes
 * @txn: the transaction
 * @type: that of the table that the change is about
 * @row: the row that it changes, which gets the origin if it names one; or NULL
 *
 * ler_table_subject() includes this.
 *
 * Context: A transaction, under ln->lock. May sleep.
 * Return: 0, or -ENOMEM.
 */
int ler_origin_settle(struct ler_txn *txn, const struct ler_table_type *type,
		      struct rb_node *row);

#endif
