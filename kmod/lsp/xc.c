// SPDX-License-Identifier: GPL-2.0
/* Cross-connects, which tie an out-segment and a label stack to a path. */
#include "kmod/lsp/lsp.h"

/* The rows of an index without an in-segment share this much of their keys. */
#define HEAD_PREFIX offsetof(struct ler_xc_key, out)

const struct ler_table_type ler_xc_use_type = {
	.key_len = sizeof(struct ler_index) + sizeof(struct ler_xc_key),
};

static struct ler_xc *to_xc(struct rb_node *row)
{
	return rb_entry_safe(row, struct ler_xc, node);
}

struct ler_xc *ler_xc_find(struct ler_lsp_net *pn, const struct ler_xc_key *key)
{
	return to_xc(ler_table_find(&pn->xcs, key));
}

struct ler_xc *ler_xc_first_head(struct ler_lsp_net *pn,
				 const struct ler_index *index)
{
	struct ler_xc_key key = { .index = *index };

	return to_xc(ler_table_first_of(&pn->xcs, &key, HEAD_PREFIX));
}

struct ler_xc *ler_xc_next_head(struct ler_lsp_net *pn, const struct ler_xc *xc)
{
	return to_xc(ler_table_next_of(&pn->xcs, &xc->node, HEAD_PREFIX));
}

void ler_xc_touch_users(struct ler_lsp_net *pn, const struct ler_table *uses,
			const struct ler_index *used)
{
	struct rb_node *row;

	ler_table_for_each_of(row, uses, used, sizeof(*used)) {
		ler_path_touch(
			pn->ln, LER_PATH_LSP,
			&rb_entry(row, struct ler_xc_use, node)->by.index);
		cond_resched();
	}
}

/*
 * Fill @hop with as much as there is. -ENOENT if a row is missing or disabled,
 * -E2BIG for too many labels, -EINVAL for a stack under no top label.
 */
int ler_xc_read_hop(struct ler_lsp_net *pn, const struct ler_xc *xc,
		    struct ler_hop_spec *hop)
{
	const struct ler_segment *segment = ler_segment_find(pn, &xc->key.out);
	int err = 0;

	memset(hop, 0, sizeof(*hop));
	hop->weight = xc->weight;
	if (!segment)
		return -ENOENT;
	if (segment->port)
		memcpy(hop->dev, segment->port->name, sizeof(hop->dev));
	memcpy(&hop->via, &segment->via, sizeof(hop->via));
	hop->perf = segment->perf;
	if (!segment->no_push)
		hop->labels.label[hop->labels.count++] = segment->label;

	if (xc->stack.used.len && segment->no_push)
		err = -EINVAL;
	else if (xc->stack.used.len)
		err = ler_stack_read(pn, &xc->stack.used, &hop->labels);
	/* Rows out of service may be at odds while they are being edited. */
	if (segment->meta.disabled || (err && xc->meta.disabled))
		return -ENOENT;
	return err;
}

struct ler_state ler_xc_state(struct ler_lsp_net *pn, const struct ler_xc *xc)
{
	const struct ler_lsp *lsp = ler_lsp_find_index(pn, &xc->key.index);
	struct ler_hop_spec hop;
	struct ler_nhlfe nhlfe;

	if (xc->meta.disabled || xc->admin != LER_ADMIN_UP)
		return (struct ler_state){ ler_oper_of_admin(xc->admin) };
	if (!xc->key.out.len)
		return (struct ler_state){ LER_OPER_UP };
	if (ler_xc_read_hop(pn, xc, &hop))
		return (struct ler_state){ LER_OPER_NOT_PRESENT };
	if (READ_ONCE(lsp->path->hold) == LER_HOLD_FAILED)
		return (struct ler_state){ LER_OPER_DOWN };
	ler_nhlfe_init(&nhlfe, lsp, &hop);
	return ler_hop_state(ler_port_find(pn->ln, hop.dev), &nhlfe);
}

