/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the configuration says of a packet: its rule, path and next hop. This needs
 * no skb, and changes and counts nothing. It is inline, as every packet passes it,
 * and runs under RCU.
 */
#ifndef LER_DECIDE_H
#define LER_DECIDE_H

#include "kmod/core/stats.h"
#include "kmod/ftn/ftn.h"
#include "kmod/path/color.h"
#include "kmod/path/fib.h"

struct ler_decision {
	const struct ler_entry *entry;
	/* LER_STAT_STEERED, or why the packet is left to IP or dropped. */
	enum ler_stat verdict;
	struct ler_route route; /* has a hop if the packet is steered */
};

static __always_inline const struct ler_entry *
ler_classify_by(const struct ler_slot *slot, u64 commit_seq,
		struct ler_packet *pkt)
{
	const struct ler_list_version *lv;

	BUILD_BUG_ON(offsetof(struct ler_list_version, version) ||
		     offsetof(struct ler_entry, cls));
	lv = (struct ler_list_version *)ler_slot_read(slot, commit_seq);
	if (!lv || !lv->view)
		return NULL;
	return (struct ler_entry *)ler_cls_lookup(lv->view, pkt);
}

static __always_inline const struct ler_entry *
ler_classify_on(struct ler_net *ln, int ifindex, u64 commit_seq,
		struct ler_packet *pkt)
{
	const struct ler_entry *entry;
	const struct ler_port *port;

	ler_for_each_port_of(port, ln, ifindex) {
		entry = ler_classify_by(&port->ftn, commit_seq, pkt);
		if (entry)
			return entry;
	}
	return NULL;
}

static __always_inline const struct ler_entry *
ler_classify(struct ler_net *ln, u64 commit_seq, int iif, int vrf,
	     struct ler_packet *pkt)
{
	const struct ler_entry *entry =
		ler_classify_on(ln, iif, commit_seq, pkt);

	if (!entry && vrf)
		entry = ler_classify_on(ln, vrf, commit_seq, pkt);
	return entry ?: ler_classify_by(&ln->ftn->any, commit_seq, pkt);
}

static __always_inline enum ler_stat
ler_find_route(struct ler_net *ln, u64 commit_seq,
	       const struct ler_rule_action *action,
	       const struct ler_packet *pkt, struct ler_route *route)
{
	if (unlikely(!action->target)) {
		*route = (struct ler_route){};
		return action->verdict;
	}
	if (unlikely(ler_path_is_encap(action->target)))
		ler_route_resolve_encap(action->target, commit_seq,
					pkt->family == AF_INET6, route);
	else
		ler_route_resolve(action->target, commit_seq, route);
	if (likely(route->lsp)) {
		ler_route_choose(ln, pkt, route);
		return LER_STAT_STEERED;
	}

	if (route->drop_on_down)
		return LER_STAT_DROP_PATH_DOWN;
	if (!route->missing)
		return LER_STAT_IP_PATH_DOWN;
	return action->drop_on_missing ? LER_STAT_DROP_PATH_MISSING :
					 LER_STAT_IP_PATH_MISSING;
}

/**
 * ler_decide() - find a packet's rule, and where that leads
 * @ln: the namespace
 * @iif: the index of the interface, whose list comes first
 * @vrf: that of its VRF, or 0, whose list comes before the one for all
 * @pkt: the packet, which gets its commit_seq
 * @decision: is filled in if a rule matches, and lasts as long as RCU is held
 *
 * Routing has the last word (admit.h): the packet may be the router's own, or
 * one that it must not forward. A rule with a colour needs the route first, and
 * then ler_decide_color().
 *
 * Context: RCU.
 * Return: whether a rule matches.
 */
static __always_inline bool ler_decide(struct ler_net *ln, int iif, int vrf,
				       struct ler_packet *pkt,
				       struct ler_decision *decision)
{
	u64 commit_seq = ler_commit_seq(ln);

	pkt->commit_seq = commit_seq;
	decision->entry = ler_classify(ln, commit_seq, iif, vrf, pkt);
	if (!decision->entry)
		return false;
	decision->verdict = ler_find_route(ln, commit_seq,
					   &decision->entry->action, pkt,
					   &decision->route);
	return true;
}

/* The same for a packet of the router's own. */
static inline bool ler_decide_own(struct ler_net *ln, struct ler_packet *pkt,
				  struct ler_decision *decision)
{
	pkt->commit_seq = ler_commit_seq(ln);
	decision->entry = ler_classify_by(&ln->ftn->own, pkt->commit_seq, pkt);
	if (!decision->entry)
		return false;
	decision->verdict = ler_find_route(ln, pkt->commit_seq,
					   &decision->entry->action, pkt,
					   &decision->route);
	return true;
}

/**
 * ler_decide_color() - finish the decision, if its rule goes by colour
 * @ln: the namespace
 * @pkt: the packet
 * @ip_route: the route that would forward it, which must outlast @decision
 * @decision: has the rule's fallback for a verdict, until a path is found
 *
 * Context: RCU.
 */
static inline void ler_decide_color(struct ler_net *ln,
				    const struct ler_packet *pkt,
				    const struct dst_entry *ip_route,
				    struct ler_decision *decision)
{
	const struct ler_entry *entry = decision->entry;

	if (entry->action.kind != LER_ACTION_COLOR)
		return;
	if (!ler_lwt_labels(ip_route->lwtstate))
		decision->verdict = LER_STAT_IP_NOT_LABELLED;
	else if (ler_route_by_color(ln, pkt, ip_route,
				    ler_long_entry(entry)->extras->color,
				    &decision->route))
		decision->verdict = LER_STAT_STEERED;
}

#endif
