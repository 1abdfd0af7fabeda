// SPDX-License-Identifier: GPL-2.0
/* How large a packet may be, where tunnels may lie within tunnels. */
#include <net/mpls.h>
#include <net/xfrm.h>

#include "kmod/path/output.h"

/*
 * Goes down the chain of tunnels, taking off each one's headers. It is done for
 * every packet, since a path MTU changes and expires without notice.
 */
static int room(const struct ler_nhlfe *nhlfe, const struct net_device *dev,
		bool ipv6, struct ler_route_id id)
{
	int mtu = U16_MAX, used = 0;

	for (int i = 0; i < LER_ENCAP_NESTING_MAX; i++) {
		unsigned int depth = ler_wrap_depth(nhlfe, id);
		struct ler_wrap *wrap = nhlfe->wrap;
		struct ler_route outer = {};
		struct dst_entry *route;
		struct ler_via source;

		used += depth * MPLS_HLEN + wrap->overhead;
		if (!ler_wrap_has_ip(wrap))
			break;
		route = ler_wrap_route(
			wrap, ler_wrap_inner_type(wrap, depth, ipv6), &source);
		if (IS_ERR(route))
			break;
		mtu = min_t(int, mtu, dst_mtu(route) - used);
		if (unlikely(ler_is_encap_dev(wrap->ln, route->dev))) {
			id = ler_route_id(xfrm_dst_path(route));
			ipv6 = wrap->endpoint.family == AF_INET6;
			ler_route_resolve_id(wrap->ln, id, ipv6, &outer);
		}
		dst_release(route);
		if (likely(!outer.lsp))
			return mtu;
		nhlfe = &outer.lsp->hops[0].nhlfe;
	}
	return min_t(int, mtu, READ_ONCE(dev->mtu) - used);
}

unsigned int ler_wrap_mtu(const struct ler_nhlfe *nhlfe,
			  const struct net_device *dev, bool ipv6,
			  struct ler_route_id id)
{
	int mtu, least = 0;

	/* Netfilter asks a route for its MTU in any context. */
	rcu_read_lock();
	local_bh_disable();
	mtu = room(nhlfe, dev, ipv6, id);
	local_bh_enable();
	rcu_read_unlock();

	/* What every link must carry goes in fragments of the outer packet. */
	if (ler_wrap_has_ip(nhlfe->wrap))
		least = ipv6 ? IPV6_MIN_MTU : IPV4_MIN_MTU;
	return max(mtu, least);
}

unsigned int ler_dst_report_mtu(const struct dst_entry *dst)
{
	return ler_dst_mtu(container_of(dst, struct ler_dst, dst));
}
