// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/lerctl/oam.h"

enum {
	NAME,
	SERVICE,
	FLOW,
	LOCATION,
	OPERATOR,
	CC,
	ICC,
	UMC,
	INTERVAL,
	MULTIPLIER,
	WAIT_TO_RESTORE,
	GLOBAL_ID,
	PEER_GLOBAL_ID,
	DISABLED,
	ENABLED,
	STORAGE,
};

static const char *const keywords[] = { "name",
					"service",
					"flow",
					"location",
					"operator",
					"cc",
					"icc",
					"umc",
					"interval",
					"multiplier",
					"wait-to-restore",
					"global-id",
					"peer-global-id",
					"disabled",
					"enabled",
					"storage",
					NULL };

static const struct ler_name services[] = {
	{ "tunnel", LER_MEG_SERVICE_TUNNEL },
	{ "lsp", LER_MEG_SERVICE_LSP },
	{ "pw", LER_MEG_SERVICE_PW },
	{ "section", LER_MEG_SERVICE_SECTION },
	{ 0 },
};

static const struct ler_name flows[] = {
	{ "co-routed", LER_MEG_FLOW_CO_ROUTED },
	{ "associated", LER_MEG_FLOW_ASSOCIATED },
	{ "unidirectional", LER_MEG_FLOW_UNIDIRECTIONAL },
	{ "multipoint", LER_MEG_FLOW_MULTIPOINT },
	{ 0 },
};

static const struct ler_name locations[] = {
	{ "node", LER_MEG_LOCATION_NODE },
	{ "interface", LER_MEG_LOCATION_INTERFACE },
	{ 0 },
};

static const struct ler_name operators[] = {
	{ "ip", LER_MEG_OPERATOR_IP },
	{ "icc", LER_MEG_OPERATOR_ICC },
	{ 0 },
};

static int parse_multiplier(struct ler_words *words, struct ler_meg_row *meg)
{
	uint16_t number;

	if (oam_parse_u16(words, 1, UINT8_MAX, &number))
		return -EINVAL;
	meg->multiplier = number;
	return 0;
}

static int parse_keyword(struct ler_words *words, struct ler_meg_row *meg,
			 uint64_t *seen)
{
	int keyword = ler_words_keyword(words, keywords, seen);

	switch (keyword) {
	case NAME:
		return oam_parse_text(words, meg->name, sizeof(meg->name));
	case SERVICE:
		return ctl_parse_choice(words, services, &meg->service);
	case FLOW:
		return ctl_parse_choice(words, flows, &meg->flow);
	case LOCATION:
		return ctl_parse_choice(words, locations, &meg->location);
	case OPERATOR:
		return ctl_parse_choice(words, operators, &meg->operator_type);
	case CC:
		return oam_parse_text(words, meg->cc, sizeof(meg->cc));
	case ICC:
		return oam_parse_text(words, meg->icc, sizeof(meg->icc));
	case UMC:
		return oam_parse_text(words, meg->umc, sizeof(meg->umc));
	case INTERVAL:
		return oam_parse_u16(words, 3, 30000, &meg->interval);
	case MULTIPLIER:
		return parse_multiplier(words, meg);
	case WAIT_TO_RESTORE:
		return oam_parse_u16(words, 0, UINT16_MAX,
				     &meg->wait_to_restore);
	case GLOBAL_ID:
		return ler_words_u32(words, 0, UINT32_MAX, &meg->global_id);
	case PEER_GLOBAL_ID:
		return ler_words_u32(words, 0, UINT32_MAX,
				     &meg->peer_global_id);
	case DISABLED:
	case ENABLED:
		return ctl_parse_switch(words, keywords, *seen, DISABLED,
					&meg->disabled);
	case STORAGE:
		return ctl_parse_choice(words, ler_storage_names,
					&meg->storage);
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
	return 0;
}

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
	oam_print_string(out, "name", meg->name);
	oam_print_choice(out, "service", services, meg->service,
			 LER_MEG_SERVICE_LSP);
	oam_print_choice(out, "flow", flows, meg->flow, LER_MEG_FLOW_CO_ROUTED);
	oam_print_choice(out, "location", locations, meg->location,
			 LER_MEG_LOCATION_NODE);
	oam_print_choice(out, "operator", operators, meg->operator_type,
			 LER_MEG_OPERATOR_IP);
	oam_print_string(out, "cc", meg->cc);
	oam_print_string(out, "icc", meg->icc);
	oam_print_string(out, "umc", meg->umc);
	ler_print_uint(out, "interval", meg->interval);
	ler_print_uint(out, "multiplier", meg->multiplier);
	ler_print_uint(out, "wait-to-restore", meg->wait_to_restore);
	oam_print_uint(out, "global-id", meg->global_id);
	oam_print_uint(out, "peer-global-id", meg->peer_global_id);
	ler_print_flag(out, "disabled", meg->disabled);
	ctl_print_storage(out, meg->storage);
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
	ler_print_object_end(out);
	return 0;
}

static const struct ctl_table table = {
	.type = &ler_meg_type,
	.id = LER_TABLE_ID_MEG,
	.parse_key = parse_key,
	.parse = parse,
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
