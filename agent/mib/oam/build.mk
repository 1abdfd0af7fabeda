# SPDX-License-Identifier: GPL-2.0
$(call library,mib-oam,$(wildcard agent/mib/oam/*.c),mib-pw)
