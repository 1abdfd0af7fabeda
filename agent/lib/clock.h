/* SPDX-License-Identifier: GPL-2.0 */
/* Times are nanoseconds, and of CLOCK_MONOTONIC as the module's are. */
#ifndef LER_LIB_CLOCK_H
#define LER_LIB_CLOCK_H

#include <stdint.h>
#include <time.h>

#define LER_NS_PER_SECOND 1000000000LL
#define LER_NS_PER_CENTISECOND 10000000LL
#define LER_NS_PER_MS 1000000LL
#define LER_NS_PER_US 1000LL

static inline uint64_t ler_clock_ns(clockid_t clock)
{
	struct timespec now;

	clock_gettime(clock, &now);
	return now.tv_sec * LER_NS_PER_SECOND + now.tv_nsec;
}

static inline uint64_t ler_now(void)
{
	return ler_clock_ns(CLOCK_MONOTONIC);
}

void ler_sleep_until(uint64_t ns);

/* What to add to a time to have it since the epoch. */
int64_t ler_epoch_offset(void);

#endif
