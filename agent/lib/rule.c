// SPDX-License-Identifier: GPL-2.0
/* Rules: their members, the fields that they match by, and probes. */
#include "agent/lib/rule.h"

#include <netinet/in.h>
#include <string.h>

#include "agent/lib/layout.h"

const struct ler_name ler_family_names[] = {
	{ "any", AF_UNSPEC },
	{ "ipv4", AF_INET },
	{ "ipv6", AF_INET6 },
	{ NULL },
};

#define MEMBER(...) LER_MEMBER(struct ler_ftn_row, __VA_ARGS__)
static const struct ler_member ftn_members[] = {
	[LER_A_FTN_ID] = MEMBER(id, UINT, KEY, "id", .enumerated = true),
	[LER_A_FTN_DESCR] = MEMBER(descr, TEXT, CONFIG, DESCR),
	[LER_A_FTN_FIELDS] = MEMBER(fields, UINT, CONFIG, "fields"),
	[LER_A_FTN_FAMILY] = MEMBER(family, UINT, CONFIG, "family",
				    .names = ler_family_names),
	[LER_A_FTN_SRC_MIN] = MEMBER(src_min, IP, CONFIG, "src-min"),
	[LER_A_FTN_SRC_MAX] = MEMBER(src_max, IP, CONFIG, "src-max"),
	[LER_A_FTN_DST_MIN] = MEMBER(dst_min, IP, CONFIG, "dst-min"),
	[LER_A_FTN_DST_MAX] = MEMBER(dst_max, IP, CONFIG, "dst-max"),
	[LER_A_FTN_SPORT_MIN] = MEMBER(sport_min, UINT, CONFIG, "sport-min"),
	[LER_A_FTN_SPORT_MAX] = MEMBER(sport_max, UINT, CONFIG, "sport-max",
				       .preset = UINT16_MAX),
	[LER_A_FTN_DPORT_MIN] = MEMBER(dport_min, UINT, CONFIG, "dport-min"),
	[LER_A_FTN_DPORT_MAX] = MEMBER(dport_max, UINT, CONFIG, "dport-max",
				       .preset = UINT16_MAX),
	[LER_A_FTN_PROTO] =
		MEMBER(proto, UINT, CONFIG, "proto", .preset = LER_PROTO_ANY),
	[LER_A_FTN_DSCP] = MEMBER(dscp, UINT, CONFIG, "dscp"),
	[LER_A_FTN_ACTION] = MEMBER(action, UINT, STATE, "action",
				    .names = ler_action_names),
	[LER_A_FTN_TARGET] = MEMBER(target, TARGET, CONFIG, "target"),
	[LER_A_FTN_DISABLED] = MEMBER(disabled, FLAG, CONFIG, "disabled"),
	[LER_A_FTN_STORAGE] = MEMBER(storage, UINT, CONFIG, VOLATILE),
	[LER_A_FTN_PACKETS] = MEMBER(packets, UINT, STATE),
	[LER_A_FTN_OCTETS] = MEMBER(octets, UINT, STATE),
	[LER_A_FTN_MAP_COUNT] = MEMBER(map_count, UINT, STATE),
	[LER_A_FTN_DROP_ON_MISSING] =
		MEMBER(drop_on_missing, FLAG, CONFIG, "drop-on-missing"),
	[LER_A_FTN_IF_ROUTED] = MEMBER(if_routed, FLAG, CONFIG, "if-routed"),
	[LER_A_FTN_ORIGIN] = MEMBER(origin, STRING, STATE),
	[LER_A_FTN_MARK] = MEMBER(mark, UINT, CONFIG, "mark"),
	[LER_A_FTN_MARK_MASK] = MEMBER(mark_mask, UINT, CONFIG, "mark-mask"),
};
#undef MEMBER

static void ftn_put_config(struct nlmsghdr *nlh, const void *row)
{
	const struct ler_ftn_row *ftn = row;

	if (ftn->action && ftn->action != ftn->target.kind)
		ler_put_bytes(nlh, LER_A_FTN_ACTION, &ftn->action, 1);
}

static int ftn_parse(struct ler_attrs attrs, void *row)
{
	struct ler_ftn_row *ftn = row;

	if (!ftn->action)
		ftn->action = ftn->target.kind;
	ftn->reply = attrs;
	return 0;
}

const struct ler_row_type ler_ftn_type = {
	LAYOUT(struct ler_ftn_row, ftn_members),
	COMMANDS(FTN),
	.put_config = ftn_put_config,
	.parse = ftn_parse,
};

