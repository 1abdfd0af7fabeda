/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's reason for a refusal. */
#ifndef LER_LIB_EXTACK_H
#define LER_LIB_EXTACK_H

#include <libmnl/libmnl.h>

/*
 * The sentence in an NLMSG_ERROR or NLMSG_DONE, or "", for a socket that has
 * NETLINK_CAP_ACK. If a policy was broken, it ends with what that allows.
 */
void ler_extack_read(const struct nlmsghdr *nlh, char *text, size_t size);

#endif
