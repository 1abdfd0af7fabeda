// SPDX-License-Identifier: GPL-2.0
/* The commands on prefix sets. */
#include "agent/cmd/lerctl/prefix_set.h"

#include <string.h>

#include "agent/cmd/lerctl/origin.h"
#include "agent/cmd/lerctl/table.h"

#define RANGES_PER_LINE 16 /* Of a saved file. */

enum edit {
	CREATE,
	REPLACE,
	INSERT,
	REMOVE,
};

static int take_name(struct ctl *ctl, struct ler_words *words,
		     struct ler_prefix_set_row *row)
{
	int ret = ler_words_name(words, row->name);

	ctl_set_subject(ctl, words);
	return ret;
}

/* An address inside a prefix would go on matching, which nobody must overlook. */
static int check_removal(struct ctl *ctl, const char *name,
			 struct ler_prefixes *removed)
{
	struct ler_prefixes held = { 0 };
	char range[LER_FORMAT_SIZE];
	int ret =
		ctl_guard(ctl) ?:
			ler_prefixes_read(ctl->client, name, &held, &ctl->err);

	ler_prefixes_cancel(&held, removed);
	ler_prefixes_free(&held);
	if (ret || !ler_prefixes_count(removed))
		return ret;
	return ctl_refuse(ctl, 0, -ENOENT, "%s is not one of its entries",
			  ler_prefixes_format(range, removed, 0));
}

static int run_edit(struct ctl *ctl, struct ler_words *words, enum edit edit)
{
	struct ler_prefixes given = { 0 };
	struct ler_prefix_set_row row;
	int ret = take_name(ctl, words, &row) ?:
			  prefix_set_parse(ctl, words, &given);

	if (!ret && (edit == CREATE || edit == REPLACE))
		ret = ler_row_queue(&ctl->batch, &ler_prefix_set_type,
				    edit == CREATE ? LER_VERB_ADD :
						     LER_VERB_SET,
				    &row, 0, &ctl->err);
	if (!ret)
		ret = ler_prefixes_queue(&ctl->batch,
					 edit == REMOVE ? LER_CMD_PREFIX_DEL :
							  LER_CMD_PREFIX_ADD,
					 row.name, &given, 0, &ctl->err);
	if (!ret && edit == REMOVE)
		ret = check_removal(ctl, row.name, &given);
	ler_prefixes_free(&given);
	return ret;
}

static int run_add(struct ctl *ctl, struct ler_words *words)
{
	return run_edit(ctl, words, CREATE);
}

static int run_set(struct ctl *ctl, struct ler_words *words)
{
	return run_edit(ctl, words, REPLACE);
}

static int run_insert(struct ctl *ctl, struct ler_words *words)
{
	return run_edit(ctl, words, INSERT);
}

static int run_remove(struct ctl *ctl, struct ler_words *words)
{
	return run_edit(ctl, words, REMOVE);
}

static int run_del(struct ctl *ctl, struct ler_words *words)
{
	struct ler_prefix_set_row row;

	if (take_name(ctl, words, &row) || ler_words_end(words))
		return -EINVAL;
	return ler_row_queue(&ctl->batch, &ler_prefix_set_type, LER_VERB_DEL,
			     &row, 0, &ctl->err);
}

/* @entries may be NULL. */
static void print_set(struct ler_printer *out,
		      const struct ler_prefix_set_row *row,
		      const struct ler_prefixes *entries)
{
	char range[LER_FORMAT_SIZE];

	ler_print_object(out, NULL);
	ler_print_string(out, ler_json_key(out, "name"), row->name);
	ler_print_uint(out, "ipv4", row->ipv4_count);
	ler_print_uint(out, "ipv6", row->ipv6_count);
	ler_print_uint(out, "uses", row->uses);
	if (*row->origin)
		ler_print_string(out, "origin", row->origin);
	if (entries) {
		ler_print_list(out, "entries");
		for (size_t i = 0; i < ler_prefixes_count(entries); i++) {
			ler_print_break(out);
			ler_print_string(out, NULL,
					 ler_prefixes_format(range, entries,
							     i));
		}
		ler_print_list_end(out);
	}
	ler_print_object_end(out);
}

static int print_summary(const void *row, void *out)
{
	print_set(out, row, NULL);
	return 0;
}

