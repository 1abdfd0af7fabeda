// SPDX-License-Identifier: GPL-2.0
/* The rows of RFC 3813 that paths are made of. lsp applies and saves them. */
#include "agent/cmd/lerctl/lsp.h"

/* Each row's keywords start with these. A label has no owner. */
enum {
	DISABLED,
	ENABLED,
	STORAGE,
	OWNER
};

#define STATUS_KEYWORDS "disabled", "enabled", "storage"
#define STATUS_HELP \
	"STATUS := [disabled | enabled] [storage {volatile | non-volatile}]\n"
#define INDEX_HELP "INDEX  := 1 to 24 octets in hexadecimal, such as 0x01\n"

static int parse_status(struct ler_words *words, int keyword, uint64_t seen,
			bool *disabled, uint8_t *storage)
{
	static const char *const keywords[] = { STATUS_KEYWORDS };

	if (keyword < 0)
		return keyword;
	if (keyword == STORAGE)
		return ctl_parse_choice(words, ler_storage_names, storage);
	return ctl_parse_switch(words, keywords, seen, DISABLED, disabled);
}

static int parse_segment_word(struct ler_words *words,
			      struct ler_out_segment_row *segment,
			      uint64_t *seen)
{
	enum {
		NO_PUSH = OWNER + 1,
		PUSH,
		LABEL,
		VIA,
		DEV
	};
	static const char *const keywords[] = { STATUS_KEYWORDS, "owner",
						"no-push",	 "push",
						"label",	 "via",
						"dev",		 NULL };
	int keyword = ler_words_keyword(words, keywords, seen);

	switch (keyword) {
	case OWNER:
		return ctl_parse_choice(words, ler_owner_names,
					&segment->owner);
	case NO_PUSH:
	case PUSH:
		return ctl_parse_switch(words, keywords, *seen, NO_PUSH,
					&segment->no_push);
	case LABEL:
		return ler_words_label(words, &segment->label);
	case VIA:
		return ctl_parse_via(words, &segment->via);
	case DEV:
		return ctl_parse_ifname(words, segment->dev);
	default:
		return parse_status(words, keyword, *seen, &segment->disabled,
				    &segment->storage);
	}
}

static int parse_segment(struct ler_words *words, void *row, bool adding)
{
	struct ler_out_segment_row *segment = row;
	uint64_t seen = 0;

	if (adding)
		segment->label = UINT32_MAX;
	while (ler_words_left(words))
		if (parse_segment_word(words, segment, &seen))
			return -EINVAL;
	if (segment->label != UINT32_MAX)
		return 0;
	segment->label = 0;
	return segment->no_push ?
		       0 :
		       ler_words_expected(words, "label LABEL or no-push");
}

static int parse_segment_key(struct ler_words *words, void *row)
{
	return ctl_parse_index(words,
			       &((struct ler_out_segment_row *)row)->index);
}

static void print_segment(struct ctl *ctl, const void *row)
{
	const struct ler_out_segment_row *segment = row;
	struct ler_printer *out = &ctl->out;

	ctl_print_index(out, ler_json_key(out, "index"), &segment->index);
	ler_print_uint(out, "label", segment->label);
	ler_print_flag(out, "no-push", segment->no_push);
	ctl_print_ip(out, "via", &segment->via);
	if (*segment->dev)
		ler_print_string(out, "dev", segment->dev);
	ler_print_flag(out, "disabled", segment->disabled);
	ctl_print_storage(out, segment->storage);
	ctl_print_owner(out, segment->owner);
	if (ctl->saving)
		return;

	ctl_print_index(out, "xc", &segment->xc);
	ler_print_uint(out, "packets", segment->packets);
	ler_print_uint(out, "octets", segment->octets);
	ler_print_uint(out, "errors", segment->errors);
	ler_print_uint(out, "discards", segment->discards);
	ler_print_uint(out, "fragmented", segment->fragmented);
}

