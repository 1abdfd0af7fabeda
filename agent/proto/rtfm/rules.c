// SPDX-License-Identifier: GPL-2.0
/*
 * Rule files, as in RFC 2123. Each rule is one instruction of the meter:
 *
 *	label: attribute & mask = value: action, parameter;
 */
#include <stdlib.h>
#include <string.h>

#include "agent/lib/words.h"
#include "agent/proto/rtfm/scan.h"

/* Where a rule came from, for the checks that need the whole file. */
struct source {
	struct rtfm_token start, action, parameter;
	struct rtfm_operand operand;
	bool tested; /* Some path gets here with the test indicator set. */
};

struct parser {
	struct rtfm_scanner scanner;
	struct ler_dict labels; /* Of rule numbers. */
	struct source *sources;
	size_t sources_room;
};

static const struct rtfm_attr *selector_of(const struct rtfm_token *token)
{
	uint32_t number;

	if (ler_parse_u32(token->text, token->len, UINT16_MAX, &number))
		return rtfm_attr(number);
	return rtfm_attr_find(token->text, token->len);
}

static int check_selector(struct rtfm_scanner *s,
			  const struct rtfm_token *token)
{
	const struct rtfm_attr *attr = selector_of(token);
	bool test_follows = rtfm_scan_at(s, "&") || rtfm_scan_at(s, "/");
	struct rtfm_token gap = { token->text + token->len };

	if (attr && attr->flags & RTFM_IN_RULE)
		return 0;
	if (attr)
		return rtfm_fail(s, token, "a rule cannot select %s",
				 attr->name);
	if (rtfm_token_is(token, "if") || rtfm_token_is(token, "define") ||
	    rtfm_token_is(token, "save"))
		return rtfm_fail(
			s, token,
			"%s is no attribute; if this is SRL, the file's name must end in .srl",
			RTFM_QUOTE(token));
	if (test_follows || s->lone || !rtfm_token_is_name(token))
		return rtfm_fail(s, token, "%s is no attribute",
				 RTFM_QUOTE(token));
	return rtfm_fail(s, &gap, "expected \":\" after the label %s",
			 RTFM_QUOTE(token));
}

static int parse_action(struct rtfm_scanner *s, struct source *source,
			struct ler_meter_rule_row *rule)
{
	uint32_t number = rtfm_opcode_find(s->token.text, s->token.len);

	source->action = s->token;
	if (!number)
		ler_parse_u32(s->token.text, s->token.len,
			      LER_OPCODE_POP_TO_ACT, &number);
	if (!number)
		return rtfm_expected(s, "an action such as Goto or Count");
	rule->action = number;
	if (rtfm_scan_next(s) || rtfm_scan_expect(s, ","))
		return -EINVAL;

	source->parameter = s->token;
	if (!s->lone && rtfm_token_is_name(&s->token) &&
	    rtfm_opcode_jumps(rule->action))
		return rtfm_scan_next(s);
	if (rtfm_scan_number(s,
			     s->lone || !rtfm_opcode_jumps(rule->action) ?
				     "a number" :
				     "a label, Next or a rule number",
			     0, UINT16_MAX, &number))
		return -EINVAL;
	rule->parameter = number;
	return 0;
}

/* The value of an Assign to a variable is an attribute, or its number. */
static int encode_assignment(struct rtfm_scanner *s,
			     const struct rtfm_attr *variable,
			     const struct source *source,
			     struct ler_meter_rule_row *rule)
{
	const struct rtfm_token *value = &source->operand.value;
	const struct rtfm_attr *named = selector_of(value);
	struct rtfm_operand operand = source->operand;
	bool by_name = rtfm_token_is_name(value) && named;
	int ret;

