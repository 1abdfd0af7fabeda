// SPDX-License-Identifier: GPL-2.0
/*
 * How much work the compilers do between two chances to reschedule. Work is not
 * timed but counted: the compiler has every basic block report here.
 */
#include <linux/err.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>

#include "kmod/meter/flow.h"
#include "selftests/bench/ruleset.h"
#include "selftests/unit/ktap.h"
#include "selftests/unit/meter_rules.h"

/* A block has some six instructions, so this is well below a million. */
#define BLOCKS_MAX 80000
#define BYTES_PER_BLOCK 8
/* So that one loop over them that never yields is already too much. */
#define RULES 100000
#define LARGEST LER_RULESET_SIZE_MAX
#define ALL 0xffffffff

#ifdef __clang__
#define uncounted \
	__attribute__((no_sanitize("coverage", "address", "undefined")))
#else
#define uncounted                            \
	__attribute__((no_sanitize_coverage, \
		       no_sanitize("address", "undefined")))
#endif

void __sanitizer_cov_trace_pc(void);
void __sanitizer_print_stack_trace(void);
void *__real_memcpy(void *to, const void *from, size_t size);
void *__wrap_memcpy(void *to, const void *from, size_t size);
void *__real_memset(void *to, int byte, size_t size);
void *__wrap_memset(void *to, int byte, size_t size);

static u64 blocks, longest;
static struct ler_meter_rule rules[LARGEST];

uncounted void __sanitizer_cov_trace_pc(void)
{
	blocks++;
}

uncounted void *__wrap_memcpy(void *to, const void *from, size_t size)
{
	blocks += size / BYTES_PER_BLOCK;
	return __real_memcpy(to, from, size);
}

uncounted void *__wrap_memset(void *to, int byte, size_t size)
{
	blocks += size / BYTES_PER_BLOCK;
	return __real_memset(to, byte, size);
}

/* The culprit has run just before the place that the trace shows. */
uncounted static void yielded(void)
{
	if (blocks > BLOCKS_MAX && longest <= BLOCKS_MAX)
		__sanitizer_print_stack_trace();
	longest = max(longest, blocks);
	blocks = 0;
}

static void start(void)
{
	blocks = 0;
	longest = 0;
	shim_resched = yielded;
}

static void finish(const char *what)
{
	yielded();
	shim_resched = NULL;
	ktap_note("%s: %llu blocks", what, longest);
	EXPECT(longest && longest <= BLOCKS_MAX);
}

static void publish(struct ler_cls *cls)
{
	struct ler_cls_view *view = ler_cls_prepare(cls);

	if (!EXPECT(!IS_ERR(view)))
		return;
	ler_cls_commit(cls);
	ler_cls_view_put(view);
}

/* As in a transaction, which yields after each change. */
static void insert_all(struct ler_cls *cls, struct listed_rule *entries,
		       const struct ruleset *set)
{
	for (u32 i = 0; i < set->count; i++) {
		entries[i].match = set->rules[i];
		ler_cls_insert(cls, &entries[i].entry, ler_cls_prev(cls, NULL));
		cond_resched();
	}
}

static void remove_last(struct ler_cls *cls, u32 count)
{
	while (count--) {
		ler_cls_remove(cls, ler_cls_prev(cls, NULL));
		cond_resched();
	}
}

static void life_of_a_list(const char *prefix, const char *kind, u32 count)
{
	struct listed_rule *entries = calloc(count, sizeof(*entries));
	struct ler_cls *cls = ler_cls_create(&listed_ops);
	struct ruleset set;
	char name[64];

	snprintf(name, sizeof(name), "%s%s:%u", prefix, kind, count);
	if (!entries || !cls || !ruleset_load(&set, name))
		abort();
	start();
	insert_all(cls, entries, &set);
	ler_cls_abort(cls);
	insert_all(cls, entries, &set);
	publish(cls);
	remove_last(cls, count);
	ler_cls_abort(cls);
	remove_last(cls, count / 2);
	publish(cls);
	ler_cls_destroy(cls);
	finish(name);
	ruleset_free(&set);
	free(entries);
}

static void classifier(void)
{
	for (unsigned int i = 0; ruleset_kind(i); i++)
		life_of_a_list("", ruleset_kind(i), RULES);
	life_of_a_list("6:", "policy", RULES);
	life_of_a_list("6:", "nested", RULES);
}

static void compile(const char *what)
{
	struct ler_program_error error;
	struct ler_program *program;

	rules[LARGEST - 1] = RULE(NULL, 0, 0, COUNT, 0);
	start();
	program = ler_program_compile(rules, LARGEST, &error);
	if (IS_ERR(program))
		EXPECT_EQ(PTR_ERR(program), -E2BIG);
	else
		ler_program_free(program);
	finish(what);
}

static void rule_sets(void)
{
	for (u32 i = 0; i < LARGEST; i++)
		rules[i] = RULE(SOURCE_PEER_ADDRESS, ALL << 8,
				(i * 7919 % LARGEST) << 9, COUNT, 0);
	compile("prefixes out of order");
	for (u32 i = 0; i < LARGEST; i++)
		rules[i] =
			RULE(SOURCE_PEER_ADDRESS, ALL, i ? 1 : ALL, COUNT, 0);
	compile("one prefix over and over");
	for (u32 i = 0; i < LARGEST; i++)
		rules[i] = i % 2 ? RULE(DSCP, ALL, 1, RETURN, i % 7) :
				   RULE(VLAN, ALL, i, GOSUB, i + 2);
	compile("calls");
	for (u32 i = 0; i < LER_ATTR_COUNT; i++)
		rules[i] = RULE(V1, 0, ler_attrs[i].number, ASSIGN, i + 2);
	for (u32 i = LER_ATTR_COUNT; i < LARGEST; i++)
		rules[i] = RULE(V1, ALL, 0, PUSH_PKT_TO_ACT, i + 2);
	compile("pushes of a variable");
}

static void flow_table(void)
{
	struct ler_flow_table *table;

	start();
	table = ler_flow_table_new(LER_FLOW_COUNT_MAX);
	EXPECT(table && !ler_flow_next(table, 0, &(u32){ 0 }, U32_MAX));
	ler_flow_table_free(table);
	finish("the largest flow table");
}

int main(void)
{
	KTAP_RUN(classifier);
	KTAP_RUN(rule_sets);
	KTAP_RUN(flow_table);
	return ktap_done();
}
