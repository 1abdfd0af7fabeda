/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Attributes that several tables have. Getters run in a transaction, and may
 * refuse it. They run under ln->lock.
 */
#ifndef LER_PATH_ATTR_H
#define LER_PATH_ATTR_H

#include "kmod/core/netlink.h"
#include "kmod/core/txn.h"
#include "kmod/path/key.h"

/* Columns that most tables have. */
struct ler_row_meta {
	u8 storage;
	u8 owner;
	bool disabled;
};

struct ler_labels {
	u32 count;
	u32 label[LER_STACK_DEPTH_MAX];
};

/* False if they do not fit. */
static inline bool ler_labels_append(struct ler_labels *labels, const u32 *more,
				     u32 count)
{
	if (labels->count + count > ARRAY_SIZE(labels->label))
		return false;
	while (count--)
		labels->label[labels->count++] = *more++;
	return true;
}

/**
 * ler_labels_get() - read and check a label stack
 * @txn: the transaction
 * @attr: the attribute, or NULL
 * @labels: is filled in
 *
 * Context: A transaction, under ln->lock. May sleep.
 * Return: 0, or a negative errno.
 */
int ler_labels_get(struct ler_txn *txn, const struct nlattr *attr,
		   struct ler_labels *labels);

/**
 * ler_labels_put() - report a label stack
 * @skb: the message
 * @type: the attribute's type
 * @labels: the labels
 *
 * Context: Any.
 * Return: 0, or -EMSGSIZE.
 */
int ler_labels_put(struct sk_buff *skb, int type,
		   const struct ler_labels *labels);

/**
 * ler_meta_get() - read what most rows of the MIBs have
 * @disabled: the flag
 * @storage: the storage type
 * @owner: the owner
 *
 * Context: Any.
 * Return: those values, with the default for an attribute that is NULL.
 */
struct ler_row_meta ler_meta_get(const struct nlattr *disabled,
				 const struct nlattr *storage,
				 const struct nlattr *owner);

/**
 * ler_note_index() - as ler_txn_note(), for a row with an index for a name
 * @txn: the transaction
 * @table: the table
 * @verb: the kind of change
 * @index: its index
 * @id: its number, or 0
 *
 * Context: A transaction, under ln->lock. May sleep.
 */
void ler_note_index(struct ler_txn *txn, enum ler_table_id table,
		    enum ler_verb verb, const struct ler_index *index, u32 id);

/**
 * ler_lsp_name_is_index() - tell a path's name that stands for an index
 * @name: the name
 * @index: is filled in if so
 *
 * Context: Any.
 * Return: whether it does.
 */
bool ler_lsp_name_is_index(const char *name, struct ler_index *index);

#endif
