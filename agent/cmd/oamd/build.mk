# SPDX-License-Identifier: GPL-2.0
$(call program,ler-oamd,$(wildcard agent/cmd/oamd/*.c),oam runtime -pthread)
