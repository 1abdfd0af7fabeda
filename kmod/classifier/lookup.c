// SPDX-License-Identifier: GPL-2.0
/*
 * Finding the first rule that matches a packet.
 *
 * A rule is a box: a range in each of six fields. A decision tree narrows a
 * packet down to a few boxes, which are then tested in order. Such trees are
 * known to explode, because a rule that is wide in the field being cut has to
 * be copied into every cell. Here those rules stay out of the cut, and form a
 * second tree, the rest, which is searched afterwards.
 *
 * Take two fields, and leaves of two rules at most:
 *
 *	rule	dst	dport
 *	 1	10-19	80
 *	 2	any	22
 *	 3	10-19	any
 *	 4	25-42	443
 *	 5	any	53
 *	 6	40-59	any
 *	 7	any	1000-1999
 *
 * Rules 1, 3, 4 and 6 are narrow in dst, so the root cuts there. Cells may
 * start at any value: ranges need not be prefixes. The rest is cut by dport.
 *
 *	A: cut dst 10-59, best 1	B: cut dport 22-1999, best 2
 *	   from 10: leaf 1 3, then B	   from 22:   leaf 2 5, then end
 *	   from 25: leaf 4 6, then B	   from 1000: leaf 7, then end
 *	   rest: B			   rest: end
 *
 * A packet to dst 12, dport 22 takes the first cell of A, fails rule 1 and
 * matches rule 3. B's best rule is 2, which could still beat that, so the search
 * goes on: B's first cell has rule 2, which matches and wins. With dport 80 the
 * packet would have matched rule 1, and B would have been passed over unread.
 * With dst 70 it would have gone straight to B.
 *
 * Cells are trees in their turn, with rests of their own. Every leaf knows which
 * rest is next, so the search is one loop and needs no stack.
 *
 * Four things complete the picture:
 *
 * - Where rules overlap so much that no cut separates them, as concentric boxes
 *   do, a guard holds the bounding box of the first half of them, and a packet
 *   outside it skips that half.
 * - Where they overlap in no such order, a sieve divides the addresses and the
 *   ports into 16 bands each, and keeps for each band a row of bits: which rules
 *   reach into it. The AND of a packet's four rows tries 64 rules at a time.
 *   If a list's first rules take most packets, their sieve is ahead of the tree.
 * - An IPv6 address is first replaced by its position among the addresses that
 *   rules start or stop at. That keeps the order and fits 32 bits, so one tree
 *   format serves both families. Rules with no address form a third tree, in
 *   which those of both families end.
 * - A table is never rebuilt for a small change. A removed rule is marked with
 *   the version that lost it, and recent insertions form a small second table.
 *
 * cut.c chooses cuts, sieve.c fills sieves, tree.c lays trees out,
 * scale.c orders IPv6 addresses, table.c turns rules into boxes and
 * cls.c keeps the list and its transactions.
 */
#include <linux/bitops.h>

#include "kmod/classifier/table.h"
#include "kmod/compat/compiler.h"

struct query {
	u32 key[CLS_FIELDS];
	struct ler_packet *pkt;
};

static __always_inline bool in_field(const struct cls_box *box, const u32 *key,
				     enum cls_field field)
{
	return key[field] - box->range[field].lo <= box->range[field].span;
}

static __always_inline bool in_box(const struct cls_box *box, const u32 *key)
{
	return in_field(box, key, CLS_DST) && in_field(box, key, CLS_SRC) &&
	       in_field(box, key, CLS_DPORT) && in_field(box, key, CLS_SPORT) &&
	       in_field(box, key, CLS_PROTO) && in_field(box, key, CLS_DSCP);
}

static __always_inline bool matches(const struct cls_table *table, u32 id,
				    const struct query *query, u32 version)
{
	const struct cls_rule *rule = cls_rule(table, id);

	return in_box(&rule->box, query->key) &&
	       READ_ONCE(rule->removed_in) > version &&
	       (likely(!rule->has_residual) ||
		table->ops->test(rule->entry, query->pkt));
}

static __always_inline const u64 *row_of(const struct cls_sieve *sieve,
					 const u32 *key, enum cls_field field)
{
	return cls_sieve_row(sieve, field,
			     cls_band(sieve->starts[field], key[field]));
}

