// SPDX-License-Identifier: GPL-2.0
/*
 * A route change concerns only the followers of addresses in its prefix, which
 * an index finds. A worker builds those anew, also while a transaction has
 * paused: a followed LSP that fails must not wait for the configuration.
 */
#include <linux/rtnetlink.h>
#include <net/fib_notifier.h>
#include <net/ip6_fib.h>
#include <net/ip_fib.h>
#include <net/nexthop.h>

#include "kmod/path/lfib.h"
#include "kmod/path/path.h"

/* Lets a burst of route changes pass. */
#define SETTLE_MS 10
#define FOLLOWERS_PER_MS 50
#define FOLLOWERS_PER_LOCK 256
#define RETRY (HZ / 4)

struct follower_key {
	struct ler_via to;
	struct ler_fwd *fwd;
};

struct ler_follower {
	struct rb_node node;
	struct follower_key key;
	struct list_head stale;
	struct list_head nested;
};

static const struct ler_table_type index_type = {
	.key_len = sizeof(struct follower_key),
};

static void mark_stale(struct ler_follow *follow, struct ler_follower *follower)
{
	if (list_empty(&follower->stale))
		list_add_tail(&follower->stale, &follow->stale);
}

int ler_follow_attach(struct ler_txn *txn, struct ler_fwd *fwd,
		      const struct ler_via *to, bool nested)
{
	struct ler_follow *follow = &txn->ln->paths->follow;
	struct ler_follower *follower;

	follower = kzalloc(sizeof(*follower), LER_GFP);
	if (!follower)
		return -ENOMEM;
	memcpy(&follower->key.to, to, sizeof(*to));
	follower->key.fwd = fwd;
	INIT_LIST_HEAD(&follower->stale);
	INIT_LIST_HEAD(&follower->nested);
	if (nested)
		list_add(&follower->nested, &follow->nested);
	/* A change that nobody was there to hear of may still be under way. */
	if (txn->from_user)
		mark_stale(follow, follower);

	spin_lock_bh(&follow->lock);
	ler_table_link(&follow->index, &follower->node);
	spin_unlock_bh(&follow->lock);
	fwd->follower = follower;
	return 0;
}

void ler_follow_detach(struct ler_fwd *fwd)
{
	struct ler_follow *follow = &fwd->path->ln->paths->follow;
	struct ler_follower *follower = fwd->follower;

	if (!follower)
		return;
	spin_lock_bh(&follow->lock);
	ler_table_unlink(&follow->index, &follower->node);
	spin_unlock_bh(&follow->lock);
	list_del(&follower->stale);
	list_del(&follower->nested);
	kfree(follower);
}

bool ler_follow_alike(const struct ler_fwd *a, const struct ler_fwd *b)
{
	const struct ler_follower *x = a->follower, *y = b->follower;

	if (!x || !y)
		return x == y;
	return !memcmp(&x->key.to, &y->key.to, sizeof(x->key.to)) &&
	       list_empty(&x->nested) == list_empty(&y->nested);
}

/* @row, if it follows an address in @prefix. */
static struct ler_follower *if_within(struct rb_node *row,
				      const struct ler_route_prefix *prefix)
{
	struct ler_follower *follower =
		rb_entry_safe(row, struct ler_follower, node);

	if (follower && follower->key.to.family == prefix->address.family &&
	    ipv6_prefix_equal(&follower->key.to.v6, &prefix->address.v6,
			      prefix->len))
		return follower;
	return NULL;
}

static struct ler_follower *first_within(const struct ler_follow *follow,
					 const struct ler_route_prefix *prefix)
{
	struct follower_key key;

	memset(&key, 0, sizeof(key));
	key.to.family = prefix->address.family;
	ipv6_addr_prefix(&key.to.v6, &prefix->address.v6, prefix->len);
	return if_within(ler_table_from(&follow->index, &key), prefix);
}

static void kick(struct ler_follow *follow)
{
	long rest = READ_ONCE(follow->rest_until) - jiffies;

	queue_delayed_work(system_dfl_wq, &follow->work,
			   max_t(long, rest, msecs_to_jiffies(SETTLE_MS)));
}

/* A NULL @prefix stands for everything. */
static void note_change(struct ler_follow *follow,
			const struct ler_route_prefix *prefix)
{
	struct ler_route_changes *changes = &follow->changes;
	bool concerns;

	spin_lock_bh(&follow->lock);
	concerns = prefix ? !!first_within(follow, prefix) :
			    !!follow->index.count;
	if (concerns && prefix &&
	    changes->count < ARRAY_SIZE(changes->prefixes))
		changes->prefixes[changes->count++] = *prefix;
	else if (concerns)
		changes->everything = true;
	spin_unlock_bh(&follow->lock);
	if (concerns)
		kick(follow);
}

