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
	struct ler_addr base; /* its first mark */
	u32 before; /* the number of marks before that */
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

static inline struct ler_addr cls_addr_minus(const struct ler_addr *a,
					     const struct ler_addr *b)
{
	return (struct ler_addr){ .hi = a->hi - b->hi - (a->lo < b->lo),
				  .lo = a->lo - b->lo };
}

/* A node that shifts by less than 64 spans less than 64 bits. */
static inline u64 cls_scale_slot(const struct cls_scale_node *node,
				 const struct ler_addr *addr)
{
	struct ler_addr offset = cls_addr_minus(addr, &node->base);

	if (node->shift >= 64)
		return offset.hi >> (node->shift % 64);
	return offset.hi ? U64_MAX : offset.lo >> node->shift;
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
	const u32 *slot;
	size_t lo, hi;

	if (!node)
		return 0;
	for (;; node = cls_scale_child(scale, *slot)) {
		u64 i;

		if (cls_addr_before(addr, &node->base))
			return node->before;
		i = cls_scale_slot(node, addr);
		if (i >= node->slots)
			return node->slot[node->slots] / 2;
		slot = &node->slot[i];
		if (!(*slot & CLS_SLOT_NODE))
			break;
	}

	lo = slot[0] / 2;
	hi = slot[1] & CLS_SLOT_NODE ? cls_scale_child(scale, slot[1])->before :
				       slot[1] / 2;
	/* Start from a mark that is not beyond @addr: the base, or the one before. */
	lo -= !!lo;
	for (size_t count = hi - lo; count > 1; count -= count / 2) {
		size_t middle = lo + count / 2;

		lo = cls_addr_before(addr, &scale->marks[middle]) ? lo : middle;
	}
	return lo + 1;
}

/* @marks may be in any order and repeat. Free the scale with kvfree(marks). */
int ler_cls_scale_build(struct cls_scale *scale, const struct ler_addr *marks,
			u32 count);

#endif
