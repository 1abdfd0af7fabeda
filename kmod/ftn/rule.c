// SPDX-License-Identifier: GPL-2.0
/* Rules: checking, storing and reporting them. */
#include "kmod/core/origin.h"
#include "kmod/ftn/ftn.h"

#define MAPS_SHOWN 64

struct ler_rule *ler_rule_find(struct ler_ftn_net *fn, u32 id)
{
	__be32 key = htonl(id);

	return rb_entry_safe(ler_table_find(&fn->rules, &key), struct ler_rule,
			     node);
}

u32 ler_rule_free_id(struct ler_net *ln)
{
	return ler_table_free_number(&ln->ftn->rules, "", sizeof(u32), U32_MAX);
}

static void rule_free(struct rb_node *row)
{
	struct ler_rule *rule = rb_entry(row, struct ler_rule, node);

	ler_path_put(rule->action.target);
	ler_extras_put(ler_rule_extras(rule));
	kfree(rule);
}

static int get_extras(struct ler_txn *txn, struct nlattr **tb,
		      struct ler_rule *rule, unsigned int tests)
{
	if (!rule->action.has_extras)
		return 0;
	rule->extras[0] = ler_extras_alloc(tests);
	return rule->extras[0] ? ler_residual_get(txn, tb, rule) : -ENOMEM;
}

static struct ler_rule *rule_get(struct ler_txn *txn, struct nlattr **tb,
				 u32 id, const struct ler_rule *old)
{
	const struct nlattr *descr = tb[LER_A_FTN_DESCR];
	const struct nlattr *name = tb[LER_A_FTN_NAME];
	size_t name_size = name ? strlen(nla_data(name)) + 1 : 0;
	unsigned int tests = ler_residual_count(tb);
	bool has_extras = tests || tb[LER_A_FTN_NEGATED] ||
			  ler_action_needs_extras(tb);
	struct ler_rule *rule;
	int err;

	rule = ler_fields_get(txn, tb, has_extras,
			      (descr ? nla_len(descr) : 0) + name_size);
	if (IS_ERR(rule))
		return rule;
	rule->id = htonl(id);
	rule->storage = ler_get_u8(tb[LER_A_FTN_STORAGE], LER_STORAGE_VOLATILE);
	if (descr)
		rule->descr_len =
			nla_memcpy(ler_rule_descr(rule), descr, nla_len(descr));
	if (name)
		rule->name_size =
			nla_memcpy(ler_rule_name(rule), name, name_size);
	err = get_extras(txn, tb, rule, tests) ?:
		      ler_action_get(txn, tb, rule, old);
	if (!err)
		return rule;
	rule_free(&rule->node);
	return ERR_PTR(err);
}

static int attach_all(struct ler_txn *txn, struct nlattr **tb,
		      const struct ler_rule *rule)
{
	const struct nlattr *attr;
	int rem, err;

	nla_for_each_attr(attr, txn->attrs, txn->attrs_len, rem) {
		if (nla_type(attr) != LER_A_FTN_IIF)
			continue;
		err = ler_map_attach(txn, rule, attr, tb[LER_A_FTN_AFTER],
				     tb[LER_A_FTN_BEFORE], rule->storage);
		if (err)
			return err;
		cond_resched();
	}
	return 0;
}

static int rule_write(struct ler_txn *txn, struct nlattr **tb, u32 id,
		      struct ler_rule *old)
{
	const struct nlattr *position = tb[LER_A_FTN_AFTER] ?:
						tb[LER_A_FTN_BEFORE];
	struct ler_rule *rule;
	int err;

	if (position && !tb[LER_A_FTN_IIF])
		return ler_refuse(txn, position, -EINVAL,
				  "a position needs an interface");
	rule = rule_get(txn, tb, id, old);
	if (IS_ERR(rule))
		return PTR_ERR(rule);
	err = ler_table_replace(txn, &txn->ln->ftn->rules, old ? &old->node : NULL, &rule->node) ?:
		      ler_rule_name_add(txn, rule, tb[LER_A_FTN_NAME]) ?:
		      ler_residual_use_sets(txn, ler_rule_extras(rule), 1);
	if (err)
		return err;
	if (old)
		return ler_maps_refresh(txn, rule);
	return tb[LER_A_FTN_IIF] ? attach_all(txn, tb, rule) : 0;
}

