// SPDX-License-Identifier: GPL-2.0
#include <string.h>
#include <sys/socket.h>

#include "agent/mib/kernel/rtnl.h"
#include "agent/snmp/agent.h"

#define BUFFER_SIZE 32768
#define EVENT_BACKLOG (4 << 20)

static struct mnl_socket *requests, *events;
static struct rtnl_listener *listeners;

static struct mnl_socket *open_socket(int flags)
{
	struct mnl_socket *socket =
		mnl_socket_open2(NETLINK_ROUTE, SOCK_CLOEXEC | flags);

	if (socket && mnl_socket_bind(socket, 0, MNL_SOCKET_AUTOPID)) {
		mnl_socket_close(socket);
		return NULL;
	}
	return socket;
}

static void dispatch(const struct nlmsghdr *nlh, int len)
{
	for (; mnl_nlmsg_ok(nlh, len); nlh = mnl_nlmsg_next(nlh, &len))
		for (struct rtnl_listener *l = listeners; l; l = l->next)
			l->event(nlh);
}

static void read_events(void *arg)
{
	static uint32_t buffer[BUFFER_SIZE / sizeof(uint32_t)];
	bool lost = false;
	ssize_t len;

	/* What was queued before a loss is older than the dump that follows. */
	while ((len = mnl_socket_recvfrom(events, buffer, sizeof(buffer))) >=
		       0 ||
	       errno == ENOBUFS || errno == ENOSPC) {
		lost |= len < 0;
		if (!lost)
			dispatch((const void *)buffer, (int)len);
	}
	for (struct rtnl_listener *l = listeners; lost && l; l = l->next)
		l->reset();
	mib_invalidate();
}

static bool open_sockets(void)
{
	int on = 1, size = EVENT_BACKLOG, fd;

	requests = open_socket(0);
	events = open_socket(SOCK_NONBLOCK);
	if (!requests || !events)
		return false;
	mnl_socket_setsockopt(requests, NETLINK_CAP_ACK, &on, sizeof(on));
	mnl_socket_setsockopt(requests, NETLINK_EXT_ACK, &on, sizeof(on));
	fd = mnl_socket_get_fd(events);
	if (setsockopt(fd, SOL_SOCKET, SO_RCVBUFFORCE, &size, sizeof(size)))
		setsockopt(fd, SOL_SOCKET, SO_RCVBUF, &size, sizeof(size));
	loop_watch(fd, read_events, NULL);
	return true;
}

int rtnl_listen(struct rtnl_listener *listener)
{
	struct rtnl_listener **link = &listeners;
	bool joined = events || open_sockets();

	for (size_t i = 0; joined && i < ARRAY_SIZE(listener->groups); i++)
		joined = !listener->groups[i] ||
			 !mnl_socket_setsockopt(events, NETLINK_ADD_MEMBERSHIP,
						&listener->groups[i],
						sizeof(listener->groups[i]));
	if (!joined) {
		log_error("cannot follow interfaces and routes: %s",
			  strerror(errno));
		return -EIO;
	}
	while (*link)
		link = &(*link)->next;
	*link = listener;
	listener->reset();
	return 0;
}

struct nlmsghdr *rtnl_msg(uint16_t type, uint16_t flags, size_t header_size)
{
	static uint32_t buffer[BUFFER_SIZE / sizeof(uint32_t)];
	static uint32_t seq;
	struct nlmsghdr *nlh = mnl_nlmsg_put_header(buffer);

	nlh->nlmsg_type = type;
	nlh->nlmsg_flags = NLM_F_REQUEST | NLM_F_ACK | flags;
	nlh->nlmsg_seq = ++seq;
	mnl_nlmsg_put_extra_header(nlh, header_size);
	return nlh;
}

struct ler_attrs rtnl_attrs(const struct nlmsghdr *nlh, size_t header_size)
{
	size_t len = mnl_nlmsg_get_payload_len(nlh),
	       skip = MNL_ALIGN(header_size);

	return (struct ler_attrs){ mnl_nlmsg_get_payload_offset(nlh,
								header_size),
				   len > skip ? len - skip : 0 };
}

bool rtnl_is_echo(const struct nlmsghdr *nlh)
{
	return nlh->nlmsg_pid == mnl_socket_get_portid(requests);
}

static int verdict(const struct nlmsghdr *nlh, struct ler_error *err)
{
	const struct nlattr *tb[NLMSGERR_ATTR_MSG + 1];
	int code = *(const int *)mnl_nlmsg_get_payload(nlh);
	const char *text;

	if (code >= 0)
		return 0;
	ler_attrs_index(rtnl_attrs(nlh, sizeof(struct nlmsgerr)), tb,
			NLMSGERR_ATTR_MSG);
	text = ler_attr_str(tb[NLMSGERR_ATTR_MSG]);
	return ler_fail(err, code, "%s", *text ? text : strerror(-code));
}

int rtnl_request(struct nlmsghdr *request, ler_msg_fn *fn, void *data,
		 struct ler_error *err)
{
	static uint32_t buffer[BUFFER_SIZE / sizeof(uint32_t)];
	int len = (int)mnl_socket_sendto(requests, request, request->nlmsg_len);
	int ret = 0;

	while (len >= 0) {
		const struct nlmsghdr *nlh = (const void *)buffer;

		len = (int)mnl_socket_recvfrom(requests, buffer,
					       sizeof(buffer));
		for (; mnl_nlmsg_ok(nlh, len);
		     nlh = mnl_nlmsg_next(nlh, &len)) {
			if (nlh->nlmsg_seq != request->nlmsg_seq)
				continue;
			if (nlh->nlmsg_type == NLMSG_ERROR ||
			    nlh->nlmsg_type == NLMSG_DONE)
				return ret ?: verdict(nlh, err);
			if (fn && !ret)
				ret = fn(nlh, data);
		}
	}
	ret = -errno;
	return ler_fail(err, ret, "netlink: %s", strerror(-ret));
}
