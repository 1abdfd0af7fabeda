/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LER_COMPAT_COMPILER_H
#define LER_COMPAT_COMPILER_H

#include <linux/compiler.h>

#if !defined(__uninitialized) && __has_attribute(__uninitialized__)
#define __uninitialized __attribute__((__uninitialized__))
#elif !defined(__uninitialized)
#define __uninitialized
#endif

#endif
