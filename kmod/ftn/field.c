// SPDX-License-Identifier: GPL-2.0
/* The six fields that make up a rule's box, which the classifier indexes. */
#include <linux/seq_file.h>

#include "kmod/ftn/ftn.h"

#define PROTO_ANY 255

static_assert(LER_A_FTN_DST_MAX - LER_A_FTN_SRC_MIN == LER_DST_MAX);
static_assert((int)LER_FIELD_SRC == LER_MATCH_SRC &&
	      (int)LER_FIELD_DSCP == LER_MATCH_DSCP);

enum field_kind {
	ADDRESSES, /* a range; @at is its first enum ler_rule_address */
	PORTS, /* a range; @at is its offset in the rule */
	OCTET, /* likewise */
};

#define IN_RULE(member) offsetof(struct ler_rule, member)

static const struct field {
	const char *keyword;
	enum field_kind kind;
	u8 attr; /* a range's other end is the next attribute */
	u8 at;
	u8 bit;
	u8 preset;
} fields[] = {
	{ "from", ADDRESSES, LER_A_FTN_SRC_MIN, LER_SRC_MIN, LER_FIELD_SRC },
	{ "to", ADDRESSES, LER_A_FTN_DST_MIN, LER_DST_MIN, LER_FIELD_DST },
	{ "proto", OCTET, LER_A_FTN_PROTO, IN_RULE(proto), LER_FIELD_PROTO,
	  PROTO_ANY },
	{ "sport", PORTS, LER_A_FTN_SPORT_MIN, IN_RULE(sport),
	  LER_FIELD_SPORT },
	{ "dport", PORTS, LER_A_FTN_DPORT_MIN, IN_RULE(dport),
	  LER_FIELD_DPORT },
	{ "dscp", OCTET, LER_A_FTN_DSCP, IN_RULE(dscp), LER_FIELD_DSCP },
};

#define for_each_field(field)                    \
	for (const struct field *field = fields; \
	     field < fields + ARRAY_SIZE(fields); field++)

