/* SPDX-License-Identifier: GPL-2.0 */
/* How the state of the fast path is spelled. */
#ifndef LER_LERCTL_FASTPATH_H
#define LER_LERCTL_FASTPATH_H

#include "agent/lib/fastpath.h"
#include "agent/lib/words.h"

extern const struct ler_name fastpath_mode_names[], fastpath_reason_names[];

#endif
