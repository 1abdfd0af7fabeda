// SPDX-License-Identifier: GPL-2.0
/*
 * Gives back the entries of epochs that have ended. There may be millions, and
 * most epochs end in an RCU callback, so that is left to a worker.
 */
#include <linux/sched/signal.h>
#include <linux/workqueue.h>

#include "kmod/classifier/epoch.h"
#include "kmod/core/memory.h"

static LLIST_HEAD(ended);

/* Returns the next epoch if this one was the last to hold it. */
static struct cls_epoch *epoch_free(struct cls_epoch *epoch)
{
	struct cls_epoch *next = epoch->next;

	while (epoch->retired) {
		struct ler_cls_entry *entry =
			list_entry(epoch->retired, struct ler_cls_entry, order);

		epoch->retired = entry->order.next;
		epoch->release(entry);
		cond_resched();
	}
	kfree(epoch);
	cond_resched();
	return next && refcount_dec_and_test(&next->refs) ? next : NULL;
}

static void free_ended(struct work_struct *work)
{
	struct llist_node *node = llist_del_all(&ended);

	while (node) {
		struct cls_epoch *epoch =
			llist_entry(node, struct cls_epoch, ended);

		node = node->next;
		while (epoch)
			epoch = epoch_free(epoch);
	}
}

static DECLARE_WORK(free_work, free_ended);

struct cls_epoch *ler_cls_epoch_create(const struct ler_cls_ops *ops)
{
	struct cls_epoch *epoch = kzalloc(sizeof(*epoch), LER_GFP);

	if (epoch) {
		refcount_set(&epoch->refs, 1);
		epoch->release = ops->release;
	}
	return epoch;
}

void ler_cls_epoch_put(struct cls_epoch *epoch)
{
	if (epoch && refcount_dec_and_test(&epoch->refs) &&
	    llist_add(&epoch->ended, &ended))
		queue_work(system_dfl_wq, &free_work);
}

void ler_cls_exit(void)
{
	flush_work(&free_work);
}
