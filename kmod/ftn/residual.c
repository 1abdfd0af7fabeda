// SPDX-License-Identifier: GPL-2.0
/*
 * What a rule matches by beyond its box. Each such field takes one line of the table
 * below, and is tested on the rules that the classifier finds.
 */
#include "kmod/core/proc.h"
#include "kmod/ftn/ftn.h"
#include "kmod/set/set.h"

enum field_kind {
	ADDRESSES,
	NUMBERS,
	SET,
	MASKED, /* its mask is the next attribute */
	FRAGMENT,
};

#define IN_PACKET(member)                          \
	.at = offsetof(struct ler_packet, member), \
	.size = sizeof_field(struct ler_packet, member)

/* Of the lists that a rule could be split by, the first is taken. */
static const struct field {
	const char *keyword;
	enum field_kind kind;
	u8 attr;
	u8 at, size;
	u8 needs; /* a packet without these flags does not have the field */
	u8 bit; /* of the field in the box that it takes the place of */
	u8 probe_attr; /* in ftn-match, unless the box's serves */
	u32 max;
} fields[] = {
	{ "to", ADDRESSES, LER_A_FTN_DST_LIST, IN_PACKET(dst),
	  .bit = LER_FIELD_DST },
	{ "from", ADDRESSES, LER_A_FTN_SRC_LIST, IN_PACKET(src),
	  .bit = LER_FIELD_SRC },
	{ "dport", NUMBERS, LER_A_FTN_DPORT_LIST, IN_PACKET(dport),
	  LER_PACKET_PORTS, LER_FIELD_DPORT, .max = U16_MAX },
	{ "sport", NUMBERS, LER_A_FTN_SPORT_LIST, IN_PACKET(sport),
	  LER_PACKET_PORTS, LER_FIELD_SPORT, .max = U16_MAX },
	{ "proto", NUMBERS, LER_A_FTN_PROTO_LIST, IN_PACKET(proto),
	  .bit = LER_FIELD_PROTO, .max = U8_MAX },
	{ "dscp", NUMBERS, LER_A_FTN_DSCP_LIST, IN_PACKET(dscp),
	  .bit = LER_FIELD_DSCP, .max = LER_DSCPS - 1 },
	{ "mark", MASKED, LER_A_FTN_MARK, IN_PACKET(mark),
	  .probe_attr = LER_A_PROBE_MARK, .max = U32_MAX },
	{ "icmp-type", NUMBERS, LER_A_FTN_ICMP_TYPE, IN_PACKET(sport),
	  LER_PACKET_ICMP, .probe_attr = LER_A_PROBE_ICMP_TYPE, .max = U8_MAX },
	{ "icmp-code", NUMBERS, LER_A_FTN_ICMP_CODE, IN_PACKET(dport),
	  LER_PACKET_ICMP, .probe_attr = LER_A_PROBE_ICMP_CODE, .max = U8_MAX },
	{ "length", NUMBERS, LER_A_FTN_LENGTH, IN_PACKET(details.length),
	  .probe_attr = LER_A_PROBE_LENGTH, .max = U16_MAX },
	{ "flow-label", NUMBERS, LER_A_FTN_FLOW_LABEL,
	  IN_PACKET(details.flow_label), LER_PACKET_FLOW_LABEL,
	  .probe_attr = LER_A_PROBE_FLOW_LABEL, .max = LER_FLOW_LABEL_MAX },
	{ "tcp-flags", MASKED, LER_A_FTN_TCP_FLAGS,
	  IN_PACKET(details.tcp_flags), LER_PACKET_TCP_FLAGS,
	  .probe_attr = LER_A_PROBE_TCP_FLAGS, .max = LER_TCP_FLAGS_MAX },
	{ "fragment", FRAGMENT, LER_A_FTN_FRAGMENT,
	  IN_PACKET(details.fragment) },
	/* Last, as they take longest. */
	{ "to", SET, LER_A_FTN_DST_SET, IN_PACKET(dst), .bit = LER_FIELD_DST },
	{ "from", SET, LER_A_FTN_SRC_SET, IN_PACKET(src),
	  .bit = LER_FIELD_SRC },
};

#define ADDRESS_BITS (LER_FIELD_SRC | LER_FIELD_DST)
#define PORT_BITS (LER_FIELD_SPORT | LER_FIELD_DPORT)

#define for_each_field(field)                    \
	for (const struct field *field = fields; \
	     field < fields + ARRAY_SIZE(fields); field++)

#define for_each_test(test, extras)                         \
	for (const struct ler_test *test = (extras)->tests; \
	     test < (extras)->tests + (extras)->test_count; test++)

