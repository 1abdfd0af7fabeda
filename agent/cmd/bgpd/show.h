/* SPDX-License-Identifier: GPL-2.0 */
/* The daemon's side of its view (lib/view.h). */
#ifndef LER_BGPD_SHOW_H
#define LER_BGPD_SHOW_H

#include "agent/lib/view.h"

/* Answers "lerctl bgp show". */
ler_view_show show_view;

/* The table of agent/proto/bgp/origins.h. */
int show_origins(struct ler_printer *out, struct ler_words *words, void *arg);

#endif
