// SPDX-License-Identifier: GPL-2.0
/*
 * Rules in a file. One with a number is a row like any other. One without is
 * taken to be a rule that the kernel has if they are alike in all but the
 * number and it is on the same interface; otherwise it gets a free number. The
 * lists are left to ftn_lists.c.
 */
#include <stdlib.h>
#include <string.h>

#include "agent/cmd/lerctl/ftn.h"
#include "agent/cmd/lerctl/origin.h"

struct ftn_unnumbered {
	struct ftn_unnumbered *next; /* In the file. */
	struct ftn_unnumbered *next_alike;
	struct alike_rules *group;
	uint32_t id, line;
	bool exists;
	const char *claim; /* The origin to give the one that exists, or NULL. */
	uint32_t step_count;
	struct {
		struct ftn_list *list;
		uint32_t at;
	} steps[]; /* Those that attach it. */
};

/* Unnumbered rules with one key: their configuration, then the first interface or NO_LIST. */
struct alike_rules {
	struct ftn_unnumbered *unmatched, *last;
};

/* No interface can have this name. */
#define NO_LIST "/"

/* A rule of the kernel's. It @stays if it is an unnumbered one, or another's. */
struct ftn_existing {
	uint32_t id;
	bool stays;
};

static struct ftn_list *add_step(struct ctl *ctl,
				 const struct ler_map_row *place,
				 enum order_how how, unsigned long line)
{
	struct ftn_state *state = ctl_state(ctl, &ctl_ftn);
	struct ftn_list *list = state ? ftn_list(state, place->iif) : NULL;

	if (!list ||
	    !ler_array_reserve(&list->steps, &list->room, list->count + 1,
			       sizeof(*list->steps)) ||
	    (how != ORDER_DETACH && ctl_refer_iif(ctl, place->iif, line))) {
		ler_no_memory(&ctl->err);
		return NULL;
	}
	if (ftn_has_position(place))
		how = place->has_after ? ORDER_AFTER : ORDER_BEFORE;
	list->steps[list->count++] = (struct order_step){
		.rule = place->ftn,
		.neighbour = place->has_after ? place->after : place->before,
		.line = line,
		.serial = ++state->step_count,
		.how = how,
		.origin = ctl->origin,
		.storage = place->storage ? place->storage :
					    LER_STORAGE_VOLATILE,
	};
	return list;
}

static int add_steps(struct ctl *ctl, struct ftn_places *places,
		     enum order_how how, unsigned long line,
		     struct ftn_unnumbered *rule)
{
	for (unsigned int i = 0; i < places->iifs.count; i++) {
		struct ftn_list *list =
			add_step(ctl, ftn_place(places, i), how, line);

		if (!list)
			return -ENOMEM;
		if (rule) {
			rule->steps[i].list = list;
			rule->steps[rule->step_count++].at = list->count - 1;
		}
	}
	return 0;
}

/* Appends @iif to the @len bytes of configuration in @buf. */
static size_t group_key(struct ctl_encoded *buf, size_t len, const char *iif)
{
	memset(buf->attrs + len, 0, CTL_IIF_SIZE);
	memcpy(buf->attrs + len, iif, strlen(iif));
	return len + CTL_IIF_SIZE;
}

static struct ftn_unnumbered *add_unnumbered(struct ftn_state *state,
					     const struct ler_ftn_row *rule,
					     const struct ctl_iifs *iifs)
{
	const char *iif = iifs->count ? *iifs->name : NO_LIST;
	struct ftn_unnumbered *new;
	struct alike_rules *group;
	struct ctl_encoded buf;
	size_t len;

	len = group_key(
		&buf, ctl_encode(&buf, &ftn_table, rule, CTL_CONFIG).len, iif);
	group = ler_dict_obtain(&state->unnumbered, buf.attrs, len,
				sizeof(*group));
	new = ler_arena_alloc(&state->numbered.arena,
			      sizeof(*new) + iifs->count * sizeof(*new->steps));
	if (!group || !new)
		return NULL;

	new->group = group;
	if (group->last)
		group->last->next_alike = new;
	else
		group->unmatched = new;
	group->last = new;

	if (state->last_unnumbered)
		state->last_unnumbered->next = new;
	else
		state->first_unnumbered = new;
	state->last_unnumbered = new;
	return new;
}

