// SPDX-License-Identifier: GPL-2.0
/* Rule sets, their rules, and the editions compiled from them. */
#include "kmod/core/memory.h"
#include "kmod/core/resched.h"
#include "kmod/meter/meter.h"

#define BUILTIN_NAME "default"

static const struct ler_meter_rule blank_rule = {
	.action = LER_OPCODE_IGNORE,
	.parameter = 1,
};

static const struct ler_meter_rule builtin_rules[] = {
	{ .action = LER_OPCODE_GOTO_ACT, .parameter = 2 },
	{ .selector = LER_RTFM_SOURCE_PEER_TYPE,
	  .mask = { 0xff },
	  .mask_len = 1,
	  .action = LER_OPCODE_COUNT_PKT,
	  .parameter = 1 },
};

static u32 id_of(const struct ler_ruleset *set)
{
	return ntohl(set->key);
}

struct ler_ruleset *ler_ruleset_find(struct ler_meter_net *meter, u32 id)
{
	__be32 key = htonl(id);

	return rb_entry_safe(ler_table_find(&meter->rulesets, &key),
			     struct ler_ruleset, node);
}

void ler_edition_free(struct ler_meter_net *meter, struct ler_edition *edition)
{
	xa_erase(&meter->editions, edition->id);
	ler_program_free(edition->program);
	kvfree(edition->rules);
	kfree(edition);
}

static void edition_discard(void *meter, void *edition)
{
	ler_edition_free(meter, edition);
}

static void edition_end(void *data, void *old)
{
	struct ler_meter_net *meter = data;
	struct ler_edition *edition = old;

	edition->ended = true;
	meter->editions_ended = true;
}

/* Ended editions go too. A set that took the number since has a live one. */
static void editions_drop(void *data, void *row)
{
	const struct ler_ruleset *set = row;
	struct ler_meter_net *meter = data;
	struct ler_edition *edition;
	unsigned long id;

	if (set->edition)
		edition_end(meter, set->edition);
	xa_for_each(&meter->editions, id, edition)
		if (edition->ended && edition->ruleset == id_of(set))
			edition->dropped = true;
}

static size_t rules_size(const struct ler_ruleset *set)
{
	return set->size * sizeof(*set->rules);
}

static struct ler_edition *edition_new(struct ler_txn *txn,
				       const struct ler_ruleset *set)
{
	struct ler_meter_net *meter = txn->ln->meter;
	struct ler_program_error error = {};
	struct ler_edition *edition;
	struct ler_program *program;
	u32 id, size = set->size;
	int err = -ENOMEM;

	edition = kzalloc(sizeof(*edition), LER_GFP);
	if (!edition)
		return ERR_PTR(-ENOMEM);
	edition->rules = ler_alloc(rules_size(set));
	if (!edition->rules)
		goto err_edition;
	ler_copy_long(edition->rules, set->rules, rules_size(set));

	ler_txn_pause(txn);
	program = ler_program_compile(edition->rules, size, &error);
	ler_txn_resume(txn);
	if (error.rule)
		ler_meter_refuse(txn, 0, "rule %u of rule set %u: %s",
				 error.rule, id_of(set), error.why);
	else if (error.why)
		ler_meter_refuse(txn, 0, "rule set %u: %s", id_of(set),
				 error.why);
	err = PTR_ERR_OR_ZERO(program);
	if (err)
		goto err_edition;

	err = xa_alloc(&meter->editions, &id, edition, XA_LIMIT(0, U16_MAX),
		       LER_GFP);
	if (err == -EBUSY)
		ler_refuse(
			txn, NULL, err,
			"readers have yet to collect the flows of too many earlier rule sets");
	if (err)
		goto err_program;

	edition->program = program;
	edition->ruleset = id_of(set);
	edition->id = id;
	return edition;

err_program:
	ler_program_free(program);
err_edition:
	kvfree(edition->rules);
	kfree(edition);
	return ERR_PTR(err);
}

static bool same_rules(const struct ler_meter_rule *a,
		       const struct ler_meter_rule *b, u32 size)
{
	for (u32 i = 0; i < size; i++) {
		if (memcmp(&a[i], &b[i], sizeof(*a)))
			return false;
		ler_resched_at(i);
	}
	return true;
}

static bool is_compiled(const struct ler_ruleset *set, u64 now)
{
	const struct ler_edition *edition = set->edition;

	return edition && (set->changed != now ||
			   (edition->program->size == set->size &&
			    same_rules(edition->rules, set->rules, set->size)));
}

