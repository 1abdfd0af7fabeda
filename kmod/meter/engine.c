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

/* A count that finds nothing saved, so that the key need not be clear. */
static __always_inline void fill(struct ler_engine *engine,
				 const struct ler_node *node)
{
	const struct ler_patch *patches = node->patches;
	u32 cells = node->number;

#pragma GCC unroll 27
	for (u32 i = 0; i < LER_KEY_WORDS; i++) {
		const struct ler_patch *patch = &patches[i];

		if (i == cells)
			break;
		engine->key[i].value =
			(engine->words[patch->from] & patch->take) | patch->set;
		engine->key[i].mask = patch->mask;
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

static __always_inline const struct ler_edge *
test(const struct ler_engine *engine, const struct ler_node *node)
{
	if ((engine->words[node->word] & node->test.mask) == node->test.value)
		return &node->next;
	return &node->test.otherwise;
}

/* Go on from @edge, before which nothing has been saved or set. */
static enum ler_verdict run(struct ler_engine *engine,
			    const struct ler_program *program,
			    const struct ler_edge *edge, int budget)
{
	if (program->stateful)
		reset(engine);
	memset(engine->key, 0, program->layout.cells * sizeof(*engine->key));

	while (edge && (budget -= edge->cost) >= 0 && --engine->steps >= 0) {
		const struct ler_node *node = edge->node;

		if (node->op == LER_OP_TEST) {
			edge = test(engine, node);
		} else if (node->op == LER_OP_COUNT ||
			   node->op == LER_OP_PUSH) {
			push(engine, node);
			edge = &node->next;
		} else if (node->op == LER_OP_END) {
			return node->number;
		} else {
			edge = step(engine, program, node);
		}
	}
	return LER_VERDICT_RUNAWAY;
}

static void turn_round(u64 *words, const struct ler_program *program)
{
	int count = program->needs & LER_NEEDS_OF_ENDS ? LER_WORD_DEST :
							 LER_WORD_LINK;

	for (int i = 0; i < count; i++)
		swap(words[i], words[LER_WORD_DEST + i]);
	words[LER_WORD_TYPES] ^= LER_S_TO_D_BIT;
}

static noinline enum ler_verdict
run_both_ways(struct ler_engine *engine, const struct ler_program *program,
	      const struct ler_edge *edge, int budget)
{
	enum ler_verdict verdict = run(engine, program, edge, budget);

	if (verdict != LER_VERDICT_NO_MATCH)
		return verdict;
	turn_round(engine->words, program);
	verdict = run(engine, program, &program->start, program->budget);
	turn_round(engine->words, program);
	return verdict == LER_VERDICT_FORWARD ? LER_VERDICT_REVERSE : verdict;
}

/* Most packets meet a few tests and then a count, and need none of the above. */
enum ler_verdict ler_engine_match(struct ler_engine *engine,
				  const struct ler_program *program)
{
	const struct ler_edge *edge = &program->start;
	int budget = program->budget;

	if (program->stateful)
		return run_both_ways(engine, program, edge, budget);

	while (edge->node->op == LER_OP_TEST) {
		budget -= edge->cost;
		if (budget < 0 || --engine->steps < 0)
			return LER_VERDICT_RUNAWAY;
		edge = test(engine, edge->node);
	}
	if (edge->node->op != LER_OP_COUNT ||
	    budget < edge->cost + edge->node->next.cost)
		return run_both_ways(engine, program, edge, budget);
	fill(engine, edge->node);
	return LER_VERDICT_FORWARD;
}

bool ler_key_read(const struct ler_layout *layout, const struct ler_cell *key,
		  const struct ler_attr *attr, u8 *value, u8 *mask)
{
	struct ler_operand values = {}, masks = {};
	u64 saved = 0;

	if (attr->flags & (LER_ATTR_UNSAVED | LER_ATTR_VARIABLE))
		return false;
	for (int i = 0; i * 8 < attr->offset + attr->len; i++) {
		s8 cell = layout->cell_of[attr->word + i];

		if (cell < 0)
			continue;
		values.word[i] = key[cell].value;
		masks.word[i] = key[cell].mask;
		saved |= key[cell].mask & ler_attr_bits(attr, i);
	}
	if (!saved)
		return false;
	ler_attr_extract(attr, &values, value);
	ler_attr_extract(attr, &masks, mask);
	return true;
}
