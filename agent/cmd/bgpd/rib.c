// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/bgpd/rib.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "agent/cmd/bgpd/base.h"
#include "agent/cmd/bgpd/header.h"

/* A TLV with nothing in it but an endpoint that says "the next hop". */
#define BAREBONES_SIZE 12

struct rib rib;
static void *paths; /* A tree of tsearch(). */

static void hold_anchor(const struct ler_ip *address)
{
	struct bgp_prefix host = bgp_host(address);
	void **slot = trie_obtain(&rib.anchors, &host);

	if (!*slot) {
		*slot = bgpd_alloc(sizeof(size_t));
		rib.anchors_added = true;
	}
	++*(size_t *)*slot;
}

static void release_anchor(const struct ler_ip *address)
{
	struct bgp_prefix host = bgp_host(address);
	size_t *holders = trie_get(&rib.anchors, &host);

	if (--*holders)
		return;
	trie_remove(&rib.anchors, &host);
	free(holders);
}

static void visit_anchors(const struct path *path,
			  void (*fn)(const struct ler_ip *address))
{
	struct bgp_span rest = path->tunnels;
	struct bgp_tunnel tunnel;

	fn(&path->next_hop);
	while (bgp_tunnel_next(&rest, path_scope(path), &tunnel))
		if (tunnel.endpoint.len)
			fn(&tunnel.endpoint);
}

static void make_offers(struct path *path)
{
	struct bgp_span rest = path->tunnels;
	struct ler_encap_row row;
	struct bgp_tunnel tunnel;

	while (bgp_tunnel_next(&rest, path_scope(path), &tunnel)) {
		/* Where origins count, rules get only what a route has chosen. */
		if (config.validate_origin ||
		    !header_offer(path, &tunnel, &row))
			continue;
		path->offers = bgpd_need(reallocarray(path->offers,
						      path->offer_count + 1,
						      sizeof(*path->offers)));
		path->offers[path->offer_count++] = encap_obtain(&row);
	}
}

static int compare_spans(struct bgp_span a, struct bgp_span b)
{
	if (a.len != b.len)
		return a.len < b.len ? -1 : 1;
	return memcmp(a.at, b.at, a.len);
}

static int compare_paths(const void *a, const void *b)
{
	const struct path *x = a, *y = b;

	return memcmp(a, b, offsetof(struct path, tunnels))	     ?:
		       compare_spans(x->tunnels, y->tunnels)	     ?:
		       compare_spans(x->communities, y->communities) ?:
		       compare_spans(x->srgb, y->srgb);
}

/* Appends to @span, which ends where the path's octets have got to. */
static void append(struct bgp_span *span, const uint8_t *octets, size_t len)
{
	if (len)
		memcpy((uint8_t *)span->at + span->len, octets, len);
	span->len += len;
}

static void copy_attributes(struct path *path, const struct bgp_update *update)
{
	struct bgp_span rest = update->communities, community;
	const uint8_t *found;

	path->tunnels.at = path->octets;
	append(&path->tunnels, update->tunnels.at, update->tunnels.len);
	while (!config.peers[path->peer].no_tunnels &&
	       (found = bgp_community_next(&rest,
					   BGP_COMMUNITY_ENCAPSULATION))) {
		uint8_t tlv[BAREBONES_SIZE] = { found[6], found[7],	    0,
						8,	  BGP_SUB_ENDPOINT, 6 };

		append(&path->tunnels, tlv, sizeof(tlv));
	}

	path->communities.at = path->tunnels.at + path->tunnels.len;
	rest = update->communities;
	while (bgp_take(&rest, BGP_COMMUNITY_SIZE, &community))
		if (get16(community.at) == BGP_COMMUNITY_COLOR ||
		    get16(community.at) == BGP_COMMUNITY_ROUTER_MAC)
			append(&path->communities, community.at, community.len);

	path->srgb.at = path->communities.at + path->communities.len;
	append(&path->srgb, update->srgb.at, update->srgb.len);
}

static uint32_t origin_of(const struct bgp_update *update)
{
	return update->has_origin_as ? update->origin_as ?: config.as : 0;
}

static struct path *obtain_path(size_t peer, const struct bgp_update *update,
				const struct bgp_routes *routes)
{
	struct path *path = bgpd_alloc(
		sizeof(*path) + update->tunnels.len + update->srgb.len +
		update->communities.len / BGP_COMMUNITY_SIZE * BAREBONES_SIZE);
	struct path **shared;

	path->peer = peer;
	path->family = routes->family;
	path->next_hop = routes->next_hop;
	if (config.validate_origin)
		path->origin_as = origin_of(update);
	copy_attributes(path, update);

	shared = bgpd_need(tsearch(path, &paths, compare_paths));
	if (*shared == path) {
		visit_anchors(path, hold_anchor);
		make_offers(path);
	} else {
		free(path);
	}
	(*shared)->holders++;
	return *shared;
}

