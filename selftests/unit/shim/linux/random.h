/* SPDX-License-Identifier: GPL-2.0 */
/* The same in every run, so that a failure can be repeated. */
#ifndef SHIM_LINUX_RANDOM_H
#define SHIM_LINUX_RANDOM_H

#include <linux/types.h>
#include <stdlib.h>

#define get_random_u64() ((u64)mrand48() << 32 ^ (u32)mrand48())

#endif
