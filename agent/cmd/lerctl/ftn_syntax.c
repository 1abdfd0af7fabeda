// SPDX-License-Identifier: GPL-2.0
/* The words of a rule, of its places and of a probe. */
#include <netinet/in.h>
#include <string.h>

#include "agent/cmd/lerctl/ftn.h"

/* The first six are in the order of enum ler_field. */
enum {
	FROM,
	TO,
	SPORT,
	DPORT,
	PROTO,
	DSCP,
	DESCR,
	LSP,
	TUNNEL,
	XC,
	TUNNEL_ID,
	ENCAP,
	ENDPOINT,
	ACTION,
	FAMILY,
	IGNORE,
	DISABLED,
	ENABLED,
	STORAGE,
	ON_MISSING,
	IF_ROUTED,
	NO_IF_ROUTED,
	ID,
	IIF,
	FIRST,
	AFTER,
};

#define RULE_KEYWORDS                                                       \
	"from", "to", "sport", "dport", "proto", "dscp", "descr", "lsp",    \
		"tunnel", "xc", "tunnel-id", "encap", "endpoint", "action", \
		"family", "ignore", "disabled", "enabled", "storage",       \
		"on-missing", "if-routed", "no-if-routed"

static const char *const set_keywords[] = { RULE_KEYWORDS, NULL };
static const char *const add_keywords[] = { RULE_KEYWORDS, "id",    "iif",
					    "first",	   "after", NULL };

#define TARGETS                                                              \
	(LER_BIT(LSP) | LER_BIT(TUNNEL) | LER_BIT(XC) | LER_BIT(TUNNEL_ID) | \
	 LER_BIT(ENCAP) | LER_BIT(ENDPOINT))
#define POSITIONS (LER_BIT(FIRST) | LER_BIT(AFTER))

const struct ler_name ftn_field_names[] = {
	{ "from", LER_FIELD_SRC },
	{ "to", LER_FIELD_DST },
	{ "sport", LER_FIELD_SPORT },
	{ "dport", LER_FIELD_DPORT },
	{ "proto", LER_FIELD_PROTO },
	{ "dscp", LER_FIELD_DSCP },
	{ NULL },
};

const struct ler_name ftn_family_names[] = {
	{ "any", AF_UNSPEC },
	{ "ipv4", AF_INET },
	{ "ipv6", AF_INET6 },
	{ NULL },
};

struct parsing {
	struct ler_words *words;
	struct ler_ftn_row *rule;
	struct ler_map_row *place;
	uint64_t seen;
	uint8_t ignored;
	size_t unsound[DPORT + 1]; /* The word of a range that holds nothing. */
};

static void clear_field(struct ler_ftn_row *rule, int field)
{
	rule->fields &= ~LER_BIT(field);
	switch (field) {
	case FROM:
		rule->src_min.len = rule->src_max.len = 0;
		break;
	case TO:
		rule->dst_min.len = rule->dst_max.len = 0;
		break;
	case SPORT:
		rule->sport_min = 0;
		rule->sport_max = UINT16_MAX;
		break;
	case DPORT:
		rule->dport_min = 0;
		rule->dport_max = UINT16_MAX;
		break;
	case PROTO:
		rule->proto = LER_PROTO_ANY;
		break;
	default:
		rule->dscp = 0;
	}
}

static int parse_field(struct ler_words *words, struct ler_ftn_row *rule,
		       int field)
{
	if (ler_words_accept(words, "any")) {
		clear_field(rule, field);
		return 0;
	}
	rule->fields |= LER_BIT(field);
	switch (field) {
	case FROM:
		return ler_words_ip_range(words, &rule->src_min,
					  &rule->src_max);
	case TO:
		return ler_words_ip_range(words, &rule->dst_min,
					  &rule->dst_max);
	case SPORT:
		return ler_words_port_range(words, &rule->sport_min,
					    &rule->sport_max);
	case DPORT:
		return ler_words_port_range(words, &rule->dport_min,
					    &rule->dport_max);
	case PROTO:
		return ler_words_proto(words, &rule->proto);
	default:
		return ler_words_dscp(words, &rule->dscp);
	}
}

