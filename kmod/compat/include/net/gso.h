/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LER_COMPAT_NET_GSO_H
#define LER_COMPAT_NET_GSO_H

#ifdef LER_HAVE_NET_GSO_H
#include_next <net/gso.h>
#else
#include <linux/netdevice.h>
#endif

#endif
