// SPDX-License-Identifier: GPL-2.0
/*
 * trace: what would become of a packet. One is made, and shown to the code that decides
 * on real ones. Netfilter's chains do not see it, and it is never sent.
 */
#include <linux/if_vlan.h>
#include <net/mpls_iptunnel.h>

#include "kmod/compat/route.h"
#include "kmod/core/parse.h"
#include "kmod/ftn/judge.h"
#include "kmod/lsp/lsp.h"
#include "kmod/path/output.h"
#include "kmod/trace/sample.h"
#include "kmod/xdp/fastpath.h"
#include "kmod/xmit/stack.h"

#define REPLY_SIZE (LER_ROW_SIZE_MAX + 1024)

struct trace {
	struct ler_net *ln;
	struct sk_buff *reply;
	struct sk_buff *skb;
	struct net_device *in; /* NULL for a packet of the router's own */
	bool ipv6;
	u32 rule;
	struct ler_packet pkt;
	struct ler_decision decision;
};

static int put_verdict(struct trace *t, enum ler_trace_verdict verdict,
		       const char *reason)
{
	return nla_put_u8(t->reply, LER_A_PROBE_VERDICT, verdict) ||
	       nla_put_string(t->reply, LER_A_PROBE_REASON, reason);
}

static int put_drop(struct trace *t, enum ler_stat reason)
{
	return put_verdict(t, LER_TRACE_VERDICT_DROP, ler_stat_name(reason));
}

static int put_way(struct trace *t, int type, const struct dst_entry *dst,
		   const struct ler_via *via, const u32 *labels, int count,
		   u32 mtu)
{
	struct nlattr *nest = nla_nest_start(t->reply, type);

	if (!nest || nla_put_string(t->reply, LER_A_HOP_DEV, dst->dev->name) ||
	    ler_via_put(t->reply, LER_A_HOP_VIA, via) ||
	    nla_put(t->reply, LER_A_HOP_LABELS, count * sizeof(*labels),
		    labels) ||
	    nla_put_u32(t->reply, LER_A_HOP_MTU, mtu))
		return -EMSGSIZE;
	nla_nest_end(t->reply, nest);
	return 0;
}

static struct ler_via gateway_of(const struct trace *t)
{
	const struct rt6_info *rt6 = (struct rt6_info *)skb_dst(t->skb);
	const struct rtable *rt = (struct rtable *)skb_dst(t->skb);
	struct ler_via via = {};

	if (t->ipv6 && rt6->rt6i_flags & RTF_GATEWAY) {
		via.family = AF_INET6;
		via.v6 = rt6->rt6i_gateway;
	} else if (!t->ipv6) {
		via.family = rt->rt_gw_family;
		if (via.family == AF_INET6)
			via.v6 = rt->rt_gw6;
		else
			via.v4 = rt->rt_gw4;
	}
	return via;
}

static int put_route(struct trace *t)
{
	const struct dst_entry *dst = skb_dst(t->skb);
	const struct mpls_iptunnel_encap *encap;
	struct ler_via via;

	if (!dst || dst->error)
		return 0;
	encap = ler_lwt_labels(dst->lwtstate);
	via = gateway_of(t);
	return put_way(t, LER_A_PROBE_ROUTE, dst, &via,
		       encap ? encap->label : NULL, encap ? encap->labels : 0,
		       dst_mtu(dst));
}

/* Returns whether IP would deliver the packet, drop it or send it on. */
static enum ler_stat ask_ip(struct trace *t)
{
	if (!t->in)
		return skb_dst(t->skb)->dev->flags & IFF_LOOPBACK ?
			       LER_STAT_IP_LOCAL :
			       LER_STAT_STEERED;
	skb_dst_drop(t->skb);
	return ler_ask_ip(t->ln->net, t->skb, t->ipv6);
}

