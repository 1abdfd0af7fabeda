// SPDX-License-Identifier: GPL-2.0
/*
 * An endpoint may lie within a prefix that itself goes into a tunnel, so one
 * choice can need others first. A tunnel is refused if the way to its endpoint
 * meets a destination whose choice is still under way. Each choice thus rests
 * only on those finished before it, and the routes installed form no cycle.
 */
#include "agent/cmd/bgpd/choose.h"

#include <string.h>

#include "agent/cmd/bgpd/underlay.h"

#define NEXT_HOPS_MAX 8 /* In a chain of routes without tunnels. */
#define CHOICES_MAX 32 /* Under way at once, which bounds the stack. */

struct search {
	const struct dest *dest;
	candidate_fn *fn;
	void *arg;

	bool found;
	unsigned int rank; /* Lower is better. */
	struct header best;
};

/* The routes to an address, of which the last one is the best. */
struct cover {
	struct kernel_route underlay;
	void *dests[TRIE_DEPTH_MAX];
	size_t count;
};

static unsigned int under_way;
static bool met_unfinished;

static void find_cover(const struct ler_ip *address, struct cover *cover)
{
	struct bgp_prefix host = bgp_host(address);

	cover->underlay = underlay_lookup(&host);
	cover->count = cover->underlay.kind == ROUTE_LOCAL ?
			       0 :
			       trie_covering(&rib.dests, &host, cover->dests);
}

static bool kernel_wins(const struct kernel_route *route,
			const struct dest *dest)
{
	if (route->prefix.bits != dest->prefix.bits)
		return route->prefix.bits > dest->prefix.bits;
	return route->prefix.size && route->metric < config.metric_min;
}

/* The next best announced prefix, until the kernel's own route is better. */
static struct dest *next_cover(struct cover *cover)
{
	while (cover->count) {
		struct dest *dest = cover->dests[--cover->count];

		if (kernel_wins(&cover->underlay, dest))
			break;
		if (dest->routes)
			return dest;
	}
	return NULL;
}

static const char *check_reach(const struct dest *self,
			       const struct ler_ip *endpoint, int nesting)
{
	static const char too_deep[] = "too many tunnels lie within each other";
	struct cover cover;
	struct dest *dest;

	if (nesting > LER_ENCAP_NESTING_MAX)
		return too_deep;
	find_cover(endpoint, &cover);
	while ((dest = next_cover(&cover))) {
		met_unfinished |= dest != self && dest->state == DEST_CHOOSING;
		if (dest == self || dest->state == DEST_CHOOSING)
			return "a loop: the way to the endpoint would lead into this tunnel";
		if (dest->state == DEST_DIRTY && under_way == CHOICES_MAX)
			return too_deep;
		choose(dest);
		if (dest->wanted.encap)
			return check_reach(self,
					   &dest->wanted.encap->row.endpoint,
					   nesting + 1);
	}
	if (cover.underlay.kind == ROUTE_LOCAL)
		return "the endpoint is a local or broadcast address";
	return cover.underlay.kind == ROUTE_USABLE ?
		       NULL :
		       "the endpoint is unreachable";
}

/* Section 3.1.1: the origin of the last BGP route on the way to @address. */
static uint32_t origin_of(const struct ler_ip *address)
{
	uint32_t as = config.as;
	struct cover cover;

	for (int hops = 0; hops < NEXT_HOPS_MAX; hops++) {
		const struct dest *dest;

		find_cover(address, &cover);
		dest = next_cover(&cover);
		if (!dest)
			break;
		as = dest->routes->path->origin_as;
		address = &dest->routes->path->next_hop;
	}
	return as;
}

static const char *check_origin(const struct path *path,
				const struct bgp_tunnel *tunnel)
{
	uint32_t as;

	if (!config.validate_origin || !tunnel->endpoint.len)
		return NULL;
	as = origin_of(&tunnel->endpoint);
	if ((as && as == path->origin_as) ||
	    config_find(&config.trusted_as, as) >= 0)
		return NULL;
	return "malformed endpoint: not in the AS that originated the route";
}

enum color_match {
	COLOR_SAME,
	COLOR_NONE, /* The tunnel has none. */
	COLOR_OTHER,
};

static enum color_match match_color(const struct bgp_tunnel *tunnel,
				    struct bgp_span communities)
{
	enum color_match match = COLOR_NONE;
	struct bgp_span subs = tunnel->subs;
	uint32_t color;

	while (bgp_tunnel_next_color(&subs, &color)) {
		struct bgp_span rest = communities;
		const uint8_t *wish;

		while ((wish = bgp_community_next(&rest, BGP_COMMUNITY_COLOR)))
			if (get32(wish + 4) == color)
				return COLOR_SAME;
		match = COLOR_OTHER;
	}
	return match;
}

