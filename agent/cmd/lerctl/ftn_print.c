// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "agent/cmd/lerctl/ftn.h"

/* In the order of their bits. */
static void print_ignored(struct ler_printer *out, uint8_t ignored)
{
	char list[sizeof(",from,to,sport,dport,proto,dscp")], *end = list;

	for (; ignored; ignored &= ignored - 1)
		ler_for_each_match_field(field)
			if (field->bit == (ignored & -ignored))
				end = stpcpy(stpcpy(end, ","), field->keyword);
	if (end != list)
		ler_print_string(out, "ignore", list + 1);
}

static void print_fields(struct ler_printer *out,
			 const struct ler_ftn_row *rule)
{
	uint8_t printed = 0;

	if (rule->family && !rule->src_min.len && !rule->src_max.len &&
	    !rule->dst_min.len && !rule->dst_max.len)
		ctl_print_choice(out, "family", ler_family_names, rule->family);
	ler_for_each_match_field(field) {
		if (!ler_match_is_set(field, rule))
			continue;
		ler_match_print(field, out, rule);
		printed |= field->bit;
	}
	print_ignored(out, printed & ~rule->fields);
}

static void print_places(struct ler_printer *out,
			 const struct ler_ftn_row *rule)
{
	struct ler_map_row places[LER_FTN_PLACES_MAX];
	int count = ler_ftn_places(rule, places);

	ler_print_list(out, "interfaces");
	for (int i = 0; i < count; i++) {
		if (count > 1)
			ler_print_break(out);
		ler_print_object(out, NULL);
		ctl_print_iif(out, "iif", places[i].iif);
		if (count > 1 || out->json) {
			ler_print_uint(out, "packets", places[i].packets);
			ler_print_uint(out, "octets", places[i].octets);
		}
		ler_print_object_end(out);
	}
	ler_print_list_end(out);
	if (rule->map_count > count) {
		ler_print_break(out);
		ler_print_uint(out, "more-interfaces", rule->map_count - count);
	}
}

void ftn_print(struct ctl *ctl, const void *row)
{
	const struct ler_ftn_row *rule = row;
	struct ler_printer *out = &ctl->out;

	ler_print_uint(out, "id", rule->id);
	print_fields(out, rule);
	ctl_print_row(ctl, &ler_ftn_type, ftn_words, row);
	if (ctl->saving)
		return;

	if (rule->target.oper)
		ctl_print_choice(out, "oper", ler_oper_names,
				 rule->target.oper);
	ler_print_uint(out, "packets", rule->packets);
	ler_print_uint(out, "octets", rule->octets);
	print_places(out, rule);
}