static bool is_never_steered(struct trace *t)
{
	if (!t->in)
		return ler_admit_own(t->skb, &t->pkt, false) ==
		       LER_STAT_IP_LOCAL;
	skb_dst_drop(t->skb);
	return ler_admit(t->ln, t->skb, &t->pkt, false, t->ipv6) ==
	       LER_STAT_IP_LOCAL;
}

static int leave_to_ip(struct trace *t, const char *reason)
{
	enum ler_stat fate;

	if (ler_put_flag(t->reply, LER_A_PROBE_NEVER_STEERED,
			 is_never_steered(t)))
		return -EMSGSIZE;
	fate = ask_ip(t);
	if (fate == LER_STAT_IP_LOCAL)
		return put_verdict(t, LER_TRACE_VERDICT_LOCAL,
				   ler_stat_name(fate));
	if (fate >= LER_STAT_FIRST_DROP)
		return put_drop(t, fate);
	if (skb_dst(t->skb)->error)
		return put_verdict(t, LER_TRACE_VERDICT_DROP, "no_route");
	if (t->ipv6 && t->in && t->pkt.octets > dst_mtu(skb_dst(t->skb)))
		return put_route(t) || put_drop(t, LER_STAT_DROP_TOO_BIG);
	return put_route(t) || put_verdict(t, LER_TRACE_VERDICT_ROUTE, reason);
}

static int put_path(struct trace *t)
{
	const struct ler_route *route = &t->decision.route;
	const struct ler_path *path = route->lsp->path;
	const struct ler_lsp *lsp = NULL;

	/* Packets know an LSP by its index, and users by its name. */
	if (path->key.kind == LER_PATH_LSP)
		lsp = ler_lsp_find_index(t->ln->lsp, &path->key.index);
	if (lsp) {
		struct nlattr *nest =
			nla_nest_start(t->reply, LER_A_PROBE_PATH);

		if (!nest ||
		    nla_put_string(t->reply, LER_A_TARGET_LSP, lsp->name))
			return -EMSGSIZE;
		nla_nest_end(t->reply, nest);
	} else if (ler_target_put(t->reply, LER_A_PROBE_PATH, path)) {
		return -EMSGSIZE;
	}
	return ler_put_flag(t->reply, LER_A_PROBE_ON_BACKUP, route->on_backup);
}

static int put_hop(struct trace *t, const struct ler_dst *dst)
{
	const struct ler_nhlfe *nhlfe = &dst->nhlfe;
	__be32 stack[LER_NHLFE_LABELS_MAX];
	u32 labels[LER_NHLFE_LABELS_MAX];

	__skb_set_sw_hash(t->skb, t->decision.route.hash, true);
	if (nhlfe->depth)
		ler_stack_write(stack, nhlfe, t->skb, t->skb->protocol);
	for (int i = 0; i < nhlfe->depth; i++)
		labels[i] = ntohl(stack[i]) >> MPLS_LS_LABEL_SHIFT;
	return put_way(t, LER_A_PROBE_HOP, &dst->dst, &nhlfe->via, labels,
		       nhlfe->depth, ler_dst_mtu(dst));
}

static enum ler_stat ask_ipsec(struct trace *t, struct ler_dst *dst)
{
	unsigned long ip_route = skb_dstref_steal(t->skb);
	enum ler_stat outcome = ler_forward_check(t->ln, t->skb, &t->pkt, dst);

	skb_dst_drop(t->skb);
	skb_dstref_restore(t->skb, ip_route);
	return outcome;
}

