// SPDX-License-Identifier: GPL-2.0
#include "kmod/path/color.h"

/* Two paths may tie for a moment, while a transaction swaps their preferences. */
#define KEY_LEN_TO(member) \
	(offsetof(struct ler_colored, member) - sizeof(struct rb_node))

const struct ler_table_type ler_colored_type = {
	.key_len = KEY_LEN_TO(egress),
};

int ler_colored_index(struct ler_txn *txn, struct ler_colored *colored,
		      ler_table_change_fn *apply)
{
	struct ler_endpoint_key key = { .has_color = true,
					.color = ntohl(colored->color) };

	memcpy(&key.address, &colored->endpoint, sizeof(key.address));
	ler_path_touch(txn->ln, LER_PATH_ENDPOINT, &key);
	ler_path_mark(colored->egress);
	return apply(txn, &txn->ln->paths->colored, &colored->node);
}

int ler_fwd_add_candidates(struct ler_txn *txn, struct ler_fwd *fwd,
			   const struct ler_via *endpoint)
{
	const struct ler_table *index = &txn->ln->paths->colored;
	struct ler_candidates *candidates;
	const struct rb_node *row;
	u32 count = 0;

	ler_table_for_each_of(row, index, endpoint, sizeof(*endpoint)) {
		if (++count > LER_COLORED_COUNT_MAX)
			return ler_refuse(
				txn, NULL, -E2BIG,
				"at most " __stringify(
					LER_COLORED_COUNT_MAX) " paths can have one endpoint");
		if (ler_table_next_of(index, row,
				      KEY_LEN_TO(rank) + sizeof(__be32)))
			return ler_refuse(
				txn, NULL, -EEXIST,
				"two paths have the same endpoint, color and preference");
	}
	if (!count)
		return 0;

	candidates = kzalloc(struct_size(candidates, each, count), LER_GFP);
	if (!candidates)
		return -ENOMEM;
	ler_table_for_each_of(row, index, endpoint, sizeof(*endpoint)) {
		const struct ler_colored *colored =
			rb_entry(row, struct ler_colored, node);
		struct ler_candidate *each =
			&candidates->each[candidates->count++];

		each->path = ler_path_hold(colored->path);
		each->color = ntohl(colored->color);
		each->adjacent = colored->adjacent;
	}
	fwd->candidates = candidates;
	return 0;
}

static struct ler_fwd *build_egress(struct ler_txn *txn, struct ler_path *path,
				    struct ler_hop_spec *hops)
{
	struct ler_fwd *fwd = ler_fwd_alloc(path, 0);
	int err;

	if (IS_ERR(fwd))
		return fwd;
	err = ler_fwd_add_candidates(txn, fwd, &path->key.address)	     ?:
		      ler_follow_attach(txn, fwd, &path->key.address, false) ?:
		      ler_egress_learn(path);
	if (!err)
		return fwd;
	ler_fwd_discard(fwd);
	return ERR_PTR(err);
}

const struct ler_path_ops ler_egress_ops = { .build = build_egress };

#define for_each_candidate(one, candidates)                        \
	for (const struct ler_candidate *one = (candidates)->each; \
	     one < (candidates)->each + (candidates)->count; one++)

/* Any other backup may end at a router that did not assign the service label. */
static bool is_among(const struct ler_candidates *candidates,
		     const struct ler_path *path)
{
	for_each_candidate(candidate, candidates)
		if (candidate->path == path)
			return true;
	return false;
}

bool ler_route_resolve_color(const struct ler_candidates *candidates, u32 color,
			     bool needs_adjacent, u64 commit_seq,
			     struct ler_route *route)
{
	bool found = false;

	for_each_candidate(candidate, candidates) {
		struct ler_route tried;

		if (candidate->color != color ||
		    (needs_adjacent && !candidate->adjacent))
			continue;
		ler_route_resolve(candidate->path, commit_seq, &tried);
		if (tried.lsp && (tried.is_silent ||
				  (tried.on_backup &&
				   !is_among(candidates, tried.lsp->path))))
			ler_route_mark_down(&tried,
					    ler_path_read(candidate->path,
							  commit_seq));
		if (likely(tried.lsp && !tried.on_backup &&
			   !READ_ONCE(candidate->path->hold))) {
			*route = tried;
			return true;
		}
		/* A backup, or a path that waits to be restored, is the last resort. */
		if (!found || (tried.lsp && !route->lsp))
			*route = tried;
		found = true;
	}
	return found;
}

bool ler_route_by_color(struct ler_net *ln, const struct ler_packet *pkt,
			const struct dst_entry *ip_route, u32 color,
			struct ler_route *route)
{
	const struct ler_fwd *egress = NULL;
	const struct ler_path *path;
	struct ler_service service;

	path = ler_egress_find(ln, ip_route, &service);
	if (path)
		egress = ler_path_read(path, pkt->commit_seq);
	if (!egress || !egress->candidates ||
	    !ler_route_resolve_color(egress->candidates, color,
				     service.needs_adjacent, pkt->commit_seq,
				     route) ||
	    !route->lsp)
		return false;
	ler_route_choose(ln, pkt, route);
	route->service = service.label;
	route->service_count = service.count;
	return route->hop->nhlfe.depth + service.count <= LER_NHLFE_LABELS_MAX;
}
