// SPDX-License-Identifier: GPL-2.0
#include "agent/lib/client.h"

#include <linux/genetlink.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

#include "agent/lib/extack.h"

#include "agent/transact/ler-transact.h"

#define DUMP_ATTEMPTS 10
#define EVENT_BACKLOG (4 << 20)

struct ler_client {
	struct mnl_socket *socket;
	struct ler_stream *stream;
	uint16_t family;
	uint32_t seq;
	bool unexplained; /* The last refusal came without a sentence. */
	uint64_t request[LER_MSG_ROOM / sizeof(uint64_t)];
	uint64_t reply[LER_MSG_ROOM / sizeof(uint64_t)];
};

struct ler_attrs ler_msg_attrs(const struct nlmsghdr *nlh)
{
	size_t len = mnl_nlmsg_get_payload_len(nlh);

	return (struct ler_attrs){
		.start = mnl_nlmsg_get_payload_offset(nlh, GENL_HDRLEN),
		.len = len < GENL_HDRLEN ? 0 : len - GENL_HDRLEN,
	};
}

struct ler_attrs ler_nest_attrs(const struct nlattr *nest)
{
	return (struct ler_attrs){
		.start = mnl_attr_get_payload(nest),
		.len = mnl_attr_get_payload_len(nest),
	};
}

uint8_t ler_msg_cmd(const struct nlmsghdr *nlh)
{
	const struct genlmsghdr *header = mnl_nlmsg_get_payload(nlh);

	return header->cmd;
}

const struct nlattr *ler_attrs_next(struct ler_attrs *attrs)
{
	const struct nlattr *attr = attrs->start;
	size_t step;

	if (attrs->len < sizeof(*attr) || attr->nla_len < sizeof(*attr) ||
	    attr->nla_len > attrs->len)
		return NULL;
	step = MNL_ALIGN(attr->nla_len);
	if (step > attrs->len)
		step = attrs->len;
	attrs->start = (const char *)attr + step;
	attrs->len -= step;
	return attr;
}

void ler_attrs_index(struct ler_attrs attrs, const struct nlattr **tb,
		     unsigned int last)
{
	const struct nlattr *attr;

	for (unsigned int type = 0; type <= last; type++)
		tb[type] = NULL;
	while ((attr = ler_attrs_next(&attrs)))
		if (mnl_attr_get_type(attr) <= last)
			tb[mnl_attr_get_type(attr)] = attr;
}

uint64_t ler_attr_uint(const struct nlattr *attr)
{
	switch (attr ? mnl_attr_get_payload_len(attr) : 0) {
	case sizeof(uint8_t):
		return mnl_attr_get_u8(attr);
	case sizeof(uint16_t):
		return mnl_attr_get_u16(attr);
	case sizeof(uint32_t):
		return mnl_attr_get_u32(attr);
	case sizeof(uint64_t):
		return mnl_attr_get_u64(attr);
	default:
		return 0;
	}
}

const char *ler_attr_str(const struct nlattr *attr)
{
	if (!attr || !memchr(mnl_attr_get_payload(attr), 0,
			     mnl_attr_get_payload_len(attr)))
		return "";
	return mnl_attr_get_str(attr);
}

static int socket_failed(struct ler_error *err)
{
	int code = errno;

	return ler_fail(err, -code, "netlink: %s", strerror(code));
}

static int module_gone(struct ler_error *err)
{
	return ler_fail(err, -ENODEV, "the ler module was unloaded");
}

/* What the NLMSG_ERROR or NLMSG_DONE that ends an exchange says. */
static int verdict(struct ler_client *client, const struct nlmsghdr *nlh,
		   struct ler_error *err)
{
	static const char prefix[] = LER_FAMILY_NAME ": ";
	char sentence[sizeof(err->text)];
	const char *text = sentence;
	int code = 0;

	if (mnl_nlmsg_get_payload_len(nlh) >= sizeof(code))
		memcpy(&code, mnl_nlmsg_get_payload(nlh), sizeof(code));
	if (code >= 0)
		return 0;

	ler_extack_read(nlh, sentence, sizeof(sentence));
	client->unexplained = !*text;
	if (!strncmp(text, prefix, strlen(prefix)))
		text += strlen(prefix);
	/* What netlink itself says of a command or an attribute from the future. */
	if (*text ? !strcmp(text, "Unknown attribute type") :
		    code == -EOPNOTSUPP)
		return ler_fail(
			err, code,
			"the loaded ler module is too old for this; reboot to load the new one");
	if (*text)
		return ler_fail(err, code, "%s", text);
	if (code == -EPERM)
		return ler_fail(
			err, code,
			"not permitted: this needs CAP_NET_ADMIN over the network namespace");
	return ler_fail(err, code, "%s", strerror(-code));
}

