# SPDX-License-Identifier: GPL-2.0
$(call library,mib-ftn,$(wildcard agent/mib/ftn/*.c),mib-mpls)
