// SPDX-License-Identifier: GPL-2.0
/* The fields that rules match by. Each holds a value, a list or a prefix set. */
#include <string.h>
#include <sys/socket.h>

#include "agent/lib/match_kinds.h"

const struct ler_match_field ler_match_fields[] = {
	{ "from", &ler_kind_addresses, LER_A_PROBE_SRC, LER_A_FTN_SRC_MIN,
	  LER_A_FTN_SRC_LIST, LER_A_FTN_SRC_SET, .bit = LER_FIELD_SRC,
	  .in_every_probe = true },
	{ "to", &ler_kind_addresses, LER_A_PROBE_DST, LER_A_FTN_DST_MIN,
	  LER_A_FTN_DST_LIST, LER_A_FTN_DST_SET, .bit = LER_FIELD_DST,
	  .in_every_probe = true },
	{ "proto", &ler_kind_proto, LER_A_PROBE_PROTO, LER_A_FTN_PROTO,
	  LER_A_FTN_PROTO_LIST, .bit = LER_FIELD_PROTO,
	  .in_every_probe = true },
	{ "sport", &ler_kind_ports, LER_A_PROBE_SPORT, LER_A_FTN_SPORT_MIN,
	  LER_A_FTN_SPORT_LIST, .bit = LER_FIELD_SPORT },
	{ "dport", &ler_kind_ports, LER_A_PROBE_DPORT, LER_A_FTN_DPORT_MIN,
	  LER_A_FTN_DPORT_LIST, .bit = LER_FIELD_DPORT },
	{ "dscp", &ler_kind_dscp, LER_A_PROBE_DSCP, LER_A_FTN_DSCP,
	  LER_A_FTN_DSCP_LIST, .bit = LER_FIELD_DSCP },
	{ "mark", &ler_kind_masked, LER_A_PROBE_MARK, LER_A_FTN_MARK },
	{ "length", &ler_kind_length, LER_A_PROBE_LENGTH,
	  .list_attr = LER_A_FTN_LENGTH },
	{ "flow-label", &ler_kind_flow_label, LER_A_PROBE_FLOW_LABEL,
	  .list_attr = LER_A_FTN_FLOW_LABEL },
	{ "tcp-flags", &ler_kind_tcp_flags, LER_A_PROBE_TCP_FLAGS,
	  LER_A_FTN_TCP_FLAGS },
	{ "icmp-type", &ler_kind_octet, LER_A_PROBE_ICMP_TYPE,
	  .list_attr = LER_A_FTN_ICMP_TYPE },
	{ "icmp-code", &ler_kind_octet, LER_A_PROBE_ICMP_CODE,
	  .list_attr = LER_A_FTN_ICMP_CODE },
	{ "fragment", &ler_kind_fragment, LER_A_PROBE_FRAGMENT,
	  LER_A_FTN_FRAGMENT },
	{ NULL },
};

_Static_assert(ARRAY_SIZE(ler_match_fields) <= LER_MATCH_FIELDS_MAX,
	       "too many fields");

static void *member(const struct ler_ftn_row *rule, uint8_t attr)
{
	return ler_member_at(&ler_ftn_type.members[attr], rule);
}

static bool has_list(const struct ler_match_field *field,
		     const struct ler_ftn_row *rule)
{
	return field->list_attr &&
	       ((struct ler_octets *)member(rule, field->list_attr))->len;
}

const char *ler_match_set_name(const struct ler_match_field *field,
			       const struct ler_ftn_row *rule)
{
	return field->set_attr ? member(rule, field->set_attr) : "";
}

bool ler_match_is_listed(const struct ler_match_field *field,
			 const struct ler_ftn_row *rule)
{
	return has_list(field, rule) || *ler_match_set_name(field, rule);
}

static void clear(const struct ler_match_field *field, struct ler_ftn_row *rule)
{
	rule->fields &= ~field->bit;
	rule->negated &= ~field->bit;
	for (unsigned int i = 0; i < field->kind->members; i++)
		ler_member_reset(&ler_ftn_type.members[field->attr + i], rule);
	if (field->list_attr)
		((struct ler_octets *)member(rule, field->list_attr))->len = 0;
	if (field->set_attr)
		*(char *)member(rule, field->set_attr) = '\0';
}

static bool is_list_next(const struct ler_match_field *field,
			 const struct ler_words *words)
{
	if (!field->attr || !field->list_attr)
		return field->list_attr;
	/* The box has no range for what goes by name. */
	return strchr(ler_words_peek(words), ',') ||
	       (field->kind->numbers.names && ler_words_has_range(words));
}

static int parse_set_name(struct ler_words *words, char *name)
{
	const char *s;

	if (ler_words_string(words, "@NAME", &s))
		return -EINVAL;
	if (!s[1] || strlen(s + 1) > LER_NAME_LEN_MAX)
		return ler_words_reject(
			words, "expected @ and a name of 1 to %d bytes",
			LER_NAME_LEN_MAX);
	memcpy(name, s + 1, strlen(s + 1) + 1);
	return 0;
}

static bool accept_wildcard(const struct ler_match_kind *kind,
			    struct ler_words *words)
{
	if (kind->wildcard)
		return ler_words_accept(words, kind->wildcard);
	/* The second is iptables' word, which completion need not offer. */
	return ler_words_accept(words, "any") ||
	       (!strcasecmp(ler_words_peek(words), "all") &&
		ler_words_accept(words, "all"));
}

