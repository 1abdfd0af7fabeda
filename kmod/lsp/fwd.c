// SPDX-License-Identifier: GPL-2.0
/* Compiling rows into the versions of paths that packets read. */
#include <linux/mpls.h>

#include "kmod/encap/encap.h"
#include "kmod/lsp/dst.h"
#include "kmod/lsp/follow.h"
#include "kmod/lsp/lsp.h"
#include "kmod/lsp/neighbour.h"

static void fwd_release(struct ler_version *version)
{
	struct ler_fwd *fwd = container_of(version, struct ler_fwd, version);

	/* Only a version that was never published is still attached. */
	ler_fwd_detach(fwd);
	for (int i = 0; i < fwd->hop_count; i++) {
		ler_hop_drop_dsts(&fwd->hops[i]);
		ler_perf_put(fwd->hops[i].perf);
		ler_wrap_put(fwd->hops[i].nhlfe.wrap);
	}
	ler_perf_put(fwd->tunnel);
	ler_perf_put(fwd->perf);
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
}

void ler_fwd_discard(struct ler_fwd *fwd)
{
	fwd_release(&fwd->version);
}

static void push(struct ler_nhlfe *nhlfe, u32 label)
{
	nhlfe->labels[nhlfe->depth++] = htonl(label << MPLS_LS_LABEL_SHIFT);
}

void ler_nhlfe_init(struct ler_nhlfe *nhlfe, const struct ler_lsp *lsp,
		    const struct ler_hop_spec *spec)
{
	const struct ler_labels *labels = &spec->labels;

	memset(nhlfe, 0, sizeof(*nhlfe));
	memcpy(&nhlfe->via, &spec->via, sizeof(nhlfe->via));
	nhlfe->options = lsp->options;
	nhlfe->lsp = ler_index_to_number(&lsp->index);

	for (int i = 0; i < labels->count; i++) {
		u32 label = labels->label[i];

		/* Implicit null stands for a label that is not sent. */
		if (label != MPLS_LABEL_IMPLNULL) {
			push(nhlfe, label);
			nhlfe->null_at_bottom = label == MPLS_LABEL_IPV4NULL ||
						label == MPLS_LABEL_IPV6NULL;
		}
		if (!i && lsp->options.entropy) {
			push(nhlfe, MPLS_LABEL_ENTROPY);
			nhlfe->entropy_at = nhlfe->depth;
			push(nhlfe, 0);
			nhlfe->null_at_bottom = false;
		}
	}
	nhlfe->labelled = nhlfe->depth;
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
	fwd->hop_count++;
	return hop;
}

/* Returns how many of the LSP's cross-connects can carry packets. */
static int read_rows(struct ler_txn *txn, const struct ler_lsp *lsp,
		     struct ler_hop_spec *hops)
{
	struct ler_lsp_net *pn = txn->ln->lsp;
	int rows = 0, count = 0, err;
	struct ler_xc *xc;

	ler_for_each_head_xc(xc, pn, &lsp->index) {
		if (++rows > LER_HOPS_MAX)
			return ler_refuse(txn, NULL, -E2BIG,
					  "a path has at most " __stringify(
						  LER_HOPS_MAX) " next hops");
		err = ler_xc_read_hop(pn, xc, &hops[count]);
		if (err == -E2BIG)
			return ler_refuse(
				txn, NULL, err,
				"a path pushes at most " __stringify(
					LER_STACK_DEPTH_MAX) " labels");
		if (err == -EINVAL)
			return ler_refuse(
				txn, NULL, err,
				"an out-segment that pushes no label cannot have a label stack");
		if (!err && !xc->meta.disabled && xc->admin == LER_ADMIN_UP)
			count++;
	}
	return count;
}

/* Returns how many hops are left once those with only the inner labels are gone. */
static int keep_labelled(struct ler_hop_spec *hops, int count,
			 const struct ler_labels *inner)
{
	int kept = 0;

	for (int i = 0; i < count; i++)
		if (hops[i].labels.count > inner->count)
			memmove(&hops[kept++], &hops[i], sizeof(*hops));
	return kept;
}

static struct ler_fwd *build_lsp(struct ler_txn *txn, struct ler_path *path,
				 const struct ler_lsp *lsp,
				 struct ler_hop_spec *hops)
{
	u8 admin = ler_lsp_admin(txn->ln->lsp, lsp);
	struct ler_fwd *fwd;
	int found, count;

