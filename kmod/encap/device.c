// SPDX-License-Identifier: GPL-2.0
/*
 * How packets find an encapsulation. Routes all lead to one device, and name
 * theirs in the tunnel ID, as with the kernel's "external" tunnel devices.
 */
#include <net/ip_tunnels.h>

#include "kmod/encap/encap.h"
#include "kmod/lsp/output.h"
#include "kmod/lsp/tunif.h"

static void mark_down(struct ler_route *route)
{
	route->drop_on_down = route->lsp->drop_on_down;
	route->down_perf = route->lsp->perf;
	route->oper = LER_OPER_DOWN;
	route->lsp = NULL;
}

/* As ler_route_resolve(), for a packet of one family. */
void ler_encap_resolve(const struct ler_path *path, u64 commit_seq, bool ipv6,
		       struct ler_route *route)
{
	const struct ler_fwd *step = ler_path_read(path, commit_seq);

	if (ipv6 && step && step->next6)
		path = step->next6;
	ler_route_resolve(path, commit_seq, route);
	if (route->lsp &&
	    !ler_payload_fits(route->lsp->hops[0].nhlfe.payload, ipv6))
		mark_down(route);
}

/* It must exist, be up, and be able to take what IP's route gives it. */
void ler_encap_of_route(struct ler_net *ln, struct ler_route_id id, bool ipv6,
			struct ler_route *route)
{
	u64 commit_seq = ler_commit_seq(ln);
	const struct ler_path *path =
		xa_load(&ln->lsp->encaps.id_paths, id.encap);

	*route = (struct ler_route){};
	if (path)
		ler_encap_resolve(path, commit_seq, ipv6, route);
	if (route->lsp &&
	    !ler_route_id_fits(id, route->lsp->hops[0].nhlfe.takes_vni))
		mark_down(route);
}

bool ler_encap_output(struct ler_net *ln, struct sk_buff *skb)
{
	struct ler_route route;

	ler_encap_of_route(ln, ler_route_id(skb_dst(skb)),
			   skb->protocol == htons(ETH_P_IPV6), &route);
	if (route.lsp)
		return ler_output_local(ln, skb, &route);
	ler_route_count_loss(&route, ler_skb_packets(skb));
	ler_drop(ln, skb, LER_STAT_DROP_PATH_DOWN, ler_skb_packets(skb));
	return false;
}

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
		kfree_skb(skb);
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
		sent = ler_encap_output(ln, skb);
	rcu_read_unlock();

	if (sent)
		dev_sw_netstats_tx_add(dev, 1, len);
	else
		DEV_STATS_INC(dev, tx_errors);
	return NETDEV_TX_OK;
}

static const struct net_device_ops device_ops = {
	.ndo_init = ler_tunif_init,
	.ndo_start_xmit = device_xmit,
	.ndo_get_stats64 = dev_get_tstats64,
};

bool ler_encap_is_device(const struct net_device *dev)
{
	return dev->netdev_ops == &device_ops;
}

static void device_setup(struct net_device *dev)
{
	ler_tunif_setup(dev);
	dev->netdev_ops = &device_ops;
	dev->header_ops = &ip_tunnel_header_ops;
	/* Each encapsulation enforces its own MTU. */
	dev->mtu = dev->max_mtu;
	dev->needed_headroom = LL_MAX_HEADER;
}

static int add_device(struct ler_lsp_net *pn, struct netlink_ext_ack *extack)
{
	struct net_device *dev;

	dev = alloc_netdev(0, LER_ENCAP_IFNAME, NET_NAME_PREDICTABLE,
			   device_setup);
	if (!dev)
		return -ENOMEM;
	dev_net_set(dev, pn->ln->net);
	return ler_tunif_register(dev, &pn->encaps.dev, extack);
}

static void remove_device(struct ler_lsp_net *pn)
{
	if (pn->encaps.dev)
		unregister_netdev(pn->encaps.dev);
	pn->encaps.dev = NULL;
}

int ler_encap_reserve(struct ler_net *ln, struct nlattr **tb, bool check_only,
		      struct netlink_ext_ack *extack)
{
	bool needs_device = tb[LER_A_ENCAP_ID] && !ln->lsp->encaps.dev;

	if (needs_device && ler_ifname_in_use(ln->net, LER_ENCAP_IFNAME)) {
		NL_SET_ERR_MSG(
			extack,
			"an encapsulation with an id needs the interface name " LER_ENCAP_IFNAME
			", which is taken");
		return -EEXIST;
	}
	if (check_only)
		return 0;
	return ler_pmtu_listen(ln->lsp, true) ?:
		       needs_device	      ? add_device(ln->lsp, extack) :
						0;
}

void ler_encap_sync(struct ler_lsp_net *pn)
{
	if (!pn->encaps.by_id.count)
		remove_device(pn);
	if (!pn->encaps.rows.count)
		ler_pmtu_listen(pn, false);
}

void ler_encap_net_stop(struct ler_lsp_net *pn)
{
	remove_device(pn);
	ler_pmtu_listen(pn, false);
}
