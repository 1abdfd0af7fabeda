# SPDX-License-Identifier: GPL-2.0
#
# All but main() is a library, for the tests to link.
$(call library,bgpd,$(filter-out %/main.c,$(wildcard agent/bgpd/*.c)),bgp runtime)
$(call program,ler-bgpd,agent/bgpd/main.c,bgpd)
