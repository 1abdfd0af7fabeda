/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What became of the packets that matched a rule or entered a tunnel. The
 * counters are per CPU, and need no lock.
 */
#ifndef LER_STATS_H
#define LER_STATS_H

#include <linux/percpu.h>

#include "kmod/core/net.h"

/* Users see the names in stats.c. An aggregate counts as its segments. */
enum ler_stat {
	LER_STAT_STEERED, /* into a path, before the firewall; 0, so "?:" goes on */
	LER_STAT_SENT, /* handed to a next hop, after fragmenting */
	LER_STAT_FRAGMENTED,
	LER_STAT_ON_BACKUP,

	/* Left to IP. */
	LER_STAT_IP_LOCAL,
	LER_STAT_IP_NO_ACTION,
	LER_STAT_IP_PATH_MISSING,
	LER_STAT_IP_PATH_DOWN,
	LER_STAT_IP_OPTIONS,
	LER_STAT_IP_IPSEC,
	LER_STAT_IP_NOT_ROUTED,
	LER_STAT_IP_NOT_LABELLED,
	LER_STAT_IP_NO_COLOR,

	LER_STAT_FIRST_DROP,
	LER_STAT_DROP_PATH_DOWN = LER_STAT_FIRST_DROP,
	LER_STAT_DROP_FORWARDING_OFF,
	LER_STAT_DROP_RP_FILTER,
	LER_STAT_DROP_MARTIAN,
	LER_STAT_DROP_IPSEC,
	LER_STAT_DROP_TTL,
	LER_STAT_DROP_TOO_BIG,
	LER_STAT_DROP_FIREWALL,
	LER_STAT_DROP_NO_NEIGHBOUR,
	LER_STAT_DROP_NO_MEMORY,
	LER_STAT_DROP_MALFORMED,
	LER_STAT_DROP_LOOP,
	LER_STAT_DROP_TRANSMIT,
	LER_STAT_DROP_PATH_MISSING,
	LER_STAT_DROP_OPTIONS,
	LER_STAT_DROP_NO_COLOR,
	LER_STAT_DROP_ACTION,
	LER_STAT_DROP_POLICED,
	__LER_STAT_COUNT
};

struct ler_stats {
	u64 count[__LER_STAT_COUNT];
};

const char *ler_stat_name(enum ler_stat stat);
void ler_stat_add_drop(struct ler_net *ln, enum ler_stat reason, u32 packets);

/* Frees a packet with the nearest of the kernel's drop reasons. Returns @reason. */
enum ler_stat ler_discard(struct sk_buff *skb, enum ler_stat reason);

static __always_inline void ler_stat_add(struct ler_net *ln, enum ler_stat stat,
					 u32 packets)
{
	if (unlikely(stat >= LER_STAT_FIRST_DROP))
		ler_stat_add_drop(ln, stat, packets);
	else
		this_cpu_add(ln->stats->count[stat], packets);
}

/**
 * ler_stats_report() - report counters, each summed over the CPUs
 * @counts: an array on each CPU
 * @names: of the counters
 * @count: how many there are
 * @report: gets each name and sum
 * @ctx: for @report
 *
 * Context: As @report needs.
 * Return: 0, or the first error of @report.
 */
int ler_stats_report(const u64 __percpu *counts, const char *const names[],
		     int count, ler_stat_fn *report, void *ctx);

extern const struct ler_subsys ler_stats_subsys;

#endif
