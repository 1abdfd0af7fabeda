// SPDX-License-Identifier: GPL-2.0
/* /proc/net/ler/ftn: a line for each rule, with its places and counters. */
#include "kmod/core/proc.h"
#include "kmod/ftn/ftn.h"

static const char *name_of(const struct ler_list *list)
{
	if (ler_list_is_own(list))
		return "local";
	return *list->iif ? list->iif : "any";
}

static void show(struct seq_file *seq, struct ler_net *ln, int part,
		 struct rb_node *row)
{
	const struct ler_rule *rule = rb_entry(row, struct ler_rule, node);
	struct ler_count matched = {};
	const struct ler_map *map;

	seq_printf(seq, "id %u", ntohl(rule->id));
	if (rule->name_size)
		ler_proc_word(seq, " name ", ler_rule_name(rule));
	ler_fields_print(seq, rule);
	ler_residual_print(seq, ler_rule_extras(rule));
	if (rule->descr_len) {
		seq_puts(seq, " descr ");
		ler_proc_text(seq, ler_rule_descr(rule), rule->descr_len);
	}
	ler_action_print(seq, rule);
	if (rule->disabled)
		seq_puts(seq, " disabled");

	ler_for_each_map(map, ln->ftn, rule) {
		const struct ler_list *list = map->list;
		u32 after = ler_map_neighbour(list, map, false);

		ler_proc_word(seq, " iif ", name_of(list));
		if (after)
			seq_printf(seq, " after %u", after);
		else
			seq_puts(seq, " first");
		ler_counter_read(&map->matched, &matched);
	}
	seq_printf(seq, " packets %llu octets %llu\n", matched.packets,
		   matched.octets);
}

static struct ler_table *table(struct ler_net *ln, int part)
{
	return part ? NULL : &ln->ftn->rules;
}

int ler_ftn_proc_init(struct ler_net *ln)
{
	static const struct ler_proc_view view = { table, show };

	return ler_proc_add(ln, "ftn", &view);
}
