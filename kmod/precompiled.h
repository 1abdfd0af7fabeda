/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The kernel headers that most of the module reads, for GCC to parse only once.
 * Kbuild puts this before each source, which still includes what it uses.
 */
#include "probes.h"

/* What the kernel's build puts before each source, and so after this. */
#include <linux/kconfig.h>
#include <linux/compiler_types.h>

#include <linux/module.h>
#include <linux/netfilter.h>
#include <linux/rtnetlink.h>
#include <net/genetlink.h>
#include <net/ip.h>
#include <net/ip6_route.h>
#include <net/ipv6.h>
#include <net/netns/generic.h>

/* The build includes this one again, and it objects to being read twice. */
#undef __LINUX_COMPILER_VERSION_H
