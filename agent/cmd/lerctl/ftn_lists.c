// SPDX-License-Identifier: GPL-2.0
/* From a file's steps to changes of the lists, which order.c works out. */
#include <stdlib.h>

#include "agent/cmd/lerctl/ftn.h"
#include "agent/cmd/lerctl/origin.h"

struct ordering {
	struct ctl *ctl;
	struct ftn_state *state;
	const char *iif;
	struct order_place *places;
	size_t count, room;
	bool *is_touched; /* For each of those. */
};

struct ftn_list *ftn_list(struct ftn_state *state, const char *iif)
{
	return ler_dict_obtain(&state->lists, iif, strlen(iif) + 1,
			       sizeof(struct ftn_list));
}

int ftn_count(struct ctl *ctl, uint32_t id, bool is_new)
{
	struct ftn_state *state = ctl_state(ctl, &ctl_ftn);
	bool *slot = ler_dict_obtain(&state->counted, &id, sizeof(id),
				     sizeof(*slot));

	if (!slot)
		return ler_no_memory(&ctl->err);
	*slot = is_new;
	return 0;
}

static int count_numbered(struct ctl *ctl, const struct ftn_state *state)
{
	const struct ctl_entry *entry = NULL;

	while ((entry = ler_dict_next(&state->numbered.entries, entry)))
		if (entry->intent == CTL_WANT_ROW &&
		    entry->found != CTL_FOUND_SAME &&
		    ftn_count(ctl, mnl_attr_get_u32(entry->attrs),
			      !entry->found))
			return -ENOMEM;
	return 0;
}

static uint32_t deleted_at(const struct ftn_state *state, uint32_t id)
{
	const uint32_t *serial =
		ler_dict_find(&state->deleted, &id, sizeof(id));

	return serial ? *serial : 0;
}

static int note_place(const void *row, void *data)
{
	const struct ler_map_row *place = row;
	struct ordering *o = data;
	const char *origin = ctl_keep_origin(o->ctl, place->origin);

	if (!origin || !ler_array_reserve(&o->places, &o->room, o->count + 1,
					  sizeof(*o->places)))
		return ler_no_memory(&o->ctl->err);
	o->places[o->count++] = (struct order_place){
		.rule = place->ftn,
		.storage = place->storage,
		.to_remove = ctl_removes(o->ctl, origin) ||
			     deleted_at(o->state, place->ftn),
		.goes = ftn_goes(o->ctl, o->state, place->ftn),
		.origin = origin,
	};
	return 0;
}

static const char *claim(const struct ordering *o,
			 const struct order_change *change)
{
	if (!change->step || change->verb == LER_VERB_DEL)
		return NULL;
	return ctl_claim(o->ctl, change->step->origin,
			 change->old ? change->old->origin : NULL);
}

static bool is_claimed(const struct order_change *change, void *data)
{
	return claim(data, change);
}

static void say_old(const struct ordering *o, const struct order_place *old,
		    unsigned int voices)
{
	struct ler_map_row map = {
		.ftn = old->rule,
		.has_after = true,
		.after = old > o->places ? old[-1].rule : 0,
		.storage = old->storage,
	};

	memcpy(map.iif, o->iif, strlen(o->iif) + 1);
	ctl_say(o->ctl, voices, old->origin)
		ftn_print_place(&o->ctl->out, "attach", &map);
}

static int say_change(struct ordering *o, const struct order_change *change)
{
	const struct order_place *old = change->old;
	struct ler_map_row map = change->map;
	const bool *is_new =
		ler_dict_find(&o->state->counted, &map.ftn, sizeof(map.ftn));
	bool differs = !old || map.has_after || map.storage != old->storage;
	struct ctl *ctl = o->ctl;

	if (old)
		o->is_touched[old - o->places] = true;
	if (old && (differs || change->verb == LER_VERB_DEL))
		say_old(o, old, CTL_SAY_OLD);
	map.has_after = true;
	if (change->verb != LER_VERB_DEL)
		ctl_say(ctl, ctl_new_voices(differs), "")
			ftn_print_place(&ctl->out, "attach", &map);
	map.has_after = false;
	map.storage = 0;
	if (!old && !(is_new && *is_new))
		ctl_say(ctl, CTL_SAY_DROP, "")
			ftn_print_place(&ctl->out, "detach", &map);
	if (is_new)
		return 0;
	ctl->changes.modified++;
	return ftn_count(ctl, map.ftn, false);
}