static int put_key(struct sk_buff *skb, const struct ler_xc_key *key)
{
	return ler_index_put(skb, LER_A_XC_INDEX, &key->index) ||
	       ler_index_put(skb, LER_A_XC_IN_SEGMENT, &key->in) ||
	       ler_index_put(skb, LER_A_XC_OUT_SEGMENT, &key->out);
}

void ler_xc_settle(struct ler_lsp_net *pn, struct ler_xc *xc)
{
	enum ler_oper oper = ler_xc_state(pn, xc).oper;
	struct sk_buff *skb;

	if (xc->up == (oper == LER_OPER_UP))
		return;
	xc->up = !xc->up;
	if (!ler_nl_has_listeners(pn->ln))
		return;
	skb = ler_nl_new(NULL, LER_CMD_XC_STATE_NTF, LER_NL_EVENT_SIZE);
	ler_nl_notify(pn->ln, skb,
		      !skb || put_key(skb, &xc->key) ||
			      nla_put_u8(skb, LER_A_XC_OPER, oper));
}

static void xc_free(struct rb_node *row)
{
	kfree(to_xc(row));
}

static int index_uses(struct ler_txn *txn, struct ler_xc *xc,
		      ler_table_change_fn *apply)
{
	struct ler_lsp_net *pn = txn->ln->lsp;
	int err = 0;

	if (xc->segment.used.len)
		err = apply(txn, &pn->xcs_by_segment, &xc->segment.node);
	if (xc->stack.used.len && !err)
		err = apply(txn, &pn->xcs_by_stack, &xc->stack.node);
	return err;
}

static int unlink_xc(struct ler_txn *txn, struct ler_xc *xc)
{
	return index_uses(txn, xc, ler_table_remove) ?:
		       ler_table_remove(txn, &txn->ln->lsp->xcs, &xc->node);
}

static void changed(struct ler_txn *txn, const struct ler_xc_key *key,
		    enum ler_verb verb)
{
	ler_path_touch(txn->ln, LER_PATH_LSP, &key->index);
	ler_path_touch(txn->ln, LER_PATH_XC, key);
	ler_note_index(txn, LER_TABLE_ID_XC, verb, &key->index, 0);
}

int ler_xc_write(struct ler_txn *txn, const struct ler_xc *row)
{
	struct ler_lsp_net *pn = txn->ln->lsp;
	struct ler_xc *old = ler_xc_find(pn, &row->key), *xc;
	const struct ler_xc_use *use;
	int err;

	use = ler_xc_first_use(&pn->xcs_by_segment, &row->key.out);
	if (use && !ler_index_equal(&use->by.index, &row->key.index))
		return ler_refuse(
			txn, NULL, -EBUSY,
			"the out-segment belongs to another cross-connect index");
	err = old ? unlink_xc(txn, old) :
		    ler_lsp_admit_xc(txn, &row->key.index);
	if (err)
		return err;

	xc = kmemdup(row, sizeof(*row), LER_GFP);
	if (!xc)
		return -ENOMEM;
	xc->up = old && old->up;
	xc->segment.used = xc->key.out;
	xc->segment.by = xc->key;
	xc->stack.by = xc->key;
	changed(txn, &xc->key, old ? LER_VERB_SET : LER_VERB_ADD);
	return ler_table_insert(txn, &pn->xcs, &xc->node) ?:
		       index_uses(txn, xc, ler_table_insert);
}

int ler_xc_remove(struct ler_txn *txn, struct ler_xc *xc)
{
	changed(txn, &xc->key, LER_VERB_DEL);
	return unlink_xc(txn, xc);
}

static void parse_key(struct nlattr **tb, void *data)
{
	struct ler_xc_key *key = data;

	ler_index_get(tb[LER_A_XC_INDEX], &key->index);
	ler_index_get(tb[LER_A_XC_IN_SEGMENT], &key->in);
	ler_index_get(tb[LER_A_XC_OUT_SEGMENT], &key->out);
}

