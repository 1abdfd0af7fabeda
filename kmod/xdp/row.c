// SPDX-License-Identifier: GPL-2.0
/* The table of interfaces that have the fast path. */
#include <linux/bpf.h>

#include "kmod/core/netlink.h"
#include "kmod/core/txn.h"
#include "kmod/ftn/miss.h"
#include "kmod/xdp/fastpath.h"

static_assert(LER_A_FASTPATH_PASSED_TC ==
	      LER_A_FASTPATH_SENT + LER_FASTPATH_COUNTS - 1);

static struct ler_fastpath *to_row(struct rb_node *node)
{
	return rb_entry_safe(node, struct ler_fastpath, node);
}

static void row_free_rcu(struct rcu_head *rcu)
{
	struct ler_fastpath *row = container_of(rcu, struct ler_fastpath, rcu);

	free_percpu(row->counts);
	kfree(row);
}

static void row_free(struct rb_node *node)
{
	struct ler_fastpath *row = to_row(node);

	if (row->port && rcu_access_pointer(row->port->fastpath) == row)
		RCU_INIT_POINTER(row->port->fastpath, NULL);
	ler_port_put(row->port);
	call_rcu(&row->rcu, row_free_rcu);
}

static struct ler_fastpath *row_add(struct ler_txn *txn, const char *name)
{
	struct ler_fastpath *row = kzalloc(sizeof(*row), LER_GFP);
	struct ler_port *port;
	int err;

	if (!row)
		return ERR_PTR(-ENOMEM);
	memcpy(row->name, name, sizeof(row->name));
	err = ler_table_insert(txn, &txn->ln->fastpaths, &row->node);
	if (err)
		return ERR_PTR(err);
	port = ler_port_get(txn, name);
	if (IS_ERR(port))
		return ERR_CAST(port);
	row->port = port;
	row->counts = ler_alloc_percpu(struct ler_fastpath_counts);
	if (!txn->ln->misses)
		WRITE_ONCE(txn->ln->misses,
			   ler_alloc_percpu(struct ler_misses));
	if (!row->counts || !txn->ln->misses)
		return ERR_PTR(-ENOMEM);
	return ERR_PTR(ler_xdp_prepare(txn->ln->net)) ?: row;
}

static void parse_key(struct nlattr **tb, void *name)
{
	ler_get_string(tb[LER_A_FASTPATH_NAME], name, IFNAMSIZ);
}

static int change(struct ler_txn *txn, struct nlattr **tb, enum ler_verb verb)
{
	struct ler_table *rows = &txn->ln->fastpaths;
	char name[IFNAMSIZ] = {};
	struct ler_fastpath *row;
	struct rb_node *old;
	int err;

	parse_key(tb, name);
	old = ler_table_subject(txn, rows, name, verb);
	if (IS_ERR(old))
		return PTR_ERR(old);
	ler_txn_note(txn, LER_TABLE_ID_FASTPATH, verb, 0, name);
	if (verb == LER_VERB_DEL)
		return ler_table_remove(txn, rows, old);

	row = to_row(old) ?: row_add(txn, name);
	if (IS_ERR(row))
		return PTR_ERR(row);
	err = ler_txn_save(txn, &row->bypass_firewall,
			   sizeof(row->bypass_firewall));
	if (!err)
		row->bypass_firewall = tb[LER_A_FASTPATH_BYPASS_FIREWALL];
	return err;
}

LER_NL_CHANGE_HANDLERS(fastpath)
LER_NL_GET_HANDLERS(fastpath, fastpaths)

/* Both paths treat a packet alike, so this need not show at the commit's instant. */
static void finish(struct ler_txn *txn, bool committed)
{
	struct ler_fastpath *row;

	if (!committed || !(txn->tables & BIT(LER_TABLE_ID_FASTPATH)))
		return;
	ler_table_for_each(row, &txn->ln->fastpaths, node) {
		WRITE_ONCE(row->bypasses, row->bypass_firewall);
		rcu_assign_pointer(row->port->fastpath, row);
	}
}

