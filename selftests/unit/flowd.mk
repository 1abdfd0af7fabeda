# SPDX-License-Identifier: GPL-2.0
$(call fuzzer,bgp_origins,,bgp)
$(call unit,flowd_journal,agent/cmd/flowd/journal.c agent/cmd/flowd/refusal.c,runtime)
$(call test-packages,pmacct)
