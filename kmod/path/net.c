// SPDX-License-Identifier: GPL-2.0
/* The paths of a namespace: their part in transactions, link events and procfs. */
#include <linux/kmod.h>

#include "kmod/core/proc.h"
#include "kmod/path/color.h"
#include "kmod/xmit/dst.h"
#include "kmod/xmit/neighbour.h"

static const char *const oper_names[] = {
	[LER_OPER_UP] = "up",
	[LER_OPER_DOWN] = "down",
	[LER_OPER_TESTING] = "testing",
	[LER_OPER_NOT_PRESENT] = "not-present",
	[LER_OPER_LOWER_LAYER_DOWN] = "lower-layer-down",
};

void ler_path_print_state(struct seq_file *seq, enum ler_oper oper,
			  bool on_backup, const struct ler_count *sent)
{
	seq_printf(seq, " oper %s%s packets %llu octets %llu\n",
		   oper_names[oper], on_backup ? " on-backup" : "",
		   sent->packets, sent->octets);
}

void ler_paths_add_table(struct ler_net *ln, enum ler_path_family family,
			 const struct ler_path_ops *ops, struct ler_table *rows)
{
	mutex_lock(&ln->lock);
	ln->paths->tables[family] = (struct ler_path_table){ ops, rows };
	mutex_unlock(&ln->lock);
}

static struct ler_table *proc_table(struct ler_net *ln, int family)
{
	return family < LER_PATH_FAMILIES ? ln->paths->tables[family].rows :
					    NULL;
}

static void proc_show(struct seq_file *seq, struct ler_net *ln, int family,
		      struct rb_node *row)
{
	ln->paths->tables[family].ops->print(seq, row);
}

static void finish(struct ler_txn *txn, bool committed)
{
	static bool asked_for_gso;

	ler_paths_finish(txn, committed);
	ler_follow_update(txn->ln->paths);

	/* Labelled aggregates cannot be segmented without it. */
	if (IS_MODULE(CONFIG_NET_MPLS_GSO) && txn->ln->paths->paths.count &&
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

	if (list_empty(&port->hops) && !port->has_followers)
		return;
	list_for_each_entry(hop, &port->hops, on_port)
		ler_path_unsettle(hop->fwd->path);
	ler_paths_settle(port->ln);
	ler_follow_anew(port->ln->paths);
}

static int net_init(struct ler_net *ln)
{
	static const struct ler_proc_view view = { proc_table, proc_show };
	struct ler_path_net *pn = kzalloc(sizeof(*pn), LER_GFP);
	int err;

	if (!pn)
		return -ENOMEM;
	pn->ln = ln;
	pn->hash_seed = get_random_u32();
	xa_init_flags(&pn->by_encap_id, XA_FLAGS_ACCOUNT);
	INIT_LIST_HEAD(&pn->dirty);
	INIT_LIST_HEAD(&pn->unsettled);
	ler_table_init(&pn->paths, &ler_path_type);
	ler_table_init(&pn->colored, &ler_colored_type);
	ler_follow_init(pn);

	err = ler_egresses_init(&pn->egresses);
	if (err)
		goto err_free;
	ln->paths = pn;
	err = ler_proc_add(ln, "lsp", &view);
	if (!err)
		return 0;
	ler_egresses_exit(&pn->egresses);
err_free:
	kfree(pn);
	return err;
}

static void net_stop(struct ler_net *ln)
{
	ler_follow_stop(ln->paths);
}

static void net_exit(struct ler_net *ln)
{
	WARN_ON_ONCE(ln->paths->paths.count);
	ler_dst_drain(ln);
	ler_egresses_exit(&ln->paths->egresses);
	kfree(ln->paths);
}

const struct ler_subsys ler_path_subsys = {
	.net_init = net_init,
	.net_stop = net_stop,
	.net_exit = net_exit,
	.prepare = ler_paths_compile,
	.finish = finish,
	.port_lost = port_lost,
	.port_changed = port_changed,
};
