// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/flowd/collector.h"

#include <linux/sockios.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "agent/cmd/flowd/stream.h"
#include "agent/lib/words.h"

#define IPFIX_PORT 4739
#define TIMEOUT_SECONDS 30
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

int collector_parse(struct collector *collector, const char *text,
		    struct ler_error *err)
{
	const char *host = text, *end, *rest;
	uint32_t port = IPFIX_PORT;
	bool ipv6;

	collector->fd = -1;
	collector->tcp = !strncasecmp(text, "tcp://", 6);
	if (collector->tcp || !strncasecmp(text, "udp://", 6))
		host += 6;
	else if (strstr(text, "://"))
		return bad_collector(err, text, "udp:// or tcp://");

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
	snprintf(collector->url, sizeof(collector->url), "%s://%s%s%s:%u",
		 collector->tcp ? "tcp" : "udp", ipv6 ? "[" : "",
		 collector->host, ipv6 ? "]" : "", collector->port);
	return 0;
}

static int failed(const struct collector *collector, int code,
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

static int dial(struct collector *collector, const struct addrinfo *source,
		const struct addrinfo *peer, struct ler_error *err)
{
	struct timeval timeout = { TIMEOUT_SECONDS };
	int fd = socket(peer->ai_family, peer->ai_socktype | SOCK_CLOEXEC, 0),
	    on = 1;

	if (fd < 0)
		return failed(collector, errno, err);
	collector->fd = fd;
	setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &timeout, sizeof(timeout));
	if (collector->tcp) {
		setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof(on));
		setsockopt(fd, SOL_SOCKET, SO_KEEPALIVE, &on, sizeof(on));
	}
	if (source && bind(fd, source->ai_addr, source->ai_addrlen))
		return ler_fail(err, -errno, "cannot send from %s: %s",
				collector->source, strerror(errno));
	if (connect(fd, peer->ai_addr, peer->ai_addrlen))
		return failed(collector,
			      errno == EINPROGRESS ? ETIMEDOUT : errno, err);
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

int collector_check(struct collector *collector, int ms, struct ler_error *err)
{
	struct pollfd fd = { collector->fd };
	socklen_t len = sizeof(int);
	int code = 0;

	if (poll(&fd, 1, ms) <= 0)
		return 0;
	getsockopt(collector->fd, SOL_SOCKET, SO_ERROR, &code, &len);
	return failed(collector, code ?: ECONNRESET, err);
}

/* UDP has no flow control, and a collector's socket holds only so much. */
static void pace(struct collector *collector, unsigned int count)
{
	if (!collector->rate)
		return;
	ler_sleep_until(collector->next_burst);
	collector->next_burst =
		ler_now() + count * LER_NS_PER_SECOND / collector->rate;
}

static size_t in_flight(const struct collector *collector)
{
	int bytes;

	return ioctl(collector->fd, SIOCOUTQ, &bytes) ? SIZE_MAX :
							(size_t)bytes;
}

/* Waits for as long as the peer keeps acknowledging. */
static int drain(struct collector *collector, struct ler_error *err)
{
	size_t left, before = 0;
	uint64_t deadline = 0;

	while ((left = in_flight(collector))) {
		int ret = collector_check(collector, 1, err);

		if (ret)
			return ret;
		if (left != before)
			deadline =
				ler_now() + TIMEOUT_SECONDS * LER_NS_PER_SECOND;
		else if (ler_now() > deadline)
			return failed(collector, ETIMEDOUT, err);
		before = left;
	}
	return 0;
}

/* What will be sent again must not trickle out of the closed socket too. */
static void take_back(struct collector *collector, struct mmsghdr *messages,
		      unsigned int count)
{
	struct linger reset = { .l_onoff = 1 };
	size_t left = in_flight(collector);

	setsockopt(collector->fd, SOL_SOCKET, SO_LINGER, &reset, sizeof(reset));
	while (left && count--) {
		left -= left < messages[count].msg_len ?
				left :
				messages[count].msg_len;
		messages[count].msg_len = 0;
	}
}

int collector_send(struct collector *collector, struct mmsghdr *messages,
		   unsigned int count, struct ler_error *err)
{
	const struct mmsghdr *last = &messages[count - 1];
	int ret = 0;

	if (!collector->tcp)
		pace(collector, count);
	if (sendmmsg(collector->fd, messages, count, MSG_NOSIGNAL) < 0)
		ret = failed(collector, errno == EAGAIN ? ETIMEDOUT : errno,
			     err);
	else if (last->msg_len != last->msg_hdr.msg_iov->iov_len)
		ret = ler_fail(err, -ECONNRESET,
			       "%s has refused a message, or is stalled",
			       collector->url);
	if (!collector->tcp)
		return ret;

	ret = ret ?: drain(collector, err);
	if (ret)
		take_back(collector, messages, count);
	return ret;
}
