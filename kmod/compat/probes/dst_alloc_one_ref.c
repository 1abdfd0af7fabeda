// SPDX-License-Identifier: GPL-2.0
#include <net/dst.h>

void *(*probe)(struct dst_ops *, struct net_device *, int,
	       unsigned short) = dst_alloc;
