// SPDX-License-Identifier: GPL-2.0
/*
 * Rules in a file. One with a number is a row like any other. One without is
 * taken to be a rule that the kernel has if they are alike in all but the
 * number and it is on the same interface; otherwise it gets a free number. The
 * order of each list is left to order.c.
 */
#include <stdlib.h>
#include <string.h>

#include "agent/cmd/lerctl/ftn.h"
#include "agent/cmd/lerctl/order.h"
#include "agent/cmd/lerctl/origin.h"

struct ftn_unnumbered {
	struct ftn_unnumbered *next; /* In the file. */
	struct ftn_unnumbered *next_alike;
	struct alike_rules *group;
	uint32_t id, line;
	bool exists;
	uint32_t step_count;
	struct {
		struct list_plan *list;
		uint32_t at;
	} steps[]; /* Those that attach it. */
};

/* Unnumbered rules with one key: their configuration, then the first interface or NO_LIST. */
struct alike_rules {
	struct ftn_unnumbered *unmatched, *last;
};

/* No interface can have this name. */
#define NO_LIST "/"

/* A rule of the kernel's. It @stays if it is an unnumbered one, or a daemon's. */
struct ftn_existing {
	uint32_t id;
	bool stays;
};

/* Its key is the interface, with its terminator. */
struct list_plan {
	struct order_step *steps;
	size_t count, room;
};

static struct list_plan *list_plan(struct ftn_state *state, const char *iif)
{
	return ler_dict_obtain(&state->lists, iif, strlen(iif) + 1,
			       sizeof(struct list_plan));
}

static struct list_plan *add_step(struct ctl *ctl,
				  const struct ler_map_row *place,
				  enum order_how how, unsigned long line)
{
	struct ftn_state *state = ctl_state(ctl, &ctl_ftn);
	struct list_plan *list = state ? list_plan(state, place->iif) : NULL;

