// SPDX-License-Identifier: GPL-2.0
/*
 * Threads note what they finish in each millisecond of real time, and the best
 * millisecond counts. So a busy machine can spoil a figure, but threads that
 * took turns cannot pass for threads that ran together.
 */
#include <err.h>
#include <linux/percpu.h>
#include <pthread.h>
#include <stdio.h>
#include <time.h>

#include "selftests/bench/threads.h"

#define WINDOWS 250
#define ROUNDS 4

struct worker {
	void (*work)(unsigned int batch);
	pthread_t thread;
	int cpu;
	long start;
	unsigned int batches;
	unsigned int done[WINDOWS];
} __aligned(128);

static long now_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

static void pin(int nth)
{
	cpu_set_t cpus;

	if (sched_getaffinity(0, sizeof(cpus), &cpus) || CPU_COUNT(&cpus) < 2)
		errx(1, "two CPUs are needed");
	/* From the two ends, since neighbours may be halves of one core. */
	for (int i = 0; i < CPU_SETSIZE && CPU_COUNT(&cpus) > 1; i++)
		CPU_CLR(nth ? i : CPU_SETSIZE - 1 - i, &cpus);
	if (sched_setaffinity(0, sizeof(cpus), &cpus))
		err(1, "sched_setaffinity");
}

static void *run(void *arg)
{
	struct worker *w = arg;

	pin(w->cpu);
	shim_cpu = w->cpu;
	for (;;) {
		long window;

		/* Out of step with the other thread. */
		w->work(w->batches++ + w->cpu * 101);
		window = now_ms() - w->start;
		if (window >= WINDOWS)
			return NULL;
		w->done[window]++;
	}
}

/* Raises @best, in batches a window, and returns the batches done. */
static unsigned long run_round(void (*work)(unsigned int batch), int threads,
			       unsigned int *best)
{
	struct worker workers[2] = {};
	long start = now_ms();

	for (int i = 0; i < threads; i++) {
		workers[i].work = work;
		workers[i].cpu = i;
		workers[i].start = start;
		if (pthread_create(&workers[i].thread, NULL, run, &workers[i]))
			errx(1, "cannot start a thread");
	}
	for (int i = 0; i < threads; i++)
		pthread_join(workers[i].thread, NULL);
	for (int i = 0; i < WINDOWS; i++)
		*best = max(*best, workers[0].done[i] + workers[1].done[i]);
	return workers[0].batches + workers[1].batches;
}

unsigned long time_threads(const char *name, void (*work)(unsigned int batch))
{
	unsigned int best[2] = {};
	unsigned long batches = 0;

	for (int round = 0; round < 2 * ROUNDS; round++)
		batches += run_round(work, 1 + round % 2, &best[round % 2]);
	for (int i = 0; i < 2; i++)
		printf("%s_%d=%.1f\n", name, i + 1,
		       best[i] * THREAD_BATCH / 1000.0);
	return batches * THREAD_BATCH;
}
