/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Samples the calling thread's program counter by the clock. Where the clock
 * counts instructions, so does the profile.
 */
#ifndef LER_BENCH_SAMPLER_H
#define LER_BENCH_SAMPLER_H

#include <stddef.h>

void sampler_start(void);
size_t sampler_count(void);
/* Stops, and prints an address a line. */
void sampler_print(void);

#endif
