// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/bgpd/peer.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/socket.h>
#include <unistd.h>

#include "agent/cmd/bgpd/base.h"
#include "agent/cmd/bgpd/fib.h"
#include "agent/cmd/bgpd/rib.h"
#include "agent/cmd/bgpd/tcp.h"

#define OPEN_TIME (240 * SECOND)
#define CONNECT_TIME (30 * SECOND)
/* After too many prefixes, a peer waits so many times its connect-retry. */
#define PENALTY_FACTOR 12
#define LOGGED_PER_SECOND 10

struct peer peers[CONFIG_PEERS_MAX];
static int listeners[CONFIG_LISTENERS_MAX];
static size_t listener_count;

static void receive(void *arg);

static const char *const message_kinds[] = {
	[BGP_OPEN] = "OPEN",
	[BGP_UPDATE] = "UPDATE",
	[BGP_NOTIFICATION] = "NOTIFICATION",
	[BGP_KEEPALIVE] = "KEEPALIVE",
	[BGP_ROUTE_REFRESH] = "ROUTE-REFRESH",
};

/* For lines that others can cause at will. */
static bool may_log(void)
{
	static uint64_t second;
	static unsigned int lines;

	if (second != bgpd_now() / SECOND) {
		second = bgpd_now() / SECOND;
		lines = 0;
	}
	return lines < LOGGED_PER_SECOND && ++lines;
}

static void enter(struct peer *peer, enum peer_state state, uint64_t wait)
{
	uint64_t now = bgpd_now();

	if (state == PEER_ESTABLISHED || peer->state == PEER_ESTABLISHED)
		peer->since = now;
	peer->state = state;
	peer->deadline = wait == NEVER ? NEVER : now + wait;
}

static void disconnect(struct peer *peer)
{
	ler_stream_close(peer->stream);
	if (peer->fd >= 0) {
		loop_unwatch(peer->fd);
		tcp_close(peer->fd);
	}
	free(peer->input);
	peer->stream = NULL;
	peer->fd = -1;
	peer->input = NULL;
	peer->input_len = 0;
	peer->keepalive_at = NEVER;
}

LER_PRINTF(2, 3) static void drop(struct peer *peer, const char *fmt, ...)
{
	char why[sizeof(peer->last_error)];
	va_list args;

	va_start(args, fmt);
	vsnprintf(why, sizeof(why), fmt, args);
	va_end(args);
	if (peer->state == PEER_ESTABLISHED ||
	    (strcmp(why, peer->last_error) != 0 && may_log()))
		log_warn("peer %s is down: %s", BGP_IP(&peer->config->address),
			 why);
	memcpy(peer->last_error, why, sizeof(why));

	disconnect(peer);
	rib_forget_peer(peer - peers);
	if (peer->config->passive)
		enter(peer, PEER_ACTIVE, NEVER);
	else
		enter(peer, PEER_IDLE, peer->config->connect_retry * SECOND);
}

/*
 * So little is ever sent that a full socket means a dead peer. Shutting down
 * has the next read find that out, so that callers need not look.
 */
static void transmit(struct peer *peer, const uint8_t *message, size_t len)
{
	uint8_t type = message[BGP_HEADER_SIZE - 1];

	if (send(peer->fd, message, len, MSG_NOSIGNAL) != len)
		shutdown(peer->fd, SHUT_RDWR);
	else
		ler_stream_request(peer->stream, LER_SENT, message_kinds[type],
				   len,
				   type == BGP_OPEN ? &peer->opening : NULL);
}

static void notify(struct peer *peer, enum bgp_error error,
		   struct bgp_span data)
{
	uint8_t buf[BGP_OWN_MESSAGE_MAX];

	transmit(peer, buf, bgp_build_notification(buf, error, data));
}

static void reject(struct peer *peer, enum bgp_error error, const uint8_t *data,
		   size_t len)
{
	notify(peer, error, (struct bgp_span){ data, len });
	drop(peer, "%s", bgp_error_name(error));
}

static void send_keepalive(struct peer *peer)
{
	uint8_t buf[BGP_OWN_MESSAGE_MAX];

	transmit(peer, buf, bgp_build_keepalive(buf));
	peer->keepalive_at = peer->hold_time ?
				     bgpd_now() + peer->hold_time * SECOND / 3 :
				     NEVER;
}

