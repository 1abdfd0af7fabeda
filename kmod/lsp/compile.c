// SPDX-License-Identifier: GPL-2.0
/* Compiling LSPs and tunnels into paths. */
#include <linux/mpls.h>

#include "kmod/lsp/lsp.h"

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

/*
 * A followed hop that pushes no label of the route's may be a neighbour that LDP has
 * failed with. A coloured path takes service labels along, and so must be sure.
 */
static bool reaches_its_end(const struct ler_lsp *lsp,
			    const struct ler_hop_spec *hop)
{
	const struct ler_colored *colored = lsp->colored;

	if (colored && hop->ends_short)
		return false;
	return hop->labels.count > lsp->follow.inner.count ||
	       !(lsp->require_label || (colored && !colored->adjacent));
}

/* Returns how many hops are left. */
static int keep_trusted(const struct ler_lsp *lsp, struct ler_hop_spec *hops,
			int count)
{
	int kept = 0;

	for (int i = 0; i < count; i++)
		if (reaches_its_end(lsp, &hops[i]))
			memmove(&hops[kept++], &hops[i], sizeof(*hops));
	return kept;
}

static bool has_perf(const struct ler_fwd *fwd, const struct ler_perf *perf)
{
	for (int i = 0; i < fwd->hop_count; i++)
		if (fwd->hops[i].own_perf == perf)
			return true;
	return false;
}

/* A followed hop keeps its counters while it keeps its neighbour. */
static struct ler_perf *former_perf(const struct ler_hop *hop)
{
	const struct ler_fwd *old = ler_path_current(hop->fwd->path);

	for (int i = 0; old && i < old->hop_count; i++) {
		const struct ler_hop *was = &old->hops[i];

		if (was->port == hop->port &&
		    !has_perf(hop->fwd, was->own_perf) &&
		    !memcmp(&was->nhlfe.via, &hop->nhlfe.via,
			    sizeof(was->nhlfe.via)))
			return was->own_perf;
	}
	return NULL;
}

static int add_hop(struct ler_txn *txn, struct ler_fwd *fwd,
		   const struct ler_lsp *lsp, struct ler_hop_spec *spec)
{
	struct ler_hop *hop;

	if (ler_lsp_follows(lsp))
		spec->perf = lsp->perf;
	hop = ler_fwd_add_hop(txn, fwd, spec, true);
	if (IS_ERR(hop))
		return PTR_ERR(hop);
	ler_nhlfe_init(&hop->nhlfe, lsp, spec);
	if (!ler_lsp_follows(lsp))
		return 0;
	hop->own_perf = ler_perf_inherit(former_perf(hop), txn->now);
	return hop->own_perf ? 0 : -ENOMEM;
}

static struct ler_fwd *build_lsp(struct ler_txn *txn, struct ler_path *path,
				 const struct ler_lsp *lsp,
				 struct ler_hop_spec *hops)
{
	u8 admin = ler_lsp_admin(txn->ln->lsp, lsp);
	struct ler_fwd *fwd;
	int found, count, err = 0;

	if (ler_lsp_follows(lsp))
		found = ler_fib_read_hops(txn->ln, &lsp->follow, hops);
	else
		found = read_rows(txn, lsp, hops);
	if (found < 0)
		return ERR_PTR(found);
	count = ler_lsp_follows(lsp) ? keep_trusted(lsp, hops, found) : found;

	fwd = ler_fwd_alloc(path, count);
	if (IS_ERR(fwd))
		return fwd;
	ler_fwd_lead_to(fwd, &fwd->backup, lsp->backup);
	fwd->perf = ler_perf_hold(lsp->perf);
	fwd->drop_on_down = lsp->drop_on_down;
	fwd->needs_hash = count > 1 || lsp->options.entropy;
	if (admin != LER_ADMIN_UP)
		fwd->blocked = ler_oper_of_admin(admin);
	else if (!count && ler_lsp_follows(lsp))
		fwd->blocked = LER_OPER_LOWER_LAYER_DOWN;
	else if (!count)
		fwd->blocked = LER_OPER_DOWN;
	if (found && !count)
		fwd->reason = LER_REASON_ROUTE_HAS_NO_LABEL;

	if (ler_lsp_follows(lsp))
		err = ler_follow_attach(txn, fwd, &lsp->follow.to, false);
	for (int i = 0; i < count && !err; i++)
		err = add_hop(txn, fwd, lsp, &hops[i]);
	if (!err)
		return fwd;
	ler_fwd_discard(fwd);
	return ERR_PTR(err);
}

/* A name or a cross-connect is one step towards an LSP, or a dead end. */
struct ler_fwd *ler_lsp_build(struct ler_txn *txn, struct ler_path *path,
			      struct ler_hop_spec *hops)
{
	const struct ler_path_key *key = &path->key;
	struct ler_lsp_net *pn = txn->ln->lsp;
	const struct ler_lsp *lsp = NULL;
	const struct ler_xc *xc;
	struct ler_fwd *fwd;

	if (key->kind == LER_PATH_LSP) {
		lsp = ler_lsp_find_index(pn, &key->index);
		if (lsp)
			return build_lsp(txn, path, lsp, hops);
	} else if (key->kind == LER_PATH_LSP_NAME) {
		lsp = ler_lsp_find(pn, key->name);
	} else {
		xc = ler_xc_find(pn, &key->xc);
		if (xc && !xc->meta.disabled)
			lsp = ler_lsp_find_index(pn, &key->xc.index);
	}

	fwd = ler_fwd_alloc(path, 0);
	if (lsp && !IS_ERR(fwd))
		ler_fwd_lead_to(fwd, &fwd->next, lsp->path);
	return fwd;
}

struct ler_fwd *ler_tunnel_build(struct ler_txn *txn, struct ler_path *path,
				 struct ler_hop_spec *hops)
{
	const struct ler_tunnel *tunnel =
		ler_tunnel_of(txn->ln->lsp, &path->key);
	struct ler_fwd *fwd = ler_fwd_alloc(path, 0);

	if (IS_ERR(fwd) || !tunnel)
		return fwd;
	if (path->key.kind == LER_PATH_TUNNEL_NAME) {
		ler_fwd_lead_to(fwd, &fwd->next, tunnel->path);
		return fwd;
	}
	ler_fwd_lead_to(fwd, &fwd->next, tunnel->target);
	fwd->tunnel = ler_perf_hold(tunnel->perf);
	if (tunnel->meta.disabled || tunnel->admin != LER_ADMIN_UP)
		fwd->blocked = ler_oper_of_admin(tunnel->admin);
	return fwd;
}
