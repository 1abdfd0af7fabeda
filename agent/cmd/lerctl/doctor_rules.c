// SPDX-License-Identifier: GPL-2.0
/* Rules that lead nowhere, and rules that no packet can reach. */
#include "agent/cmd/lerctl/doctor_rules.h"

#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

#include "agent/cmd/lerctl/ftn.h"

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
	struct ler_dict colors; /* Those that paths have. */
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

static int note_color(const void *row, void *data)
{
	const struct ler_lsp_row *lsp = row;
	struct survey *survey = data;

	if (lsp->endpoint.len && !ler_dict_obtain(&survey->colors, &lsp->color,
						  sizeof(lsp->color), 0))
		return ler_no_memory(&survey->ctl->err);
	return 0;
}

static bool dangles(const struct survey *survey,
		    const struct ler_target_ref *target)
{
	if (target->kind == LER_ACTION_COLOR)
		return !ler_dict_find(&survey->colors, &target->color,
				      sizeof(target->color));
	if (target->kind == LER_ACTION_VRF)
		return target->oper != LER_OPER_UP;
	return target->kind && target->oper == LER_OPER_NOT_PRESENT;
}

/* A list or a set of destinations is not in the box, which would say "all". */
static bool overrides_route(const struct ler_ftn_row *rule)
{
	return rule->target.kind && rule->target.kind != LER_ACTION_COLOR &&
	       !rule->if_routed && !rule->lists.dst.len &&
	       !*rule->lists.dst_set;
}

static int note_rule(const void *item, void *data)
{
	const struct ler_ftn_row *row = item;
	struct survey *survey = data;
	struct doctor_rule *rule;

	if (row->disabled)
		return 0;
	if (!row->map_count && !survey->unattached++)
		survey->first_unattached = row->id;
	rule = ler_dict_obtain(&survey->rules, &row->id, sizeof(row->id),
			       sizeof(*rule));
	if (!rule)
		return ler_no_memory(&survey->ctl->err);
	shadow_box_of(&rule->box, row);
	rule->id = row->id;
	rule->overrides_route = overrides_route(row);
	if (!ler_rule_has_addresses(row))
		rule->needs = DOCTOR_NEEDS_EITHER;
	else
		rule->needs = DOCTOR_NEEDS(row->family == AF_INET ? HOST_IPV4 :
								    HOST_IPV6);

	if (ftn_wants_impossible_ports(row))
		ctl_problem(
			survey->ctl, "ports",
			DOCTOR_FIX("lerctl ftn set %u sport any dport any",
				   row->id),
			"rule %u never matches: it names ports, and protocol %u has none",
			row->id, row->proto);
	return dangles(survey, &row->target) ? note_dangling(survey, row) : 0;
}

const char *doctor_name_rules(char buf[CTL_TEXT_SIZE], uint32_t first,
			      uint32_t count)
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

		doctor_name_rules(subject, dangling->first, dangling->count);
		if (dangling->target.kind == LER_ACTION_COLOR)
			ctl_problem(
				survey->ctl, "target",
				DOCTOR_FIX(
					"lerctl lsp set NAME endpoint ADDRESS color %u",
					dangling->target.color),
				"no path has color %u, the target of %s",
				dangling->target.color, subject);
		else
			doctor_missing_target(survey->ctl, &dangling->target,
					      subject);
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
		doctor_name_rules(subject, survey->first_unattached,
				  survey->unattached),
		survey->first_unattached);
}

static void report_shadowed(struct ctl *ctl, const char *iif, uint32_t id,
			    uint32_t by)
{
	const char *list = CTL_IIF(iif);

	ctl_problem(
		ctl, "shadowed",
		DOCTOR_FIX(
			"move it ahead of rule %u, as with \"lerctl ftn attach %u iif %s first\", or detach it",
			by, id, list),
		"rule %u never matches on %s: rule %u comes first and matches all that it would",
		id, list, by);
}

static void report_behind(struct ctl *ctl, const struct doctor_list *ahead,
			  const struct doctor_list *list, uint32_t id,
			  uint32_t by)
{
	ctl_problem(
		ctl, "shadowed",
		DOCTOR_FIX(
			"put it ahead of rule %u, as with \"lerctl ftn attach %u iif %s first\", or narrow that rule",
			by, id, CTL_IIF(ahead->iif)),
		"rule %u of %s never matches on %s: that list is searched first, and its rule %u matches all that it would",
		id, CTL_IIF(list->iif), CTL_IIF(ahead->iif), by);
}

