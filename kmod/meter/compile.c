// SPDX-License-Identifier: GPL-2.0
/*
 * Builds the graph of program.h, with a node for each state that an edge needs.
 *
 * A node takes in the states behind it only where it is the sole way to them.
 * The graph then grows linearly with the rules. Only a few pushes are copied, so
 * that branches which end alike still save their key in one step.
 * A rule that selects a variable is built once for each attribute that the
 * variable can stand for, behind tests of the variable.
 */
#include <linux/err.h>
#include <linux/stringify.h>

#include "kmod/core/memory.h"
#include "kmod/core/resched.h"
#include "kmod/meter/survey.h"

#define CHUNK_SIZE 2048
#define RUN_MIN 3 /* fewer tests are faster one by one */
#define SKIP_MAX 16 /* jumps that an edge passes, as they may form a ring */
#define COPIES_MAX 256 /* of pushes that other ways lead to as well */
#define TUPLE_TESTS_MAX 8

struct ler_chunk {
	struct ler_chunk *next;
	size_t left;
	u64 data[];
};

/* A place in the rules, and how the walk from some node got there. */
struct step {
	u32 state;
	int cost;
	bool shared; /* other ways lead here too */
};

struct compiler {
	struct ler_survey survey;
	struct ler_program *program;
	int err;

	struct ler_node **nodes; /* by state */
	u32 *pending;
	u32 pending_count;
	struct ler_node *counted;
	u32 copies;

	/* The tests of one lookup, what follows them, and their widest masks. */
	struct step *run;
	u32 run_len;
	struct ler_operand run_masks[LER_ATTR_COUNT];
	struct ler_prefix *prefixes;

	struct ler_patch patches[LER_KEY_WORDS]; /* by word */
	/* Stands in for a node that could not be had, until c->err is seen. */
	struct ler_node spare;
};

static void *allocate(struct compiler *c, size_t size)
{
	struct ler_program *program = c->program;
	struct ler_chunk *chunk = program->chunks;

	size = ALIGN(size, sizeof(u64));
	if (!chunk || chunk->left < size) {
		size_t bytes = max_t(size_t, sizeof(*chunk) + size, CHUNK_SIZE);

		program->bytes += bytes;
		if (program->bytes > (size_t)LER_PROGRAM_MIB_MAX << 20) {
			c->err = -E2BIG;
			return NULL;
		}
		chunk = ler_memory_can_spare(bytes) ? ler_alloc(bytes) : NULL;
		if (!chunk) {
			c->err = -ENOMEM;
			return NULL;
		}
		chunk->left = bytes - sizeof(*chunk);
		chunk->next = program->chunks;
		program->chunks = chunk;
	}
	chunk->left -= size;
	return (u8 *)chunk->data + chunk->left;
}

static struct ler_node *new_node(struct compiler *c)
{
	return allocate(c, sizeof(struct ler_node)) ?: &c->spare;
}

/* Hang a new node on @edge, which then stands for no rule. */
static struct ler_node *append(struct compiler *c, struct ler_edge *edge)
{
	struct ler_node *node = new_node(c);

	*edge = (struct ler_edge){ node, 0 };
	return node;
}

static void advance(const struct compiler *c, struct step *step, u32 state,
		    int cost)
{
	step->state = state;
	step->cost += cost;
	step->shared |= c->survey.ways[state] > 1;
}

static void pass_test(const struct compiler *c, struct step *step)
{
	advance(c, step, LER_ACTION_OF(LER_RULE_OF(step->state)), 0);
}

static void fail_test(const struct compiler *c, struct step *step)
{
	advance(c, step, LER_TEST_OF(LER_RULE_OF(step->state) + 1), 1);
}

static void jump(const struct compiler *c, struct step *step)
{
	advance(c, step,
		ler_meter_rule_target(ler_survey_rule(&c->survey, step->state)),
		1);
}

/* Pass a state in which nothing is decided or done. */
static bool skip_one(const struct compiler *c, struct step *step)
{
	const struct ler_meter_rule *rule;
	struct ler_test test;

	rule = ler_survey_rule(&c->survey, step->state);
	if (!LER_IS_TEST(step->state)) {
		if (ler_opcodes[rule->action].effect != LER_EFFECT_GOTO)
			return false;
		jump(c, step);
		return true;
	}
	ler_meter_rule_test(rule, ler_attr_find(rule->selector), &test);
	if (test.always)
		pass_test(c, step);
	else if (test.never)
		fail_test(c, step);
	return test.always || test.never;
}

static void skip(const struct compiler *c, struct step *step)
{
	for (int i = 0; i < SKIP_MAX && skip_one(c, step); i++)
		continue;
}

