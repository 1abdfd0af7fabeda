// SPDX-License-Identifier: GPL-2.0
/* The series of the daemons, and of their BFD and BGP sessions. */
#include "agent/cmd/lerctl/metrics.h"
#include "agent/lib/clock.h"
#include "agent/lib/oam.h"

/* ler-oamd reports to the module, so there is nobody to wait for. */
static int add_bfd_session(const void *row, void *page)
{
	const struct ler_me_row *me = row;
	const struct ler_me_report *report = &me->report;

	if (me->role == LER_ME_ROLE_NONE)
		return 0;
	metrics_subject(page, "me",
			CTL_FORMAT("%u.%u.%u", me->key.meg, me->key.id,
				   me->key.mp));
	metrics_label(page, "name", me->name);
	metrics_label(page, "tunnel", me->target.name);
	if (me->pw)
		metrics_label_uint(page, "pw_id", me->pw);
	metrics_add(page, "ler_bfd_up", report->state == LER_BFD_STATE_UP,
		    "Whether the session is up.");
	metrics_add(page, "ler_bfd_state", report->state,
		    "0 is admin-down or no daemon, 1 down, 2 init and 3 up.");
	metrics_add(page, "ler_bfd_misconnected", report->misconnected,
		    "Whether packets come from another than the peer.");
	if (me->changed)
		metrics_add(page, "ler_bfd_state_seconds",
			    (ler_now() - me->changed) / LER_NS_PER_SECOND,
			    "How long the session has had its state.");
	return 0;
}

static void add_bgp_peer(struct metrics_page *page,
			 const struct status_bgp_peer *peer)
{
	metrics_subject(page, "peer", peer->address);
	metrics_label_uint(page, "as", peer->as);
	metrics_add(page, "ler_bgp_peer_up", peer->established,
		    "Whether the session is established.");
	metrics_add(page, "ler_bgp_peer_state_seconds", peer->seconds,
		    "How long the session has been up, or down.");
	metrics_add(page, "ler_bgp_peer_prefixes", peer->prefixes,
		    "Routes held from the peer.");
	metrics_add(page, "ler_bgp_peer_sessions_total", peer->sessions,
		    "Times that the session was established.");
	metrics_add(page, "ler_bgp_peer_updates_total", peer->updates,
		    "UPDATE messages received.");
	metrics_add(page, "ler_bgp_peer_malformed_total", peer->malformed,
		    "Malformed UPDATE messages received.");
}

static int add_bgp(struct ctl *ctl, struct metrics_page *page)
{
	struct status_bgp bgp;
	int ret = status_ask_bgp(&bgp, &ctl->err);

	if (ret)
		return ret;
	if (bgp.answer == STATUS_REFUSED)
		return ctl_warn(
			ctl, 0,
			"BGP is left out: ler-bgpd does not answer this user, or another user holds its socket");
	metrics_no_subject(page);
	metrics_add(page, "ler_bgp_up", bgp.answer == STATUS_ANSWERED,
		    "Whether ler-bgpd answered in time.");
	if (bgp.answer != STATUS_ANSWERED)
		return 0;
	metrics_add(page, "ler_bgp_prefixes", bgp.prefixes,
		    "Prefixes that ler-bgpd knows.");
	metrics_add(page, "ler_bgp_installed_prefixes", bgp.installed,
		    "Prefixes that ler-bgpd has routed into a tunnel.");
	for (size_t i = 0; i < bgp.peer_count; i++)
		add_bgp_peer(page, &bgp.peers[i]);
	return 0;
}

int metrics_of_daemons(struct ctl *ctl, struct metrics_page *page)
{
	enum status_process found[STATUS_DAEMONS];
	int ret = status_find_daemons(found, &ctl->err);

	if (ret)
		return ret;
	for (int i = 0; i < STATUS_DAEMONS; i++) {
		metrics_subject(page, "daemon", status_daemon_names[i]);
		metrics_add(page, "ler_daemon_running",
			    found[i] == STATUS_RUNNING,
			    "Whether it has a process that is not stopped.");
	}
	/* The last report of one that is stopped would pass for the present. */
	if (found[STATUS_OAMD] != STATUS_STOPPED)
		ret = status_each_row(ctl, &ler_me_type, add_bfd_session, page);
	return ret ?: add_bgp(ctl, page);
}
