/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A line on the terminal that says what a slow command is doing. A thread keeps
 * it up to date, since a commit is one long system call.
 */
#ifndef LER_LERCTL_PROGRESS_H
#define LER_LERCTL_PROGRESS_H

#include <stddef.h>

/* Nothing shows in the first second, or unless stderr is a terminal. */
void ctl_progress_start(void);
/* Erases the line. Call it before anything else is printed. */
void ctl_progress_stop(void);

/* As in "committing 7 changes". With no @things there is no number. */
void ctl_progress(const char *doing, size_t count, const char *things);
void ctl_progress_step(void);

#endif
