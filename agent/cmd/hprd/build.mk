# SPDX-License-Identifier: GPL-2.0
$(call program,ler-hprd,$(wildcard agent/cmd/hprd/*.c),mib-hpr pkg:libpcap)
$(call packages,libpcap-dev)
