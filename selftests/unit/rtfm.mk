# SPDX-License-Identifier: GPL-2.0
$(call unit,rule_files,,rtfm)
$(call unit,srl,,rtfm)
$(call fuzzer,rule_file,selftests/fuzz/rtfm_check.c,rtfm)
$(call fuzzer,srl,selftests/fuzz/rtfm_check.c,rtfm)

$(call tool,crashing-flowd,agent/cmd/flowd/main.c selftests/tools/crash.c,flowd)
$(call tool,bench-ipfix,selftests/bench/ipfix.c,flowd)
$(call test-packages,nfdump pmacct tshark tcpdump)