	if (by_name)
		operand.value.kind = RTFM_T_END;
	if (by_name || !rtfm_token_is_name(value)) {
		ret = rtfm_operand_encode(s, variable, &operand, rule);
		if (ret || (s->lone && !by_name))
			return ret;
		if (by_name)
			rule->value = (struct ler_operand){
				2, { named->number >> 8, named->number & 0xff }
			};
		named = rtfm_attr(
			rtfm_number(rule->value.octets, rule->value.len));
	}
	if (named && named->flags & RTFM_IN_RULE)
		return 0;
	return rtfm_fail(s, value,
			 "%s: expected an attribute for %s to stand for",
			 RTFM_QUOTE(value), variable->name);
}

/* Parses from behind the attribute to before the semicolon. */
static int parse_rule(struct rtfm_scanner *s, struct source *source,
		      struct ler_meter_rule_row *rule)
{
	const struct rtfm_attr *attr = selector_of(&s->last);
	struct rtfm_operand *operand = &source->operand;

	source->start = s->last;
	if (check_selector(s, &s->last) || rtfm_scan_mask(s, operand))
		return -EINVAL;
	if (operand->mask.kind == RTFM_T_END)
		return rtfm_scan_expect(s, "&");
	if (rtfm_scan_expect(s, "=") || rtfm_scan_value(s, operand) ||
	    rtfm_scan_expect(s, ":") || parse_action(s, source, rule))
		return -EINVAL;

	if (rtfm_opcode_assigns(rule->action)) {
		if (rtfm_is_variable(attr->number))
			return encode_assignment(s, attr, source, rule);
		if (!s->lone && !(attr->flags & RTFM_COMPUTED))
			return rtfm_fail(
				s, &source->start,
				"only v1 to v5, classes and kinds can be assigned to");
	}
	return rtfm_operand_encode(s, attr, operand, rule);
}

static int add_rule(struct parser *p)
{
	struct rtfm_scanner *s = &p->scanner;
	struct ler_meter_rule_row rule = { 0 };
	size_t count = s->program->count;
	struct source source = { 0 };

	if (parse_rule(s, &source, &rule) || rtfm_scan_expect(s, ";"))
		return -EINVAL;
	if (!ler_array_reserve(&p->sources, &p->sources_room, count + 1,
			       sizeof(source)))
		return ler_no_memory(s->err);
	p->sources[count] = source;
	return rtfm_program_add(s, &source.start, &rule);
}

static int add_label(struct parser *p)
{
	struct rtfm_scanner *s = &p->scanner;
	uint32_t *number;

	if (!rtfm_token_is_name(&s->last) || rtfm_token_is(&s->last, "next"))
		return rtfm_fail(s, &s->last, "%s cannot be a label",
				 RTFM_QUOTE(&s->last));
	number = rtfm_name_obtain(&p->labels, &s->last, sizeof(*number));
	if (!number)
		return ler_no_memory(s->err);
	if (*number)
		return rtfm_fail(s, &s->last, "there is a label %s already",
				 RTFM_QUOTE(&s->last));
	*number = s->program->count + 1;
	return rtfm_scan_next(s);
}

static int parse_item(struct parser *p)
{
	struct rtfm_scanner *s = &p->scanner;

	if (s->token.kind != RTFM_T_WORD)
		return rtfm_expected(s, "an attribute or a label");
	if (rtfm_scan_next(s))
		return -EINVAL;
	if (rtfm_scan_at(s, ":"))
		return add_label(p);
	if (rtfm_token_is_directive(&s->last))
		return rtfm_scan_directive(s);
	return add_rule(p);
}

/* Whether the test of @rule is only there because a rule must have one. */
static bool has_idle_test(const struct ler_meter_rule_row *rule)
{
	return (rule->action == LER_OPCODE_PUSH_PKT_TO ||
		rule->action == LER_OPCODE_PUSH_PKT_TO_ACT) &&
	       rule->selector != LER_RTFM_NULL &&
	       rtfm_is_zero(rule->value.octets, rule->value.len) &&
	       !rtfm_is_zero(rule->mask.octets, rule->mask.len);
}