static struct ler_edge edge_to(struct compiler *c, struct step step)
{
	skip(c, &step);
	if (!c->nodes[step.state]) {
		c->nodes[step.state] = new_node(c);
		c->pending[c->pending_count++] = step.state;
	}
	return (struct ler_edge){ c->nodes[step.state], step.cost };
}

static struct ler_edge edge_after_jump(struct compiler *c, u32 state)
{
	struct step step = { .state = state };

	jump(c, &step);
	return edge_to(c, step);
}

/* Whether @part is the leading set bits of @whole. */
static bool leads(const struct ler_operand *part,
		  const struct ler_operand *whole)
{
	bool ended = false;

	for (int i = 0; i < LER_ATTR_WORDS; i++) {
		u64 bits = part->word[i], rest = whole->word[i] & ~bits;

		if (bits & ~whole->word[i] ||
		    (bits && (ended || rest > (bits & -bits))))
			return false;
		ended |= rest != 0;
	}
	return true;
}

/* Tests can share a lookup if each mask is the leading bits of the widest. */
static bool join_run(struct compiler *c, const struct ler_meter_rule *rule)
{
	const struct ler_attr *attr;
	struct ler_test test;

	for (int widen = 0; widen < 2; widen++) {
		u64 bindings = ler_survey_bindings(&c->survey, rule);

		while ((attr = ler_bindings_next(&bindings))) {
			struct ler_operand *all =
				&c->run_masks[attr - ler_attrs];

			ler_meter_rule_test(rule, attr, &test);
			if (leads(&test.mask, all))
				continue;
			if (!leads(all, &test.mask))
				return false;
			if (widen)
				*all = test.mask;
		}
	}
	return true;
}

static void find_run(struct compiler *c, u32 state, u32 longest)
{
	const struct ler_meter_rule *rule = ler_survey_rule(&c->survey, state);
	struct step step = { .state = state };
	u16 selector = rule->selector;
	struct ler_test test;

	memset(c->run_masks, 0, sizeof(c->run_masks));
	c->run_len = 0;
	while (c->run_len < longest && !step.shared &&
	       LER_IS_TEST(step.state) && rule->selector == selector) {
		/* Where skip() gave up, what follows may not have been surveyed. */
		ler_meter_rule_test(rule, ler_attr_find(selector), &test);
		if (test.always || test.never || !join_run(c, rule))
			break;
		c->run[c->run_len++] = step;
		fail_test(c, &step);
		skip(c, &step);
		rule = ler_survey_rule(&c->survey, step.state);
		cond_resched();
	}
	c->run[c->run_len] = step;
}

static struct ler_edge edge_if_passed(struct compiler *c, u32 member)
{
	struct step step = c->run[member];

	pass_test(c, &step);
	return edge_to(c, step);
}

static void build_lookup(struct compiler *c, struct ler_node *node,
			 const struct ler_attr *attr, u32 first, u32 words)
{
	const struct ler_operand *all = &c->run_masks[attr - ler_attrs];
	struct ler_ranges *ranges;
	struct ler_lookup *lookup;
	struct ler_test test;
	u32 count = 0;

	lookup = allocate(c, struct_size(lookup, edges, c->run_len + 1));
	ranges = allocate(c, ler_ranges_size(c->run_len, words));
	if (!lookup || !ranges)
		return;
	node->op = LER_OP_LOOKUP;
	node->lookup = lookup;
	lookup->ranges = ranges;
	memcpy(&lookup->mask, &all->word[first], words * sizeof(u64));
	lookup->edges[0] = edge_to(c, c->run[c->run_len]);

	for (u32 i = 0; i < c->run_len; i++) {
		struct ler_prefix *prefix = &c->prefixes[count];

		cond_resched();
		ler_meter_rule_test(ler_survey_rule(&c->survey,
						    c->run[i].state),
				    attr, &test);
		if (test.never)
			continue;
		*prefix = (struct ler_prefix){ .rank = i, .answer = i + 1 };
		for (u32 w = 0; w < words; w++) {
			u64 open = all->word[first + w] &
				   ~test.mask.word[first + w];

			prefix->first.word[w] = test.value.word[first + w];
			prefix->last.word[w] = prefix->first.word[w] | open;
		}
		lookup->edges[i + 1] = edge_if_passed(c, i);
		count++;
	}
	ler_ranges_init(ranges, c->prefixes, count, words);
}

