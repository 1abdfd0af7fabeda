/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Paths that say where they end and what colour they have (RFC 9256), and the choice
 * among them. They are listed under ln->lock, and chosen under RCU.
 */
#ifndef LER_COLOR_H
#define LER_COLOR_H

#include "kmod/path/path.h"

struct dst_entry;

/* A path's entry in the index by endpoint. Part of the row that it is about. */
struct ler_colored {
	struct rb_node node;
	struct ler_via endpoint;
	__be32 color;
	__be32 rank; /* the complement of the preference, so that the best is first */
	struct ler_path *path;

	struct ler_path *egress;
	bool adjacent;
};

/* What packets have of such entries, in the same order. */
struct ler_candidates {
	u32 count;
	struct ler_candidate {
		struct ler_path *path;
		u32 color;
		bool adjacent;
	} each[];
};

extern const struct ler_table_type ler_colored_type;

/**
 * ler_colored_index() - enter a path in the index, or take it out
 * @txn: the transaction
 * @colored: is filled in, and holds its egress
 * @apply: ler_table_insert() or ler_table_remove()
 *
 * Context: A transaction, under ln->lock. May sleep.
 * Return: 0, or -ENOMEM.
 */
int ler_colored_index(struct ler_txn *txn, struct ler_colored *colored,
		      ler_table_change_fn *apply);

/**
 * ler_fwd_add_candidates() - give a compiled path the paths that end at an address
 * @txn: the transaction
 * @fwd: the compiled path
 * @endpoint: the address
 *
 * Context: ler_path_ops.build, under ln->lock. May sleep.
 * Return: 0, or a negative errno if they are too many or two of them tie.
 */
int ler_fwd_add_candidates(struct ler_txn *txn, struct ler_fwd *fwd,
			   const struct ler_via *endpoint);

/**
 * ler_route_resolve_color() - find the best path of a colour that is up
 * @candidates: those of one endpoint
 * @color: the colour
 * @needs_adjacent: only paths that say so will do
 * @commit_seq: from ler_commit_seq()
 * @route: is filled in, but for the hop; if none is up, as for the best that is down
 *
 * Context: RCU.
 * Return: false, with @route untouched, if there is no such path at all.
 */
bool ler_route_resolve_color(const struct ler_candidates *candidates, u32 color,
			     bool needs_adjacent, u64 commit_seq,
			     struct ler_route *route);

/**
 * ler_route_by_color() - find another transport for a packet's labelled route
 * @ln: the namespace
 * @pkt: the packet
 * @ip_route: pushes labels, and must outlast @route
 * @color: the colour
 * @route: gets the path, its hop and the service labels
 *
 * Context: RCU.
 * Return: whether there is one.
 */
bool ler_route_by_color(struct ler_net *ln, const struct ler_packet *pkt,
			const struct dst_entry *ip_route, u32 color,
			struct ler_route *route);

#endif
