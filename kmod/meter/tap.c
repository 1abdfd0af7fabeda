// SPDX-License-Identifier: GPL-2.0
/* Metering every frame that arrives, as a capture would see it. */
#include <linux/if_arp.h>
#include <linux/if_pppox.h>
#include <linux/if_vlan.h>
#include <linux/mpls.h>
#include <linux/ppp_defs.h>
#include <linux/rtnetlink.h>
#include <linux/unaligned.h>
#include <net/l3mdev.h>
#include <net/mpls.h>

#include "kmod/core/parse.h"
#include "kmod/meter/count.h"
#include "kmod/meter/switched.h"

#define TAGS_MAX 8
#define LABELS_MAX 32
#define LABEL_LEN 4
#define CONTROL_WORD_LEN 4
#define PPPOE_SESSION_HEAD 0x1100 /* version 1, type 1, code 0 */

struct frame {
	int offset; /* from skb->data to the payload */
	__be16 type; /* of the payload, or 0 if nothing tells */
	u16 vlan;
	u32 top_label;
	int stack_offset, depth;
	bool guessed; /* labels do not say what they carry */
};

static bool read_word(const struct sk_buff *skb, int offset, u32 *word)
{
	u8 buffer[sizeof(*word)];
	const u8 *bytes =
		skb_header_pointer(skb, offset, sizeof(buffer), buffer);

	if (bytes)
		*word = get_unaligned_be32(bytes);
	return bytes;
}

/* The kernel has taken off the outermost tag already. */
static void skip_tags(const struct sk_buff *skb, struct frame *frame)
{
	u32 tag;

	for (int i = 0; i < TAGS_MAX; i++) {
		if ((!eth_type_vlan(frame->type) &&
		     frame->type != htons(ETH_P_QINQ1)) ||
		    !read_word(skb, frame->offset, &tag))
			return;
		if (!frame->vlan && !frame->guessed)
			frame->vlan = tag >> 16 & VLAN_VID_MASK;
		frame->type = htons(tag & U16_MAX);
		frame->offset += VLAN_HLEN;
	}
}

/* A session's header (RFC 2516), then PPP's protocol, which may be one octet short. */
static void skip_pppoe(const struct sk_buff *skb, struct frame *frame)
{
	int len = PPPOE_SES_HLEN;
	u32 head, tail;
	u16 protocol;

	if (frame->type != htons(ETH_P_PPP_SES) ||
	    !read_word(skb, frame->offset, &head) ||
	    head >> 16 != PPPOE_SESSION_HEAD ||
	    !read_word(skb, frame->offset + sizeof(head), &tail))
		return;
	protocol = tail;
	if (protocol >> 8 & 1) {
		protocol >>= 8;
		len--;
	}
	if (protocol == PPP_IP)
		frame->type = htons(ETH_P_IP);
	else if (protocol == PPP_IPV6)
		frame->type = htons(ETH_P_IPV6);
	else if (protocol == PPP_MPLS_UC && !frame->guessed)
		frame->type = htons(ETH_P_MPLS_UC);
	else
		return;
	frame->offset += len;
}

/* The first four bits tell IP from a pseudowire's control word (RFC 4385). */
static void guess_payload(const struct sk_buff *skb, struct frame *frame)
{
	int type_offset = frame->offset + CONTROL_WORD_LEN + ETH_HLEN - 4;
	u32 word;

	frame->guessed = true;
	if (!read_word(skb, frame->offset, &word))
		return;
	if (word >> 28 == 4) {
		frame->type = htons(ETH_P_IP);
	} else if (word >> 28 == 6) {
		frame->type = htons(ETH_P_IPV6);
	} else if (word >> 28 == 0 && read_word(skb, type_offset, &word)) {
		frame->type = htons(word & U16_MAX);
		frame->offset += CONTROL_WORD_LEN + ETH_HLEN;
		skip_tags(skb, frame);
		skip_pppoe(skb, frame);
	}
}

static void skip_labels(const struct sk_buff *skb, struct frame *frame)
{
	u32 entry;

	frame->type = 0;
	frame->stack_offset = frame->offset;
	for (int i = 0; i < LABELS_MAX && read_word(skb, frame->offset, &entry);
	     i++) {
		if (!i)
			frame->top_label = entry >> MPLS_LS_LABEL_SHIFT;
		frame->offset += LABEL_LEN;
		frame->depth++;
		if (entry & MPLS_LS_S_MASK) {
			guess_payload(skb, frame);
			return;
		}
	}
}

/* The peer type, or 0 for a frame that claims to hold IP and does not. */
static u8 parse(const struct sk_buff *skb, struct frame *frame,
		struct ler_packet *pkt)
{
	bool ipv4, ipv6;

	skip_tags(skb, frame);
	skip_pppoe(skb, frame);
	if (eth_p_mpls(frame->type))
		skip_labels(skb, frame);

	ipv4 = frame->type == htons(ETH_P_IP);
	ipv6 = frame->type == htons(ETH_P_IPV6);
	if (ipv4 && ler_packet_parse4(skb, frame->offset, pkt))
		return LER_PEER_TYPE_IPV4;
	if (ipv6 && ler_packet_parse6(skb, frame->offset, pkt))
		return LER_PEER_TYPE_IPV6;

	*pkt = (struct ler_packet){ .packets = 1,
				    .octets = skb->len - frame->offset };
	return (ipv4 || ipv6) && !frame->guessed ? 0 : LER_PEER_TYPE_IEEE802;
}

