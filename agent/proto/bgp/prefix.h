/* SPDX-License-Identifier: GPL-2.0 */
/* Prefixes, and the addresses that no tunnel may end at. */
#ifndef LER_BGP_PREFIX_H
#define LER_BGP_PREFIX_H

#include "agent/lib/values.h"

/* The bits beyond @bits are zero, so equal prefixes have equal bytes. */
struct bgp_prefix {
	uint8_t size; /* Of an address: 4 or 16. */
	uint8_t bits;
	uint8_t octets[16];
};

enum bgp_address_kind {
	BGP_ADDRESS_ORDINARY,
	BGP_ADDRESS_DOCUMENTATION, /* A martian that configuration can admit. */
	BGP_ADDRESS_MARTIAN,
};

#define BGP_IP(ip) ler_format_ip((char[LER_FORMAT_SIZE]){ 0 }, ip)
#define BGP_PREFIX(p) bgp_format_prefix((char[LER_FORMAT_SIZE]){ 0 }, p)

/* Reads no more of @octets than hold @bits. */
struct bgp_prefix bgp_prefix(size_t size, const void *octets,
			     unsigned int bits);
struct ler_ip bgp_ip(size_t size, const void *octets);

static inline struct bgp_prefix bgp_host(const struct ler_ip *ip)
{
	return bgp_prefix(ip->len, ip->octets, 8 * ip->len);
}

/* How many leading bits agree, up to the length of the shorter. */
unsigned int bgp_prefix_common(const struct bgp_prefix *a,
			       const struct bgp_prefix *b);
bool bgp_prefix_covers(const struct bgp_prefix *outer,
		       const struct bgp_prefix *inner);

/* The kind of the longest special-purpose block that covers all of @prefix. */
enum bgp_address_kind bgp_prefix_kind(const struct bgp_prefix *prefix);

char *bgp_format_prefix(char *buf, const struct bgp_prefix *prefix);
/* A or A/LEN */
int bgp_words_prefix(struct ler_words *words, struct bgp_prefix *prefix);

#endif
