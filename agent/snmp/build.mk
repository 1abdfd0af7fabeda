# SPDX-License-Identifier: GPL-2.0
# pkg-config would also link libnetsnmpmibs, which is all of snmpd's own MIBs.
$(call library,snmp,$(wildcard agent/snmp/*.c),ler runtime transact -lnetsnmpagent -lnetsnmp)
$(call packages,libsnmp-dev)
$(call test-packages,snmp snmpd snmptrapd smitools)
