/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A copy of the routes that others have put into the kernel. Asking the kernel
 * would not do: it cannot say where an address would go without our own routes.
 */
#ifndef LER_BGPD_UNDERLAY_H
#define LER_BGPD_UNDERLAY_H

#include "agent/cmd/bgpd/rtnl.h"

void underlay_clear(void);
void underlay_add(const struct kernel_route *route);
bool underlay_has(const struct bgp_prefix *prefix);

/* The best match. Without any, an unusable route of no length. */
struct kernel_route underlay_lookup(const struct bgp_prefix *host);

#endif
