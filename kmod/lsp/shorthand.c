// SPDX-License-Identifier: GPL-2.0
/*
 * The hops of lsp-add and lsp-set, written out as out-segments, label stacks
 * and cross-connects. Rows that are there keep their indexes, so that pointers
 * to them and their counters survive.
 */
#include "kmod/lsp/lsp.h"

static bool stack_taken(struct ler_lsp_net *pn, const struct ler_index *index)
{
	return ler_table_first_of(&pn->labels, index, sizeof(*index)) ||
	       ler_xc_first_use(&pn->xcs_by_stack, index);
}

static bool segment_taken(struct ler_lsp_net *pn, const struct ler_index *index)
{
	return ler_segment_find(pn, index) ||
	       ler_xc_first_use(&pn->xcs_by_segment, index);
}

/* The path's index and one more octet: the hop's number, or the next free. */
static int derive_index(struct ler_txn *txn, const struct ler_index *path,
			int hop, struct ler_index *index,
			bool (*taken)(struct ler_lsp_net *,
				      const struct ler_index *))
{
	*index = *path;
	if (index->len < LER_INDEX_LEN_MAX)
		index->len++;

	for (int i = 1; i <= U8_MAX + 1; i++) {
		index->bytes[index->len - 1] = hop + i;
		if (!taken(txn->ln->lsp, index))
			return 0;
	}
	return ler_refuse(
		txn, NULL, -ENOSPC,
		"other rows hold all the indexes that this path could use");
}

static int parse_hop(struct ler_txn *txn, const struct nlattr *nest,
		     struct ler_hop_spec *hop)
{
	struct nlattr *tb[__LER_A_HOP_COUNT];

	memset(hop, 0, sizeof(*hop));
	nla_parse_nested(tb, __LER_A_HOP_LAST, nest, NULL, NULL);
	ler_get_string(tb[LER_A_HOP_DEV], hop->dev, sizeof(hop->dev));
	hop->weight = ler_get_u32(tb[LER_A_HOP_WEIGHT], 0);
	return ler_via_get(txn, tb[LER_A_HOP_VIA], &hop->via) ?:
		       ler_labels_get(txn, tb[LER_A_HOP_LABELS], &hop->labels);
}

static bool stack_shared(struct ler_lsp_net *pn, const struct ler_index *stack)
{
	const struct ler_xc_use *use =
		ler_xc_first_use(&pn->xcs_by_stack, stack);

	return use &&
	       ler_table_next_of(&pn->xcs_by_stack, &use->node, sizeof(*stack));
}

/* Give @xc, not yet written, a stack of its own with all labels but the top. */
static int write_stack(struct ler_txn *txn, struct ler_xc *xc, int number,
		       const struct ler_labels *labels)
{
	struct ler_label label = { .meta = xc->meta };
	struct ler_index *stack = &xc->stack.used;
	int err = 0;

	if (stack_shared(txn->ln->lsp, stack))
		memset(stack, 0, sizeof(*stack));
	else if (stack->len)
		err = ler_stack_remove(txn, stack);

	if (labels->count < 2)
		memset(stack, 0, sizeof(*stack));
	else if (!stack->len && !err)
		err = derive_index(txn, &xc->key.index, number, stack,
				   stack_taken);

	label.key.stack = *stack;
	for (int i = 1; i < labels->count && !err; i++) {
		label.key.position = htonl(i);
		label.label = labels->label[i];
		err = ler_label_write(txn, &label);
	}
	return err;
}

static int write_segment(struct ler_txn *txn, const struct ler_xc *xc,
			 const struct ler_hop_spec *hop)
{
	const struct ler_segment *old;
	struct ler_segment segment = {
		.index = xc->key.out,
		.label = hop->labels.label[0],
		.no_push = !hop->labels.count,
	};

	old = ler_segment_find(txn->ln->lsp, &xc->key.out);
	segment.meta = old ? old->meta : xc->meta;
	segment.meta.disabled = false;
	memcpy(&segment.via, &hop->via, sizeof(segment.via));
	return ler_segment_write(txn, &segment, hop->dev);
}

static int new_xc(struct ler_txn *txn, struct ler_xc *xc,
		  const struct ler_index *index, int number)
{
	__be16 lsp_id = htons(ler_index_to_number(index) & U16_MAX);

	*xc = (struct ler_xc){
		.key.index = *index,
		.meta = ler_meta_get(NULL, NULL, NULL),
		.lsp_id_len = sizeof(lsp_id),
	};
	memcpy(xc->lsp_id, &lsp_id, sizeof(lsp_id));
	return derive_index(txn, index, number, &xc->key.out, segment_taken);
}

