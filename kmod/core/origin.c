// SPDX-License-Identifier: GPL-2.0
#include "kmod/core/origin.h"

#include "kmod/core/txn.h"

struct origin {
	struct rb_node node;
	const struct rb_node *row;
	char name[LER_ORIGIN_LEN_MAX + 1];
};

static void origin_free(struct rb_node *node)
{
	kfree(rb_entry(node, struct origin, node));
}

static const struct ler_table_type origin_type = {
	.key_len = sizeof(struct rb_node *),
	.free = origin_free,
};

void ler_origin_net_init(struct ler_net *ln)
{
	ler_table_init(&ln->origins, &origin_type);
}

void ler_origin_net_exit(struct ler_net *ln)
{
	ler_table_destroy(&ln->origins);
}

static u8 *tag_of(const struct ler_table_type *type, struct rb_node *row)
{
	return type->origin_tag ? (u8 *)row + type->origin_tag : NULL;
}

/* From 1, or 0 if all are taken. A name keeps its tag for good. */
static u8 tag_for(struct ler_net *ln, const char *origin)
{
	for (int i = 0; i < LER_ORIGIN_TAGS; i++) {
		char *name = ln->tagged_origins[i];

		if (!*name)
			strscpy(name, origin, sizeof(ln->tagged_origins[i]));
		if (!strcmp(name, origin))
			return i + 1;
	}
	return 0;
}

static struct rb_node *find(const struct ler_net *ln, const struct rb_node *row)
{
	return ln->origins.count ? ler_table_find(&ln->origins, &row) : NULL;
}

const char *ler_row_origin(const struct ler_net *ln,
			   const struct ler_table_type *type,
			   struct rb_node *row)
{
	const u8 *tag = tag_of(type, row);
	struct rb_node *node;

	if (tag && *tag)
		return ln->tagged_origins[*tag - 1];
	node = find(ln, row);
	return node ? rb_entry(node, struct origin, node)->name : NULL;
}

int ler_origin_add(struct ler_txn *txn, const struct ler_table_type *type,
		   struct rb_node *row)
{
	u8 *tag = tag_of(type, row);
	struct origin *origin;

	if (tag) {
		*tag = tag_for(txn->ln, txn->origin);
		if (*tag)
			return 0;
	}
	origin = kmalloc(sizeof(*origin), LER_GFP);
	if (!origin)
		return -ENOMEM;
	origin->row = row;
	strscpy(origin->name, txn->origin, sizeof(origin->name));
	return ler_table_insert(txn, &txn->ln->origins, &origin->node);
}

int ler_origin_remove(struct ler_txn *txn, const struct ler_table_type *type,
		      struct rb_node *row)
{
	const u8 *tag = tag_of(type, row);
	struct rb_node *node = tag && *tag ? NULL : find(txn->ln, row);

	return node ? ler_table_remove(txn, &txn->ln->origins, node) : 0;
}

static int hand_over(struct ler_txn *txn, const struct ler_table_type *type,
		     struct rb_node *row)
{
	u8 *tag = tag_of(type, row);

	if (ler_origin_remove(txn, type, row) ||
	    (tag && ler_txn_save(txn, tag, sizeof(*tag))))
		return -ENOMEM;
	if (tag)
		*tag = 0;
	return txn->origin ? ler_origin_add(txn, type, row) : 0;
}

int ler_origin_settle(struct ler_txn *txn, const struct ler_table_type *type,
		      struct rb_node *row)
{
	const struct nlattr *attr = NULL;

	if (type->origin_attr)
		attr = nla_find(txn->attrs, txn->attrs_len, type->origin_attr);
	if (!attr) {
		/* What a change of a row makes anew belongs to whoever has that. */
		if (row)
			txn->origin = ler_row_origin(txn->ln, type, row);
		return 0;
	}
	txn->claims = true;
	txn->origin = *(char *)nla_data(attr) ? nla_data(attr) : NULL;
	return row ? hand_over(txn, type, row) : 0;
}
