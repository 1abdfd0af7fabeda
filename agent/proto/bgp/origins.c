// SPDX-License-Identifier: GPL-2.0
/*
 * In the table's order, the longest prefix that covers an address is the last
 * entry up to that address, or one of those that cover that entry.
 */
#include "agent/proto/bgp/origins.h"

#include <arpa/inet.h>
#include <stdlib.h>
#include <string.h>

#include "agent/proto/bgp/span.h"

struct bgp_origin {
	struct bgp_prefix prefix;
	uint32_t as;
	uint32_t cover; /* The longest that covers it, from 1; or 0. */
};

void bgp_origin_write(FILE *file, const struct bgp_prefix *prefix, uint32_t as)
{
	as = htonl(as);
	fwrite(prefix, sizeof(*prefix), 1, file);
	fwrite(&as, sizeof(as), 1, file);
}

static int compare(const struct bgp_prefix *a, const struct bgp_prefix *b)
{
	if (a->size != b->size)
		return a->size - b->size;
	return memcmp(a->octets, b->octets, a->size) ?: a->bits - b->bits;
}

/* Both count from 1. */
static uint32_t find_cover(const struct bgp_origin *entry, uint32_t from,
			   const struct bgp_prefix *prefix)
{
	while (from && !bgp_prefix_covers(&entry[from - 1].prefix, prefix))
		from = entry[from - 1].cover;
	return from;
}

static bool is_valid(const struct bgp_prefix *prefix)
{
	struct bgp_prefix masked;

	if ((prefix->size != 4 && prefix->size != 16) ||
	    prefix->bits > 8 * prefix->size)
		return false;
	masked = bgp_prefix(prefix->size, prefix->octets, prefix->bits);
	return !memcmp(&masked, prefix, sizeof(masked));
}

int bgp_origins_parse(struct bgp_origins *origins, const uint8_t *data,
		      size_t len, struct ler_error *err)
{
	size_t count = len / BGP_ORIGIN_SIZE;
	struct bgp_origin *entry;

	if (len % BGP_ORIGIN_SIZE || count > UINT32_MAX)
		return ler_fail(err, -EPROTO,
				"a table of origins cannot have %zu octets",
				len);
	entry = calloc(count ?: 1, sizeof(*entry));
	if (!entry)
		return ler_no_memory(err);
	for (size_t i = 0; i < count; i++, data += BGP_ORIGIN_SIZE) {
		struct bgp_prefix *prefix = &entry[i].prefix;

		memcpy(prefix, data, sizeof(*prefix));
		if (!is_valid(prefix) ||
		    (i && compare(&entry[i - 1].prefix, prefix) >= 0)) {
			free(entry);
			return ler_fail(
				err, -EPROTO,
				"entry %zu of the origins is malformed or out of order",
				i + 1);
		}
		entry[i].as = get32(data + sizeof(*prefix));
		entry[i].cover = find_cover(entry, i, prefix);
	}
	*origins = (struct bgp_origins){ entry, count };
	return 0;
}

void bgp_origins_free(struct bgp_origins *origins)
{
	free(origins->entry);
	*origins = (struct bgp_origins){};
}

uint32_t bgp_origin_of(const struct bgp_origins *origins,
		       const struct bgp_prefix *prefix)
{
	size_t low = 0, high = origins->count;

	while (low < high) {
		size_t middle = low + (high - low) / 2;

		if (compare(&origins->entry[middle].prefix, prefix) <= 0)
			low = middle + 1;
		else
			high = middle;
	}
	low = find_cover(origins->entry, low, prefix);
	return low ? origins->entry[low - 1].as : 0;
}
