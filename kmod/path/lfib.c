// SPDX-License-Identifier: GPL-2.0
#include "kmod/path/lfib.h"

#include <linux/mpls.h>
#include <linux/sizes.h>
#include <net/rtnh.h>
#include <net/sock.h>

#include "kmod/compat/mpls.h"
#include "kmod/path/path.h"

#define DUMP_SIZE SZ_32K /* netlink puts no more into one read */

struct ler_lfib {
	struct socket *queries, *events;
	ler_lfib_fn *changed;
	void *ctx;
	bool is_bound; /* the socket for queries */
};

static int parse_route(const struct sk_buff *skb, struct nlattr **tb)
{
	const struct nlmsghdr *nlh = nlmsg_hdr(skb);

	if (!nlmsg_ok(nlh, skb->len) || nlh->nlmsg_type < NLMSG_MIN_TYPE)
		return -ENOENT;
	return nlmsg_parse_deprecated(nlh, sizeof(struct rtmsg), tb, RTA_MAX,
				      NULL, NULL);
}

static u32 label_of(__be32 entry)
{
	return ntohl(entry) >> MPLS_LS_LABEL_SHIFT;
}

/* False if the message is about something else. */
static bool describe(const struct nlmsghdr *nlh, struct ler_lfib_route *route)
{
	const struct rtmsg *rtm = nlmsg_data(nlh);
	const struct nlattr *dst, *oif;

	if (nlh->nlmsg_type < NLMSG_MIN_TYPE || nlmsg_len(nlh) < sizeof(*rtm) ||
	    rtm->rtm_family != AF_MPLS)
		return false;
	dst = nlmsg_find_attr(nlh, sizeof(*rtm), RTA_DST);
	oif = nlmsg_find_attr(nlh, sizeof(*rtm), RTA_OIF);
	if (!dst)
		return false;
	*route = (struct ler_lfib_route){
		.label = label_of(nla_get_be32(dst)),
		.protocol = rtm->rtm_protocol,
		.local = ler_get_u32(oif, 0) == LOOPBACK_IFINDEX,
		.gone = nlh->nlmsg_type == RTM_DELROUTE,
	};
	return true;
}

/* Runs in the sender's context, so the queue cannot overflow. */
static void read_events(struct sock *sk)
{
	const struct ler_lfib *lfib = sk->sk_user_data;
	struct ler_lfib_route route;
	struct sk_buff *skb;

	while ((skb = skb_dequeue(&sk->sk_receive_queue))) {
		if (!NETLINK_CB(skb).portid &&
		    nlmsg_ok(nlmsg_hdr(skb), skb->len) &&
		    describe(nlmsg_hdr(skb), &route))
			lfib->changed(lfib->ctx, &route);
		consume_skb(skb);
	}
}

static void report_loss(struct sock *sk)
{
	const struct ler_lfib *lfib = sk->sk_user_data;

	lfib->changed(lfib->ctx, NULL);
}

/*
 * Not to the port that it would get by itself, which is the caller's process ID.
 * Once it is connected to the kernel, no process can send to that port.
 */
static int bind_socket(struct socket *sock, u32 groups)
{
	struct sockaddr_nl address = { AF_NETLINK, .nl_groups = groups };
	struct sockaddr_nl kernel = { AF_NETLINK };
	int err;

	do {
		address.nl_pid = get_random_u32() | BIT(31);
		err = kernel_bind(sock, (void *)&address, sizeof(address));
	} while (err == -EADDRINUSE);
	return err ?: kernel_connect(sock, (void *)&kernel, sizeof(kernel), 0);
}

static int open_socket(struct net *net, struct socket **sock)
{
	return sock_create_kern(net, AF_NETLINK, SOCK_RAW, NETLINK_ROUTE, sock);
}

struct ler_lfib *ler_lfib_open(struct net *net, ler_lfib_fn *changed, void *ctx)
{
	struct ler_lfib *lfib = kzalloc(sizeof(*lfib), LER_GFP);

