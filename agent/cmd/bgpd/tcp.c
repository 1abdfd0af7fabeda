// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/bgpd/tcp.h"

#include <netinet/in.h>
#include <netinet/ip.h>
#include <netinet/tcp.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#define DRAIN_MAX (16 << 20)

union address {
	struct sockaddr any;
	struct sockaddr_in v4;
	struct sockaddr_in6 v6;
};

static union address address_of(const struct ler_ip *ip, uint16_t port)
{
	union address address = { .v6.sin6_port = htons(port) };

	address.any.sa_family = ip->len == 4 ? AF_INET : AF_INET6;
	memcpy(ip->len == 4 ? (void *)&address.v4.sin_addr :
			      &address.v6.sin6_addr,
	       ip->octets, ip->len);
	return address;
}

static int set_option(int fd, int level, int name, int value)
{
	return setsockopt(fd, level, name, &value, sizeof(value));
}

static int give_up(int fd)
{
	int error = errno;

	close(fd);
	errno = error;
	return -1;
}

static int open_socket(const struct ler_ip *ip)
{
	int fd = socket(ip->len == 4 ? AF_INET : AF_INET6,
			SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);

	if (fd < 0)
		return -1;
	set_option(fd, IPPROTO_TCP, TCP_NODELAY, 1);
	if (ip->len == 4) {
		set_option(fd, IPPROTO_IP, IP_TOS, IPTOS_CLASS_CS6);
	} else {
		set_option(fd, IPPROTO_IPV6, IPV6_TCLASS, IPTOS_CLASS_CS6);
		set_option(fd, IPPROTO_IPV6, IPV6_V6ONLY, 1);
	}
	return fd;
}

static int set_password(int fd, const struct peer_config *peer)
{
	struct tcp_md5sig signature = { .tcpm_keylen = peer->password.len };
	union address address = address_of(&peer->address, 0);

	if (!peer->password.len)
		return 0;
	memcpy(&signature.tcpm_addr, &address, sizeof(address));
	memcpy(signature.tcpm_key, peer->password.octets, peer->password.len);
	return setsockopt(fd, IPPROTO_TCP, TCP_MD5SIG, &signature,
			  sizeof(signature));
}

static int bind_to(int fd, const struct ler_ip *ip, uint16_t port)
{
	union address address = address_of(ip, port);

	return bind(fd, &address.any, sizeof(address));
}

int tcp_connect(const struct peer_config *peer)
{
	union address address = address_of(&peer->address, peer->port);
	int fd = open_socket(&peer->address);

	if (fd < 0)
		return -1;
	if (set_password(fd, peer) ||
	    (peer->source.len && bind_to(fd, &peer->source, 0)) ||
	    (connect(fd, &address.any, sizeof(address)) &&
	     errno != EINPROGRESS))
		return give_up(fd);
	return fd;
}

int tcp_listen(const struct config *with,
	       const struct listener_config *listener)
{
	int fd = open_socket(&listener->address);

	if (fd < 0)
		return -1;
	for (size_t i = 0; i < with->peer_count; i++)
		if (with->peers[i].address.len == listener->address.len &&
		    set_password(fd, &with->peers[i]))
			return give_up(fd);
	/* The address need not be there yet. */
	if (set_option(fd, SOL_SOCKET, SO_REUSEADDR, 1) ||
	    set_option(fd, IPPROTO_IP, IP_FREEBIND, 1) ||
	    bind_to(fd, &listener->address, listener->port) ||
	    listen(fd, CONFIG_PEERS_MAX))
		return give_up(fd);
	return fd;
}

int tcp_accept(int listener, struct ler_ip *from)
{
	union address address = { 0 };
	socklen_t len = sizeof(address);
	int fd = accept4(listener, &address.any, &len,
			 SOCK_NONBLOCK | SOCK_CLOEXEC);

	*from = address.any.sa_family == AF_INET ?
			bgp_ip(4, &address.v4.sin_addr) :
			bgp_ip(16, &address.v6.sin6_addr);
	return fd;
}

/* Input that is left unread would turn the close into a reset. */
void tcp_close(int fd)
{
	recv(fd, NULL, DRAIN_MAX, MSG_TRUNC);
	close(fd);
}
