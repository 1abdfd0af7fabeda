// SPDX-License-Identifier: GPL-2.0
/*
 * The master's time: its TimeStamps, and how long it waits. Rows hold monotonic
 * times, which outlive any master.
 */

#include "agent/snmp/engine.h"

static int64_t master_start;
static uint64_t deadline;

void mib_limit_search(uint64_t until)
{
	deadline = until;
}

bool mib_is_late(void)
{
	return deadline && ler_now() > deadline;
}

/* Once for each connection, so that a TimeStamp reads the same every time. */
void mib_clock_sync(uint64_t uptime_ticks)
{
	master_start = (int64_t)(ler_now() - uptime_ticks * MIB_NS_PER_TICK);
}

static uint64_t ticks_since_start(uint64_t ns)
{
	if (!ns || (int64_t)ns <= master_start)
		return 0;
	return (ns - master_start) / MIB_NS_PER_TICK;
}

uint32_t mib_time_to_ticks(uint64_t ns)
{
	return ticks_since_start(ns);
}

uint64_t mib_ticks_to_time(uint32_t ticks)
{
	const uint64_t wrap = 1ULL << 32;
	uint64_t now = ticks_since_start(ler_now());
	uint64_t then = (now & ~(wrap - 1)) | ticks;

	if (!ticks)
		return 0;
	/* The master's clock may be a little ahead of our idea of it. */
	if (then > now + 100 && then >= wrap)
		then -= wrap;
	return master_start + then * MIB_NS_PER_TICK;
}
