// SPDX-License-Identifier: GPL-2.0
/*
 * One frame on the fast path.
 *
 * The parser, the kernel's route lookup, the actions and the meter all take an skb.
 * So each CPU keeps one, which gets a copy of the frame's headers and stands in for
 * it. Only once nothing can make the frame pass is anything counted, and the frame
 * itself rewritten.
 */
#include "kmod/core/parse.h"
#include "kmod/ftn/miss.h"
#include "kmod/xdp/fastpath.h"

#ifdef LER_XDP

#include <linux/sctp.h>
#include <net/ip6_checksum.h>
#include <net/xdp.h>

#include "kmod/ftn/judge.h"
#include "kmod/xdp/obstacle.h"
#include "kmod/xmit/stack.h"
#include "kmod/xmit/transmit.h"

/* For an IP header, and for a TCP header up to its checksum. */
#define COPIED_LEN4 40
#define COPIED_LEN6 64
/* The same for a packet within the packet. */
#define COPIED_MAX 192
/* The start of the IP header, as far as forwarding and remarking change it. */
#define CHANGED_LEN4 offsetof(struct iphdr, saddr)
#define CHANGED_LEN6 offsetof(struct ipv6hdr, saddr)

/* In these its address is good. A stale one passes a frame, which has it probed. */
#define NUD_USABLE (NUD_CONNECTED | NUD_DELAY | NUD_PROBE)

struct frame {
	local_lock_t lock;
	struct xdp_buff *xdp;
	struct ler_net *ln;
	const struct ler_fastpath *row;
	struct sk_buff *skb; /* the stand-in */
	struct net_device *in; /* the frame's VLAN, or the device itself */
	u8 *ip;
	struct ler_packet pkt;
	struct ler_decision decision;
	enum ler_stat outcome;
	struct ler_extras *extras; /* if they are to act on it */
	struct ler_dst *dst;
	struct neighbour *neigh;
};

static DEFINE_PER_CPU(struct frame, frames) = {
	.lock = INIT_LOCAL_LOCK(lock),
};

/* If the frame is too short for a plain header, that header claims too much. */
static __always_inline bool parse(const struct sk_buff *skb,
				  struct ler_packet *pkt, const bool ipv6)
{
	if (ipv6)
		return ler_read_plain6(skb->data, pkt) ||
		       ler_packet_parse6_carefully(skb, 0, pkt);
	return ler_read_plain4(skb->data, pkt) ||
	       ler_packet_parse4_carefully(skb, 0, pkt);
}

/* Leaves the stand-in as the prerouting hook would find the packet. */
static __always_inline bool read_headers(struct frame *frame, const bool ipv6)
{
	u32 len = (u8 *)frame->xdp->data_end - frame->ip;
	const u32 copied = ipv6 ? COPIED_LEN6 : COPIED_LEN4;
	struct sk_buff *skb = frame->skb;
	struct net_device *dev = frame->in;

	/* Behind every frame lies the room for an skb's shared information. */
	BUILD_BUG_ON(COPIED_LEN6 > sizeof(struct skb_shared_info));
	memcpy(skb->data, frame->ip, copied);
	skb->len = min(len, copied);
	skb->protocol = htons(ipv6 ? ETH_P_IPV6 : ETH_P_IP);
	if (!parse(skb, &frame->pkt, ipv6) || frame->pkt.octets > len)
		return false;

	if (unlikely(netif_is_l3_slave(dev)))
		dev = netdev_master_upper_dev_get_rcu(dev) ?: dev;
	skb->dev = dev;
	skb->skb_iif = dev->ifindex;
	if (ipv6)
		IP6CB(skb)->iif = frame->in->ifindex;
	else
		IPCB(skb)->iif = frame->in->ifindex;
	frame->pkt.skb = skb;
	return true;
}

/* To choose among next hops, routing reads on into ICMP errors and tunnels. */
static noinline void read_payload(const struct frame *frame, bool ipv6)
{
	struct sk_buff *skb = frame->skb;

	skb->len = min(frame->pkt.octets, COPIED_MAX);
	memcpy(skb->data, frame->ip, skb->len);
	skb_set_transport_header(skb, ipv6 ? sizeof(struct ipv6hdr) :
					     sizeof(struct iphdr));
}

/*
 * A sender on this machine may leave its checksum for a device to finish, as every
 * aggregate does. Only the skb says so, which a redirect loses. But the field then
 * holds the pseudo-header's sum, and a frame where it does by chance may well pass.
 */
