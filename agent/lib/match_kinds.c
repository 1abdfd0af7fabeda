// SPDX-License-Identifier: GPL-2.0
#include "agent/lib/match_kinds.h"

#include <string.h>

#define CLASSIC_TCP_FLAGS 0xff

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

static int check_mask(struct ler_words *words, uint32_t value, uint32_t mask)
{
	if (!mask)
		return ler_words_reject(
			words,
			"a mask of 0 compares nothing, expected another mask or any");
	if (value & ~mask)
		return ler_words_reject(
			words,
			"would never match, expected no bits outside the mask");
	return 0;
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
	return check_mask(words, *value, *mask);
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

static int list_ports(struct ler_words *words, uint32_t ends[2])
{
	uint16_t ports[2] = { 0 };
	int ret = parse_ports(words, ports);

	ends[0] = ports[0];
	ends[1] = ports[1];
	return ret;
}

static int list_proto(struct ler_words *words, uint32_t ends[2])
{
	uint8_t proto = 0;
	int ret = ler_words_proto(words, &proto);

	ends[0] = ends[1] = proto;
	return ret;
}

static int list_dscp(struct ler_words *words, uint32_t ends[2])
{
	uint8_t dscp = 0;
	int ret = ler_words_dscp(words, &dscp);

	ends[0] = ends[1] = dscp;
	return ret;
}

static const struct ler_name tcp_flag_names[] = {
	{ "none", 0 },	 { "fin", 0x01 }, { "syn", 0x02 }, { "rst", 0x04 },
	{ "psh", 0x08 }, { "ack", 0x10 }, { "urg", 0x20 }, { "ece", 0x40 },
	{ "ecn", 0x40 }, { "cwr", 0x80 }, { "ae", 0x100 }, { NULL },
};

static int take_tcp_flag(struct ler_words *item, void *flags)
{
	const char *s = ler_words_peek(item);
	uint32_t flag;

	if (!ler_name_find(tcp_flag_names, s, strlen(s), &flag) &&
	    !ler_parse_u32(s, strlen(s), LER_TCP_FLAGS_MAX, &flag))
		return ler_words_expected(
			item,
			"fin, syn, rst, psh, ack, urg, ece, cwr, ae or none");
	*(uint32_t *)flags |= flag;
	return 0;
}

static int parse_flags(struct ler_words *words, void *flags)
{
	return ler_words_items(words, "flags with commas between them",
			       take_tcp_flag, flags);
}

/* Without a mask, only the flags that are named are compared. */
static int parse_tcp_flags(struct ler_words *words, void *at)
{
	uint32_t *value = at, *mask = value + 1;
	const char *s, *slash;

	if (ler_words_string(words, "FLAGS[/MASK], such as syn/syn,ack", &s))
		return -EINVAL;
	slash = strchrnul(s, '/');
	if (ler_words_part(words, s, slash - s, parse_flags, value))
		return -EINVAL;
	if (!*slash)
		*mask = *value ?: CLASSIC_TCP_FLAGS;
	else if (ler_words_part(words, slash + 1, strlen(slash + 1),
				parse_flags, mask))
		return -EINVAL;
	return check_mask(words, *value, *mask);
}

static char *format_flags(char *end, uint32_t flags)
{
	if (!flags)
		return stpcpy(end, "none");
	while (flags) {
		uint32_t flag = flags & -flags;
		const char *name = ler_name_of(tcp_flag_names, flag);

		flags -= flag;
		end += name ? sprintf(end, "%s", name) :
			      sprintf(end, "%#x", flag);
		end = stpcpy(end, flags ? "," : "");
	}
	return end;
}

static void print_tcp_flags(struct ler_printer *out, const char *key,
			    const void *at)
{
	const uint32_t *value = at, *mask = value + 1;
	char buf[LER_FORMAT_SIZE];
	char *end = format_flags(buf, *value & LER_TCP_FLAGS_MAX);

	if (*mask != *value)
		format_flags(stpcpy(end, "/"), *mask & LER_TCP_FLAGS_MAX);
	ler_print_string(out, key, buf);
}

static const struct ler_name fragment_names[] = {
	{ "no", LER_FRAGMENT_NO },
	{ "any", LER_FRAGMENT_ANY },
	{ "first", LER_FRAGMENT_FIRST },
	{ "later", LER_FRAGMENT_LATER },
	{ NULL },
};

static int parse_fragment(struct ler_words *words, void *at)
{
	int choice = ler_words_choice(words, fragment_names);

	if (choice < 0)
		return choice;
	*(uint8_t *)at = choice;
	return 0;
}

static void print_fragment(struct ler_printer *out, const char *key,
			   const void *at)
{
	ler_print_string(out, key,
			 ler_name_of(fragment_names, *(const uint8_t *)at) ?:
				 "unknown");
}

const struct ler_match_kind ler_kind_addresses = {
	"[not] {ADDRS[,...] | @SET}",
	"ADDRESS",
	2,
	parse_addresses,
	parse_address,
	print_addresses,
	.is_negatable = true,
};

const struct ler_match_kind ler_kind_ports = {
	"[not] PORTS[,...]",
	"N",
	2,
	parse_ports,
	parse_port,
	print_ports,
	{ UINT16_MAX, list_ports },
	.is_negatable = true,
};

const struct ler_match_kind ler_kind_proto = {
	"P[,...]",
	"P",
	1,
	parse_proto,
	parse_proto,
	print_proto,
	{ UINT8_MAX, list_proto, ler_proto_names },
};

const struct ler_match_kind ler_kind_dscp = {
	"D[,...]",
	"D",
	1,
	parse_dscp,
	parse_dscp,
	print_dscp,
	{ LER_DSCP_COUNT - 1, list_dscp, ler_dscp_names },
};

const struct ler_match_kind ler_kind_masked = {
	"N[/MASK]", "N", 2, parse_masked, NULL, print_masked, { UINT32_MAX },
};

const struct ler_match_kind ler_kind_length = {
	"N[-M][,...]",
	"N",
	.numbers = { UINT16_MAX, .takes_colon = true },
};

const struct ler_match_kind ler_kind_flow_label = {
	"N",
	"N",
	.numbers.max = LER_FLOW_LABEL_MAX,
};

const struct ler_match_kind ler_kind_octet = {
	"N",
	"N",
	.numbers.max = UINT8_MAX,
};

const struct ler_match_kind ler_kind_tcp_flags = {
	"FLAGS[/MASK]",	 "FLAGS",     2,
	parse_tcp_flags, parse_flags, print_tcp_flags,
};

const struct ler_match_kind ler_kind_fragment = {
	"{no | any | first | later}",
	"{no | first | later}",
	1,
	parse_fragment,
	parse_fragment,
	print_fragment,
	.wildcard = "ignore",
};
