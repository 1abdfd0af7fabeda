// SPDX-License-Identifier: GPL-2.0
#include <arpa/inet.h>
#include <linux/mpls.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "agent/lib/sorted.h"
#include "agent/mib/kernel/network.h"
#include "agent/mib/lsr/routes.h"
#include "agent/snmp/agent.h"

#define LABEL_BITS 20
#define HOPS_MAX 255

static int compare_routes(const void *a, const void *b)
{
	const struct route *x = a, *y = b;

	return (x->label > y->label) - (x->label < y->label);
}

static struct sorted routes = { .compare = compare_routes };
static void (*listener)(const struct route *before, const struct route *now);

const struct route *route_find(uint32_t label)
{
	return sorted_find(&routes, &(struct route){ label });
}

const struct route *route_from(uint32_t label)
{
	size_t at = sorted_seek(&routes, &(struct route){ label });

	return at < routes.count ? routes.items[at] : NULL;
}

size_t routes_count(void)
{
	return routes.count;
}

uint32_t route_label_limit(void)
{
	FILE *file = fopen("/proc/sys/net/mpls/platform_labels", "re");
	char text[16];
	bool read = file && fgets(text, sizeof(text), file);

	if (file)
		fclose(file);
	return read ? strtoul(text, NULL, 10) : 0;
}

/* With no hops, the route goes. */
static int store(const struct route *head, const struct route_hop *hops,
		 bool tell)
{
	size_t size = head->hop_count * sizeof(*hops),
	       at = sorted_seek(&routes, head);
	struct route *before = sorted_find(&routes, head), *now = NULL;

	if (size) {
		now = sorted_reserve(&routes, 1) ? malloc(sizeof(*now) + size) :
						   NULL;
		if (!now)
			return -ENOMEM;
		*now = *head;
		now->seen = true;
		memcpy(now->hops, hops, size);
	}
	if (now && before)
		routes.items[at] = now;
	else if (now)
		sorted_insert(&routes, now);
	else
		sorted_remove(&routes, head);
	if (tell && (before || now))
		listener(before, now);
	free(before);
	return 0;
}

static uint32_t parse_labels(const struct nlattr *attr, uint32_t *labels,
			     uint32_t room)
{
	uint32_t count = attr ? mnl_attr_get_payload_len(attr) /
					 sizeof(uint32_t) :
				0,
		 i;

	for (i = 0; i < count && i < room; i++)
		labels[i] = ntohl(((const uint32_t *)mnl_attr_get_payload(
				    attr))[i]) >>
			    MPLS_LS_LABEL_SHIFT;
	return i;
}

static void parse_hop(struct ler_attrs attrs, uint32_t ifindex,
		      struct route_hop *hop)
{
	const struct nlattr *tb[RTA_NEWDST + 1];
	const struct rtvia *via;
	size_t len;

	ler_attrs_index(attrs, tb, RTA_NEWDST);
	memset(hop, 0, sizeof(*hop));
	hop->ifindex = ifindex ?: ler_attr_uint(tb[RTA_OIF]);
	hop->label_count =
		parse_labels(tb[RTA_NEWDST], hop->labels, ROUTE_LABELS_MAX);
	if (!tb[RTA_VIA])
		return;
	via = mnl_attr_get_payload(tb[RTA_VIA]);
	len = mnl_attr_get_payload_len(tb[RTA_VIA]) - sizeof(*via);
	if (len <= sizeof(hop->via.octets) && via->rtvia_family != AF_PACKET) {
		hop->via.len = len;
		memcpy(hop->via.octets, via->rtvia_addr, len);
	}
}

static uint32_t parse_multipath(const struct nlattr *attr,
				struct route_hop *hops)
{
	const struct rtnexthop *next = mnl_attr_get_payload(attr);
	int len = mnl_attr_get_payload_len(attr);
	uint32_t count = 0;

	while (count < HOPS_MAX && len >= (int)sizeof(*next) &&
	       RTNH_OK(next, len)) {
		parse_hop((struct ler_attrs){ next + 1,
					      next->rtnh_len - sizeof(*next) },
			  next->rtnh_ifindex, &hops[count++]);
		len -= RTNH_ALIGN(next->rtnh_len);
		next = RTNH_NEXT(next);
	}
	return count;
}

static int note_route(const struct nlmsghdr *nlh, void *data)
{
	static struct route_hop hops[HOPS_MAX];
	const struct rtmsg *header = mnl_nlmsg_get_payload(nlh);
	struct ler_attrs attrs = ler_rtnl_attrs(nlh, sizeof(*header));
	struct route route = { .protocol = header->rtm_protocol };
	const struct nlattr *tb[RTA_MULTIPATH + 1];

	ler_attrs_index(attrs, tb, RTA_MULTIPATH);
	if (header->rtm_family != AF_MPLS ||
	    !parse_labels(tb[RTA_DST], &route.label, 1))
		return 0;
	if (nlh->nlmsg_type == RTM_NEWROUTE && tb[RTA_MULTIPATH])
		route.hop_count = parse_multipath(tb[RTA_MULTIPATH], hops);
	else if (nlh->nlmsg_type == RTM_NEWROUTE)
		parse_hop(attrs, 0, &hops[route.hop_count++]);
	return store(&route, hops,
		     nlh->nlmsg_flags & NLM_F_MULTI || !network_is_echo(nlh));
}