static void build_test(struct compiler *c, struct ler_node *node, u32 state,
		       const struct ler_attr *attr)
{
	const struct ler_operand *all = &c->run_masks[attr - ler_attrs];
	u32 first = 0, last = LER_ATTR_WORDS - 1;
	struct ler_test test;

	while (last && !all->word[last])
		last--;
	while (first < last && !all->word[first])
		first++;
	node->word = attr->word + first;
	if (c->run_len > 1 || first < last) {
		build_lookup(c, node, attr, first, last - first + 1);
		return;
	}

	ler_meter_rule_test(ler_survey_rule(&c->survey, state), attr, &test);
	node->op = LER_OP_TEST;
	node->test.mask = test.never ? 0 : test.mask.word[first];
	node->test.value = test.never ? 1 : test.value.word[first];
	node->test.otherwise = edge_to(c, c->run[1]);
	node->next = edge_if_passed(c, 0);
}

static void build_end(struct ler_node *node, enum ler_verdict outcome)
{
	node->op = LER_OP_END;
	node->number = outcome;
}

static void build_set(struct compiler *c, struct ler_node *node,
		      struct ler_patch patch)
{
	struct ler_patch *copy = allocate(c, sizeof(patch));

	if (copy)
		*copy = patch;
	node->op = LER_OP_SET;
	node->patches = copy;
}

static void build_assign(struct compiler *c, struct ler_node *node,
			 const struct ler_meter_rule *rule)
{
	const struct ler_attr *to = ler_attr_find(rule->selector), *from;
	struct ler_patch patch = { .to = to->word };
	struct ler_operand value;

	if (to->flags & LER_ATTR_COMPUTED) {
		ler_attr_place(to, rule->value, rule->value_len, &value);
		patch.keep = ~ler_attr_bits(to, 0);
		patch.set = value.word[0];
	} else {
		from = ler_attr_find(ler_meter_rule_number(rule));
		if (from->flags & LER_ATTR_VARIABLE) {
			patch.from = from->word;
			patch.take = U64_MAX;
		} else {
			patch.set = from - ler_attrs;
		}
	}
	build_set(c, node, patch);
}

static bool sets_computed(const struct ler_meter_rule *rule,
			  const struct ler_attr *attr)
{
	return attr->flags & LER_ATTR_COMPUTED &&
	       ler_opcodes[rule->action].effect == LER_EFFECT_PUSH_RULE;
}

/* A later push of an attribute replaces an earlier one. */
static void add_push(struct compiler *c, const struct ler_meter_rule *rule,
		     const struct ler_attr *attr)
{
	struct ler_test test;

	if (attr->flags & LER_ATTR_UNSAVED)
		return;
	ler_meter_rule_test(rule, attr, &test);
	for (int i = 0; ler_attr_bits(attr, i); i++) {
		struct ler_patch *patch = &c->patches[attr->word + i];
		u64 others = ~ler_attr_bits(attr, i);

		patch->keep &= others;
		patch->take &= others;
		patch->set &= others;
		patch->mask = (patch->mask & others) | test.mask.word[i];
		if (ler_opcodes[rule->action].effect == LER_EFFECT_PUSH_PACKET)
			patch->take |= test.mask.word[i];
		else
			patch->set |= test.value.word[i];
	}
}

/* A patch for every cell costs memory, so most cells must need one anyway. */
static bool is_whole_key(const struct compiler *c, const struct ler_node *node)
{
	u32 changed = 0;

	for (int word = 0; word < LER_KEY_WORDS; word++)
		changed += c->patches[word].keep != U64_MAX;
	return node->next.node == c->counted && !c->survey.pops &&
	       2 * changed >= c->survey.layout.cells;
}

static void keep_patches(struct compiler *c, struct ler_node *node)
{
	const struct ler_layout *layout = &c->survey.layout;
	bool whole = is_whole_key(c, node);
	struct ler_patch *kept;
	u32 count = 0;

	for (int word = 0; word < LER_KEY_WORDS; word++) {
		if (layout->cell_of[word] < 0 ||
		    (!whole && c->patches[word].keep == U64_MAX))
			continue;
		c->patches[word].from = word;
		c->patches[word].to = (u8)layout->cell_of[word];
		c->patches[count++] = c->patches[word];
	}
	kept = allocate(c, count * sizeof(*kept));
	if (kept)
		memcpy(kept, c->patches, count * sizeof(*kept));
	if (c->survey.pops)
		node->op = LER_OP_QUEUE;
	else
		node->op = whole ? LER_OP_COUNT : LER_OP_PUSH;
	node->number = count;
	node->patches = kept;
}

