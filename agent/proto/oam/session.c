// SPDX-License-Identifier: GPL-2.0
/*
 * RFC 5880 section 6.8, in the coordinated mode of RFC 6428. A one-way path has
 * no handshake: its source is always up, and its sink is while it hears that.
 *
 * A defect is the loss of a session that was up, a mis-connection, or a handshake
 * that does not end in time. A peer that has said goodbye takes no path down.
 */
#include "agent/proto/oam/session.h"

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#define MISCONNECTION_LASTS (7 * BFD_SECOND / 2)
#define ADMIN_DOWN_PACKETS 3
/* For a peer that is being started or configured along with us. */
#define PEER_GRACE (10ULL * BFD_SECOND)

static bool has_role(const struct bfd_session *s, enum ler_me_role role)
{
	return s->config.role == role;
}

static void offer(struct bfd_session *s)
{
	uint32_t interval = s->config.interval;

	if (s->state != LER_BFD_STATE_UP)
		interval = MAX(interval, BFD_SECOND);
	if (s->state == LER_BFD_STATE_UP && has_role(s, LER_ME_ROLE_BOTH)) {
		s->polling |= interval != s->offered;
		s->tx_in_force = MIN(s->tx_in_force, interval);
		s->rx_in_force = MAX(s->rx_in_force, interval);
	} else {
		s->polling = false;
		s->tx_in_force = interval;
		s->rx_in_force = has_role(s, LER_ME_ROLE_SINK) ? 0 : interval;
	}
	s->send_now |= interval != s->offered;
	s->offered = interval;
}

static void enter(struct bfd_session *s, uint8_t state, uint8_t diag)
{
	s->send_now |= state != s->state || diag != s->diag;
	s->state = state;
	s->diag = diag;
	offer(s);
}

static void defect_begins(struct bfd_session *s)
{
	s->hold = LER_HOLD_FAILED;
	s->restore_at = 0;
}

static void defect_ends(struct bfd_session *s, uint64_t now)
{
	if (s->hold != LER_HOLD_FAILED)
		return;
	s->hold = LER_HOLD_RESTORING;
	s->restore_at = now + s->config.wait_to_restore;
}

static void come_up(struct bfd_session *s, uint64_t now)
{
	enter(s, LER_BFD_STATE_UP, BFD_DIAG_NONE);
	s->waiting_since = 0;
	defect_ends(s, now);
}

void bfd_start(struct bfd_session *s, const struct bfd_config *config,
	       uint32_t discr, uint8_t hold, uint64_t now)
{
	*s = (struct bfd_session){
		.config = *config,
		.discr = discr,
		.seed = discr,
		.hold = hold,
		.restore_at = hold == LER_HOLD_RESTORING ?
				      now + config->wait_to_restore :
				      0,
		.remote = { .state = LER_BFD_STATE_DOWN, .min_rx = 1 },
		.next_cv = now,
	};
	if (has_role(s, LER_ME_ROLE_SOURCE))
		come_up(s, now);
	else
		enter(s, LER_BFD_STATE_DOWN, BFD_DIAG_NONE);
}

void bfd_reconfigure(struct bfd_session *s, const struct bfd_config *config)
{
	if (s->restore_at)
		s->restore_at +=
			config->wait_to_restore - s->config.wait_to_restore;
	s->send_now |= config->multiplier != s->config.multiplier;
	s->config = *config;
	offer(s);
}

void bfd_stop(struct bfd_session *s)
{
	enter(s, LER_BFD_STATE_ADMIN_DOWN, BFD_DIAG_ADMIN_DOWN);
	s->admin_down_left = ADMIN_DOWN_PACKETS;
}

static uint64_t tx_interval(const struct bfd_session *s)
{
	return MAX(s->tx_in_force, s->remote.min_rx);
}

static uint64_t detect_time(const struct bfd_session *s)
{
	return (uint64_t)s->remote.multiplier *
	       MAX(s->rx_in_force, s->remote.min_tx);
}

static void misconnect(struct bfd_session *s, uint64_t now)
{
	s->misconnected_until = now + MISCONNECTION_LASTS;
	enter(s, LER_BFD_STATE_DOWN, BFD_DIAG_MISCONNECTED);
	defect_begins(s);
}

