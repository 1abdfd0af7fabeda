// SPDX-License-Identifier: GPL-2.0
/*
 * Paths that take their labels and next hops from a kernel route, which is how
 * rules reach the LSPs that LDP or segment routing has signalled.
 */
#include <linux/rtnetlink.h>
#include <net/fib_notifier.h>
#include <net/ip6_fib.h>
#include <net/ip_fib.h>
#include <net/ipv6_stubs.h>
#include <net/lwtunnel.h>
#include <net/mpls_iptunnel.h>
#include <net/nexthop.h>

#include "kmod/encap/encap.h"
#include "kmod/lsp/lsp.h"

/* Lets a burst of route changes pass. Each round looks up every follower. */
#define SETTLE_MS 10
#define FOLLOWERS_PER_MS 50
#define RETRY (HZ / 4)

struct reading {
	const struct ler_via *to;
	const struct ler_labels *inner;
	struct ler_hop_spec *hops;
	int count;
};

static bool read_labels(const struct fib_nh_common *nhc,
			const struct ler_labels *inner,
			struct ler_labels *labels)
{
	const struct mpls_iptunnel_encap *outer;

	if (nhc->nhc_lwtstate) {
		if (nhc->nhc_lwtstate->type != LWTUNNEL_ENCAP_MPLS)
			return false;
		outer = mpls_lwtunnel_encap(nhc->nhc_lwtstate);
		if (outer->labels + inner->count > LER_STACK_DEPTH_MAX)
			return false;
		for (int i = 0; i < outer->labels; i++)
			labels->label[labels->count++] = outer->label[i];
	}
	for (int i = 0; i < inner->count; i++)
		labels->label[labels->count++] = inner->label[i];
	return true;
}

static void read_nexthop(struct reading *reading,
			 const struct fib_nh_common *nhc)
{
	struct ler_hop_spec *hop = &reading->hops[reading->count];

	if (reading->count == LER_HOPS_MAX || !nhc || !nhc->nhc_dev ||
	    nhc->nhc_flags & RTNH_F_DEAD)
		return;
	memset(hop, 0, sizeof(*hop));
	if (!read_labels(nhc, reading->inner, &hop->labels))
		return;

	/* A rename may tear the name, but it also sends us here again. */
	strscpy(hop->dev, nhc->nhc_dev->name, sizeof(hop->dev));
	hop->via.family = nhc->nhc_gw_family;
	if (nhc->nhc_gw_family == AF_INET)
		hop->via.v4 = nhc->nhc_gw.ipv4;
	else if (nhc->nhc_gw_family == AF_INET6)
		hop->via.v6 = nhc->nhc_gw.ipv6;
	else
		memcpy(&hop->via, reading->to, sizeof(hop->via));
	reading->count++;
}

static void read_route4(struct net *net, struct reading *reading)
{
	struct flowi4 flow = {
		.daddr = reading->to->v4,
		.flowi4_iif = LOOPBACK_IFINDEX,
	};
	struct fib_result result;

	if (fib_lookup(net, &flow, &result, 0) || result.type != RTN_UNICAST)
		return;
	for (int i = 0; i < fib_info_num_path(result.fi); i++)
		read_nexthop(reading, fib_info_nhc(result.fi, i));
}

static void read_route6(struct net *net, struct reading *reading)
{
	struct flowi6 flow = {
		.daddr = reading->to->v6,
		.flowi6_iif = LOOPBACK_IFINDEX,
	};
	struct fib6_info *route, *sibling;
	struct fib6_result result = {};

	if (ipv6_stub->fib6_lookup(net, 0, &flow, &result, 0) || !result.f6i ||
	    result.fib6_type != RTN_UNICAST || result.fib6_flags & RTF_REJECT)
		return;

	route = result.f6i;
	if (route->nh) {
		for (int i = 0; i < nexthop_num_path(route->nh); i++)
			read_nexthop(reading, nexthop_fib_nhc(route->nh, i));
		return;
	}
	read_nexthop(reading, &route->fib6_nh->nh_common);
	if (!READ_ONCE(route->fib6_nsiblings))
		return;
	/* The ring has no head, and @route may leave it under our feet. */
	list_for_each_entry_rcu(sibling, &route->fib6_siblings, fib6_siblings) {
		read_nexthop(reading, &sibling->fib6_nh->nh_common);
		if (!READ_ONCE(route->fib6_nsiblings))
			break;
	}
}

