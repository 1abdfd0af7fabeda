/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Names for prefixes of up to 128 bits. An address gets that of the longest.
 *
 * This is a trie with bitmaps in place of empty slots, and without the nodes that
 * would only lead on. A node stands for the first @depth bits of an address and
 * decides by the next six, its digit. It holds the prefixes that end within
 * those, and has a child for each digit under which there are longer ones.
 *
 * A node that packets can reach never changes. The writer copies those on the way
 * to a prefix, once in a transaction, and so gets a new root that shares all else
 * with the old. A change therefore costs at most a step for every digit. The
 * writer holds ln->lock, and packets read under RCU.
 */
#ifndef LER_METER_TRIE_H
#define LER_METER_TRIE_H

#include <linux/bitops.h>
#include <linux/rcupdate.h>

#include "kmod/meter/attr.h"

#define LER_TRIE_STRIDE 6

union ler_trie_cell {
	struct ler_trie_node *child;
	u64 word;
};

struct ler_trie_node {
	union {
		struct ler_trie_node *next_retired;
		struct rcu_head rcu;
	};
	u64 address[2]; /* any that lies under the node */
	u64 named; /* bit 2^n + b: the prefix with the n further bits b */
	u64 children; /* by digit */
	u8 depth;
	bool fresh; /* made since the last commit */
	/* The children and then the names, each in the order of their bits. */
	union ler_trie_cell cells[];
};

/* Empty when zeroed. */
struct ler_trie {
	struct ler_trie_node *root; /* with the changes so far */
	struct ler_trie_node *committed;
	struct ler_trie_node *retired; /* what only @committed leads to */
};

/* After a failure of either, the trie is only good for aborting. */
int ler_trie_set(struct ler_trie *trie, const u64 *address, u32 len,
		 const struct ler_operand *name);
/* The prefix must be there. */
int ler_trie_delete(struct ler_trie *trie, const u64 *address, u32 len);

/* Once no new reader can get the old root. It lasts another grace period. */
void ler_trie_commit(struct ler_trie *trie);
void ler_trie_abort(struct ler_trie *trie);
/* With nothing changed since the last commit, and no reader left. */
void ler_trie_destroy(struct ler_trie *trie);

/* For each digit, the bits of @named whose prefixes hold it. */
extern const u64 ler_trie_holders[1 << LER_TRIE_STRIDE];

/* No digit spans two words: the last of each has four bits, and two zeros. */
static inline u32 ler_trie_digit(const u64 *address, u32 depth)
{
	return address[depth / 64 % 2] << depth % 64 >> (64 - LER_TRIE_STRIDE);
}

static inline u32 ler_trie_shared_bits(const u64 *a, const u64 *b)
{
	if (a[0] != b[0])
		return 64 - fls64(a[0] ^ b[0]);
	return 128 - fls64(a[1] ^ b[1]);
}

static inline u32 ler_trie_child_at(const struct ler_trie_node *node, u32 digit)
{
	return hweight64(node->children & (BIT_ULL(digit) - 1));
}

static inline u32 ler_trie_name_at(const struct ler_trie_node *node, u32 bit)
{
	return hweight64(node->children) +
	       hweight64(node->named & (BIT_ULL(bit) - 1)) * LER_ATTR_WORDS;
}

/* The words of the name, or NULL. */
static __always_inline const u64 *
ler_trie_find(const struct ler_trie_node *node, const u64 *address)
{
	const u64 *name = NULL;

	while (node) {
		u32 digit = ler_trie_digit(address, node->depth);
		u64 named = node->named & ler_trie_holders[digit];

		if (named) {
			/* The bits that were skipped only matter now. */
			if (ler_trie_shared_bits(address, node->address) <
			    node->depth)
				break;
			name = &node->cells[ler_trie_name_at(node,
							     fls64(named) - 1)]
					.word;
		}
		if (!(node->children >> digit & 1))
			break;
		node = node->cells[ler_trie_child_at(node, digit)].child;
	}
	return name;
}

#endif
