// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/lerctl/oam.h"

enum {
	DEV,
	IN_LABEL,
	OUT_LABEL,
	TUNNEL,
	TUNNEL_ID,
	NAME,
	DESCR,
	ADMIN,
};

static const char *const keywords[] = { "dev",	  "in-label",  "out-label",
					"tunnel", "tunnel-id", "name",
					"descr",  "admin",     NULL };

#define TUNNELS (LER_BIT(TUNNEL) | LER_BIT(TUNNEL_ID))

static int parse_keyword(struct ler_words *words, struct ler_pw_row *pw,
			 uint64_t *seen)
{
	int keyword = ler_words_keyword(words, keywords, seen);

	switch (keyword) {
	case DEV:
		return ctl_parse_ifname(words, pw->dev);
	case IN_LABEL:
		return oam_parse_label(words, &pw->in_label);
	case OUT_LABEL:
		return oam_parse_label(words, &pw->out_label);
	case TUNNEL:
	case TUNNEL_ID:
		if (ctl_only_one(words, *seen, TUNNELS, "tunnel and tunnel-id"))
			return -EINVAL;
		if (keyword == TUNNEL_ID)
			return ctl_parse_tunnel_target(words, &pw->target);
		return ctl_parse_named_target(words, LER_ACTION_TUNNEL,
					      &pw->target);
	case NAME:
		return ler_words_name(words, pw->name);
	case DESCR:
		return ler_words_text(words, pw->descr.octets, &pw->descr.len,
				      LER_DESCR_LEN_MAX);
	case ADMIN:
		return ctl_parse_choice(words, ler_admin_names, &pw->admin);
	default:
		return keyword;
	}
}

static int parse(struct ler_words *words, void *row, bool adding)
{
	struct ler_pw_row *pw = row;
	uint64_t seen = 0;

	if (adding)
		snprintf(pw->name, sizeof(pw->name), "pw-%u", pw->id);
	while (ler_words_left(words))
		if (parse_keyword(words, pw, &seen))
			return -EINVAL;
	if (!adding)
		return 0;
	for (int i = DEV; i <= OUT_LABEL; i++)
		if (!(seen & LER_BIT(i)))
			return ler_words_expected(words, keywords[i]);
	return seen & TUNNELS ? 0 : ler_words_expected(words, "tunnel NAME");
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
	ler_print_string(out, "name", pw->name);
	ler_print_string(out, "dev", pw->dev);
	ctl_print_target(ctl, &pw->target);
	ler_print_uint(out, "in-label", pw->in_label);
	ler_print_uint(out, "out-label", pw->out_label);
	if (pw->descr.len)
		ler_print_text(out, "descr", pw->descr.octets, pw->descr.len);
	ctl_print_admin(out, pw->admin);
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