#define MEMBER(...) LER_MEMBER(struct ler_probe, __VA_ARGS__)
static const struct ler_member probe_members[] = {
	[LER_A_PROBE_IIF] = MEMBER(iif, STRING, KEY),
	[LER_A_PROBE_SRC] = MEMBER(src, IP, CONFIG),
	[LER_A_PROBE_DST] = MEMBER(dst, IP, CONFIG),
	[LER_A_PROBE_PROTO] = MEMBER(proto, UINT, CONFIG),
	[LER_A_PROBE_SPORT] = MEMBER(sport, UINT, STATE),
	[LER_A_PROBE_DPORT] = MEMBER(dport, UINT, STATE),
	[LER_A_PROBE_DSCP] = MEMBER(dscp, UINT, CONFIG),
	[LER_A_PROBE_MARK] = MEMBER(mark, UINT, CONFIG),
};
#undef MEMBER

static const struct ler_row_type probe_type = {
	LAYOUT(struct ler_probe, probe_members),
};

static int parse_addresses(struct ler_words *words, void *at)
{
	struct ler_ip *ends = at;

	return ler_words_ip_range(words, &ends[0], &ends[1]);
}

static int parse_address(struct ler_words *words, void *at)
{
	return ler_words_ip(words, at);
}

static void print_addresses(struct ler_printer *out, const char *key,
			    const void *at)
{
	const struct ler_ip *ends = at;
	char buf[LER_FORMAT_SIZE];

	ler_print_string(out, key,
			 ler_format_ip_range(buf, &ends[0], &ends[1]));
}

static int parse_ports(struct ler_words *words, void *at)
{
	uint16_t *ends = at;

	return ler_words_port_range(words, &ends[0], &ends[1]);
}

static int parse_port(struct ler_words *words, void *at)
{
	return ler_words_port(words, at);
}

static void print_ports(struct ler_printer *out, const char *key,
			const void *at)
{
	const uint16_t *ends = at;
	char buf[LER_FORMAT_SIZE];

	ler_print_string(out, key,
			 ler_format_port_range(buf, ends[0], ends[1]));
}

static int parse_proto(struct ler_words *words, void *at)
{
	return ler_words_proto(words, at);
}

static void print_proto(struct ler_printer *out, const char *key,
			const void *at)
{
	const uint8_t *proto = at;

	ler_print_named(out, key, *proto, ler_name_of(ler_proto_names, *proto));
}

static int parse_dscp(struct ler_words *words, void *at)
{
	return ler_words_dscp(words, at);
}

static void print_dscp(struct ler_printer *out, const char *key, const void *at)
{
	const uint8_t *dscp = at;

	ler_print_named(out, key, *dscp, ler_name_of(ler_dscp_names, *dscp));
}

/* A value and then its mask. */
static int parse_masked(struct ler_words *words, void *at)
{
	static const char what[] = "N or N/MASK, with numbers of 32 bits";
	uint32_t *value = at, *mask = value + 1;
	const char *s, *slash;

	if (ler_words_string(words, what, &s))
		return -EINVAL;
	slash = strchrnul(s, '/');
	*mask = UINT32_MAX;
	if (!ler_parse_u32(s, slash - s, UINT32_MAX, value) ||
	    (*slash &&
	     !ler_parse_u32(slash + 1, strlen(slash + 1), UINT32_MAX, mask)))
		return ler_words_reject(words, "expected %s", what);
	if (!*mask)
		return ler_words_reject(
			words,
			"a mask of 0 compares nothing, expected another mask or any");
	if (*value & ~*mask)
		return ler_words_reject(
			words,
			"would never match, expected no bits outside the mask");
	return 0;
}

static int parse_u32(struct ler_words *words, void *at)
{
	return ler_words_u32(words, 0, UINT32_MAX, at);
}

static void print_masked(struct ler_printer *out, const char *key,
			 const void *at)
{
	const uint32_t *value = at, *mask = value + 1;
	char buf[LER_FORMAT_SIZE];

	snprintf(buf, sizeof(buf), *mask == UINT32_MAX ? "%#x" : "%#x/%#x",
		 *value, *mask);
	ler_print_string(out, key, buf);
}

static const struct ler_match_kind addresses = {
	"ADDRS", "ADDRESS", 2, parse_addresses, parse_address, print_addresses
};
static const struct ler_match_kind ports = { "PORTS",	 "N",
					     2,		 parse_ports,
					     parse_port, print_ports };
static const struct ler_match_kind protocol = { "P",	     "P",
						1,	     parse_proto,
						parse_proto, print_proto };
static const struct ler_match_kind codepoint = { "D",	     "D",
						 1,	     parse_dscp,
						 parse_dscp, print_dscp };
static const struct ler_match_kind masked = { "N[/MASK]", "N",
					      2,	  parse_masked,
					      parse_u32,  print_masked };

