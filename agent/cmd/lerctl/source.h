/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The files of one apply, and the commands in them. Each file gets a range of
 * numbers for its lines, so that one number, which is all that rows and the batch
 * carry, names a file too. That is what "line" means throughout lerctl.
 */
#ifndef LER_LERCTL_SOURCE_H
#define LER_LERCTL_SOURCE_H

#include "agent/cmd/lerctl/lerctl.h"

#define CTL_FORMAT_COMMENT "# ler configuration, format "
#define CTL_FORMAT_NEWEST 2

typedef int ctl_command_fn(struct ctl *ctl, struct ler_words *words);

/*
 * Hands @fn each command of ctl->input and of the files that it includes, with
 * ctl->file and ctl->line set. With ctl->goes_on, a line that fails becomes a
 * fault, and those that are faults already are passed over.
 */
int ctl_read_commands(struct ctl *ctl, ctl_command_fn *fn);

/* The same from within @fn of that, to look ahead. Errors are left for later. */
int ctl_scan_commands(struct ctl *ctl, ctl_command_fn *fn);

/* Puts the file and the number of @line, unless that is 0, before @err's text. */
void ctl_locate(struct ctl *ctl, struct ler_error *err, unsigned long line);

/* "line 7", or "line 7 of FILE" unless @here is in the same file. */
#define CTL_LINE(ctl, line, here) \
	ctl_spell_line((char[CTL_TEXT_SIZE]){ 0 }, ctl, line, here)
const char *ctl_spell_line(char *buf, const struct ctl *ctl, unsigned long line,
			   unsigned long here);

/* Where @line starts. It ends with a newline. */
const char *ctl_line_text(const struct ctl *ctl, unsigned long line);

void ctl_free_sources(struct ctl *ctl);

#endif
