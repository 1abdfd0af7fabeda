// SPDX-License-Identifier: GPL-2.0
/* perf would do, but takes an emulated machine far longer to start than to run. */
#include <err.h>
#include <linux/perf_event.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "selftests/bench/sampler.h"

/* A prime, lest it keep step with the packets. */
#define PERIOD_NS 10007
/* Never read while sampling, and so never wrapped. */
#define RING_SIZE (4 << 20)

struct sample {
	struct perf_event_header header;
	__u64 address;
};

static struct perf_event_mmap_page *ring;
static int event;

void sampler_start(void)
{
	struct perf_event_attr attr = { .size = sizeof(attr),
					.type = PERF_TYPE_SOFTWARE,
					.config = PERF_COUNT_SW_CPU_CLOCK,
					.sample_period = PERIOD_NS,
					.sample_type = PERF_SAMPLE_IP };

	event = (int)syscall(SYS_perf_event_open, &attr, 0, -1, -1, 0);
	if (event < 0)
		err(1, "perf_event_open");
	ring = mmap(NULL, getpagesize() + RING_SIZE, PROT_READ | PROT_WRITE,
		    MAP_SHARED, event, 0);
	if (ring == MAP_FAILED)
		err(1, "mmap");
}

size_t sampler_count(void)
{
	return __atomic_load_n(&ring->data_head, __ATOMIC_ACQUIRE) /
	       sizeof(struct sample);
}

void sampler_print(void)
{
	const char *at = (char *)ring + ring->data_offset, *end;

	ioctl(event, PERF_EVENT_IOC_DISABLE, 0);
	for (end = at + ring->data_head; at < end;) {
		const struct sample *sample = (const struct sample *)at;

		if (sample->header.type == PERF_RECORD_SAMPLE)
			printf("%016llx\n", sample->address);
		at += sample->header.size;
	}
}
