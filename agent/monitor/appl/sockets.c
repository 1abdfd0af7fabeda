// SPDX-License-Identifier: GPL-2.0
/*
 * sock_diag cannot find an Internet socket by its inode, so all of a protocol
 * are dumped. A dump serves for some multiple of the time that it took: that
 * keeps a few sockets fresh, and the walk of very many linear.
 */
#include "agent/monitor/appl/sockets.h"

#include <arpa/inet.h>
#include <fcntl.h>
#include <linux/inet_diag.h>
#include <linux/sock_diag.h>
#include <linux/unix_diag.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include "agent/lib/client.h"
#include "agent/lib/dict.h"
#include "agent/monitor/appl/clock.h"
#include "agent/runtime/log.h"

#define DUMPS_MAX 16
#define LIFE_IF_FOUND 20
#define LIFE_IF_MISSING 2

/* By the names that the kernel gives their sockets. */
static const struct protocol {
	const char *name;
	uint16_t family, number;
} protocols[] = {
	{ "TCP", AF_INET, IPPROTO_TCP },
	{ "TCPv6", AF_INET6, IPPROTO_TCP },
	{ "UDP", AF_INET, IPPROTO_UDP },
	{ "UDPv6", AF_INET6, IPPROTO_UDP },
	{ "RAW", AF_INET, IPPROTO_RAW },
	{ "RAWv6", AF_INET6, IPPROTO_RAW },
	{ "UNIX", AF_UNIX },
	{ "UNIX-STREAM", AF_UNIX },
	{ "NETLINK", AF_NETLINK },
	{ "PACKET", AF_PACKET },
};

static struct dump {
	uint64_t netns;
	uint16_t family, protocol;
	uint64_t taken, cost;
	struct ler_dict records; /* by inode */
} dumps[DUMPS_MAX];

static void tidy_end(struct trace_end *end, uint16_t family)
{
	if (end->len > sizeof(end->address) ||
	    (family != AF_UNIX && !end->port))
		end->len = 0;
	else if (family == AF_UNIX && end->address[0])
		end->len = strnlen((const char *)end->address, end->len);
}

void sockets_tidy(struct trace_socket *socket)
{
	tidy_end(&socket->near, socket->family);
	tidy_end(&socket->far, socket->family);
}

static void set_end(struct trace_end *end, const void *address, size_t len,
		    uint16_t port)
{
	end->len = len < sizeof(end->address) ? len : sizeof(end->address);
	end->port = ntohs(port);
	memcpy(end->address, address, end->len);
}

static void parse_inet(const struct inet_diag_msg *msg,
		       struct socket_record *record)
{
	size_t len = msg->idiag_family == AF_INET ? 4 : 16;

	record->inode = msg->idiag_inode;
	set_end(&record->socket.near, msg->id.idiag_src, len,
		msg->id.idiag_sport);
	set_end(&record->socket.far, msg->id.idiag_dst, len,
		msg->id.idiag_dport);
}

static void parse_unix(const struct unix_diag_msg *msg, size_t len,
		       struct socket_record *record)
{
	struct ler_attrs attrs = { msg + 1, len - sizeof(*msg) };
	const struct nlattr *tb[UNIX_DIAG_PEER + 1], *name;

	ler_attrs_index(attrs, tb, UNIX_DIAG_PEER);
	record->inode = msg->udiag_ino;
	record->peer = ler_attr_uint(tb[UNIX_DIAG_PEER]);
	name = tb[UNIX_DIAG_NAME];
	if (name)
		set_end(&record->socket.near, mnl_attr_get_payload(name),
			mnl_attr_get_payload_len(name), 0);
}

bool sockets_parse(const struct nlmsghdr *nlh, struct socket_record *record)
{
	const uint8_t *payload = mnl_nlmsg_get_payload(nlh);
	size_t len = mnl_nlmsg_get_payload_len(nlh);
	uint8_t family = len ? *payload : AF_UNSPEC;

	*record = (struct socket_record){ .socket.family = family };
	if (family == AF_UNIX && len >= sizeof(struct unix_diag_msg))
		parse_unix((const void *)payload, len, record);
	else if ((family == AF_INET || family == AF_INET6) &&
		 len >= sizeof(struct inet_diag_msg))
		parse_inet((const void *)payload, record);
	sockets_tidy(&record->socket);
	return record->inode;
}

/* A socket stays in the namespace that it was made in. */
static int open_diag(int dir, uint64_t netns)
{
	int ours = open("/proc/self/ns/net", O_RDONLY | O_CLOEXEC);
	int theirs = -1, fd = -1, error;
	struct stat own;

	if (ours < 0)
		return -errno;
	if (!fstat(ours, &own) && own.st_ino == netns) {
		fd = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC,
			    NETLINK_SOCK_DIAG);
	} else {
		theirs = openat(dir, "ns/net", O_RDONLY | O_CLOEXEC);
		if (theirs >= 0 && !setns(ours, CLONE_NEWNET) &&
		    !setns(theirs, CLONE_NEWNET)) {
			fd = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC,
				    NETLINK_SOCK_DIAG);
			if (setns(ours, CLONE_NEWNET))
				abort();
		}
	}
	error = errno;
	close(ours);
	if (theirs >= 0)
		close(theirs);
	return fd < 0 ? -error : fd;
}

