# SPDX-License-Identifier: GPL-2.0
# The formats inside values are a library of their own, for the remote reader.
$(call library,meter-wire,agent/mib/meter/wire.c,rtfm)
$(call library,mib-meter,$(filter-out %/wire.c,$(wildcard agent/mib/meter/*.c)), \
	meter-wire mib-kernel)
