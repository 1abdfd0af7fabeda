// SPDX-License-Identifier: GPL-2.0
/* The table of origins, with its lookup against a scan of all entries. */
#include <assert.h>
#include <string.h>

#include "agent/proto/bgp/origins.h"
#include "agent/proto/bgp/span.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Of prefixes that cover each other, the longer comes later. */
static uint32_t scan(const uint8_t *data, size_t size,
		     const struct bgp_prefix *wanted)
{
	uint32_t as = 0;

	for (size_t at = 0; at < size; at += BGP_ORIGIN_SIZE)
		if (bgp_prefix_covers((const void *)(data + at), wanted))
			as = get32(data + at + sizeof(*wanted));
	return as;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct bgp_origins origins;

	if (bgp_origins_parse(&origins, data, size, NULL))
		return 0;
	for (size_t at = 0; at < size; at += BGP_ORIGIN_SIZE) {
		const struct bgp_prefix *entry = (const void *)(data + at);

		/* The entry's first address, and one beside it for each bit. */
		for (unsigned int bit = 0; bit <= 8U * entry->size; bit++) {
			struct bgp_prefix host = *entry;

			host.bits = 8 * host.size;
			if (bit < host.bits)
				host.octets[bit / 8] ^= 0x80 >> bit % 8;
			assert(bgp_origin_of(&origins, &host) ==
			       scan(data, size, &host));
		}
		assert(bgp_origin_of(&origins, entry) ==
		       scan(data, size, entry));
	}
	bgp_origins_free(&origins);
	return 0;
}