/*
 * A manager may leave a range half edited in a field that is not in use, and
 * what is saved must load. So the verdict waits for the end of the command.
 */
static int parse_field_for_now(struct parsing *p, int field)
{
	size_t word = p->words->next;
	int ret = parse_field(p->words, p->rule, field);

	if (ret != -ERANGE || field > DPORT)
		return ret;
	p->unsound[field] = word;
	return 0;
}

static int settle_ranges(struct parsing *p)
{
	for (int field = FROM; field <= DPORT; field++) {
		if (!p->unsound[field] || p->rule->disabled ||
		    p->ignored & LER_BIT(field))
			continue;
		p->words->next = p->unsound[field];
		p->words->keyword = set_keywords[field];
		return parse_field(p->words, p->rule, field);
	}
	return 0;
}

static int parse_ignored(struct ler_words *words, uint8_t *ignored)
{
	static const char what[] =
		"from, to, sport, dport, proto or dscp, separated by commas";
	const char *s;

	if (ler_words_string(words, what, &s))
		return -EINVAL;
	do {
		size_t len = strcspn(s, ",");
		uint32_t field;

		if (!ler_name_find(ftn_field_names, s, len, &field))
			return ler_words_reject(words, "expected %s", what);
		*ignored |= field;
		s += len;
	} while (*s++);
	return 0;
}

static int parse_target(struct parsing *p, int keyword)
{
	struct ler_target_ref *target = &p->rule->target;

	if (ctl_only_one(p->words, p->seen, TARGETS,
			 "lsp, tunnel, xc, tunnel-id, encap and endpoint"))
		return -EINVAL;
	if (keyword == XC)
		return ctl_parse_xc_target(p->words, target);
	if (keyword == TUNNEL_ID)
		return ctl_parse_tunnel_target(p->words, target);
	if (keyword == ENDPOINT)
		return ctl_parse_endpoint_target(p->words, target);
	if (ctl_parse_named_target(p->words,
				   keyword == LSP ? LER_ACTION_LSP :
						    LER_ACTION_TUNNEL,
				   target))
		return -EINVAL;
	target->is_encap = keyword == ENCAP;
	return 0;
}

static int parse_position(struct ler_words *words, struct ler_map_row *place,
			  bool first)
{
	if (place->has_after)
		return ler_words_reject(words,
					"expected only one of first and after");
	place->has_after = true;
	return first ? 0 : ler_words_u32(words, 1, UINT32_MAX, &place->after);
}

static int parse_keyword(struct parsing *p, int keyword)
{
	struct ler_words *words = p->words;
	struct ler_ftn_row *rule = p->rule;

	switch (keyword) {
	case FROM ... DSCP:
		return parse_field_for_now(p, keyword);
	case DESCR:
		return ler_words_text(words, rule->descr.octets,
				      &rule->descr.len, LER_DESCR_LEN_MAX);
	case LSP ... ENDPOINT:
		return parse_target(p, keyword);
	case ACTION:
		return ctl_parse_choice(words, ler_action_names, &rule->action);
	case FAMILY:
		return ctl_parse_choice(words, ftn_family_names, &rule->family);
	case IGNORE:
		return parse_ignored(words, &p->ignored);
	case DISABLED:
	case ENABLED:
		return ctl_parse_switch(words, set_keywords, p->seen, DISABLED,
					&rule->disabled);
	case STORAGE:
		return ctl_parse_choice(words, ler_storage_names,
					&rule->storage);
	case ON_MISSING:
		return ctl_parse_fallback(words, &rule->drop_on_missing);
	case IF_ROUTED:
	case NO_IF_ROUTED:
		return ctl_parse_switch(words, set_keywords, p->seen, IF_ROUTED,
					&rule->if_routed);
	case ID:
		return ler_words_u32(words, 1, UINT32_MAX, &rule->id);
	case IIF:
		return ctl_parse_iif(words, p->place->iif);
	case FIRST:
	case AFTER:
		return parse_position(words, p->place, keyword == FIRST);
	default:
		return keyword;
	}
}

