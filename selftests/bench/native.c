// SPDX-License-Identifier: GPL-2.0
/*
 * bench-native: times the classifier outside the kernel, and prints shell
 * assignments. Contestants take turns, and each keeps its best round.
 */
#include <dlfcn.h>
#include <err.h>
#include <linux/err.h>
#include <linux/slab.h>
#include <stdio.h>
#include <time.h>

#include "kmod/core/counter.h"
#include "selftests/bench/peers/acl.h"
#include "selftests/bench/threads.h"

#define PACKETS 65536
#define ROUNDS 5
#define INSERTIONS 1000

static struct ruleset set;
static struct listed_rule *entries;
static struct ler_cls *cls;
static struct ler_cls_view *view;
static struct ler_packet packets[PACKETS];
static u32 ours[PACKETS], theirs[PACKETS];
static struct ler_counter *rule_counters;
static struct ler_counter path_counter __aligned(128);
static atomic64_t shared_word __aligned(128);

static double cpu_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
	return (double)now.tv_sec * 1e9 + (double)now.tv_nsec;
}

static void publish(void)
{
	struct ler_cls_view *old = view;

	view = ler_cls_prepare(cls);
	if (IS_ERR(view))
		errx(1, "out of memory");
	ler_cls_commit(cls);
	ler_cls_view_put(old);
}

static void build(void)
{
	double start = cpu_ns();

	cls = ler_cls_create(&listed_ops);
	entries = kcalloc(set.count, sizeof(*entries), GFP_KERNEL);
	if (!cls || !entries)
		errx(1, "out of memory");
	for (u32 i = 0; i < set.count; i++) {
		entries[i].match = set.rules[i];
		if (ler_cls_insert(cls, &entries[i].entry,
				   ler_cls_prev(cls, NULL)))
			errx(1, "too many rules");
	}
	publish();
	printf("build_ms=%.1f\n", (cpu_ns() - start) / 1e6);
}

static void look_up(u32 *results)
{
	for (u32 i = 0; i < PACKETS; i++) {
		const struct ler_cls_entry *entry =
			ler_cls_lookup(view, &packets[i]);

		results[i] = entry ? listed(entry) - entries + 1 : 0;
	}
}

static void time_round(void (*classify)(u32 *results), u32 *results,
		       double *best)
{
	double start, took;

	/* The other contestant has just had the caches. */
	classify(results);
	start = cpu_ns();
	classify(results);
	took = (cpu_ns() - start) / PACKETS;
	if (*best == 0 || took < *best)
		*best = took;
}

static void time_peer(void (*classify)(u32 *results), double *best)
{
	time_round(classify, theirs, best);
	for (u32 i = 0; i < PACKETS; i++)
		if (ours[i] != theirs[i])
			errx(1, "packet %u: rule %u, but rte_acl says %u", i,
			     ours[i], theirs[i]);
}

static const struct acl_peer *load_peer(const char *path)
{
	void *plugin = dlopen(path, RTLD_NOW);
	const struct acl_peer *peer = plugin ? dlsym(plugin, "acl_peer") : NULL;
	double start = cpu_ns();

	if (!peer)
		errx(1, "%s", dlerror());
	if (!peer->load(&set, packets, PACKETS))
		errx(1, "rte_acl cannot hold these rules");
	printf("acl_build_ms=%.1f\n", (cpu_ns() - start) / 1e6);
	return peer;
}

static void time_lookups(const char *plugin)
{
	const struct acl_peer *peer = plugin ? load_peer(plugin) : NULL;
	double ns = 0, scalar_ns = 0, batch_ns = 0;

	for (int round = 0; round < ROUNDS; round++) {
		time_round(look_up, ours, &ns);
		if (!peer)
			continue;
		time_peer(peer->one_by_one, &scalar_ns);
		time_peer(peer->in_batches, &batch_ns);
	}
	printf("ns=%.1f scalar_ns=%.1f batch_ns=%.1f\n", ns, scalar_ns,
	       batch_ns);
}

/* Each goes into a random place, and out again. */
static void time_changes(void)
{
	double start = cpu_ns();
	struct listed_rule rule;

	for (int i = 0; i < INSERTIONS; i++) {
		rule.match = set.rules[random_below(set.count)];
		if (ler_cls_insert(cls, &rule.entry,
				   &entries[random_below(set.count)].entry))
			errx(1, "too many rules");
		publish();
		ler_cls_remove(cls, &rule.entry);
		publish();
	}
	printf("change_ns=%.0f\n", (cpu_ns() - start) / INSERTIONS);
}

/* All that steering writes for a packet: the counts of its rule and its path. */
static void steer(struct ler_packet *pkt)
{
	const struct ler_cls_entry *entry = ler_cls_lookup(view, pkt);

	ler_counter_add(&rule_counters[listed(entry) - entries], 1, 46);
	ler_counter_add(&path_counter, 1, 50);
}

static void steer_one_flow(unsigned int batch)
{
	for (int i = 0; i < THREAD_BATCH; i++)
		steer(&packets[0]);
}

static void steer_many_flows(unsigned int batch)
{
	for (unsigned int i = 0; i < THREAD_BATCH; i++)
		steer(&packets[(batch * THREAD_BATCH + i) % PACKETS]);
}

/* Shows that the method does notice a shared cache line. */
static void steer_and_share(unsigned int batch)
{
	for (int i = 0; i < THREAD_BATCH; i++) {
		steer(&packets[0]);
		atomic64_add(1, &shared_word);
	}
}

static void time_scaling(void)
{
	struct ler_count by_rules = {}, by_path = {};
	unsigned long sent;

	rule_counters = calloc(set.count, sizeof(*rule_counters));
	if (!rule_counters)
		errx(1, "out of memory");
	sent = time_threads("hot", steer_one_flow);
	sent += time_threads("many", steer_many_flows);
	sent += time_threads("control", steer_and_share);

	for (u32 i = 0; i < set.count; i++)
		ler_counter_read(&rule_counters[i], &by_rules);
	ler_counter_read(&path_counter, &by_path);
	if (by_rules.packets != sent || by_path.packets != sent)
		errx(1, "the counters lost packets");
}

static void __attribute__((noreturn)) usage(void)
{
	errx(2,
	     "usage: bench-native {lookup SET [ACL_PLUGIN] | change SET | threads SET}");
}

int main(int argc, char **argv)
{
	if (argc < 3 || argc > 4)
		usage();
	if (!ruleset_load(&set, argv[2]))
		return 1;
	for (u32 i = 0; i < PACKETS; i++)
		if (!ruleset_packet(&set, TRAFFIC_HIT, &packets[i]))
			errx(1, "found no packet for these rules");
	build();

	if (!strcmp(argv[1], "lookup"))
		time_lookups(argv[3]);
	else if (!strcmp(argv[1], "change"))
		time_changes();
	else if (!strcmp(argv[1], "threads"))
		time_scaling();
	else
		usage();
	return 0;
}
