/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The sessions. Either we connect to a peer or it connects to us, never both,
 * so connections cannot collide.
 */
#ifndef LER_BGPD_PEER_H
#define LER_BGPD_PEER_H

#include "agent/cmd/bgpd/config.h"
#include "agent/transact/ler-transact.h"

#define PEER_INPUT_SIZE (4 * (BGP_MESSAGE_MAX + 1))

enum peer_state {
	PEER_IDLE, /* Until the deadline. */
	PEER_ACTIVE, /* Waiting to be connected to. */
	PEER_CONNECT,
	PEER_OPEN_SENT,
	PEER_OPEN_CONFIRM,
	PEER_ESTABLISHED,
};

struct peer {
	const struct peer_config *config;
	enum peer_state state;
	uint64_t since;
	uint64_t deadline; /* Of the state: the hold timer, or the next attempt. */
	uint64_t keepalive_at;

	int fd;
	uint8_t *input;
	size_t input_len;
	struct ler_stream *stream;
	struct ler_transaction opening;

	/* Agreed for this session. */
	uint32_t id, hold_time;
	uint8_t families;
	uint8_t incomplete; /* Families that have had no End-of-RIB. */
	struct bgp_dialect dialect;

	uint64_t sessions, updates, malformed;
	char last_error[256], last_malformed[256];
};

extern struct peer peers[CONFIG_PEERS_MAX];

/* Listens as @with says. If that fails, it listens as before. */
int peers_listen(const struct config *with, struct ler_error *err);

void peers_start(void);
/* Puts @next in force, and starts the sessions in the @changed places anew. */
void peers_reconfigure(const struct config *next,
		       const bool changed[CONFIG_PEERS_MAX]);
/* Says goodbye, and leaves the routes. */
void peers_stop(void);

/* Serves the timers. Returns when the next one is due. */
uint64_t peers_advance(void);

/* Starts a session on a connected socket. */
void peer_begin(struct peer *peer, int fd);

#endif