static int send_request(int fd, const struct dump *dump)
{
	uint32_t buf[32] = {};
	struct nlmsghdr *nlh = mnl_nlmsg_put_header(buf);

	nlh->nlmsg_type = SOCK_DIAG_BY_FAMILY;
	nlh->nlmsg_flags = NLM_F_REQUEST | NLM_F_DUMP;
	if (dump->family == AF_UNIX) {
		struct unix_diag_req *request =
			mnl_nlmsg_put_extra_header(nlh, sizeof(*request));

		request->sdiag_family = AF_UNIX;
		request->udiag_states = ~0U;
		request->udiag_show = UDIAG_SHOW_NAME | UDIAG_SHOW_PEER;
	} else {
		struct inet_diag_req_v2 *request =
			mnl_nlmsg_put_extra_header(nlh, sizeof(*request));

		request->sdiag_family = dump->family;
		request->sdiag_protocol = dump->protocol;
		request->idiag_states = ~0U;
	}
	return send(fd, nlh, nlh->nlmsg_len, 0) < 0 ? -errno : 0;
}

static int keep_record(const struct nlmsghdr *nlh, void *data)
{
	struct socket_record record, *kept;
	struct dump *dump = data;

	if (!sockets_parse(nlh, &record))
		return MNL_CB_OK;
	record.socket.protocol = dump->protocol;
	kept = ler_dict_obtain(&dump->records, &record.inode,
			       sizeof(record.inode), sizeof(record));
	if (!kept)
		return MNL_CB_ERROR;
	*kept = record;
	return MNL_CB_OK;
}

static int read_dump(int fd, struct dump *dump)
{
	static uint64_t buf[32768 / sizeof(uint64_t)];
	int ret = send_request(fd, dump);
	ssize_t len;

	if (ret)
		return ret;
	do {
		len = recv(fd, buf, sizeof(buf), 0);
		ret = len < 0 ? MNL_CB_ERROR :
				mnl_cb_run(buf, len, 0, 0, keep_record, dump);
	} while (ret > 0);
	return ret ? -errno : 0;
}

static void take_dump(struct dump *dump, int dir)
{
	uint64_t start = ler_clock_ns(CLOCK_THREAD_CPUTIME_ID);
	int fd = open_diag(dir, dump->netns), ret = fd;
	static int last_logged;

	ler_dict_free(&dump->records);
	if (fd >= 0) {
		ret = read_dump(fd, dump);
		close(fd);
	}
	/* ENOENT is also what a process that has just gone gives. */
	if (ret && ret != last_logged && (fd >= 0 || ret != -ENOENT)) {
		last_logged = ret;
		log_warn(
			"some connections lack their addresses: %s",
			ret == -EPERM ?
				"another network namespace needs CAP_SYS_ADMIN" :
				strerror(-ret));
	}
	dump->cost = ler_clock_ns(CLOCK_THREAD_CPUTIME_ID) - start;
	dump->taken = ler_now();
}

static struct dump *find_dump(uint64_t netns, const struct protocol *protocol)
{
	struct dump *oldest = dumps;

	for (struct dump *dump = dumps; dump < dumps + DUMPS_MAX; dump++) {
		if (dump->netns == netns && dump->family == protocol->family &&
		    dump->protocol == protocol->number)
			return dump;
		if (dump->taken < oldest->taken)
			oldest = dump;
	}
	ler_dict_free(&oldest->records);
	*oldest = (struct dump){ netns, protocol->family, protocol->number };
	return oldest;
}

static const struct protocol *protocol_of(int dir, uint32_t fd)
{
	char path[64], name[32] = "";

	snprintf(path, sizeof(path), "/proc/self/fd/%d/fd/%u", dir, fd);
	if (getxattr(path, "system.sockprotoname", name, sizeof(name) - 1) < 0)
		return NULL;
	for (size_t i = 0; i < ARRAY_SIZE(protocols); i++)
		if (!strcmp(name, protocols[i].name))
			return &protocols[i];
	return NULL;
}

static const struct socket_record *find_record(const struct dump *dump,
					       uint32_t inode)
{
	return ler_dict_find(&dump->records, &inode, sizeof(inode));
}

bool sockets_describe(int dir, uint32_t fd, uint32_t inode,
		      struct socket_record *record)
{
	const struct protocol *protocol = protocol_of(dir, fd);
	const struct socket_record *found;
	struct dump *dump;
	struct stat netns;

	*record = (struct socket_record){ inode };
	if (!protocol)
		return false;
	record->socket.family = protocol->family;
	record->socket.protocol = protocol->number;
	if (protocol->family == AF_NETLINK || protocol->family == AF_PACKET ||
	    fstatat(dir, "ns/net", &netns, 0))
		return false;

	dump = find_dump(netns.st_ino, protocol);
	found = find_record(dump, inode);
	if (ler_now() - dump->taken >
	    dump->cost * (found ? LIFE_IF_FOUND : LIFE_IF_MISSING)) {
		take_dump(dump, dir);
		found = find_record(dump, inode);
	}
	if (!found)
		return false;
	*record = *found;
	found = find_record(dump, record->peer);
	if (found)
		record->socket.far = found->socket.near;
	return true;
}

void sockets_forget(void)
{
	uint64_t now = ler_now();

	for (struct dump *dump = dumps; dump < dumps + DUMPS_MAX; dump++) {
		if (now - dump->taken <= dump->cost * LIFE_IF_FOUND)
			continue;
		ler_dict_free(&dump->records);
		*dump = (struct dump){};
	}
}
