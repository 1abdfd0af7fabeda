/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A scale turns an IPv6 address into 32 bits and keeps its order: it counts the
 * marks up to the address, a mark being where some rule starts or stops.
 *
 * A shallow radix tree leaves few marks to bisect. Each node divides just the
 * stretch from its first mark to its last, and so steps over the long runs of
 * bits that the addresses of a site or a subnet share.
 *
 * A scale never changes once it is built. So it needs no lock.
 */
#ifndef LER_CLS_SCALE_H
#define LER_CLS_SCALE_H

#include <linux/kernel.h>

#include "kmod/core/packet.h"

/* A slot is twice the number of marks before it, or a node's offset plus this. */
#define CLS_SLOT_NODE 1

struct cls_scale_node {
	struct ler_addr base; /* its first mark, rounded down to a slot */
	u32 before; /* the number of marks before the first */
	u32 shift;
	u32 slots;
	u32 slot[]; /* [i] starts at base + (i << shift); one more closes them */
};

struct cls_scale {
	struct ler_addr *marks; /* rising; the nodes follow in the same block */
	void *nodes;
	u32 count;
	u32 size; /* of the block */
};

static inline bool cls_addr_before(const struct ler_addr *a,
				   const struct ler_addr *b)
{
#ifdef __SIZEOF_INT128__
	/* Compiles to a subtraction with borrow, and no branch. */
	return ((unsigned __int128)a->hi << 64 | a->lo) <
	       ((unsigned __int128)b->hi << 64 | b->lo);
#else
	return a->hi < b->hi || (a->hi == b->hi && a->lo < b->lo);
#endif
}

/*
 * A node divides either upper halves, or the lower halves of one upper half. For an
 * address outside it the result is too high, whichever side that is on.
 */
static __always_inline u64 cls_scale_slot(const struct cls_scale_node *node,
					  const struct ler_addr *addr)
{
	if (node->shift >= 64)
		return (addr->hi - node->base.hi) >> (node->shift % 64);
	return addr->hi == node->base.hi ?
		       (addr->lo - node->base.lo) >> node->shift :
		       U64_MAX;
}

static inline const struct cls_scale_node *
cls_scale_child(const struct cls_scale *scale, u32 slot)
{
	return scale->nodes + slot - CLS_SLOT_NODE;
}

static __always_inline u32 cls_scale_read(const struct cls_scale *scale,
					  const struct ler_addr *addr)
{
	const struct cls_scale_node *node = scale->nodes;
	const struct ler_addr *mark;
	const u32 *slot;
	size_t count;

	if (!node)
		return 0;
	for (;; node = cls_scale_child(scale, *slot)) {
		u64 i = cls_scale_slot(node, addr);

		if (i >= node->slots)
			return cls_addr_before(addr, &node->base) ?
				       node->before :
				       node->slot[node->slots] / 2;
		slot = &node->slot[i];
		if (!(*slot & CLS_SLOT_NODE))
			break;
	}

	mark = &scale->marks[slot[0] / 2];
	count = slot[1] & CLS_SLOT_NODE ?
			cls_scale_child(scale, slot[1])->before :
			slot[1] / 2;
	/* So many places remain for the first mark beyond @addr. */
	for (count -= slot[0] / 2 - 1UL; count > 1; count -= count / 2) {
		const struct ler_addr *middle = mark + count / 2;

		mark = cls_addr_before(addr, middle - 1) ? mark : middle;
	}
	return mark - scale->marks;
}

/* @marks may be in any order and repeat. Free the scale with kvfree(marks). */
int ler_cls_scale_build(struct cls_scale *scale, const struct ler_addr *marks,
			u32 count);

#endif