static void release_path(struct path *path)
{
	if (--path->holders)
		return;
	tdelete(path, &paths, compare_paths);
	visit_anchors(path, release_anchor);
	for (size_t i = 0; i < path->offer_count; i++)
		encap_assign(&path->offers[i], NULL);
	free(path->offers);
	free(path);
}

struct dest *rib_obtain(const struct bgp_prefix *prefix)
{
	void **slot = trie_obtain(&rib.dests, prefix);
	struct dest *dest = *slot;

	if (!dest) {
		*slot = dest = bgpd_alloc(sizeof(*dest));
		dest->prefix = *prefix;
		rib.dest_count++;
	}
	return dest;
}

void rib_mark_dirty(struct dest *dest)
{
	if (dest->state == DEST_SETTLED) {
		dest->next_dirty = rib.dirty;
		rib.dirty = dest;
	}
	dest->state = DEST_DIRTY;
}

void rib_settle_first(void)
{
	struct dest *dest = rib.dirty;

	rib.dirty = dest->next_dirty;
	dest->state = DEST_SETTLED;
	if (dest->routes || dest->metric)
		return;
	trie_remove(&rib.dests, &dest->prefix);
	rib.dest_count--;
	free(dest);
}

static void touch(struct dest *dest)
{
	rib_mark_dirty(dest);
	if (!rib.all_dirty)
		rib.all_dirty = trie_has_within(&rib.anchors, &dest->prefix);
}

/* Where a route from this source is, or belongs. */
static struct route **place_of(struct dest *dest, size_t peer, uint8_t family)
{
	struct route **link = &dest->routes;

	while (*link &&
	       ((*link)->path->peer < peer || ((*link)->path->peer == peer &&
					       (*link)->path->family < family)))
		link = &(*link)->next;
	return link;
}

static bool is_from(const struct route *route, size_t peer, uint8_t family)
{
	return route && route->path->peer == peer &&
	       route->path->family == family;
}

static void remove_route(struct dest *dest, struct route **link)
{
	struct route *route = *link;

	touch(dest);
	*link = route->next;
	rib.route_count[route->path->peer]--;
	release_path(route->path);
	free(route);
}

static void withdraw(size_t peer, struct bgp_routes routes)
{
	struct bgp_nlri nlri;

	while (bgp_nlri_next(&routes, &nlri)) {
		struct dest *dest = trie_get(&rib.dests, &nlri.prefix);
		struct route **link;

		if (!dest)
			continue;
		link = place_of(dest, peer, routes.family);
		if (is_from(*link, peer, routes.family))
			remove_route(dest, link);
	}
}

static void announce(struct path *path, uint32_t origin_as,
		     const struct bgp_nlri *nlri)
{
	size_t size = nlri->label_count * sizeof(nlri->label[0]);
	struct dest *dest = rib_obtain(&nlri->prefix);
	struct route **link = place_of(dest, path->peer, path->family);
	struct route *route = *link;

	if (is_from(route, path->peer, path->family)) {
		route->origin_as = origin_as;
		if (route->path == path &&
		    route->label_count == nlri->label_count &&
		    !memcmp(route->label, nlri->label, size))
			return;
		remove_route(dest, link);
	}
	route = bgpd_alloc(sizeof(*route) + size);
	route->next = *link;
	route->path = path;
	route->origin_as = origin_as;
	route->label_count = nlri->label_count;
	memcpy(route->label, nlri->label, size);
	*link = route;
	path->holders++;
	rib.route_count[path->peer]++;
	touch(dest);
}

bool rib_update(size_t peer, const struct bgp_update *update, uint8_t families)
{
	for (int i = 0; i < BGP_LISTS; i++) {
		struct bgp_routes routes = update->lists[i];
		struct bgp_nlri nlri;
		struct path *path;

		if (!routes.nlri.len || !(families & LER_BIT(routes.family)))
			continue;
		if (routes.withdrawn || update->verdict != BGP_ACCEPT) {
			withdraw(peer, routes);
			continue;
		}
		path = obtain_path(peer, update, &routes);
		while (bgp_nlri_next(&routes, &nlri))
			announce(path, origin_of(update), &nlri);
		release_path(path);
	}
	return rib.route_count[peer] <= config.peers[peer].max_prefixes;
}

static void forget_routes(void *value, void *arg)
{
	struct dest *dest = value;
	size_t *peer = arg;
	struct route **link = place_of(dest, *peer, 0);

	while (*link && (*link)->path->peer == *peer)
		remove_route(dest, link);
}

void rib_forget_peer(size_t peer)
{
	if (rib.route_count[peer])
		trie_walk(&rib.dests, forget_routes, &peer);
}
