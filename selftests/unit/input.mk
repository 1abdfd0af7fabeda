# SPDX-License-Identifier: GPL-2.0
$(call unit,input,,reprint bgpd)
