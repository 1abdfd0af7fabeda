// SPDX-License-Identifier: GPL-2.0
/* Building the scales that scale.h explains. */
#include <linux/bitops.h>

#include "kmod/classifier/build.h"

/* So few marks are bisected as fast as a node is passed. */
#define UNDIVIDED_MAX 12
#define MAX_LEVELS 6
/* Bytes of nodes. The root always fits. */
#define ROOM_PER_MARK 4
#define ROOM_PER_MARK_MAX 16
#define ROOM_PER_SCALE 512

struct builder {
	const struct ler_addr *marks;
	const u64 *order; /* distinct marks, by index in the low halves */
	void *nodes;
	u32 size;
	u32 room;
	int coarseness; /* a node has a slot for about 2^this marks */
	u32 steps;
};

static const struct ler_addr *mark_at(const struct builder *b, u32 place)
{
	return &b->marks[(u32)b->order[place]];
}

/* Returns indexes into @marks, in the low halves of either half of @items. */
static u64 *sort_marks(const struct ler_addr *marks, u64 *items, u32 count)
{
	u64 *order = items;

	for (u32 i = 0; i < count; i++) {
		order[i] = i;
		ler_resched_at(i);
	}
	for (int word = 0; word < 4; word++) {
		for (u32 i = 0; i < count; i++) {
			const struct ler_addr *mark = &marks[(u32)order[i]];
			u64 half = word < 2 ? mark->lo : mark->hi;

			order[i] = half >> word % 2 * 32 << 32 | (u32)order[i];
			ler_resched_at(i);
		}
		order = ler_cls_sort(
			order, order == items ? items + count : items, count);
	}
	return order;
}

static u32 drop_repeats(const struct ler_addr *marks, u64 *order, u32 count)
{
	u32 distinct = 1;

	for (u32 i = 1; i < count; i++) {
		if (cls_addr_before(&marks[(u32)order[distinct - 1]],
				    &marks[(u32)order[i]]))
			order[distinct++] = order[i];
		ler_resched_at(i);
	}
	return distinct;
}

static size_t node_size(const struct cls_scale_node *node)
{
	return ALIGN(struct_size(node, slot, node->slots + 1), sizeof(u64));
}

/* Returns the shift that divides @first to @last into about 2^@bits slots. */
static u32 align_base(u64 *first, u64 last, int bits)
{
	u32 shift = max(fls64(last - *first) - bits, 0);

	*first = *first >> shift << shift;
	return shift;
}

/* Appends a node for the marks from @first to before @end, if there is room. */
static bool add_node(struct builder *b, u32 first, u32 end)
{
	struct cls_scale_node head = { .base = *mark_at(b, first),
				       .before = first };
	const struct ler_addr *top = mark_at(b, end - 1);
	int bits = max(fls(end - first) - b->coarseness, 1);
	struct cls_scale_node *node = b->nodes + b->size;
	u32 slot = 0;

	if (top->hi == head.base.hi) {
		head.shift = align_base(&head.base.lo, top->lo, bits);
	} else {
		head.shift = 64 + align_base(&head.base.hi, top->hi, bits);
		head.base.lo = 0;
	}
	head.slots = cls_scale_slot(&head, top) + 1;
	if (node_size(&head) > b->room - b->size)
		return false;
	b->size += node_size(&head);

	*node = head;
	for (u32 i = first; i < end; i++) {
		u32 last = cls_scale_slot(node, mark_at(b, i));

		for (; slot <= last; slot++) {
			node->slot[slot] = 2 * i;
			ler_resched_at(b->steps++);
		}
		ler_resched_at(b->steps++);
	}
	node->slot[slot] = 2 * end;
	return true;
}

static void divide_slots(struct builder *b, struct cls_scale_node *node)
{
	for (u32 i = 0; i < node->slots; i++) {
		u32 first = node->slot[i] / 2, end = node->slot[i + 1] / 2;
		u32 offset = b->size;

		if (end - first > UNDIVIDED_MAX && add_node(b, first, end))
			node->slot[i] = offset + CLS_SLOT_NODE;
		ler_resched_at(b->steps++);
	}
}

/* Level by level, so that the room goes to the nodes that save most. */
static void add_nodes(struct builder *b, u32 count)
{
	u32 offset = 0;

	add_node(b, 0, count);
	for (int level = 1; level < MAX_LEVELS; level++)
		for (u32 end = b->size; offset < end;
		     offset += node_size(b->nodes + offset))
			divide_slots(b, b->nodes + offset);
}

static int fill_scale(struct cls_scale *scale, const struct builder *b,
		      u32 count)
{
	scale->size = count * sizeof(*scale->marks) + b->size;
	scale->marks = ler_alloc_lasting(scale->size);
	if (!scale->marks)
		return -ENOMEM;
	for (u32 i = 0; i < count; i++) {
		scale->marks[i] = *mark_at(b, i);
		ler_resched_at(i);
	}
	scale->nodes = scale->marks + count;
	ler_copy_long(scale->nodes, b->nodes, b->size);
	scale->count = count;
	return 0;
}

int ler_cls_scale_build(struct cls_scale *scale, const struct ler_addr *marks,
			u32 count)
{
	u64 *order, *items = ler_alloc(count * 2 * sizeof(*items));
	struct builder b = { .marks = marks };
	u32 distinct, share;
	int err = -ENOMEM;

	if (!items)
		return -ENOMEM;
	order = sort_marks(marks, items, count);
	distinct = drop_repeats(marks, order, count);

	/* Marks that repeat leave their room to the others. */
	share = ROOM_PER_MARK + sizeof(*marks) * (count - distinct) / distinct;
	share = min_t(u32, share, ROOM_PER_MARK_MAX);
	b.coarseness = fls(ROOM_PER_MARK_MAX) - fls(share);
	b.room = distinct * share + ROOM_PER_SCALE;
	b.order = order;
	b.nodes = ler_alloc(b.room);
	if (b.nodes) {
		add_nodes(&b, distinct);
		err = fill_scale(scale, &b, distinct);
	}
	kvfree(b.nodes);
	kvfree(items);
	return err;
}
