/* SPDX-License-Identifier: GPL-2.0 */
/*
 * One BFD session, and the hold that it puts on its path. It does no I/O and
 * reads no clock. Times are microseconds, and never 0.
 */
#ifndef LER_OAM_SESSION_H
#define LER_OAM_SESSION_H

#include "agent/lib/oam.h"
#include "agent/proto/oam/bfd.h"

#define BFD_SECOND 1000000
#define BFD_NEVER UINT64_MAX

struct bfd_config {
	uint8_t role, multiplier;
	uint32_t interval;
	uint64_t wait_to_restore;
	struct mep_id local, peer;
};

struct bfd_session {
	struct bfd_config config;
	uint32_t discr;
	uint8_t state, diag, hold;
	struct bfd_packet remote; /* the last CC packet */

	/* What we offer both ways, and what counts until a poll confirms that. */
	uint32_t offered, tx_in_force, rx_in_force;
	bool polling, owes_final, send_now;
	uint8_t admin_down_left; /* packets yet to send before it has stopped */

	uint64_t last_sent, last_heard, next_cv;
	uint32_t jitter; /* per mille of the interval, for the next packet */
	uint64_t misconnected_until, restore_at, waiting_since; /* 0 if not */
	unsigned int seed;
};

/* @hold is what an earlier session left on the path. */
void bfd_start(struct bfd_session *session, const struct bfd_config *config,
	       uint32_t discr, uint8_t hold, uint64_t now);
/* For a change of timers. The role and identities must be the same. */
void bfd_reconfigure(struct bfd_session *session,
		     const struct bfd_config *config);
/* Says so to the peer, in the next few packets, which are due at once. */
void bfd_stop(struct bfd_session *session);

/* For a packet that came on this session's path. False if it is unexpected. */
bool bfd_receive(struct bfd_session *session, const struct bfd_packet *pkt,
		 uint64_t now);

/* Runs the timers. Call it until it returns false: it gives a packet each time. */
bool bfd_advance(struct bfd_session *session, uint64_t now,
		 struct bfd_packet *pkt);
/* When bfd_advance() next has work. */
uint64_t bfd_deadline(const struct bfd_session *session);

/* All but the learned label. */
void bfd_report(const struct bfd_session *session,
		struct ler_me_report *report);

#endif
