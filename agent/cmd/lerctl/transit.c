// SPDX-License-Identifier: GPL-2.0
/* The row that has labelled packets counted, and the counts. */
#include "agent/lib/transit.h"

#include <linux/rtnetlink.h>

#include "agent/cmd/lerctl/table.h"

static const struct ctl_word transit_words[] = {
	{ LER_A_TRANSIT_METER, .opposite = "no-meter" },
	{ 0 },
};

/* There is only one row. */
static int parse_key(struct ler_words *words, void *row)
{
	return 0;
}

static void print(struct ctl *ctl, const void *row)
{
	if (!ctl->saving)
		ler_print_flag(&ctl->out, "counting", true);
	ctl_print_row(ctl, &ler_transit_type, transit_words, row);
}

static const struct ctl_table table = {
	.type = &ler_transit_type,
	.id = LER_TABLE_ID_TRANSIT,
	.parse_key = parse_key,
	.words = transit_words,
	.print = print,
};

const struct ctl_object ctl_transit = {
	.name = "transit",
	.summary = "count the packets that the kernel swaps and pops",
	.help = "lerctl in-segment show has the counts. With meter, the flow meter gets the packets too.\n",
	.verbs =
		(const struct ctl_verb[]){
			{ "add", "[meter]", ctl_table_add,
			  ctl_table_declare_add },
			{ "set", "{meter | no-meter}", ctl_table_set,
			  ctl_table_declare_set },
			{ "del", "", ctl_table_del, ctl_table_declare_del },
			{ "show", "", ctl_table_show },
			{ 0 },
		},
	.data = &table,
	.state_size = sizeof(struct ctl_declared),
	.release = ctl_table_release,
	.plan = ctl_table_plan,
	.save = ctl_table_save,
};

/* As ip and FRR name them. */
static const struct ler_name protocol_names[] = {
	{ "boot", RTPROT_BOOT },
	{ "static", RTPROT_STATIC },
	{ "zebra", RTPROT_ZEBRA },
	{ "snmp", LER_PROTOCOL_XC },
	{ "bgp", RTPROT_BGP },
	{ "isis", RTPROT_ISIS },
	{ "ospf", RTPROT_OSPF },
	{ "ldp", LER_PROTOCOL_LDP },
	{ NULL },
};

static int print_segment(const void *data, void *printer)
{
	const struct ler_in_segment_row *row = data;
	const struct ler_name *protocol = protocol_names;
	struct ler_printer *out = printer;

	while (protocol->name && protocol->value != row->protocol)
		protocol++;
	ler_print_object(out, NULL);
	ler_print_uint(out, "label", row->label);
	ler_print_named(out, "protocol", row->protocol, protocol->name);
	ler_print_flag(out, "local", row->local);
	ler_print_uint(out, "packets", row->packets);
	ler_print_uint(out, "octets", row->octets);
	ler_print_uint(out, "errors", row->errors);
	ler_print_uint(out, "discards", row->discards);
	ler_print_object_end(out);
	return 0;
}

static int show_segments(struct ctl *ctl, struct ler_words *words)
{
	struct ler_in_segment_row row = { 0 };
	bool one = ler_words_left(words);
	int ret;

	if (one && (ler_words_label(words, &row.label) || ler_words_end(words)))
		return -EINVAL;
	/* For a list too, so that a refusal comes before any output. */
	ret = ctl_connect(ctl) ?:
		      ler_row_get(ctl->client, &ler_in_segment_type, &row,
				  &ctl->err);
	if (ret == -ENODATA)
		return ctl_refuse(
			ctl, 0, ret,
			"labelled packets are not being counted; start that with lerctl transit add");
	if (ret && (one || ret != -ENOENT))
		return ret;

	ler_print_list(&ctl->out, NULL);
	ret = one ? print_segment(&row, &ctl->out) :
		    ctl_each_row(ctl, &ler_in_segment_type, print_segment,
				 &ctl->out);
	ler_print_list_end(&ctl->out);
	return ret;
}

const struct ctl_object ctl_in_segment = {
	.name = "in-segment",
	.summary = "show what has arrived with each label that has a route",
	.help = "Labels are counted after lerctl transit add, and while ler-snmpd runs.\n",
	.verbs =
		(const struct ctl_verb[]){
			{ "show", "[LABEL]", show_segments },
			{ 0 },
		},
};
