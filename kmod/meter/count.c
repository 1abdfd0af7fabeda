// SPDX-License-Identifier: GPL-2.0
/* From a described packet to a count in one flow of each running rule set. */
#include <linux/sched/mm.h>
#include <linux/timekeeping.h>

#include "kmod/meter/count.h"

/* Read once a tick, and again whenever ler_meter_now() has told the time. */
static u64 clock(const struct ler_meter_net *meter, struct ler_meter_cpu *cpu)
{
	unsigned long tick = jiffies + READ_ONCE(meter->clock_epoch);

	if (unlikely(cpu->tick != tick)) {
		cpu->tick = tick;
		cpu->now = ktime_get_ns();
	}
	return cpu->now;
}

static void raise(bool *flag)
{
	if (!READ_ONCE(*flag))
		WRITE_ONCE(*flag, true);
}

static void check_marks(struct ler_meter_net *meter,
			const struct ler_meter_view *view, u32 used)
{
	if (used < view->lowest_mark)
		return;
	if (used >= view->flood_mark)
		raise(&meter->flood_mode);
	for (u32 i = 0; i < view->count; i++)
		if (used >= view->jobs[i].high_water)
			raise(&view->jobs[i].task->on_standby);
}

static noinline enum ler_fate create(struct ler_meter_net *meter,
				     const struct ler_meter_view *view,
				     struct ler_edition *edition, bool standby,
				     const struct ler_flow_hit *hit)
{
	struct ler_flow_table *table = rcu_dereference(meter->table);
	struct mem_cgroup *memcg;
	enum ler_fate fate;
	u32 used;

	memcg = set_active_memcg(rcu_dereference(meter->memcg));
	fate = ler_flow_create(table, hit, edition->ruleset,
			       view->limits[standby], &edition->flows);
	set_active_memcg(memcg);

	used = atomic_read(&table->used);
	check_marks(meter, view, used);
	if (fate == LER_FATE_FULL &&
	    view->limits[standby] < view->limits[true] &&
	    used < view->limits[true])
		return LER_FATE_FLOOD;
	return fate;
}

static __always_inline enum ler_fate run(struct ler_meter_net *meter,
					 const struct ler_meter_view *view,
					 struct ler_meter_cpu *cpu, u16 sample,
					 struct ler_edition *edition,
					 bool standby)
{
	struct ler_flow_hit *hit = &cpu->hit;
	enum ler_verdict match;

	match = ler_engine_match(&cpu->engine, edition->program);
	if (match > LER_VERDICT_REVERSE)
		return match == LER_VERDICT_RUNAWAY ? LER_FATE_RUNAWAY :
						      LER_FATE_IGNORED;

	hit->layout = &edition->program->layout;
	hit->key = cpu->engine.key;
	hit->kin = ler_flow_kin(edition->id, sample);
	hit->packets = cpu->packet.packets;
	hit->octets = cpu->packet.octets;
	hit->reverse = match == LER_VERDICT_REVERSE;
	hit->now = clock(meter, cpu);
	if (likely(ler_flow_count(rcu_dereference(meter->table), hit)))
		return LER_FATE_COUNTED;

	hit->peer_type = ler_words_peer_type(cpu->engine.words);
	return create(meter, view, edition, standby, hit);
}

static noinline enum ler_fate run_all(struct ler_meter_net *meter,
				      const struct ler_meter_view *view,
				      struct ler_meter_cpu *cpu, u16 sample)
{
	DECLARE_BITMAP(done, LER_RULESET_ID_MAX + 1) = {};
	enum ler_fate worst = LER_FATE_IGNORED, fate;

	for (u32 i = 0; i < view->count; i++) {
		const struct ler_meter_job *job = &view->jobs[i];
		bool standby = READ_ONCE(job->task->on_standby);
		struct ler_edition *edition = job->editions[standby];

		if (!edition || __test_and_set_bit(edition->ruleset, done))
			continue;
		fate = run(meter, view, cpu, sample, edition, standby);
		worst = max(worst, fate);
	}
	return worst;
}

enum ler_fate ler_meter_count(struct ler_meter_net *meter,
			      const struct ler_meter_view *view,
			      struct ler_meter_cpu *cpu, u16 sample)
{
	const struct ler_meter_job *job = view->jobs;

	cpu->engine.steps = LER_PACKET_STEPS;
	if (view->count > 1 || READ_ONCE(job->task->on_standby) ||
	    !job->editions[false])
		return run_all(meter, view, cpu, sample);
	return run(meter, view, cpu, sample, job->editions[false], false);
}
