/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The traffic flow meter of RFC 2722.
 *
 *   routed.c, tap.c     take packets and describe them as words (attr.h)
 *   count.c             runs each task's program (engine.h) and counts (flow.h)
 *   sweep.c             recovers flows, and grows and frees their table
 *   the rest            keep one table of the configuration each
 *
 * The tables are under ln->lock, and packets read views of them under RCU.
 */
#ifndef LER_METER_METER_H
#define LER_METER_METER_H

#include <linux/netfilter.h>
#include <linux/prandom.h>
#include <linux/workqueue.h>

#include "kmod/core/ingress.h"
#include "kmod/core/port.h"
#include "kmod/meter/engine.h"
#include "kmod/meter/flow.h"
#include "kmod/meter/rows.h"
#include "kmod/meter/trie.h"

#define LER_ROUTED_HOOKS 6
#define LER_RECENT_PORTS 16

struct ler_fates {
	u64 packets[LER_FATES];
};

/* One state of a rule set's rules. It outlives them for as long as its flows. */
struct ler_edition {
	struct ler_program *program;
	struct ler_meter_rule *rules;
	u16 id;
	u8 ruleset;
	bool ended; /* no packet runs it any more */
	bool dropped; /* its flows are freed without waiting for readers */
	atomic_t flows ____cacheline_aligned_in_smp;
};

struct ler_ruleset {
	struct rb_node node;
	__be32 key;
	struct_group(conf, struct ler_meter_text name;
		     struct ler_meter_text owner;
		     struct ler_meter_userdata userdata;
		     struct ler_meter_rule * rules; u32 size; bool disabled;
		     u64 changed;);
	struct ler_edition *edition; /* as last enabled */
	u64 resized; /* by the transaction of that time, so @rules is its own */
};

struct ler_task {
	struct rb_node node;
	__be32 key;
	struct_group(conf, struct ler_meter_text owner; u8 usual; u8 standby;
		     u8 high_water; bool disabled; bool scale; u64 changed;);
	bool on_standby; /* packets set it */
	bool announced;
	struct rcu_head rcu;
};

struct ler_meter_if {
	struct rb_node node;
	char name[IFNAMSIZ];
	struct_group(conf, u8 mode; u16 sample;);
	struct ler_port *port;
	struct ler_fates __percpu *fates;
	struct ler_ingress tap;
	struct rcu_head rcu;
};

struct ler_reader {
	struct rb_node node;
	__be32 key;
	struct_group(
		conf, struct ler_meter_text owner;
		struct ler_meter_userdata userdata; u32 timeout; u8 ruleset;
		bool disabled; bool acks;
		u64 last_contact; /* the timeout runs from here */
		u64 last_time; u64 previous_time;
		u64 collected; /* it has every flow last active before this */
	);
	struct xarray acked;
};

/* What packets see of a metered interface, in its port's slot. */
struct ler_meter_point {
	struct ler_version version;
	struct ler_fates __percpu *fates; /* NULL once the row has gone */
	u16 sample;
	bool tap;
};

/* What packets see of a task. */
struct ler_meter_job {
	struct ler_task *task;
	struct ler_edition *editions[2]; /* usual and standby, or NULL */
	u32 high_water; /* in flows */
};

/* What packets see of the tasks and settings. */
struct ler_meter_view {
	struct ler_version version;
	u32 limits[2]; /* on flows, for usual and for standby rule sets */
	u32 flood_mark;
	u32 lowest_mark;
	u16 needs;
	bool listed; /* some interface has a row */
	bool unlisted; /* those without one are metered */
	u32 count;
	struct ler_meter_job jobs[];
};

/* A listed interface that a CPU has met. Its row lasts as long as @commit_seq. */
struct ler_meter_recent {
	u64 commit_seq;
	const struct ler_port *port;
	const struct ler_meter_point *point;
};

struct ler_meter_cpu {
	struct ler_fates fates;
	unsigned long tick; /* when the clock was last read */
	u64 now;
	struct rnd_state random;
	struct ler_packet packet;
	struct ler_flow_hit hit;
	struct ler_engine engine;
	struct ler_meter_recent recent[LER_RECENT_PORTS]; /* by ifindex */
};

struct ler_meter_net {
	/* What packets read. */
	struct ler_net *ln;
	struct ler_slot view;
	struct ler_slot subscriber_view;
	struct ler_flow_table __rcu *table; /* there while needed */
	struct ler_meter_cpu __percpu *cpus; /* there once needed */
	struct mem_cgroup __rcu *memcg;
	struct xarray unlisted_losses; /* by ifindex */
	unsigned long clock_epoch;
	bool flood_mode;

	/* The rest needs ln->lock. */
	struct_group(conf, u32 max_flows; u32 inactivity; u8 flood_mark;
		     u8 unlisted;);
	struct ler_table rulesets;
	struct ler_table tasks;
	struct ler_table interfaces;
	struct ler_table readers;
	struct ler_table subscribers;
	struct ler_trie names[2]; /* of subscribers, in IPv4 and in IPv6 */
	struct xarray editions;
	bool editions_ended; /* by this commit, and no grace period ago */
	struct ler_flow_table *next_table;

