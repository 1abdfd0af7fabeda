// SPDX-License-Identifier: GPL-2.0
/* The path tables of a namespace, and their part in transactions and events. */
#include <linux/kmod.h>

#include "kmod/encap/encap.h"
#include "kmod/lsp/dst.h"
#include "kmod/lsp/lsp.h"
#include "kmod/lsp/neighbour.h"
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

int ler_lsp_put_info(struct sk_buff *skb, struct ler_net *ln)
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
	case LER_TABLE_ID_ENCAP:
		return ln->lsp->encaps.rows.count;
	default:
		return -ENOENT;
	}
}

static void finish(struct ler_txn *txn, bool committed)
{
	static bool asked_for_gso;

	ler_paths_finish(txn, committed);
	ler_follow_update(txn->ln->lsp);

	/* Labelled aggregates cannot be segmented without it. */
	if (IS_MODULE(CONFIG_NET_MPLS_GSO) &&
	    (txn->ln->lsp->lsps.count || txn->ln->lsp->encaps.rows.count) &&
	    !READ_ONCE(asked_for_gso)) {
		WRITE_ONCE(asked_for_gso, true);
		request_module_nowait("mpls_gso");
	}
}

static void port_lost(struct ler_port *port, struct net_device *old)
{
	struct ler_hop *hop;

	/* Renamed while up: wait for packets that may still cache a dst to it. */
	if (netif_running(old) && !list_empty(&port->hops))
		synchronize_net();
	list_for_each_entry(hop, &port->hops, on_port) {
		ler_hop_drop_dsts(hop);
		ler_neighbour_forget(hop->neighbour);
	}
}

static void port_changed(struct ler_port *port)
{
	struct ler_hop *hop;

	if (list_empty(&port->hops))
		return;
	list_for_each_entry(hop, &port->hops, on_port)
		ler_path_unsettle(hop->fwd->path);
	ler_paths_settle(port->ln);
	ler_follow_anew(port->ln->lsp);
}

static void after_batch(struct ler_net *ln)
{
	ler_tunif_sync(ln);
	ler_encap_sync(ln->lsp);
}

static int net_init(struct ler_net *ln)
{
	struct ler_lsp_net *pn = kzalloc(sizeof(*pn), LER_GFP);
	int err;

	if (!pn)
		return -ENOMEM;
	pn->ln = ln;
	pn->hash_seed = get_random_u32();
	INIT_LIST_HEAD(&pn->dirty);
	INIT_LIST_HEAD(&pn->unsettled);
	ler_table_init(&pn->paths, &ler_path_type);
	ler_table_init(&pn->lsps, &ler_lsp_type);
	ler_table_init(&pn->lsps_by_index, &ler_lsp_index_type);
	ler_table_init(&pn->segments, &ler_segment_type);
	ler_table_init(&pn->labels, &ler_label_type);
	ler_table_init(&pn->xcs, &ler_xc_type);
	ler_table_init(&pn->xcs_by_segment, &ler_xc_use_type);
	ler_table_init(&pn->xcs_by_stack, &ler_xc_use_type);
	ler_table_init(&pn->tunnels, &ler_tunnel_type);
	ler_table_init(&pn->tunnels_by_name, &ler_tunnel_name_type);
	ler_encap_net_init(pn);
	ler_follow_init(pn);
	ler_tunif_net_init(pn);

	ln->lsp = pn;
	err = ler_lsp_proc_init(ln);
	if (err)
		kfree(pn);
	return err;
}

static void net_stop(struct ler_net *ln)
{
	ler_follow_stop(ln->lsp);
	ler_tunif_net_stop(ln->lsp);
	ler_encap_net_stop(ln->lsp);
}

static void net_exit(struct ler_net *ln)
{
	struct ler_lsp_net *pn = ln->lsp;

	cancel_delayed_work_sync(&pn->follow.work);
	cancel_work_sync(&pn->tunif_work);

	mutex_lock(&ln->lock);
	ler_paths_detach_all(pn);
	ler_table_destroy(&pn->encaps.rows);
	ler_table_destroy(&pn->tunnels);
	ler_table_destroy(&pn->lsps);
	ler_table_destroy(&pn->xcs);
	ler_table_destroy(&pn->labels);
	ler_table_destroy(&pn->segments);
	WARN_ON_ONCE(pn->paths.count);
	mutex_unlock(&ln->lock);

	ler_tunif_sync(ln);
	ler_dst_drain(pn);
	kfree(pn);
}

const struct ler_subsys ler_lsp_subsys = {
	.net_init = net_init,
	.net_stop = net_stop,
	.net_exit = net_exit,
	.prepare = ler_paths_compile,
	.finish = finish,
	.after_batch = after_batch,
	.port_lost = port_lost,
	.port_changed = port_changed,
	.rows = rows,
};