/* Returns how many of the LER_HOPS_MAX @hops it filled. */
int ler_follow_read_hops(struct net *net, const struct ler_via *to,
			 const struct ler_labels *inner,
			 struct ler_hop_spec *hops)
{
	struct reading reading = { .to = to, .inner = inner, .hops = hops };

	rcu_read_lock();
	if (to->family == AF_INET)
		read_route4(net, &reading);
	else
		read_route6(net, &reading);
	rcu_read_unlock();
	return reading.count;
}

/* Every encapsulation follows the route to its endpoint. */
static u32 followers(const struct ler_lsp_net *pn)
{
	return READ_ONCE(pn->followers.count) +
	       READ_ONCE(pn->encaps.rows.count);
}

/* Callable in any context. */
void ler_follow_kick(struct ler_lsp_net *pn)
{
	unsigned int ms = SETTLE_MS + followers(pn) / FOLLOWERS_PER_MS;

	queue_delayed_work(system_unbound_wq, &pn->follow.work,
			   msecs_to_jiffies(ms));
}

static int fib_event(struct notifier_block *nb, unsigned long event, void *data)
{
	ler_follow_kick(container_of(nb, struct ler_lsp_net, follow.fib));
	return NOTIFY_DONE;
}

static int nexthop_event(struct notifier_block *nb, unsigned long event,
			 void *data)
{
	ler_follow_kick(container_of(nb, struct ler_lsp_net, follow.nexthop));
	return NOTIFY_DONE;
}

/*
 * Listening slows every route change down a little, so it lasts only while
 * there are followers. Returns false if it should be tried again.
 */
static bool set_listening(struct ler_lsp_net *pn, bool wanted)
{
	struct ler_follow *follow = &pn->follow;
	struct net *net = pn->ln->net;

	if (!wanted) {
		if (follow->fib_registered)
			unregister_fib_notifier(net, &follow->fib);
		if (follow->nexthop_registered)
			unregister_nexthop_notifier(net, &follow->nexthop);
		follow->fib_registered = false;
		follow->nexthop_registered = false;
		return true;
	}

	if (!follow->fib_registered)
		follow->fib_registered =
			!register_fib_notifier(net, &follow->fib, NULL, NULL);
	if (!follow->nexthop_registered)
		follow->nexthop_registered =
			!register_nexthop_notifier(net, &follow->nexthop, NULL);
	return follow->fib_registered && follow->nexthop_registered;
}

static int touch_followers(struct ler_txn *txn)
{
	struct ler_lsp_net *pn = txn->ln->lsp;
	struct ler_encap_row *encap;
	struct ler_lsp *lsp;

	ler_table_for_each(lsp, &pn->followers, by_follower)
		ler_path_mark(lsp->path);
	ler_table_for_each(encap, &pn->encaps.rows, node)
		ler_path_mark(encap->path);
	return 0;
}

static void refresh(struct work_struct *work)
{
	struct ler_lsp_net *pn;
	bool wanted, done;

	pn = container_of(work, struct ler_lsp_net, follow.work.work);
	mutex_lock(&pn->ln->lock);
	wanted = followers(pn) && !pn->follow.stopped;
	mutex_unlock(&pn->ln->lock);

	done = set_listening(pn, wanted);
	if (!wanted)
		return;

	/* Notifiers run before a change, and the RTNL is held until after it. */
	rtnl_lock();
	rtnl_unlock();
	if (ler_txn_background(pn->ln, touch_followers) || !done)
		queue_delayed_work(system_unbound_wq, &pn->follow.work, RETRY);
}

/* After a commit, under ln->lock. */
void ler_follow_update(struct ler_lsp_net *pn)
{
	bool wanted = followers(pn);

	/* One encapsulation may be on the way to another's endpoint. */
	if (pn->follow.wanted != wanted || pn->encaps.changed)
		ler_follow_kick(pn);
	pn->encaps.changed = false;
	pn->follow.wanted = wanted;
}

void ler_follow_init(struct ler_lsp_net *pn)
{
	INIT_DELAYED_WORK(&pn->follow.work, refresh);
	pn->follow.fib.notifier_call = fib_event;
	pn->follow.nexthop.notifier_call = nexthop_event;
}

void ler_follow_stop(struct ler_lsp_net *pn)
{
	mutex_lock(&pn->ln->lock);
	pn->follow.stopped = true;
	mutex_unlock(&pn->ln->lock);

	/* Only the worker touches the notifiers: a run from now on removes them. */
	flush_delayed_work(&pn->follow.work);
	if (pn->follow.wanted) {
		ler_follow_kick(pn);
		flush_delayed_work(&pn->follow.work);
	}
}
