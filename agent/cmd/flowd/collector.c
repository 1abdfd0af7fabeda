// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/flowd/collector.h"

#include <linux/sockios.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

/* It needs struct timespec. */
#include <linux/errqueue.h>

#include "agent/cmd/flowd/stream.h"
#include "agent/lib/words.h"

#define IPFIX_PORT 4739
#define NETFLOW_PORT 2055
#define IPV4_UDP_HEADERS 28
#define IPV6_UDP_HEADERS 48

static int bad_collector(struct ler_error *err, const char *text,
			 const char *what)
{
	ler_fail(err, 0, "collector %s: expected %s",
		 LER_QUOTE(text, strlen(text)), what);
	err->usage = true;
	return -EINVAL;
}

static bool is_host(const char *host, size_t len)
{
	for (size_t i = 0; i < len; i++)
		if (host[i] <= ' ' || host[i] > '~' ||
		    strchr("/[]\"\\", host[i]))
			return false;
	return len && len < COLLECTOR_HOST_SIZE;
}

static bool take_scheme(const char **text, const char *wanted,
			const char **scheme)
{
	if (strncasecmp(*text, wanted, strlen(wanted)) != 0)
		return false;
	*text += strlen(wanted);
	*scheme = wanted;
	return true;
}

int collector_parse(struct collector *collector, const char *text,
		    struct ler_error *err)
{
	const char *host = text, *scheme = "udp://", *end, *rest;
	uint32_t port;
	bool ipv6;

	collector->fd = -1;
	collector->tcp = take_scheme(&host, "tcp://", &scheme);
	collector->netflow9 = !collector->tcp &&
			      take_scheme(&host, "netflow9://", &scheme);
	if (host == text && !take_scheme(&host, "udp://", &scheme) &&
	    strstr(text, "://"))
		return bad_collector(
			err, text,
			"udp:// or tcp:// for IPFIX, or netflow9://");
	port = collector->netflow9 ? NETFLOW_PORT : IPFIX_PORT;

	/* An IPv6 address needs its brackets only before a port. */
	if (*host == '[' && strchr(host, ']')) {
		end = strchr(++host, ']');
		rest = end + 1;
	} else if (strchr(host, ':') != strrchr(host, ':')) {
		rest = end = strchr(host, '\0');
	} else {
		rest = end = strchrnul(host, ':');
	}
	if (!is_host(host, end - host) || (*rest && *rest != ':'))
		return bad_collector(err, text, "[udp://|tcp://]HOST[:PORT]");
	if (*rest &&
	    (!ler_parse_u32(rest + 1, strlen(rest + 1), UINT16_MAX, &port) ||
	     !port))
		return bad_collector(err, text, "a port from 1 to 65535");

	collector->port = port;
	snprintf(collector->host, sizeof(collector->host), "%.*s",
		 (int)(end - host), host);
	ipv6 = strchr(collector->host, ':');
	snprintf(collector->url, sizeof(collector->url), "%s%s%s%s:%u", scheme,
		 ipv6 ? "[" : "", collector->host, ipv6 ? "]" : "",
		 collector->port);
	return 0;
}

int collector_failed(const struct collector *collector, int code,
		     struct ler_error *err)
{
	return ler_fail(err, -code, "%s: %s", collector->url, strerror(code));
}

static int resolve(const char *host, const char *port,
		   const struct addrinfo *hints, struct addrinfo **list,
		   struct ler_error *err)
{
	int code = getaddrinfo(host, port, hints, list);

	if (code)
		return ler_fail(err, -EHOSTUNREACH, "cannot resolve %s: %s",
				LER_QUOTE(host, strlen(host)),
				gai_strerror(code));
	return 0;
}

static const struct addrinfo *pick(const struct addrinfo *list,
				   unsigned int turn)
{
	unsigned int count = 1;

	for (const struct addrinfo *at = list; at->ai_next; at = at->ai_next)
		count++;
	for (turn %= count; turn && list->ai_next; turn--)
		list = list->ai_next;
	return list;
}

/* What fits the path as far as the kernel knows it. */
static size_t datagram_size(const struct collector *collector, bool ipv6)
{
	uint32_t mtu = collector->mtu;
	socklen_t len = sizeof(mtu);
	size_t size;

	getsockopt(collector->fd, ipv6 ? IPPROTO_IPV6 : IPPROTO_IP,
		   ipv6 ? IPV6_MTU : IP_MTU, &mtu, &len);
	if (mtu > collector->mtu)
		mtu = collector->mtu;
	size = mtu - (ipv6 ? IPV6_UDP_HEADERS : IPV4_UDP_HEADERS);
	return size < STREAM_MESSAGE_MIN ? STREAM_MESSAGE_MIN : size;
}

/* Whether a connected socket's packets stay in this host. */
static bool stays_local(int fd)
{
	union {
		struct sockaddr any;
		struct sockaddr_in in;
		struct sockaddr_in6 in6;
	} own = {}, peer = {};
	socklen_t len = sizeof(own);

	if (getsockname(fd, &own.any, &len) || getpeername(fd, &peer.any, &len))
		return false;
	if (peer.any.sa_family == AF_INET6)
		return IN6_ARE_ADDR_EQUAL(&own.in6.sin6_addr,
					  &peer.in6.sin6_addr);
	return own.in.sin_addr.s_addr == peer.in.sin_addr.s_addr ||
	       ntohl(peer.in.sin_addr.s_addr) >> IN_CLASSA_NSHIFT ==
		       IN_LOOPBACKNET;
}

static void turn_on(int fd, int level, int option)
{
	int on = 1;

	setsockopt(fd, level, option, &on, sizeof(on));
}

