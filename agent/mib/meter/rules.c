// SPDX-License-Identifier: GPL-2.0
/* flowRuleSetInfoTable and flowRuleTable. */
#include "agent/mib/meter/meter.h"

enum ruleset_column {
	SET_SIZE = 2,
	SET_OWNER,
	SET_TIME,
	SET_STATUS,
	SET_NAME,
	SET_READY,
};

struct ruleset {
	struct ler_ruleset_row set;
	uint8_t status;
	bool ready;
};

static bool offer_ruleset(const void *row, void *window)
{
	const struct ler_ruleset_row *set = row;
	struct ruleset entry = { *set, meter_status(set->disabled),
				 !set->disabled };

	return mib_window_add(window, &entry);
}

static int fetch_rulesets(const void *from, struct mib_window *window)
{
	const struct ruleset *row = from;

	if (row->set.id > LER_RULESET_ID_MAX)
		return 0;
	return kernel_scan(&ler_ruleset_type, &row->set,
			   mib_window_size(window), offer_ruleset, window);
}

bool meter_ruleset_is_ready(uint32_t id)
{
	struct ruleset row = { .set.id = id };

	return id <= LER_RULESET_ID_MAX &&
	       !mib_lookup(&meter_ruleset_table, &row) &&
	       (row.status == MIB_ACTIVE || row.ready);
}

static int refuse_built_in(const struct mib_change *change)
{
	return mib_refuse(change, 0, MIB_NOT_WRITABLE,
			  "rule set 1 is built in");
}

static int refuse_active(const struct mib_change *change, uint32_t column,
			 uint32_t id)
{
	return mib_refuse(change, column, MIB_NOT_WRITABLE,
			  "rule set %u cannot change while it is active", id);
}

/* Where RFC 2579 would say inconsistentValue, RFC 2720 asks for notWritable. */
static int check_ruleset(const struct mib_change *change)
{
	const struct ruleset *old = change->old, *row = change->row;
	uint64_t fixed = change->given & ~MIB_BIT(SET_STATUS);

	if (row->set.id > LER_RULESET_ID_MAX)
		return mib_refuse(change, 0, MIB_NO_CREATION,
				  "rule sets are numbered up to %d",
				  LER_RULESET_ID_MAX);
	if (row->set.id == LER_RULESET_BUILTIN)
		return refuse_built_in(change);
	if (row->ready)
		fixed &= ~MIB_BIT(SET_READY);
	if (fixed && old && old->status == MIB_ACTIVE &&
	    row->status == MIB_ACTIVE)
		return refuse_active(change, __builtin_ctzll(fixed),
				     row->set.id);
	return MIB_OK;
}

static int undo_ruleset(const struct mib_change *change)
{
	const struct ruleset *row = change->row ?: change->old;

	return meter_write(change, &ler_ruleset_type, &row->set) ?:
		       meter_restore_rules(change, row->set.id);
}

static int write_ruleset(const struct mib_change *change)
{
	const struct ruleset *old = change->old, *row = change->row;
	struct ler_ruleset_row set = (row ?: old)->set;
	uint32_t kept = row ? set.size : 0;
	int error = MIB_OK;

	if (change->undoing)
		return undo_ruleset(change);
	if (set.id == LER_RULESET_BUILTIN)
		return refuse_built_in(change);
	if (row)
		set.disabled =
			row->status != MIB_ACTIVE &&
			!(change->given & MIB_BIT(SET_READY) && row->ready);
	/* Saying again that it is active would only move its time stamp. */
	if (row && old && !old->set.disabled && !set.disabled)
		return MIB_OK;
	/* The kernel compiles it, or looks for its tasks, at the very end. */
	if ((row && !set.disabled) != (old && !old->set.disabled))
		meter_suspect(change);
	if (old && kept < old->set.size)
		error = meter_save_rules(set.id, kept + 1);
	return error ?: meter_write(change, &ler_ruleset_type, &set);
}

#define SET(member) MIB_FIELD(struct ruleset, member)
#define SET_TEXT(member) \
	MIB_BYTES(struct ruleset, set.member.octets, set.member.len)