static uint8_t labelled_families(const struct peer *peer)
{
	return peer->config->families &
	       (LER_BIT(BGP_IPV4_LABELLED) | LER_BIT(BGP_IPV6_LABELLED));
}

void peer_begin(struct peer *peer, int fd)
{
	const struct bgp_open open = {
		.as = config.as,
		.id = config.router_id,
		.hold_time = peer->config->hold_time,
		.families = peer->config->families,
		.multiple_labels = labelled_families(peer),
	};
	char descr[sizeof("peer ") + LER_FORMAT_SIZE];
	uint8_t buf[BGP_OWN_MESSAGE_MAX];

	snprintf(descr, sizeof(descr), "peer %s",
		 BGP_IP(&peer->config->address));
	peer->fd = fd;
	loop_watch(fd, receive, peer);
	peer->input = bgpd_need(malloc(PEER_INPUT_SIZE));
	peer->stream = ler_stream_open(fd, "BGP", descr, "message");
	enter(peer, PEER_OPEN_SENT, OPEN_TIME);
	transmit(peer, buf, bgp_build_open(buf, &open));
}

static uint64_t hold_wait(const struct peer *peer)
{
	return peer->hold_time ? peer->hold_time * SECOND : NEVER;
}

static void take_open(struct peer *peer, struct bgp_span body)
{
	static const uint8_t our_version[] = { 0, 4 };
	bool external = peer->config->as != config.as;
	struct bgp_open open;
	int error = bgp_open_parse(body, &open);

	if (!error && open.as != peer->config->as) {
		notify(peer, BGP_ERR_PEER_AS, (struct bgp_span){ 0 });
		drop(peer, "it is in AS %u, not %u", open.as, peer->config->as);
		return;
	}
	if (!error && !external && open.id == config.router_id)
		error = BGP_ERR_IDENTIFIER;
	if (error) {
		reject(peer, error, our_version,
		       error == BGP_ERR_VERSION ? sizeof(our_version) : 0);
		return;
	}
	peer->families = open.families & peer->config->families;
	if (!peer->families) {
		notify(peer, BGP_ERR_CAPABILITY, (struct bgp_span){ 0 });
		drop(peer, "it has none of our address families");
		return;
	}
	if (peer->config->multiple_labels)
		open.multiple_labels = BGP_ALL_FAMILIES;
	peer->id = open.id;
	peer->hold_time = MIN(open.hold_time, peer->config->hold_time);
	peer->incomplete = peer->families;
	peer->dialect = (struct bgp_dialect){
		.as4 = open.as4,
		.external = external,
		.no_tunnels = peer->config->no_tunnels,
		.multiple_labels = open.multiple_labels &
				   labelled_families(peer),
	};
	enter(peer, PEER_OPEN_CONFIRM, hold_wait(peer));
	send_keepalive(peer);
}

static void establish(struct peer *peer)
{
	uint8_t buf[BGP_OWN_MESSAGE_MAX];

	enter(peer, PEER_ESTABLISHED, hold_wait(peer));
	peer->sessions++;
	log_info(
		"peer %s is up%s", BGP_IP(&peer->config->address),
		peer->config->no_tunnels ?
			"; its tunnels are ignored without \"tunnels accept\"" :
			"");
	for (enum bgp_family family = 0; family < BGP_FAMILIES; family++)
		if (peer->families & LER_BIT(family))
			transmit(peer, buf, bgp_build_end_of_rib(buf, family));
}

/* The log gets the whole message, as "lerctl bgp decode" takes it. */
static void report_malformed(struct peer *peer, const struct bgp_update *update,
			     struct bgp_span body)
{
	const uint8_t *message = body.at - BGP_HEADER_SIZE;
	size_t len = BGP_HEADER_SIZE + body.len;
	char prefix[LER_FORMAT_SIZE] = "no prefix", *hex;
	struct bgp_nlri nlri;

	for (int i = 0; i < BGP_LISTS; i++) {
		struct bgp_routes routes = update->lists[i];

		if (bgp_nlri_next(&routes, &nlri))
			bgp_format_prefix(prefix, &nlri.prefix);
	}
	peer->malformed++;
	snprintf(peer->last_malformed, sizeof(peer->last_malformed),
		 "%.64s: %s", prefix, update->why);
	if (!may_log())
		return;
	hex = bgpd_alloc(2 * len + 1);
	for (size_t i = 0; i < len; i++)
		sprintf(hex + 2 * i, "%02x", message[i]);
	log_warn("peer %s: %s: %s: %s", BGP_IP(&peer->config->address),
		 ler_name_of(bgp_verdict_names, update->verdict),
		 peer->last_malformed, hex);
	free(hex);
}

