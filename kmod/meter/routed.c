// SPDX-License-Identifier: GPL-2.0
/*
 * Metering what the box forwards, receives and sends.
 *
 * Each packet is taken at one hook, behind DNAT and the filter and ahead of SNAT.
 * Postrouting would not do: it runs twice in a VRF and for looped multicast.
 *
 *   forward   unless it is only bridged, or leaks into a VRF and so is sent anew
 *   output    unless it is on its way to a loopback or VRF device
 *   input     unless it is the box's own copy of a multicast that it sent
 */
#include <linux/if_arp.h>
#include <linux/if_vlan.h>
#include <linux/mpls.h>
#include <linux/netfilter_ipv4.h>
#include <linux/netfilter_ipv6.h>
#include <net/arp.h>
#include <net/ip.h>
#include <net/ip6_route.h>
#include <net/route.h>

#include "kmod/compat/compiler.h"
#include "kmod/core/parse.h"
#include "kmod/meter/count.h"
#include "kmod/meter/routing.h"
#include "kmod/xmit/dst.h"

static noinline const struct ler_meter_point *
find_point(struct ler_net *ln, const struct net_device *dev, u64 commit_seq,
	   struct ler_meter_recent *recent)
{
	const struct ler_port *port =
		ler_metered_port(ln, dev->ifindex, commit_seq);
	const struct ler_meter_point *point = ler_meter_point(port, commit_seq);

	if (point)
		*recent = (struct ler_meter_recent){ commit_seq, port, point };
	if (point || likely(!netif_is_l3_slave(dev)))
		return point;
	/* A VRF's row stands for its members. */
	port = ler_metered_port(ln, l3mdev_master_ifindex_rcu(dev), commit_seq);
	return ler_meter_point(port, commit_seq);
}

static __always_inline const struct ler_meter_point *
point_of(struct ler_net *ln, struct ler_meter_cpu *cpu,
	 const struct net_device *dev, u64 commit_seq)
{
	struct ler_meter_recent *recent;

	if (!dev)
		return NULL;
	recent = &cpu->recent[(u32)dev->ifindex % LER_RECENT_PORTS];
	if (likely(recent->commit_seq == commit_seq &&
		   rcu_access_pointer(recent->port->dev) == dev))
		return recent->point;
	return find_point(ln, dev, commit_seq, recent);
}

/* The incoming interface decides, and failing that the outgoing one. */
static __always_inline bool is_metered(struct ler_net *ln,
				       struct ler_meter_cpu *cpu,
				       const struct ler_meter_view *view,
				       u64 commit_seq, struct ler_ends ends,
				       const struct ler_meter_point **point)
{
	*point = NULL;
	if (!view->listed)
		return view->unlisted;

	*point = point_of(ln, cpu, ends.in, commit_seq);
	if (*point && (*point)->sample)
		return !(*point)->tap; /* a tap has had it already */
	if (!*point && ends.in && view->unlisted)
		return true;

	*point = point_of(ln, cpu, ends.out, commit_seq);
	if (*point)
		return (*point)->sample && !(*point)->tap;
	return ends.out && view->unlisted;
}

static u64 sender_link(const struct sk_buff *skb, const struct net_device *in)
{
	if (!in || in->type != ARPHRD_ETHER || !skb_mac_header_was_set(skb) ||
	    skb_network_header(skb) - skb_mac_header(skb) < ETH_HLEN)
		return 0;
	return ler_link_word(eth_hdr(skb)->h_source);
}

static struct neighbour *next_hop(struct sk_buff *skb)
{
	const struct ler_dst *steered = ler_skb_dst(skb);
	struct dst_entry *dst = skb_dst(skb);
	const struct ler_via *via;

	if (!steered)
		return dst->ops->neigh_lookup ? dst_neigh_lookup_skb(dst, skb) :
						NULL;
	via = &steered->nhlfe.via;
	if (via->family == AF_INET)
		return neigh_lookup(&arp_tbl, &via->v4, dst->dev);
	return neigh_lookup(&nd_tbl, &via->v6, dst->dev);
}

static u64 next_hop_link(struct sk_buff *skb, const struct net_device *out)
{
	u8 address[MAX_ADDR_LEN] = {};
	struct neighbour *neighbour;

	if (!out || out->type != ARPHRD_ETHER)
		return 0;
	neighbour = next_hop(skb);
	if (neighbour) {
		if (READ_ONCE(neighbour->nud_state) & NUD_VALID)
			neigh_ha_snapshot(address, neighbour, neighbour->dev);
		neigh_release(neighbour);
	}
	return ler_link_word(address);
}

