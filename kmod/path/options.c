// SPDX-License-Identifier: GPL-2.0
/* IP options in steered packets. */
#include <linux/inetdevice.h>
#include <net/ip.h>
#include <net/ipv6.h>
#include <net/raw.h>
#include <net/rawv6.h>
#include <net/route.h>

#include "kmod/path/options.h"

/* Compiling the options would tell, but also changes them. */
static bool has_alert4(const struct sk_buff *skb)
{
	const u8 *option = (const u8 *)(ip_hdr(skb) + 1);
	int left = ip_hdrlen(skb) - sizeof(struct iphdr);

	while (left >= 4 && *option != IPOPT_END) {
		int len = *option == IPOPT_NOOP ? 1 : max_t(int, option[1], 2);

		if (*option == IPOPT_RA && !option[2] && !option[3])
			return true;
		option += len;
		left -= len;
	}
	return false;
}

static bool listens_on(const struct sock *sk, const struct net_device *dev)
{
	int ifindex = READ_ONCE(sk->sk_bound_dev_if);

	return !ifindex || ifindex == dev->ifindex;
}

bool ler_alert_awaited4(struct net *net, const struct sk_buff *skb)
{
	const struct ip_ra_chain *ra;

	if (!has_alert4(skb))
		return false;
	for (ra = rcu_dereference(net->ipv4.ra_chain); ra;
	     ra = rcu_dereference(ra->next)) {
		const struct sock *sk = READ_ONCE(ra->sk);

		if (sk && inet_sk(sk)->inet_num == ip_hdr(skb)->protocol &&
		    listens_on(sk, skb->dev))
			return true;
	}
	return false;
}

/* IPv6 keeps its list private, but admits only sockets of IPPROTO_RAW to it. */
bool ler_alert_awaited6(struct net *net, const struct sk_buff *skb)
{
	const struct sock *sk;

	sk_for_each_rcu(sk, &raw_v6_hashinfo.ht[raw_hashfunc(net, IPPROTO_RAW)])
		if (net_eq(sock_net(sk), net) &&
		    inet_sk(sk)->inet_num == IPPROTO_RAW &&
		    listens_on(sk, skb->dev))
			return true;
	return false;
}

static bool source_route_passes(struct net *net, struct sk_buff *skb)
{
	struct net_device *dev = dev_get_by_index_rcu(net, IPCB(skb)->iif);
	struct in_device *in_dev = dev ? __in_dev_get_rcu(dev) : NULL;

	return in_dev && IN_DEV_SOURCE_ROUTE(in_dev) &&
	       !ip_options_rcv_srr(skb, dev);
}

/* Compiling took a slot, and left it to forwarding to fill. */
static void record_route(struct sk_buff *skb, const struct ip_options *opt)
{
	u8 *option = skb_network_header(skb) + opt->rr;
	const struct rtable *rt = skb_rtable(skb);
	__be32 address;

	address = inet_select_addr(rt->dst.dev,
				   rt_nexthop(rt, ip_hdr(skb)->daddr),
				   RT_SCOPE_UNIVERSE);
	memcpy(option + option[IPOPT_OFFSET] - 1 - sizeof(address), &address,
	       sizeof(address));
}

bool ler_options_forward(struct net *net, struct sk_buff *skb)
{
	struct ip_options *opt = &IPCB(skb)->opt;

	if (skb_cow(skb, skb_headroom(skb)))
		return false;
	opt->optlen = ip_hdrlen(skb) - sizeof(struct iphdr);
	if (ip_options_compile(net, opt, skb)) {
		__IP_INC_STATS(net, IPSTATS_MIB_INHDRERRORS);
		return false;
	}
	if (opt->srr && !source_route_passes(net, skb))
		return false;
	if (opt->rr_needaddr)
		record_route(skb, opt);
	ip_send_check(ip_hdr(skb));
	return true;
}
