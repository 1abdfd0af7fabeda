# SPDX-License-Identifier: GPL-2.0
$(call library,ler,$(wildcard agent/lib/*.c),transact pkg:libmnl)

# netbase has the names of ports and of the rarer protocols.
$(call packages,libmnl-dev netbase)