	if (lsp->follow.family)
		found = ler_fib_read_hops(txn->ln->net, &lsp->follow,
					  &lsp->inner, hops);
	else
		found = read_rows(txn, lsp, hops);
	if (found < 0)
		return ERR_PTR(found);
	count = lsp->require_label ? keep_labelled(hops, found, &lsp->inner) :
				     found;

	fwd = ler_fwd_alloc(path, count);
	if (IS_ERR(fwd))
		return fwd;
	ler_fwd_lead_to(fwd, &fwd->backup, lsp->backup);
	fwd->perf = ler_perf_hold(lsp->perf);
	fwd->drop_on_down = lsp->drop_on_down;
	fwd->needs_hash = count > 1 || lsp->options.entropy;
	if (admin != LER_ADMIN_UP)
		fwd->blocked = ler_oper_of_admin(admin);
	else if (!count && lsp->follow.family)
		fwd->blocked = LER_OPER_LOWER_LAYER_DOWN;
	else if (!count)
		fwd->blocked = LER_OPER_DOWN;
	if (found && !count)
		fwd->reason = LER_REASON_ROUTE_HAS_NO_LABEL;
	if (lsp->follow.family &&
	    ler_follow_attach(txn, fwd, &lsp->follow, false)) {
		ler_fwd_discard(fwd);
		return ERR_PTR(-ENOMEM);
	}

	for (int i = 0; i < count; i++) {
		struct ler_hop *hop;

		if (lsp->follow.family)
			hops[i].perf = lsp->perf;
		hop = ler_fwd_add_hop(txn, fwd, &hops[i], true);
		if (IS_ERR(hop)) {
			ler_fwd_discard(fwd);
			return ERR_CAST(hop);
		}
		ler_nhlfe_init(&hop->nhlfe, lsp, &hops[i]);
	}
	return fwd;
}

/* Any other kind of path is one step towards an LSP, or a dead end. */
static struct ler_fwd *build_step(struct ler_lsp_net *pn, struct ler_path *path)
{
	const struct ler_path_key *key = &path->key;
	struct ler_fwd *fwd = ler_fwd_alloc(path, 0);
	const struct ler_tunnel *tunnel;
	const struct ler_lsp *lsp = NULL;
	const struct ler_xc *xc;

	if (IS_ERR(fwd))
		return fwd;

	if (key->kind == LER_PATH_LSP_NAME) {
		lsp = ler_lsp_find(pn, key->name);
	} else if (key->kind == LER_PATH_XC) {
		xc = ler_xc_find(pn, &key->xc);
		if (xc && !xc->meta.disabled)
			lsp = ler_lsp_find_index(pn, &key->xc.index);
	}
	if (lsp)
		ler_fwd_lead_to(fwd, &fwd->next, lsp->path);

	tunnel = ler_tunnel_of(pn, key);
	if (tunnel && key->kind == LER_PATH_TUNNEL_NAME) {
		ler_fwd_lead_to(fwd, &fwd->next, tunnel->path);
	} else if (tunnel) {
		ler_fwd_lead_to(fwd, &fwd->next, tunnel->target);
		fwd->tunnel = ler_perf_hold(tunnel->perf);
		if (tunnel->meta.disabled || tunnel->admin != LER_ADMIN_UP)
			fwd->blocked = ler_oper_of_admin(tunnel->admin);
	}
	return fwd;
}

static bool fwd_equal(const struct ler_fwd *a, const struct ler_fwd *b)
{
	if (a->next != b->next || a->next6 != b->next6 ||
	    a->backup != b->backup || a->tunnel != b->tunnel ||
	    a->perf != b->perf || a->reason != b->reason ||
	    a->blocked != b->blocked || a->drop_on_down != b->drop_on_down ||
	    a->hop_count != b->hop_count || !ler_follow_alike(a, b))
		return false;

	for (int i = 0; i < a->hop_count; i++) {
		const struct ler_hop *x = &a->hops[i], *y = &b->hops[i];

		if (x->port != y->port || x->perf != y->perf ||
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
	struct ler_fwd *old = ler_path_current(path), *fwd;
	struct ler_lsp_net *pn = txn->ln->lsp;
	const struct ler_lsp *lsp = NULL;
	int err;

	if (path->key.kind == LER_PATH_LSP)
		lsp = ler_lsp_find_index(pn, &path->key.index);
	if (lsp)
		fwd = build_lsp(txn, path, lsp, hops);
	else if (ler_path_is_encap(path))
		fwd = ler_encap_build(txn, path, hops);
	else
		fwd = build_step(pn, path);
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