/* Finds the rules of @list that one of @ahead shadows, or without that its own. */
static int check_shadows(struct ctl *ctl, const struct doctor_list *ahead,
			 const struct doctor_list *list)
{
	size_t start = ahead ? ahead->count : 0, count = start + list->count;
	const struct shadow_box **boxes =
		calloc(count + 1, sizeof(struct shadow_box *));
	uint32_t *by = calloc(count + 1, sizeof(*by));
	int ret = boxes && by ? 0 : -ENOMEM;

	for (size_t i = 0; !ret && i < count; i++)
		boxes[i] = i < start ? &ahead->rules[i]->box :
				       &list->rules[i - start]->box;
	if (!ret)
		ret = shadow_find(boxes, count, by);
	for (size_t i = start; !ret && i < count; i++) {
		uint32_t id = list->rules[i - start]->id;

		if (!ahead && by[i] != SHADOW_NONE)
			report_shadowed(ctl, list->iif, id,
					list->rules[by[i]]->id);
		else if (by[i] < start && ahead->rules[by[i]]->id != id)
			report_behind(ctl, ahead, list, id,
				      ahead->rules[by[i]]->id);
	}
	free(boxes);
	free(by);
	return ret ? ler_no_memory(&ctl->err) : 0;
}

/*
 * A device's lists are searched with that of its primary name first and then by
 * name, and its VRF's after them. "any" is left out, as it is there to be
 * overridden.
 */
static bool comes_before(const struct doctor_list *a,
			 const struct doctor_list *b)
{
	if (!a->link || !b->link || a == b)
		return false;
	if (a->link != b->link)
		return b->link->vrf_table && a->link->master == b->link->index;
	return !strcmp(a->iif, a->link->name) ||
	       (strcmp(b->iif, b->link->name) != 0 &&
		strcmp(a->iif, b->iif) < 0);
}

static int check_list(struct survey *survey, struct doctor_list *list,
		      const char *iif)
{
	struct ctl *ctl = survey->ctl;
	unsigned int needs = 0;
	uint32_t *ids;
	size_t count;
	int ret = ftn_read_order(ctl, iif, &ids, &count);

	list->iif = iif;
	list->link = host_link_named(doctor_links(ctl), iif);
	list->rules = calloc(count + 1, sizeof(struct doctor_rule *));
	for (size_t i = 0; list->rules && i < count; i++) {
		const struct doctor_rule *rule =
			ler_dict_find(&survey->rules, &ids[i], sizeof(ids[i]));

		if (!rule)
			continue;
		needs |= rule->needs;
		list->rules[list->count++] = rule;
	}
	free(ids);
	if (ret || !list->rules)
		return ret ?: ler_no_memory(&ctl->err);
	if (!ctl_iif_is_local(iif))
		doctor_check_ingress(ctl, iif, needs);
	return check_shadows(ctl, NULL, list);
}

static int check_lists(struct survey *survey, const struct ler_list_row *rows,
		       size_t count)
{
	struct doctor_list *lists = calloc(count, sizeof(*lists));
	struct ctl *ctl = survey->ctl;
	int ret = 0;

	if (!lists)
		return ler_no_memory(&ctl->err);
	for (size_t i = 0; !ret && i < count; i++)
		ret = check_list(survey, &lists[i], rows[i].iif);
	for (size_t i = 0; !ret && i < count; i++)
		for (size_t j = 0; !ret && j < count; j++)
			if (comes_before(&lists[i], &lists[j]))
				ret = check_shadows(ctl, &lists[i], &lists[j]);
	if (!ret) {
		doctor_check_uppers(ctl);
		ret = doctor_check_routes(ctl, lists, count) ?:
			      doctor_check_flowtables(ctl);
	}
	for (size_t i = 0; i < count; i++)
		free(lists[i].rules);
	free(lists);
	return ret;
}

int doctor_rules(struct ctl *ctl)
{
	struct survey survey = { ctl };
	struct ler_list_row *lists = NULL;
	size_t count = 0;
	int ret = ctl_each_row(ctl, &ler_lsp_type, note_color, &survey) ?:
			  ctl_each_row(ctl, &ler_ftn_type, note_rule, &survey);

	if (!ret) {
		report_dangling(&survey);
		ret = warn_unattached(&survey) ?:
			      ftn_read_lists(ctl, &lists, &count);
	}
	if (!ret)
		ret = count ? check_lists(&survey, lists, count) :
			      doctor_check_idle(ctl);

	free(lists);
	ler_dict_free(&survey.rules);
	ler_dict_free(&survey.dangling);
	ler_dict_free(&survey.colors);
	return ret;
}
