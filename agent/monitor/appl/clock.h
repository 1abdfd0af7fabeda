/* SPDX-License-Identifier: GPL-2.0 */
/* The times that the MIB reports. */
#ifndef LER_APPLD_CLOCK_H
#define LER_APPLD_CLOCK_H

#include "agent/lib/clock.h"

/* From the monotonic clock to the time since the epoch. */
uint64_t clock_to_real(uint64_t time);

#endif
