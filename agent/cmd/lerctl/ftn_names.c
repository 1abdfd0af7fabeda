// SPDX-License-Identifier: GPL-2.0
/*
 * From the names of rules to their numbers. A file's rule that has only a name keeps
 * the number that the kernel has for it, or gets a free one. Neither may be one that
 * another line gives, so the first name that is needed has all lines read ahead.
 */
#include "agent/cmd/lerctl/ftn.h"
#include "agent/cmd/lerctl/source.h"

static struct ftn_names *names_of(struct ctl *ctl)
{
	struct ftn_state *state = ctl_state(ctl, &ctl_ftn);

	return state ? &state->names : NULL;
}

static bool is_taken(const struct ftn_names *names, uint32_t id)
{
	return ler_dict_find(&names->taken, &id, sizeof(id));
}

static int take(struct ctl *ctl, uint32_t id)
{
	if (id && !ler_dict_obtain(&names_of(ctl)->taken, &id, sizeof(id), 0))
		return ler_no_memory(&ctl->err);
	return 0;
}

static int scan_command(struct ctl *ctl, struct ler_words *words)
{
	struct ftn_places places;
	struct ler_ftn_row rule;
	uint32_t *id;

	if (!ler_words_accept(words, "ftn"))
		return 0;
	/* What a faulty line has got to still spares other lines an error. */
	if (ler_words_accept(words, "add"))
		ftn_parse_add(words, &rule, &places);
	else if (!ler_words_accept(words, "set") &&
		 !ler_words_accept(words, "del"))
		return 0;
	else if (ctl_table_parse_key(&ftn_table, words, &rule) || !rule.id)
		return 0;
	else
		ctl_table_parse(&ftn_table, words, &rule, false);

	if (*rule.name) {
		id = ler_dict_obtain(&names_of(ctl)->by_name, rule.name,
				     strlen(rule.name), sizeof(*id));
		if (!id)
			return ler_no_memory(&ctl->err);
		*id = *id ?: rule.id;
	}
	return take(ctl, rule.id);
}

/* Without the module, a file can still be checked against itself. */
static int ask_kernel(struct ctl *ctl, const char *name, uint32_t *id)
{
	struct ler_ftn_row rule;
	int ret = ctl_guard(ctl);

	*id = 0;
	if (ret == -ENODEV && ctl->commit.check)
		return 0;
	if (ret || !ctl->info.table[LER_TABLE_ID_FTN].rows)
		return ret;
	snprintf(rule.name, sizeof(rule.name), "%s", name);
	ret = ler_ftn_get_by_name(ctl->client, &rule, &ctl->err);
	if (!ret)
		*id = rule.id;
	return ret == -ENOENT ? 0 : ret;
}

static int choose_id(struct ctl *ctl, struct ftn_names *names, uint32_t *id)
{
	bool has_rules = ctl->info.table[LER_TABLE_ID_FTN].rows;
	struct ler_ftn_row rule;
	int ret = 0;

	rule.id = names->next_id ?: ctl->info.next_ftn;
	for (; !ret; rule.id++) {
		*id = rule.id;
		if (*id && !is_taken(names, *id))
			ret = has_rules ?
				      ctl_table_get(ctl, &ftn_table, &rule) :
				      -ENOENT;
	}
	names->next_id = rule.id;
	return ret == -ENOENT ? 0 : ret;
}

static int look_up_in_file(struct ctl *ctl, const char *name, uint32_t *id)
{
	struct ftn_names *names = names_of(ctl);
	uint32_t *declared;
	int ret = names ? 0 : -ENOMEM;

	if (!ret && !names->is_scanned) {
		names->is_scanned = true;
		ret = ctl_scan_commands(ctl, scan_command);
	}
	if (ret)
		return ret;

	declared = ler_dict_find(&names->by_name, name, strlen(name));
	if (declared && *declared) {
		*id = *declared;
		return 0;
	}
	ret = ask_kernel(ctl, name, id);
	if (ret || !declared)
		return ret;
	if (!*id || is_taken(names, *id))
		ret = choose_id(ctl, names, id);
	*declared = *id;
	return ret ?: take(ctl, *id);
}

int ftn_look_up(struct ctl *ctl, const char *name, uint32_t *id)
{
	int ret = ctl->file ? look_up_in_file(ctl, name, id) :
			      ask_kernel(ctl, name, id);

	if (ret)
		ctl_locate(ctl, &ctl->err, ctl->line);
	return ret;
}

static int resolve(struct ctl *ctl, const char *name, uint32_t *id)
{
	int ret;

	if (*id || !*name)
		return 0;
	ret = ftn_look_up(ctl, name, id);
	if (ret || *id)
		return ret;
	return ctl_refuse(ctl, ctl->line, -ENOENT, "no rule is called %s",
			  CTL_NAME(name));
}

int ftn_resolve(struct ctl *ctl, void *row)
{
	struct ler_ftn_row *rule = row;

	return resolve(ctl, rule->name, &rule->id);
}

int ftn_resolve_places(struct ctl *ctl, struct ftn_places *places)
{
	struct ler_map_row *place = &places->place;

	return resolve(ctl, places->name, &place->ftn) ?:
		       resolve(ctl, places->neighbour,
			       place->has_before ? &place->before :
						   &place->after);
}

static bool has_name(const struct ctl_entry *entry)
{
	struct ler_attrs attrs = { entry->attrs, entry->len };
	const struct nlattr *attr;

	while ((attr = ler_attrs_next(&attrs)))
		if (mnl_attr_get_type(attr) == LER_A_FTN_NAME)
			return true;
	return false;
}

static int free_name(struct ctl *ctl, const struct ctl_entry *taker)
{
	const struct ctl_entry *holder;
	struct ler_ftn_row rule;
	int ret = ctl_entry_row(&ftn_table, taker, &rule) ?:
			  ask_kernel(ctl, rule.name, &rule.id);

	holder = ret || !rule.id ? NULL : ctl_table_entry(ctl, &ctl_ftn, &rule);
	if (!holder || holder == taker || holder->intent != CTL_WANT_ROW ||
	    holder->found != CTL_FOUND_OTHER)
		return ret;
	ctl_entry_row(&ftn_table, holder, &rule);
	*rule.name = '\0';
	return ler_row_queue(&ctl->batch, &ler_ftn_type, LER_VERB_SET, &rule,
			     holder->line, &ctl->err);
}

/* The kernel wants names unique after each change, also while two are swapped. */
int ftn_free_names(struct ctl *ctl)
{
	const struct ctl_declared *declared = ctl_state(ctl, &ctl_ftn);
	const struct ctl_entry *entry = NULL;
	int ret = 0;

	if (!ctl->info.table[LER_TABLE_ID_FTN].rows)
		return 0;
	while (!ret && (entry = ler_dict_next(&declared->entries, entry)))
		if (entry->intent == CTL_WANT_ROW &&
		    entry->found != CTL_FOUND_SAME && has_name(entry))
			ret = free_name(ctl, entry);
	return ret;
}
