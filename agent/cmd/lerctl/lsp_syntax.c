// SPDX-License-Identifier: GPL-2.0
/* The words of a path, read and printed. */
#include <ctype.h>

#include "agent/cmd/lerctl/lsp.h"

#define TC_MAX 7
#define PIPE_TTL_DEFAULT 255
#define TC_MAP_TEXT_SIZE (LER_DSCP_COUNT * sizeof("63:7") + sizeof("default:7"))

enum {
	PUSH,
	VIA,
	DEV,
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
};

static const char *const keywords[] = {
	"push",	   "via",	 "dev",		  "nexthop",
	"follow",  "rows",	 "ttl",		  "tc",
	"entropy", "no-entropy", "backup",	  "no-backup",
	"on-down", "admin",	 "require-label", "no-require-label",
	NULL
};

#define HOP_WORDS (LER_BIT(PUSH) | LER_BIT(VIA) | LER_BIT(DEV))

static const struct ler_name ttl_names[] = {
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

static uint8_t precedence(unsigned int dscp)
{
	return dscp >> 3;
}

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
		    !ler_parse_u32(s + left + 1, len - left - 1, TC_MAX,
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
			map->octets[map->len] = precedence(map->len);
		return 0;
	}
	if (ler_words_string(words, what, &s))
		return -EINVAL;
	if (!ler_parse_u32(s, strlen(s), TC_MAX, &tc))
		return ler_words_reject(words, "expected %s", what);
	lsp->tc = tc;
	return 0;
}

static int parse_ttl(struct ler_words *words, struct ler_lsp_row *lsp)
{
	int pipe = ler_words_choice(words, ttl_names);
	uint32_t ttl = PIPE_TTL_DEFAULT;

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
	case NEXTHOP:
		return start_hop(p);
	case FOLLOW:
		return ler_words_ip(words, &lsp->follow);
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
	return 0;
}

static void stop_following(struct ler_lsp_row *lsp)
{
	lsp->follow.len = 0;
	lsp->inner.count = 0;
	lsp->require_label = false;
}

