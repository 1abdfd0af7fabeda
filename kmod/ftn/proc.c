// SPDX-License-Identifier: GPL-2.0
/* /proc/net/ler/ftn: a line for each rule, with its places and counters. */
#include "kmod/core/proc.h"
#include "kmod/ftn/ftn.h"

static void print_addresses(struct seq_file *seq, const char *keyword,
			    const struct ler_rule *rule,
			    enum ler_rule_address min)
{
	const u8 *low = ler_rule_address(rule, min);
	const u8 *high = ler_rule_address(rule, min + 1);

	if (rule->address_len == sizeof(struct in_addr))
		seq_printf(seq, " %s %pI4-%pI4", keyword, low, high);
	else if (rule->address_len)
		seq_printf(seq, " %s %pI6c-%pI6c", keyword, low, high);
}

static void print_fields(struct seq_file *seq, const struct ler_rule *rule)
{
	if (rule->fields & LER_FIELD_SRC)
		print_addresses(seq, "from", rule, LER_SRC_MIN);
	if (rule->fields & LER_FIELD_DST)
		print_addresses(seq, "to", rule, LER_DST_MIN);
	if (rule->fields & LER_FIELD_PROTO)
		seq_printf(seq, " proto %u", rule->proto);
	if (rule->fields & LER_FIELD_SPORT)
		seq_printf(seq, " sport %u-%u", rule->sport_min,
			   rule->sport_max);
	if (rule->fields & LER_FIELD_DPORT)
		seq_printf(seq, " dport %u-%u", rule->dport_min,
			   rule->dport_max);
	if (rule->fields & LER_FIELD_DSCP)
		seq_printf(seq, " dscp %u", rule->dscp);
}

static void show(struct seq_file *seq, struct ler_net *ln, int part,
		 struct rb_node *row)
{
	const struct ler_rule *rule = rb_entry(row, struct ler_rule, node);
	struct ler_count matched = {};
	const struct ler_map *map;

	seq_printf(seq, "id %u", ntohl(rule->id));
	print_fields(seq, rule);
	if (rule->descr_len) {
		seq_puts(seq, " descr ");
		ler_proc_text(seq, ler_rule_descr(rule), rule->descr_len);
	}
	ler_target_print(seq, rule->target);
	if (rule->drop_on_missing)
		seq_puts(seq, " on-missing drop");
	if (rule->if_routed)
		seq_puts(seq, " if-routed");
	if (rule->disabled)
		seq_puts(seq, " disabled");

	ler_for_each_map(map, ln->ftn, rule) {
		const struct ler_list *list = map->list;
		u32 after = ler_map_neighbour(list, map, false);

		ler_proc_word(seq, " iif ", list->port ? list->iif : "any");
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