	if (!list ||
	    !ler_array_reserve(&list->steps, &list->room, list->count + 1,
			       sizeof(*list->steps)) ||
	    (how != ORDER_DETACH && ctl_refer_iif(ctl, place->iif, line))) {
		ler_no_memory(&ctl->err);
		return NULL;
	}
	list->steps[list->count++] = (struct order_step){
		.rule = place->ftn,
		.after = place->after,
		.line = line,
		.how = place->has_after ? ORDER_AFTER : how,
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
		struct list_plan *list =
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

	if (ret)
		return ret;
	if (rule.id)
		return add_steps(ctl, &places, ORDER_APPEND, words->line, NULL) ?:
			       ctl_table_declare(ctl, &ctl_ftn, &rule,
						 CTL_WANT_ROW, words->line);

	unnumbered = add_unnumbered(state, &rule, &places.iifs);
	if (!unnumbered)
		return ler_no_memory(&ctl->err);
	unnumbered->line = words->line;
	return add_steps(ctl, &places, ORDER_APPEND, words->line, unnumbered) ?:
		       ftn_table.refer(ctl, &rule, words->line);
}

int ftn_declare_del(struct ctl *ctl, struct ler_words *words)
{
	struct ftn_state *state = ctl_state(ctl, &ctl_ftn);
	struct ler_ftn_row rule;
	uint32_t *line;

	if (ctl_table_parse_key(&ftn_table, words, &rule) ||
	    ler_words_end(words))
		return -EINVAL;
	line = state ? ler_dict_obtain(&state->deleted, &rule.id,
				       sizeof(rule.id), sizeof(*line)) :
		       NULL;
	if (!line)
		return ler_no_memory(&ctl->err);
	*line = words->line;
	return ctl_table_declare(ctl, &ctl_ftn, &rule, CTL_WANT_GONE,
				 words->line);
}

int ftn_declare_attach(struct ctl *ctl, struct ler_words *words)
{
	struct ftn_places places;
	struct ler_ftn_row rule;

	if (ftn_parse_attach(words, &places))
		return -EINVAL;
	if (add_steps(ctl, &places, ORDER_APPEND, words->line, NULL))
		return -ENOMEM;
	ler_row_init(&ler_ftn_type, &rule);
	rule.id = places.place.ftn;
	return ctl_table_declare(ctl, &ctl_ftn, &rule, CTL_WANT_KEPT,
				 words->line);
}

int ftn_declare_detach(struct ctl *ctl, struct ler_words *words)
{
	struct ftn_places places;

	if (ftn_parse_detach(words, &places))
		return -EINVAL;
	return add_steps(ctl, &places, ORDER_DETACH, words->line, NULL);
}

static bool adopt_on(struct ftn_state *state, struct ctl_encoded *buf,
		     size_t len, const char *iif, uint32_t id)
{
	struct alike_rules *group = ler_dict_find(
		&state->unnumbered, buf->attrs, group_key(buf, len, iif));

	if (!group || !group->unmatched)
		return false;
	group->unmatched->id = id;
	group->unmatched->exists = true;
	group->unmatched = group->unmatched->next_alike;
	return true;
}

/* Sees whether a rule of the kernel's is one that the file gives no number. */
static int adopt(const void *row, void *data)
{
	struct ctl *ctl = data;
	struct ftn_state *state = ctl_state(ctl, &ctl_ftn);
	struct ler_map_row places[LER_FTN_PLACES_MAX];
	const struct ler_ftn_row *rule = row;
	int count = ler_ftn_places(rule, places);
	struct ctl_encoded buf;
	size_t len = ctl_encode(&buf, &ftn_table, rule, CTL_CONFIG).len;
	bool stays = ctl_origin_runs(ctl, rule->origin);

	for (int i = 0; !stays && !*rule->origin && i <= count; i++)
		stays = adopt_on(state, &buf, len,
				 i < count ? places[i].iif : NO_LIST, rule->id);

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

static const struct ctl_entry *entry_of(struct ctl *ctl, uint32_t id)
{
	struct ler_ftn_row key; /* Only its id is read. */

	key.id = id;
	return ctl_table_entry(ctl, &ctl_ftn, &key);
}

static int queue_unnumbered(struct ctl *ctl, const struct ftn_unnumbered *rule)
{
	struct ler_attrs config;

	config.start = ler_dict_key(rule->group, &config.len);
	config.len -= CTL_IIF_SIZE;
	if (ctl_queue_attrs(ctl, LER_CMD_FTN_ADD, config, rule->line))
		return -ENOMEM;
	mnl_attr_put_u32(ler_batch_last(&ctl->batch), LER_A_FTN_ID, rule->id);
	return 0;
}

static int number_rules(struct ctl *ctl, struct ftn_state *state)
{
	uint32_t id = ctl->info.next_ftn;

	for (struct ftn_unnumbered *rule = state->first_unnumbered; rule;
	     rule = rule->next) {
		if (!rule->exists) {
			while (!id || find_existing(state, id) ||
			       entry_of(ctl, id))
				id++;
			rule->id = id++;
			if (queue_unnumbered(ctl, rule))
				return -ENOMEM;
		}
		for (uint32_t i = 0; i < rule->step_count; i++)
			rule->steps[i].list->steps[rule->steps[i].at].rule =
				rule->id;
	}
	return 0;
}

/* Whether the kernel's rule is being deleted, which takes its places along. */
static bool goes(struct ctl *ctl, const struct ftn_state *state, uint32_t id)
{
	const struct ftn_existing *other;
	const struct ctl_entry *entry;

	if (!ctl->replace && !state->deleted.count)
		return false;
	entry = entry_of(ctl, id);
	if (entry)
		return entry->intent == CTL_WANT_GONE;
	other = find_existing(state, id);
	return ctl->replace && !(other && other->stays);
}

struct ordering {
	struct ctl *ctl;
	struct ftn_state *state;
	const char *iif;
	struct order_place *places;
	size_t count, room;
};

static uint32_t deleted_on(const struct ftn_state *state, uint32_t id)
{
	const uint32_t *line = ler_dict_find(&state->deleted, &id, sizeof(id));

	return line ? *line : 0;
}

static int note_place(const void *row, void *data)
{
	const struct ler_map_row *place = row;
	struct ordering *o = data;

	if (goes(o->ctl, o->state, place->ftn))
		return 0;
	if (!ler_array_reserve(&o->places, &o->room, o->count + 1,
			       sizeof(*o->places)))
		return ler_no_memory(&o->ctl->err);
	o->places[o->count++] = (struct order_place){
		.rule = place->ftn,
		.storage = place->storage,
		.to_remove = (o->ctl->replace &&
			      !ctl_origin_runs(o->ctl, place->origin)) ||
			     deleted_on(o->state, place->ftn),
	};
	return 0;
}

static int queue_place(enum ler_verb verb, struct ler_map_row *map,
		       uint32_t line, void *data)
{
	struct ordering *o = data;

	memcpy(map->iif, o->iif, strlen(o->iif) + 1);
	return ler_row_queue(&o->ctl->batch, &ler_map_type, verb, map, line,
			     &o->ctl->err);
}

static int explain(struct ctl *ctl, int ret, const struct order_step *step,
		   const char *iif)
{
	if (ret == -EEXIST)
		return ctl_refuse(
			ctl, step->line, ret,
			"rule %u is already attached to %s; to move it, give a position",
			step->rule, CTL_IIF(iif));
	if (ret == -ENOENT)
		return ctl_refuse(
			ctl, step->line, ret,
			"after %u: no such rule is attached to %s at this point",
			step->after, CTL_IIF(iif));
	return ret ? ler_no_memory(&ctl->err) : 0;
}

static int plan_list(struct ctl *ctl, struct ftn_state *state,
		     struct list_plan *list)
{
	struct ordering o = { ctl, state, ler_dict_key(list, NULL) };
	int ret = ftn_each_place(ctl, o.iif, note_place, &o);
	struct order_job job = {
		.places = o.places,
		.place_count = o.count,
		.steps = list->steps,
		.step_count = list->count,
		.change = queue_place,
		.data = &o,
	};

	for (size_t i = 0; i < list->count; i++)
		list->steps[i].transient =
			list->steps[i].line <
			deleted_on(state, list->steps[i].rule);
	if (!ret) {
		ret = order_plan(&job);
		ret = explain(ctl, ret, job.culprit, o.iif);
	}
	free(o.places);
	return ret;
}

static int note_list(const void *row, void *data)
{
	const struct ler_list_row *list = row;
	struct ctl *ctl = data;

	if (!list_plan(ctl_state(ctl, &ctl_ftn), list->iif))
		return ler_no_memory(&ctl->err);
	return 0;
}

int ftn_plan(struct ctl *ctl)
{
	struct ftn_state *state = ctl_state(ctl, &ctl_ftn);
	struct list_plan *list = NULL;
	int ret;

	if (!state)
		return -ENOMEM;
	ret = ctl_table_compare(
		ctl, &ctl_ftn,
		state->first_unnumbered || ctl->replace ? adopt : NULL, ctl);
	if (!ret)
		ret = ctl_table_queue(ctl, &ctl_ftn);
	if (!ret)
		ret = number_rules(ctl, state);

	/* These take rules off lists that the file need not name. */
	if (!ret && (ctl->replace || state->deleted.count))
		ret = ctl_each_row(ctl, &ler_list_type, note_list, ctl);
	while (!ret && (list = ler_dict_next(&state->lists, list)))
		ret = plan_list(ctl, state, list);
	return ret;
}

void ftn_release(void *data)
{
	struct ftn_state *state = data;
	struct list_plan *list = NULL;

	while ((list = ler_dict_next(&state->lists, list)))
		free(list->steps);
	ler_dict_free(&state->lists);
	ler_dict_free(&state->unnumbered);
	ler_dict_free(&state->deleted);
	free(state->existing);
	ctl_table_release(&state->numbered);
}
