/* SPDX-License-Identifier: GPL-2.0 */
/*
 * ler-oamd has two threads. One runs the sessions, and makes only calls that the
 * kernel answers at once. The other reads the configuration and answers echo
 * requests, both of which can wait for a lock that someone holds for seconds.
 */
#ifndef LER_OAMD_H
#define LER_OAMD_H

#include "agent/lib/clock.h"
#include "agent/proto/oam/config.h"
#include "agent/proto/oam/echo.h"
#include "agent/runtime/log.h"

/* In microseconds, as BFD counts. */
static inline uint64_t oamd_now(void)
{
	return ler_now() / LER_NS_PER_US;
}

/* channel.c: a socket that the kernel hands packets to. */
struct arrival {
	uint32_t ifindex;
	struct ler_labels labels; /* the first of them */
	uint8_t ttl; /* of the top label */
	const uint8_t *payload;
	size_t len;
};

struct channel;

struct channel *channel_open(bool echo);
void channel_close(struct channel *channel);
int channel_fd(const struct channel *channel);
/* @take returns 0, -EBADMSG for a malformed packet, or another error. */
void channel_read(struct channel *channel,
		  int (*take)(const struct arrival *arrival));
/* Starts a request that needs no answer. It is sent by channel_flush(). */
struct nlmsghdr *channel_request(struct channel *channel, uint8_t cmd);
void channel_flush(struct channel *channel);

/* points.c: the sessions. */
void points_start(struct channel *channel);
void points_configure(const struct oam_config *config);
int points_receive(const struct arrival *arrival);
/* Does what is due, and returns when more will be. */
uint64_t points_advance(void);
void points_stop(void);

/* watch.c: the second thread. Returns a pipe that gives struct oam_config *. */
int watch_start(bool respond);

/* responder.c */
void responder_start(void);
int responder_answer(const struct arrival *arrival);

/* host.c */
struct label_route {
	bool local; /* it pops the label and looks at the packet again */
	struct echo_mapping next; /* no labels if it pops */
};

int host_label_route(uint32_t label, struct label_route *route);
bool host_has_address(const struct ler_ip *prefix, unsigned int prefix_len);

#endif
