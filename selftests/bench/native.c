// SPDX-License-Identifier: GPL-2.0
/*
 * bench-native: times the classifier outside the kernel, beside rte_acl if its
 * plug-in is given, and prints shell assignments. Times are CPU times; the
 * contestants take turns, and each keeps its best round.
 */
#include <dlfcn.h>
#include <err.h>
#include <linux/err.h>
#include <linux/slab.h>
#include <stdio.h>
#include <time.h>

#include "selftests/bench/peers/acl.h"

#define PACKETS 65536
#define ROUNDS 9

static struct ruleset set;
static struct ler_cls_entry *entries;
static struct ler_cls_view *view;
static struct ler_packet packets[PACKETS];
static u32 ours[PACKETS], theirs[PACKETS];

static double cpu_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
	return (double)now.tv_sec * 1e9 + (double)now.tv_nsec;
}

static void release_nothing(struct ler_cls_entry *entry)
{
}

static void build(void)
{
	struct ler_cls *cls = ler_cls_create(release_nothing);
	double start = cpu_ns();

	entries = kcalloc(set.count, sizeof(*entries), GFP_KERNEL);
	if (!cls || !entries)
		errx(1, "out of memory");
	for (u32 i = 0; i < set.count; i++) {
		entries[i].match = set.rules[i];
		if (ler_cls_insert(cls, &entries[i], ler_cls_prev(cls, NULL)))
			errx(1, "too many rules");
	}
	view = ler_cls_prepare(cls);
	if (IS_ERR(view))
		errx(1, "out of memory");
	ler_cls_commit(cls);
	printf("build_ms=%.1f bytes=%zu\n", (cpu_ns() - start) / 1e6,
	       shim_heap.bytes / set.count);
}

static void look_up(u32 *results)
{
	for (u32 i = 0; i < PACKETS; i++) {
		const struct ler_cls_entry *entry =
			ler_cls_lookup(view, &packets[i]);

		results[i] = entry ? entry - entries + 1 : 0;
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

int main(int argc, char **argv)
{
	double ns = 0, scalar_ns = 0, batch_ns = 0;
	const struct acl_peer *peer = NULL;

	if (argc < 2 || argc > 3)
		errx(2, "usage: bench-native SET [ACL_PLUGIN]");
	if (!ruleset_load(&set, argv[1]))
		return 1;
	for (u32 i = 0; i < PACKETS; i++)
		if (!ruleset_packet(&set, TRAFFIC_HIT, &packets[i]))
			errx(1, "found no packet for these rules");
	build();
	if (argc == 3)
		peer = load_peer(argv[2]);

	for (int round = 0; round < ROUNDS; round++) {
		time_round(look_up, ours, &ns);
		if (!peer)
			continue;
		time_peer(peer->one_by_one, &scalar_ns);
		time_peer(peer->in_batches, &batch_ns);
	}
	printf("ns=%.1f scalar_ns=%.1f batch_ns=%.1f\n", ns, scalar_ns,
	       batch_ns);
	return 0;
}