static void take_end_of_rib(struct peer *peer, const struct bgp_update *update)
{
	bool was_incomplete = peer->incomplete;

	for (int i = 0; i < BGP_LISTS; i++)
		if (update->lists[i].nlri.at)
			peer->incomplete &= ~LER_BIT(update->lists[i].family);
	if (was_incomplete && !peer->incomplete)
		fib_peer_is_complete(peer - peers);
}

static void take_update(struct peer *peer, struct bgp_span body)
{
	struct bgp_update update;

	peer->updates++;
	bgp_update_parse(body, &peer->dialect, &update);
	if (update.verdict != BGP_ACCEPT)
		report_malformed(peer, &update, body);
	if (update.verdict == BGP_RESET) {
		notify(peer, update.error, update.error_data);
		drop(peer, "%s", update.why);
	} else if (update.end_of_rib) {
		take_end_of_rib(peer, &update);
	} else if (!rib_update(peer - peers, &update, peer->families)) {
		notify(peer, BGP_ERR_PREFIX_LIMIT, (struct bgp_span){ 0 });
		drop(peer, "it has sent more than max-prefixes %u",
		     peer->config->max_prefixes);
		enter(peer, PEER_IDLE,
		      PENALTY_FACTOR * SECOND * peer->config->connect_retry);
	}
}

static void take_message(struct peer *peer, const struct bgp_tlv *message)
{
	size_t len = BGP_HEADER_SIZE + message->value.len;
	const uint8_t *at = message->value.at;
	uint8_t type = message->type;

	if (peer->state == PEER_OPEN_CONFIRM && type == BGP_KEEPALIVE) {
		ler_stream_response(peer->stream, LER_RECEIVED,
				    message_kinds[type], len, &peer->opening);
		establish(peer);
		return;
	}
	ler_stream_request(peer->stream, LER_RECEIVED, message_kinds[type], len,
			   NULL);
	if (type == BGP_NOTIFICATION)
		drop(peer, "it reports: %s (%u/%u)", bgp_error_name(get16(at)),
		     at[0], at[1]);
	else if (peer->state == PEER_OPEN_SENT && type == BGP_OPEN)
		take_open(peer, message->value);
	else if (peer->state != PEER_ESTABLISHED || type == BGP_OPEN)
		reject(peer, BGP_ERR_STATE + 1 + peer->state - PEER_OPEN_SENT,
		       &type, 1);
	else if (type == BGP_UPDATE)
		take_update(peer, message->value);
}

static void reject_header(struct peer *peer, enum bgp_error error,
			  const uint8_t *header)
{
	if (error == BGP_ERR_TYPE)
		reject(peer, error, header + BGP_HEADER_SIZE - 1, 1);
	else
		reject(peer, error, header + BGP_MARKER_SIZE,
		       error == BGP_ERR_LENGTH ? 2 : 0);
}

static void receive(void *arg)
{
	struct peer *peer = arg;
	ssize_t len = recv(peer->fd, peer->input + peer->input_len,
			   PEER_INPUT_SIZE - peer->input_len, 0);
	struct bgp_span stream = { peer->input, peer->input_len + len };
	struct bgp_tlv message;
	int ret;

	if (len <= 0) {
		if (!len || errno != EAGAIN)
			drop(peer, "%s",
			     len ? strerror(errno) :
				   "it closed the connection");
		return;
	}
	while ((ret = bgp_message_next(&stream, &message)) > 0) {
		take_message(peer, &message);
		if (!peer->input)
			return;
	}
	if (ret) {
		reject_header(peer, -ret, stream.at);
		return;
	}
	if (stream.at != peer->input && peer->hold_time)
		peer->deadline = bgpd_now() + hold_wait(peer);
	memmove(peer->input, stream.at, stream.len);
	peer->input_len = stream.len;
}

static void finish_connecting(void *arg)
{
	struct peer *peer = arg;
	socklen_t len = sizeof(int);
	int error = 0;

	getsockopt(peer->fd, SOL_SOCKET, SO_ERROR, &error, &len);
	if (error)
		drop(peer, "cannot connect: %s", strerror(error));
	else
		peer_begin(peer, peer->fd);
}

