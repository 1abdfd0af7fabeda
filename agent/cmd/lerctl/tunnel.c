// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/lerctl/doctor.h"
#include "agent/cmd/lerctl/table.h"

enum {
	ID,
	INSTANCE,
	INGRESS,
	EGRESS,
	LSP,
	XC,
	NO_LSP,
	DESCR,
	INTERFACE,
	NO_INTERFACE,
	ADMIN,
	DISABLED,
	ENABLED,
	STORAGE,
	OWNER,
	USERDATA,
};

static const char *const keywords[] = {
	"id",	   "instance", "ingress",   "egress",	    "lsp",   "xc",
	"no-lsp",  "descr",    "interface", "no-interface", "admin", "disabled",
	"enabled", "storage",  "owner",	    "userdata",	    NULL
};

#define TARGETS (LER_BIT(LSP) | LER_BIT(XC) | LER_BIT(NO_LSP))

static int parse_target(struct ler_words *words, struct ler_target_ref *target,
			int keyword)
{
	if (keyword == LSP)
		return ctl_parse_named_target(words, LER_ACTION_LSP, target);
	if (keyword == XC)
		return ctl_parse_xc_target(words, target);
	*target = (struct ler_target_ref){ 0 };
	return 0;
}

static int parse_keyword(struct ler_words *words, struct ler_tunnel_row *tunnel,
			 uint64_t *seen)
{
	int keyword = ler_words_keyword(words, keywords, seen);

	switch (keyword) {
	case ID:
		return ler_words_u32(words, 0, UINT16_MAX, &tunnel->key.id);
	case INSTANCE:
		return ler_words_u32(words, 0, UINT32_MAX,
				     &tunnel->key.instance);
	case INGRESS:
		return ler_words_lsr_id(words, &tunnel->key.ingress);
	case EGRESS:
		return ler_words_lsr_id(words, &tunnel->key.egress);
	case LSP ... NO_LSP:
		if (ctl_only_one(words, *seen, TARGETS, "lsp, xc and no-lsp"))
			return -EINVAL;
		return parse_target(words, &tunnel->target, keyword);
	case DESCR:
		return ler_words_text(words, tunnel->descr.octets,
				      &tunnel->descr.len, LER_DESCR_LEN_MAX);
	case INTERFACE:
	case NO_INTERFACE:
		return ctl_parse_switch(words, keywords, *seen, INTERFACE,
					&tunnel->interface);
	case ADMIN:
		return ctl_parse_choice(words, ler_admin_names, &tunnel->admin);
	case DISABLED:
	case ENABLED:
		return ctl_parse_switch(words, keywords, *seen, DISABLED,
					&tunnel->disabled);
	case STORAGE:
		return ctl_parse_choice(words, ler_storage_names,
					&tunnel->storage);
	case OWNER:
		return ctl_parse_choice(words, ler_owner_names, &tunnel->owner);
	case USERDATA:
		return ler_words_hex(words, tunnel->userdata.octets,
				     &tunnel->userdata.len, 0,
				     LER_USERDATA_LEN_MAX);
	default:
		return keyword;
	}
}

static int parse(struct ler_words *words, void *row, bool adding)
{
	uint64_t seen = 0;

	while (ler_words_left(words))
		if (parse_keyword(words, row, &seen))
			return -EINVAL;
	if (!adding)
		return 0;
	for (int i = ID; i <= EGRESS; i++)
		if (i != INSTANCE && !(seen & LER_BIT(i)))
			return ler_words_expected(words, keywords[i]);
	return seen & TARGETS ? 0 : ler_words_expected(words, "lsp NAME");
}

static int parse_key(struct ler_words *words, void *row)
{
	return ler_words_name(words, ((struct ler_tunnel_row *)row)->name);
}

static void print(struct ctl *ctl, const void *row)
{
	const struct ler_tunnel_row *tunnel = row;
	struct ler_printer *out = &ctl->out;

	ler_print_string(out, ler_json_key(out, "name"), tunnel->name);
	ctl_print_tunnel_key(out, "id", &tunnel->key);
	if (tunnel->target.kind)
		ctl_print_target(ctl, &tunnel->target);
	else
		ler_print_words(out, "no-lsp");
	if (tunnel->descr.len)
		ler_print_text(out, "descr", tunnel->descr.octets,
			       tunnel->descr.len);
	ler_print_flag(out, "interface", tunnel->interface);
	ctl_print_admin(out, tunnel->admin);
	ler_print_flag(out, "disabled", tunnel->disabled);
	ctl_print_storage(out, tunnel->storage);
	ctl_print_owner(out, tunnel->owner);
	if (tunnel->userdata.len && (ctl->saving || out->json))
		ler_print_hex(out, "userdata", tunnel->userdata.octets,
			      tunnel->userdata.len);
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
	ler_print_object_end(out);
	return 0;
}

static const struct ctl_table table = {
	.type = &ler_tunnel_type,
	.id = LER_TABLE_ID_TUNNEL,
	.parse_key = parse_key,
	.parse = parse,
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
