/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The packet path behind both kinds of interface. Bottom halves must be off. It
 * runs under RCU.
 */
#ifndef LER_METER_COUNT_H
#define LER_METER_COUNT_H

#include <linux/etherdevice.h>
#include <linux/local_lock.h>
#include <linux/timekeeping.h>

#include "kmod/meter/meter.h"

/* The number that RFC 2720 gives to Ethernet as an adjacent type. */
#define LER_ADJACENT_ETHERNET 7

DECLARE_PER_CPU(local_lock_t, ler_meter_bh_lock);

/*
 * On PREEMPT_RT one bottom half can preempt another. The lock guards this CPU's
 * scratch space and counters. It serves all namespaces, since it also guards the
 * active memory cgroup, which bottom halves have per CPU. Elsewhere it is free.
 */
static __always_inline struct ler_meter_cpu *
ler_meter_lock_cpu(struct ler_meter_net *meter)
{
	local_lock_nested_bh(&ler_meter_bh_lock);
	return this_cpu_ptr(meter->cpus);
}

static __always_inline void ler_meter_unlock_cpu(void)
{
	local_unlock_nested_bh(&ler_meter_bh_lock);
}

/* NULL if no task runs a rule set. */
static __always_inline const struct ler_meter_view *
ler_meter_view(const struct ler_meter_net *meter, u64 commit_seq)
{
	const struct ler_meter_view *view =
		(void *)ler_slot_read(&meter->view, commit_seq);

	return view && view->count ? view : NULL;
}

/* NULL if the port has no row. */
static __always_inline const struct ler_meter_point *
ler_meter_point(const struct ler_port *port, u64 commit_seq)
{
	const struct ler_meter_point *point;

	point = port ? (void *)ler_slot_read(&port->meter, commit_seq) : NULL;
	return point && point->fates ? point : NULL;
}

/* If a device has rows under several of its names, the first one counts. */
static inline const struct ler_port *
ler_metered_port(struct ler_net *ln, int ifindex, u64 commit_seq)
{
	const struct ler_port *port;

	ler_for_each_port_of(port, ln, ifindex)
		if (ler_meter_point(port, commit_seq))
			break;
	return port;
}

static_assert(offsetof(struct ler_meter_view, version) == 0);
static_assert(offsetof(struct ler_meter_point, version) == 0);

/* Each packet has the same chance, so no pattern in the traffic can hide. */
static __always_inline bool ler_meter_skips(struct ler_meter_cpu *cpu,
					    u16 sample)
{
	return sample > 1 &&
	       reciprocal_scale(prandom_u32_state(&cpu->random), sample);
}

static inline u64 ler_link_word(const u8 *address)
{
	return ether_addr_to_u64(address) << 16 | LER_ADJACENT_ETHERNET << 8;
}

enum ler_fate ler_meter_match(struct ler_meter_net *meter,
			      const struct ler_meter_view *view,
			      struct ler_meter_cpu *cpu,
			      struct ler_edition *edition, bool standby);
enum ler_fate ler_meter_run_all(struct ler_meter_net *meter,
				const struct ler_meter_view *view,
				struct ler_meter_cpu *cpu, u16 sample);

/* Also for a packet that goes past netfilter, while meter->hooked. NULL is malformed. */
void ler_routed_meter(struct ler_meter_net *meter, struct sk_buff *skb,
		      const struct ler_packet *pkt, const struct net_device *in,
		      const struct net_device *out);

/* Read once a tick, and again whenever ler_meter_now() has told the time. */
static __always_inline u64 ler_meter_clock(const struct ler_meter_net *meter,
					   struct ler_meter_cpu *cpu)
{
	unsigned long tick = jiffies + READ_ONCE(meter->clock_epoch);

	if (unlikely(cpu->tick != tick)) {
		cpu->tick = tick;
		cpu->now = ktime_get_ns();
	}
	return cpu->now;
}

static __always_inline enum ler_fate
ler_meter_run(struct ler_meter_net *meter, const struct ler_meter_view *view,
	      struct ler_meter_cpu *cpu, u16 sample,
	      struct ler_edition *edition, bool standby)
{
	struct ler_flow_hit *hit = &cpu->hit;
	u8 peer_type = ler_words_peer_type(cpu->engine.words);
	const struct ler_patch *tuple;

	hit->layout = &edition->program->layout;
	hit->key_space = ler_flow_key_space(edition->id, sample);
	hit->now = ler_meter_clock(meter, cpu);
	tuple = ler_program_tuple(edition->program, peer_type);
	if (tuple &&
	    likely(ler_flow_count_tuple(rcu_dereference(meter->table), hit,
					cpu->engine.words, tuple)))
		return LER_FATE_COUNTED;
	return ler_meter_match(meter, view, cpu, edition, standby);
}

/* Run every task on the packet, which the engine's words describe. */
static __always_inline enum ler_fate
ler_meter_count(struct ler_meter_net *meter, const struct ler_meter_view *view,
		struct ler_meter_cpu *cpu, const struct ler_packet *pkt,
		u16 sample)
{
	const struct ler_meter_job *job = view->jobs;

	cpu->engine.steps = LER_PACKET_STEPS;
	cpu->hit.packets = pkt->packets;
	cpu->hit.octets = pkt->octets;
	if (view->count > 1 || READ_ONCE(job->task->on_standby) ||
	    !job->editions[false])
		return ler_meter_run_all(meter, view, cpu, sample);
	return ler_meter_run(meter, view, cpu, sample, job->editions[false],
			     false);
}

static __always_inline void ler_meter_tally(struct ler_meter_cpu *cpu,
					    const struct ler_meter_point *point,
					    enum ler_fate fate, u32 packets)
{
	cpu->fates.packets[fate] += packets;
	if (point)
		__this_cpu_add(point->fates->packets[fate], packets);
}

#endif