static void start_connecting(struct peer *peer)
{
	peer->fd = tcp_connect(peer->config);
	if (peer->fd < 0) {
		drop(peer, "cannot connect: %s", strerror(errno));
		return;
	}
	loop_watch_output(peer->fd, finish_connecting, peer);
	enter(peer, PEER_CONNECT, CONNECT_TIME);
}

static void expire(struct peer *peer)
{
	if (peer->state == PEER_CONNECT) {
		drop(peer, "cannot connect: no answer%s",
		     peer->config->password.len ? "; do the passwords agree?" :
						  "");
	} else if (peer->state != PEER_IDLE) {
		/* It may be this process that was held up. */
		receive(peer);
		if (peer->input && bgpd_now() >= peer->deadline)
			reject(peer, BGP_ERR_HOLD_EXPIRED, NULL, 0);
	} else if (peer->config->passive) {
		enter(peer, PEER_ACTIVE, NEVER);
	} else {
		start_connecting(peer);
	}
}

static const char *why_unwelcome(const struct peer *peer)
{
	if (peer == peers + config.peer_count)
		return "it is no peer";
	if (!peer->config->passive)
		return "that peer is not passive";
	if (peer->state == PEER_IDLE)
		return "it has lately sent too many prefixes";
	return peer->state == PEER_ESTABLISHED ? "it has a session" : NULL;
}

static void admit(void *listener)
{
	struct peer *peer = peers;
	struct ler_ip from;
	int fd = tcp_accept(*(int *)listener, &from);
	const char *why;

	if (fd < 0)
		return;
	while (peer < peers + config.peer_count &&
	       memcmp(&peer->config->address, &from, sizeof(from)) != 0)
		peer++;
	why = why_unwelcome(peer);
	if (why) {
		if (may_log())
			log_warn("refused %s: %s", BGP_IP(&from), why);
		close(fd);
		return;
	}
	disconnect(peer);
	peer_begin(peer, fd);
}

static int open_listeners(const struct config *with, struct ler_error *err)
{
	while (listener_count) {
		loop_unwatch(listeners[--listener_count]);
		close(listeners[listener_count]);
	}
	for (; listener_count < with->listener_count; listener_count++) {
		const struct listener_config *at =
			&with->listeners[listener_count];
		int *fd = &listeners[listener_count];

		*fd = tcp_listen(with, at);
		if (*fd < 0)
			return ler_fail(err, -errno,
					"cannot listen on %s port %u: %m",
					BGP_IP(&at->address), at->port);
		loop_watch(*fd, admit, fd);
	}
	return 0;
}

/* Always anew, since a listener holds the peers' passwords. */
int peers_listen(const struct config *with, struct ler_error *err)
{
	int ret = open_listeners(with, err);

	if (ret && with != &config && open_listeners(&config, err))
		log_fatal("%s", err->text);
	return ret;
}

static void start(size_t i)
{
	peers[i] = (struct peer){ .config = &config.peers[i],
				  .since = bgpd_now(),
				  .keepalive_at = NEVER,
				  .fd = -1 };
	if (config.peers[i].passive)
		enter(&peers[i], PEER_ACTIVE, NEVER);
}

void peers_start(void)
{
	for (size_t i = 0; i < config.peer_count; i++)
		start(i);
}

void peers_reconfigure(const struct config *next,
		       const bool changed[CONFIG_PEERS_MAX])
{
	for (size_t i = 0; i < config.peer_count; i++) {
		if (changed[i] && peers[i].input)
			reject(&peers[i], BGP_ERR_RECONFIGURED, NULL, 0);
		else if (changed[i])
			disconnect(&peers[i]);
	}
	config_free(&config);
	config = *next;
	for (size_t i = 0; i < config.peer_count; i++)
		if (changed[i])
			start(i);
}

void peers_stop(void)
{
	for (size_t i = 0; i < config.peer_count; i++) {
		if (peers[i].input)
			notify(&peers[i], BGP_ERR_SHUTDOWN,
			       (struct bgp_span){ 0 });
		disconnect(&peers[i]);
	}
}

uint64_t peers_advance(void)
{
	uint64_t due = NEVER;

	for (size_t i = 0; i < config.peer_count; i++) {
		struct peer *peer = &peers[i];

		if (bgpd_now() >= peer->deadline)
			expire(peer);
		if (bgpd_now() >= peer->keepalive_at)
			send_keepalive(peer);
		due = MIN(due, MIN(peer->deadline, peer->keepalive_at));
	}
	return due;
}
