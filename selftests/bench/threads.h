/* SPDX-License-Identifier: GPL-2.0 */
/* How some work scales from one thread to two. */
#ifndef LER_BENCH_THREADS_H
#define LER_BENCH_THREADS_H

/* What one call of the work handles. */
#define THREAD_BATCH 256

/*
 * Prints "NAME_1=" and "NAME_2=", the millions of packets a second that one
 * thread and two reach. Each is pinned, has its own shim_cpu, and calls @work
 * with rising batch numbers. Returns the packets that were handled in all.
 */
unsigned long time_threads(const char *name, void (*work)(unsigned int batch));

#endif