static __always_inline bool checksum_is_pending(const struct frame *frame,
						const bool ipv6)
{
	u32 header_len = ipv6 ? sizeof(struct ipv6hdr) : sizeof(struct iphdr);
	const struct sk_buff *skb = frame->skb;
	const void *transport = skb->data + header_len;
	u32 len = frame->pkt.octets - header_len;
	u8 proto = frame->pkt.proto;
	__sum16 check;

	if (proto == IPPROTO_TCP)
		check = ((const struct tcphdr *)transport)->check;
	else if (proto == IPPROTO_UDP)
		check = ((const struct udphdr *)transport)->check;
	else
		return proto == IPPROTO_SCTP &&
		       !((const struct sctphdr *)transport)->checksum;
	return (__sum16)~check ==
	       (ipv6 ? csum_ipv6_magic(&ipv6_hdr(skb)->saddr,
				       &ipv6_hdr(skb)->daddr, len, proto, 0) :
		       csum_tcpudp_magic(ip_hdr(skb)->saddr, ip_hdr(skb)->daddr,
					 len, proto, 0));
}

/* What IP checks on receiving, and whatever would give it more to do. */
static __always_inline bool is_plain(const struct frame *frame, const bool ipv6)
{
	const struct sk_buff *skb = frame->skb;
	const struct inet6_dev *idev;

	if (!ipv6)
		return ip_hdr(skb)->ihl == 5 &&
		       !(frame->pkt.flags & LER_PACKET_FRAGMENT) &&
		       !ip_fast_csum(ip_hdr(skb), 5);
	idev = __in6_dev_get(frame->in);
	return idev && !READ_ONCE(idev->cnf.disable_ipv6) &&
	       ipv6_hdr(skb)->payload_len &&
	       (frame->pkt.flags & LER_PACKET_PORTS ?
			ipv6_hdr(skb)->nexthdr == frame->pkt.proto :
			!ipv6_ext_hdr(ipv6_hdr(skb)->nexthdr));
}

static __always_inline enum ler_pass check_ingress(const struct frame *frame,
						   const bool ipv6)
{
	struct net_device *dev = frame->xdp->rxq->dev;
	bool bypasses = READ_ONCE(frame->row->bypasses);
	enum ler_pass reason;

	if (!is_plain(frame, ipv6) || checksum_is_pending(frame, ipv6))
		return LER_PASS_NOT_PLAIN;
	if (ler_hides_vlans(dev))
		return LER_PASS_VLAN_OFFLOAD;
	reason = ler_ingress_obstacle(frame->ln, dev, bypasses);
	if (!reason && unlikely(frame->in != dev))
		reason = ler_ingress_obstacle(frame->ln, frame->in, bypasses);
	if (unlikely(frame->skb->dev != frame->in) &&
	    ler_is_tapped(frame->ln, frame->skb->dev))
		return LER_PASS_CLAIMED;
	if (reason || bypasses)
		return reason;
	return ler_net_obstacle(frame->ln->net, ipv6);
}

static __always_inline bool takes_frames(const struct net_device *dev)
{
	return dev->xdp_features & NETDEV_XDP_ACT_NDO_XMIT &&
	       dev->type == ARPHRD_ETHER;
}

/* Finds the route and the neighbour. */
static __always_inline enum ler_pass check_egress(struct frame *frame,
						  const bool ipv6)
{
	const struct xdp_buff *xdp = frame->xdp;
	const struct sk_buff *skb = frame->skb;
	const struct ler_nhlfe *nhlfe;
	struct net_device *dev;
	struct ler_dst *dst;

	if (unlikely((ipv6 ? ipv6_hdr(skb)->hop_limit : ip_hdr(skb)->ttl) <= 1))
		return LER_PASS_TTL;
	dst = ler_route_dst(&frame->decision.route, ipv6);
	if (IS_ERR(dst))
		return LER_PASS_EGRESS;
	frame->dst = dst;
	nhlfe = &dst->nhlfe;
	dev = dst->dst.dev;
	if (unlikely(nhlfe->wrap || !nhlfe->via.family || !takes_frames(dev)))
		return LER_PASS_EGRESS;
	if (unlikely(frame->pkt.octets >
			     ler_nhlfe_room(nhlfe, ler_dst_link_mtu(dst)) ||
		     frame->ip - (u8 *)xdp->data_hard_start <
			     sizeof(struct xdp_frame) + ETH_HLEN +
				     nhlfe->depth * MPLS_HLEN))
		return LER_PASS_TOO_BIG;
	frame->neigh = ler_neigh_find(&nhlfe->via, dev);
	if (unlikely(!frame->neigh ||
		     !(READ_ONCE(frame->neigh->nud_state) & NUD_USABLE)))
		return LER_PASS_NEIGHBOUR;
	return READ_ONCE(frame->row->bypasses) ? LER_PROCEED :
						 ler_egress_obstacle(dev);
}

