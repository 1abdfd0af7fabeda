# SPDX-License-Identifier: GPL-2.0
$(call unit,bfd,,oam)
$(call tool,oamdecode,selftests/tools/oamdecode.c,oam)
$(call fuzzer,oam,,oam)
$(call test-packages,tshark tcpdump ethtool)
