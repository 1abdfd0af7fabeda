// SPDX-License-Identifier: GPL-2.0
/* The life of one collector's exporter. */
#include <poll.h>
#include <string.h>
#include <sys/param.h>

#include "agent/cmd/flowd/flowd.h"

/* New rule sets get their reader this soon, before any flow can expire. */
#define REGISTER_MS 500

int flowd_open(struct flowd *flowd, const char *directory)
{
	struct delivery *delivery = &flowd->delivery;

	delivery->probe = flowd_probe;
	delivery->data = flowd;
	delivery->journal.acknowledge = flowd_acknowledge;
	delivery->journal.data = flowd;
	delivery->journal.tcp = delivery->collector.tcp;
	return journal_open(&delivery->journal, directory, flowd->config.owner, &flowd->err) ?:
		       flowd_register(flowd);
}

void flowd_close(struct flowd *flowd)
{
	collector_close(&flowd->delivery.collector);
	flowd_forget_session(flowd);
	flowd_disconnect(flowd);
	journal_close(&flowd->delivery.journal);
}

/* A fault that lasts is logged when it begins and when it ends. */
static void report(struct flowd *flowd, int ret)
{
	const struct delivery *delivery = &flowd->delivery;
	const struct ler_error *fault = ret ? &flowd->err : &delivery->fault;

	if (!ret && delivery->state == DELIVERY_UP) {
		if (*flowd->logged.text)
			log_info("exporting to %s again",
				 delivery->collector.url);
		*flowd->logged.text = '\0';
	} else if ((ret || delivery->state != DELIVERY_TRYING) &&
		   *fault->text &&
		   strcmp(flowd->logged.text, fault->text) != 0) {
		log_warn("%s; will try again", fault->text);
		flowd->logged = *fault;
	}
}

static bool is_readable(int fd, int ms)
{
	struct pollfd wanted = { fd, POLLIN };

	return poll(&wanted, 1, ms) > 0;
}

/* With no rule set there is nothing to try a collector with, or for. */
static bool has_work(const struct flowd *flowd)
{
	return flowd_first_ruleset(flowd) ||
	       flowd->delivery.state != DELIVERY_DOWN;
}

static int take_turn(struct flowd *flowd, uint64_t *next_scan)
{
	struct delivery *delivery = &flowd->delivery;
	bool was_up = delivery->state == DELIVERY_UP;
	int ret = delivery_advance(delivery);
	bool is_up = delivery->state == DELIVERY_UP;
	uint64_t now = ler_now();

	if (ret || (now < *next_scan && (was_up || !is_up)))
		return ret;
	*next_scan = now + flowd_period(&flowd->config);
	/* Even with no collector, so that the meter holds the flows for it. */
	ret = flowd_visit_meter(flowd);
	return ret || !is_up ? ret : flowd_export(flowd, false);
}

void flowd_serve(struct flowd *flowd, int stop_fd)
{
	uint64_t next_scan = 0, next_register = 0;
	int pause = 0;

	while (!is_readable(stop_fd, pause)) {
		int ret = 0;

		if (pause || ler_now() >= next_register) {
			next_register = ler_now() + REGISTER_MS * LER_NS_PER_MS;
			ret = flowd_register(flowd);
		}
		if (!ret && has_work(flowd))
			ret = take_turn(flowd, &next_scan);
		report(flowd, ret);
		if (ret == -ENODEV)
			flowd_disconnect(flowd);

		pause = ret || !has_work(flowd) ? REGISTER_MS : 0;
		if (!pause)
			delivery_wait(&flowd->delivery,
				      MIN(next_scan, next_register), stop_fd);
	}
}

/* Waits until delivery is down, or up with at most @in_flight batches. */
static int come_to_rest(struct flowd *flowd, uint32_t in_flight)
{
	struct delivery *delivery = &flowd->delivery;

	for (;;) {
		uint64_t period = flowd_period(&flowd->config);
		int ret = flowd_visit_meter(flowd) ?:
						     delivery_advance(delivery);

		if (ret)
			return ret;
		if (delivery->state == DELIVERY_DOWN) {
			flowd->err = delivery->fault;
			return DELIVERY_FAILED;
		}
		if (delivery->state == DELIVERY_UP &&
		    delivery->journal.count <= in_flight)
			return 0;
		delivery_wait(delivery, ler_now() + period, -1);
	}
}

static int deliver_all(struct flowd *flowd)
{
	struct delivery *delivery = &flowd->delivery;
	int ret;

	delivery_hurry(delivery);
	ret = come_to_rest(flowd, JOURNAL_BATCHES);
	return ret ?: flowd_export(flowd, true) ?: come_to_rest(flowd, 0);
}

int flowd_finish(struct flowd *flowd)
{
	enum delivery_state state = flowd->delivery.state;
	int ret = flowd_register(flowd);

	if (ret || !has_work(flowd))
		return ret;
	ret = deliver_all(flowd);

	/* A collector that went away in an earlier session may be back already. */
	if (ret == DELIVERY_FAILED &&
	    (state == DELIVERY_UP || state == DELIVERY_DRAINING))
		ret = deliver_all(flowd);
	return ret;
}
