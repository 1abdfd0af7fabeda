/* SPDX-License-Identifier: GPL-2.0 */
/* FLOW-METER-MIB (RFC 2720), and what its tables share. */
#ifndef LER_MIB_METER_H
#define LER_MIB_METER_H

#include "agent/mib/kernel/kernel.h"
#include "agent/mib/meter/wire.h"

extern const struct mib_module flow_meter_mib;

extern const struct mib_table meter_ruleset_table, meter_interface_table,
	meter_reader_table, meter_task_table, meter_scalars, meter_flow_table,
	meter_activity_table, meter_package_table, meter_rule_table;

extern const struct mib_syntax meter_owner, meter_time_filter;

#define METER_INDEX MIB_INT32("1..2147483647")
#define METER_PERCENT MIB_INT32("0..100")
#define METER_NOT_NEGATIVE "0..2147483647"

enum meter_group {
	METER_OLD_CONTROL_GROUP = 1,
	METER_FLOW_GROUP,
	METER_OLD_SCALE_GROUP,
	METER_SUBSCRIBER_GROUP,
	METER_ACTIVITY_GROUP,
	METER_PACKAGE_GROUP,
	METER_RULE_GROUP,
	METER_SCALE_GROUP,
	METER_CONTROL_GROUP,
};

#define METER_CONTROL_GROUPS \
	(MIB_BIT(METER_OLD_CONTROL_GROUP) | MIB_BIT(METER_CONTROL_GROUP))

static inline uint8_t meter_status(bool disabled)
{
	return disabled ? MIB_NOT_IN_SERVICE : MIB_ACTIVE;
}

/* flows.c */

/* A row of the flow table or of the package table. */
struct meter_flow {
	uint8_t selector[PACKAGE_VALUES_MAX];
	uint8_t selector_len;
	uint32_t mark;
	struct ler_flow_row flow;
};

/* False if the flow's rules did not save @attr, whose value is then 0 or empty. */
bool meter_flow_value(const struct meter_flow *row,
		      const struct rtfm_attr *attr,
		      struct package_value *value);
int meter_flow_get(void *row);
/*
 * Flows without @attribute may be left out, unless that is 0. With @nonzero, so
 * may those in which its value is 0.
 */
int meter_flow_fetch(const struct meter_flow *from, unsigned int attribute,
		     bool nonzero, struct mib_window *window);
/* Runs @dump, whose flows come in the order of their indexes. */
int meter_flow_dump(const struct ler_flow_dump *dump);
/* Lists the rule sets from @first on that have flows. Returns how many. */
int meter_rulesets_with_flows(uint32_t first, uint8_t ids[LER_RULESET_ID_MAX]);

/* rules.c: whether a task could run the rule set once this SET is through. */
bool meter_ruleset_is_ready(uint32_t id);

/* store.c, whose results are an enum mib_error. */

extern const struct mib_store meter_store;

/* Adds @row, replaces it or, if @change destroys it, deletes it. */
int meter_write(const struct mib_change *change,
		const struct ler_row_type *type, const void *row);
int meter_queue(const struct mib_change *change,
		const struct ler_row_type *type, enum ler_verb verb,
		const void *row);
/* Blames @change for a refusal that the kernel puts down to no one row. */
void meter_suspect(const struct mib_change *change);
/* The settings that this SET will leave, to be changed in place. */
int meter_settings(struct ler_meter_row **settings);
/* Has the reader begin a collection if the SET succeeds. */
int meter_collect(uint32_t reader);
/* Keep the rules from @first on, which the SET removes, for its undoing. */
int meter_save_rules(uint32_t ruleset, uint32_t first);
int meter_restore_rules(const struct mib_change *change, uint32_t ruleset);

#endif
