// SPDX-License-Identifier: GPL-2.0
/*
 * Turns SRL's tree into steps. The kernel makes one lookup out of consecutive
 * tests of an attribute, and merges consecutive pushes unless a rule set pops,
 * so three things are done for its sake:
 *
 * - all the tests of an ELSE IF chain come first, and then all the actions;
 * - a subroutine is expanded at each CALL, with its arguments in place;
 * - nothing is saved until it is certain, so that nothing has to be popped.
 *
 * SRL has no loops, so every jump goes forward.
 */
#include "agent/proto/rtfm/srl.h"

/* Bounds calls that multiply, whether or not they come to any rules. */
#define STEPS_MAX (4 * LER_RULESET_SIZE_MAX)
#define LABELS_MAX (16 * LER_RULESET_SIZE_MAX)

struct frame {
	const struct srl_stmt *call; /* NULL in the outer block. */
	const struct frame *caller;
};

struct lowering {
	struct srl *srl;
	struct rtfm_scanner *s;
	const struct frame *frame;
	const struct rtfm_token *token; /* Of the statement in hand. */
	unsigned int depth;

	const struct rtfm_token *address_test; /* The first one. */
	bool type_tested;
};

static int lower_stmt(struct lowering *l, struct srl_stmt *stmt);

static int too_large(struct lowering *l)
{
	return rtfm_fail(
		l->s, l->token,
		"the program needs more than the %d rules of a rule set",
		LER_RULESET_SIZE_MAX);
}

static int new_label(struct lowering *l, uint32_t *label)
{
	struct srl *srl = l->srl;

	*label = srl->label_count;
	if (srl->label_count == LABELS_MAX)
		return too_large(l);
	if (!ler_array_reserve(&srl->labels, &srl->labels_room,
			       srl->label_count + 1, sizeof(*label)))
		return ler_no_memory(l->s->err);
	srl->label_count++;
	return 0;
}

static void place(struct lowering *l, uint32_t label)
{
	l->srl->labels[label] = l->srl->step_count;
}

static int add_step(struct lowering *l, const struct srl_step *step)
{
	struct srl *srl = l->srl;

	if (srl->step_count == STEPS_MAX)
		return too_large(l);
	if (!ler_array_reserve(&srl->steps, &srl->steps_room,
			       srl->step_count + 1, sizeof(*step)))
		return ler_no_memory(l->s->err);
	srl->steps[srl->step_count] = *step;
	srl->steps[srl->step_count++].token = l->token;
	return 0;
}

static int add_plain(struct lowering *l, uint8_t action, uint32_t target)
{
	struct srl_step step = { .rule.action = action, .target = target };

	return add_step(l, &step);
}

static int jump(struct lowering *l, uint32_t target)
{
	return add_plain(l, LER_OPCODE_GOTO, target);
}

static const struct rtfm_attr *resolve(const struct frame *frame,
				       const struct srl_ref *ref)
{
	for (; !ref->attr && frame->call; frame = frame->caller) {
		unsigned int skip = ref->parameter;

		for (ref = frame->call->arguments; skip; skip--)
			ref = ref->next;
	}
	return ref->attr;
}

/* Every flow has its rule set, and the direction is no part of a flow. */
static bool can_save(const struct rtfm_attr *attr)
{
	return attr->number != RTFM_RULE_SET &&
	       attr->number != LER_RTFM_MATCHING_S_TO_D;
}

static int lower_test(struct lowering *l, const struct srl_expr *expr,
		      bool save, uint32_t yes)
{
	const struct rtfm_attr *attr = resolve(l->frame, &expr->ref);
	struct srl_step step = { .target = yes, .test = true };

	if (attr->syntax == RTFM_PEER_ADDRESS && !l->address_test)
		l->address_test = &expr->ref.token;
	l->type_tested |= attr->syntax == RTFM_PEER_TYPE;

	step.rule.action = save && can_save(attr) ? LER_OPCODE_PUSH_RULE_TO :
						    LER_OPCODE_GOTO;
	for (const struct srl_operand *o = expr->operands; o; o = o->next)
		if (rtfm_operand_encode(l->s, attr, &o->operand, &step.rule) ||
		    rtfm_operand_check(l->s, &o->operand, &step.rule) ||
		    add_step(l, &step))
			return -EINVAL;
	return 0;
}

