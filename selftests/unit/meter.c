// SPDX-License-Identifier: GPL-2.0
/* The meter's engine and flow table: against the naive ones, and at their limits. */
#include <linux/err.h>
#include <linux/slab.h>

#include "kmod/meter/engine.h"
#include "kmod/meter/flow.h"
#include "selftests/bench/ruleset.h"
#include "selftests/unit/ktap.h"
#include "selftests/unit/meter_model.h"
#include "selftests/unit/meter_rules.h"

#define ALL U32_MAX
#define LARGEST LER_RULESET_SIZE_MAX

static struct ler_meter_rule rules[LARGEST];
static struct ler_program_error error;
static struct ler_engine engine;
static struct meter_model model = { .choose = random_below };

static void compare(u32 sets, u32 size, u32 packets)
{
	const char *text = getenv("LER_SEED");
	u64 seed =
		(text ? strtoull(text, NULL, 0) << 32 : 0) + size * 100000ULL;

	model.fault = NULL;
	for (u32 i = 0; i < sets && !model.fault; i++) {
		random_seed(seed + i);
		meter_model_run(&model, size, packets);
		EXPECT_MSG(!model.fault, "set %u: %s", i, model.fault);
	}
}

static void small_sets_agree(void)
{
	compare(1500, 6, 16);
	compare(1500, 24, 16);
}

static void large_sets_agree(void)
{
	compare(100, 200, 40);
	compare(6, 3000, 40);
}

static void busy_flows_agree(void)
{
	compare(60, 4, 600);
	compare(150, 10, 200);
	EXPECT_MSG(shim_percpu_used, "no flow got counters for each CPU");
}

static void all_outcomes_came_up(void)
{
	for (size_t i = 0; i < ARRAY_SIZE(model.verdicts); i++)
		EXPECT_MSG(model.verdicts[i] > 500,
			   "verdict %zu came %llu times", i, model.verdicts[i]);
	EXPECT(model.refused > 50);
	EXPECT(model.replies > 50);
	EXPECT_MSG(model.tuples > 1000, "%llu five-tuples", model.tuples);
	EXPECT(model.recovered > 1000);
	EXPECT(model.grown > 100);
	EXPECT(model.lost > 100);
}

static enum ler_verdict run(const struct ler_program *program, u32 source)
{
	struct ler_packet pkt = { .src.lo = source };

	ler_words_set(engine.words, &pkt, LER_PEER_TYPE_IPV4, 1, 2);
	engine.steps = LER_PACKET_STEPS;
	return ler_engine_match(&engine, program);
}

static int verdict_of(u32 size)
{
	struct ler_program *program = ler_program_compile(rules, size, &error);
	int verdict;

	if (IS_ERR(program))
		return PTR_ERR(program);
	verdict = run(program, 0);
	ler_program_free(program);
	return verdict;
}

static void endless_rules_are_cut_off(void)
{
	rules[0] = RULE(NULL, 0, 0, GOTO, 1);
	EXPECT_EQ(verdict_of(1), LER_VERDICT_RUNAWAY);
	rules[0] = RULE(NULL, 0, 0, GOSUB, 1);
	EXPECT_EQ(verdict_of(1), LER_VERDICT_RUNAWAY);
	rules[0] = RULE(NULL, 0, 0, RETURN, 1);
	EXPECT_EQ(verdict_of(1), LER_VERDICT_RUNAWAY);

	for (u32 i = 0; i < LARGEST; i++)
		rules[i] =
			RULE(FLOW_CLASS, 0, 1, ASSIGN, (i + 1) % LARGEST + 1);
	EXPECT_EQ(verdict_of(LARGEST), LER_VERDICT_RUNAWAY);
	EXPECT_MSG(engine.steps < 0, "the packet's own budget did not end it");
	rules[LARGEST - 1] = RULE(NULL, 0, 0, COUNT, 0);
	EXPECT_EQ(verdict_of(LARGEST), LER_VERDICT_FORWARD);
}

