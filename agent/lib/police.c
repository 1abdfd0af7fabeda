// SPDX-License-Identifier: GPL-2.0
#include "agent/lib/police.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#define BIT_RATE_MAX 1000000000000ULL
#define PACKET_RATE_MAX 1000000000ULL

#define KILO 1000ULL
#define KIBI 1024ULL

struct unit {
	const char *name;
	uint64_t factor;
};

/* Those of tc(8). The first that fits is printed. */
static const struct unit bit_rates[] = {
	{ "tbit", KILO *KILO *KILO *KILO },
	{ "gbit", KILO *KILO *KILO },
	{ "mbit", KILO *KILO },
	{ "kbit", KILO },
	{ "bit", 1 },
	{ "", 1 },
	{ "tibit", KIBI *KIBI *KIBI *KIBI },
	{ "gibit", KIBI *KIBI *KIBI },
	{ "mibit", KIBI *KIBI },
	{ "kibit", KIBI },
	{ "tbps", 8 * KILO *KILO *KILO *KILO },
	{ "gbps", 8 * KILO *KILO *KILO },
	{ "mbps", 8 * KILO *KILO },
	{ "kbps", 8 * KILO },
	{ "bps", 8 },
	{ "tibps", 8 * KIBI *KIBI *KIBI *KIBI },
	{ "gibps", 8 * KIBI *KIBI *KIBI },
	{ "mibps", 8 * KIBI *KIBI },
	{ "kibps", 8 * KIBI },
	{ NULL },
};

static const struct unit packet_rates[] = {
	{ "pps", 1 },
	{ "kpps", KILO },
	{ "mpps", KILO *KILO },
	{ NULL },
};

static const struct unit sizes[] = {
	{ "", 1 },
	{ "b", 1 },
	{ "k", KIBI },
	{ "kb", KIBI },
	{ "m", KIBI *KIBI },
	{ "mb", KIBI *KIBI },
	{ "g", KIBI *KIBI *KIBI },
	{ "gb", KIBI *KIBI *KIBI },
	{ "kbit", KIBI / 8 },
	{ "mbit", KIBI *KIBI / 8 },
	{ "gbit", KIBI *KIBI *KIBI / 8 },
	{ NULL },
};

/* A decimal number and one of @units, rounded. Negative if @s is not that. */
static double parse_amount(const char *s, const struct unit *units)
{
	const char *name = s + strspn(s, "0123456789.");
	char *end;
	double number = strtod(s, &end);

	if (end == s || end != name)
		return -1;
	for (; units->name; units++)
		if (!strcasecmp(name, units->name))
			return number * (double)units->factor + 0.5;
	return -1;
}

static int parse_rate(struct ler_words *words, struct ler_police *police)
{
	static const char what[] =
		"a rate such as 64kbit, 1.5mbit, 2gbit or 1000pps, or none";
	const char *s;
	double rate;

	if (ler_words_string(words, what, &s))
		return -EINVAL;
	rate = parse_amount(s, bit_rates);
	police->per_packet = rate < 0;
	if (police->per_packet)
		rate = parse_amount(s, packet_rates);
	if (rate < 0)
		return ler_words_reject(words, "expected %s", what);
	if (rate < 1)
		return ler_words_reject(
			words,
			"a rate of 0 passes nothing, expected more, or action drop");
	if (rate >= (police->per_packet ? PACKET_RATE_MAX : BIT_RATE_MAX) + 1)
		return ler_words_reject(words,
					"expected at most 1tbit or 1000mpps");
	police->rate = (uint64_t)rate;
	/* Nearly everywhere but in tc(8), Mbps is megabits. */
	if (strcasestr(s, "bps"))
		ler_words_warn(
			words,
			"%s counts bytes, as in tc, and so is %" PRIu64
			" bits a second; for bits, write kbit, mbit or gbit",
			LER_QUOTE(s, strlen(s)), police->rate);
	return 0;
}

static int parse_burst(struct ler_words *words, struct ler_police *police)
{
	static const char what[] =
		"a size such as 3000, 64k or 2m, from 1 octet to less than 4g";
	const char *s;
	double size;

	words->keyword = "burst";
	if (police->per_packet)
		return ler_words_u32(words, 1, UINT32_MAX, &police->burst);
	if (ler_words_string(words, what, &s))
		return -EINVAL;
	size = parse_amount(s, sizes);
	if (size < 1 || size >= UINT32_MAX + 1.0)
		return ler_words_reject(words, "expected %s", what);
	police->burst = (uint32_t)size;
	return 0;
}

static int parse_exceed(struct ler_words *words, struct ler_police *police)
{
	static const struct ler_name remarks[] = { { "drop", false },
						   { "set-dscp", true },
						   { NULL } };
	int ret;

	words->keyword = "exceed";
	ret = ler_words_choice(words, remarks);
	return ret > 0 ? ler_words_dscp(words, &police->exceed_dscp) : ret;
}

int ler_words_police(struct ler_words *words, struct ler_police *police)
{
	bool has_exceed = false;
	int ret;

	*police = (struct ler_police){ .exceed_dscp = LER_DSCP_UNSET };
	if (ler_words_accept(words, "none"))
		return 0;
	for (ret = parse_rate(words, police); !ret;) {
		if (!police->burst && ler_words_accept(words, "burst")) {
			ret = parse_burst(words, police);
		} else if (!has_exceed && ler_words_accept(words, "exceed")) {
			ret = parse_exceed(words, police);
			has_exceed = true;
		} else {
			break;
		}
	}
	return ret;
}

void ler_print_police(struct ler_printer *out, const struct ler_police *police)
{
	const struct unit *unit = police->per_packet ? packet_rates : bit_rates;
	bool remarks = police->exceed_dscp != LER_DSCP_UNSET;
	char rate[LER_FORMAT_SIZE];

	if (!police->rate)
		return;
	while (police->rate % unit->factor)
		unit++;
	snprintf(rate, sizeof(rate), "%" PRIu64 "%s",
		 police->rate / unit->factor, unit->name);
	ler_print_string(out, "police", rate);
	if (police->burst)
		ler_print_uint(out, "burst", police->burst);
	if (remarks || out->json)
		ler_print_string(out, "exceed", remarks ? "set-dscp" : "drop");
	if (remarks)
		ler_print_named(out, ler_json_key(out, "exceed-dscp"),
				police->exceed_dscp,
				ler_name_of(ler_dscp_names,
					    police->exceed_dscp));
}
