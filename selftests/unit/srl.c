// SPDX-License-Identifier: GPL-2.0
/*
 * Random SRL programs are run twice on each packet: straight from their tree as
 * RFC 2723 describes, and compiled, on a matching engine as in RFC 2722.
 */
#include "agent/proto/rtfm/program.h"
#include "selftests/unit/ktap.h"

#define PROGRAMS 4000
#define PACKETS 40
#define SUBS 3
#define CASES 3
#define NODES_MAX 4096

/* Three of the packet, two variables, and the parameters that stand for them. */
enum {
	VLAN,
	PORT,
	FTN,
	CLASS,
	KIND,
	ATTRS,
	ADDRESS = ATTRS,
	VARIABLE
};

static const char *const names[] = { "vlan",	  "DestTransAddress", "ftn",
				     "FlowClass", "SourceKind",	      "a",
				     "v" };
static const uint16_t numbers[ATTRS] = { LER_RTFM_VLAN,
					 LER_RTFM_DEST_TRANS_ADDRESS,
					 LER_RTFM_FTN, LER_RTFM_FLOW_CLASS,
					 LER_RTFM_SOURCE_KIND };

/* The last six are also how a statement can end, besides going ON. */
enum kind {
	TEST,
	AND,
	OR,
	IF,
	BLOCK,
	CALL,
	SAVE_PACKET,
	SAVE_VALUE,
	STORE,
	ON,
	EXIT,
	RETURN,
	COUNT,
	IGNORE,
	NOMATCH
};

struct node {
	enum kind kind;
	int attr, variable, number;
	bool save;
	uint8_t mask[2], value[2];
	const struct node *child[CASES], *block;
};

struct state {
	uint8_t word[ATTRS], mask[ATTRS], value[ATTRS];
};

struct frame {
	int address, variable;
};

static struct node nodes[NODES_MAX];
static size_t node_count;
static const struct node *subs[SUBS], *open_blocks[16], *leaving;
static int open_count, current_sub; /* -1 in the outer block. */
static FILE *source;

static int pick(int count)
{
	return (int)(random() % count);
}

static struct node *new_node(enum kind kind)
{
	struct node *node = &nodes[node_count++];
	bool in_sub = current_sub >= 0;

	*node = (struct node){ kind, in_sub && pick(2) ? ADDRESS : pick(CLASS),
			       in_sub && pick(2) ? VARIABLE : CLASS + pick(2) };
	for (int i = 0; i < 2; i++) {
		node->mask[i] = pick(4);
		node->value[i] = pick(4) & node->mask[i];
	}
	return node;
}

/* Parentheses are left out where precedence does their work. */
static const struct node *write_expr(int depth, bool in_and)
{
	struct node *node = new_node(depth ? pick(3) : TEST);
	bool bracket = (node->kind == OR && in_and) || !pick(8);

	fputs(bracket ? "(" : "", source);
	if (node->kind == TEST) {
		if (!pick(4))
			node->attr = node->variable;
		fprintf(source, "%s == (%u & %u, %u & %u) ", names[node->attr],
			node->value[0], node->mask[0], node->value[1],
			node->mask[1]);
	} else {
		node->child[0] = write_expr(depth - 1, node->kind == AND);
		fputs(node->kind == AND ? "&& " : "|| ", source);
		node->child[1] = write_expr(depth - 1, node->kind == AND);
	}
	fputs(bracket ? ") " : "", source);
	return node;
}

static const struct node *write_stmt(int depth);

static const struct node *write_block(int depth)
{
	struct node *node = new_node(BLOCK);

	fprintf(source, "l%td: {\n", node - nodes);
	open_blocks[open_count++] = node;
	for (int i = 0, count = pick(CASES + 1); i < count; i++)
		node->child[i] = write_stmt(depth);
	open_count--;
	fputs("}\n", source);
	return node;
}

static const struct node *write_if(int depth)
{
	struct node *node = new_node(IF);
	bool otherwise = pick(2);

	fputs("if ", source);
	node->child[0] = write_expr(pick(3), false);
	node->save = pick(2);
	if (node->save && !pick(3)) {
		fputs("save;\n", source);
	} else {
		fputs(node->save ? "save, " : "", source);
		/* An inner IF would take the ELSE. */
		node->child[1] = otherwise ? write_block(depth) :
					     write_stmt(depth);
	}
	if (otherwise) {
		fputs("else ", source);
		node->child[2] = write_stmt(depth);
	}
	return node;
}

