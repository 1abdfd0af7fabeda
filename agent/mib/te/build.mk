# SPDX-License-Identifier: GPL-2.0
$(call library,mib-te,$(wildcard agent/mib/te/*.c),mib-mpls)
