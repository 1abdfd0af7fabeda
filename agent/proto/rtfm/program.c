// SPDX-License-Identifier: GPL-2.0
/* Compiled rule sets, and the statements about them that are no rules. */
#include "agent/proto/rtfm/program.h"

#include <stdlib.h>
#include <string.h>

#include "agent/proto/rtfm/scan.h"

void rtfm_program_free(struct rtfm_program *program)
{
	for (size_t i = 0; i < program->format_count; i++)
		free(program->format[i].separator);
	for (size_t i = 0; i < program->warning_count; i++)
		free(program->warnings[i]);
	free(program->format);
	free(program->rules);
	*program = (struct rtfm_program){ 0 };
}

int rtfm_program_compile(struct rtfm_program *program,
			 const struct ler_text *text, struct ler_error *err)
{
	const char *suffix = strrchr(text->name, '.');

	if (suffix && !strcasecmp(suffix, ".srl"))
		return rtfm_srl_compile(program, text, err);
	return rtfm_rules_parse(program, text, err);
}

int rtfm_program_read(struct rtfm_program *program, const char *path,
		      struct ler_error *err)
{
	struct ler_text text;
	int ret;

	*program = (struct rtfm_program){ 0 };
	ret = ler_text_read(&text, path, err);
	if (ret)
		return ret;
	ret = rtfm_program_compile(program, &text, err);
	ler_text_free(&text);
	return ret;
}

int rtfm_program_add(struct rtfm_scanner *s, const struct rtfm_token *token,
		     const struct ler_meter_rule_row *rule)
{
	struct rtfm_program *program = s->program;

	if (program->count == LER_RULESET_SIZE_MAX)
		return rtfm_fail(s, token, "a rule set has at most %d rules",
				 LER_RULESET_SIZE_MAX);
	if (!ler_array_reserve(&program->rules, &program->rules_room,
			       program->count + 1, sizeof(*rule)))
		return ler_no_memory(s->err);
	program->rules[program->count] = *rule;
	program->rules[program->count].index = program->count + 1;
	program->count++;
	return 0;
}

/* SRL never jumps past such a test, and a test always follows it. */
static void decide(struct ler_meter_rule_row *rule, uint32_t id)
{
	uint64_t mask = rtfm_number(rule->mask.octets, rule->mask.len);

	if (mask &&
	    (id & mask) != rtfm_number(rule->value.octets, rule->value.len)) {
		rule->action = LER_OPCODE_GOTO;
		rule->parameter = rule->index + 1;
	}
	rule->selector = LER_RTFM_NULL;
	rule->mask = rule->value = (struct ler_operand){ 0 };
}

void rtfm_program_bind(struct rtfm_program *program, uint32_t id)
{
	for (size_t i = 0; i < program->count; i++) {
		program->rules[i].ruleset = id;
		if (program->rules[i].selector == RTFM_RULE_SET)
			decide(&program->rules[i], id);
	}
}

static bool same_operand(const struct ler_operand *a,
			 const struct ler_operand *b)
{
	return a->len == b->len && !memcmp(a->octets, b->octets, a->len);
}

bool rtfm_rule_equal(const struct ler_meter_rule_row *a,
		     const struct ler_meter_rule_row *b)
{
	return a->selector == b->selector && a->action == b->action &&
	       a->parameter == b->parameter &&
	       same_operand(&a->mask, &b->mask) &&
	       same_operand(&a->value, &b->value);
}

static int add_format_item(struct rtfm_scanner *s)
{
	struct rtfm_program *program = s->program;
	const struct rtfm_token *token = &s->token;
	struct rtfm_format_item item = { 0 };

	if (!ler_array_reserve(&program->format, &program->format_room,
			       program->format_count + 1, sizeof(item)))
		return ler_no_memory(s->err);
	if (token->kind == RTFM_T_STRING) {
		item.separator = calloc(1, token->len);
		if (!item.separator)
			return ler_no_memory(s->err);
		rtfm_token_unquote(token, (uint8_t *)item.separator,
				   token->len);
	} else {
		item.attr = rtfm_attr_find(token->text, token->len);
		if (!item.attr || !(item.attr->flags & RTFM_IN_FLOW))
			return rtfm_expected(
				s,
				"an attribute of flows, a separator in double quotes or \";\"");
	}
	program->format[program->format_count++] = item;
	return rtfm_scan_next(s);
}

static int parse_format(struct rtfm_scanner *s)
{
	int ret;

	if (s->program->format_count)
		return rtfm_fail(s, &s->last, "there is a FORMAT already");
	do
		ret = add_format_item(s);
	while (!ret && !rtfm_scan_at(s, ";"));
	return ret;
}

static int parse_set(struct rtfm_scanner *s)
{
	if (s->program->set)
		return rtfm_fail(s, &s->last, "there is a SET already");
	return rtfm_scan_number(s, "a rule set number", 1, LER_RULESET_ID_MAX,
				&s->program->set);
}

bool rtfm_token_is_directive(const struct rtfm_token *token)
{
	return rtfm_token_is(token, "set") || rtfm_token_is(token, "format") ||
	       rtfm_token_is(token, "rules") ||
	       rtfm_token_is(token, "statistics");
}

int rtfm_scan_directive(struct rtfm_scanner *s)
{
	int ret = 0;

	if (rtfm_token_is(&s->last, "set"))
		ret = parse_set(s);
	else if (rtfm_token_is(&s->last, "format"))
		ret = parse_format(s);
	return !ret && rtfm_scan_at(s, ";") ? rtfm_scan_next(s) : ret;
}
