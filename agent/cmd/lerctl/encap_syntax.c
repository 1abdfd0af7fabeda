// SPDX-License-Identifier: GPL-2.0
#include <arpa/inet.h>
#include <string.h>

#include "agent/cmd/lerctl/encap.h"
#include "agent/lib/fields.h"

static int parse_entries(struct ler_words *words, void *labels)
{
	return ler_words_entries(words, labels);
}

static int parse_key(struct ler_words *words, void *at)
{
	struct ler_gre_key *key = at;
	uint32_t number;

	if (ler_words_u32(words, 0, UINT32_MAX, &number))
		return -EINVAL;
	number = htonl(number);
	key->len = sizeof(number);
	memcpy(key->octets, &number, sizeof(number));
	return 0;
}

static int parse_mac(struct ler_words *words, void *at)
{
	struct ler_mac *mac = at;

	mac->len = LER_MAC_SIZE;
	return ler_words_mac(words, mac->octets);
}

static int parse_colors(struct ler_words *words, void *at)
{
	static const char what[] = "numbers separated by commas, or none";
	struct ler_labels *colors = at;
	const char *s;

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

static int parse_dscp(struct ler_words *words, void *ds)
{
	uint8_t dscp;

	if (ler_words_dscp(words, &dscp))
		return -EINVAL;
	*(uint16_t *)ds = dscp << 2;
	return 0;
}

/* Only for parsing: ler-bgpd shares the printing, in lib/encap_print.c. */
static const struct ctl_word encap_words[] = {
	{ LER_A_ENCAP_TYPE, .required = "type TYPE" },
	{ LER_A_ENCAP_ENDPOINT, .required = "endpoint ADDRESS" },
	{ LER_A_ENCAP_ID, .none = "none" },
	{ LER_A_ENCAP_SOURCE, .none = "none" },
	{ LER_A_ENCAP_LABELS, "push", .none = "none", .parse = parse_entries },
	{ LER_A_ENCAP_KEY, .none = "none", .parse = parse_key },
	{ LER_A_ENCAP_VNI, .none = "none" },
	{ LER_A_ENCAP_MAC, .none = "none", .parse = parse_mac },
	{ LER_A_ENCAP_SOURCE_MAC, .none = "none", .parse = parse_mac },
	{ LER_A_ENCAP_SESSION, .none = "none" },
	{ LER_A_ENCAP_COOKIE, .none = "none" },
	{ LER_A_ENCAP_PORT, .none = "none" },
	{ LER_A_ENCAP_DS, .none = "none" },
	{ LER_A_ENCAP_DS, "dscp", .parse = parse_dscp },
	{ LER_A_ENCAP_TTL, .none = "none" },
	{ LER_A_ENCAP_COLORS, "color", .none = "none", .parse = parse_colors },
	{ LER_A_ENCAP_PAYLOAD },
	{ LER_A_ENCAP_DROP_ON_DOWN, "on-down" },
	{ LER_A_ENCAP_ROUTES_ONLY, .opposite = "no-routes-only" },
	{ LER_A_ENCAP_LEARNED, .opposite = "no-learned" },
	{ 0 },
};

int encap_parse(struct ler_words *words, void *row, bool adding)
{
	const struct ler_encap_row *encap = row;

	if (ctl_parse_row(words, &ler_encap_type, encap_words, row, adding))
		return -EINVAL;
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
