// SPDX-License-Identifier: GPL-2.0
/* Reporting named paths: their hops, counters and changes of state. */
#include <linux/mpls.h>

#include "kmod/core/tracepoints.h"
#include "kmod/lsp/lsp.h"

struct fill {
	struct sk_buff *skb;
	const struct ler_lsp *lsp;
	struct ler_count sent;
	u64 errors;
	u64 discards;
	struct ler_count cleared_sent;
	u64 cleared_errors;
	u64 cleared_discards;
};

/* The labels of a followed hop exist only in compiled form. */
static void read_compiled(const struct ler_hop *hop, struct ler_hop_report *out)
{
	const struct ler_nhlfe *nhlfe = &hop->nhlfe;
	struct ler_labels *labels = &out->spec.labels;

	*out = (struct ler_hop_report){
		.spec.via = nhlfe->via,
		.spec.weight = hop->weight > 1 ? hop->weight : 0,
		.own_perf = hop->own_perf,
		.port = hop->port,
		.state = ler_hop_state(hop->port, nhlfe),
	};
	memcpy(out->spec.dev, hop->port->name, sizeof(out->spec.dev));
	for (int i = 0; i < nhlfe->depth; i++) {
		if (i + 1 == nhlfe->entropy_at)
			i++;
		else
			labels->label[labels->count++] =
				ntohl(nhlfe->labels[i]) >> MPLS_LS_LABEL_SHIFT;
	}
}

int ler_lsp_walk_hops(struct ler_lsp_net *pn, const struct ler_lsp *lsp,
		      int (*report)(void *ctx,
				    const struct ler_hop_report *hop),
		      void *ctx)
{
	const struct ler_fwd *fwd = ler_path_current(lsp->path);
	struct ler_hop_report hop;
	const struct ler_xc *xc;
	int err = 0;

	if (ler_lsp_follows(lsp)) {
		for (int i = 0; i < fwd->hop_count && !err; i++) {
			read_compiled(&fwd->hops[i], &hop);
			err = report(ctx, &hop);
		}
		return err;
	}

	ler_for_each_head_xc(xc, pn, &lsp->index) {
		ler_xc_read_hop(pn, xc, &hop.spec);
		hop.xc = xc;
		hop.own_perf = NULL;
		hop.port = ler_port_find(pn->ln, hop.spec.dev);
		hop.state = ler_xc_state(pn, xc);
		err = report(ctx, &hop);
		if (err)
			break;
	}
	return err;
}

struct ler_state ler_lsp_state(const struct ler_lsp *lsp, bool *on_backup)
{
	struct ler_state state = ler_fwd_state(ler_path_current(lsp->path));
	struct ler_route route;

	ler_path_status(lsp->path, &route);
	*on_backup = route.on_backup;
	/* Silent neighbours take a path down only if it has a way to give to. */
	if (route.on_backup && state.reason == LER_REASON_NEIGHBOUR_FAILED)
		state.oper = LER_OPER_LOWER_LAYER_DOWN;
	return state;
}

static int put_reason(struct sk_buff *skb, int type, struct ler_state state)
{
	return state.reason ? nla_put_u8(skb, type, state.reason) : 0;
}

static void add_perf(struct fill *fill, const struct ler_perf *perf,
		     struct ler_count *sent)
{
	if (!perf)
		return;
	ler_counter_read(&perf->sent, sent);
	ler_count_add(&fill->sent, *sent);
	ler_count_add(&fill->cleared_sent, perf->cleared_sent);
	fill->cleared_errors += perf->cleared_errors;
	fill->cleared_discards += perf->cleared_discards;
	fill->errors += atomic64_read(&perf->errors);
	fill->discards += atomic64_read(&perf->discards);
}

static int put_mtu(struct sk_buff *skb, const struct ler_lsp *lsp,
		   const struct ler_hop_report *hop)
{
	const struct net_device *dev;
	struct ler_nhlfe nhlfe;
	int err = 0;

	ler_nhlfe_init(&nhlfe, lsp, &hop->spec);
	rcu_read_lock();
	dev = hop->port ? ler_port_dev(hop->port) : NULL;
	if (dev)
		err = nla_put_u32(skb, LER_A_HOP_MTU,
				  ler_nhlfe_mtu(&nhlfe, dev));
	rcu_read_unlock();
	return err;
}

