// SPDX-License-Identifier: GPL-2.0
/*
 * Writing flowReaderLastTime tells the meter that the collection before is
 * complete, and lets it free those flows. So it is written once, and not again
 * until a whole collection is on the disk: one that fails is repeated as it was.
 *
 * Each collection reads the flows active since flowReaderPreviousTime. That is
 * the meter's own note, in its present clock, and so survives any restart.
 */
#include "agent/cmd/reader/collect.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "agent/runtime/daemon.h"

#define CELL(column) NAME(READER_ENTRY, column, source->row)
#define COLLECT "collect the flows"

static int stamp(struct collector *c, struct source *source,
		 struct ler_error *err)
{
	source->unfinished = true;
	return session_stamp(&c->manager->session, CELL(READER_LAST_TIME),
			     "begin a collection", err);
}

static int interrupted(struct ler_error *err)
{
	return ler_fail(err, -EAGAIN,
			"the meter went away during a collection");
}

static int begin(struct collector *c, struct source *source,
		 struct ler_error *err)
{
	int ret = source->unfinished ? 0 : stamp(c, source, err);
	netsnmp_pdu *pdu, *reply = NULL;
	int64_t times[3] = { -1, -1, -1 };
	netsnmp_variable_list *var;

	if (ret)
		return ret;
	source->clock.day = ledger_time_of_day();
	pdu = snmp_pdu_create(SNMP_MSG_GET);
	pdu_ask(pdu, CELL(READER_PREVIOUS_TIME));
	pdu_ask(pdu, CELL(READER_LAST_TIME));
	pdu_ask(pdu, NAME(SYS_UP_TIME));
	ret = session_send(&c->manager->session, pdu, COLLECT, &reply, err);
	var = reply ? reply->variables : NULL;
	for (size_t i = 0; var && i < ARRAY_SIZE(times);
	     var = var->next_variable)
		times[i++] = var_number(var);
	snmp_free_pdu(reply);
	if (ret || times[0] < 0 || times[1] < 0)
		return ret ?: interrupted(err);

	/* A time mark from before the clock wrapped means nothing to most meters. */
	source->since = source->known && times[0] <= times[1] ? times[0] : 0;
	source->began = times[1];
	source->clock.uptime = times[2] < 0 ? times[1] : times[2];
	if (times[2] < 0)
		source->clock.day = 0;
	return 0;
}

static int take_package(const netsnmp_variable_list *var, void *output,
			struct ler_error *err)
{
	const oid *end = var->name + var->name_length;

	if (var->type != ASN_OCTET_STR)
		return ler_fail(err, -EPROTO, "a data package is no string");
	return output_flow(output, end[-3], end[-1], var->val.string,
			   var->val_len, err);
}

/*
 * A walk also ends when a subagent drops out, or if a new master's clock is far
 * behind the time mark. So ask once more, together with our row. Returns 1 if
 * there is more to walk after all.
 */
static int confirm_end(struct collector *c, const struct source *source,
		       const struct walk *walk, struct ler_error *err)
{
	netsnmp_pdu *pdu = snmp_pdu_create(SNMP_MSG_GETNEXT), *reply = NULL;
	const netsnmp_variable_list *stamp;
	int ret;

	pdu_ask(pdu, NAME(READER_ENTRY, READER_LAST_TIME, source->row - 1));
	pdu_ask(pdu, &walk->last);
	ret = session_send(&c->manager->session, pdu, COLLECT, &reply, err);
	if (!reply)
		return ret;
	stamp = reply->variables;
	if (!var_is_under(stamp, CELL(READER_LAST_TIME)) ||
	    var_number(stamp) != source->began)
		ret = interrupted(err);
	else
		ret = var_is_under(stamp->next_variable, walk->prefix);
	snmp_free_pdu(reply);
	return ret;
}

static int read_flows(struct collector *c, const struct source *source,
		      struct ler_error *err)
{
	const struct format *format = &c->output.format;
	struct name prefix = *NAME(PACKAGE_DATA);
	struct walk walk = { &prefix, COLLECT, take_package, &c->output };
	int ret;

