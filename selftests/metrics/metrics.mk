# SPDX-License-Identifier: GPL-2.0

# systemd for systemd-socket-activate and systemd-analyze, bsdutils for script.
$(call test-packages,prometheus systemd bsdutils curl)

$(call unit,metrics_page,,lerctl)
$(call fuzzer,metrics_http,,lerctl)
$(call fuzzer,bgp_answer,,lerctl)
