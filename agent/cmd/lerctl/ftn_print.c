// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/lerctl/ftn.h"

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
	ler_match_print(out, rule);
	ctl_print_row(ctl, &ler_ftn_type, ftn_words, row);
	if (ctl->saving)
		return;

	if (rule->target.oper)
		ctl_print_choice(out, "oper", ler_oper_names,
				 rule->target.oper);
	ler_print_uint(out, "packets", rule->packets);
	ler_print_uint(out, "octets", rule->octets);
	if (rule->police.rate) {
		ler_print_uint(out, "conform-packets", rule->conform_packets);
		ler_print_uint(out, "conform-octets", rule->conform_octets);
		ler_print_uint(out, "exceed-packets", rule->exceed_packets);
		ler_print_uint(out, "exceed-octets", rule->exceed_octets);
	}
	print_places(out, rule);
}
