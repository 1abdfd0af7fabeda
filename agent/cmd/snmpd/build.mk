# SPDX-License-Identifier: GPL-2.0
$(call program,ler-snmpd,$(wildcard agent/cmd/snmpd/*.c),mib-ftn mib-lsr mib-te mib-meter mib-oam)
