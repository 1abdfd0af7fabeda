/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The time between two commits. An epoch is held by its view and by the epoch
 * before it, so when it ends, no view is left that knows the entries it retires.
 * The list's writer fills it, and its count needs no lock.
 */
#ifndef LER_CLS_EPOCH_H
#define LER_CLS_EPOCH_H

#include <linux/llist.h>
#include <linux/refcount.h>

#include "kmod/classifier/cls.h"

struct cls_epoch {
	refcount_t refs;
	struct cls_epoch *next;
	struct list_head *retired; /* chained by order.next, to NULL */
	void (*release)(struct ler_cls_entry *entry);
	struct llist_node ended;
};

struct cls_epoch *ler_cls_epoch_create(const struct ler_cls_ops *ops);
/* Never sleeps. */
void ler_cls_epoch_put(struct cls_epoch *epoch);

#endif
