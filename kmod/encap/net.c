// SPDX-License-Identifier: GPL-2.0
/* The encapsulations of a namespace, as a family of paths. */
#include "kmod/core/proc.h"
#include "kmod/encap/encap.h"

static int put_target(struct sk_buff *skb, const struct ler_path *path)
{
	const struct ler_endpoint_key *key = &path->key.endpoint;
	const struct ler_path *chosen;

	if (path->key.kind == LER_PATH_ENCAP)
		return nla_put_string(skb, LER_A_TARGET_ENCAP,
				      path->key.name) ||
		       nla_put_flag(skb, LER_A_TARGET_BY_NAME);
	chosen = ler_path_current(path)->next;
	return ler_via_put(skb, LER_A_TARGET_ENDPOINT, &key->address) ||
	       (key->has_color &&
		nla_put_u32(skb, LER_A_TARGET_COLOR, key->color)) ||
	       (chosen &&
		nla_put_string(skb, LER_A_TARGET_ENCAP, chosen->key.name));
}

static void print(struct seq_file *seq, struct rb_node *node)
{
	const struct ler_encap_row *row =
		rb_entry(node, struct ler_encap_row, node);
	struct ler_count sent = {};

	ler_proc_word(seq, "encap ", row->name);
	ler_via_print(seq, "endpoint", &row->wrap->endpoint);
	ler_counter_read(&row->perf->sent, &sent);
	ler_path_print_state(seq, ler_fwd_oper(ler_path_current(row->path)),
			     false, &sent);
}

static const struct ler_path_ops path_ops = {
	.build = ler_encap_build,
	.put_target = put_target,
	.print = print,
};

static int rows(struct ler_net *ln, u32 table_id)
{
	return table_id == LER_TABLE_ID_ENCAP ? ln->encap->rows.count : -ENOENT;
}

static int net_init(struct ler_net *ln)
{
	ln->encap = kzalloc(sizeof(*ln->encap), LER_GFP);
	if (!ln->encap)
		return -ENOMEM;
	ler_encap_tables_init(ln->encap);
	ln->paths->tables[LER_PATHS_ENCAP] =
		(struct ler_path_table){ &path_ops, &ln->encap->rows };
	return 0;
}

static void net_exit(struct ler_net *ln)
{
	ler_paths_shut_down(ln);
	mutex_lock(&ln->lock);
	ler_table_destroy(&ln->encap->rows);
	mutex_unlock(&ln->lock);
	kfree(ln->encap);
}

static const struct ler_reservation reservations[] = {
	{ LER_CMD_ENCAP_ADD, ler_encap_reserve },
	{ LER_CMD_ENCAP_SET, ler_encap_reserve },
	{},
};

const struct ler_subsys ler_encap_subsys = {
	.net_init = net_init,
	.net_stop = ler_encap_net_stop,
	.net_exit = net_exit,
	.after_batch = ler_encap_sync,
	.rows = rows,
	.reservations = reservations,
};
