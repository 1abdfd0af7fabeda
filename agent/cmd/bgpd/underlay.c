// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/bgpd/underlay.h"

#include "agent/cmd/bgpd/base.h"
#include "agent/cmd/bgpd/trie.h"

/* Of a struct kernel_route: the one with the lowest metric. */
static struct trie local_routes, main_routes;

void underlay_clear(void)
{
	trie_clear(&local_routes);
	trie_clear(&main_routes);
}

void underlay_add(const struct kernel_route *route)
{
	void **slot = trie_obtain(route->kind == ROUTE_LOCAL ? &local_routes :
							       &main_routes,
				  &route->prefix);
	struct kernel_route *best = *slot;

	if (!best)
		*slot = best = bgpd_alloc(sizeof(*best));
	else if (best->metric <= route->metric)
		return;
	*best = *route;
}

bool underlay_has(const struct bgp_prefix *prefix)
{
	return trie_get(&main_routes, prefix);
}

struct kernel_route underlay_lookup(const struct bgp_prefix *host)
{
	void *found[TRIE_DEPTH_MAX];
	size_t count = trie_covering(&local_routes, host, found) ?:
			       trie_covering(&main_routes, host, found);

	if (!count)
		return (struct kernel_route){ .kind = ROUTE_UNUSABLE };
	return *(struct kernel_route *)found[count - 1];
}
