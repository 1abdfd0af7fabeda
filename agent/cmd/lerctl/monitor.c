// SPDX-License-Identifier: GPL-2.0
#include <poll.h>
#include <string.h>

#include "agent/cmd/lerctl/iif.h"
#include "agent/cmd/lerctl/table.h"
#include "agent/proto/rtfm/meter.h"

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
	{ "transit", LER_TABLE_ID_TRANSIT },
	{ NULL },
};

static const struct ler_name verb_names[] = {
	{ "add", LER_VERB_ADD },
	{ "set", LER_VERB_SET },
	{ "del", LER_VERB_DEL },
	{ NULL },
};

/* The tables that are no object's own. Their numbers are what changes. */
static const struct ler_row_type *const other_types[] = {
	[LER_TABLE_ID_MAP] = &ler_map_type,
	[LER_TABLE_ID_METER] = &ler_meter_type,
	[LER_TABLE_ID_RULESET] = &ler_ruleset_type,
	[LER_TABLE_ID_TASK] = &ler_task_type,
};

static const struct ctl_table *table_of(uint32_t id)
{
	for (int i = 0; ctl_objects[i]; i++) {
		const struct ctl_table *table = ctl_objects[i]->data;

		if (table && table->id == id)
			return table;
	}
	return NULL;
}

/* What was asked for in the change that wrote row number @at, or NULL. */
static const struct nlattr *find_values(struct ler_attrs event, uint32_t at,
					const struct ler_row_type *type)
{
	const struct nlattr *tb[__LER_A_REQUEST_COUNT], *attr;

	while (type && (attr = ler_attrs_next(&event))) {
		uint8_t cmd;

		if (mnl_attr_get_type(attr) != LER_A_CHANGE_REQUEST)
			continue;
		ler_attrs_index(ler_nest_attrs(attr), tb, __LER_A_REQUEST_LAST);
		cmd = ler_attr_uint(tb[LER_A_REQUEST_CMD]);
		if (at - ler_attr_uint(tb[LER_A_REQUEST_FIRST_ROW]) <
			    ler_attr_uint(tb[LER_A_REQUEST_ROWS]) &&
		    (cmd == type->change_cmd[LER_VERB_ADD] ||
		     cmd == type->change_cmd[LER_VERB_SET]))
			return tb[LER_A_REQUEST_ATTRS];
	}
	return NULL;
}

static void print_numbers(struct ler_printer *out,
			  const struct ler_row_type *type,
			  struct ler_attrs values)
{
	const struct nlattr *attr;

	while ((attr = ler_attrs_next(&values))) {
		uint16_t at = mnl_attr_get_type(attr);
		const struct ler_member *member =
			at < type->member_count ? &type->members[at] : NULL;

		if (!member || !member->name || member->role == LER_ROLE_KEY)
			continue;
		if (member->kind == LER_AS_FLAG)
			ler_print_flag(out, member->name, true);
		else if (member->names)
			ctl_print_choice(out, member->name, member->names,
					 ler_attr_uint(attr));
		else if (member->kind == LER_AS_UINT)
			ler_print_uint(out, member->name, ler_attr_uint(attr));
	}
}

/* As "save" would, and so with its key. */
static void print_row(struct ctl *ctl, const struct ctl_table *table,
		      struct ler_attrs values, uint32_t id)
{
	union ler_any_row row;

	if (ler_row_parse(table->type, values, &row))
		return;
	/* The kernel may have chosen it. */
	if (table->id == LER_TABLE_ID_FTN)
		((struct ler_ftn_row *)&row)->id = id;
	ctl->saving = true;
	table->print(ctl, &row);
	ctl->saving = false;
}

static void print_key(struct ler_printer *out, const struct nlattr **tb)
{
	if (tb[LER_A_ROW_ID])
		ler_print_uint(out, "id", ler_attr_uint(tb[LER_A_ROW_ID]));
	if (ler_attr_uint(tb[LER_A_ROW_TABLE]) == LER_TABLE_ID_MAP)
		ctl_print_iif(out, out->json ? "name" : "iif",
			      ler_attr_str(tb[LER_A_ROW_NAME]));
	else if (tb[LER_A_ROW_NAME])
		ler_print_string(out, "name", ler_attr_str(tb[LER_A_ROW_NAME]));
}

static void print_changed_row(struct ctl *ctl, const struct nlattr *nest,
			      struct ler_attrs event, uint32_t at)
{
	const struct nlattr *tb[__LER_A_ROW_COUNT], *values = NULL;
	const struct ler_row_type *type = NULL;
	struct ler_printer *out = &ctl->out;
	const struct ctl_table *table;
	uint32_t id, verb;

	ler_attrs_index(ler_nest_attrs(nest), tb, __LER_A_ROW_LAST);
	id = ler_attr_uint(tb[LER_A_ROW_TABLE]);
	verb = ler_attr_uint(tb[LER_A_ROW_VERB]);
	table = table_of(id);
	if (table || id < ARRAY_SIZE(other_types))
		type = table ? table->type : other_types[id];
	if (verb != LER_VERB_DEL)
		values = find_values(event, at, type);

	ler_print_break(out);
	ler_print_object(out, NULL);
	ctl_print_choice(out, ler_json_key(out, "table"), table_names, id);
	ctl_print_choice(out, ler_json_key(out, "verb"), verb_names, verb);
	if (out->json || !values || !table)
		print_key(out, tb);
	if (values) {
		ler_print_object(out, "values");
		if (table)
			print_row(ctl, table, ler_nest_attrs(values),
				  ler_attr_uint(tb[LER_A_ROW_ID]));
		else
			print_numbers(out, type, ler_nest_attrs(values));
		ler_print_object_end(out);
	}
	ler_print_object_end(out);
}

static void print_change(struct ctl *ctl, struct ler_attrs event)
{
	const struct nlattr *tb[__LER_A_CHANGE_COUNT], *attr;
	struct ler_printer *out = &ctl->out;
	struct ler_attrs rest = event;
	uint32_t at = 0;

	ler_attrs_index(event, tb, __LER_A_CHANGE_LAST);
	ctl_print_event(out, "change");
	ler_print_uint(out, "generation",
		       ler_attr_uint(tb[LER_A_CHANGE_GENERATION]));
	ler_print_uint(out, "count", ler_attr_uint(tb[LER_A_CHANGE_COUNT]));
	if (tb[LER_A_CHANGE_ORIGIN])
		ler_print_string(out, "origin",
				 ler_attr_str(tb[LER_A_CHANGE_ORIGIN]));
	else if (out->json)
		ler_print_null(out, "origin");
	if (tb[LER_A_CHANGE_PROGRAM]) {
		ler_print_string(out, "program",
				 ler_attr_str(tb[LER_A_CHANGE_PROGRAM]));
		ler_print_uint(out, "uid", ler_attr_uint(tb[LER_A_CHANGE_UID]));
	}
	ctl_print_event_time(out);
	ler_print_list(out, "rows");
	while ((attr = ler_attrs_next(&rest)))
		if (mnl_attr_get_type(attr) == LER_A_CHANGE_ROW)
			print_changed_row(ctl, attr, event, at++);
	ler_print_list_end(out);
	ler_print_object_end(out);
}

static int print_event(const struct nlmsghdr *nlh, void *data)
{
	struct ctl *ctl = data;
	int ret = 0;

	if (ler_msg_cmd(nlh) == LER_CMD_CHANGE_NTF)
		print_change(ctl, ler_msg_attrs(nlh));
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
			ctl_print_event_end(&ctl->out);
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
