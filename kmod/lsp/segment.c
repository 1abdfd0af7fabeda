// SPDX-License-Identifier: GPL-2.0
/* Out-segments: a top label, a next hop and an interface. */
#include "kmod/lsp/lsp.h"

struct ler_segment *ler_segment_find(struct ler_lsp_net *pn,
				     const struct ler_index *index)
{
	return rb_entry_safe(ler_table_find(&pn->segments, index),
			     struct ler_segment, node);
}

static void segment_free(struct rb_node *row)
{
	struct ler_segment *segment = rb_entry(row, struct ler_segment, node);

	ler_port_put(segment->port);
	ler_perf_put(segment->perf);
	kfree(segment);
}

static void changed(struct ler_txn *txn, const struct ler_index *index,
		    enum ler_verb verb)
{
	struct ler_lsp_net *pn = txn->ln->lsp;

	ler_xc_touch_users(pn, &pn->xcs_by_segment, index);
	ler_note_index(txn, LER_TABLE_ID_OUT_SEGMENT, verb, index, 0);
}

static int set_port(struct ler_txn *txn, struct ler_segment *segment,
		    const char *name)
{
	const struct net_device *dev;
	struct ler_port *port;
	bool needs_via;

	if (!name[0] && segment->meta.disabled)
		return 0;
	if (!name[0])
		return ler_refuse(txn, NULL, -EINVAL,
				  "a next hop needs an interface");
	port = ler_port_get(txn, name);
	if (IS_ERR(port))
		return PTR_ERR(port);
	segment->port = port;

	rcu_read_lock();
	dev = ler_port_dev(port);
	needs_via = dev && ler_dev_needs_via(dev);
	rcu_read_unlock();
	if (needs_via && !segment->via.family && !segment->meta.disabled)
		return ler_refuse(
			txn, NULL, -EINVAL,
			"this interface is not point-to-point, so the next hop needs an address");
	return 0;
}

int ler_segment_write(struct ler_txn *txn, const struct ler_segment *row,
		      const char *dev)
{
	struct ler_lsp_net *pn = txn->ln->lsp;
	struct ler_segment *old = ler_segment_find(pn, &row->index), *segment;
	int err;

	segment = kmemdup(row, sizeof(*row), LER_GFP);
	if (!segment)
		return -ENOMEM;
	segment->port = NULL;
	segment->perf = ler_perf_inherit(old ? old->perf : NULL, txn->now);
	err = segment->perf ? set_port(txn, segment, dev) : -ENOMEM;
	if (err) {
		segment_free(&segment->node);
		return err;
	}
	changed(txn, &row->index, old ? LER_VERB_SET : LER_VERB_ADD);
	return ler_table_replace(txn, &pn->segments, old ? &old->node : NULL,
				 &segment->node);
}

int ler_segment_remove(struct ler_txn *txn, const struct ler_index *index)
{
	struct ler_lsp_net *pn = txn->ln->lsp;
	struct ler_segment *segment = ler_segment_find(pn, index);

	if (!segment)
		return 0;
	changed(txn, index, LER_VERB_DEL);
	return ler_table_remove(txn, &pn->segments, &segment->node);
}

static void parse_key(struct nlattr **tb, void *key)
{
	ler_index_get(tb[LER_A_OUT_SEGMENT_INDEX], key);
}

static int put_perf(struct sk_buff *skb, const struct ler_perf *perf)
{
	struct ler_count sent = {};

	ler_counter_read(&perf->sent, &sent);
	return ler_put_u64(skb, LER_A_OUT_SEGMENT_PACKETS, sent.packets) ||
	       ler_put_u64(skb, LER_A_OUT_SEGMENT_OCTETS, sent.octets) ||
	       ler_put_u64(skb, LER_A_OUT_SEGMENT_ERRORS,
			   atomic64_read(&perf->errors)) ||
	       ler_put_u64(skb, LER_A_OUT_SEGMENT_DISCARDS,
			   atomic64_read(&perf->discards)) ||
	       ler_put_u64(skb, LER_A_OUT_SEGMENT_FRAGMENTED,
			   atomic64_read(&perf->fragmented)) ||
	       ler_put_u64(skb, LER_A_OUT_SEGMENT_CREATED, perf->created);
}