static int fill(struct sk_buff *skb, struct ler_net *ln, struct rb_node *row)
{
	const struct ler_xc *xc = to_xc(row);
	const struct ler_lsp *lsp = ler_lsp_find_index(ln->lsp, &xc->key.index);

	return put_key(skb, &xc->key) ||
	       (xc->lsp_id_len &&
		nla_put(skb, LER_A_XC_LSP_ID, xc->lsp_id_len, xc->lsp_id)) ||
	       ler_index_put(skb, LER_A_XC_STACK, &xc->stack.used) ||
	       nla_put_u8(skb, LER_A_XC_ADMIN, xc->admin) ||
	       (xc->weight && nla_put_u32(skb, LER_A_XC_WEIGHT, xc->weight)) ||
	       ler_put_flag(skb, LER_A_XC_DISABLED, xc->meta.disabled) ||
	       nla_put_u8(skb, LER_A_XC_STORAGE, xc->meta.storage) ||
	       nla_put_u8(skb, LER_A_XC_OWNER, xc->meta.owner) ||
	       nla_put_u8(skb, LER_A_XC_OPER, ler_xc_state(ln->lsp, xc).oper) ||
	       nla_put_string(skb, LER_A_XC_LSP, lsp->name);
}

const struct ler_table_type ler_xc_type = {
	.key_len = sizeof(struct ler_xc_key),
	.max_rows = LER_SEGMENT_COUNT_MAX,
	.full = "there can be at most " __stringify(
		LER_SEGMENT_COUNT_MAX) " cross-connects",
	.free = xc_free,
	.cmd = LER_CMD_XC_GET,
	.limit_attr = LER_A_XC_LIMIT,
	.origin_attr = LER_A_XC_ORIGIN,
	.missing = "no such cross-connect",
	.exists = "this cross-connect exists",
	.parse_key = parse_key,
	.fill = fill,
};

static int change(struct ler_txn *txn, struct nlattr **tb, enum ler_verb verb)
{
	const struct nlattr *lsp_id = tb[LER_A_XC_LSP_ID];
	struct ler_lsp_net *pn = txn->ln->lsp;
	struct ler_xc row = {
		.meta = ler_meta_get(tb[LER_A_XC_DISABLED],
				     tb[LER_A_XC_STORAGE], tb[LER_A_XC_OWNER]),
		.admin = ler_get_u8(tb[LER_A_XC_ADMIN], LER_ADMIN_UP),
		.weight = ler_get_u32(tb[LER_A_XC_WEIGHT], 0),
	};
	struct rb_node *old;

	parse_key(tb, &row.key);
	if (!row.key.index.len)
		return ler_refuse(
			txn, tb[LER_A_XC_INDEX], -EINVAL,
			"a cross-connect needs an index other than 0");
	if (!row.key.in.len && !row.key.out.len)
		return ler_refuse(
			txn, NULL, -EINVAL,
			"a cross-connect needs an in-segment or an out-segment");
	old = ler_table_subject(txn, &pn->xcs, &row.key, verb);
	if (IS_ERR(old))
		return PTR_ERR(old);
	if (verb == LER_VERB_DEL) {
		ler_lsp_find_index(pn, &row.key.index)->path->lost_xc = true;
		return ler_xc_remove(txn, to_xc(old));
	}

	if (lsp_id && nla_len(lsp_id) != 2 && nla_len(lsp_id) != 6)
		return ler_refuse(txn, lsp_id, -EINVAL,
				  "an LSP ID has 2 or 6 octets");
	if (lsp_id)
		row.lsp_id_len =
			nla_memcpy(row.lsp_id, lsp_id, sizeof(row.lsp_id));
	ler_index_get(tb[LER_A_XC_STACK], &row.stack.used);
	return ler_xc_write(txn, &row);
}

LER_NL_CHANGE_HANDLERS(xc)
LER_NL_GET_HANDLERS(xc, lsp->xcs)
