// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/bgpd/rtnl.h"

#include <arpa/inet.h>
#include <endian.h>
#include <linux/filter.h>
#include <linux/lwtunnel.h>
#include <string.h>

#include "agent/cmd/bgpd/base.h"
#include "agent/lib/encap.h"
#include "agent/lib/rtnl.h"

/* So few that the socket has room for a refusal of each. */
#define BATCH_MAX 64
#define REQUEST_SIZE_MAX 256

static struct ler_rtnl requests = { .descr = "the routing table" };
static struct ler_rtnl events = { .descr = "routing events" };
static struct ler_error err;
static uint32_t ifindex;

/* The sequence number of a change is its place here. */
static struct {
	uint32_t messages[BATCH_MAX * REQUEST_SIZE_MAX / sizeof(uint32_t)];
	size_t len, count;
	void *tags[BATCH_MAX];
	enum route_change changes[BATCH_MAX];
	rtnl_refusal_fn *refused;
} batch;

static void need(int ret)
{
	if (ret)
		log_fatal("routing netlink: %s", err.text);
}

/* Loading a full table would otherwise overflow the socket with echoes. */
static void drop_own_events(int fd)
{
	struct sock_filter code[] = {
		BPF_STMT(BPF_LD | BPF_W | BPF_ABS,
			 offsetof(struct nlmsghdr, nlmsg_pid)),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K,
			 htonl(mnl_socket_get_portid(requests.socket)), 0, 1),
		BPF_STMT(BPF_RET | BPF_K, 0),
		BPF_STMT(BPF_RET | BPF_K, UINT32_MAX),
	};
	struct sock_fprog program = { ARRAY_SIZE(code), code };

	if (setsockopt(fd, SOL_SOCKET, SO_ATTACH_FILTER, &program,
		       sizeof(program)))
		log_fatal("cannot filter routing events: %m");
}

int rtnl_open(rtnl_refusal_fn *refused)
{
	/* IPv4 routes go with their link, address or next hop, unannounced. */
	int groups[] = { RTNLGRP_IPV4_ROUTE, RTNLGRP_IPV6_ROUTE, RTNLGRP_LINK,
			 RTNLGRP_IPV4_IFADDR, RTNLGRP_NEXTHOP };

	batch.refused = refused;
	need(ler_rtnl_open(&requests, &err));
	for (size_t i = 0; i < ARRAY_SIZE(groups); i++)
		need(ler_rtnl_join(&events, groups[i], &err));
	drop_own_events(mnl_socket_get_fd(events.socket));
	return mnl_socket_get_fd(events.socket);
}

/* RTNH_F_DEAD and RTNH_F_LINKDOWN, where they hold for every next hop. */
static unsigned int hop_flags(const struct rtmsg *rtm,
			      const struct nlattr *multipath)
{
	unsigned int flags = RTNH_F_DEAD | RTNH_F_LINKDOWN;
	const struct rtnexthop *hop;
	int len;

	if (!multipath)
		return rtm->rtm_flags & flags;
	hop = mnl_attr_get_payload(multipath);
	len = mnl_attr_get_payload_len(multipath);
	for (; len >= (int)sizeof(*hop) && RTNH_OK(hop, len);
	     len -= RTNH_ALIGN(hop->rtnh_len), hop = RTNH_NEXT(hop))
		flags &= hop->rtnh_flags & RTNH_F_DEAD ?
				 flags :
				 hop->rtnh_flags & RTNH_F_LINKDOWN;
	return flags;
}

static uint64_t parse_id(const struct nlattr *const tb[])
{
	const struct nlattr *encap[LWTUNNEL_IP_ID + 1];

	if (!tb[RTA_ENCAP] || ler_attr_uint(tb[RTA_OIF]) != ifindex ||
	    ler_attr_uint(tb[RTA_ENCAP_TYPE]) != LWTUNNEL_ENCAP_IP)
		return 0;
	ler_attrs_index(ler_nest_attrs(tb[RTA_ENCAP]), encap, LWTUNNEL_IP_ID);
	return be64toh(ler_attr_uint(encap[LWTUNNEL_IP_ID]));
}

/* False for a route that has no bearing on where an outer packet goes. */
static bool parse_route(const struct nlmsghdr *nlh, struct kernel_route *route)
{
	const struct rtmsg *rtm = mnl_nlmsg_get_payload(nlh);
	bool local = rtm->rtm_table == RT_TABLE_LOCAL;
	const struct nlattr *tb[RTA_ENCAP + 1];
	unsigned int flags;

	if ((rtm->rtm_family != AF_INET && rtm->rtm_family != AF_INET6) ||
	    (rtm->rtm_table != RT_TABLE_MAIN && !local) || rtm->rtm_tos ||
	    rtm->rtm_src_len || rtm->rtm_flags & RTM_F_CLONED)
		return false;
	ler_attrs_index(ler_rtnl_attrs(nlh, sizeof(*rtm)), tb, RTA_ENCAP);
	*route = (struct kernel_route){
		.prefix = bgp_prefix(rtm->rtm_family == AF_INET ? 4 : 16,
				     tb[RTA_DST] ?
					     mnl_attr_get_payload(tb[RTA_DST]) :
					     &in6addr_any,
				     rtm->rtm_dst_len),
		.metric = ler_attr_uint(tb[RTA_PRIORITY]),
	};
	flags = hop_flags(rtm, tb[RTA_MULTIPATH]);
	if (local || rtm->rtm_type == RTN_LOCAL) {
		route->kind = ROUTE_LOCAL;
	} else if (rtm->rtm_protocol == RTNL_PROTOCOL) {
		route->kind = ROUTE_OURS;
		route->id = parse_id(tb);
		if (!tb[RTA_ENCAP])
			route->device = ler_attr_uint(tb[RTA_OIF]);
	} else if (flags & RTNH_F_DEAD && nlh->nlmsg_flags & NLM_F_MULTI) {
		return false; /* Lookups pass over it. */
	} else if (rtm->rtm_type != RTN_UNICAST || flags) {
		route->kind = ROUTE_UNUSABLE;
	}
	return true;
}

