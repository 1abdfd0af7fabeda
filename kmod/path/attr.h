/* SPDX-License-Identifier: GPL-2.0 */
/* Attributes that several tables have. Getters run in a transaction, and may refuse it. */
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

int ler_labels_get(struct ler_txn *txn, const struct nlattr *attr,
		   struct ler_labels *labels);
int ler_labels_put(struct sk_buff *skb, int type,
		   const struct ler_labels *labels);
struct ler_row_meta ler_meta_get(const struct nlattr *disabled,
				 const struct nlattr *storage,
				 const struct nlattr *owner);
/* As ler_txn_note(), for a row that has an index for a name. */
void ler_note_index(struct ler_txn *txn, enum ler_table_id table,
		    enum ler_verb verb, const struct ler_index *index, u32 id);
/* Whether a path's name is that of an index, which it then fills in. */
bool ler_lsp_name_is_index(const char *name, struct ler_index *index);

#endif
