# SPDX-License-Identifier: GPL-2.0
$(call library,mib-hpr,$(wildcard agent/mib/hpr/*.c),hpr)
