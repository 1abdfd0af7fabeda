# SPDX-License-Identifier: GPL-2.0
$(call tool,snmpbatch,selftests/snmp/snmpbatch.c,-lnetsnmp)
