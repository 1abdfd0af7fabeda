# SPDX-License-Identifier: GPL-2.0
$(call library,reader,$(filter-out %/main.c,$(wildcard agent/cmd/reader/*.c)), \
	meter-wire runtime -lnetsnmp)
$(call program,ler-reader,agent/cmd/reader/main.c,reader)
$(call packages,libsnmp-dev)
