// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/flowd/delivery.h"

#include <poll.h>
#include <string.h>
#include <sys/param.h>

#include "agent/cmd/flowd/refusal.h"
#include "agent/runtime/log.h"

#define SECOND ((uint64_t)LER_NS_PER_SECOND)
#define MS ((uint64_t)LER_NS_PER_MS)
#define NEVER UINT64_MAX

/*
 * Linux earns the right to an ICMP error once a second. One for want of a route
 * costs it two, and packets that come faster use up the first and get no answer.
 */
#define PROBE_INTERVAL (2100 * MS)

/* The delay between attempts doubles this often. */
#define DOUBLINGS 2

/* A record has at least two times and two counters. */
#define RECORD_LEN_MIN 32

static uint64_t refusal_time(const struct delivery *delivery)
{
	if (delivery->collector.local || !delivery->config.refusal_time)
		return REFUSAL_PROMPT;
	return delivery->config.refusal_time * SECOND;
}

static void cut_what_has_not_gone(struct journal *journal)
{
	for (uint32_t i = 0; i < journal->count; i++) {
		const struct journal_batch *batch = journal_at(journal, i);

		if (journal_gone(batch) < batch->count)
			journal_cut(journal, i, journal_gone(batch));
	}
}

static int fail(struct delivery *delivery, int code,
		const struct ler_error *why)
{
	uint64_t delay = delivery->config.retry * SECOND
			 << MIN(delivery->failures, DOUBLINGS);

	if (delivery->state == DELIVERY_DRAINING)
		return DELIVERY_FAILED;
	delivery->state = DELIVERY_DRAINING;
	delivery->fault = *why;
	delivery->failures++;
	delivery->draft.count = delivery->acks = 0;
	if (delivery->journal.inherited)
		refusal_cut_inherited(&delivery->journal, code);
	cut_what_has_not_gone(&delivery->journal);

	/* RFC 7011 spaces out connections. A limit on ICMP needs a silence. */
	delivery->due =
		delay + (delivery->collector.tcp ? delivery->tried : ler_now());
	if (delivery->collector.tcp)
		collector_close(&delivery->collector);
	return DELIVERY_FAILED;
}

static int fail_with(struct delivery *delivery, int code)
{
	struct ler_error why = {};

	return fail(delivery,
		    collector_failed(&delivery->collector, code, &why), &why);
}

static void hear_refusals(struct delivery *delivery)
{
	struct journal *journal = &delivery->journal;
	uint8_t quote[JOURNAL_HEAD_LEN];
	struct ler_error why = {};

	for (;;) {
		size_t len = sizeof(quote);
		int code = collector_take_refusal(&delivery->collector, quote,
						  &len, &why);

		if (!code)
			return;
		/* Once draining, errors come for what has been cut already. */
		if (!journal->inherited &&
		    !refusal_cut(journal, code, quote, len,
				 refusal_time(delivery)) &&
		    delivery->state == DELIVERY_UP) {
			log_warn(
				"%s: a datagram was refused after it had been taken for delivered; see --refusal-time",
				delivery->collector.url);
			journal_cut(journal, 0, 0);
		}
		fail(delivery, code, &why);
	}
}

static void mark_acknowledged(struct delivery *delivery)
{
	for (uint32_t at = 0; at < delivery->journal.count; at++) {
		struct journal_batch *batch =
			journal_at(&delivery->journal, at);

		for (uint32_t i = journal_gone(batch); i < batch->count; i++) {
			if (batch->message[i].stream_end >
			    delivery->acknowledged)
				return;
			batch->header[i].msg_len = batch->message[i].len;
		}
	}
}

static void hear_acknowledgements(struct delivery *delivery)
{
	struct collector *collector = &delivery->collector;
	struct ler_error why = {};
	int code = collector_check(collector, &why);
	size_t left = collector_unacknowledged(collector);
	uint64_t now = ler_now();

	if (left < delivery->written - delivery->acknowledged) {
		delivery->acknowledged = delivery->written - left;
		delivery->progressed = now;
		mark_acknowledged(delivery);
		if (!left)
			collector_reset_at_close(collector, false);
	}
	if (code)
		fail(delivery, code, &why);
	else if (left && now - delivery->progressed >
				 delivery->config.tcp_timeout * SECOND)
		fail_with(delivery, ETIMEDOUT);
}

/* When the oldest batch counts as delivered, if nothing is heard till then. */
static uint64_t verdict_time(const struct delivery *delivery)
{
	const struct journal *journal = &delivery->journal;
	const struct journal_batch *batch;

	if (!journal->count || journal->inherited)
		return NEVER;
	batch = journal_at(journal, 0);
	if (journal_gone(batch) < batch->count)
		return NEVER;
	if (!batch->sent || delivery->collector.tcp)
		return 0;
	return batch->sent + refusal_time(delivery);
}

