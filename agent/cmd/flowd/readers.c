// SPDX-License-Identifier: GPL-2.0
/* The exporter's rows among the meter's readers, which it knows by their owner. */
#include <stdio.h>
#include <string.h>

#include "agent/cmd/flowd/flowd.h"
#include "agent/lib/text.h"

/* Managers that register over SNMP pick low numbers without looking. */
#define FIRST_READER 65536

/* Another exporter may be registering at the same moment. */
#define ATTEMPTS_MAX 10

struct survey {
	struct flowd *flowd;
	struct ler_batch batch;
	bool exists[LER_RULESET_ID_MAX + 1], wanted[LER_RULESET_ID_MAX + 1];
	bool found[LER_RULESET_ID_MAX];
	uint32_t reader[LER_RULESET_ID_MAX + 1];
	bool taken[LER_READER_COUNT_MAX + LER_RULESET_ID_MAX + 1];
};

static int note_ruleset(const void *data, void *arg)
{
	const struct ler_ruleset_row *row = data;
	struct survey *survey = arg;
	const struct flowd_config *config = &survey->flowd->config;
	uint8_t id = row->id;

	survey->exists[id] = true;
	survey->wanted[id] = !config->ruleset_count &&
			     (row->tasks || row->flows);
	for (unsigned int i = 0; i < config->ruleset_count; i++)
		if (ler_ruleset_is(row, config->ruleset[i]))
			survey->wanted[id] = survey->found[i] = true;
	return 0;
}

static int queue_reader(struct survey *survey, enum ler_verb verb, uint32_t id,
			uint32_t ruleset)
{
	struct flowd *flowd = survey->flowd;
	struct ler_reader_row row = { id, ruleset, flowd->config.reader_timeout,
				      .acks = true };

	row.owner.len = strlen(flowd->config.owner);
	memcpy(row.owner.octets, flowd->config.owner, row.owner.len);
	return ler_row_queue(&survey->batch, &ler_reader_type, verb, &row, 0,
			     &flowd->err);
}

static int note_reader(const void *data, void *arg)
{
	const struct ler_reader_row *row = data;
	struct survey *survey = arg;
	const struct flowd_config *config = &survey->flowd->config;
	uint8_t id = row->ruleset;

	if (row->id - FIRST_READER < ARRAY_SIZE(survey->taken))
		survey->taken[row->id - FIRST_READER] = true;
	if (row->owner.len != strlen(config->owner) ||
	    memcmp(row->owner.octets, config->owner, row->owner.len) != 0)
		return 0;

	/* A rule set that was stopped may well be started again. */
	if (survey->reader[id] ||
	    !(config->ruleset_count ? survey->wanted[id] : survey->exists[id]))
		return queue_reader(survey, LER_VERB_DEL, row->id, id);
	survey->reader[id] = row->id;
	if (row->timeout == config->reader_timeout && row->acks &&
	    !row->disabled)
		return 0;
	return queue_reader(survey, LER_VERB_SET, row->id, id);
}

static int add_readers(struct survey *survey)
{
	struct journal *journal = &survey->flowd->delivery.journal;
	struct journal_head *file = &journal->file->head;
	uint32_t free = 0;
	int ret = 0;

	/* The number of a reader that has gone may become another's. */
	journal_keep_readers(journal, survey->reader);
	for (uint32_t id = 1; !ret && id <= LER_RULESET_ID_MAX; id++) {
		if (!survey->exists[id])
			file->exported[id] = file->forgotten[id] = 0;
		if (!survey->wanted[id] || survey->reader[id])
			continue;
		if (file->forgotten[id] != file->exported[id])
			log_warn(
				"the reader of rule set %u has been removed; flows that it may have exported go on from their present counts",
				id);
		file->forgotten[id] = file->exported[id];
		while (survey->taken[free])
			free++;
		survey->reader[id] = FIRST_READER + free++;
		ret = queue_reader(survey, LER_VERB_ADD, survey->reader[id],
				   id);
	}
	return ret;
}

static int report_missing(struct survey *survey)
{
	struct flowd *flowd = survey->flowd;

	for (unsigned int i = 0; i < flowd->config.ruleset_count; i++) {
		const char *name = flowd->config.ruleset[i];

		if (!survey->found[i] && flowd->config.once)
			return ler_ruleset_matched(name, 0, &flowd->err);
		if (!survey->found[i] && !flowd->missed[i])
			log_info("waiting for a rule set %s",
				 LER_QUOTE(name, strlen(name)));
		flowd->missed[i] = !survey->found[i];
	}
	return 0;
}