static int fill(struct sk_buff *skb, struct ler_net *ln, struct rb_node *row)
{
	const struct ler_segment *seg = rb_entry(row, struct ler_segment, node);
	const struct ler_xc_use *use;

	use = ler_xc_first_use(&ln->lsp->xcs_by_segment, &seg->index);
	return ler_index_put(skb, LER_A_OUT_SEGMENT_INDEX, &seg->index) ||
	       (seg->port &&
		nla_put_string(skb, LER_A_OUT_SEGMENT_DEV, seg->port->name)) ||
	       ler_port_put_ifindex(skb, LER_A_OUT_SEGMENT_IFINDEX,
				    seg->port) ||
	       nla_put_u32(skb, LER_A_OUT_SEGMENT_LABEL, seg->label) ||
	       ler_put_flag(skb, LER_A_OUT_SEGMENT_NO_PUSH, seg->no_push) ||
	       ler_via_put(skb, LER_A_OUT_SEGMENT_VIA, &seg->via) ||
	       ler_put_flag(skb, LER_A_OUT_SEGMENT_DISABLED,
			    seg->meta.disabled) ||
	       nla_put_u8(skb, LER_A_OUT_SEGMENT_STORAGE, seg->meta.storage) ||
	       nla_put_u8(skb, LER_A_OUT_SEGMENT_OWNER, seg->meta.owner) ||
	       (use &&
		ler_index_put(skb, LER_A_OUT_SEGMENT_XC, &use->by.index)) ||
	       put_perf(skb, seg->perf);
}

const struct ler_table_type ler_segment_type = {
	.key_len = sizeof(struct ler_index),
	.max_rows = LER_SEGMENT_COUNT_MAX,
	.full = "there can be at most " __stringify(
		LER_SEGMENT_COUNT_MAX) " out-segments",
	.free = segment_free,
	.cmd = LER_CMD_OUT_SEGMENT_GET,
	.limit_attr = LER_A_OUT_SEGMENT_LIMIT,
	.origin_attr = LER_A_OUT_SEGMENT_ORIGIN,
	.missing = "no such out-segment",
	.exists = "this out-segment exists",
	.parse_key = parse_key,
	.fill = fill,
};

static int change(struct ler_txn *txn, struct nlattr **tb, enum ler_verb verb)
{
	struct ler_segment row = {
		.meta = ler_meta_get(tb[LER_A_OUT_SEGMENT_DISABLED],
				     tb[LER_A_OUT_SEGMENT_STORAGE],
				     tb[LER_A_OUT_SEGMENT_OWNER]),
		.label = ler_get_u32(tb[LER_A_OUT_SEGMENT_LABEL], 0),
		.no_push = tb[LER_A_OUT_SEGMENT_NO_PUSH],
	};
	char dev[IFNAMSIZ] = {};
	struct rb_node *old;

	parse_key(tb, &row.index);
	if (!row.index.len)
		return ler_refuse(txn, tb[LER_A_OUT_SEGMENT_INDEX], -EINVAL,
				  "an out-segment needs an index other than 0");
	old = ler_table_subject(txn, &txn->ln->lsp->segments, &row.index, verb);
	if (IS_ERR(old))
		return PTR_ERR(old);
	if (verb == LER_VERB_DEL)
		return ler_segment_remove(txn, &row.index);

	ler_get_string(tb[LER_A_OUT_SEGMENT_DEV], dev, sizeof(dev));
	return ler_via_get(txn, tb[LER_A_OUT_SEGMENT_VIA], &row.via) ?:
		       ler_segment_write(txn, &row, dev);
}

LER_NL_CHANGE_HANDLERS(out_segment)
LER_NL_GET_HANDLERS(out_segment, lsp->segments)
