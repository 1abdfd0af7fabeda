/* SPDX-License-Identifier: GPL-2.0 */
/* The rules and their lists, as the checks of "doctor" see them. */
#ifndef LER_LERCTL_DOCTOR_RULES_H
#define LER_LERCTL_DOCTOR_RULES_H

#include "agent/cmd/lerctl/doctor.h"
#include "agent/cmd/lerctl/shadow.h"

struct doctor_rule {
	struct shadow_box box;
	uint32_t id;
	unsigned int needs; /* DOCTOR_NEEDS_* */
	bool overrides_route; /* It has a target, and no if-routed. */
};

struct doctor_list {
	const char *iif;
	const struct host_link *link; /* NULL for "any", and while absent. */
	const struct doctor_rule **rules; /* Those that are enabled, in order. */
	size_t count;
};

/* "rule 7", or "rule 7 and 2 more". */
const char *doctor_name_rules(char buf[CTL_TEXT_SIZE], uint32_t first,
			      uint32_t count);

int doctor_check_routes(struct ctl *ctl, const struct doctor_list *lists,
			size_t count);

#endif
