// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/lerctl/lsp.h"

#include "agent/cmd/lerctl/doctor.h"
#include "agent/cmd/lerctl/oam.h"
#include "agent/cmd/lerctl/preview.h"

bool lsp_is_nameless(const struct ler_lsp_row *lsp)
{
	static const char prefix[] = LSP_NAMELESS;
	const char *digits = lsp->name + strlen(prefix);

	return !strncmp(lsp->name, prefix, strlen(prefix)) && *digits &&
	       !digits[strspn(digits, "0123456789abcdef")] &&
	       strlen(digits) % 2 == 0;
}

bool lsp_has_options(const struct ler_lsp_row *lsp)
{
	return lsp->pipe_ttl || lsp->tc != LER_TC_UNSET || lsp->tc_map.len ||
	       lsp->entropy || lsp->drop_on_down || *lsp->backup ||
	       lsp->endpoint.len || lsp->descr.len;
}

static int parse_key(struct ler_words *words, void *row)
{
	return ler_words_name(words, ((struct ler_lsp_row *)row)->name);
}

static int refer(struct ctl *ctl, const void *row, unsigned long line)
{
	const struct ler_lsp_row *lsp = row;

	for (uint32_t i = 0; !ler_lsp_follows(lsp) && i < lsp->hop_count; i++)
		if (ctl_refer(ctl, CTL_INTERFACE, lsp->hop[i].dev, line))
			return -ENOMEM;
	if (ctl_refer(ctl, CTL_INTERFACE, lsp->follow_vrf, line) ||
	    ctl_provide(ctl, CTL_LSP, lsp->name))
		return -ENOMEM;
	return ctl_refer(ctl, CTL_LSP, lsp->backup, line);
}

static void mask(void *row, const void *wanted_row)
{
	const struct ler_lsp_row *wanted = wanted_row;
	struct ler_lsp_row *lsp = row;

	if (lsp_is_rows(wanted))
		lsp->hop_count = 0;
	if (!wanted->admin)
		lsp->admin = 0;
}

struct tie_search {
	struct ctl *ctl;
	struct ler_dict names; /* By endpoint, colour and preference. */
};

static int find_tie(const void *row, void *data)
{
	const struct ler_lsp_row *lsp = row;
	struct tie_search *search = data;
	char address[LER_FORMAT_SIZE], *other;
	const struct ctl_entry *entry;
	const char *words = CTL_FORMAT("endpoint %s color %u preference %u",
				       ler_format_ip(address, &lsp->endpoint),
				       lsp->color, lsp->preference);

	if (!lsp->endpoint.len)
		return 0;
	other = ler_dict_obtain(&search->names, words, strlen(words),
				sizeof(lsp->name));
	if (!other)
		return -ENOMEM;
	if (!*other) {
		memcpy(other, lsp->name, sizeof(lsp->name));
		return 0;
	}
	entry = ctl_table_entry(search->ctl, &ctl_lsp, lsp);
	return ctl_refuse(
		search->ctl, entry ? entry->line : 0, -EEXIST,
		"%s: lsp %s has the same; expected another preference", words,
		CTL_NAME(other));
}

/* Paths may tie while a transaction runs, so the kernel can blame no one change. */
static void explain(struct ctl *ctl, int code)
{
	struct tie_search search = { ctl };

	if (code == -EEXIST)
		preview_future(ctl, &ctl_lsp, find_tie, &search);
	ler_dict_free(&search.names);
}

static int event(struct ctl *ctl, const struct nlmsghdr *nlh)
{
	struct ler_printer *out = &ctl->out;
	struct ler_lsp_row lsp;

	if (ler_msg_cmd(nlh) != LER_CMD_LSP_STATE_NTF ||
	    ler_row_parse(&ler_lsp_type, ler_msg_attrs(nlh), &lsp))
		return 0;
	ctl_print_event(out, "lsp");
	ler_print_string(out, ler_json_key(out, "name"), lsp.name);
	ctl_print_choice(out, "oper", ler_oper_names, lsp.oper);
	ctl_print_reason(out, lsp.reason);
	ler_print_flag(out, "on-backup", lsp.on_backup);
	ctl_print_event_end(out);
	return 0;
}

static int run_clear(struct ctl *ctl, struct ler_words *words)
{
	char name[LER_NAME_LEN_MAX + 1] = "";
	struct nlmsghdr *nlh;
	int ret;

	if ((ler_words_left(words) && ler_words_name(words, name)) ||
	    ler_words_end(words))
		return -EINVAL;
	ctl_set_subject(ctl, words);
	ret = ctl_connect(ctl);
	if (ret)
		return ret;
	nlh = ler_msg(ctl->client, LER_CMD_LSP_CLEAR);
	if (*name)
		mnl_attr_put_strz(nlh, LER_A_LSP_NAME, name);
	return ler_request(ctl->client, nlh, NULL, NULL, &ctl->err);
}

static const struct ctl_table table = {
	.type = &ler_lsp_type,
	.id = LER_TABLE_ID_LSP,
	.parse_key = parse_key,
	.parse = lsp_parse,
	.print = lsp_print,
	.refer = refer,
	.mask = mask,
};

const struct ctl_object ctl_lsp = {
	.name = "lsp",
	.summary =
		"label switched paths: labels to push, and where to send them",
	.help = "WAY     := HOP | nexthop HOP [nexthop HOP...] |\n"
		"           follow {ADDRESS [vrf NAME] | label N} [push LABELS]\n"
		"           [require-label | no-require-label]\n"
		"HOP     := push LABELS [via ADDRESS] dev IFNAME [weight N]\n"
		"LABELS  := LABEL[/LABEL...], top label first\n"
		"OPTIONS := [ttl {uniform | pipe [N]}]\n"
		"           [tc {N | dscp | map DSCP:N[,...] | none}]\n"
		"           [entropy | no-entropy] [backup NAME | no-backup]\n"
		"           [on-down {route | drop}] [admin {up | down | testing}]\n"
		"           [endpoint {ADDRESS | none}] [color N] [preference N]\n"
		"           [adjacent | no-adjacent] [descr TEXT]\n"
		"PROBE   := [fec {ADDRESS | nil}] [source ADDRESS] [size OCTETS]\n"
		"           [interval MS] [timeout MS]\n"
		"\n"
		"Several next hops share the load by flow. \"follow\" takes labels and next\n"
		"hops from the route to ADDRESS, and pushes LABELS beneath them. With\n"
		"\"require-label\" the path is down unless that route pushes a label. Rules\n"
		"that name a color take the path of highest preference to their endpoint.\n",
	.verbs =
		(const struct ctl_verb[]){
			CTL_TABLE_VERBS("NAME", "WAY OPTIONS", "[WAY] OPTIONS"),
			{ "clear", "[NAME]", run_clear },
			{ "ping", "NAME [count N] PROBE", lsp_ping },
			{ "trace", "NAME [max-ttl N] PROBE", lsp_trace },
			{ 0 },
		},
	.data = &table,
	.state_size = sizeof(struct ctl_declared),
	.release = ctl_table_release,
	.plan = lsp_plan,
	.explain = explain,
	.save = lsp_save,
	.doctor = doctor_paths,
	.event = event,
};
