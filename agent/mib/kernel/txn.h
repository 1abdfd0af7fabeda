/* SPDX-License-Identifier: GPL-2.0 */
/* One SET as one kernel transaction, with its AF_MPLS routes and stored rows. */
#ifndef LER_MIB_TXN_H
#define LER_MIB_TXN_H

#include "agent/mib/kernel/kernel.h"
#include "agent/mib/kernel/rowtext.h"

struct kernel_op {
	const struct mib_change *change; /* that asked for it */
	bool has_old, has_new;
	struct kernel_row old, new; /* both have the key */
	bool queued;
};

struct kernel_ops {
	struct kernel_op *list;
	size_t count, room;
};

extern const struct mib_store kernel_store;

/*
 * For a table's write: old or row is NULL to add or delete. A row that is
 * deleted and added is replaced. Returns an enum mib_error.
 */
int kernel_change(const struct mib_change *change, enum ler_table_id table,
		  const void *old, const void *row);

/* For what has to agree with the kernel's rows, as AF_MPLS routes do. */
struct kernel_follower {
	/* Sees all that a SET asks for, beforehand. Returns an enum mib_error. */
	int (*check)(const struct kernel_ops *ops);
	/* Is told of changes and of their undoing, and can make the SET fail. */
	int (*follow)(const struct kernel_ops *ops, struct ler_error *err);
};

void kernel_follow(const struct kernel_follower *follower);

#endif