static bool indicates_defect(uint8_t diag)
{
	return diag == BFD_DIAG_TIMEOUT || diag == BFD_DIAG_PATH_DOWN ||
	       diag == BFD_DIAG_MISCONNECTED;
}

static void follow_peer(struct bfd_session *s, uint64_t now)
{
	uint8_t theirs = s->remote.state;

	if (theirs == LER_BFD_STATE_ADMIN_DOWN) {
		if (s->state != LER_BFD_STATE_DOWN)
			enter(s, LER_BFD_STATE_DOWN, BFD_DIAG_NEIGHBOUR_DOWN);
		defect_ends(s, now);
	} else if (s->state == LER_BFD_STATE_UP) {
		if (theirs != LER_BFD_STATE_DOWN)
			return;
		enter(s, LER_BFD_STATE_DOWN, BFD_DIAG_NEIGHBOUR_DOWN);
		if (indicates_defect(s->remote.diag))
			defect_begins(s);
	} else if (theirs == LER_BFD_STATE_DOWN) {
		if (s->remote.diag == BFD_DIAG_MISCONNECTED)
			defect_begins(s);
		enter(s, LER_BFD_STATE_INIT, s->diag);
	} else if (theirs == LER_BFD_STATE_INIT ||
		   s->state == LER_BFD_STATE_INIT ||
		   has_role(s, LER_ME_ROLE_SINK)) {
		come_up(s, now);
	}
}

static void receive_cc(struct bfd_session *s, const struct bfd_packet *pkt,
		       uint64_t now)
{
	s->remote = *pkt;
	s->last_heard = now;
	s->owes_final |= !!(pkt->flags & BFD_POLL);
	if (s->polling && pkt->flags & BFD_FINAL) {
		s->polling = false;
		s->tx_in_force = s->offered;
		s->rx_in_force = s->offered;
	}
	if (!s->misconnected_until)
		follow_peer(s, now);
}

/* Its state and flags do not count. It does tell who the peer is. */
static void receive_cv(struct bfd_session *s, const struct bfd_packet *pkt,
		       uint64_t now)
{
	if (s->state == LER_BFD_STATE_UP) {
		s->last_heard = now;
	} else if (s->remote.my_discr != pkt->my_discr) {
		s->remote.my_discr = pkt->my_discr;
		s->send_now = true;
	}
}

bool bfd_receive(struct bfd_session *s, const struct bfd_packet *pkt,
		 uint64_t now)
{
	bool wrong_discr = pkt->your_discr && pkt->your_discr != s->discr;

	if (s->state == LER_BFD_STATE_ADMIN_DOWN ||
	    has_role(s, LER_ME_ROLE_SOURCE) || pkt->flags & BFD_AUTHENTICATED)
		return false;
	/*
	 * A discriminator that is not ours proves a mis-connection only while we
	 * are up. Before, the peer may be talking to our predecessor.
	 */
	if (pkt->verifies ? memcmp(&pkt->source, &s->config.peer,
				   sizeof(pkt->source)) != 0 :
			    wrong_discr && s->state == LER_BFD_STATE_UP) {
		misconnect(s, now);
		return false;
	}
	if (pkt->verifies) {
		receive_cv(s, pkt, now);
		return true;
	}
	if (wrong_discr ||
	    (!pkt->your_discr && pkt->state > LER_BFD_STATE_DOWN &&
	     !has_role(s, LER_ME_ROLE_SINK)))
		return false;
	receive_cc(s, pkt, now);
	return true;
}

static uint64_t expiry(const struct bfd_session *s)
{
	if (s->state < LER_BFD_STATE_INIT || has_role(s, LER_ME_ROLE_SOURCE))
		return BFD_NEVER;
	return s->last_heard + detect_time(s);
}

/*
 * RFC 5880 has no timer for a session that is down, so a path that was dead from
 * the start would stay in use for ever.
 */
static bool awaits_peer(const struct bfd_session *s)
{
	return (s->state == LER_BFD_STATE_DOWN ||
		s->state == LER_BFD_STATE_INIT) &&
	       s->remote.state != LER_BFD_STATE_ADMIN_DOWN &&
	       s->hold != LER_HOLD_FAILED;
}

