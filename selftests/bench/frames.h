/* SPDX-License-Identifier: GPL-2.0 */
/* The file of frames that bench-rules writes and bench-send sends. */
#ifndef LER_BENCH_FRAMES_H
#define LER_BENCH_FRAMES_H

#include <stddef.h>
#include <stdint.h>

/* The router's ingress interface must have this address. */
#define ROUTER_MAC               \
	{                        \
		2, 0, 0, 0, 0, 1 \
	}

#define FIRST_LABEL 1000
#define NO_LABEL 0

struct frame {
	uint32_t label; /* that it should leave the router with */
	uint32_t len;
	uint8_t bytes[80];
};

/* Exits if it cannot. The frames may be changed. */
struct frame *frames_read(const char *path, size_t *count);

#endif
