// SPDX-License-Identifier: GPL-2.0
/* The versions of paths that packets read. */
#include "kmod/path/color.h"
#include "kmod/xmit/dst.h"
#include "kmod/xmit/neighbour.h"

static void fwd_release(struct ler_version *version)
{
	struct ler_fwd *fwd = container_of(version, struct ler_fwd, version);

	/* Only a version that was never published is still attached. */
	ler_fwd_detach(fwd);
	for (int i = 0; i < fwd->hop_count; i++) {
		ler_hop_drop_dsts(&fwd->hops[i]);
		kfree(fwd->hops[i].services);
		ler_perf_put(fwd->hops[i].perf);
		ler_perf_put(fwd->hops[i].own_perf);
		ler_wrap_put(fwd->hops[i].nhlfe.wrap);
	}
	ler_perf_put(fwd->tunnel);
	ler_perf_put(fwd->perf);
	kfree(fwd->candidates);
	kfree(fwd);
}

struct ler_fwd *ler_fwd_alloc(struct ler_path *path, int hops)
{
	struct ler_fwd *fwd;

	fwd = kzalloc(struct_size(fwd, hops, hops), LER_GFP);
	if (!fwd)
		return ERR_PTR(-ENOMEM);
	fwd->version.release = fwd_release;
	fwd->path = path;
	fwd->attached = true;
	INIT_LIST_HEAD(&fwd->watch);
	return fwd;
}

/*
 * A version is attached to the paths and ports that it uses from when it is
 * built until it is displaced. Packets may read it for a grace period more,
 * which those outlast too.
 */
void ler_fwd_lead_to(struct ler_fwd *fwd, struct ler_path **member,
		     struct ler_path *path)
{
	*member = ler_path_hold(path);
	if (path)
		list_add(&fwd->watch, &path->watchers);
}

void ler_fwd_detach(struct ler_fwd *fwd)
{
	if (!fwd || !fwd->attached)
		return;
	fwd->attached = false;
	ler_follow_detach(fwd);
	for (int i = 0; i < fwd->hop_count; i++) {
		struct ler_port *port = fwd->hops[i].port;

		mutex_lock(&port->ln->ports_lock);
		list_del(&fwd->hops[i].on_port);
		mutex_unlock(&port->ln->ports_lock);
		ler_neighbour_put(fwd->hops[i].neighbour);
		ler_port_put(port);
	}
	list_del(&fwd->watch);
	ler_path_put(fwd->next ?: fwd->backup);
	ler_path_put(fwd->next6);
	for (int i = 0; fwd->candidates && i < fwd->candidates->count; i++)
		ler_path_put(fwd->candidates->each[i].path);
}

void ler_fwd_discard(struct ler_fwd *fwd)
{
	fwd_release(&fwd->version);
}

/* The caller fills in its NHLFE. Unless it is @on_link, IP takes packets there. */
struct ler_hop *ler_fwd_add_hop(struct ler_txn *txn, struct ler_fwd *fwd,
				const struct ler_hop_spec *spec, bool on_link)
{
	struct ler_hop *hop = &fwd->hops[fwd->hop_count];
	struct ler_port *port = ler_port_get(txn, spec->dev);

	if (IS_ERR(port))
		return ERR_CAST(port);
	if (on_link && spec->via.family) {
		hop->neighbour = ler_neighbour_get(port, &spec->via);
		if (!hop->neighbour) {
			ler_port_put(port);
			return ERR_PTR(-ENOMEM);
		}
	}
	hop->fwd = fwd;
	hop->port = port;
	mutex_lock(&txn->ln->ports_lock);
	list_add(&hop->on_port, &port->hops);
	mutex_unlock(&txn->ln->ports_lock);
	hop->perf = ler_perf_hold(spec->perf);
	hop->weight = spec->weight ?: 1;
	fwd->is_weighted |= hop->weight != fwd->hops[0].weight;
	fwd->hop_count++;
	return hop;
}

static bool candidates_equal(const struct ler_candidates *a,
			     const struct ler_candidates *b)
{
	if (!a || !b)
		return a == b;
	return a->count == b->count &&
	       !memcmp(a, b, struct_size(a, each, a->count));
}

static bool fwd_equal(const struct ler_fwd *a, const struct ler_fwd *b)
{
	if (a->next != b->next || a->next6 != b->next6 ||
	    a->fits4 != b->fits4 || a->backup != b->backup ||
	    a->tunnel != b->tunnel || a->perf != b->perf ||
	    a->reason != b->reason || a->blocked != b->blocked ||
	    a->drop_on_down != b->drop_on_down ||
	    a->hop_count != b->hop_count || !ler_follow_alike(a, b) ||
	    !candidates_equal(a->candidates, b->candidates))
		return false;

	for (int i = 0; i < a->hop_count; i++) {
		const struct ler_hop *x = &a->hops[i], *y = &b->hops[i];

		if (x->port != y->port || x->perf != y->perf ||
		    x->own_perf != y->own_perf || x->weight != y->weight ||
		    memcmp(&x->nhlfe, &y->nhlfe, sizeof(x->nhlfe)))
			return false;
	}
	return true;
}

static void detach_old(void *old, void *unused)
{
	ler_fwd_detach(old);
}

/* @hops is scratch space for LER_HOPS_MAX. */
int ler_fwd_compile(struct ler_txn *txn, struct ler_path *path,
		    struct ler_hop_spec *hops)
{
	struct ler_fwd *fwd = ler_path_ops(path)->build(txn, path, hops);
	struct ler_fwd *old = ler_path_current(path);
	int err;

	if (IS_ERR(fwd))
		return PTR_ERR(fwd);

	/* Most route changes leave a follower as it is, cached dsts and all. */
	if (old && fwd_equal(old, fwd)) {
		ler_fwd_discard(fwd);
		return 0;
	}

	err = ler_txn_defer(txn, detach_old, NULL, old, NULL);
	if (err) {
		ler_fwd_discard(fwd);
		return err;
	}
	return ler_txn_publish(txn, &path->slot, &fwd->version);
}
