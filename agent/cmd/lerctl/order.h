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
};

enum order_how {
	ORDER_APPEND,
	ORDER_AFTER,
	ORDER_DETACH,
};

/* What one line of the file asks for. */
struct order_step {
	uint32_t rule;
	uint32_t after; /* For ORDER_AFTER. 0 means first. */
	uint32_t line;
	uint8_t how, storage;
	bool transient; /* A later line deletes the rule. */
};

struct order_job {
	const struct order_place *places;
	size_t place_count;
	const struct order_step *steps;
	size_t step_count;

	/* Gets each change, in the order to make them. @map has no iif. */
	int (*change)(enum ler_verb verb, struct ler_map_row *map,
		      uint32_t line, void *data);
	void *data;

	/*
	 * Set along with -EEXIST, for appending a rule twice, and -ENOENT, for
	 * placing one after a rule that is not in the list.
	 */
	const struct order_step *culprit;
};

int order_plan(struct order_job *job);

#endif
