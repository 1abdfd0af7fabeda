// SPDX-License-Identifier: GPL-2.0
/*
 * From the daemon's reports and the state of paths to holds and faults.
 *
 * A report takes its path out of service at once, under on->holds_lock alone. A
 * worker does the rest under ln->lock: it lifts holds, and tells listeners. It
 * also lists the paths that sessions monitor. Only those are held at once, since
 * only those would it release again.
 */
#include "kmod/oam/oam.h"

#define RETRY (HZ / 4)

/* The path that a tunnel itself leads into, whatever OAM has made of it. */
struct ler_fwd *ler_me_lsp(const struct ler_me *me)
{
	struct ler_fwd *lsp;

	if (!me->target)
		return NULL;
	rcu_read_lock();
	lsp = ler_route_own_lsp(me->target, me->target->ln->commit_seq);
	rcu_read_unlock();
	return lsp;
}

/* NULL also if the pointer is not of the kind that the MEG says. */
static const struct ler_tunnel *tunnel_of(struct ler_oam_net *on,
					  const struct ler_meg *meg,
					  const struct ler_me *me)
{
	if (!me->target || meg->service == LER_MEG_SERVICE_PW)
		return NULL;
	return ler_tunnel_of(on->ln->lsp, &me->target->key);
}

static const struct ler_pw *pw_of(struct ler_oam_net *on,
				  const struct ler_meg *meg,
				  const struct ler_me *me)
{
	return meg->service == LER_MEG_SERVICE_PW ? ler_pw_find(on, me->pw) :
						    NULL;
}

/* A tunnel without a path is one that ends here. */
enum ler_me_role ler_me_role(struct ler_oam_net *on, const struct ler_me *me)
{
	const struct ler_meg *meg = ler_meg_find(on, me->key.meg);
	const struct ler_tunnel *tunnel;

	if (!meg || meg->meta.disabled || me->meta.disabled ||
	    me->kind != LER_ME_KIND_MEP)
		return LER_ME_ROLE_NONE;
	if (pw_of(on, meg, me))
		return LER_ME_ROLE_BOTH;
	tunnel = tunnel_of(on, meg, me);
	if (!tunnel)
		return LER_ME_ROLE_NONE;
	if (meg->flow == LER_MEG_FLOW_UNIDIRECTIONAL ||
	    meg->flow == LER_MEG_FLOW_MULTIPOINT)
		return tunnel->target ? LER_ME_ROLE_SOURCE : LER_ME_ROLE_SINK;
	/* The way back of an associated pair is in the other ME's session. */
	if (!tunnel->target && meg->flow == LER_MEG_FLOW_ASSOCIATED)
		return LER_ME_ROLE_NONE;
	return LER_ME_ROLE_BOTH;
}

static bool service_up(struct ler_oam_net *on, const struct ler_meg *meg,
		       const struct ler_me *me)
{
	const struct ler_tunnel *tunnel = tunnel_of(on, meg, me);
	const struct ler_pw *pw = pw_of(on, meg, me);

	if (pw)
		return ler_pw_oper(pw) == LER_OPER_UP;
	if (!tunnel || tunnel->meta.disabled || tunnel->admin != LER_ADMIN_UP)
		return false;
	if (!tunnel->target)
		return ler_me_role(on, me) != LER_ME_ROLE_BOTH;
	return ler_fwd_oper(ler_me_lsp(me)) == LER_OPER_UP;
}

static bool placed(const struct ler_meg *meg, const struct ler_me *me)
{
	if (!me->port)
		return meg->location == LER_MEG_LOCATION_NODE;
	return ler_port_is_present(me->port);
}

u8 ler_me_faults(struct ler_oam_net *on, const struct ler_me *me)
{
	const struct ler_meg *meg = ler_meg_find(on, me->key.meg);
	struct ler_report report = ler_session_read(me->session);
	u8 faults = 0;

	if (!meg)
		return LER_MEG_FAULT_MEG;
	if (me->meta.disabled)
		return LER_MEG_FAULT_ME;
	if (!placed(meg, me))
		faults |= LER_MEG_FAULT_ME;
	if (!service_up(on, meg, me))
		faults |= LER_MEG_FAULT_PATH;
	if (ler_me_role(on, me) == LER_ME_ROLE_NONE)
		return faults;

	if (report.state != LER_BFD_STATE_UP)
		faults |= LER_MEG_FAULT_APP;
	return report.hold == LER_HOLD_FAILED ? faults | LER_MEG_FAULT_PATH :
						faults;
}

/* A hold outlasts the daemon, since the defect may. It ends with the session. */
static u8 tend_session(struct ler_oam_net *on, const struct ler_me *me)
{
	struct ler_report *report = &me->session->report;
	bool wanted = ler_me_role(on, me) != LER_ME_ROLE_NONE;
	u8 hold;

	spin_lock(&me->session->lock);
	if (!wanted || !READ_ONCE(on->listener[LER_LISTENER_CHANNEL])) {
		if (report->misconnected || (!wanted && report->learned_label))
			ler_status_relabel(on);
		*report = (struct ler_report){
			.hold = wanted ? report->hold : LER_HOLD_NONE,
			.learned_label = wanted ? report->learned_label : 0,
			.changed = report->state ? ktime_get_ns() :
						   report->changed,
		};
	}
	hold = report->hold;
	spin_unlock(&me->session->lock);
	return hold;
}

