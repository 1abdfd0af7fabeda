# SPDX-License-Identifier: GPL-2.0
$(call tool,snmpbatch,selftests/snmp/snmpbatch.c,-lnetsnmp)
$(call tool,trivial-subagent,selftests/snmp/trivial.c,-lnetsnmpagent -lnetsnmp)
