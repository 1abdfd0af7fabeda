# SPDX-License-Identifier: GPL-2.0
$(call library,hpr,$(wildcard agent/monitor/hpr/*.c),snmp pkg:zlib)
$(call packages,zlib1g-dev libpcap-dev)