static void keep_if_best(struct search *search, const struct header *header,
			 enum color_match match)
{
	unsigned int rank = match * (CONFIG_LIST_MAX + 1) + 1 +
			    config_find(&config.types, header->row.type);

	if (search->found && search->rank <= rank)
		return;
	search->found = true;
	search->rank = rank;
	memcpy(&search->best, header, sizeof(*header));
}

/* Returns whether any tunnel was in order but for its colour. */
static bool try_tunnels(struct search *search, const struct dest *via,
			const struct route *route,
			const struct traffic *traffic)
{
	const struct path *path = route->path;
	struct bgp_span rest = path->tunnels;
	struct bgp_tunnel tunnel;
	bool any = false;

	while (bgp_tunnel_next(&rest, path_scope(path), &tunnel)) {
		enum color_match match = match_color(&tunnel, traffic->colors);
		struct header header;
		const char *why =
			header_build(route, &tunnel, traffic, &header);

		if (!why)
			why = check_origin(path, &tunnel);
		if (!why)
			why = check_reach(search->dest, &header.row.endpoint,
					  1);
		any |= !why;
		if (!why && via && match == COLOR_OTHER)
			why = "the route has none of its colors";
		if (!why)
			keep_if_best(search, &header, match);
		if (search->fn)
			search->fn(&(struct candidate){ via, path, &tunnel, why,
							&header },
				   search->arg);
	}
	return any;
}

static void take_colors(struct traffic *traffic, const struct path *path)
{
	struct bgp_span rest = path->communities;

	if (!traffic->colors.len &&
	    bgp_community_next(&rest, BGP_COMMUNITY_COLOR))
		traffic->colors = path->communities;
}

/* Puts the labels of a route without tunnels on top. False if too many. */
static bool take_labels(struct traffic *traffic, const struct route *route)
{
	struct ler_labels *labels = &traffic->labels;

	if (labels->count + route->label_count > LER_STACK_DEPTH_MAX)
		return false;
	memmove(labels->label + route->label_count, labels->label,
		labels->count * sizeof(labels->label[0]));
	memcpy(labels->label, route->label,
	       route->label_count * sizeof(labels->label[0]));
	labels->count += route->label_count;
	return true;
}

/* Returns a route without tunnels, if that is what @address resolves to. */
static const struct route *try_next_hop(struct search *search,
					const struct ler_ip *address,
					const struct traffic *traffic)
{
	const struct dest *via;
	struct cover cover;

	find_cover(address, &cover);
	while ((via = next_cover(&cover))) {
		const struct route *route = via->routes;

		/* One with no feasible tunnel is not resolvable: section 7.1. */
		for (; route && via != search->dest; route = route->next) {
			if (!route->path->tunnels.len)
				return route;
			if (try_tunnels(search, via, route, traffic))
				return NULL;
		}
	}
	return NULL;
}

static void try_route(struct search *search, const struct route *route)
{
	struct traffic traffic = { .ipv6 = search->dest->prefix.size == 16 };

	take_colors(&traffic, route->path);
	if (route->path->tunnels.len) {
		try_tunnels(search, NULL, route, &traffic);
		return;
	}
	for (int hops = 0; route && hops < NEXT_HOPS_MAX; hops++) {
		if (!take_labels(&traffic, route))
			return;
		take_colors(&traffic, route->path);
		route = try_next_hop(search, &route->path->next_hop, &traffic);
	}
}

void choose(struct dest *dest)
{
	struct search search = { .dest = dest };
	struct way way = { 0 };

	if (dest->state != DEST_DIRTY)
		return;
	dest->state = DEST_CHOOSING;
	under_way++;
	for (const struct route *route = dest->routes; route && !search.found;
	     route = route->next)
		try_route(&search, route);
	under_way--;
	dest->state = DEST_CHOSEN;

	if (search.found)
		way = (struct way){ encap_obtain(&search.best.row),
				    search.best.embedded, search.best.value };
	way_assign(&dest->wanted, way);
	encap_assign(&way.encap, NULL);
}

static void mark_dirty(void *dest, void *unused)
{
	rib_mark_dirty(dest);
}

static void choose_if_without(void *value, void *unused)
{
	struct dest *dest = value;

	if (!dest->wanted.encap) {
		rib_mark_dirty(dest);
		choose(dest);
	}
}

static void choose_if_dirty(void *dest, void *unused)
{
	choose(dest);
}

/* In a fixed order, so that a loop is always broken in the same place. */
void choose_all(void)
{
	met_unfinished = false;
	trie_walk(&rib.dests, mark_dirty, NULL);
	trie_walk(&rib.dests, choose_if_dirty, NULL);
	/* What looked like a loop is none if the other choice came to nothing. */
	if (met_unfinished)
		trie_walk(&rib.dests, choose_if_without, NULL);
}

void choose_explain(const struct dest *dest, const struct route *route,
		    candidate_fn *fn, void *arg)
{
	struct search search = { dest, fn, arg };

	try_route(&search, route);
}