/* Returns the id of the sieve's first match, if that is below @best. */
static noinline u32 sift(const struct cls_table *table,
			 const struct cls_sieve *sieve,
			 const struct query *query, u32 version, u32 best)
{
	const u32 *key = query->key;
	const u64 *dst = row_of(sieve, key, CLS_DST);
	const u64 *src = row_of(sieve, key, CLS_SRC);
	const u64 *dport = row_of(sieve, key, CLS_DPORT);
	const u64 *sport = row_of(sieve, key, CLS_SPORT);
	const u32 *ids = cls_sieve_ids(sieve);

	for (size_t i = 0; i < sieve->words; i++) {
		u64 left = dst[i] & src[i] & dport[i] & sport[i];

		for (; left; left &= left - 1) {
			u32 id = ids[i * CLS_SIEVE_WORD + __ffs64(left)];

			if (id >= best)
				return best;
			if (matches(table, id, query, version))
				return id;
		}
	}
	return best;
}

static __always_inline u32 follow_cut(const void *tree,
				      const struct cls_cut *cut, const u32 *key)
{
	u32 value = key[cut->field] - cut->range.lo;
	const struct cls_cell *cell;
	const u32 *index;
	size_t gap;

	if (value > cut->range.span)
		return cut->branch.rest;

	/* The index leaves few cells, so that bisecting seldom has to be foreseen. */
	index = &cut->index[value >> cut->shift];
	cell = tree + index[0];
	gap = (index[1] - index[0]) / sizeof(*cell);
	for (; gap > CLS_CELLS_COMPARED; gap -= gap / 2) {
		const struct cls_cell *middle = cell + gap / 2;

		cell = value > middle[-1].last ? middle : cell;
	}
	BUILD_BUG_ON(CLS_CELLS_COMPARED != 3);
	cell += (size_t)(value > cell[0].last) + (value > cell[1].last) +
		(value > cell[2].last);
	return cell->link;
}

static __always_inline const struct cls_rule *
search(const struct cls_table *table, struct ler_packet *pkt, u32 version)
{
	bool ports = pkt->flags & LER_PACKET_PORTS;
	const void *tree = table->tree;
	u32 best = CLS_NO_RULE;
	struct query query __uninitialized;
	u32 *key = query.key;
	u32 link;

	query.pkt = pkt;
	if (pkt->family == AF_INET) {
		key[CLS_DST] = pkt->dst.lo;
		key[CLS_SRC] = pkt->src.lo;
		link = table->root4;
	} else {
		key[CLS_DST] = cls_scale_read(&table->dst6, &pkt->dst);
		key[CLS_SRC] = cls_scale_read(&table->src6, &pkt->src);
		link = table->root6;
	}
	key[CLS_DPORT] = ports ? pkt->dport : CLS_NO_PORT;
	key[CLS_SPORT] = ports ? pkt->sport : CLS_NO_PORT;
	key[CLS_PROTO] = pkt->proto;
	key[CLS_DSCP] = pkt->dscp;

	while (link != CLS_END) {
		if (link & CLS_CUT) {
			const struct cls_cut *cut = tree + link - CLS_CUT;

			link = cut->branch.best < best ?
				       follow_cut(tree, cut, key) :
				       cut->branch.rest;
		} else if (unlikely(link & CLS_GUARD)) {
			const struct cls_guard *guard = tree + link - CLS_GUARD;

			if (guard->branch.best >= best) {
				link = guard->beyond;
			} else if (!in_box(&guard->box, key)) {
				link = guard->branch.rest;
			} else if (guard->inside != CLS_SIEVE) {
				link = guard->inside;
			} else {
				u32 id = sift(table, (const void *)guard,
					      &query, version, best);

				link = id < best ? guard->beyond :
						   guard->branch.rest;
				best = id;
			}
		} else {
			const struct cls_leaf *leaf = tree + link;

			for (const u32 *id = leaf->ids; *id < best; id++) {
				if (matches(table, *id, &query, version)) {
					best = *id;
					break;
				}
			}
			link = leaf->next;
		}
	}
	return best == CLS_NO_RULE ? NULL : cls_rule(table, best);
}

static noinline struct ler_cls_entry *
search_recent(const struct ler_cls_view *view, struct ler_packet *pkt,
	      const struct cls_rule *found)
{
	const struct cls_rule *rule = search(view->recent, pkt, 0);

	if (rule && (!found || rule->rank < found->rank))
		found = rule;
	return found ? found->entry : NULL;
}

struct ler_cls_entry *ler_cls_lookup(const struct ler_cls_view *view,
				     struct ler_packet *pkt)
{
	const struct cls_rule *rule = search(view->base, pkt, view->version);

	if (unlikely(view->recent))
		return search_recent(view, pkt, rule);
	return rule ? rule->entry : NULL;
}
