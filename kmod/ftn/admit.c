// SPDX-License-Identifier: GPL-2.0
/*
 * Only routing knows whether a packet is local, and whether its source is
 * believable, so we ask the kernel's input route lookup.
 *
 * A plain router is spared that. It has no policy rules, and so no VRFs. There,
 * a packet with ordinary addresses that are not the router's own can only be
 * forwarded or lack a route, and a steered packet needs none. The differential
 * suite holds this shortcut against the kernel.
 */
#include <linux/inetdevice.h>
#include <net/ip.h>
#include <net/ip6_route.h>
#include <net/ip_fib.h>
#include <net/l3mdev.h>
#include <net/xfrm.h>

#include "kmod/compat/route.h"
#include "kmod/core/link.h"
#include "kmod/ftn/admit.h"
#include "kmod/path/options.h"

/* For a rule that says if-routed. */
static enum ler_stat routed_in_clear(const struct dst_entry *route)
{
	/* A VRF's device routes the packet again, to wherever. */
	if (route->error || netif_is_l3_master(route->dev))
		return LER_STAT_IP_NOT_ROUTED;
	return ler_link_encrypts(route->dev) ? LER_STAT_IP_IPSEC :
					       LER_STAT_STEERED;
}

/* In a VRF, IPv4 goes by the settings of the member. NULL if that has gone. */
static struct in_device *arrival4(struct net *net, const struct sk_buff *skb)
{
	struct net_device *dev = skb->dev;

	if (unlikely(netif_is_l3_master(dev)))
		dev = dev_get_by_index_rcu(net, IPCB(skb)->iif);
	return dev ? __in_dev_get_rcu(dev) : NULL;
}

static __always_inline bool maybe_local4(const struct ler_locals *locals,
					 __be32 addr)
{
	return ler_maybe_local(locals, false, ler_local_hash4(addr));
}

static int rp_filter_of(const struct sk_buff *skb, struct in_device *in_dev)
{
	return secpath_exists(skb) ? 0 : IN_DEV_RPFILTER(in_dev);
}

/* Otherwise, without rp_filter, the kernel refuses only its own addresses. */
static bool looks_source_up(struct net *net, struct in_device *in_dev, int oif)
{
	if (fib_num_tclassid_users(net) ||
	    (oif == in_dev->dev->ifindex && IN_DEV_TX_REDIRECTS(in_dev)))
		return true;
	return !IN_DEV_ACCEPT_LOCAL(in_dev) &&
	       (fib4_has_custom_rules(net) ||
		net->ipv4.fib_has_custom_local_routes);
}

/* What fib_validate_source() decides. Modules cannot call that. */
static noinline enum ler_stat check_source4(struct net *net,
					    struct sk_buff *skb,
					    struct in_device *in_dev, int oif)
{
	int rp_filter = rp_filter_of(skb, in_dev);
	const struct iphdr *iph = ip_hdr(skb);
	struct flowi4 flow = {
		.daddr = iph->saddr,
		.saddr = iph->daddr,
		.flowi4_iif = oif ?: LOOPBACK_IFINDEX,
		.flowi4_l3mdev = l3mdev_master_ifindex_rcu(in_dev->dev),
		.flowi4_mark = IN_DEV_SRC_VMARK(in_dev) ? skb->mark : 0,
		.flowi4_uid = sock_net_uid(net, NULL),
	};
	struct fib_result result;
	struct flow_keys keys;

	ler_flowi4_set_dscp(&flow, inet_dsfield_to_dscp(iph->tos));
	if (fib4_rules_early_flow_dissect(net, skb, &flow, &keys))
		swap(flow.fl4_sport, flow.fl4_dport);
	if (fib_lookup(net, &flow, &result, 0))
		return rp_filter ? LER_STAT_DROP_RP_FILTER : LER_STAT_STEERED;

	if (result.type == RTN_LOCAL ? !IN_DEV_ACCEPT_LOCAL(in_dev) :
				       result.type != RTN_UNICAST) {
		bool own = result.type == RTN_LOCAL && result.prefixlen == 32;

		if (own || rp_filter || looks_source_up(net, in_dev, oif))
			return LER_STAT_DROP_MARTIAN;
	}

