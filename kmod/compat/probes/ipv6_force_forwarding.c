// SPDX-License-Identifier: GPL-2.0
#include <linux/ipv6.h>

size_t probe = offsetof(struct ipv6_devconf, force_forwarding);
