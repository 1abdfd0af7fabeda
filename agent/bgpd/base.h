/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LER_BGPD_BASE_H
#define LER_BGPD_BASE_H

#include <stdint.h>

#include "agent/lib/error.h"

#define SECOND 1000ULL
#define NEVER UINT64_MAX

LER_PRINTF(1, 2) void bgpd_log(const char *fmt, ...);

/* Routes and tunnels stay in the kernel, for the next daemon to take over. */
LER_PRINTF(1, 2) _Noreturn void bgpd_die(const char *fmt, ...);

/* Both die if there is no memory. The first zeroes it. */
void *bgpd_alloc(size_t size) __attribute__((returns_nonnull));
void *bgpd_need(void *allocated) __attribute__((returns_nonnull));

/* In milliseconds. */
uint64_t bgpd_now(void);

#endif