static u16 vlan_of(struct ler_ends ends)
{
	if (ends.in && is_vlan_dev(ends.in))
		return vlan_dev_vlan_id(ends.in);
	if (ends.out && is_vlan_dev(ends.out))
		return vlan_dev_vlan_id(ends.out);
	return 0;
}

/* The box itself is in the VRF of the other end. */
static u64 side_word(struct ler_meter_net *meter, u64 commit_seq,
		     struct ler_meter_cpu *cpu, const struct net_device *dev,
		     const struct net_device *other)
{
	const struct ler_meter_view *view = ler_meter_view(meter, commit_seq);
	const struct ler_meter_point *point =
		view->listed ? point_of(meter->ln, cpu, dev, commit_seq) : NULL;
	bool routed = point ? point->sample && !point->tap :
			      dev && view->unlisted;

	return ler_route_word(l3mdev_fib_table_rcu(dev ?: other),
			      routed ? LER_END_MODE_ROUTED : LER_END_MODE_NONE,
			      0);
}

static noinline void describe_routing(struct ler_meter_net *meter, u16 needs,
				      u64 commit_seq, struct ler_meter_cpu *cpu,
				      const struct sk_buff *skb,
				      struct ler_ends ends)
{
	u64 *words = cpu->engine.words;

	words[LER_WORD_ROUTE] =
		side_word(meter, commit_seq, cpu, ends.in, ends.out);
	words[LER_WORD_DEST + LER_WORD_ROUTE] =
		side_word(meter, commit_seq, cpu, ends.out, ends.in);
	if (needs & LER_NEED_TCP_FLAGS) {
		cpu->hit.tcp_flags = ler_packet_tcp_flags(skb, 0);
		words[LER_WORD_ROUTE] |= cpu->hit.tcp_flags;
	}
	if (needs & LER_NEED_ROUTE)
		ler_words_add_routes(words, skb, ends);
	if (needs & LER_NEED_STACK && ends.out)
		ler_words_set_pushed(words, skb);
	else if (needs & LER_NEED_STACK)
		ler_words_set_stack(words, NULL, 0);
}

static void look_behind_loopback(u64 *words, const struct sk_buff *skb,
				 struct ler_ends ends)
{
	u64 arrival = ler_loopback_arrival(skb);

	if (!arrival)
		return;
	words[LER_WORD_END] = arrival << 32 | (u32)words[LER_WORD_END];
	if (ends.out == ends.in)
		words[LER_WORD_DEST + LER_WORD_END] &= U32_MAX;
}

static noinline void describe_more(struct ler_meter_net *meter, u16 needs,
				   u64 commit_seq, struct ler_meter_cpu *cpu,
				   struct sk_buff *skb, u16 icmp,
				   struct ler_ends ends)
{
	u64 *words = cpu->engine.words;
	const struct ler_dst *steered;
	u32 top = 0;

	if (ends.in && unlikely(ends.in->flags & IFF_LOOPBACK))
		look_behind_loopback(words, skb, ends);
	if (needs & LER_NEED_LINK) {
		words[LER_WORD_LINK] = sender_link(skb, ends.in);
		words[LER_WORD_DEST + LER_WORD_LINK] =
			next_hop_link(skb, ends.out);
	}
	if (needs & LER_NEED_NAME)
		ler_subscribers_name(meter, commit_seq, words);
	if (needs & LER_NEED_VLAN)
		ler_words_add_vlan(words, vlan_of(ends));
	if (needs & (LER_NEEDS_ROUTE_WORD | LER_NEED_STACK))
		describe_routing(meter, needs, commit_seq, cpu, skb, ends);
	if (!(needs & (LER_NEED_PATH | LER_NEED_EXTRA)))
		return;

	steered = ends.out ? ler_skb_dst(skb) : NULL;
	if (steered && steered->nhlfe.depth)
		top = ntohl(steered->nhlfe.labels[0]) >> MPLS_LS_LABEL_SHIFT;
	words[LER_WORD_PATH] =
		steered ? (u64)LER_CB(skb)->ftn << 32 | steered->nhlfe.lsp : 0;
	ler_words_set_extra(words, icmp, top);
}

