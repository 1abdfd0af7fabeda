# SPDX-License-Identifier: GPL-2.0
$(call library,mib-lsr,$(wildcard agent/mib/lsr/*.c),mib-mpls)
