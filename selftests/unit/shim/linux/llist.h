/* SPDX-License-Identifier: GPL-2.0 */
/* For one thread. */
#ifndef SHIM_LINUX_LLIST_H
#define SHIM_LINUX_LLIST_H

#include <linux/atomic.h>
#include <linux/kernel.h>

struct llist_node {
	struct llist_node *next;
};

struct llist_head {
	struct llist_node *first;
};

#define LLIST_HEAD(name) struct llist_head name = {}
#define llist_entry container_of
#define llist_del_all(head) xchg(&(head)->first, NULL)

static inline bool llist_add(struct llist_node *node, struct llist_head *head)
{
	node->next = xchg(&head->first, node);
	return !node->next;
}

#endif
