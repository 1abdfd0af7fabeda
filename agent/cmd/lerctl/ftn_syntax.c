// SPDX-License-Identifier: GPL-2.0
/* The words of a rule, of its places and of a probe. */
#include <netinet/in.h>
#include <string.h>

#include "agent/cmd/lerctl/ftn.h"
#include "agent/lib/police.h"

#define RULE_OF(at, member)                                             \
	((const struct ler_ftn_row *)((at)-offsetof(struct ler_ftn_row, \
						    member)))

static void print_target(struct ctl *ctl, const void *at)
{
	const struct ler_ftn_row *rule = RULE_OF(at, target);

	if (rule->target.kind)
		ctl_print_target(ctl, &rule->target);
	else
		ctl_print_choice(&ctl->out, "action", ler_action_names,
				 rule->action);
}

static void print_fallback(struct ctl *ctl, const void *at)
{
	const struct ler_ftn_row *rule = RULE_OF(at, drop_on_fallback);

	if (rule->action == LER_ACTION_COLOR)
		ctl_print_fallback(&ctl->out, "fallback",
				   rule->drop_on_fallback);
}

static int parse_police(struct ler_words *words, void *at)
{
	return ler_words_police(words, at);
}

static void print_police(struct ctl *ctl, const void *at)
{
	ler_print_police(&ctl->out, at);
}

static int parse_dscp(struct ler_words *words, void *at)
{
	return ler_words_dscp(words, at);
}

static void print_dscp(struct ctl *ctl, const void *at)
{
	const uint8_t *dscp = at;

	if (*dscp != LER_DSCP_UNSET)
		ler_print_named(&ctl->out, "set-dscp", *dscp,
				ler_name_of(ler_dscp_names, *dscp));
}

/* A name is told from a number, and from a mistyped one, by its start. */
static bool is_name_next(const struct ler_words *words)
{
	char first = *ler_words_peek(words);

	return ler_is_letter(first) || first == '_' || first & 0x80;
}

static int parse_name(struct ler_words *words, void *name)
{
	static const char *const keywords[] = { "id", "iif", "lsp" };

	if (!is_name_next(words))
		return ler_words_expected(words,
					  "a name that starts with a letter");
	if (ler_words_name(words, name))
		return -EINVAL;
	for (size_t i = 0; i < ARRAY_SIZE(keywords); i++)
		if (!strcasecmp(name, keywords[i]))
			return ler_words_reject(
				words,
				"expected a name other than id, iif and lsp");
	return 0;
}

int ftn_parse_reference(struct ler_words *words, uint32_t *id,
			char name[FTN_NAME_SIZE])
{
	*id = 0;
	*name = '\0';
	return is_name_next(words) ? ler_words_name(words, name) :
				     ler_words_u32(words, 1, UINT32_MAX, id);
}

/* ftn_print() puts it right behind the number. */
static void print_elsewhere(struct ctl *ctl, const void *at)
{
}

const struct ctl_word ftn_words[] = {
	{ LER_A_FTN_NAME, .none = "none", .parse = parse_name,
	  .print = print_elsewhere },
	{ LER_A_FTN_DESCR },
	{ LER_A_FTN_POLICE_RATE, .parse = parse_police, .print = print_police },
	{ LER_A_FTN_SET_DSCP, .none = "none", .parse = parse_dscp,
	  .print = print_dscp },
	{ LER_A_FTN_LOG, .opposite = "no-log" },
	{ LER_A_FTN_TARGET, "lsp", .print = print_target },
	{ LER_A_FTN_TARGET, "tunnel" },
	{ LER_A_FTN_TARGET, "xc" },
	{ LER_A_FTN_TARGET, "tunnel-id" },
	{ LER_A_FTN_TARGET, "encap" },
	{ LER_A_FTN_TARGET, "endpoint" },
	{ LER_A_FTN_TARGET, "color" },
	{ LER_A_FTN_TARGET, "vrf" },
	{ LER_A_FTN_DROP_ON_FALLBACK, "fallback", .print = print_fallback },
	{ LER_A_FTN_DROP_ON_MISSING, "on-missing" },
	{ LER_A_FTN_IF_ROUTED, .opposite = "no-if-routed" },
	CTL_STATUS_WORDS(FTN),
	{ 0 },
};

/* These are printed only where the other words do not imply them. */
static const struct ctl_word implied_words[] = {
	{ LER_A_FTN_ACTION },
	{ LER_A_FTN_FAMILY },
	{ 0 },
};

/* The last keywords, of which "set" has only the first. */
enum {
	IGNORE,
	ID,
	IIF,
	FIRST,
	AFTER,
	BEFORE,
};

static const char *const own_keywords[] = { "ignore", "id",    "iif",
					    "first",  "after", "before" };

struct parsing {
	struct ler_words *words;
	struct ler_ftn_row *rule;
	struct ftn_places *places; /* NULL for "set". */
	struct ctl_grammar *grammar; /* The fields' keywords come first. */
	int own; /* Where own_keywords start in it. */
	uint8_t named, ignored; /* Bits of fields. */
	size_t unsound
		[LER_MATCH_FIELDS_MAX]; /* The word of a range that holds nothing. */
};

