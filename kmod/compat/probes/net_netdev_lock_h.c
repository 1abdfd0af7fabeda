// SPDX-License-Identifier: GPL-2.0
#include <net/netdev_lock.h>
