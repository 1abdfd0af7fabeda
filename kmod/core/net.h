/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What ler keeps for each network namespace, and the parts that share it. The
 * locks nest in this order: batch_lock, lock, the RTNL, ports_lock.
 */
#ifndef LER_NET_H
#define LER_NET_H

#include <linux/mutex.h>
#include <linux/workqueue.h>
#include <linux/xarray.h>
#include <net/net_namespace.h>
#include <net/netns/generic.h>

#include "kmod/core/memory.h"
#include "kmod/core/table.h"

#define LER_TABLE_IDS 32

struct ler_port;
struct ler_txn;
struct seq_file;

#define LER_FIRST_PORTS 256
#define LER_ORIGIN_TAGS 16

struct ler_net {
	/* What packets read. */
	u64 commit_seq;
	struct xarray ports_by_ifindex;
	struct ler_stats __percpu *stats;
	struct ler_ftn_net *ftn;
	struct ler_path_net *paths;
	struct ler_meter_net *meter;
	struct ler_oam_net *oam;
	struct ler_in_segments __rcu *in_segments; /* while they are counted */
	/* The same unless they are metered too, which spares packets a test. */
	struct ler_in_segments __rcu *unmetered_segments;
	struct net *net;
	struct ler_misses __percpu *misses; /* once it has had a fast path */
	unsigned long bindings; /* of a port to a device, so far */
	/* The start of ports_by_ifindex again: xa_load() takes 100 instructions. */
	struct ler_port __rcu *first_ports[LER_FIRST_PORTS];

	/*
	 * Held to change or dump any table, for milliseconds at a time: see
	 * txn.h. Nobody waits for it with the RTNL held, which nests inside.
	 */
	struct mutex lock ____cacheline_aligned_in_smp;
	struct list_head idle_ports;
	struct ler_table records;
	struct ler_table fastpaths;
	struct ler_table origins; /* see origin.h */
	char tagged_origins[LER_ORIGIN_TAGS][LER_ORIGIN_LEN_MAX + 1];
	u64 *cleared_stats; /* in the order of reporting, or NULL */
	struct ler_lsp_net *lsp;
	struct ler_encap_net *encap;
	struct ler_set_net *sets;
	struct ler_transit_net *transit;
	/* As netlink reports it. Unlike commit_seq, it counts only changes of rows. */
	u64 generation;
	u64 changed[LER_TABLE_IDS];
	u64 instance;
	struct proc_dir_entry *proc;
	/* Our routes, and wraps, which hold routes of IP's. Under no lock. */
	atomic_t dsts;
	/* Of the last writer. Changes under this lock and batch_lock. */
	struct mem_cgroup *memcg;

	/* Innermost, and held briefly: link events wait for it. See port.c. */
	struct mutex ports_lock;
	struct ler_table ports; /* changes under both locks */
	/* Those that are absent, or bound by an alternative name. */
	struct list_head loose_ports;
	struct list_head changed_ports;
	struct work_struct ports_work;

	/* Held throughout a transaction, however long. Outermost. */
	struct mutex batch_lock;
	spinlock_t batches_lock; /* guards batches */
	struct list_head batches;
};

/* Receives one named counter. */
typedef int ler_stat_fn(void *ctx, const char *name, u64 value);

/**
 * struct ler_reservation - what a command needs before its transaction begins
 * @cmd: a change, or 0 to end a list of these
 * @reserve: does what takes the RTNL and can fail, such as making a device,
 *	with ln->batch_lock alone held; after_batch() removes what no row uses
 */
struct ler_reservation {
	u8 cmd;
	int (*reserve)(struct ler_net *ln, struct nlattr **tb, bool check_only,
		       struct netlink_ext_ack *extack);
};

/**
 * struct ler_subsys - a part of the module, with optional callbacks
 * @net_init: may add files to ln->proc, which are gone before @net_stop
 * @net_stop: stop packets and work from arriving; a grace period follows
 * @net_exit: free everything
 * @prepare: all changes have run; build what packets will see
 * @finish: the transaction has ended, and ln->lock is still held
 * @after_batch: the same for a user's, with ln->batch_lock alone held
 * @paths_changed: the state of some may have changed; ln->lock is held
 * @port_lost: let go of the port's device, which was @old; the RTNL and
 *	ln->ports_lock are held, and a transaction may be running
 * @port_changed: the port's device has come, gone or changed state, perhaps
 *	several times; both ln->lock and the RTNL are held, and a transaction may
 *	have paused
 * @socket_closed: a generic netlink socket of the namespace was closed
 * @rows: the size of a table of this part, or a negative number
 * @stats: report named counters
 * @info: add to the answer to info-get; ln->lock is held
 * @reservations: for this part's commands
 */
struct ler_subsys {
	int (*net_init)(struct ler_net *ln);
	void (*net_stop)(struct ler_net *ln);
	void (*net_exit)(struct ler_net *ln);
	int (*prepare)(struct ler_txn *txn);
	void (*finish)(struct ler_txn *txn, bool committed);
	void (*after_batch)(struct ler_net *ln);
	void (*paths_changed)(struct ler_net *ln);
	void (*port_lost)(struct ler_port *port, struct net_device *old);
	void (*port_changed)(struct ler_port *port);
	void (*socket_closed)(struct ler_net *ln, u32 portid);
	int (*rows)(struct ler_net *ln, u32 table_id);
	int (*stats)(struct ler_net *ln, ler_stat_fn *report, void *ctx);
	int (*info)(struct sk_buff *skb, struct ler_net *ln);
	const struct ler_reservation *reservations;
};

/* Ends in NULL. Each part may use those before it. */
extern const struct ler_subsys *const ler_subsystems[];
extern unsigned int ler_net_id;

#define ler_for_each_subsys(sub)                                     \
	for (const struct ler_subsys *const *each_ = ler_subsystems, \
					    *sub = *each_;           \
	     sub; sub = *++each_)

static inline struct ler_net *ler_net(const struct net *net)
{
	return net_generic(net, ler_net_id);
}

/* The same for packets, which hold RCU already. */
static inline struct ler_net *ler_net_rcu(const struct net *net)
{
	return rcu_dereference(net->gen)->ptr[ler_net_id];
}

#endif