void ler_status_hold(struct ler_oam_net *on, struct ler_path *path, u8 hold)
{
	spin_lock(&on->holds_lock);
	if (!list_empty(&path->held)) {
		path->hold_wanted = max(path->hold_wanted, hold);
		WRITE_ONCE(path->hold, max(path->hold, hold));
	}
	spin_unlock(&on->holds_lock);
}

static void forget_wishes(struct ler_oam_net *on)
{
	struct ler_path *path;

	list_for_each_entry(path, &on->held_paths, held) {
		spin_lock(&on->holds_lock);
		path->hold_wanted = LER_HOLD_NONE;
		spin_unlock(&on->holds_lock);
		path->monitored = false;
	}
}

static void ask_for_hold(struct ler_oam_net *on, const struct ler_me *me)
{
	struct ler_pw *pw = ler_pw_find(on, me->pw);
	const struct ler_fwd *lsp = ler_me_lsp(me);
	u8 hold;

	/* First, so that no report falls between our reading and the listing. */
	if (lsp && list_empty(&lsp->path->held)) {
		spin_lock(&on->holds_lock);
		list_add(&ler_path_hold(lsp->path)->held, &on->held_paths);
		spin_unlock(&on->holds_lock);
	}
	hold = tend_session(on, me);
	if (pw && hold == LER_HOLD_FAILED)
		pw->state->failing = true;
	if (lsp) {
		lsp->path->monitored = true;
		ler_status_hold(on, lsp->path, hold);
	}
}

/* Leave each path just the hold that was asked for since forget_wishes(). */
static void grant_wishes(struct ler_oam_net *on)
{
	struct ler_path *path, *next;
	u8 hold;

	list_for_each_entry_safe(path, next, &on->held_paths, held) {
		spin_lock(&on->holds_lock);
		if (!path->monitored) {
			path->hold_wanted = LER_HOLD_NONE;
			list_del_init(&path->held);
		}
		hold = path->hold_wanted;
		WRITE_ONCE(path->hold, hold);
		spin_unlock(&on->holds_lock);

		if (path->hold_reported != hold)
			ler_path_unsettle(path);
		path->hold_reported = hold;
		if (!path->monitored)
			ler_path_put(path);
	}
	ler_paths_settle(on->ln);
}

static void settle_pw(struct ler_pw *pw)
{
	struct ler_pw_state *state = pw->state;
	enum ler_oper oper;

	WRITE_ONCE(state->failed, state->failing);
	state->failing = false;
	oper = ler_pw_oper(pw);
	if (oper != state->oper)
		state->changed = ktime_get_ns();
	state->oper = oper;
}

static int renew_labels(struct ler_txn *txn, void *unused)
{
	txn->ln->oam->changed = true;
	return 0;
}

/* By itself, as this does wait for transactions. */
static void labels_work(struct work_struct *work)
{
	struct ler_oam_net *on =
		container_of(work, struct ler_oam_net, labels_work.work);

	if (ler_txn_background(on->ln, renew_labels, NULL))
		queue_delayed_work(system_dfl_wq, &on->labels_work, RETRY);
}

/* Everything is worked out afresh, so no order of events can leave a hold. */
static void status_work(struct work_struct *work)
{
	struct ler_oam_net *on =
		container_of(work, struct ler_oam_net, status_work);
	struct ler_meg *meg;
	struct ler_me *me;
	struct ler_pw *pw;

	mutex_lock(&on->ln->lock);
	forget_wishes(on);
	ler_table_for_each(me, &on->mes, node) {
		ask_for_hold(on, me);
		cond_resched();
	}
	grant_wishes(on);
	ler_table_for_each(pw, &on->pws, node)
		settle_pw(pw);
	ler_table_for_each(meg, &on->megs, node) {
		ler_meg_settle(on, meg);
		cond_resched();
	}
	mutex_unlock(&on->ln->lock);
}

void ler_status_kick(struct ler_oam_net *on)
{
	queue_work(system_highpri_wq, &on->status_work);
}

/* A session has learned a label, or found it misconnected, or no longer. */
void ler_status_relabel(struct ler_oam_net *on)
{
	mod_delayed_work(system_dfl_wq, &on->labels_work, 0);
}

void ler_status_init(struct ler_oam_net *on)
{
	spin_lock_init(&on->holds_lock);
	INIT_LIST_HEAD(&on->held_paths);
	INIT_WORK(&on->status_work, status_work);
	INIT_DELAYED_WORK(&on->labels_work, labels_work);
}

void ler_status_stop(struct ler_oam_net *on)
{
	cancel_work_sync(&on->status_work);
	cancel_delayed_work_sync(&on->labels_work);
}

/* Under ln->lock. */
void ler_status_exit(struct ler_oam_net *on)
{
	forget_wishes(on);
	grant_wishes(on);
}
