// SPDX-License-Identifier: GPL-2.0
/* Reading flows over netlink. */
#include <linux/unaligned.h>

#include "kmod/meter/meter.h"

#define IPV4_LEN 4

struct request {
	struct ler_meter_net *meter;
	struct ler_reader *reader; /* or NULL */
	const struct ler_attr *saved; /* or NULL */
	bool nonzero; /* the value of @saved must not be 0 */
	u64 since;
	u64 now;
};

static bool may_be_ipv4(const struct ler_attr *attr,
			const struct ler_flow *flow, const u8 *value)
{
	bool ipv6 = flow->peer_type == LER_PEER_TYPE_IPV6;

	switch (attr->number) {
	case LER_RTFM_SOURCE_PEER_ADDRESS:
	case LER_RTFM_DEST_PEER_ADDRESS:
		return !ipv6;
	case LER_RTFM_SOURCE_NEXT_HOP:
	case LER_RTFM_DEST_NEXT_HOP:
		return !ipv6 || memchr_inv(value, 0, IPV4_LEN);
	default:
		return false;
	}
}

/* Rules may have saved any value, so look before taking it for IPv4. */
static int width_of(const struct ler_attr *attr, const struct ler_flow *flow,
		    const u8 *value)
{
	if (may_be_ipv4(attr, flow, value) &&
	    !memchr_inv(value + IPV4_LEN, 0, attr->len - IPV4_LEN))
		return IPV4_LEN;
	return attr->len;
}

/* The TCP flags are shown among the key's attributes, though they are none. */
static bool read_attribute(const struct ler_program *program,
			   const struct ler_flow *flow,
			   const struct ler_attr *attr, u8 *value, u8 *mask)
{
	bool of_dest = attr->number == LER_RTFM_DEST_TCP_FLAGS;
	const struct ler_layout *layout = &program->layout;

	if (attr->need & ~program->needs)
		return false;
	if (attr->need != LER_NEED_TCP_FLAGS)
		return ler_key_read(layout, flow->key, attr, value, mask);
	put_unaligned_be16(ler_flow_tcp_flags(flow, layout, of_dest), value);
	put_unaligned_be16(LER_TCP_FLAGS_MAX, mask);
	return true;
}

static int put_key(struct sk_buff *skb, const struct ler_program *program,
		   const struct ler_flow *flow)
{
	u8 value[LER_OPERAND_LEN_MAX], mask[LER_OPERAND_LEN_MAX];

	for (int i = 0; i < LER_ATTR_COUNT; i++) {
		const struct ler_attr *attr = &ler_attrs[i];
		struct nlattr *nest;
		int len;

		if (!read_attribute(program, flow, attr, value, mask))
			continue;
		len = width_of(attr, flow, value);
		nest = nla_nest_start(skb, LER_A_FLOW_KEY);
		if (!nest ||
		    nla_put_u16(skb, LER_A_FLOW_KEY_ATTRIBUTE, attr->number) ||
		    nla_put(skb, LER_A_FLOW_KEY_VALUE, len, value) ||
		    nla_put(skb, LER_A_FLOW_KEY_MASK, len, mask))
			return -EMSGSIZE;
		nla_nest_end(skb, nest);
	}
	return 0;
}

/* Both attribute sets have these six in the same order. */
static int put_counts(struct sk_buff *skb, int type, u64 first_time,
		      const struct ler_flow_counts *counts)
{
	const u64 values[] = { first_time,	   counts->last_time,
			       counts->packets[0], counts->octets[0],
			       counts->packets[1], counts->octets[1] };

	BUILD_BUG_ON(LER_A_FLOW_FROM_OCTETS - LER_A_FLOW_FIRST_TIME != 5);
	BUILD_BUG_ON(LER_A_FLOW_ACK_FROM_OCTETS - LER_A_FLOW_ACK_FIRST_TIME !=
		     5);
	for (int i = 0; i < ARRAY_SIZE(values); i++)
		if (ler_put_u64(skb, type + i, values[i]))
			return -EMSGSIZE;
	return 0;
}

static int put_acked(struct sk_buff *skb, u32 index,
		     const struct ler_acked *acked)
{
	struct nlattr *nest = nla_nest_start(skb, LER_A_FLOW_ACKED);

	if (!nest || nla_put_u32(skb, LER_A_FLOW_ACK_INDEX, index + 1) ||
	    put_counts(skb, LER_A_FLOW_ACK_FIRST_TIME, acked->first_time,
		       &acked->counts))
		return -EMSGSIZE;
	nla_nest_end(skb, nest);
	return 0;
}

static int fill(struct sk_buff *skb, const struct request *request,
		const struct ler_flow *flow, u32 index,
		const struct ler_flow_counts *counts)
{
	const struct ler_edition *edition =
		ler_edition_of(request->meter, flow);
	bool idle = ler_flow_is_idle(request->meter, edition, counts->last_time,
				     request->now);

	return nla_put_u32(skb, LER_A_FLOW_RULESET, edition->ruleset) ||
	       nla_put_u32(skb, LER_A_FLOW_INDEX, index + 1) ||
	       put_counts(skb, LER_A_FLOW_FIRST_TIME, flow->first_time,
			  counts) ||
	       nla_put_u32(skb, LER_A_FLOW_SAMPLE, ler_flow_sample(flow)) ||
	       nla_put_u8(skb, LER_A_FLOW_PEER_TYPE, flow->peer_type) ||
	       ler_put_flag(skb, LER_A_FLOW_IDLE, idle || flow->closed) ||
	       put_key(skb, edition->program, flow);
}

