/* SPDX-License-Identifier: GPL-2.0 */
/* The socket to a collector. Only the resolver blocks. */
#ifndef LER_FLOWD_COLLECTOR_H
#define LER_FLOWD_COLLECTOR_H

#include <netdb.h>
#include <stdint.h>
#include <sys/socket.h>

#include "agent/lib/error.h"

#define COLLECTOR_HOST_SIZE 256

struct collector {
	bool tcp, netflow9;
	char host[COLLECTOR_HOST_SIZE];
	uint16_t port;
	char url[COLLECTOR_HOST_SIZE + sizeof("netflow9://[]:65535")];

	const char *source; /* The address to send from, or NULL. */
	const char *vrf; /* Or NULL. */
	uint32_t mtu, rate; /* For UDP. A rate of 0 has no bound. */

	int fd; /* -1 while closed. */
	bool local; /* ICMP errors come at once, and all of them. */
	size_t message_size;
	unsigned int attempts;
	uint64_t next_burst;
};

/* Takes [udp://|tcp://|netflow9://]HOST[:PORT], and leaves the collector closed. */
int collector_parse(struct collector *collector, const char *text,
		    struct ler_error *err);

/* Tries one address; the next call tries the host's next. */
int collector_open(struct collector *collector, struct ler_error *err);
void collector_close(struct collector *collector);

/* Fails with -@code, in the collector's name. */
int collector_failed(const struct collector *collector, int code,
		     struct ler_error *err);

/* TCP: whether it has connected, and whether it has broken. */
bool collector_is_writable(const struct collector *collector);
int collector_check(const struct collector *collector, struct ler_error *err);

/* TCP: the octets that were written and that the peer's host may not have. */
size_t collector_unacknowledged(const struct collector *collector);

/* TCP: whether those are dropped when the socket closes, or the process dies. */
void collector_reset_at_close(const struct collector *collector, bool reset);

/*
 * UDP: fails with the next ICMP error, if there is one. @quote then has *@len
 * octets from the start of the datagram that it refuses, which may be none.
 */
int collector_take_refusal(const struct collector *collector, void *quote,
			   size_t *len, struct ler_error *err);

/* UDP has no flow control. Returns when @count more datagrams may be sent. */
uint64_t collector_pace(struct collector *collector, unsigned int count);

#endif
