// SPDX-License-Identifier: GPL-2.0
/* Making, caching and letting go of the routes of steered packets. */
#include <linux/wait_bit.h>
#include <net/ip6_route.h>
#include <net/netfilter/nf_queue.h>

#include "kmod/lsp/dst.h"
#include "kmod/lsp/output.h"

static struct ler_dst *to_ler_dst(const struct dst_entry *dst)
{
	return container_of(dst, struct ler_dst, dst);
}

/* Whoever caches this route, such as a flowtable, would send without labels. */
static struct dst_entry *dst_never_valid(struct dst_entry *dst, u32 cookie)
{
	return NULL;
}

static unsigned int dst_path_mtu(const struct dst_entry *dst)
{
	return ler_dst_mtu(to_ler_dst(dst));
}

static u32 *dst_keep_metrics(struct dst_entry *dst, unsigned long old)
{
	return NULL;
}

/* A packet that waited for its neighbour goes to that same one. */
static struct neighbour *dst_same_neighbour(const struct dst_entry *dst,
					    struct sk_buff *skb,
					    const void *daddr)
{
	return NULL;
}

static void dst_neighbour_failed(struct sk_buff *skb)
{
	struct ler_dst *dst = ler_skb_dst(skb);

	atomic64_inc(&dst->perf->errors);
	ler_stat_add(dst->ln, LER_STAT_DROP_NO_NEIGHBOUR, ler_skb_packets(skb));
}

void ler_dst_uncount(struct ler_lsp_net *pn)
{
	if (atomic_dec_and_test(&pn->dsts))
		wake_up_var(&pn->dsts);
}

static void dst_let_go(struct dst_entry *entry)
{
	struct ler_dst *dst = to_ler_dst(entry);

	ler_perf_put(dst->perf);
	ler_wrap_put(dst->encap.wrap);
	ler_dst_uncount(dst->ln->lsp);
}

#define LER_DST_OPS(af)                                                      \
	{                                                                    \
		.family = af, .check = dst_never_valid, .mtu = dst_path_mtu, \
		.cow_metrics = dst_keep_metrics, .destroy = dst_let_go,      \
		.link_failure = dst_neighbour_failed,                        \
		.update_pmtu = dst_blackhole_update_pmtu,                    \
		.redirect = dst_blackhole_redirect,                          \
		.neigh_lookup = dst_same_neighbour,                          \
	}

struct dst_ops ler_dst_ops[2] = { LER_DST_OPS(AF_INET), LER_DST_OPS(AF_INET6) };

/* Masquerading picks its source address by the gateway. */
static void describe_route(struct ler_dst *dst, bool ipv6)
{
	const struct ler_via *via = &dst->encap.via;

	if (!ipv6) {
		dst->rt4.rt_type = RTN_UNICAST;
		dst->rt4.rt_is_input = true;
	}
	if (!ipv6 && via->family == AF_INET) {
		dst->rt4.rt_uses_gateway = true;
		dst->rt4.rt_gw_family = AF_INET;
		dst->rt4.rt_gw4 = via->v4;
	} else if (ipv6 && via->family == AF_INET6) {
		dst->rt6.rt6i_flags = RTF_GATEWAY;
		dst->rt6.rt6i_gateway = via->v6;
	}
}

/* On first use, since most hops of a large table never see one family. */
struct ler_dst *ler_hop_make_dst(struct ler_hop *hop, bool ipv6)
{
	struct net_device *dev = ler_hop_usable_dev(hop);
	struct ler_dst *dst, *winner;

	/* A running device is a grace period away from dropping its dsts. */
	if (!dev)
		return ERR_PTR(-ENETDOWN);
	dst = dst_alloc(&ler_dst_ops[ipv6], dev, DST_OBSOLETE_FORCE_CHK,
			DST_NOCOUNT);
	if (!dst)
		return ERR_PTR(-ENOMEM);

	memset((void *)dst + sizeof(dst->dst), 0,
	       sizeof(*dst) - sizeof(dst->dst));
	dst->dst.output = ler_dst_output;
	dst->ln = hop->port->ln;
	dst->perf = ler_perf_hold(hop->perf);
	dst->encap = hop->encap;
	ler_wrap_hold(dst->encap.wrap);
	describe_route(dst, ipv6);
	atomic_inc(&dst->ln->lsp->dsts);

	winner = unrcu_pointer(
		cmpxchg(&hop->dst[ipv6], NULL, RCU_INITIALIZER(dst)));
	if (!winner)
		return dst;
	dst_release(&dst->dst);
	return winner;
}

void ler_hop_drop_dsts(struct ler_hop *hop)
{
	for (int i = 0; i < ARRAY_SIZE(hop->dst); i++) {
		struct ler_dst *dst = unrcu_pointer(xchg(&hop->dst[i], NULL));

		if (dst)
			dst_release(&dst->dst);
	}
}

/*
 * Packets that wait for a neighbour or in a netfilter queue point into the
 * module by their routes. The former time out; the latter must be dropped. A
 * dying namespace has none left, as they would have held up its devices.
 */
void ler_dst_drain(struct ler_lsp_net *pn)
{
	while (!wait_var_event_timeout(&pn->dsts, !atomic_read(&pn->dsts),
				       HZ / 4))
		if (check_net(pn->ln->net))
			nf_queue_nf_hook_drop(pn->ln->net);
}

int __init ler_dst_init(void)
{
	struct kmem_cache *cache = KMEM_CACHE(ler_dst, SLAB_HWCACHE_ALIGN);

	ler_dst_ops[0].kmem_cachep = cache;
	ler_dst_ops[1].kmem_cachep = cache;
	return cache ? 0 : -ENOMEM;
}

void ler_dst_exit(void)
{
	kmem_cache_destroy(ler_dst_ops[0].kmem_cachep);
}
