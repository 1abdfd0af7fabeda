// SPDX-License-Identifier: GPL-2.0
/*
 * The fields that a rule can name. Six of them make up its box, which the
 * classifier indexes. Any other belongs to its residual, and takes one line of
 * the table below.
 */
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
	MASKED, /* 32 bits and a mask; @at is its offset in the packet */
};

#define IN_RULE(member) offsetof(struct ler_rule, member)
#define IN_PACKET(member) offsetof(struct ler_packet, member)

static const struct field {
	const char *keyword;
	enum field_kind kind;
	u8 attr; /* a range's other end, or a mask, is the next attribute */
	u8 at;
	u8 bit; /* of the box, or 0 for a residual */
	u8 preset;
	u8 probe_attr; /* of a residual, in ftn-match */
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
	{ "mark", MASKED, LER_A_FTN_MARK, IN_PACKET(mark),
	  .probe_attr = LER_A_PROBE_MARK },
};

#define for_each_field(field)                    \
	for (const struct field *field = fields; \
	     field < fields + ARRAY_SIZE(fields); field++)

#define for_each_test(test, owner)                         \
	for (const struct ler_test *test = (owner)->tests; \
	     test < (owner)->tests + (owner)->test_count; test++)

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
		.has_residual = rule->test_count,
		.disabled = rule->disabled,
	};
	if (match->fields & (LER_MATCH_SRC | LER_MATCH_DST))
		match->family = family_of(rule);
	if (rule->proto == PROTO_ANY)
		match->fields &= ~LER_MATCH_PROTO;
}

bool ler_residual_test(const struct ler_cls_entry *entry,
		       const struct ler_packet *pkt)
{
	const struct ler_tested_entry *tested =
		container_of(entry, struct ler_tested_entry, entry.cls);

	for_each_test(test, tested) {
		const u32 *value = member(&fields[test->field], pkt);

		if ((*value & test->mask) != test->value)
			return false;
	}
	return true;
}

void ler_residual_describe(struct nlattr **tb, struct ler_packet *pkt)
{
	for_each_field(field)
		if (field->kind == MASKED)
			*(u32 *)member(field, pkt) =
				ler_get_u32(tb[field->probe_attr], 0);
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

static int get_masked(struct ler_txn *txn, struct nlattr **attrs,
		      const struct field *field, struct ler_test *test)
{
	test->field = field - fields;
	test->value = ler_get_u32(attrs[0], 0);
	test->mask = ler_get_u32(attrs[1], U32_MAX);
	if (test->value & ~test->mask)
		return ler_refuse(
			txn, attrs[0], -EINVAL,
			"the value has bits outside its mask, and would never match");
	return 0;
}

static bool is_tested(const struct field *field, struct nlattr **tb)
{
	return field->kind == MASKED &&
	       (tb[field->attr] || tb[field->attr + 1]);
}

static int get_all(struct ler_txn *txn, struct nlattr **tb,
		   struct ler_rule *rule)
{
	struct ler_test *test = rule->tests;

	for_each_field(field) {
		struct nlattr **attrs = &tb[field->attr];
		int err = 0;

		if (field->kind == ADDRESSES)
			err = get_addresses(txn, attrs, field, rule);
		else if (field->kind == PORTS)
			err = get_ports(txn, attrs, field, rule);
		else if (field->kind == OCTET)
			*(u8 *)member(field, rule) =
				ler_get_u8(*attrs, field->preset);
		else if (is_tested(field, tb))
			err = get_masked(txn, attrs, field, test++);
		if (err)
			return err;
	}
	return 0;
}

/* A new rule with its box and its residual, or an ERR_PTR. */
struct ler_rule *ler_fields_get(struct ler_txn *txn, struct nlattr **tb,
				size_t descr_len)
{
	int err, tests = 0, address_len = address_length(txn, tb);
	struct ler_rule *rule;

	if (address_len < 0)
		return ERR_PTR(address_len);
	for_each_field(field)
		tests += is_tested(field, tb);
	rule = kzalloc(struct_size(rule, tests, tests) +
			       LER_RULE_ADDRESSES * address_len + descr_len,
		       LER_GFP);
	if (!rule)
		return ERR_PTR(-ENOMEM);
	rule->test_count = tests;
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

static int put_box_field(struct sk_buff *skb, const struct field *field,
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
		if (field->bit && put_box_field(skb, field, rule))
			return -EMSGSIZE;
	for_each_test(test, rule)
		if (nla_put_u32(skb, fields[test->field].attr, test->value) ||
		    nla_put_u32(skb, fields[test->field].attr + 1, test->mask))
			return -EMSGSIZE;
	return 0;
}

static void print_box_field(struct seq_file *seq, const struct field *field,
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
			print_box_field(seq, field, rule);
	for_each_test(test, rule)
		seq_printf(seq, " %s %#x/%#x", fields[test->field].keyword,
			   test->value, test->mask);
}