#define for_each_range(range, test)                          \
	for (const struct ler_range *range = (test)->ranges; \
	     range < (test)->ranges + (test)->range_count; range++)

static bool is_list(const struct field *field)
{
	return field->kind == ADDRESSES || field->kind == NUMBERS;
}

static bool is_below(const struct ler_addr *a, const struct ler_addr *b)
{
	return a->hi != b->hi ? a->hi < b->hi : a->lo < b->lo;
}

static struct ler_addr value_of(const struct field *field,
				const struct ler_packet *pkt)
{
	const void *at = (const void *)pkt + field->at;

	switch (field->size) {
	case sizeof(u8):
		return (struct ler_addr){ 0, *(const u8 *)at };
	case sizeof(u16):
		return (struct ler_addr){ 0, *(const u16 *)at };
	case sizeof(u32):
		return (struct ler_addr){ 0, *(const u32 *)at };
	default:
		return *(const struct ler_addr *)at;
	}
}

static bool passes(const struct ler_test *test, const struct ler_packet *pkt)
{
	const struct field *field = &fields[test->field];
	struct ler_addr value = value_of(field, pkt);

	if (field->needs & ~pkt->flags)
		return false;
	switch (field->kind) {
	case MASKED:
		return (value.lo & test->mask) == test->value;
	case FRAGMENT:
		return test->value == LER_FRAGMENT_ANY ?
			       value.lo != LER_FRAGMENT_NO :
			       value.lo == test->value;
	case SET:
		return ler_set_holds(test->set, pkt, &value) != test->negated;
	default:
		for_each_range(
			range,
			test) if (!is_below(&value, &range->min) &&
				  !is_below(&range->max,
					    &value)) return !test->negated;
		return test->negated;
	}
}

bool ler_residual_test(const struct ler_cls_entry *entry,
		       struct ler_packet *pkt)
{
	const struct ler_extras *extras =
		container_of(entry, struct ler_long_entry, entry.cls)->extras;

	if (extras->needs_details && pkt->skb) {
		ler_packet_parse_details(pkt->skb, pkt);
		pkt->skb = NULL;
	}
	for_each_test(test, extras)
		if (test != extras->split && !passes(test, pkt))
			return false;
	return true;
}

static struct ler_range whole_range(const struct field *field, u8 family)
{
	struct ler_range range = { .max.lo = field->max };

	if (field->kind == ADDRESSES && family == AF_INET)
		range.max.lo = U32_MAX;
	else if (field->kind == ADDRESSES)
		range.max = (struct ler_addr){ U64_MAX, U64_MAX };
	return range;
}

/* The smallest range that holds all that a list matches. */
static struct ler_range hull(const struct ler_test *test, u8 family)
{
	struct ler_range all = test->ranges[0];

	if (test->negated)
		return whole_range(&fields[test->field], family);
	for_each_range(range, test)
	{
		if (is_below(&range->min, &all.min))
			all.min = range->min;
		if (is_below(&all.max, &range->max))
			all.max = range->max;
	}
	return all;
}

static void narrow(struct ler_match *match, u8 bit, struct ler_range range)
{
	match->fields |= bit;
	switch (bit) {
	case LER_FIELD_SRC:
		match->src_min = range.min;
		match->src_max = range.max;
		break;
	case LER_FIELD_DST:
		match->dst_min = range.min;
		match->dst_max = range.max;
		break;
	case LER_FIELD_SPORT:
		match->sport_min = range.min.lo;
		match->sport_max = range.max.lo;
		break;
	default:
		match->dport_min = range.min.lo;
		match->dport_max = range.max.lo;
	}
}

/* Narrows the box to the rule's lists. That also settles the packet's family. */
void ler_residual_compile(const struct ler_long_entry *entry,
			  struct ler_match *match)
{
	const struct ler_extras *extras = entry->extras;

	if (match->disabled)
		return;
	match->has_residual = extras->test_count > !!extras->split;
	for_each_test(test, extras) {
		const struct field *field = &fields[test->field];

		if (!is_list(field) ||
		    !(field->bit & (ADDRESS_BITS | PORT_BITS)))
			continue;
		if (field->kind == ADDRESSES)
			match->family = extras->family;
		narrow(match, field->bit,
		       test == extras->split ? test->ranges[entry->piece] :
					       hull(test, extras->family));
	}
}

