# SPDX-License-Identifier: GPL-2.0
$(call unit,snmp_engine,selftests/unit/snmp_toy.c,snmp)
$(call fuzzer,snmp_index,selftests/unit/snmp_toy.c,snmp)
$(call fuzzer,agentx_request,selftests/unit/snmp_toy.c,snmp)
$(call unit,snmp_request,selftests/unit/snmp_toy.c,snmp)
$(call tool,awkward-subagent,selftests/snmp/awkward.c,snmp)
$(call unit,snmp_journal,,mib-kernel)
$(call fuzzer,snmp_state,,mib-lsr mib-te)
