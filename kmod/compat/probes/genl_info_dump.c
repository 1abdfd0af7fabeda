// SPDX-License-Identifier: GPL-2.0
#include <net/genetlink.h>

void *probe = genl_info_dump;
