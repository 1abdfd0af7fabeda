/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A thread stands for the CPU that it names in shim_cpu. As in the kernel, a
 * per-CPU pointer is an offset into each CPU's own area, where the static
 * variables come first. Allocations are never reused.
 */
#ifndef SHIM_LINUX_PERCPU_H
#define SHIM_LINUX_PERCPU_H

#include <linux/kernel.h>

#define SHIM_CPUS 2
#define SHIM_PERCPU_SIZE (4 << 20)

#define __percpu
#define DEFINE_PER_CPU(type, name) \
	__typeof__(type) name __attribute__((section("shim_percpu")))

/* From the linker; NULL in a program without such variables. */
extern char __start_shim_percpu[] __attribute__((weak));
extern char __stop_shim_percpu[] __attribute__((weak));

__thread int shim_cpu __attribute__((weak));
size_t shim_percpu_used __attribute__((weak));
char shim_percpu_areas[SHIM_CPUS][SHIM_PERCPU_SIZE] __aligned(4096)
	__attribute__((weak));

#define per_cpu_ptr(ptr, cpu)                                   \
	((__typeof__(ptr))&shim_percpu_areas[cpu]               \
					    [(uintptr_t)(ptr) - \
					     (uintptr_t)__start_shim_percpu])
#define per_cpu(var, cpu) (*per_cpu_ptr(&(var), cpu))
#define raw_cpu_ptr(ptr) per_cpu_ptr(ptr, shim_cpu)
#define this_cpu_ptr raw_cpu_ptr
#define this_cpu_add(var, n) (per_cpu(var, shim_cpu) += (n))

#define smp_processor_id() shim_cpu
#define for_each_possible_cpu(cpu) for ((cpu) = 0; (cpu) < SHIM_CPUS; (cpu)++)
#define for_each_online_cpu for_each_possible_cpu

static inline void *shim_alloc_percpu(size_t size)
{
	size_t statics =
		(uintptr_t)__stop_shim_percpu - (uintptr_t)__start_shim_percpu;
	size_t offset = ALIGN(statics + 1, 16) +
			__atomic_fetch_add(&shim_percpu_used, ALIGN(size, 16),
					   __ATOMIC_RELAXED);

	if (offset + size > SHIM_PERCPU_SIZE)
		return NULL;
	return (void *)((uintptr_t)__start_shim_percpu + offset);
}

#define alloc_percpu(type) ((type *)shim_alloc_percpu(sizeof(type)))
#define alloc_percpu_gfp(type, flags) alloc_percpu(type)
#define free_percpu(ptr) ((void)(ptr))

#endif
