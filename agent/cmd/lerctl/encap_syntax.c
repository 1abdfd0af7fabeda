// SPDX-License-Identifier: GPL-2.0
#include <arpa/inet.h>
#include <string.h>

#include "agent/cmd/lerctl/encap.h"
#include "agent/lib/fields.h"

enum {
	TYPE,
	ENDPOINT,
	ID,
	SOURCE,
	PUSH,
	KEY,
	VNI,
	MAC,
	SOURCE_MAC,
	SESSION,
	COOKIE,
	PORT,
	DS,
	DSCP,
	TTL,
	COLOR,
	PAYLOAD,
	ON_DOWN,
	ROUTES_ONLY,
	NO_ROUTES_ONLY,
	LEARNED,
	NO_LEARNED,
};

static const char *const keywords[] = {
	"type",	   "endpoint",	 "id",	    "source",	   "push",
	"key",	   "vni",	 "mac",	    "source-mac",  "session",
	"cookie",  "port",	 "ds",	    "dscp",	   "ttl",
	"color",   "payload",	 "on-down", "routes-only", "no-routes-only",
	"learned", "no-learned", NULL
};

/* "none" stands for @otherwise. */
static int parse_number(struct ler_words *words, uint32_t min, uint32_t max,
			uint32_t otherwise, uint32_t *value)
{
	*value = otherwise;
	if (ler_words_accept(words, "none"))
		return 0;
	return ler_words_u32(words, min, max, value);
}

static int parse_key(struct ler_words *words, struct ler_gre_key *key)
{
	uint32_t number;

	key->len = 0;
	if (ler_words_accept(words, "none"))
		return 0;
	if (ler_words_u32(words, 0, UINT32_MAX, &number))
		return -EINVAL;
	number = htonl(number);
	key->len = sizeof(number);
	memcpy(key->octets, &number, sizeof(number));
	return 0;
}

static int parse_mac(struct ler_words *words, struct ler_mac *mac)
{
	mac->len = ler_words_accept(words, "none") ? 0 : LER_MAC_SIZE;
	return mac->len ? ler_words_mac(words, mac->octets) : 0;
}

static int parse_colors(struct ler_words *words, struct ler_labels *colors)
{
	static const char what[] = "numbers separated by commas, or none";
	const char *s;

	colors->count = 0;
	if (ler_words_accept(words, "none"))
		return 0;
	if (ler_words_string(words, what, &s))
		return -EINVAL;
	do {
		size_t len = strcspn(s, ",");

		if (colors->count == LER_ENCAP_COLORS_MAX)
			return ler_words_reject(words,
						"expected at most %d colors",
						LER_ENCAP_COLORS_MAX);
		if (!ler_parse_u32(s, len, UINT32_MAX,
				   &colors->label[colors->count++]))
			return ler_words_reject(words, "expected %s", what);
		s += len;
	} while (*s++);
	return 0;
}

static int parse_ds(struct ler_words *words, uint64_t seen, uint16_t *ds)
{
	uint32_t number = 0;
	uint8_t dscp = 0;
	int ret;

	if (ctl_only_one(words, seen, LER_BIT(DS) | LER_BIT(DSCP),
			 "ds and dscp"))
		return -EINVAL;
	if (seen & LER_BIT(DS))
		ret = parse_number(words, 0, UINT8_MAX, LER_DS_INHERIT,
				   &number);
	else
		ret = ler_words_dscp(words, &dscp);
	*ds = number | dscp << 2;
	return ret;
}