/* What a tap sees is not routed here, so it has no prefixes or next hops. */
static void describe_routing(u16 needs, struct ler_meter_cpu *cpu,
			     const struct sk_buff *skb,
			     const struct frame *frame)
{
	int depth = min(frame->depth, LER_STACK_SAVED);
	u32 vrf = l3mdev_fib_table_rcu(skb->dev);
	u64 *words = cpu->engine.words;
	__be32 stack[LER_STACK_SAVED];

	cpu->hit.tcp_flags = 0;
	if (needs & LER_NEED_TCP_FLAGS && cpu->packet.proto == IPPROTO_TCP)
		cpu->hit.tcp_flags = ler_packet_tcp_flags(skb, frame->offset);
	for (int i = 0; i < 2; i++) {
		u64 *end = words + i * LER_WORD_DEST;

		end[LER_WORD_ROUTE] = ler_route_word(
			vrf, LER_END_MODE_TAP, i ? 0 : cpu->hit.tcp_flags);
		end[LER_WORD_HOP] = 0;
		end[LER_WORD_HOP + 1] = 0;
	}
	if (skb_copy_bits(skb, frame->stack_offset, stack, depth * LABEL_LEN))
		depth = 0;
	ler_words_set_stack(words, stack, depth);
}

static void describe_more(struct ler_meter_net *meter, u16 needs,
			  u64 commit_seq, struct ler_meter_cpu *cpu,
			  const struct sk_buff *skb, const struct frame *frame)
{
	bool ethernet = skb->dev->type == ARPHRD_ETHER &&
			skb_mac_header_was_set(skb) &&
			skb->data - skb_mac_header(skb) >= ETH_HLEN;
	u64 *words = cpu->engine.words;

	words[LER_WORD_LINK] =
		ethernet ? ler_link_word(eth_hdr(skb)->h_source) : 0;
	words[LER_WORD_DEST + LER_WORD_LINK] =
		ethernet ? ler_link_word(eth_hdr(skb)->h_dest) : 0;
	words[LER_WORD_PATH] = 0;
	ler_words_add_vlan(words, frame->vlan);
	ler_words_set_extra(words, ler_icmp_of(&cpu->packet), frame->top_label);
	if (needs & (LER_NEEDS_ROUTE_WORD | LER_NEED_STACK))
		describe_routing(needs, cpu, skb, frame);
	if (needs & LER_NEED_NAME)
		ler_subscribers_name(meter, commit_seq, words);
}

void ler_meter_frame(struct ler_meter_net *meter,
		     const struct ler_meter_view *view,
		     const struct ler_meter_point *point, u64 commit_seq,
		     const struct sk_buff *skb)
{
	struct frame frame = { .type = skb->protocol };
	u16 sample = point ? point->sample : 1;
	struct ler_meter_cpu *cpu;
	enum ler_fate fate;
	u8 peer_type;

	if (skb_vlan_tag_present(skb))
		frame.vlan = skb_vlan_tag_get_id(skb);
	cpu = ler_meter_lock_cpu(meter);
	peer_type = parse(skb, &frame, &cpu->packet);
	if (!peer_type) {
		fate = LER_FATE_MALFORMED;
	} else if (ler_meter_skips(cpu, sample)) {
		fate = LER_FATE_SKIPPED;
	} else {
		ler_words_set(cpu->engine.words, &cpu->packet, peer_type,
			      skb->dev->ifindex, skb->dev->ifindex);
		if (view->needs & ~LER_NEED_ARRIVAL)
			describe_more(meter, view->needs, commit_seq, cpu, skb,
				      &frame);
		fate = ler_meter_count(meter, view, cpu, &cpu->packet, sample);
	}
	ler_meter_tally(cpu, point, fate, cpu->packet.packets);
	if (unlikely(fate >= LER_FATE_LOST) && !point)
		ler_unlisted_lose(meter, skb->dev->ifindex,
				  cpu->packet.packets);
	ler_meter_unlock_cpu();
}

static void observe(struct ler_ingress *tap, const struct sk_buff *skb)
{
	const struct ler_port *port =
		container_of(tap, struct ler_meter_if, tap)->port;
	struct ler_meter_net *meter = port->ln->meter;
	u64 commit_seq = ler_commit_seq(port->ln);
	const struct ler_meter_point *point;
	const struct ler_meter_view *view;

	view = ler_meter_view(meter, commit_seq);
	point = ler_meter_point(port, commit_seq);
	if (!view || !point || !point->tap || !point->sample)
		return;
	if (unlikely(READ_ONCE(port->by_altname)) &&
	    port != ler_metered_port(port->ln, skb->dev->ifindex, commit_seq))
		return;
	ler_meter_frame(meter, view, point, commit_seq, skb);
}

static const struct ler_ingress_ops tap_ops = {
	.stage = LER_INGRESS_CAPTURE,
	.observe = observe,
};

void ler_tap_remove(struct ler_meter_if *row)
{
	ASSERT_RTNL();
	if (!row->tap.dev)
		return;
	ler_ingress_detach(&row->tap);
	row->port->tap = NULL;
}

static bool is_wanted(const struct ler_meter_if *row, bool running)
{
	return running && row->mode == LER_METER_MODE_TAP && row->sample;
}

void ler_tap_update_rtnl(struct ler_meter_if *row, bool running)
{
	struct net_device *dev =
		is_wanted(row, running) ? ler_port_dev(row->port) : NULL;

	if (dev == row->tap.dev)
		return;
	ler_tap_remove(row);
	if (!dev)
		return;

	row->port->tap = row;
	ler_ingress_attach(&row->tap, &tap_ops, dev_net(dev), dev);
	ler_ingress_set_promiscuous(&row->tap, true);
}

void ler_tap_update(struct ler_meter_if *row, bool running)
{
	/* Most rows have never been a tap. */
	if (!row->tap.ops && !is_wanted(row, running))
		return;
	rtnl_lock();
	ler_tap_update_rtnl(row, running);
	rtnl_unlock();
}
