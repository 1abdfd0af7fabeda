// SPDX-License-Identifier: GPL-2.0
#include "selftests/unit/meter_naive.h"

#define OCTETS LER_OPERAND_LEN_MAX

struct pattern {
	u32 attribute;
	struct naive_octets mask, value;
};

struct machine {
	struct naive_packet packet;
	u32 variables[5];
	u32 stack[LER_CALL_DEPTH], calls;
	struct pattern queue[LER_BUDGET(LER_RULESET_SIZE_MAX) / 8];
	u32 queued;
};

static const u32 end_attributes[][2] = {
	{ LER_RTFM_SOURCE_INTERFACE, LER_RTFM_DEST_INTERFACE },
	{ LER_RTFM_SOURCE_ADJACENT_TYPE, LER_RTFM_DEST_ADJACENT_TYPE },
	{ LER_RTFM_SOURCE_ADJACENT_ADDRESS, LER_RTFM_DEST_ADJACENT_ADDRESS },
	{ LER_RTFM_SOURCE_PEER_ADDRESS, LER_RTFM_DEST_PEER_ADDRESS },
	{ LER_RTFM_SOURCE_TRANS_ADDRESS, LER_RTFM_DEST_TRANS_ADDRESS },
	{ LER_RTFM_SOURCE_SUBSCRIBER_ID, LER_RTFM_DEST_SUBSCRIBER_ID },
	{ LER_RTFM_SOURCE_CLASS, LER_RTFM_DEST_CLASS },
	{ LER_RTFM_SOURCE_KIND, LER_RTFM_DEST_KIND },
	{ LER_RTFM_SOURCE_VRF, LER_RTFM_DEST_VRF },
	{ LER_RTFM_SOURCE_METER_MODE, LER_RTFM_DEST_METER_MODE },
	{ LER_RTFM_SOURCE_PREFIX_LENGTH, LER_RTFM_DEST_PREFIX_LENGTH },
	{ LER_RTFM_SOURCE_NEXT_HOP, LER_RTFM_DEST_NEXT_HOP },
	{ LER_RTFM_SOURCE_TCP_FLAGS, LER_RTFM_DEST_TCP_FLAGS },
};

int naive_width(u32 attribute)
{
	switch (attribute) {
	case LER_RTFM_NULL:
	case LER_RTFM_V1 ... LER_RTFM_V5:
		return 0;
	case LER_RTFM_SOURCE_ADJACENT_TYPE:
	case LER_RTFM_DEST_ADJACENT_TYPE:
	case LER_RTFM_SOURCE_PEER_TYPE:
	case LER_RTFM_DEST_PEER_TYPE:
	case LER_RTFM_SOURCE_TRANS_TYPE:
	case LER_RTFM_DEST_TRANS_TYPE:
	case LER_RTFM_SOURCE_CLASS ... LER_RTFM_FLOW_KIND:
	case LER_RTFM_MATCHING_S_TO_D:
	case LER_RTFM_DSCP:
	case LER_RTFM_ICMP_TYPE:
	case LER_RTFM_ICMP_CODE:
	case LER_RTFM_SOURCE_METER_MODE ... LER_RTFM_DEST_PREFIX_LENGTH:
		return 1;
	case LER_RTFM_SOURCE_TRANS_ADDRESS:
	case LER_RTFM_DEST_TRANS_ADDRESS:
	case LER_RTFM_VLAN:
	case LER_RTFM_SOURCE_TCP_FLAGS:
	case LER_RTFM_DEST_TCP_FLAGS:
		return 2;
	case LER_RTFM_SOURCE_INTERFACE:
	case LER_RTFM_DEST_INTERFACE:
	case LER_RTFM_TOP_LABEL:
	case LER_RTFM_FTN:
	case LER_RTFM_LSP:
	case LER_RTFM_SOURCE_VRF:
	case LER_RTFM_DEST_VRF:
		return 4;
	case LER_RTFM_SOURCE_ADJACENT_ADDRESS:
	case LER_RTFM_DEST_ADJACENT_ADDRESS:
		return 6;
	case LER_RTFM_SESSION_ID:
		return 10;
	case LER_RTFM_SOURCE_PEER_ADDRESS:
	case LER_RTFM_DEST_PEER_ADDRESS:
	case LER_RTFM_SOURCE_NEXT_HOP:
	case LER_RTFM_DEST_NEXT_HOP:
		return 16;
	case LER_RTFM_LABEL_STACK:
		return 18;
	case LER_RTFM_SOURCE_SUBSCRIBER_ID:
	case LER_RTFM_DEST_SUBSCRIBER_ID:
		return 20;
	default:
		return -1;
	}
}

