// SPDX-License-Identifier: GPL-2.0
/* Rules: checking, storing and reporting them. */
#include "kmod/ftn/ftn.h"

#define ADDRESS_FIELDS (LER_FIELD_SRC | LER_FIELD_DST)
#define PROTO_ANY 255
#define MAPS_SHOWN 64

static_assert(LER_A_FTN_DST_MAX - LER_A_FTN_SRC_MIN == LER_DST_MAX);
static_assert((int)LER_FIELD_SRC == LER_MATCH_SRC &&
	      (int)LER_FIELD_DSCP == LER_MATCH_DSCP);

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

struct ler_addr ler_addr_from_bytes(const u8 *bytes, size_t len)
{
	__be64 halves[2] = {};

	memcpy((u8 *)halves + sizeof(halves) - len, bytes, len);
	return (struct ler_addr){ be64_to_cpu(halves[0]),
				  be64_to_cpu(halves[1]) };
}

static struct ler_addr address(const struct ler_rule *rule,
			       enum ler_rule_address which)
{
	return ler_addr_from_bytes(ler_rule_address(rule, which),
				   rule->address_len);
}

static u8 family_of(const struct ler_rule *rule)
{
	if (!rule->address_len)
		return AF_UNSPEC;
	return rule->address_len == sizeof(__be32) ? AF_INET : AF_INET6;
}

void ler_rule_compile(const struct ler_rule *rule, struct ler_match *match)
{
	*match = (struct ler_match){
		.src_min = address(rule, LER_SRC_MIN),
		.src_max = address(rule, LER_SRC_MAX),
		.dst_min = address(rule, LER_DST_MIN),
		.dst_max = address(rule, LER_DST_MAX),
		.sport_min = rule->sport_min,
		.sport_max = rule->sport_max,
		.dport_min = rule->dport_min,
		.dport_max = rule->dport_max,
		.fields = rule->disabled ? LER_MATCH_NEVER : rule->fields,
		.proto = rule->proto,
		.dscp = rule->dscp,
	};
	if (match->fields & ADDRESS_FIELDS)
		match->family = family_of(rule);
	if (rule->proto == PROTO_ANY)
		match->fields &= ~LER_MATCH_PROTO;
}

static void rule_free(struct rb_node *row)
{
	struct ler_rule *rule = rb_entry(row, struct ler_rule, node);

	ler_path_put(rule->target);
	kfree(rule);
}

/* The length that the family and all addresses agree on, or an error. */
static int address_length(struct ler_txn *txn, struct nlattr **tb)
{
	u8 family = ler_get_u8(tb[LER_A_FTN_FAMILY], AF_UNSPEC);
	int len = 0;

	if (family == AF_INET)
		len = sizeof(struct in_addr);
	else if (family == AF_INET6)
		len = sizeof(struct in6_addr);
	else if (family != AF_UNSPEC)
		return ler_refuse(txn, tb[LER_A_FTN_FAMILY], -EAFNOSUPPORT,
				  "the family is IPv4 or IPv6");

	for (int i = 0; i < LER_RULE_ADDRESSES; i++) {
		const struct nlattr *attr = tb[LER_A_FTN_SRC_MIN + i];

		if (!attr)
			continue;
		if (nla_len(attr) != sizeof(struct in_addr) &&
		    nla_len(attr) != sizeof(struct in6_addr))
			return ler_refuse(txn, attr, -EINVAL,
					  "an address has 4 or 16 octets");
		if (len && nla_len(attr) != len)
			return ler_refuse(
				txn, attr, -EINVAL,
				"a rule cannot mix IPv4 and IPv6 addresses");
		len = nla_len(attr);
	}
	return len;
}

static struct ler_rule *rule_alloc(struct nlattr **tb, u32 id, int address_len)
{
	const struct nlattr *descr = tb[LER_A_FTN_DESCR];
	int addresses = LER_RULE_ADDRESSES * address_len;
	int descr_len = descr ? nla_len(descr) : 0;
	struct ler_rule *rule;

	rule = kzalloc(struct_size(rule, data, addresses + descr_len), LER_GFP);
	if (!rule)
		return NULL;

