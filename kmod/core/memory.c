// SPDX-License-Identifier: GPL-2.0
/* How much memory can be spared, and allocating no more than that. */
#include <linux/memcontrol.h>
#include <linux/mm.h>
#include <linux/sizes.h>
#include <linux/vmalloc.h>

#include "kmod/core/memory.h"

/* Such blocks may come from the reserve, so that rows can still be deleted. */
#define SMALL_MAX SZ_128K

/* Between these sizes, rounding up could waste half of what is taken. */
#define EXACT_MIN SZ_16K
#define EXACT_MAX SZ_16M

/* The pages to leave to others. They also cover vmalloc's page tables. */
static unsigned long reserve(unsigned long limit)
{
	return min_t(unsigned long, limit / 16, SZ_64M >> PAGE_SHIFT);
}

#ifdef CONFIG_MEMCG
static long file_pages(struct lruvec *lruvec, int zone)
{
	long pages =
		mem_cgroup_get_zone_lru_size(lruvec, LRU_ACTIVE_FILE, zone) +
		mem_cgroup_get_zone_lru_size(lruvec, LRU_INACTIVE_FILE, zone);

#ifdef CONFIG_LRU_GEN
	for (int gen = 0; gen < MAX_NR_GENS; gen++)
		pages += READ_ONCE(
			lruvec->lrugen.nr_pages[gen][LRU_GEN_FILE][zone]);
#endif
	return pages;
}

/* A cgroup's statistics are not exported, so count its lists of pages. */
static long page_cache(struct mem_cgroup *memcg)
{
	struct cgroup_subsys_state *css;
	long pages = 0;
	int node;

	rcu_read_lock();
	css_for_each_descendant_pre(css, &memcg->css) {
		struct mem_cgroup *member = mem_cgroup_from_css(css);

		for_each_node_state(node, N_MEMORY)
			for (int zone = 0; zone < MAX_NR_ZONES; zone++)
				pages += file_pages(
					&member->nodeinfo[node]->lruvec, zone);
	}
	rcu_read_unlock();
	return pages;
}

static bool cgroup_can_spare(struct mem_cgroup *memcg, unsigned long pages,
			     bool may_reclaim)
{
	for (; memcg; memcg = parent_mem_cgroup(memcg)) {
		unsigned long limit = READ_ONCE(memcg->memory.max);
		long lacking = page_counter_read(&memcg->memory) + pages +
			       reserve(limit) - limit;

		if (lacking > 0 &&
		    (!may_reclaim || lacking > page_cache(memcg)))
			return false;
	}
	return true;
}
#else
static bool cgroup_can_spare(struct mem_cgroup *memcg, unsigned long pages,
			     bool may_reclaim)
{
	return true;
}
#endif

static bool machine_can_spare(unsigned long pages)
{
	return pages + reserve(totalram_pages()) <= si_mem_available();
}

bool ler_memory_can_spare(size_t size)
{
	/* Without an mm, this is the cgroup that an allocation is charged to. */
	struct mem_cgroup *memcg = get_mem_cgroup_from_mm(NULL);
	unsigned long pages = DIV_ROUND_UP(size, PAGE_SIZE);
	bool spare;

	spare = machine_can_spare(pages) &&
		cgroup_can_spare(memcg, pages, true);
	mem_cgroup_put(memcg);
	return spare;
}

bool ler_memory_is_short(struct mem_cgroup *memcg)
{
	return !machine_can_spare(0) || !cgroup_can_spare(memcg, 0, false);
}

static bool may_take(size_t size)
{
	/* Zeroing a few MiB cannot be interrupted, so start afresh. */
	cond_resched();
	return size <= SMALL_MAX || ler_memory_can_spare(size);
}

void *ler_alloc(size_t size)
{
	if (size <= PAGE_SIZE)
		return kzalloc(size, LER_GFP);
	if (!may_take(size))
		return NULL;
	/* With our flags, kvzalloc() would fight for contiguous pages. */
	return kzalloc(size, LER_GFP | __GFP_NORETRY) ?:
		       vmalloc_huge(size, LER_GFP | __GFP_ZERO);
}

void *ler_alloc_lasting(size_t size)
{
	if (size <= EXACT_MIN || size >= EXACT_MAX)
		return ler_alloc(size);
	return may_take(size) ? __vmalloc(size, LER_GFP | __GFP_ZERO) : NULL;
}
