// SPDX-License-Identifier: GPL-2.0
/* The tables of RFC 3813 and RFC 3812 in a namespace. */
#include "kmod/lsp/lsp.h"
#include "kmod/lsp/tunif.h"

static int put_free_index(struct sk_buff *skb, int type,
			  const struct ler_table *table)
{
	struct ler_index index;

	/* Four octets, and below those that names are hashed to. */
	ler_index_from_number(&index, 0);
	ler_index_from_number(&index,
			      ler_table_free_number(table, &index,
						    1 + index.len, S32_MAX));
	return ler_index_put(skb, type, &index);
}

static int put_info(struct sk_buff *skb, struct ler_net *ln)
{
	struct ler_lsp_net *pn = ln->lsp;
	u32 id = ler_table_free_number(&pn->tunnels, "", sizeof(id), U16_MAX);

	return put_free_index(skb, LER_A_INFO_NEXT_OUT_SEGMENT,
			      &pn->segments) ||
	       put_free_index(skb, LER_A_INFO_NEXT_STACK, &pn->labels) ||
	       put_free_index(skb, LER_A_INFO_NEXT_XC, &pn->lsps_by_index) ||
	       (id && nla_put_u32(skb, LER_A_INFO_NEXT_TUNNEL, id)) ||
	       nla_put_u32(skb, LER_A_INFO_TUNNELS_UP, pn->tunnels_up);
}

static int rows(struct ler_net *ln, u32 table_id)
{
	switch (table_id) {
	case LER_TABLE_ID_LSP:
		return ln->lsp->lsps.count;
	case LER_TABLE_ID_OUT_SEGMENT:
		return ln->lsp->segments.count;
	case LER_TABLE_ID_LABEL:
		return ln->lsp->labels.count;
	case LER_TABLE_ID_XC:
		return ln->lsp->xcs.count;
	case LER_TABLE_ID_TUNNEL:
		return ln->lsp->tunnels.count;
	default:
		return -ENOENT;
	}
}

static int prune(struct ler_txn *txn, const struct ler_path *path)
{
	return path->lost_xc ? ler_lsp_prune(txn, &path->key.index) : 0;
}

static const struct ler_path_ops lsp_ops = {
	.prune = prune,
	.build = ler_lsp_build,
	.settle = ler_lsp_settle,
	.put_target = ler_lsp_put_target,
	.print = ler_lsp_print,
};

static const struct ler_path_ops tunnel_ops = {
	.build = ler_tunnel_build,
	.settle = ler_tunnel_settle,
	.put_target = ler_tunnel_put_target,
	.print = ler_tunnel_print,
};

static int net_init(struct ler_net *ln)
{
	struct ler_lsp_net *pn = kzalloc(sizeof(*pn), LER_GFP);

	if (!pn)
		return -ENOMEM;
	pn->ln = ln;
	ler_table_init(&pn->lsps, &ler_lsp_type);
	ler_table_init(&pn->lsps_by_index, &ler_lsp_index_type);
	ler_table_init(&pn->followers, &ler_follower_type);
	ler_table_init(&pn->segments, &ler_segment_type);
	ler_table_init(&pn->labels, &ler_label_type);
	ler_table_init(&pn->xcs, &ler_xc_type);
	ler_table_init(&pn->xcs_by_segment, &ler_xc_use_type);
	ler_table_init(&pn->xcs_by_stack, &ler_xc_use_type);
	ler_table_init(&pn->tunnels, &ler_tunnel_type);
	ler_table_init(&pn->tunnels_by_name, &ler_tunnel_name_type);
	ler_tunif_net_init(pn);

	ln->lsp = pn;
	ln->paths->tables[LER_PATHS_LSP] =
		(struct ler_path_table){ &lsp_ops, &pn->lsps };
	ln->paths->tables[LER_PATHS_TUNNEL] =
		(struct ler_path_table){ &tunnel_ops, &pn->tunnels };
	return 0;
}

static void net_stop(struct ler_net *ln)
{
	ler_tunif_net_stop(ln->lsp);
}

static void net_exit(struct ler_net *ln)
{
	struct ler_lsp_net *pn = ln->lsp;

	ler_paths_shut_down(ln);
	cancel_work_sync(&pn->tunif_work);

	mutex_lock(&ln->lock);
	ler_table_destroy(&pn->tunnels);
	ler_table_destroy(&pn->lsps);
	ler_table_destroy(&pn->xcs);
	ler_table_destroy(&pn->labels);
	ler_table_destroy(&pn->segments);
	mutex_unlock(&ln->lock);

	ler_tunif_sync(ln);
	kfree(pn);
}

static const struct ler_reservation reservations[] = {
	{ LER_CMD_TUNNEL_ADD, ler_tunif_reserve },
	{ LER_CMD_TUNNEL_SET, ler_tunif_reserve },
	{},
};

const struct ler_subsys ler_lsp_subsys = {
	.net_init = net_init,
	.net_stop = net_stop,
	.net_exit = net_exit,
	.after_batch = ler_tunif_sync,
	.rows = rows,
	.info = put_info,
	.reservations = reservations,
};
