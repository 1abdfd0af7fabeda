// SPDX-License-Identifier: GPL-2.0
#include "selftests/fuzz/rtfm_check.h"

#include <assert.h>
#include <string.h>

void check_rule(const struct ler_meter_rule_row *rule)
{
	struct ler_meter_rule_row again;
	char text[RTFM_RULE_SIZE];

	assert(!rtfm_rule_parse(&again, rtfm_rule_text(text, rule), NULL));
	assert(rtfm_rule_equal(rule, &again));
}

static void check_program(const struct rtfm_program *program, bool srl)
{
	assert(program->count && program->count <= LER_RULESET_SIZE_MAX);
	for (size_t i = 0; i < program->count; i++) {
		const struct ler_meter_rule_row *rule = &program->rules[i];

		assert(rtfm_attr(rule->selector)->flags & RTFM_IN_RULE);
		check_rule(rule);
		if (!rtfm_opcode_jumps(rule->action))
			continue;
		/* SRL cannot loop. */
		assert(rule->parameter > (srl ? rule->index : 0));
		assert(rule->parameter <= program->count + !srl);
	}
}

void check_source(const char *name, const uint8_t *data, size_t size)
{
	struct rtfm_program program;
	struct ler_error err = { 0 };
	struct ler_text text;

	if (ler_text_decode(&text, name, data, size, &err))
		return;
	if (rtfm_program_compile(&program, &text, &err)) {
		assert(err.usage && !strncmp(err.text, name, strlen(name)));
		assert(!strpbrk(err.text, "\n\033"));
	} else {
		rtfm_program_bind(&program, 2);
		check_program(&program, strstr(name, ".srl"));
	}
	rtfm_program_free(&program);
	ler_text_free(&text);
}