static int steer(struct trace *t)
{
	struct ler_dst *dst = ler_route_dst(&t->decision.route, t->ipv6);
	enum ler_stat outcome;

	if (IS_ERR(dst))
		return put_drop(t, LER_STAT_DROP_PATH_DOWN);
	outcome = t->in ? ask_ipsec(t, dst) : LER_STAT_STEERED;
	if (outcome >= LER_STAT_FIRST_DROP)
		return put_drop(t, outcome);
	if (outcome != LER_STAT_STEERED)
		return leave_to_ip(t, ler_stat_name(outcome));

	if (put_route(t) || put_path(t) || put_hop(t, dst))
		return -EMSGSIZE;
	if (ler_exceeds_mtu(t->skb, ler_dst_mtu(dst)))
		return put_drop(t, LER_STAT_DROP_TOO_BIG);
	return put_verdict(t, LER_TRACE_VERDICT_STEER, ler_stat_name(outcome));
}

static int follow_rule(struct trace *t)
{
	const struct ler_entry *entry = t->decision.entry;
	const struct ler_extras *extras =
		entry->action.has_extras ? ler_long_entry(entry)->extras : NULL;
	bool exceeds = extras && extras->policer.rate &&
		       ler_policer_is_spent(&extras->policer);
	enum ler_stat outcome;

	t->rule = ntohl(entry->map->id);
	outcome = t->in ? ler_judge(t->ln, t->skb, &t->pkt, &t->decision,
				    t->ipv6, true) :
			  ler_judge_own(t->ln, t->skb, &t->pkt, &t->decision,
					true);
	if (nla_put_string(t->reply, LER_A_PROBE_LIST, entry->map->list->iif) ||
	    ler_put_flag(t->reply, LER_A_PROBE_EXCEEDS, exceeds) ||
	    nla_put_u8(t->reply, LER_A_PROBE_DSCP, t->pkt.dscp))
		return -EMSGSIZE;
	if (outcome == LER_STAT_STEERED)
		return steer(t);
	if (outcome >= LER_STAT_FIRST_DROP)
		return put_route(t) || put_drop(t, outcome);
	return leave_to_ip(t, ler_stat_name(outcome));
}

static int put_fastpath(struct trace *t)
{
	struct net_device *dev = is_vlan_dev(t->in) ? vlan_dev_real_dev(t->in) :
						      t->in;
	const struct ler_fastpath *row = NULL;
	enum ler_pass reason;

	if (dev_net(dev) == t->ln->net && ler_fastpath_is_attached(dev))
		row = ler_fastpath_of(t->ln, dev);
	if (!row)
		return 0;
	reason = dev->type == ARPHRD_ETHER ?
			 ler_xdp_trace(row, dev, t->in, t->skb) :
			 LER_PASS_NOT_PLAIN;
	return nla_put_flag(t->reply, LER_A_PROBE_FASTPATH) ||
	       (reason && nla_put_u8(t->reply, LER_A_PROBE_PASSED, reason));
}

static int trace_forwarded(struct trace *t)
{
	struct net_device *vrf =
		netif_is_l3_slave(t->in) ?
			netdev_master_upper_dev_get_rcu(t->in) :
			NULL;
	struct sk_buff *skb = t->skb;

	skb->dev = vrf ?: t->in;
	skb->skb_iif = skb->dev->ifindex;
	if (t->ipv6)
		IP6CB(skb)->iif = t->in->ifindex;
	else
		IPCB(skb)->iif = t->in->ifindex;
	if ((vrf && nla_put_string(t->reply, LER_A_PROBE_VRF, vrf->name)) ||
	    put_fastpath(t))
		return -EMSGSIZE;

	if (ler_decide(t->ln, t->in->ifindex, vrf ? vrf->ifindex : 0, &t->pkt,
		       &t->decision))
		return follow_rule(t);
	return leave_to_ip(t, "no_rule");
}

static struct dst_entry *route_own(struct trace *t)
{
	const struct ler_packet *pkt = &t->pkt;
	struct flowi flow = { .flowi_mark = pkt->mark,
			      .flowi_proto = pkt->proto };
	union flowi_uli *ports = t->ipv6 ? &flow.u.ip6.uli : &flow.u.ip4.uli;

