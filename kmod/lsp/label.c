// SPDX-License-Identifier: GPL-2.0
/* Label stacks, which go beneath the label of an out-segment. */
#include "kmod/lsp/lsp.h"

static void label_free(struct rb_node *row)
{
	kfree(rb_entry(row, struct ler_label, node));
}

static void changed(struct ler_txn *txn, const struct ler_label_key *key,
		    enum ler_verb verb)
{
	struct ler_lsp_net *pn = txn->ln->lsp;

	ler_xc_touch_users(pn, &pn->xcs_by_stack, &key->stack);
	ler_note_index(txn, LER_TABLE_ID_LABEL, verb, &key->stack,
		       ntohl(key->position));
}

int ler_label_write(struct ler_txn *txn, const struct ler_label *row)
{
	struct ler_table *labels = &txn->ln->lsp->labels;
	struct rb_node *old = ler_table_find(labels, &row->key);
	struct ler_label *label;

	label = kmemdup(row, sizeof(*row), LER_GFP);
	if (!label)
		return -ENOMEM;
	changed(txn, &row->key, old ? LER_VERB_SET : LER_VERB_ADD);
	return ler_table_replace(txn, labels, old, &label->node);
}

static int label_remove(struct ler_txn *txn, struct rb_node *row)
{
	changed(txn, ler_row_key(row), LER_VERB_DEL);
	return ler_table_remove(txn, &txn->ln->lsp->labels, row);
}

int ler_stack_remove(struct ler_txn *txn, const struct ler_index *stack)
{
	struct ler_table *labels = &txn->ln->lsp->labels;
	struct rb_node *row;
	int err = 0;

	while (!err &&
	       (row = ler_table_first_of(labels, stack, sizeof(*stack)))) {
		err = label_remove(txn, row);
		cond_resched();
	}
	return err;
}

/*
 * Append a stack to @labels. -ENOENT if it is missing or partly out of service,
 * since pushing the rest would deliver packets to the wrong place.
 */
int ler_stack_read(struct ler_lsp_net *pn, const struct ler_index *stack,
		   struct ler_labels *labels)
{
	bool found = false, disabled = false;
	struct rb_node *row;

	ler_table_for_each_of(row, &pn->labels, stack, sizeof(*stack)) {
		const struct ler_label *label;

		if (labels->count == LER_STACK_DEPTH_MAX)
			return -E2BIG;
		label = rb_entry(row, struct ler_label, node);
		labels->label[labels->count++] = label->label;
		disabled |= label->meta.disabled;
		found = true;
	}
	return found && !disabled ? 0 : -ENOENT;
}

static void parse_key(struct nlattr **tb, void *data)
{
	struct ler_label_key *key = data;

	ler_index_get(tb[LER_A_LABEL_STACK], &key->stack);
	key->position = htonl(ler_get_u32(tb[LER_A_LABEL_POSITION], 0));
}

static int fill(struct sk_buff *skb, struct ler_net *ln, struct rb_node *row)
{
	const struct ler_label *label = rb_entry(row, struct ler_label, node);

	return ler_index_put(skb, LER_A_LABEL_STACK, &label->key.stack) ||
	       nla_put_u32(skb, LER_A_LABEL_POSITION,
			   ntohl(label->key.position)) ||
	       nla_put_u32(skb, LER_A_LABEL_LABEL, label->label) ||
	       ler_put_flag(skb, LER_A_LABEL_DISABLED, label->meta.disabled) ||
	       nla_put_u8(skb, LER_A_LABEL_STORAGE, label->meta.storage);
}

const struct ler_table_type ler_label_type = {
	.key_len = sizeof(struct ler_label_key),
	.max_rows = LER_LABEL_COUNT_MAX,
	.full = "all stacks together hold at most " __stringify(
		LER_LABEL_COUNT_MAX) " labels",
	.free = label_free,
	.cmd = LER_CMD_LABEL_GET,
	.limit_attr = LER_A_LABEL_LIMIT,
	.origin_attr = LER_A_LABEL_ORIGIN,
	.missing = "no such label in this stack",
	.exists = "the stack has a label at this position",
	.parse_key = parse_key,
	.fill = fill,
};

static int change(struct ler_txn *txn, struct nlattr **tb, enum ler_verb verb)
{
	struct ler_label row = {
		.meta = ler_meta_get(tb[LER_A_LABEL_DISABLED],
				     tb[LER_A_LABEL_STORAGE], NULL),
		.label = ler_get_u32(tb[LER_A_LABEL_LABEL], 0),
	};
	struct rb_node *old;

	parse_key(tb, &row.key);
	if (!row.key.stack.len)
		return ler_refuse(txn, tb[LER_A_LABEL_STACK], -EINVAL,
				  "a label stack needs an index other than 0");
	if (!row.key.position || ntohl(row.key.position) > S32_MAX)
		return ler_refuse(
			txn, tb[LER_A_LABEL_POSITION], -ERANGE,
			"a label needs a position from 1 to 2147483647");
	old = ler_table_subject(txn, &txn->ln->lsp->labels, &row.key, verb);
	if (IS_ERR(old))
		return PTR_ERR(old);
	if (verb == LER_VERB_DEL)
		return label_remove(txn, old);
	return ler_label_write(txn, &row);
}

LER_NL_CHANGE_HANDLERS(label)
LER_NL_GET_HANDLERS(label, lsp->labels)
