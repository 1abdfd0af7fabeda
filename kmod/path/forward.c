// SPDX-License-Identifier: GPL-2.0
/*
 * Forwarding a steered packet. IP does not export its own forwarding, so this
 * takes the same steps in the same order: IPsec policy, options, TTL, MTU, and
 * the forward and postrouting chains, with the path's device as the way out.
 */
#include <linux/bpf-cgroup.h>
#include <linux/icmpv6.h>
#include <linux/inetdevice.h>
#include <linux/netfilter.h>
#include <net/addrconf.h>
#include <net/icmp.h>
#include <net/xfrm.h>

#include "kmod/core/link.h"
#include "kmod/path/options.h"
#include "kmod/path/output.h"

/* Not a counter: the packet goes on. */
#define PASS LER_STAT_STEERED

static bool policy_admits6(struct net *net, struct sk_buff *skb)
{
	const struct inet6_dev *idev;

	if (likely(!ler_has_policies(net, XFRM_POLICY_FWD) &&
		   !secpath_exists(skb)))
		return true;
	idev = ler_arrival6(net, skb);
	return READ_ONCE(net->ipv6.devconf_all->disable_policy) ||
	       (idev && READ_ONCE(idev->cnf.disable_policy)) ||
	       xfrm6_policy_check(NULL, XFRM_POLICY_FWD, skb);
}

/* IP makes its routes anew when disable_xfrm changes, but we are not told. */
static void follow_disable_xfrm(struct ler_dst *dst)
{
	struct in_device *out = __in_dev_get_rcu(dst->dst.dev);
	bool disabled = out && !dst->nhlfe.wrap && IN_DEV_ORCONF(out, NOXFRM);
	unsigned short flags = READ_ONCE(dst->dst.flags);

	if (disabled != !!(flags & DST_NOXFRM))
		WRITE_ONCE(dst->dst.flags, flags ^ DST_NOXFRM);
}

/*
 * With xfrm_larval_drop=0, a packet that lacks a state gets a dummy bundle. That
 * holds our route as its child, which dst_destroy() releases only for real
 * bundles. The device and this module could then never go.
 */
static void release_dummy_child(struct dst_entry *bundle)
{
#ifdef CONFIG_XFRM
	if (bundle->flags & DST_XFRM_QUEUE)
		dst_release(xchg(&((struct xfrm_dst *)bundle)->child, NULL));
#endif
}

/* For these it makes a second dummy, for the quoted flow, out of our reach. */
static bool may_leak_route(const struct net *net, const struct ler_packet *pkt)
{
#ifdef CONFIG_XFRM
	if (net->xfrm.sysctl_larval_drop || !(pkt->flags & LER_PACKET_ICMP))
		return false;
	if (pkt->family == AF_INET6)
		return pkt->sport >= ICMPV6_DEST_UNREACH &&
		       pkt->sport <= ICMPV6_TIME_EXCEED;
	return pkt->sport == ICMP_DEST_UNREACH ||
	       pkt->sport == ICMP_TIME_EXCEEDED;
#else
	return false;
#endif
}

/* What a policy wants encrypted must not slip into a path in the clear. */
static enum ler_stat check_output_policy(struct sk_buff *skb,
					 const struct ler_packet *pkt,
					 struct ler_dst *dst)
{
	bool ipv6 = pkt->family == AF_INET6;

	/* An expiring packet gets its ICMP error whatever the policy. */
	if ((ipv6 ? ipv6_hdr(skb)->hop_limit : ip_hdr(skb)->ttl) <= 1)
		return PASS;
	if (!ipv6)
		follow_disable_xfrm(dst);
	if (may_leak_route(dev_net(skb->dev), pkt))
		return LER_STAT_IP_IPSEC;
	if (!(ipv6 ? xfrm6_route_forward(skb) : xfrm4_route_forward(skb)))
		return LER_STAT_DROP_IPSEC;
	if (skb_dst(skb) == &dst->dst)
		return PASS;
	release_dummy_child(skb_dst(skb));
	return LER_STAT_IP_IPSEC;
}

/* The checks that may still leave the packet to IP, and so do not change it. */
static __always_inline enum ler_stat check(struct net *net, struct sk_buff *skb,
					   const struct ler_packet *pkt,
					   struct ler_dst *dst, const bool ipv6)
{
	/* The segments of a packet merged by hardware cannot be restored. */
	if (unlikely(skb_warn_if_lro(skb)))
		return LER_STAT_DROP_MALFORMED;
	if (!(ipv6 ? policy_admits6(net, skb) :
		     xfrm4_policy_check(NULL, XFRM_POLICY_FWD, skb)))
		return LER_STAT_DROP_IPSEC;
	if (ipv6 ? unlikely(IP6CB(skb)->flags & IP6SKB_ROUTERALERT) &&
			    ler_alert_awaited6(net, skb) :
		   unlikely(ip_hdr(skb)->ihl > 5) &&
			    ler_alert_awaited4(net, skb))
		return LER_STAT_IP_OPTIONS;
	if (unlikely(ler_has_policies(net, XFRM_POLICY_OUT)))
		return check_output_policy(skb, pkt, dst);
	return PASS;
}

