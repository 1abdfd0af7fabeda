// SPDX-License-Identifier: GPL-2.0
#include <linux/local_lock.h>

#ifndef local_lock_nested_bh
#error
#endif
