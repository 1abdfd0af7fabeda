/* SPDX-License-Identifier: GPL-2.0 */
/* MPLS-FTN-STD-MIB, RFC 3814: rules, their places on interfaces, and counters. */
#ifndef LER_MIB_FTN_H
#define LER_MIB_FTN_H

#include "agent/mib/mpls/mpls.h"

enum ftn_group {
	FTN_RULE_GROUP = 1,
	FTN_MAP_GROUP,
	FTN_PERF_GROUP,
};

/* The engine keeps only FTN_RULE_SIZE of it: the lists are read when needed. */
struct ftn_rule {
	uint8_t status, address_type, action_type;
	bool has_residual;
	struct ler_ftn_row ftn;
};

#define FTN_RULE_SIZE offsetof(struct ftn_rule, ftn.lists)

extern const struct mib_module mpls_ftn_mib, ler_ftn_mib;

/* fetch and get for tables of those. */
int ftn_fetch_rules(const void *from, struct mib_window *window);
int ftn_get_rule(void *row);

/* The instance of LER-FTN-MIB that tells a rule's action. */
void ftn_action_instance(const struct ftn_rule *rule, struct mib_oid *oid);

extern const struct mib_table ftn_rule_table, ftn_map_table, ftn_perf_table;
extern const struct mib_syntax ftn_index, ftn_index_or_zero;

/* Makes the removal of all the rule's places part of this change. */
int ftn_detach_everywhere(const struct mib_change *change,
			  const struct ler_ftn_row *rule);

bool ftn_has_list(const char *iif);

#endif
