/* SPDX-License-Identifier: GPL-2.0 */
/* Times and allocation, for all of ler-bgpd. */
#ifndef LER_BGPD_BASE_H
#define LER_BGPD_BASE_H

#include "agent/runtime/daemon.h"

#define SECOND 1000ULL
#define NEVER UINT64_MAX

/* Both end the process if there is no memory. */
static inline void *bgpd_need(void *allocated)
{
	if (!allocated)
		log_fatal("out of memory");
	return allocated;
}

static inline void *bgpd_alloc(size_t size)
{
	return bgpd_need(calloc(1, size));
}

/* In milliseconds. */
static inline uint64_t bgpd_now(void)
{
	return ler_now() / LER_NS_PER_MS;
}

#endif
