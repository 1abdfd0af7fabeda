// SPDX-License-Identifier: GPL-2.0
/*
 * The trial has the kernel validate the changes and the disk set room aside, so
 * that a SET which is going to fail nearly always does before anything is done.
 * If it fails later, the same changes are made with old and new swapped.
 */
#include <stdlib.h>
#include <string.h>

#include "agent/lib/dict.h"
#include "agent/mib/kernel/state.h"
#include "agent/snmp/agent.h"

static struct kernel_ops ops;
static const struct kernel_follower *follower;

void kernel_follow(const struct kernel_follower *with)
{
	follower = with;
}

static struct kernel_op *find_map(const char *iif, uint32_t ftn)
{
	for (struct kernel_op *op = ops.list; op < ops.list + ops.count; op++)
		if (op->new.table == LER_TABLE_ID_MAP &&
		    op->new.as.map.ftn == ftn &&
		    !strcmp(op->new.as.map.iif, iif))
			return op;
	return NULL;
}

int kernel_change(const struct mib_change *change, enum ler_table_id table,
		  const void *old, const void *row)
{
	const struct ler_map_row *map = row ?: old;
	struct kernel_op *op = NULL;

	/* Only places go by more than one name in the MIB. */
	if (table == LER_TABLE_ID_MAP)
		op = find_map(map->iif, map->ftn);
	if (op && !row) {
		op->has_old = true;
		kernel_row_set(&op->old, table, old);
		return MIB_OK;
	}
	if (op && op->has_new)
		return mib_refuse(change, 0, MIB_INCONSISTENT_NAME,
				  "rule %u would be on the interface twice",
				  map->ftn);

	if (!op) {
		if (!ler_array_reserve(&ops.list, &ops.room, ops.count + 1,
				       sizeof(*op)))
			return MIB_RESOURCE_UNAVAILABLE;
		op = &ops.list[ops.count++];
		op->has_old = old;
		kernel_row_set(&op->old, table, old ?: row);
	}
	op->change = change;
	op->has_new = row;
	kernel_row_set(&op->new, table, row ?: old);
	return MIB_OK;
}

static int queue(struct ler_batch *batch, struct kernel_op *op,
		 struct ler_error *err)
{
	enum ler_verb verb = LER_VERB_DEL;

	if (op->has_new)
		verb = op->has_old ? LER_VERB_SET : LER_VERB_ADD;
	op->queued = true;
	return kernel_row_queue(batch, &op->new, verb, op - ops.list, err);
}

/* A rule that this one is to follow, and that has yet to take its own place. */
static struct kernel_op *awaited(const struct kernel_op *op)
{
	const struct ler_map_row *map = &op->new.as.map;
	struct kernel_op *prev;

	if (op->new.table != LER_TABLE_ID_MAP || !map->has_after)
		return NULL;
	prev = find_map(map->iif, map->after);
	return prev && !prev->queued ? prev : NULL;
}

static int queue_in_turn(struct ler_batch *batch, struct kernel_op *op,
			 struct ler_error *err)
{
	int ret = 0;

	while (!ret && !op->queued) {
		struct kernel_op *first = op, *prev;

		/* A circle is left for the kernel to refuse. */
		for (size_t n = ops.count; n && (prev = awaited(first)); n--)
			first = prev;
		ret = queue(batch, first, err);
	}
	return ret;
}

/* Bindings come in any order: delete what names before what is named, then add. */
static int queue_all(struct ler_batch *batch, struct ler_error *err)
{
	struct kernel_op *op, *end = ops.list + ops.count;
	int ret = 0;

	for (op = ops.list; op < end; op++)
		op->queued = false;
	for (int i = KERNEL_TABLES; i--;)
		for (op = ops.list; !ret && op < end; op++)
			if (op->new.table == kernel_tables[i] && !op->has_new)
				ret = queue(batch, op, err);
	for (int i = 0; i < KERNEL_TABLES; i++)
		for (op = ops.list; !ret && op < end; op++)
			if (op->new.table == kernel_tables[i])
				ret = queue_in_turn(batch, op, err);
	return ret;
}

static int error_of(int code, const struct kernel_op *op)
{
	switch (-code) {
	case ENOMEM:
	case ENOSPC:
	case ENOBUFS:
	case EPERM:
		return MIB_RESOURCE_UNAVAILABLE;
	case ENOENT:
	case EEXIST:
		if (op && op->new.table == LER_TABLE_ID_MAP)
			return MIB_INCONSISTENT_NAME;
		return MIB_INCONSISTENT_VALUE;
	default:
		return MIB_INCONSISTENT_VALUE;
	}
}

static int send_ops(bool trial)
{
	struct ler_commit commit = { .check = trial };
	struct ler_batch batch = {};
	const struct kernel_op *op;
	struct ler_error err;
	int ret = queue_all(&batch, &err);

	if (!ret && !kernel_client())
		ret = ler_fail(&err, -ENODEV, "the module is not loaded");
	if (!ret)
		ret = ler_batch_commit(&batch, kernel_client(), &commit, &err);
	ler_batch_clear(&batch);
	if (!ret)
		return MIB_OK;
	op = commit.change_failed ? &ops.list[commit.tag] : NULL;
	return mib_refuse(op ? op->change : NULL, 0, error_of(ret, op), "%s",
			  err.text);
}

static int revert(void)
{
	struct ler_error err;

	for (struct kernel_op *op = ops.list; op < ops.list + ops.count; op++)
		*op = (struct kernel_op){ op->change, op->has_new, op->has_old,
					  op->new, op->old };
	if (send_ops(false))
		return MIB_UNDO_FAILED;
	if (follower && follower->follow(&ops, &err))
		log_error("%s", err.text);
	if (state_record(&ops, &err))
		return mib_refuse(NULL, 0, MIB_UNDO_FAILED, "%s", err.text);
	return MIB_OK;
}

/* Unlike after a failure of our own, the changes have reached the disk. */
static int undo(void)
{
	struct ler_error err;
	int error = revert();

	if (!error && state_flush(&ops, &err))
		return mib_refuse(NULL, 0, MIB_UNDO_FAILED, "%s", err.text);
	return error;
}

static int commit(bool trial)
{
	struct ler_error err;
	int error = send_ops(trial);

	if (!error && trial && follower)
		error = follower->check(&ops);
	if (error)
		return error;
	if (trial && state_reserve(&ops, &err))
		return mib_refuse(NULL, 0, MIB_RESOURCE_UNAVAILABLE, "%s",
				  err.text);
	if (trial)
		return MIB_OK;

	if ((follower && follower->follow(&ops, &err)) ||
	    state_record(&ops, &err) || state_flush(&ops, &err)) {
		mib_refuse(NULL, 0, MIB_COMMIT_FAILED, "%s", err.text);
		return revert() ?: MIB_COMMIT_FAILED;
	}
	return MIB_OK;
}

static int begin(void)
{
	ops.count = 0;
	if (!kernel_client())
		return mib_refuse(NULL, 0, MIB_RESOURCE_UNAVAILABLE,
				  "the module is not loaded");
	return MIB_OK;
}

static void end(void)
{
	free(ops.list);
	ops = (struct kernel_ops){};
}

const struct mib_store kernel_store = { begin, commit, undo, end };
