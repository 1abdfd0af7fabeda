/* SPDX-License-Identifier: GPL-2.0 */
/* The addresses of other processes' sockets, from sock_diag. */
#ifndef LER_APPLD_SOCKETS_H
#define LER_APPLD_SOCKETS_H

#include <linux/netlink.h>
#include <stdbool.h>
#include <stdint.h>

#include "agent/monitor/appl/bpf/trace.h"

struct socket_record {
	uint32_t inode;
	uint32_t peer; /* the inode of a UNIX socket's, or 0 */
	struct trace_socket socket;
};

/*
 * Describes descriptor @fd, with this @inode, of the process whose directory in
 * /proc is @dir. Returns false if only its family and protocol can be told.
 */
bool sockets_describe(int dir, uint32_t fd, uint32_t inode,
		      struct socket_record *record);
/* Frees what was kept to answer the next question. */
void sockets_forget(void);

/* One message of a dump. Leaves the protocol to the caller. */
bool sockets_parse(const struct nlmsghdr *nlh, struct socket_record *record);
/* Empties the ends that are unbound, and trims the paths. */
void sockets_tidy(struct trace_socket *socket);

#endif
