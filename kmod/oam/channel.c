// SPDX-License-Identifier: GPL-2.0
/*
 * What the OAM daemon and LSP ping ask of us. A session must not stall behind a
 * long transaction, so what it needs goes by the view and takes no mutex.
 */
#include <linux/jhash.h>
#include <linux/pkt_sched.h>
#include <net/mpls.h>

#include "kmod/core/parse.h"
#include "kmod/oam/view.h"
#include "kmod/path/output.h"

#define HEADROOM (LL_MAX_HEADER + (LER_NHLFE_LABELS_MAX + 1) * MPLS_HLEN)

static struct ler_oam_net *oam_of(struct genl_info *info)
{
	return ler_net(genl_info_net(info))->oam;
}

static int refuse(struct genl_info *info, int err, const char *why)
{
	info->extack->_msg = why;
	return err;
}

int ler_nl_channel_listen_doit(struct sk_buff *skb, struct genl_info *info)
{
	bool echo = info->attrs[LER_A_CHANNEL_ECHO];
	struct ler_oam_net *on = oam_of(info);
	u32 *listener =
		&on->listener[echo ? LER_LISTENER_ECHO : LER_LISTENER_CHANNEL];

	if (cmpxchg(listener, 0, info->snd_portid))
		return refuse(
			info, -EBUSY,
			"an OAM daemon is running in this namespace already");
	if (echo) {
		ler_hooks_kick(on);
		flush_delayed_work(&on->hooks_work);
	}
	return 0;
}

int ler_nl_channel_count_doit(struct sk_buff *skb, struct genl_info *info)
{
	ler_oam_count(oam_of(info), LER_OAM_DROP_MALFORMED,
		      ler_get_u32(info->attrs[LER_A_CHANNEL_MALFORMED], 0));
	ler_oam_count(oam_of(info), LER_OAM_DROP_UNEXPECTED,
		      ler_get_u32(info->attrs[LER_A_CHANNEL_UNEXPECTED], 0));
	return 0;
}

static void store_report(struct ler_oam_net *on, const struct ler_point *point,
			 struct nlattr **tb, u64 commit_seq)
{
	struct ler_session *session = point->session;
	struct ler_report *old = &session->report, report = {
		.state = ler_get_u8(tb[LER_A_ME_STATE], 0),
		.diag = ler_get_u8(tb[LER_A_ME_DIAG], 0),
		.remote_state = ler_get_u8(tb[LER_A_ME_REMOTE_STATE], 0),
		.remote_diag = ler_get_u8(tb[LER_A_ME_REMOTE_DIAG], 0),
		.hold = ler_get_u8(tb[LER_A_ME_HOLD], 0),
		.misconnected = tb[LER_A_ME_MISCONNECTED],
		.learned_label = ler_get_u32(tb[LER_A_ME_LEARNED_LABEL], 0),
		.tx_interval = ler_get_u32(tb[LER_A_ME_TX_INTERVAL], 0),
		.detect_time = ler_get_u32(tb[LER_A_ME_DETECT_TIME], 0),
	};
	const struct ler_fwd *lsp = NULL;
	bool relabel, changed;

	spin_lock(&session->lock);
	relabel = report.learned_label != old->learned_label ||
		  report.misconnected != old->misconnected;
	changed = report.state != old->state || report.hold != old->hold;
	report.changed = report.state != old->state ? ktime_get_ns() :
						      old->changed;
	*old = report;
	spin_unlock(&session->lock);

	/* A pseudowire's session says nothing of the tunnel beneath it. */
	if (changed && point->tunnel && !point->pw_label)
		lsp = ler_route_own_lsp(point->tunnel, commit_seq);
	if (lsp)
		ler_status_hold(on, lsp->path, report.hold);
	if (relabel)
		ler_status_relabel(on);
	if (changed)
		ler_status_kick(on);
}

int ler_nl_me_report_doit(struct sk_buff *skb, struct genl_info *info)
{
	struct ler_oam_net *on = oam_of(info);
	const struct ler_point *point;
	struct ler_me_key key;
	u64 commit_seq;

	if (info->snd_portid != READ_ONCE(on->listener[LER_LISTENER_CHANNEL]))
		return refuse(
			info, -EPERM,
			"only the channel's listener reports on sessions");
	ler_me_parse_key(info->attrs, &key);
	rcu_read_lock();
	commit_seq = ler_commit_seq(on->ln);
	point = ler_view_point(ler_oam_view(on, commit_seq), &key);
	if (point)
		store_report(on, point, info->attrs, commit_seq);
	rcu_read_unlock();
	return point ? 0 : refuse(info, -ENOENT, ler_me_type.missing);
}

