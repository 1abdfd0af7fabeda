// SPDX-License-Identifier: GPL-2.0
#include "agent/monitor/appl/format.h"

#include <arpa/inet.h>
#include <ctype.h>
#include <netdb.h>
#include <stdio.h>
#include <string.h>

#include "agent/lib/dict.h"
#include "agent/lib/text.h"

#define APPLICATION_SIZE 32

void format_text(char *to, size_t size, const void *bytes, size_t len)
{
	const uint8_t *next = bytes, *end = next + len;

	while (next < end) {
		uint32_t code;
		size_t step = ler_utf8_next(next, end - next, &code);
		bool plain = step && ler_char_is_plain(code);
		size_t needs = plain ? step : strlen("\\xNN");

		if (needs >= size)
			break;
		if (plain)
			memcpy(to, next, step);
		else
			snprintf(to, size, "\\x%02x", *next);
		next += plain ? step : 1;
		to += needs;
		size -= needs;
	}
	*to = 0;
}

void format_last_line(char to[TEXT_SIZE], const char *bytes, size_t len)
{
	const char *end = bytes + len, *start, *next;

	while (end > bytes && (!end[-1] || isspace((uint8_t)end[-1])))
		end--;
	for (start = end; start > bytes && start[-1] != '\n';)
		start--;
	if (start < end && *start == '<') {
		for (next = start + 1; next < end && isdigit((uint8_t)*next);)
			next++;
		if (next > start + 1 && next < end && *next == '>')
			start = next + 1;
	}
	format_text(to, TEXT_SIZE, start, end - start);
}

void format_path(char *to, const char *components, size_t len)
{
	size_t at = 0;

	while (len) {
		size_t end = --len;

		while (len && components[len - 1])
			len--;
		to[at++] = '/';
		memcpy(to + at, components + len, end - len);
		at += end - len;
	}
	if (!at)
		to[at++] = '/';
	to[at] = 0;
}

void format_end(char to[TEXT_SIZE], const struct trace_socket *socket,
		const struct trace_end *end)
{
	char address[INET6_ADDRSTRLEN];

	*to = 0;
	if (!end->len)
		return;
	if (socket->family != AF_UNIX) {
		if (inet_ntop(socket->family, end->address, address,
			      sizeof(address)))
			snprintf(to, TEXT_SIZE,
				 socket->family == AF_INET ? "%s:%u" :
							     "[%s]:%u",
				 address, end->port);
	} else if (end->address[0]) {
		format_text(to, TEXT_SIZE, end->address, end->len);
	} else {
		*to = '@';
		format_text(to + 1, TEXT_SIZE - 1, end->address + 1,
			    end->len - 1);
	}
}

const char *format_transport(const struct trace_socket *socket)
{
	switch (socket->family) {
	case AF_UNIX:
		return "unix";
	case AF_NETLINK:
		return "netlink";
	case AF_PACKET:
		return "packet";
	}
	switch (socket->protocol) {
	case IPPROTO_TCP:
		return "tcp";
	case IPPROTO_UDP:
		return "udp";
	case IPPROTO_RAW:
		return "raw";
	}
	return "";
}

/* Once, since getservbyport() would read the file for each connection. */
static void read_services(struct ler_dict *services)
{
	const struct servent *service;

	while ((service = getservent())) {
		uint16_t key[] = { ntohs(service->s_port),
				   !strcmp(service->s_proto, "tcp") };
		char *name;

		if (!key[1] && strcmp(service->s_proto, "udp") != 0)
			continue;
		name = ler_dict_obtain(services, key, sizeof(key),
				       APPLICATION_SIZE);
		if (!name || *name)
			continue;
		for (int i = 0; i < APPLICATION_SIZE - 1 && service->s_name[i];
		     i++)
			name[i] = (char)toupper((uint8_t)service->s_name[i]);
	}
	endservent();
}

const char *format_application(const struct trace_socket *socket)
{
	uint16_t key[] = { socket->near.port, socket->protocol == IPPROTO_TCP };
	static struct ler_dict services;
	static bool have_read;

	if (socket->protocol != IPPROTO_TCP && socket->protocol != IPPROTO_UDP)
		return "";
	if (!have_read)
		read_services(&services);
	have_read = true;
	if (socket->far.port && socket->far.port < key[0])
		key[0] = socket->far.port;
	return ler_dict_find(&services, key, sizeof(key)) ?: "";
}
