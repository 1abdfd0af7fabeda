/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SHIM_LINUX_ERR_H
#define SHIM_LINUX_ERR_H

#include <linux/kernel.h>

static inline void *ERR_PTR(long error)
{
	return (void *)error; /* NOLINT(performance-no-int-to-ptr) */
}

static inline long PTR_ERR(const void *ptr)
{
	return (long)ptr;
}

static inline bool IS_ERR(const void *ptr)
{
	return (unsigned long)ptr >= -4095UL;
}

#define ERR_CAST(ptr) ((void *)(ptr))

#endif