int ler_match_parse(const struct ler_match_field *field,
		    struct ler_words *words, struct ler_ftn_row *rule)
{
	const struct ler_match_kind *kind = field->kind;
	bool negated = kind->is_negatable && ler_words_accept(words, "not");

	clear(field, rule);
	if (accept_wildcard(kind, words))
		return negated ?
			       ler_words_reject(
				       words,
				       "holds every value, so not would never match") :
			       0;
	if (negated)
		rule->negated |= field->bit;
	if (field->set_attr && *ler_words_peek(words) == '@')
		return parse_set_name(words, member(rule, field->set_attr));
	if (!negated && !is_list_next(field, words)) {
		rule->fields |= field->bit;
		return kind->parse(words, member(rule, field->attr));
	}
	if (kind == &ler_kind_addresses)
		return ler_words_address_list(
			words, negated, member(rule, field->list_attr),
			&rule->lists.family[field->bit == LER_FIELD_DST]);
	return ler_words_number_list(words, negated, &kind->numbers,
				     member(rule, field->list_attr));
}

int ler_match_parse_probe(const struct ler_match_field *field,
			  struct ler_words *words, struct ler_probe *probe)
{
	void *at = ler_member_at(&ler_probe_type.members[field->probe_attr],
				 probe);
	const struct ler_match_kind *kind = field->kind;

	probe->has_ports |= kind == &ler_kind_ports;
	if (kind->parse_probe)
		return kind->parse_probe(words, at);
	return ler_words_u32(words, 0, kind->numbers.max, at);
}

static bool is_set(const struct ler_match_field *field,
		   const struct ler_ftn_row *rule)
{
	for (unsigned int i = 0; i < field->kind->members; i++)
		if (!ler_member_is_preset(
			    &ler_ftn_type.members[field->attr + i], rule))
			return true;
	return rule->fields & field->bit || ler_match_is_listed(field, rule);
}

static char *format_list(char *buf, const struct ler_match_field *field,
			 const struct ler_ftn_row *rule, bool json)
{
	const struct ler_octets *list = member(rule, field->list_attr);
	const struct ler_name *names = field->kind->numbers.names;
	uint32_t only;

	if (!has_list(field, rule))
		sprintf(buf, "@%s", ler_match_set_name(field, rule));
	else if (field->kind == &ler_kind_addresses)
		ler_format_address_list(buf, list, rule->family);
	else if (names && ler_list_is_one_number(list, &only))
		sprintf(buf, "%u-%u", only,
			only); /* Alone, proto 255 is any. */
	else
		ler_format_number_list(buf, list, json ? NULL : names);
	return buf;
}

static void print_listed(const struct ler_match_field *field,
			 struct ler_printer *out,
			 const struct ler_ftn_row *rule)
{
	char text[sizeof("not ") + LER_RANGES_TEXT_SIZE];
	char *list = format_list(stpcpy(text, "not "), field, rule, out->json);
	uint32_t only;

	if (!field->attr && field->kind != &ler_kind_length &&
	    ler_list_is_one_number(member(rule, field->list_attr), &only)) {
		ler_print_uint(out, field->keyword, only);
	} else if (!(rule->negated & field->bit)) {
		ler_print_string(out, field->keyword, list);
	} else if (out->json) {
		ler_print_string(out, field->keyword, text);
	} else {
		ler_print_string(out, field->keyword, "not");
		ler_print_string(out, NULL, list);
	}
}

/* In the order of their bits. */
static void print_ignored(struct ler_printer *out, uint8_t ignored)
{
	char list[sizeof(",from,to,sport,dport,proto,dscp")], *end = list;

	for (; ignored; ignored &= ignored - 1)
		ler_for_each_match_field(field)
			if (field->bit == (ignored & -ignored))
				end = stpcpy(stpcpy(end, ","), field->keyword);
	if (end != list)
		ler_print_string(out, "ignore", list + 1);
}

void ler_match_print(struct ler_printer *out, const struct ler_ftn_row *rule)
{
	uint8_t printed = 0;

	if (rule->family && !ler_rule_family(rule, LER_FIELD_SRC) &&
	    !ler_rule_family(rule, LER_FIELD_DST))
		ler_print_string(out, "family",
				 rule->family == AF_INET ? "ipv4" : "ipv6");
	ler_for_each_match_field(field) {
		if (ler_match_is_listed(field, rule)) {
			print_listed(field, out, rule);
		} else if (is_set(field, rule)) {
			field->kind->print(out, field->keyword,
					   member(rule, field->attr));
			printed |= field->bit;
		}
	}
	print_ignored(out, printed & ~rule->fields);
}

bool ler_rule_has_residual(const struct ler_ftn_row *rule)
{
	ler_for_each_match_field(field)
		if (field->bit ? ler_match_is_listed(field, rule) :
				 is_set(field, rule))
			return true;
	return false;
}

uint8_t ler_rule_family(const struct ler_ftn_row *rule, uint8_t bit)
{
	bool is_dst = bit == LER_FIELD_DST;
	const struct ler_ip *ends = is_dst ? &rule->dst_min : &rule->src_min;

	if (is_dst ? rule->lists.dst.len : rule->lists.src.len)
		return rule->lists.family[is_dst];
	if (!ends[0].len && !ends[1].len)
		return AF_UNSPEC;
	return ends[0].len == 4 || ends[1].len == 4 ? AF_INET : AF_INET6;
}