static void *member(const struct field *field, const void *of)
{
	return (void *)of + field->at;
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

void ler_fields_compile(const struct ler_rule *rule, struct ler_match *match)
{
	*match = (struct ler_match){
		.src_min = address(rule, LER_SRC_MIN),
		.src_max = address(rule, LER_SRC_MAX),
		.dst_min = address(rule, LER_DST_MIN),
		.dst_max = address(rule, LER_DST_MAX),
		.sport_min = rule->sport[0],
		.sport_max = rule->sport[1],
		.dport_min = rule->dport[0],
		.dport_max = rule->dport[1],
		.fields = rule->disabled ? 0 : rule->fields,
		.proto = rule->proto,
		.dscp = rule->dscp,
		.disabled = rule->disabled,
	};
	if (match->fields & (LER_MATCH_SRC | LER_MATCH_DST))
		match->family = family_of(rule);
	if (rule->proto == PROTO_ANY)
		match->fields &= ~LER_MATCH_PROTO;
}

/* Whether the field with @bit, if any, is neither compared nor has a value. */
bool ler_field_is_blank(const struct ler_rule *rule, u8 bit)
{
	for_each_field(field) {
		const u16 *ports = member(field, rule);

		if (field->bit != bit)
			continue;
		if (rule->fields & bit)
			return false;
		if (field->kind == ADDRESSES)
			return !(rule->given & 3 << field->at);
		if (field->kind == PORTS)
			return !ports[0] && ports[1] == U16_MAX;
		return *(u8 *)member(field, rule) == field->preset;
	}
	return true;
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

/* A rule out of service may be half edited. */
static bool must_be_sound(const struct ler_rule *rule,
			  const struct field *field)
{
	return !rule->disabled && rule->fields & field->bit;
}

static int get_addresses(struct ler_txn *txn, struct nlattr **ends,
			 const struct field *field, struct ler_rule *rule)
{
	for (int i = 0; i < 2; i++) {
		if (!ends[i])
			continue;
		nla_memcpy(ler_rule_address(rule, field->at + i), ends[i],
			   rule->address_len);
		rule->given |= BIT(field->at + i);
	}
	if (!must_be_sound(rule, field))
		return 0;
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

static int get_ports(struct ler_txn *txn, struct nlattr **ends,
		     const struct field *field, struct ler_rule *rule)
{
	u16 *ports = member(field, rule);

	ports[0] = ler_get_u16(ends[0], 0);
	ports[1] = ler_get_u16(ends[1], U16_MAX);
	if (ports[0] > ports[1] && must_be_sound(rule, field))
		return ler_refuse(
			txn, NULL, -EINVAL,
			"the port range is reversed: its start is above its end");
	return 0;
}

static int get_all(struct ler_txn *txn, struct nlattr **tb,
		   struct ler_rule *rule)
{
	for_each_field(field) {
		struct nlattr **attrs = &tb[field->attr];
		int err = 0;

		if (field->kind == ADDRESSES)
			err = get_addresses(txn, attrs, field, rule);
		else if (field->kind == PORTS)
			err = get_ports(txn, attrs, field, rule);
		else
			*(u8 *)member(field, rule) =
				ler_get_u8(*attrs, field->preset);
		if (err)
			return err;
	}
	return 0;
}

/* A new rule with its box, or an ERR_PTR. */
struct ler_rule *ler_fields_get(struct ler_txn *txn, struct nlattr **tb,
				bool has_extras, size_t text_len)
{
	int err, address_len = address_length(txn, tb);
	struct ler_rule *rule;

	if (address_len < 0)
		return ERR_PTR(address_len);
	rule = kzalloc(struct_size(rule, extras, has_extras) +
			       LER_RULE_ADDRESSES * address_len + text_len,
		       LER_GFP);
	if (!rule)
		return ERR_PTR(-ENOMEM);
	rule->action.has_extras = has_extras;
	rule->address_len = address_len;
	rule->fields = ler_get_u8(tb[LER_A_FTN_FIELDS], 0);
	rule->disabled = tb[LER_A_FTN_DISABLED];
	err = get_all(txn, tb, rule);
	if (!err)
		return rule;
	kfree(rule);
	return ERR_PTR(err);
}

static int put_address(struct sk_buff *skb, const struct ler_rule *rule,
		       enum ler_rule_address which)
{
	if (!(rule->given & BIT(which)))
		return 0;
	return nla_put(skb, LER_A_FTN_SRC_MIN + which, rule->address_len,
		       ler_rule_address(rule, which));
}

static int put_field(struct sk_buff *skb, const struct field *field,
		     const struct ler_rule *rule)
{
	const u16 *ports = member(field, rule);

	if (field->kind == ADDRESSES)
		return put_address(skb, rule, field->at) ||
		       put_address(skb, rule, field->at + 1);
	if (field->kind == PORTS)
		return nla_put_u16(skb, field->attr, ports[0]) ||
		       nla_put_u16(skb, field->attr + 1, ports[1]);
	return nla_put_u8(skb, field->attr, *(u8 *)member(field, rule));
}

int ler_fields_put(struct sk_buff *skb, const struct ler_rule *rule)
{
	if (nla_put_u8(skb, LER_A_FTN_FIELDS, rule->fields) ||
	    (rule->address_len &&
	     nla_put_u8(skb, LER_A_FTN_FAMILY, family_of(rule))))
		return -EMSGSIZE;
	for_each_field(field)
		if (put_field(skb, field, rule))
			return -EMSGSIZE;
	return 0;
}

static void print_field(struct seq_file *seq, const struct field *field,
			const struct ler_rule *rule)
{
	const u16 *ports = member(field, rule);

	if (field->kind == PORTS)
		seq_printf(seq, " %s %u-%u", field->keyword, ports[0],
			   ports[1]);
	else if (field->kind == OCTET)
		seq_printf(seq, " %s %u", field->keyword,
			   *(u8 *)member(field, rule));
	else if (rule->address_len)
		seq_printf(seq,
			   family_of(rule) == AF_INET ? " %s %pI4-%pI4" :
							" %s %pI6c-%pI6c",
			   field->keyword, ler_rule_address(rule, field->at),
			   ler_rule_address(rule, field->at + 1));
}

void ler_fields_print(struct seq_file *seq, const struct ler_rule *rule)
{
	for_each_field(field)
		if (rule->fields & field->bit)
			print_field(seq, field, rule);
}