static const struct mib_column ruleset_columns[] = {
	{ 1, "flowRuleInfoIndex", METER_INDEX, MIB_INDEX, SET(set.id),
	  .descr =
		  "The number of the rule set. Set 1 is built in, and managers can make 2 to 255." },
	{ SET_SIZE, "flowRuleInfoSize", &mib_int32, MIB_WRITE | MIB_LIVE,
	  SET(set.size), .accepts = "0..65535",
	  .descr =
		  "How many rows it has in flowRuleTable. New ones ignore every packet.",
	  .variation = "At most 65535." },
	{ SET_OWNER, "flowRuleInfoOwner", &meter_owner, MIB_WRITE | MIB_LIVE,
	  SET_TEXT(owner), .descr = "The manager that loaded it." },
	{ SET_TIME, "flowRuleInfoTimeStamp", &mib_timestamp, MIB_READ,
	  SET(set.changed),
	  .descr = "When it or one of its rules last changed." },
	{ SET_STATUS, "flowRuleInfoStatus", &mib_row_status, MIB_WRITE,
	  SET(status),
	  .descr =
		  "Activation checks and compiles the rules. From then on they and this row are notWritable, and the row stays active for as long as a task names it. Destroying it destroys its flows.",
	  .variation = "Rows 2 to 255 can be created." },
	{ SET_NAME, "flowRuleInfoName", MIB_OCTETS("0..127"),
	  MIB_WRITE | MIB_LIVE, SET_TEXT(name),
	  .descr = "What managers, readers and lerctl call it." },
	{ SET_READY, "flowRuleInfoRulesReady", &mib_truth_value,
	  MIB_WRITE | MIB_LIVE | MIB_DEPRECATED, SET(ready),
	  .descr = "Whether the row is active. Writing true activates it.",
	  .groups = MIB_BIT(METER_OLD_CONTROL_GROUP) },
	{ 8, "flowRuleInfoFlowRecords", &mib_int32, MIB_READ, SET(set.flows),
	  .descr = "How many flows it has, idle ones included." },
	{}
};

const struct mib_table meter_ruleset_table = {
	.name = "flowRuleSetInfo",
	.parent = "flowControl",
	.id = 1,
	.columns = ruleset_columns,
	.row_size = sizeof(struct ruleset),
	.fetch = fetch_rulesets,
	.check = check_ruleset,
	.write = write_ruleset,
	.store = &meter_store,
	.descr =
		"The rule sets that the meter holds. One counts packets only while a task runs it.",
	.groups = METER_CONTROL_GROUPS,
};

static bool offer_rule(const void *row, void *window)
{
	return mib_window_add(window, row);
}

static int fetch_rules(const void *from, struct mib_window *window)
{
	struct ler_meter_rule_row key =
		*(const struct ler_meter_rule_row *)from;

	if (key.index > UINT16_MAX)
		key = (struct ler_meter_rule_row){ key.ruleset + 1, 1 };
	if (key.ruleset > LER_RULESET_ID_MAX)
		return 0;
	return kernel_scan(&ler_meter_rule_type, &key, mib_window_size(window),
			   offer_rule, window);
}

/* A SET can fill in the rules that an earlier binding of its own made room for. */
static int get_rule(void *row)
{
	struct ler_meter_rule_row *rule = row;
	struct ruleset owner = { .set.id = rule->ruleset };
	int ret;

	if (rule->ruleset > LER_RULESET_ID_MAX || rule->index > UINT16_MAX)
		return -ENOENT;
	ret = kernel_get(&ler_meter_rule_type, rule);
	if (ret != -ENOENT || mib_lookup(&meter_ruleset_table, &owner) ||
	    rule->index > owner.set.size)
		return ret;
	rule->action = LER_OPCODE_IGNORE;
	rule->parameter = 1;
	return 0;
}

static int check_rule(const struct mib_change *change)
{
	const struct ler_meter_rule_row *rule = change->row;
	struct ler_ruleset_row before = { .id = rule->ruleset };
	struct ruleset after = { .set.id = rule->ruleset };

	if (rule->ruleset == LER_RULESET_BUILTIN)
		return refuse_built_in(change);
	if (mib_lookup(&meter_ruleset_table, &after) ||
	    rule->index > after.set.size)
		return mib_refuse(change, 0, MIB_INCONSISTENT_NAME,
				  "the SET also removes rule %u", rule->index);
	if (after.status == MIB_ACTIVE &&
	    !kernel_get(&ler_ruleset_type, &before) && !before.disabled)
		return refuse_active(change, 0, rule->ruleset);
	return MIB_OK;
}

static int write_rule(const struct mib_change *change)
{
	return meter_write(change, &ler_meter_rule_type, change->row);
}

static bool get_operand(const void *row, const struct mib_column *column,
			struct mib_value *value)
{
	const struct ler_meter_rule_row *rule = row;
	struct ler_operand operand =
		rule_address(column->constant ? &rule->value : &rule->mask,
			     rule_has_strings(rule));

	mib_value_set_octets(value, operand.octets, operand.len);
	return true;
}

