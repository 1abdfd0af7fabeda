// SPDX-License-Identifier: GPL-2.0
#include <net/ipv6_stubs.h>
