// SPDX-License-Identifier: GPL-2.0
/* "history", "rollback" and "confirm". */
#include <pwd.h>

#include "agent/cmd/lerctl/apply.h"
#include "agent/cmd/lerctl/fault.h"
#include "agent/cmd/lerctl/ftn.h"
#include "agent/cmd/lerctl/history.h"
#include "agent/cmd/lerctl/origin.h"

static void print_entry(struct ler_printer *out, unsigned int age,
			const struct history_entry *entry)
{
	time_t left = entry->time + entry->confirm_seconds - time(NULL);
	const struct passwd *user = getpwuid(entry->uid);
	char when[sizeof("2000-01-01T00:00:00+0000")] = "";
	struct tm tm;

	if (localtime_r(&entry->time, &tm))
		strftime(when, sizeof(when), "%FT%T%z", &tm);
	ler_print_object(out, NULL);
	ler_print_uint(out, ler_json_key(out, "number"), age);
	ler_print_string(out, ler_json_key(out, "time"), when);
	ler_print_string(out, "user",
			 user ? user->pw_name : CTL_FORMAT("%u", entry->uid));
	ler_print_string(out, ler_json_key(out, "command"), entry->command);
	if (*entry->file)
		ler_print_string(out, ler_json_key(out, "file"), entry->file);
	if (*entry->origin)
		ler_print_string(out, "origin", entry->origin);
	ler_print_uint(out, "added", entry->added);
	ler_print_uint(out, "modified", entry->modified);
	ler_print_uint(out, "removed", entry->removed);
	if (entry->is_pending)
		ler_print_uint(out, "confirm-within", left > 0 ? left : 0);
	ler_print_object_end(out);
}

static int run_history(struct ctl *ctl, struct ler_words *words)
{
	struct history_entry entries[HISTORY_ENTRIES_MAX];
	int count = ler_words_end(words) ?: history_open(ctl), ret = 0;

	if (count < 0)
		return count;
	if (count > HISTORY_ENTRIES_MAX)
		count = HISTORY_ENTRIES_MAX;
	for (int age = 0; !ret && age < count; age++)
		ret = history_read(ctl, age, &entries[age]);
	/* A pager must not hold up an undo. */
	history_close(ctl);
	if (ret)
		return ret;

	ler_print_list(&ctl->out, NULL);
	for (int age = 0; age < count; age++)
		print_entry(&ctl->out, age, &entries[age]);
	ler_print_list_end(&ctl->out);
	return 0;
}

static int run_confirm(struct ctl *ctl, struct ler_words *words)
{
	int count = ler_words_end(words) ?: history_open(ctl);
	struct history_entry last;

	if (count < 0)
		return count;
	if (history_pending(ctl) >= 0)
		return history_confirm(ctl);
	if (count && !history_read(ctl, 0, &last) &&
	    !strcmp(last.command, "timeout"))
		return ctl_refuse(
			ctl, 0, -ETIMEDOUT,
			"too late: the apply has been undone; \"lerctl rollback\" brings it back");
	return ctl_refuse(ctl, 0, -ENOENT, "no apply awaits confirmation");
}

static int declare_drop(struct ctl *ctl, struct ler_words *words)
{
	const struct ctl_table *table;
	struct ctl_encoded buf;
	union ler_any_row row;
	uint16_t len;

	if (ctl_find_object(ctl, words) ||
	    ler_words_hex(words, (uint8_t *)buf.attrs, &len, 0,
			  sizeof(buf.attrs)))
		return -EINVAL;
	table = ctl->object->data;
	if (!table || ler_row_parse(table->type,
				    (struct ler_attrs){ buf.attrs, len }, &row))
		return ler_words_reject(words, "expected the key of a row");
	if (ctl->object == &ctl_ftn)
		return ftn_declare_gone(ctl, &row.ftn);
	return ctl_table_declare(ctl, ctl->object, &row, CTL_WANT_GONE,
				 ctl->line);
}

/* An undo has two words more than other files: see changes.c. */
static int declare_undo(struct ctl *ctl, struct ler_words *words)
{
	const char *origin = "";

	if (ler_words_accept(words, "drop"))
		return declare_drop(ctl, words);
	if (ler_words_accept(words, "origin") &&
	    ler_words_string(words, "an origin", &origin))
		return -EINVAL;
	ctl->origin = ctl_keep_origin(ctl, origin);
	return ctl->origin ? ctl_declare_command(ctl, words) : -ENOMEM;
}

static int read_undo(struct ctl *ctl, uint32_t count)
{
	int kept = history_open(ctl);

	if (kept < 0)
		return kept;
	if (!kept)
		return ctl_refuse(ctl, 0, -ENOENT, "the history is empty");
	if (count > (uint32_t)kept)
		return ctl_refuse(ctl, 0, -ERANGE,
				  "the history goes back to %d at most", kept);
	if (!count)
		count = history_pending(ctl) > 0 ? history_pending(ctl) + 1 : 1;
	return history_read_undo(ctl, count, &ctl->input);
}

static int run_rollback(struct ctl *ctl, struct ler_words *words)
{
	uint32_t count = 0;
	int ret = 0;

	while (!ret && ler_words_left(words)) {
		if (ctl_accept_review_option(ctl, words))
			continue;
		ret = count ? ler_words_end(words) :
			      ler_words_u32(words, 1, UINT32_MAX, &count);
	}
	if (!ret && !ctl->input.data)
		ret = read_undo(ctl, count);
	if (ret)
		return ret;
	/* What others have done since may stand in the way of a part. */
	ctl->undoing = ctl->goes_on = true;
	return ctl_plan_input(ctl, declare_undo) ?:
		       ctl_excuse_faults(ctl, "not undone");
}

const struct ctl_object ctl_history = {
	.name = "history",
	.summary = "list the last applies, newest first",
	.verbs =
		(const struct ctl_verb[]){
			{ NULL, "", run_history },
			{ 0 },
		},
};

const struct ctl_object ctl_rollback = {
	.name = "rollback",
	.summary = "undo the last apply, or return to an earlier one",
	.help = "Undoes all that \"lerctl history\" lists above number N, by default 1. The\n"
		"options are those of apply.\n",
	.verbs =
		(const struct ctl_verb[]){
			{ NULL, "[--check] [--diff] [--strict] [N]",
			  run_rollback },
			{ 0 },
		},
};

const struct ctl_object ctl_confirm = {
	.name = "confirm",
	.summary = "keep what \"apply --confirm\" has changed",
	.verbs =
		(const struct ctl_verb[]){
			{ NULL, "", run_confirm },
			{ 0 },
		},
};
