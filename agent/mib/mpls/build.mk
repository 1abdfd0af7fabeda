# SPDX-License-Identifier: GPL-2.0
$(call library,mib-mpls,$(wildcard agent/mib/mpls/*.c),mib-kernel)