static int update_readers(struct flowd *flowd, uint64_t generation)
{
	struct survey survey = { flowd };
	struct ler_row_dump rulesets = { .row = note_ruleset, .data = &survey };
	struct ler_row_dump readers = { .row = note_reader, .data = &survey };
	int ret;

	ret = ler_row_dump(flowd->client, &ler_ruleset_type, &rulesets, &flowd->err) ?:
		      report_missing(&survey) ?:
		      ler_row_dump(flowd->client, &ler_reader_type, &readers, &flowd->err) ?:
		      add_readers(&survey);
	ret = ret   ?:
		      ler_batch_commit(&survey.batch, flowd->client, NULL,
				       &flowd->err);
	ler_batch_clear(&survey.batch);
	if (ret)
		return ret;

	for (uint32_t id = 1; id <= LER_RULESET_ID_MAX; id++) {
		if (survey.reader[id] &&
		    survey.reader[id] != flowd->source[id].reader)
			log_info("reading rule set %u as reader %u", id,
				 survey.reader[id]);
		flowd->source[id].reader = survey.reader[id];
	}
	flowd->generation = generation + 1;
	return 0;
}

int flowd_register(struct flowd *flowd)
{
	struct ler_info info;
	int ret = 0;

	if (!flowd->client)
		ret = ler_client_open(&flowd->client, &flowd->err);
	if (!ret && !flowd->dumper)
		ret = ler_client_open(&flowd->dumper, &flowd->err);
	ret = ret ?: ler_info_get(flowd->client, &info, &flowd->err);
	if (ret)
		return ret;

	ret = journal_claim(&flowd->delivery.journal, info.instance,
			    &flowd->err);
	if (ret || flowd->generation == info.generation + 1)
		return ret;
	for (int attempts = 1;; attempts++) {
		ret = update_readers(flowd, info.generation);
		if ((ret != -EINTR && ret != -EEXIST) ||
		    attempts == ATTEMPTS_MAX)
			return ret;
	}
}

void flowd_disconnect(struct flowd *flowd)
{
	ler_client_close(flowd->client);
	ler_client_close(flowd->dumper);
	flowd->client = flowd->dumper = NULL;
	flowd->generation = 0;
}

uint32_t flowd_first_ruleset(const struct flowd *flowd)
{
	for (uint32_t id = 1; id <= LER_RULESET_ID_MAX; id++)
		if (flowd->source[id].reader)
			return id;
	return 0;
}

/* The meter keeps no times of losses, so they are those of the looks around them. */
static int note_losses(struct flowd *flowd)
{
	struct report_losses *losses = &flowd->delivery.journal.file->unmetered;
	int64_t epoch = ler_epoch_offset();
	uint64_t before = ler_now();
	struct ler_meter_row meter = {};
	int ret = ler_row_get(flowd->client, &ler_meter_type, &meter,
			      &flowd->err);

	if (ret)
		return ret;
	if (!meter.lost || !losses->first_ms)
		losses->first_ms =
			(epoch + (meter.lost ? 0 : before)) / LER_NS_PER_MS;
	if (meter.lost != losses->packets)
		losses->last_ms = (epoch + ler_now()) / LER_NS_PER_MS;
	losses->packets = meter.lost;
	return 0;
}

int flowd_visit_meter(struct flowd *flowd)
{
	int ret = note_losses(flowd);

	for (uint32_t id = 1; !ret && id <= LER_RULESET_ID_MAX; id++) {
		struct ler_reader_row reader = { flowd->source[id].reader };

		if (reader.id)
			ret = ler_reader_collect(flowd->client, &reader, false,
						 &flowd->err);
	}
	return ret;
}

int flowd_acknowledge(uint32_t reader, const struct journal_ack *acks,
		      uint32_t count, void *data)
{
	struct flowd *flowd = data;
	struct nlmsghdr *nlh = ler_flow_ack_msg(flowd->client, reader);
	int ret;

	for (uint32_t i = 0; i < count; i++)
		ler_flow_ack_put(nlh, acks[i].index, &acks[i].counts);
	ret = ler_request(flowd->client, nlh, NULL, NULL, &flowd->err);

	/* With the reader gone, or the counts refused, trying again is no use. */
	if (ret == -ERANGE)
		log_warn("%s", flowd->err.text);
	return ret == -ENOENT || ret == -ERANGE ? 0 : ret;
}
