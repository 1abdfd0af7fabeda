# SPDX-License-Identifier: GPL-2.0
#
# All but main() is a library, for the tests to link.
$(call library,bgpd,$(filter-out %/main.c,$(wildcard agent/cmd/bgpd/*.c)),bgp runtime)
$(call program,ler-bgpd,agent/cmd/bgpd/main.c,bgpd)