int ftn_declare_add(struct ctl *ctl, struct ler_words *words)
{
	struct ftn_state *state = ctl_state(ctl, &ctl_ftn);
	struct ftn_unnumbered *unnumbered;
	struct ftn_places places;
	struct ler_ftn_row rule;
	int ret = state ? ftn_parse_add(words, &rule, &places) : -ENOMEM;

	if (!ret && !rule.id && *rule.name) {
		ret = ftn_resolve(ctl, &rule);
		places.place.ftn = rule.id;
	}
	if (!ret)
		ret = ftn_resolve_places(ctl, &places);
	if (ret)
		return ret;
	if (rule.id)
		return add_steps(ctl, &places, ORDER_APPEND, ctl->line, NULL) ?:
			       ctl_table_declare(ctl, &ctl_ftn, &rule,
						 CTL_WANT_ROW, ctl->line);

	unnumbered = add_unnumbered(state, &rule, &places.iifs);
	if (!unnumbered)
		return ler_no_memory(&ctl->err);
	unnumbered->line = ctl->line;
	return add_steps(ctl, &places, ORDER_APPEND, ctl->line, unnumbered) ?:
		       ftn_table.refer(ctl, &rule, ctl->line);
}

int ftn_declare_gone(struct ctl *ctl, const struct ler_ftn_row *rule)
{
	struct ftn_state *state = ctl_state(ctl, &ctl_ftn);
	uint32_t *serial = NULL;

	if (state)
		serial = ler_dict_obtain(&state->deleted, &rule->id,
					 sizeof(rule->id), sizeof(*serial));
	if (!serial)
		return ler_no_memory(&ctl->err);
	*serial = ++state->step_count;
	return ctl_table_declare(ctl, &ctl_ftn, rule, CTL_WANT_GONE, ctl->line);
}

int ftn_declare_del(struct ctl *ctl, struct ler_words *words)
{
	struct ler_ftn_row rule;
	int ret;

	if (ctl_table_parse_key(&ftn_table, words, &rule) ||
	    ler_words_end(words))
		return -EINVAL;
	ret = rule.id ? 0 : ftn_look_up(ctl, rule.name, &rule.id);
	return ret || !rule.id ? ret : ftn_declare_gone(ctl, &rule);
}

int ftn_declare_attach(struct ctl *ctl, struct ler_words *words)
{
	struct ftn_places places;
	struct ler_ftn_row rule;
	int ret =
		ftn_parse_attach(words, &places)	 ?:
			ftn_resolve_places(ctl, &places) ?:
			add_steps(ctl, &places, ORDER_APPEND, ctl->line, NULL);

	if (ret)
		return ret;
	ler_row_init(&ler_ftn_type, &rule);
	rule.id = places.place.ftn;
	return ctl_table_declare(ctl, &ctl_ftn, &rule, CTL_WANT_KEPT,
				 ctl->line);
}

int ftn_declare_detach(struct ctl *ctl, struct ler_words *words)
{
	struct ftn_places places;
	int ret = ftn_parse_detach(words, &places);

	if (!ret && *places.name)
		ret = ftn_look_up(ctl, places.name, &places.place.ftn);
	if (ret || !places.place.ftn)
		return ret;
	return add_steps(ctl, &places, ORDER_DETACH, ctl->line, NULL);
}

static bool adopt_on(struct ctl *ctl, struct ctl_encoded *buf, size_t len,
		     const char *iif, const struct ler_ftn_row *rule)
{
	struct ftn_state *state = ctl_state(ctl, &ctl_ftn);
	struct alike_rules *group = ler_dict_find(
		&state->unnumbered, buf->attrs, group_key(buf, len, iif));
	struct ftn_unnumbered *line = group ? group->unmatched : NULL;
	struct ctl_encoded whole;

	if (!line)
		return false;
	line->id = rule->id;
	line->exists = true;
	line->claim = ctl_claim(ctl, ctl->owner, rule->origin);
	if (line->claim)
		ctl_note_change(ctl, &ctl_ftn, rule,
				ctl_encode(&whole, &ftn_table, rule,
					   CTL_KEY | CTL_CONFIG),
				false);
	group->unmatched = line->next_alike;
	return true;
}

/* A file with an origin makes its own rule rather than share another's. */
static bool may_adopt(struct ctl *ctl, const char *origin)
{
	if (!*origin)
		return true;
	if (ctl_origin_is_daemon(ctl, origin))
		return false;
	return !ctl->owner || ctl_removes(ctl, origin);
}

/* Whether a rule of the kernel's is one that the file gives no number. */
static bool is_adopted(struct ctl *ctl, const struct ler_ftn_row *rule)
{
	struct ler_map_row places[LER_FTN_PLACES_MAX];
	int count = ler_ftn_places(rule, places);
	struct ctl_encoded buf;
	size_t len = ctl_encode(&buf, &ftn_table, rule, CTL_CONFIG).len;

	for (int i = 0; i <= count && may_adopt(ctl, rule->origin); i++)
		if (adopt_on(ctl, &buf, len,
			     i < count ? places[i].iif : NO_LIST, rule))
			return true;
	return false;
}