	/* The loose filter turns strict on an interface without an address. */
	if (rp_filter &&
	    (rp_filter == 1 || !rcu_access_pointer(in_dev->ifa_list)) &&
	    !fib_info_nh_uses_dev(result.fi, in_dev->dev))
		return LER_STAT_DROP_RP_FILTER;
	return LER_STAT_STEERED;
}

enum ler_stat ler_admit_source4(const struct ler_locals *locals,
				struct sk_buff *skb, int oif)
{
	struct in_device *in_dev = arrival4(locals->net, skb);

	if (!in_dev)
		return LER_STAT_DROP_FORWARDING_OFF;
	if (!rp_filter_of(skb, in_dev) &&
	    !maybe_local4(locals, ip_hdr(skb)->saddr) &&
	    !ipv4_is_loopback(ip_hdr(skb)->saddr))
		return LER_STAT_STEERED;
	return check_source4(locals->net, skb, in_dev, oif);
}

static noinline enum ler_stat route4(struct net *net, struct sk_buff *skb,
				     bool if_routed)
{
	struct in_device *in_dev = arrival4(net, skb);
	const struct iphdr *iph = ip_hdr(skb);
	const struct rtable *rt;
	enum skb_drop_reason reason;

	if (unlikely(!in_dev))
		return LER_STAT_DROP_FORWARDING_OFF;
	reason = ip_route_input_noref(skb, iph->daddr, iph->saddr,
				      inet_dsfield_to_dscp(iph->tos),
				      in_dev->dev);
	if (unlikely(reason == SKB_DROP_REASON_IP_RPFILTER))
		return LER_STAT_DROP_RP_FILTER;
	if (unlikely(reason))
		return reason == SKB_DROP_REASON_NOMEM ?
			       LER_STAT_DROP_NO_MEMORY :
			       LER_STAT_DROP_MARTIAN;

	rt = skb_rtable(skb);
	if (rt->rt_type != RTN_UNICAST && rt->rt_type != RTN_UNREACHABLE)
		return LER_STAT_IP_LOCAL;
	if (unlikely(!IN_DEV_FORWARD(in_dev))) {
		/* IP complains of bad options before it refuses to forward. */
		if (iph->ihl > 5 && !ler_options_forward(net, skb))
			return LER_STAT_DROP_OPTIONS;
		return LER_STAT_DROP_FORWARDING_OFF;
	}
	return if_routed ? routed_in_clear(&rt->dst) : LER_STAT_STEERED;
}

static bool is_ordinary4(__be32 addr)
{
	return !ipv4_is_multicast(addr) && !ipv4_is_lbcast(addr) &&
	       !ipv4_is_zeronet(addr) && !ipv4_is_loopback(addr);
}

static __always_inline bool stays_on_link4(__be32 src, __be32 dst)
{
	return !is_ordinary4(dst) || ipv4_is_linklocal_169(dst) ||
	       ipv4_is_linklocal_169(src);
}

enum ler_stat ler_admit4(const struct ler_locals *locals, struct sk_buff *skb,
			 bool if_routed)
{
	__be32 src = ip_hdr(skb)->saddr, dst = ip_hdr(skb)->daddr;
	struct in_device *in_dev = __in_dev_get_rcu(skb->dev);
	struct net *net = locals->net;

	if (stays_on_link4(src, dst))
		return LER_STAT_IP_LOCAL;
	if (if_routed || fib4_has_custom_rules(net) || !in_dev ||
	    netif_is_l3_master(skb->dev) || !is_ordinary4(src) ||
	    !IN_DEV_FORWARD(in_dev) || IN_DEV_ORCONF(in_dev, NOPOLICY) ||
	    ler_either_maybe_local(locals, false, ler_local_hash4(dst),
				   ler_local_hash4(src)))
		return route4(net, skb, if_routed);
	if (rp_filter_of(skb, in_dev))
		return check_source4(net, skb, in_dev, 0);
	return LER_STAT_STEERED;
}

