// SPDX-License-Identifier: GPL-2.0
/* Rules that lead nowhere, and rules that no packet can reach. */
#include <stdlib.h>
#include <sys/socket.h>

#include "agent/lerctl/doctor.h"
#include "agent/lerctl/ftn.h"
#include "agent/lerctl/shadow.h"

struct rule {
	struct shadow_box box;
	unsigned int needs;
};

/* All the rules that lead to one missing target make one problem. */
struct dangling {
	struct ler_target_ref target;
	uint32_t first, count;
};

struct survey {
	struct ctl *ctl;
	struct ler_dict rules; /* Those that are enabled, by number. */
	uint32_t unattached, first_unattached;
	struct ler_dict dangling; /* By target. */
};

static int note_dangling(struct survey *survey, const struct ler_ftn_row *row)
{
	struct dangling *dangling;

	/* Decoding zeroes the padding, so the struct can be its own key. */
	dangling = ler_dict_obtain(&survey->dangling, &row->target,
				   sizeof(row->target), sizeof(*dangling));
	if (!dangling)
		return ler_no_memory(&survey->ctl->err);
	if (!dangling->count++) {
		dangling->target = row->target;
		dangling->first = row->id;
	}
	return 0;
}

static int note_rule(const void *item, void *data)
{
	const struct ler_ftn_row *row = item;
	struct survey *survey = data;
	struct rule *rule;

	if (row->disabled)
		return 0;
	if (!row->map_count && !survey->unattached++)
		survey->first_unattached = row->id;
	rule = ler_dict_obtain(&survey->rules, &row->id, sizeof(row->id),
			       sizeof(*rule));
	if (!rule)
		return ler_no_memory(&survey->ctl->err);
	shadow_box_of(&rule->box, row);
	if (!(row->fields & (LER_FIELD_SRC | LER_FIELD_DST)))
		rule->needs = DOCTOR_NEEDS_EITHER;
	else
		rule->needs = DOCTOR_NEEDS(row->family == AF_INET ? HOST_IPV4 :
								    HOST_IPV6);

	if (row->target.kind && row->target.oper == LER_OPER_NOT_PRESENT)
		return note_dangling(survey, row);
	return 0;
}

static const char *name_rules(char *buf, uint32_t first, uint32_t count)
{
	if (count == 1)
		return ctl_format(buf, "rule %u", first);
	return ctl_format(buf, "rule %u and %u more", first, count - 1);
}

static void report_dangling(const struct survey *survey)
{
	const struct dangling *dangling = NULL;

	while ((dangling = ler_dict_next(&survey->dangling, dangling))) {
		char subject[CTL_TEXT_SIZE];

		name_rules(subject, dangling->first, dangling->count);
		doctor_missing_target(survey->ctl, &dangling->target, subject);
	}
}

/* Such rules may be kept in reserve, so they are not a problem. */
static int warn_unattached(const struct survey *survey)
{
	char subject[CTL_TEXT_SIZE];

	if (!survey->unattached)
		return 0;
	return ctl_warn(
		survey->ctl, 0,
		"no interface has %s; use \"lerctl ftn attach %u iif IFNAME\"",
		name_rules(subject, survey->first_unattached,
			   survey->unattached),
		survey->first_unattached);
}

static void report_shadowed(struct ctl *ctl, const char *iif, uint32_t id,
			    uint32_t by)
{
	const char *list = *iif ? CTL_NAME(iif) : "any";

	ctl_problem(
		ctl, "shadowed",
		DOCTOR_FIX(
			"move it ahead of rule %u, as with \"lerctl ftn attach %u iif %s first\", or detach it",
			by, id, list),
		"rule %u never matches on %s: rule %u comes first and matches all that it would",
		id, list, by);
}

static int check_order(struct survey *survey, const char *iif, uint32_t *ids,
		       size_t count)
{
	const struct shadow_box **boxes =
		calloc(count + 1, sizeof(struct shadow_box *));
	uint32_t *by = calloc(count + 1, sizeof(*by));
	unsigned int needs = 0;
	size_t enabled = 0;
	int ret = boxes && by ? 0 : -ENOMEM;

	for (size_t i = 0; !ret && i < count; i++) {
		const struct rule *rule =
			ler_dict_find(&survey->rules, &ids[i], sizeof(ids[i]));

		if (!rule)
			continue;
		needs |= rule->needs;
		boxes[enabled] = &rule->box;
		ids[enabled++] = ids[i];
	}
	if (!ret) {
		doctor_check_ingress(survey->ctl, iif, needs);
		ret = shadow_find(boxes, enabled, by);
	}
	for (size_t i = 0; !ret && i < enabled; i++)
		if (by[i] != SHADOW_NONE)
			report_shadowed(survey->ctl, iif, ids[i], ids[by[i]]);
	free(boxes);
	free(by);
	return ret ? ler_no_memory(&survey->ctl->err) : 0;
}

static int check_list(struct survey *survey, const char *iif)
{
	uint32_t *ids;
	size_t count;
	int ret = ftn_read_order(survey->ctl, iif, &ids, &count);

	if (!ret)
		ret = check_order(survey, iif, ids, count);
	free(ids);
	return ret;
}

int doctor_rules(struct ctl *ctl)
{
	struct survey survey = { ctl };
	struct ler_list_row *lists = NULL;
	size_t count = 0;
	int ret = ctl_each_row(ctl, &ler_ftn_type, note_rule, &survey);

	if (!ret) {
		report_dangling(&survey);
		ret = warn_unattached(&survey) ?:
			      ftn_read_lists(ctl, &lists, &count);
	}
	for (size_t i = 0; !ret && i < count; i++)
		ret = check_list(&survey, lists[i].iif);
	if (!ret)
		ret = count ? doctor_check_flowtables(ctl) :
			      doctor_check_idle(ctl);

	free(lists);
	ler_dict_free(&survey.rules);
	ler_dict_free(&survey.dangling);
	return ret;
}
