# SPDX-License-Identifier: GPL-2.0
$(call library,flowd,$(filter-out %/main.c,$(wildcard agent/cmd/flowd/*.c)),rtfm runtime pkg:libfixbuf)
$(call program,ler-flowd,agent/cmd/flowd/main.c,flowd)
$(call packages,libfixbuf-dev libglib2.0-dev)