static noinline_for_stack int write_hop(struct ler_txn *txn,
					const struct nlattr *nest,
					struct ler_xc *xc, int number)
{
	struct ler_hop_spec hop;
	int err = parse_hop(txn, nest, &hop);

	xc->meta.disabled = false;
	xc->weight = hop.weight;
	return err						 ?:
		       write_segment(txn, xc, &hop)		 ?:
		       write_stack(txn, xc, number, &hop.labels) ?:
		       ler_xc_write(txn, xc);
}

static void release_counts(void *of_path, void *of_hop)
{
	ler_perf_put(of_path);
	ler_perf_put(of_hop);
}

static void merge_counts(void *of_path, void *of_hop)
{
	struct ler_perf *path = of_path, *hop = of_hop;
	struct ler_count sent = ler_counter_now(&hop->sent);

	atomic64_add(sent.packets, &path->sent.packets);
	atomic64_add(sent.octets, &path->sent.octets);
	atomic64_add(atomic64_read(&hop->errors), &path->errors);
	atomic64_add(atomic64_read(&hop->discards), &path->discards);
	ler_count_add(&path->cleared_sent, hop->cleared_sent);
	path->cleared_errors += hop->cleared_errors;
	path->cleared_discards += hop->cleared_discards;
	release_counts(path, hop);
}

/* A path's counters are the sum of its hops', and must not fall when one goes. */
static int bequeath_counts(struct ler_txn *txn, const struct ler_xc *xc)
{
	struct ler_segment *segment =
		ler_segment_find(txn->ln->lsp, &xc->key.out);
	struct ler_lsp *lsp = ler_lsp_find_index(txn->ln->lsp, &xc->key.index);
	int err;

	if (!lsp || !segment || xc->key.in.len)
		return 0;
	err = ler_txn_defer(txn, merge_counts, release_counts, lsp->perf,
			    segment->perf);
	if (!err) {
		ler_perf_hold(lsp->perf);
		ler_perf_hold(segment->perf);
	}
	return err;
}

/* Remove @xc, and its out-segment and stack unless others use them. */
static int remove_hop(struct ler_txn *txn, struct ler_xc *xc)
{
	struct ler_lsp_net *pn = txn->ln->lsp;
	int err = bequeath_counts(txn, xc) ?: ler_xc_remove(txn, xc);

	if (!err && !ler_xc_first_use(&pn->xcs_by_segment, &xc->key.out))
		err = ler_segment_remove(txn, &xc->key.out);
	if (!err && !ler_xc_first_use(&pn->xcs_by_stack, &xc->stack.used))
		err = ler_stack_remove(txn, &xc->stack.used);
	return err;
}

/* Make the path's cross-connects those of the running change's hops. */
int ler_hops_write(struct ler_txn *txn, const struct ler_index *index, u8 admin)
{
	struct ler_xc *old = ler_xc_first_head(txn->ln->lsp, index), *next;
	const struct nlattr *attr;
	int number = 0, rem, err;
	struct ler_xc xc;

	nla_for_each_attr(attr, txn->attrs, txn->attrs_len, rem) {
		if (nla_type(attr) != LER_A_LSP_HOP)
			continue;
		if (number == LER_HOPS_MAX)
			return ler_refuse(txn, attr, -E2BIG,
					  "a path has at most " __stringify(
						  LER_HOPS_MAX) " next hops");
		if (old) {
			xc = *old;
			old = ler_xc_next_head(txn->ln->lsp, old);
		} else {
			err = new_xc(txn, &xc, index, number);
			if (err)
				return err;
		}
		xc.admin = admin;
		err = write_hop(txn, attr, &xc, number++);
		if (err)
			return err;
	}

	for (; old; old = next) {
		next = ler_xc_next_head(txn->ln->lsp, old);
		err = remove_hop(txn, old);
		if (err)
			return err;
		cond_resched();
	}
	return 0;
}

int ler_hops_set_admin(struct ler_txn *txn, const struct ler_index *index,
		       u8 admin)
{
	struct ler_xc *old = ler_xc_first_head(txn->ln->lsp, index);
	int err = 0;

	while (old && !err) {
		struct ler_xc xc = *old;

		old = ler_xc_next_head(txn->ln->lsp, old);
		xc.admin = admin;
		err = ler_xc_write(txn, &xc);
		cond_resched();
	}
	return err;
}

/* All cross-connects of the index, those with an in-segment too. */
int ler_hops_remove(struct ler_txn *txn, const struct ler_index *index)
{
	struct ler_table *xcs = &txn->ln->lsp->xcs;
	struct rb_node *row;
	int err = 0;

	while (!err && (row = ler_table_first_of(xcs, index, sizeof(*index)))) {
		err = remove_hop(txn, rb_entry(row, struct ler_xc, node));
		cond_resched();
	}
	return err;
}