void ler_follow_anew(struct ler_path_net *pn)
{
	note_change(&pn->follow, NULL);
}

/*
 * Fills in @prefix, unless the change may reach beyond it. That of a local route
 * does: sources are chosen among addresses, and routes go with them unannounced.
 */
static bool read_prefix(const struct fib_notifier_info *info,
			struct ler_route_prefix *prefix)
{
	const struct fib_entry_notifier_info *route4;
	const struct fib6_info *route6;

	prefix->address.family = info->family;
	if (info->family == AF_INET) {
		route4 = container_of(info, struct fib_entry_notifier_info,
				      info);
		prefix->address.v4 = htonl(route4->dst);
		prefix->len = route4->dst_len;
		return route4->type != RTN_LOCAL;
	}
	route6 = container_of(info, struct fib6_entry_notifier_info, info)->rt;
	prefix->address.v6 = route6->fib6_dst.addr;
	prefix->len = route6->fib6_dst.plen;
	return !(route6->fib6_flags & RTF_LOCAL);
}

static int fib_event(struct notifier_block *nb, unsigned long event, void *data)
{
	struct ler_follow *follow = container_of(nb, struct ler_follow, fib);
	const struct fib_notifier_info *info = data;
	struct ler_route_prefix prefix = {};

	if (info->family != AF_INET && info->family != AF_INET6)
		return NOTIFY_DONE;
	if (event <= FIB_EVENT_ENTRY_DEL && read_prefix(info, &prefix))
		note_change(follow, &prefix);
	else
		note_change(follow, NULL);
	return NOTIFY_DONE;
}

/* A routing daemon makes an object before its routes, and deletes it after them. */
static int nexthop_event(struct notifier_block *nb, unsigned long event,
			 void *data)
{
	const struct nh_notifier_info *info = data;
	const struct nexthop *nh = nexthop_find_by_id(info->net, info->id);

	if (nh && !(list_empty(&nh->fi_list) && list_empty(&nh->f6i_list)))
		note_change(container_of(nb, struct ler_follow, nexthop), NULL);
	return NOTIFY_DONE;
}

static void label_event(void *follow, const struct ler_lfib_route *route)
{
	struct ler_route_prefix prefix = { .address.family = AF_MPLS,
					   .len = 32 };

	if (!route)
		return;
	prefix.address.v4 = htonl(route->label);
	note_change(follow, &prefix);
}

struct ler_lfib *ler_follow_lfib(struct ler_path_net *pn)
{
	struct ler_follow *follow = &pn->follow;

	if (!follow->lfib && !follow->stopped)
		follow->lfib = ler_lfib_open(pn->ln->net, label_event, follow);
	return follow->lfib;
}

static bool lfib_is_idle(const struct ler_follow *follow)
{
	static const struct ler_route_prefix all = { .address.family =
							     AF_MPLS };

	return follow->lfib && (follow->stopped || !first_within(follow, &all));
}

static void close_idle_lfib(struct ler_path_net *pn)
{
	struct ler_lfib *lfib = NULL;

	mutex_lock(&pn->ln->lock);
	if (lfib_is_idle(&pn->follow))
		swap(lfib, pn->follow.lfib);
	mutex_unlock(&pn->ln->lock);
	ler_lfib_close(lfib);
}

/*
 * Listening slows every route change down a little, so it lasts only while
 * there are followers. Returns false if it should be tried again.
 */
static bool set_listening(struct ler_path_net *pn, bool wanted)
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

static void mark_nested(struct ler_follow *follow)
{
	struct ler_follower *follower;

	list_for_each_entry(follower, &follow->nested, nested)
		mark_stale(follow, follower);
}

static void mark_concerned(struct ler_follow *follow,
			   const struct ler_route_changes *changes)
{
	struct ler_follower *follower;
	bool encaps = false;

	if (changes->everything) {
		ler_table_for_each(follower, &follow->index, node) {
			mark_stale(follow, follower);
			cond_resched();
		}
		return;
	}
	for (int i = 0; i < changes->count; i++) {
		const struct ler_route_prefix *prefix = &changes->prefixes[i];

		for (follower = first_within(follow, prefix); follower;
		     follower = if_within(ler_table_next(&follow->index,
							 &follower->node),
					  prefix)) {
			mark_stale(follow, follower);
			encaps |= ler_path_is_encap(follower->key.fwd->path);
			cond_resched();
		}
	}
	/* One encapsulation may be on the way to another's endpoint. */
	if (encaps)
		mark_nested(follow);
}

