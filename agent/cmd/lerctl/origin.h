/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Whose a row is. One that a daemon has added bears its name as the origin. A file
 * can neither remove nor change it while that daemon runs, and "save" leaves it out,
 * since the daemon will add it again. A file that is applied with an origin of its
 * own gives that to the rows that it adds, and to those that it finds without one.
 */
#ifndef LER_LERCTL_ORIGIN_H
#define LER_LERCTL_ORIGIN_H

#include "agent/cmd/lerctl/lerctl.h"

bool ctl_origin_runs(struct ctl *ctl, const char *origin);
bool ctl_origin_is_daemon(struct ctl *ctl, const char *origin);

/* Whether a row of @origin's goes unless the file names it. */
bool ctl_removes(struct ctl *ctl, const char *origin);

/* Fails if @line of a file would change @what, a row that is another's. */
int ctl_check_origin(struct ctl *ctl, const char *origin, const char *what,
		     unsigned long line);

/* Fails if the line builds on a row that only a line that has gone had made. */
int ctl_check_declared(struct ctl *ctl, const char *origin, const char *what,
		       unsigned long line);

/*
 * The origin to give a row that @has one, or NULL to leave it. @wanted is what
 * ctl->origin was on the row's line. @has is NULL for a new row.
 */
const char *ctl_claim(struct ctl *ctl, const char *wanted, const char *has);

/* Adds the result of that to the change that was queued last. */
void ctl_put_origin(struct ctl *ctl, const struct ler_row_type *type,
		    const char *origin);

/* A copy that lasts as long as the command. NULL sets ctl->err. */
const char *ctl_keep_origin(struct ctl *ctl, const char *origin);

static inline bool ctl_omits(struct ctl *ctl, const char *origin)
{
	return ctl->saving && !ctl->changes.is_saying &&
	       ctl_origin_is_daemon(ctl, origin);
}

static inline void ctl_print_origin(struct ctl *ctl, const char *origin)
{
	if (*origin && !ctl->saving)
		ler_print_string(&ctl->out, "origin", origin);
}

#endif
