# SPDX-License-Identifier: GPL-2.0
$(call test-packages,linux-perf)
