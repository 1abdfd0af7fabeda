// SPDX-License-Identifier: GPL-2.0
#include <poll.h>
#include <string.h>

#include "agent/cmd/lerctl/common.h"
#include "agent/cmd/lerctl/iif.h"

static const struct ler_name table_names[] = {
	{ "ftn", LER_TABLE_ID_FTN },
	{ "map", LER_TABLE_ID_MAP },
	{ "lsp", LER_TABLE_ID_LSP },
	{ "out-segment", LER_TABLE_ID_OUT_SEGMENT },
	{ "label", LER_TABLE_ID_LABEL },
	{ "xc", LER_TABLE_ID_XC },
	{ "tunnel", LER_TABLE_ID_TUNNEL },
	{ "record", LER_TABLE_ID_RECORD },
	{ "meter", LER_TABLE_ID_METER },
	{ "ruleset", LER_TABLE_ID_RULESET },
	{ "meter-rule", LER_TABLE_ID_METER_RULE },
	{ "task", LER_TABLE_ID_TASK },
	{ "meter-interface", LER_TABLE_ID_METER_IF },
	{ "reader", LER_TABLE_ID_READER },
	{ "subscriber", LER_TABLE_ID_SUBSCRIBER },
	{ "meg", LER_TABLE_ID_MEG },
	{ "me", LER_TABLE_ID_ME },
	{ "pw", LER_TABLE_ID_PW },
	{ "encap", LER_TABLE_ID_ENCAP },
	{ "prefix-set", LER_TABLE_ID_PREFIX_SET },
	{ "fastpath", LER_TABLE_ID_FASTPATH },
	{ NULL },
};

static const struct ler_name verb_names[] = {
	{ "add", LER_VERB_ADD },
	{ "set", LER_VERB_SET },
	{ "del", LER_VERB_DEL },
	{ NULL },
};

static void print_changed_row(struct ler_printer *out,
			      const struct nlattr *nest)
{
	const struct nlattr *tb[__LER_A_ROW_COUNT];
	uint32_t table;

	ler_attrs_index(ler_nest_attrs(nest), tb, __LER_A_ROW_LAST);
	table = ler_attr_uint(tb[LER_A_ROW_TABLE]);
	ler_print_break(out);
	ler_print_object(out, NULL);
	ctl_print_choice(out, ler_json_key(out, "table"), table_names, table);
	ctl_print_choice(out, ler_json_key(out, "verb"), verb_names,
			 ler_attr_uint(tb[LER_A_ROW_VERB]));
	if (tb[LER_A_ROW_ID])
		ler_print_uint(out, "id", ler_attr_uint(tb[LER_A_ROW_ID]));
	if (table == LER_TABLE_ID_MAP)
		ctl_print_iif(out, out->json ? "name" : "iif",
			      ler_attr_str(tb[LER_A_ROW_NAME]));
	else if (tb[LER_A_ROW_NAME])
		ler_print_string(out, "name", ler_attr_str(tb[LER_A_ROW_NAME]));
	ler_print_object_end(out);
}

static void print_change(struct ler_printer *out, struct ler_attrs attrs)
{
	const struct nlattr *tb[__LER_A_CHANGE_COUNT], *attr;

	ler_attrs_index(attrs, tb, __LER_A_CHANGE_LAST);
	ctl_print_event(out, "change");
	ler_print_uint(out, "generation",
		       ler_attr_uint(tb[LER_A_CHANGE_GENERATION]));
	ler_print_uint(out, "count", ler_attr_uint(tb[LER_A_CHANGE_COUNT]));
	ler_print_list(out, "rows");
	while ((attr = ler_attrs_next(&attrs)))
		if (mnl_attr_get_type(attr) == LER_A_CHANGE_ROW)
			print_changed_row(out, attr);
	ler_print_list_end(out);
	ler_print_object_end(out);
}

static int print_event(const struct nlmsghdr *nlh, void *data)
{
	struct ctl *ctl = data;
	int ret = 0;

	if (ler_msg_cmd(nlh) == LER_CMD_CHANGE_NTF)
		print_change(&ctl->out, ler_msg_attrs(nlh));
	for (int i = 0; !ret && ctl_objects[i]; i++) {
		ctl->object = ctl_objects[i];
		if (ctl->object->event)
			ret = ctl->object->event(ctl, nlh);
	}
	return ret ? ret : ler_print_flush(&ctl->out, &ctl->err);
}

static int run_monitor(struct ctl *ctl, struct ler_words *words)
{
	int ret = ler_words_end(words);

	if (!ret)
		ret = ctl_connect(ctl);
	if (!ret)
		ret = ler_events_join(ctl->client, LER_MCGRP_EVENTS, &ctl->err);
	if (!ret)
		fputs("lerctl: listening\n", stderr);

	while (!ret) {
		struct pollfd fd = { ler_client_fd(ctl->client), POLLIN };

		if (poll(&fd, 1, -1) < 0 && errno != EINTR)
			return ler_fail(&ctl->err, -errno, "poll: %s",
					strerror(errno));
		ret = ler_events_read(ctl->client, print_event, ctl, &ctl->err);
		if (ret == -ENOBUFS) {
			ctl_print_event(&ctl->out, "lost");
			ler_print_object_end(&ctl->out);
			ret = ler_print_flush(&ctl->out, &ctl->err);
		}
	}
	return ret;
}

const struct ctl_object ctl_monitor = {
	.name = "monitor",
	.summary = "print changes, and paths going up and down, as they happen",
	.verbs =
		(const struct ctl_verb[]){
			{ NULL, "", run_monitor },
			{ 0 },
		},
};
