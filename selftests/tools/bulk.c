// SPDX-License-Identifier: GPL-2.0
/*
 * Both ends of a TCP or UDP transfer between two namespaces. Every octet is
 * verified, and the receiver answers at the end, which tests the way back.
 */
#include <err.h>
#include <errno.h>
#include <inttypes.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/udp.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "selftests/tools/link.h"

#define CHUNK 65536
#define PERIOD \
	65521 /* of the pattern: a prime, so no segment size hides a swap */

static struct {
	const char *sender_ns, *receiver_ns, *source, *listen;
	const char *port, *sport;
	uint64_t total, datagram, segments, deadline;
	int type;
} opt = {
	.port = "5001",
	.sport = "0",
	.total = 1 << 20,
	.datagram = 1000,
	.segments = 1,
	.type = SOCK_STREAM,
};

static uint8_t pattern[PERIOD + CHUNK];
static uint64_t sent, received;
static struct sockaddr_storage peer;
static socklen_t peer_len = sizeof(peer);

static void usage(void)
{
	fputs("Usage: bulk [OPTION...] SENDER-NETNS RECEIVER-NETNS ADDRESS\n"
	      "  -n OCTETS    how much to send (1048576)\n"
	      "  -u           UDP instead of TCP\n"
	      "  -l OCTETS    in each datagram (1000)\n"
	      "  -g SEGMENTS  datagrams in each GSO aggregate (1)\n"
	      "  -p PORT      the destination port (5001)\n"
	      "  -P PORT      the source port\n"
	      "  -S ADDRESS   the source address\n"
	      "  -L ADDRESS   listen here, if NAT changes the destination\n"
	      "  -t SECONDS   fail after this long (60)\n"
	      "Prints octets=N peer=ADDRESS, as the receiver saw them.\n",
	      stderr);
	exit(EXIT_USAGE);
}

static struct addrinfo *resolve(const char *address, const char *port,
				int family)
{
	struct addrinfo *found, hints = {
		.ai_flags = AI_NUMERICHOST | AI_NUMERICSERV | AI_PASSIVE,
		.ai_family = family,
		.ai_socktype = opt.type,
	};
	int error = getaddrinfo(address, port, &hints, &found);

	if (error)
		errx(EXIT_USAGE, "%s", gai_strerror(error));
	return found;
}

static int open_bound(const char *netns, const char *address, const char *port,
		      int family)
{
	int fd = netns_socket(netns, family, opt.type | SOCK_NONBLOCK, 0);
	struct addrinfo *local = resolve(address, port, family);
	int on = 1, size = 1 << 20;

	setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof(on));
	if (opt.type == SOCK_DGRAM)
		setsockopt(fd, SOL_SOCKET, SO_RCVBUFFORCE, &size, sizeof(size));
	if (bind(fd, local->ai_addr, local->ai_addrlen))
		err(1, "bind in %s", netns);
	freeaddrinfo(local);
	return fd;
}

static void await(struct pollfd *fds, nfds_t count)
{
	do {
		if (now_ms() > opt.deadline)
			errx(1,
			     "timed out: sent %" PRIu64 ", received %" PRIu64,
			     sent, received);
	} while (poll(fds, count, 100) <= 0);
}

static void await_input(int fd)
{
	await(&(struct pollfd){ .fd = fd, .events = POLLIN }, 1);
}

static void send_some(int fd, size_t len)
{
	ssize_t done;

	if (len > opt.total - sent)
		len = opt.total - sent;
	done = send(fd, pattern + sent % PERIOD, len, MSG_NOSIGNAL);
	if (done < 0 && errno != EAGAIN)
		err(1, "send");
	if (done > 0)
		sent += done;
}

static void receive_some(int fd)
{
	static uint8_t data[CHUNK];
	bool udp = opt.type == SOCK_DGRAM;
	ssize_t len = recvfrom(fd, data, sizeof(data), 0,
			       udp ? (struct sockaddr *)&peer : NULL,
			       udp ? &peer_len : NULL);

	if (len < 0 && errno == EAGAIN)
		return;
	if (len <= 0)
		err(1, "receive");
	if (memcmp(data, pattern + received % PERIOD, len) != 0)
		errx(1, "wrong data after %" PRIu64 " octets", received);
	received += len;
}

