// SPDX-License-Identifier: GPL-2.0
#include "agent/appld/clock.h"

#include <stdlib.h>

#define STEP_NS (50 * NS_PER_MS)

uint64_t clock_ns(clockid_t clock)
{
	struct timespec now;

	clock_gettime(clock, &now);
	return now.tv_sec * NS_PER_SECOND + now.tv_nsec;
}

/* A time reads the same again and again, until the clock is set. */
uint64_t clock_to_real(uint64_t time)
{
	static uint64_t offset;
	uint64_t before = clock_ns(CLOCK_MONOTONIC);
	uint64_t real = clock_ns(CLOCK_REALTIME);
	uint64_t after = clock_ns(CLOCK_MONOTONIC);

	if (!offset || (after - before < NS_PER_MS &&
			llabs((int64_t)(real - after - offset)) > STEP_NS))
		offset = real - after;
	return time + offset;
}