static int settle_hops(struct parsing *p)
{
	struct ler_lsp_row *lsp = p->lsp;

	if (lsp->follow.len && !p->listing)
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
	bool direct = p->listing || p->seen & (LER_BIT(VIA) | LER_BIT(DEV));
	struct ler_lsp_row *lsp = p->lsp;

	if (p->seen & LER_BIT(ROWS))
		return settle_rows(p);
	if (p->seen & LER_BIT(FOLLOW) && direct)
		return ler_words_fail(
			p->words,
			"follow takes the next hops from a route: expected no via, dev or nexthop");
	if (lsp->follow.len && !direct) {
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

int lsp_parse(struct ler_words *words, void *row, bool adding)
{
	struct parsing p = { words, row };

	if (adding)
		p.lsp->admin = LER_ADMIN_UP;
	while (ler_words_left(words))
		if (parse_keyword(&p))
			return -EINVAL;
	if (settle(&p, adding))
		return -EINVAL;
	if (p.seen & LER_BIT(REQUIRE_LABEL) && !p.lsp->follow.len)
		return ler_words_fail(
			words,
			"require-label is about a followed route: expected follow ADDRESS too");
	return 0;
}

static void print_labels(struct ler_printer *out,
			 const struct ler_labels *labels)
{
	char buf[LER_FORMAT_SIZE];

	if (!out->json) {
		ler_print_string(out, "push",
				 labels->count ?
					 ler_format_labels(buf, labels) :
					 "none");
		return;
	}
	ler_print_list(out, "push");
	for (uint32_t i = 0; i < labels->count; i++)
		ler_print_uint(out, NULL, labels->label[i]);
	ler_print_list_end(out);
}

static void print_hop(struct ler_printer *out, const struct ler_hop_row *hop)
{
	print_labels(out, &hop->labels);
	ctl_print_ip(out, "via", &hop->via);
	if (*hop->dev)
		ler_print_string(out, "dev", hop->dev);
}

static void print_tc_map(struct ler_printer *out, const uint8_t *map)
{
	unsigned int uses[TC_MAX + 1] = { 0 }, usual = 0;
	char text[TC_MAP_TEXT_SIZE], *end = text;
	bool by_precedence = true;

	for (unsigned int dscp = 0; dscp < LER_DSCP_COUNT; dscp++) {
		unsigned int class = map[dscp] & TC_MAX;

		by_precedence &= class == precedence(dscp);
		if (++uses[class] > uses[usual])
			usual = class;
	}
	if (by_precedence) {
		ler_print_words(out, "tc dscp");
		return;
	}
	for (unsigned int dscp = 0; dscp < LER_DSCP_COUNT; dscp++)
		if (map[dscp] != usual)
			end += sprintf(end, "%u:%u,", dscp, map[dscp] & TC_MAX);
	sprintf(end, "default:%u", usual);
	ler_print_string(out, "tc map", text);
}

static void print_tc(struct ler_printer *out, const struct ler_lsp_row *lsp)
{
	if (lsp->tc != LER_TC_UNSET)
		ler_print_uint(out, "tc", lsp->tc);
	if (!lsp->tc_map.len)
		return;
	if (!out->json) {
		print_tc_map(out, lsp->tc_map.octets);
		return;
	}
	ler_print_list(out, "tc-map");
	for (unsigned int dscp = 0; dscp < LER_DSCP_COUNT; dscp++)
		ler_print_uint(out, NULL, lsp->tc_map.octets[dscp]);
	ler_print_list_end(out);
}

static void print_options(struct ler_printer *out,
			  const struct ler_lsp_row *lsp)
{
	if (out->json || lsp->pipe_ttl)
		ctl_print_choice(out, "ttl", ttl_names, !!lsp->pipe_ttl);
	if (lsp->pipe_ttl && (out->json || lsp->pipe_ttl != PIPE_TTL_DEFAULT))
		ler_print_uint(out, ler_json_key(out, "pipe-ttl"),
			       lsp->pipe_ttl);
	print_tc(out, lsp);
	ler_print_flag(out, "entropy", lsp->entropy);
	if (*lsp->backup)
		ler_print_string(out, "backup", lsp->backup);
	ctl_print_fallback(out, "on-down", lsp->drop_on_down);
	if (lsp->admin)
		ctl_print_admin(out, lsp->admin);
}

static void print_hop_states(struct ler_printer *out,
			     const struct ler_lsp_row *lsp)
{
	ler_print_list(out, "nexthops");
	for (uint32_t i = 0; i < lsp->hop_count; i++) {
		const struct ler_hop_row *hop = &lsp->hop[i];

		ler_print_break(out);
		ler_print_object(out, NULL);
		ler_print_words(out, "nexthop");
		print_hop(out, hop);
		if (hop->mtu)
			ler_print_uint(out, "mtu", hop->mtu);
		ctl_print_choice(out, "oper", ler_oper_names, hop->oper);
		ctl_print_reason(out, hop->reason);
		if (out->json)
			ctl_print_index(out, "out-segment", &hop->out_segment);
		/* The hops of a route come and go, so only their path counts. */
		if (!lsp->follow.len) {
			ler_print_uint(out, "packets", hop->packets);
			ler_print_uint(out, "octets", hop->octets);
		}
		ler_print_object_end(out);
	}
	ler_print_list_end(out);
}

void lsp_print(struct ctl *ctl, const void *row)
{
	const struct ler_lsp_row *lsp = row;
	struct ler_printer *out = &ctl->out;
	bool one_line = !lsp->follow.len && !out->json &&
			(ctl->saving || lsp->hop_count == 1);

	ler_print_string(out, ler_json_key(out, "name"), lsp->name);
	if (lsp_is_rows(lsp))
		ler_print_words(out, "rows");
	ctl_print_ip(out, "follow", &lsp->follow);
	if (lsp->inner.count)
		print_labels(out, &lsp->inner);
	ler_print_flag(out, "require-label", lsp->require_label);
	for (uint32_t i = 0; one_line && i < lsp->hop_count; i++) {
		if (lsp->hop_count > 1)
			ler_print_words(out, "nexthop");
		print_hop(out, &lsp->hop[i]);
	}
	print_options(out, lsp);
	if (ctl->saving)
		return;

	if (out->json)
		ctl_print_index(out, "index", &lsp->index);
	if (one_line && lsp->hop[0].mtu)
		ler_print_uint(out, "mtu", lsp->hop[0].mtu);
	ctl_print_choice(out, "oper", ler_oper_names, lsp->oper);
	ctl_print_reason(out, one_line && !lsp->reason ? lsp->hop[0].reason :
							 lsp->reason);
	ler_print_flag(out, "on-backup", lsp->on_backup);
	ler_print_uint(out, "packets", lsp->packets);
	ler_print_uint(out, "octets", lsp->octets);
	ler_print_uint(out, "errors", lsp->errors);
	ler_print_uint(out, "discards", lsp->discards);
	if (!one_line)
		print_hop_states(out, lsp);
}
