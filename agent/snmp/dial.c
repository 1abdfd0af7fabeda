// SPDX-License-Identifier: GPL-2.0
/* Connects to the master, at an address as snmpd's agentXSocket takes it. */
#include <errno.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>

#include "agent/snmp/agentx.h"

#define DEFAULT_PORT "705"

static int start_connecting(const struct sockaddr *to, socklen_t len)
{
	int fd = socket(to->sa_family,
			SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);

	if (fd < 0 || !connect(fd, to, len) || errno == EINPROGRESS)
		return fd;
	close(fd);
	return -1;
}

static int dial_path(const char *path)
{
	struct sockaddr_un to = { .sun_family = AF_UNIX };

	if (snprintf(to.sun_path, sizeof(to.sun_path), "%s",
		     *path ? path : AGENTX_DEFAULT_SOCKET) >=
	    (int)sizeof(to.sun_path))
		return -1;
	return start_connecting((struct sockaddr *)&to, sizeof(to));
}

/* Splits HOST, PORT or HOST:PORT in place. An IPv6 host may be in brackets. */
static void split(char *text, const char **host, const char **port)
{
	char *bracket = *text == '[' ? strchr(text, ']') : NULL;
	char *colon = strchr(bracket ?: text, ':');

	*host = bracket ? text + 1 : text;
	*port = DEFAULT_PORT;
	if (bracket)
		*bracket = '\0';
	if (colon && !strchr(colon + 1, ':')) {
		*colon = '\0';
		*port = colon + 1;
	} else if (*text && !text[strspn(text, "0123456789")]) {
		*host = "";
		*port = text;
	}
}

static int dial_host(const char *address, int family)
{
	struct addrinfo hints = { .ai_family = family,
				  .ai_socktype = SOCK_STREAM };
	char text[NI_MAXHOST + NI_MAXSERV];
	const char *host, *port;
	struct addrinfo *found;
	int fd;

	snprintf(text, sizeof(text), "%s", address);
	split(text, &host, &port);
	if (getaddrinfo(*host ? host : NULL, port, &hints, &found))
		return -1;
	fd = start_connecting(found->ai_addr, found->ai_addrlen);
	freeaddrinfo(found);
	if (fd >= 0)
		setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &(int){ 1 },
			   sizeof(int));
	return fd;
}

int agentx_dial(const char *address)
{
	static const struct {
		const char *prefix;
		int family;
	} transports[] = {
		{ "unix:", AF_UNIX },	  { "tcp:", AF_INET },
		{ "tcp6:", AF_INET6 },	  { "tcpv6:", AF_INET6 },
		{ "tcpipv6:", AF_INET6 },
	};
	int fd;

	for (size_t i = 0; i < ARRAY_SIZE(transports); i++) {
		size_t len = strlen(transports[i].prefix);

		if (strncasecmp(address, transports[i].prefix, len) != 0)
			continue;
		if (transports[i].family == AF_UNIX)
			return dial_path(address + len);
		return dial_host(address + len, transports[i].family);
	}
	fd = dial_path(address);
	return fd >= 0 || strchr(address, '/') ? fd :
						 dial_host(address, AF_INET);
}