static uint8_t family_of(const struct ler_ip *min, const struct ler_ip *max)
{
	if (!min->len && !max->len)
		return AF_UNSPEC;
	return min->len == 4 || max->len == 4 ? AF_INET : AF_INET6;
}

static int settle_family(struct parsing *p)
{
	struct ler_ftn_row *rule = p->rule;
	uint8_t src = family_of(&rule->src_min, &rule->src_max);
	uint8_t dst = family_of(&rule->dst_min, &rule->dst_max);
	uint8_t family = src ? src : dst;

	if (src && dst && src != dst)
		return ler_words_fail(
			p->words,
			"mixed families: from is %s and to is %s; expected both IPv4 or both IPv6",
			src == AF_INET ? "IPv4" : "IPv6",
			dst == AF_INET ? "IPv4" : "IPv6");
	if (p->seen & LER_BIT(FAMILY) && family && family != rule->family)
		return ler_words_fail(
			p->words,
			"mixed families: expected family to agree with the addresses");
	if (!(p->seen & LER_BIT(FAMILY)) &&
	    p->seen & (LER_BIT(FROM) | LER_BIT(TO)))
		rule->family = family;
	return 0;
}

static int settle_action(struct parsing *p)
{
	struct ler_ftn_row *rule = p->rule;

	if (!(p->seen & LER_BIT(ACTION))) {
		if (p->seen & TARGETS)
			rule->action = rule->target.kind;
	} else if (!(p->seen & TARGETS)) {
		rule->target = (struct ler_target_ref){ 0 };
	} else if (rule->action != rule->target.kind) {
		return ler_words_fail(
			p->words, "expected action to agree with the target");
	}
	return 0;
}

static int parse_rule(struct parsing *p, const char *const keywords[])
{
	while (ler_words_left(p->words))
		if (parse_keyword(p, ler_words_keyword(p->words, keywords,
						       &p->seen)))
			return -EINVAL;
	p->rule->fields &= ~p->ignored;
	return settle_ranges(p) || settle_family(p) ? -EINVAL :
						      settle_action(p);
}

int ftn_parse_add(struct ler_words *words, struct ler_ftn_row *rule,
		  struct ler_map_row *place)
{
	struct parsing p = { words, rule, place };

	ler_row_init(&ler_ftn_type, rule);
	*place = (struct ler_map_row){ 0 };
	if (parse_rule(&p, add_keywords))
		return -EINVAL;
	if (!(p.seen & (TARGETS | LER_BIT(ACTION))))
		return ler_words_expected(
			words, "lsp NAME or tunnel NAME, or else action none");
	if (p.seen & POSITIONS && !(p.seen & LER_BIT(IIF)))
		return ler_words_fail(
			words,
			"first and after are places in a list: expected iif too");
	place->ftn = rule->id;
	place->storage = rule->storage;
	return !!(p.seen & LER_BIT(IIF));
}

static int parse_set(struct ler_words *words, void *row, bool adding)
{
	struct ler_map_row unused = { 0 };
	struct parsing p = { words, row, &unused };

	return parse_rule(&p, set_keywords);
}

static int parse_id(struct ler_words *words, uint32_t *id)
{
	ler_words_accept(words, "id");
	return ler_words_u32(words, 1, UINT32_MAX, id);
}

static int parse_key(struct ler_words *words, void *row)
{
	return parse_id(words, &((struct ler_ftn_row *)row)->id);
}