	rule->id = htonl(id);
	rule->fields = ler_get_u8(tb[LER_A_FTN_FIELDS], 0);
	rule->sport_min = ler_get_u16(tb[LER_A_FTN_SPORT_MIN], 0);
	rule->sport_max = ler_get_u16(tb[LER_A_FTN_SPORT_MAX], U16_MAX);
	rule->dport_min = ler_get_u16(tb[LER_A_FTN_DPORT_MIN], 0);
	rule->dport_max = ler_get_u16(tb[LER_A_FTN_DPORT_MAX], U16_MAX);
	rule->proto = ler_get_u8(tb[LER_A_FTN_PROTO], PROTO_ANY);
	rule->dscp = ler_get_u8(tb[LER_A_FTN_DSCP], 0);
	rule->storage = ler_get_u8(tb[LER_A_FTN_STORAGE], LER_STORAGE_VOLATILE);
	rule->disabled = tb[LER_A_FTN_DISABLED];
	rule->drop_on_missing = tb[LER_A_FTN_DROP_ON_MISSING];
	rule->if_routed = tb[LER_A_FTN_IF_ROUTED];

	rule->address_len = address_len;
	for (int i = 0; i < LER_RULE_ADDRESSES; i++) {
		if (!tb[LER_A_FTN_SRC_MIN + i])
			continue;
		nla_memcpy(rule->data + i * address_len,
			   tb[LER_A_FTN_SRC_MIN + i], address_len);
		rule->given |= BIT(i);
	}
	if (descr)
		rule->descr_len =
			nla_memcpy(rule->data + addresses, descr, descr_len);
	return rule;
}

static int check_addresses(struct ler_txn *txn, struct nlattr **tb,
			   const struct ler_rule *rule,
			   enum ler_rule_address min)
{
	struct nlattr **ends = &tb[LER_A_FTN_SRC_MIN + min];

	if (!ends[0] || !ends[1])
		return ler_refuse(
			txn, NULL, -EINVAL,
			"an address range that is compared needs both its ends");
	if (memcmp(nla_data(ends[0]), nla_data(ends[1]), rule->address_len) > 0)
		return ler_refuse(
			txn, ends[0], -EINVAL,
			"the address range is reversed: its start is above its end");
	return 0;
}

/* A rule out of service may be half edited. */
static int check_ranges(struct ler_txn *txn, struct nlattr **tb,
			const struct ler_rule *rule)
{
	u8 fields = rule->disabled ? 0 : rule->fields;
	int err = 0;

	if ((fields & LER_FIELD_SPORT && rule->sport_min > rule->sport_max) ||
	    (fields & LER_FIELD_DPORT && rule->dport_min > rule->dport_max))
		return ler_refuse(
			txn, NULL, -EINVAL,
			"the port range is reversed: its start is above its end");
	if (fields & LER_FIELD_SRC)
		err = check_addresses(txn, tb, rule, LER_SRC_MIN);
	if (fields & LER_FIELD_DST && !err)
		err = check_addresses(txn, tb, rule, LER_DST_MIN);
	return err;
}

static int set_action(struct ler_txn *txn, struct nlattr **tb,
		      struct ler_rule *rule)
{
	struct ler_path *target = ler_target_get(txn, tb[LER_A_FTN_TARGET]);
	u8 kind = LER_ACTION_NONE;

	if (IS_ERR(target))
		return PTR_ERR(target);
	rule->target = target;
	if (target)
		kind = ler_path_is_tunnel(target) || ler_path_is_encap(target) ?
			       LER_ACTION_TUNNEL :
			       LER_ACTION_LSP;
	rule->action = ler_get_u8(tb[LER_A_FTN_ACTION], kind);
	if (target && rule->action != kind)
		return ler_refuse(txn, tb[LER_A_FTN_ACTION], -EINVAL,
				  "the target is not of the action's kind");
	return 0;
}

static int rule_write(struct ler_txn *txn, struct nlattr **tb, u32 id,
		      struct rb_node *old)
{
	int err, address_len = address_length(txn, tb);
	struct ler_rule *rule;

	if (address_len < 0)
		return address_len;
	if (tb[LER_A_FTN_AFTER] && !tb[LER_A_FTN_IIF])
		return ler_refuse(txn, tb[LER_A_FTN_AFTER], -EINVAL,
				  "a position needs an interface");
	rule = rule_alloc(tb, id, address_len);
	if (!rule)
		return -ENOMEM;
	err = check_ranges(txn, tb, rule) ?: set_action(txn, tb, rule);
	if (err) {
		rule_free(&rule->node);
		return err;
	}

	err = ler_table_replace(txn, &txn->ln->ftn->rules, old, &rule->node);
	if (err)
		return err;
	if (old)
		return ler_maps_refresh(txn, rule);
	if (!tb[LER_A_FTN_IIF])
		return 0;
	return ler_map_attach(txn, rule, tb[LER_A_FTN_IIF], tb[LER_A_FTN_AFTER],
			      rule->storage);
}

