# SPDX-License-Identifier: GPL-2.0
$(call library,mib-appl,$(wildcard agent/mib/appl/*.c),appld)