static int parse_list(struct ler_words *words, struct ler_map_row *place)
{
	*place = (struct ler_map_row){ 0 };
	if (parse_id(words, &place->ftn) || ler_words_expect(words, "iif"))
		return -EINVAL;
	return ctl_parse_iif(words, place->iif);
}

int ftn_parse_attach(struct ler_words *words, struct ler_map_row *place)
{
	enum {
		ATTACH_FIRST,
		ATTACH_AFTER,
		ATTACH_STORAGE
	};
	static const char *const keywords[] = { "first", "after", "storage",
						NULL };
	int ret = parse_list(words, place);
	uint64_t seen = 0;

	while (!ret && ler_words_left(words)) {
		ret = ler_words_keyword(words, keywords, &seen);
		if (ret == ATTACH_STORAGE)
			ret = ctl_parse_choice(words, ler_storage_names,
					       &place->storage);
		else if (ret >= 0)
			ret = parse_position(words, place, ret == ATTACH_FIRST);
	}
	return ret;
}

int ftn_parse_detach(struct ler_words *words, struct ler_map_row *place)
{
	return parse_list(words, place) ? -EINVAL : ler_words_end(words);
}

static int parse_probe_word(struct ler_words *words, struct ler_probe *probe,
			    int keyword)
{
	switch (keyword) {
	case FROM:
		return ler_words_ip(words, &probe->src);
	case TO:
		return ler_words_ip(words, &probe->dst);
	case SPORT:
	case DPORT:
		probe->has_ports = true;
		return ler_words_port(words, keyword == SPORT ? &probe->sport :
								&probe->dport);
	case PROTO:
		return ler_words_proto(words, &probe->proto);
	case DSCP:
		return ler_words_dscp(words, &probe->dscp);
	default:
		return keyword < 0 ? keyword : ctl_parse_iif(words, probe->iif);
	}
}

int ftn_parse_probe(struct ler_words *words, struct ler_probe *probe)
{
	static const char *const keywords[] = { "from",	 "to",	  "sport",
						"dport", "proto", "dscp",
						"iif",	 NULL };
	uint64_t optional = LER_BIT(SPORT) | LER_BIT(DPORT) | LER_BIT(DSCP);
	uint64_t seen = 0;

	*probe = (struct ler_probe){ 0 };
	while (ler_words_left(words))
		if (parse_probe_word(words, probe,
				     ler_words_keyword(words, keywords, &seen)))
			return -EINVAL;
	for (int i = 0; keywords[i]; i++)
		if (!((seen | optional) & LER_BIT(i)))
			return ler_words_expected(words, keywords[i]);
	if (probe->src.len != probe->dst.len)
		return ler_words_fail(
			words,
			"mixed families: expected from and to both IPv4 or both IPv6");
	return 0;
}

bool ftn_wants_impossible_ports(const struct ler_ftn_row *rule)
{
	if (!(rule->fields & (LER_FIELD_SPORT | LER_FIELD_DPORT)) ||
	    !(rule->fields & LER_FIELD_PROTO))
		return false;
	switch (rule->proto) {
	case IPPROTO_TCP:
	case IPPROTO_UDP:
	case IPPROTO_UDPLITE:
	case IPPROTO_SCTP:
	case IPPROTO_DCCP:
	case LER_PROTO_ANY:
		return false;
	default:
		return true;
	}
}

static int refer(struct ctl *ctl, const void *row, unsigned long line)
{
	const struct ler_ftn_row *rule = row;

	if (ftn_wants_impossible_ports(rule) &&
	    ctl_warn(
		    ctl, line,
		    "the rule will never match: it names ports, and protocol %u has none",
		    rule->proto))
		return -ENOMEM;
	return ctl_refer_target(ctl, &rule->target, line);
}

const struct ctl_table ftn_table = {
	.type = &ler_ftn_type,
	.id = LER_TABLE_ID_FTN,
	.parse_key = parse_key,
	.parse = parse_set,
	.print = ftn_print,
	.refer = refer,
};