/* Takes in what the network has to say, and settles what has arrived. */
static int hear(struct delivery *delivery)
{
	struct journal *journal = &delivery->journal;
	uint64_t now = ler_now();
	int ret = 0;

	if (delivery->collector.fd >= 0 && !delivery->collector.tcp)
		hear_refusals(delivery);
	else if (delivery->state == DELIVERY_UP)
		hear_acknowledgements(delivery);
	if (!journal->inherited)
		journal->file->listened = now;

	while (!ret && verdict_time(delivery) <= now) {
		const struct journal_batch *batch = journal_at(journal, 0);

		if (delivery->state == DELIVERY_UP &&
		    batch->message[batch->count - 1].acks_end)
			delivery->failures = 0;
		ret = journal_settle(journal);
	}
	return ret;
}

static uint64_t next_event(const struct delivery *delivery)
{
	const struct journal *journal = &delivery->journal;
	uint64_t now = ler_now(), next = verdict_time(delivery);

	if (delivery->state == DELIVERY_DOWN)
		return delivery->due;
	if (delivery->state == DELIVERY_TRYING)
		return MIN(delivery->due, delivery->next_probe);
	if (delivery->state == DELIVERY_DRAINING && !journal->count)
		return now;

	/* Nothing wakes us for an acknowledgement. */
	if (delivery->state == DELIVERY_UP &&
	    delivery->acknowledged < delivery->written) {
		uint64_t silence = now - delivery->progressed;

		return MIN(next, now + MS + MIN(silence / 16, 100 * MS));
	}
	/* A successor wants to know that the last batch drew no prompt error. */
	if (journal->count) {
		uint64_t prompt = REFUSAL_PROMPT +
				  journal_at(journal, journal->count - 1)->sent;

		if (prompt > journal->file->listened)
			return MIN(next, prompt);
	}
	return next;
}

static void await(struct delivery *delivery, short events, uint64_t until,
		  int fd)
{
	struct pollfd fds[] = { { delivery->collector.fd, events },
				{ fd, POLLIN } };
	uint64_t now = ler_now(), left = until > now ? until - now : 0;
	struct timespec timeout = { left / SECOND, left % SECOND };

	ppoll(fds, ARRAY_SIZE(fds), &timeout, NULL);
}

void delivery_wait(struct delivery *delivery, uint64_t until, int fd)
{
	bool connecting = delivery->collector.tcp &&
			  delivery->state == DELIVERY_TRYING;
	uint64_t next = next_event(delivery);

	await(delivery, connecting ? POLLOUT : 0, MIN(until, next), fd);
}

/* Fails unless more can be sent. */
static int check(struct delivery *delivery)
{
	int ret = hear(delivery);

	return delivery->state == DELIVERY_DRAINING ? DELIVERY_FAILED : ret;
}

static int listen_until(struct delivery *delivery, uint64_t until)
{
	int ret;

	while (!(ret = check(delivery)) && ler_now() < until)
		await(delivery, 0, until, -1);
	return ret;
}

int delivery_pause(struct delivery *delivery)
{
	return listen_until(delivery, ler_now() + REFUSAL_PROMPT);
}

static int send_datagrams(struct delivery *delivery,
			  struct journal_batch *batch)
{
	uint64_t deadline = ler_now() + refusal_time(delivery) + SECOND;
	uint32_t gone = 0;

	while (gone < batch->count) {
		int ret, code;

		batch->sent = ler_now();
		ret = sendmmsg(delivery->collector.fd, batch->header + gone,
			       batch->count - gone, 0);
		code = ret < 0 ? errno : 0;
		batch->sent = ler_now();
		gone += MAX(ret, 0);
		if (gone == batch->count)
			break;

		/* An ICMP error also fails the next send, and says more. */
		ret = listen_until(delivery, batch->sent + MS);
		if (ret)
			return ret;
		if (code && ((code != EAGAIN && code != ENOBUFS) ||
			     ler_now() > deadline))
			return fail_with(delivery, code);
	}
	return 0;
}

static int write_message(struct delivery *delivery, const uint8_t *text,
			 size_t len)
{
	struct collector *collector = &delivery->collector;
	int ret = 0;

	while (!ret && len) {
		ssize_t done;
		int code;

		/* What a successor will send again must not trickle out too. */
		if (delivery->acknowledged == delivery->written) {
			collector_reset_at_close(collector, true);
			delivery->progressed = ler_now();
		}
		done = send(collector->fd, text, len, MSG_NOSIGNAL);
		code = done < 0 ? errno : 0;
		if (code == EAGAIN) {
			await(delivery, POLLOUT, next_event(delivery), -1);
		} else if (!code) {
			delivery->written += done;
			text += done;
			len -= done;
		}
		ret = check(delivery);
		if (!ret && code && code != EAGAIN)
			ret = fail_with(delivery, code);
	}
	return ret;
}

static int send_draft(struct delivery *delivery)
{
	struct journal_batch *draft = &delivery->draft, *batch = NULL;
	struct collector *collector = &delivery->collector;
	uint32_t count = draft->count;
	uint64_t start = collector->tcp ? 0 : collector_pace(collector, count);
	int ret;

	while (!(ret = listen_until(delivery, start)) &&
	       !(batch = journal_push(&delivery->journal, draft))) {
		if (delivery->journal.inherited)
			return fail_with(delivery, ENOSPC);
		start = ler_now() + MS;
	}
	if (ret)
		return ret;
	if (!collector->tcp)
		return send_datagrams(delivery, batch);
	for (uint32_t i = 0; !ret && i < count; i++)
		ret = write_message(delivery, delivery->text[i],
				    delivery->part[i].iov_len);
	return ret;
}

