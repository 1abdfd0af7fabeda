// SPDX-License-Identifier: GPL-2.0
/* applOpenConnectionTable and applPastConTable. */
#include <netinet/in.h>

#include "agent/mib/appl/appl.h"

/* Under transportDomains of RFC 3419. That of IPv6 follows that of IPv4. */
enum {
	DOMAIN_UDP = 1,
	DOMAIN_TCP = 5,
	DOMAIN_LOCAL = 13,
};

enum {
	NEAR,
	FAR
};

struct connection_row {
	struct appl_key key;
	struct trace_socket socket;
	char application[TEXT_SIZE];
};

static bool offer(const struct appl_walk *walk, const struct channel *channel)
{
	struct connection_row row = { walk->key, channel->socket };

	if (channel->kind != CHANNEL_SOCKET)
		return true;
	channel_application(channel, row.application);
	return mib_window_add(walk->window, &row);
}

static int fetch_open(const void *from, struct mib_window *window)
{
	struct appl_walk walk = {
		.window = window,
		.wants = CHANNEL_SOCKET | WANT_ADDRESSES | WANT_STREAM,
		.offer = offer,
	};

	return appl_walk(&walk, from);
}

static int fetch_past(const void *from, struct mib_window *window)
{
	return appl_walk(&(struct appl_walk){ window, true, .offer = offer },
			 from);
}

static const struct trace_socket *socket_of(const void *row)
{
	return &((const struct connection_row *)row)->socket;
}

static const struct trace_end *end_of(const void *row,
				      const struct mib_column *column)
{
	return column->constant == NEAR ? &socket_of(row)->near :
					  &socket_of(row)->far;
}

static uint32_t domain_of(const struct trace_socket *socket)
{
	if (socket->family == AF_UNIX)
		return DOMAIN_LOCAL;
	if (socket->protocol != IPPROTO_TCP && socket->protocol != IPPROTO_UDP)
		return 0;
	return (socket->protocol == IPPROTO_TCP ? DOMAIN_TCP : DOMAIN_UDP) +
	       (socket->family == AF_INET6);
}

static bool get_domain(const void *row, const struct mib_column *column,
		       struct mib_value *value)
{
	uint32_t domain = domain_of(socket_of(row));

	if (domain)
		value->oid = (struct mib_oid){
			9, { 1, 3, 6, 1, 2, 1, 100, 1, domain }
		};
	return true;
}

static bool get_address(const void *row, const struct mib_column *column,
			struct mib_value *value)
{
	const struct trace_end *end = end_of(row, column);
	uint32_t domain = domain_of(socket_of(row));

	if (!domain || !end->len)
		return true;
	mib_value_set_octets(value, end->address, end->len);
	if (domain != DOMAIN_LOCAL) {
		value->octets[value->len++] = end->port >> 8;
		value->octets[value->len++] = end->port;
	}
	return true;
}

static bool get_endpoint(const void *row, const struct mib_column *column,
			 struct mib_value *value)
{
	char text[TEXT_SIZE];

	format_end(text, socket_of(row), end_of(row, column));
	return appl_put_text(value, text);
}

static const struct mib_syntax domain_syntax = {
	.type = MIB_TYPE_OID,
	.name = "TDomain",
	.module = "SNMPv2-TC",
};

static const struct mib_syntax address_syntax = {
	.type = MIB_TYPE_OCTETS,
	.range = "0..255",
	.name = "ApplTAddress",
	.descr =
		"An IP address and then a port, or the path of a local socket.",
};

/* clang-format off */
#define END_COLUMNS(id, prefix, end, whose)					\
	{ id, prefix "EndAddr", &address_syntax, MIB_READ, .get = get_address,	\
	  .constant = end, .defval = APPL_EMPTY,				\
	  .descr = whose " address, or nothing if there is none." },		\
	{ id + 1, prefix "Endpoint", &mib_admin_string, MIB_READ,		\
	  .get = get_endpoint, .constant = end, .defval = APPL_EMPTY,		\
	  .descr = "The same as text, such as 192.0.2.1:179 or [::1]:179.",	\
	  .variation = "It has the address, as no name is looked up." }

#define CONNECTION_COLUMNS(prefix)						\
	{ 1, prefix "Transport", &domain_syntax, MIB_READ, .get = get_domain,	\
	  .defval = "zeroDotZero",						\
	  .descr = "The domain of RFC 3419 for TCP, UDP and local sockets, "	\
		   "and zeroDotZero for others, such as netlink." },		\
	END_COLUMNS(2, prefix "Near", NEAR, "The socket's own"),		\
	END_COLUMNS(4, prefix "Far", FAR, "Its peer's"),			\
	{ 6, prefix "Application", &mib_admin_string, MIB_READ,			\
	  MIB_STRING(struct connection_row, application), .defval = APPL_EMPTY,	\
	  .descr = "The protocol that the program has declared. Failing "	\
		   "that, what /etc/services calls the lower of the ports." }
/* clang-format on */

static const struct mib_column open_columns[] = {
	APPL_OPEN_INDEX(0),
	CONNECTION_COLUMNS("applOpenConnection"),
	{},
};

const struct mib_table appl_open_connection_table = {
	.name = "applOpenConnection",
	.parent = "applChannelGroup",
	.id = 3,
	.columns = open_columns,
	.row_size = sizeof(struct connection_row),
	.fetch = fetch_open,
	.groups = MIB_BIT(APPL_MONITOR),
	.descr = "The open channels that are sockets, in whatever state.",
};

static const struct mib_column past_columns[] = {
	APPL_PAST_INDEX(0),
	CONNECTION_COLUMNS("applPastCon"),
	{},
};

const struct mib_table appl_past_connection_table = {
	.name = "applPastCon",
	.parent = "applPastChannelGroup",
	.id = 4,
	.columns = past_columns,
	.row_size = sizeof(struct connection_row),
	.fetch = fetch_past,
	.groups = MIB_BIT(APPL_HISTORY),
	.descr = "Closed channels that were sockets.",
};
