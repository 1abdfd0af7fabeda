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

/* Hears of each label whose route has changed. It must not sleep. */
typedef void ler_lfib_fn(void *ctx, u32 label);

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

#endif