static void depths_are_exact(void)
{
	for (u32 over = 0; over < 2; over++) {
		int want = over ? LER_VERDICT_RUNAWAY : LER_VERDICT_FORWARD;
		u32 i;

		for (i = 0; i < LER_CALL_DEPTH + over; i++)
			rules[i] = RULE(NULL, 0, 0, GOSUB, i + 2);
		rules[i] = RULE(NULL, 0, 0, COUNT, 0);
		EXPECT_EQ(verdict_of(i + 1), want);

		rules[0] = RULE(NULL, 0, 0, POP_TO, 2);
		for (i = 1; i < LER_QUEUE_DEPTH + over; i++)
			rules[i] = RULE(DSCP, ALL, 0, PUSH_PKT_TO, i + 2);
		rules[i] = RULE(NULL, 0, 0, COUNT, 0);
		EXPECT_EQ(verdict_of(i + 1), want);
	}
}

/* Nine calls of a subroutine whose tests all fail, and are one lookup. */
static void budget_is_exact(void)
{
	for (u32 tests = 1090; tests < 1097; tests++) {
		u32 executed = 9 * (tests + 2) + 1, i;

		for (i = 0; i < 9; i++)
			rules[i] = RULE(NULL, 0, 0, GOSUB, 11);
		rules[i++] = RULE(NULL, 0, 0, COUNT, 0);
		for (; i < 10 + tests; i++)
			rules[i] = RULE(SOURCE_PEER_ADDRESS, ALL, i, IGNORE, 0);
		rules[i++] = RULE(NULL, 0, 0, RETURN, 1);
		EXPECT_EQ(executed <= LER_BUDGET(i), tests <= 1093);
		EXPECT_EQ(verdict_of(i), tests <= 1093 ? LER_VERDICT_FORWARD :
							 LER_VERDICT_RUNAWAY);
	}
}

static void prefixes_are_one_lookup(void)
{
	struct ler_program *program;

	/* Every other /24, out of order. */
	for (u32 i = 0; i < LARGEST - 1; i++)
		rules[i] = RULE(SOURCE_PEER_ADDRESS, ALL << 8,
				(i * 7919 % (LARGEST - 1) + 1) << 9, COUNT, 0);
	rules[LARGEST - 1] = RULE(NULL, 0, 0, IGNORE, 0);
	program = ler_program_compile(rules, LARGEST, &error);
	if (!EXPECT(!IS_ERR(program)))
		return;

	for (u32 net = 1 << 9; net < LARGEST << 9; net += 1 << 9) {
		EXPECT_EQ(run(program, net - 1), LER_VERDICT_IGNORE);
		EXPECT_EQ(run(program, net + 256), LER_VERDICT_IGNORE);
		EXPECT_EQ(run(program, net), LER_VERDICT_FORWARD);
		EXPECT_EQ(run(program, net + 255), LER_VERDICT_FORWARD);
		EXPECT_EQ(engine.key[0].value >> 32, net);
		EXPECT(LER_PACKET_STEPS - engine.steps <= 3);
	}
	ler_program_free(program);
}

static void refusals_name_the_rule(void)
{
	const struct {
		struct ler_meter_rule rule;
		const char *why;
	} faults[] = {
		{ RULE(NULL, 0, 0, GOTO, 0), "does not exist" },
		{ RULE(NULL, 0, 0, GOSUB, 4), "does not exist" },
		{ RULE(DSCP, 0, 1, ASSIGN, 1), "can be assigned to" },
		{ RULE(V1, 0, 7, ASSIGN, 1), "assigned number" },
		{ RULE(FLOW_KIND, 0, 256, ASSIGN, 1), "at most 255" },
		{ { .selector = 7, .action = 1 }, "selector" },
		{ { .action = 18 }, "no action" },
	};

	rules[0] = RULE(NULL, 0, 0, IGNORE, 0);
	for (size_t i = 0; i < ARRAY_SIZE(faults); i++) {
		rules[1] = faults[i].rule;
		EXPECT_EQ(verdict_of(2), -EINVAL);
		EXPECT_EQ(error.rule, 2);
		EXPECT_SUBSTR(error.why, faults[i].why);
	}
}

