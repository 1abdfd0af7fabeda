// SPDX-License-Identifier: GPL-2.0
/*
 * A tunnel as an interface, for ordinary routes and the router's own traffic.
 * Its carrier and MTU follow the path. Like an LSP, it only sends.
 */
#include <linux/rtnetlink.h>
#include <net/ip_tunnels.h>
#include <net/ipv6.h>
#include <net/sch_generic.h>

#include "kmod/lsp/tunif.h"

#include "kmod/path/netdev.h"
#include "kmod/path/output.h"

/* Separate from its device, which a dying namespace takes away first. */
struct ler_tunif {
	struct rb_node node;
	char name[IFNAMSIZ]; /* the tunnel's, whatever the device is renamed to */
	struct ler_path __rcu *path; /* the tunnel by that name */
	struct ler_lsp_net *pn;
	struct net_device *dev; /* with users, cleared under ln->lock */
	unsigned int users;
	unsigned int path_mtu;
	struct list_head unused;
	struct list_head resized;
};

static const struct ler_table_type tunif_type = { .key_len = IFNAMSIZ };

static struct ler_tunif *tunif_of(const struct net_device *dev)
{
	return *(struct ler_tunif **)netdev_priv(dev);
}

/* Under RCU. */
static void resolve(const struct net_device *dev, struct ler_route *route)
{
	const struct ler_path *path = rcu_dereference(tunif_of(dev)->path);

	*route = (struct ler_route){};
	if (path)
		ler_route_resolve(path, ler_commit_seq(path->ln), route);
}

static void count_path_down(struct net_device *dev, const struct sk_buff *skb,
			    const struct ler_route *route)
{
	ler_stat_add(tunif_of(dev)->pn->ln, LER_STAT_DROP_PATH_DOWN,
		     ler_skb_packets(skb));
	ler_route_count_loss(route, ler_skb_packets(skb));
	DEV_STATS_INC(dev, tx_errors);
}

static netdev_tx_t tunif_xmit(struct sk_buff *skb, struct net_device *dev)
{
	struct ler_net *ln = tunif_of(dev)->pn->ln;
	unsigned int len = skb->len;
	struct ler_route route;
	bool sent = false;

	/* Packet sockets and qdiscs come here with only BH disabled. */
	rcu_read_lock();
	resolve(dev, &route);
	if (!route.lsp) {
		count_path_down(dev, skb, &route);
		ler_discard(skb, LER_STAT_DROP_PATH_DOWN);
		goto out;
	}
	if (dev_recursion_level() > LER_NESTING_MAX)
		ler_drop(ln, skb, LER_STAT_DROP_LOOP, 1);
	else
		sent = ler_output_local(ln, skb, &route);

	if (sent) {
		dev_sw_netstats_tx_add(dev, 1, len);
	} else {
		DEV_STATS_INC(dev, tx_errors);
		if (route.tunnel)
			atomic64_inc(&route.tunnel->errors);
	}
out:
	rcu_read_unlock();
	return NETDEV_TX_OK;
}

/*
 * There is no header to make. But without a carrier, a device's queue discards
 * packets and tells nobody, so this is the last place to count them.
 */
static int tunif_header(struct sk_buff *skb, struct net_device *dev,
			unsigned short type, const void *daddr,
			const void *saddr, unsigned int len)
{
	struct ler_route route;

	if (likely(!qdisc_tx_is_noop(dev)))
		return 0;
	rcu_read_lock();
	resolve(dev, &route);
	count_path_down(dev, skb, &route);
	rcu_read_unlock();
	return -ENETDOWN;
}

static const struct header_ops tunif_header_ops = {
	.create = tunif_header,
	.parse_protocol = ip_tunnel_parse_protocol,
};

static const struct net_device_ops tunif_ops = {
	.ndo_init = ler_netdev_init,
	.ndo_start_xmit = tunif_xmit,
	.ndo_get_stats64 = dev_get_tstats64,
};

static void setup(struct net_device *dev)
{
	ler_netdev_setup(dev);
	dev->netdev_ops = &tunif_ops;
	dev->header_ops = &tunif_header_ops;
}

static struct ler_tunif *find(struct ler_lsp_net *pn, const char *name)
{
	return rb_entry_safe(ler_table_find(&pn->tunifs, name),
			     struct ler_tunif, node);
}

static int add_device(struct ler_tunif *tunif, struct netlink_ext_ack *extack)
{
	struct ler_net *ln = tunif->pn->ln;
	struct net_device *dev;

	dev = alloc_netdev(sizeof(tunif), tunif->name, NET_NAME_USER, setup);
	if (!dev)
		return -ENOMEM;
	*(struct ler_tunif **)netdev_priv(dev) = tunif;
	dev_net_set(dev, ln->net);
	netif_carrier_off(dev);
	return ler_netdev_register(dev, &tunif->dev, extack);
}

int ler_tunif_reserve(struct ler_net *ln, struct nlattr **tb, bool check_only,
		      struct netlink_ext_ack *extack)
{
	char name[LER_NAME_SIZE] = {};
	struct ler_tunif *tunif;

	if (!tb[LER_A_TUNNEL_INTERFACE])
		return 0;
	ler_get_string(tb[LER_A_TUNNEL_NAME], name, sizeof(name));
	if (!dev_valid_name(name) || strchr(name, '%')) {
		NL_SET_ERR_MSG(
			extack,
			"a tunnel that is an interface needs a valid interface name of up to 15 characters");
		return -EINVAL;
	}
	if (find(ln->lsp, name))
		return 0;
	if (ler_ifname_in_use(ln->net, name)) {
		NL_SET_ERR_MSG(extack,
			       "another interface has the tunnel's name");
		return -EEXIST;
	}

