// SPDX-License-Identifier: GPL-2.0
/* The route to an encapsulation's endpoint, and the room that it leaves. */
#include <net/mpls.h>
#include <net/route.h>
#include <net/xfrm.h>

#include "kmod/compat/route.h"
#include "kmod/encap/encap.h"

u8 ler_wrap_protocol(const struct ler_wrap *wrap,
		     enum ler_inner_type inner_type)
{
	switch (wrap->type) {
	case LER_ENCAP_TYPE_MPLS:
		return 0;
	case LER_ENCAP_TYPE_L2TPV3:
		return IPPROTO_L2TP;
	case LER_ENCAP_TYPE_IPIP:
		if (inner_type == LER_INNER_MPLS)
			return IPPROTO_MPLS;
		return inner_type == LER_INNER_IPV6 ? IPPROTO_IPV6 :
						      IPPROTO_IPIP;
	default:
		return wrap->port ? IPPROTO_UDP : IPPROTO_GRE;
	}
}

static struct dst_entry *route4(const struct ler_wrap *wrap,
				struct dst_cache *cache, u8 protocol,
				__be32 *source)
{
	struct rtable *rt = dst_cache_get_ip4(cache, source);
	struct flowi4 flow;

	if (likely(rt))
		return &rt->dst;

	flow = (struct flowi4){
		.daddr = wrap->endpoint.v4,
		.saddr = wrap->source.v4,
		.flowi4_proto = protocol,
	};
	if (wrap->has_key)
		flow.fl4_gre_key = wrap->key;
	else
		flow.fl4_dport = wrap->port;
	rt = ip_route_output_key(wrap->ln->net, &flow);
	if (IS_ERR(rt))
		return ERR_CAST(rt);
	if (rt->rt_type != RTN_UNICAST) {
		ip_rt_put(rt);
		return ERR_PTR(-ENETUNREACH);
	}
	dst_cache_set_ip4(cache, &rt->dst, flow.saddr);
	*source = flow.saddr;
	return &rt->dst;
}

static struct dst_entry *route6(const struct ler_wrap *wrap,
				struct dst_cache *cache, u8 protocol,
				struct in6_addr *source)
{
	struct dst_entry *route = dst_cache_get_ip6(cache, source);
	struct flowi6 flow;

	if (likely(route))
		return route;

	flow = (struct flowi6){
		.daddr = wrap->endpoint.v6,
		.saddr = wrap->source.v6,
		.flowi6_proto = protocol,
	};
	if (wrap->has_key)
		flow.fl6_gre_key = wrap->key;
	else
		flow.fl6_dport = wrap->port;
	route = ip6_dst_lookup_flow(wrap->ln->net, NULL, &flow, NULL);
	if (IS_ERR(route))
		return route;
	if (route->dev->flags & IFF_LOOPBACK) {
		dst_release(route);
		return ERR_PTR(-ENETUNREACH);
	}
	dst_cache_set_ip6(cache, route, &flow.saddr);
	*source = flow.saddr;
	return route;
}

/* An endpoint that is this router itself counts as unreachable. */
struct dst_entry *ler_wrap_route(struct ler_wrap *wrap,
				 enum ler_inner_type inner_type,
				 struct ler_via *source)
{
	struct dst_cache *cache =
		&wrap->routes[wrap->type == LER_ENCAP_TYPE_IPIP ? inner_type :
								  0];
	u8 protocol = ler_wrap_protocol(wrap, inner_type);

	if (wrap->endpoint.family == AF_INET)
		return route4(wrap, cache, protocol, &source->v4);
	return route6(wrap, cache, protocol, &source->v6);
}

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
		if (unlikely(ler_encap_is_device(route->dev))) {
			id = ler_route_id(xfrm_dst_path(route));
			ipv6 = wrap->endpoint.family == AF_INET6;
			ler_encap_of_route(wrap->ln, id, ipv6, &outer);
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
