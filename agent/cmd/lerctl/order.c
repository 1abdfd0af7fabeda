// SPDX-License-Identifier: GPL-2.0
/*
 * Say the list is "a x b", where x was added by someone else, and the file
 * appends a, n and b.
 *
 *  1. Take out the rules that the file names, and play its steps: "x a n b".
 *     The result does not depend on where those rules were, which is what makes
 *     a second run change nothing.
 *  2. The file says nothing of x, and so should not lift it over a. The run of
 *     named rules at the end floats up among the others, each rule to where it
 *     was, as far as their order allows. A new one stays with the next that is
 *     not: "a x n b".
 *  3. Leave alone the longest subsequence that is in order already, "a x b",
 *     and add or move each other rule behind its predecessor.
 */
#include "agent/cmd/lerctl/order.h"

#include <stdlib.h>

#include "agent/lib/dict.h"

#define NOWHERE UINT32_MAX

struct node {
	struct node *prev, *next; /* NULL while it is not in the list. */
	const struct order_step *step; /* The last to name it, once played. */
	uint32_t rule;
	uint32_t was; /* Its position in the old list, or NOWHERE. */
	uint32_t gap; /* How many unnamed rules it goes behind, or NOWHERE. */
	bool named, stays;
	bool leaves; /* Unless a step puts it back. */
	bool floats; /* It is appended, or goes before one that floats. */
};

struct list {
	struct ler_dict nodes; /* By rule. */
	struct node head;
};

static struct node *find(const struct list *list, uint32_t rule)
{
	return ler_dict_find(&list->nodes, &rule, sizeof(rule));
}

static struct node *obtain(struct list *list, uint32_t rule)
{
	struct node *node = ler_dict_obtain(&list->nodes, &rule, sizeof(rule),
					    sizeof(*node));

	if (node && !node->rule)
		*node = (struct node){ .rule = rule,
				       .was = NOWHERE,
				       .gap = NOWHERE };
	return node;
}

static void take_out(struct node *node)
{
	if (!node->next)
		return;
	node->prev->next = node->next;
	node->next->prev = node->prev;
	node->prev = node->next = NULL;
}

static void put_after(struct node *node, struct node *prev)
{
	node->prev = prev;
	node->next = prev->next;
	prev->next->prev = node;
	prev->next = node;
}

static int load(struct list *list, const struct order_job *job)
{
	uint32_t gap = 0;

	for (size_t i = 0; i < job->step_count; i++) {
		struct node *node = obtain(list, job->steps[i].rule);

		if (!node)
			return -ENOMEM;
		node->named = true;
	}
	for (size_t i = 0; i < job->place_count; i++) {
		const struct order_place *place = &job->places[i];
		struct node *node = obtain(list, place->rule);

		if (!node)
			return -ENOMEM;
		node->was = place->goes ? NOWHERE : i;
		node->gap = gap;
		node->leaves = place->to_remove || place->goes;
		if (job->is_literal || (!node->named && !node->leaves)) {
			put_after(node, list->head.prev);
			gap++;
		}
	}
	return 0;
}

static int play(struct list *list, const struct order_step *step,
		bool is_literal)
{
	struct node *node = find(list, step->rule), *other;

	if (step->how == ORDER_APPEND && node->next && node->step &&
	    node->step->transient == step->transient)
		return -EEXIST;
	take_out(node);
	node->step = step;
	node->leaves = step->transient;
	if (step->how == ORDER_DETACH)
		return 0;

	other = step->neighbour ? find(list, step->neighbour) : &list->head;
	if ((!other || !other->next) && !is_literal)
		return -ENOENT;
	if (!other || !other->next)
		other = list->head.prev;
	node->floats = step->how == ORDER_APPEND ||
		       (step->how == ORDER_BEFORE && other->floats);
	put_after(node, step->how == ORDER_AFTER ? other : other->prev);
	return 0;
}

/*
 * The appended rules, with those put beside them, are a run at the end of the
 * list. Returns its first node, or the head if there is none.
 */
static struct node *first_floating(struct list *list)
{
	struct node *first = &list->head;

