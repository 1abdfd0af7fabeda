// SPDX-License-Identifier: GPL-2.0
/* Making and letting go of the routes of steered packets. */
#include <net/addrconf.h>
#include <net/ip6_route.h>
#include <net/netfilter/nf_queue.h>
#include <net/tcp.h>

#include "kmod/xmit/dst.h"

static struct ler_dst *to_ler_dst(const struct dst_entry *dst)
{
	return container_of(dst, struct ler_dst, dst);
}

/* Whoever caches this route, such as a flowtable, would send without labels. */
static struct dst_entry *dst_never_valid(struct dst_entry *dst, u32 cookie)
{
	return NULL;
}

static unsigned int dst_path_mss(const struct dst_entry *dst)
{
	unsigned int headers =
		sizeof(struct tcphdr) + (dst->ops->family == AF_INET6 ?
						 sizeof(struct ipv6hdr) :
						 sizeof(struct iphdr));

	return max(dst->ops->mtu(dst), headers + TCP_MIN_MSS) - headers;
}

static u32 *dst_keep_metrics(struct dst_entry *dst, unsigned long old)
{
	return NULL;
}

/* Whoever asks, such as a flowtable again, means to send there without us. */
static struct neighbour *dst_no_neighbour(const struct dst_entry *dst,
					  struct sk_buff *skb,
					  const void *daddr)
{
	return NULL;
}

static void dst_confirm_nothing(const struct dst_entry *dst, const void *daddr)
{
}

/*
 * Transport-mode IPsec hands its result on as a packet of the router's own.
 * __ip_local_out() would do for IPv4, but is not exported.
 */
static int dst_local_out(struct net *net, struct sock *sk, struct sk_buff *skb)
{
	/* IPsec has used the control block. */
	LER_CB(skb)->ftn = 0;
	if (skb_dst(skb)->ops->family == AF_INET6)
		return __ip6_local_out(net, sk, skb);

	ip_hdr(skb)->tot_len = htons(skb->len);
	ip_send_check(ip_hdr(skb));
	skb = l3mdev_ip_out(sk, skb);
	if (!skb)
		return 0;
	skb->protocol = htons(ETH_P_IP);
	return nf_hook(NFPROTO_IPV4, NF_INET_LOCAL_OUT, net, sk, skb, NULL,
		       skb_dst(skb)->dev, dst_output);
}

static void dst_let_go(struct dst_entry *entry)
{
	struct ler_dst *dst = to_ler_dst(entry);

	if (entry->ops->family == AF_INET6 && dst->rt6.rt6i_idev)
		in6_dev_put(dst->rt6.rt6i_idev);
	ler_perf_put(dst->perf);
	ler_perf_put(dst->hop_perf);
	ler_wrap_put(dst->nhlfe.wrap);
	ler_dst_uncount(dst->ln);
}

/* The stack calls all of these unchecked. It does check for those left out. */
#define LER_DST_OPS(af)                                                 \
	{                                                               \
		.family = af, .check = dst_never_valid,                 \
		.default_advmss = dst_path_mss,                         \
		.cow_metrics = dst_keep_metrics, .destroy = dst_let_go, \
		.local_out = dst_local_out,                             \
		.update_pmtu = dst_blackhole_update_pmtu,               \
		.redirect = dst_blackhole_redirect,                     \
		.neigh_lookup = dst_no_neighbour,                       \
		.confirm_neigh = dst_confirm_nothing,                   \
	}

struct dst_ops ler_dst_ops[2] = { LER_DST_OPS(AF_INET), LER_DST_OPS(AF_INET6) };

/* Masquerading picks its source address by the gateway. */
static void describe_route4(struct rtable *rt, const struct ler_via *via)
{
	rt->rt_type = RTN_UNICAST;
	rt->rt_is_input = true;
	rt->rt_uses_gateway = !!via->family;
	rt->rt_gw_family = via->family;
	if (via->family == AF_INET6)
		rt->rt_gw6 = via->v6;
	else
		rt->rt_gw4 = via->v4;
}

static void describe_route6(struct rt6_info *rt, const struct ler_via *via)
{
	/* NULL if the device has no IPv6, as 6PE allows. */
	rt->rt6i_idev = in6_dev_get(rt->dst.dev);
	if (via->family == AF_INET6) {
		rt->rt6i_flags = RTF_GATEWAY;
		rt->rt6i_gateway = via->v6;
	}
}

struct ler_dst *ler_dst_alloc(struct ler_net *ln, struct net_device *dev,
			      const struct ler_nhlfe *nhlfe,
			      struct ler_perf *perf, bool ipv6)
{
	struct ler_dst *dst = dst_alloc(&ler_dst_ops[ipv6], dev,
					DST_OBSOLETE_FORCE_CHK, DST_NOCOUNT);

	if (!dst)
		return NULL;
	memset((void *)dst + sizeof(dst->dst), 0,
	       sizeof(*dst) - sizeof(dst->dst));
	dst->ln = ln;
	dst->perf = ler_perf_hold(perf);
	dst->nhlfe = *nhlfe;
	ler_wrap_hold(nhlfe->wrap);
	if (ipv6)
		describe_route6(&dst->rt6, &nhlfe->via);
	else
		describe_route4(&dst->rt4, &nhlfe->via);
	atomic_inc(&ln->dsts);
	return dst;
}

/*
 * Packets in a netfilter queue point into the module by their routes, and must
 * be dropped. A dying namespace has none left, as they would have held up its devices.
 */
void ler_dst_drain(struct ler_net *ln)
{
	while (!wait_var_event_timeout(&ln->dsts, !atomic_read(&ln->dsts),
				       HZ / 4))
		if (check_net(ln->net))
			nf_queue_nf_hook_drop(ln->net);
}

int __init ler_dst_init(unsigned int (*mtu)(const struct dst_entry *dst))
{
	struct kmem_cache *cache = KMEM_CACHE(ler_dst, SLAB_HWCACHE_ALIGN);

	for (int i = 0; i < ARRAY_SIZE(ler_dst_ops); i++) {
		ler_dst_ops[i].kmem_cachep = cache;
		ler_dst_ops[i].mtu = mtu;
	}
	return cache ? 0 : -ENOMEM;
}

void ler_dst_exit(void)
{
	kmem_cache_destroy(ler_dst_ops[0].kmem_cachep);
}
