# SPDX-License-Identifier: GPL-2.0
$(call library,mib-kernel,$(wildcard agent/mib/kernel/*.c),snmp ler pkg:zlib pkg:libmnl)
$(call packages,zlib1g-dev)
