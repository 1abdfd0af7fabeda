/* SPDX-License-Identifier: GPL-2.0 */
/* Sockets that never block. Functions return one, or -1 and set errno. */
#ifndef LER_BGPD_TCP_H
#define LER_BGPD_TCP_H

#include "agent/cmd/bgpd/config.h"

/* Starts to connect. The socket becomes writable when that has ended. */
int tcp_connect(const struct peer_config *peer);
/* It demands a signature from each peer that has a password. */
int tcp_listen(const struct config *with,
	       const struct listener_config *listener);
int tcp_accept(int listener, struct ler_ip *from);

/* Closes it so that what was sent last still arrives. */
void tcp_close(int fd);

#endif
