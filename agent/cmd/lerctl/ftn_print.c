// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "agent/cmd/lerctl/ftn.h"

/* The fields that are compared, or hold a value all the same. */
static uint8_t stored_fields(const struct ler_ftn_row *rule)
{
	uint8_t fields = rule->fields;

	if (rule->src_min.len || rule->src_max.len)
		fields |= LER_FIELD_SRC;
	if (rule->dst_min.len || rule->dst_max.len)
		fields |= LER_FIELD_DST;
	if (rule->sport_min || rule->sport_max != UINT16_MAX)
		fields |= LER_FIELD_SPORT;
	if (rule->dport_min || rule->dport_max != UINT16_MAX)
		fields |= LER_FIELD_DPORT;
	if (rule->proto != LER_PROTO_ANY)
		fields |= LER_FIELD_PROTO;
	if (rule->dscp)
		fields |= LER_FIELD_DSCP;
	return fields;
}

static void print_ignored(struct ler_printer *out, uint8_t ignored)
{
	char list[sizeof(",from,to,sport,dport,proto,dscp")], *end = list;

	for (const struct ler_name *field = ftn_field_names; field->name;
	     field++)
		if (ignored & field->value)
			end = stpcpy(stpcpy(end, ","), field->name);
	if (end != list)
		ler_print_string(out, "ignore", list + 1);
}

static void print_fields(struct ler_printer *out,
			 const struct ler_ftn_row *rule)
{
	uint8_t fields = stored_fields(rule);
	char buf[LER_FORMAT_SIZE];

	if (rule->family && !rule->src_min.len && !rule->src_max.len &&
	    !rule->dst_min.len && !rule->dst_max.len)
		ctl_print_choice(out, "family", ftn_family_names, rule->family);
	if (fields & LER_FIELD_SRC)
		ler_print_string(out, "from",
				 ler_format_ip_range(buf, &rule->src_min,
						     &rule->src_max));
	if (fields & LER_FIELD_DST)
		ler_print_string(out, "to",
				 ler_format_ip_range(buf, &rule->dst_min,
						     &rule->dst_max));
	if (fields & LER_FIELD_PROTO)
		ler_print_named(out, "proto", rule->proto,
				ler_name_of(ler_proto_names, rule->proto));
	if (fields & LER_FIELD_SPORT)
		ler_print_string(out, "sport",
				 ler_format_port_range(buf, rule->sport_min,
						       rule->sport_max));
	if (fields & LER_FIELD_DPORT)
		ler_print_string(out, "dport",
				 ler_format_port_range(buf, rule->dport_min,
						       rule->dport_max));
	if (fields & LER_FIELD_DSCP)
		ler_print_named(out, "dscp", rule->dscp,
				ler_name_of(ler_dscp_names, rule->dscp));
	print_ignored(out, fields & ~rule->fields);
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
	if (rule->descr.len)
		ler_print_text(out, "descr", rule->descr.octets,
			       rule->descr.len);
	if (rule->target.kind)
		ctl_print_target(ctl, &rule->target);
	else
		ctl_print_choice(out, "action", ler_action_names, rule->action);
	ctl_print_fallback(out, "on-missing", rule->drop_on_missing);
	ler_print_flag(out, "if-routed", rule->if_routed);
	ler_print_flag(out, "disabled", rule->disabled);
	ctl_print_storage(out, rule->storage);
	if (ctl->saving)
		return;

	if (rule->target.oper)
		ctl_print_choice(out, "oper", ler_oper_names,
				 rule->target.oper);
	ler_print_uint(out, "packets", rule->packets);
	ler_print_uint(out, "octets", rule->octets);
	print_places(out, rule);
}
