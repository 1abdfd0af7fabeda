/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Works out the fewest changes that give one interface's list the order that a
 * file declares, such that declaring it again changes nothing.
 */
#ifndef LER_LERCTL_ORDER_H
#define LER_LERCTL_ORDER_H

#include "agent/lib/rows.h"

/* A place that the list has now. */
struct order_place {
	uint32_t rule;
	uint8_t storage;
	bool to_remove; /* It goes unless a step names it. */
	bool goes; /* With its rule, which takes no change here. */
	const char *origin; /* Like that of a step, only for the caller. */
};

enum order_how {
	ORDER_APPEND,
	ORDER_AFTER,
	ORDER_DETACH,
	ORDER_BEFORE,
};

/* What one line of the file asks for. */
struct order_step {
	uint32_t rule;
	uint32_t neighbour; /* To go after or before. After 0 is first. */
	uint32_t line, serial; /* The latter counts the steps of all lists. */
	uint8_t how, storage;
	bool transient; /* A later line deletes the rule. */
	const char *origin;
};

struct order_change {
	enum ler_verb verb;
	struct ler_map_row map; /* Without its iif. */
	const struct order_place *old; /* NULL if it is added. */
	const struct order_step *step; /* NULL if none names it. */
};

struct order_job {
	const struct order_place *places;
	size_t place_count;
	const struct order_step *steps;
	size_t step_count;

	/* Gets each change, in the order to make them. */
	int (*change)(struct order_change *change, void *data);
	void *data;
	/* Optional: whether a place must be set although it stays as it is. */
	bool (*is_claimed)(const struct order_change *change, void *data);

	/*
	 * Play the steps on the list as it is, and move nothing else. A rule whose
	 * neighbour has gone goes last.
	 */
	bool is_literal;

	/*
	 * Set along with -EEXIST, for appending a rule twice, and -ENOENT, for
	 * placing one beside a rule that is not in the list.
	 */
	const struct order_step *culprit;
};

int order_plan(struct order_job *job);

#endif
