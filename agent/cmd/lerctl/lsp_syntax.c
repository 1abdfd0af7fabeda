// SPDX-License-Identifier: GPL-2.0
/* The words of a path, as they are read. */
#include <ctype.h>

#include "agent/cmd/lerctl/lsp.h"

#define FIRST_UNRESERVED_LABEL 16

enum {
	PUSH,
	VIA,
	DEV,
	WEIGHT,
	NEXTHOP,
	FOLLOW,
	ROWS,
	TTL,
	TC,
	ENTROPY,
	NO_ENTROPY,
	BACKUP,
	NO_BACKUP,
	ON_DOWN,
	ADMIN,
	REQUIRE_LABEL,
	NO_REQUIRE_LABEL,
	ENDPOINT,
	COLOR,
	PREFERENCE,
	ADJACENT,
	NO_ADJACENT,
	DESCR,
};

static const char *const keywords[] = { "push",
					"via",
					"dev",
					"weight",
					"nexthop",
					"follow",
					"rows",
					"ttl",
					"tc",
					"entropy",
					"no-entropy",
					"backup",
					"no-backup",
					"on-down",
					"admin",
					"require-label",
					"no-require-label",
					"endpoint",
					"color",
					"preference",
					"adjacent",
					"no-adjacent",
					"descr",
					NULL };

#define HOP_WORDS \
	(LER_BIT(PUSH) | LER_BIT(VIA) | LER_BIT(DEV) | LER_BIT(WEIGHT))
#define COLOR_WORDS (LER_BIT(COLOR) | LER_BIT(PREFERENCE) | LER_BIT(ADJACENT))

const struct ler_name lsp_ttl_names[] = {
	{ "uniform", false },
	{ "pipe", true },
	{ NULL },
};

struct parsing {
	struct ler_words *words;
	struct ler_lsp_row *lsp;
	uint64_t seen; /* Of HOP_WORDS, only those of @hop. */
	struct ler_hop_row hop; /* The one being read. */
	bool listing; /* The hops so far came after "nexthop". */
};

/* DSCP:CLASS,...[,default:CLASS] */
static int parse_tc_map(struct ler_words *words, struct ler_tc_map *map)
{
	static const char what[] =
		"DSCP:CLASS pairs separated by commas, such as ef:5,af41:4,default:0, with classes from 0 to 7";
	uint8_t classes[LER_DSCP_COUNT + 1]; /* The last is the default. */
	const char *s;

	if (ler_words_string(words, what, &s))
		return -EINVAL;
	memset(classes, LER_TC_UNSET, sizeof(classes));
	do {
		size_t len = strcspn(s, ","), left = strcspn(s, ":,");
		uint32_t dscp = LER_DSCP_COUNT, class;

		if (left == len ||
		    (strncasecmp(s, "default:", left + 1) &&
		     !ler_parse_dscp(s, left, &dscp)) ||
		    !ler_parse_u32(s + left + 1, len - left - 1, LSP_TC_MAX,
				   &class))
			return ler_words_reject(words, "expected %s", what);
		if (classes[dscp] != LER_TC_UNSET)
			return ler_words_reject(words, "%.*s is given twice",
						(int)left, s);
		classes[dscp] = class;
		s += len;
	} while (*s++);

	if (classes[LER_DSCP_COUNT] == LER_TC_UNSET)
		classes[LER_DSCP_COUNT] = 0;
	for (map->len = 0; map->len < LER_DSCP_COUNT; map->len++)
		map->octets[map->len] =
			classes[classes[map->len] == LER_TC_UNSET ?
					LER_DSCP_COUNT :
					map->len];
	return 0;
}

static int parse_tc(struct ler_words *words, struct ler_lsp_row *lsp)
{
	static const char what[] =
		"a traffic class from 0 to 7, dscp, map or none";
	struct ler_tc_map *map = &lsp->tc_map;
	const char *s;
	uint32_t tc;

	lsp->tc = LER_TC_UNSET;
	map->len = 0;
	if (ler_words_accept(words, "none"))
		return 0;
	if (ler_words_accept(words, "map"))
		return parse_tc_map(words, map);
	if (ler_words_accept(words, "dscp")) {
		for (; map->len < LER_DSCP_COUNT; map->len++)
			map->octets[map->len] = lsp_precedence(map->len);
		return 0;
	}
	if (ler_words_string(words, what, &s))
		return -EINVAL;
	if (!ler_parse_u32(s, strlen(s), LSP_TC_MAX, &tc))
		return ler_words_reject(words, "expected %s", what);
	lsp->tc = tc;
	return 0;
}

