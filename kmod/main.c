// SPDX-License-Identifier: GPL-2.0
/* Loading, unloading, and the life of a namespace's state. */
#include <linux/memcontrol.h>
#include <linux/module.h>
#include <linux/random.h>

#include "kmod/core/batch.h"
#include "kmod/core/counter.h"
#include "kmod/core/netlink.h"
#include "kmod/core/port.h"
#include "kmod/core/proc.h"
#include "kmod/core/record.h"
#include "kmod/core/stats.h"
#include "kmod/encap/encap.h"
#include "kmod/ftn/ftn.h"
#include "kmod/lsp/lsp.h"
#include "kmod/meter/meter.h"
#include "kmod/oam/oam.h"
#include "kmod/path/output.h"
#include "kmod/set/set.h"
#include "kmod/transit/transit.h"
#include "kmod/xdp/fastpath.h"
#include "kmod/xmit/neighbour.h"

unsigned int ler_net_id __read_mostly;

const struct ler_subsys *const ler_subsystems[] = {
	&ler_stats_subsys,    &ler_record_subsys,  &ler_path_subsys,
	&ler_lsp_subsys,      &ler_encap_subsys,   &ler_set_subsys,
	&ler_ftn_subsys,      &ler_meter_subsys,   &ler_oam_subsys,
	&ler_fastpath_subsys, &ler_transit_subsys, NULL,
};

#define SUBSYSTEMS (ARRAY_SIZE(ler_subsystems) - 1)

static void stop_subsystems(struct ler_net *ln, int count)
{
	ler_proc_net_exit(ln);
	while (count--)
		if (ler_subsystems[count]->net_stop)
			ler_subsystems[count]->net_stop(ln);
}

static void exit_subsystems(struct ler_net *ln, int count)
{
	/* The last link event has come by now. */
	cancel_work_sync(&ln->ports_work);
	while (count--)
		if (ler_subsystems[count]->net_exit)
			ler_subsystems[count]->net_exit(ln);
	ler_port_net_exit(ln);
	ler_batch_net_exit(ln);
	mem_cgroup_put(ln->memcg);
}

static int __net_init net_init(struct net *net)
{
	struct ler_net *ln = ler_net(net);
	int started, err;

	ln->net = net;
	ln->generation = 1;
	ln->instance = get_random_u64();
	mutex_init(&ln->lock);
	ler_batch_net_init(ln);
	ler_port_net_init(ln);
	err = ler_proc_net_init(ln);
	if (err)
		return err;

	for (started = 0; started < SUBSYSTEMS; started++) {
		if (!ler_subsystems[started]->net_init)
			continue;
		err = ler_subsystems[started]->net_init(ln);
		if (err) {
			stop_subsystems(ln, started);
			exit_subsystems(ln, started);
			return err;
		}
	}
	return 0;
}

static void __net_exit net_pre_exit(struct net *net)
{
	stop_subsystems(ler_net(net), SUBSYSTEMS);
}

static void __net_exit net_exit(struct net *net)
{
	exit_subsystems(ler_net(net), SUBSYSTEMS);
}

static struct pernet_operations pernet_ops = {
	.init = net_init,
	.pre_exit = net_pre_exit,
	.exit = net_exit,
	.id = &ler_net_id,
	.size = sizeof(struct ler_net),
};

static void unregister_namespaces(void)
{
	unregister_pernet_subsys(&pernet_ops);
	/* One round frees the owners of slots, the next what the slots held. */
	rcu_barrier();
	rcu_barrier();
	ler_cls_exit();
	ler_counter_exit();
}

static int __init ler_init(void)
{
	int err;

	err = ler_dst_init(ler_dst_report_mtu);
	if (err)
		return err;
	err = register_pernet_subsys(&pernet_ops);
	if (err)
		goto err_pernet;
	err = ler_neighbour_init();
	if (err)
		goto err_neighbour;
	err = ler_port_init();
	if (err)
		goto err_port;
	err = ler_batch_init();
	if (err)
		goto err_batch;
	err = ler_xdp_init();
	if (err)
		goto err_xdp;
	err = ler_netlink_init();
	if (err)
		goto err_netlink;
	return 0;

err_netlink:
	ler_xdp_exit();
err_xdp:
	ler_batch_exit();
err_batch:
	ler_port_exit();
err_port:
	ler_neighbour_stop();
	ler_neighbour_exit();
err_neighbour:
	unregister_namespaces();
err_pernet:
	ler_dst_exit();
	return err;
}

static void __exit ler_exit(void)
{
	ler_netlink_exit();
	ler_xdp_exit();
	ler_batch_exit();
	ler_port_exit();
	ler_neighbour_stop();
	unregister_namespaces();
	ler_neighbour_exit();
	ler_dst_exit();
}

module_init(ler_init);
module_exit(ler_exit);

MODULE_DESCRIPTION("MPLS label edge router with an RTFM flow meter");
MODULE_LICENSE("GPL");
MODULE_VERSION(LER_VERSION);
MODULE_ALIAS_GENL_FAMILY(LER_FAMILY_NAME);
