# SPDX-License-Identifier: GPL-2.0
$(call fuzzer,bgp_origins,,bgp)