/* IP complains of bad options before it asks IPsec, which may drop the route. */
static noinline void check_options(struct net *net, struct sk_buff *skb,
				   struct ler_dst *dst)
{
	if (ip_hdr(skb)->ihl <= 5)
		return;
	skb_dst_drop(skb);
	skb_dst_set_noref(skb, &dst->dst);
	ler_options_forward(net, skb);
}

static enum ler_stat step4(struct net *net, struct sk_buff *skb,
			   unsigned int mtu)
{
	if (unlikely(ip_hdr(skb)->ihl > 5) && !ler_options_forward(net, skb))
		return LER_STAT_DROP_OPTIONS;
	if (unlikely(ip_hdr(skb)->ttl <= 1)) {
		__IP_INC_STATS(net, IPSTATS_MIB_INHDRERRORS);
		icmp_send(skb, ICMP_TIME_EXCEEDED, ICMP_EXC_TTL, 0);
		return LER_STAT_DROP_TTL;
	}
	if (unlikely(skb->len > mtu) && ler_exceeds_mtu(skb, mtu)) {
		__IP_INC_STATS(net, IPSTATS_MIB_FRAGFAILS);
		icmp_send(skb, ICMP_DEST_UNREACH, ICMP_FRAG_NEEDED, htonl(mtu));
		return LER_STAT_DROP_TOO_BIG;
	}
	if (unlikely(skb_cow(skb, 0)))
		return LER_STAT_DROP_NO_MEMORY;

	ip_decrease_ttl(ip_hdr(skb));
	IPCB(skb)->flags |= IPSKB_FORWARDED;
	if (READ_ONCE(net->ipv4.sysctl_ip_fwd_update_priority))
		skb->priority = rt_tos2priority(ip_hdr(skb)->tos);
	__IP_INC_STATS(net, IPSTATS_MIB_OUTFORWDATAGRAMS);
	return PASS;
}

static enum ler_stat step6(struct net *net, struct sk_buff *skb,
			   unsigned int mtu)
{
	if (unlikely(ipv6_hdr(skb)->hop_limit <= 1)) {
		__IP6_INC_STATS(net, ler_arrival6(net, skb),
				IPSTATS_MIB_INHDRERRORS);
		icmpv6_send(skb, ICMPV6_TIME_EXCEED, ICMPV6_EXC_HOPLIMIT, 0);
		return LER_STAT_DROP_TTL;
	}
	if (unlikely(skb->len > mtu) && ler_exceeds_mtu(skb, mtu)) {
		__IP6_INC_STATS(net, ler_arrival6(net, skb),
				IPSTATS_MIB_INTOOBIGERRORS);
		icmpv6_send(skb, ICMPV6_PKT_TOOBIG, 0, mtu);
		return LER_STAT_DROP_TOO_BIG;
	}
	if (unlikely(skb_cow(skb, 0)))
		return LER_STAT_DROP_NO_MEMORY;

	ipv6_hdr(skb)->hop_limit--;
	__IP6_INC_STATS(net, ip6_dst_idev(skb_dst(skb)),
			IPSTATS_MIB_OUTFORWDATAGRAMS);
	return PASS;
}

/* NAT may have given the packet to IPsec, whose route then takes it. */
static __always_inline bool leave(struct net *net, struct sk_buff *skb)
{
	struct ler_dst *dst = ler_skb_dst(skb);

	if (likely(dst))
		return ler_output(dst, skb);

	ler_stat_add(ler_net(net), LER_STAT_IP_IPSEC, ler_skb_packets(skb));
	if (skb->protocol == htons(ETH_P_IP))
		IPCB(skb)->flags |= IPSKB_REROUTED;
	else
		IP6CB(skb)->flags |= IP6SKB_REROUTED;
	dst_output(net, NULL, skb);
	return false;
}

/* IP asks this last. It is how systemd keeps a service from some addresses. */
static bool cgroup_admits(struct sk_buff *skb)
{
	struct sock *sk __maybe_unused = skb->sk;
	int verdict =
		ler_skb_dst(skb) ? BPF_CGROUP_RUN_PROG_INET_EGRESS(sk, skb) : 0;

	return verdict == NET_XMIT_SUCCESS || verdict == NET_XMIT_CN;
}

/*
 * This and ler_dst_output() are where a packet resumes after a netfilter queue
 * or IPsec, and how the router's own leave. Either may be in process context.
 */
