// SPDX-License-Identifier: GPL-2.0
#include "agent/lib/clock.h"

#include <errno.h>

void ler_sleep_until(uint64_t ns)
{
	struct timespec until = { (time_t)(ns / LER_NS_PER_SECOND),
				  (long)(ns % LER_NS_PER_SECOND) };

	while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &until, NULL) ==
	       EINTR)
		;
}

int64_t ler_epoch_offset(void)
{
	uint64_t best = UINT64_MAX, offset = 0;

	/* Being preempted between the clocks would shift every time. */
	for (int i = 0; i < 3; i++) {
		uint64_t before = ler_now();
		uint64_t real = ler_clock_ns(CLOCK_REALTIME);
		uint64_t gap = ler_now() - before;

		if (gap < best) {
			best = gap;
			offset = real - before;
		}
	}
	return (int64_t)offset;
}