static noinline void meter(const struct frame *frame)
{
	struct sk_buff *skb = frame->skb;

	memcpy(skb_mac_header(skb), frame->xdp->data, 2 * ETH_ALEN);
	LER_CB(skb)->ftn = ntohl(frame->decision.entry->map->id);
	skb_dst_drop(skb);
	skb_dst_set_noref(skb, &frame->dst->dst);
	ler_routed_meter(frame->ln->meter, skb, &frame->pkt, frame->in,
			 frame->dst->dst.dev);
}

static __always_inline void rewrite(const struct frame *frame, const bool ipv6)
{
	const struct ler_nhlfe *nhlfe = &frame->dst->nhlfe;
	u8 *stack = frame->ip - nhlfe->depth * MPLS_HLEN;
	const __be16 type = htons(ipv6 ? ETH_P_IPV6 : ETH_P_IP);
	const struct sk_buff *skb = frame->skb;
	struct xdp_buff *xdp = frame->xdp;

	memcpy(frame->ip, skb->data, ipv6 ? CHANGED_LEN6 : CHANGED_LEN4);
	if (likely(nhlfe->depth))
		ler_stack_write((__be32 *)stack, nhlfe, skb, type);
	xdp->data = stack - ETH_HLEN;
	xdp->data_meta = xdp->data;
	ler_write_ethernet(xdp->data, frame->neigh,
			   nhlfe->depth ? htons(ETH_P_MPLS_UC) : type);

	/* A trailer goes, but not the padding that some drivers would not put back. */
	if (unlikely(xdp->data_end != frame->ip + frame->pkt.octets))
		xdp->data_end = clamp(xdp->data + ETH_ZLEN,
				      (void *)frame->ip + frame->pkt.octets,
				      xdp->data_end);
}

static __always_inline int send(struct frame *frame, const bool ipv6)
{
	const struct ler_route *route = &frame->decision.route;
	struct ler_dst *dst = frame->dst;
	struct sk_buff *skb = frame->skb;
	u32 octets = frame->pkt.octets;

	ler_route_enter(frame->ln, skb, route, 1);
	if (ipv6)
		ipv6_hdr(skb)->hop_limit--;
	else
		ip_decrease_ttl(ip_hdr(skb));
	ler_stat_add(frame->ln, LER_STAT_STEERED, 1);
	if (READ_ONCE(frame->ln->meter->hooked))
		meter(frame);
	rewrite(frame, ipv6);

	ler_account(dst, LER_STAT_SENT, 1,
		    octets + dst->nhlfe.depth * MPLS_HLEN);
	if (route->tunnel)
		ler_counter_add(&route->tunnel->sent, 1, octets);
	__this_cpu_inc(frame->row->counts->of[LER_FASTPATH_SENT]);
	return dst->dst.dev->ifindex;
}

/* What the policer would drop is dropped, even if it would otherwise have to pass. */
static bool is_flood(const struct ler_policer *policer)
{
	return policer->rate && policer->exceed_dscp == LER_DSCP_KEPT &&
	       ler_policer_is_spent(policer);
}

/* Routing would have to be asked again, after the policer has counted. */
static bool may_change_route(const struct frame *frame,
			     const struct ler_extras *extras)
{
	return skb_dst(frame->skb) &&
	       ((extras->dscp != LER_DSCP_KEPT &&
		 extras->dscp != frame->pkt.dscp) ||
		(extras->policer.rate &&
		 extras->policer.exceed_dscp != LER_DSCP_KEPT));
}

