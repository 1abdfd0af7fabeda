// SPDX-License-Identifier: GPL-2.0
/* The route to an encapsulation's endpoint. */
#include <net/route.h>

#include "kmod/compat/route.h"
#include "kmod/xmit/wrap.h"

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