static int lower_expr(struct lowering *l, const struct srl_expr *expr,
		      bool save, uint32_t yes);

/* Goes on if @term holds, and else to @no. */
static int require(struct lowering *l, const struct srl_expr *term, bool save,
		   uint32_t no)
{
	uint32_t holds;

	if (new_label(l, &holds) || lower_expr(l, term, save, holds) ||
	    jump(l, no))
		return -EINVAL;
	place(l, holds);
	return 0;
}

/* To save, the later terms are tried out first: then the first one decides. */
static int lower_and(struct lowering *l, const struct srl_expr *expr, bool save,
		     uint32_t yes)
{
	const struct srl_expr *term;
	uint32_t no;

	if (new_label(l, &no))
		return -EINVAL;
	for (term = expr->terms->next; save && term; term = term->next)
		if (require(l, term, false, no))
			return -EINVAL;
	for (term = expr->terms; term->next; term = term->next)
		if (require(l, term, save, no))
			return -EINVAL;
	if (lower_expr(l, term, save, yes))
		return -EINVAL;
	place(l, no);
	return 0;
}

/* Goes to @yes if @expr holds, and else on, with nothing saved. */
static int lower_expr(struct lowering *l, const struct srl_expr *expr,
		      bool save, uint32_t yes)
{
	if (expr->kind == SRL_TEST)
		return lower_test(l, expr, save, yes);
	if (expr->kind == SRL_AND)
		return lower_and(l, expr, save, yes);
	for (const struct srl_expr *term = expr->terms; term; term = term->next)
		if (lower_expr(l, term, save, yes))
			return -EINVAL;
	return 0;
}

static int lower_list(struct lowering *l, struct srl_stmt *stmt)
{
	for (; stmt; stmt = stmt->next)
		if (lower_stmt(l, stmt))
			return -EINVAL;
	return 0;
}

static bool is_if(const struct srl_stmt *stmt)
{
	return stmt && stmt->kind == SRL_IF;
}

static int lower_if(struct lowering *l, struct srl_stmt *first)
{
	struct srl_stmt *stmt;
	uint32_t rest;

	for (stmt = first; is_if(stmt); stmt = stmt->otherwise)
		if (new_label(l, &stmt->action))
			return -EINVAL;
	for (stmt = first; is_if(stmt); stmt = stmt->otherwise) {
		l->token = &stmt->token;
		if (lower_expr(l, stmt->test, stmt->save, stmt->action))
			return -EINVAL;
	}
	/* A test that fails must not fall into a rule that is no test. */
	if (new_label(l, &rest) || jump(l, rest))
		return -EINVAL;
	place(l, rest);
	if (lower_list(l, stmt))
		return -EINVAL;

	for (stmt = first; is_if(stmt); stmt = stmt->otherwise) {
		if (jump(l, first->end))
			return -EINVAL;
		place(l, stmt->action);
		if (lower_list(l, stmt->body))
			return -EINVAL;
	}
	return 0;
}

static int lower_save(struct lowering *l, const struct srl_stmt *stmt)
{
	const struct rtfm_attr *attr = resolve(l->frame, stmt->ref);
	const struct rtfm_operand *operand = &stmt->operand->operand;
	struct srl_step step = { .target = stmt->end };

	if (attr->number == LER_RTFM_MATCHING_S_TO_D)
		return rtfm_fail(l->s, &stmt->ref->token,
				 "%s can be tested but not saved", attr->name);
	if (rtfm_operand_encode(l->s, attr, operand, &step.rule))
		return -EINVAL;
	step.rule.action = operand->value.kind == RTFM_T_END ?
				   LER_OPCODE_PUSH_PKT_TO :
				   LER_OPCODE_PUSH_RULE_TO;
	return can_save(attr) ? add_step(l, &step) : 0;
}

/* A number that the CALL has no statement for returns to its end. */
static int lower_return(struct lowering *l, const struct srl_stmt *stmt)
{
	const struct srl_stmt *call = l->frame->call;

	for (const struct srl_case *c = call->cases; c; c = c->next)
		if (stmt->numbered && c->number == stmt->number)
			return jump(l, c->stmt->entry);
	return jump(l, call->end);
}