static int resolve_jump(struct parser *p, size_t i)
{
	struct rtfm_scanner *s = &p->scanner;
	struct ler_meter_rule_row *rules = s->program->rules, *rule = &rules[i];
	const struct rtfm_token *token = &p->sources[i].parameter;
	bool symbolic = rtfm_token_is_name(token);
	size_t count = s->program->count, target = rule->parameter;
	const uint32_t *label;

	if (rtfm_token_is(token, "next")) {
		target = i + 2;
	} else if (symbolic) {
		label = rtfm_name_find(&p->labels, token);
		if (!label)
			return rtfm_fail(s, token, "there is no label %s",
					 RTFM_QUOTE(token));
		target = *label;
	}
	if (!target || target > count + 1 || target > UINT16_MAX)
		return rtfm_fail(s, token, "there is no rule %zu to go to",
				 target);
	rule->parameter = target;
	if (target > count || rule->action & 1)
		return 0;

	/* RFC 2123 warns of this slip, and then makes it in section 3.2. */
	if (symbolic && has_idle_test(&rules[target - 1])) {
		rule->action++;
		return rtfm_warn(
			s, &p->sources[i].action,
			"%s would test the PushPkt rule that it goes to against 0; taken as %s",
			rtfm_opcode_name(rule->action - 1),
			rtfm_opcode_name(rule->action));
	}
	p->sources[target - 1].tested = true;
	return 0;
}

static int check_test(struct parser *p, size_t i)
{
	struct rtfm_scanner *s = &p->scanner;
	const struct ler_meter_rule_row *rule = &s->program->rules[i];

	if (rule->selector == LER_RTFM_NULL ||
	    rtfm_is_zero(rule->mask.octets, rule->mask.len))
		return 0;
	if (i + 1 < s->program->count)
		p->sources[i + 1].tested = true;
	if (has_idle_test(rule))
		return rtfm_warn(
			s, &p->sources[i].start,
			"this PushPkt rule is tested against 0, and skipped for other values; to save any value, get here by GotoAct");
	if (rtfm_opcode_assigns(rule->action))
		return 0;
	return rtfm_operand_check(s, &p->sources[i].operand, rule);
}

static int parse_file(struct parser *p)
{
	struct rtfm_scanner *s = &p->scanner;
	const struct rtfm_program *program = s->program;
	int ret = rtfm_scan_start(s);

	while (!ret && s->token.kind != RTFM_T_END)
		ret = parse_item(p);
	if (ret)
		return ret;
	if (!p->sources)
		return rtfm_expected(s, "at least one rule");

	p->sources[0].tested = true;
	for (size_t i = 0; !ret && i < program->count; i++)
		if (rtfm_opcode_jumps(program->rules[i].action))
			ret = resolve_jump(p, i);
	for (size_t i = 0; !ret && i < program->count; i++)
		if (p->sources[i].tested)
			ret = check_test(p, i);
	return ret;
}

int rtfm_rules_parse(struct rtfm_program *program, const struct ler_text *text,
		     struct ler_error *err)
{
	struct parser p = { .scanner = { text, program, err } };
	int ret;

	*program = (struct rtfm_program){ 0 };
	ret = parse_file(&p);
	rtfm_scan_end(&p.scanner);
	ler_dict_free(&p.labels);
	free(p.sources);
	if (ret)
		rtfm_program_free(program);
	return ret;
}

int rtfm_rule_parse(struct ler_meter_rule_row *rule, const char *text,
		    struct ler_error *err)
{
	struct ler_text line = { "", (char *)text, strlen(text) };
	struct rtfm_scanner s = { &line, NULL, err, .lone = true };
	struct source source = { 0 };

	*rule = (struct ler_meter_rule_row){ 0 };
	if (rtfm_scan_start(&s))
		return -EINVAL;
	if (s.token.kind != RTFM_T_WORD)
		return rtfm_expected(&s, "an attribute");
	if (rtfm_scan_next(&s) || parse_rule(&s, &source, rule) ||
	    (rtfm_scan_at(&s, ";") && rtfm_scan_next(&s)))
		return -EINVAL;
	if (s.token.kind != RTFM_T_END)
		return rtfm_expected(&s, "the end of the rule");
	return 0;
}
