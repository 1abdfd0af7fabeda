/* SPDX-License-Identifier: GPL-2.0 */
/* The MIBs' share of rtnetlink, for interfaces and AF_MPLS. It needs no module. */
#ifndef LER_MIB_NETWORK_H
#define LER_MIB_NETWORK_H

#include "agent/lib/rtnl.h"

extern struct ler_rtnl network_requests;

struct network_listener {
	unsigned int groups[2]; /* RTNLGRP_*, or 0 */
	void (*reset)(void); /* at once, and when events were lost */
	void (*event)(const struct nlmsghdr *nlh); /* of any listener's groups */

	struct network_listener *next;
};

/* Logs why if it fails. */
int network_listen(struct network_listener *listener);

/* Whether a request of ours caused this event. */
bool network_is_echo(const struct nlmsghdr *nlh);

#endif
