// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "agent/cmd/lerctl/iif.h"
#include "agent/cmd/lerctl/oam.h"

static const struct ler_name roles[] = {
	{ "none", LER_ME_ROLE_NONE },
	{ "both", LER_ME_ROLE_BOTH },
	{ "source", LER_ME_ROLE_SOURCE },
	{ "sink", LER_ME_ROLE_SINK },
	{ 0 },
};

static const struct ler_name states[] = {
	{ "admin-down", LER_BFD_STATE_ADMIN_DOWN },
	{ "down", LER_BFD_STATE_DOWN },
	{ "init", LER_BFD_STATE_INIT },
	{ "up", LER_BFD_STATE_UP },
	{ 0 },
};

static const struct ler_name diags[] = {
	{ "none", BFD_DIAG_NONE },
	{ "timeout", BFD_DIAG_TIMEOUT },
	{ "neighbour-down", BFD_DIAG_NEIGHBOUR_DOWN },
	{ "path-down", BFD_DIAG_PATH_DOWN },
	{ "admin-down", BFD_DIAG_ADMIN_DOWN },
	{ "misconnected", BFD_DIAG_MISCONNECTED },
	{ 0 },
};

static const struct ler_name holds[] = {
	{ "none", LER_HOLD_NONE },
	{ "restoring", LER_HOLD_RESTORING },
	{ "failed", LER_HOLD_FAILED },
	{ 0 },
};

static int parse_dev(struct ler_words *words, void *dev)
{
	return ctl_parse_dev(words, dev);
}

static void print_dev(struct ctl *ctl, const void *dev)
{
	if (*(const char *)dev)
		ctl_print_dev(&ctl->out, "dev", dev);
}

static const struct ctl_word me_words[] = {
	{ LER_A_ME_NAME, .always = true },
	{ LER_A_ME_TARGET, "tunnel" },
	{ LER_A_ME_TARGET, "tunnel-id" },
	{ LER_A_ME_PW, .group = LER_A_ME_TARGET },
	{ LER_A_ME_IN_LABEL, .none = "learn" },
	{ LER_A_ME_PEER_TUNNEL },
	{ LER_A_ME_PEER_INSTANCE },
	{ LER_A_ME_DEV, .parse = parse_dev, .print = print_dev },
	{ LER_A_ME_KIND },
	{ LER_A_ME_DIRECTION },
	{ LER_A_ME_SOURCE_MEP },
	{ LER_A_ME_SINK_MEP },
	CTL_STATUS_WORDS(ME),
	{ 0 },
};

static int parse(struct ler_words *words, void *row, bool adding)
{
	struct ler_me_row *me = row;

	if (adding)
		snprintf(me->name, sizeof(me->name), "me-%u", me->key.id);
	return ctl_parse_row(words, &ler_me_type, me_words, row, adding);
}

/* MEG[.ME[.POINT]], where what is left out is 1. */
static int parse_key(struct ler_words *words, void *row)
{
	static const char form[] = "MEG[.ME[.POINT]], each a number from 1";
	struct ler_me_key *key = &((struct ler_me_row *)row)->key;
	uint32_t *parts[] = { &key->meg, &key->id, &key->mp };
	const char *text;

	if (ler_words_string(words, form, &text))
		return -EINVAL;
	*key = (struct ler_me_key){ 1, 1, 1 };
	for (size_t i = 0; i < ARRAY_SIZE(parts); i++) {
		size_t len = strcspn(text, ".");

		if (!ler_parse_u32(text, len, UINT32_MAX, parts[i]) ||
		    !*parts[i])
			break;
		if (!text[len])
			return 0;
		text += len + 1;
	}
	return ler_words_reject(words, "expected %s", form);
}

static const char *format_key(char text[LER_FORMAT_SIZE],
			      const struct ler_me_key *key)
{
	snprintf(text, LER_FORMAT_SIZE, "%u.%u.%u", key->meg, key->id, key->mp);
	return text;
}

static void print_diag(struct ler_printer *out, const char *key, uint8_t diag)
{
	if (out->json || diag)
		ler_print_string(out, key, ler_name_of(diags, diag) ?: "other");
}

static void print_session(struct ler_printer *out, const struct ler_me_row *me)
{
	const struct ler_me_report *report = &me->report;

	oam_print_choice(out, "role", roles, me->role, LER_ME_ROLE_BOTH);
	if (me->role == LER_ME_ROLE_NONE)
		return;
	ctl_print_choice(out, "bfd", states, report->state);
	print_diag(out, "diag", report->diag);
	if (report->state != LER_BFD_STATE_ADMIN_DOWN &&
	    me->role != LER_ME_ROLE_SOURCE) {
		ctl_print_choice(out, "peer-bfd", states, report->remote_state);
		print_diag(out, "peer-diag", report->remote_diag);
	}
	oam_print_choice(out, "hold", holds, report->hold, LER_HOLD_NONE);
	oam_print_uint(out, "learned-label", report->learned_label);
	oam_print_uint(out, "tx-interval", report->tx_interval / 1000);
	oam_print_uint(out, "detect-time", report->detect_time / 1000);
}

