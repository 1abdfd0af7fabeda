/* SPDX-License-Identifier: GPL-2.0 */
/* The AS that originated each prefix, as ler-bgpd tells it to other daemons. */
#ifndef LER_BGP_ORIGINS_H
#define LER_BGP_ORIGINS_H

#include <stdio.h>

#include "agent/proto/bgp/prefix.h"

/* The view that answers with the table. */
#define BGP_ORIGINS_VIEW "ler-bgpd.origins"

/* A struct bgp_prefix, and the AS in network order. */
#define BGP_ORIGIN_SIZE (sizeof(struct bgp_prefix) + sizeof(uint32_t))

struct bgp_origins {
	struct bgp_origin *entry;
	size_t count;
};

/* IPv4 comes first, then the lower address, and then the shorter prefix. */
void bgp_origin_write(FILE *file, const struct bgp_prefix *prefix, uint32_t as);

int bgp_origins_parse(struct bgp_origins *origins, const uint8_t *data,
		      size_t len, struct ler_error *err);
void bgp_origins_free(struct bgp_origins *origins);

/* Of the longest prefix that covers @prefix. 0 if it is not known. */
uint32_t bgp_origin_of(const struct bgp_origins *origins,
		       const struct bgp_prefix *prefix);

#endif
