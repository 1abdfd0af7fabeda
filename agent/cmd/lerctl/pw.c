// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/lerctl/oam.h"

static const struct ctl_word pw_words[] = {
	{ LER_A_PW_NAME, .always = true },
	{ LER_A_PW_DEV, .required = "dev", .always = true },
	{ LER_A_PW_TARGET, "tunnel", .required = "tunnel NAME" },
	{ LER_A_PW_TARGET, "tunnel-id" },
	{ LER_A_PW_IN_LABEL, .required = "in-label", .always = true },
	{ LER_A_PW_OUT_LABEL, .required = "out-label", .always = true },
	{ LER_A_PW_DESCR },
	{ LER_A_PW_ADMIN },
	{ 0 },
};

static int parse(struct ler_words *words, void *row, bool adding)
{
	struct ler_pw_row *pw = row;

	if (adding)
		snprintf(pw->name, sizeof(pw->name), "pw-%u", pw->id);
	return ctl_parse_row(words, &ler_pw_type, pw_words, row, adding);
}

static int parse_key(struct ler_words *words, void *row)
{
	return ler_words_u32(words, 1, UINT32_MAX,
			     &((struct ler_pw_row *)row)->id);
}

static void print(struct ctl *ctl, const void *row)
{
	struct ler_printer *out = &ctl->out;
	const struct ler_pw_row *pw = row;

	ler_print_uint(out, ler_json_key(out, "id"), pw->id);
	ctl_print_row(ctl, &ler_pw_type, pw_words, row);
	if (ctl->saving)
		return;

	ler_print_break(out);
	ctl_print_choice(out, "oper", ler_oper_names, pw->oper);
	ler_print_uint(out, "out-packets", pw->out_packets);
	ler_print_uint(out, "out-octets", pw->out_octets);
	ler_print_uint(out, "in-packets", pw->in_packets);
	ler_print_uint(out, "in-octets", pw->in_octets);
	ler_print_uint(out, "errors", pw->errors);
}

static int refer(struct ctl *ctl, const void *row, unsigned long line)
{
	const struct ler_pw_row *pw = row;

	return ctl_refer(ctl, CTL_INTERFACE, pw->dev, line) ?:
		       ctl_refer_target(ctl, &pw->target, line);
}

static const struct ctl_table table = {
	.type = &ler_pw_type,
	.id = LER_TABLE_ID_PW,
	.parse_key = parse_key,
	.parse = parse,
	.print = print,
	.refer = refer,
};

const struct ctl_object ctl_pw = {
	.name = "pw",
	.summary = "static Ethernet pseudowires, each over a tunnel",
	.help = "OPTIONS := [name NAME] [descr TEXT] [admin {up | down | testing}]\n"
		"\n"
		"Every frame that arrives on the interface enters the pseudowire.\n",
	.verbs =
		(const struct ctl_verb[]){
			CTL_TABLE_VERBS(
				"N",
				"dev IFNAME tunnel NAME in-label LABEL out-label LABEL\nOPTIONS",
				"[dev IFNAME] [tunnel NAME] [in-label LABEL]\n[out-label LABEL] OPTIONS"),
			{ 0 },
		},
	.data = &table,
	.state_size = sizeof(struct ctl_declared),
	.release = ctl_table_release,
	.plan = ctl_table_plan,
	.save = ctl_table_save,
};
