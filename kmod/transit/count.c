// SPDX-License-Identifier: GPL-2.0
/*
 * The packet path: a second receiver of the MPLS ethertype, beside AF_MPLS. It gets
 * the same frames on the same devices, behind bridges, bonds, VLANs and the ingress
 * firewall. A netfilter hook on each device would cost IP packets too.
 *
 * The receiver that was added last is served first. That must be ours, or AF_MPLS
 * finds each packet shared and copies it. So it is added only once there are routes.
 */
#include <linux/mpls.h>
#include <net/mpls.h>

#include "kmod/compat/mpls.h"
#include "kmod/core/parse.h"
#include "kmod/meter/switched.h"
#include "kmod/transit/transit.h"

#define DEPTH_MAX 32
#define TTL_OFFSET 3

static DEFINE_MUTEX(receiver_lock);
static unsigned int receiver_holds;

static bool read_entry(const struct sk_buff *skb, int offset, u32 *entry)
{
	u8 buffer[MPLS_HLEN];
	const u8 *bytes = skb_header_pointer(skb, offset, MPLS_HLEN, buffer);

	if (bytes)
		*entry = get_unaligned_be32(bytes);
	return bytes;
}

/* An aggregate, as from a veth, counts as its segments, each with the labels. */
static void measure_aggregate(const struct sk_buff *skb, u32 *packets,
			      u32 *octets)
{
	struct ler_packet pkt;
	int offset = 0;
	u32 word;

	do {
		if (offset == DEPTH_MAX * MPLS_HLEN ||
		    !read_entry(skb, offset, &word))
			return;
		offset += MPLS_HLEN;
	} while (!(word & MPLS_LS_S_MASK));

	if (!read_entry(skb, offset, &word) ||
	    !(word >> 28 == 4 ? ler_packet_parse4_carefully(skb, offset, &pkt) :
				ler_packet_parse6_carefully(skb, offset, &pkt)))
		return;
	*packets = pkt.packets;
	*octets = pkt.octets + pkt.packets * offset;
}

static void count_carefully(struct ler_net *ln, const struct sk_buff *skb)
{
	const struct ler_in_segments *all = rcu_dereference(ln->in_segments);
	u32 entry, packets = 1, octets = skb->len;
	struct ler_in_segment *segment;

	if (!all || skb->pkt_type != PACKET_HOST || !read_entry(skb, 0, &entry))
		return;
	segment = ler_in_segment_find(all, entry >> MPLS_LS_LABEL_SHIFT);
	if (!segment)
		return;
	if (skb_is_gso(skb))
		measure_aggregate(skb, &packets, &octets);

	/* Nobody outside the MPLS network is to add to what a label has carried. */
	if (!ler_mpls_takes_input(skb->dev)) {
		atomic64_add(packets, &segment->discards);
		return;
	}
	ler_counter_add(&segment->received, packets, octets);
	if ((entry & MPLS_LS_TTL_MASK) <= 1 ||
	    (!(entry & MPLS_LS_S_MASK) && skb->len < 2 * MPLS_HLEN))
		atomic64_add(packets, &segment->errors);
	/* What a pop hands to this router comes by here or by IP's hooks again. */
	else if (!READ_ONCE(segment->local) && ler_transit_meters(ln))
		ler_meter_switched(ln->meter, skb);
}

static noinline int receive_carefully(struct sk_buff *skb)
{
	count_carefully(ler_net_rcu(dev_net(skb->dev)), skb);
	consume_skb(skb);
	return NET_RX_SUCCESS;
}

static noinline int free_last(struct sk_buff *skb)
{
	__kfree_skb(skb);
	return NET_RX_SUCCESS;
}

/* consume_skb() for a packet that AF_MPLS is still to get, at a tenth of the cost. */
static __always_inline int let_go(struct sk_buff *skb)
{
	if (unlikely(atomic_dec_and_test(&skb->users.refs)))
		return free_last(skb);
	return NET_RX_SUCCESS;
}

static noinline int receive_quiet(struct sk_buff *skb,
				  struct ler_in_segment *segment)
{
	ler_counter_add_shared(&segment->received, 1, skb->len);
	return let_go(skb);
}

/* It calls nothing that returns to it, and so needs no stack frame. */
static int receive(struct sk_buff *skb, struct net_device *dev,
		   struct packet_type *type, struct net_device *orig_dev)
{
	const struct ler_in_segments *all =
		rcu_dereference(ler_net_rcu(dev_net(dev))->unmetered_segments);
	struct ler_in_segment *segment;
	u32 len = skb->len;

	if (unlikely(!all || skb->pkt_type != PACKET_HOST ||
		     len - skb->data_len < 2 * MPLS_HLEN || skb_is_gso(skb) ||
		     !ler_mpls_takes_input(dev) || skb->data[TTL_OFFSET] <= 1))
		return receive_carefully(skb);
	segment = ler_in_segment_find(all, get_unaligned_be32(skb->data) >>
						   MPLS_LS_LABEL_SHIFT);
	if (likely(segment) &&
	    unlikely(!ler_counter_add_if_busy(&segment->received, 1, len)))
		return receive_quiet(skb, segment);
	return let_go(skb);
}

static struct packet_type receiver __read_mostly = {
	.type = cpu_to_be16(ETH_P_MPLS_UC),
	.func = receive,
};

void ler_transit_hold_receiver(void)
{
	mutex_lock(&receiver_lock);
	if (!receiver_holds++)
		dev_add_pack(&receiver);
	mutex_unlock(&receiver_lock);
}

void ler_transit_put_receiver(void)
{
	mutex_lock(&receiver_lock);
	if (!--receiver_holds)
		dev_remove_pack(&receiver);
	mutex_unlock(&receiver_lock);
}
