// SPDX-License-Identifier: GPL-2.0
/* Rules on their way into flowRuleTable and out of it. */
#include <stdlib.h>
#include <string.h>

#include "agent/cmd/reader/manager.h"
#include "agent/lib/dict.h"
#include "agent/mib/meter/wire.h"

#define RULES_PER_SET 6 /* so that the largest still fit an Ethernet frame */

#define for_each_rule(rule, program)                             \
	for (struct ler_meter_rule_row *rule = (program)->rules; \
	     rule && rule < (program)->rules + (program)->count; rule++)

/* The attribute that @rule gives to a variable, or NULL. */
static const struct rtfm_attr *assigned(const struct ler_meter_rule_row *rule)
{
	if (!rtfm_is_variable(rule->selector) ||
	    !rtfm_opcode_assigns(rule->action))
		return NULL;
	return rtfm_attr(rtfm_number(rule->value.octets, rule->value.len));
}

static bool is_one_octet(const struct ler_operand *operand)
{
	return operand->len == 1 && operand->octets[0];
}

/* Which end to pad depends, for a variable, on what it will stand for. */
static int pads_as_string(const struct rtfm_program *program,
			  const struct ler_meter_rule_row *rule,
			  struct ler_error *err)
{
	bool strings = false, numbers = false;

	if (!rtfm_is_variable(rule->selector) ||
	    rtfm_opcode_assigns(rule->action) ||
	    (!is_one_octet(&rule->mask) && !is_one_octet(&rule->value)))
		return rule_has_strings(rule);

	for_each_rule(other, program) {
		const struct rtfm_attr *attr = assigned(other);

		if (attr && other->selector == rule->selector)
			*(rtfm_attr_is_number(attr) ? &numbers : &strings) =
				true;
	}
	if (strings && numbers)
		return ler_fail(
			err, -EINVAL,
			"rule %u: SNMP needs two octets of mask and value, and it is not clear which one to add for %s; write both",
			rule->index, rtfm_attr(rule->selector)->name);
	return strings;
}

int rules_for_mib(const struct rtfm_program *source, uint32_t id,
		  struct rtfm_program *rules, struct ler_error *err)
{
	*rules = (struct rtfm_program){};
	if (!source->count)
		return 0;
	rules->rules = calloc(source->count, sizeof(*rules->rules));
	if (!rules->rules)
		return ler_no_memory(err);
	memcpy(rules->rules, source->rules,
	       source->count * sizeof(*rules->rules));
	rules->count = source->count;
	rtfm_program_bind(rules, id);

	for_each_rule(rule, rules) {
		int string = pads_as_string(source, rule, err);

		if (string < 0)
			return string;
		if (rule->action == LER_OPCODE_RETURN && !rule->parameter)
			return ler_fail(
				err, -EINVAL,
				"rule %u: SNMP cannot carry a Return of 0",
				rule->index);
		rule->mask = rule_address(&rule->mask, string);
		rule->value = rule_address(&rule->value, string);
		rule->parameter = rule->parameter ?: 1;
	}
	return 0;
}

#define CELL(column) NAME(RULE_ENTRY, column, rule->ruleset, rule->index)

static void put_rule(netsnmp_pdu *pdu, const struct ler_meter_rule_row *rule)
{
	pdu_put_int(pdu, CELL(RULE_SELECTOR), rule->selector);
	pdu_put_octets(pdu, CELL(RULE_MASK), rule->mask.octets, rule->mask.len);
	pdu_put_octets(pdu, CELL(RULE_VALUE), rule->value.octets,
		       rule->value.len);
	pdu_put_int(pdu, CELL(RULE_ACTION), rule->action);
	pdu_put_int(pdu, CELL(RULE_PARAMETER), rule->parameter);
}

int rules_write(struct session *session, const struct rtfm_program *rules,
		struct ler_error *err)
{
	int ret = 0;

	for (size_t done = 0; done < rules->count && !ret;) {
		netsnmp_pdu *pdu = snmp_pdu_create(SNMP_MSG_SET);
		size_t first = done + 1;
		char what[64];

		do
			put_rule(pdu, &rules->rules[done++]);
		while (done < rules->count && done % RULES_PER_SET);
		snprintf(what, sizeof(what), "write rules %zu to %zu", first,
			 done);
		ret = session_send(session, pdu, what, NULL, err);
	}
	return ret;
}

