// SPDX-License-Identifier: GPL-2.0
#include "agent/lib/rtnl.h"

#include <linux/if.h>
#include <string.h>

#include "agent/lib/extack.h"
#include "agent/transact/ler-transact.h"

#define INBOX_SIZE 65536
#define EVENT_BACKLOG (4 << 20)
#define EVENT_BUDGET 1024

union inbox {
	struct nlmsghdr first;
	char octets[INBOX_SIZE];
};

static int fail(struct ler_error *err)
{
	return ler_fail(err, -errno, "netlink: %m");
}

int ler_rtnl_open(struct ler_rtnl *rtnl, struct ler_error *err)
{
	int on = 1;

	if (rtnl->socket)
		return 0;
	rtnl->socket = mnl_socket_open2(rtnl->bus, SOCK_CLOEXEC);
	if (!rtnl->socket ||
	    mnl_socket_bind(rtnl->socket, 0, MNL_SOCKET_AUTOPID)) {
		int ret = fail(err);

		ler_rtnl_close(rtnl);
		return ret;
	}
	mnl_socket_setsockopt(rtnl->socket, NETLINK_CAP_ACK, &on, sizeof(on));
	mnl_socket_setsockopt(rtnl->socket, NETLINK_EXT_ACK, &on, sizeof(on));
	if (rtnl->descr)
		rtnl->stream = ler_stream_open(mnl_socket_get_fd(rtnl->socket),
					       "netlink", rtnl->descr,
					       "message");
	return 0;
}

void ler_rtnl_close(struct ler_rtnl *rtnl)
{
	ler_stream_close(rtnl->stream);
	if (rtnl->socket)
		mnl_socket_close(rtnl->socket);
	rtnl->stream = NULL;
	rtnl->socket = NULL;
}

void *ler_rtnl_start(void *buf, uint16_t type, uint16_t flags,
		     size_t header_size)
{
	struct nlmsghdr *nlh = mnl_nlmsg_put_header(buf);

	nlh->nlmsg_type = type;
	nlh->nlmsg_flags = NLM_F_REQUEST | flags;
	return mnl_nlmsg_put_extra_header(nlh, header_size);
}

struct ler_attrs ler_rtnl_attrs(const struct nlmsghdr *nlh, size_t header_size)
{
	size_t len = mnl_nlmsg_get_payload_len(nlh);
	size_t skip = MNL_ALIGN(header_size);

	return (struct ler_attrs){
		mnl_nlmsg_get_payload_offset(nlh, header_size),
		len > skip ? len - skip : 0,
	};
}

static int verdict(const struct nlmsghdr *nlh, struct ler_error *err)
{
	int code = *(const int *)mnl_nlmsg_get_payload(nlh);
	char why[256];

	if (code >= 0)
		return 0;
	ler_extack_read(nlh, why, sizeof(why));
	return ler_fail(err, code, "%s", *why ? why : strerror(-code));
}

static const char *kind_of(const struct nlmsghdr *request)
{
	if (request->nlmsg_type == RTM_GETLINK)
		return "link-get";
	return request->nlmsg_type == RTM_GETROUTE ? "route-get" : "request";
}

static int exchange(struct ler_rtnl *rtnl, struct nlmsghdr *request,
		    ler_msg_fn *fn, void *data, struct ler_error *err)
{
	struct ler_transaction transaction;
	union inbox inbox;
	int len, ret = 0;

	request->nlmsg_flags |= NLM_F_ACK;
	request->nlmsg_seq = ++rtnl->seq;
	ler_stream_request(rtnl->stream, LER_SENT, kind_of(request),
			   request->nlmsg_len, &transaction);
	if (mnl_socket_sendto(rtnl->socket, request, request->nlmsg_len) < 0)
		return fail(err);
	while ((len = (int)mnl_socket_recvfrom(rtnl->socket, &inbox,
					       sizeof(inbox))) >= 0) {
		const struct nlmsghdr *nlh = &inbox.first;

		ler_stream_response(rtnl->stream, LER_RECEIVED,
				    kind_of(request), len, &transaction);
		for (; mnl_nlmsg_ok(nlh, len);
		     nlh = mnl_nlmsg_next(nlh, &len)) {
			if (nlh->nlmsg_seq != request->nlmsg_seq)
				continue;
			if (nlh->nlmsg_type != NLMSG_ERROR &&
			    nlh->nlmsg_type != NLMSG_DONE)
				ret = ret || !fn ? ret : fn(nlh, data);
			else if (ret)
				return ler_fail(err, ret, "%s", strerror(-ret));
			else
				return verdict(nlh, err);
		}
	}
	return fail(err);
}