int ler_nl_flow_get_doit(struct sk_buff *skb, struct genl_info *info)
{
	u32 ruleset = ler_get_u32(info->attrs[LER_A_FLOW_RULESET], 0);
	u32 index = ler_get_u32(info->attrs[LER_A_FLOW_INDEX], 0) - 1;
	struct ler_net *ln = ler_net(genl_info_net(info));
	struct request request = { .meter = ln->meter };
	const struct ler_flow_table *table;
	struct ler_flow_counts counts;
	const struct ler_flow *flow;
	struct sk_buff *reply;
	int err = -ENOENT;

	reply = ler_nl_new(info, LER_CMD_FLOW_GET, GENLMSG_DEFAULT_SIZE);
	if (!reply)
		return -ENOMEM;
	mutex_lock(&ln->lock);
	request.now = ler_meter_now(ln->meter);
	table = ler_meter_table(ln->meter);
	flow = table ? ler_flow_next(table, ruleset, &index, index + 1) : NULL;
	if (flow) {
		ler_flow_read(flow, &counts);
		err = fill(reply, &request, flow, index, &counts);
	} else {
		GENL_SET_ERR_MSG(info, "no such flow");
	}
	mutex_unlock(&ln->lock);
	return ler_nl_reply(reply, info, err);
}

static bool has_saved(const struct request *request,
		      const struct ler_flow *flow)
{
	const struct ler_edition *edition =
		ler_edition_of(request->meter, flow);
	u8 value[LER_OPERAND_LEN_MAX], mask[LER_OPERAND_LEN_MAX];

	return read_attribute(edition->program, flow, request->saved, value,
			      mask) &&
	       (!request->nonzero || memchr_inv(value, 0, request->saved->len));
}

/* 1 if the flow was wanted and written. */
static int dump_flow(struct sk_buff *skb, struct netlink_callback *cb,
		     const struct request *request, const struct ler_flow *flow,
		     u32 index)
{
	const struct ler_acked *acked = NULL;
	struct ler_flow_counts counts;
	void *header;

	if (request->saved && !has_saved(request, flow))
		return 0;
	ler_flow_read(flow, &counts);
	if (request->reader)
		acked = ler_reader_acked(request->reader, flow, index);
	if (counts.last_time < request->since ||
	    ler_acked_covers(acked, &counts))
		return 0;

	header = ler_meter_dump_start(skb, cb, LER_CMD_FLOW_GET);
	if (!header || fill(skb, request, flow, index, &counts) ||
	    (acked && put_acked(skb, index, acked))) {
		genlmsg_cancel(skb, header);
		return -EMSGSIZE;
	}
	genlmsg_end(skb, header);
	return 1;
}

/* Move the cursor by one step, or on to the next rule set. */
static int dump_step(struct sk_buff *skb, struct netlink_callback *cb,
		     const struct request *request, struct ler_meter_cursor *at)
{
	const struct ler_flow_table *table = ler_meter_table(request->meter);
	u32 index = at->index - 1, end = index + LER_SCAN_STEP;
	const struct ler_flow *flow;
	int written = 0;

	if (!table || index >= table->capacity ||
	    !ler_ruleset_flows(request->meter, at->ruleset)) {
		at->ruleset++;
		at->index = 1;
		return 0;
	}
	while (at->left &&
	       (flow = ler_flow_next(table, at->ruleset, &index, end))) {
		written = dump_flow(skb, cb, request, flow, index);
		if (written < 0)
			break;
		at->left -= written;
		index++;
	}
	at->index = index + 1;
	return min(written, 0);
}

int ler_nl_flow_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb)
{
	struct request request = { .meter = ler_meter_of(cb) };
	struct nlattr **tb = genl_info_dump(cb)->attrs;
	u32 last = ler_get_u32(tb[LER_A_FLOW_RULESET], LER_RULESET_ID_MAX);
	const struct nlattr *reader = tb[LER_A_FLOW_READER];
	struct ler_net *ln = request.meter->ln;
	struct ler_meter_cursor *at;
	int err = 0;

	at = ler_meter_cursor(cb, tb[LER_A_FLOW_RULESET], tb[LER_A_FLOW_INDEX],
			      tb[LER_A_FLOW_LIMIT]);
	if (tb[LER_A_FLOW_SINCE])
		request.since = nla_get_u64(tb[LER_A_FLOW_SINCE]);
	if (tb[LER_A_FLOW_ATTRIBUTE]) {
		request.saved =
			ler_attr_find(nla_get_u16(tb[LER_A_FLOW_ATTRIBUTE]));
		if (!request.saved)
			return 0;
		request.nonzero = tb[LER_A_FLOW_NONZERO];
	}

	while (!err && at->left && at->ruleset <= last) {
		mutex_lock(&ln->lock);
		request.now = request.now ?: ler_meter_now(request.meter);
		if (reader)
			request.reader = ler_reader_find(request.meter,
							 nla_get_u32(reader));
		if (reader && !request.reader) {
			NL_SET_ERR_MSG(cb->extack, "no such reader");
			err = -ENOENT;
		} else if (reader && request.reader->ruleset != at->ruleset) {
			at->ruleset++;
			at->index = 1;
		} else {
			err = dump_step(skb, cb, &request, at);
		}
		mutex_unlock(&ln->lock);
		cond_resched();
	}
	return err == -EMSGSIZE && skb->len ? skb->len : err;
}