/* Returns the receiver's end of the connection. */
static int transfer_tcp(int tx, int listener)
{
	struct pollfd fds[2] = { { .events = POLLIN }, { tx, POLLOUT, 0 } };

	await_input(listener);
	fds[0].fd = accept4(listener, (struct sockaddr *)&peer, &peer_len,
			    SOCK_NONBLOCK);
	if (fds[0].fd < 0)
		err(1, "accept");
	while (received < opt.total) {
		await(fds, sent < opt.total ? 2 : 1);
		if (sent < opt.total)
			send_some(tx, CHUNK);
		receive_some(fds[0].fd);
	}
	return fds[0].fd;
}

/* In lock step, so that a loss is never the fault of a full buffer. */
static int transfer_udp(int tx, int rx)
{
	int size = (int)opt.datagram;

	if (opt.segments > 1 &&
	    setsockopt(tx, SOL_UDP, UDP_SEGMENT, &size, sizeof(size)))
		err(1, "UDP_SEGMENT");
	while (sent < opt.total) {
		send_some(tx, opt.datagram * opt.segments);
		while (received < sent) {
			await_input(rx);
			receive_some(rx);
		}
	}
	if (connect(rx, (struct sockaddr *)&peer, peer_len))
		err(1, "connect");
	return rx;
}

static void parse_options(int argc, char **argv)
{
	uint64_t seconds = 60;
	int option;

	while ((option = getopt(argc, argv, "n:ul:g:p:P:S:L:t:")) > 0) {
		if (option == 'n')
			opt.total = parse_number(optarg, UINT64_MAX);
		else if (option == 'u')
			opt.type = SOCK_DGRAM;
		else if (option == 'l')
			opt.datagram = parse_number(optarg, CHUNK);
		else if (option == 'g')
			opt.segments = parse_number(optarg, 64);
		else if (option == 'p')
			opt.port = optarg;
		else if (option == 'P')
			opt.sport = optarg;
		else if (option == 'S')
			opt.source = optarg;
		else if (option == 'L')
			opt.listen = optarg;
		else if (option == 't')
			seconds = parse_number(optarg, UINT32_MAX);
		else
			usage();
	}
	if (argc - optind != 3 || !opt.total ||
	    !(opt.datagram && opt.segments) ||
	    opt.datagram * opt.segments > CHUNK)
		usage();
	opt.sender_ns = argv[optind];
	opt.receiver_ns = argv[optind + 1];
	opt.deadline = now_ms() + seconds * 1000;
}

int main(int argc, char **argv)
{
	char host[NI_MAXHOST], answer = 0;
	struct addrinfo *to;
	uint32_t state = 1;
	int tx, rx;

	parse_options(argc, argv);
	for (size_t i = 0; i < PERIOD; i++) {
		state = state * 1664525 + 1013904223;
		pattern[i] = state >> 24;
	}
	for (size_t i = PERIOD; i < sizeof(pattern); i++)
		pattern[i] = pattern[i - PERIOD];

	link_pin();
	to = resolve(argv[argc - 1], opt.port, AF_UNSPEC);
	rx = open_bound(opt.receiver_ns,
			opt.listen ? opt.listen : argv[argc - 1], opt.port,
			to->ai_family);
	tx = open_bound(opt.sender_ns, opt.source, opt.sport, to->ai_family);
	if (opt.type == SOCK_STREAM && listen(rx, 1))
		err(1, "listen");
	if (connect(tx, to->ai_addr, to->ai_addrlen) && errno != EINPROGRESS)
		err(1, "connect");
	freeaddrinfo(to);

	rx = (opt.type == SOCK_STREAM ? transfer_tcp : transfer_udp)(tx, rx);
	if (send(rx, &answer, 1, MSG_NOSIGNAL) != 1)
		err(1, "answering");
	await_input(tx);
	if (recv(tx, &answer, 1, 0) != 1)
		err(1, "reading the answer");
	getnameinfo((struct sockaddr *)&peer, peer_len, host, sizeof(host),
		    NULL, 0, NI_NUMERICHOST);
	printf("octets=%" PRIu64 " peer=%s\n", received, host);
	return 0;
}