int ler_rtnl_ask(struct ler_rtnl *rtnl, struct nlmsghdr *request,
		 ler_msg_fn *fn, void *data, struct ler_error *err)
{
	struct ler_rtnl own = {};
	int ret = ler_rtnl_open(rtnl ?: &own, err) ?:
			  exchange(rtnl ?: &own, request, fn, data, err);

	ler_rtnl_close(&own);
	return ret;
}

int ler_rtnl_dump(struct ler_rtnl *rtnl, uint16_t type, size_t header_size,
		  ler_msg_fn *fn, void *data, struct ler_error *err)
{
	struct ler_rtnl_msg request;

	ler_rtnl_start(&request, type, NLM_F_DUMP, header_size);
	return ler_rtnl_ask(rtnl, &request.nlh, fn, data, err);
}

int ler_rtnl_get_link(struct ler_rtnl *rtnl, const char *name, ler_msg_fn *fn,
		      void *data, struct ler_error *err)
{
	struct ler_rtnl_msg request = {};
	size_t len = strlen(name);
	int ret;

	if (!len || len >= ALTIFNAMSIZ)
		return -ENOENT;
	ler_rtnl_start(&request, RTM_GETLINK, 0, sizeof(struct ifinfomsg));
	mnl_attr_put_strz(&request.nlh,
			  len < IFNAMSIZ ? IFLA_IFNAME : IFLA_ALT_IFNAME, name);
	ret = ler_rtnl_ask(rtnl, &request.nlh, fn, data, err);
	return ret == -ENODEV ? -ENOENT : ret;
}

/* Returns -1 with EAGAIN if nothing is waiting. */
static int receive_waiting(struct ler_rtnl *rtnl, union inbox *inbox)
{
	struct sockaddr_nl from = {};
	socklen_t from_len = sizeof(from);
	int len = (int)recvfrom(mnl_socket_get_fd(rtnl->socket), inbox,
				sizeof(*inbox), MSG_DONTWAIT | MSG_TRUNC,
				(void *)&from, &from_len);

	if (len > INBOX_SIZE) {
		errno = ENOBUFS;
		return -1;
	}
	return from.nl_pid ? 0 : len;
}

/* The kernel has worked through all messages when sending returns. */
int ler_rtnl_send_batch(struct ler_rtnl *rtnl, const void *messages, size_t len,
			ler_msg_fn *refused, void *data, struct ler_error *err)
{
	struct ler_transaction transaction;
	union inbox inbox;
	int ret = ler_rtnl_open(rtnl, err);

	if (ret)
		return ret;
	ler_stream_request(rtnl->stream, LER_SENT, "route-batch", len,
			   &transaction);
	if (mnl_socket_sendto(rtnl->socket, messages, len) < 0)
		return fail(err);
	while ((ret = receive_waiting(rtnl, &inbox)) > 0) {
		ler_stream_response(rtnl->stream, LER_RECEIVED, "route-batch",
				    ret, &transaction);
		if (inbox.first.nlmsg_type == NLMSG_ERROR)
			refused(&inbox.first, data);
	}
	return 0;
}

int ler_rtnl_join(struct ler_rtnl *rtnl, unsigned int group,
		  struct ler_error *err)
{
	int ret = ler_rtnl_open(rtnl, err), size = EVENT_BACKLOG, fd;

	if (ret)
		return ret;
	fd = mnl_socket_get_fd(rtnl->socket);
	if (setsockopt(fd, SOL_SOCKET, SO_RCVBUFFORCE, &size, sizeof(size)))
		setsockopt(fd, SOL_SOCKET, SO_RCVBUF, &size, sizeof(size));
	if (mnl_socket_setsockopt(rtnl->socket, NETLINK_ADD_MEMBERSHIP, &group,
				  sizeof(group)))
		return fail(err);
	return 0;
}

bool ler_rtnl_read_events(struct ler_rtnl *rtnl, ler_msg_fn *fn, void *data)
{
	union inbox inbox;
	bool lost = false;

	for (int i = 0; lost || i < EVENT_BUDGET; i++) {
		const struct nlmsghdr *nlh = &inbox.first;
		int len = receive_waiting(rtnl, &inbox);

		if (len < 0 && errno != ENOBUFS)
			break;
		lost |= len < 0;
		if (lost)
			continue;
		ler_stream_request(rtnl->stream, LER_RECEIVED, "event", len,
				   NULL);
		for (; mnl_nlmsg_ok(nlh, len); nlh = mnl_nlmsg_next(nlh, &len))
			fn(nlh, data);
	}
	return !lost;
}
