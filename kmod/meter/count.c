// SPDX-License-Identifier: GPL-2.0
/* The longer parts of the packet path: any rule set, new flows, several tasks. */
#include <linux/sched/mm.h>

#include "kmod/core/memory.h"
#include "kmod/meter/count.h"

/* The flows that are made between two looks at how much memory is left. */
#define FLOWS_UNCHECKED 256

DEFINE_PER_CPU(local_lock_t,
	       ler_meter_bh_lock) = INIT_LOCAL_LOCK(ler_meter_bh_lock);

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
	struct mem_cgroup *memcg = rcu_dereference(meter->memcg);
	u32 used = atomic_read(&table->used);
	enum ler_fate fate;

	if (!((used + 1) % FLOWS_UNCHECKED) && ler_memory_is_short(memcg))
		return LER_FATE_NO_MEMORY;
	memcg = set_active_memcg(memcg);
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

enum ler_fate ler_meter_match(struct ler_meter_net *meter,
			      const struct ler_meter_view *view,
			      struct ler_meter_cpu *cpu,
			      struct ler_edition *edition, bool standby)
{
	enum ler_verdict match =
		ler_engine_match(&cpu->engine, edition->program);
	struct ler_flow_hit *hit = &cpu->hit;

	if (match > LER_VERDICT_REVERSE)
		return match == LER_VERDICT_RUNAWAY ? LER_FATE_RUNAWAY :
						      LER_FATE_IGNORED;

	hit->reverse = match == LER_VERDICT_REVERSE;
	if (likely(ler_flow_count(rcu_dereference(meter->table), hit)))
		return LER_FATE_COUNTED;

	hit->peer_type = ler_words_peer_type(cpu->engine.words);
	return create(meter, view, edition, standby, hit);
}

enum ler_fate ler_meter_run_all(struct ler_meter_net *meter,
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
		fate = ler_meter_run(meter, view, cpu, sample, edition,
				     standby);
		worst = max(worst, fate);
	}
	return worst;
}