void ler_residual_describe(struct nlattr **tb, struct ler_packet *pkt)
{
	for_each_field(field) {
		u32 value = ler_get_u32(tb[field->probe_attr], 0);
		void *at = (void *)pkt + field->at;

		if (!field->probe_attr || field->needs & ~pkt->flags)
			continue;
		if (field->size == sizeof(u16))
			*(u16 *)at = value;
		else
			*(u32 *)at = value;
	}
}

/* Of one end of a range, in netlink. */
static size_t end_size(const struct field *field, u8 family)
{
	return field->kind == ADDRESSES && family == AF_INET6 ?
		       sizeof(struct in6_addr) :
		       sizeof(u32);
}

static struct ler_addr get_end(const struct field *field, const void *at,
			       size_t size)
{
	if (field->kind == ADDRESSES)
		return ler_addr_from_bytes(at, size);
	return (struct ler_addr){ 0, *(const u32 *)at };
}

static void put_end(const struct field *field, void *at, size_t size,
		    const struct ler_addr *end)
{
	const __be64 halves[] = { cpu_to_be64(end->hi), cpu_to_be64(end->lo) };

	if (field->kind == ADDRESSES)
		memcpy(at, (const u8 *)halves + sizeof(halves) - size, size);
	else
		*(u32 *)at = end->lo;
}

static int get_ranges(struct ler_txn *txn, const struct nlattr *attr, u8 family,
		      struct ler_test *test)
{
	const struct field *field = &fields[test->field];
	struct ler_range whole = whole_range(field, family);
	size_t size = end_size(field, family);
	size_t count = nla_len(attr) / (2 * size);
	const void *at = nla_data(attr);

	if (field->kind == ADDRESSES && !family)
		return ler_refuse(
			txn, attr, -EINVAL,
			"a list of addresses needs the rule's family");
	if (nla_len(attr) % (2 * size) || count > LER_LIST_RANGES_MAX)
		return ler_refuse(txn, attr, -EINVAL,
				  "a list is 1 to " __stringify(
					  LER_LIST_RANGES_MAX) " whole ranges");
	test->ranges = kcalloc(count, sizeof(*test->ranges), LER_GFP);
	if (!test->ranges)
		return -ENOMEM;
	for (; test->range_count < count; at += 2 * size) {
		struct ler_range *range = &test->ranges[test->range_count++];

		range->min = get_end(field, at, size);
		range->max = get_end(field, at + size, size);
		if (is_below(&range->max, &range->min))
			return ler_refuse(
				txn, attr, -EINVAL,
				"a range is reversed: its start is above its end");
		if (is_below(&whole.max, &range->max))
			return ler_refuse(
				txn, attr, -ERANGE,
				"a number is too large for its field");
	}
	return 0;
}

static int get_test(struct ler_txn *txn, struct nlattr **attrs, u8 family,
		    struct ler_test *test)
{
	const struct field *field = &fields[test->field];

	switch (field->kind) {
	case MASKED:
		test->value = ler_get_u32(attrs[0], 0);
		test->mask = ler_get_u32(attrs[1], field->max);
		if (test->value & ~test->mask)
			return ler_refuse(
				txn, attrs[0], -EINVAL,
				"the value has bits outside its mask, and would never match");
		return 0;
	case FRAGMENT:
		test->value = nla_get_u8(*attrs);
		return 0;
	case SET:
		test->set = ler_set_find(txn, *attrs);
		return PTR_ERR_OR_ZERO(test->set);
	default:
		return get_ranges(txn, *attrs, family, test);
	}
}

static bool is_given(const struct field *field, struct nlattr **tb)
{
	return tb[field->attr] ||
	       (field->kind == MASKED && tb[field->attr + 1]);
}

unsigned int ler_residual_count(struct nlattr **tb)
{
	unsigned int count = 0;

	for_each_field(field)
		count += is_given(field, tb);
	return count;
}

/* Where there are addresses, they tell rules apart well enough without the ports. */
static bool is_worth_splitting(const struct ler_test *test,
			       const struct ler_rule *rule)
{
	const struct field *field = &fields[test->field];

	if (!is_list(field) || test->negated)
		return false;
	return field->bit &
	       (rule->fields & ADDRESS_BITS ? ADDRESS_BITS :
					      ADDRESS_BITS | PORT_BITS);
}

int ler_residual_get(struct ler_txn *txn, struct nlattr **tb,
		     struct ler_rule *rule)
{
	u8 negated = ler_get_u8(tb[LER_A_FTN_NEGATED], 0), named = 0;
	struct ler_extras *extras = ler_rule_extras(rule);
	struct ler_test *test;
	int err;