/* The grace, and a detection time at the slow rate of a session that is down. */
static uint64_t patience_ends(const struct bfd_session *s)
{
	if (!awaits_peer(s))
		return BFD_NEVER;
	if (!s->waiting_since)
		return 0;
	return s->waiting_since + PEER_GRACE +
	       (uint64_t)s->config.multiplier * s->offered;
}

static bool sends(const struct bfd_session *s)
{
	return !has_role(s, LER_ME_ROLE_SINK) &&
	       (s->state != LER_BFD_STATE_ADMIN_DOWN || s->admin_down_left);
}

static uint64_t next_cc(const struct bfd_session *s)
{
	bool on_demand = s->remote.flags & BFD_DEMAND && !s->polling &&
			 s->state == LER_BFD_STATE_UP &&
			 s->remote.state == LER_BFD_STATE_UP;

	if (!sends(s))
		return BFD_NEVER;
	if (s->send_now || s->owes_final || s->admin_down_left)
		return 0;
	if (!s->remote.min_rx || on_demand)
		return BFD_NEVER;
	return s->last_sent + tx_interval(s) * s->jitter / 1000;
}

uint64_t bfd_deadline(const struct bfd_session *s)
{
	uint64_t deadline = MIN(next_cc(s), expiry(s));

	deadline = MIN(deadline, patience_ends(s));
	if (sends(s))
		deadline = MIN(deadline, s->next_cv);
	deadline = MIN(deadline, s->misconnected_until ?: BFD_NEVER);
	return MIN(deadline, s->restore_at ?: BFD_NEVER);
}

static void run_timers(struct bfd_session *s, uint64_t now)
{
	if (now >= expiry(s)) {
		if (s->state == LER_BFD_STATE_UP)
			defect_begins(s);
		enter(s, LER_BFD_STATE_DOWN, BFD_DIAG_TIMEOUT);
	}
	/* Counted from here, as a session that shares another's does not run. */
	s->waiting_since = awaits_peer(s) ? s->waiting_since ?: now : 0;
	if (now >= patience_ends(s))
		defect_begins(s);
	if (s->misconnected_until && now >= s->misconnected_until) {
		s->misconnected_until = 0;
		if (s->state == LER_BFD_STATE_DOWN)
			enter(s, LER_BFD_STATE_DOWN, BFD_DIAG_NONE);
	}
	if (s->restore_at && now >= s->restore_at) {
		s->restore_at = 0;
		s->hold = LER_HOLD_NONE;
	}
}

static void describe(const struct bfd_session *s, struct bfd_packet *pkt)
{
	*pkt = (struct bfd_packet){
		.diag = s->diag,
		.state = s->state,
		.multiplier = s->config.multiplier,
		.my_discr = s->discr,
		.your_discr = s->remote.my_discr,
		.min_tx = s->offered,
		.min_rx = has_role(s, LER_ME_ROLE_SOURCE) ? 0 : s->offered,
		.source = s->config.local,
	};
}

bool bfd_advance(struct bfd_session *s, uint64_t now, struct bfd_packet *pkt)
{
	run_timers(s, now);
	describe(s, pkt);

	/* First, so that a new peer knows whose the CC packet is. */
	if (sends(s) && now >= s->next_cv) {
		s->next_cv = now + BFD_SECOND;
		pkt->verifies = true;
		return true;
	}
	if (now < next_cc(s))
		return false;

	/* A poll has to wait for the next packet, as none may be both. */
	pkt->flags = s->owes_final ? BFD_FINAL : s->polling ? BFD_POLL : 0;
	s->send_now &= s->owes_final && s->polling;
	s->owes_final = false;
	s->admin_down_left -= !!s->admin_down_left;
	s->last_sent = now;
	/* At most 90 %, which a multiplier of 1 needs and which allows for delay. */
	s->jitter = 750 + rand_r(&s->seed) % 151;
	return true;
}

void bfd_report(const struct bfd_session *s, struct ler_me_report *report)
{
	report->state = s->state;
	report->diag = s->diag;
	report->remote_state = s->remote.state;
	report->remote_diag = s->remote.diag;
	report->hold = s->hold;
	report->misconnected = s->misconnected_until;
	report->tx_interval = sends(s) ? tx_interval(s) : 0;
	report->detect_time = MIN(detect_time(s), UINT32_MAX);
}