static enum ler_fastpath_mode mode_of(const struct net_device *dev)
{
	for (int mode = 0; mode < __MAX_XDP_MODE; mode++) {
		const struct bpf_xdp_entity *attached = &dev->xdp_state[mode];

		if (attached->link ||
		    (attached->prog &&
		     strcmp(attached->prog->aux->name, LER_XDP_PROGRAM)))
			return LER_FASTPATH_MODE_OTHER;
		if (attached->prog)
			return mode == XDP_MODE_SKB ?
				       LER_FASTPATH_MODE_GENERIC :
				       LER_FASTPATH_MODE_NATIVE;
	}
	return LER_FASTPATH_MODE_DETACHED;
}

bool ler_fastpath_is_attached(const struct net_device *dev)
{
	enum ler_fastpath_mode mode = mode_of(dev);

	return mode == LER_FASTPATH_MODE_NATIVE ||
	       mode == LER_FASTPATH_MODE_GENERIC;
}

static int put_state(struct sk_buff *skb, struct ler_net *ln,
		     const struct ler_fastpath *row)
{
	u8 mode = LER_FASTPATH_MODE_DETACHED, obstacle = LER_PROCEED;
	struct net_device *dev;

	rtnl_lock();
	rcu_read_lock();
	dev = ler_port_dev(row->port);
	if (dev) {
		mode = mode_of(dev);
		obstacle = ler_xdp_obstacle(ln, dev, row->bypass_firewall);
	}
	rcu_read_unlock();
	rtnl_unlock();
	return ler_port_put_ifindex(skb, LER_A_FASTPATH_IFINDEX, row->port) ||
	       nla_put_u8(skb, LER_A_FASTPATH_MODE, mode) ||
	       (obstacle && nla_put_u8(skb, LER_A_FASTPATH_OBSTACLE, obstacle));
}

static int put_counts(struct sk_buff *skb, const struct ler_fastpath *row)
{
	for (int i = 0; i < LER_FASTPATH_COUNTS; i++) {
		u64 sum = 0;
		int cpu;

		for_each_possible_cpu(cpu)
			sum += READ_ONCE(per_cpu_ptr(row->counts, cpu)->of[i]);
		if (ler_put_u64(skb, LER_A_FASTPATH_SENT + i, sum))
			return -EMSGSIZE;
	}
	return 0;
}

static int fill(struct sk_buff *skb, struct ler_net *ln, struct rb_node *node)
{
	const struct ler_fastpath *row = to_row(node);

	return nla_put_string(skb, LER_A_FASTPATH_NAME, row->name) ||
	       ler_put_flag(skb, LER_A_FASTPATH_BYPASS_FIREWALL,
			    row->bypass_firewall) ||
	       put_state(skb, ln, row) || put_counts(skb, row);
}

static const struct ler_table_type row_type = {
	.key_len = IFNAMSIZ,
	.max_rows = LER_FASTPATH_COUNT_MAX,
	.full = "at most " __stringify(
		LER_FASTPATH_COUNT_MAX) " interfaces can have the fast path",
	.free = row_free,
	.cmd = LER_CMD_FASTPATH_GET,
	.limit_attr = LER_A_FASTPATH_LIMIT,
	.origin_attr = LER_A_FASTPATH_ORIGIN,
	.missing = "this interface has no fast path",
	.exists = "this interface has the fast path already",
	.parse_key = parse_key,
	.fill = fill,
};

static int rows(struct ler_net *ln, u32 table_id)
{
	return table_id == LER_TABLE_ID_FASTPATH ? ln->fastpaths.count :
						   -ENOENT;
}

static int net_init(struct ler_net *ln)
{
	ler_table_init(&ln->fastpaths, &row_type);
	return 0;
}

static void net_exit(struct ler_net *ln)
{
	mutex_lock(&ln->lock);
	ler_table_destroy(&ln->fastpaths);
	mutex_unlock(&ln->lock);
	free_percpu(ln->misses);
}

const struct ler_subsys ler_fastpath_subsys = {
	.net_init = net_init,
	.net_exit = net_exit,
	.finish = finish,
	.rows = rows,
};