static int refer_segment(struct ctl *ctl, const void *row, unsigned long line)
{
	const struct ler_out_segment_row *segment = row;

	return ctl_refer(ctl, CTL_INTERFACE, segment->dev, line);
}

const struct ctl_object ctl_out_segment = {
	.name = "out-segment",
	.summary = "part of a path: a top label and a next hop",
	.help = INDEX_HELP STATUS_HELP,
	.verbs =
		(const struct ctl_verb[]){
			CTL_TABLE_VERBS(
				"INDEX",
				"{label LABEL | no-push} [via ADDRESS]\ndev IFNAME STATUS",
				"[label LABEL] [push | no-push]\n[via ADDRESS] [dev IFNAME] STATUS"),
			{ 0 },
		},
	.data =
		&(const struct ctl_table){
			.type = &ler_out_segment_type,
			.id = LER_TABLE_ID_OUT_SEGMENT,
			.parse_key = parse_segment_key,
			.parse = parse_segment,
			.print = print_segment,
			.refer = refer_segment,
		},
	.state_size = sizeof(struct ctl_declared),
	.release = ctl_table_release,
};

static int parse_label_key(struct ler_words *words, void *row)
{
	struct ler_label_row *label = row;

	if (ctl_parse_index(words, &label->stack) ||
	    ler_words_expect(words, "position"))
		return -EINVAL;
	return ler_words_u32(words, 1, INT32_MAX, &label->position);
}

static int parse_label(struct ler_words *words, void *row, bool adding)
{
	enum {
		LABEL = STORAGE + 1
	};
	static const char *const keywords[] = { STATUS_KEYWORDS, "label",
						NULL };
	struct ler_label_row *label = row;
	uint64_t seen = 0;
	int ret = 0;

	while (!ret && ler_words_left(words)) {
		ret = ler_words_keyword(words, keywords, &seen);
		if (ret == LABEL)
			ret = ler_words_label(words, &label->label);
		else
			ret = parse_status(words, ret, seen, &label->disabled,
					   &label->storage);
	}
	if (!ret && adding && !(seen & LER_BIT(LABEL)))
		return ler_words_expected(words, "label LABEL");
	return ret;
}

static void print_label(struct ctl *ctl, const void *row)
{
	const struct ler_label_row *label = row;
	struct ler_printer *out = &ctl->out;

	ctl_print_index(out, ler_json_key(out, "stack"), &label->stack);
	ler_print_uint(out, "position", label->position);
	ler_print_uint(out, "label", label->label);
	ler_print_flag(out, "disabled", label->disabled);
	ctl_print_storage(out, label->storage);
}

const struct ctl_object ctl_label = {
	.name = "label",
	.summary = "part of a path: a label beneath the top one",
	.help = INDEX_HELP STATUS_HELP
	"\nINDEX is that of the stack. Lower positions are nearer the top.\n",
	.verbs =
		(const struct ctl_verb[]){
			CTL_TABLE_VERBS("INDEX position N",
					"label LABEL STATUS",
					"[label LABEL] STATUS"),
			{ 0 },
		},
	.data =
		&(const struct ctl_table){
			.type = &ler_label_type,
			.id = LER_TABLE_ID_LABEL,
			.parse_key = parse_label_key,
			.parse = parse_label,
			.print = print_label,
		},
	.state_size = sizeof(struct ctl_declared),
	.release = ctl_table_release,
};

static int parse_xc_key(struct ler_words *words, void *row)
{
	return ctl_parse_xc_key(words, &((struct ler_xc_row *)row)->key);
}

