// SPDX-License-Identifier: GPL-2.0
/* Changing the trie that trie.h explains. Recursion goes 23 nodes deep at most. */
#include <linux/sched/signal.h>

#include "kmod/core/memory.h"
#include "kmod/meter/trie.h"

#define PREFIX_BIT(digit, bits) \
	(1 << (bits) | (digit) >> (LER_TRIE_STRIDE - (bits)))

#define HOLDER(digit, bits) BIT_ULL(PREFIX_BIT(digit, bits))
#define HOLDERS(d)                                                   \
	(HOLDER(d, 0) | HOLDER(d, 1) | HOLDER(d, 2) | HOLDER(d, 3) | \
	 HOLDER(d, 4) | HOLDER(d, 5))
#define HOLDERS_4(d) \
	HOLDERS(d), HOLDERS((d) + 1), HOLDERS((d) + 2), HOLDERS((d) + 3)
#define HOLDERS_16(d)                                         \
	HOLDERS_4(d), HOLDERS_4((d) + 4), HOLDERS_4((d) + 8), \
		HOLDERS_4((d) + 12)

const u64 ler_trie_holders[] = { HOLDERS_16(0), HOLDERS_16(16), HOLDERS_16(32),
				 HOLDERS_16(48) };

/* Of the node that holds a prefix of this length. */
static u32 depth_of(u32 len)
{
	return len - len % 64 % LER_TRIE_STRIDE;
}

static u32 prefix_bit(const u64 *address, u32 len)
{
	u32 depth = depth_of(len);

	return PREFIX_BIT(ler_trie_digit(address, depth), len - depth);
}

static u32 child_count(const struct ler_trie_node *node)
{
	return hweight64(node->children);
}

static void retire(struct ler_trie *trie, struct ler_trie_node *node)
{
	if (node->fresh) {
		kfree(node);
		return;
	}
	node->next_retired = trie->retired;
	trie->retired = node;
}

/*
 * Makes the node at @link one that may be written to, with @more cells at @at,
 * or with fewer. The caller brings the bitmaps into line.
 */
static struct ler_trie_node *edit(struct ler_trie *trie,
				  struct ler_trie_node **link, u32 at, int more)
{
	struct ler_trie_node *old = *link, *node;
	u32 cells = child_count(old) + hweight64(old->named) * LER_ATTR_WORDS;
	u32 rest = at + max(-more, 0);

	if (old->fresh && !more)
		return old;
	node = kzalloc(struct_size(node, cells, cells + more), LER_GFP);
	if (!node)
		return NULL;
	*node = *old;
	node->fresh = true;
	memcpy(node->cells, old->cells, at * sizeof(*old->cells));
	memcpy(&node->cells[rest + more], &old->cells[rest],
	       (cells - rest) * sizeof(*old->cells));
	*link = node;
	retire(trie, old);
	return node;
}

/* Puts a new node at @link, above whatever was there. */
static struct ler_trie_node *insert(struct ler_trie_node **link,
				    const u64 *address, u32 depth)
{
	struct ler_trie_node *below = *link, *node;

	node = kzalloc(struct_size(node, cells, !!below), LER_GFP);
	if (!node)
		return NULL;
	memcpy(node->address, address, sizeof(node->address));
	node->depth = depth;
	node->fresh = true;
	if (below) {
		node->children = BIT_ULL(ler_trie_digit(below->address, depth));
		node->cells[0].child = below;
	}
	*link = node;
	return node;
}

/* Returns the link to the prefix's node, having made all above it fresh. */
static struct ler_trie_node **make_way(struct ler_trie *trie,
				       const u64 *address, u32 len)
{
	struct ler_trie_node **link = &trie->root;

	for (;;) {
		struct ler_trie_node *node = *link;
		u32 shared = len, digit, at;

		if (node)
			shared = min(len, ler_trie_shared_bits(address,
							       node->address));
		if (!node || shared < node->depth)
			node = insert(link, address, depth_of(shared));
		if (!node)
			return NULL;
		if (node->depth == depth_of(len))
			return link;

		digit = ler_trie_digit(address, node->depth);
		at = ler_trie_child_at(node, digit);
		node = edit(trie, link, at, !(node->children & BIT_ULL(digit)));
		if (!node)
			return NULL;
		node->children |= BIT_ULL(digit);
		link = &node->cells[at].child;
	}
}

int ler_trie_set(struct ler_trie *trie, const u64 *address, u32 len,
		 const struct ler_operand *name)
{
	struct ler_trie_node **link = make_way(trie, address, len), *node;
	u32 bit = prefix_bit(address, len), at;

	if (!link)
		return -ENOMEM;
	at = ler_trie_name_at(*link, bit);
	node = edit(trie, link, at,
		    (*link)->named & BIT_ULL(bit) ? 0 : LER_ATTR_WORDS);
	if (!node)
		return -ENOMEM;
	node->named |= BIT_ULL(bit);
	memcpy(&node->cells[at], name, sizeof(*name));
	return 0;
}

static int take_out(struct ler_trie *trie, struct ler_trie_node **link,
		    const u64 *address, u32 len)
{
	struct ler_trie_node *node = *link;

	if (node->depth == depth_of(len)) {
		u32 bit = prefix_bit(address, len);

		node = edit(trie, link, ler_trie_name_at(node, bit),
			    -LER_ATTR_WORDS);
		if (!node)
			return -ENOMEM;
		node->named &= ~BIT_ULL(bit);
	} else {
		u32 digit = ler_trie_digit(address, node->depth);
		u32 at = ler_trie_child_at(node, digit);

		node = edit(trie, link, 0, 0);
		if (!node ||
		    take_out(trie, &node->cells[at].child, address, len))
			return -ENOMEM;
		if (node->cells[at].child)
			return 0;
		node = edit(trie, link, at, -1);
		if (!node)
			return -ENOMEM;
		node->children &= ~BIT_ULL(digit);
	}

	if (!node->named && child_count(node) <= 1) {
		*link = node->children ? node->cells[0].child : NULL;
		kfree(node);
	}
	return 0;
}

int ler_trie_delete(struct ler_trie *trie, const u64 *address, u32 len)
{
	return take_out(trie, &trie->root, address, len);
}

/* Only fresh nodes lead to fresh nodes. */
static void settle(struct ler_trie_node *node)
{
	if (!node || !node->fresh)
		return;
	for (u32 i = child_count(node); i--;)
		settle(node->cells[i].child);
	node->fresh = false;
	cond_resched();
}

static void free_nodes(struct ler_trie_node *node, bool only_fresh)
{
	if (!node || (only_fresh && !node->fresh))
		return;
	for (u32 i = child_count(node); i--;)
		free_nodes(node->cells[i].child, only_fresh);
	kfree(node);
	cond_resched();
}

void ler_trie_commit(struct ler_trie *trie)
{
	settle(trie->root);
	trie->committed = trie->root;
	while (trie->retired) {
		struct ler_trie_node *node = trie->retired;

		trie->retired = node->next_retired;
		kfree_rcu(node, rcu);
		cond_resched();
	}
}

void ler_trie_abort(struct ler_trie *trie)
{
	free_nodes(trie->root, true);
	trie->root = trie->committed;
	trie->retired = NULL;
}

void ler_trie_destroy(struct ler_trie *trie)
{
	free_nodes(trie->root, false);
}
