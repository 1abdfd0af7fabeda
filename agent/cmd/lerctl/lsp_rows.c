// SPDX-License-Identifier: GPL-2.0
/* The rows of RFC 3813 that paths are made of. lsp applies and saves them. */
#include "agent/cmd/lerctl/lsp.h"

#define STATUS_HELP \
	"STATUS := [disabled | enabled] [storage {volatile | non-volatile}]\n"
#define INDEX_HELP "INDEX  := 1 to 24 octets in hexadecimal, such as 0x01\n"

static const struct ctl_word segment_words[] = {
	{ LER_A_OUT_SEGMENT_LABEL, .always = true },
	{ LER_A_OUT_SEGMENT_NO_PUSH, .opposite = "push" },
	{ LER_A_OUT_SEGMENT_VIA, .none = "none" },
	{ LER_A_OUT_SEGMENT_DEV },
	CTL_STATUS_WORDS(OUT_SEGMENT),
	{ LER_A_OUT_SEGMENT_OWNER },
	{ 0 },
};

static int parse_segment(struct ler_words *words, void *row, bool adding)
{
	struct ler_out_segment_row *segment = row;

	if (adding)
		segment->label = UINT32_MAX;
	if (ctl_parse_row(words, &ler_out_segment_type, segment_words, row,
			  adding))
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
	ctl_print_row(ctl, &ler_out_segment_type, segment_words, row);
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

static const struct ctl_word label_words[] = {
	{ LER_A_LABEL_LABEL, .required = "label LABEL", .always = true },
	CTL_STATUS_WORDS(LABEL),
	{ 0 },
};

static void print_label(struct ctl *ctl, const void *row)
{
	const struct ler_label_row *label = row;
	struct ler_printer *out = &ctl->out;

	ctl_print_index(out, ler_json_key(out, "stack"), &label->stack);
	ler_print_uint(out, "position", label->position);
	ctl_print_row(ctl, &ler_label_type, label_words, row);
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
			.words = label_words,
			.print = print_label,
		},
	.state_size = sizeof(struct ctl_declared),
	.release = ctl_table_release,
};

static int parse_xc_key(struct ler_words *words, void *row)
{
	return ctl_parse_xc_key(words, &((struct ler_xc_row *)row)->key);
}

static const struct ctl_word xc_words[] = {
	{ LER_A_XC_STACK, .none = "none" },
	{ LER_A_XC_LSP_ID },
	{ LER_A_XC_WEIGHT },
	{ LER_A_XC_ADMIN },
	CTL_STATUS_WORDS(XC),
	{ LER_A_XC_OWNER },
	{ 0 },
};

static void print_xc(struct ctl *ctl, const void *row)
{
	struct ler_printer *out = &ctl->out;
	const struct ler_xc_row *xc = row;

	ctl_print_xc_key(out, ler_json_key(out, "index"), &xc->key);
	ctl_print_row(ctl, &ler_xc_type, xc_words, row);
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
	ctl_print_event_end(out);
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
				"[stack INDEX] [lsp-id HEX] [weight N]\n[admin {up | down | testing}] STATUS",
				"[stack {INDEX | none}] [lsp-id HEX] [weight N]\n[admin {up | down | testing}] STATUS"),
			{ 0 },
		},
	.data =
		&(const struct ctl_table){
			.type = &ler_xc_type,
			.id = LER_TABLE_ID_XC,
			.parse_key = parse_xc_key,
			.words = xc_words,
			.print = print_xc,
			.refer = refer_xc,
		},
	.state_size = sizeof(struct ctl_declared),
	.release = ctl_table_release,
	.event = xc_event,
};