/* In the steps of ler_judge(), but with all reasons to pass ahead of any action. */
static __always_inline enum ler_pass judge(struct frame *frame, const bool ipv6)
{
	struct ler_decision *decision = &frame->decision;
	const struct ler_entry *entry = decision->entry;
	enum ler_stat outcome;

	outcome = ler_admit(frame->ln, frame->skb, &frame->pkt,
			    entry->action.needs_route, ipv6);
	if (unlikely(outcome == LER_STAT_IP_LOCAL))
		return LER_PASS_LOCAL;

	frame->extras = NULL;
	if (unlikely(entry->action.acts_by_extras) &&
	    outcome < LER_STAT_FIRST_DROP) {
		frame->extras = ler_long_entry(entry)->extras;
		if (is_flood(&frame->extras->policer))
			outcome = LER_STAT_DROP_POLICED;
		else if (may_change_route(frame, frame->extras))
			return LER_PASS_ROUTED;
		if (outcome == LER_STAT_STEERED)
			ler_decide_color(frame->ln, &frame->pkt,
					 skb_dst(frame->skb), decision);
	}
	frame->outcome = outcome ?: decision->verdict;
	if (likely(frame->outcome == LER_STAT_STEERED))
		return check_egress(frame, ipv6);
	return frame->outcome < LER_STAT_FIRST_DROP ? LER_PASS_ROUTED :
						      LER_PROCEED;
}

static noinline enum ler_stat apply_extras(struct frame *frame)
{
	if (frame->outcome != LER_STAT_DROP_POLICED)
		return ler_extras_apply(frame->extras, frame->skb, &frame->pkt, false) ?:
			       frame->outcome;
	ler_policer_count_excess(&frame->extras->policer, 1, frame->pkt.octets);
	return LER_STAT_DROP_POLICED;
}

/* From here on the frame cannot pass. */
static __always_inline int act(struct frame *frame, const bool ipv6)
{
	const struct ler_decision *decision = &frame->decision;
	enum ler_stat outcome;

	ler_count_match(frame->ln, decision->entry, frame->in->ifindex,
			&frame->pkt);
	outcome = unlikely(frame->extras) ? apply_extras(frame) :
					    frame->outcome;
	if (likely(outcome == LER_STAT_STEERED))
		outcome = ler_judge_source(frame->ln, frame->skb,
					   &decision->route, ipv6);
	else if (outcome == decision->verdict)
		ler_route_count_loss(&decision->route, 1);
	if (likely(outcome == LER_STAT_STEERED))
		return send(frame, ipv6);

	ler_admit_count_drop(frame->ln->net, outcome, ipv6);
	ler_stat_add_drop(frame->ln, outcome, 1);
	__this_cpu_inc(frame->row->counts->of[LER_FASTPATH_DROPPED]);
	return -XDP_DROP;
}

static __always_inline bool decide(struct frame *frame)
{
	const struct net_device *dev = frame->skb->dev;
	int vrf = dev != frame->in ? dev->ifindex : 0;
	struct ler_net *ln = frame->ln;
	int iif = frame->in->ifindex;
	u64 epoch = ler_miss_epoch(ln);

	if (ler_decide(ln, iif, vrf, &frame->pkt, &frame->decision))
		return true;
	ler_miss_note(ln, epoch, iif, vrf, &frame->pkt);
	return false;
}

/* Finds why the frame must pass, if it must, and counts nothing. */
static __always_inline enum ler_pass inspect(struct frame *frame,
					     const bool ipv6)
{
	enum ler_pass reason;

	if (unlikely(!read_headers(frame, ipv6)))
		return LER_PASS_NOT_PLAIN;
	if (!decide(frame))
		return LER_PASS_NO_RULE;
	reason = check_ingress(frame, ipv6);
	if (unlikely(reason))
		return reason;
	if (unlikely(!(frame->pkt.flags & LER_PACKET_PORTS)))
		read_payload(frame, ipv6);
	return judge(frame, ipv6);
}

/* Of what a route lookup or a choice of hop may have left behind. */
static __always_inline void clear(struct sk_buff *skb)
{
	if (skb_dst(skb)) {
		skb_dst_drop(skb);
		memset(skb->cb, 0, sizeof(skb->cb));
	}
	skb_clear_hash(skb);
}

static __always_inline int pass(const struct frame *frame, enum ler_pass reason)
{
	__this_cpu_inc(frame->row->counts->of[LER_FASTPATH_ERRORS + reason]);
	return -XDP_PASS;
}

static __always_inline int steer(struct frame *frame, const bool ipv6)
{
	enum ler_pass reason = inspect(frame, ipv6);
	int result = reason ? pass(frame, reason) : act(frame, ipv6);

	if (reason != LER_PASS_NO_RULE)
		clear(frame->skb);
	return result;
}