	if (!lfib)
		return NULL;
	lfib->changed = changed;
	lfib->ctx = ctx;
	if (open_socket(net, &lfib->queries) || open_socket(net, &lfib->events))
		goto fail;
	lfib->events->sk->sk_user_data = lfib;
	lfib->events->sk->sk_data_ready = read_events;
	lfib->events->sk->sk_error_report = report_loss;
	/* Last, so that a failure closes no bound socket under our caller's lock. */
	if (!bind_socket(lfib->events, BIT(RTNLGRP_MPLS_ROUTE - 1)))
		return lfib;
fail:
	ler_lfib_close(lfib);
	return NULL;
}

void ler_lfib_close(struct ler_lfib *lfib)
{
	if (!lfib)
		return;
	if (lfib->queries)
		sock_release(lfib->queries);
	if (lfib->events)
		sock_release(lfib->events);
	kfree(lfib);
}

static bool read_via(const struct nlattr *attr, struct ler_via *via)
{
	const struct rtvia *given = nla_data(attr);
	size_t len = nla_len(attr) - sizeof(*given);

	if (!(given->rtvia_family == AF_INET && len == sizeof(via->v4)) &&
	    !(given->rtvia_family == AF_INET6 && len == sizeof(via->v6)))
		return false;
	via->family = given->rtvia_family;
	memcpy(&via->v6, given->rtvia_addr, len);
	return true;
}

/* Returns 1, or 0 for a next hop that leads to no neighbour of ours. */
static int read_hop(struct net *net, int ifindex, const struct nlattr *attrs,
		    int len, struct ler_hop_spec *hop)
{
	const struct nlattr *labels = nla_find(attrs, len, RTA_NEWDST);
	const struct nlattr *via = nla_find(attrs, len, RTA_VIA);
	const struct net_device *dev;

	memset(hop, 0, sizeof(*hop));
	rcu_read_lock();
	dev = dev_get_by_index_rcu(net, ifindex);
	if (dev && !(dev->flags & IFF_LOOPBACK))
		strscpy(hop->dev, dev->name, sizeof(hop->dev));
	rcu_read_unlock();

	for (int i = 0; labels && i < nla_len(labels) / sizeof(u32); i++) {
		u32 label = label_of(((const __be32 *)nla_data(labels))[i]);

		if (!ler_labels_append(&hop->labels, &label, 1))
			return 0;
	}
	return *hop->dev && (!via || read_via(via, &hop->via));
}

static int read_route(struct net *net, const struct sk_buff *skb,
		      struct ler_hop_spec *hops)
{
	const struct nlmsghdr *nlh = nlmsg_hdr(skb);
	struct nlattr *tb[RTA_MAX + 1];
	struct rtnexthop *next;
	int count = 0, left;

	if (parse_route(skb, tb))
		return 0;
	if (!tb[RTA_MULTIPATH])
		return read_hop(net, ler_get_u32(tb[RTA_OIF], 0),
				nlmsg_attrdata(nlh, sizeof(struct rtmsg)),
				nlmsg_attrlen(nlh, sizeof(struct rtmsg)), hops);

	left = nla_len(tb[RTA_MULTIPATH]);
	for (next = nla_data(tb[RTA_MULTIPATH]);
	     rtnh_ok(next, left) && count < LER_HOPS_MAX;
	     next = rtnh_next(next, &left))
		count += read_hop(net, next->rtnh_ifindex, rtnh_attrs(next),
				  rtnh_attrlen(next), &hops[count]);
	return count;
}