static struct sk_buff *packet_from(struct genl_info *info,
				   const struct nlattr *data)
{
	struct sk_buff *skb;

	if (!data)
		return ERR_PTR(
			refuse(info, -EINVAL, "there is no packet to send"));
	skb = alloc_skb(HEADROOM + nla_len(data), GFP_KERNEL);
	if (!skb)
		return ERR_PTR(-ENOMEM);
	skb_reserve(skb, HEADROOM);
	skb_put_data(skb, nla_data(data), nla_len(data));
	skb_reset_network_header(skb);
	skb->priority = TC_PRIO_CONTROL;
	return skb;
}

/* Consumes @skb. Under RCU. */
static int send_along(struct genl_info *info, struct ler_fwd *lsp,
		      struct sk_buff *skb, u8 ttl)
{
	int err = ler_output_probe(lsp, skb, ttl);

	if (!err)
		ler_oam_count(oam_of(info), LER_OAM_SENT, 1);
	if (err == -ENETDOWN)
		return refuse(info, err, "the path has no next hop that is up");
	if (err == -EMSGSIZE)
		return refuse(info, err, "the packet is too big for the path");
	return err;
}

static int send_in_channel(struct genl_info *info,
			   const struct ler_point *point, struct sk_buff *skb,
			   u64 commit_seq)
{
	struct ler_route route = {};

	/* A pseudowire goes where its tunnel does, onto a backup too. */
	if (point->pw_label)
		ler_route_resolve(point->tunnel, commit_seq, &route);
	else if (point->tunnel)
		route.lsp = ler_route_own_lsp(point->tunnel, commit_seq);

	*(__be32 *)skb_push(skb, MPLS_HLEN) =
		ler_bottom_entry(point->pw_label ?: MPLS_LABEL_GAL);
	skb_reset_network_header(skb);
	skb->protocol = htons(ETH_P_MPLS_UC);
	/* One session keeps to one of several hops. */
	__skb_set_sw_hash(skb, jhash(&point->key, sizeof(point->key), 0), true);
	return send_along(info, route.lsp, skb, point->section ? 0 : U8_MAX);
}

int ler_nl_me_send_doit(struct sk_buff *request, struct genl_info *info)
{
	struct sk_buff *skb = packet_from(info, info->attrs[LER_A_ME_DATA]);
	struct ler_oam_net *on = oam_of(info);
	const struct ler_point *point;
	struct ler_me_key key;
	u64 commit_seq;
	int err;

	if (IS_ERR(skb))
		return PTR_ERR(skb);
	ler_me_parse_key(info->attrs, &key);

	rcu_read_lock();
	commit_seq = ler_commit_seq(on->ln);
	point = ler_view_point(ler_oam_view(on, commit_seq), &key);
	if (point) {
		err = send_in_channel(info, point, skb, commit_seq);
	} else {
		consume_skb(skb);
		err = refuse(info, -ENOENT, ler_me_type.missing);
	}
	rcu_read_unlock();
	return err;
}

static bool take_for_ip(struct sk_buff *skb)
{
	struct ler_packet pkt;

	if (ler_packet_parse4(skb, 0, &pkt))
		skb->protocol = htons(ETH_P_IP);
	else if (ler_packet_parse6(skb, 0, &pkt))
		skb->protocol = htons(ETH_P_IPV6);
	else
		return false;
	/* So that a sender can reach each of several hops by its addresses. */
	__skb_set_sw_hash(
		skb, jhash_3words(pkt.src.lo, pkt.dst.lo, pkt.sport, 0), true);
	return true;
}

int ler_nl_lsp_send_doit(struct sk_buff *request, struct genl_info *info)
{
	struct sk_buff *skb =
		packet_from(info, info->attrs[LER_A_CHANNEL_DATA]);
	u8 ttl = ler_get_u8(info->attrs[LER_A_CHANNEL_TTL], U8_MAX);
	struct ler_net *ln = oam_of(info)->ln;
	char name[LER_NAME_SIZE] = {};
	const struct ler_lsp *lsp;
	int err;

	if (IS_ERR(skb))
		return PTR_ERR(skb);
	if (!take_for_ip(skb)) {
		consume_skb(skb);
		return refuse(info, -EINVAL, "the packet is not IP");
	}
	ler_get_string(info->attrs[LER_A_CHANNEL_LSP], name, sizeof(name));

	mutex_lock(&ln->lock);
	lsp = ler_lsp_find(ln->lsp, name);
	if (lsp) {
		rcu_read_lock();
		err = send_along(info,
				 ler_route_own_lsp(lsp->path, ln->commit_seq),
				 skb, ttl);
		rcu_read_unlock();
	} else {
		consume_skb(skb);
		err = refuse(info, -ENOENT, ler_lsp_type.missing);
	}
	mutex_unlock(&ln->lock);
	return err;
}
