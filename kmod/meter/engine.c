// SPDX-License-Identifier: GPL-2.0
/* Walks a compiled rule set for one packet. */
#include "kmod/meter/engine.h"

static void reset(struct ler_engine *engine)
{
	u64 *words = engine->words;

	words[LER_WORD_END] &= ~LER_COMPUTED_BITS;
	words[LER_WORD_DEST + LER_WORD_END] &= ~LER_COMPUTED_BITS;
	words[LER_WORD_TYPES] &= ~LER_COMPUTED_BITS;
	for (int i = LER_WORD_VARIABLE; i < LER_WORDS; i++)
		words[i] = 0;
	engine->calls = 0;
	engine->queued = 0;
}

static __always_inline void push(struct ler_engine *engine,
				 const struct ler_node *node)
{
	const struct ler_patch *patch = node->patches;

	for (u32 left = node->number; left; left--, patch++) {
		u64 bits = (engine->words[patch->from] & patch->take) |
			   patch->set;
		struct ler_cell *cell = &engine->key[patch->to];
		u64 keep = patch->keep, mask = patch->mask;

		cell->value = (cell->value & keep) | bits;
		cell->mask = (cell->mask & keep) | mask;
	}
}

static void enqueue(struct ler_engine *engine, const struct ler_node *node)
{
	struct ler_queued *item = &engine->queue[engine->queued++];

	item->node = node;
	for (u32 i = 0; i < node->number; i++)
		item->before[i] = engine->key[node->patches[i].to];
	push(engine, node);
}

static void pop(struct ler_engine *engine)
{
	const struct ler_queued *item = &engine->queue[--engine->queued];

	for (u32 i = 0; i < item->node->number; i++)
		engine->key[item->node->patches[i].to] = item->before[i];
}

static void set(struct ler_engine *engine, const struct ler_patch *patch)
{
	u64 *words = engine->words;

	words[patch->to] = (words[patch->to] & patch->keep) |
			   (words[patch->from] & patch->take) | patch->set;
}

static const struct ler_edge *look_up(const struct ler_lookup *lookup,
				      const u64 *words)
{
	const struct ler_ranges *ranges = lookup->ranges;
	u64 number[LER_ATTR_WORDS];

	number[0] = words[0] & lookup->mask.word[0];
	if (ranges->words == 1)
		return &lookup->edges[ler_ranges_find(ranges, number, 1)];
	number[1] = words[1] & lookup->mask.word[1];
	if (ranges->words == 2)
		return &lookup->edges[ler_ranges_find(ranges, number, 2)];
	number[2] = words[2] & lookup->mask.word[2];
	return &lookup->edges[ler_ranges_find(ranges, number, 3)];
}

/* The nodes that plain rule sets lack. NULL if the rules have run away. */
static noinline const struct ler_edge *step(struct ler_engine *engine,
					    const struct ler_program *program,
					    const struct ler_node *node)
{
	u32 target;

	switch (node->op) {
	case LER_OP_LOOKUP:
		return look_up(node->lookup, &engine->words[node->word]);
	case LER_OP_QUEUE:
		if (engine->queued == LER_QUEUE_DEPTH)
			return NULL;
		enqueue(engine, node);
		break;
	case LER_OP_POP:
		if (engine->queued)
			pop(engine);
		break;
	case LER_OP_SET:
		set(engine, node->patches);
		break;
	case LER_OP_CALL:
		if (engine->calls == LER_CALL_DEPTH)
			return NULL;
		engine->callers[engine->calls++] = node->number;
		break;
	case LER_OP_RETURN:
		if (!engine->calls)
			return NULL;
		target = engine->callers[--engine->calls] + node->number;
		return &program->returns[min(target, program->size)];
	default:
		break;
	}
	return &node->next;
}

static __always_inline enum ler_verdict run(struct ler_engine *engine,
					    const struct ler_program *program)
{
	const struct ler_edge *edge = &program->start;
	enum ler_verdict verdict = LER_VERDICT_RUNAWAY;
	int budget = program->budget, steps = engine->steps;

	if (program->stateful)
		reset(engine);
	for (u32 i = 0; i < program->layout.cells; i++)
		engine->key[i] = (struct ler_cell){};

	while ((budget -= edge->cost) >= 0 && --steps >= 0) {
		const struct ler_node *node = edge->node;

		edge = &node->next;
		if (node->op == LER_OP_PUSH) {
			push(engine, node);
		} else if (node->op == LER_OP_END) {
			verdict = node->number;
			break;
		} else if (node->op == LER_OP_TEST) {
			if ((engine->words[node->word] & node->test.mask) !=
			    node->test.value)
				edge = &node->test.otherwise;
		} else {
			edge = step(engine, program, node);
			if (!edge)
				break;
		}
	}
	engine->steps = steps;
	return verdict;
}

static void turn_round(u64 *words)
{
	for (int i = 0; i < LER_WORD_DEST; i++)
		swap(words[i], words[LER_WORD_DEST + i]);
	words[LER_WORD_TYPES] ^= LER_S_TO_D_BIT;
}

static noinline enum ler_verdict run_reversed(struct ler_engine *engine,
					      const struct ler_program *program)
{
	enum ler_verdict match;

	turn_round(engine->words);
	match = run(engine, program);
	turn_round(engine->words);
	return match == LER_VERDICT_FORWARD ? LER_VERDICT_REVERSE : match;
}

enum ler_verdict ler_engine_match(struct ler_engine *engine,
				  const struct ler_program *program)
{
	enum ler_verdict match = run(engine, program);

	return match == LER_VERDICT_NO_MATCH ? run_reversed(engine, program) :
					       match;
}

bool ler_key_read(const struct ler_layout *layout, const struct ler_cell *key,
		  const struct ler_attr *attr, u8 *value, u8 *mask)
{
	struct ler_operand values = {}, masks = {};
	u8 saved = 0;

	if (attr->flags & (LER_ATTR_UNSAVED | LER_ATTR_VARIABLE))
		return false;
	for (int i = 0; i * 8 < attr->offset + attr->len; i++) {
		s8 cell = layout->cell_of[attr->word + i];

		if (cell < 0)
			continue;
		values.word[i] = key[cell].value;
		masks.word[i] = key[cell].mask;
	}
	ler_attr_extract(attr, &values, value);
	ler_attr_extract(attr, &masks, mask);
	for (int i = 0; i < attr->len; i++)
		saved |= mask[i];
	return saved;
}