static bool can_merge(const struct compiler *c, const struct step *step)
{
	const struct ler_meter_rule *rule;
	const struct ler_attr *attr;
	u8 effect;

	rule = ler_survey_rule(&c->survey, step->state);
	attr = ler_attr_find(rule->selector);
	effect = ler_opcodes[rule->action].effect;
	return (!step->shared || c->copies < COPIES_MAX) &&
	       !LER_IS_TEST(step->state) &&
	       (effect == LER_EFFECT_PUSH_RULE ||
		effect == LER_EFFECT_PUSH_PACKET) &&
	       !(attr->flags & LER_ATTR_VARIABLE) && !sets_computed(rule, attr);
}

static void build_push(struct compiler *c, struct ler_node *node, u32 state,
		       const struct ler_attr *attr)
{
	const struct ler_meter_rule *rule = ler_survey_rule(&c->survey, state);
	bool merging = !c->survey.pops && rule->selector == attr->number;
	struct step step = { .state = state };
	struct ler_test test;

	if (sets_computed(rule, attr)) {
		ler_meter_rule_test(rule, attr, &test);
		build_set(c, node,
			  (struct ler_patch){ .keep = ~test.mask.word[0],
					      .set = test.value.word[0],
					      .to = attr->word });
		node = append(c, &node->next);
	}

	for (int i = 0; i < LER_KEY_WORDS; i++)
		c->patches[i] = (struct ler_patch){ .keep = U64_MAX };
	for (;;) {
		add_push(c, rule, attr);
		if (!ler_opcodes[rule->action].jumps) {
			node->next = (struct ler_edge){ c->counted, step.cost };
			break;
		}
		jump(c, &step);
		skip(c, &step);
		if (!merging || !can_merge(c, &step)) {
			node->next = edge_to(c, step);
			break;
		}
		c->copies += step.shared;
		rule = ler_survey_rule(&c->survey, step.state);
		attr = ler_attr_find(rule->selector);
		cond_resched();
	}
	keep_patches(c, node);
}

typedef void build_fn(struct compiler *c, struct ler_node *node, u32 state,
		      const struct ler_attr *attr);

static void build_meanings(struct compiler *c, struct ler_node *node, u32 state,
			   build_fn *build)
{
	const struct ler_meter_rule *rule = ler_survey_rule(&c->survey, state);
	u64 bindings = ler_survey_bindings(&c->survey, rule);
	const struct ler_attr *attr = ler_bindings_next(&bindings);

	for (; bindings; attr = ler_bindings_next(&bindings)) {
		node->op = LER_OP_TEST;
		node->word = ler_attr_find(rule->selector)->word;
		node->test.mask = U64_MAX;
		node->test.value = attr - ler_attrs;
		build(c, append(c, &node->next), state, attr);
		node = append(c, &node->test.otherwise);
	}
	build(c, node, state, attr);
}

static void build_action(struct compiler *c, struct ler_node *node, u32 state)
{
	const struct ler_meter_rule *rule = ler_survey_rule(&c->survey, state);

	switch (ler_opcodes[rule->action].effect) {
	case LER_EFFECT_IGNORE:
		build_end(node, LER_VERDICT_IGNORE);
		return;
	case LER_EFFECT_NO_MATCH:
		build_end(node, LER_VERDICT_NO_MATCH);
		return;
	case LER_EFFECT_RETURN:
		node->op = LER_OP_RETURN;
		node->number = rule->parameter;
		return;
	case LER_EFFECT_GOSUB:
		node->op = LER_OP_CALL;
		node->number = LER_RULE_OF(state);
		break;
	case LER_EFFECT_ASSIGN:
		build_assign(c, node, rule);
		break;
	case LER_EFFECT_POP:
		node->op = LER_OP_POP;
		break;
	default:
		build_meanings(c, node, state, build_push);
		return;
	}
	node->next = edge_after_jump(c, state);
}

static void build_state(struct compiler *c, u32 state)
{
	struct ler_node *node = c->nodes[state];
	struct step step = { .state = state };

	if (skip_one(c, &step)) {
		node->op = LER_OP_JUMP;
		node->next = edge_to(c, step);
	} else if (LER_IS_TEST(state)) {
		find_run(c, state, c->survey.size);
		if (c->run_len < RUN_MIN)
			find_run(c, state, 1);
		build_meanings(c, node, state, build_test);
	} else {
		build_action(c, node, state);
	}
}

static void build_returns(struct compiler *c)
{
	u32 size = c->survey.size;
	struct ler_edge *returns;

	returns = allocate(c, (size + 1) * sizeof(*returns));
	c->program->returns = returns;
	for (u32 i = 0; i <= size && !c->err; i++) {
		struct step step = { .state = LER_ACTION_OF(i), .cost = 1 };

		if (i == size || c->survey.ways[step.state] == LER_WAYS_RETURN)
			returns[i] = edge_to(c, step);
		cond_resched();
	}
}