static int ask(struct socket *sock, u32 label)
{
	struct {
		struct nlmsghdr nlh;
		struct rtmsg rtm;
		struct nlattr attr;
		__be32 entry;
	} request = {
		{ sizeof(request), RTM_GETROUTE, NLM_F_REQUEST },
		{ AF_MPLS, 20, .rtm_flags = RTM_F_FIB_MATCH },
		{ NLA_HDRLEN + sizeof(request.entry), RTA_DST },
		htonl(label << MPLS_LS_LABEL_SHIFT | MPLS_LS_S_MASK),
	};
	struct kvec vec = { &request, sizeof(request) };
	struct msghdr msg = {};

	return kernel_sendmsg(sock, &msg, &vec, 1, sizeof(request));
}

static bool is_out_of_memory(const struct sk_buff *skb)
{
	const struct nlmsghdr *nlh = nlmsg_hdr(skb);

	return nlh->nlmsg_type == NLMSG_ERROR &&
	       ((struct nlmsgerr *)nlmsg_data(nlh))->error == -ENOBUFS;
}

static bool prepare_queries(struct ler_lfib *lfib)
{
	if (!lfib || (!lfib->is_bound && bind_socket(lfib->queries, 0)))
		return false;
	lfib->is_bound = true;
	skb_queue_purge(&lfib->queries->sk->sk_receive_queue);
	return true;
}

int ler_lfib_read_hops(struct ler_lfib *lfib, u32 label,
		       struct ler_hop_spec *hops)
{
	struct sk_buff *reply;
	int count = -ENOMEM;

	if (!prepare_queries(lfib) || ask(lfib->queries, label) < 0)
		return count;
	/* The kernel has answered by now. */
	reply = skb_dequeue(&lfib->queries->sk->sk_receive_queue);
	if (reply && !is_out_of_memory(reply))
		count = read_route(sock_net(lfib->queries->sk), reply, hops);
	consume_skb(reply);
	return count;
}

static int ask_for_all(struct socket *sock)
{
	struct {
		struct nlmsghdr nlh;
		struct rtmsg rtm;
	} request = {
		{ sizeof(request), RTM_GETROUTE, NLM_F_REQUEST | NLM_F_DUMP },
		{ AF_MPLS },
	};
	struct kvec vec = { &request, sizeof(request) };
	struct msghdr msg = {};

	return kernel_sendmsg(sock, &msg, &vec, 1, sizeof(request));
}

/* Returns 1 while there is more. Each read has the kernel queue the next part. */
static int read_part(struct ler_lfib *lfib, void *buffer,
		     int (*found)(void *, const struct ler_lfib_route *))
{
	struct kvec vec = { buffer, DUMP_SIZE };
	struct ler_lfib_route route;
	struct msghdr msg = {};
	struct nlmsghdr *nlh;
	int len, left, err;

	len = kernel_recvmsg(lfib->queries, &msg, &vec, 1, DUMP_SIZE,
			     MSG_DONTWAIT);
	if (len <= 0)
		return len ?: -EIO;
	nlmsg_for_each_msg(nlh, buffer, len, left)
	{
		if (nlh->nlmsg_type == NLMSG_DONE ||
		    nlh->nlmsg_type == NLMSG_ERROR)
			return min(*(int *)nlmsg_data(nlh), 0);
		err = describe(nlh, &route) ? found(lfib->ctx, &route) : 0;
		if (err)
			return err;
	}
	return 1;
}

int ler_lfib_read_all(struct ler_lfib *lfib,
		      int (*found)(void *ctx,
				   const struct ler_lfib_route *route))
{
	void *buffer;
	int ret;

	/* Without AF_MPLS the kernel would answer with all its other routes. */
	if (!ler_mpls_has_labels(sock_net(lfib->queries->sk)))
		return 0;
	buffer = prepare_queries(lfib) ? ler_alloc(DUMP_SIZE) : NULL;
	if (!buffer)
		return -ENOMEM;
	ret = ask_for_all(lfib->queries);
	while (ret > 0) {
		ret = read_part(lfib, buffer, found);
		cond_resched();
	}
	kvfree(buffer);
	return ret;
}
