// SPDX-License-Identifier: GPL-2.0
/*
 * Prefix sets in a file. Its lines build up all that a set is to hold, and only the
 * difference from the kernel's is sent.
 */
#include <string.h>

#include "agent/cmd/lerctl/origin.h"
#include "agent/cmd/lerctl/prefix_set.h"
#include "agent/cmd/lerctl/table.h"
#include "agent/cmd/lerctl/source.h"

/* Its key is the name, with its terminator. */
struct declared_set {
	struct ler_prefixes wanted;
	enum ctl_intent intent;
	uint32_t line;
	const char *origin; /* To give it, or NULL. */
};

static struct declared_set *take_name(struct ctl *ctl, struct ler_words *words)
{
	struct prefix_set_state *state = ctl_state(ctl, &ctl_prefix_set);
	char name[LER_NAME_LEN_MAX + 1];
	struct declared_set *set;

	if (!state || ler_words_name(words, name))
		return NULL;
	set = ler_dict_obtain(&state->sets, name, strlen(name) + 1,
			      sizeof(*set));
	if (!set)
		ler_no_memory(&ctl->err);
	return set;
}

static const char *name_of(const struct declared_set *set)
{
	return ler_dict_key(set, NULL);
}

static int want(struct ctl *ctl, struct declared_set *set, unsigned long line)
{
	bool is_provided = set->intent == CTL_WANT_ROW;

	set->intent = CTL_WANT_ROW;
	set->line = line;
	return is_provided ? 0 : ctl_provide(ctl, CTL_PREFIX_SET, name_of(set));
}

int prefix_set_declare_add(struct ctl *ctl, struct ler_words *words)
{
	struct declared_set *set = take_name(ctl, words);

	if (!set)
		return -EINVAL;
	if (set->intent == CTL_WANT_ROW && !ctl->undoing)
		return ctl_refuse(
			ctl, ctl->line, -EEXIST,
			"this prefix-set is already declared on %s; use insert to add to it",
			CTL_LINE(ctl, set->line, ctl->line));
	ler_prefixes_free(&set->wanted);
	set->origin = ctl->origin;
	return prefix_set_parse(ctl, words, &set->wanted) ?:
		       want(ctl, set, ctl->line);
}

/* Finds the set as the lines so far leave it, or else as the kernel has it. */
static int take_current(struct ctl *ctl, struct ler_words *words,
			struct declared_set **found)
{
	struct declared_set *set = take_name(ctl, words);
	struct ler_prefix_set_row row = { 0 };
	int ret;

	*found = set;
	if (!set)
		return -EINVAL;
	if (ctl->undoing)
		set->origin = ctl->origin;
	if (set->intent == CTL_WANT_ROW)
		return 0;
	if (set->intent == CTL_WANT_GONE)
		return ctl_refuse(ctl, ctl->line, -ENOENT,
				  "this prefix-set was deleted on %s",
				  CTL_LINE(ctl, set->line, ctl->line));
	snprintf(row.name, sizeof(row.name), "%s", name_of(set));
	ret = ctl_guard(ctl) ?:
		      ler_row_get(ctl->client, &ler_prefix_set_type, &row, &ctl->err) ?:
		      ler_prefixes_read(ctl->client, name_of(set), &set->wanted,
					&ctl->err);
	if (ret)
		ctl_locate(ctl, &ctl->err, ctl->line);
	return ret ?:
		       ctl_check_declared(ctl, row.origin, "prefix-set", ctl->line) ?:
		       want(ctl, set, ctl->line);
}

int prefix_set_declare_set(struct ctl *ctl, struct ler_words *words)
{
	struct declared_set *set;
	int ret = take_current(ctl, words, &set);

	if (ret)
		return ret;
	ler_prefixes_free(&set->wanted);
	return prefix_set_parse(ctl, words, &set->wanted);
}

int prefix_set_declare_insert(struct ctl *ctl, struct ler_words *words)
{
	struct declared_set *set;

	return take_current(ctl, words, &set) ?:
		       prefix_set_parse(ctl, words, &set->wanted);
}

int prefix_set_declare_remove(struct ctl *ctl, struct ler_words *words)
{
	struct ler_prefixes removed = { 0 };
	struct declared_set *set;
	int ret = take_current(ctl, words, &set) ?:
			  prefix_set_parse(ctl, words, &removed);

	if (!ret)
		ler_prefixes_cancel(&set->wanted, &removed);
	ler_prefixes_free(&removed);
	return ret;
}

int prefix_set_declare_del(struct ctl *ctl, struct ler_words *words)
{
	struct declared_set *set = take_name(ctl, words);
	int ret = 0;

	if (!set || ler_words_end(words))
		return -EINVAL;
	if (set->intent == CTL_WANT_ROW) {
		ctl->retracting = true;
		ret = ctl_provide(ctl, CTL_PREFIX_SET, name_of(set));
		ctl->retracting = false;
	}
	ler_prefixes_free(&set->wanted);
	set->intent = CTL_WANT_GONE;
	set->line = ctl->line;
	return ret;
}

static int queue_entries(struct ctl *ctl, uint8_t cmd,
			 const struct declared_set *set,
			 struct ler_prefixes *entries)
{
	return ler_prefixes_queue(&ctl->batch, cmd, name_of(set), entries,
				  set->line, &ctl->err);
}

