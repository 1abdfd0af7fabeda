// SPDX-License-Identifier: GPL-2.0
#include "agent/proto/bgp/prefix.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <string.h>
#include <sys/param.h>

/*
 * The blocks that RFC 6890 marks as no destination or as not forwardable, and
 * multicast. An exception comes before the block that holds it.
 */
static const struct {
	struct bgp_prefix prefix;
	enum bgp_address_kind kind;
} special[] = {
	{ { 4, 8, { 0 } }, BGP_ADDRESS_MARTIAN },
	{ { 4, 8, { 127 } }, BGP_ADDRESS_MARTIAN },
	{ { 4, 16, { 169, 254 } }, BGP_ADDRESS_MARTIAN },
	{ { 4, 29, { 192, 0, 0 } }, BGP_ADDRESS_ORDINARY },
	{ { 4, 24, { 192, 0, 0 } }, BGP_ADDRESS_MARTIAN },
	{ { 4, 24, { 192, 0, 2 } }, BGP_ADDRESS_DOCUMENTATION },
	{ { 4, 24, { 198, 51, 100 } }, BGP_ADDRESS_DOCUMENTATION },
	{ { 4, 24, { 203, 0, 113 } }, BGP_ADDRESS_DOCUMENTATION },
	{ { 4, 3, { 224 } }, BGP_ADDRESS_MARTIAN },
	{ { 16, 127, { 0 } }, BGP_ADDRESS_MARTIAN },
	{ { 16, 96, { [10] = 0xff, 0xff } }, BGP_ADDRESS_MARTIAN },
	{ { 16, 32, { 0x20, 0x01 } }, BGP_ADDRESS_ORDINARY },
	{ { 16, 48, { 0x20, 0x01, 0, 2 } }, BGP_ADDRESS_ORDINARY },
	{ { 16, 23, { 0x20, 0x01 } }, BGP_ADDRESS_MARTIAN },
	{ { 16, 32, { 0x20, 0x01, 0x0d, 0xb8 } }, BGP_ADDRESS_DOCUMENTATION },
	{ { 16, 10, { 0xfe, 0x80 } }, BGP_ADDRESS_MARTIAN },
	{ { 16, 8, { 0xff } }, BGP_ADDRESS_MARTIAN },
};

struct bgp_prefix bgp_prefix(size_t size, const void *octets, unsigned int bits)
{
	struct bgp_prefix prefix = { .size = size, .bits = bits };

	if (bits)
		memcpy(prefix.octets, octets, (bits + 7) / 8);
	if (bits % 8)
		prefix.octets[bits / 8] &= 0xff00 >> bits % 8;
	return prefix;
}

struct ler_ip bgp_ip(size_t size, const void *octets)
{
	struct ler_ip ip = { .len = size };

	memcpy(ip.octets, octets, size);
	return ip;
}

unsigned int bgp_prefix_common(const struct bgp_prefix *a,
			       const struct bgp_prefix *b)
{
	unsigned int limit = MIN(a->bits, b->bits);

	for (unsigned int bit = 0; bit < limit; bit += 8) {
		unsigned int diff = a->octets[bit / 8] ^ b->octets[bit / 8];

		if (diff)
			return MIN(limit, bit + __builtin_clz(diff << 24));
	}
	return limit;
}

bool bgp_prefix_covers(const struct bgp_prefix *outer,
		       const struct bgp_prefix *inner)
{
	return outer->size == inner->size &&
	       bgp_prefix_common(outer, inner) == outer->bits;
}

enum bgp_address_kind bgp_prefix_kind(const struct bgp_prefix *prefix)
{
	for (size_t i = 0; i < ARRAY_SIZE(special); i++)
		if (bgp_prefix_covers(&special[i].prefix, prefix))
			return special[i].kind;
	return BGP_ADDRESS_ORDINARY;
}

char *bgp_format_prefix(char *buf, const struct bgp_prefix *prefix)
{
	struct ler_ip ip = bgp_ip(prefix->size, prefix->octets);

	sprintf(strchr(ler_format_ip(buf, &ip), '\0'), "/%u", prefix->bits);
	return buf;
}

int bgp_words_prefix(struct ler_words *words, struct bgp_prefix *prefix)
{
	static const char what[] = "a prefix, such as 10.0.0.0/8 or fd00::/64";
	char address[INET6_ADDRSTRLEN] = "";
	uint8_t octets[16];
	size_t len, size;
	const char *s;
	int bits;

	if (ler_words_string(words, what, &s))
		return -EINVAL;
	len = strcspn(s, "/");
	if (len < sizeof(address))
		memcpy(address, s, len);
	size = strchr(address, ':') ? 16 : 4;
	if (inet_pton(size == 4 ? AF_INET : AF_INET6, address, octets) != 1)
		return ler_words_reject(words, "expected %s", what);
	bits = s[len] ? ler_prefix_length(words, s + len + 1, size) :
			8 * (int)size;
	if (bits < 0)
		return bits;
	*prefix = bgp_prefix(size, octets, bits);
	if (memcmp(prefix->octets, octets, size) != 0)
		return ler_words_reject(words, "has host bits set, expected %s",
					BGP_PREFIX(prefix));
	return 0;
}
