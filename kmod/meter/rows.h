/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the netlink handlers of the meter's tables share. Rows are under
 * ln->lock.
 */
#ifndef LER_METER_ROWS_H
#define LER_METER_ROWS_H

#include "kmod/core/netlink.h"
#include "kmod/core/txn.h"

/* Of a name or an owner, which may hold any octets. */
struct ler_meter_text {
	u8 len;
	u8 bytes[LER_METER_TEXT_LEN_MAX];
};

struct ler_meter_userdata {
	u16 len;
	u8 bytes[LER_USERDATA_LEN_MAX];
};

/* For either of the above. */
#define ler_meter_get_bytes(to, attr)                                          \
	((to).len = (attr) ?                                                   \
			    nla_memcpy((to).bytes, attr, sizeof((to).bytes)) : \
			    0)
#define ler_meter_put_bytes(skb, type, from) \
	((from).len ? nla_put(skb, type, (from).len, (from).bytes) : 0)

#define ler_meter_for_each(row, table) ler_table_for_each(row, table, node)

/*
 * The row that a change is about, or an error pointer. An addition gets a new
 * row of @size bytes, zeroed but for its key. Rows start with their rb_node.
 */
void *ler_meter_row(struct ler_txn *txn, struct ler_table *table,
		    struct nlattr **tb, enum ler_verb verb, size_t size);

/* For flags that packets raise, which an undo must not lower again. */
int ler_meter_set_at_commit(struct ler_txn *txn, bool *flag,
			    const struct nlattr *attr);

/* Where a dump of rules or flows goes on. */
struct ler_meter_cursor {
	u32 ruleset;
	u32 index;
	u32 left;
	bool started;
};

struct ler_meter_cursor *ler_meter_cursor(struct netlink_callback *cb,
					  const struct nlattr *ruleset,
					  const struct nlattr *index,
					  const struct nlattr *limit);

static inline struct ler_meter_net *ler_meter_of(struct netlink_callback *cb)
{
	return ler_net(sock_net(cb->skb->sk))->meter;
}

static inline void *ler_meter_dump_start(struct sk_buff *skb,
					 struct netlink_callback *cb, u8 cmd)
{
	return genlmsg_put(skb, NETLINK_CB(cb->skb).portid, cb->nlh->nlmsg_seq,
			   &ler_nl_family, NLM_F_MULTI, cmd);
}

#endif
