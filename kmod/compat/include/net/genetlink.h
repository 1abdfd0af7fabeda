/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LER_COMPAT_NET_GENETLINK_H
#define LER_COMPAT_NET_GENETLINK_H

#include_next <net/genetlink.h>

/* Another type, but it has the one member that we use: attrs. */
#ifndef LER_HAVE_GENL_INFO_DUMP
#define genl_info_dump(cb) genl_dumpit_info(cb)
#endif

#endif
