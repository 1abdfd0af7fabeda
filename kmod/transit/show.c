// SPDX-License-Identifier: GPL-2.0
/* In-segments in netlink. They are read under RCU alone. */
#include "kmod/core/netlink.h"
#include "kmod/transit/transit.h"

#define NOT_COUNTING "labelled packets are not being counted"

struct cursor {
	u32 label;
	u32 left;
	bool started;
};

static int fill(struct sk_buff *skb, const struct ler_in_segment *segment,
		u32 label)
{
	struct ler_count received = ler_counter_now(&segment->received);

	return nla_put_u32(skb, LER_A_IN_SEGMENT_LABEL, label) ||
	       nla_put_u8(skb, LER_A_IN_SEGMENT_PROTOCOL,
			  READ_ONCE(segment->protocol)) ||
	       ler_put_flag(skb, LER_A_IN_SEGMENT_LOCAL,
			    READ_ONCE(segment->local)) ||
	       ler_put_u64(skb, LER_A_IN_SEGMENT_CREATED, segment->created) ||
	       ler_put_u64(skb, LER_A_IN_SEGMENT_PACKETS, received.packets) ||
	       ler_put_u64(skb, LER_A_IN_SEGMENT_OCTETS, received.octets) ||
	       ler_put_u64(skb, LER_A_IN_SEGMENT_ERRORS,
			   atomic64_read(&segment->errors)) ||
	       ler_put_u64(skb, LER_A_IN_SEGMENT_DISCARDS,
			   atomic64_read(&segment->discards));
}

static int fill_one(struct sk_buff *skb, struct genl_info *info)
{
	u32 label = ler_get_u32(info->attrs[LER_A_IN_SEGMENT_LABEL], 0);
	const struct ler_in_segments *all =
		rcu_dereference(ler_net_rcu(genl_info_net(info))->in_segments);
	const struct ler_in_segment *segment;

	if (!all) {
		GENL_SET_ERR_MSG(info, NOT_COUNTING);
		return -ENODATA;
	}
	segment = ler_in_segment_find(all, label);
	if (!segment) {
		GENL_SET_ERR_MSG(info, "this label has no route in AF_MPLS");
		return -ENOENT;
	}
	return fill(skb, segment, label) ? -EMSGSIZE : 0;
}

int ler_nl_in_segment_get_doit(struct sk_buff *skb, struct genl_info *info)
{
	struct sk_buff *reply =
		ler_nl_new(info, LER_CMD_IN_SEGMENT_GET, LER_NL_EVENT_SIZE);
	int err;

	if (!reply)
		return -ENOMEM;
	rcu_read_lock();
	err = fill_one(reply, info);
	rcu_read_unlock();
	if (!err)
		return ler_nl_reply(reply, info, 0);
	nlmsg_free(reply);
	return err;
}

static void fill_many(struct sk_buff *skb, struct netlink_callback *cb,
		      const struct ler_in_segments *all, struct cursor *cursor)
{
	for (; cursor->left; cursor->left--, cursor->label++) {
		const struct ler_in_segment *segment =
			ler_in_segment_from(all, &cursor->label);
		void *header;

		if (!segment)
			return;
		header = genlmsg_put(skb, NETLINK_CB(cb->skb).portid,
				     cb->nlh->nlmsg_seq, &ler_nl_family,
				     NLM_F_MULTI, LER_CMD_IN_SEGMENT_GET);
		if (!header || fill(skb, segment, cursor->label)) {
			genlmsg_cancel(skb, header);
			return;
		}
		genlmsg_end(skb, header);
	}
}

int ler_nl_in_segment_get_dumpit(struct sk_buff *skb,
				 struct netlink_callback *cb)
{
	struct nlattr **tb = genl_info_dump(cb)->attrs;
	struct cursor *cursor = (void *)cb->ctx;
	const struct ler_in_segments *all;

	static_assert(sizeof(*cursor) <= sizeof(cb->ctx));
	if (!cursor->started)
		*cursor = (struct cursor){
			ler_get_u32(tb[LER_A_IN_SEGMENT_LABEL], 0),
			ler_get_u32(tb[LER_A_IN_SEGMENT_LIMIT], U32_MAX),
			true,
		};
	rcu_read_lock();
	all = rcu_dereference(ler_net_rcu(sock_net(cb->skb->sk))->in_segments);
	if (all)
		fill_many(skb, cb, all, cursor);
	rcu_read_unlock();
	if (all)
		return skb->len;
	NL_SET_ERR_MSG(cb->extack, NOT_COUNTING);
	return -ENODATA;
}