	if (rule->address_len)
		extras->family = rule->address_len == sizeof(__be32) ? AF_INET :
								       AF_INET6;
	for_each_field(field) {
		if (!is_given(field, tb))
			continue;
		if (named & field->bit || !ler_field_is_blank(rule, field->bit))
			return ler_refuse(
				txn, tb[field->attr], -EINVAL,
				"a field has only one of a value, a list and a set");
		named |= field->bit;
		test = &extras->tests[extras->test_count++];
		test->field = field - fields;
		test->negated = negated & field->bit;
		err = get_test(txn, &tb[field->attr], extras->family, test);
		if (err)
			return err;
		extras->needs_details |= field->at >=
					 offsetof(struct ler_packet, details);
		if (!extras->split && is_worth_splitting(test, rule))
			extras->split = test;
	}
	if (negated & ~(named & (ADDRESS_BITS | PORT_BITS)))
		return ler_refuse(
			txn, tb[LER_A_FTN_NEGATED], -EINVAL,
			"only a list or a set of addresses or ports can be negated");
	return 0;
}

void ler_residual_free(struct ler_extras *extras)
{
	for_each_test(test, extras)
		if (is_list(&fields[test->field]))
			kfree(test->ranges);
}

int ler_residual_use_sets(struct ler_txn *txn, const struct ler_extras *extras,
			  int change)
{
	if (!extras)
		return 0;
	for_each_test(test, extras)
		if (fields[test->field].kind == SET &&
		    ler_set_use(txn, test->set, change))
			return -ENOMEM;
	return 0;
}

static int put_ranges(struct sk_buff *skb, const struct ler_test *test,
		      u8 family)
{
	const struct field *field = &fields[test->field];
	size_t size = end_size(field, family);
	struct nlattr *attr;
	void *at;

	attr = nla_reserve(skb, field->attr, test->range_count * 2 * size);
	if (!attr)
		return -EMSGSIZE;
	at = nla_data(attr);
	for_each_range(range, test)
	{
		put_end(field, at, size, &range->min);
		put_end(field, at + size, size, &range->max);
		at += 2 * size;
	}
	return 0;
}

static int put_test(struct sk_buff *skb, const struct ler_test *test, u8 family)
{
	const struct field *field = &fields[test->field];

	switch (field->kind) {
	case MASKED:
		return nla_put_u32(skb, field->attr, test->value) ||
		       nla_put_u32(skb, field->attr + 1, test->mask);
	case FRAGMENT:
		return nla_put_u8(skb, field->attr, test->value);
	case SET:
		return nla_put_string(skb, field->attr, test->set->name);
	default:
		return put_ranges(skb, test, family);
	}
}

int ler_residual_put(struct sk_buff *skb, const struct ler_extras *extras)
{
	u8 negated = 0;

	if (!extras)
		return 0;
	for_each_test(test, extras) {
		if (put_test(skb, test, extras->family))
			return -EMSGSIZE;
		if (test->negated)
			negated |= fields[test->field].bit;
	}
	return negated ? nla_put_u8(skb, LER_A_FTN_NEGATED, negated) : 0;
}

static void print_ranges(struct seq_file *seq, const struct ler_test *test,
			 u8 family)
{
	const struct field *field = &fields[test->field];
	size_t size = end_size(field, family);
	u32 min[4], max[4];

	for_each_range(range, test)
	{
		if (range != test->ranges)
			seq_putc(seq, ',');
		put_end(field, min, size, &range->min);
		put_end(field, max, size, &range->max);
		if (field->kind == NUMBERS)
			seq_printf(seq, "%u-%u", *min, *max);
		else
			seq_printf(seq,
				   family == AF_INET ? "%pI4-%pI4" :
						       "%pI6c-%pI6c",
				   min, max);
	}
}

void ler_residual_print(struct seq_file *seq, const struct ler_extras *extras)
{
	static const char *const fragments[] = {
		[LER_FRAGMENT_NO] = "no",
		[LER_FRAGMENT_ANY] = "any",
		[LER_FRAGMENT_FIRST] = "first",
		[LER_FRAGMENT_LATER] = "later",
	};

	if (!extras)
		return;
	for_each_test(test, extras) {
		const struct field *field = &fields[test->field];

		seq_printf(seq, " %s %s", field->keyword,
			   test->negated ? "not " : "");
		if (field->kind == MASKED)
			seq_printf(seq, "%#x/%#x", test->value, test->mask);
		else if (field->kind == FRAGMENT)
			seq_puts(seq, fragments[test->value]);
		else if (field->kind == SET)
			ler_proc_word(seq, "@", test->set->name);
		else
			print_ranges(seq, test, extras->family);
	}
}
