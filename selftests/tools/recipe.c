// SPDX-License-Identifier: GPL-2.0
#include "selftests/tools/recipe.h"

#include <arpa/inet.h>
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct name {
	const char *name;
	unsigned int value;
};

static const struct name protocols[] = {
	{ "tcp", IPPROTO_TCP },
	{ "udp", IPPROTO_UDP },
	{ "udplite", IPPROTO_UDPLITE },
	{ "sctp", IPPROTO_SCTP },
	{ "dccp", IPPROTO_DCCP },
	{ "icmp", IPPROTO_ICMP },
	{},
};

static const struct name extensions[] = {
	{ "hbh", IPPROTO_HOPOPTS }, { "dst", IPPROTO_DSTOPTS },
	{ "rt", IPPROTO_ROUTING },  { "frag", IPPROTO_FRAGMENT },
	{ "ah", IPPROTO_AH },	    {},
};

static const struct name *find_name(const struct name *names, const char *word)
{
	for (; names->name; names++)
		if (!strcmp(names->name, word))
			return names;
	return NULL;
}

/* Each parser fills in @field and returns the span of its range, if any. */
typedef uint32_t parse_fn(void *field, char *text, uint32_t max);

static uint32_t scalar(void *field, char *text, uint32_t max)
{
	*(uint32_t *)field = parse_number(text, max);
	return 0;
}

static uint32_t range(void *field, char *text, uint32_t max)
{
	struct range *range = field;
	uint32_t last;

	range->first = parse_number(strsep(&text, "-"), max);
	last = text ? parse_number(text, max) : range->first;
	if (last < range->first)
		errx(EXIT_USAGE, "the range that ends at %s is reversed", text);
	range->span = last - range->first;
	return range->span;
}

static unsigned int parse_address(const char *text, uint8_t *addr)
{
	if (inet_pton(AF_INET, text, addr) == 1)
		return 4;
	if (inet_pton(AF_INET6, text, addr) == 1)
		return 16;
	errx(EXIT_USAGE, "\"%s\" is not an address", text);
}

static uint32_t address(void *field, char *text, uint32_t max)
{
	struct address *addr = field;
	unsigned int low;
	uint8_t last[16];

	addr->len = parse_address(strsep(&text, "-"), addr->first);
	addr->span = 0;
	if (!text)
		return 0;
	low = addr->len - 4;
	if (parse_address(text, last) != addr->len ||
	    memcmp(addr->first, last, low) != 0 ||
	    get32(last + low) < get32(addr->first + low))
		errx(EXIT_USAGE, "a range must ascend in its last 32 bits");
	addr->span = get32(last + low) - get32(addr->first + low);
	return addr->span;
}

static uint32_t hex(void *field, char *text, uint32_t max)
{
	struct bytes *bytes = field;

	bytes->data = malloc(strlen(text) / 2 + 1);
	if (!bytes->data)
		err(1, "malloc");
	for (bytes->len = 0; *text; text += 2) {
		text += *text == ':';
		if (bytes->len == max ||
		    strspn(text, "0123456789abcdefABCDEF") < 2)
			errx(EXIT_USAGE, "expected up to %u octets in hex",
			     max);
		bytes->data[bytes->len++] =
			strtoul((char[]){ text[0], text[1], 0 }, NULL, 16);
	}
	return 0;
}

static void append(struct list *list, uint32_t item)
{
	if (list->len == LIST_MAX)
		errx(EXIT_USAGE, "a list has at most %d items", LIST_MAX);
	list->item[list->len++] = item;
}

static uint32_t numbers(void *field, char *text, uint32_t max)
{
	struct list *list = field;

	for (list->len = 0; text;)
		append(list, parse_number(strsep(&text, ","), max));
	return 0;
}

static uint32_t labels(void *field, char *text, uint32_t max)
{
	struct list *list = field;

	for (list->len = 0; text;) {
		char *rest = strsep(&text, "/");
		uint32_t entry = parse_number(strsep(&rest, ":"), max) << 12;

		if (rest)
			entry |= parse_number(strsep(&rest, ":"), 7) << 9;
		append(list, entry | (rest ? parse_number(rest, 255) : 64));
	}
	return 0;
}

