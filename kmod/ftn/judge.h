/* SPDX-License-Identifier: GPL-2.0 */
/*
 * From a packet's rule to its fate: routing has its say, and then the rule's actions.
 * The hooks ask for real. A trace asks dry, and then nothing is counted or logged.
 * Under RCU, with BH disabled.
 */
#ifndef LER_JUDGE_H
#define LER_JUDGE_H

#include "kmod/core/tracepoints.h"
#include "kmod/ftn/admit.h"
#include "kmod/ftn/decide.h"

/* @ifindex is 0 for a packet of the router's own. */
static __always_inline void ler_count_match(struct ler_net *ln,
					    const struct ler_entry *entry,
					    int ifindex,
					    const struct ler_packet *pkt)
{
	ler_counter_add(&entry->map->matched, pkt->packets, pkt->octets);
	trace_ler_match(ln, ifindex, ntohl(entry->map->id), pkt);
	if (unlikely(entry->action.logs))
		ler_log_match(ln, entry->map, ifindex, pkt);
}

static __always_inline enum ler_stat ler_admit(struct ler_net *ln,
					       struct sk_buff *skb,
					       const struct ler_packet *pkt,
					       bool if_routed, const bool ipv6)
{
	const struct ler_locals *locals = &ln->ftn->locals;

	return ipv6 ? ler_admit6(locals, skb, pkt, if_routed) :
		      ler_admit4(locals, skb, if_routed);
}

/* The last check of a packet that is to be steered. */
static __always_inline enum ler_stat
ler_judge_source(struct ler_net *ln, struct sk_buff *skb,
		 const struct ler_route *route, const bool ipv6)
{
	if (ipv6 || !ler_source_unchecked(skb))
		return LER_STAT_STEERED;
	return ler_admit_source4(&ln->ftn->locals, skb,
				 READ_ONCE(route->lsp->hops->port->ifindex));
}

/* Takes what routing has said of the packet, and returns what holds afterwards. */
enum ler_stat ler_judge_by_extras(struct ler_net *ln, struct sk_buff *skb,
				  struct ler_packet *pkt,
				  struct ler_decision *decision,
				  enum ler_stat admitted, bool dry);

/* Returns LER_STAT_STEERED, or why the packet is left to IP or dropped. */
static __always_inline enum ler_stat
ler_judge(struct ler_net *ln, struct sk_buff *skb, struct ler_packet *pkt,
	  struct ler_decision *decision, const bool ipv6, const bool dry)
{
	const struct ler_entry *entry = decision->entry;
	enum ler_stat outcome;

	outcome = ler_admit(ln, skb, pkt, entry->action.needs_route, ipv6);
	if (unlikely(outcome == LER_STAT_IP_LOCAL))
		return outcome;
	if (!dry)
		ler_count_match(ln, entry,
				ipv6 ? IP6CB(skb)->iif : IPCB(skb)->iif, pkt);
	if (unlikely(entry->action.acts_by_extras))
		outcome = ler_judge_by_extras(ln, skb, pkt, decision, outcome,
					      dry);
	if (unlikely(outcome != LER_STAT_STEERED))
		return outcome;
	if (likely(decision->verdict == LER_STAT_STEERED))
		return ler_judge_source(ln, skb, &decision->route, ipv6);
	if (decision->verdict >= LER_STAT_FIRST_DROP && !dry)
		ler_route_count_loss(&decision->route, pkt->packets);
	return decision->verdict;
}

/* The same for a packet of the router's own, which has its route. */
enum ler_stat ler_judge_own(struct ler_net *ln, struct sk_buff *skb,
			    struct ler_packet *pkt,
			    struct ler_decision *decision, bool dry);

/* RFC 8029. Its replies must take the way that IP knows. */
static inline bool ler_is_lsp_ping(const struct ler_packet *pkt)
{
	const u16 port = 3503;

	return pkt->proto == IPPROTO_UDP && pkt->flags & LER_PACKET_PORTS &&
	       (pkt->sport == port || pkt->dport == port);
}

#endif
