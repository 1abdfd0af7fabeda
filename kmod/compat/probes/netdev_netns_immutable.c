// SPDX-License-Identifier: GPL-2.0
#include <linux/netdevice.h>

struct net_device probe = { .netns_immutable = true };
