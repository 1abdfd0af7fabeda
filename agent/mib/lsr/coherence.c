// SPDX-License-Identifier: GPL-2.0
/* The rules that span rows, checked against what the whole SET would leave. */
#include <string.h>

#include "agent/mib/lsr/cache.h"

struct stack_scan {
	struct stack_label labels[LER_STACK_DEPTH_MAX];
	const struct ler_index *stack;
	size_t count;
};

static bool note_label(const void *row, void *data)
{
	const struct ler_label_row *label = row;
	struct stack_scan *scan = data;

	if (lsr_index_compare(&label->stack, scan->stack))
		return false;
	scan->labels[scan->count++].row = *label;
	return scan->count < ARRAY_SIZE(scan->labels);
}

static bool is_lost_at_boot(uint8_t status, uint8_t storage)
{
	return status == MIB_ACTIVE && storage != LER_STORAGE_NON_VOLATILE;
}

static bool has_volatile_label(const struct kernel_ops *ops,
			       const struct ler_index *stack)
{
	struct stack_scan scan = { .stack = stack };

	if (ler_index_is_none(stack))
		return false;
	for (const struct kernel_op *op = ops->list;
	     op < ops->list + ops->count; op++) {
		const struct ler_label_row *label = &op->new.as.label;

		if (op->new.table == LER_TABLE_ID_LABEL && op->has_new &&
		    !lsr_index_compare(&label->stack, stack) &&
		    is_lost_at_boot(mpls_row_status(label->disabled),
				    label->storage))
			return true;
	}
	kernel_scan(&ler_label_type, &(struct ler_label_row){ *stack },
		    LER_STACK_DEPTH_MAX, note_label, &scan);
	for (struct stack_label *label = scan.labels; scan.count--; label++)
		if (!mib_lookup(&lsr_label_table, label) &&
		    is_lost_at_boot(label->status, label->row.storage))
			return true;
	return false;
}

static int check_parts(const struct kernel_ops *ops,
		       const struct mib_change *change,
		       const struct ler_xc_key *key)
{
	struct out_segment out = { .row.index = key->out_segment };
	struct in_segment in = { key->in_segment };
	struct xc xc = { .row.key = *key };

	if (mib_lookup(&lsr_xc_table, &xc) || xc.status != MIB_ACTIVE)
		return MIB_OK;
	if (mib_lookup(&lsr_in_table, &in))
		in.status = MIB_NOT_READY;
	if (mib_lookup(&lsr_out_table, &out))
		out.status = MIB_NOT_READY;

	if (out.status == MIB_ACTIVE && !out.push &&
	    !ler_index_is_none(&xc.row.stack))
		return mib_refuse(
			change, 0, MIB_INCONSISTENT_VALUE,
			"an out-segment that pushes no label cannot have a label stack");
	if (xc.row.storage == LER_STORAGE_NON_VOLATILE &&
	    (is_lost_at_boot(in.status, in.storage) ||
	     is_lost_at_boot(out.status, out.row.storage) ||
	     has_volatile_label(ops, &xc.row.stack)))
		return mib_refuse(
			change, 0, MIB_INCONSISTENT_VALUE,
			"the segments and labels of a nonVolatile cross-connect must be nonVolatile too");
	return MIB_OK;
}

static int check_users(const struct kernel_ops *ops, const struct kernel_op *op,
		       enum xc_order part, const struct ler_index *index)
{
	const struct cached_xc *cached_xc;

	for_each_cached_xc(cached_xc, part, index) {
		int error = check_parts(ops, op->change, &cached_xc->key);

		if (error)
			return error;
	}
	return MIB_OK;
}

static bool shares_in_segment(const struct ler_xc_key *key,
			      const struct ler_xc_key *other)
{
	return !lsr_index_compare(&key->in_segment, &other->in_segment) &&
	       lsr_index_compare(&key->index, &other->index) &&
	       !mib_lookup(&lsr_xc_table, &(struct xc){ .row.key = *other });
}

static int check_xc(const struct kernel_ops *ops, const struct kernel_op *op)
{
	const struct ler_xc_key *key = &op->new.as.xc.key;
	const struct cached_xc *cached_xc;
	bool shared = false;

	if (ler_index_is_none(&key->in_segment))
		return check_parts(ops, op->change, key);
	for_each_cached_xc(cached_xc, XC_BY_IN, &key->in_segment)
		shared |= shares_in_segment(key, &cached_xc->key);
	for (const struct kernel_op *other = ops->list; other < op; other++)
		shared |= other->new.table ==
			  LER_TABLE_ID_XC &&shares_in_segment(
				  key, &other->new.as.xc.key);
	if (shared)
		return mib_refuse(
			op->change, 0, MIB_INCONSISTENT_VALUE,
			"the in-segment belongs to another cross-connect index");
	return check_parts(ops, op->change, key);
}

static bool shares_label(const struct in_segment *segment,
			 struct in_segment other)
{
	return lsr_index_compare(&segment->index, &other.index) &&
	       !mib_lookup(&lsr_in_table, &other) &&
	       other.status == MIB_ACTIVE && other.label == segment->label;
}

static bool is_in_segment(const struct kernel_op *op,
			  struct in_segment *segment)
{
	return op->new.table == LER_TABLE_ID_RECORD &&in_segment_parse(
					&op->new.as.record, segment);
}

static int check_in_segment(const struct kernel_ops *ops,
			    const struct kernel_op *op,
			    const struct in_segment *segment)
{
	const struct in_segment *owner = cache_label_owner(segment->label);
	bool shared = owner && shares_label(segment, *owner);
	struct in_segment earlier;

	for (const struct kernel_op *other = ops->list; other < op; other++)
		shared |= is_in_segment(other, &earlier) &&
			  shares_label(segment, earlier);
	if (shared && segment->status == MIB_ACTIVE)
		return mib_refuse(
			op->change, 0, MIB_INCONSISTENT_VALUE,
			"another in-segment has label %u, and Linux has one label space",
			segment->label);
	return check_users(ops, op, XC_BY_IN, &segment->index);
}

static int check_op(const struct kernel_ops *ops, const struct kernel_op *op)
{
	enum ler_table_id table = op->new.table;
	struct in_segment segment;
	int ret;

	if (table != LER_TABLE_ID_XC && table != LER_TABLE_ID_OUT_SEGMENT &&
	    table != LER_TABLE_ID_LABEL && !is_in_segment(op, &segment))
		return MIB_OK;
	ret = cache_load();
	if (ret)
		return mib_refuse(op->change, 0, MIB_GEN_ERR,
				  "cannot read the module: %s", strerror(-ret));
	if (!op->has_new)
		return MIB_OK;

	switch (table) {
	case LER_TABLE_ID_XC:
		return check_xc(ops, op);
	case LER_TABLE_ID_OUT_SEGMENT:
		return check_users(ops, op, XC_BY_OUT,
				   &op->new.as.out_segment.index);
	case LER_TABLE_ID_LABEL:
		return check_users(ops, op, XC_BY_STACK,
				   &op->new.as.label.stack);
	default:
		return check_in_segment(ops, op, &segment);
	}
}

int lsr_check_coherence(const struct kernel_ops *ops)
{
	int error = MIB_OK;

	for (size_t i = 0; !error && i < ops->count; i++)
		error = check_op(ops, &ops->list[i]);
	return error;
}
