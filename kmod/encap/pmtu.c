// SPDX-License-Identifier: GPL-2.0
/*
 * Learning the path MTU to endpoints. IP leaves that to the socket or tunnel
 * device that an ICMP error is about, and our packets have neither.
 */
#include <linux/icmp.h>
#include <linux/icmpv6.h>
#include <linux/netfilter.h>
#include <linux/netfilter_ipv4.h>
#include <linux/netfilter_ipv6.h>
#include <net/ip6_route.h>
#include <net/route.h>

#include "kmod/encap/encap.h"

#define ICMP_HLEN 8

/* @next is what follows the quoted IP header. */
static bool may_be_ours(u8 protocol, const void *next)
{
	switch (protocol) {
	case IPPROTO_UDP:
		return ntohs(((struct udphdr *)next)->source) >=
		       LER_SOURCE_PORT_MIN;
	case IPPROTO_GRE:
	case IPPROTO_IPIP:
	case IPPROTO_IPV6:
	case IPPROTO_L2TP:
	case IPPROTO_MPLS:
		return true;
	default:
		return false;
	}
}

static unsigned int watch4(void *priv, struct sk_buff *skb,
			   const struct nf_hook_state *state)
{
	unsigned int at = ip_hdrlen(skb), quote = at + ICMP_HLEN;
	const struct icmphdr *icmp;
	const struct iphdr *sent;

	if (likely(ip_hdr(skb)->protocol != IPPROTO_ICMP) ||
	    !pskb_may_pull(skb, quote + sizeof(*sent) + sizeof(__be16)))
		return NF_ACCEPT;
	icmp = (void *)skb->data + at;
	sent = (void *)skb->data + quote;
	if (icmp->type != ICMP_DEST_UNREACH || icmp->code != ICMP_FRAG_NEEDED ||
	    sent->saddr != ip_hdr(skb)->daddr ||
	    sent->ihl * sizeof(u32) != sizeof(*sent) ||
	    !may_be_ours(sent->protocol, sent + 1) ||
	    READ_ONCE(state->net->ipv4.sysctl_ip_no_pmtu_disc) ||
	    nf_ip_checksum(skb, state->hook, at, IPPROTO_ICMP))
		return NF_ACCEPT;

	__skb_pull(skb, quote);
	ipv4_update_pmtu(skb, state->net, ntohs(icmp->un.frag.mtu), 0,
			 sent->protocol);
	__skb_push(skb, quote);
	return NF_ACCEPT;
}

static unsigned int watch6(void *priv, struct sk_buff *skb,
			   const struct nf_hook_state *state)
{
	unsigned int at = sizeof(struct ipv6hdr), quote = at + ICMP_HLEN;
	const struct icmp6hdr *icmp;
	const struct ipv6hdr *sent;

	if (likely(ipv6_hdr(skb)->nexthdr != IPPROTO_ICMPV6) ||
	    !pskb_may_pull(skb, quote + sizeof(*sent) + sizeof(__be16)))
		return NF_ACCEPT;
	icmp = (void *)skb->data + at;
	sent = (void *)skb->data + quote;
	if (icmp->icmp6_type != ICMPV6_PKT_TOOBIG ||
	    !ipv6_addr_equal(&sent->saddr, &ipv6_hdr(skb)->daddr) ||
	    !may_be_ours(sent->nexthdr, sent + 1) ||
	    nf_ip6_checksum(skb, state->hook, at, IPPROTO_ICMPV6))
		return NF_ACCEPT;

	__skb_pull(skb, quote);
	ip6_update_pmtu(skb, state->net, icmp->icmp6_mtu, 0, 0,
			sock_net_uid(state->net, NULL));
	__skb_push(skb, quote);
	return NF_ACCEPT;
}

/* Behind the firewall. */
static const struct nf_hook_ops hooks[] = {
	{
		.hook = watch4,
		.pf = NFPROTO_IPV4,
		.hooknum = NF_INET_LOCAL_IN,
		.priority = NF_IP_PRI_LAST,
	},
	{
		.hook = watch6,
		.pf = NFPROTO_IPV6,
		.hooknum = NF_INET_LOCAL_IN,
		.priority = NF_IP6_PRI_LAST,
	},
};

int ler_pmtu_listen(struct ler_net *ln, bool wanted)
{
	int err = 0;

	if (wanted == ln->encap->listening)
		return 0;
	if (wanted)
		err = nf_register_net_hooks(ln->net, hooks, ARRAY_SIZE(hooks));
	else
		nf_unregister_net_hooks(ln->net, hooks, ARRAY_SIZE(hooks));
	ln->encap->listening = wanted && !err;
	return err;
}
