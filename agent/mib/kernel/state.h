/* SPDX-License-Identifier: GPL-2.0 */
/* The state file: a copy of the kernel's nonVolatile rows. */
#ifndef LER_MIB_STATE_H
#define LER_MIB_STATE_H

#include "agent/mib/kernel/journal.h"
#include "agent/mib/kernel/txn.h"

/* Must come before any other listener, which then finds the rows restored. */
int state_start(const char *path);
void state_stop(void);

/* Whether text may be a line of the file. */
bool state_line_is_valid(const char *text);

/* These do nothing if all the rows are volatile. Before the changes are made: */
int state_reserve(const struct kernel_ops *ops, struct ler_error *err);
/* After they are made: */
int state_record(const struct kernel_ops *ops, struct ler_error *err);
int state_flush(const struct kernel_ops *ops, struct ler_error *err);

/* restore.c: adds the rows to the kernel, and reports those that it cannot. */
int state_restore(struct journal *journal, struct ler_error *err);

#endif
