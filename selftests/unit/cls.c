// SPDX-License-Identifier: GPL-2.0
/* The classifier against a linear search. */
#include <glob.h>
#include <linux/err.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>

#include "kmod/classifier/table.h"
#include "selftests/unit/cls_model.h"
#include "selftests/unit/ktap.h"

/* Rule tests that the oracle may spend on one set. */
#define ORACLE_EFFORT 8000000
#define BYTES_PER_RULE 176
#define BYTES_PER_LIST 16384

struct loaded {
	struct ruleset set;
	struct listed_rule *entries;
	struct ler_cls *cls;
	struct ler_cls_view *view;
};

static void publish(struct loaded *l)
{
	struct ler_cls_view *view = ler_cls_prepare(l->cls);

	if (IS_ERR(view))
		abort();
	ler_cls_commit(l->cls);
	ler_cls_view_put(l->view);
	l->view = view;
}

/* Leaves one spare entry behind those of the set. */
static bool load_with(struct loaded *l, const char *name, u32 residual_percent)
{
	*l = (struct loaded){};
	if (!EXPECT(ruleset_load(&l->set, name)))
		return false;
	l->entries = calloc(l->set.count + 1, sizeof(*l->entries));
	l->cls = ler_cls_create(&listed_ops);
	if (!l->entries || !l->cls)
		abort();
	for (u32 i = 0; i < l->set.count; i++) {
		l->set.rules[i].has_residual = i * 37 % 100 < residual_percent;
		l->entries[i].match = l->set.rules[i];
		ler_cls_insert(l->cls, &l->entries[i].entry,
			       ler_cls_prev(l->cls, NULL));
	}
	publish(l);
	return true;
}

static bool load(struct loaded *l, const char *name)
{
	return load_with(l, name, 0);
}

static void unload(struct loaded *l)
{
	ler_cls_view_put(l->view);
	ler_cls_destroy(l->cls);
	free(l->entries);
	ruleset_free(&l->set);
	EXPECT_EQ(shim_heap.blocks, 0);
}

static void compare(const struct loaded *l, u32 packets)
{
	for (u32 i = 0; i < packets; i++) {
		const struct listed_rule *got;
		struct ler_packet pkt;

		if (!EXPECT(ruleset_packet(
			    &l->set, i % 4 ? TRAFFIC_EDGE : TRAFFIC_HIT, &pkt)))
			return;
		got = listed(ler_cls_lookup(l->view, &pkt));
		EXPECT_EQ(got ? got - l->entries : -1,
			  oracle_lookup(&l->set, &pkt));
	}
}

/* Far cheaper than the oracle, and so run for every rule of every set. */
static void check_no_rule_is_lost(const struct loaded *l)
{
	for (u32 i = 0; i < l->set.count; i++) {
		const struct listed_rule *got;
		struct ler_packet pkt;

		packet_near(&l->set.rules[i], l->set.family, &pkt);
		got = listed(ler_cls_lookup(l->view, &pkt));
		EXPECT(!got || oracle_matches(&got->match, &pkt));
		if (oracle_matches(&l->set.rules[i], &pkt))
			EXPECT(got && got <= &l->entries[i]);
	}
}

static void check_set(const char *name)
{
	struct loaded l;

	if (!load(&l, name))
		return;
	EXPECT_MSG(shim_heap.bytes <=
			   l.set.count * BYTES_PER_RULE + BYTES_PER_LIST,
		   "%zu bytes for %u rules", shim_heap.bytes, l.set.count);
	compare(&l, min(ORACLE_EFFORT / l.set.count, 5000U));
	check_no_rule_is_lost(&l);
	unload(&l);
}

static void generated_sets(void)
{
	char name[64];

	for (unsigned int i = 0; ruleset_kind(i); i++) {
		snprintf(name, sizeof(name), "%s:60", ruleset_kind(i));
		check_set(name);
		snprintf(name, sizeof(name), "%s:5000", ruleset_kind(i));
		check_set(name);
		snprintf(name, sizeof(name), "6:%s:4200", ruleset_kind(i));
		check_set(name);
		ktap_case("%s rules in both families", ruleset_kind(i));
	}
}