/*
 * A manager may leave a range half edited in a field that is not in use, and
 * what is saved must load. So the verdict waits for the end of the command.
 */
static int parse_field(struct parsing *p, int at)
{
	size_t word = p->words->next;
	int ret = ler_match_parse(&ler_match_fields[at], p->words, p->rule);

	p->named |= ler_match_fields[at].bit;
	if (ret != -ERANGE)
		return ret;
	p->unsound[at] = word;
	return 0;
}

static int settle_ranges(struct parsing *p)
{
	ler_for_each_match_field(field) {
		size_t word = p->unsound[field - ler_match_fields];

		if (p->ignored & field->bit &&
		    ler_match_is_listed(field, p->rule))
			return ler_words_fail(
				p->words,
				"ignore %s: a list or a set cannot be ignored",
				field->keyword);
		if (!word || p->rule->disabled || p->ignored & field->bit)
			continue;
		p->words->next = word;
		p->words->keyword = field->keyword;
		return ler_match_parse(field, p->words, p->rule);
	}
	return 0;
}

static uint8_t bit_called(const char *name, size_t len)
{
	ler_for_each_match_field(field)
		if (strlen(field->keyword) == len &&
		    !strncasecmp(field->keyword, name, len))
			return field->bit;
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

		if (!bit_called(s, len))
			return ler_words_reject(words, "expected %s", what);
		*ignored |= bit_called(s, len);
		s += len;
	} while (*s++);
	return 0;
}

/* What follows FIRST, AFTER or BEFORE. */
static int parse_position(struct ler_words *words, struct ftn_places *places,
			  int keyword)
{
	struct ler_map_row *place = &places->place;

	if (ftn_has_position(place))
		return ler_words_reject(
			words, "expected only one of first, after and before");
	place->has_before = keyword == BEFORE;
	place->has_after = !place->has_before;
	if (keyword == FIRST)
		return 0;
	return ftn_parse_reference(
		words, place->has_after ? &place->after : &place->before,
		places->neighbour);
}

static void clear_places(struct ftn_places *places)
{
	places->place = (struct ler_map_row){ 0 };
	places->iifs.count = 0;
	*places->name = *places->neighbour = '\0';
}

static int parse_keyword(struct parsing *p)
{
	struct ler_words *words = p->words;
	int at = ler_words_keyword(words, p->grammar->keywords,
				   &p->grammar->seen);

	if (at < 0)
		return at;
	if (p->grammar->word[at])
		return ctl_grammar_parse(p->grammar, at, words, p->rule);
	if (at < p->own)
		return parse_field(p, at);
	/* "set" has none of the others. */
	if (!p->places || at - p->own == IGNORE)
		return parse_ignored(words, &p->ignored);
	switch (at - p->own) {
	case ID:
		return ler_words_u32(words, 1, UINT32_MAX, &p->rule->id);
	case IIF:
		return ctl_parse_iifs(words, &p->places->iifs);
	default:
		return parse_position(words, p->places, at - p->own);
	}
}

static int settle_family(struct parsing *p)
{
	struct ler_ftn_row *rule = p->rule;
	uint8_t src = ler_rule_family(rule, LER_FIELD_SRC);
	uint8_t dst = ler_rule_family(rule, LER_FIELD_DST);
	bool is_given = ctl_grammar_has_seen(p->grammar, LER_A_FTN_FAMILY);
	uint8_t family = src ? src : dst;

	if (src && dst && src != dst)
		return ler_words_fail(
			p->words,
			"mixed families: from is %s and to is %s; expected both IPv4 or both IPv6",
			src == AF_INET ? "IPv4" : "IPv6",
			dst == AF_INET ? "IPv4" : "IPv6");
	if (is_given && family && family != rule->family)
		return ler_words_fail(
			p->words,
			"mixed families: expected family to agree with the addresses");
	if (!is_given && p->named & (LER_FIELD_SRC | LER_FIELD_DST))
		rule->family = family;
	return 0;
}

static int settle_action(struct parsing *p)
{
	bool has_target = ctl_grammar_has_seen(p->grammar, LER_A_FTN_TARGET);
	struct ler_ftn_row *rule = p->rule;

	if (!ctl_grammar_has_seen(p->grammar, LER_A_FTN_ACTION)) {
		if (has_target)
			rule->action = rule->target.kind;
	} else if (!has_target) {
		rule->target = (struct ler_target_ref){ 0 };
	} else if (rule->action != rule->target.kind) {
		return ler_words_fail(
			p->words, "expected action to agree with the target");
	}
	if (rule->drop_on_fallback && rule->action != LER_ACTION_COLOR)
		return ler_words_fail(
			p->words,
			"fallback drop is about a color: expected color N, or fallback route");
	if (rule->drop_on_missing && rule->action == LER_ACTION_COLOR)
		return ler_words_fail(
			p->words,
			"on-missing drop is not for a color: expected fallback drop, and on-missing route");
	return 0;
}

