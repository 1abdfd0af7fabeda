// SPDX-License-Identifier: GPL-2.0
/*
 * Prefix sets in a file. Its lines build up all that a set is to hold, and only the
 * difference from the kernel's is sent.
 */
#include <string.h>

#include "agent/cmd/lerctl/origin.h"
#include "agent/cmd/lerctl/prefix_set.h"
#include "agent/cmd/lerctl/table.h"

/* Its key is the name, with its terminator. */
struct declared_set {
	struct ler_prefixes wanted;
	enum ctl_intent intent;
	uint32_t line;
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
	set->intent = CTL_WANT_ROW;
	set->line = line;
	return ctl_provide(ctl, CTL_PREFIX_SET, name_of(set));
}

int prefix_set_declare_add(struct ctl *ctl, struct ler_words *words)
{
	struct declared_set *set = take_name(ctl, words);

	if (!set)
		return -EINVAL;
	if (set->intent == CTL_WANT_ROW)
		return ctl_refuse(
			ctl, words->line, -EEXIST,
			"this prefix-set is already declared on line %u; use insert to add to it",
			set->line);
	return prefix_set_parse(ctl, words, &set->wanted) ?:
		       want(ctl, set, words->line);
}

/* Finds the set as the lines so far leave it, or else as the kernel has it. */
static int take_current(struct ctl *ctl, struct ler_words *words,
			struct declared_set **found)
{
	struct declared_set *set = take_name(ctl, words);
	int ret;

	*found = set;
	if (!set)
		return -EINVAL;
	if (set->intent == CTL_WANT_ROW)
		return 0;
	if (set->intent == CTL_WANT_GONE)
		return ctl_refuse(ctl, words->line, -ENOENT,
				  "this prefix-set was deleted on line %u",
				  set->line);
	ret = ctl_guard(ctl) ?:
		      ler_prefixes_read(ctl->client, name_of(set), &set->wanted,
					&ctl->err);
	if (ret)
		ler_error_locate(&ctl->err, ctl->file, words->line);
	return ret ?: want(ctl, set, words->line);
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
	set->line = words->line;
	return ret;
}

static int plan_set(struct ctl *ctl, struct declared_set *set)
{
	struct ler_prefix_set_row row = { 0 };
	struct ler_prefixes unwanted = { 0 };
	int ret;

	snprintf(row.name, sizeof(row.name), "%s", name_of(set));
	ret = ler_row_get(ctl->client, &ler_prefix_set_type, &row, &ctl->err);
	if (ret == -ENOENT)
		ret = ler_row_queue(&ctl->batch, &ler_prefix_set_type,
				    LER_VERB_ADD, &row, set->line, &ctl->err);
	else if (!ret)
		ret = ler_prefixes_read(ctl->client, row.name, &unwanted,
					&ctl->err);

	ler_prefixes_cancel(&set->wanted, &unwanted);
	if (!ret &&
	    ler_prefixes_count(&set->wanted) + ler_prefixes_count(&unwanted))
		ret = ctl_check_origin(ctl, row.origin, "prefix-set", set->line) ?:
			      ler_prefixes_queue(&ctl->batch, LER_CMD_PREFIX_DEL, row.name, &unwanted, set->line, &ctl->err) ?:
			      ler_prefixes_queue(&ctl->batch,
						 LER_CMD_PREFIX_ADD, row.name,
						 &set->wanted, set->line,
						 &ctl->err);
	ler_prefixes_free(&unwanted);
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

static int delete_unwanted(const void *item, void *data)
{
	const struct ler_prefix_set_row *row = item;
	struct ctl *ctl = data;
	const struct prefix_set_state *state = ctl_state(ctl, &ctl_prefix_set);
	const struct declared_set *set =
		ler_dict_find(&state->sets, row->name, strlen(row->name) + 1);
	uint32_t line = set ? set->line : 0;

	if (set ? set->intent != CTL_WANT_GONE :
		  !ctl->replace || ctl_origin_runs(ctl, row->origin))
		return 0;
	return ctl_check_origin(ctl, row->origin, "prefix-set", line) ?:
		       ctl_withdraw(ctl, CTL_PREFIX_SET, row->name)   ?:
		       ler_row_queue(&ctl->batch, &ler_prefix_set_type,
				     LER_VERB_DEL, row, line, &ctl->err);
}

int prefix_set_plan_deletions(struct ctl *ctl)
{
	if (!ctl->info.table[LER_TABLE_ID_PREFIX_SET].rows)
		return 0;
	return ctl_each_row(ctl, &ler_prefix_set_type, delete_unwanted, ctl);
}

void prefix_set_release(void *data)
{
	struct prefix_set_state *state = data;
	struct declared_set *set = NULL;

	while ((set = ler_dict_next(&state->sets, set)))
		ler_prefixes_free(&set->wanted);
	ler_dict_free(&state->sets);
}
