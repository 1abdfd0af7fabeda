// SPDX-License-Identifier: GPL-2.0
/*
 * The connection to the master. A master that is slow is waited for without
 * end, and nothing is sent twice: a stream loses nothing until it breaks.
 */
#include <errno.h>
#include <string.h>
#include <sys/param.h>
#include <sys/socket.h>

#include "agent/snmp/agentx.h"
#include "agent/snmp/tap.h"

#define RECONNECT_MS 500
#define PING_MS 5000
#define FLUSH_MS 10
#define READ_SIZE 65536
#define BACKLOG_MAX (4 * (size_t)PDU_PAYLOAD_MAX)
#define REASON_SHUTDOWN 5
/*
 * snmpd drops a subagent that has not answered after 6 s. A request may have
 * waited for as long as this behind others, before it is read.
 */
#define SEARCH_NS (2500 * LER_NS_PER_MS)
#define SEARCH_MIN_NS (100 * LER_NS_PER_MS) /* after others have used that up */

static const struct agent *served;
static uint32_t last_packet;

static struct session {
	int fd;
	bool is_open;
	bool is_broken; /* nothing more can be sent */
	uint32_t id;
	uint32_t opening, pinging; /* packets that await their answers */
	struct pdu_buffer in, out, response;
	struct tap tap;
} session = { .fd = -1 };

static void dial(struct loop_timer *timer);
static void ping(struct loop_timer *timer);
static void flush(struct loop_timer *timer);
static struct loop_timer dial_timer = { .fire = dial };
static struct loop_timer ping_timer = { .fire = ping };
static struct loop_timer flush_timer = { .fire = flush };

int agent_master_fd(void)
{
	return session.is_open ? session.fd : -1;
}

/* The reader hangs up, once it has had the answers that came before this. */
static void break_off(void)
{
	session.is_broken = true;
	shutdown(session.fd, SHUT_RDWR);
}

static void flush(struct loop_timer *timer)
{
	ssize_t sent = send(session.fd, session.out.data, session.out.len,
			    MSG_NOSIGNAL);

	if (sent > 0) {
		tap_feed(&session.tap, LER_SENT, session.out.data, sent);
		pdu_buffer_consume(&session.out, sent);
	}
	if (sent < 0 && errno != EAGAIN)
		break_off();
	else if (session.out.len)
		loop_timer_start(timer, FLUSH_MS);
}

static void transmit(const struct pdu_header *header,
		     const struct pdu_buffer *payload)
{
	if (session.is_broken)
		return;
	pdu_put_header(&session.out, header, payload->len);
	pdu_put(&session.out, payload->data, payload->len);
	if (payload->failed || session.out.failed ||
	    session.out.len > BACKLOG_MAX) {
		log_error("no room for what the master agent has yet to read");
		loop_timer_stop(&flush_timer);
		break_off();
	} else {
		flush(&flush_timer);
	}
}

uint32_t session_send(enum pdu_type type, struct pdu_buffer *payload)
{
	struct pdu_header header = { type, .session = session.id };

	header.packet = ++last_packet ?: ++last_packet;
	transmit(&header, payload);
	pdu_buffer_free(payload);
	return header.packet;
}

static void hang_up(void)
{
	loop_timer_stop(&ping_timer);
	loop_timer_stop(&flush_timer);
	registry_close();
	outbox_close();
	request_forget_all();

	ler_stream_close(session.tap.stream);
	loop_unwatch(session.fd);
	close(session.fd);
	pdu_buffer_free(&session.in);
	pdu_buffer_free(&session.out);
	pdu_buffer_free(&session.response);
	session = (struct session){ .fd = -1 };
}

/* It finds a host that went away silently, or a master that has forgotten us. */
static void ping(struct loop_timer *timer)
{
	if (!session.pinging)
		session.pinging =
			session_send(PDU_PING, &(struct pdu_buffer){});
	loop_timer_start(timer, PING_MS);
}

