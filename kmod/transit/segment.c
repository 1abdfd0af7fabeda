// SPDX-License-Identifier: GPL-2.0
/*
 * Keeps an in-segment for each route of AF_MPLS. A route's event makes its row
 * before the route's maker is answered. A survey reads all routes: at the start,
 * and when an event was lost or found no memory.
 */
#include <linux/timekeeping.h>

#include "kmod/path/lfib.h"
#include "kmod/transit/transit.h"

#define EVENT_GFP (GFP_NOWAIT | __GFP_ACCOUNT | __GFP_NOWARN)

struct ler_in_segment *ler_in_segment_from(const struct ler_in_segments *all,
					   u32 *label)
{
	for (; *label <= LER_LABEL_MAX; ++*label) {
		struct ler_in_segment *segment =
			ler_in_segment_find(all, *label);

		if (segment)
			return segment;
		if (!READ_ONCE(all->leaves[*label / LER_LABELS_PER_LEAF]))
			*label |= LER_LABELS_PER_LEAF - 1;
	}
	return NULL;
}

static void segment_free(struct ler_in_segment *segment)
{
	ler_counter_destroy(&segment->received);
	kfree(segment);
}

static void segment_free_rcu(struct rcu_head *rcu)
{
	segment_free(container_of(rcu, struct ler_in_segment, rcu));
}

static void kick(struct ler_in_segments *all)
{
	mod_delayed_work(system_dfl_wq, all->work, 0);
}

/* It leaves a worker that is waiting to try again alone. */
static void mark_stale(struct ler_in_segments *all)
{
	WRITE_ONCE(all->stale, true);
	queue_delayed_work(system_dfl_wq, all->work, 0);
}

static struct ler_in_leaf *leaf_obtain(struct ler_in_segments *all, u32 label,
				       gfp_t gfp)
{
	struct ler_in_leaf **at = &all->leaves[label / LER_LABELS_PER_LEAF];
	struct ler_in_leaf *leaf;

	if (!READ_ONCE(*at)) {
		leaf = kzalloc(sizeof(*leaf), gfp);
		if (leaf && cmpxchg(at, NULL, leaf))
			kfree(leaf);
	}
	return READ_ONCE(*at);
}

/* A route that is replaced keeps its counts. */
static int store(struct ler_in_segments *all,
		 const struct ler_lfib_route *route, bool surveyed)
{
	gfp_t gfp = surveyed ? LER_GFP : EVENT_GFP;
	struct ler_in_leaf *leaf = leaf_obtain(all, route->label, gfp);
	struct ler_in_segment *spare = kzalloc(sizeof(*spare), gfp), *segment;
	struct ler_in_segment __rcu **slot;

	if (!leaf || !spare) {
		kfree(spare);
		return -ENOMEM;
	}
	slot = &leaf->segments[route->label % LER_LABELS_PER_LEAF];

	spin_lock(&all->lock);
	segment = rcu_dereference_protected(*slot, true) ?: spare;
	/* An event since the survey began is newer than what that has read. */
	if (!surveyed || segment->survey != all->survey) {
		WRITE_ONCE(segment->protocol, route->protocol);
		WRITE_ONCE(segment->local, route->local);
		segment->survey = all->survey;
	}
	if (segment == spare) {
		segment->created = ktime_get_ns();
		rcu_assign_pointer(*slot, segment);
		spare = NULL;
		if (!all->count++)
			kick(all);
	}
	spin_unlock(&all->lock);
	kfree(spare);
	return 0;
}

static void drop(struct ler_in_segments *all,
		 struct ler_in_segment __rcu **slot)
{
	struct ler_in_segment *segment =
		rcu_replace_pointer(*slot, NULL, lockdep_is_held(&all->lock));

	if (!segment)
		return;
	call_rcu(&segment->rcu, segment_free_rcu);
	if (!--all->count)
		kick(all);
}

static void route_gone(struct ler_in_segments *all, u32 label)
{
	struct ler_in_leaf *leaf;

	spin_lock(&all->lock);
	leaf = READ_ONCE(all->leaves[label / LER_LABELS_PER_LEAF]);
	if (leaf)
		drop(all, &leaf->segments[label % LER_LABELS_PER_LEAF]);
	/* The survey may have read it already, and be about to bring it back. */
	if (all->surveying)
		WRITE_ONCE(all->stale, true);
	spin_unlock(&all->lock);
}

static void route_changed(void *all, const struct ler_lfib_route *route)
{
	if (route && route->gone)
		route_gone(all, route->label);
	else if (!route || store(all, route, false))
		mark_stale(all);
}

static int route_found(void *all, const struct ler_lfib_route *route)
{
	return store(all, route, true);
}

static void drop_unseen(struct ler_in_segments *all, struct ler_in_leaf *leaf)
{
	spin_lock(&all->lock);
	for (int i = 0; i < LER_LABELS_PER_LEAF; i++) {
		const struct ler_in_segment *segment =
			rcu_dereference_protected(leaf->segments[i], true);

		if (segment && segment->survey != all->survey)
			drop(all, &leaf->segments[i]);
	}
	spin_unlock(&all->lock);
}

static void set_surveying(struct ler_in_segments *all, bool surveying)
{
	spin_lock(&all->lock);
	all->surveying = surveying;
	all->survey += surveying;
	spin_unlock(&all->lock);
}

static int survey(struct ler_in_segments *all, struct net *net)
{
	/* A socket that has lost an event hears no more, so take a new one. */
	struct ler_lfib *lfib = ler_lfib_open(net, route_changed, all);
	int err;

	if (!lfib)
		return -ENOMEM;
	swap(lfib, all->lfib);
	ler_lfib_close(lfib);

	set_surveying(all, true);
	err = ler_lfib_read_all(all->lfib, route_found);
	set_surveying(all, false);

	for (int i = 0; !err && i < LER_LEAVES; i++) {
		struct ler_in_leaf *leaf = READ_ONCE(all->leaves[i]);

		if (leaf)
			drop_unseen(all, leaf);
		cond_resched();
	}
	return err;
}

int ler_in_segments_refresh(struct ler_in_segments *all, struct net *net)
{
	int err;

	if (!READ_ONCE(all->stale))
		return 0;
	WRITE_ONCE(all->stale, false);
	err = survey(all, net);
	if (err)
		WRITE_ONCE(all->stale, true);
	return err;
}

struct ler_in_segments *ler_in_segments_new(struct delayed_work *work)
{
	struct ler_in_segments *all = ler_alloc(sizeof(*all));

	if (all) {
		spin_lock_init(&all->lock);
		all->stale = true;
		all->work = work;
	}
	return all;
}

void ler_in_segments_free(struct ler_in_segments *all)
{
	ler_lfib_close(all->lfib);
	for (int i = 0; i < LER_LEAVES; i++) {
		struct ler_in_leaf *leaf = all->leaves[i];

		for (int j = 0; leaf && j < LER_LABELS_PER_LEAF; j++) {
			struct ler_in_segment *segment =
				rcu_dereference_protected(leaf->segments[j],
							  true);

			if (segment)
				segment_free(segment);
		}
		kfree(leaf);
		cond_resched();
	}
	kvfree(all);
}
