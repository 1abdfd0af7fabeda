// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/lerctl/host_routes.h"

#include <linux/fib_rules.h>
#include <linux/nexthop.h>
#include <linux/rtnetlink.h>
#include <stdio.h>
#include <string.h>

#define MAIN_PRIORITY 32766

struct walk {
	bool (*route)(const struct host_route *route, void *data);
	bool (*policy)(const struct host_policy *policy, void *data);
	void *data;
	bool has_policies[HOST_FAMILIES];
	struct ler_dict nexthops; /* Of struct nexthop, by number. */
};

/* A next hop object: a device, or a group of others. */
struct nexthop {
	uint32_t oif;
	size_t count;
	uint32_t members[];
};

static void copy_value(void *to, size_t size, const struct nlattr *attr)
{
	if (attr && mnl_attr_get_payload_len(attr) == size)
		memcpy(to, mnl_attr_get_payload(attr), size);
}

static struct host_prefix prefix_of(uint8_t family, const struct nlattr *attr,
				    uint8_t len)
{
	struct host_prefix prefix = { .ip.len = family == AF_INET ? 4 : 16,
				      .len = len };

	copy_value(prefix.ip.octets, prefix.ip.len, attr);
	return prefix;
}

static int verdict(bool ok)
{
	return ok ? 0 : -ENOMEM;
}

static bool offer_hops(const struct walk *walk, struct host_route *route,
		       const struct nlattr *multipath)
{
	const struct rtnexthop *hop = mnl_attr_get_payload(multipath);
	int left = mnl_attr_get_payload_len(multipath);

	while (left >= (int)sizeof(*hop) && RTNH_OK(hop, left)) {
		route->oif = hop->rtnh_ifindex;
		if (!walk->route(route, walk->data))
			return false;
		left -= RTNH_ALIGN(hop->rtnh_len);
		hop = RTNH_NEXT(hop);
	}
	return true;
}

static int note_nexthop(const struct nlmsghdr *nlh, void *data)
{
	const struct nexthop_grp *group = NULL;
	const struct nlattr *tb[NHA_OIF + 1];
	struct walk *walk = data;
	struct nexthop *nexthop;
	size_t count = 0;
	uint32_t id;

	host_index_msg(nlh, sizeof(struct nhmsg), tb, NHA_OIF);
	id = ler_attr_uint(tb[NHA_ID]);
	if (ler_dict_find(&walk->nexthops, &id, sizeof(id)))
		return 0;
	if (tb[NHA_GROUP]) {
		group = mnl_attr_get_payload(tb[NHA_GROUP]);
		count = mnl_attr_get_payload_len(tb[NHA_GROUP]) /
			sizeof(*group);
	}
	nexthop = ler_dict_obtain(&walk->nexthops, &id, sizeof(id),
				  sizeof(*nexthop) + count * sizeof(uint32_t));
	if (!nexthop)
		return verdict(false);
	*nexthop = (struct nexthop){ ler_attr_uint(tb[NHA_OIF]), count };
	for (size_t i = 0; i < count; i++)
		nexthop->members[i] = group[i].id;
	return 0;
}

static bool offer_nexthop(const struct walk *walk, struct host_route *route,
			  uint32_t id)
{
	const struct nexthop *nexthop =
		ler_dict_find(&walk->nexthops, &id, sizeof(id));
	size_t count = nexthop && nexthop->count ? nexthop->count : 1;

	for (size_t i = 0; i < count; i++) {
		const struct nexthop *member = nexthop;

		if (nexthop && nexthop->count)
			member = ler_dict_find(&walk->nexthops,
					       &nexthop->members[i],
					       sizeof(id));
		route->oif = member ? member->oif : 0;
		if (!walk->route(route, walk->data))
			return false;
	}
	return true;
}

static int note_route(const struct nlmsghdr *nlh, void *data)
{
	const struct rtmsg *header = mnl_nlmsg_get_payload(nlh);
	const struct nlattr *tb[RTA_MAX + 1];
	const struct walk *walk = data;
	struct host_route route;

	if ((header->rtm_family != AF_INET && header->rtm_family != AF_INET6) ||
	    header->rtm_flags & RTM_F_CLONED)
		return 0;
	host_index_msg(nlh, sizeof(*header), tb, RTA_MAX);
	route = (struct host_route){
		.dst = prefix_of(header->rtm_family, tb[RTA_DST],
				 header->rtm_dst_len),
		.table = ler_attr_uint(tb[RTA_TABLE]),
		.metric = ler_attr_uint(tb[RTA_PRIORITY]),
		.oif = ler_attr_uint(tb[RTA_OIF]),
		.type = header->rtm_type,
	};
	/* With nexthop_compat_mode=0, that is all that the route says. */
	if (tb[RTA_NH_ID])
		return verdict(offer_nexthop(walk, &route,
					     ler_attr_uint(tb[RTA_NH_ID])));
	return verdict(tb[RTA_MULTIPATH] ?
			       offer_hops(walk, &route, tb[RTA_MULTIPATH]) :
			       walk->route(&route, walk->data));
}