static int compile(struct ler_txn *txn, struct ler_ruleset *set)
{
	struct ler_meter_net *meter = txn->ln->meter;
	struct ler_edition *edition = edition_new(txn, set);
	int err;

	if (IS_ERR(edition))
		return PTR_ERR(edition);
	err = ler_txn_defer(txn, NULL, edition_discard, meter, edition);
	if (err) {
		ler_edition_free(meter, edition);
		return err;
	}
	if (set->edition)
		err = ler_txn_defer(txn, edition_end, NULL, meter,
				    set->edition);
	if (!err)
		err = ler_txn_save(txn, &set->edition, sizeof(set->edition));
	if (!err)
		set->edition = edition;
	return err;
}

int ler_rulesets_prepare(struct ler_txn *txn)
{
	struct ler_ruleset *set;
	int err;

	ler_meter_for_each(set, &txn->ln->meter->rulesets) {
		if (set->disabled || is_compiled(set, txn->now))
			continue;
		err = compile(txn, set);
		if (err)
			return err;
	}
	return 0;
}

u32 ler_ruleset_flows(struct ler_meter_net *meter, u32 id)
{
	const struct ler_edition *edition;
	unsigned long index;
	u32 flows = 0;

	xa_for_each(&meter->editions, index, edition)
		if (edition->ruleset == id)
			flows += atomic_read(&edition->flows);
	return flows;
}

static void set_free(struct rb_node *row)
{
	struct ler_ruleset *set = rb_entry(row, struct ler_ruleset, node);

	kvfree(set->rules);
	kfree(set);
}

static void parse_key(struct nlattr **tb, void *key)
{
	*(__be32 *)key = htonl(ler_get_u32(tb[LER_A_RULESET_ID], 0));
}

static int fill(struct sk_buff *skb, struct ler_net *ln, struct rb_node *row)
{
	const struct ler_ruleset *set = rb_entry(row, struct ler_ruleset, node);
	u32 id = id_of(set), tasks = 0;
	const struct ler_task *task;
	bool running = false;

	ler_meter_for_each(task, &ln->meter->tasks) {
		tasks += task->usual == id || task->standby == id;
		running |= ler_task_running(task) == id;
	}
	return nla_put_u32(skb, LER_A_RULESET_ID, id) ||
	       ler_meter_put_bytes(skb, LER_A_RULESET_NAME, set->name) ||
	       ler_meter_put_bytes(skb, LER_A_RULESET_OWNER, set->owner) ||
	       nla_put_u32(skb, LER_A_RULESET_SIZE, set->size) ||
	       ler_put_flag(skb, LER_A_RULESET_DISABLED, set->disabled) ||
	       ler_meter_put_bytes(skb, LER_A_RULESET_USERDATA,
				   set->userdata) ||
	       ler_put_u64(skb, LER_A_RULESET_CHANGED, set->changed) ||
	       nla_put_u32(skb, LER_A_RULESET_FLOWS,
			   ler_ruleset_flows(ln->meter, id)) ||
	       nla_put_u32(skb, LER_A_RULESET_TASKS, tasks) ||
	       ler_put_flag(skb, LER_A_RULESET_RUNNING, running);
}

const struct ler_table_type ler_ruleset_type = {
	.key_len = sizeof(__be32),
	.free = set_free,
	.cmd = LER_CMD_RULESET_GET,
	.limit_attr = LER_A_RULESET_LIMIT,
	.origin_attr = LER_A_RULESET_ORIGIN,
	.missing = "no such rule set",
	.exists = "a rule set with this number exists",
	.parse_key = parse_key,
	.fill = fill,
};

int ler_ruleset_add_builtin(struct ler_meter_net *meter)
{
	struct ler_ruleset *set = kzalloc(sizeof(*set), LER_GFP);

	if (!set)
		return -ENOMEM;
	set->key = htonl(LER_RULESET_BUILTIN);
	set->name =
		(struct ler_meter_text){ strlen(BUILTIN_NAME), BUILTIN_NAME };
	set->size = ARRAY_SIZE(builtin_rules);
	set->rules = kmemdup(builtin_rules, sizeof(builtin_rules), LER_GFP);
	ler_table_link(&meter->rulesets, &set->node);
	return set->rules ? 0 : -ENOMEM;
}

static void free_first(void *first, void *second)
{
	kvfree(first);
}

