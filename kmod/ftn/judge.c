// SPDX-License-Identifier: GPL-2.0
/* The part of judge.h that few packets need. */
#include "kmod/ftn/judge.h"

#include <net/dst_metadata.h>

enum ler_stat ler_judge_by_extras(struct ler_net *ln, struct sk_buff *skb,
				  struct ler_packet *pkt,
				  struct ler_decision *decision,
				  enum ler_stat admitted, bool dry)
{
	const struct ler_entry *entry = decision->entry;
	enum ler_stat outcome;
	u8 dscp = pkt->dscp;

	if (admitted >= LER_STAT_FIRST_DROP)
		return admitted;
	outcome =
		ler_extras_apply(ler_long_entry(entry)->extras, skb, pkt, dry);
	if (outcome != LER_STAT_STEERED)
		return outcome;
	/* Routes and policy rules may name a DSCP, and are to see the new one. */
	if (pkt->dscp != dscp && skb_valid_dst(skb)) {
		skb_dst_drop(skb);
		admitted = ler_admit(ln, skb, pkt, entry->action.needs_route,
				     pkt->family == AF_INET6);
	}
	if (admitted == LER_STAT_STEERED)
		ler_decide_color(ln, pkt, skb_dst(skb), decision);
	return admitted;
}

enum ler_stat ler_judge_own(struct ler_net *ln, struct sk_buff *skb,
			    struct ler_packet *pkt,
			    struct ler_decision *decision, bool dry)
{
	const struct ler_entry *entry = decision->entry;
	enum ler_stat admitted, outcome;

	admitted = ler_admit_own(skb, pkt, entry->action.needs_route);
	if (admitted == LER_STAT_IP_LOCAL)
		return admitted;
	if (!dry)
		ler_count_match(ln, entry, 0, pkt);
	if (entry->action.acts_by_extras) {
		outcome = ler_extras_apply(ler_long_entry(entry)->extras, skb,
					   pkt, dry);
		if (outcome != LER_STAT_STEERED)
			return outcome;
	}
	/* What IPsec is about to encrypt may be dropped, but enters no path. */
	if (admitted != LER_STAT_STEERED &&
	    (entry->action.kind != LER_ACTION_DROP || entry->action.if_routed))
		return admitted;

	ler_decide_color(ln, pkt, skb_dst(skb), decision);
	if (decision->verdict >= LER_STAT_FIRST_DROP && !dry)
		ler_route_count_loss(&decision->route, pkt->packets);
	return decision->verdict;
}