/* Rules on a variable are built once for each attribute that it can mean. */
static void program_size_is_bounded(void)
{
	u32 i;

	for (i = 0; i < LER_ATTR_COUNT; i++)
		rules[i] = RULE(V1, 0, ler_attrs[i].number, ASSIGN, i + 2);
	for (; i < LARGEST - 1; i++)
		rules[i] = RULE(V1, ALL, 0, PUSH_PKT_TO_ACT, i + 2);
	rules[i] = RULE(NULL, 0, 0, COUNT, 0);
	EXPECT_EQ(verdict_of(LARGEST), -E2BIG);
	EXPECT_SUBSTR(error.why, "64 MiB");
	EXPECT_EQ(shim_heap.blocks, 0);
}

static void each_allocation_can_fail(void)
{
	unsigned long nth = 0;
	int verdict;
	u32 i;

	rules[0] = RULE(V1, 0, LER_RTFM_SOURCE_PEER_ADDRESS, ASSIGN, 2);
	rules[1] = RULE(NULL, 0, 0, GOSUB, 4);
	rules[2] = RULE(V1, ALL, 0, COUNT_PKT, 0);
	for (i = 3; i < 200; i++)
		rules[i] = RULE(V1, ALL, i, PUSH_RULE_TO_ACT, 201);
	rules[i] = RULE(NULL, 0, 0, RETURN, 1);
	do {
		shim_heap.fail_in = ++nth;
		verdict = verdict_of(i + 1);
		EXPECT_EQ(verdict,
			  shim_heap.fail_in ? LER_VERDICT_FORWARD : -ENOMEM);
		EXPECT_EQ(shim_heap.blocks, 0);
	} while (!shim_heap.fail_in);
	EXPECT(nth > 10);

	for (nth = 1; nth <= 5; nth++) {
		shim_heap.fail_in = nth;
		EXPECT(!ler_flow_table_new(100));
		EXPECT_EQ(shim_heap.blocks, 0);
	}
}

/* Keys that differ only in their masks all fall into one chain. */
static void losses_have_their_reasons(void)
{
	struct ler_flow_table *table = ler_flow_table_new(1000);
	struct ler_layout layout = { .cells = 1 };
	struct ler_cell key = {};
	struct ler_flow_hit hit = { &layout, &key, .packets = 1 };
	atomic_t made = {};

	for (; key.mask < LER_FLOW_CHAIN_MAX; key.mask++)
		EXPECT_EQ(ler_flow_create(table, &hit, 1, 1000, &made),
			  LER_FATE_COUNTED);
	EXPECT_EQ(ler_flow_create(table, &hit, 1, 1000, &made),
		  LER_FATE_COLLISION);
	key.value = 1;
	EXPECT_EQ(ler_flow_create(table, &hit, 1, LER_FLOW_CHAIN_MAX, &made),
		  LER_FATE_FULL);
	shim_heap.fail_in = 1;
	EXPECT_EQ(ler_flow_create(table, &hit, 1, 1000, &made),
		  LER_FATE_NO_MEMORY);
	table->frozen = true;
	EXPECT_EQ(ler_flow_create(table, &hit, 1, 1000, &made),
		  LER_FATE_RESIZE);
	EXPECT_EQ(atomic_read(&made), LER_FLOW_CHAIN_MAX);

	for (u32 i = 0; ler_flow_next(table, 0, &i, table->capacity); i++)
		ler_flow_free(table, i);
	ler_flow_table_free(table);
	EXPECT_EQ(shim_heap.blocks, 0);
}

int main(void)
{
	KTAP_RUN(small_sets_agree);
	KTAP_RUN(large_sets_agree);
	KTAP_RUN(busy_flows_agree);
	KTAP_RUN(all_outcomes_came_up);
	KTAP_RUN(endless_rules_are_cut_off);
	KTAP_RUN(depths_are_exact);
	KTAP_RUN(budget_is_exact);
	KTAP_RUN(prefixes_are_one_lookup);
	KTAP_RUN(refusals_name_the_rule);
	KTAP_RUN(program_size_is_bounded);
	KTAP_RUN(each_allocation_can_fail);
	KTAP_RUN(losses_have_their_reasons);
	return ktap_done();
}
