/* SPDX-License-Identifier: GPL-2.0 */
/* The socket to a collector. */
#ifndef LER_FLOWD_COLLECTOR_H
#define LER_FLOWD_COLLECTOR_H

#include <netdb.h>
#include <stdint.h>
#include <sys/socket.h>

#include "agent/lib/error.h"

#define COLLECTOR_HOST_SIZE 256

struct collector {
	bool tcp;
	char host[COLLECTOR_HOST_SIZE];
	uint16_t port;
	char url[COLLECTOR_HOST_SIZE + sizeof("tcp://[]:65535")];

	const char *source; /* The address to send from, or NULL. */
	uint32_t mtu, rate; /* For UDP. A rate of 0 has no bound. */

	int fd; /* -1 while closed. */
	size_t message_size;
	unsigned int attempts;
	uint64_t next_burst;
};

/* Takes [udp://|tcp://]HOST[:PORT], and leaves the collector closed. */
int collector_parse(struct collector *collector, const char *text,
		    struct ler_error *err);

/* Tries one address; the next call tries the host's next. */
int collector_open(struct collector *collector, struct ler_error *err);
void collector_close(struct collector *collector);

/* Fails if the peer has refused something, or does so within @ms. */
int collector_check(struct collector *collector, int ms, struct ler_error *err);

/*
 * Sends messages of one part each, whose msg_len is 0. It becomes their length
 * once they have gone. Over TCP, that is taken back unless the peer's host
 * acknowledges them.
 */
int collector_send(struct collector *collector, struct mmsghdr *messages,
		   unsigned int count, struct ler_error *err);

#endif
