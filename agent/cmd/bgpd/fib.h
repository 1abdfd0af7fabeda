/* SPDX-License-Identifier: GPL-2.0 */
/* Keeps the kernel's routes and tunnels in step with the RIB. */
#ifndef LER_BGPD_FIB_H
#define LER_BGPD_FIB_H

#include "agent/cmd/bgpd/config.h"

struct fib_status {
	bool dry_run;
	bool restarting; /* What an earlier daemon installed is still kept. */
	size_t installed;
};

extern struct fib_status fib;

/* Takes over what the kernel has. A dry run reads routes and writes nothing. */
void fib_start(bool dry_run);
/* Keeps what is installed until the @changed peers have spoken, @seconds at most. */
void fib_restart(const bool changed[CONFIG_PEERS_MAX], uint32_t seconds);

/* The peer has sent all of its routes. */
void fib_peer_is_complete(size_t peer);

/* Does what is due, or with @at_once all there is. Returns when to call again. */
uint64_t fib_advance(bool at_once);

#endif