static int resume_leave(struct net *net, struct sock *sk, struct sk_buff *skb)
{
	if (!cgroup_admits(skb)) {
		ler_drop(ler_net(net), skb, LER_STAT_DROP_FIREWALL,
			 ler_skb_packets(skb));
		return -EPERM;
	}
	local_bh_disable();
	leave(net, skb);
	local_bh_enable();
	return 0;
}

/* Like nf_hook(): 1 if the packet passed and is still ours. */
static __always_inline int postrouting(struct net *net, struct sk_buff *skb,
				       const u8 pf)
{
	struct net_device *in = skb->dev;

	skb_clear_tstamp(skb);
	skb->dev = skb_dst(skb)->dev;
	return nf_hook(pf, NF_INET_POST_ROUTING, net, NULL, skb, in, skb->dev,
		       resume_leave);
}

int ler_dst_output(struct net *net, struct sock *sk, struct sk_buff *skb)
{
	bool ipv6 = skb_dst(skb)->ops->family == AF_INET6;
	u32 packets = ler_skb_packets(skb);
	int verdict;

	rcu_read_lock();
	verdict = postrouting(net, skb, ipv6 ? NFPROTO_IPV6 : NFPROTO_IPV4);
	if (verdict < 0)
		ler_stat_add(ler_net(net), LER_STAT_DROP_FIREWALL, packets);
	else if (verdict == 1)
		verdict = resume_leave(net, sk, skb);
	rcu_read_unlock();
	return verdict;
}

/* Returns 1 if the packet was sent, 0 if netfilter has it, else less. */
static __always_inline int filter_and_leave(struct ler_net *ln,
					    struct sk_buff *skb, u32 packets,
					    const u8 pf)
{
	struct net *net = ln->net;
	int verdict;

	verdict = nf_hook(pf, NF_INET_FORWARD, net, NULL, skb, skb->dev,
			  skb_dst(skb)->dev, dst_output);
	if (likely(verdict == 1))
		verdict = postrouting(net, skb, pf);
	if (likely(verdict == 1))
		return leave(net, skb) ? 1 : -1;
	if (verdict < 0)
		ler_stat_add(ln, LER_STAT_DROP_FIREWALL, packets);
	return verdict;
}

static __always_inline bool forward(struct ler_net *ln, struct sk_buff *skb,
				    const struct ler_packet *pkt,
				    const struct ler_route *route,
				    const bool ipv6)
{
	struct ler_dst *dst = ler_hop_dst(ln, skb, route, pkt->packets);
	unsigned long ip_route;
	enum ler_stat outcome;
	int verdict = -1;

	if (unlikely(!dst))
		goto account;
	ip_route = skb_dstref_steal(skb);
	skb_dst_set_noref(skb, &dst->dst);

	outcome = check(ln->net, skb, pkt, dst, ipv6);
	if (unlikely(outcome != PASS && outcome < LER_STAT_FIRST_DROP)) {
		ler_stat_add(ln, outcome, pkt->packets);
		skb_dst_drop(skb);
		skb_dstref_restore(skb, ip_route);
		return false;
	}
	if (ip_route)
		refdst_drop(ip_route);
	skb_forward_csum(skb);
	if (likely(outcome == PASS))
		outcome = ipv6 ? step6(ln->net, skb, ler_dst_mtu(dst)) :
				 step4(ln->net, skb, ler_dst_mtu(dst));

	if (likely(outcome == PASS)) {
		ler_stat_add(ln, LER_STAT_STEERED, pkt->packets);
		verdict = filter_and_leave(ln, skb, pkt->packets,
					   ipv6 ? NFPROTO_IPV6 : NFPROTO_IPV4);
	} else {
		if (outcome == LER_STAT_DROP_TOO_BIG)
			atomic64_add(pkt->packets, &dst->perf->errors);
		else if (outcome == LER_STAT_DROP_IPSEC && !ipv6)
			check_options(ln->net, skb, dst);
		ler_drop(ln, skb, outcome, pkt->packets);
	}

account:
	if (route->tunnel && verdict < 0)
		atomic64_add(pkt->packets, &route->tunnel->errors);
	else if (route->tunnel)
		ler_counter_add(&route->tunnel->sent, pkt->packets,
				pkt->octets);
	return true;
}

enum ler_stat ler_forward_check(struct ler_net *ln, struct sk_buff *skb,
				const struct ler_packet *pkt,
				struct ler_dst *dst)
{
	skb_dst_drop(skb);
	skb_dst_set_noref(skb, &dst->dst);
	return check(ln->net, skb, pkt, dst, pkt->family == AF_INET6);
}

bool ler_forward(struct ler_net *ln, struct sk_buff *skb,
		 const struct ler_packet *pkt, const struct ler_route *route)
{
	if (pkt->family == AF_INET)
		return forward(ln, skb, pkt, route, false);
	return forward(ln, skb, pkt, route, true);
}
