/* SPDX-License-Identifier: GPL-2.0 */
/* The label table of AF_MPLS: a copy that events keep current, and writing it. */
#ifndef LER_MIB_ROUTES_H
#define LER_MIB_ROUTES_H

#include "agent/lib/transit.h"

#define ROUTE_LABEL_MIN 16
#define ROUTE_LABELS_MAX 30
#define ROUTE_LOOPBACK 1 /* its ifindex in every namespace */

/* Compared as bytes. */
struct route_hop {
	uint32_t ifindex;
	uint32_t label_count, labels[ROUTE_LABELS_MAX];
	struct ler_ip via;
};

struct route {
	uint32_t label;
	uint8_t protocol;
	bool seen;
	uint32_t hop_count;
	struct route_hop hops[];
};

/*
 * changed is told what other programs do, and must not write routes. before or
 * now is NULL if the route is new or gone.
 */
int routes_start(void (*changed)(const struct route *before,
				 const struct route *now));

/* NULL if there is none. A route lasts until any is written. */
const struct route *route_find(uint32_t label);
/* The first whose label is not below this one. */
const struct route *route_from(uint32_t label);
size_t routes_count(void);

/* Makes these the next hops of our route for label, or with none removes it. */
int route_write(uint32_t label, const struct route_hop *hops, size_t count,
		struct ler_error *err);

/* net.mpls.platform_labels: only labels below it can have routes. */
uint32_t route_label_limit(void);

static inline bool route_is_foreign(const struct route *route)
{
	return route && route->protocol != LER_PROTOCOL_XC;
}

#endif
