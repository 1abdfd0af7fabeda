// SPDX-License-Identifier: GPL-2.0
#include <net/route.h>

static_assert(__same_type(ip_route_input_noref(NULL, 0, 0, 0, NULL),
			  (enum skb_drop_reason)0));
