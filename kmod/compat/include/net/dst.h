/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LER_COMPAT_NET_DST_H
#define LER_COMPAT_NET_DST_H

#include_next <net/dst.h>

#ifndef LER_HAVE_DST_ALLOC_ONE_REF
#define dst_alloc(ops, dev, obsolete, flags) \
	dst_alloc(ops, dev, 1, obsolete, flags)
#endif

#endif
