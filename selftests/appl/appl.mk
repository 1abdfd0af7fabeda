# SPDX-License-Identifier: GPL-2.0
$(call tool,appl-player,selftests/appl/player.c,transact -pthread)
$(call test-packages,frr util-linux)

$(call fuzzer,appld_config,,appld)
$(call fuzzer,appld_input,,appld)
$(call fuzzer,appld_streams,,appld)
$(call fuzzer,agentx_tap,,snmp)