static int adopt(const void *row, void *data)
{
	struct ctl *ctl = data;
	struct ftn_state *state = ctl_state(ctl, &ctl_ftn);
	const struct ler_ftn_row *rule = row;
	bool stays = (state->first_unnumbered && is_adopted(ctl, rule)) ||
		     !ctl_removes(ctl, rule->origin);

	if (!ler_array_reserve(&state->existing, &state->existing_room,
			       state->existing_count + 1,
			       sizeof(*state->existing)))
		return ler_no_memory(&ctl->err);
	state->existing[state->existing_count++] =
		(struct ftn_existing){ rule->id, stays };
	return stays;
}

static int compare_existing(const void *id, const void *item)
{
	uint32_t left = *(const uint32_t *)id;
	uint32_t right = ((const struct ftn_existing *)item)->id;

	return (left > right) - (left < right);
}

static const struct ftn_existing *find_existing(const struct ftn_state *state,
						uint32_t id)
{
	if (!state->existing_count)
		return NULL;
	return bsearch(&id, state->existing, state->existing_count,
		       sizeof(*state->existing), compare_existing);
}

const struct ctl_entry *ftn_entry(struct ctl *ctl, uint32_t id)
{
	struct ler_ftn_row key; /* Only its id is read. */

	key.id = id;
	return ctl_table_entry(ctl, &ctl_ftn, &key);
}

static int queue_unnumbered(struct ctl *ctl, const struct ftn_unnumbered *rule)
{
	struct ctl_encoded buf;
	struct nlmsghdr *nlh = mnl_nlmsg_put_header(&buf);
	struct ler_attrs attrs = { buf.attrs };
	size_t key_len, len;
	const void *config = ler_dict_key(rule->group, &len);

	mnl_attr_put_u32(nlh, LER_A_FTN_ID, rule->id);
	key_len = mnl_nlmsg_get_payload_len(nlh);
	memcpy(buf.attrs + key_len, config, len - CTL_IIF_SIZE);
	attrs.len = key_len + len - CTL_IIF_SIZE;

	if (ctl_queue_attrs(ctl,
			    rule->exists ? LER_CMD_FTN_SET : LER_CMD_FTN_ADD,
			    attrs, rule->line))
		return -ENOMEM;
	ctl_put_origin(ctl, &ler_ftn_type, ctl->owner);
	if (!rule->exists)
		ctl_note_addition(ctl, &ctl_ftn, attrs, key_len);
	return ftn_count(ctl, rule->id, !rule->exists);
}

static int number_rules(struct ctl *ctl, struct ftn_state *state)
{
	uint32_t id = ctl->info.next_ftn;

	for (struct ftn_unnumbered *rule = state->first_unnumbered; rule;
	     rule = rule->next) {
		if (!rule->exists) {
			while (!id || find_existing(state, id) ||
			       ftn_entry(ctl, id))
				id++;
			rule->id = id++;
		}
		if ((!rule->exists || rule->claim) &&
		    queue_unnumbered(ctl, rule))
			return -ENOMEM;
		for (uint32_t i = 0; i < rule->step_count; i++)
			rule->steps[i].list->steps[rule->steps[i].at].rule =
				rule->id;
	}
	return 0;
}

bool ftn_goes(struct ctl *ctl, const struct ftn_state *state, uint32_t id)
{
	const struct ftn_existing *other;
	const struct ctl_entry *entry;

	if (!ctl->replace && !state->deleted.count)
		return false;
	entry = ftn_entry(ctl, id);
	if (entry)
		return entry->intent == CTL_WANT_GONE;
	other = find_existing(state, id);
	return other && !other->stays;
}

int ftn_plan(struct ctl *ctl)
{
	struct ftn_state *state = ctl_state(ctl, &ctl_ftn);
	int ret;

	if (!state)
		return -ENOMEM;
	ret = ctl_table_compare(
		ctl, &ctl_ftn,
		state->first_unnumbered || ctl->replace ? adopt : NULL, ctl);
	if (!ret)
		ret = ftn_free_names(ctl) ?: ctl_table_queue(ctl, &ctl_ftn);
	if (!ret)
		ret = number_rules(ctl, state);
	return ret ?: ftn_plan_lists(ctl, state);
}

void ftn_release(void *data)
{
	struct ftn_state *state = data;
	struct ftn_list *list = NULL;

	while ((list = ler_dict_next(&state->lists, list)))
		free(list->steps);
	ler_dict_free(&state->lists);
	ler_dict_free(&state->unnumbered);
	ler_dict_free(&state->deleted);
	ler_dict_free(&state->counted);
	ler_dict_free(&state->names.by_name);
	ler_dict_free(&state->names.taken);
	free(state->existing);
	ctl_table_release(&state->numbered);
}
