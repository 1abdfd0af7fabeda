// SPDX-License-Identifier: GPL-2.0
#include <net/flow.h>

size_t probe = offsetof(struct flowi4, flowi4_dscp);
