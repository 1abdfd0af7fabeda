/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the compiler learns about a rule set before it builds anything.
 *
 * The engine of RFC 2722 is always before either the test or the action of some
 * rule. Those are its states. Rules count from 0 here, and one more rule behind
 * the last stands for running off the end. One compilation owns a survey, so it
 * needs no lock.
 */
#ifndef LER_METER_SURVEY_H
#define LER_METER_SURVEY_H

#include <linux/bitops.h>

#include "kmod/meter/program.h"

#define LER_VARIABLES (LER_WORDS - LER_WORD_VARIABLE)

#define LER_ACTION_OF(rule) (2 * (rule))
#define LER_TEST_OF(rule) (2 * (rule) + 1)
#define LER_STATES(size) (2 * ((size) + 1))
#define LER_RULE_OF(state) ((state) / 2)
#define LER_IS_TEST(state) ((state)&1)

/* What an opcode does, apart from setting the test flag or ending the match. */
enum ler_effect {
	LER_EFFECT_IGNORE,
	LER_EFFECT_NO_MATCH,
	LER_EFFECT_RETURN,
	LER_EFFECT_GOSUB,
	LER_EFFECT_ASSIGN,
	LER_EFFECT_GOTO,
	LER_EFFECT_PUSH_RULE,
	LER_EFFECT_PUSH_PACKET,
	LER_EFFECT_POP,
};

struct ler_opcode_info {
	u8 effect;
	bool jumps;
	bool tests;
};

struct ler_test {
	struct ler_operand mask;
	struct ler_operand value; /* within the mask */
	bool always;
	bool never;
};

struct ler_survey {
	const struct ler_meter_rule *rules;
	u32 size;
	/* Ways into each state: 0, 1, or these. */
#define LER_WAYS_MANY 2
#define LER_WAYS_RETURN 3
	u8 *ways;
	u64 bindings[LER_VARIABLES]; /* bits for indexes into ler_attrs[] */
	struct ler_layout layout;
	u16 needs;
	bool pops;
	bool calls;
	bool sets;
};

extern const struct ler_opcode_info ler_opcodes[];

/* The rules must be sound. The caller frees survey->ways with kvfree(). */
int ler_survey(struct ler_survey *survey, const struct ler_meter_rule *rules,
	       u32 size);

const struct ler_meter_rule *ler_survey_rule(const struct ler_survey *survey,
					     u32 state);
/* The attributes that a rule's selector can stand for, as in @bindings. */
u64 ler_survey_bindings(const struct ler_survey *survey,
			const struct ler_meter_rule *rule);
/* Where a rule that jumps goes. */
u32 ler_meter_rule_target(const struct ler_meter_rule *rule);
/* The value of an Assign rule, or U32_MAX if it is too large for any use. */
u32 ler_meter_rule_number(const struct ler_meter_rule *rule);
/* A rule's test if its selector means @attr, which may be a variable itself. */
void ler_meter_rule_test(const struct ler_meter_rule *rule,
			 const struct ler_attr *attr, struct ler_test *test);

/* Take the highest bit from @bindings, which leaves null for last. */
static inline const struct ler_attr *ler_bindings_next(u64 *bindings)
{
	int index = fls64(*bindings) - 1;

	if (index < 0)
		return NULL;
	*bindings &= ~BIT_ULL(index);
	return &ler_attrs[index];
}

#endif
