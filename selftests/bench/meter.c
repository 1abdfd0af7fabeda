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
static struct ler_flow_table *table;
static struct {
	struct ler_engine engine;
} __aligned(128) cpus[SHIM_CPUS];

static void count(u32 flow, u64 now)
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
	atomic_t made = {};

	ler_words_set(engine->words, &pkt, LER_PEER_TYPE_IPV4, 1, 2);
	engine->steps = LER_PACKET_STEPS;
	if (ler_engine_match(engine, program) != LER_VERDICT_FORWARD ||
	    (!ler_flow_count(table, &hit) &&
	     ler_flow_create(table, &hit, 2, U32_MAX, &made) !=
		     LER_FATE_COUNTED))
		errx(1, "a packet was not counted");
}

/* A network card sends all packets of a flow to one CPU. */
static void count_many_flows(unsigned int batch)
{
	for (u32 i = batch * THREAD_BATCH, n = THREAD_BATCH; n; i++, n--)
		count(shim_cpu * FLOWS + i * 7919 % FLOWS,
		      batch / BATCHES_A_TICK);
}

/* A coarse rule set sends those of all CPUs to one flow. */
static void count_one_flow(unsigned int batch)
{
	for (u32 i = 0; i < THREAD_BATCH; i++)
		count(0, batch / BATCHES_A_TICK);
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
	unsigned long sent = 0;

	program =
		ler_program_compile(five_tuple, ARRAY_SIZE(five_tuple), &error);
	table = ler_flow_table_new(LER_FLOW_COUNT_DEFAULT);
	if (IS_ERR(program) || !table)
		errx(1, "out of memory");
	for (; sent < SHIM_CPUS * FLOWS; sent++)
		count(sent, 0);

	sent += time_threads("many", count_many_flows);
	sent += time_threads("hot", count_one_flow);

	for (u32 i = 0; (flow = ler_flow_next(table, 0, &i, table->capacity));
	     i++) {
		ler_flow_read(flow, &counts);
		sent -= counts.packets[0];
	}
	if (sent)
		errx(1, "the flows lost packets");
	return 0;
}
