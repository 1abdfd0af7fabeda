# SPDX-License-Identifier: GPL-2.0
$(call library,traffic,$(addprefix selftests/tools/, \
	build.c capture.c decode.c link.c recipe.c util.c),pkg:libmnl)
$(call tool,pktsend,selftests/tools/pktsend.c,traffic)
$(call tool,pktsniff,selftests/tools/pktsniff.c,traffic)
$(call tool,pktreplay,selftests/tools/pktreplay.c,traffic pkg:libpcap)
$(call tool,pktscript,selftests/tools/pktscript.c,nfqueue traffic)
$(call tool,bulk,selftests/tools/bulk.c,traffic)
$(call packages,libmnl-dev libpcap-dev)
$(call test-packages,tshark)
$(call test-packages,nftables ethtool frr traceroute iputils-ping)