/* Reads one datagram into client->reply. Returns its length, or -1. */
static int receive(struct ler_client *client, int flags)
{
	struct sockaddr_nl from = { 0 };
	socklen_t from_len;
	ssize_t len;

	do {
		from_len = sizeof(from);
		len = recvfrom(ler_client_fd(client), client->reply,
			       sizeof(client->reply), flags | MSG_TRUNC,
			       (struct sockaddr *)&from, &from_len);
	} while (len < 0 ? errno == EINTR : from.nl_pid != 0);

	if (len > (ssize_t)sizeof(client->reply)) {
		errno = EMSGSIZE;
		return -1;
	}
	return (int)len;
}

static const char *kind_of(const struct nlmsghdr *request)
{
	if ((request->nlmsg_flags & NLM_F_DUMP) == NLM_F_DUMP)
		return "dump";
	return request->nlmsg_flags & NLM_F_ACK ? "request" : "query";
}

struct exchange {
	ler_msg_fn *fn;
	void *data;
	bool single; /* The first reply ends it. */
	bool interrupted;
};

/*
 * Reads to the end even after the callback has failed, since the kernel runs
 * one dump at a time on a socket.
 */
static int exchange(struct ler_client *client, struct nlmsghdr *request,
		    struct exchange *ex, struct ler_error *err)
{
	const char *kind = kind_of(request);
	struct ler_transaction transaction;
	int ret = 0;

	client->unexplained = false;
	request->nlmsg_seq = ++client->seq;
	/* First, as the kernel does the work before sendto() returns. */
	ler_stream_request(client->stream, LER_SENT, kind, request->nlmsg_len,
			   &transaction);
	if (mnl_socket_sendto(client->socket, request, request->nlmsg_len) < 0)
		return socket_failed(err);

	for (;;) {
		const struct nlmsghdr *nlh = (const void *)client->reply;
		int len = receive(client, 0);

		if (len < 0)
			return socket_failed(err);
		ler_stream_response(client->stream, LER_RECEIVED, kind, len,
				    &transaction);
		for (; mnl_nlmsg_ok(nlh, len);
		     nlh = mnl_nlmsg_next(nlh, &len)) {
			if (nlh->nlmsg_seq != client->seq)
				continue;
			if (nlh->nlmsg_flags & NLM_F_DUMP_INTR)
				ex->interrupted = true;
			if (nlh->nlmsg_type == NLMSG_ERROR ||
			    nlh->nlmsg_type == NLMSG_DONE)
				return ret ? ret : verdict(client, nlh, err);
			if (ex->fn && !ret)
				ret = ex->fn(nlh, ex->data);
			if (ex->single)
				return ret;
		}
	}
}

static struct nlmsghdr *start_msg(void *buf, uint16_t family, uint8_t cmd)
{
	struct nlmsghdr *nlh = mnl_nlmsg_put_header(buf);
	struct genlmsghdr *header;

	nlh->nlmsg_type = family;
	nlh->nlmsg_flags = NLM_F_REQUEST;
	header = mnl_nlmsg_put_extra_header(nlh, sizeof(*header));
	header->cmd = cmd;
	header->version = LER_FAMILY_VERSION;
	return nlh;
}

struct nlmsghdr *ler_msg(struct ler_client *client, uint8_t cmd)
{
	return start_msg(client->request, client->family, cmd);
}

static int keep_attrs(const struct nlmsghdr *nlh, void *data)
{
	*(struct ler_attrs *)data = ler_msg_attrs(nlh);
	return 0;
}

/* Asks the controller about our family. */
static int resolve(struct ler_client *client,
		   const struct nlattr *tb[CTRL_ATTR_MAX + 1],
		   struct ler_error *err)
{
	struct ler_attrs reply = { 0 };
	struct exchange ex = { keep_attrs, &reply, .single = true };
	uint32_t buf[16] = { 0 };
	struct nlmsghdr *nlh;
	int ret;

