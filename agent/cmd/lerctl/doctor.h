/* SPDX-License-Identifier: GPL-2.0 */
/* What the checks of "doctor" share. */
#ifndef LER_LERCTL_DOCTOR_H
#define LER_LERCTL_DOCTOR_H

#include "agent/cmd/lerctl/host.h"
#include "agent/cmd/lerctl/lerctl.h"

/* Formats the fix for ctl_problem(). */
#define DOCTOR_FIX(...) CTL_FORMAT(__VA_ARGS__)

/* The namespace's interfaces, which "doctor" reads before any check. */
const struct host_links *doctor_links(struct ctl *ctl);

/*
 * Returns the interface if it can carry packets. If not, reports why, once for
 * each interface. @user completes "interface X, which ...".
 */
const struct host_link *doctor_check_link(struct ctl *ctl, const char *name,
					  const char *user);

/* Reports a target that is missing. @subject is what leads to it. */
void doctor_missing_target(struct ctl *ctl, const struct ler_target_ref *target,
			   const char *subject);

/* Reports a bond at or under @dev that cannot spread labelled packets. */
void doctor_check_bonds(struct ctl *ctl, const char *dev, const char *user);

void doctor_absent_module(struct ctl *ctl);
int doctor_paths(struct ctl *ctl);
int doctor_tunnels(struct ctl *ctl);
int doctor_rules(struct ctl *ctl);

/* Checks where a list takes packets from. @needs are DOCTOR_NEEDS_*. */
#define DOCTOR_NEEDS(family) (1U << (family))
#define DOCTOR_NEEDS_EITHER DOCTOR_NEEDS(HOST_FAMILIES)
void doctor_check_ingress(struct ctl *ctl, const char *iif, unsigned int needs);

/* These check what takes packets from the interfaces that the former has seen. */
void doctor_check_uppers(struct ctl *ctl);
int doctor_check_flowtables(struct ctl *ctl);

/* Instead of all three, if no interface has rules. */
int doctor_check_idle(struct ctl *ctl);

struct doctor_state {
	struct host_links links;
	struct ler_dict said; /* For doctor_first_time(). */
	struct ler_dict ingress; /* Primary names of the interfaces with lists. */
};

/* True the first time that it is asked about @name under @topic. */
bool doctor_first_time(struct ctl *ctl, const char *topic, const char *name);

#endif
