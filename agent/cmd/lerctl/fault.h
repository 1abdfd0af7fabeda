/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The lines of a file that were refused, and the report of a failure. With
 * ctl->goes_on, a command notes such a line and starts over without it. That finds
 * the errors behind the first, whether it is lerctl or the kernel that objects.
 */
#ifndef LER_LERCTL_FAULT_H
#define LER_LERCTL_FAULT_H

#include "agent/cmd/lerctl/lerctl.h"

static inline bool ctl_is_fault(const struct ctl *ctl, uint32_t line)
{
	return ctl->faults.count &&
	       ler_dict_find(&ctl->faults, &line, sizeof(line));
}

/* Returns 0 if ctl->err is now a fault of line ctl->blamed, and else @code. */
int ctl_note_fault(struct ctl *ctl, int code);

/* Makes the faults warnings, with @what before each. */
int ctl_excuse_faults(struct ctl *ctl, const char *what);

/* Prints the faults and ctl->err on stderr. Returns whether it was bad usage. */
bool ctl_print_failure(struct ctl *ctl, int code);

#endif