static void copy_operand(struct ler_operand *to,
			 const netsnmp_variable_list *var)
{
	if (var->type != ASN_OCTET_STR || !var->val_len ||
	    var->val_len > sizeof(to->octets))
		return;
	to->len = var->val_len;
	memcpy(to->octets, var->val.string, to->len);
}

static int store_field(const netsnmp_variable_list *var, void *data,
		       struct ler_error *err)
{
	oid index = var->name[var->name_length - 1];
	struct rtfm_program *rules = data;
	struct ler_meter_rule_row *rule;

	if (!index || index > rules->count + 1 || index > LER_RULESET_SIZE_MAX)
		return ler_fail(
			err, -EPROTO,
			"the meter's rules are not numbered from 1 without a gap");
	if (!ler_array_reserve(&rules->rules, &rules->rules_room, index,
			       sizeof(*rule)))
		return ler_no_memory(err);
	rule = &rules->rules[index - 1];
	if (index > rules->count)
		*rule = (struct ler_meter_rule_row){ .index = ++rules->count };

	switch (var->name[var->name_length - 3]) {
	case RULE_SELECTOR:
		rule->selector = var_number(var);
		break;
	case RULE_MASK:
		copy_operand(&rule->mask, var);
		break;
	case RULE_VALUE:
		copy_operand(&rule->value, var);
		break;
	case RULE_ACTION:
		rule->action = var_number(var);
		break;
	default:
		rule->parameter = var_number(var);
	}
	return 0;
}

int rules_read(struct session *session, uint32_t id, struct rtfm_program *rules,
	       struct ler_error *err)
{
	int ret = 0;

	*rules = (struct rtfm_program){};
	for (int column = RULE_SELECTOR; column <= RULE_PARAMETER && !ret;
	     column++) {
		struct walk walk = { NAME(RULE_ENTRY, column, id),
				     "read the rules", store_field, rules };

		ret = session_walk(session, &walk, err);
	}
	return ret;
}

static bool operands_equal(const struct ler_operand *a,
			   const struct ler_operand *b)
{
	return a->len == b->len && !memcmp(a->octets, b->octets, a->len);
}

bool rules_equal(const struct rtfm_program *a, const struct rtfm_program *b)
{
	if (a->count != b->count)
		return false;
	for (size_t i = 0; i < a->count; i++) {
		const struct ler_meter_rule_row *x = &a->rules[i],
						*y = &b->rules[i];

		if (x->selector != y->selector || x->action != y->action ||
		    x->parameter != y->parameter ||
		    !operands_equal(&x->mask, &y->mask) ||
		    !operands_equal(&x->value, &y->value))
			return false;
	}
	return true;
}

static bool saves(const struct ler_meter_rule_row *rule)
{
	return (rule->action >= LER_OPCODE_PUSH_RULE_TO &&
		rule->action <= LER_OPCODE_PUSH_PKT_TO_ACT) ||
	       rule->action == LER_OPCODE_COUNT ||
	       rule->action == LER_OPCODE_COUNT_PKT;
}

static bool is_whole(const struct ler_operand *mask)
{
	return rtfm_prefix_len(mask->octets, mask->len) == 8 * mask->len;
}

/* A mask is of interest unless all of the address is always saved. */
bool rules_save(const struct rtfm_program *rules, const struct rtfm_attr *attr)
{
	bool mask = attr->flags & RTFM_IS_MASK;
	unsigned int number = attr->number - mask;

	for_each_rule(rule, rules) {
		const struct rtfm_attr *named = assigned(rule);

		if (named && named->number == number)
			return true;
		if (rule->selector != number)
			continue;
		if (rtfm_opcode_assigns(rule->action) ||
		    (saves(rule) &&
		     !rtfm_is_zero(rule->mask.octets, rule->mask.len) &&
		     !(mask && is_whole(&rule->mask))))
			return true;
	}
	return false;
}