static int change(struct ler_txn *txn, struct nlattr **tb, enum ler_verb verb)
{
	struct ler_table *rules = &txn->ln->ftn->rules;
	u32 id = ler_get_u32(tb[LER_A_FTN_ID], 0);
	struct ler_rule *old;
	struct rb_node *row;
	__be32 key;

	if (!id && verb == LER_VERB_ADD) {
		id = ler_rule_free_id(txn->ln);
		txn->chosen_ftn = id;
	}
	key = htonl(id);
	row = ler_table_subject(txn, rules, &key, verb);
	if (IS_ERR(row))
		return PTR_ERR(row);
	old = rb_entry_safe(row, struct ler_rule, node);
	if (old && (ler_rule_name_remove(txn, old) ||
		    ler_residual_use_sets(txn, ler_rule_extras(old), -1)))
		return -ENOMEM;

	ler_txn_note(txn, LER_TABLE_ID_FTN, verb, id, NULL);
	if (verb != LER_VERB_DEL)
		return rule_write(txn, tb, id, old);
	return ler_maps_remove(txn, old) ?: ler_table_remove(txn, rules, row);
}

static int put_maps(struct sk_buff *skb, struct ler_ftn_net *fn,
		    const struct ler_rule *rule)
{
	struct ler_count matched = {}, cleared = {};
	const struct ler_map *map;
	struct nlattr *nest;
	u32 count = 0;

	ler_for_each_map(map, fn, rule) {
		ler_counter_read(&map->matched, &matched);
		ler_count_add(&cleared, ler_map_cleared(map));
		if (++count > MAPS_SHOWN)
			continue;
		nest = nla_nest_start(skb, LER_A_FTN_MAP);
		if (!nest || ler_map_put(skb, map))
			return -EMSGSIZE;
		nla_nest_end(skb, nest);
	}
	return nla_put_u32(skb, LER_A_FTN_MAP_COUNT, count) ||
	       ler_put_u64(skb, LER_A_FTN_PACKETS, matched.packets) ||
	       ler_put_u64(skb, LER_A_FTN_OCTETS, matched.octets) ||
	       ler_put_cleared_count(skb, LER_A_FTN_CLEARED_PACKETS, &cleared);
}

static int fill(struct sk_buff *skb, struct ler_net *ln, struct rb_node *row)
{
	const struct ler_rule *rule = rb_entry(row, struct ler_rule, node);

	return nla_put_u32(skb, LER_A_FTN_ID, ntohl(rule->id)) ||
	       (rule->descr_len &&
		nla_put(skb, LER_A_FTN_DESCR, rule->descr_len,
			ler_rule_descr(rule))) ||
	       (rule->name_size &&
		nla_put_string(skb, LER_A_FTN_NAME, ler_rule_name(rule))) ||
	       ler_fields_put(skb, rule) ||
	       ler_residual_put(skb, ler_rule_extras(rule)) ||
	       ler_action_put(skb, rule) ||
	       ler_put_flag(skb, LER_A_FTN_DISABLED, rule->disabled) ||
	       nla_put_u8(skb, LER_A_FTN_STORAGE, rule->storage) ||
	       put_maps(skb, ln->ftn, rule);
}

static void parse_key(struct nlattr **tb, void *key)
{
	*(__be32 *)key = htonl(ler_get_u32(tb[LER_A_FTN_ID], 0));
}

const struct ler_table_type ler_rule_type = {
	.key_len = sizeof(__be32),
	.max_rows = LER_FTN_COUNT_MAX,
	.full = "there can be at most " __stringify(LER_FTN_COUNT_MAX) " rules",
	.free = rule_free,
	.cmd = LER_CMD_FTN_GET,
	.limit_attr = LER_A_FTN_LIMIT,
	.origin_attr = LER_A_FTN_ORIGIN,
	.origin_tag = LER_ORIGIN_TAG(struct ler_rule, node, origin),
	.missing = "no such rule",
	.exists = "a rule with this id exists",
	.parse_key = parse_key,
	.fill = fill,
};

LER_NL_CHANGE_HANDLERS(ftn)
LER_NL_DUMP_HANDLER(ftn, ftn->rules)

int ler_nl_ftn_get_doit(struct sk_buff *skb, struct genl_info *info)
{
	struct ler_net *ln = ler_net(genl_info_net(info));
	u32 id = ler_get_u32(info->attrs[LER_A_FTN_ID], 0);
	struct ler_rule *rule;
	int err;

	mutex_lock(&ln->lock);
	rule = ler_rule_find(
		ln->ftn,
		id ?: ler_rule_id_of(ln->ftn, info->attrs[LER_A_FTN_NAME]));
	err = ler_table_reply(&ln->ftn->rules, info, rule ? &rule->node : NULL);
	mutex_unlock(&ln->lock);
	return err;
}