/* A file may have a million rules, so this is put together once. */
static struct ctl_grammar *rule_grammar(bool has_places)
{
	static struct ctl_grammar grammars[2];
	struct ctl_grammar *grammar = &grammars[has_places];

	grammar->seen = 0;
	if (grammar->count)
		return grammar;
	ctl_grammar_init(grammar, &ler_ftn_type);
	ler_for_each_match_field(field)
		ctl_grammar_add(grammar, field->keyword, NULL);
	ctl_grammar_add_list(grammar, ftn_words);
	ctl_grammar_add_list(grammar, implied_words);
	for (int i = 0; i <= (has_places ? BEFORE : IGNORE); i++)
		ctl_grammar_add(grammar, own_keywords[i], NULL);
	return grammar;
}

static int parse_rule(struct parsing *p)
{
	p->grammar = rule_grammar(p->places);
	p->own = (int)p->grammar->count - 1 - (p->places ? BEFORE : IGNORE);

	while (ler_words_left(p->words))
		if (parse_keyword(p))
			return -EINVAL;
	p->rule->fields &= ~p->ignored;
	return settle_ranges(p) || settle_family(p) ? -EINVAL :
						      settle_action(p);
}

int ftn_parse_add(struct ler_words *words, struct ler_ftn_row *rule,
		  struct ftn_places *places)
{
	struct parsing p = { words, rule, places };
	struct ler_map_row *place = &places->place;

	ler_row_init(&ler_ftn_type, rule);
	clear_places(places);
	if (parse_rule(&p))
		return -EINVAL;
	if (!ctl_grammar_has_seen(p.grammar, LER_A_FTN_TARGET) &&
	    !ctl_grammar_has_seen(p.grammar, LER_A_FTN_ACTION))
		return ler_words_expected(
			words,
			"lsp NAME or tunnel NAME, color N, vrf NAME, action drop or action none");
	if (ftn_has_position(place) && !places->iifs.count)
		return ler_words_fail(
			words,
			"first, after and before are places in a list: expected iif too");
	place->ftn = rule->id;
	place->storage = rule->storage;
	return 0;
}

static int parse_set(struct ler_words *words, void *row, bool adding)
{
	struct parsing p = { words, row };

	return parse_rule(&p);
}

static int parse_id(struct ler_words *words, uint32_t *id,
		    char name[FTN_NAME_SIZE])
{
	ler_words_accept(words, "id");
	return ftn_parse_reference(words, id, name);
}

static int parse_key(struct ler_words *words, void *row)
{
	struct ler_ftn_row *rule = row;

	return parse_id(words, &rule->id, rule->name);
}

static int parse_list(struct ler_words *words, struct ftn_places *places)
{
	clear_places(places);
	if (parse_id(words, &places->place.ftn, places->name) ||
	    ler_words_expect(words, "iif"))
		return -EINVAL;
	return ctl_parse_iifs(words, &places->iifs);
}

int ftn_parse_attach(struct ler_words *words, struct ftn_places *places)
{
	static const char *const keywords[] = { "first", "after", "before",
						"storage", NULL };
	struct ler_map_row *place = &places->place;
	int ret = parse_list(words, places);
	uint64_t seen = 0;

	while (!ret && ler_words_left(words)) {
		ret = ler_words_keyword(words, keywords, &seen);
		if (ret > BEFORE - FIRST)
			ret = ctl_parse_choice(words, ler_storage_names,
					       &place->storage);
		else if (ret >= 0)
			ret = parse_position(words, places, FIRST + ret);
	}
	return ret;
}

int ftn_parse_detach(struct ler_words *words, struct ftn_places *places)
{
	return parse_list(words, places) ? -EINVAL : ler_words_end(words);
}

int ftn_parse_probe(struct ler_words *words, struct ler_probe *probe)
{
	const char *keywords[LER_MATCH_FIELDS_MAX + 1] = { NULL };
	uint64_t seen = 0;
	int at, iif = 0;

	ler_for_each_match_field(field)
		keywords[iif++] = field->keyword;
	keywords[iif] = "iif";

	*probe = (struct ler_probe){ 0 };
	while (ler_words_left(words)) {
		at = ler_words_keyword(words, keywords, &seen);
		if (at < 0 ||
		    (at == iif ? ctl_parse_iif(words, probe->iif) :
				 ler_match_parse_probe(&ler_match_fields[at],
						       words, probe)))
			return -EINVAL;
	}
	for (at = 0; at <= iif; at++)
		if ((at == iif || ler_match_fields[at].in_every_probe) &&
		    !(seen & LER_BIT(at)))
			return ler_words_expected(words, keywords[at]);
	if (probe->src.len != probe->dst.len)
		return ler_words_fail(
			words,
			"mixed families: expected from and to both IPv4 or both IPv6");
	return 0;
}

const struct ctl_table ftn_table = {
	.type = &ler_ftn_type,
	.id = LER_TABLE_ID_FTN,
	.parse_key = parse_key,
	.resolve = ftn_resolve,
	.parse = parse_set,
	.print = ftn_print,
	.refer = ftn_refer,
};