	c->output.ledger.clock = source->clock;
	prefix.id[prefix.len++] = format->attr_count;
	for (size_t i = 0; i < format->attr_count; i++)
		prefix.id[prefix.len++] = format->attrs[i]->number;
	prefix.id[prefix.len++] = source->set.id;
	prefix.id[prefix.len++] = source->since;

	do {
		ret = session_walk(&c->manager->session, &walk, err) ?:
			      confirm_end(c, source, &walk, err);
	} while (ret > 0);
	return ret;
}

static int collect(struct collector *c, bool last, bool *fatal,
		   struct ler_error *err)
{
	bool stamped[ARRAY_SIZE(c->sources)] = {};
	int ret = 0;

	for (size_t i = 0; i < c->source_count && !ret; i++) {
		stamped[i] = !c->sources[i].unfinished;
		ret = begin(c, &c->sources[i], err);
	}
	if (ret)
		return ret;

	output_begin(&c->output, c->sources[0].since,
		     c->sources[0].clock.uptime);
	for (size_t i = 0; i < c->source_count && !ret; i++)
		ret = read_flows(c, &c->sources[i], err);
	/* What was read is in the ledger, and so must be in the output. */
	*fatal = output_commit(&c->output, err);
	if (*fatal)
		return -EIO;

	for (size_t i = 0; i < c->source_count && !ret; i++) {
		c->sources[i].unfinished = false;
		c->sources[i].known = true;
		c->sources[i].clock.lapsed = false;
		/* Or else a series of single runs would never release a flow. */
		if (last && !stamped[i])
			ret = stamp(c, &c->sources[i], err);
	}
	return ret;
}

static uint64_t seconds(uint32_t count)
{
	return count * LER_NS_PER_SECOND;
}

/* At the next multiple of the interval, by the time of day. */
static uint64_t next_due(const struct collector *c)
{
	uint64_t now = ler_now(), interval = seconds(c->interval);

	return now + interval - (now + ler_epoch_offset()) % interval;
}

static bool asked_for;

static void ask_for_collection(void)
{
	asked_for = true;
}

/* Tells of each kind of trouble once. Returns the seconds until the next try. */
static uint32_t report(const struct collector *c, const char *trouble,
		       struct ler_error *previous, uint32_t pause)
{
	bool was_well = !previous->text[0];

	if (strcmp(trouble, previous->text) != 0)
		log_line(*trouble ? LOG_WARNING : LOG_INFO, "%s",
			 *trouble ? trouble : "the meter answers again");
	snprintf(previous->text, sizeof(previous->text), "%s", trouble);
	if (*trouble && was_well)
		return 1;
	return *trouble && 2 * pause < c->keepalive ? 2 * pause : c->keepalive;
}

static int loop(struct collector *c, struct ler_error *err)
{
	struct ler_error trouble = {};
	uint32_t done = 0, pause = 0;
	bool stopping = false;
	uint64_t due = 0;

	daemon_ready();
	for (;;) {
		bool last = stopping || done + 1 == c->count, fatal = false;
		int ret = collector_prepare(c, err);
		uint64_t wake;

		if (!ret && ler_now() >= due) {
			ret = collect(c, last, &fatal, err);
			if (!ret && last)
				return 0;
			if (!ret)
				due = next_due(c);
			done += !ret;
		}
		if (ret && (fatal || stopping || c->count))
			return ret;

		pause = report(c, ret ? err->text : "", &trouble, pause);
		wake = ler_now() + seconds(pause);
		stopping = !daemon_wait(ret || wake < due ? wake : due);
		if (stopping || asked_for)
			due = 0;
		asked_for = false;
	}
}

int collector_run(struct collector *c, struct ler_error *err)
{
	int ret;

	daemon_start(NULL);
	daemon_on_signal(SIGUSR1, ask_for_collection);
	ret = output_open(&c->output, err) ?: loop(c, err);
	if (c->temporary && c->manager->session.open)
		collector_withdraw(c);
	output_close(&c->output);
	free(c->readers.rows);
	return ret;
}
