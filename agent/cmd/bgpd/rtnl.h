/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's routing table, as far as this daemon reads and writes it. */
#ifndef LER_BGPD_RTNL_H
#define LER_BGPD_RTNL_H

#include "agent/lib/client.h"
#include "agent/proto/bgp/prefix.h"

/* The rtm_protocol of our routes. FRR would take "bgp" for its own. */
#define RTNL_PROTOCOL 155

enum kernel_route_kind {
	ROUTE_USABLE,
	ROUTE_UNUSABLE, /* It discards packets, or its link has no carrier. */
	ROUTE_LOCAL,
	ROUTE_OURS,
};

struct kernel_route {
	struct bgp_prefix prefix;
	enum kernel_route_kind kind;
	uint32_t metric;
	/* Ours have one of these. */
	uint32_t device; /* The index of a tunnel device of the kernel's. */
	uint64_t id; /* See ler_encap_route_id(). */
};

enum route_change {
	ROUTE_ADD, /* Fails if the prefix has a route of that metric. */
	ROUTE_REPLACE,
	ROUTE_DELETE,
};

typedef void rtnl_route_fn(const struct kernel_route *route);
typedef void rtnl_refusal_fn(void *tag, enum route_change change, int error);

/* Returns a descriptor to poll for rtnl_read_events(). */
int rtnl_open(rtnl_refusal_fn *refused);

/* @fn hears of others' changes, and gets NULL if any route may have changed. */
void rtnl_read_events(rtnl_route_fn *fn);
void rtnl_dump(rtnl_route_fn *fn);
void rtnl_dump_links(ler_msg_fn *fn);

/* Looks up the interface that our routes lead to, which comes and goes. */
void rtnl_find_interface(void);

/* Changes are sent in batches. A refusal is reported by the time of a flush. */
void rtnl_queue(enum route_change change, const struct kernel_route *route,
		void *tag);
void rtnl_flush(void);

#endif
