/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The newest form of what we ask of routing. Include it after the kernel's
 * headers, which declare the older forms under the same names.
 */
#ifndef LER_COMPAT_ROUTE_H
#define LER_COMPAT_ROUTE_H

#include <net/ip6_fib.h>
#include <net/ip6_route.h>
#include <net/route.h>

/* While IPv6 could be a module, these were reached through a table. */
#ifdef LER_HAVE_NET_IPV6_STUBS_H
#include <net/ipv6_stubs.h>

#define ip6_route_input(...) ipv6_stub->ipv6_route_input(__VA_ARGS__)
#define ip6_fragment(...) ipv6_stub->ipv6_fragment(__VA_ARGS__)
#define ip6_dst_lookup_flow(...) ipv6_stub->ipv6_dst_lookup_flow(__VA_ARGS__)
#define fib6_lookup(...) ipv6_stub->fib6_lookup(__VA_ARGS__)
#endif

#ifndef LER_HAVE_ROUTE_INPUT_DROP_REASON
static inline enum skb_drop_reason ler_drop_reason_of(int err)
{
	switch (err) {
	case 0:
		return SKB_NOT_DROPPED_YET;
	case -EXDEV:
		return SKB_DROP_REASON_IP_RPFILTER;
	case -ENOBUFS:
		return SKB_DROP_REASON_NOMEM;
	default:
		return SKB_DROP_REASON_NOT_SPECIFIED;
	}
}

#define ip_route_input_noref(...) \
	ler_drop_reason_of(ip_route_input_noref(__VA_ARGS__))
#endif

static inline void ler_flowi4_set_dscp(struct flowi4 *flow, dscp_t dscp)
{
#ifdef LER_HAVE_FLOWI4_DSCP
	flow->flowi4_dscp = dscp;
#else
	flow->flowi4_tos = inet_dscp_to_dsfield(dscp);
#endif
}

/* Whether the device forwards IPv6 although the router as a whole does not. */
static inline bool ler_in6_dev_forces_forwarding(const struct inet6_dev *idev)
{
#ifdef LER_HAVE_IPV6_FORCE_FORWARDING
	return idev && READ_ONCE(idev->cnf.force_forwarding);
#else
	return false;
#endif
}

#endif
