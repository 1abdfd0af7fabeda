// SPDX-License-Identifier: GPL-2.0
/*
 * Following a pointer to a next hop. Packets and status reports share this
 * code, so what is reported is what happens.
 */
#include <linux/jhash.h>

#include "kmod/path/color.h"
#include "kmod/xmit/neighbour.h"

static __always_inline bool answers(const struct ler_hop *hop)
{
	return ler_hop_usable_dev(hop) &&
	       !ler_neighbour_has_failed(hop->neighbour);
}

/* Of an LSP by itself, without its backup. Dormant if no neighbour answers. */
static enum ler_oper fwd_oper(const struct ler_fwd *fwd)
{
	enum ler_oper oper = LER_OPER_NOT_PRESENT;

	if (unlikely(!fwd))
		return oper;
	if (unlikely(fwd->blocked))
		return fwd->blocked;
	if (unlikely(READ_ONCE(fwd->path->hold) == LER_HOLD_FAILED))
		return LER_OPER_DOWN;

	for (int i = 0; i < fwd->hop_count; i++) {
		const struct ler_hop *hop = &fwd->hops[i];

		if (likely(answers(hop)))
			return LER_OPER_UP;
		if (ler_hop_usable_dev(hop))
			oper = LER_OPER_DORMANT;
		else if (oper == LER_OPER_NOT_PRESENT &&
			 ler_port_is_present(hop->port))
			oper = LER_OPER_LOWER_LAYER_DOWN;
	}
	return oper;
}

struct ler_state ler_hop_state(const struct ler_port *port,
			       const struct ler_nhlfe *nhlfe)
{
	struct ler_state state = { LER_OPER_LOWER_LAYER_DOWN };

	rcu_read_lock();
	if (!port || !ler_port_is_present(port))
		state.oper = LER_OPER_NOT_PRESENT;
	else if (READ_ONCE(port->refuses_labels) && nhlfe->labelled)
		state.reason = LER_REASON_DEVICE_TAKES_NO_LABELS;
	else if (!ler_usable_dev(port, nhlfe))
		state.reason = 0;
	else if (ler_neighbour_has_failed(
			 ler_neighbour_find(port, &nhlfe->via)))
		state.reason = LER_REASON_NEIGHBOUR_FAILED;
	else
		state.oper = LER_OPER_UP;
	rcu_read_unlock();
	return state;
}

/* A path whose neighbours are all silent is up: it may be the only way. */
struct ler_state ler_fwd_state(const struct ler_fwd *fwd)
{
	struct ler_state state = {};

	rcu_read_lock();
	state.oper = fwd_oper(fwd);
	rcu_read_unlock();

	if (state.oper == LER_OPER_DORMANT)
		return (struct ler_state){ LER_OPER_UP,
					   LER_REASON_NEIGHBOUR_FAILED };
	if (state.oper != LER_OPER_LOWER_LAYER_DOWN)
		return state;
	state.reason = fwd->reason;
	for (int i = 0; i < fwd->hop_count && !state.reason; i++)
		state.reason =
			ler_hop_state(fwd->hops[i].port, &fwd->hops[i].nhlfe)
				.reason;
	return state;
}

/* At most three steps, as each leads to a later kind of path. */
static __always_inline struct ler_fwd *walk(const struct ler_path *path,
					    u64 commit_seq,
					    struct ler_perf **tunnel,
					    u8 *blocked)
{
	struct ler_fwd *fwd = ler_path_read(path, commit_seq);

	while (fwd) {
		if (fwd->tunnel) {
			*tunnel = fwd->tunnel;
			*blocked = fwd->blocked;
		}
		if (!fwd->next)
			break;
		fwd = ler_path_read(fwd->next, commit_seq);
	}
	return fwd;
}

/* An LSP that answers is better than a silent one, and that than none. */
static bool take(struct ler_route *route, struct ler_fwd *fwd,
		 enum ler_oper oper)
{
	if (oper != LER_OPER_UP && (oper != LER_OPER_DORMANT || route->lsp))
		return false;
	route->lsp = fwd;
	route->oper = LER_OPER_UP;
	route->is_silent = oper != LER_OPER_UP;
	return true;
}

static noinline void resolve_fully(const struct ler_path *path, u64 commit_seq,
				   struct ler_route *route)
{
	struct ler_fwd *fwd;
	enum ler_oper oper;
	u8 blocked = 0;

	*route = (struct ler_route){};
	fwd = walk(path, commit_seq, &route->tunnel, &blocked);
	oper = blocked ?: fwd_oper(fwd);
	if (take(route, fwd, oper)) {
		/* One that is waiting to be restored yields to its backup. */
		if (oper == LER_OPER_UP && !READ_ONCE(fwd->path->hold))
			return;
	} else {
		route->oper = oper;
		route->missing = !blocked &&
				 (!fwd || !(fwd->hop_count || fwd->blocked) ||
				  path->key.kind == LER_PATH_VRF);
		route->drop_on_down = fwd && fwd->drop_on_down;
		route->down_perf = fwd ? fwd->perf : NULL;
	}

	if (blocked || !fwd || !fwd->backup)
		return;
	fwd = walk(fwd->backup, commit_seq, &route->tunnel, &blocked);
	route->on_backup = take(route, fwd, fwd_oper(fwd));
}

void ler_route_resolve(const struct ler_path *path, u64 commit_seq,
		       struct ler_route *route)
{
	struct ler_perf *tunnel = NULL;
	u8 blocked = 0;
	struct ler_fwd *fwd = walk(path, commit_seq, &tunnel, &blocked);