	nlh = start_msg(buf, GENL_ID_CTRL, CTRL_CMD_GETFAMILY);
	mnl_attr_put_strz(nlh, CTRL_ATTR_FAMILY_NAME, LER_FAMILY_NAME);
	ret = exchange(client, nlh, &ex, err);
	ler_attrs_index(reply, tb, CTRL_ATTR_MAX);
	if (ret == -ENOENT)
		return ler_fail(
			err, -ENODEV,
			"the ler module is not loaded; run \"modprobe ler\"");
	return ret;
}

/* A family that has gone answers as a missing row does, but without a word. */
static int notice_unload(struct ler_client *client, int ret,
			 struct ler_error *err)
{
	const struct nlattr *tb[CTRL_ATTR_MAX + 1];

	if (ret != -ENOENT || !client->unexplained)
		return ret;
	if (resolve(client, tb, NULL) ||
	    ler_attr_uint(tb[CTRL_ATTR_FAMILY_ID]) != client->family)
		return module_gone(err);
	return ret;
}

static int connect_client(struct ler_client *client, struct ler_error *err)
{
	const struct nlattr *tb[CTRL_ATTR_MAX + 1];
	int on = 1, ret;

	client->socket = mnl_socket_open2(NETLINK_GENERIC, SOCK_CLOEXEC);
	if (!client->socket ||
	    mnl_socket_bind(client->socket, 0, MNL_SOCKET_AUTOPID) ||
	    mnl_socket_setsockopt(client->socket, NETLINK_CAP_ACK, &on,
				  sizeof(on)) ||
	    mnl_socket_setsockopt(client->socket, NETLINK_EXT_ACK, &on,
				  sizeof(on)))
		return socket_failed(err);

	client->stream = ler_stream_open(ler_client_fd(client), "netlink",
					 "the ler module", "request");
	ret = resolve(client, tb, err);
	client->family = ler_attr_uint(tb[CTRL_ATTR_FAMILY_ID]);
	return ret;
}

int ler_client_open(struct ler_client **client, struct ler_error *err)
{
	int ret;

	*client = calloc(1, sizeof(**client));
	if (!*client)
		return ler_no_memory(err);
	ret = connect_client(*client, err);
	if (ret) {
		ler_client_close(*client);
		*client = NULL;
	}
	return ret;
}

void ler_client_close(struct ler_client *client)
{
	if (client && client->socket) {
		ler_stream_close(client->stream);
		mnl_socket_close(client->socket);
	}
	free(client);
}

int ler_client_fd(const struct ler_client *client)
{
	return mnl_socket_get_fd(client->socket);
}

uint32_t ler_client_portid(const struct ler_client *client)
{
	return mnl_socket_get_portid(client->socket);
}

int ler_request(struct ler_client *client, struct nlmsghdr *nlh, ler_msg_fn *fn,
		void *data, struct ler_error *err)
{
	struct exchange ex = { fn, data };

	nlh->nlmsg_flags |= NLM_F_ACK;
	return notice_unload(client, exchange(client, nlh, &ex, err), err);
}

int ler_query(struct ler_client *client, struct nlmsghdr *nlh,
	      struct ler_attrs *reply, struct ler_error *err)
{
	struct exchange ex = { keep_attrs, reply, .single = true };

	*reply = (struct ler_attrs){ 0 };
	return notice_unload(client, exchange(client, nlh, &ex, err), err);
}

int ler_dump(struct ler_client *client, struct nlmsghdr *nlh, ler_msg_fn *fn,
	     void (*restart)(void *data), void *data, struct ler_error *err)
{
	nlh->nlmsg_flags |= NLM_F_DUMP;
	for (int attempt = 1;; attempt++) {
		struct exchange ex = { fn, data };
		int ret = exchange(client, nlh, &ex, err);

		if (ret || !ex.interrupted)
			return notice_unload(client, ret, err);
		if (!restart || attempt == DUMP_ATTEMPTS)
			return ler_fail(
				err, -EINTR,
				"the configuration changed while it was being read");
		restart(data);
	}
}

static int find_group(const struct nlattr *groups, const char *name)
{
	struct ler_attrs attrs = { 0 };
	const struct nlattr *group;

	if (groups)
		attrs = ler_nest_attrs(groups);
	while ((group = ler_attrs_next(&attrs))) {
		const struct nlattr *tb[CTRL_ATTR_MCAST_GRP_MAX + 1];

		ler_attrs_index(ler_nest_attrs(group), tb,
				CTRL_ATTR_MCAST_GRP_MAX);
		if (!strcmp(ler_attr_str(tb[CTRL_ATTR_MCAST_GRP_NAME]), name))
			return (int)ler_attr_uint(tb[CTRL_ATTR_MCAST_GRP_ID]);
	}
	return -1;
}

