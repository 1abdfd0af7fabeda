// SPDX-License-Identifier: GPL-2.0
/*
 * From "meter set" to a change. Settings are no rows, and have no origin. So that one
 * goes back to its default when its line goes, an origin keeps a record of which it
 * has given.
 */
#include <string.h>

#include "agent/cmd/lerctl/meter.h"
#include "agent/cmd/lerctl/record.h"

#define LASTING_SETTINGS (LER_BIT(METER_FLOOD_MODE) - 1)

static void copy_settings(struct ler_meter_row *to,
			  const struct ler_meter_row *from, uint64_t which)
{
	if (which & LER_BIT(METER_MAX_FLOWS))
		to->max_flows = from->max_flows;
	if (which & LER_BIT(METER_FLOOD_MARK))
		to->flood_mark = from->flood_mark;
	if (which & LER_BIT(METER_INACTIVITY))
		to->inactivity = from->inactivity;
	if (which & LER_BIT(METER_UNLISTED))
		to->unlisted = from->unlisted;
	if (which & LER_BIT(METER_FLOOD_MODE))
		to->flood_mode = from->flood_mode;
}

/* Finds which settings the origin gave last time, and declares those of this time. */
static int swap_record(struct ctl *ctl, const struct meter_state *state,
		       uint64_t *had)
{
	struct ler_record_row record = { RECORD_METER_SETTINGS };
	int ret;

	record.key.len = strlen(ctl->owner);
	memcpy(record.key.octets, ctl->owner, record.key.len);
	ret = ler_row_get(ctl->client, &ler_record_type, &record, &ctl->err);
	if (ret && ret != -ENOENT)
		return ret;
	*had = record.value.octets[0];
	record.value.len = 1;
	record.value.octets[0] = state->given & LASTING_SETTINGS;
	if (!record.value.octets[0])
		return 0;
	return ctl_table_declare(ctl, &ctl_record, &record, CTL_WANT_ROW,
				 state->settings_line);
}

int meter_plan_settings(struct ctl *ctl, const struct meter_state *state)
{
	struct ler_meter_row have = { 0 }, want, defaults;
	uint64_t reset = 0;
	int ret = ler_row_get(ctl->client, &ler_meter_type, &have, &ctl->err);

	if (!ret && ctl->owner)
		ret = swap_record(ctl, state, &reset);
	if (ret)
		return ret;
	ler_row_init(&ler_meter_type, &defaults);
	defaults.max_flows = LER_FLOW_COUNT_DEFAULT;
	if (!(state->given & LER_BIT(METER_FLOOD_MODE)))
		have.flood_mode = LER_UNCHANGED;
	want = have;
	copy_settings(&want, &defaults,
		      ctl->replace_all ? LASTING_SETTINGS :
					 reset & LASTING_SETTINGS);
	copy_settings(&want, &state->settings, state->given);
	if (ctl_same_config(&ler_meter_type, &have, &want))
		return 0;

	ctl->changes.modified++;
	ctl_say(ctl, ctl_old_voices(true), "")
		meter_save_settings(ctl, &have);
	ctl_say(ctl, CTL_SAY_NEW, "")
		meter_save_settings(ctl, &want);
	return ler_row_queue(&ctl->batch, &ler_meter_type, LER_VERB_SET, &want,
			     state->settings_line, &ctl->err);
}
