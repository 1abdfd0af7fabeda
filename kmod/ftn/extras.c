// SPDX-License-Identifier: GPL-2.0
/* The life of a rule's extras, and what they do to a packet. */
#include <net/dsfield.h>
#include <net/inet_ecn.h>

#include "kmod/ftn/ftn.h"

struct ler_extras *ler_extras_alloc(unsigned int tests)
{
	struct ler_extras *extras;

	extras = kzalloc(struct_size(extras, tests, tests), LER_GFP);
	if (extras)
		refcount_set(&extras->refs, 1);
	return extras;
}

void ler_extras_put(struct ler_extras *extras)
{
	if (!extras || !refcount_dec_and_test(&extras->refs))
		return;
	ler_residual_free(extras);
	ler_policer_destroy(&extras->policer);
	kfree(extras);
}

static int remark(struct sk_buff *skb, bool ipv6, u8 dscp)
{
	int err = skb_ensure_writable(skb, ipv6 ? sizeof(struct ipv6hdr) :
						  sizeof(struct iphdr));

	if (err)
		return err;
	if (!ipv6) {
		ipv4_change_dsfield(ip_hdr(skb), INET_ECN_MASK, dscp << 2);
		return 0;
	}
	/* IPv6 has no checksum of its own to keep a device's sum right. */
	skb_postpull_rcsum(skb, skb->data, sizeof(__be32));
	ipv6_change_dsfield(ipv6_hdr(skb), INET_ECN_MASK, dscp << 2);
	skb_postpush_rcsum(skb, skb->data, sizeof(__be32));
	return 0;
}

enum ler_stat ler_extras_apply(struct ler_extras *extras, struct sk_buff *skb,
			       struct ler_packet *pkt, bool dry)
{
	struct ler_policer *policer = &extras->policer;
	u8 dscp = extras->dscp;

	if (policer->rate &&
	    (dry ? ler_policer_is_spent(policer) :
		   !ler_police(policer, pkt->packets, pkt->octets))) {
		dscp = policer->exceed_dscp;
		if (dscp == LER_DSCP_KEPT)
			return LER_STAT_DROP_POLICED;
	}
	if (dscp == LER_DSCP_KEPT || dscp == pkt->dscp)
		return LER_STAT_STEERED;
	pkt->dscp = dscp;
	return remark(skb, pkt->family == AF_INET6, dscp) ?
		       LER_STAT_DROP_NO_MEMORY :
		       LER_STAT_STEERED;
}
