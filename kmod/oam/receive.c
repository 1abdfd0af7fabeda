// SPDX-License-Identifier: GPL-2.0
/* Picking channel packets, pseudowire frames and echo requests out of traffic. */
#include <linux/mpls.h>
#include <linux/netfilter.h>
#include <net/mpls.h>

#include "kmod/core/parse.h"
#include "kmod/oam/view.h"

#define ACH_LEN 4
#define ACH_FIRST_OCTET 0x10 /* the nibble 0001, then version 0 */
#define CHANNEL_CV 0x0023
#define ECHO_PORT 3503
#define DEPTH_MAX (LER_NHLFE_LABELS_MAX + 1)

/* Packets in a tenth of a second. A session at 3 ms sends up to 45. */
#define LIMIT_TERMINAL 100
#define LIMIT_BARE 2000 /* all sections, and LSPs whose last label was popped */
#define LIMIT_STRANGERS 200
#define LIMIT_ECHOES 20

/* A walk down the label stack. */
struct stack {
	const struct sk_buff *skb;
	unsigned int depth; /* entries read */
	u32 label; /* of the last one */
	bool bottom;
};

static bool next_entry(struct stack *stack)
{
	const __be32 *entry;
	__be32 buffer;

	if (stack->bottom || stack->depth == DEPTH_MAX)
		return false;
	entry = skb_header_pointer(stack->skb, stack->depth * MPLS_HLEN,
				   MPLS_HLEN, &buffer);
	if (!entry)
		return false;
	stack->depth++;
	stack->label = ntohl(*entry) >> MPLS_LS_LABEL_SHIFT;
	stack->bottom = ntohl(*entry) & MPLS_LS_S_MASK;
	return true;
}

/* Passes over explicit nulls and entropy labels, which select nothing. */
static bool next_label(struct stack *stack)
{
	while (next_entry(stack)) {
		if (stack->label == MPLS_LABEL_ENTROPY)
			next_entry(stack);
		else if (stack->label != MPLS_LABEL_IPV4NULL &&
			 stack->label != MPLS_LABEL_IPV6NULL)
			return true;
	}
	return false;
}

/* The word behind the labels: a control word, a channel header or IP's first. */
static bool read_payload(const struct stack *stack, u32 *word)
{
	const __be32 *found;
	__be32 buffer;

	found = skb_header_pointer(stack->skb, stack->depth * MPLS_HLEN,
				   ACH_LEN, &buffer);
	if (!found || !stack->bottom)
		return false;
	*word = ntohl(*found);
	return true;
}

/* CPUs may race at the start of a period, and then let a few more through. */
static bool within_limit(struct ler_rate_limit *rate_limit, int limit)
{
	unsigned long period = jiffies / (HZ / 10);

	if (READ_ONCE(rate_limit->period) != period) {
		WRITE_ONCE(rate_limit->period, period);
		atomic_set(&rate_limit->packets, 0);
	}
	return atomic_read(&rate_limit->packets) < limit &&
	       atomic_inc_return(&rate_limit->packets) <= limit;
}

static enum ler_oam_stat send_copy(struct ler_oam_net *on, u32 portid,
				   const struct stack *stack)
{
	const struct sk_buff *skb = stack->skb;
	struct sk_buff *msg;
	struct nlattr *data;
	void *header;

	if (skb->len > LER_CHANNEL_LEN_MAX)
		return LER_OAM_DROP_MALFORMED;
	msg = genlmsg_new(2 * nla_total_size(sizeof(u32)) +
				  nla_total_size(skb->len),
			  GFP_ATOMIC | __GFP_NOWARN);
	if (!msg)
		return LER_OAM_DROP_BACKLOG;

	header = genlmsg_put(msg, 0, 0, &ler_nl_family, 0, LER_CMD_CHANNEL_NTF);
	nla_put_u32(msg, LER_A_CHANNEL_IFINDEX, skb->dev->ifindex);
	nla_put_u8(msg, LER_A_CHANNEL_DEPTH, stack->depth);
	data = __nla_reserve(msg, LER_A_CHANNEL_DATA, skb->len);
	skb_copy_bits(skb, 0, nla_data(data), skb->len);
	genlmsg_end(msg, header);
	if (genlmsg_unicast(on->ln->net, msg, portid))
		return LER_OAM_DROP_BACKLOG;
	return LER_OAM_RECEIVED;
}

static void tell_listener(struct ler_oam_net *on, enum ler_listener which,
			  const struct stack *stack,
			  struct ler_rate_limit *rate_limit, int limit)
{
	u32 portid = READ_ONCE(on->listener[which]);