bool naive_is_string(u32 attribute)
{
	return naive_width(attribute) > 4;
}

bool naive_is_variable(u32 attribute)
{
	return attribute >= LER_RTFM_V1 && attribute <= LER_RTFM_V5;
}

static bool is_computed(u32 attribute)
{
	return attribute >= LER_RTFM_SOURCE_CLASS &&
	       attribute <= LER_RTFM_FLOW_KIND;
}

u32 naive_alias(u32 attribute)
{
	if (attribute == LER_RTFM_DEST_PEER_TYPE)
		return LER_RTFM_SOURCE_PEER_TYPE;
	if (attribute == LER_RTFM_DEST_TRANS_TYPE)
		return LER_RTFM_SOURCE_TRANS_TYPE;
	return attribute;
}

u32 naive_dest_of(u32 attribute)
{
	for (size_t i = 0; i < ARRAY_SIZE(end_attributes); i++)
		if (end_attributes[i][0] == attribute)
			return end_attributes[i][1];
	return attribute;
}

void naive_exchange_ends(struct naive_packet *packet)
{
	for (size_t i = 0; i < ARRAY_SIZE(end_attributes); i++)
		swap(packet->value[end_attributes[i][0]],
		     packet->value[end_attributes[i][1]]);
}

static u32 value_as_number(const struct ler_meter_rule *rule)
{
	u32 number = 0;

	for (int i = 0; i < rule->value_len; i++)
		number = min(number * 256 + rule->value[i], 1U << 20);
	return number;
}

static bool assigns(const struct ler_meter_rule *rule)
{
	return rule->action == LER_OPCODE_ASSIGN ||
	       rule->action == LER_OPCODE_ASSIGN_ACT;
}

bool naive_is_valid(const struct ler_meter_rule *rules, u32 size)
{
	for (const struct ler_meter_rule *r = rules; r < rules + size; r++) {
		u32 number = value_as_number(r);

		if (naive_width(r->selector) < 0 || r->action < 1 ||
		    r->action > 17)
			return false;
		if (r->action >= LER_OPCODE_GOSUB &&
		    (r->parameter < 1 || r->parameter > size + 1))
			return false;
		if (assigns(r) && !(is_computed(r->selector) && number < 256) &&
		    !(naive_is_variable(r->selector) &&
		      naive_width(number) >= 0))
			return false;
	}
	return true;
}

/* Cut or pad to the attribute's width. False if that loses a set bit. */
static bool fit(u32 attribute, const u8 *octets, int len,
		struct naive_octets *fitted)
{
	int width = naive_width(attribute);
	u8 wide[OCTETS] = {}, *kept = wide;

	if (naive_is_string(attribute)) {
		memcpy(wide, octets, len);
	} else {
		memcpy(wide + OCTETS - len, octets, len);
		kept += OCTETS - width;
	}
	*fitted = (struct naive_octets){};
	memcpy(fitted->at, kept, width);
	memset(kept, 0, width);
	return !memcmp(wide, (u8[OCTETS]){}, OCTETS);
}

static struct naive_octets masked(struct naive_octets value,
				  const struct naive_octets *mask)
{
	for (int i = 0; i < OCTETS; i++)
		value.at[i] &= mask->at[i];
	return value;
}

/* Also fills @rule_has with what the rule's three first fields come to. */
static bool test(const struct machine *m, const struct ler_meter_rule *rule,
		 struct pattern *rule_has)
{
	static const struct naive_octets zero;
	u32 attribute = rule->selector;
	struct naive_octets found;
	bool fits;

	if (naive_is_variable(attribute))
		attribute = m->variables[attribute - LER_RTFM_V1];
	attribute = naive_alias(attribute);
	rule_has->attribute = attribute;
	fit(attribute, rule->mask, rule->mask_len, &rule_has->mask);
	fits = fit(attribute, rule->value, rule->value_len, &rule_has->value);
	/* RFC 2720 has false(2) where RFC 2722 has zero. */
	if (attribute == LER_RTFM_MATCHING_S_TO_D && value_as_number(rule) == 2)
		rule_has->value = zero;

	found = masked(m->packet.value[attribute], &rule_has->mask);
	return !memcmp(&rule_has->mask, &zero, OCTETS) ||
	       (fits && !memcmp(&found, &rule_has->value, OCTETS));
}

static void push(struct machine *m, struct pattern item, bool from_packet)
{
	struct naive_octets *own = &m->packet.value[item.attribute];

	item.value = masked(from_packet ? *own : item.value, &item.mask);
	if (!from_packet && is_computed(item.attribute))
		own->at[0] = (own->at[0] & ~item.mask.at[0]) | item.value.at[0];
	assert(m->queued < ARRAY_SIZE(m->queue));
	m->queue[m->queued++] = item;
}

