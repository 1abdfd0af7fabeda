// SPDX-License-Identifier: GPL-2.0
/* The series of each rule. There may be millions, so the table is read once. */
#include "agent/cmd/lerctl/common.h"
#include "agent/cmd/lerctl/iif.h"
#include "agent/cmd/lerctl/metrics.h"

/* All that the labels of a rule's series are made from. */
struct rule_identity {
	uint32_t id;
	char name[LER_NAME_LEN_MAX + 1];
};

struct rule_walk {
	struct metrics_page *page;
	/* By number, the identity of rules on more lists than their row tells of. */
	struct ler_dict widespread;
};

static struct rule_identity identify(const struct ler_ftn_row *rule)
{
	struct rule_identity identity = { rule->id };

	memcpy(identity.name, rule->name, sizeof(identity.name));
	return identity;
}

static void rule_subject(struct metrics_page *page,
			 const struct rule_identity *rule)
{
	metrics_no_subject(page);
	metrics_label_uint(page, "id", rule->id);
	metrics_label(page, "name", rule->name);
}

static void add_place(struct metrics_page *page,
		      const struct rule_identity *rule,
		      const struct ler_map_row *place)
{
	char buf[CTL_NAME_SIZE];

	rule_subject(page, rule);
	metrics_label(page, "iif", ctl_spell_iif(buf, place->iif));
	metrics_add(page, "ler_ftn_packets_total", place->packets,
		    "Packets that matched the rule on this list.");
	metrics_add(page, "ler_ftn_bytes_total", place->octets,
		    "IP octets that matched the rule on this list.");
}

static void add_policed(struct metrics_page *page, const char *result,
			uint64_t packets, uint64_t octets)
{
	metrics_add_by(page, "ler_policer_packets_total", "result", result,
		       packets, "Packets within the rule's rate, and beyond.");
	metrics_add_by(page, "ler_policer_bytes_total", "result", result,
		       octets, "IP octets within the rule's rate, and beyond.");
}

/* With the words of the rule's line, so that it joins with the path's series. */
static void label_action(struct metrics_page *page,
			 const struct ler_ftn_row *rule)
{
	const struct ler_target_ref *target = &rule->target;

	if (*target->name)
		metrics_label(page, ctl_target_object(target), target->name);
	if (!target->by_name) {
		metrics_label_ip(page, "endpoint", &target->endpoint);
		if (target->has_color)
			metrics_label_uint(page, "color", target->color);
	}
	if (!target->kind)
		metrics_label(page, "action",
			      metrics_word(ler_action_names, rule->action));
}

static int add_rule(const void *row, void *data)
{
	struct ler_map_row places[LER_FTN_PLACES_MAX];
	const struct ler_ftn_row *rule = row;
	struct rule_identity identity = identify(rule), *kept;
	struct rule_walk *walk = data;
	struct metrics_page *page = walk->page;

	rule_subject(page, &identity);
	if (rule->police.rate) {
		add_policed(page, "conform", rule->conform_packets,
			    rule->conform_octets);
		add_policed(page, "exceed", rule->exceed_packets,
			    rule->exceed_octets);
	}
	label_action(page, rule);
	metrics_label_text(page, "descr", rule->descr.octets, rule->descr.len);
	metrics_add(page, "ler_ftn_info", 1, "What the rule leads to.");

	if (rule->map_count <= LER_FTN_PLACES_MAX) {
		for (int i = 0, n = ler_ftn_places(rule, places); i < n; i++)
			add_place(page, &identity, &places[i]);
		return 0;
	}
	kept = ler_dict_obtain(&walk->widespread, &rule->id, sizeof(rule->id),
			       sizeof(*kept));
	if (kept)
		*kept = identity;
	else
		page->incomplete = true;
	return 0;
}

static int add_widespread_place(const void *row, void *data)
{
	const struct ler_map_row *place = row;
	struct rule_walk *walk = data;
	const struct rule_identity *rule = ler_dict_find(
		&walk->widespread, &place->ftn, sizeof(place->ftn));

	if (rule)
		add_place(walk->page, rule, place);
	return 0;
}

int metrics_of_rules(struct ctl *ctl, struct metrics_page *page)
{
	struct rule_walk walk = { page };
	int ret = status_each_row(ctl, &ler_ftn_type, add_rule, &walk);

	if (!ret && walk.widespread.count)
		ret = status_each_row(ctl, &ler_map_type, add_widespread_place,
				      &walk);
	ler_dict_free(&walk.widespread);
	return ret;
}
