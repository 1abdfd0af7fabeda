/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LER_COMPAT_LINUX_WORKQUEUE_H
#define LER_COMPAT_LINUX_WORKQUEUE_H

#include_next <linux/workqueue.h>

#ifndef LER_HAVE_SYSTEM_DFL_WQ
#define system_dfl_wq system_unbound_wq
#endif

#endif
