// SPDX-License-Identifier: GPL-2.0
/* What a rule does with its packets, in netlink and procfs. */
#include <linux/seq_file.h>

#include "kmod/ftn/ftn.h"

/* A colour that is a target by itself, or NULL. */
static const struct nlattr *color_of(struct nlattr **tb)
{
	const struct nlattr *nest = tb[LER_A_FTN_TARGET];

	if (!nest || nla_find_nested(nest, LER_A_TARGET_ENDPOINT))
		return NULL;
	return nla_find_nested(nest, LER_A_TARGET_COLOR);
}

bool ler_action_needs_extras(struct nlattr **tb)
{
	return tb[LER_A_FTN_POLICE_RATE] || tb[LER_A_FTN_SET_DSCP] ||
	       color_of(tb);
}

static enum ler_action kind_of(const struct ler_path *target,
			       struct nlattr **tb)
{
	if (!target)
		return color_of(tb) ? LER_ACTION_COLOR : LER_ACTION_NONE;
	if (target->key.kind == LER_PATH_VRF)
		return LER_ACTION_VRF;
	return ler_path_is_lsp(target) ? LER_ACTION_LSP : LER_ACTION_TUNNEL;
}

static enum ler_stat verdict_of(const struct ler_rule_action *action,
				bool drop_on_fallback)
{
	switch (action->kind) {
	case LER_ACTION_NONE:
		return LER_STAT_IP_NO_ACTION;
	case LER_ACTION_DROP:
		return LER_STAT_DROP_ACTION;
	case LER_ACTION_COLOR:
		return drop_on_fallback ? LER_STAT_DROP_NO_COLOR :
					  LER_STAT_IP_NO_COLOR;
	default:
		return action->drop_on_missing ? LER_STAT_DROP_PATH_MISSING :
						 LER_STAT_IP_NO_ACTION;
	}
}

static int check(struct ler_txn *txn, struct nlattr **tb,
		 const struct ler_rule_action *action, enum ler_action given)
{
	bool by_color = action->kind == LER_ACTION_COLOR;

	/* A manager may choose the kind of path before the path. */
	if (action->kind != given &&
	    (given || by_color || action->kind == LER_ACTION_VRF))
		return ler_refuse(txn, tb[LER_A_FTN_ACTION], -EINVAL,
				  "the target is not of the action's kind");
	if (tb[LER_A_FTN_DROP_ON_FALLBACK] && !by_color)
		return ler_refuse(txn, tb[LER_A_FTN_DROP_ON_FALLBACK], -EINVAL,
				  "only a rule with a color has a fallback");
	if (action->drop_on_missing && by_color)
		return ler_refuse(
			txn, tb[LER_A_FTN_DROP_ON_MISSING], -EINVAL,
			"a rule with a color drops by its fallback, not by on-missing");
	if (action->logs && txn->ln->net->user_ns != &init_user_ns)
		return ler_refuse(
			txn, tb[LER_A_FTN_LOG], -EPERM,
			"a rule in a user namespace cannot write to the kernel's log");
	if (!tb[LER_A_FTN_POLICE_RATE] &&
	    (tb[LER_A_FTN_POLICE_PACKETS] || tb[LER_A_FTN_POLICE_BURST] ||
	     tb[LER_A_FTN_EXCEED_DSCP]))
		return ler_refuse(txn, NULL, -EINVAL, "a policer needs a rate");
	return 0;
}

int ler_action_get(struct ler_txn *txn, struct nlattr **tb,
		   struct ler_rule *rule, const struct ler_rule *old)
{
	struct ler_path *target = ler_target_get(txn, tb[LER_A_FTN_TARGET]);
	struct ler_extras *before = old ? ler_rule_extras(old) : NULL;
	struct ler_extras *extras = ler_rule_extras(rule);
	struct ler_rule_action *action = &rule->action;
	enum ler_action given;
	int err;

	if (IS_ERR(target))
		return PTR_ERR(target);
	given = kind_of(target, tb);
	action->target = target;
	action->kind = ler_get_u8(tb[LER_A_FTN_ACTION], given);
	action->drop_on_missing = tb[LER_A_FTN_DROP_ON_MISSING];
	action->if_routed = tb[LER_A_FTN_IF_ROUTED];
	action->logs = tb[LER_A_FTN_LOG];
	action->needs_route = action->if_routed || given == LER_ACTION_COLOR;
	action->verdict = verdict_of(action, tb[LER_A_FTN_DROP_ON_FALLBACK]);
	err = check(txn, tb, action, given);
	if (err || !extras)
		return err;

	action->acts_by_extras = ler_action_needs_extras(tb);
	extras->color = ler_get_u32(color_of(tb), 0);
	extras->dscp = ler_get_u8(tb[LER_A_FTN_SET_DSCP], LER_DSCP_KEPT);
	return ler_policer_get(txn, tb, &extras->policer,
			       before ? &before->policer : NULL);
}

static int put_color(struct sk_buff *skb, const struct ler_rule *rule)
{
	struct nlattr *nest = nla_nest_start(skb, LER_A_FTN_TARGET);

	if (!nest ||
	    nla_put_u32(skb, LER_A_TARGET_COLOR, ler_rule_extras(rule)->color))
		return -EMSGSIZE;
	nla_nest_end(skb, nest);
	return ler_put_flag(skb, LER_A_FTN_DROP_ON_FALLBACK,
			    rule->action.verdict == LER_STAT_DROP_NO_COLOR);
}

int ler_action_put(struct sk_buff *skb, const struct ler_rule *rule)
{
	const struct ler_extras *extras = ler_rule_extras(rule);
	const struct ler_rule_action *action = &rule->action;

	if (nla_put_u8(skb, LER_A_FTN_ACTION, action->kind) ||
	    ler_target_put(skb, LER_A_FTN_TARGET, action->target) ||
	    ler_put_flag(skb, LER_A_FTN_DROP_ON_MISSING,
			 action->drop_on_missing) ||
	    ler_put_flag(skb, LER_A_FTN_IF_ROUTED, action->if_routed) ||
	    ler_put_flag(skb, LER_A_FTN_LOG, action->logs))
		return -EMSGSIZE;
	if (!extras)
		return 0;
	return (action->kind == LER_ACTION_COLOR && put_color(skb, rule)) ||
	       (extras->dscp != LER_DSCP_KEPT &&
		nla_put_u8(skb, LER_A_FTN_SET_DSCP, extras->dscp)) ||
	       ler_policer_put(skb, &extras->policer);
}

void ler_action_print(struct seq_file *seq, const struct ler_rule *rule)
{
	const struct ler_extras *extras = ler_rule_extras(rule);
	const struct ler_rule_action *action = &rule->action;

	if (extras)
		ler_policer_print(seq, &extras->policer);
	if (extras && extras->dscp != LER_DSCP_KEPT)
		seq_printf(seq, " set-dscp %u", extras->dscp);
	ler_target_print(seq, action->target);
	if (action->kind == LER_ACTION_DROP)
		seq_puts(seq, " action drop");
	if (extras && action->kind == LER_ACTION_COLOR)
		seq_printf(seq, " color %u", extras->color);
	if (action->verdict == LER_STAT_DROP_NO_COLOR)
		seq_puts(seq, " fallback drop");
	if (action->drop_on_missing)
		seq_puts(seq, " on-missing drop");
	if (action->if_routed)
		seq_puts(seq, " if-routed");
	if (action->logs)
		seq_puts(seq, " log");
}