static int parse_keyword(struct ler_words *words, struct ler_encap_row *encap,
			 uint64_t *seen)
{
	int ret = ler_words_keyword(words, keywords, seen);
	uint32_t number;

	switch (ret) {
	case TYPE:
		return ctl_parse_choice(words, ler_encap_type_names,
					&encap->type);
	case ENDPOINT:
		return ler_words_ip(words, &encap->endpoint);
	case ID:
		return parse_number(words, 1, UINT32_MAX, 0, &encap->id);
	case SOURCE:
		return ctl_parse_via(words, &encap->source);
	case PUSH:
		encap->labels.count = 0;
		if (ler_words_accept(words, "none"))
			return 0;
		return ler_words_entries(words, &encap->labels);
	case KEY:
		return parse_key(words, &encap->key);
	case VNI:
		return parse_number(words, 0, LER_VNI_MAX, 0, &encap->vni);
	case MAC:
		return parse_mac(words, &encap->mac);
	case SOURCE_MAC:
		return parse_mac(words, &encap->source_mac);
	case SESSION:
		return parse_number(words, 1, UINT32_MAX, 0, &encap->session);
	case COOKIE:
		encap->cookie.len = 0;
		if (ler_words_accept(words, "none"))
			return 0;
		return ler_words_hex(words, encap->cookie.octets,
				     &encap->cookie.len, 1, LER_COOKIE_LEN_MAX);
	case PORT:
		ret = parse_number(words, 1, UINT16_MAX, 0, &number);
		encap->port = number;
		return ret;
	case DS:
	case DSCP:
		return parse_ds(words, *seen, &encap->ds);
	case TTL:
		ret = parse_number(words, 1, UINT8_MAX, LER_ENCAP_TTL, &number);
		encap->ttl = number;
		return ret;
	case COLOR:
		return parse_colors(words, &encap->colors);
	case PAYLOAD:
		return ctl_parse_choice(words, ler_payload_names,
					&encap->payload);
	case ON_DOWN:
		return ctl_parse_fallback(words, &encap->drop_on_down);
	case ROUTES_ONLY:
	case NO_ROUTES_ONLY:
		return ctl_parse_switch(words, keywords, *seen, ROUTES_ONLY,
					&encap->routes_only);
	case LEARNED:
	case NO_LEARNED:
		return ctl_parse_switch(words, keywords, *seen, LEARNED,
					&encap->learned);
	default:
		return ret;
	}
}

int encap_parse(struct ler_words *words, void *row, bool adding)
{
	struct ler_encap_row *encap = row;
	uint64_t seen = 0;

	while (ler_words_left(words))
		if (parse_keyword(words, encap, &seen))
			return -EINVAL;
	if (adding && !(seen & LER_BIT(TYPE)))
		return ler_words_expected(words, "type TYPE");
	if (adding && !(seen & LER_BIT(ENDPOINT)))
		return ler_words_expected(words, "endpoint ADDRESS");
	if (encap->id >= LER_ENCAP_ID_LEARNED && !encap->learned)
		return ler_words_fail(
			words,
			"id %u is among those of learned encapsulations: expected a number from 1 to %u",
			encap->id, LER_ENCAP_ID_LEARNED - 1);
	return 0;
}

static void print_state(struct ler_printer *out,
			const struct ler_encap_row *encap)
{
	ler_print_break(out);
	ctl_print_choice(out, "oper", ler_oper_names, encap->oper);
	ler_print_flag(out, "looped", encap->looped);
	if (*encap->dev) {
		ler_print_string(out, "dev", encap->dev);
		ler_print_uint(out, "mtu", encap->mtu);
	}
	ler_print_uint(out, "packets", encap->packets);
	ler_print_uint(out, "octets", encap->octets);
	ler_print_uint(out, "errors", encap->errors);
	ler_print_uint(out, "discards", encap->discards);
}

void encap_print(struct ctl *ctl, const void *row)
{
	const struct ler_encap_row *encap = row;
	struct ler_printer *out = &ctl->out;

	ler_print_string(out, ler_json_key(out, "name"), encap->name);
	if (encap->id)
		ler_print_uint(out, "id", encap->id);
	ler_encap_print(out, encap);
	ctl_print_fallback(out, "on-down", encap->drop_on_down);
	ler_print_flag(out, "routes-only", encap->routes_only);
	ler_print_flag(out, "learned", encap->learned);
	if (!ctl->saving)
		print_state(out, encap);
}