	if (!portid)
		ler_oam_count(on, LER_OAM_DROP_NO_LISTENER, 1);
	else if (!within_limit(rate_limit, limit))
		ler_oam_count(on, LER_OAM_DROP_FLOOD, 1);
	else
		ler_oam_count(on, send_copy(on, portid, stack), 1);
}

/* Whatever is in a channel that ends here goes no further. */
static unsigned int take_channel(struct ler_oam_net *on, struct sk_buff *skb,
				 const struct stack *stack,
				 struct ler_rate_limit *rate_limit, int limit)
{
	u32 ach;

	if (!read_payload(stack, &ach) || ach >> 24 != ACH_FIRST_OCTET) {
		ler_oam_count(on, LER_OAM_DROP_MALFORMED, 1);
		return NF_DROP;
	}
	tell_listener(on, LER_LISTENER_CHANNEL, stack, rate_limit, limit);
	consume_skb(skb);
	return NF_STOLEN;
}

static unsigned int take_from_wire(struct ler_oam_net *on, struct sk_buff *skb,
				   const struct stack *stack,
				   struct ler_in_label *in_label)
{
	u32 word;

	if (!read_payload(stack, &word) || word >> 28)
		return take_channel(on, skb, stack, &in_label->rate_limit,
				    LIMIT_TERMINAL);
	ler_pw_leave(on, in_label->wire, skb,
		     stack->depth * MPLS_HLEN + sizeof(word));
	return NF_STOLEN;
}

/* RFC 8029: UDP for 127/8, or for those addresses mapped into IPv6. */
static bool is_echo_request(const struct sk_buff *skb, int offset, u8 version)
{
	struct ler_packet pkt;

	if (version == 4 ?
		    !ler_packet_parse4(skb, offset, &pkt) :
		    version != 6 || !ler_packet_parse6(skb, offset, &pkt))
		return false;
	return !pkt.dst.hi &&
	       pkt.dst.lo >> 24 == (version == 4 ? 0x7f : 0xffff7f) &&
	       pkt.proto == IPPROTO_UDP && pkt.flags == LER_PACKET_PORTS &&
	       pkt.dport == ECHO_PORT;
}

/* The responder gets a copy, and knows from the routes whether to answer. */
static void look_for_echo(struct ler_oam_net *on, const struct sk_buff *skb)
{
	struct stack stack = { .skb = skb };
	u32 word;

	if (skb->protocol == htons(ETH_P_IP) ||
	    skb->protocol == htons(ETH_P_IPV6))
		stack.bottom = true;
	else if (skb->protocol != htons(ETH_P_MPLS_UC))
		return;
	while (next_entry(&stack))
		continue;
	if (read_payload(&stack, &word) &&
	    is_echo_request(skb, stack.depth * MPLS_HLEN, word >> 28))
		tell_listener(on, LER_LISTENER_ECHO, &stack, &on->echoes,
			      LIMIT_ECHOES);
}

static unsigned int receive_labelled(struct ler_oam_net *on,
				     struct sk_buff *skb)
{
	const struct ler_oam_view *view =
		ler_oam_view(on, ler_commit_seq(on->ln));
	struct stack stack = { .skb = skb };
	struct ler_in_label *in_label;
	bool channel;
	u32 ach;

	if (!view || !next_label(&stack))
		return NF_ACCEPT;
	if (stack.label == MPLS_LABEL_GAL)
		return take_channel(on, skb, &stack, &on->bare, LIMIT_BARE);

	in_label = ler_view_in_label(view, stack.label);
	if (in_label && in_label->wire)
		return take_from_wire(on, skb, &stack, in_label);
	channel = next_label(&stack) && stack.label == MPLS_LABEL_GAL;
	if (in_label && channel)
		return take_channel(on, skb, &stack, &in_label->rate_limit,
				    LIMIT_TERMINAL);
	if (in_label && in_label->misconnected) {
		ler_oam_count(on, LER_OAM_DROP_MISCONNECTED, 1);
		return NF_DROP;
	}

	/* It may be in transit, or from a peer whose label is yet to be learned. */
	if (channel && view->learning && read_payload(&stack, &ach) &&
	    (ach & U16_MAX) == CHANNEL_CV)
		tell_listener(on, LER_LISTENER_CHANNEL, &stack,
			      &on->unknown_labels, LIMIT_STRANGERS);
	return NF_ACCEPT;
}

unsigned int ler_oam_receive(struct ler_oam_net *on, struct sk_buff *skb)
{
	/* On the loopback device it is back from a pop, and was seen before. */
	if (READ_ONCE(on->listener[LER_LISTENER_ECHO]) &&
	    !(skb->dev->flags & IFF_LOOPBACK))
		look_for_echo(on, skb);
	if (skb->protocol != htons(ETH_P_MPLS_UC))
		return NF_ACCEPT;
	return receive_labelled(on, skb);
}
