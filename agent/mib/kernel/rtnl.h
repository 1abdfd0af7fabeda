/* SPDX-License-Identifier: GPL-2.0 */
/* Routing netlink, for interfaces and AF_MPLS. It does not need the module. */
#ifndef LER_MIB_RTNL_H
#define LER_MIB_RTNL_H

#include <linux/rtnetlink.h>

#include "agent/lib/client.h"

struct rtnl_listener {
	unsigned int groups[2]; /* RTNLGRP_*, or 0 */
	void (*reset)(void); /* at once, and when events were lost */
	void (*event)(const struct nlmsghdr *nlh); /* of any listener's groups */

	struct rtnl_listener *next;
};

/* Logs why if it fails. */
int rtnl_listen(struct rtnl_listener *listener);

/* Starts a request, whose zeroed header of header_size is its payload. */
struct nlmsghdr *rtnl_msg(uint16_t type, uint16_t flags, size_t header_size);
/* fn, if any, gets the replies, and must not make requests. */
int rtnl_request(struct nlmsghdr *nlh, ler_msg_fn *fn, void *data,
		 struct ler_error *err);

/* The attributes behind a header of this size. */
struct ler_attrs rtnl_attrs(const struct nlmsghdr *nlh, size_t header_size);
/* Whether a request of ours caused this event. */
bool rtnl_is_echo(const struct nlmsghdr *nlh);

#endif
