# SPDX-License-Identifier: GPL-2.0
$(call library,mib-kernel,$(wildcard agent/mib/kernel/*.c),snmp ler pkg:zlib)
$(call packages,zlib1g-dev)