static void print_state(struct ctl *ctl, const struct ler_me_row *me)
{
	const struct oam_config *config = oam_rows(ctl);
	struct ler_printer *out = &ctl->out;
	struct oam_names names;

	ler_print_break(out);
	oam_print_faults(out, me->faults);
	print_session(out, me);
	oam_name(config, oam_meg(config, me->key.meg), me, &names);
	if (*names.local)
		ler_print_break(out);
	oam_print_string(out, "mep-id", names.local);
	oam_print_string(out, "peer-mep-id", names.peer);
}

static void print(struct ctl *ctl, const void *row)
{
	struct ler_printer *out = &ctl->out;
	const struct ler_me_row *me = row;
	char key[LER_FORMAT_SIZE];

	if (out->json) {
		ler_print_uint(out, "meg", me->key.meg);
		ler_print_uint(out, "id", me->key.id);
		ler_print_uint(out, "point", me->key.mp);
	} else {
		ler_print_words(out, format_key(key, &me->key));
	}
	ctl_print_row(ctl, &ler_me_type, me_words, row);
	if (!ctl->saving)
		print_state(ctl, me);
}

static int refer(struct ctl *ctl, const void *row, unsigned long line)
{
	const struct ler_me_row *me = row;

	return ctl_refer(ctl, CTL_INTERFACE, me->dev, line) ?:
		       ctl_refer_target(ctl, &me->target, line);
}

static void examine(struct ctl *ctl, const struct oam_config *config,
		    const struct ler_me_row *me)
{
	const struct ler_meg_row *meg = oam_meg(config, me->key.meg);
	char key[LER_FORMAT_SIZE];

	format_key(key, &me->key);
	if (!meg)
		ctl_problem(ctl, "oam", "add it with \"lerctl meg add\"",
			    "ME %s has no MEG", key);
	else if ((meg->service == LER_MEG_SERVICE_PW) != !!me->pw)
		ctl_problem(
			ctl, "oam",
			"\"service pw\" goes with \"pw N\", and any other with \"tunnel NAME\"",
			"ME %s does not point at what its MEG watches", key);
	else if (me->report.misconnected)
		ctl_problem(
			ctl, "oam",
			"check the labels along the path, and both ends' identifiers in \"lerctl me show\"",
			"ME %s gets packets from another than its peer", key);
}

static int doctor(struct ctl *ctl)
{
	struct oam_config config = { 0 };
	int ret = oam_config_load(&config, ctl->client, &ctl->err);
	const struct ler_me_row *mes = config.mes.rows;
	bool unattended = false;

	for (size_t i = 0; !ret && i < config.mes.count; i++) {
		examine(ctl, &config, &mes[i]);
		unattended |= mes[i].role &&
			      mes[i].report.state == LER_BFD_STATE_ADMIN_DOWN;
	}
	if (unattended)
		ctl_problem(ctl, "oam", "systemctl enable --now ler-oamd",
			    "there are MEs that no daemon runs BFD for");
	oam_config_free(&config);
	return ret;
}

static const struct ctl_table table = {
	.type = &ler_me_type,
	.id = LER_TABLE_ID_ME,
	.parse_key = parse_key,
	.parse = parse,
	.print = print,
	.refer = refer,
};

const struct ctl_object ctl_me = {
	.name = "me",
	.summary = "maintenance entities: a group's points on this router",
	.help = "KEY     := MEG[.ME[.POINT]], where what is left out is 1\n"
		"OPTIONS := [name TEXT] [in-label {LABEL | learn}] [peer-tunnel N]\n"
		"           [peer-instance N] [dev {IFNAME | any}] [kind {mep | mip}]\n"
		"           [direction {down | up | none}] [source-mep N] [sink-mep N]\n"
		"           [disabled | enabled]\n"
		"\n"
		"\"in-label\" is the label that the peer's packets arrive with.\n",
	.verbs =
		(const struct ctl_verb[]){
			OAM_TABLE_VERBS("KEY", "{tunnel NAME | pw N} OPTIONS",
					"[tunnel NAME | pw N] OPTIONS"),
			{ 0 },
		},
	.data = &table,
	.state_size = sizeof(struct oam_state),
	.release = oam_release,
	.plan = ctl_table_plan,
	.save = ctl_table_save,
	.doctor = doctor,
};
