/* SPDX-License-Identifier: GPL-2.0 */
/* The daemon's side of its view (lib/view.h). */
#ifndef LER_BGPD_SHOW_H
#define LER_BGPD_SHOW_H

#include "agent/lib/view.h"

/* Answers "lerctl bgp show". */
ler_view_show show_view;

#endif
