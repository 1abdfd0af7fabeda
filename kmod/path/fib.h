/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Reading the kernel's routes, which is how rules reach the LSPs that LDP or segment
 * routing has signalled. IP's tables are read under RCU.
 */
#ifndef LER_FIB_H
#define LER_FIB_H

#include <net/ip_fib.h>
#include <net/lwtunnel.h>

#include "kmod/path/path.h"
#include "kmod/xmit/dst.h"

/* A live next hop of a route. */
struct ler_fib_hop {
	const struct fib_nh_common *nhc;
	u32 weight;
	bool is_host_route;
};

typedef void ler_fib_hop_fn(void *ctx, const struct ler_fib_hop *hop);

/* Which route a path follows, and what it makes of it. */
struct ler_followed {
	struct ler_via to; /* of AF_MPLS, it has a label for an IPv4 address */
	struct ler_port *vrf; /* or NULL */
	struct ler_labels inner; /* go beneath each next hop's own */
};

/*
 * Whether the hop's labels, or its link, end at the very address that was looked up.
 * Those of a wider route end wherever that was made.
 */
static inline bool ler_fib_hop_is_exact(const struct ler_fib_hop *hop)
{
	return hop->is_host_route ||
	       (!hop->nhc->nhc_gw_family && !hop->nhc->nhc_lwtstate);
}

/**
 * ler_fib_walk() - visit the next hops of the kernel's route to an address
 * @net: the namespace
 * @to: the address
 * @vrf: the device of the VRF to look in, or NULL
 * @visit: gets each live next hop of a unicast route
 * @ctx: for @visit
 *
 * Context: RCU.
 */
void ler_fib_walk(struct net *net, const struct ler_via *to,
		  const struct net_device *vrf, ler_fib_hop_fn *visit,
		  void *ctx);

/**
 * ler_fib_read_hops() - take a path's next hops from a route
 * @ln: the namespace
 * @followed: the route
 * @hops: has room for LER_HOPS_MAX
 *
 * Context: Under ln->lock. May sleep, and for a label takes the RTNL.
 * Return: how many @hops it filled. Only for a label, a negative errno.
 */
int ler_fib_read_hops(struct ler_net *ln, const struct ler_followed *followed,
		      struct ler_hop_spec *hops);

#endif