static int add_set(struct ctl *ctl, struct declared_set *set,
		   const struct ler_prefix_set_row *row)
{
	if (ler_row_queue(&ctl->batch, &ler_prefix_set_type, LER_VERB_ADD, row,
			  set->line, &ctl->err))
		return -ENOMEM;
	ctl_put_origin(ctl, &ler_prefix_set_type,
		       ctl_claim(ctl, set->origin, NULL));
	ctl->changes.added++;
	ctl_say(ctl, CTL_SAY_NEW, "")
		prefix_set_print(&ctl->out, "add", row->name, &set->wanted);
	ctl_say(ctl, CTL_SAY_DROP, "")
		fprintf(ctl->out.file, "prefix-set del %s\n",
			CTL_NAME(row->name));
	return queue_entries(ctl, LER_CMD_PREFIX_ADD, set, &set->wanted);
}

static void say_edit(struct ctl *ctl, const struct ler_prefix_set_row *row,
		     const struct ler_prefixes *gone,
		     const struct ler_prefixes *new)
{
	bool gains = ler_prefixes_count(new), loses = ler_prefixes_count(gone);

	ctl->changes.modified++;
	ctl_say(ctl,
		ctl_old_voices(loses) | (gains || loses ? 0 : CTL_SAY_CLAIMED),
		row->origin)
		prefix_set_print(&ctl->out, "insert", row->name, gone);
	if (!gains)
		return;
	ctl_say(ctl, CTL_SAY_NEW, "")
		prefix_set_print(&ctl->out, "insert", row->name, new);
	ctl_say(ctl, CTL_SAY_RESTORE, row->origin)
		prefix_set_print(&ctl->out, "remove", row->name, new);
}

static int edit_set(struct ctl *ctl, struct declared_set *set,
		    const struct ler_prefix_set_row *row,
		    struct ler_prefixes *unwanted)
{
	const char *origin = ctl_claim(ctl, set->origin, row->origin);
	struct nlmsghdr *nlh;

	ler_prefixes_cancel(&set->wanted, unwanted);
	if (!origin && !ler_prefixes_count(&set->wanted) &&
	    !ler_prefixes_count(unwanted))
		return 0;
	if (ctl_check_origin(ctl, row->origin, "prefix-set", set->line))
		return -EBUSY;
	say_edit(ctl, row, unwanted, &set->wanted);
	if (origin) {
		nlh = ler_batch_msg(&ctl->batch, LER_CMD_PREFIX_ADD, set->line);
		if (!nlh)
			return ler_no_memory(&ctl->err);
		ler_row_put_key(nlh, &ler_prefix_set_type, row);
		ctl_put_origin(ctl, &ler_prefix_set_type, origin);
	}
	return queue_entries(ctl, LER_CMD_PREFIX_DEL, set, unwanted) ?:
		       queue_entries(ctl, LER_CMD_PREFIX_ADD, set,
				     &set->wanted);
}

static int plan_set(struct ctl *ctl, struct declared_set *set)
{
	struct ler_prefix_set_row row = { 0 };
	struct ler_prefixes entries = { 0 };
	int ret;

	snprintf(row.name, sizeof(row.name), "%s", name_of(set));
	ret = ler_row_get(ctl->client, &ler_prefix_set_type, &row, &ctl->err);
	if (ret)
		return ret == -ENOENT ? add_set(ctl, set, &row) : ret;
	ret = ler_prefixes_read(ctl->client, row.name, &entries, &ctl->err) ?:
		      edit_set(ctl, set, &row, &entries);
	ler_prefixes_free(&entries);
	return ret;
}

int prefix_set_plan(struct ctl *ctl)
{
	struct prefix_set_state *state = ctl_state(ctl, &ctl_prefix_set);
	struct declared_set *set = NULL;
	int ret = state ? 0 : -ENOMEM;

	while (!ret && (set = ler_dict_next(&state->sets, set)))
		if (set->intent == CTL_WANT_ROW)
			ret = plan_set(ctl, set);
	return ret;
}

static int say_removal(struct ctl *ctl, const struct ler_prefix_set_row *row)
{
	struct ler_prefixes entries = { 0 };
	int ret =
		ler_prefixes_read(ctl->client, row->name, &entries, &ctl->err);

	ctl->changes.removed++;
	ctl_say(ctl, ctl_old_voices(true), row->origin)
		prefix_set_print(&ctl->out, "add", row->name, &entries);
	ler_prefixes_free(&entries);
	return ret;
}

static int delete_unwanted(struct ctl *ctl,
			   const struct ler_prefix_set_row *row)
{
	const struct prefix_set_state *state = ctl_state(ctl, &ctl_prefix_set);
	const struct declared_set *set =
		ler_dict_find(&state->sets, row->name, strlen(row->name) + 1);
	uint32_t line = set ? set->line : 0;

	if (set ? set->intent != CTL_WANT_GONE : !ctl_removes(ctl, row->origin))
		return 0;
	return ctl_check_origin(ctl, row->origin, "prefix-set", line) ?:
		       say_removal(ctl, row)			      ?:
		       ctl_withdraw(ctl, CTL_PREFIX_SET, row->name)   ?:
		       ler_row_queue(&ctl->batch, &ler_prefix_set_type,
				     LER_VERB_DEL, row, line, &ctl->err);
}

int prefix_set_plan_deletions(struct ctl *ctl)
{
	const struct ler_prefix_set_row *row = NULL;
	struct ler_dict rows = { 0 };
	int ret;

	if (!ctl->info.table[LER_TABLE_ID_PREFIX_SET].rows)
		return 0;
	ret = prefix_set_read_rows(ctl, &rows);
	while (!ret && (row = ler_dict_next(&rows, row)))
		ret = delete_unwanted(ctl, row);
	ler_dict_free(&rows);
	return ret;
}

void prefix_set_release(void *data)
{
	struct prefix_set_state *state = data;
	struct declared_set *set = NULL;

	while ((set = ler_dict_next(&state->sets, set)))
		ler_prefixes_free(&set->wanted);
	ler_dict_free(&state->sets);
}
