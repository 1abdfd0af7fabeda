/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Memory for tables. Their size is the user's choice, and a wrong choice must
 * end in a refusal and not in somebody's death by the OOM killer.
 *
 * That takes two things. The allocation must not call the killer, which LER_GFP
 * sees to. And it must not succeed by taking the last free page, or the next page
 * fault will: so whatever can grow large first asks ler_memory_can_spare(). No
 * lock is needed.
 */
#ifndef LER_MEMORY_H
#define LER_MEMORY_H

#include <linux/slab.h>

struct mem_cgroup;

#define LER_GFP (GFP_KERNEL_ACCOUNT | __GFP_RETRY_MAYFAIL | __GFP_NOWARN)

/* The per-CPU allocator does not pass __GFP_RETRY_MAYFAIL on. */
#define LER_GFP_PERCPU (LER_GFP | __GFP_NORETRY)
#define ler_alloc_percpu(type) alloc_percpu_gfp(type, LER_GFP_PERCPU)

/**
 * ler_memory_can_spare() - ask before a large allocation
 * @size: in bytes
 *
 * Context: Process context.
 * Return: whether the machine and the cgroup that pays would keep a reserve.
 */
bool ler_memory_can_spare(size_t size);

/**
 * ler_memory_is_short() - the same question for packets
 * @memcg: the cgroup that pays
 *
 * They cannot wait for its page cache to be reclaimed.
 *
 * Context: Any.
 * Return: true if the reserve is gone.
 */
bool ler_memory_is_short(struct mem_cgroup *memcg);

/**
 * ler_alloc() - allocate zeroed memory, for kvfree()
 * @size: in bytes
 *
 * Context: Process context. May sleep.
 * Return: the block, or NULL. A large one must be one that can be spared.
 */
void *ler_alloc(size_t size);

/**
 * ler_alloc_lasting() - the same for a block that is kept
 * @size: in bytes
 *
 * It is slower, but does not round up as far.
 *
 * Context: Process context. May sleep.
 * Return: the block, or NULL.
 */
void *ler_alloc_lasting(size_t size);

#endif
