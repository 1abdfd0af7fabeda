// SPDX-License-Identifier: GPL-2.0
/* The named counters of all parts, over netlink and in procfs. */
#include <linux/proc_fs.h>
#include <linux/seq_file_net.h>

#include "kmod/core/netlink.h"
#include "kmod/core/stats.h"
#include "kmod/core/tracepoints.h"

#define STATS_REPLY_SIZE 6000

static const char *const own_names[__LER_STAT_COUNT] = {
	[LER_STAT_STEERED] = "steered",
	[LER_STAT_SENT] = "sent",
	[LER_STAT_FRAGMENTED] = "fragmented",
	[LER_STAT_ON_BACKUP] = "on_backup",
	[LER_STAT_IP_LOCAL] = "ip_local",
	[LER_STAT_IP_NO_ACTION] = "ip_no_action",
	[LER_STAT_IP_PATH_MISSING] = "ip_path_missing",
	[LER_STAT_IP_PATH_DOWN] = "ip_path_down",
	[LER_STAT_IP_OPTIONS] = "ip_options",
	[LER_STAT_IP_IPSEC] = "ip_ipsec",
	[LER_STAT_IP_NOT_ROUTED] = "ip_not_routed",
	[LER_STAT_IP_NOT_LABELLED] = "ip_not_labelled",
	[LER_STAT_IP_NO_COLOR] = "ip_no_color",
	[LER_STAT_DROP_PATH_DOWN] = "drop_path_down",
	[LER_STAT_DROP_FORWARDING_OFF] = "drop_forwarding_off",
	[LER_STAT_DROP_RP_FILTER] = "drop_rp_filter",
	[LER_STAT_DROP_MARTIAN] = "drop_martian",
	[LER_STAT_DROP_IPSEC] = "drop_ipsec",
	[LER_STAT_DROP_TTL] = "drop_ttl",
	[LER_STAT_DROP_TOO_BIG] = "drop_too_big",
	[LER_STAT_DROP_FIREWALL] = "drop_firewall",
	[LER_STAT_DROP_NO_NEIGHBOUR] = "drop_no_neighbour",
	[LER_STAT_DROP_NO_MEMORY] = "drop_no_memory",
	[LER_STAT_DROP_MALFORMED] = "drop_malformed",
	[LER_STAT_DROP_LOOP] = "drop_loop",
	[LER_STAT_DROP_TRANSMIT] = "drop_transmit",
	[LER_STAT_DROP_PATH_MISSING] = "drop_path_missing",
	[LER_STAT_DROP_OPTIONS] = "drop_options",
	[LER_STAT_DROP_NO_COLOR] = "drop_no_color",
	[LER_STAT_DROP_ACTION] = "drop_action",
	[LER_STAT_DROP_POLICED] = "drop_policed",
};

/* A module outside the tree cannot register reasons of its own. */
static const enum skb_drop_reason kernel_reasons[__LER_STAT_COUNT] = {
	[LER_STAT_DROP_PATH_DOWN] = SKB_DROP_REASON_IP_OUTNOROUTES,
	[LER_STAT_DROP_FORWARDING_OFF] = SKB_DROP_REASON_IP_INADDRERRORS,
	[LER_STAT_DROP_RP_FILTER] = SKB_DROP_REASON_IP_RPFILTER,
	[LER_STAT_DROP_MARTIAN] = SKB_DROP_REASON_IP_INADDRERRORS,
	[LER_STAT_DROP_IPSEC] = SKB_DROP_REASON_XFRM_POLICY,
	[LER_STAT_DROP_TTL] = SKB_DROP_REASON_IP_INHDR,
	[LER_STAT_DROP_TOO_BIG] = SKB_DROP_REASON_PKT_TOO_BIG,
	[LER_STAT_DROP_FIREWALL] = SKB_DROP_REASON_BPF_CGROUP_EGRESS,
	[LER_STAT_DROP_NO_NEIGHBOUR] = SKB_DROP_REASON_NEIGH_FAILED,
	[LER_STAT_DROP_NO_MEMORY] = SKB_DROP_REASON_NOMEM,
	[LER_STAT_DROP_MALFORMED] = SKB_DROP_REASON_HDR_TRUNC,
	[LER_STAT_DROP_LOOP] = SKB_DROP_REASON_IP_OUTNOROUTES,
	[LER_STAT_DROP_TRANSMIT] = SKB_DROP_REASON_DEV_HDR,
	[LER_STAT_DROP_PATH_MISSING] = SKB_DROP_REASON_IP_OUTNOROUTES,
	[LER_STAT_DROP_OPTIONS] = SKB_DROP_REASON_IP_INHDR,
	[LER_STAT_DROP_NO_COLOR] = SKB_DROP_REASON_IP_OUTNOROUTES,
	[LER_STAT_DROP_ACTION] = SKB_DROP_REASON_NETFILTER_DROP,
	[LER_STAT_DROP_POLICED] = SKB_DROP_REASON_QDISC_DROP,
};