static int parse_ttl(struct ler_words *words, struct ler_lsp_row *lsp)
{
	int pipe = ler_words_choice(words, lsp_ttl_names);
	uint32_t ttl = LSP_PIPE_TTL_DEFAULT;

	if (pipe < 0)
		return pipe;
	if (pipe && ler_words_left(words) &&
	    isdigit((unsigned char)*words->word[words->next].text) &&
	    ler_words_u32(words, 1, UINT8_MAX, &ttl))
		return -EINVAL;
	lsp->pipe_ttl = pipe ? ttl : 0;
	return 0;
}

static int parse_push(struct ler_words *words, struct ler_labels *labels)
{
	labels->count = 0;
	return ler_words_accept(words, "none") ?
		       0 :
		       ler_words_labels(words, labels);
}

/* Without its label a path would quietly send plain IP, so push is required. */
static int add_hop(struct parsing *p)
{
	struct ler_lsp_row *lsp = p->lsp;

	if (!(p->seen & LER_BIT(PUSH)))
		return ler_words_fail(
			p->words,
			"a next hop needs labels: expected push LABEL[/LABEL...]");
	if (!(p->seen & LER_BIT(DEV)))
		return ler_words_fail(
			p->words,
			"a next hop needs an interface: expected dev IFNAME");
	if (lsp->hop_count == LER_HOPS_MAX)
		return ler_words_fail(p->words,
				      "nexthop: expected at most %d next hops",
				      LER_HOPS_MAX);
	lsp->hop[lsp->hop_count++] = p->hop;
	p->hop = (struct ler_hop_row){ 0 };
	p->seen &= ~HOP_WORDS;
	return 0;
}

static int start_hop(struct parsing *p)
{
	bool first = !p->listing;

	p->seen &= ~LER_BIT(NEXTHOP);
	p->listing = true;
	if (first)
		p->lsp->hop_count = 0;
	return first && !(p->seen & HOP_WORDS) ? 0 : add_hop(p);
}

/* For a pair of opposite keywords, @on and the one after it, just taken. */
static int parse_switch(struct parsing *p, int on, bool *value)
{
	*value = p->seen & LER_BIT(on);
	if (*value && p->seen & LER_BIT(on + 1))
		return ler_words_reject(p->words,
					"expected only one of %s and %s",
					keywords[on], keywords[on + 1]);
	return 0;
}

static int parse_backup(struct parsing *p)
{
	bool wanted;

	*p->lsp->backup = '\0';
	if (parse_switch(p, BACKUP, &wanted))
		return -EINVAL;
	return wanted ? ler_words_name(p->words, p->lsp->backup) : 0;
}

static int parse_follow(struct ler_words *words, struct ler_lsp_row *lsp)
{
	lsp->follow_label = lsp->follow.len = 0;
	*lsp->follow_vrf = '\0';
	if (ler_words_accept(words, "label"))
		return ler_words_u32(words, FIRST_UNRESERVED_LABEL,
				     LER_LABEL_MAX, &lsp->follow_label);
	if (ler_words_ip(words, &lsp->follow))
		return -EINVAL;
	if (!ler_words_accept(words, "vrf"))
		return 0;
	words->keyword = "vrf";
	return ctl_parse_ifname(words, lsp->follow_vrf);
}

static int parse_keyword(struct parsing *p)
{
	int keyword = ler_words_keyword(p->words, keywords, &p->seen);
	struct ler_words *words = p->words;
	struct ler_lsp_row *lsp = p->lsp;

	switch (keyword) {
	case PUSH:
		return parse_push(words, &p->hop.labels);
	case VIA:
		return ctl_parse_via(words, &p->hop.via);
	case DEV:
		return ctl_parse_ifname(words, p->hop.dev);
	case WEIGHT:
		return ler_words_u32(words, 1, LER_WEIGHT_MAX, &p->hop.weight);
	case NEXTHOP:
		return start_hop(p);
	case FOLLOW:
		return parse_follow(words, lsp);
	case ROWS:
		return 0;
	case TTL:
		return parse_ttl(words, lsp);
	case TC:
		return parse_tc(words, lsp);
	case ENTROPY:
	case NO_ENTROPY:
		return parse_switch(p, ENTROPY, &lsp->entropy);
	case BACKUP:
	case NO_BACKUP:
		return parse_backup(p);
	case ON_DOWN:
		return ctl_parse_fallback(words, &lsp->drop_on_down);
	case ADMIN:
		return ctl_parse_choice(words, ler_admin_names, &lsp->admin);
	case REQUIRE_LABEL:
	case NO_REQUIRE_LABEL:
		return parse_switch(p, REQUIRE_LABEL, &lsp->require_label);
	case ENDPOINT:
		return ctl_parse_via(words, &lsp->endpoint);
	case COLOR:
		return ler_words_u32(words, 0, UINT32_MAX, &lsp->color);
	case PREFERENCE:
		return ler_words_u32(words, 0, UINT32_MAX, &lsp->preference);
	case ADJACENT:
	case NO_ADJACENT:
		return parse_switch(p, ADJACENT, &lsp->adjacent);
	case DESCR:
		return ler_words_text(words, lsp->descr.octets, &lsp->descr.len,
				      LER_DESCR_LEN_MAX);
	default:
		return keyword;
	}
}

