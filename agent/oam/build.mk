# SPDX-License-Identifier: GPL-2.0
$(call library,oam,$(wildcard agent/oam/*.c),ler)
LERCTL_USES += oam
