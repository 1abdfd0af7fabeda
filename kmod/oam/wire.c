// SPDX-License-Identifier: GPL-2.0
/*
 * Frames into and out of a pseudowire: RFC 4448 in raw mode. The control word
 * is all zeroes, as sequence numbers are not used.
 */
#include <linux/if_vlan.h>
#include <linux/mpls.h>
#include <net/gso.h>
#include <net/mpls.h>

#include "kmod/oam/view.h"
#include "kmod/path/output.h"

#define HEADER_LEN (MPLS_HLEN + sizeof(__be32))

/* For the kernel's drop reason. */
static const enum ler_stat like[__LER_OAM_STAT_COUNT] = {
	[LER_PW_DROP_DOWN] = LER_STAT_DROP_PATH_DOWN,
	[LER_PW_DROP_TOO_BIG] = LER_STAT_DROP_TOO_BIG,
	[LER_PW_DROP_MALFORMED] = LER_STAT_DROP_MALFORMED,
	[LER_PW_DROP_NO_MEMORY] = LER_STAT_DROP_NO_MEMORY,
	[LER_PW_DROP_TRANSMIT] = LER_STAT_DROP_TRANSMIT,
};

/* @skb may be NULL if it has been freed. */
static void drop(struct ler_oam_net *on, const struct ler_pw_entry *wire,
		 struct sk_buff *skb, enum ler_oam_stat reason)
{
	u32 packets = skb ? ler_skb_packets(skb) : 1;

	atomic64_add(packets, &wire->state->errors);
	ler_oam_count(on, reason, packets);
	ler_discard(skb, like[reason]);
}

static bool in_service(const struct ler_pw_entry *wire)
{
	return wire->enabled && !READ_ONCE(wire->state->failed);
}

/* Nothing beyond the labels will finish a checksum or insert a tag for us. */
static struct sk_buff *complete_frame(struct sk_buff *skb)
{
	if ((skb->ip_summed == CHECKSUM_PARTIAL &&
	     skb_csum_hwoffload_help(skb, 0)) ||
	    skb_cow_head(skb, VLAN_HLEN + HEADER_LEN)) {
		ler_discard(skb, LER_STAT_DROP_NO_MEMORY);
		return NULL;
	}
	skb->ip_summed = CHECKSUM_NONE;
	return skb_vlan_tag_present(skb) ? __vlan_hwaccel_push_inside(skb) :
					   skb;
}

static void enter_single(struct ler_oam_net *on,
			 const struct ler_pw_entry *wire, struct sk_buff *skb,
			 struct ler_route *route)
{
	unsigned int len;
	__be32 *header;

	skb = complete_frame(skb);
	if (!skb)
		return drop(on, wire, NULL, LER_PW_DROP_NO_MEMORY);
	len = skb->len;
	header = skb_push(skb, HEADER_LEN);
	header[0] = ler_bottom_entry(wire->out_label);
	header[1] = 0;
	skb->protocol = htons(ETH_P_MPLS_UC);
	skb->encapsulation = 0;

	/* A failure has been counted under the path's own reason. */
	if (ler_output_local(on->ln, skb, route))
		ler_counter_add(&wire->state->out, 1, len);
	else
		atomic64_inc(&wire->state->errors);
}

void ler_pw_enter(struct ler_oam_net *on, const struct ler_pw_entry *wire,
		  struct sk_buff *skb, u64 commit_seq)
{
	struct sk_buff *segments, *next;
	struct ler_route route;

	ler_route_resolve(wire->tunnel, commit_seq, &route);
	if (!route.lsp || !in_service(wire))
		return drop(on, wire, skb, LER_PW_DROP_DOWN);
	if (skb_warn_if_lro(skb))
		return drop(on, wire, skb, LER_PW_DROP_MALFORMED);
	skb = skb_share_check(skb, GFP_ATOMIC);
	if (!skb)
		return drop(on, wire, NULL, LER_PW_DROP_NO_MEMORY);

	skb_orphan(skb);
	skb_scrub_packet(skb, false);
	skb_clear_tstamp(skb);
	skb_push(skb, -skb_mac_offset(skb));
	if (!skb_is_gso(skb))
		return enter_single(on, wire, skb, &route);

	segments = skb_gso_segment(skb, 0);
	if (IS_ERR_OR_NULL(segments))
		return drop(on, wire, skb, LER_PW_DROP_NO_MEMORY);
	consume_skb(skb);
	skb_list_walk_safe(segments, skb, next) {
		skb_mark_not_on_list(skb);
		enter_single(on, wire, skb, &route);
	}
}

void ler_pw_leave(struct ler_oam_net *on, const struct ler_pw_entry *wire,
		  struct sk_buff *skb, unsigned int offset)
{
	struct net_device *dev = ler_port_dev(wire->port);
	unsigned int len = skb->len - offset;
	int ret;

	if (!in_service(wire) || !ler_circuit_usable(dev))
		return drop(on, wire, skb, LER_PW_DROP_DOWN);
	if (len < ETH_HLEN || skb_is_gso(skb) ||
	    skb->ip_summed == CHECKSUM_PARTIAL)
		return drop(on, wire, skb, LER_PW_DROP_MALFORMED);
	if (len > READ_ONCE(dev->mtu) + VLAN_ETH_HLEN)
		return drop(on, wire, skb, LER_PW_DROP_TOO_BIG);
	skb = skb_share_check(skb, GFP_ATOMIC);
	if (!skb || !pskb_may_pull(skb, offset + ETH_HLEN) ||
	    skb_cow_head(skb, dev->needed_headroom))
		return drop(on, wire, skb, LER_PW_DROP_NO_MEMORY);

	__skb_pull(skb, offset);
	skb_orphan(skb);
	skb_scrub_packet(skb, false);
	skb_clear_tstamp(skb);
	skb_clear_hash(skb);
	__vlan_hwaccel_clear_tag(skb);
	skb_reset_mac_header(skb);
	skb_set_network_header(skb, ETH_HLEN);
	skb_reset_mac_len(skb);
	skb->protocol = eth_hdr(skb)->h_proto;
	skb->ip_summed = CHECKSUM_NONE;
	skb->dev = dev;

	ret = dev_queue_xmit(skb);
	if (net_xmit_eval(ret))
		drop(on, wire, NULL, LER_PW_DROP_TRANSMIT);
	else
		ler_counter_add(&wire->state->in, 1, len);
}
