/* SPDX-License-Identifier: GPL-2.0 */
/* Listing flows: flow_query.c picks and orders them, flow_print.c prints. */
#ifndef LER_LERCTL_FLOW_H
#define LER_LERCTL_FLOW_H

#include "agent/cmd/lerctl/host.h"
#include "agent/cmd/lerctl/meter.h"

#define FLOW_FILTERS_MAX 32

/* Both directions together, numbered beyond the meter's attributes. */
enum {
	FLOW_PACKETS = 0x10000,
	FLOW_OCTETS,
};

/* In the order of RTFM_TO_OCTETS to RTFM_FROM_PDUS. */
#define FLOW_COUNTERS 4

struct flow_entry {
	/* What filters and orders go by: totals, or in "top" rates. */
	uint64_t counter[FLOW_COUNTERS];
	struct ler_flow_row row; /* Cut short, as ler_flow_size() allows. */
};

/* Numbers are 8 octets, big-endian, so that all values compare as memory. */
struct flow_value {
	uint8_t len;
	uint8_t octets[LER_OPERAND_LEN_MAX];
};

struct flow_filter {
	uint32_t attribute, other; /* Either may match. */
	struct flow_value min, max;
	const char *name; /* Of an interface or a path, until it is looked up. */
};

struct flow_query {
	char ruleset[METER_NAME_SIZE];
	struct flow_filter filter[FLOW_FILTERS_MAX];
	unsigned int filter_count;
	uint32_t sort; /* An attribute, or 0. */
	bool descending;
	uint32_t limit; /* 0 for all. */

	bool top;
	uint32_t interval_ms, count;
};

/* What gives names to the numbers in flows. */
struct flow_names {
	struct meter_rulesets *sets;
	struct host_links links;
	struct ler_dict lsps; /* By the value of the attribute. */
	bool has_links, has_lsps;
};

/* The short word for an attribute in filters and headings, or NULL. */
const char *flow_keyword(uint32_t attribute);

/* Set query->top first. */
int flow_parse_query(struct ler_words *words, struct flow_query *query);
int flow_resolve_query(struct ctl *ctl, struct flow_query *query);
bool flow_matches(const struct flow_query *query,
		  const struct flow_entry *entry);
void flow_sort(const struct flow_query *query, struct flow_entry **entries,
	       size_t count);

/* The value of the attribute lsp for packets that took @lsp. */
uint32_t flow_lsp_number(const struct ler_lsp_row *lsp);

/* Prints elements of a JSON list, or a table. */
int flow_print(struct ctl *ctl, struct flow_names *names, bool rates,
	       struct flow_entry *const *entries, size_t count);
void flow_names_free(struct flow_names *names);

#endif
