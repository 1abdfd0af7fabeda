/* SPDX-License-Identifier: GPL-2.0 */
/*
 * AS numbers for records. A thread keeps a copy of ler-bgpd's table of origins,
 * so that no record waits for that daemon.
 */
#ifndef LER_FLOWD_ORIGINS_H
#define LER_FLOWD_ORIGINS_H

#include "agent/cmd/flowd/record.h"

/* Gives a daemon that is running a moment for its first answer. */
void origins_start(void);

/* Adds the AS of each address that the flow has, unless no prefix is known. */
void origins_add(struct record *record, const struct record_delta *delta);

#endif
