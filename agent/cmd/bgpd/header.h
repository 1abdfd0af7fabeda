/* SPDX-License-Identifier: GPL-2.0 */
/* From a signalled tunnel to the header that a packet gets: RFC 9012, 3 and 9. */
#ifndef LER_BGPD_HEADER_H
#define LER_BGPD_HEADER_H

#include "agent/cmd/bgpd/rib.h"

/* What is to go through a tunnel. */
struct traffic {
	bool ipv6;
	/* Of the routes that led to the tunnel's own, top first. */
	struct ler_labels labels;
	struct bgp_span colors; /* Extended communities. */
};

struct header {
	struct ler_encap_row row;
	enum ler_embedded embedded;
	uint32_t value;
};

/* Returns why @tunnel, which is one of @route's, cannot carry @traffic, or NULL. */
const char *header_build(const struct route *route,
			 const struct bgp_tunnel *tunnel,
			 const struct traffic *traffic, struct header *header);

/* The row that serves rules. False if the tunnel is no use without a route. */
bool header_offer(const struct path *path, const struct bgp_tunnel *tunnel,
		  struct ler_encap_row *row);

#endif