static const struct node *write_call(int depth)
{
	struct node *node = new_node(CALL);

	node->number = current_sub + 1 + pick(SUBS - current_sub - 1);
	fprintf(source, "call s%d (%s, %s)\n", node->number, names[node->attr],
		names[node->variable]);
	for (int i = CASES; i--;) {
		if (pick(2))
			continue;
		fprintf(source, "%d: ", i + 1);
		node->child[i] = write_stmt(depth);
	}
	fputs("endcall;\n", source);
	return node;
}

static const struct node *write_stmt(int depth)
{
	static const enum kind simple[] = {
		SAVE_PACKET, SAVE_PACKET, SAVE_VALUE, SAVE_VALUE, STORE,
		STORE,	     STORE,	  ON,	      EXIT,	  EXIT,
		RETURN,	     RETURN,	  COUNT,      IGNORE,	  NOMATCH
	};
	struct node *node;

	if (depth && pick(3)) {
		if (pick(2))
			return write_if(depth - 1);
		return pick(2) && current_sub < SUBS - 1 ?
			       write_call(depth - 1) :
			       write_block(depth - 1);
	}
	node = new_node(simple[pick(ARRAY_SIZE(simple))]);
	if ((node->kind == EXIT && !open_count) ||
	    (node->kind == RETURN && current_sub < 0))
		node->kind = ON;
	node->number = pick(CASES + 1);
	node->block = node->kind == EXIT ? open_blocks[pick(open_count)] : NULL;

	if (node->kind == SAVE_PACKET)
		fprintf(source, "save %s & %u", names[node->attr],
			node->mask[0]);
	else if (node->kind == SAVE_VALUE)
		fprintf(source, "save %s = %u & %u", names[node->attr],
			node->value[0], node->mask[0]);
	else if (node->kind == STORE)
		fprintf(source, "store %s := %u", names[node->variable],
			node->value[0]);
	else if (node->kind == EXIT)
		fprintf(source, "exit l%td", node->block - nodes);
	else if (node->kind == RETURN)
		fprintf(source, "return %.0d", node->number);
	else if (node->kind != ON)
		fputs(node->kind == COUNT  ? "count" :
		      node->kind == IGNORE ? "ignore" :
					     "nomatch",
		      source);
	fputs(";\n", source);
	return node;
}

static int bound(const struct frame *frame, int attr)
{
	return attr == ADDRESS	? frame->address :
	       attr == VARIABLE ? frame->variable :
				  attr;
}

/* The bits of a variable that a push covers take its value. */
static void save(struct state *state, int attr, uint8_t mask, uint8_t value)
{
	state->mask[attr] = mask;
	state->value[attr] = value;
	if (attr >= CLASS)
		state->word[attr] = value;
}

/* What matched is saved in @saved, while the tests go by @state. */
static bool holds(const struct node *node, const struct frame *frame,
		  const struct state *state, struct state *saved)
{
	struct state before = *saved;
	int attr = bound(frame, node->attr);

	if (node->kind == OR)
		return holds(node->child[0], frame, state, saved) ||
		       holds(node->child[1], frame, state, saved);
	if (node->kind == AND && holds(node->child[0], frame, state, saved) &&
	    holds(node->child[1], frame, state, saved))
		return true;
	*saved = before;
	for (int i = 0; node->kind == TEST && i < 2; i++) {
		if ((state->word[attr] & node->mask[i]) == node->value[i]) {
			save(saved, attr, node->mask[i], node->value[i]);
			return true;
		}
	}
	return false;
}

static enum kind interpret(const struct node *node, const struct frame *frame,
			   struct state *state)
{
	struct state saved = *state;
	enum kind end = ON;
	struct frame inner;

