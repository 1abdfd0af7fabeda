/* SPDX-License-Identifier: GPL-2.0 */
/* Allocators that keep accounts and can be told to fail. */
#ifndef SHIM_LINUX_SLAB_H
#define SHIM_LINUX_SLAB_H

#include <linux/kernel.h>
#include <malloc.h>
#include <stdlib.h>

#define GFP_KERNEL 0U
#define GFP_KERNEL_ACCOUNT 0U
#define GFP_ATOMIC 0U
#define GFP_NOWAIT 0U
#define __GFP_ACCOUNT 0U
#define __GFP_NOWARN 0U
#define __GFP_RETRY_MAYFAIL 0U
#define __GFP_ZERO 1U

struct shim_heap {
	size_t blocks; /* allocated and not yet freed */
	size_t bytes; /* in those blocks */
	size_t peak; /* the most that @bytes has been */
	unsigned long fail_in; /* N fails the Nth allocation from now, once */
};

/* Weak, so that every file of a program shares one without a library. */
struct shim_heap shim_heap __attribute__((weak));

static inline void *kmalloc(size_t size, gfp_t flags)
{
	void *block;

	if (shim_heap.fail_in && !--shim_heap.fail_in)
		return NULL;
	/* The kernel's large blocks start at a cache line too. */
	if (posix_memalign(&block, size < 4096 ? 16 : 64, size ?: 1))
		return NULL;
	/* Not memset(), which the yield test would count as the caller's work. */
	if (flags & __GFP_ZERO)
		explicit_bzero(block, size);
	shim_heap.blocks++;
	shim_heap.bytes += malloc_usable_size(block);
	shim_heap.peak = max(shim_heap.peak, shim_heap.bytes);
	return block;
}

static inline void kfree(const void *block)
{
	if (!block)
		return;
	shim_heap.blocks--;
	shim_heap.bytes -= malloc_usable_size((void *)block);
	free((void *)block);
}

static inline void *kmalloc_array(size_t count, size_t size, gfp_t flags)
{
	size_t bytes;

	if (__builtin_mul_overflow(count, size, &bytes))
		return NULL;
	return kmalloc(bytes, flags);
}

#define kzalloc(size, flags) kmalloc(size, (flags) | __GFP_ZERO)
#define kcalloc(count, size, flags) \
	kmalloc_array(count, size, (flags) | __GFP_ZERO)
#define kvmalloc kmalloc
#define kvzalloc kzalloc
#define kvcalloc kcalloc
#define kvmalloc_array kmalloc_array
#define kvfree kfree

#endif