int delivery_flush(struct delivery *delivery)
{
	int ret = delivery->draft.count ? send_draft(delivery) : 0;

	delivery->draft.count = delivery->acks = 0;
	return ret;
}

void delivery_add_ack(struct delivery *delivery, uint32_t index,
		      const struct ler_flow_counts *counts)
{
	delivery->draft.ack[delivery->acks++] =
		(struct journal_ack){ index, *counts };
}

int delivery_add_message(struct delivery *delivery, uint32_t ruleset,
			 uint32_t reader, const void *message, size_t len)
{
	size_t most_acks = delivery->collector.message_size / RECORD_LEN_MIN;
	struct journal_batch *draft = &delivery->draft;
	uint32_t i = draft->count++;
	uint64_t start = i ? draft->message[i - 1].stream_end :
			     delivery->written;

	delivery->part[i] =
		(struct iovec){ memcpy(delivery->text[i], message, len), len };
	draft->header[i] = (struct mmsghdr){
		.msg_hdr = { .msg_iov = &delivery->part[i], .msg_iovlen = 1 }
	};
	draft->message[i] =
		(struct journal_message){ len, delivery->acks, start + len };
	memcpy(draft->message[i].head, message, MIN(len, JOURNAL_HEAD_LEN));
	draft->ruleset = ruleset;
	draft->reader = reader;
	if (draft->count < JOURNAL_MESSAGES &&
	    delivery->acks + most_acks <= JOURNAL_ACKS)
		return 0;
	return delivery_flush(delivery);
}

/* Inherited datagrams that wait for ARP would use up the errors due to a probe. */
static uint64_t first_probe_time(const struct delivery *delivery)
{
	const struct journal *journal = &delivery->journal;

	if (!journal->count)
		return 0;
	return journal_at(journal, journal->count - 1)->sent +
	       refusal_time(delivery);
}

static void begin_trying(struct delivery *delivery)
{
	struct ler_error why = {};
	int code;

	delivery->state = DELIVERY_TRYING;
	delivery->session++;
	delivery->written = delivery->acknowledged = 0;
	code = collector_open(&delivery->collector, &why);
	delivery->tried = ler_now();
	if (code) {
		fail(delivery, code, &why);
	} else if (delivery->collector.tcp) {
		delivery->due =
			delivery->tried + delivery->config.tcp_timeout * SECOND;
		delivery->next_probe = NEVER;
	} else {
		delivery->due = NEVER;
		delivery->next_probe = first_probe_time(delivery);
	}
}

static void come_up(struct delivery *delivery)
{
	delivery->state = DELIVERY_UP;
	delivery->journal.inherited = 0;
}

static void try_connecting(struct delivery *delivery)
{
	struct ler_error why = {};
	int code = collector_check(&delivery->collector, &why);

	if (code)
		fail(delivery, code, &why);
	else if (collector_is_writable(&delivery->collector))
		come_up(delivery);
	else if (ler_now() >= delivery->due)
		fail_with(delivery, ETIMEDOUT);
}

/* The first probe outwaits ARP, and those after it a limit on ICMP. */
static int try_probing(struct delivery *delivery)
{
	uint64_t now = ler_now();
	int ret = check(delivery);

	if (!ret && now >= delivery->next_probe) {
		ret = delivery->probe(delivery->data);
		if (ret)
			return ret;
		now = ler_now();
		if (delivery->due == NEVER)
			delivery->due = now + refusal_time(delivery);
		else
			delivery->due = MAX(delivery->due, now + SECOND);
		delivery->next_probe = now + PROBE_INTERVAL;
		if (delivery->next_probe >= delivery->due)
			delivery->next_probe = NEVER;
	} else if (!ret && now >= delivery->due) {
		come_up(delivery);
	}
	return ret;
}

int delivery_advance(struct delivery *delivery)
{
	int ret = 0;

	if (delivery->state == DELIVERY_DOWN && ler_now() >= delivery->due)
		begin_trying(delivery);
	if (delivery->state == DELIVERY_TRYING && delivery->collector.tcp)
		try_connecting(delivery);
	else if (delivery->state == DELIVERY_TRYING)
		ret = try_probing(delivery);
	if (!ret || ret == DELIVERY_FAILED)
		ret = hear(delivery);
	if (delivery->state == DELIVERY_DRAINING && !delivery->journal.count) {
		collector_close(&delivery->collector);
		delivery->state = DELIVERY_DOWN;
	}
	return ret;
}

void delivery_hurry(struct delivery *delivery)
{
	if (delivery->state == DELIVERY_DOWN)
		delivery->due = 0;
}

void delivery_abandon(struct delivery *delivery, const struct ler_error *why)
{
	fail(delivery, -ECANCELED, why);
}
