/* SPDX-License-Identifier: GPL-2.0 */
/* The XDP program of the fast path. */
#ifndef LER_FASTPATH_PROGRAM_H
#define LER_FASTPATH_PROGRAM_H

#include "agent/lib/fastpath.h"

/* Returns its file descriptor, or a negative errno. */
int program_load(struct ler_error *err);

/* The same for a program that has this ID, or -ENOENT if that is another one. */
int program_open(uint32_t id);

#endif
