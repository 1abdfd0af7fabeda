// SPDX-License-Identifier: GPL-2.0
/*
 * The device that routes into encapsulations lead to. Each route names its
 * encapsulation in the tunnel ID, as with the kernel's "external" tunnel devices.
 */
#include <net/ip_tunnels.h>

#include "kmod/encap/encap.h"
#include "kmod/path/netdev.h"
#include "kmod/path/output.h"

/* Fragmenting and ICMP rely on the route, and tc can send anything here. */
static bool is_routed(struct sk_buff *skb)
{
	u16 protocol;

	if (!skb_valid_dst(skb) || !ler_route_id(skb_dst(skb)).encap)
		return false;
	protocol = skb_dst(skb)->ops->family == AF_INET ? ETH_P_IP : ETH_P_IPV6;
	return skb->protocol == htons(protocol) && pskb_inet_may_pull(skb);
}

static netdev_tx_t device_xmit(struct sk_buff *skb, struct net_device *dev)
{
	struct ler_net *ln = ler_net(dev_net(dev));
	unsigned int len = skb->len;
	bool sent = false;

	if (!is_routed(skb)) {
		DEV_STATS_INC(dev, tx_dropped);
		ler_discard(skb, LER_STAT_DROP_MALFORMED);
		return NETDEV_TX_OK;
	}
	/* An IPv6 fragment cannot be divided again. */
	if (skb->protocol == htons(ETH_P_IPV6) &&
	    ipv6_hdr(skb)->nexthdr == NEXTHDR_FRAGMENT)
		skb->ignore_df = false;

	/* A worker takes looping encapsulations down. Until it has, drop here. */
	rcu_read_lock();
	if (dev_recursion_level() > LER_ENCAP_NESTING_MAX)
		ler_drop(ln, skb, LER_STAT_DROP_LOOP, ler_skb_packets(skb));
	else
		sent = ler_output_routed(ln, skb);
	rcu_read_unlock();

	if (sent)
		dev_sw_netstats_tx_add(dev, 1, len);
	else
		DEV_STATS_INC(dev, tx_errors);
	return NETDEV_TX_OK;
}

static const struct net_device_ops device_ops = {
	.ndo_init = ler_netdev_init,
	.ndo_start_xmit = device_xmit,
	.ndo_get_stats64 = dev_get_tstats64,
};

static void device_setup(struct net_device *dev)
{
	ler_netdev_setup(dev);
	dev->netdev_ops = &device_ops;
	dev->header_ops = &ip_tunnel_header_ops;
	/* Each encapsulation enforces its own MTU. */
	dev->mtu = dev->max_mtu;
	dev->needed_headroom = LL_MAX_HEADER;
}

static int add_device(struct ler_net *ln, struct netlink_ext_ack *extack)
{
	struct net_device *dev;

	dev = alloc_netdev(0, LER_ENCAP_IFNAME, NET_NAME_PREDICTABLE,
			   device_setup);
	if (!dev)
		return -ENOMEM;
	dev_net_set(dev, ln->net);
	return ler_netdev_register(dev, &ln->paths->encap_dev, extack);
}

static void remove_device(struct ler_net *ln)
{
	if (ln->paths->encap_dev)
		unregister_netdev(ln->paths->encap_dev);
	WRITE_ONCE(ln->paths->encap_dev, NULL);
}

int ler_encap_reserve(struct ler_net *ln, struct nlattr **tb, bool check_only,
		      struct netlink_ext_ack *extack)
{
	bool needs_device = tb[LER_A_ENCAP_ID] && !ln->paths->encap_dev;

	if (needs_device && ler_ifname_in_use(ln->net, LER_ENCAP_IFNAME)) {
		NL_SET_ERR_MSG(
			extack,
			"an encapsulation with an id needs the interface name " LER_ENCAP_IFNAME
			", which is taken");
		return -EEXIST;
	}
	if (check_only)
		return 0;
	return ler_pmtu_listen(ln, true) ?:
		       needs_device	 ? add_device(ln, extack) :
					   0;
}

void ler_encap_sync(struct ler_net *ln)
{
	if (!ln->encap->by_id.count)
		remove_device(ln);
	if (!ln->encap->rows.count)
		ler_pmtu_listen(ln, false);
}

void ler_encap_net_stop(struct ler_net *ln)
{
	remove_device(ln);
	ler_pmtu_listen(ln, false);
}