	/* Nearly always, nothing is amiss. */
	if (likely(fwd && !blocked && !fwd->blocked && fwd->hop_count &&
		   !READ_ONCE(fwd->path->hold) && answers(fwd->hops)))
		*route = (struct ler_route){ .lsp = fwd,
					     .tunnel = tunnel,
					     .oper = LER_OPER_UP };
	else
		resolve_fully(path, commit_seq, route);
}

void ler_route_mark_down(struct ler_route *route, const struct ler_fwd *fwd)
{
	route->drop_on_down = fwd->drop_on_down;
	route->down_perf = fwd->perf;
	route->oper = LER_OPER_DOWN;
	route->on_backup = false;
	route->lsp = NULL;
}

void ler_route_resolve_encap(const struct ler_path *path, u64 commit_seq,
			     bool ipv6, struct ler_route *route)
{
	const struct ler_fwd *step = ler_path_read(path, commit_seq);

	if (unlikely(step && step->candidates) &&
	    !(ipv6 ? !!step->next6 : step->fits4) &&
	    ler_route_resolve_color(step->candidates, path->key.endpoint.color,
				    false, commit_seq, route))
		return;
	if (ipv6 && step && step->next6)
		path = step->next6;
	ler_route_resolve(path, commit_seq, route);
	if (route->lsp &&
	    !ler_payload_fits(route->lsp->hops[0].nhlfe.payload, ipv6))
		ler_route_mark_down(route, route->lsp);
}

/* It must exist, be up, and be able to take what IP's route gives it. */
void ler_route_resolve_id(struct ler_net *ln, struct ler_route_id id, bool ipv6,
			  struct ler_route *route)
{
	u64 commit_seq = ler_commit_seq(ln);
	const struct ler_path *path =
		xa_load(&ln->paths->by_encap_id, id.encap);

	*route = (struct ler_route){};
	if (path)
		ler_route_resolve_encap(path, commit_seq, ipv6, route);
	if (route->lsp &&
	    !ler_route_id_fits(id, route->lsp->hops[0].nhlfe.takes_vni))
		ler_route_mark_down(route, route->lsp);
}

/* For packets that are dropped because the route leads nowhere. */
void ler_route_count_loss(const struct ler_route *route, u32 packets)
{
	if (route->down_perf)
		atomic64_add(packets, &route->down_perf->discards);
	if (route->tunnel)
		atomic64_add(packets, &route->tunnel->errors);
}

/* Where probes go: neither a hold nor a backup counts. NULL if it has no hop. */
struct ler_fwd *ler_route_own_lsp(const struct ler_path *path, u64 commit_seq)
{
	struct ler_perf *tunnel;
	u8 blocked = 0;
	struct ler_fwd *fwd = walk(path, commit_seq, &tunnel, &blocked);

	return fwd && !blocked && !fwd->blocked && fwd->hop_count ? fwd : NULL;
}

/* One of the hops that @among has a bit for, each as likely as its weight. */
static struct ler_hop *pick(struct ler_fwd *fwd, u64 among, u32 hash)
{
	u32 total = 0, point;
	u64 left;

	for (left = among; left; left &= left - 1)
		total += fwd->hops[__ffs64(left)].weight;
	point = reciprocal_scale(hash, total);
	for (left = among; point >= fwd->hops[__ffs64(left)].weight;
	     left &= left - 1)
		point -= fwd->hops[__ffs64(left)].weight;
	return &fwd->hops[__ffs64(left)];
}

/*
 * A flow keeps its hop for as long as that is up. The flows of a hop that is
 * down spread over the others, by bits of the hash that did not choose it.
 */
struct ler_hop *ler_fwd_choose(struct ler_fwd *fwd, u32 hash)
{
	struct ler_hop *first =
		&fwd->hops[reciprocal_scale(hash, fwd->hop_count)];
	u64 usable = 0;

	if (fwd->is_weighted)
		first = pick(fwd, GENMASK_ULL(fwd->hop_count - 1, 0), hash);
	if (likely(answers(first)))
		return first;

	for (int i = 0; i < fwd->hop_count; i++)
		if (answers(&fwd->hops[i]))
			usable |= BIT_ULL(i);
	/* With all of them silent, any that can be asked will do. */
	for (int i = 0; i < fwd->hop_count && !usable; i++)
		if (ler_hop_usable_dev(&fwd->hops[i]))
			usable = BIT_ULL(i);
	return usable ? pick(fwd, usable, hash << 16) : first;
}

/* Without ports for any fragment, so that a datagram stays on one hop. */
static u32 flow_hash(const struct ler_packet *pkt, u32 seed)
{
	u32 ports = 0;

	if ((pkt->flags & (LER_PACKET_PORTS | LER_PACKET_FRAGMENT)) ==
	    LER_PACKET_PORTS)
		ports = (u32)pkt->sport << 16 | pkt->dport;
	if (pkt->family == AF_INET6)
		seed = jhash2((const u32 *)&pkt->src,
			      2 * sizeof(pkt->src) / sizeof(u32), seed);
	return jhash_3words(pkt->src.lo, pkt->dst.lo, ports, seed + pkt->proto);
}

void ler_route_choose_by_hash(struct ler_net *ln, const struct ler_packet *pkt,
			      struct ler_route *route)
{
	/* Nested paths must not all make the same choice. */
	route->hash = flow_hash(pkt, ln->paths->hash_seed ^
					     route->lsp->hops->nhlfe.lsp);
	route->hop = ler_fwd_choose(route->lsp, route->hash);
}
