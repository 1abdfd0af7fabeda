/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LER_COMPAT_LINUX_UNALIGNED_H
#define LER_COMPAT_LINUX_UNALIGNED_H

#ifdef LER_HAVE_LINUX_UNALIGNED_H
#include_next <linux/unaligned.h>
#else
#include <asm/unaligned.h>
#endif

#endif