static int parse_xc_word(struct ler_words *words, struct ler_xc_row *xc,
			 uint64_t *seen)
{
	enum {
		STACK = OWNER + 1,
		LSP_ID,
		ADMIN
	};
	static const char *const keywords[] = { STATUS_KEYWORDS, "owner",
						"stack",	 "lsp-id",
						"admin",	 NULL };
	int keyword = ler_words_keyword(words, keywords, seen);

	switch (keyword) {
	case OWNER:
		return ctl_parse_choice(words, ler_owner_names, &xc->owner);
	case STACK:
		xc->stack.len = 0;
		return ler_words_accept(words, "none") ?
			       0 :
			       ler_words_index(words, &xc->stack);
	case LSP_ID:
		return ler_words_hex(words, xc->lsp_id.octets, &xc->lsp_id.len,
				     2, sizeof(xc->lsp_id.octets));
	case ADMIN:
		return ctl_parse_choice(words, ler_admin_names, &xc->admin);
	default:
		return parse_status(words, keyword, *seen, &xc->disabled,
				    &xc->storage);
	}
}

static int parse_xc(struct ler_words *words, void *row, bool adding)
{
	uint64_t seen = 0;

	while (ler_words_left(words))
		if (parse_xc_word(words, row, &seen))
			return -EINVAL;
	return 0;
}

static void print_xc(struct ctl *ctl, const void *row)
{
	struct ler_printer *out = &ctl->out;
	const struct ler_xc_row *xc = row;

	ctl_print_xc_key(out, ler_json_key(out, "index"), &xc->key);
	ctl_print_index(out, "stack", &xc->stack);
	if (xc->lsp_id.len)
		ler_print_hex(out, "lsp-id", xc->lsp_id.octets, xc->lsp_id.len);
	ctl_print_admin(out, xc->admin);
	ler_print_flag(out, "disabled", xc->disabled);
	ctl_print_storage(out, xc->storage);
	ctl_print_owner(out, xc->owner);
	if (ctl->saving)
		return;

	ler_print_string(out, "lsp", xc->lsp);
	ctl_print_choice(out, "oper", ler_oper_names, xc->oper);
}

/* A cross-connect makes the path that is named after its index. */
static int refer_xc(struct ctl *ctl, const void *row, unsigned long line)
{
	const struct ler_xc_row *xc = row;
	char name[LER_NAME_LEN_MAX + 1];

	ctl_path_name(name, &xc->key.index);
	return ctl_provide(ctl, CTL_LSP, name);
}

static int xc_event(struct ctl *ctl, const struct nlmsghdr *nlh)
{
	struct ler_printer *out = &ctl->out;
	struct ler_xc_row xc;

	if (ler_msg_cmd(nlh) != LER_CMD_XC_STATE_NTF ||
	    ler_row_parse(&ler_xc_type, ler_msg_attrs(nlh), &xc))
		return 0;
	ctl_print_event(out, "xc");
	ctl_print_xc_key(out, ler_json_key(out, "index"), &xc.key);
	ctl_print_choice(out, "oper", ler_oper_names, xc.oper);
	ler_print_object_end(out);
	return 0;
}

const struct ctl_object ctl_xc = {
	.name = "xc",
	.summary =
		"part of a path: a cross-connect, which ties the other parts together",
	.help = "KEY    := INDEX [in-segment INDEX] [out-segment INDEX]\n" INDEX_HELP
		STATUS_HELP
		"\nThe cross-connects of one index are the next hops of one path.\n",
	.verbs =
		(const struct ctl_verb[]){
			CTL_TABLE_VERBS(
				"KEY",
				"[stack INDEX] [lsp-id HEX]\n[admin {up | down | testing}] STATUS",
				"[stack {INDEX | none}] [lsp-id HEX]\n[admin {up | down | testing}] STATUS"),
			{ 0 },
		},
	.data =
		&(const struct ctl_table){
			.type = &ler_xc_type,
			.id = LER_TABLE_ID_XC,
			.parse_key = parse_xc_key,
			.parse = parse_xc,
			.print = print_xc,
			.refer = refer_xc,
		},
	.state_size = sizeof(struct ctl_declared),
	.release = ctl_table_release,
	.event = xc_event,
};