static int queue_place(struct order_change *change, void *data)
{
	struct ordering *o = data;
	struct ctl *ctl = o->ctl;

	memcpy(change->map.iif, o->iif, strlen(o->iif) + 1);
	if (ler_row_queue(&ctl->batch, &ler_map_type, change->verb,
			  &change->map, change->step ? change->step->line : 0,
			  &ctl->err))
		return -ENOMEM;
	ctl_put_origin(ctl, &ler_map_type, claim(o, change));
	return say_change(o, change);
}

/* From the top down, so that each rule finds the one before it in place. */
static void say_old_order(const struct ordering *o)
{
	for (size_t i = 0; i < o->count; i++)
		if (o->is_touched[i] || o->places[i].goes)
			say_old(o, &o->places[i],
				ctl_old_voices(o->places[i].goes));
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
			"%s %u: no such rule is attached to %s at this point",
			step->how == ORDER_AFTER ? "after" : "before",
			step->neighbour, CTL_IIF(iif));
	return ret ? ler_no_memory(&ctl->err) : 0;
}

/* An undo does not bring back a rule that it only moves, and another has deleted. */
static bool is_transient(struct ordering *o, const struct order_step *step)
{
	const struct ctl_entry *entry =
		o->ctl->undoing ? ftn_entry(o->ctl, step->rule) : NULL;

	return step->serial < deleted_at(o->state, step->rule) ||
	       (entry && entry->intent == CTL_WANT_KEPT && !entry->found);
}

static int order_list(struct ordering *o, struct ftn_list *list)
{
	struct order_job job = {
		.places = o->places,
		.place_count = o->count,
		.steps = list->steps,
		.step_count = list->count,
		.change = queue_place,
		.data = o,
		.is_claimed = is_claimed,
		.is_literal = o->ctl->undoing,
	};
	int ret;

	o->is_touched = calloc(o->count + 1, sizeof(*o->is_touched));
	if (!o->is_touched)
		return ler_no_memory(&o->ctl->err);
	for (size_t i = 0; i < list->count; i++)
		list->steps[i].transient = is_transient(o, &list->steps[i]);
	ret = order_plan(&job);
	say_old_order(o);
	return explain(o->ctl, ret, job.culprit, o->iif);
}

static int plan_list(struct ctl *ctl, struct ftn_state *state,
		     struct ftn_list *list)
{
	struct ordering o = { ctl, state, ler_dict_key(list, NULL) };
	int ret = ftn_each_place(ctl, o.iif, note_place, &o) ?:
			  order_list(&o, list);

	free(o.is_touched);
	free(o.places);
	return ret;
}

static int note_list(const void *row, void *data)
{
	const struct ler_list_row *list = row;
	struct ctl *ctl = data;

	if (!ftn_list(ctl_state(ctl, &ctl_ftn), list->iif))
		return ler_no_memory(&ctl->err);
	return 0;
}

int ftn_plan_lists(struct ctl *ctl, struct ftn_state *state)
{
	struct ftn_list *list = NULL;
	int ret = count_numbered(ctl, state);

	/* These take rules off lists that the file need not name. */
	if (!ret && (ctl->replace || state->deleted.count))
		ret = ctl_each_row(ctl, &ler_list_type, note_list, ctl);
	while (!ret && (list = ler_dict_next(&state->lists, list)))
		ret = plan_list(ctl, state, list);
	return ret;
}
