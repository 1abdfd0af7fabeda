/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LER_APPLD_CLOCK_H
#define LER_APPLD_CLOCK_H

#include <stdint.h>
#include <time.h>

#define NS_PER_MS 1000000LL
#define NS_PER_SECOND 1000000000ULL

uint64_t clock_ns(clockid_t clock);
/* From the monotonic clock to the time since the epoch. */
uint64_t clock_to_real(uint64_t time);

#endif