static int put_hop(void *ctx, const struct ler_hop_report *hop)
{
	const struct ler_hop_spec *spec = &hop->spec;
	struct ler_count sent = {}, cleared = {};
	struct fill *fill = ctx;
	struct sk_buff *skb = fill->skb;
	struct nlattr *nest = nla_nest_start(skb, LER_A_LSP_HOP);

	add_perf(fill, spec->perf, &sent);
	if (spec->perf)
		cleared = spec->perf->cleared_sent;
	if (hop->own_perf) {
		ler_counter_read(&hop->own_perf->sent, &sent);
		ler_count_add(&cleared, hop->own_perf->cleared_sent);
	}
	if (!nest || ler_labels_put(skb, LER_A_HOP_LABELS, &spec->labels) ||
	    ler_via_put(skb, LER_A_HOP_VIA, &spec->via) ||
	    (spec->dev[0] && nla_put_string(skb, LER_A_HOP_DEV, spec->dev)) ||
	    ler_port_put_ifindex(skb, LER_A_HOP_IFINDEX, hop->port) ||
	    nla_put_u8(skb, LER_A_HOP_OPER, hop->state.oper) ||
	    put_reason(skb, LER_A_HOP_REASON, hop->state) ||
	    put_mtu(skb, fill->lsp, hop) ||
	    (spec->weight &&
	     nla_put_u32(skb, LER_A_HOP_WEIGHT, spec->weight)) ||
	    ler_put_u64(skb, LER_A_HOP_PACKETS, sent.packets) ||
	    ler_put_u64(skb, LER_A_HOP_OCTETS, sent.octets) ||
	    ler_put_cleared_count(skb, LER_A_HOP_CLEARED_PACKETS, &cleared) ||
	    (hop->own_perf &&
	     ler_put_u64(skb, LER_A_HOP_CREATED, hop->own_perf->created)))
		return -EMSGSIZE;
	if (hop->xc &&
	    (ler_index_put(skb, LER_A_HOP_OUT_SEGMENT, &hop->xc->key.out) ||
	     nla_put_u8(skb, LER_A_HOP_OWNER, hop->xc->meta.owner)))
		return -EMSGSIZE;
	nla_nest_end(skb, nest);
	return 0;
}

static int put_options(struct sk_buff *skb, const struct ler_push_options *opt)
{
	return (opt->pipe_ttl &&
		nla_put_u8(skb, LER_A_LSP_PIPE_TTL, opt->pipe_ttl)) ||
	       (opt->has_tc && nla_put_u8(skb, LER_A_LSP_TC, opt->tc)) ||
	       (opt->has_tc_map &&
		nla_put(skb, LER_A_LSP_TC_MAP, LER_DSCPS, opt->tc_map)) ||
	       ler_put_flag(skb, LER_A_LSP_ENTROPY, opt->entropy);
}

static int put_backup(struct sk_buff *skb, const struct ler_path *backup)
{
	char name[LER_NAME_SIZE];

	if (!backup)
		return 0;
	return nla_put_string(skb, LER_A_LSP_BACKUP,
			      ler_path_lsp_name(&backup->key, name));
}

static int put_followed(struct sk_buff *skb, const struct ler_followed *follow)
{
	return (follow->to.family == AF_MPLS ?
			nla_put_u32(skb, LER_A_LSP_FOLLOW_LABEL,
				    ntohl(follow->to.v4)) :
			ler_via_put(skb, LER_A_LSP_FOLLOW, &follow->to)) ||
	       (follow->vrf &&
		nla_put_string(skb, LER_A_LSP_FOLLOW_VRF, follow->vrf->name)) ||
	       ler_labels_put(skb, LER_A_LSP_INNER, &follow->inner);
}

static int put_color(struct sk_buff *skb, const struct ler_colored *colored)
{
	if (!colored)
		return 0;
	return ler_via_put(skb, LER_A_LSP_ENDPOINT, &colored->endpoint) ||
	       nla_put_u32(skb, LER_A_LSP_COLOR, ntohl(colored->color)) ||
	       nla_put_u32(skb, LER_A_LSP_PREFERENCE, ~ntohl(colored->rank)) ||
	       ler_put_flag(skb, LER_A_LSP_ADJACENT, colored->adjacent) ||
	       ler_put_flag(skb, LER_A_LSP_UNRECOGNISED,
			    !ler_egress_is_recognised(colored->egress,
						      colored->adjacent));
}

static int put_state(struct sk_buff *skb, const struct ler_lsp *lsp)
{
	bool on_backup;
	struct ler_state state = ler_lsp_state(lsp, &on_backup);

	return nla_put_string(skb, LER_A_LSP_NAME, lsp->name) ||
	       ler_index_put(skb, LER_A_LSP_INDEX, &lsp->index) ||
	       nla_put_u8(skb, LER_A_LSP_OPER, state.oper) ||
	       put_reason(skb, LER_A_LSP_REASON, state) ||
	       ler_put_flag(skb, LER_A_LSP_ON_BACKUP, on_backup);
}