static void assign(struct machine *m, const struct ler_meter_rule *rule)
{
	u32 number = value_as_number(rule);

	if (is_computed(rule->selector))
		m->packet.value[rule->selector].at[0] = number;
	else if (naive_is_variable(number))
		m->variables[rule->selector - LER_RTFM_V1] =
			m->variables[number - LER_RTFM_V1];
	else
		m->variables[rule->selector - LER_RTFM_V1] = number;
}

static void build_key(const struct machine *m, struct naive_key *key)
{
	memset(key, 0, sizeof(*key));
	for (u32 i = 0; i < m->queued; i++) {
		const struct pattern *item = &m->queue[i];

		if (item->attribute == LER_RTFM_MATCHING_S_TO_D ||
		    item->attribute == LER_RTFM_SOURCE_TCP_FLAGS ||
		    item->attribute == LER_RTFM_DEST_TCP_FLAGS)
			continue;
		key->values.value[item->attribute] = item->value;
		key->masks.value[item->attribute] = item->mask;
	}
}

static bool has_pop(const struct ler_meter_rule *rules, u32 size)
{
	for (u32 i = 0; i < size; i++)
		if (rules[i].action >= LER_OPCODE_POP_TO)
			return true;
	return false;
}

static enum ler_verdict run(struct machine *m,
			    const struct ler_meter_rule *rules, u32 size)
{
	u32 depth = has_pop(rules, size) ? LER_QUEUE_DEPTH : U32_MAX;
	bool testing = true;
	u32 number = 1;

	for (u32 executed = 0; executed < LER_BUDGET(size); executed++) {
		const struct ler_meter_rule *rule;
		struct pattern rule_has;

		if (number > size)
			return LER_VERDICT_NO_MATCH;
		rule = &rules[number - 1];
		if (!test(m, rule, &rule_has) && testing) {
			number++;
			continue;
		}

		switch (rule->action) {
		case LER_OPCODE_IGNORE:
			return LER_VERDICT_IGNORE;
		case LER_OPCODE_NO_MATCH:
			return LER_VERDICT_NO_MATCH;
		case LER_OPCODE_COUNT:
		case LER_OPCODE_COUNT_PKT:
			push(m, rule_has, rule->action == LER_OPCODE_COUNT_PKT);
			return m->queued > depth ? LER_VERDICT_RUNAWAY :
						   LER_VERDICT_FORWARD;
		case LER_OPCODE_RETURN:
			if (!m->calls)
				return LER_VERDICT_RUNAWAY;
			number = m->stack[--m->calls] + rule->parameter;
			testing = false;
			continue;
		case LER_OPCODE_GOSUB:
		case LER_OPCODE_GOSUB_ACT:
			if (m->calls == LER_CALL_DEPTH)
				return LER_VERDICT_RUNAWAY;
			m->stack[m->calls++] = number;
			break;
		case LER_OPCODE_ASSIGN:
		case LER_OPCODE_ASSIGN_ACT:
			assign(m, rule);
			break;
		case LER_OPCODE_PUSH_RULE_TO ... LER_OPCODE_PUSH_PKT_TO_ACT:
			push(m, rule_has,
			     rule->action >= LER_OPCODE_PUSH_PKT_TO);
			if (m->queued > depth)
				return LER_VERDICT_RUNAWAY;
			break;
		case LER_OPCODE_POP_TO:
		case LER_OPCODE_POP_TO_ACT:
			m->queued -= m->queued > 0;
			break;
		default:
			break;
		}
		testing = rule->action % 2 == 0;
		number = rule->parameter;
	}
	return LER_VERDICT_RUNAWAY;
}

enum ler_verdict naive_match(const struct ler_meter_rule *rules, u32 size,
			     const struct naive_packet *packet,
			     struct naive_key *key)
{
	static struct machine m;

	for (int reversed = 0; reversed < 2; reversed++) {
		enum ler_verdict verdict;

		m.packet = *packet;
		if (reversed)
			naive_exchange_ends(&m.packet);
		m.packet.value[LER_RTFM_MATCHING_S_TO_D].at[0] = !reversed;
		memset(m.variables, 0, sizeof(m.variables));
		m.calls = 0;
		m.queued = 0;

		verdict = run(&m, rules, size);
		if (verdict == LER_VERDICT_FORWARD) {
			build_key(&m, key);
			return reversed ? LER_VERDICT_REVERSE : verdict;
		}
		if (verdict != LER_VERDICT_NO_MATCH)
			return verdict;
	}
	return LER_VERDICT_NO_MATCH;
}
