/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LER_COMPAT_LINUX_HEX_H
#define LER_COMPAT_LINUX_HEX_H

#ifdef LER_HAVE_LINUX_HEX_H
#include_next <linux/hex.h>
#else
#include <linux/kernel.h>
#endif

#endif