/* @pkt is NULL if @skb is malformed. */
static __always_inline void meter_packet(struct ler_meter_net *meter,
					 struct sk_buff *skb,
					 const struct ler_packet *pkt,
					 bool ipv4, struct ler_ends ends)
{
	u8 peer_type = ipv4 ? LER_PEER_TYPE_IPV4 : LER_PEER_TYPE_IPV6;
	u64 commit_seq = ler_commit_seq(meter->ln);
	const struct ler_meter_point *point;
	const struct ler_meter_view *view;
	struct ler_meter_cpu *cpu;
	enum ler_fate fate;
	u16 sample;

	view = ler_meter_view(meter, commit_seq);
	if (!view)
		return;
	cpu = ler_meter_lock_cpu(meter);
	if (!is_metered(meter->ln, cpu, view, commit_seq, ends, &point))
		goto unlock;

	if (unlikely(!pkt)) {
		ler_meter_tally(cpu, point, LER_FATE_MALFORMED, 1);
		goto unlock;
	}

	sample = point ? point->sample : 1;
	if (ler_meter_skips(cpu, sample)) {
		ler_meter_tally(cpu, point, LER_FATE_SKIPPED, pkt->packets);
		goto unlock;
	}

	ler_words_set(cpu->engine.words, pkt, peer_type,
		      ends.in ? ends.in->ifindex : 0,
		      ends.out ? ends.out->ifindex : 0);
	if (view->needs)
		describe_more(meter, view->needs, commit_seq, cpu, skb,
			      ler_icmp_of(pkt), ends);
	fate = ler_meter_count(meter, view, cpu, pkt, sample);
	ler_meter_tally(cpu, point, fate, pkt->packets);
	if (unlikely(fate >= LER_FATE_LOST) && !point)
		ler_unlisted_lose(meter, (ends.in ?: ends.out)->ifindex,
				  pkt->packets);
unlock:
	ler_meter_unlock_cpu();
}

void ler_routed_meter(struct ler_meter_net *meter, struct sk_buff *skb,
		      const struct ler_packet *pkt, const struct net_device *in,
		      const struct net_device *out)
{
	meter_packet(meter, skb, pkt, pkt && pkt->family == AF_INET,
		     (struct ler_ends){ in, out });
}

static __always_inline bool was_reassembled(const struct sk_buff *skb,
					    bool ipv4)
{
	return ipv4 ? IPCB(skb)->frag_max_size : IP6CB(skb)->frag_max_size;
}

static noinline void meter_anywhere(struct ler_meter_net *meter,
				    struct sk_buff *skb, u8 family,
				    struct ler_ends ends)
{
	bool ipv4 = family == NFPROTO_IPV4;
	struct ler_packet pkt __uninitialized;
	bool parsed = ipv4 ? ler_packet_parse4(skb, 0, &pkt) :
			     ler_packet_parse6(skb, 0, &pkt);

	if (parsed && ends.in && unlikely(was_reassembled(skb, ipv4)))
		ler_packet_count_fragments(skb, &pkt);
	local_bh_disable();
	ler_routed_meter(meter, skb, parsed ? &pkt : NULL, ends.in, ends.out);
	local_bh_enable();
}

/* The fields of a plain packet go from its header to the engine in registers. */
static __always_inline bool read_plain(const struct sk_buff *skb, bool ipv4,
				       struct ler_packet *pkt)
{
	if (unlikely(was_reassembled(skb, ipv4)))
		return false;
	if (ipv4)
		return ler_is_within_reach(skb, sizeof(struct iphdr)) &&
		       ler_read_plain4(skb->data, pkt);
	return ler_is_within_reach(skb, sizeof(struct ipv6hdr)) &&
	       ler_read_plain6(skb->data, pkt);
}

/* In a VRF the hooks are shown the VRF's device, but IP remembers the real one. */
static __always_inline const struct net_device *
arrival(const struct sk_buff *skb, const struct nf_hook_state *state, bool ipv4)
{
	if (likely(!state->in || !netif_is_l3_master(state->in)))
		return state->in;
	return dev_get_by_index_rcu(state->net,
				    ipv4 ? IPCB(skb)->iif : IP6CB(skb)->iif) ?:
		       state->in;
}

