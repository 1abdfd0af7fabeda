// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/lerctl/oam.h"

static const struct ctl_word meg_words[] = {
	{ LER_A_MEG_NAME },
	{ LER_A_MEG_SERVICE },
	{ LER_A_MEG_FLOW },
	{ LER_A_MEG_LOCATION },
	{ LER_A_MEG_OPERATOR },
	{ LER_A_MEG_CC },
	{ LER_A_MEG_ICC },
	{ LER_A_MEG_UMC },
	{ LER_A_MEG_INTERVAL, .always = true },
	{ LER_A_MEG_MULTIPLIER, .always = true },
	{ LER_A_MEG_WAIT_TO_RESTORE, .always = true },
	{ LER_A_MEG_GLOBAL_ID },
	{ LER_A_MEG_PEER_GLOBAL_ID },
	CTL_STATUS_WORDS(MEG),
	{ 0 },
};

static int parse_key(struct ler_words *words, void *row)
{
	return ler_words_u32(words, 1, UINT32_MAX,
			     &((struct ler_meg_row *)row)->id);
}

static void print(struct ctl *ctl, const void *row)
{
	const struct ler_meg_row *meg = row;
	struct ler_printer *out = &ctl->out;
	struct oam_names names;

	ler_print_uint(out, ler_json_key(out, "id"), meg->id);
	ctl_print_row(ctl, &ler_meg_type, meg_words, row);
	if (ctl->saving)
		return;

	ler_print_break(out);
	oam_print_faults(out, meg->faults);
	oam_name(oam_rows(ctl), meg, oam_first_me(oam_rows(ctl), meg->id),
		 &names);
	oam_print_string(out, "meg-id", names.meg);
}

static int event(struct ctl *ctl, const struct nlmsghdr *nlh)
{
	struct ler_printer *out = &ctl->out;
	struct ler_meg_row meg;

	if (ler_msg_cmd(nlh) != LER_CMD_MEG_STATE_NTF ||
	    ler_row_parse(&ler_meg_type, ler_msg_attrs(nlh), &meg))
		return 0;
	ctl_print_event(out, "meg");
	ler_print_uint(out, ler_json_key(out, "id"), meg.id);
	oam_print_string(out, "name", meg.name);
	oam_print_string(out, "me", meg.me_name);
	oam_print_faults(out, meg.faults);
	ctl_print_event_end(out);
	return 0;
}

static const struct ctl_table table = {
	.type = &ler_meg_type,
	.id = LER_TABLE_ID_MEG,
	.parse_key = parse_key,
	.words = meg_words,
	.print = print,
};

const struct ctl_object ctl_meg = {
	.name = "meg",
	.summary = "maintenance entity groups: paths that BFD watches",
	.help = "OPTIONS := [name TEXT] [service {lsp | tunnel | section | pw}]\n"
		"           [flow {co-routed | associated | unidirectional | multipoint}]\n"
		"           [interval MS] [multiplier N] [wait-to-restore SECONDS]\n"
		"           [global-id N] [peer-global-id N] [location {node | interface}]\n"
		"           [operator {ip | icc}] [cc CODE] [icc CODE] [umc CODE]\n"
		"           [disabled | enabled]\n"
		"\n"
		"\"me add\" ties a group to its path, and ler-oamd runs the session.\n",
	.verbs =
		(const struct ctl_verb[]){
			OAM_TABLE_VERBS("N", "OPTIONS", "OPTIONS"),
			{ 0 },
		},
	.data = &table,
	.state_size = sizeof(struct oam_state),
	.release = oam_release,
	.plan = ctl_table_plan,
	.save = ctl_table_save,
	.event = event,
};
