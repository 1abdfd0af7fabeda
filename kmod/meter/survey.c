// SPDX-License-Identifier: GPL-2.0
/* What single rules mean, and which of them a rule set can reach. */
#include "kmod/core/memory.h"
#include "kmod/core/resched.h"
#include "kmod/meter/survey.h"

/* The MIB calls the reverse direction 2, where the architecture calls it 0. */
#define S_TO_D_FALSE 2

#define JUMP(name, effect)                                         \
	[LER_OPCODE_##name] = { LER_EFFECT_##effect, true, true }, \
	[LER_OPCODE_##name##_ACT] = { LER_EFFECT_##effect, true, false }

const struct ler_opcode_info ler_opcodes[] = {
	[LER_OPCODE_IGNORE] = { .effect = LER_EFFECT_IGNORE },
	[LER_OPCODE_NO_MATCH] = { .effect = LER_EFFECT_NO_MATCH },
	[LER_OPCODE_COUNT] = { .effect = LER_EFFECT_PUSH_RULE },
	[LER_OPCODE_COUNT_PKT] = { .effect = LER_EFFECT_PUSH_PACKET },
	[LER_OPCODE_RETURN] = { .effect = LER_EFFECT_RETURN },
	JUMP(GOSUB, GOSUB),
	JUMP(ASSIGN, ASSIGN),
	JUMP(GOTO, GOTO),
	JUMP(PUSH_RULE_TO, PUSH_RULE),
	JUMP(PUSH_PKT_TO, PUSH_PACKET),
	JUMP(POP_TO, POP),
};

u32 ler_meter_rule_target(const struct ler_meter_rule *rule)
{
	u32 target = rule->parameter - 1;

	return ler_opcodes[rule->action].tests ? LER_TEST_OF(target) :
						 LER_ACTION_OF(target);
}

u32 ler_meter_rule_number(const struct ler_meter_rule *rule)
{
	u32 number = 0;

	for (int i = 0; i < rule->value_len; i++) {
		number = number << 8 | rule->value[i];
		if (number > U16_MAX)
			return U32_MAX;
	}
	return number;
}

const char *ler_meter_rule_fault(const struct ler_meter_rule *rule)
{
	const struct ler_attr *attr = ler_attr_find(rule->selector);
	u32 number;

	if (!attr)
		return "no attribute has the selector's number";
	if (!rule->action || rule->action >= ARRAY_SIZE(ler_opcodes))
		return "no action has this number";
	if (max(rule->mask_len, rule->value_len) > LER_OPERAND_LEN_MAX)
		return "the mask or the value is too long";
	if (ler_opcodes[rule->action].effect != LER_EFFECT_ASSIGN)
		return NULL;

	number = ler_meter_rule_number(rule);
	if (attr->flags & LER_ATTR_COMPUTED)
		return number > U8_MAX ? "a class or kind is at most 255" :
					 NULL;
	if (!(attr->flags & LER_ATTR_VARIABLE))
		return "only a variable, a class or a kind can be assigned to";
	if (!ler_attr_find(number))
		return "no attribute has the assigned number";
	return NULL;
}

void ler_meter_rule_test(const struct ler_meter_rule *rule,
			 const struct ler_attr *attr, struct ler_test *test)
{
	u64 masked = 0, stray = 0;
	bool fits;

	*test = (struct ler_test){};
	if (attr->flags & LER_ATTR_VARIABLE) {
		for (int i = 0; i < rule->mask_len; i++)
			masked |= rule->mask[i];
		test->always = !masked;
		return;
	}

	ler_attr_place(attr, rule->mask, rule->mask_len, &test->mask);
	fits = ler_attr_place(attr, rule->value, rule->value_len, &test->value);
	if (attr->number == LER_RTFM_MATCHING_S_TO_D &&
	    ler_meter_rule_number(rule) == S_TO_D_FALSE)
		test->value.word[0] = 0;

	for (int i = 0; i < LER_ATTR_WORDS; i++) {
		masked |= test->mask.word[i];
		stray |= test->value.word[i] & ~test->mask.word[i];
		test->value.word[i] &= test->mask.word[i];
	}
	test->always = !masked;
	test->never = masked && (stray || !fits);
}

const struct ler_meter_rule *ler_survey_rule(const struct ler_survey *survey,
					     u32 state)
{
	static const struct ler_meter_rule end = {
		.action = LER_OPCODE_NO_MATCH,
	};
	u32 index = LER_RULE_OF(state);

	return index < survey->size ? &survey->rules[index] : &end;
}

static u64 meanings_of(const struct ler_survey *survey, u32 number)
{
	const struct ler_attr *attr = ler_attr_find(number);

	if (attr->flags & LER_ATTR_VARIABLE)
		return survey->bindings[attr->word - LER_WORD_VARIABLE];
	return BIT_ULL(attr - ler_attrs);
}

u64 ler_survey_bindings(const struct ler_survey *survey,
			const struct ler_meter_rule *rule)
{
	return meanings_of(survey, rule->selector);
}

static void find_meanings(struct ler_survey *survey)
{
	for (int i = 0; i < LER_VARIABLES; i++)
		survey->bindings[i] = BIT_ULL(0);

	/* A meaning can be handed on through each variable in turn. */
	for (int round = 0; round < LER_VARIABLES; round++) {
		for (u32 i = 0; i < survey->size; i++) {
			const struct ler_meter_rule *rule = &survey->rules[i];
			u32 variable = rule->selector - LER_RTFM_V1;

			if (variable < LER_VARIABLES &&
			    ler_opcodes[rule->action].effect ==
				    LER_EFFECT_ASSIGN)
				survey->bindings[variable] |= meanings_of(
					survey, ler_meter_rule_number(rule));
			ler_resched_at(i);
		}
	}
}

struct walk {
	struct ler_survey *survey;
	u32 *pending;
	u32 count;
	u32 saved_words;
};

static void reach(struct walk *walk, u32 state)
{
	u8 *ways = &walk->survey->ways[state];

	if (!*ways)
		walk->pending[walk->count++] = state;
	if (*ways < LER_WAYS_MANY)
		++*ways;
}

/* Take any Return to come back from any Gosub. */
static void reach_returns(struct walk *walk)
{
	struct ler_survey *survey = walk->survey;
	u32 nearest = U32_MAX, farthest = 0, end = 0;

	for (u32 i = 0; i < survey->size; i++) {
		ler_resched_at(i);
		if (survey->rules[i].action != LER_OPCODE_RETURN)
			continue;
		nearest = min_t(u32, nearest, survey->rules[i].parameter);
		farthest = max_t(u32, farthest, survey->rules[i].parameter);
	}
	for (u32 i = nearest; i < survey->size; i++) {
		u32 caller = i - nearest;

		ler_resched_at(i);
		if (ler_opcodes[survey->rules[caller].action].effect ==
		    LER_EFFECT_GOSUB)
			end = caller + farthest + 1;
		if (i >= end)
			continue;
		reach(walk, LER_ACTION_OF(i));
		survey->ways[LER_ACTION_OF(i)] = LER_WAYS_RETURN;
	}
}

static void note_attributes(struct walk *walk,
			    const struct ler_meter_rule *rule, bool saved)
{
	u64 bindings = ler_survey_bindings(walk->survey, rule);
	const struct ler_attr *attr;
	struct ler_test test;

	while ((attr = ler_bindings_next(&bindings))) {
		walk->survey->needs |= attr->need;
		if (attr->flags & LER_ATTR_COMPUTED)
			walk->survey->sets = true;
		if (!saved || attr->flags & LER_ATTR_UNSAVED)
			continue;
		ler_meter_rule_test(rule, attr, &test);
		for (int i = 0; i < LER_ATTR_WORDS; i++)
			if (test.mask.word[i])
				walk->saved_words |= BIT(attr->word + i);
	}
}

static void visit(struct walk *walk, u32 state)
{
	const struct ler_meter_rule *rule =
		ler_survey_rule(walk->survey, state);
	const struct ler_attr *selector = ler_attr_find(rule->selector);
	const struct ler_opcode_info *opcode = &ler_opcodes[rule->action];
	struct ler_survey *survey = walk->survey;
	struct ler_test test;

	survey->sets |= !!(selector->flags & LER_ATTR_VARIABLE);
	if (LER_IS_TEST(state)) {
		note_attributes(walk, rule, false);
		ler_meter_rule_test(rule, selector, &test);
		if (!test.never)
			reach(walk, LER_ACTION_OF(LER_RULE_OF(state)));
		if (!test.always)
			reach(walk, LER_TEST_OF(LER_RULE_OF(state) + 1));
		return;
	}

	note_attributes(walk, rule,
			opcode->effect == LER_EFFECT_PUSH_RULE ||
				opcode->effect == LER_EFFECT_PUSH_PACKET);
	survey->calls |= opcode->effect == LER_EFFECT_GOSUB ||
			 opcode->effect == LER_EFFECT_RETURN;
	if (opcode->jumps)
		reach(walk, ler_meter_rule_target(rule));
}

/* Both ends get the same cells, so that a key can be turned round. */
static void lay_out(struct ler_layout *layout, u32 words)
{
	u32 end = (words | words >> LER_WORD_DEST) & (BIT(LER_WORD_DEST) - 1);

	words |= end | end << LER_WORD_DEST;
	layout->end_cells = hweight32(end);
	for (int i = 0; i < LER_KEY_WORDS; i++)
		layout->cell_of[i] =
			(s8)(words & BIT(i) ? layout->cells++ : -1);
}

int ler_survey(struct ler_survey *survey, const struct ler_meter_rule *rules,
	       u32 size)
{
	struct walk walk = { .survey = survey };

	*survey = (struct ler_survey){ .rules = rules, .size = size };
	survey->ways = ler_alloc(LER_STATES((size_t)size));
	walk.pending = ler_alloc(LER_STATES((size_t)size) * sizeof(u32));
	if (!survey->ways || !walk.pending) {
		kvfree(walk.pending);
		return -ENOMEM;
	}

	for (u32 i = 0; i < size; i++) {
		survey->pops |= ler_opcodes[rules[i].action].effect ==
				LER_EFFECT_POP;
		ler_resched_at(i);
	}
	find_meanings(survey);
	reach(&walk, LER_TEST_OF(0));
	reach_returns(&walk);
	while (walk.count) {
		visit(&walk, walk.pending[--walk.count]);
		cond_resched();
	}
	lay_out(&survey->layout, walk.saved_words);
	survey->layout.has_tcp_flags = survey->needs & LER_NEED_TCP_FLAGS;
	kvfree(walk.pending);
	return 0;
}
