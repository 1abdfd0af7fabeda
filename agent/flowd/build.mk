# SPDX-License-Identifier: GPL-2.0
$(call library,flowd,$(filter-out %/main.c,$(wildcard agent/flowd/*.c)),rtfm runtime pkg:libfixbuf)
$(call program,ler-flowd,agent/flowd/main.c,flowd)
$(call packages,libfixbuf-dev libglib2.0-dev)