static bool opened(uint32_t id, uint32_t uptime, int error)
{
	static int reported;

	if (error && error != reported)
		log_warn("the master agent refuses a session, with error %d",
			 error);
	reported = error;
	if (error)
		return false;

	session.is_open = true;
	session.id = id;
	session.tap.stream = ler_stream_open(session.fd, "AgentX",
					     "the master agent", "PDU");
	mib_clock_sync(uptime);
	mib_invalidate();
	log_info("connected to the master agent");
	registry_open(served);
	outbox_open();
	loop_timer_start(&ping_timer, PING_MS);
	return true;
}

/* These return whether the session goes on. */
static bool take_response(struct pdu *pdu)
{
	uint32_t packet = pdu->header.packet;
	uint32_t uptime = pdu_take_number(pdu, 4);
	int error = (int)pdu_take_number(pdu, 2);

	if (pdu->malformed || !packet)
		return true;
	if (!session.is_open)
		return packet != session.opening ||
		       opened(pdu->header.session, uptime, error);
	if (error == PDU_NOT_OPEN)
		return false;
	if (packet == session.pinging)
		session.pinging = 0;
	registry_answered(packet, error);
	outbox_answered(packet, error);
	return true;
}

static bool take_request(struct pdu *pdu)
{
	struct pdu_header header = pdu->header;

	if (header.type == PDU_CLOSE || !session.is_open)
		return false;
	if (session.is_broken)
		return true;
	session.response.len = 0;
	request_serve(pdu, &session.response);
	if (!session.response.len)
		return true;
	header.type = PDU_RESPONSE;
	transmit(&header, &session.response);
	if (session.is_broken)
		request_unheard();
	return true;
}

static bool take_pdus(void)
{
	uint64_t deadline = ler_now() + SEARCH_NS;
	size_t done = 0;
	struct pdu pdu;
	long len;

	while ((len = pdu_open(&pdu, session.in.data + done,
			       session.in.len - done)) > 0) {
		bool goes_on;

		mib_limit_search(MAX(deadline, ler_now() + SEARCH_MIN_NS));
		goes_on = pdu.header.type == PDU_RESPONSE ?
				  take_response(&pdu) :
				  take_request(&pdu);
		mib_limit_search(0);
		if (!goes_on)
			return false;
		done += len;
	}
	pdu_buffer_consume(&session.in, done);
	if (len)
		log_error("the master agent sent something that is not AgentX");
	return !len;
}

static void receive(void *unused)
{
	static uint8_t bytes[READ_SIZE];
	ssize_t len = recv(session.fd, bytes, sizeof(bytes), 0);

	if (len < 0 && errno == EAGAIN)
		return;
	if (len > 0) {
		tap_feed(&session.tap, LER_RECEIVED, bytes, len);
		pdu_put(&session.in, bytes, len);
		if (!session.in.failed && take_pdus())
			return;
	}
	if (session.is_open)
		log_warn("disconnected from the master agent");
	hang_up();
	loop_timer_start(&dial_timer, RECONNECT_MS);
}

static const char *address(void)
{
	return agent_options.socket ?: AGENTX_DEFAULT_SOCKET;
}

static void dial(struct loop_timer *timer)
{
	const char *name = served->command.name;
	struct pdu_buffer open = {};

	session.fd = agentx_dial(address());
	if (session.fd < 0) {
		loop_timer_start(timer, RECONNECT_MS);
		return;
	}
	loop_watch(session.fd, receive, NULL);
	pdu_put(&open, (uint8_t[4]){ AGENTX_TIMEOUT_SECONDS }, 4);
	pdu_put_oid(&open, &(struct mib_oid){});
	pdu_put_octets(&open, name, strlen(name));
	session.opening = session_send(PDU_OPEN, &open);
}

void session_start(const struct agent *agent)
{
	served = agent;
	dial(&dial_timer);
	if (session.fd < 0 || session.is_broken)
		log_info("waiting for the master agent at %s", address());
}

void session_stop(void)
{
	struct pdu_buffer reason = {};

	loop_timer_stop(&dial_timer);
	if (session.is_open) {
		pdu_put(&reason, (uint8_t[4]){ REASON_SHUTDOWN }, 4);
		session_send(PDU_CLOSE, &reason);
	}
	if (session.fd >= 0)
		hang_up();
	outbox_discard();
}
