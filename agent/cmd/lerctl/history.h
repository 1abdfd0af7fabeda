/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The last applies of a network namespace, each as a file in /run: a line that
 * describes it, and the commands that undo it. Those name only what it changed, so
 * they cost in proportion to that, and spare what others have done since.
 *
 * An entry is written before its commit, as lerctl may be killed at any time. If the
 * generation shows that the commit never came, the entry is dropped, and otherwise its
 * undo at worst finds nothing to do. One that awaits confirmation has a second link.
 */
#ifndef LER_LERCTL_HISTORY_H
#define LER_LERCTL_HISTORY_H

#include <time.h>

#include "agent/cmd/lerctl/lerctl.h"

#define HISTORY_ENTRIES_MAX 50

/* It runs under this name, out of the way of "killall lerctl". */
#define HISTORY_TIMER "ler-undo"

struct history_entry {
	time_t time;
	uint32_t uid, confirm_seconds, added, modified, removed;
	bool is_pending;
	char command[16], origin[LER_ORIGIN_LEN_MAX + 1], file[PATH_MAX];
};

/* history.c */

/* Locks the history until history_close(), and returns how many entries it has. */
int history_open(struct ctl *ctl);
void history_close(struct ctl *ctl);

/* Entry 0 is the newest. */
int history_read(struct ctl *ctl, unsigned int age,
		 struct history_entry *entry);
/* The commands that undo the newest @count, in that order. */
int history_read_undo(struct ctl *ctl, unsigned int count,
		      struct ler_text *text);

/* The age of the entry that awaits confirmation, or -1. */
int history_pending(const struct ctl *ctl);
int history_confirm(struct ctl *ctl);

/* Around the commit of an apply or a rollback, whose outcome is @code. */
int history_begin(struct ctl *ctl);
void history_end(struct ctl *ctl, int code);

/* history_timer.c */

/* Starts the process that undoes the entry @fd unless that loses its second link. */
int history_start_timer(int fd, uint32_t seconds, struct ler_error *err);
/* That process. */
int history_run_timer(struct ctl *ctl, const char *seconds);

#endif
