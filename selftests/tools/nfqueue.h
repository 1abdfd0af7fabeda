/* SPDX-License-Identifier: GPL-2.0 */
/* Holding netfilter queue 0. Both return false, with errno, if they fail. */
#ifndef LER_TOOLS_NFQUEUE_H
#define LER_TOOLS_NFQUEUE_H

#include <stdbool.h>

/* @fd is a NETLINK_NETFILTER socket. */
bool nfqueue_bind(int fd);

/* @message was read from @fd. It is a packet, or the refusal of a request. */
bool nfqueue_accept(int fd, const void *message);

#endif