	tunif = kzalloc(sizeof(*tunif), LER_GFP);
	if (!tunif)
		return -ENOMEM;
	strscpy(tunif->name, name, sizeof(tunif->name));
	tunif->pn = ln->lsp;
	INIT_LIST_HEAD(&tunif->resized);
	ler_table_link(&ln->lsp->tunifs, &tunif->node);
	list_add(&tunif->unused, &ln->lsp->unused_tunifs);
	return check_only ? 0 : add_device(tunif, extack);
}

void ler_tunif_sync(struct ler_net *ln)
{
	struct ler_lsp_net *pn = ln->lsp;
	struct ler_tunif *tunif, *next;
	LIST_HEAD(devices);

	if (list_empty(&pn->unused_tunifs))
		return;

	rtnl_lock();
	list_for_each_entry(tunif, &pn->unused_tunifs, unused)
		if (tunif->dev)
			unregister_netdevice_queue(tunif->dev, &devices);
	unregister_netdevice_many(&devices);
	rtnl_unlock();

	list_for_each_entry_safe(tunif, next, &pn->unused_tunifs, unused) {
		ler_table_unlink(&pn->tunifs, &tunif->node);
		list_del(&tunif->unused);
		kfree(tunif);
	}
}

int ler_tunif_claim(struct ler_txn *txn, struct ler_tunnel *tunnel)
{
	struct ler_tunif *tunif = find(txn->ln->lsp, tunnel->name);
	struct ler_path *path;

	if (!tunif->users) {
		path = ler_path_get(txn, LER_PATH_TUNNEL_NAME, tunnel->name);
		if (IS_ERR(path))
			return PTR_ERR(path);
		rcu_assign_pointer(tunif->path, path);
		list_del(&tunif->unused);
	}
	tunif->users++;
	tunnel->tunif = tunif;
	return 0;
}

void ler_tunif_put(struct ler_tunif *tunif)
{
	if (!tunif || --tunif->users)
		return;
	ler_path_put(rcu_replace_pointer(tunif->path, NULL, true));
	list_del_init(&tunif->resized);
	list_add(&tunif->unused, &tunif->pn->unused_tunifs);
}

int ler_tunif_ifindex(const struct ler_tunif *tunif)
{
	return tunif->dev ? tunif->dev->ifindex : 0;
}

/* Never below IPv6's minimum, which also ends the shrinking in a loop. */
static unsigned int path_mtu(const struct ler_fwd *lsp)
{
	unsigned int mtu = ETH_MAX_MTU;

	rcu_read_lock();
	for (int i = 0; i < lsp->hop_count; i++) {
		const struct net_device *dev =
			ler_hop_usable_dev(&lsp->hops[i]);

		if (dev)
			mtu = min(mtu, ler_nhlfe_mtu(&lsp->hops[i].nhlfe, dev));
	}
	rcu_read_unlock();
	return max_t(unsigned int, mtu, IPV6_MIN_MTU);
}

void ler_tunif_update(struct ler_tunif *tunif, const struct ler_fwd *lsp)
{
	struct ler_lsp_net *pn = tunif->pn;

	if (!tunif->dev)
		return;
	if (!lsp) {
		netif_carrier_off(tunif->dev);
		return;
	}
	netif_carrier_on(tunif->dev);

	/* An MTU set by hand stays until the path's changes. */
	if (tunif->path_mtu != path_mtu(lsp)) {
		tunif->path_mtu = path_mtu(lsp);
		list_move_tail(&tunif->resized, &pn->resized_tunifs);
		schedule_work(&pn->tunif_work);
	}
}

/* A worker, since it takes the RTNL. That keeps the device after ln->lock. */
static void resize(struct work_struct *work)
{
	struct ler_lsp_net *pn =
		container_of(work, struct ler_lsp_net, tunif_work);
	struct ler_tunif *tunif;

	do {
		struct net_device *dev = NULL;
		unsigned int mtu = 0;

		mutex_lock(&pn->ln->lock);
		rtnl_lock();
		tunif = list_first_entry_or_null(&pn->resized_tunifs,
						 struct ler_tunif, resized);
		if (tunif) {
			list_del_init(&tunif->resized);
			dev = tunif->dev;
			mtu = tunif->path_mtu;
		}
		mutex_unlock(&pn->ln->lock);
		if (dev)
			dev_set_mtu(dev, mtu);
		rtnl_unlock();
	} while (tunif);
}

void ler_tunif_net_init(struct ler_lsp_net *pn)
{
	ler_table_init(&pn->tunifs, &tunif_type);
	INIT_LIST_HEAD(&pn->unused_tunifs);
	INIT_LIST_HEAD(&pn->resized_tunifs);
	INIT_WORK(&pn->tunif_work, resize);
}

void ler_tunif_net_stop(struct ler_lsp_net *pn)
{
	struct ler_tunif *tunif;
	LIST_HEAD(devices);

	if (!pn->tunifs.count)
		return;
	mutex_lock(&pn->ln->lock);
	rtnl_lock();
	ler_table_for_each(tunif, &pn->tunifs, node) {
		if (tunif->dev)
			unregister_netdevice_queue(tunif->dev, &devices);
		tunif->dev = NULL;
	}
	mutex_unlock(&pn->ln->lock);
	unregister_netdevice_many(&devices);
	rtnl_unlock();
}
