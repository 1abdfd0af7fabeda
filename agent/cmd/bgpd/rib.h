/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the peers have announced. A destination is a prefix. It has a route for
 * each peer and family that announced it, and routes share their attributes as
 * a path.
 */
#ifndef LER_BGPD_RIB_H
#define LER_BGPD_RIB_H

#include "agent/cmd/bgpd/config.h"
#include "agent/cmd/bgpd/encaps.h"
#include "agent/cmd/bgpd/trie.h"

struct path {
	uint8_t peer; /* Its place in the configuration. */
	uint8_t family;
	uint32_t origin_as; /* 0 if it cannot be told. */
	struct ler_ip next_hop;
	/* With a TLV for each Encapsulation community. */
	struct bgp_span tunnels;
	struct bgp_span communities; /* Color and Router's MAC. */
	struct bgp_span srgb;

	size_t holders;
	struct encap **offers; /* Its tunnels, for rules to name. */
	size_t offer_count;
	uint8_t octets[];
};

struct route {
	struct route *next; /* The next best. */
	struct path *path;
	uint32_t origin_as; /* Here too, so that it need not keep paths apart. */
	uint8_t label_count;
	uint32_t label[]; /* Top first. */
};

/* Into a tunnel, with the label or VNI that is the route's own. */
struct way {
	struct encap *encap;
	enum ler_embedded embedded;
	uint32_t value;
};

enum dest_state {
	DEST_SETTLED,
	DEST_DIRTY, /* On the list, and its wanted way is out of date. */
	DEST_CHOOSING,
	DEST_CHOSEN, /* Still on the list. */
};

struct dest {
	struct bgp_prefix prefix;
	uint8_t state;
	bool inherited; /* Its kernel route is an earlier daemon's. */
	uint32_t metric; /* Of the kernel's route, or 0 if there is none. */
	int refusal; /* An errno, if the kernel would not have the route. */
	struct route *routes;
	struct way wanted, installed;
	uint32_t device; /* In place of the installed way: see devices.h. */
	struct dest *next_dirty;
};

struct rib {
	struct trie dests;
	/*
	 * The next hops and endpoints of all paths. A route that covers none
	 * of them has no bearing on any other.
	 */
	struct trie anchors;
	bool anchors_added;
	bool all_dirty; /* A change may bear on any destination. */
	struct dest *dirty;
	size_t dest_count, route_count[CONFIG_PEERS_MAX];
};

extern struct rib rib;

/* Returns false once the peer has more routes than it may. */
bool rib_update(size_t peer, const struct bgp_update *update, uint8_t families);
void rib_forget_peer(size_t peer);

struct dest *rib_obtain(const struct bgp_prefix *prefix);
void rib_mark_dirty(struct dest *dest);
/* Takes a destination off the list, and frees it if nothing is left of it. */
void rib_settle_first(void);

static inline uint8_t path_scope(const struct path *path)
{
	return bgp_family_is_labelled(path->family) ? BGP_SCOPE_ALL :
						      BGP_SCOPE_ENDPOINT;
}

static inline const struct ler_ip *
path_endpoint(const struct path *path, const struct bgp_tunnel *tunnel)
{
	return tunnel->endpoint.len ? &tunnel->endpoint : &path->next_hop;
}

static inline bool way_equal(const struct way *a, const struct way *b)
{
	return a->encap == b->encap && a->embedded == b->embedded &&
	       a->value == b->value;
}

static inline void way_assign(struct way *to, struct way from)
{
	encap_assign(&to->encap, from.encap);
	*to = from;
}

#endif
