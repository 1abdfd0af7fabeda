# SPDX-License-Identifier: GPL-2.0

meter-core := $(patsubst %,kmod/meter/%.c,attr compile engine flow ranges survey trie)

$(call library,meter-core,$(meter-core),shim)
$(call library,meter-model,selftests/unit/meter_model.c selftests/unit/meter_naive.c,meter-core ruleset)
$(call test-packages,tshark nftables ethtool)

$(call unit,meter,,meter-model)
$(call unit,trie,,meter-core ruleset)
$(call fuzzer,meter,,meter-model)
$(call tool,flowread,selftests/tools/flowread.c,rtfm)
$(call tool,bench-meter,selftests/bench/meter.c,meter-core bench-threads)
