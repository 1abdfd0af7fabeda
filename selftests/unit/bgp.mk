# SPDX-License-Identifier: GPL-2.0

comma := ,

$(call unit,bgp_trie,,bgpd)
$(call fuzzer,bgp_wire,,bgp)
$(call fuzzer,bgp_words,,bgpd)
$(call fuzzer,bgp_session,,bgpd -Wl$(comma)--wrap=log_line)
$(call test-packages,exabgp tshark)
