// SPDX-License-Identifier: GPL-2.0
/*
 * A steered packet needs no IP route, so it skips the lookup that would also
 * have found it to be local, or its source to be false. These are those checks.
 * The lookups are rare, and out of line so that only they pay for their keys.
 */
#include <linux/inetdevice.h>
#include <net/ip.h>
#include <net/ip6_route.h>
#include <net/ip_fib.h>
#include <net/ipv6_stubs.h>
#include <net/l3mdev.h>
#include <net/xfrm.h>

#include "kmod/ftn/admit.h"

/* The type of the route that the router would use, or RTN_UNREACHABLE. */
static u8 route_type4(struct net *net, struct flowi4 *flow,
		      struct fib_result *result)
{
	return fib_lookup(net, flow, result, 0) ? RTN_UNREACHABLE :
						  result->type;
}

static noinline bool is_local4(struct net *net, const struct sk_buff *skb)
{
	const struct iphdr *iph = ip_hdr(skb);
	struct flowi4 flow = {
		.daddr = iph->daddr,
		.saddr = iph->saddr,
		.flowi4_iif = skb->dev->ifindex,
		.flowi4_mark = skb->mark,
	};
	struct fib_result result;
	u8 type = route_type4(net, &flow, &result);

	return type == RTN_LOCAL || type == RTN_BROADCAST;
}

static noinline enum ler_stat check_source4(struct net *net,
					    const struct sk_buff *skb,
					    struct in_device *in_dev,
					    int rp_filter)
{
	const struct iphdr *iph = ip_hdr(skb);
	struct flowi4 flow = {
		.daddr = iph->saddr,
		.saddr = iph->daddr,
		.flowi4_iif = LOOPBACK_IFINDEX,
		.flowi4_l3mdev = l3mdev_master_ifindex_rcu(skb->dev),
		.flowi4_mark = IN_DEV_SRC_VMARK(in_dev) ? skb->mark : 0,
	};
	struct fib_result result;
	u8 type = route_type4(net, &flow, &result);

	if (type == RTN_UNREACHABLE)
		return rp_filter ? LER_STAT_DROP_RP_FILTER : LER_STAT_STEERED;
	if (type == RTN_LOCAL ? !IN_DEV_ACCEPT_LOCAL(in_dev) :
				type != RTN_UNICAST && rp_filter)
		return LER_STAT_DROP_MARTIAN;

	/* The loose filter turns strict on an interface without an address. */
	if (rp_filter &&
	    (rp_filter == 1 || !rcu_access_pointer(in_dev->ifa_list)) &&
	    !fib_info_nh_uses_dev(result.fi, skb->dev))
		return LER_STAT_DROP_RP_FILTER;
	return LER_STAT_STEERED;
}

/* Source routes, malformed options and awaited alerts are for IP to deal with. */
static bool options_pass(struct net *net, struct sk_buff *skb)
{
	const u8 *option = (const u8 *)(ip_hdr(skb) + 1);
	int total = ip_hdrlen(skb) - sizeof(struct iphdr);

	for (int left = total, len; left && *option != IPOPT_END;
	     left -= len, option += len) {
		len = 1;
		if (*option == IPOPT_NOOP)
			continue;
		if (left < 2 || option[1] < 2 || option[1] > left ||
		    *option == IPOPT_LSRR || *option == IPOPT_SSRR ||
		    (*option == IPOPT_RA &&
		     rcu_access_pointer(net->ipv4.ra_chain)))
			return false;
		len = option[1];
	}
	IPCB(skb)->opt.optlen = total; /* fragmenting needs to know */
	return true;
}

static bool maybe_local4(const struct ler_locals *locals, __be32 addr)
{
	return ler_maybe_local(locals, false, ler_local_hash4(addr));
}

enum ler_stat ler_admit4(const struct ler_locals *locals, struct sk_buff *skb)
{
	struct in_device *in_dev = __in_dev_get_rcu(skb->dev);
	const struct iphdr *iph = ip_hdr(skb);
	__be32 src = iph->saddr, dst = iph->daddr;
	struct net *net = locals->net;
	int rp_filter;

	if (ipv4_is_multicast(dst) || ipv4_is_lbcast(dst) ||
	    ipv4_is_zeronet(dst) || ipv4_is_loopback(dst) ||
	    ipv4_is_linklocal_169(dst) || ipv4_is_linklocal_169(src) ||
	    (maybe_local4(locals, dst) && is_local4(net, skb)))
		return LER_STAT_IP_LOCAL;

	if (unlikely(!in_dev || !IN_DEV_FORWARD(in_dev)))
		return LER_STAT_DROP_FORWARDING_OFF;
	if (unlikely(ipv4_is_multicast(src) || ipv4_is_lbcast(src) ||
		     ipv4_is_zeronet(src) || ipv4_is_loopback(src)))
		return LER_STAT_DROP_MARTIAN;
	if (unlikely(iph->ihl > 5) && !options_pass(net, skb))
		return LER_STAT_IP_OPTIONS;

	rp_filter = secpath_exists(skb) ? 0 : IN_DEV_RPFILTER(in_dev);
	if (!rp_filter && !maybe_local4(locals, src))
		return LER_STAT_STEERED;
	return check_source4(net, skb, in_dev, rp_filter);
}

static noinline bool is_local6(struct net *net, const struct sk_buff *skb)
{
	const struct ipv6hdr *hdr = ipv6_hdr(skb);
	struct flowi6 flow = {
		.daddr = hdr->daddr,
		.saddr = hdr->saddr,
		.flowi6_iif = skb->dev->ifindex,
		.flowi6_mark = skb->mark,
	};
	struct fib6_result result = {};

	if (ipv6_stub->fib6_lookup(net, flow.flowi6_iif, &flow, &result,
				   RT6_LOOKUP_F_HAS_SADDR))
		return false;
	return result.fib6_flags & (RTF_LOCAL | RTF_ANYCAST);
}

static bool has_narrow_scope(const struct in6_addr *addr)
{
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

enum ler_stat ler_admit6(const struct ler_locals *locals, struct sk_buff *skb,
			 const struct ler_packet *pkt)
{
	const struct ipv6hdr *hdr = ipv6_hdr(skb);
	struct net *net = locals->net;

	if (has_narrow_scope(&hdr->daddr) || has_narrow_scope(&hdr->saddr) ||
	    is_neighbour_discovery(pkt) ||
	    (ler_maybe_local(locals, true, ler_local_hash6(&hdr->daddr)) &&
	     is_local6(net, skb)))
		return LER_STAT_IP_LOCAL;
	if (unlikely(!READ_ONCE(net->ipv6.devconf_all->forwarding)))
		return LER_STAT_DROP_FORWARDING_OFF;
	return LER_STAT_STEERED;
}