static void free_second(void *first, void *second)
{
	kvfree(second);
}

static int resize(struct ler_txn *txn, struct ler_ruleset *set, u32 size)
{
	struct ler_meter_rule *rules;

	rules = ler_alloc(size * sizeof(*rules));
	if (!rules ||
	    ler_txn_defer(txn, free_first, free_second, set->rules, rules)) {
		kvfree(rules);
		return -ENOMEM;
	}
	for (u32 i = 0; i < size; i++) {
		rules[i] = i < set->size ? set->rules[i] : blank_rule;
		ler_resched_at(i);
	}
	set->rules = rules;
	set->size = size;
	set->resized = txn->now;
	return 0;
}

static int check_id(struct ler_txn *txn, const struct nlattr *attr)
{
	u32 id = ler_get_u32(attr, 0);

	if (!id)
		return ler_refuse(
			txn, attr, -EINVAL,
			"a rule set needs a number from 2 to " __stringify(
				LER_RULESET_ID_MAX));
	if (id == LER_RULESET_BUILTIN)
		return ler_refuse(
			txn, attr, -EPERM,
			"rule set 1 is built in and cannot be changed");
	return 0;
}

static int change(struct ler_txn *txn, struct nlattr **tb, enum ler_verb verb)
{
	u32 size = ler_get_u32(tb[LER_A_RULESET_SIZE], 0);
	struct ler_meter_net *meter = txn->ln->meter;
	int err = check_id(txn, tb[LER_A_RULESET_ID]);
	struct ler_ruleset *set;

	if (err)
		return err;
	set = ler_meter_row(txn, &meter->rulesets, tb, verb, sizeof(*set));
	if (IS_ERR(set))
		return PTR_ERR(set);
	ler_txn_note(txn, LER_TABLE_ID_RULESET, verb, id_of(set), NULL);
	if (verb == LER_VERB_DEL)
		return ler_txn_defer(txn, editions_drop, NULL, meter, set) ?:
			       ler_table_remove(txn, &meter->rulesets,
						&set->node);

	err = ler_txn_save(txn, &set->conf, sizeof(set->conf));
	if (err)
		return err;
	ler_meter_get_bytes(set->name, tb[LER_A_RULESET_NAME]);
	ler_meter_get_bytes(set->owner, tb[LER_A_RULESET_OWNER]);
	ler_meter_get_bytes(set->userdata, tb[LER_A_RULESET_USERDATA]);
	set->disabled = tb[LER_A_RULESET_DISABLED];
	set->changed = txn->now;
	return size == set->size ? 0 : resize(txn, set, size);
}

LER_NL_CHANGE_HANDLERS(ruleset)
LER_NL_GET_HANDLERS(ruleset, meter->rulesets)

static void parse_rule(struct nlattr **tb, struct ler_meter_rule *rule)
{
	const struct nlattr *value = tb[LER_A_METER_RULE_VALUE];
	const struct nlattr *mask = tb[LER_A_METER_RULE_MASK];

	*rule = (struct ler_meter_rule){
		.selector = ler_get_u16(tb[LER_A_METER_RULE_SELECTOR],
					LER_RTFM_NULL),
		.action = ler_get_u8(tb[LER_A_METER_RULE_ACTION],
				     blank_rule.action),
		.parameter = ler_get_u16(tb[LER_A_METER_RULE_PARAMETER],
					 blank_rule.parameter),
	};
	if (mask)
		rule->mask_len =
			nla_memcpy(rule->mask, mask, sizeof(rule->mask));
	if (value)
		rule->value_len =
			nla_memcpy(rule->value, value, sizeof(rule->value));
}

