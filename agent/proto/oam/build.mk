# SPDX-License-Identifier: GPL-2.0
$(call library,oam,$(wildcard agent/proto/oam/*.c),ler)
LERCTL_USES += oam
