// SPDX-License-Identifier: GPL-2.0
/* bench-meter: times the meter's core outside the kernel, in one thread and two. */
#include <err.h>
#include <linux/err.h>
#include <stdio.h>

#include "kmod/meter/engine.h"
#include "kmod/meter/flow.h"
#include "selftests/bench/threads.h"
#include "selftests/unit/meter_rules.h"

#define FLOWS 4096 /* for each thread */
/* About as often as the kernel's clock ticks. */
#define BATCHES_A_TICK 128

static struct ler_program *program;
static struct ler_flow_table *shared, *apart[SHIM_CPUS];
static struct {
	struct ler_engine engine;
} __aligned(128) cpus[SHIM_CPUS];

static void count(struct ler_flow_table *table, u32 flow, u64 now)
{
	struct ler_engine *engine = &cpus[shim_cpu].engine;
	struct ler_packet pkt = {
		.src.lo = flow * 2654435761U,
		.dst.lo = 0xc6336401,
		.sport = flow,
		.dport = 443,
		.proto = 6,
		.flags = LER_PACKET_PORTS,
	};
	struct ler_flow_hit hit = {
		.layout = &program->layout,
		.key = engine->key,
		.packets = 1,
		.octets = 64,
		.now = now,
	};
	const struct ler_patch *tuple;
	atomic_t made = {};

	ler_words_set(engine->words, &pkt, LER_PEER_TYPE_IPV4, 1, 2);
	tuple = ler_program_tuple(program, LER_PEER_TYPE_IPV4);
	if (tuple && ler_flow_count_tuple(table, &hit, engine->words, tuple))
		return;
	engine->steps = LER_PACKET_STEPS;
	if (ler_engine_match(engine, program) != LER_VERDICT_FORWARD ||
	    (!ler_flow_count(table, &hit) &&
	     ler_flow_create(table, &hit, 2, U32_MAX, &made) !=
		     LER_FATE_COUNTED))
		errx(1, "a packet was not counted");
}

/* A network card sends all packets of a flow to one CPU. */
static void count_own_flows(struct ler_flow_table *table, unsigned int batch)
{
	/* At random: a stride would draw the prefetcher into the other's flows. */
	for (u32 i = 0, random = batch; i < THREAD_BATCH; i++) {
		random = random * 1664525 + 1013904223;
		count(table, shim_cpu * FLOWS + (random >> 16) % FLOWS,
		      batch / BATCHES_A_TICK);
	}
}

static void count_many_flows(unsigned int batch)
{
	count_own_flows(shared, batch);
}

/* The most that the machine allows: its CPUs may be halves of one core. */
static void count_apart(unsigned int batch)
{
	count_own_flows(apart[shim_cpu], batch);
}

/* A coarse rule set sends those of all CPUs to one flow. */
static void count_one_flow(unsigned int batch)
{
	for (u32 i = 0; i < THREAD_BATCH; i++)
		count(shared, 0, batch / BATCHES_A_TICK);
}

/* With all flows made, since the shim's allocator serves one thread. */
static struct ler_flow_table *full_table(void)
{
	struct ler_flow_table *table =
		ler_flow_table_new(LER_FLOW_COUNT_DEFAULT);

	if (!table)
		errx(1, "out of memory");
	for (u32 flow = 0; flow < SHIM_CPUS * FLOWS; flow++)
		count(table, flow, 0);
	return table;
}

int main(void)
{
	const struct ler_meter_rule five_tuple[] = {
		RULE(SOURCE_PEER_TYPE, 0xff, 1, PUSH_RULE_TO_ACT, 2),
		RULE(SOURCE_PEER_ADDRESS, U32_MAX, 0, PUSH_PKT_TO_ACT, 3),
		RULE(DEST_PEER_ADDRESS, U32_MAX, 0, PUSH_PKT_TO_ACT, 4),
		RULE(SOURCE_TRANS_TYPE, 0xff, 0, PUSH_PKT_TO_ACT, 5),
		RULE(SOURCE_TRANS_ADDRESS, 0xffff, 0, PUSH_PKT_TO_ACT, 6),
		RULE(DEST_TRANS_ADDRESS, 0xffff, 0, COUNT_PKT, 0),
	};
	struct ler_program_error error;
	struct ler_flow_counts counts;
	struct ler_flow *flow;
	unsigned long sent = SHIM_CPUS * FLOWS;

	program =
		ler_program_compile(five_tuple, ARRAY_SIZE(five_tuple), &error);
	if (IS_ERR(program))
		errx(1, "out of memory");
	shared = full_table();
	for (int cpu = 0; cpu < SHIM_CPUS; cpu++)
		apart[cpu] = full_table();

	time_threads("apart", count_apart);
	sent += time_threads("many", count_many_flows);
	sent += time_threads("hot", count_one_flow);

	for (u32 i = 0; (flow = ler_flow_next(shared, 0, &i, shared->capacity));
	     i++) {
		ler_flow_read(flow, &counts);
		sent -= counts.packets[0];
	}
	if (sent)
		errx(1, "the flows lost packets");
	return 0;
}