static uint32_t chain(void *field, char *text, uint32_t max)
{
	struct list *list = field;

	for (list->len = 0; text;) {
		const char *word = strsep(&text, ",");
		const struct name *found = find_name(extensions, word);

		if (!found)
			errx(EXIT_USAGE, "\"%s\" is no extension header", word);
		append(list, found->value);
	}
	return 0;
}

static uint32_t tcp_flags(void *field, char *text, uint32_t max)
{
	static const char letters[] = "FSRPAUEC";
	uint32_t *flags = field;

	for (*flags = 0; *text; text++) {
		const char *letter = strchr(letters, *text);

		if (!letter)
			errx(EXIT_USAGE, "TCP flags are %s", letters);
		*flags |= 1U << (letter - letters);
	}
	return 0;
}

#define KEY(name, member, parse, max)                             \
	{                                                         \
		name, offsetof(struct recipe, member), parse, max \
	}

static const struct key {
	const char *name;
	size_t offset;
	parse_fn *parse;
	uint32_t max;
} keys[] = {
	KEY("src", src, address, 0),
	KEY("dst", dst, address, 0),
	KEY("sport", sport, range, UINT16_MAX),
	KEY("dport", dport, range, UINT16_MAX),
	KEY("proto", proto, range, UINT8_MAX),
	KEY("size", size, range, UINT16_MAX),
	KEY("ttl", ttl, range, UINT8_MAX),
	KEY("dscp", dscp, range, 63),
	KEY("ecn", ecn, range, 3),
	KEY("id", id, range, UINT32_MAX),
	KEY("flowlabel", flowlabel, range, 0xfffff),
	KEY("df", df, scalar, 1),
	KEY("options", options, hex, 40),
	KEY("ext", extensions, chain, 0),
	KEY("seq", seq, range, UINT32_MAX),
	KEY("ack", ack, range, UINT32_MAX),
	KEY("flags", tcp_flags, tcp_flags, 0),
	KEY("type", type, range, UINT8_MAX),
	KEY("code", code, range, UINT8_MAX),
	KEY("tag", tag, range, UINT32_MAX),
	KEY("data", data, hex, BYTES_MAX),
	KEY("badsum", badsum, scalar, 1),
	KEY("frag", frag, scalar, UINT16_MAX),
	KEY("order", order, numbers, UINT16_MAX),
	KEY("cut", cut, scalar, UINT16_MAX),
	KEY("trunc", trunc, scalar, UINT16_MAX),
	KEY("gso", gso, scalar, UINT16_MAX),
	KEY("partial", partial, scalar, 1),
	KEY("linear", linear, scalar, UINT16_MAX),
	KEY("smac", smac, hex, ETH_ALEN),
	KEY("dmac", dmac, hex, ETH_ALEN),
	KEY("vlan", vlans, numbers, UINT16_MAX),
	KEY("labels", labels, labels, 0xfffff),
	KEY("raw", raw, hex, BYTES_MAX),
	KEY("count", count, scalar, UINT32_MAX),
};

void recipe_init(struct recipe *recipe)
{
	*recipe = (struct recipe){
		.proto.first = IPPROTO_UDP,
		.sport.first = 1024,
		.dport.first = 9,
		.ttl.first = 64,
		.id.first = 1,
		.type.first = UINT32_MAX,
		.tcp_flags = 0x10,
		.longest = 1,
	};
}

static void parse_word(struct recipe *recipe, char *value)
{
	const char *word = strsep(&value, "=");
	const struct name *proto = find_name(protocols, word);
	char yes[] = "1";

	if (proto) {
		recipe->proto = (struct range){ proto->value, 0 };
		return;
	}
	for (const struct key *key = keys; key < keys + ARRAY_SIZE(keys);
	     key++) {
		uint64_t span;

		if (strcmp(key->name, word) != 0)
			continue;
		if (!value && key->max != 1)
			errx(EXIT_USAGE, "%s needs a value", word);
		span = key->parse((char *)recipe + key->offset,
				  value ? value : yes, key->max);
		if (span >= recipe->longest)
			recipe->longest = span + 1;
		return;
	}
	errx(EXIT_USAGE, "unknown word \"%s\"", word);
}

void recipe_parse(struct recipe *recipe, char *text)
{
	while (text) {
		char *word = strsep(&text, " \t\r\n");

		if (*word)
			parse_word(recipe, word);
	}
}