static __always_inline unsigned int forward(struct ler_meter_net *meter,
					    struct sk_buff *skb,
					    const struct nf_hook_state *state,
					    bool ipv4)
{
	struct ler_ends ends = { arrival(skb, state, ipv4), state->out };
	const struct dst_entry *dst = skb_dst(skb);
	struct ler_packet pkt __uninitialized;

	if (!dst || dst->flags & DST_FAKE_RTABLE || !ends.out ||
	    netif_is_l3_master(ends.out))
		return NF_ACCEPT;
	if (likely(softirq_count() && read_plain(skb, ipv4, &pkt)))
		meter_packet(meter, skb, &pkt, ipv4, ends);
	else
		meter_anywhere(meter, skb, state->pf, ends);
	return NF_ACCEPT;
}

static unsigned int forward4(void *meter, struct sk_buff *skb,
			     const struct nf_hook_state *state)
{
	return forward(meter, skb, state, true);
}

static unsigned int forward6(void *meter, struct sk_buff *skb,
			     const struct nf_hook_state *state)
{
	return forward(meter, skb, state, false);
}

static bool loops_back(const struct net_device *dev)
{
	return dev->flags & IFF_LOOPBACK || netif_is_l3_master(dev);
}

static unsigned int input(void *meter, struct sk_buff *skb,
			  const struct nf_hook_state *state)
{
	struct ler_ends ends = { arrival(skb, state,
					 state->pf == NFPROTO_IPV4) };

	if (skb->pkt_type == PACKET_LOOPBACK)
		return NF_ACCEPT;
	/* With the same device at both ends, replies find their flow. */
	if (loops_back(state->in) && loops_back(ends.in))
		ends.out = ends.in;
	meter_anywhere(meter, skb, state->pf, ends);
	return NF_ACCEPT;
}

static unsigned int output(void *meter, struct sk_buff *skb,
			   const struct nf_hook_state *state)
{
	/* Not state->out: DNAT and mangling may have routed it again. */
	struct ler_ends ends = { .out = skb_dst(skb)->dev };

	/* A VRF shows the packet here once as its own, and then again. */
	if (loops_back(ends.out) ||
	    (state->out && netif_is_l3_master(state->out)))
		return NF_ACCEPT;
	if (netif_is_l3_slave(ends.out) && skb->skb_iif)
		ends.in = dev_get_by_index_rcu(state->net, skb->skb_iif);
	meter_anywhere(meter, skb, state->pf, ends);
	return NF_ACCEPT;
}

#define HOOK(function, family, where, when)                       \
	{                                                         \
		.hook = function, .pf = family, .hooknum = where, \
		.priority = when                                  \
	}

static const struct nf_hook_ops hooks[LER_ROUTED_HOOKS] = {
	HOOK(forward4, NFPROTO_IPV4, NF_INET_FORWARD, NF_IP_PRI_LAST),
	HOOK(forward6, NFPROTO_IPV6, NF_INET_FORWARD, NF_IP6_PRI_LAST),
	HOOK(input, NFPROTO_IPV4, NF_INET_LOCAL_IN, NF_IP_PRI_NAT_SRC - 1),
	HOOK(input, NFPROTO_IPV6, NF_INET_LOCAL_IN, NF_IP6_PRI_NAT_SRC - 1),
	HOOK(output, NFPROTO_IPV4, NF_INET_LOCAL_OUT, NF_IP_PRI_LAST),
	HOOK(output, NFPROTO_IPV6, NF_INET_LOCAL_OUT, NF_IP6_PRI_LAST),
};

int ler_routed_hook(struct ler_meter_net *meter)
{
	int err;

	if (meter->hooked)
		return 0;
	for (int i = 0; i < LER_ROUTED_HOOKS; i++) {
		meter->hooks[i] = hooks[i];
		meter->hooks[i].priv = meter;
	}
	err = nf_register_net_hooks(meter->ln->net, meter->hooks,
				    LER_ROUTED_HOOKS);
	WRITE_ONCE(meter->hooked, !err);
	return err;
}

void ler_routed_unhook(struct ler_meter_net *meter)
{
	if (meter->hooked)
		nf_unregister_net_hooks(meter->ln->net, meter->hooks,
					LER_ROUTED_HOOKS);
	WRITE_ONCE(meter->hooked, false);
	ler_loopback_unhook(&meter->loopback_hook, meter->ln->net);
}
