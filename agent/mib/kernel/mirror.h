/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Keeps the journal's lines equal to the kernel's stored rows, with the places of
 * each list in the order of matching. It commits nothing. Functions that return
 * an int give a negative errno if they fail, and can then be called again.
 */
#ifndef LER_MIB_MIRROR_H
#define LER_MIB_MIRROR_H

#include "agent/mib/kernel/journal.h"
#include "agent/mib/kernel/kernel.h"
#include "agent/mib/kernel/rowtext.h"

extern struct journal state_journal;

/* mirror.c: row by row, at a cost that does not depend on the other rows. */
struct journal_line *mirror_find(const struct kernel_row *key);
struct journal_line *mirror_put(const struct kernel_row *row);
/* Reads a row that is no place, and adds, replaces or removes its line. */
int mirror_refresh(struct kernel_row *key);

/* These only note what has changed, for mirror_settle(). */
void mirror_note_place(const struct ler_map_row *key);
void mirror_note_event(const struct nlmsghdr *nlh);
int mirror_settle(void);
void mirror_forget_neighbours(void);
void mirror_stop(void);

/* sweep.c: whole tables, for changes that no event has spelt out. */
void sweep_want(uint32_t tables);
/* Only those of the tables that have lines: no row in them has become stored. */
void sweep_want_stored(uint32_t tables);
/* Reads a few rows. Returns 1 until the tables that it began with are done. */
int sweep_step(void);
bool sweep_is_wanted(void);
/* A line is known to be right. */
void sweep_spare(struct journal_line *line);
/* A stored place has come, gone or moved in this list. */
void sweep_disturb(const char *iif);
void sweep_abandon(void);

#endif
