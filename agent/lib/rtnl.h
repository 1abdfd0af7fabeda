/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The client of rtnetlink, and of netlink's other buses. A zeroed ler_rtnl is for
 * NETLINK_ROUTE, and opens at its first use. It carries either requests or events.
 */
#ifndef LER_LIB_RTNL_H
#define LER_LIB_RTNL_H

#include <linux/rtnetlink.h>

#include "agent/lib/client.h"

struct ler_rtnl {
	int bus;
	const char *descr; /* If set, ler-appld hears of the exchanges. */

	struct mnl_socket *socket;
	struct ler_stream *stream;
	uint32_t seq;
};

struct ler_rtnl_msg {
	struct nlmsghdr nlh;
	char payload[256];
};

int ler_rtnl_open(struct ler_rtnl *rtnl, struct ler_error *err);
void ler_rtnl_close(struct ler_rtnl *rtnl);

/* Starts a request in @buf, and returns the zeroed header of its family. */
void *ler_rtnl_start(void *buf, uint16_t type, uint16_t flags,
		     size_t header_size);
/* The attributes behind such a header. */
struct ler_attrs ler_rtnl_attrs(const struct nlmsghdr *nlh, size_t header_size);

/* @fn, if any, gets the replies. A NULL @rtnl is a socket for this request alone. */
int ler_rtnl_ask(struct ler_rtnl *rtnl, struct nlmsghdr *request,
		 ler_msg_fn *fn, void *data, struct ler_error *err);
/* All of a table, in every family. */
int ler_rtnl_dump(struct ler_rtnl *rtnl, uint16_t type, size_t header_size,
		  ler_msg_fn *fn, void *data, struct ler_error *err);
/* Gives @fn the link of this name or alternative name. Or -ENOENT. */
int ler_rtnl_get_link(struct ler_rtnl *rtnl, const char *name, ler_msg_fn *fn,
		      void *data, struct ler_error *err);

/* Sends several changes at once. @refused gets each NLMSG_ERROR that they cause. */
int ler_rtnl_send_batch(struct ler_rtnl *rtnl, const void *messages, size_t len,
			ler_msg_fn *refused, void *data, struct ler_error *err);

/* Subscribes to an RTNLGRP_*. */
int ler_rtnl_join(struct ler_rtnl *rtnl, unsigned int group,
		  struct ler_error *err);
/*
 * Gives @fn the events that are waiting, but only so many that a storm starves
 * nothing else. Returns false if some were lost: then the rest are dropped too,
 * being older than the dump that has to follow.
 */
bool ler_rtnl_read_events(struct ler_rtnl *rtnl, ler_msg_fn *fn, void *data);

#endif
