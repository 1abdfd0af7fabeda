/* SPDX-License-Identifier: GPL-2.0 */
/* An address of either family. Zero-padded, so that it can be part of a key. */
#ifndef LER_VIA_H
#define LER_VIA_H

#include <linux/in6.h>

struct ler_via {
	u8 family; /* AF_UNSPEC on a point-to-point device */
	union {
		__be32 v4;
		struct in6_addr v6;
	};
};

#endif