int host_each_route(bool (*fn)(const struct host_route *route, void *data),
		    void *data, struct ler_error *err)
{
	struct walk walk = { .route = fn, .data = data };
	int ret = ler_rtnl_dump(NULL, RTM_GETNEXTHOP, sizeof(struct nhmsg),
				note_nexthop, &walk, err);

	if (!ret)
		ret = ler_rtnl_dump(NULL, RTM_GETROUTE, sizeof(struct rtmsg),
				    note_route, &walk, err);
	ler_dict_free(&walk.nexthops);
	return ret;
}

/* Clears the index that it finds. */
static int note_label_route(const struct nlmsghdr *nlh, void *data)
{
	const struct rtmsg *header = mnl_nlmsg_get_payload(nlh);
	const struct nlattr *tb[RTA_OIF + 1];
	uint32_t *ifindex = data;

	host_index_msg(nlh, sizeof(*header), tb, RTA_OIF);
	/* The kernel has routes of its own for the explicit null labels. */
	if (header->rtm_family == AF_MPLS &&
	    header->rtm_protocol != RTPROT_KERNEL &&
	    ler_attr_uint(tb[RTA_OIF]) == *ifindex)
		*ifindex = 0;
	return 0;
}

bool host_switches_to(uint32_t ifindex)
{
	ler_rtnl_dump(NULL, RTM_GETROUTE, sizeof(struct rtmsg),
		      note_label_route, &ifindex, NULL);
	return !ifindex;
}

static void read_selectors(struct host_policy *policy,
			   const struct fib_rule_hdr *header,
			   const struct nlattr **tb)
{
	policy->src = prefix_of(header->family, tb[FRA_SRC], header->src_len);
	policy->dst = prefix_of(header->family, tb[FRA_DST], header->dst_len);
	snprintf(policy->iif, sizeof(policy->iif), "%s",
		 ler_attr_str(tb[FRA_IIFNAME]));
	policy->proto = ler_attr_uint(tb[FRA_IP_PROTO]);
	copy_value(policy->sport, sizeof(policy->sport), tb[FRA_SPORT_RANGE]);
	copy_value(policy->dport, sizeof(policy->dport), tb[FRA_DPORT_RANGE]);
	policy->is_vague = header->tos || tb[FRA_FWMARK] || tb[FRA_FWMASK] ||
			   tb[FRA_TUN_ID];
}

static int note_policy(const struct nlmsghdr *nlh, void *data)
{
	const struct fib_rule_hdr *header = mnl_nlmsg_get_payload(nlh);
	const struct nlattr *tb[FRA_MAX + 1];
	struct walk *walk = data;
	struct host_policy policy;

	if (header->family != AF_INET && header->family != AF_INET6)
		return 0;
	walk->has_policies[header->family == AF_INET6] = true;
	host_index_msg(nlh, sizeof(*header), tb, FRA_MAX);
	policy = (struct host_policy){
		.priority = ler_attr_uint(tb[FRA_PRIORITY]),
		.table = ler_attr_uint(tb[FRA_TABLE]),
		.action = header->action,
		.l3mdev = ler_attr_uint(tb[FRA_L3MDEV]),
		.src = prefix_of(header->family, NULL, 0),
		.dst = prefix_of(header->family, NULL, 0),
		.is_vague = true,
	};
	/* Without a limit this is -1. */
	if (tb[FRA_SUPPRESS_PREFIXLEN])
		policy.shortest =
			mnl_attr_get_u32(tb[FRA_SUPPRESS_PREFIXLEN]) + 1;

	if (!(header->flags & FIB_RULE_INVERT)) {
		read_selectors(&policy, header, tb);
		if (tb[FRA_OIFNAME] || tb[FRA_UID_RANGE] ||
		    !strcmp(policy.iif, "lo"))
			return 0;
	}
	return verdict(walk->policy(&policy, walk->data));
}

int host_each_policy(bool (*fn)(const struct host_policy *policy, void *data),
		     void *data, struct ler_error *err)
{
	struct walk walk = { .policy = fn, .data = data };
	int ret = ler_rtnl_dump(NULL, RTM_GETRULE, sizeof(struct fib_rule_hdr),
				note_policy, &walk, err);

	if (ret && ret != -EOPNOTSUPP)
		return ret;
	/* A kernel without policy routing has just the main table. */
	for (enum host_family i = 0; i < HOST_FAMILIES; i++) {
		struct host_prefix all =
			prefix_of(i == HOST_IPV4 ? AF_INET : AF_INET6, NULL, 0);
		struct host_policy only = { MAIN_PRIORITY, RT_TABLE_MAIN,
					    FR_ACT_TO_TBL, .src = all,
					    .dst = all };

		if (!walk.has_policies[i] && !fn(&only, data))
			return ler_no_memory(err);
	}
	return 0;
}
