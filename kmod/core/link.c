// SPDX-License-Identifier: GPL-2.0
/* What kinds of devices can do, which no flag of theirs tells. */
#include <linux/if_arp.h>
#include <net/ip6_tunnel.h>
#include <net/ip_tunnels.h>
#include <net/rtnetlink.h>

#include "kmod/core/link.h"

static bool is_kind(const struct net_device *dev, const char *kind)
{
	return dev->rtnl_link_ops && !strcmp(dev->rtnl_link_ops->kind, kind);
}

bool ler_link_encrypts(const struct net_device *dev)
{
	if (likely(dev->type == ARPHRD_ETHER))
		return false;
	return is_kind(dev, "wireguard") || is_kind(dev, "xfrm") ||
	       is_kind(dev, "vti") || is_kind(dev, "vti6") ||
	       is_kind(dev, "ovpn");
}

/* The one protocol that an IP-in-IP device is set to carry, or 0. */
static u8 only_payload(const struct net_device *dev)
{
	if (is_kind(dev, "ipip") || is_kind(dev, "sit"))
		return ((struct ip_tunnel *)netdev_priv(dev))
			->parms.iph.protocol;
	if (is_kind(dev, "ip6tnl"))
		return ((struct ip6_tnl *)netdev_priv(dev))->parms.proto;
	return 0;
}

bool ler_link_takes_labels(const struct net_device *dev)
{
	u8 payload = only_payload(dev);

	if (payload)
		return payload == IPPROTO_MPLS;
	/* An ipvlan without ARP is in one of the modes that route. */
	if (is_kind(dev, "ipvlan"))
		return !(dev->flags & IFF_NOARP);
	return !netif_is_l3_master(dev) && !ler_link_encrypts(dev);
}