static void classbench_sets(void)
{
	char pattern[PATH_MAX];
	glob_t files;

	snprintf(pattern, sizeof(pattern), "%s/data/classbench/*k.xz",
		 getenv("LER_SHARED") ?: "../shared");
	if (glob(pattern, 0, NULL, &files)) {
		ktap_skip("no ClassBench sets in $LER_SHARED");
		ktap_case("ClassBench");
		return;
	}
	for (size_t i = 0; i < files.gl_pathc; i++) {
		check_set(files.gl_pathv[i]);
		ktap_case("ClassBench %s", strrchr(files.gl_pathv[i], '/') + 1);
	}
	globfree(&files);
}

static void finish(struct model *model, u32 seed)
{
	const char *fault = model_destroy(model);

	EXPECT_MSG(!fault, "seed %u: %s", seed, fault);
}

static void random_transactions(void)
{
	for (u32 seed = 0; seed < 128; seed++) {
		struct model *model;

		random_seed(seed);
		model = model_create(random_below);
		for (u32 i = random_below(seed % 8 ? 200 : 1500); i; i--)
			model_insert(model);
		EXPECT_EQ(model_commit(model), 0);
		for (int i = 0; i < 25; i++)
			model_transaction(model, i % 12 == 11 ? 100 : 4);
		finish(model, seed);
	}
}

/* @countdown makes one step of a commit fail with @error: try each in turn. */
static void fail_each_step(unsigned long *countdown, int error)
{
	static const u32 insertions[] = { 150, 20, 0, 100 };

	for (u32 seed = 0; seed < 3; seed++) {
		struct model *model;

		random_seed(seed);
		model = model_create(random_below);
		model->probes = 10;
		for (size_t i = 0; i < ARRAY_SIZE(insertions); i++) {
			unsigned long step = 0;
			int err;

			do {
				random_seed(seed + i);
				for (u32 n = 0; n < insertions[i]; n++)
					model_insert(model);
				for (u32 n = 0; n < insertions[i] / 8; n++)
					model_remove(model);
				*countdown = ++step;
				err = model_commit(model);
				EXPECT_EQ(err, *countdown ? 0 : error);
				*countdown = 0;
				model_check(model);
			} while (err == error);
			EXPECT(i || step > 1);
		}
		finish(model, seed);
	}
}

static void fail_each_step_of_a_fold(unsigned long *countdown, int error)
{
	unsigned long step = 0;
	struct model *model;
	int err;

	random_seed(0);
	model = model_create(random_below);
	for (u32 n = 0; n < 150; n++)
		model_insert(model);
	EXPECT_EQ(model_commit(model), 0);
	do {
		*countdown = ++step;
		err = model_fold(model) ?: model_fold(model);
		EXPECT_EQ(err, *countdown ? 0 : error);
		*countdown = 0;
		EXPECT_EQ(model_commit(model), 0);
		model_check(model);
	} while (err == error);
	EXPECT(step > 1);
	finish(model, 0);
}

static void each_allocation_fails(void)
{
	for (unsigned long step = 1; step <= 2; step++) {
		shim_heap.fail_in = step;
		EXPECT(!ler_cls_create(&listed_ops));
		EXPECT_EQ(shim_heap.blocks, 0);
	}
	fail_each_step(&shim_heap.fail_in, -ENOMEM);
	fail_each_step_of_a_fold(&shim_heap.fail_in, -ENOMEM);
}

static void killed_while_building(void)
{
	fail_each_step(&shim_signal_in, -EINTR);
	fail_each_step_of_a_fold(&shim_signal_in, -EINTR);
}

/* The memory that one insertion and one removal touch stands in for time. */
static size_t cost_of_changes(const char *name)
{
	struct listed_rule *spare;
	size_t before, cost;
	struct loaded l;

	if (!load(&l, name))
		return 0;
	before = shim_heap.bytes;
	shim_heap.peak = before;
	spare = &l.entries[l.set.count];
	spare->match = l.set.rules[7];
	ler_cls_insert(l.cls, &spare->entry, &l.entries[l.set.count / 2].entry);
	publish(&l);
	ler_cls_remove(l.cls, &l.entries[l.set.count / 3].entry);
	publish(&l);
	cost = shim_heap.peak - before;
	unload(&l);
	return cost;
}

static void small_changes_rebuild_nothing(void)
{
	EXPECT(cost_of_changes("policy:20000") <=
	       2 * cost_of_changes("policy:200"));
}