static int dial(struct collector *collector, const struct addrinfo *source,
		const struct addrinfo *peer, struct ler_error *err)
{
	const char *vrf = collector->vrf;
	int fd = socket(peer->ai_family,
			peer->ai_socktype | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);

	if (fd < 0)
		return collector_failed(collector, errno, err);
	collector->fd = fd;
	if (collector->tcp) {
		turn_on(fd, IPPROTO_TCP, TCP_NODELAY);
		turn_on(fd, SOL_SOCKET, SO_KEEPALIVE);
	} else {
		/* The first is also for IPv4 addresses mapped into IPv6. */
		turn_on(fd, IPPROTO_IP, IP_RECVERR);
		turn_on(fd, IPPROTO_IPV6, IPV6_RECVERR);
	}
	if (vrf &&
	    setsockopt(fd, SOL_SOCKET, SO_BINDTODEVICE, vrf, strlen(vrf)))
		return ler_fail(err, -ENETDOWN, "cannot send in the VRF %s: %s",
				LER_QUOTE(vrf, strlen(vrf)), strerror(errno));
	if (source && bind(fd, source->ai_addr, source->ai_addrlen))
		return ler_fail(err, -errno, "cannot send from %s: %s",
				collector->source, strerror(errno));
	if (connect(fd, peer->ai_addr, peer->ai_addrlen) &&
	    errno != EINPROGRESS)
		return collector_failed(collector, errno, err);
	collector->local = !vrf && stays_local(fd);
	collector->message_size =
		collector->tcp ?
			STREAM_MESSAGE_MAX :
			datagram_size(collector, peer->ai_family == AF_INET6);
	return 0;
}

int collector_open(struct collector *collector, struct ler_error *err)
{
	struct addrinfo hints = { .ai_socktype = collector->tcp ? SOCK_STREAM :
								  SOCK_DGRAM };
	struct addrinfo *source = NULL, *peers = NULL;
	char port[sizeof("65535")];
	int ret = 0;

	snprintf(port, sizeof(port), "%u", collector->port);
	if (collector->source)
		ret = resolve(collector->source, NULL, &hints, &source, err);
	if (source)
		hints.ai_family = source->ai_family;
	ret = ret ?: resolve(collector->host, port, &hints, &peers, err);
	if (peers) {
		ret = dial(collector, source,
			   pick(peers, collector->attempts++), err);
		freeaddrinfo(peers);
	}
	if (source)
		freeaddrinfo(source);
	if (ret)
		collector_close(collector);
	return ret;
}

void collector_close(struct collector *collector)
{
	if (collector->fd >= 0)
		close(collector->fd);
	collector->fd = -1;
}

bool collector_is_writable(const struct collector *collector)
{
	struct pollfd fd = { collector->fd, POLLOUT };

	return poll(&fd, 1, 0) > 0 && fd.revents == POLLOUT;
}

int collector_check(const struct collector *collector, struct ler_error *err)
{
	struct pollfd fd = { collector->fd };
	socklen_t len = sizeof(int);
	int code = 0;

	if (poll(&fd, 1, 0) <= 0)
		return 0;
	getsockopt(collector->fd, SOL_SOCKET, SO_ERROR, &code, &len);
	return collector_failed(collector, code ?: ECONNRESET, err);
}

size_t collector_unacknowledged(const struct collector *collector)
{
	int bytes;

	return ioctl(collector->fd, SIOCOUTQ, &bytes) ? SIZE_MAX :
							(size_t)bytes;
}

void collector_reset_at_close(const struct collector *collector, bool reset)
{
	struct linger linger = { .l_onoff = reset };

	setsockopt(collector->fd, SOL_SOCKET, SO_LINGER, &linger,
		   sizeof(linger));
}

static const struct sock_extended_err *icmp_error_of(struct msghdr *msg)
{
	for (struct cmsghdr *cmsg = CMSG_FIRSTHDR(msg); cmsg;
	     cmsg = CMSG_NXTHDR(msg, cmsg)) {
		const struct sock_extended_err *error = (void *)CMSG_DATA(cmsg);

		if (cmsg->cmsg_type != (cmsg->cmsg_level == IPPROTO_IP ?
						IP_RECVERR :
						IPV6_RECVERR))
			continue;
		/* The call that caused a local error has returned it too. */
		return error->ee_origin == SO_EE_ORIGIN_LOCAL ? NULL : error;
	}
	return NULL;
}

int collector_take_refusal(const struct collector *collector, void *quote,
			   size_t *len, struct ler_error *err)
{
	const struct sock_extended_err *error = NULL;
	char sender[NI_MAXHOST] = "an unknown host";
	struct iovec part = { quote, *len };
	struct cmsghdr control[16];

	while (!error) {
		struct msghdr msg = { .msg_iov = &part,
				      .msg_iovlen = 1,
				      .msg_control = control,
				      .msg_controllen = sizeof(control) };
		ssize_t got = recvmsg(collector->fd, &msg, MSG_ERRQUEUE);

		if (got < 0) {
			/* A bare error number would keep waking poll(). */
			collector_check(collector, NULL);
			return 0;
		}
		*len = got;
		error = icmp_error_of(&msg);
	}
	getnameinfo(SO_EE_OFFENDER(error), sizeof(struct sockaddr_in6), sender,
		    sizeof(sender), NULL, 0, NI_NUMERICHOST);
	return ler_fail(err, -(int)error->ee_errno, "%s: %s, says %s",
			collector->url, strerror((int)error->ee_errno), sender);
}

uint64_t collector_pace(struct collector *collector, unsigned int count)
{
	uint64_t now = ler_now(), start = collector->next_burst;

	if (!collector->rate)
		return now;
	if (start < now)
		start = now;
	collector->next_burst =
		start + count * LER_NS_PER_SECOND / collector->rate;
	return start;
}
