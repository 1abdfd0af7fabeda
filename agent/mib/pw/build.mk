# SPDX-License-Identifier: GPL-2.0
$(call library,mib-pw,$(wildcard agent/mib/pw/*.c),mib-mpls)