static void folding(void)
{
	struct ler_cls_fold *fold;
	struct loaded l;

	if (!load(&l, "nested:500"))
		return;
	EXPECT(!ler_cls_wants_folding(l.cls));
	for (u32 i = 490; i < 495; i++) {
		ler_cls_remove(l.cls, &l.entries[i].entry);
		l.set.rules[i].disabled = true;
		publish(&l);
		compare(&l, 2000);
	}
	publish(&l);
	EXPECT(ler_cls_wants_folding(l.cls));

	fold = ler_cls_fold_begin(l.cls);
	EXPECT(!ler_cls_fold_adopt(l.cls, fold));
	EXPECT_EQ(ler_cls_fold_compile(fold), 0);
	EXPECT(ler_cls_fold_adopt(l.cls, fold));
	ler_cls_fold_free(fold);
	/* Publishing compiles nothing: it allocates a view and an epoch. */
	shim_heap.fail_in = 3;
	publish(&l);
	shim_heap.fail_in = 0;
	EXPECT(!ler_cls_wants_folding(l.cls));
	compare(&l, 2000);
	unload(&l);
}

/* The early rules are the ones that win, whatever node they ended up in. */
static void removals_from_every_shape(void)
{
	for (unsigned int kind = 0; ruleset_kind(kind); kind++) {
		struct loaded l;
		char name[64];

		snprintf(name, sizeof(name), "%s:1500", ruleset_kind(kind));
		if (!load(&l, name))
			return;
		for (u32 i = 0; i < 300; i += 3) {
			ler_cls_remove(l.cls, &l.entries[i].entry);
			l.set.rules[i].disabled = true;
		}
		publish(&l);
		compare(&l, 2000);
		unload(&l);
	}
}

static void residuals_hide_nothing(void)
{
	for (unsigned int kind = 0; ruleset_kind(kind); kind++) {
		for (u32 percent = 30; percent <= 100; percent += 70) {
			struct loaded l;
			char name[64];

			snprintf(name, sizeof(name), "%s:1500",
				 ruleset_kind(kind));
			if (!load_with(&l, name, percent))
				return;
			compare(&l, 2000);
			unload(&l);
		}
	}
}

/* IPv6 ranges have the most marks, and so leave the least room for a tree. */
static void narrow_rules_are_cut(void)
{
	struct loaded l;

	if (!load(&l, "6:unaligned:10000"))
		return;
	EXPECT_EQ(l.view->base->root6 & CLS_KIND_MASK, CLS_CUT);
	unload(&l);
}

/* Near @base, at a distance of any magnitude. */
static struct ler_addr addr_near(u128 base)
{
	u128 offset = (u128)random_u64() << 64;

	offset |= random_u64();
	offset >>= random_below(128);
	return addr_from(random_below(2) ? base + offset : base - offset);
}

/* Marks in clusters within clusters need the most levels and the most room. */
static void scales_count_their_marks(void)
{
	static struct ler_addr marks[1000];

	for (u32 seed = 0; seed < 60; seed++) {
		struct cls_scale scale = {};
		u32 count;

		random_seed(seed);
		count = 1 + random_below(seed % 2 ? 20 : ARRAY_SIZE(marks));
		marks[0] = addr_near(0);
		for (u32 i = 1; i < count; i++)
			marks[i] = addr_near(addr_value(
				&marks[random_below(min(i, 1 + seed))]));
		EXPECT_EQ(ler_cls_scale_build(&scale, marks, count), 0);

		for (u32 i = 0; i < 500; i++) {
			u128 mark = addr_value(&marks[random_below(count)]);
			struct ler_addr addr =
				i % 2 ? addr_near(mark) :
					addr_from(mark - 1 + i % 3);
			u32 want = 0;

			for (u32 m = 0; m < scale.count; m++)
				want += addr_value(&scale.marks[m]) <=
					addr_value(&addr);
			EXPECT_EQ(cls_scale_read(&scale, &addr), want);
		}
		kvfree(scale.marks);
	}
}

int main(void)
{
	generated_sets();
	classbench_sets();
	KTAP_RUN(scales_count_their_marks);
	KTAP_RUN(random_transactions);
	KTAP_RUN(each_allocation_fails);
	KTAP_RUN(killed_while_building);
	KTAP_RUN(small_changes_rebuild_nothing);
	KTAP_RUN(folding);
	KTAP_RUN(narrow_rules_are_cut);
	KTAP_RUN(removals_from_every_shape);
	KTAP_RUN(residuals_hide_nothing);
	return ktap_done();
}