	if (!node)
		return ON;
	inner = (struct frame){ bound(frame, node->attr),
				bound(frame, node->variable) };
	switch (node->kind) {
	case IF:
		if (!holds(node->child[0], frame, state, &saved))
			return interpret(node->child[2], frame, state);
		if (node->save)
			*state = saved;
		return interpret(node->child[1], frame, state);
	case BLOCK:
		for (int i = 0; end == ON && i < CASES; i++)
			end = interpret(node->child[i], frame, state);
		return end == EXIT && leaving->block == node ? ON : end;
	case CALL:
		end = interpret(subs[node->number], &inner, state);
		if (end != RETURN)
			return end;
		return leaving->number ?
			       interpret(node->child[leaving->number - 1],
					 frame, state) :
			       ON;
	case SAVE_PACKET:
		save(state, inner.address, node->mask[0],
		     state->word[inner.address] & node->mask[0]);
		return ON;
	case SAVE_VALUE:
		save(state, inner.address, node->mask[0], node->value[0]);
		return ON;
	case STORE:
		save(state, inner.variable, 0xff, node->value[0]);
		return ON;
	default:
		leaving = node;
		return node->kind;
	}
}

static enum kind execute(const struct rtfm_program *program,
			 struct state *state)
{
	bool testing = true;

	for (size_t at = 1; at <= program->count;) {
		const struct ler_meter_rule_row *rule = &program->rules[at - 1];
		uint8_t mask = rtfm_number(rule->mask.octets, rule->mask.len);
		uint8_t value =
			rtfm_number(rule->value.octets, rule->value.len);
		int attr = 0, action = rule->action;

		while (attr < ATTRS && numbers[attr] != rule->selector)
			attr++;
		if (testing && attr < ATTRS &&
		    (state->word[attr] & mask) != value) {
			at++;
			continue;
		}
		if (action == LER_OPCODE_IGNORE ||
		    action == LER_OPCODE_NO_MATCH)
			return action == LER_OPCODE_IGNORE ? IGNORE : NOMATCH;
		if (attr < ATTRS && (action == LER_OPCODE_COUNT_PKT ||
				     action >= LER_OPCODE_PUSH_PKT_TO))
			save(state, attr, mask, state->word[attr] & mask);
		else if (attr < ATTRS && (action == LER_OPCODE_COUNT ||
					  action >= LER_OPCODE_PUSH_RULE_TO))
			save(state, attr, mask, value);
		if (!rtfm_opcode_jumps(action))
			return COUNT;
		testing = !(action & 1);
		at = rule->parameter;
	}
	return NOMATCH;
}

static const struct node *write_program(struct ler_text *text)
{
	struct node *outer;

	source = open_memstream(&text->data, &text->len);
	node_count = 0;
	for (current_sub = 0; current_sub < SUBS; current_sub++) {
		fprintf(source, "subroutine s%d (address a, variable v)\n",
			current_sub);
		subs[current_sub] = write_block(2);
		fputs("endsub;\n", source);
	}
	current_sub = -1;
	outer = new_node(BLOCK);
	outer->child[0] = write_stmt(3);
	outer->child[1] = write_stmt(3);
	outer->child[2] = new_node(pick(8) ? COUNT : ON);
	fputs(outer->child[2]->kind == COUNT ? "count;\n" : "", source);
	fclose(source);
	return outer;
}

static bool agree(const struct node *tree, const struct rtfm_program *program,
		  unsigned int *counted)
{
	struct state want = { { pick(4), pick(4), pick(4) } }, got = want;
	enum kind end = interpret(tree, &(struct frame){ 0 }, &want);

	*counted += end == COUNT;
	return EXPECT_EQ(execute(program, &got), end == ON ? NOMATCH : end) &&
	       EXPECT(end != COUNT || !memcmp(&got, &want, sizeof(got)));
}

static void compiled_programs_do_what_their_source_says(void)
{
	unsigned int counted = 0;
	bool good = true;

	for (int seed = 1; good && seed <= PROGRAMS; seed++) {
		struct ler_text text = { "random.srl" };
		struct rtfm_program program;
		const struct node *tree;
		struct ler_error err;

		srandom(seed);
		tree = write_program(&text);
		good = EXPECT_MSG(!rtfm_srl_compile(&program, &text, &err),
				  "%s", err.text);
		for (int i = 0; good && i < PACKETS; i++)
			good = agree(tree, &program, &counted);
		if (!good)
			fprintf(stderr, "seed %d:\n%s", seed, text.data);
		rtfm_program_free(&program);
		ler_text_free(&text);
	}
	EXPECT(counted > PROGRAMS * PACKETS / 2);
}

int main(void)
{
	KTAP_RUN(compiled_programs_do_what_their_source_says);
	return ktap_done();
}
