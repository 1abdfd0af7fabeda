# SPDX-License-Identifier: GPL-2.0
$(call library,bgp,$(wildcard agent/proto/bgp/*.c),ler)
LERCTL_USES += bgp