static int take_route(const struct nlmsghdr *nlh, void *data)
{
	rtnl_route_fn **fn = data;
	struct kernel_route route;

	if (nlh->nlmsg_type != RTM_NEWROUTE && nlh->nlmsg_type != RTM_DELROUTE)
		(*fn)(NULL);
	else if (parse_route(nlh, &route))
		(*fn)(&route);
	return 0;
}

void rtnl_read_events(rtnl_route_fn *fn)
{
	if (!ler_rtnl_read_events(&events, take_route, &fn))
		fn(NULL);
}

static int take_link(const struct nlmsghdr *nlh, void *unused)
{
	const struct ifinfomsg *link = mnl_nlmsg_get_payload(nlh);

	ifindex = link->ifi_index;
	return 0;
}

void rtnl_find_interface(void)
{
	ifindex = 0;
	ler_rtnl_get_link(&requests, LER_ENCAP_IFNAME, take_link, NULL, NULL);
}

void rtnl_dump_links(ler_msg_fn *fn)
{
	need(ler_rtnl_dump(&requests, RTM_GETLINK, sizeof(struct ifinfomsg), fn,
			   NULL, &err));
}

void rtnl_dump(rtnl_route_fn *fn)
{
	/*
	 * This also waits for the RTNL lock, which a dump may not take: a link
	 * is announced to be down before its routes are gone.
	 */
	rtnl_find_interface();
	need(ler_rtnl_dump(&requests, RTM_GETROUTE, sizeof(struct rtmsg),
			   take_route, &fn, &err));
}

static void put_way(struct nlmsghdr *nlh, const struct kernel_route *route)
{
	/* With no gateway, IPv6 makes a neighbour for each destination. */
	static const uint8_t gateway[16] = { 0xfe, 0x80, [15] = 1 };
	struct nlattr *encap;

	mnl_attr_put_u32(nlh, RTA_OIF, route->device ?: ifindex);
	if (route->prefix.size == sizeof(gateway))
		mnl_attr_put(nlh, RTA_GATEWAY, sizeof(gateway), gateway);
	if (route->device)
		return;
	mnl_attr_put_u16(nlh, RTA_ENCAP_TYPE, LWTUNNEL_ENCAP_IP);
	encap = mnl_attr_nest_start(nlh, RTA_ENCAP);
	mnl_attr_put_u64(nlh, LWTUNNEL_IP_ID, htobe64(route->id));
	mnl_attr_nest_end(nlh, encap);
}

void rtnl_queue(enum route_change change, const struct kernel_route *route,
		void *tag)
{
	static const uint16_t flags[] = {
		[ROUTE_ADD] = NLM_F_CREATE | NLM_F_EXCL,
		[ROUTE_REPLACE] = NLM_F_CREATE | NLM_F_REPLACE,
		[ROUTE_DELETE] = 0,
	};
	struct nlmsghdr *nlh = (void *)((char *)batch.messages + batch.len);
	struct rtmsg *rtm = ler_rtnl_start(
		nlh, change == ROUTE_DELETE ? RTM_DELROUTE : RTM_NEWROUTE,
		flags[change], sizeof(*rtm));

	nlh->nlmsg_seq = batch.count;
	rtm->rtm_family = route->prefix.size == 4 ? AF_INET : AF_INET6;
	rtm->rtm_dst_len = route->prefix.bits;
	rtm->rtm_table = RT_TABLE_MAIN;
	rtm->rtm_protocol = RTNL_PROTOCOL;
	mnl_attr_put(nlh, RTA_DST, route->prefix.size, route->prefix.octets);
	mnl_attr_put_u32(nlh, RTA_PRIORITY, route->metric);
	if (change == ROUTE_DELETE) {
		rtm->rtm_scope = RT_SCOPE_NOWHERE;
	} else {
		rtm->rtm_type = RTN_UNICAST;
		put_way(nlh, route);
	}

	batch.len += nlh->nlmsg_len;
	batch.tags[batch.count] = tag;
	batch.changes[batch.count] = change;
	if (++batch.count == BATCH_MAX)
		rtnl_flush();
}

static int take_refusal(const struct nlmsghdr *nlh, void *unused)
{
	int error = -*(const int *)mnl_nlmsg_get_payload(nlh);

	if (error && nlh->nlmsg_seq < batch.count)
		batch.refused(batch.tags[nlh->nlmsg_seq],
			      batch.changes[nlh->nlmsg_seq], error);
	return 0;
}

void rtnl_flush(void)
{
	if (batch.count)
		need(ler_rtnl_send_batch(&requests, batch.messages, batch.len,
					 take_refusal, NULL, &err));
	batch.len = 0;
	batch.count = 0;
}