static __always_inline bool has_narrow_scope(const struct in6_addr *addr)
{
	if (likely(addr->s6_addr[0] > 0 && addr->s6_addr[0] < 0xfe))
		return false;
	/* fe80::/10 */
	return (addr->s6_addr32[0] & htonl(0xffc00000)) == htonl(0xfe800000) ||
	       ipv6_addr_is_multicast(addr) || ipv6_addr_loopback(addr) ||
	       ipv6_addr_any(addr);
}

/* A router that proxies for the target answers these itself. */
static bool is_neighbour_discovery(const struct ler_packet *pkt)
{
	return pkt->flags & LER_PACKET_ICMP &&
	       pkt->sport >= NDISC_ROUTER_SOLICITATION &&
	       pkt->sport <= NDISC_REDIRECT;
}

static __always_inline bool stays_on_link6(const struct ipv6hdr *hdr,
					   const struct ler_packet *pkt)
{
	return has_narrow_scope(&hdr->daddr) || has_narrow_scope(&hdr->saddr) ||
	       is_neighbour_discovery(pkt);
}

static bool forwards6(struct net *net, const struct sk_buff *skb)
{
	return READ_ONCE(net->ipv6.devconf_all->forwarding) ||
	       ler_in6_dev_forces_forwarding(ler_arrival6(net, skb));
}

enum ler_stat ler_admit6(const struct ler_locals *locals, struct sk_buff *skb,
			 const struct ler_packet *pkt, bool if_routed)
{
	const struct ipv6hdr *hdr = ipv6_hdr(skb);
	struct net *net = locals->net;

	if (stays_on_link6(hdr, pkt))
		return LER_STAT_IP_LOCAL;

	if (if_routed || fib6_has_custom_rules(net) ||
	    ler_maybe_local(locals, true, ler_local_hash6(&hdr->daddr))) {
		ip6_route_input(skb);
		/* Flags would not tell: "ip route add anycast" sets none. */
		if (skb_dst(skb)->input == ip6_input)
			return LER_STAT_IP_LOCAL;
	}
	/* A route that rejects does so even where forwarding is off. */
	if (unlikely(!forwards6(net, skb)) &&
	    !(if_routed && skb_dst(skb)->error))
		return LER_STAT_DROP_FORWARDING_OFF;
	return if_routed ? routed_in_clear(skb_dst(skb)) : LER_STAT_STEERED;
}

enum ler_stat ler_ask_ip(struct net *net, struct sk_buff *skb, bool ipv6)
{
	const struct ipv6hdr *hdr = ipv6_hdr(skb);

	if (!ipv6)
		return ipv4_is_multicast(ip_hdr(skb)->daddr) ?
			       LER_STAT_IP_LOCAL :
			       route4(net, skb, false);
	if (ipv6_addr_is_multicast(&hdr->daddr))
		return LER_STAT_IP_LOCAL;
	ip6_route_input(skb);
	if (skb_dst(skb)->input == ip6_input)
		return LER_STAT_IP_LOCAL;
	if (!forwards6(net, skb))
		return LER_STAT_DROP_FORWARDING_OFF;
	return has_narrow_scope(&hdr->saddr) ? LER_STAT_DROP_MARTIAN :
					       LER_STAT_STEERED;
}

enum ler_stat ler_admit_own(const struct sk_buff *skb,
			    const struct ler_packet *pkt, bool if_routed)
{
	const struct dst_entry *route = skb_dst(skb);

	if (route->dev->flags & IFF_LOOPBACK)
		return LER_STAT_IP_LOCAL;
	if (pkt->family == AF_INET6 ?
		    stays_on_link6(ipv6_hdr(skb), pkt) :
		    stays_on_link4(ip_hdr(skb)->saddr, ip_hdr(skb)->daddr) ||
			    skb_rtable(skb)->rt_flags & RTCF_BROADCAST)
		return LER_STAT_IP_LOCAL;
	if (dst_xfrm(route) || route->flags & DST_XFRM_QUEUE)
		return LER_STAT_IP_IPSEC;
	return if_routed ? routed_in_clear(route) : LER_STAT_STEERED;
}
