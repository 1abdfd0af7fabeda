// SPDX-License-Identifier: GPL-2.0
/* What one SET does to the meter, as one kernel transaction. */
#include <stdlib.h>
#include <string.h>

#include "agent/lib/dict.h"
#include "agent/mib/meter/meter.h"
#include "agent/snmp/agent.h"

/* The trial, the run in earnest and the undoing are a pass each. */
static struct {
	struct ler_batch batch;
	const struct mib_change *suspect;
	struct ler_meter_row settings;
	bool settings_changed;
	uint32_t *collectors;
	size_t collector_count, collector_room;
	bool committed;
} pass;

static struct {
	struct ler_meter_rule_row *rules;
	size_t count, room;
	bool has[LER_RULESET_ID_MAX + 1];
	bool failed;
} saved;

static int cannot_read(int code)
{
	return mib_refuse(NULL, 0, MIB_RESOURCE_UNAVAILABLE,
			  "cannot read the meter: %s", strerror(-code));
}

int meter_queue(const struct mib_change *change,
		const struct ler_row_type *type, enum ler_verb verb,
		const void *row)
{
	struct ler_error err;

	if (ler_row_queue(&pass.batch, type, verb, row, (uintptr_t)change,
			  &err))
		return mib_refuse(change, 0, MIB_RESOURCE_UNAVAILABLE, "%s",
				  err.text);
	return MIB_OK;
}

int meter_write(const struct mib_change *change,
		const struct ler_row_type *type, const void *row)
{
	enum ler_verb verb = change->old ? LER_VERB_SET : LER_VERB_ADD;

	return meter_queue(change, type, change->row ? verb : LER_VERB_DEL,
			   row);
}

void meter_suspect(const struct mib_change *change)
{
	pass.suspect = change;
}

int meter_settings(struct ler_meter_row **settings)
{
	*settings = &pass.settings;
	if (!pass.settings_changed) {
		int ret = kernel_get(&ler_meter_type, &pass.settings);

		if (ret)
			return cannot_read(ret);
		pass.settings.flood_mode = LER_UNCHANGED;
		pass.settings_changed = true;
	}
	return MIB_OK;
}

int meter_collect(uint32_t reader)
{
	if (!ler_array_reserve(&pass.collectors, &pass.collector_room,
			       pass.collector_count + 1, sizeof(reader)))
		return MIB_RESOURCE_UNAVAILABLE;
	pass.collectors[pass.collector_count++] = reader;
	return MIB_OK;
}

static bool save_rule(const void *row, void *ruleset)
{
	const struct ler_meter_rule_row *rule = row;

	if (rule->ruleset != *(uint32_t *)ruleset)
		return false;
	saved.failed = !ler_array_reserve(&saved.rules, &saved.room,
					  saved.count + 1, sizeof(*rule));
	if (!saved.failed)
		saved.rules[saved.count++] = *rule;
	return !saved.failed;
}

int meter_save_rules(uint32_t ruleset, uint32_t first)
{
	struct ler_meter_rule_row from = { ruleset, first };
	int ret;

	if (saved.has[ruleset])
		return MIB_OK;
	saved.has[ruleset] = true;
	ret = kernel_scan(&ler_meter_rule_type, &from, 0, save_rule, &ruleset);
	return ret || saved.failed ? cannot_read(ret ?: -ENOMEM) : MIB_OK;
}

int meter_restore_rules(const struct mib_change *change, uint32_t ruleset)
{
	int error = MIB_OK;

	for (size_t i = 0; i < saved.count && !error; i++)
		if (saved.rules[i].ruleset == ruleset)
			error = meter_queue(change, &ler_meter_rule_type,
					    LER_VERB_SET, &saved.rules[i]);
	return error;
}

static void clear_pass(void)
{
	ler_batch_clear(&pass.batch);
	free(pass.collectors);
	memset(&pass, 0, sizeof(pass));
}

static int begin(void)
{
	clear_pass();
	if (!kernel_client())
		return mib_refuse(NULL, 0, MIB_RESOURCE_UNAVAILABLE,
				  "the module is not loaded");
	return MIB_OK;
}

static int error_of(int code)
{
	switch (-code) {
	case ENOMEM:
	case ENOSPC:
	case ENOBUFS:
	case ENODEV:
	case EPERM:
		return MIB_RESOURCE_UNAVAILABLE;
	default:
		return MIB_INCONSISTENT_VALUE;
	}
}

static int commit(bool trial)
{
	struct ler_commit result = { .check = trial };
	struct ler_error err;
	int ret;

	if (pass.settings_changed &&
	    meter_queue(NULL, &ler_meter_type, LER_VERB_SET, &pass.settings))
		return MIB_RESOURCE_UNAVAILABLE;
	ret = ler_batch_commit(&pass.batch, kernel_client(), &result, &err);
	if (result.change_failed)
		meter_suspect((const struct mib_change *)result.tag);
	if (ret)
		return mib_refuse(pass.suspect, 0, error_of(ret), "%s",
				  err.text);
	pass.committed = !trial;
	return MIB_OK;
}

/*
 * To begin a collection frees flows, and so waits until nothing can undo the
 * SET. That is still before the reader's next request.
 */
static void end(void)
{
	for (size_t i = 0; pass.committed && i < pass.collector_count; i++) {
		struct ler_reader_row reader = { .id = pass.collectors[i] };
		struct ler_error err;

		if (kernel_client() &&
		    ler_reader_collect(kernel_client(), &reader, false, &err))
			log_error("reader %u cannot begin a collection: %s",
				  pass.collectors[i], err.text);
	}
	clear_pass();
	free(saved.rules);
	memset(&saved, 0, sizeof(saved));
}

const struct mib_store meter_store = {
	.begin = begin,
	.commit = commit,
	.end = end,
};