int ler_nl_meter_rule_set(struct ler_txn *txn, struct nlattr **tb)
{
	const struct nlattr *set_attr = tb[LER_A_METER_RULE_RULESET];
	u32 index = ler_get_u32(tb[LER_A_METER_RULE_INDEX], 0);
	int err = check_id(txn, set_attr);
	struct ler_meter_rule rule;
	struct ler_ruleset *set;
	const char *why;

	if (err)
		return err;
	set = ler_ruleset_find(txn->ln->meter, nla_get_u32(set_attr));
	if (!set)
		return ler_refuse(txn, set_attr, -ENOENT, "no such rule set");
	if (!index || index > set->size)
		return ler_refuse(
			txn, tb[LER_A_METER_RULE_INDEX], -ENOENT,
			"the rule's index is not within the size of its rule set");

	parse_rule(tb, &rule);
	why = ler_meter_rule_fault(&rule);
	/* A manager that sets one field at a time passes through faulty rules. */
	if (why && (!set->disabled || !ler_attr_find(rule.selector)))
		return ler_meter_refuse(txn, -EINVAL,
					"rule %u of rule set %u: %s", index,
					id_of(set), why);

	if (set->changed != txn->now)
		err = ler_txn_save(txn, &set->changed, sizeof(set->changed));
	if (!err && set->resized != txn->now)
		err = ler_txn_save(txn, &set->rules[index - 1], sizeof(rule));
	if (err)
		return err;
	set->changed = txn->now;
	set->rules[index - 1] = rule;
	ler_txn_note(txn, LER_TABLE_ID_METER_RULE, LER_VERB_SET, id_of(set),
		     NULL);
	return 0;
}

static int fill_rule(struct sk_buff *skb, const struct ler_ruleset *set,
		     u32 index)
{
	const struct ler_meter_rule *rule = &set->rules[index - 1];

	return nla_put_u32(skb, LER_A_METER_RULE_RULESET, id_of(set)) ||
	       nla_put_u32(skb, LER_A_METER_RULE_INDEX, index) ||
	       nla_put_u16(skb, LER_A_METER_RULE_SELECTOR, rule->selector) ||
	       nla_put(skb, LER_A_METER_RULE_MASK, rule->mask_len,
		       rule->mask) ||
	       nla_put(skb, LER_A_METER_RULE_VALUE, rule->value_len,
		       rule->value) ||
	       nla_put_u8(skb, LER_A_METER_RULE_ACTION, rule->action) ||
	       nla_put_u16(skb, LER_A_METER_RULE_PARAMETER, rule->parameter);
}

int ler_nl_meter_rule_get_doit(struct sk_buff *skb, struct genl_info *info)
{
	u32 id = ler_get_u32(info->attrs[LER_A_METER_RULE_RULESET], 0);
	u32 index = ler_get_u32(info->attrs[LER_A_METER_RULE_INDEX], 0);
	struct ler_net *ln = ler_net(genl_info_net(info));
	const struct ler_ruleset *set;
	struct sk_buff *reply;
	int err = -ENOENT;

	reply = ler_nl_new(info, LER_CMD_METER_RULE_GET, GENLMSG_DEFAULT_SIZE);
	if (!reply)
		return -ENOMEM;
	mutex_lock(&ln->lock);
	set = ler_ruleset_find(ln->meter, id);
	if (set && index && index <= set->size)
		err = fill_rule(reply, set, index);
	else
		GENL_SET_ERR_MSG(info, "no such rule");
	mutex_unlock(&ln->lock);
	return ler_nl_reply(reply, info, err);
}

static int dump_rules(struct sk_buff *skb, struct netlink_callback *cb,
		      const struct ler_ruleset *set,
		      struct ler_meter_cursor *at)
{
	for (; at->index <= set->size && at->left; at->index++, at->left--) {
		void *header =
			ler_meter_dump_start(skb, cb, LER_CMD_METER_RULE_GET);

		if (!header || fill_rule(skb, set, at->index)) {
			genlmsg_cancel(skb, header);
			return -EMSGSIZE;
		}
		genl_dump_check_consistent(cb, header);
		genlmsg_end(skb, header);
	}
	return 0;
}

int ler_nl_meter_rule_get_dumpit(struct sk_buff *skb,
				 struct netlink_callback *cb)
{
	struct ler_meter_net *meter = ler_meter_of(cb);
	struct nlattr **tb = genl_info_dump(cb)->attrs;
	struct ler_meter_cursor *at;
	int err = 0;

	at = ler_meter_cursor(cb, tb[LER_A_METER_RULE_RULESET],
			      tb[LER_A_METER_RULE_INDEX],
			      tb[LER_A_METER_RULE_LIMIT]);
	mutex_lock(&meter->ln->lock);
	cb->seq = meter->ln->generation;
	for (; at->ruleset <= LER_RULESET_ID_MAX;
	     at->ruleset++, at->index = 1) {
		const struct ler_ruleset *set =
			ler_ruleset_find(meter, at->ruleset);

		err = set ? dump_rules(skb, cb, set, at) : 0;
		if (err)
			break;
	}
	mutex_unlock(&meter->ln->lock);
	return err ? skb->len ?: err : 0;
}
