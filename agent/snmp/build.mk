# SPDX-License-Identifier: GPL-2.0
$(call library,snmp,$(wildcard agent/snmp/*.c),ler runtime transact)
$(call test-packages,libsnmp-dev snmp snmpd snmptrapd smitools strace)