const char *ler_stat_name(enum ler_stat stat)
{
	return own_names[stat];
}

void ler_stat_add_drop(struct ler_net *ln, enum ler_stat reason, u32 packets)
{
	this_cpu_add(ln->stats->count[reason], packets);
	trace_ler_drop(ln, own_names[reason], packets);
}

enum ler_stat ler_discard(struct sk_buff *skb, enum ler_stat reason)
{
	kfree_skb_reason(skb, kernel_reasons[reason]);
	return reason;
}

int ler_stats_report(const u64 __percpu *counts, const char *const names[],
		     int count, ler_stat_fn *report, void *ctx)
{
	int cpu, err = 0;

	for (int i = 0; i < count && !err; i++) {
		u64 sum = 0;

		for_each_possible_cpu(cpu)
			sum += READ_ONCE(per_cpu_ptr(counts, cpu)[i]);
		err = report(ctx, names[i], sum);
	}
	return err;
}

static int report_own(struct ler_net *ln, ler_stat_fn *report, void *ctx)
{
	return ler_stats_report(ln->stats->count, own_names,
				ARRAY_SIZE(own_names), report, ctx);
}

static int report_locked(struct ler_net *ln, ler_stat_fn *report, void *ctx)
{
	int err = 0;

	ler_for_each_subsys(sub)
		if (!err && sub->stats)
			err = sub->stats(ln, report, ctx);
	return err;
}

static int report_all(struct ler_net *ln, ler_stat_fn *report, void *ctx)
{
	int err;

	mutex_lock(&ln->lock);
	err = report_locked(ln, report, ctx);
	mutex_unlock(&ln->lock);
	return err;
}

/* The parts always report the same counters, in the same order. */
struct walk {
	struct ler_net *ln;
	struct sk_buff *skb;
	unsigned int at;
};

static int put_counter(void *ctx, const char *name, u64 value)
{
	struct walk *walk = ctx;
	const u64 *cleared = walk->ln->cleared_stats;
	struct sk_buff *skb = walk->skb;
	struct nlattr *nest = nla_nest_start(skb, LER_A_STATS_COUNTER);

	if (!nest || nla_put_string(skb, LER_A_COUNTER_NAME, name) ||
	    ler_put_u64(skb, LER_A_COUNTER_VALUE, value) ||
	    (cleared && ler_put_cleared(skb, LER_A_COUNTER_CLEARED_VALUE,
					cleared[walk->at++])))
		return -EMSGSIZE;
	nla_nest_end(skb, nest);
	return 0;
}

int ler_nl_stats_get_doit(struct sk_buff *skb, struct genl_info *info)
{
	struct walk walk = { .ln = ler_net(genl_info_net(info)) };

	walk.skb = ler_nl_new(info, LER_CMD_STATS_GET, STATS_REPLY_SIZE);
	if (!walk.skb)
		return -ENOMEM;
	return ler_nl_reply(walk.skb, info,
			    report_all(walk.ln, put_counter, &walk));
}

static int count_counter(void *count, const char *name, u64 value)
{
	++*(unsigned int *)count;
	return 0;
}

static int clear_counter(void *ctx, const char *name, u64 value)
{
	struct walk *walk = ctx;

	walk->ln->cleared_stats[walk->at++] = value;
	return 0;
}

int ler_nl_stats_clear_doit(struct sk_buff *skb, struct genl_info *info)
{
	struct ler_net *ln = ler_net(genl_info_net(info));
	struct walk walk = { .ln = ln };
	unsigned int count = 0;
	int err = -ENOMEM;

	mutex_lock(&ln->lock);
	if (!ln->cleared_stats) {
		report_locked(ln, count_counter, &count);
		ln->cleared_stats = kcalloc(count, sizeof(u64), LER_GFP);
	}
	if (ln->cleared_stats)
		err = report_locked(ln, clear_counter, &walk);
	mutex_unlock(&ln->lock);
	return err;
}

static int print_counter(void *seq, const char *name, u64 value)
{
	seq_printf(seq, "%s %llu\n", name, value);
	return 0;
}

static int show(struct seq_file *seq, void *unused)
{
	return report_all(ler_net(seq_file_single_net(seq)), print_counter,
			  seq);
}

static int net_init(struct ler_net *ln)
{
	if (!proc_create_net_single("stats", 0444, ln->proc, show, NULL))
		return -ENOMEM;
	ln->stats = ler_alloc_percpu(struct ler_stats);
	return ln->stats ? 0 : -ENOMEM;
}

static void net_exit(struct ler_net *ln)
{
	kfree(ln->cleared_stats);
	free_percpu(ln->stats);
}

const struct ler_subsys ler_stats_subsys = {
	.net_init = net_init,
	.net_exit = net_exit,
	.stats = report_own,
};