static int show_one(struct ctl *ctl, struct ler_prefix_set_row *row)
{
	struct ler_prefixes entries = { 0 };
	int ret =
		ctl_connect(ctl) ?:
			ler_row_get(ctl->client, &ler_prefix_set_type, row, &ctl->err) ?:
			ctl_tolerate_change(
				ctl, ler_prefixes_read(ctl->client, row->name,
						       &entries, &ctl->err));

	if (!ret) {
		ler_print_list(&ctl->out, NULL);
		print_set(&ctl->out, row, &entries);
		ler_print_list_end(&ctl->out);
	}
	ler_prefixes_free(&entries);
	return ret;
}

static int run_show(struct ctl *ctl, struct ler_words *words)
{
	struct ler_prefix_set_row row;
	int ret;

	if (ler_words_left(words))
		return take_name(ctl, words, &row)  ?:
			       ler_words_end(words) ?:
						      show_one(ctl, &row);
	ret = ctl_connect(ctl);
	if (ret)
		return ret;
	ler_print_list(&ctl->out, NULL);
	ret = ctl_each_row(ctl, &ler_prefix_set_type, print_summary, &ctl->out);
	ler_print_list_end(&ctl->out);
	return ctl_tolerate_change(ctl, ret);
}

void prefix_set_print(struct ler_printer *out, const char *verb,
		      const char *name, const struct ler_prefixes *entries)
{
	size_t count = ler_prefixes_count(entries), next = 0;

	do {
		char list[RANGES_PER_LINE * LER_FORMAT_SIZE], *end = list;

		ler_print_object(out, NULL);
		ler_print_words(out, "prefix-set");
		ler_print_words(out,
				next && !strcmp(verb, "add") ? "insert" : verb);
		ler_print_string(out, NULL, name);
		for (int i = 0; i < RANGES_PER_LINE && next < count; i++) {
			end = stpcpy(end, i ? "," : "");
			end += strlen(
				ler_prefixes_format(end, entries, next++));
		}
		ler_print_words(out, count ? list : "none");
		ler_print_object_end(out);
	} while (next < count);
}

static int note_row(const void *item, void *rows)
{
	const struct ler_prefix_set_row *row = item;
	struct ler_prefix_set_row *copy = ler_dict_obtain(
		rows, row->name, strlen(row->name), sizeof(*row));

	if (!copy)
		return -ENOMEM;
	*copy = *row;
	return 0;
}

int prefix_set_read_rows(struct ctl *ctl, struct ler_dict *rows)
{
	return ctl_each_row(ctl, &ler_prefix_set_type, note_row, rows);
}

static int save(struct ctl *ctl)
{
	const struct ler_prefix_set_row *set = NULL;
	struct ler_dict rows = { 0 };
	int ret = prefix_set_read_rows(ctl, &rows);

	while (!ret && (set = ler_dict_next(&rows, set))) {
		struct ler_prefixes entries = { 0 };

		if (ctl_omits(ctl, set->origin))
			continue;
		ret = ler_prefixes_read(ctl->client, set->name, &entries,
					&ctl->err);
		if (!ret)
			prefix_set_print(&ctl->out, "add", set->name, &entries);
		ler_prefixes_free(&entries);
	}
	ler_dict_free(&rows);
	if (ret == -ENOMEM)
		return ler_no_memory(&ctl->err);
	/* One that has just been deleted is a reason to start over. */
	return ret == -ENOENT ? ctl_still_current(ctl) ?: ret : ret;
}

const struct ctl_object ctl_prefix_set = {
	.name = "prefix-set",
	.summary = "addresses of both families, for rules to match as @NAME",
	.help = "ENTRIES := ADDRS[,ADDRS...] | file {FILE | -} | none\n"
		"ADDRS   := ADDRESS | ADDRESS/LENGTH | ADDRESS-ADDRESS\n"
		"\n"
		"Entries may repeat and overlap. In a file, # and ; start comments. \"set\"\n"
		"replaces all entries at once, and \"remove\" takes them as they were given.\n",
	.verbs =
		(const struct ctl_verb[]){
			{ "add", "NAME ENTRIES", run_add,
			  prefix_set_declare_add },
			{ "set", "NAME ENTRIES", run_set,
			  prefix_set_declare_set },
			{ "insert", "NAME ENTRIES", run_insert,
			  prefix_set_declare_insert },
			{ "remove", "NAME ENTRIES", run_remove,
			  prefix_set_declare_remove },
			{ "del", "NAME", run_del, prefix_set_declare_del },
			{ "show", "[NAME]", run_show },
			{ 0 },
		},
	.state_size = sizeof(struct prefix_set_state),
	.release = prefix_set_release,
	.plan = prefix_set_plan,
	.plan_last = prefix_set_plan_deletions,
	.save = save,
};
