// SPDX-License-Identifier: GPL-2.0
/* The named counters of all parts, over netlink and in procfs. */
#include <linux/proc_fs.h>
#include <linux/seq_file_net.h>

#include "kmod/core/netlink.h"
#include "kmod/core/stats.h"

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

static int report_all(struct ler_net *ln, ler_stat_fn *report, void *ctx)
{
	int err = 0;

	mutex_lock(&ln->lock);
	ler_for_each_subsys(sub)
		if (!err && sub->stats)
			err = sub->stats(ln, report, ctx);
	mutex_unlock(&ln->lock);
	return err;
}

static int put_counter(void *skb, const char *name, u64 value)
{
	struct nlattr *nest = nla_nest_start(skb, LER_A_STATS_COUNTER);

	if (!nest || nla_put_string(skb, LER_A_COUNTER_NAME, name) ||
	    ler_put_u64(skb, LER_A_COUNTER_VALUE, value))
		return -EMSGSIZE;
	nla_nest_end(skb, nest);
	return 0;
}

int ler_nl_stats_get_doit(struct sk_buff *skb, struct genl_info *info)
{
	struct ler_net *ln = ler_net(genl_info_net(info));
	struct sk_buff *reply;

	reply = ler_nl_new(info, LER_CMD_STATS_GET, GENLMSG_DEFAULT_SIZE);
	if (!reply)
		return -ENOMEM;
	return ler_nl_reply(reply, info, report_all(ln, put_counter, reply));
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
	free_percpu(ln->stats);
}

const struct ler_subsys ler_stats_subsys = {
	.net_init = net_init,
	.net_exit = net_exit,
	.stats = report_own,
};