struct round {
	struct ler_route_changes changes;
	struct list_head followers;
	u32 rebuilt;
	struct ler_hop_spec hops[LER_HOPS_MAX];
};

static int rebuild_some(struct ler_txn *txn, void *data)
{
	struct ler_follower *follower;
	struct round *round = data;
	struct ler_path *path;
	int err = 0;

	for (int i = 0; i < FOLLOWERS_PER_LOCK && !err; i++) {
		follower = list_first_entry_or_null(&round->followers,
						    struct ler_follower, stale);
		if (!follower)
			break;
		list_del_init(&follower->stale);
		path = follower->key.fwd->path;
		/* A transaction that has it will send us here again. */
		if (!list_empty(&path->dirty)) {
			mark_stale(&txn->ln->paths->follow, follower);
			continue;
		}
		ler_path_unsettle(path);
		err = ler_fwd_compile(txn, path, round->hops);
		round->rebuilt++;
	}
	return err;
}

static int run_round(struct ler_path_net *pn, struct round *round)
{
	struct ler_follow *follow = &pn->follow;
	struct ler_net *ln = pn->ln;
	int err = 0;

	spin_lock_bh(&follow->lock);
	round->changes = follow->changes;
	follow->changes.everything = false;
	follow->changes.count = 0;
	spin_unlock_bh(&follow->lock);

	INIT_LIST_HEAD(&round->followers);
	mutex_lock(&ln->lock);
	mark_concerned(follow, &round->changes);
	list_splice_init(&follow->stale, &round->followers);
	mutex_unlock(&ln->lock);

	/* Notifiers run before a change, and the RTNL is held until after it. */
	rtnl_lock();
	rtnl_unlock();

	mutex_lock(&ln->lock);
	while (!err && !list_empty(&round->followers)) {
		err = ler_txn_republish(ln, rebuild_some, round);
		ler_paths_settle(ln);
		mutex_unlock(&ln->lock);
		cond_resched();
		mutex_lock(&ln->lock);
	}
	list_splice(&round->followers, &follow->stale);
	mutex_unlock(&ln->lock);
	return err;
}

static void refresh(struct work_struct *work)
{
	struct ler_path_net *pn =
		container_of(work, struct ler_path_net, follow.work.work);
	struct ler_follow *follow = &pn->follow;
	struct round *round;
	bool wanted, done;

	mutex_lock(&pn->ln->lock);
	wanted = follow->wanted && !follow->stopped;
	mutex_unlock(&pn->ln->lock);

	close_idle_lfib(pn);
	done = set_listening(pn, wanted);
	if (!wanted)
		return;

	round = ler_alloc(sizeof(*round));
	if (!round || run_round(pn, round) || !done) {
		WRITE_ONCE(follow->rest_until, jiffies + RETRY);
		ler_follow_anew(pn);
	} else {
		WRITE_ONCE(follow->rest_until,
			   jiffies + msecs_to_jiffies(round->rebuilt /
						      FOLLOWERS_PER_MS));
	}
	kvfree(round);
}

void ler_follow_update(struct ler_path_net *pn)
{
	struct ler_follow *follow = &pn->follow;
	bool wanted = follow->index.count;

	if (follow->encaps_changed)
		mark_nested(follow);
	follow->encaps_changed = false;
	if (follow->wanted != wanted || !list_empty(&follow->stale) ||
	    lfib_is_idle(follow))
		kick(follow);
	follow->wanted = wanted;
}

void ler_follow_init(struct ler_path_net *pn)
{
	struct ler_follow *follow = &pn->follow;

	spin_lock_init(&follow->lock);
	ler_table_init(&follow->index, &index_type);
	INIT_LIST_HEAD(&follow->stale);
	INIT_LIST_HEAD(&follow->nested);
	INIT_DELAYED_WORK(&follow->work, refresh);
	follow->rest_until = jiffies;
	follow->fib.notifier_call = fib_event;
	follow->nexthop.notifier_call = nexthop_event;
}

void ler_follow_stop(struct ler_path_net *pn)
{
	mutex_lock(&pn->ln->lock);
	pn->follow.stopped = true;
	mutex_unlock(&pn->ln->lock);

	close_idle_lfib(pn);

	/* Only the worker touches the notifiers: a run from now on removes them. */
	flush_delayed_work(&pn->follow.work);
	if (pn->follow.wanted) {
		kick(&pn->follow);
		flush_delayed_work(&pn->follow.work);
	}
}
