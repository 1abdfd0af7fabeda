// SPDX-License-Identifier: GPL-2.0
/* The changes that order_plan() gives, played on a plain array. */
#include "agent/cmd/lerctl/order.h"

#include "selftests/unit/ktap.h"

#define RULES 9
#define ROUNDS 200000

/* A rule is a letter. */
struct list {
	char rules[RULES + 1];
	unsigned int changes;
	bool touched['z' - 'a' + 1]; /* From a on. */
};

static bool take(char *rules, uint32_t rule)
{
	char *at = strchr(rules, (int)rule);

	if (at)
		memmove(at, at + 1, strlen(at));
	return at;
}

static bool put(char *rules, uint32_t rule, uint32_t after)
{
	char *at = after ? strchr(rules, (int)after) : rules;

	if (!at)
		return false;
	at += !!after;
	memmove(at + 1, at, strlen(at) + 1);
	*at = (char)rule;
	return true;
}

static bool put_before(char *rules, uint32_t rule, uint32_t before)
{
	const char *at = strchr(rules, (int)before);

	return at && put(rules, rule, at > rules ? at[-1] : 0);
}

/* As strict as the kernel. */
static int change(struct order_change *change, void *data)
{
	const struct ler_map_row *map = &change->map;
	enum ler_verb verb = change->verb;
	struct list *list = data;

	list->changes++;
	list->touched[map->ftn - 'a'] = true;
	EXPECT_EQ(take(list->rules, map->ftn), verb != LER_VERB_ADD);
	if (verb != LER_VERB_DEL)
		EXPECT(map->has_after &&
		       put(list->rules, map->ftn, map->after));
	return 0;
}

enum mode {
	MERGE,
	REPLACE,
	LITERAL,
};

static int plan(struct list *list, const struct order_step *steps, size_t count,
		enum mode mode)
{
	struct order_place places[RULES];
	struct order_job job = {
		places, strlen(list->rules),	      steps, count, change,
		list,	.is_literal = mode == LITERAL
	};

	for (size_t i = 0; i < job.place_count; i++)
		places[i] =
			(struct order_place){ .rule = list->rules[i],
					      .to_remove = mode == REPLACE };
	list->changes = 0;
	memset(list->touched, 0, sizeof(list->touched));
	return order_plan(&job);
}

static void expect_appending(const char *old, const char *file,
			     const char *want, unsigned int changes)
{
	struct order_step steps[RULES];
	struct list list;

	snprintf(list.rules, sizeof(list.rules), "%s", old);
	for (size_t i = 0; file[i]; i++)
		steps[i] = (struct order_step){ .rule = file[i] };
	EXPECT_EQ(plan(&list, steps, strlen(file), MERGE), 0);
	EXPECT_STR(list.rules, want);
	EXPECT_EQ(list.changes, changes);
}

static void examples(void)
{
	expect_appending("axb", "anb", "axnb", 1);
	expect_appending("xy", "ab", "xyab", 2);
	expect_appending("abx", "ab", "abx", 0);
	expect_appending("abcd", "bcda", "bcda", 1);
}

/* The commands one by one. False if one would be refused. */
static bool play(char *rules, const struct order_step *steps, size_t count)
{
	for (const struct order_step *step = steps; step < steps + count;
	     step++) {
		bool was_there = take(rules, step->rule);
		size_t len = strlen(rules);

		if (step->how == ORDER_APPEND &&
		    (was_there ||
		     !put(rules, step->rule, len ? rules[len - 1] : 0)))
			return false;
		if (step->how == ORDER_AFTER &&
		    !put(rules, step->rule, step->neighbour))
			return false;
		if (step->how == ORDER_BEFORE &&
		    !put_before(rules, step->rule, step->neighbour))
			return false;
	}
	return true;
}

static uint32_t any_rule(void)
{
	return 'a' + random() % RULES;
}

static size_t invent(struct list *list, struct order_step *steps)
{
	size_t count = random() % RULES;

	*list = (struct list){ 0 };
	for (long i = random() % (2 * RULES); i; i--) {
		uint32_t rule = any_rule();

		take(list->rules, rule);
		put(list->rules, rule, 0);
	}
	for (size_t i = 0; i < count; i++) {
		uint8_t how = random() % 2 ? ORDER_APPEND : random() % 4;

		steps[i] =
			(struct order_step){ .rule = any_rule(), .how = how };
		if (how == ORDER_BEFORE || (how == ORDER_AFTER && random() % 3))
			steps[i].neighbour = any_rule();
	}
	return count;
}

static void replacing_is_starting_afresh(void)
{
	struct order_step steps[RULES];
	struct list list;

	for (int round = 0; round < ROUNDS; round++) {
		size_t count = invent(&list, steps);
		char want[RULES + 1] = "";
		bool valid = play(want, steps, count);

		if (EXPECT_EQ(!plan(&list, steps, count, REPLACE), valid) &&
		    valid)
			EXPECT_STR(list.rules, want);
	}
}

static void merging_is_stable(void)
{
	struct order_step steps[RULES];
	struct list list, others, rest;

	for (int round = 0; round < ROUNDS; round++) {
		size_t count = invent(&list, steps);

		others = list;
		if (plan(&list, steps, count, MERGE))
			continue;
		rest = list;
		for (size_t i = 0; i < count; i++) {
			take(others.rules, steps[i].rule);
			take(rest.rules, steps[i].rule);
		}
		EXPECT_STR(rest.rules, others.rules);
		if (count && steps[count - 1].how == ORDER_BEFORE)
			EXPECT(strchr(list.rules, (int)steps[count - 1].rule) <
			       strchr(list.rules,
				      (int)steps[count - 1].neighbour));
		EXPECT_EQ(plan(&list, steps, count, MERGE), 0);
		EXPECT_EQ(list.changes, 0);
	}
}

/* As lerctl writes it: new places go, and then old ones return from the top down. */
static size_t write_undo(struct order_step *undo, const char *old,
			 const struct list *new)
{
	size_t count = 0;

	for (const char *rule = new->rules; *rule; rule++)
		if (!strchr(old, *rule))
			undo[count++] =
				(struct order_step){ *rule,
						     .how = ORDER_DETACH };
	for (const char *rule = old; *rule; rule++)
		if (new->touched[*rule - 'a'])
			undo[count++] =
				(struct order_step){ *rule,
						     rule > old ? rule[-1] : 0,
						     .how = ORDER_AFTER };
	return count;
}

static void undoing_two_files_gives_the_old_order(void)
{
	struct order_step steps[RULES], older[RULES], undo[2 * RULES];
	struct list first, second, third;

	for (int round = 0; round < ROUNDS; round++) {
		size_t count = invent(&first, steps), older_count;

		second = first;
		if (plan(&second, steps, count, random() % 2))
			continue;
		older_count = write_undo(older, first.rules, &second);
		count = invent(&third, steps);
		third = second;
		if (plan(&third, steps, count, random() % 2))
			continue;
		count = write_undo(undo, second.rules, &third);
		memcpy(undo + count, older, older_count * sizeof(*older));
		EXPECT_EQ(plan(&third, undo, count + older_count, LITERAL), 0);
		EXPECT_STR(third.rules, first.rules);
	}
}

int main(void)
{
	srandom(1);
	KTAP_RUN(examples);
	KTAP_RUN(replacing_is_starting_afresh);
	KTAP_RUN(merging_is_stable);
	KTAP_RUN(undoing_two_files_gives_the_old_order);
	return ktap_done();
}