static int join(struct ler_client *client, int group)
{
	return mnl_socket_setsockopt(client->socket, NETLINK_ADD_MEMBERSHIP,
				     &group, sizeof(group));
}

int ler_events_join(struct ler_client *client, const char *group,
		    struct ler_error *err)
{
	const struct nlattr *tb[CTRL_ATTR_MAX + 1];
	int fd = ler_client_fd(client), size = EVENT_BACKLOG, id, ret;

	ret = resolve(client, tb, err);
	if (ret)
		return ret;
	id = find_group(tb[CTRL_ATTR_MCAST_GROUPS], group);
	if (id < 0)
		return ler_fail(err, -EOPNOTSUPP,
				"the ler module has no event group \"%s\"",
				group);

	/* Only the privileged may exceed net.core.rmem_max. */
	if (setsockopt(fd, SOL_SOCKET, SO_RCVBUFFORCE, &size, sizeof(size)))
		setsockopt(fd, SOL_SOCKET, SO_RCVBUF, &size, sizeof(size));

	/* The controller's group, which tells of unloading, has its number. */
	if (join(client, GENL_ID_CTRL) || join(client, id))
		return socket_failed(err);
	return 0;
}

static bool tells_of_unload(const struct ler_client *client,
			    const struct nlmsghdr *nlh)
{
	const struct nlattr *tb[CTRL_ATTR_FAMILY_ID + 1];

	if (nlh->nlmsg_type != GENL_ID_CTRL ||
	    ler_msg_cmd(nlh) != CTRL_CMD_DELFAMILY)
		return false;
	ler_attrs_index(ler_msg_attrs(nlh), tb, CTRL_ATTR_FAMILY_ID);
	return ler_attr_uint(tb[CTRL_ATTR_FAMILY_ID]) == client->family;
}

int ler_events_read(struct ler_client *client, ler_msg_fn *fn, void *data,
		    struct ler_error *err)
{
	int len, ret;

	while ((len = receive(client, MSG_DONTWAIT)) >= 0) {
		const struct nlmsghdr *nlh = (const void *)client->reply;

		ler_stream_request(client->stream, LER_RECEIVED, "event", len,
				   NULL);
		for (; mnl_nlmsg_ok(nlh, len);
		     nlh = mnl_nlmsg_next(nlh, &len)) {
			if (tells_of_unload(client, nlh))
				return module_gone(err);
			if (nlh->nlmsg_type != client->family)
				continue;
			ret = fn(nlh, data);
			if (ret)
				return ret;
		}
	}
	if (errno == ENOBUFS)
		return ler_fail(err, -ENOBUFS, "events were lost");
	return errno == EAGAIN ? 0 : socket_failed(err);
}

int ler_send_many(struct ler_client *client, void *msgs, size_t len,
		  uint32_t *first_seq, uint32_t *failed_seq,
		  struct ler_error *err)
{
	struct ler_transaction transaction;
	struct nlmsghdr *nlh = msgs;
	int left = (int)len, ret = 0;

	*first_seq = client->seq + 1;
	for (; mnl_nlmsg_ok(nlh, left); nlh = mnl_nlmsg_next(nlh, &left)) {
		nlh->nlmsg_type = client->family;
		nlh->nlmsg_seq = ++client->seq;
	}
	ler_stream_request(client->stream, LER_SENT, "batch", len,
			   &transaction);
	if (mnl_socket_sendto(client->socket, msgs, len) < 0)
		return socket_failed(err);

	/* The kernel has handled them all by now. The first refusal counts. */
	nlh = (void *)client->reply;
	while ((left = receive(client, MSG_DONTWAIT)) >= 0 ||
	       errno == ENOBUFS) {
		if (left >= 0)
			ler_stream_response(client->stream, LER_RECEIVED,
					    "batch", left, &transaction);
		if (ret || !mnl_nlmsg_ok(nlh, left) ||
		    nlh->nlmsg_type != NLMSG_ERROR)
			continue;
		ret = verdict(client, nlh, err);
		if (ret)
			*failed_seq = nlh->nlmsg_seq;
	}
	if (!ret && errno != EAGAIN)
		return socket_failed(err);
	return notice_unload(client, ret, err);
}
