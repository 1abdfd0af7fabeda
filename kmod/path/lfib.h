/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The kernel's MPLS routes. AF_MPLS keeps their layout to itself and has no notifier,
 * so we ask and listen as userspace does, by rtnetlink. Its owner serialises the calls.
 */
#ifndef LER_LFIB_H
#define LER_LFIB_H

#include <linux/types.h>

struct ler_hop_spec;
struct ler_lfib;
struct net;

struct ler_lfib_route {
	u32 label;
	u8 protocol;
	bool local; /* its one next hop is the loopback device */
	bool gone;
};

/*
 * Hears of each route that has changed, and must not sleep. NULL, which may come
 * with interrupts off, says that a change went unheard.
 */
typedef void ler_lfib_fn(void *ctx, const struct ler_lfib_route *route);

/* May sleep. Returns NULL if the sockets cannot be had. */
struct ler_lfib *ler_lfib_open(struct net *net, ler_lfib_fn *changed,
			       void *ctx);

/* Not under ln->lock: closing a socket runs notifiers that take it. */
void ler_lfib_close(struct ler_lfib *lfib);

/*
 * Fills up to LER_HOPS_MAX @hops, and returns how many, or -ENOMEM, as it does if
 * @lfib is NULL. May sleep, and takes the RTNL.
 */
int ler_lfib_read_hops(struct ler_lfib *lfib, u32 label,
		       struct ler_hop_spec *hops);

/*
 * Calls @found, which may sleep, for each route. Returns 0 or a negative errno, such
 * as the first of @found, after which only closing is left. May sleep.
 */
int ler_lfib_read_all(struct ler_lfib *lfib,
		      int (*found)(void *ctx,
				   const struct ler_lfib_route *route));

#endif
