/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A row that a daemon has added bears its name as the origin. A file can neither
 * remove nor change it while that daemon runs, and "save" leaves it out, since the
 * daemon will add it again.
 */
#ifndef LER_LERCTL_ORIGIN_H
#define LER_LERCTL_ORIGIN_H

#include "agent/cmd/lerctl/lerctl.h"

bool ctl_origin_runs(struct ctl *ctl, const char *origin);

/* Fails if @line of a file would change @what, a row of a running daemon's. */
int ctl_check_origin(struct ctl *ctl, const char *origin, const char *what,
		     unsigned long line);

static inline bool ctl_omits(const struct ctl *ctl, const char *origin)
{
	return ctl->saving && *origin;
}

static inline void ctl_print_origin(struct ler_printer *out, const char *origin)
{
	if (*origin)
		ler_print_string(out, "origin", origin);
}

#endif
