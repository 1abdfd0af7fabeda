# SPDX-License-Identifier: GPL-2.0
$(call library,flowd,$(filter-out %/main.c,$(wildcard agent/cmd/flowd/*.c)),bgp rtfm runtime pkg:libfixbuf -pthread)
$(call program,ler-flowd,agent/cmd/flowd/main.c,flowd)
$(call packages,libfixbuf-dev libglib2.0-dev)
