// SPDX-License-Identifier: GPL-2.0
#include "agent/monitor/appl/clock.h"

#include <stdlib.h>

#define STEP_NS (50 * LER_NS_PER_MS)

/* A time reads the same again and again, until the clock is set. */
uint64_t clock_to_real(uint64_t time)
{
	static uint64_t offset;
	uint64_t before = ler_now();
	uint64_t real = ler_clock_ns(CLOCK_REALTIME);
	uint64_t after = ler_now();

	if (!offset || (after - before < LER_NS_PER_MS &&
			llabs((int64_t)(real - after - offset)) > STEP_NS))
		offset = real - after;
	return time + offset;
}
