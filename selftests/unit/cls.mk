# SPDX-License-Identifier: GPL-2.0

# As in the kernel, where vector registers are not to be had.
shim-flags := -Iselftests/unit/shim -fno-strict-aliasing -fno-tree-vectorize

$(call library,packet,kmod/core/packet.c,$(shim-flags))
$(call library,shim,selftests/unit/shim/memory.c,$(shim-flags))
$(call library,cls,$(wildcard kmod/classifier/*.c),shim)
$(call library,ruleset,selftests/bench/ruleset.c selftests/bench/oracle.c,$(shim-flags))
$(call test-packages,xz-utils)

$(call unit,packet,,packet)
$(call unit,cls,selftests/unit/cls_model.c,cls ruleset)
$(call unit,spans,kmod/set/spans.c,shim)
$(call fuzzer,packet,,packet)
$(call fuzzer,cls,selftests/unit/cls_model.c,cls ruleset)