	struct nf_hook_ops hooks[LER_ROUTED_HOOKS];
	struct nf_hook_ops loopback_hook;
	bool hooked;
	bool stopped;
	bool flood_announced;
	struct delayed_work work;
	u64 next_sweep;
	bool sweep_wanted;
	char refusal[128];
};

extern const struct ler_subsys ler_meter_subsys;

/* NULL until the meter has first run. */
static inline struct ler_fates __percpu *
ler_meter_fates(const struct ler_meter_net *meter)
{
	return meter->cpus ? &meter->cpus->fates : NULL;
}

static inline struct ler_flow_table *
ler_meter_table(struct ler_meter_net *meter)
{
	return rcu_dereference_protected(meter->table,
					 lockdep_is_held(&meter->ln->lock));
}

static inline struct ler_edition *ler_edition_of(struct ler_meter_net *meter,
						 const struct ler_flow *flow)
{
	return xa_load(&meter->editions, ler_flow_edition(flow));
}

/* meter.c */
bool ler_meter_is_running(struct ler_meter_net *meter);
u32 ler_meter_flows(struct ler_meter_net *meter);
bool ler_meter_takes_unlisted(struct ler_meter_net *meter);
u32 ler_meter_mark(const struct ler_meter_net *meter, u8 percent);
u64 ler_meter_now(struct ler_meter_net *meter);
__printf(3, 4) int ler_meter_refuse(struct ler_txn *txn, int err,
				    const char *format, ...);

/* ruleset.c */
extern const struct ler_table_type ler_ruleset_type;
int ler_ruleset_add_builtin(struct ler_meter_net *meter);
struct ler_ruleset *ler_ruleset_find(struct ler_meter_net *meter, u32 id);
int ler_rulesets_prepare(struct ler_txn *txn);
u32 ler_ruleset_flows(struct ler_meter_net *meter, u32 id);
void ler_edition_free(struct ler_meter_net *meter, struct ler_edition *edition);

/* task.c */
extern const struct ler_table_type ler_task_type;
int ler_tasks_check(struct ler_txn *txn);
void ler_tasks_describe(struct ler_meter_net *meter,
			struct ler_meter_view *view);
u8 ler_task_running(const struct ler_task *task);

/* interface.c */
extern const struct ler_table_type ler_meter_if_type;
int ler_meter_ifs_publish(struct ler_txn *txn);
bool ler_meter_ifs_any(struct ler_meter_net *meter, bool routed_only);

/* unlisted.c */
void ler_unlisted_init(struct ler_meter_net *meter);
void ler_unlisted_lose(struct ler_meter_net *meter, int ifindex, u32 packets);
u64 ler_unlisted_lost(struct ler_meter_net *meter, u32 ifindex);
void ler_unlisted_prune(struct ler_meter_net *meter);

/* reader.c */
struct ler_acked {
	u64 first_time;
	struct ler_flow_counts counts;
};

extern const struct ler_table_type ler_reader_type;
struct ler_reader *ler_reader_find(struct ler_meter_net *meter, u32 id);
const struct ler_acked *ler_reader_acked(struct ler_reader *reader,
					 const struct ler_flow *flow,
					 u32 index);
bool ler_acked_covers(const struct ler_acked *acked,
		      const struct ler_flow_counts *counts);
bool ler_readers_have(struct ler_meter_net *meter, u8 ruleset,
		      const struct ler_flow *flow, u32 index,
		      const struct ler_flow_counts *counts);
bool ler_readers_overdue(struct ler_meter_net *meter);
int ler_readers_expire(struct ler_txn *txn, void *unused);

/* subscriber.c */
extern const struct ler_table_type ler_subscriber_type;
int ler_subscribers_publish(struct ler_txn *txn);
void ler_subscribers_finish(struct ler_meter_net *meter, bool committed);
void ler_subscribers_exit(struct ler_meter_net *meter);
void ler_subscribers_name(struct ler_meter_net *meter, u64 commit_seq,
			  u64 *words);

/* sweep.c */
#define LER_SCAN_STEP 16384 /* indexes that one hold of ln->lock covers */

bool ler_flow_is_idle(struct ler_meter_net *meter,
		      const struct ler_edition *edition, u64 last_time,
		      u64 now);
void ler_sweep_work(struct work_struct *work);
void ler_sweep_schedule(struct ler_meter_net *meter, bool at_once);
void ler_sweep_ended(struct ler_meter_net *meter);
void ler_sweep_install(struct ler_meter_net *meter,
		       struct ler_flow_table *table);
void ler_sweep_exit(struct ler_meter_net *meter);

/* routed.c */
int ler_routed_hook(struct ler_meter_net *meter);
void ler_routed_unhook(struct ler_meter_net *meter);

/* tap.c: with ln->lock, with that and the RTNL, and with the RTNL */
void ler_tap_update(struct ler_meter_if *row, bool running);
void ler_tap_update_rtnl(struct ler_meter_if *row, bool running);
void ler_tap_remove(struct ler_meter_if *row);

/* report.c */
int ler_fates_put(struct sk_buff *skb, int seen_type,
		  const struct ler_fates __percpu *fates);
int ler_meter_stats(struct ler_net *ln, ler_stat_fn *report, void *ctx);
int ler_meter_proc_add(struct ler_net *ln);

#endif