int ler_lsp_fill(struct sk_buff *skb, struct ler_net *ln, struct rb_node *row)
{
	const struct ler_lsp *lsp = rb_entry(row, struct ler_lsp, node);
	struct fill fill = { .skb = skb, .lsp = lsp };
	struct ler_count own = {};

	add_perf(&fill, lsp->perf, &own);
	return put_state(skb, lsp) ||
	       ler_lsp_walk_hops(ln->lsp, lsp, put_hop, &fill) ||
	       put_followed(skb, &lsp->follow) ||
	       put_color(skb, lsp->colored) ||
	       ler_put_flag(skb, LER_A_LSP_REQUIRE_LABEL, lsp->require_label) ||
	       put_options(skb, &lsp->options) ||
	       ler_put_flag(skb, LER_A_LSP_DROP_ON_DOWN, lsp->drop_on_down) ||
	       put_backup(skb, lsp->backup) ||
	       (lsp->descr_len &&
		nla_put(skb, LER_A_LSP_DESCR, lsp->descr_len, lsp->descr)) ||
	       nla_put_u8(skb, LER_A_LSP_ADMIN, ler_lsp_admin(ln->lsp, lsp)) ||
	       ler_put_u64(skb, LER_A_LSP_PACKETS, fill.sent.packets) ||
	       ler_put_u64(skb, LER_A_LSP_OCTETS, fill.sent.octets) ||
	       ler_put_u64(skb, LER_A_LSP_ERRORS, fill.errors) ||
	       ler_put_u64(skb, LER_A_LSP_DISCARDS, fill.discards) ||
	       ler_put_cleared_count(skb, LER_A_LSP_CLEARED_PACKETS,
				     &fill.cleared_sent) ||
	       ler_put_cleared(skb, LER_A_LSP_CLEARED_ERRORS,
			       fill.cleared_errors) ||
	       ler_put_cleared(skb, LER_A_LSP_CLEARED_DISCARDS,
			       fill.cleared_discards);
}

static int clear_hop(void *ctx, const struct ler_hop_report *hop)
{
	ler_perf_clear(hop->spec.perf);
	ler_perf_clear(hop->own_perf);
	return 0;
}

static int clear(struct ler_net *ln, struct rb_node *row)
{
	const struct ler_lsp *lsp = rb_entry(row, struct ler_lsp, node);

	ler_perf_clear(lsp->perf);
	return ler_lsp_walk_hops(ln->lsp, lsp, clear_hop, NULL);
}

int ler_nl_lsp_clear_doit(struct sk_buff *skb, struct genl_info *info)
{
	struct ler_net *ln = ler_net(genl_info_net(info));
	char name[LER_NAME_SIZE] = {};
	struct ler_lsp *lsp;
	int err = -ENOENT;

	if (!info->attrs[LER_A_LSP_NAME])
		return ler_table_visit(ln, &ln->lsp->lsps, clear);
	ler_get_string(info->attrs[LER_A_LSP_NAME], name, sizeof(name));
	mutex_lock(&ln->lock);
	lsp = ler_lsp_find(ln->lsp, name);
	if (lsp)
		err = clear(ln, &lsp->node);
	else
		info->extack->_msg = ler_lsp_type.missing;
	mutex_unlock(&ln->lock);
	return err;
}

void ler_lsp_settle(struct ler_path *path)
{
	struct ler_lsp_net *pn = path->ln->lsp;
	struct ler_lsp *lsp = NULL;
	struct sk_buff *skb;
	bool up, on_backup;
	struct ler_xc *xc;

	if (path->key.kind == LER_PATH_LSP)
		lsp = ler_lsp_find_index(pn, &path->key.index);
	if (!lsp)
		return;
	ler_for_each_head_xc(xc, pn, &lsp->index)
		ler_xc_settle(pn, xc);

	up = ler_lsp_state(lsp, &on_backup).oper == LER_OPER_UP;
	if (up == lsp->up && on_backup == lsp->on_backup)
		return;
	lsp->up = up;
	lsp->on_backup = on_backup;
	trace_ler_path_state(pn->ln, "lsp", lsp->name, up, on_backup);
	if (!ler_nl_has_listeners(pn->ln))
		return;
	skb = ler_nl_new(NULL, LER_CMD_LSP_STATE_NTF, LER_NL_EVENT_SIZE);
	ler_nl_notify(pn->ln, skb, !skb || put_state(skb, lsp));
}