static noinline int steer4(struct frame *frame)
{
	return steer(frame, false);
}

static noinline int steer6(struct frame *frame)
{
	return steer(frame, true);
}

/* Returns the type of the payload, or 0 if the frame is not for this router. */
static __always_inline __be16 read_link(struct frame *frame)
{
	const struct xdp_buff *xdp = frame->xdp;
	const struct vlan_ethhdr *eth = xdp->data;
	struct net_device *dev = xdp->rxq->dev;
	__be16 type;

	if (unlikely(xdp->data_end - xdp->data < VLAN_ETH_HLEN ||
		     xdp_buff_has_frags(frame->xdp) ||
		     dev->type != ARPHRD_ETHER))
		return 0;
	type = eth->h_vlan_proto;
	frame->ip = xdp->data + ETH_HLEN;
	if (unlikely(eth_type_vlan(type))) {
		dev = __vlan_find_dev_deep_rcu(
			dev, type, ntohs(eth->h_vlan_TCI) & VLAN_VID_MASK);
		if (!dev || !netif_running(dev) ||
		    dev_net(dev) != frame->ln->net)
			return 0;
		type = eth->h_vlan_encapsulated_proto;
		frame->ip += VLAN_HLEN;
	}
	frame->in = dev;
	return ether_addr_equal_64bits(eth->h_dest, dev->dev_addr) ? type : 0;
}

int ler_xdp_take(struct xdp_buff *xdp)
{
	struct net_device *dev = xdp->rxq->dev;
	int result = -XDP_PASS;
	struct frame *frame;

	/* XDP runs with bottom halves off, which RCU honours. Only lockdep needs telling. */
	rcu_lock_acquire(&rcu_lock_map);
	local_lock_nested_bh(&frames.lock);
	frame = this_cpu_ptr(&frames);
	frame->xdp = xdp;
	frame->ln = ler_net_rcu(dev_net(dev));
	frame->row = ler_fastpath_of(frame->ln, dev);
	if (likely(frame->row)) {
		__be16 type = read_link(frame);

		if (type == htons(ETH_P_IP))
			result = steer4(frame);
		else if (type == htons(ETH_P_IPV6))
			result = steer6(frame);
		else
			pass(frame, LER_PASS_NOT_PLAIN);
	}
	local_unlock_nested_bh(&frames.lock);
	rcu_lock_release(&rcu_lock_map);
	return result;
}

enum ler_pass ler_xdp_trace(const struct ler_fastpath *row,
			    struct net_device *dev, struct net_device *in,
			    struct sk_buff *skb)
{
	struct xdp_rxq_info rxq = { .dev = dev };
	struct xdp_buff xdp = {
		.data_hard_start = skb->head,
		.data = skb_mac_header(skb),
		.data_end = skb_tail_pointer(skb),
		.rxq = &rxq,
	};
	enum ler_pass reason;
	struct frame *frame;

	local_lock_nested_bh(&frames.lock);
	frame = this_cpu_ptr(&frames);
	frame->xdp = &xdp;
	frame->ln = ler_net_rcu(dev_net(dev));
	frame->row = row;
	frame->in = in;
	frame->ip = skb->data;
	reason = inspect(frame, skb->protocol == htons(ETH_P_IPV6));
	clear(frame->skb);
	frame->xdp = NULL;
	local_unlock_nested_bh(&frames.lock);
	return reason;
}

int ler_xdp_frames_init(void)
{
	int cpu;

	for_each_possible_cpu(cpu) {
		struct sk_buff *skb = __alloc_skb(NET_SKB_PAD + COPIED_MAX,
						  GFP_KERNEL, 0,
						  cpu_to_node(cpu));

		if (!skb)
			return -ENOMEM;
		/* The kernel logs a martian's link header. */
		skb_put_zero(skb, NET_SKB_PAD + COPIED_MAX);
		skb_pull(skb, NET_SKB_PAD);
		skb_reset_network_header(skb);
		skb_set_mac_header(skb, -ETH_HLEN);
		per_cpu(frames.skb, cpu) = skb;
	}
	return 0;
}

void ler_xdp_frames_exit(void)
{
	int cpu;

	for_each_possible_cpu(cpu)
		consume_skb(per_cpu(frames.skb, cpu));
}

#endif