const struct ler_match_field ler_match_fields[] = {
	{ "from", &addresses, LER_A_FTN_SRC_MIN, LER_A_PROBE_SRC, LER_FIELD_SRC,
	  .in_every_probe = true },
	{ "to", &addresses, LER_A_FTN_DST_MIN, LER_A_PROBE_DST, LER_FIELD_DST,
	  .in_every_probe = true },
	{ "proto", &protocol, LER_A_FTN_PROTO, LER_A_PROBE_PROTO,
	  LER_FIELD_PROTO, .in_every_probe = true },
	{ "sport", &ports, LER_A_FTN_SPORT_MIN, LER_A_PROBE_SPORT,
	  LER_FIELD_SPORT },
	{ "dport", &ports, LER_A_FTN_DPORT_MIN, LER_A_PROBE_DPORT,
	  LER_FIELD_DPORT },
	{ "dscp", &codepoint, LER_A_FTN_DSCP, LER_A_PROBE_DSCP,
	  LER_FIELD_DSCP },
	{ "mark", &masked, LER_A_FTN_MARK, LER_A_PROBE_MARK },
	{ NULL },
};

_Static_assert(ARRAY_SIZE(ler_match_fields) <= LER_MATCH_FIELDS_MAX,
	       "too many fields");

int ler_match_parse(const struct ler_match_field *field,
		    struct ler_words *words, struct ler_ftn_row *rule)
{
	const struct ler_member *first = &ftn_members[field->attr];

	if (!ler_words_accept(words, "any")) {
		rule->fields |= field->bit;
		return field->kind->parse(words, ler_member_at(first, rule));
	}
	rule->fields &= ~field->bit;
	for (unsigned int i = 0; i < field->kind->members; i++)
		ler_member_reset(&first[i], rule);
	return 0;
}

int ler_match_parse_probe(const struct ler_match_field *field,
			  struct ler_words *words, struct ler_probe *probe)
{
	const struct ler_member *member = &probe_members[field->probe_attr];

	probe->has_ports |= field->kind == &ports;
	return field->kind->parse_probe(words, ler_member_at(member, probe));
}

bool ler_match_is_set(const struct ler_match_field *field,
		      const struct ler_ftn_row *rule)
{
	for (unsigned int i = 0; i < field->kind->members; i++)
		if (!ler_member_is_preset(&ftn_members[field->attr + i], rule))
			return true;
	return rule->fields & field->bit;
}

void ler_match_print(const struct ler_match_field *field,
		     struct ler_printer *out, const struct ler_ftn_row *rule)
{
	field->kind->print(out, field->keyword,
			   ler_member_at(&ftn_members[field->attr], rule));
}

bool ler_rule_has_residual(const struct ler_ftn_row *rule)
{
	ler_for_each_match_field(field)
		if (!field->bit && ler_match_is_set(field, rule))
			return true;
	return false;
}

int ler_ftn_match(struct ler_client *client, const struct ler_probe *probe,
		  struct ler_ftn_row *rule, struct ler_error *err)
{
	struct nlmsghdr *nlh = ler_msg(client, LER_CMD_FTN_MATCH);
	const struct nlattr *tb[__LER_A_PROBE_COUNT];
	struct ler_attrs reply;
	int ret;

	ler_row_put_key(nlh, &probe_type, probe);
	ler_row_put_config(nlh, &probe_type, probe);
	if (probe->has_ports) {
		mnl_attr_put_u16(nlh, LER_A_PROBE_SPORT, probe->sport);
		mnl_attr_put_u16(nlh, LER_A_PROBE_DPORT, probe->dport);
	}
	ret = ler_query(client, nlh, &reply, err);
	if (ret)
		return ret;

	ler_attrs_index(reply, tb, __LER_A_PROBE_LAST);
	if (!tb[LER_A_PROBE_RULE])
		return 0;
	reply = ler_nest_attrs(tb[LER_A_PROBE_RULE]);
	ret = ler_row_parse_reply(&ler_ftn_type, reply, rule, err);
	return ret ? ret : 1;
}

int ler_ftn_places(const struct ler_ftn_row *rule,
		   struct ler_map_row places[LER_FTN_PLACES_MAX])
{
	struct ler_attrs attrs = rule->reply;
	const struct nlattr *attr;
	int count = 0;

	while (count < LER_FTN_PLACES_MAX && (attr = ler_attrs_next(&attrs))) {
		if (mnl_attr_get_type(attr) == LER_A_FTN_MAP &&
		    !ler_row_parse(&ler_map_type, ler_nest_attrs(attr),
				   &places[count]))
			places[count++].ftn = rule->id;
	}
	return count;
}
