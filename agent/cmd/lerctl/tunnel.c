// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/lerctl/doctor.h"
#include "agent/cmd/lerctl/table.h"

static void print_instance(struct ctl *ctl, const void *at)
{
	const uint32_t *instance = at;

	if (*instance || ctl->out.json)
		ler_print_uint(&ctl->out, "instance", *instance);
}

static int parse_nothing(struct ler_words *words, void *at)
{
	return 0;
}

static void print_target(struct ctl *ctl, const void *at)
{
	const struct ler_target_ref *target = at;

	if (target->kind)
		ctl_print_target(ctl, target);
	else
		ler_print_words(&ctl->out, "no-lsp");
}

static void print_userdata(struct ctl *ctl, const void *at)
{
	const struct ler_userdata *data = at;

	if (data->len && (ctl->saving || ctl->out.json))
		ler_print_hex(&ctl->out, "userdata", data->octets, data->len);
}

static const struct ctl_word tunnel_words[] = {
	{ LER_A_TUNNEL_ID, .required = "id", .always = true },
	{ LER_A_TUNNEL_INSTANCE, .print = print_instance },
	{ LER_A_TUNNEL_INGRESS, .required = "ingress", .always = true },
	{ LER_A_TUNNEL_EGRESS, .required = "egress", .always = true },
	{ LER_A_TUNNEL_TARGET, "lsp", .required = "lsp NAME",
	  .print = print_target },
	{ LER_A_TUNNEL_TARGET, "xc" },
	{ LER_A_TUNNEL_TARGET, "no-lsp", .parse = parse_nothing },
	{ LER_A_TUNNEL_DESCR },
	{ LER_A_TUNNEL_INTERFACE, .opposite = "no-interface" },
	{ LER_A_TUNNEL_ADMIN },
	CTL_STATUS_WORDS(TUNNEL),
	{ LER_A_TUNNEL_OWNER },
	{ LER_A_TUNNEL_USERDATA, .print = print_userdata },
	{ 0 },
};

static int parse_key(struct ler_words *words, void *row)
{
	return ler_words_name(words, ((struct ler_tunnel_row *)row)->name);
}

static void print(struct ctl *ctl, const void *row)
{
	const struct ler_tunnel_row *tunnel = row;
	struct ler_printer *out = &ctl->out;

	ler_print_string(out, ler_json_key(out, "name"), tunnel->name);
	ctl_print_row(ctl, &ler_tunnel_type, tunnel_words, row);
	if (ctl->saving)
		return;

	ctl_print_choice(out, "oper", ler_oper_names, tunnel->oper);
	ler_print_flag(out, "on-backup", tunnel->on_backup);
	ler_print_uint(out, "packets", tunnel->packets);
	ler_print_uint(out, "octets", tunnel->octets);
	ler_print_uint(out, "errors", tunnel->errors);
	if (out->json) {
		ler_print_uint(out, "transitions", tunnel->transitions);
		ler_print_uint(out, "path-changes", tunnel->path_changes);
	}
}

static int refer(struct ctl *ctl, const void *row, unsigned long line)
{
	const struct ler_tunnel_row *tunnel = row;

	if (ctl_provide(ctl, CTL_TUNNEL, tunnel->name) ||
	    (tunnel->interface &&
	     ctl_provide(ctl, CTL_INTERFACE, tunnel->name)))
		return -ENOMEM;
	return ctl_refer_target(ctl, &tunnel->target, line);
}

static const char *name(const void *row)
{
	return ((const struct ler_tunnel_row *)row)->name;
}

static int get(struct ctl *ctl, void *row)
{
	return ler_tunnel_get_by_name(ctl->client, row, &ctl->err);
}

static int event(struct ctl *ctl, const struct nlmsghdr *nlh)
{
	struct ler_printer *out = &ctl->out;
	struct ler_tunnel_row tunnel;

	if (ler_msg_cmd(nlh) != LER_CMD_TUNNEL_STATE_NTF ||
	    ler_row_parse(&ler_tunnel_type, ler_msg_attrs(nlh), &tunnel))
		return 0;
	ctl_print_event(out, "tunnel");
	ler_print_string(out, ler_json_key(out, "name"), tunnel.name);
	ctl_print_admin(out, tunnel.admin);
	ctl_print_choice(out, "oper", ler_oper_names, tunnel.oper);
	ler_print_flag(out, "on-backup", tunnel.on_backup);
	ctl_print_event_end(out);
	return 0;
}

static const struct ctl_table table = {
	.type = &ler_tunnel_type,
	.id = LER_TABLE_ID_TUNNEL,
	.parse_key = parse_key,
	.words = tunnel_words,
	.print = print,
	.refer = refer,
	.name = name,
	.get = get,
};

const struct ctl_object ctl_tunnel = {
	.name = "tunnel",
	.summary = "traffic engineering tunnels, each over a path",
	.help = "OPTIONS := [descr TEXT] [interface | no-interface] [admin {up | down | testing}]\n"
		"\n"
		"With \"interface\" the tunnel is also a network interface of its name.\n",
	.verbs =
		(const struct ctl_verb[]){
			CTL_TABLE_VERBS(
				"NAME",
				"id N [instance N] ingress LSRID egress LSRID\nlsp NAME OPTIONS",
				"[id N] [instance N] [ingress LSRID] [egress LSRID]\n[lsp NAME] OPTIONS"),
			{ 0 },
		},
	.data = &table,
	.state_size = sizeof(struct ctl_declared),
	.release = ctl_table_release,
	.plan = ctl_table_plan,
	.save = ctl_table_save,
	.doctor = doctor_tunnels,
	.event = event,
};
