// SPDX-License-Identifier: GPL-2.0
/* The rows of a table in netlink: one at a time, and dumped by cursor. */
#include "kmod/core/netlink.h"
#include "kmod/core/origin.h"

int ler_table_fill(const struct ler_table_type *type, struct sk_buff *skb,
		   struct ler_net *ln, struct rb_node *row)
{
	const char *origin = ler_row_origin(ln, type, row);

	return type->fill(skb, ln, row) ||
	       (origin && nla_put_string(skb, type->origin_attr, origin));
}

int ler_table_reply(const struct ler_table *table, struct genl_info *info,
		    struct rb_node *row)
{
	struct ler_net *ln = ler_net(genl_info_net(info));
	const struct ler_table_type *type = table->type;
	struct sk_buff *skb;
	int err = 0;

	if (!row) {
		info->extack->_msg = type->missing;
		return -ENOENT;
	}

	skb = ler_nl_new(info, type->cmd, GENLMSG_DEFAULT_SIZE);
	if (skb && ler_table_fill(type, skb, ln, row)) {
		nlmsg_free(skb);
		skb = ler_nl_new(info, type->cmd, LER_ROW_SIZE_MAX);
		err = skb && ler_table_fill(type, skb, ln, row);
	}
	return ler_nl_reply(skb, info, err);
}

int ler_table_get(struct ler_table *table, struct genl_info *info)
{
	struct ler_net *ln = ler_net(genl_info_net(info));
	u8 key[LER_KEY_MAX] __aligned(8) = {};
	int err;

	table->type->parse_key(info->attrs, key);
	mutex_lock(&ln->lock);
	err = ler_table_reply(table, info, ler_table_find(table, key));
	mutex_unlock(&ln->lock);
	return err;
}

struct ler_cursor *ler_table_cursor(const struct ler_table *table,
				    struct netlink_callback *cb)
{
	struct ler_cursor *cursor = (struct ler_cursor *)cb->args[0];
	struct nlattr **tb = genl_info_dump(cb)->attrs;

	if (cursor)
		return cursor;
	cursor = kzalloc(sizeof(*cursor), GFP_KERNEL);
	if (!cursor)
		return NULL;
	cursor->left = ler_get_u32(tb[table->type->limit_attr], U32_MAX);
	table->type->parse_key(tb, cursor->key);
	cb->args[0] = (long)cursor;
	return cursor;
}

int ler_table_dump_done(struct netlink_callback *cb)
{
	kfree((struct ler_cursor *)cb->args[0]);
	return 0;
}

int ler_table_dump_row(const struct ler_table *table, struct sk_buff *skb,
		       struct netlink_callback *cb, struct rb_node *row)
{
	struct ler_net *ln = ler_net(sock_net(cb->skb->sk));
	u32 portid = NETLINK_CB(cb->skb).portid;
	void *header;

	header = genlmsg_put(skb, portid, cb->nlh->nlmsg_seq, &ler_nl_family,
			     NLM_F_MULTI, table->type->cmd);
	if (!header)
		return -EMSGSIZE;
	if (ler_table_fill(table->type, skb, ln, row)) {
		genlmsg_cancel(skb, header);
		/* An empty buffer would end the dump: ask for a larger one. */
		if (!skb->len && cb->min_dump_alloc < LER_ROW_SIZE_MAX) {
			cb->min_dump_alloc = LER_ROW_SIZE_MAX;
			nlmsg_put(skb, portid, cb->nlh->nlmsg_seq, NLMSG_NOOP,
				  0, NLM_F_MULTI);
		}
		return -EMSGSIZE;
	}
	cb->seq = ln->generation;
	genl_dump_check_consistent(cb, header);
	genlmsg_end(skb, header);
	return 0;
}

int ler_table_dump(struct ler_table *table, struct sk_buff *skb,
		   struct netlink_callback *cb)
{
	struct ler_net *ln = ler_net(sock_net(cb->skb->sk));
	struct ler_cursor *cursor = ler_table_cursor(table, cb);
	struct rb_node *row;

	if (!cursor)
		return -ENOMEM;
	if (cursor->done)
		return 0;

	mutex_lock(&ln->lock);
	/* Also when no row is left, for the flag on the closing message. */
	cb->seq = ln->generation;
	for (row = ler_table_from(table, cursor->key); row && cursor->left;
	     row = ler_table_next(table, row), cursor->left--) {
		if (ler_table_dump_row(table, skb, cb, row)) {
			memcpy(cursor->key, ler_row_key(row),
			       table->type->key_len);
			break;
		}
	}
	cursor->done = !row || !cursor->left;
	mutex_unlock(&ln->lock);

	if (cursor->done)
		return 0;
	return skb->len ?: -EMSGSIZE;
}

int ler_table_visit(struct ler_net *ln, const struct ler_table *table,
		    int (*visit)(struct ler_net *ln, struct rb_node *row))
{
	int err = mutex_lock_killable(&ln->batch_lock);
	struct rb_node *row;

	if (err)
		return err;
	/* Only transactions add and remove rows. */
	for (row = ler_table_first(table); row && !err;
	     row = ler_table_next(table, row)) {
		mutex_lock(&ln->lock);
		err = visit(ln, row);
		mutex_unlock(&ln->lock);
		cond_resched();
	}
	mutex_unlock(&ln->batch_lock);
	return err;
}
