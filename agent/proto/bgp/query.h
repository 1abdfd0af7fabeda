/* SPDX-License-Identifier: GPL-2.0 */
/* The words of "lerctl bgp show", which lerctl checks and ler-bgpd answers. */
#ifndef LER_BGP_QUERY_H
#define LER_BGP_QUERY_H

#include "agent/proto/bgp/prefix.h"

struct bgp_query {
	bool summary, peers, routes;
	struct bgp_prefix to; /* Has a size if only covering routes are wanted. */
};

int bgp_query_parse(struct ler_words *words, struct bgp_query *query);

#endif