	for (struct node *node = list->head.prev; node->named;
	     node = node->prev)
		if (node->floats)
			first = node;
	return first;
}

static void float_up(struct list *list)
{
	struct node *first = first_floating(list), *node, *next;
	struct node *behind =
		list->head.next; /* The next floater goes before it. */
	uint32_t gap = NOWHERE, passed = 0;

	if (first == &list->head)
		return;
	for (node = list->head.prev; node != first->prev; node = node->prev) {
		if (!node->floats)
			node->gap = 0; /* Right behind its predecessor. */
		else if (node->was == NOWHERE ||
			 node->step->how == ORDER_BEFORE)
			node->gap = gap;
		else
			gap = node->gap;
	}

	for (node = first; node != &list->head; node = next) {
		next = node->next;
		while (behind != node &&
		       (behind->named || passed < node->gap)) {
			passed += !behind->named;
			behind = behind->next;
		}
		if (behind == node)
			return;
		take_out(node);
		put_after(node, behind->prev);
	}
}

/* Sets ->stays on a longest run of nodes whose old positions increase. */
static int find_staying(struct list *list, size_t old_count)
{
	/* ends[n] is the best last node of a run of n + 1. */
	struct node **ends = calloc(2 * old_count + 1, sizeof(struct node *));
	struct node **before, *node; /* By old position. */
	size_t longest = 0;

	if (!ends)
		return -ENOMEM;
	before = ends + old_count;
	for (node = list->head.next; node != &list->head; node = node->next) {
		size_t low = 0, high = longest;

		if (node->was == NOWHERE)
			continue;
		while (low < high) {
			size_t middle = (low + high) / 2;

			if (ends[middle]->was < node->was)
				low = middle + 1;
			else
				high = middle;
		}
		before[node->was] = low ? ends[low - 1] : NULL;
		ends[low] = node;
		longest += low == longest;
	}
	for (node = longest ? ends[longest - 1] : NULL; node;
	     node = before[node->was])
		node->stays = true;
	free(ends);
	return 0;
}

static int emit_place(const struct order_job *job, const struct node *node)
{
	const struct order_place *old =
		node->was == NOWHERE ? NULL : &job->places[node->was];
	struct order_change change = {
		.verb = old ? LER_VERB_SET : LER_VERB_ADD,
		.map = { .ftn = node->rule,
			 .has_after = !node->stays,
			 .after = node->prev->rule },
		.old = old,
		.step = node->step,
	};

	if (node->step)
		change.map.storage = node->step->storage;
	else if (old)
		change.map.storage = old->storage;
	if (old && node->stays && change.map.storage == old->storage &&
	    !(job->is_claimed && job->is_claimed(&change, job->data)))
		return 0;
	return job->change(&change, job->data);
}

static int emit(const struct list *list, const struct order_job *job)
{
	const struct node *node;
	int ret = 0;

	for (size_t i = 0; !ret && i < job->place_count; i++) {
		const struct order_place *old = &job->places[i];

		node = find(list, old->rule);
		if (!node->next && !old->goes)
			ret = job->change(
				&(struct order_change){ LER_VERB_DEL,
							{ .ftn = old->rule },
							old,
							node->step },
				job->data);
	}
	for (node = list->head.next; !ret && node != &list->head;
	     node = node->next)
		ret = emit_place(job, node);
	return ret;
}

static int arrange(struct list *list, struct order_job *job)
{
	struct node *node = NULL;
	int ret = load(list, job);

	for (size_t i = 0; !ret && i < job->step_count; i++) {
		ret = play(list, &job->steps[i], job->is_literal);
		if (ret)
			job->culprit = &job->steps[i];
	}
	if (ret)
		return ret;
	while ((node = ler_dict_next(&list->nodes, node)))
		if (node->leaves)
			take_out(node);
	if (!job->is_literal)
		float_up(list);
	return find_staying(list, job->place_count);
}

int order_plan(struct order_job *job)
{
	struct list list = { 0 };
	int ret;

	list.head.prev = list.head.next = &list.head;
	job->culprit = NULL;
	ret = arrange(&list, job);
	if (!ret)
		ret = emit(&list, job);
	ler_dict_free(&list.nodes);
	return ret;
}