	if (pkt->flags & LER_PACKET_PORTS) {
		ports->ports.sport = htons(pkt->sport);
		ports->ports.dport = htons(pkt->dport);
	}
	if (t->ipv6) {
		flow.u.ip6.saddr = ipv6_hdr(t->skb)->saddr;
		flow.u.ip6.daddr = ipv6_hdr(t->skb)->daddr;
		flow.u.ip6.flowlabel = ip6_flowinfo(ipv6_hdr(t->skb));
		return ip6_dst_lookup_flow(t->ln->net, NULL, &flow.u.ip6, NULL);
	}
	flow.u.ip4.saddr = ip_hdr(t->skb)->saddr;
	flow.u.ip4.daddr = ip_hdr(t->skb)->daddr;
	ler_flowi4_set_dscp(&flow.u.ip4, inet_dsfield_to_dscp(pkt->dscp << 2));
	return (struct dst_entry *)ip_route_output_key(t->ln->net, &flow.u.ip4);
}

static int trace_own(struct trace *t)
{
	struct dst_entry *route = route_own(t);

	if (IS_ERR(route))
		return put_verdict(t, LER_TRACE_VERDICT_DROP, "no_route");
	skb_dst_set(t->skb, route);
	if (!ler_is_lsp_ping(&t->pkt) &&
	    ler_decide_own(t->ln, &t->pkt, &t->decision))
		return follow_rule(t);
	return leave_to_ip(t, "no_rule");
}

static int run(struct trace *t, struct genl_info *info)
{
	const struct nlattr *attr = info->attrs[LER_A_PROBE_IIF];
	char iif[IFNAMSIZ] = {};
	int err;

	ler_get_string(attr, iif, sizeof(iif));
	if (strcmp(iif, LER_IIF_LOCAL)) {
		t->in = __dev_get_by_name(t->ln->net, iif);
		if (!t->in) {
			NL_SET_ERR_MSG_ATTR(info->extack, attr,
					    "there is no such interface");
			return -ENXIO;
		}
	}
	if (t->ipv6 && !ipv6_mod_enabled()) {
		GENL_SET_ERR_MSG(info, "this kernel runs without IPv6");
		return -EAFNOSUPPORT;
	}

	rcu_read_lock();
	local_bh_disable();
	err = t->in ? trace_forwarded(t) : trace_own(t);
	skb_dst_drop(t->skb);
	local_bh_enable();
	rcu_read_unlock();
	return err ? -EMSGSIZE : 0;
}

static int make_packet(struct trace *t, struct genl_info *info)
{
	int err = ler_probe_describe(info, &t->pkt);

	if (err)
		return err;
	t->ipv6 = t->pkt.family == AF_INET6;
	t->skb = ler_sample_make(&t->pkt);
	if (t->skb == ERR_PTR(-EMSGSIZE))
		GENL_SET_ERR_MSG(info, "no IP packet is that long");
	if (IS_ERR(t->skb))
		return PTR_ERR(t->skb);

	if (t->ipv6)
		ler_packet_parse6(t->skb, 0, &t->pkt);
	else
		ler_packet_parse4(t->skb, 0, &t->pkt);
	t->pkt.skb = t->skb;
	return 0;
}

int ler_nl_trace_doit(struct sk_buff *request, struct genl_info *info)
{
	struct trace t = { .ln = ler_net(genl_info_net(info)) };
	int err = make_packet(&t, info);

	if (err)
		return err;
	t.reply = ler_nl_new(info, LER_CMD_TRACE, REPLY_SIZE);
	if (!t.reply) {
		consume_skb(t.skb);
		return -ENOMEM;
	}

	mutex_lock(&t.ln->lock);
	rtnl_lock();
	err = run(&t, info);
	rtnl_unlock();
	if (!err)
		err = ler_probe_put_rule(t.reply, t.ln, t.rule);
	mutex_unlock(&t.ln->lock);
	consume_skb(t.skb);
	return ler_nl_reply(t.reply, info, err);
}