/* Rule files give 0 to the actions that take no parameter. */
static bool get_parameter(const void *row, const struct mib_column *column,
			  struct mib_value *value)
{
	value->number = ((const struct ler_meter_rule_row *)row)->parameter ?:
									      1;
	return true;
}

static int set_selector(void *row, const struct mib_column *column,
			const struct mib_value *value)
{
	const struct rtfm_attr *attr = rtfm_attr(value->number);

	if (!attr || !(attr->flags & RTFM_IN_RULE))
		return MIB_WRONG_VALUE;
	((struct ler_meter_rule_row *)row)->selector = attr->number;
	return MIB_OK;
}

static const struct mib_syntax attribute_number = {
	.type = MIB_TYPE_INTEGER,
	.names = "null(0), sourceInterface(4), sourceAdjacentType(5), "
		 "sourceAdjacentAddress(6), sourcePeerType(8), "
		 "sourcePeerAddress(9), sourceTransType(11), "
		 "sourceTransAddress(12), destInterface(14), "
		 "destAdjacentType(15), destAdjacentAddress(16), "
		 "destPeerType(18), destPeerAddress(19), destTransType(21), "
		 "destTransAddress(22), sourceSubscriberID(33), "
		 "destSubscriberID(34), sessionID(35), sourceClass(36), "
		 "destClass(37), flowClass(38), sourceKind(39), destKind(40), "
		 "flowKind(41), matchingStoD(50), v1(51), v2(52), v3(53), "
		 "v4(54), v5(55)",
	.name = "RuleAttributeNumber",
	.descr =
		"What a rule looks at: an attribute, or a variable that names one.",
};

static const struct mib_syntax address = {
	.type = MIB_TYPE_OCTETS,
	.range = "2..20",
	.name = "RuleAddress",
	.descr =
		"A mask or a value. Numbers are big-endian and line up at the last octet; addresses and names line up at the first.",
};

static const struct mib_syntax action_number = {
	.type = MIB_TYPE_INTEGER,
	.names = "ignore(1), noMatch(2), count(3), countPkt(4), return(5), "
		 "gosub(6), gosubAct(7), assign(8), assignAct(9), goto(10), "
		 "gotoAct(11), pushRuleTo(12), pushRuleToAct(13), "
		 "pushPktTo(14), pushPktToAct(15), popTo(16), popToAct(17)",
	.name = "ActionNumber",
	.descr = "An opcode of RFC 2722 section 4.4.",
};

#define RULE(member) MIB_FIELD(struct ler_meter_rule_row, member)
#define OPERAND(member)                                                  \
	MIB_BYTES(struct ler_meter_rule_row, member.octets, member.len), \
		.get = get_operand

static const struct mib_column rule_columns[] = {
	{ 1, "flowRuleSet", METER_INDEX, MIB_INDEX, RULE(ruleset),
	  .descr = "The rule's flowRuleInfoIndex." },
	{ 2, "flowRuleIndex", METER_INDEX, MIB_INDEX, RULE(index),
	  .descr = "Its place, from 1 to flowRuleInfoSize." },
	{ 3, "flowRuleSelector", &attribute_number, MIB_WRITE, RULE(selector),
	  .set = set_selector, .accepts = "0..255",
	  .descr = "What the rule tests or saves.",
	  .variation =
		  "Also takes ler's own attributes, such as the DSCP and the top label, which are numbered from 200." },
	{ 4, "flowRuleMask", &address, MIB_WRITE, OPERAND(mask),
	  .descr = "The bits that count. With none, the test always holds." },
	{ 5, "flowRuleMatchedValue", &address, MIB_WRITE, OPERAND(value),
	  .constant = true,
	  .descr =
		  "What those bits must be. In an assignment, the number to assign." },
	{ 6, "flowRuleAction", &action_number, MIB_WRITE, RULE(action),
	  .descr =
		  "What is done if the test holds or is skipped. Otherwise the next rule follows." },
	{ 7, "flowRuleParameter", MIB_INT32("1..65535"), MIB_WRITE,
	  RULE(parameter), .get = get_parameter,
	  .descr =
		  "The rule that the action goes to, or for return, how far behind the call." },
	{}
};

const struct mib_table meter_rule_table = {
	.name = "flowRule",
	.parent = "flowRules",
	.id = 1,
	.columns = rule_columns,
	.row_size = sizeof(struct ler_meter_rule_row),
	.fetch = fetch_rules,
	.get = get_rule,
	.check = check_rule,
	.write = write_rule,
	.store = &meter_store,
	.descr =
		"The rules of all rule sets. They can be written while their set is not active.",
	.groups = MIB_BIT(METER_RULE_GROUP),
};
