/* SPDX-License-Identifier: GPL-2.0 */
/* Rates, from two readings of the counters. */
#ifndef LER_LERCTL_TOP_H
#define LER_LERCTL_TOP_H

#include "agent/cmd/lerctl/status.h"

/* A rule or a path that has had traffic between two readings. */
struct top_item {
	uint64_t packets, octets;
	uint32_t order; /* In the kernel's tables, which breaks ties. */
	uint32_t rule;
	const struct status_path *path; /* Or NULL for a rule. */
};

/* The rules, or the paths. Zero it to start. */
struct top_table {
	struct top_item *items; /* The busiest first. */
	size_t count, room;
	uint64_t elapsed; /* Nanoseconds between the readings. */

	struct ler_dict last, next; /* The counters of each row. */
	uint64_t last_time;
};

enum top_order {
	TOP_BY_BITS,
	TOP_BY_PACKETS
};

/* Each takes a reading, and replaces the items. The first finds none. */
int top_read_rules(struct ctl *ctl, struct top_table *table,
		   enum top_order order);
int top_read_paths(struct ctl *ctl, struct top_table *table,
		   enum top_order order);
void top_table_free(struct top_table *table);

#endif