static int check_arguments(struct lowering *l, const struct srl_stmt *call,
			   const struct srl_sub *sub)
{
	const struct srl_ref *given = call->arguments, *wanted;

	for (wanted = sub->parameters; wanted; wanted = wanted->next) {
		if (!given)
			return rtfm_fail(l->s, &call->name,
					 "%s needs an argument for %s",
					 RTFM_QUOTE(&call->name),
					 RTFM_QUOTE(&wanted->token));
		if (given->variable != wanted->variable)
			return rtfm_fail(
				l->s, &given->token,
				"%s: the parameter %s is %s",
				RTFM_QUOTE(&given->token),
				RTFM_QUOTE(&wanted->token),
				wanted->variable ?
					"a VARIABLE and takes a class or a kind" :
					"an ADDRESS and takes no class or kind");
		given = given->next;
	}
	if (given)
		return rtfm_fail(l->s, &given->token,
				 "%s is one argument too many for %s",
				 RTFM_QUOTE(&given->token),
				 RTFM_QUOTE(&call->name));
	return 0;
}

static int lower_call(struct lowering *l, struct srl_stmt *call)
{
	struct srl_sub *sub = rtfm_name_find(&l->srl->subs, &call->name);
	struct frame frame = { call, l->frame };
	struct srl_stmt *stmt;
	int ret;

	if (!sub)
		return rtfm_fail(l->s, &call->name, "there is no subroutine %s",
				 RTFM_QUOTE(&call->name));
	if (sub->active)
		return rtfm_fail(l->s, &call->name,
				 "the subroutine %s comes to call itself",
				 RTFM_QUOTE(&call->name));
	if (check_arguments(l, call, sub))
		return -EINVAL;
	for (stmt = call->body; stmt; stmt = stmt->next)
		if (new_label(l, &stmt->entry))
			return -EINVAL;

	sub->active = true;
	l->frame = &frame;
	ret = lower_list(l, sub->body);
	l->frame = frame.caller;
	sub->active = false;

	for (stmt = call->body; !ret && stmt; stmt = stmt->next) {
		ret = jump(l, call->end);
		place(l, stmt->entry);
		ret = ret ?: lower_stmt(l, stmt);
	}
	return ret;
}

static int lower_kind(struct lowering *l, struct srl_stmt *stmt)
{
	switch (stmt->kind) {
	case SRL_IF:
		return lower_if(l, stmt);
	case SRL_SAVE:
		return lower_save(l, stmt);
	case SRL_COUNT:
		return add_plain(l, LER_OPCODE_COUNT, 0);
	case SRL_IGNORE:
		return add_plain(l, LER_OPCODE_IGNORE, 0);
	case SRL_NOMATCH:
		return add_plain(l, LER_OPCODE_NO_MATCH, 0);
	case SRL_EXIT:
		return jump(l, stmt->block->end);
	case SRL_RETURN:
		return lower_return(l, stmt);
	case SRL_CALL:
		return lower_call(l, stmt);
	default:
		return lower_list(l, stmt->body);
	}
}

static int lower_stmt(struct lowering *l, struct srl_stmt *stmt)
{
	l->token = &stmt->token;
	if (++l->depth > SRL_DEPTH_MAX)
		return rtfm_fail(l->s, l->token, "nested more than %d deep",
				 SRL_DEPTH_MAX);
	if (new_label(l, &stmt->end) || lower_kind(l, stmt))
		return -EINVAL;
	place(l, stmt->end);
	l->depth--;
	return 0;
}

int srl_lower(struct srl *srl)
{
	static const struct frame outer;
	struct lowering l = { srl, &srl->scanner, &outer, &srl->body->token };
	uint32_t start;

	/* The first rule is reached as if a test before it had failed. */
	if (new_label(&l, &start) || jump(&l, start))
		return -EINVAL;
	place(&l, start);
	if (lower_list(&l, srl->body) || add_plain(&l, LER_OPCODE_NO_MATCH, 0))
		return -EINVAL;

	if (!l.address_test || l.type_tested)
		return 0;
	return rtfm_warn(
		l.s, l.address_test,
		"SourcePeerType is never tested, so IPv4 and IPv6 addresses that start with the same octets match alike");
}