static int change(struct ler_txn *txn, struct nlattr **tb, enum ler_verb verb)
{
	struct ler_table *rules = &txn->ln->ftn->rules;
	u32 id = ler_get_u32(tb[LER_A_FTN_ID], 0);
	struct rb_node *old;
	__be32 key;

	if (!id && verb == LER_VERB_ADD) {
		id = ler_rule_free_id(txn->ln);
		txn->chosen_ftn = id;
	}
	key = htonl(id);
	old = ler_table_subject(txn, rules, &key, verb);
	if (IS_ERR(old))
		return PTR_ERR(old);

	ler_txn_note(txn, LER_TABLE_ID_FTN, verb, id, NULL);
	if (verb != LER_VERB_DEL)
		return rule_write(txn, tb, id, old);
	return ler_maps_remove(txn, rb_entry(old, struct ler_rule, node)) ?:
		       ler_table_remove(txn, rules, old);
}

static int put_addresses(struct sk_buff *skb, const struct ler_rule *rule)
{
	if (rule->address_len &&
	    nla_put_u8(skb, LER_A_FTN_FAMILY, family_of(rule)))
		return -EMSGSIZE;
	for (int i = 0; i < LER_RULE_ADDRESSES; i++)
		if (rule->given & BIT(i) &&
		    nla_put(skb, LER_A_FTN_SRC_MIN + i, rule->address_len,
			    ler_rule_address(rule, i)))
			return -EMSGSIZE;
	return 0;
}

static int put_maps(struct sk_buff *skb, struct ler_ftn_net *fn,
		    const struct ler_rule *rule)
{
	struct ler_count matched = {};
	const struct ler_map *map;
	struct nlattr *nest;
	u32 count = 0;

	ler_for_each_map(map, fn, rule) {
		ler_counter_read(&map->matched, &matched);
		if (++count > MAPS_SHOWN)
			continue;
		nest = nla_nest_start(skb, LER_A_FTN_MAP);
		if (!nest || ler_map_put(skb, map))
			return -EMSGSIZE;
		nla_nest_end(skb, nest);
	}
	return nla_put_u32(skb, LER_A_FTN_MAP_COUNT, count) ||
	       ler_put_u64(skb, LER_A_FTN_PACKETS, matched.packets) ||
	       ler_put_u64(skb, LER_A_FTN_OCTETS, matched.octets);
}

static int fill(struct sk_buff *skb, struct ler_net *ln, struct rb_node *row)
{
	const struct ler_rule *rule = rb_entry(row, struct ler_rule, node);

	return nla_put_u32(skb, LER_A_FTN_ID, ntohl(rule->id)) ||
	       (rule->descr_len &&
		nla_put(skb, LER_A_FTN_DESCR, rule->descr_len,
			ler_rule_descr(rule))) ||
	       nla_put_u8(skb, LER_A_FTN_FIELDS, rule->fields) ||
	       put_addresses(skb, rule) ||
	       nla_put_u16(skb, LER_A_FTN_SPORT_MIN, rule->sport_min) ||
	       nla_put_u16(skb, LER_A_FTN_SPORT_MAX, rule->sport_max) ||
	       nla_put_u16(skb, LER_A_FTN_DPORT_MIN, rule->dport_min) ||
	       nla_put_u16(skb, LER_A_FTN_DPORT_MAX, rule->dport_max) ||
	       nla_put_u8(skb, LER_A_FTN_PROTO, rule->proto) ||
	       nla_put_u8(skb, LER_A_FTN_DSCP, rule->dscp) ||
	       nla_put_u8(skb, LER_A_FTN_ACTION, rule->action) ||
	       ler_target_put(skb, LER_A_FTN_TARGET, rule->target) ||
	       ler_put_flag(skb, LER_A_FTN_DISABLED, rule->disabled) ||
	       ler_put_flag(skb, LER_A_FTN_DROP_ON_MISSING,
			    rule->drop_on_missing) ||
	       ler_put_flag(skb, LER_A_FTN_IF_ROUTED, rule->if_routed) ||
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
	.missing = "no such rule",
	.exists = "a rule with this id exists",
	.parse_key = parse_key,
	.fill = fill,
};

LER_NL_CHANGE_HANDLERS(ftn)
LER_NL_GET_HANDLERS(ftn, ftn->rules)
