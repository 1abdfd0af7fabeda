// SPDX-License-Identifier: GPL-2.0
/* ftn-match: which rule the classifier finds for a packet that is described. */
#include <linux/in.h>
#include <net/l3mdev.h>

#include "kmod/core/parse.h"
#include "kmod/ftn/decide.h"

/* Gives @pkt the flags of a real packet like it. */
static void describe_headers(struct nlattr **tb, struct ler_packet *pkt)
{
	u8 fragment = ler_get_u8(tb[LER_A_PROBE_FRAGMENT], LER_FRAGMENT_NO);
	bool ipv6 = pkt->family == AF_INET6;

	pkt->details.fragment =
		fragment == LER_FRAGMENT_ANY ? LER_FRAGMENT_FIRST : fragment;
	if (ipv6)
		pkt->flags |= LER_PACKET_FLOW_LABEL;
	if (fragment == LER_FRAGMENT_LATER)
		return;
	if (pkt->proto == IPPROTO_TCP)
		pkt->flags |= LER_PACKET_TCP_FLAGS;
	if (pkt->proto == (ipv6 ? IPPROTO_ICMPV6 : IPPROTO_ICMP))
		pkt->flags |= LER_PACKET_ICMP;
	if (ler_proto_has_ports(pkt->proto) &&
	    (tb[LER_A_PROBE_SPORT] || tb[LER_A_PROBE_DPORT])) {
		pkt->flags |= LER_PACKET_PORTS;
		pkt->sport = ler_get_u16(tb[LER_A_PROBE_SPORT], 0);
		pkt->dport = ler_get_u16(tb[LER_A_PROBE_DPORT], 0);
	}
}

int ler_probe_describe(struct genl_info *info, struct ler_packet *pkt)
{
	struct nlattr **tb = info->attrs;
	const struct nlattr *src = tb[LER_A_PROBE_SRC],
			    *dst = tb[LER_A_PROBE_DST];
	int len = src ? nla_len(src) : 0;

	if (!dst || nla_len(dst) != len ||
	    (len != sizeof(struct in_addr) && len != sizeof(struct in6_addr))) {
		GENL_SET_ERR_MSG(info,
				 "a packet needs two addresses of one family");
		return -EINVAL;
	}
	*pkt = (struct ler_packet){
		.family = len == sizeof(struct in_addr) ? AF_INET : AF_INET6,
		.src = ler_addr_from_bytes(nla_data(src), len),
		.dst = ler_addr_from_bytes(nla_data(dst), len),
		.proto = ler_get_u8(tb[LER_A_PROBE_PROTO], 0),
		.dscp = ler_get_u8(tb[LER_A_PROBE_DSCP], 0),
	};
	describe_headers(tb, pkt);
	ler_residual_describe(tb, pkt);
	return 0;
}

static u32 classify(struct ler_net *ln, const char *iif, struct ler_packet *pkt)
{
	const struct ler_port *port = ler_port_find(ln, iif);
	const struct ler_entry *entry = NULL;
	const struct net_device *dev;
	int ifindex = 0, vrf = 0;
	u32 id;

	pkt->commit_seq = ln->commit_seq;
	rcu_read_lock();
	dev = dev_get_by_name_rcu(ln->net, iif);
	if (dev)
		ifindex = dev->ifindex;
	if (dev && netif_is_l3_slave(dev))
		vrf = l3mdev_master_ifindex_rcu(dev);
	/* An absent interface has its list all the same. */
	if (port && !ler_port_is_present(port))
		entry = ler_classify_by(&port->ftn, ln->commit_seq, pkt);
	if (!strcmp(iif, LER_IIF_LOCAL))
		entry = ler_classify_by(&ln->ftn->own, ln->commit_seq, pkt);
	else if (!entry)
		entry = ler_classify(ln, ln->commit_seq, ifindex, vrf, pkt);
	id = entry ? ntohl(entry->map->id) : 0;
	rcu_read_unlock();
	return id;
}

int ler_probe_put_rule(struct sk_buff *skb, struct ler_net *ln, u32 id)
{
	struct ler_rule *rule = ler_rule_find(ln->ftn, id);
	struct nlattr *nest;

	if (!rule)
		return 0;
	nest = nla_nest_start(skb, LER_A_PROBE_RULE);
	if (!nest || ler_table_fill(&ler_rule_type, skb, ln, &rule->node))
		return -EMSGSIZE;
	nla_nest_end(skb, nest);
	return 0;
}

int ler_nl_ftn_match_doit(struct sk_buff *skb, struct genl_info *info)
{
	struct ler_net *ln = ler_net(genl_info_net(info));
	char iif[IFNAMSIZ] = {};
	struct sk_buff *reply;
	struct ler_packet pkt;
	int err;

	err = ler_probe_describe(info, &pkt);
	if (err)
		return err;
	ler_get_string(info->attrs[LER_A_PROBE_IIF], iif, sizeof(iif));
	reply = ler_nl_new(info, LER_CMD_FTN_MATCH, LER_ROW_SIZE_MAX);
	if (!reply)
		return -ENOMEM;

	mutex_lock(&ln->lock);
	err = ler_probe_put_rule(reply, ln, classify(ln, iif, &pkt));
	mutex_unlock(&ln->lock);
	return ler_nl_reply(reply, info, err);
}