static bool is_tuple(const struct ler_layout *layout)
{
	for (int i = 0; i < LER_TUPLE_CELLS; i++)
		if (layout->cell_of[ler_tuple_words[i]] != i)
			return false;
	return layout->cells <= LER_TUPLE_CELLS + 1;
}

/* Runs the tests that ask for nothing but the peer type. */
static const struct ler_patch *find_tuple(const struct ler_program *program,
					  u64 peer_type)
{
	const struct ler_edge *edge = &program->start;
	int budget = program->budget;

	if (program->stateful || program->layout.has_tcp_flags ||
	    !is_tuple(&program->layout))
		return NULL;
	for (int i = 0; i < TUPLE_TESTS_MAX; i++) {
		const struct ler_node *node = edge->node;

		budget -= edge->cost;
		if (node->op == LER_OP_COUNT && budget >= node->next.cost)
			return node->patches;
		if (node->op != LER_OP_TEST || node->word != LER_WORD_TYPES ||
		    node->test.mask << 8)
			break;
		edge = (peer_type << 56 & node->test.mask) == node->test.value ?
			       &node->next :
			       &node->test.otherwise;
	}
	return NULL;
}

static int build_program(struct compiler *c)
{
	const struct ler_survey *survey = &c->survey;
	size_t states = LER_STATES((size_t)survey->size);
	struct ler_program *program = c->program;

	c->nodes = ler_alloc(states * sizeof(struct ler_node *));
	c->pending = ler_alloc(states * sizeof(*c->pending));
	c->run = ler_alloc((survey->size + 1) * sizeof(*c->run));
	c->prefixes = ler_alloc((survey->size + 1) * sizeof(*c->prefixes));
	if (!c->nodes || !c->pending || !c->run || !c->prefixes)
		return -ENOMEM;

	program->size = survey->size;
	program->budget = LER_BUDGET((int)survey->size);
	program->layout = survey->layout;
	program->needs = survey->needs;
	program->stateful = survey->calls || survey->pops || survey->sets;

	c->counted = new_node(c);
	build_end(c->counted, LER_VERDICT_FORWARD);
	program->start =
		edge_to(c, (struct step){ .state = LER_TEST_OF(0), .cost = 1 });
	if (survey->calls)
		build_returns(c);
	while (c->pending_count && !c->err) {
		build_state(c, c->pending[--c->pending_count]);
		cond_resched();
	}
	for (u32 i = 0; i < ARRAY_SIZE(program->tuples) && !c->err; i++)
		program->tuples[i] = find_tuple(program, i);
	return c->err;
}

static int check_rules(const struct ler_meter_rule *rules, u32 size,
		       struct ler_program_error *error)
{
	for (u32 i = 0; i < size; i++) {
		const struct ler_meter_rule *rule = &rules[i];
		const char *why = ler_meter_rule_fault(rule);

		if (!why && ler_opcodes[rule->action].jumps &&
		    (!rule->parameter || rule->parameter > size + 1))
			why = "it jumps to a rule that does not exist";
		if (why) {
			*error = (struct ler_program_error){ i + 1, why };
			return -EINVAL;
		}
		ler_resched_at(i);
	}
	return 0;
}

struct ler_program *ler_program_compile(const struct ler_meter_rule *rules,
					u32 size,
					struct ler_program_error *error)
{
	int err = check_rules(rules, size, error);
	struct ler_program *program;
	struct compiler *c;

	if (err)
		return ERR_PTR(err);
	c = kzalloc(sizeof(*c), LER_GFP);
	if (!c)
		return ERR_PTR(-ENOMEM);

	program = kzalloc(sizeof(*program), LER_GFP);
	c->program = program;
	err = program ? ler_survey(&c->survey, rules, size) : -ENOMEM;
	if (!err)
		err = build_program(c);

	kvfree(c->survey.ways);
	kvfree(c->nodes);
	kvfree(c->pending);
	kvfree(c->run);
	kvfree(c->prefixes);
	kfree(c);
	if (!err)
		return program;

	if (err == -E2BIG)
		*error = (struct ler_program_error){
			.why = "it compiles to more than " __stringify(
				LER_PROGRAM_MIB_MAX) " MiB",
		};
	ler_program_free(program);
	return ERR_PTR(err);
}

void ler_program_free(struct ler_program *program)
{
	while (program && program->chunks) {
		struct ler_chunk *chunk = program->chunks;

		program->chunks = chunk->next;
		kvfree(chunk);
		cond_resched();
	}
	kfree(program);
}