static void on_event(const struct nlmsghdr *nlh)
{
	if (nlh->nlmsg_type == RTM_NEWROUTE || nlh->nlmsg_type == RTM_DELROUTE)
		note_route(nlh, NULL);
}

static struct nlmsghdr *route_msg(uint16_t type, uint16_t flags)
{
	static uint32_t buffer[8192];
	struct rtmsg *header =
		ler_rtnl_start(buffer, type, flags, sizeof(*header));

	*header = (struct rtmsg){
		.rtm_family = AF_MPLS,
		.rtm_dst_len = LABEL_BITS,
		.rtm_table = RT_TABLE_MAIN,
		.rtm_protocol = LER_PROTOCOL_XC,
		.rtm_type = RTN_UNICAST,
	};
	return (void *)buffer;
}

static void read_all(void)
{
	for (size_t i = 0; i < routes.count; i++)
		((struct route *)routes.items[i])->seen = false;
	/* A kernel without AF_MPLS would answer with all its other routes. */
	if (route_label_limit() &&
	    ler_rtnl_ask(&network_requests, route_msg(RTM_GETROUTE, NLM_F_DUMP),
			 note_route, NULL, NULL)) {
		log_error("cannot read the routes of AF_MPLS");
		return;
	}
	for (size_t i = routes.count; i--;) {
		const struct route *route = routes.items[i];

		if (!route->seen)
			store(&(struct route){ route->label }, NULL, true);
	}
}

int routes_start(void (*changed)(const struct route *before,
				 const struct route *now))
{
	static struct network_listener rtnl = { { RTNLGRP_MPLS_ROUTE },
						read_all,
						on_event };

	listener = changed;
	return network_listen(&rtnl);
}

static void put_labels(struct nlmsghdr *nlh, uint16_t type,
		       const uint32_t *labels, uint32_t count)
{
	uint32_t entries[ROUTE_LABELS_MAX];

	for (uint32_t i = 0; i < count; i++)
		entries[i] = htonl(labels[i] << MPLS_LS_LABEL_SHIFT |
				   (i + 1 == count) << MPLS_LS_S_SHIFT);
	if (count)
		mnl_attr_put(nlh, type, count * sizeof(*entries), entries);
}

static void put_hop(struct nlmsghdr *nlh, const struct route_hop *hop)
{
	struct rtnexthop *next = mnl_nlmsg_put_extra_header(nlh, sizeof(*next));
	struct {
		uint16_t family;
		uint8_t octets[sizeof(hop->via.octets)];
	} via = { hop->via.len == sizeof(struct in_addr) ? AF_INET : AF_INET6 };

	put_labels(nlh, RTA_NEWDST, hop->labels, hop->label_count);
	memcpy(via.octets, hop->via.octets, hop->via.len);
	if (hop->via.len)
		mnl_attr_put(nlh, RTA_VIA, sizeof(via.family) + hop->via.len,
			     &via);
	next->rtnh_ifindex = (int)hop->ifindex;
	next->rtnh_len = (char *)mnl_nlmsg_get_payload_tail(nlh) - (char *)next;
}

int route_write(uint32_t label, const struct route_hop *hops, size_t count,
		struct ler_error *err)
{
	const struct route *route = route_find(label);
	struct ler_error cause;
	struct nlmsghdr *nlh;
	struct nlattr *nest;
	int ret;

	if (!count && (!route || route_is_foreign(route)))
		return 0;
	if (route_is_foreign(route))
		return ler_fail(err, -EEXIST,
				"label %u has a route of another program's",
				label);
	if (route && route->hop_count == count &&
	    !memcmp(route->hops, hops, count * sizeof(*hops)))
		return 0;

	nlh = count ? route_msg(RTM_NEWROUTE,
				NLM_F_CREATE |
					(route ? NLM_F_REPLACE : NLM_F_EXCL)) :
		      route_msg(RTM_DELROUTE, 0);
	put_labels(nlh, RTA_DST, &label, 1);
	if (count) {
		nest = mnl_attr_nest_start(nlh, RTA_MULTIPATH);
		for (size_t i = 0; i < count; i++)
			put_hop(nlh, &hops[i]);
		mnl_attr_nest_end(nlh, nest);
	}
	ret = ler_rtnl_ask(&network_requests, nlh, NULL, NULL, &cause);
	if (ret)
		return ler_fail(err, ret,
				"AF_MPLS refuses the route for label %u: %s",
				label, cause.text);
	/* Its event follows, but may not be read before the next write. */
	store(&(struct route){ label, LER_PROTOCOL_XC, .hop_count = count },
	      hops, false);
	return 0;
}