/* Changes what was named in the path's only next hop. */
static int amend_hop(struct parsing *p)
{
	struct ler_hop_row *hop = &p->lsp->hop[0];

	if (p->lsp->hop_count > 1)
		return ler_words_fail(
			p->words,
			"the path has %u next hops: expected all that it is to have, each after nexthop",
			p->lsp->hop_count);
	if (p->seen & LER_BIT(PUSH))
		hop->labels = p->hop.labels;
	if (p->seen & LER_BIT(VIA))
		hop->via = p->hop.via;
	if (p->seen & LER_BIT(DEV))
		memcpy(hop->dev, p->hop.dev, sizeof(hop->dev));
	if (p->seen & LER_BIT(WEIGHT))
		hop->weight = p->hop.weight;
	return 0;
}

static void stop_following(struct ler_lsp_row *lsp)
{
	lsp->follow_label = lsp->follow.len = 0;
	*lsp->follow_vrf = '\0';
	lsp->inner.count = 0;
	lsp->require_label = false;
}

static int settle_hops(struct parsing *p)
{
	struct ler_lsp_row *lsp = p->lsp;

	if (ler_lsp_follows(lsp) && !p->listing)
		lsp->hop_count = 0;
	stop_following(lsp);
	return p->listing || !lsp->hop_count ? add_hop(p) : amend_hop(p);
}

static int settle_rows(struct parsing *p)
{
	if (p->listing ||
	    p->seen & (HOP_WORDS | LER_BIT(FOLLOW) | LER_BIT(ADMIN)))
		return ler_words_fail(
			p->words,
			"with rows, the xc rows give the next hops and admin: expected only options");
	stop_following(p->lsp);
	lsp_make_rows(p->lsp);
	return 0;
}

/*
 * Writing next hops puts all their rows in service, so "set" leaves them out
 * unless it names them. A file, though, must go on describing its own.
 */
static void leave_hops(struct parsing *p)
{
	if (p->words->file && !lsp_is_nameless(p->lsp))
		return;
	if (p->lsp->hop_count && !p->lsp->hop[0].out_segment.len)
		return;
	p->lsp->hop_count = 0;
	if (!(p->seen & LER_BIT(ADMIN)))
		p->lsp->admin = 0;
}

static int settle(struct parsing *p, bool adding)
{
	bool direct = p->listing || p->seen & HOP_WORDS & ~LER_BIT(PUSH);
	struct ler_lsp_row *lsp = p->lsp;

	if (p->seen & LER_BIT(ROWS))
		return settle_rows(p);
	if (p->seen & LER_BIT(FOLLOW) && direct)
		return ler_words_fail(
			p->words,
			"follow takes the next hops from a route: expected no via, dev, weight or nexthop");
	if (ler_lsp_follows(lsp) && !direct) {
		if (p->seen & LER_BIT(PUSH))
			lsp->inner = p->hop.labels;
		return 0;
	}
	if (direct || p->seen & LER_BIT(PUSH))
		return settle_hops(p);
	if (adding)
		return ler_words_expected(
			p->words,
			"push LABEL via ADDRESS dev IFNAME, or follow ADDRESS");
	leave_hops(p);
	return 0;
}

static int settle_color(struct parsing *p, bool had_endpoint)
{
	struct ler_lsp_row *lsp = p->lsp;

	if (lsp->endpoint.len && !had_endpoint && !(p->seen & LER_BIT(COLOR)))
		return ler_words_fail(
			p->words,
			"endpoint is for rules that name a color: expected color N too");
	if (lsp->endpoint.len)
		return 0;
	if (p->seen & COLOR_WORDS)
		return ler_words_fail(
			p->words,
			"color, preference and adjacent are about where the path ends: expected endpoint ADDRESS too");
	lsp->color = 0;
	lsp->preference = LER_PREFERENCE_DEFAULT;
	lsp->adjacent = false;
	return 0;
}

int lsp_parse(struct ler_words *words, void *row, bool adding)
{
	struct parsing p = { words, row };
	bool had_endpoint = p.lsp->endpoint.len;

	if (adding)
		p.lsp->admin = LER_ADMIN_UP;
	while (ler_words_left(words))
		if (parse_keyword(&p))
			return -EINVAL;
	if (settle(&p, adding) || settle_color(&p, had_endpoint))
		return -EINVAL;
	if (p.seen & LER_BIT(REQUIRE_LABEL) && !ler_lsp_follows(p.lsp))
		return ler_words_fail(
			words,
			"require-label is about a followed route: expected follow ADDRESS too");
	return 0;
}
